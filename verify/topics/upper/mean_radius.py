"""The radius averaged over the values' law: Lemma 8."""

import math
from dataclasses import replace
from itertools import islice
from random import Random

import numpy as np

from auction import read_law
from upperbound.learners.paper import formulas
from upperbound.learners.paper.elimination import Elimination
from upperbound.learners.paper.rules import Rules
from verify.causes import DEPENDENT_TERMS, UNCAPPED_RADII
from verify.claim import Claim, Fault, Role, Search, Step, Steps, Trials, Verdict
from verify.methods import SYMBOLS, broken_step, counterexample, identity, reals, slip
from verify.topics.upper._draws import any_active_sets, any_market
from verify.topics.upper._runs import ALL_REPAIRS, all_but, engine_for, epochs_of, scripted_market

_HORIZON = 10**4


def _infinite_radius() -> Step:
    first = next(epochs_of(scripted_market([_HORIZON]), Rules(), _HORIZON))
    # The same run again, with the value 1 in the first round of epoch 1.
    again, following = islice(epochs_of(scripted_market([first.rounds]), Rules(), _HORIZON), 2)
    high_rounds = sum(int(following.book.plays(lane)[1].sum()) for lane in (0, 1))
    return counterexample(
        "With radii as Algorithm 4 defines them, their expected sum is finite",
        "product's learner",
        [again.winner is not None and again.winner.radii[1] == math.inf, high_rounds == 1],
        {
            "values": "1/2 or 1, each with probability 1/2",
            "shill": "uniform(0, 1)",
            "T": _HORIZON,
            "sequence": f"1/2 in the {first.rounds} rounds of epoch 0, then 1",
            "radius at the value 1": "infinite",
        },
    )


def check_mean_radius_as_printed() -> Steps:
    yield slip(_infinite_radius())
    rules = Rules(("own-radius",))
    winners = (
        next(epochs_of(scripted_market(high_rounds), rules, _HORIZON)).winner
        for high_rounds in ([_HORIZON], range(_HORIZON))
    )
    unseen, seen = (min(winner.radii[1], 1) if winner else math.nan for winner in winners)
    yield broken_step(
        "Hoeffding's inequality applies: the capped radius is a fixed function of the value",
        "product's learner",
        [unseen == 1, seen < 1 / 2],
        {
            "values": "1/2 or 1",
            "shill": "uniform(0, 1)",
            "m": 0,
            "radius at 1 if the values averaged are all 1/2": 1,
            "radius at 1 if they are all 1": "below 1/2",
        },
    )


def check_allowance(cap: int = 1) -> Steps:
    log, rounds = reals("L n")
    allowance = formulas.averaging_radius(log, rounds, SYMBOLS)
    step = identity(
        "Were the values fresh, the allowance would have Hoeffding exponent L for radii up to 1",
        (2 * rounds * allowance**2 / cap**2, log),
    )
    yield replace(step, role=Role.CONFIRMATION)  # they are not fresh, so this proves nothing


def mean_radius(rng: Random, capped: bool = True) -> Trials:
    market, epoch = any_market(rng, 6), rng.randint(0, 2)
    if rng.random() < 1 / 4:  # a high value that the epoch may never meet
        rare = f"1e-{rng.randint(2, 5)}"
        market = replace(market, values=read_law(f"(1 - {rare})*point(0.3) + {rare}*point(1)"))
    engine = engine_for(market, 60_000, rng)
    learner = Elimination(
        Rules(ALL_REPAIRS if capped else all_but("own-radius"), failure_probability=0.1)
    )
    active = any_active_sets(rng, engine.values, epoch)
    if winner := learner.run_epoch(engine, active).winner:
        chances = np.diff(market.values.cdf(engine.values), prepend=0)
        mean = float(chances @ (np.minimum(winner.radii, 1) if capped else winner.radii))
        yield mean, active.threshold, {"market": market, "m": epoch}


CLAIMS = (
    Claim(
        id="lemma-8",
        paper="Lemma 8",
        label="lem:bound_avg_radius",
        title="Radii are small on average",
        statement="Over epoch $m$, the expected sum of the frozen radii is at most $2^{-m}$ times "
        r"the length rounded up to a power of 2, plus $\delta$ times the length, both in "
        "expectation.",
        hypotheses=("radii are capped at 1",),
        check=check_mean_radius_as_printed,
        on_record=Verdict.UNPROVEN,
        fault=Fault.GAP,
        causes=(UNCAPPED_RADII, DEPENDENT_TERMS),
        reading=r"Radii are capped at 1, as the proof's bound $R \le 1$ supposes. The proof then "
        "applies Hoeffding's inequality to a function that depends on the values it is averaged "
        "over. No violation of the statement was seen.",
        erratum="Cap radii at 1, and estimate their mean on values that the radii do not "
        "depend on.",
        repair=Claim(
            id="lemma-8-repaired",
            paper="Lemma 8, repaired",
            title="Capped radii are small on average",
            statement=r"With probability $1 - \delta$, the capped radius that ends epoch $m$ has "
            "mean at most $2^{-(m+1)}$ under the law of the values.",
            hypotheses=(
                "independent values of one law",
                "the learner `repaired`, which averages over the epoch's own values",
            ),
            check=check_allowance,
            search=Search(
                "The true mean radius when an epoch ends, with rare values and any shill",
                mean_radius,
                draws=60,
                wrong_variants={"no cap": {"capped": False}},
            ),
            on_record=Verdict.SUPPORTED,
            wrong_variants={"radii up to 3": {"cap": 3}},
        ),
    ),
)

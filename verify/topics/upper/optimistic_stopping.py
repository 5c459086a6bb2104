"""How soon the optimistic branch validates: Lemma 14."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import sympy as sp

from auction import read_law
from upperbound.learners.paper import formulas
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.race import Race
from upperbound.learners.paper.rules import Rules
from upperbound.learners.policies import Lottery
from upperbound.sampling import stream_from
from verify.causes import UNIFORM_PLAY
from verify.claim import Claim, Fault, Role, Search, Steps, Trials, Verdict
from verify.methods import SYMBOLS, at_most, cases, counterexample
from verify.methods.cases import Case
from verify.topics.upper._draws import (
    any_active_sets,
    any_horizon,
    any_value,
    generator,
    regular_shill,
)
from verify.topics.upper._plateau import PLATEAU_WITNESS, PlateauEpoch, outgrows_root_gamma
from verify.topics.upper._runs import ALL_REPAIRS, NEARLY_HONEST, REGULAR_SHILL, all_but

_FACTOR = 300


def check_optimistic_length_as_printed() -> Steps:
    epoch = PlateauEpoch(14, ())
    race, m = epoch.race, epoch.level + 1
    log = sp.log(2 * race.horizon**2 * 54)
    rounds = int(sp.ceiling((log**2 / sp.sqrt(epoch.gamma) + log) * 4**m))
    design = epoch.design_after(rounds)
    floor, consistent = epoch.variance_floor(design)
    radius = formulas.optimistic_radius(log, floor, sp.S.Zero, SYMBOLS)
    yield counterexample(
        "The candidate validates within Lemma 14's number of rounds, for some constant C",
        "product's learner",
        [
            consistent,
            at_most(sp.Rational(1, 2 ** (m + 1)), radius),
            race.validating_design(design.plays.astype(np.int64), np.array([2 * rounds])) is None,
            outgrows_root_gamma(log_power=1),
        ],
        {
            **PLATEAU_WITNESS,
            "n Q": "at least (1/(3 gamma) - 1)/16, which beats every C as gamma falls",
            "run at": f"C = 1, gamma = 2^-{epoch.level}, m = {m}, T = 2^53",
            "n": rounds,
            "radius over threshold": f"at least {math.floor(100 * radius * 2 ** (m + 1)) / 100}",
        },
    )


def _stopping_radius(race: Race, gamma: Fraction, factor: float, rng: np.random.Generator) -> float:
    """The learner's radius plus allowance, after the stated number of optimistic rounds."""
    rules, m = race.rules, race.active.epoch
    rounds = math.ceil(factor * rules.optimistic_log(race.horizon, 1, m) * 4**m / gamma**0.5)
    plays = Lottery(race.odds).allocate(rounds, np.ones(1), stream_from(rng))
    design = race.validating_design(plays, np.array([2 * rounds]))
    allowance = formulas.averaging_radius(rules.scale_log(race.horizon), 2 * rounds)
    return float(race.optimistic_radii(design)[0] + allowance) if design else math.inf


def check_optimistic_length(
    repairs: tuple[str, ...] = ALL_REPAIRS, factor: float = _FACTOR
) -> Steps:
    plateaus = (PlateauEpoch(level, repairs) for level in (2, 5, 8, 11, 14))
    races = [(epoch.race, epoch.gamma) for epoch in plateaus]
    for m, top in product((6, 9), (0.5, 1)):
        wide = ActiveSets(m, np.ones(1), np.zeros(1), np.full(1, top))
        races.append(
            (Race(Rules(repairs), 2**53, read_law(NEARLY_HONEST), wide), Fraction(99, 100))
        )

    def epochs() -> Iterator[Case]:
        for race, gamma in races:
            radius = _stopping_radius(race, gamma, factor, np.random.default_rng(14))
            yield radius <= race.active.threshold, {"gamma": gamma, "active": race.active}

    yield cases(
        "The plateau J, and wide sets under a smooth shill", "simulation", epochs(), Role.EVIDENCE
    )


def optimistic_length(rng: Random, factor: float = _FACTOR) -> Trials:
    horizon = any_horizon(rng, 10, 1e15)
    shill, gamma = regular_shill(rng, max(1 / horizon, 1e-9))
    active = any_active_sets(rng, np.array([float(any_value(rng))]), rng.randint(0, 11))
    if active.grid.size > 2 or (active.grid.size == 2 and active.grid[-1] < 1):
        race = Race(Rules(ALL_REPAIRS), horizon, shill, active)
        where = {"shill": shill, "T": horizon, "active": active}
        yield _stopping_radius(race, gamma, factor, generator(rng)), active.threshold, where


CLAIMS = (
    Claim(
        id="lemma-14",
        paper="Lemma 14",
        label="lem:optimistic-epoch-length",
        title="Optimistic epoch length",
        statement=r"After $C (L^2 \sqrt{\rho/\gamma} + L) 4^m$ optimistic rounds, the dyadic "
        r"candidate validates. Here $L = \log(2T|\Gamma|/\delta)$.",
        depends_on=("lemma-6", "lemma-15", "lemma-16", "average-variance", "increment-bound"),
        check=check_optimistic_length_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        causes=(UNIFORM_PLAY,),
        reading="The optimistic bid is uniform, as Algorithm 3 and this lemma's proof both say. "
        "The witness has one value and finite radii, and beats every $C$. Only the proof of Lemma "
        "10 plays the left end, which is the repair.",
        erratum="Play the left end on half of the optimistic rounds.",
        repair=Claim(
            id="lemma-14-repaired",
            paper="Lemma 14, repaired",
            title="Optimistic epoch length, left end played",
            statement=r"With probability $1 - \delta$, a candidate validates after "
            rf"${_FACTOR} L \cdot 4^m/\sqrt{{\gamma}}$ optimistic rounds.",
            hypotheses=(
                "one value, with at least two active grid bids below 1",
                "the five repairs",
                *REGULAR_SHILL,
            ),
            depends_on=("average-variance-repaired", "increment-bound-repaired"),
            check=check_optimistic_length,
            search=Search(
                "The learner's stopping rule, on any active set and at any gamma",
                optimistic_length,
                draws=200,
                wrong_variants={"64 for 300": {"factor": 64}},
            ),
            on_record=Verdict.SUPPORTED,
            wrong_variants={
                "uniform sampling": {"repairs": all_but("left-end")},
                "64 for 300": {"factor": 64},
            },
        ),
    ),
)

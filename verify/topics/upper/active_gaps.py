"""The regret within one epoch: Lemmas 7 and 8."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice, pairwise

import sympy as sp

from auction import read_market
from upperbound.learners.paper import formulas
from upperbound.learners.paper.rules import Rules
from verify.claim import Claim, Fault, Steps, Verdict
from verify.methods import SYMBOLS, cases, counterexample, entails, identity, reals
from verify.methods.cases import Case
from verify.topics.upper._runs import (
    ALL_REPAIRS,
    HALF_VALUE,
    HALF_VALUE_WITNESS,
    all_but,
    epochs_of,
    half_value_loss,
    sample_markets,
    scripted_market,
)


def check_epoch_gap_as_printed() -> Steps:
    horizon = 10**6
    states = epochs_of(read_market(*HALF_VALUE), Rules(), horizon)
    for before, state in pairwise(states):
        active, radius = state.race.active, before.winner.radii[0] if before.winner else 1
        bound = Fraction(active.mesh) + Fraction(radius) + Fraction(2, horizon)
        if active.epoch >= 2 and half_value_loss(active.grid[0]) > bound:  # 1/4 is on the grid
            break
    yield counterexample(
        "Every active bid is within 2^-m + radius + 2 delta of the grid's best",
        "product's learner",
        [half_value_loss(active.grid[0]) > bound],
        {
            **HALF_VALUE_WITNESS,
            "T": horizon,
            "m": active.epoch,
            "p": Fraction(active.grid[0]),
            "gap": half_value_loss(active.grid[0]),
            "bound": bound,
        },
    )


def check_epoch_gap(pad: int = 1, uses_density: bool = True) -> Steps:
    peak, near, low, high, mesh = reals("p* best_grid_bid low high h")
    yield entails(
        "A grid bid next to the optimum survives, so the padded hull holds the optimum",
        [mesh > 0, abs(peak - near) <= mesh, low <= near, near <= high],
        low - pad * mesh <= peak,
        peak <= high + pad * mesh,
    )
    far, cdf, rise, step, slope = reals("v-q F rise step l")
    law = [
        far >= 0,
        far + step <= 1,
        cdf >= 0,
        rise >= 0,
        cdf + rise <= 1,
        rise <= slope * step,
        slope >= 1,
    ]
    change = formulas.suffix_difference(far + step, 0, step, cdf, cdf + rise)
    lipschitz = slope if uses_density else 1
    yield entails(
        "Utility changes by at most l for each unit of bid",
        [*law, step >= 0],
        abs(change) <= lipschitz * step,
    )
    to_grid, to_survivor, to_pad, radius = reals(
        "optimum_to_grid grid_to_survivor survivor_to_pad r"
    )
    threshold = sp.Max(mesh / 2, radius)
    yield entails(
        "The three losses add up",
        [to_grid <= slope * mesh, to_pad <= slope * mesh, to_survivor <= threshold + radius],
        to_grid + to_survivor + to_pad <= 2 * threshold + 2 * slope * mesh,
    )

    def runs() -> Iterator[Case]:
        rules = Rules(ALL_REPAIRS if pad else all_but("pad-hull"))
        for name, market, _, density in islice(sample_markets(), 3):
            value = float(market.values.breakpoints[0])
            for state in islice(epochs_of(market, rules, 10**11), 1, None):
                active = state.race.active
                gap = market.best_utility(value) - market.utility(value, active.grid).min()
                yield (
                    gap <= (1 + 2 * density) * 2 * active.mesh,
                    {"market": name, "m": active.epoch, "gap": gap},
                )

    yield cases("The repaired learner's active sets", "simulation", runs())


def check_average_radius_as_printed() -> Steps:
    horizon = 10**4
    first = next(epochs_of(scripted_market([horizon]), Rules(), horizon))
    # The same run again, with the value 1 in the first round of epoch 1.
    again, following = islice(epochs_of(scripted_market([first.rounds]), Rules(), horizon), 2)
    high_rounds = sum(int(following.book.plays(lane)[1].sum()) for lane in (0, 1))
    yield counterexample(
        "The expected sum of radii over an epoch is finite",
        "product's learner",
        [again.winner is not None and again.winner.radii[1] == math.inf, high_rounds == 1],
        {
            "values": "1/2 or 1, each with probability 1/2",
            "shill": "uniform(0, 1)",
            "T": horizon,
            "sequence": f"1/2 in the {first.rounds} rounds of epoch 0, then 1",
            "probability": f"2^-{first.rounds + 1}",
            "radius at the value 1": "infinite",
        },
    )


def check_average_radius(cap: int = 1) -> Steps:
    log, rounds = reals("L n")
    allowance = formulas.averaging_radius(log, rounds, SYMBOLS)
    yield identity(
        "Hoeffding's exponent for radii in [0, 1] is L = log(2T/delta)",
        (2 * rounds * allowance**2 / cap**2, log),
    )
    mean, average, slack, scale, length, horizon, delta, bad = reals(
        "mean average allowance 2^-m length T delta bad"
    )
    yield entails(
        "Where Hoeffding holds, the stopping rule bounds the true mean radius",
        [mean <= average + slack, average + slack <= scale, length >= 0],
        mean * length <= scale * length,
    )
    yield entails(
        "It fails at one of T times with probability delta/2, which costs at most delta T",
        [
            horizon >= 1,
            delta > 0,
            bad >= 0,
            bad <= horizon * delta / (2 * horizon),
            length <= horizon,
        ],
        bad * cap * length <= delta * horizon,
    )


CLAIMS = (
    Claim(
        id="lemma-7",
        paper="Lemma 7",
        label="lem:reg_epoch",
        title="Active bids are nearly optimal",
        statement=r"In epoch $m \ge 1$, every active grid bid is within $2^{-m} + r + 2\delta$ of "
        "the grid's best bid, where $r$ is the radius that ended the last epoch.",
        depends_on=("lemma-10", "lemma-11", "lemma-12"),
        check=check_epoch_gap_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        reading="The hull of the surviving grid bids drops the bids between a survivor and its "
        "neighbour, and the optimum can be one of them.",
        erratum="Pad the hull by one mesh step on each side, and assume a bounded density.",
        repair=Claim(
            id="lemma-7-repaired",
            paper="Lemma 7, repaired",
            title="Padded sets keep the optimum",
            statement="The padded set $A_{m+1}(v)$ holds an optimal bid, and each of its bids is "
            r"within $2 \max(2^{-(m+1)}, r) + 2 \ell \cdot 2^{-m}$ of it.",
            hypotheses=(
                r"Assumption 1, and a density of at most $\ell \ge 1$",
                "in every epoch so far, gap estimates erred by at most the radius $r$",
                r"bids are eliminated only past $\max(2^{-(m+1)}, r)$",
            ),
            assumes=("Where level sets are intervals, a best grid bid neighbours an optimum",),
            depends_on=("lemma-5", "lemma-12"),
            check=check_epoch_gap,
            on_record=Verdict.PROVED,
            wrong_variants={"no padding": {"pad": 0}, "no density bound": {"uses_density": False}},
        ),
    ),
    Claim(
        id="lemma-8",
        paper="Lemma 8",
        label="lem:bound_avg_radius",
        title="Radii are small on average",
        statement="Over epoch $m$, the expected sum of the frozen radii is at most $2^{-m}$ times "
        r"the length rounded up to a power of 2, plus $\delta$ times the length, both in "
        "expectation.",
        check=check_average_radius_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        reading="The radius of an unplayed bid is infinite, as Algorithm 4 defines it, so the "
        r"proof's bound $R \le 1$ does not hold.",
        erratum="Cap radii at 1, and estimate their mean on values that the radii do not "
        "depend on.",
        repair=Claim(
            id="lemma-8-repaired",
            paper="Lemma 8, repaired",
            title="Capped radii are small on average",
            statement="The expected sum is at most $2^{-m}$ times the expected length, plus "
            r"$\delta T$.",
            hypotheses=(
                "radii are capped at 1",
                "the stopping rule averages them over fresh values. The learner `repaired` has the "
                "cap, but reuses the epoch's values",
            ),
            assumes=("Hoeffding's inequality", "Wald's identity"),
            check=check_average_radius,
            on_record=Verdict.PROVED,
            wrong_variants={"radii up to 3": {"cap": 3}},
        ),
    ),
)

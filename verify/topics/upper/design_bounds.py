"""The sizes of Q and B in the proof of Lemma 14."""

import math
from collections.abc import Iterator
from random import Random

import numpy as np
import sympy as sp

from auction.arrays import Floats
from verify.causes import UNIFORM_PLAY
from verify.claim import Claim, Fault, Search, Steps, Trials, Verdict
from verify.methods import counterexample, entails, reals
from verify.methods.terms import Exact
from verify.topics.upper._draws import any_design, any_race
from verify.topics.upper._plateau import (
    FEWEST_BIDS,
    GAMMA,
    PLATEAU_WITNESS,
    PlateauEpoch,
    outgrows_root_gamma,
)
from verify.topics.upper._runs import suffix_counts

_PLACE = "Proof of Lemma 14"


def check_average_variance_as_printed() -> Steps:
    epoch, rounds = PlateauEpoch(12, ()), 10**12
    floor, consistent = epoch.variance_floor(epoch.design_after(rounds))
    yield counterexample(
        "n Q sqrt(gamma) is bounded",
        "product's learner",
        [consistent, outgrows_root_gamma(log_power=0)],
        {
            **PLATEAU_WITNESS,
            "n Q": "at least (1/(3 gamma) - 1)/16",
            "run at gamma": "2^-12",
            "n Q root gamma": f"at least {math.floor(100 * floor * rounds / 64) / 100}",
        },
    )


def check_average_variance(left_share: Exact = sp.S.Half, admitted: bool = True) -> Steps:
    variance, rounds, size, weight = reals("Q n k omega")
    direct = rounds / (2 * size)
    suffix = weight * rounds * sp.Max(left_share, 1 / size) if admitted else 0
    yield entails(
        "Lemma 16 with W = n/2k, and M = omega n/2 since the left end's rounds feed every edge",
        [rounds > 0, size >= 1, weight > 0, variance >= 0, variance**2 * direct * suffix <= 4],
        (variance * rounds) ** 2 * weight <= 16 * size,
    )


def average_variance(rng: Random, admitted: bool = True) -> Trials:
    race = any_race(rng, 1)
    for scale in (1.0, 0.5, 0.25, 2.0 ** -rng.randint(3, 12)):
        design = race.design(race.odds, scale)
        if design.admitted.all() or not admitted:
            bound = 4 * math.sqrt(race.active.grid.size / design.weight)
            yield (
                design.variances[0],
                bound,
                {"shill": race.shill, "active": race.active, "scale": scale},
            )


def check_increment_as_printed() -> Steps:
    """B is at least the first edge's effect on its own gap, and Q at most 2k/n by Lemma 16."""
    rounds, weight, constant = sp.symbols("n omega C", positive=True)
    own_gap = sp.S.Half**2 * FEWEST_BIDS / (rounds * (1 + weight))
    squared_ratio = (weight * 4 / GAMMA * own_gap) ** 2 / (2 * FEWEST_BIDS / rounds)
    log = 8 * sp.log(1 / GAMMA)  # T is a power of 1/gamma, and C absorbs which
    needed = (log**2 / sp.sqrt(GAMMA) + log) * 4 / GAMMA**2
    unbounded = sp.limit(squared_ratio.subs(rounds, constant * needed), GAMMA, 0) == sp.oo

    def agreements() -> Iterator[bool]:
        for epoch in (PlateauEpoch(level, ()) for level in (6, 10, 14)):
            count = float(needed.subs(GAMMA, epoch.gamma))
            design = epoch.race.design(count * epoch.race.odds, float(epoch.gamma))
            floor = squared_ratio.subs({GAMMA: epoch.gamma, rounds: count, weight: design.weight})
            yield bool(design.increments[0] ** 2 / design.variances[0] >= floor)

    yield counterexample(
        "B <= C sqrt(Q) after Lemma 14's number of rounds, for some constant C",
        "product's learner",
        [unbounded, *agreements()],
        {
            **PLATEAU_WITNESS,
            "design": "n/k rounds at each bid, with n = C (L^2/sqrt(gamma) + L) 4^m",
            "B^2/Q": f"at least {sp.factor(squared_ratio)}, which is unbounded as gamma falls",
            "run at gamma": "2^-6, 2^-10 and 2^-14",
        },
    )


def check_increment(reach: int = 1) -> Steps:
    effect, variance, leverage, weight, count, noise = reals("effect Q leverage alpha N R")
    yield entails(
        "With x = G^+ row, the leverage is x'Gx, which holds N copies of alpha leverage^2",
        [weight > 0, count > 0, leverage >= weight * count * leverage**2],
        leverage * weight * count <= 1,
    )
    step = effect / leverage
    yield entails(
        "G^+ is positive on g - t row, at t = effect/leverage: the Cauchy-Schwarz inequality",
        [leverage > 0, variance - 2 * step * effect + step**2 * leverage >= 0],
        effect**2 <= variance * leverage,
    )
    yield entails(
        "So a row of weight alpha and range R moves a gap by at most R sqrt(Q alpha/N)",
        [
            effect**2 <= variance * leverage,
            variance >= 0,
            weight > 0,
            count > 0,
            leverage * weight * count <= 1,
        ],
        reach * (weight * effect * noise) ** 2 <= variance * noise**2 * weight / count,
    )


def _least_count(counts: Floats) -> float:
    return float(counts[counts > 0].min(initial=math.inf))


def increment(rng: Random, share: float = 1) -> Trials:
    design = any_design(rng, 3)
    direct, suffix = _least_count(design.plays.sum(axis=0)), _least_count(suffix_counts(design))
    reach = max(direct**-0.5, 4 / design.candidate * math.sqrt(design.weight / suffix))
    for index in np.flatnonzero(np.isfinite(design.variances)):
        bound = share * math.sqrt(design.variances[index]) * reach
        yield design.increments[index], bound, {"active": design.active, "value": index}


CLAIMS = (
    Claim(
        id="average-variance",
        paper=_PLACE,
        title="Average Q under uniform play",
        statement="After $n$ rounds of uniform play, the average $Q$ is at most "
        r"$C \sqrt{\rho/\gamma}/n$.",
        check=check_average_variance_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STEP,
        causes=(UNIFORM_PLAY,),
        reading="Any constant $C$. One value and one region suffice.",
        repair=Claim(
            id="average-variance-repaired",
            paper=f"{_PLACE}, repaired",
            title="Q with the left end played",
            statement=r"For the expected design of $n$ rounds on $k$ active bids, "
            r"$Q \le 4 \sqrt{k/\omega}/n$.",
            hypotheses=(
                "one value",
                "the left end is played on half of the rounds, and the rest are uniform",
                "every active edge is admitted at this shill scale",
            ),
            depends_on=("lemma-16-repaired",),
            theorems=("average_variance_repaired",),
            check=check_average_variance,
            search=Search(
                "The learner's own Q, for any shill and active set",
                average_variance,
                draws=200,
                wrong_variants={"edges that are not admitted": {"admitted": False}},
            ),
            on_record=Verdict.PROVED,
            wrong_variants={
                "uniform sampling": {"left_share": 0},
                "edges that are not admitted": {"admitted": False},
            },
        ),
    ),
    Claim(
        id="increment-bound",
        paper=_PLACE,
        title="B is of the order of root Q",
        statement=r"$B \le C \sqrt{Q}$.",
        check=check_increment_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STEP,
        causes=(UNIFORM_PLAY,),
        reading="Any constant $C$, and only at the time when the proof uses the bound. It fails "
        "there too, since uniform play leaves the first edge so few rows.",
        repair=Claim(
            id="increment-bound-repaired",
            paper=f"{_PLACE}, repaired",
            title="B against Q, with the counts",
            statement=r"$B \le \sqrt{Q} \max(W^{-1/2}, (4/\bar\gamma) \sqrt{\omega/N})$.",
            hypotheses=(
                "$Q$ is finite",
                "each direct row that occurs does so at least $W$ times, and each suffix row at "
                "least $N$ times. Rows of different values are different rows",
            ),
            argument="B is the largest effect of one row. A direct row has weight 1 and range 1, "
            r"and a suffix row weight $\omega$ and range $4/\bar\gamma$.",
            theorems=("increment_bound_repaired",),
            check=check_increment,
            search=Search(
                "The learner's own B and Q, on any counts with up to three values",
                increment,
                draws=200,
                wrong_variants={"nine tenths of the bound": {"share": 0.9}},
            ),
            on_record=Verdict.PROVED,
            wrong_variants={"half the squared bound": {"reach": 2}},
        ),
    ),
)

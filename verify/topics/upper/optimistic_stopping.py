"""How soon the optimistic branch validates: Lemma 14."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import numpy as np
import sympy as sp

from auction import read_law
from upperbound.learners.paper import formulas
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.race import Race
from upperbound.learners.paper.rules import Rules
from verify.claim import Claim, Fault, Role, Steps, Verdict
from verify.methods import SYMBOLS, at_most, cases, counterexample, entails, reals
from verify.methods.cases import Case
from verify.methods.terms import Term
from verify.topics.upper._runs import ALL_REPAIRS, PlateauEpoch, all_but


def _left_end_variance() -> Term:
    """A lower bound on n Q for uniform play on J at mesh gamma/2, as a function of gamma.

    Test the form with the first bid's unit vector. That bid gets at most 2n/k rounds at least half
    the time, k is at least 1/(3 gamma) - 1, its margin is from 1/2 to 1, and omega is at most 1.
    """
    gamma, margin = sp.Symbol("gamma", positive=True), sp.S.Half
    return sp.Lambda(gamma, margin**2 * (1 / (3 * gamma) - 1) / (2 * (1 + 1)))


def _outgrows_root_gamma(log_power: int) -> bool:
    """Whether n Q sqrt(gamma) outgrows a power of log T, for T a power of 1/gamma."""
    gamma = sp.Symbol("gamma", positive=True)
    ratio = _left_end_variance()(gamma) * sp.sqrt(gamma) / sp.log(1 / gamma) ** log_power
    return bool(sp.limit(ratio, gamma, 0) == sp.oo)


def _exact_variance_floor(epoch: PlateauEpoch, rounds: int) -> tuple[Fraction, bool]:
    """The same test vector on the learner's own counts, and whether its Q is above that."""
    design = epoch.design_after(rounds)
    margin, plays = 1 - Fraction(design.active.grid[0]), int(design.plays[0, 0])
    floor = margin**2 / (plays * (1 + Fraction(design.weight) * margin**2))
    return floor, bool(design.variances[0] >= floor >= _left_end_variance()(epoch.gamma) / rounds)


def check_optimistic_length_as_printed() -> Steps:
    epoch = PlateauEpoch(14, ())
    race, m = epoch.race, epoch.level + 1
    log = sp.log(2 * epoch.horizon**2 * 54)
    rounds = int(sp.ceiling((log**2 / sp.sqrt(epoch.gamma) + log) * 4**m))
    floor, consistent = _exact_variance_floor(epoch, rounds)
    radius = formulas.optimistic_radius(log, floor, sp.S.Zero, SYMBOLS)
    plays = epoch.design_after(rounds).plays.astype(np.int64)
    yield counterexample(
        "The candidate validates within the stated number of rounds, for some constant C",
        "product's learner",
        [
            consistent,
            at_most(sp.Rational(1, 2 ** (m + 1)), radius),
            race.validating_design(plays, np.array([2 * rounds])) is None,
            _outgrows_root_gamma(log_power=1),
        ],
        {
            "v": 1,
            "active set": "[1/3, 1/2]",
            "mesh": "gamma/2",
            "n Q": "at least (1/(3 gamma) - 1)/16, which beats every C as gamma falls",
            "run at": f"C = 1, gamma = 2^-{epoch.level}, m = {m}, T = 2^53",
            "n": rounds,
            "radius over threshold": f"at least {math.floor(100 * radius * 2 ** (m + 1)) / 100}",
        },
    )


def check_optimistic_length(repairs: tuple[str, ...] = ALL_REPAIRS) -> Steps:
    def epochs() -> Iterator[Case]:
        for level in (2, 5, 8, 11, 14):
            epoch = PlateauEpoch(level, repairs)
            log = epoch.race.rules.optimistic_log(epoch.horizon, 1, level + 1)
            rounds = math.ceil(64 * log * 4 ** (level + 1) * 2 ** (level / 2))
            plays = epoch.design_after(rounds).plays.astype(np.int64)
            validates = epoch.race.validating_design(plays, np.array([2 * rounds])) is not None
            yield validates, {"gamma": epoch.gamma, "n": rounds}

    yield cases("The plateau J, at five values of gamma", "simulation", epochs(), Role.EVIDENCE)


def check_average_variance_as_printed() -> Steps:
    epoch, rounds = PlateauEpoch(12, ()), 10**12
    floor, consistent = _exact_variance_floor(epoch, rounds)
    yield counterexample(
        "n Q sqrt(gamma) is bounded",
        "product's learner",
        [consistent, _outgrows_root_gamma(log_power=0)],
        {
            "v": 1,
            "active set": "[1/3, 1/2]",
            "mesh": "gamma/2",
            "n Q": "at least (1/(3 gamma) - 1)/16",
            "run at gamma": "2^-12",
            "n Q root gamma": f"at least {math.floor(100 * floor * rounds / 64) / 100}",
        },
    )


def check_average_variance(left_share: Term = sp.S.Half) -> Steps:
    variance, rounds, size, weight = reals("Q n k omega")
    direct, suffix = rounds / (2 * size), weight * rounds * sp.Max(left_share, 1 / size)
    yield entails(
        "Lemma 16 with W = n/2k and M = omega n/2",
        [rounds > 0, size >= 1, weight > 0, variance >= 0, variance**2 * direct * suffix <= 4],
        (variance * rounds) ** 2 * weight <= 16 * size,
    )


def check_increment_as_printed() -> Steps:
    def certificates(level: int) -> tuple[float, float]:
        mesh = 2.0 ** -(level + 1)
        active = ActiveSets(level + 1, np.array([1.0]), np.array([0.0]), np.array([mesh]))
        design = Race(Rules(), 2**level, read_law("point(0)"), active).design(
            np.array([[1.0, 0]]), 2 * mesh
        )
        return design.variances[0] * design.weight, design.increments[0] * mesh

    # One direct and one suffix row fit two bids exactly, so the gap estimate is that suffix row.
    levels = (3, 7, 11)
    agrees = all(np.allclose(certificates(level), (1, 2), rtol=1e-12) for level in levels)
    gamma, constant = sp.symbols("gamma C_suf", positive=True)
    mesh = gamma / 2
    weight = formulas.suffix_weight(gamma, constant, mesh, mesh)
    row = sp.Matrix([formulas.suffix_difference(1, 0, mesh, *unit) for unit in ((1, 0), (0, 1))])
    variance = sp.cancel((row.T * (sp.diag(1, 0) + weight * row * row.T).inv() * row)[0])
    increment = weight * variance * 4 / gamma
    unbounded = sp.limit(increment / sp.sqrt(variance), gamma, 0) == sp.oo
    yield counterexample(
        "B <= C sqrt(Q) for some constant C",
        "product's learner",
        [variance == constant, increment == 4 / gamma, unbounded, agrees],
        {
            "bids": "0 and h = gamma/2, with one round at 0",
            "v": 1,
            "Q": "C_suf",
            "B": "4/gamma",
            "run at gamma": [Fraction(1, 2**level) for level in levels],
        },
    )


def check_increment(reach: float = 4) -> Steps:
    effect, variance, leverage, weight, count, noise = reals("effect Q leverage alpha N R")
    yield entails(
        "Cauchy-Schwarz, with a leverage of at most 1/(alpha N) for a row seen N times",
        [
            effect**2 <= variance * leverage,
            variance >= 0,
            weight > 0,
            count > 0,
            leverage * weight * count <= 1,
        ],
        (weight * effect * noise) ** 2 <= variance * noise**2 * weight / count,
    )

    def designs() -> Iterator[Case]:
        for level, rounds in product((2, 5, 8), (10**4, 10**9)):
            design = PlateauEpoch(level, ALL_REPAIRS).design_after(rounds)
            suffix = reach / design.candidate * (design.weight / design.plays[0, 0]) ** 0.5
            bound = design.variances[0] ** 0.5 * max(
                design.plays[design.plays > 0].min() ** -0.5 * reach / 4, suffix
            )
            yield (
                design.increments[0] <= bound * (1 + 1e-9),
                {"gamma": design.candidate, "n": rounds},
            )

    yield cases("The learner's own B and Q", "product's learner", designs())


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
        reading="Algorithm 3 draws the optimistic bid uniformly, so the first edge gets few rows. "
        "The proof of Lemma 10 plays the left end instead.",
        erratum="Play the left end on half of the optimistic rounds.",
        repair=Claim(
            id="lemma-14-repaired",
            paper="Lemma 14, repaired",
            title="Optimistic epoch length, left end played",
            statement=r"After $64 L \cdot 4^m/\sqrt{\gamma}$ optimistic rounds, a candidate "
            "validates.",
            hypotheses=("one value", "the left end is played on half of the optimistic rounds"),
            depends_on=("average-variance-repaired", "increment-bound-repaired"),
            check=check_optimistic_length,
            on_record=Verdict.SUPPORTED,
            wrong_variants={"uniform sampling": {"repairs": all_but("left-end")}},
        ),
    ),
    Claim(
        id="average-variance",
        paper="Proof of Lemma 14",
        title="Average Q under uniform play",
        statement="After $n$ rounds of uniform play, the average $Q$ is at most "
        r"$C \sqrt{\rho/\gamma}/n$.",
        check=check_average_variance_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STEP,
        reading="One value and one region suffice.",
        repair=Claim(
            id="average-variance-repaired",
            paper="Proof of Lemma 14, repaired",
            title="Q with the left end played",
            statement=r"For the expected design, $Q \le 4 \sqrt{k/\omega}/n$.",
            hypotheses=("one value", "the left end is played on half of the rounds"),
            depends_on=("lemma-16-repaired",),
            check=check_average_variance,
            on_record=Verdict.PROVED,
            wrong_variants={"uniform sampling": {"left_share": 0}},
        ),
    ),
    Claim(
        id="increment-bound",
        paper="Proof of Lemma 14",
        title="B is of the order of root Q",
        statement=r"$B \le C \sqrt{Q}$.",
        check=check_increment_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STEP,
        reading="$C$ is universal, and the bound is claimed at all times.",
        repair=Claim(
            id="increment-bound-repaired",
            paper="Proof of Lemma 14, repaired",
            title="B against Q, with the counts",
            statement=r"$B \le \sqrt{Q} \max(W^{-1/2}, (4/\bar\gamma) \sqrt{\omega/N})$, where "
            "every direct row occurs at least $W$ times and every suffix row at least $N$ times.",
            assumes=("The Cauchy-Schwarz inequality",),
            check=check_increment,
            on_record=Verdict.PROVED,
            wrong_variants={"a tenth of the range": {"reach": 0.4}},
        ),
    ),
)

"""How long an epoch lasts: Lemmas 9, 13 and 14."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from typing import Any

import numpy as np
import sympy as sp

from auction import Market, read_law
from lowerbound.instance import Baseline, two_point_shill
from upperbound import formulas
from upperbound.active_sets import ActiveSets
from upperbound.learners.elimination import ROBUST, EpochState
from upperbound.learners.race import Race
from upperbound.learners.rules import Rules
from upperbound.policies import LeastPlayed
from verify.claim import Claim, Fault, Role, Steps, Verdict
from verify.methods import SYMBOLS, at_most, cases, counterexample, entails, identity, reals, slip
from verify.methods.cases import Case
from verify.witness_runs import ALL_REPAIRS, PlateauEpoch, all_but, epochs_of, scripted_market

RUNS_LEARNERS = True

_STALLED = 100_000


def _stalled_epoch() -> EpochState:
    """The value 1 comes once, in an optimistic round, so the robust branch never bids 1."""
    return next(epochs_of(scripted_market([0]), Rules(), 3 * _STALLED))


def _stall_witness() -> dict[str, Any]:
    return {
        "values": "1 with probability 1/n, else 1/2",
        "shill": "uniform(0, 1)",
        "T": "3n",
        "m": 0,
        "sequence": "1, then 1/2 for n - 1 rounds",
        "probability": "above 1/(e n), so above delta = 1/T",
        "run__at__n": _STALLED,
    }


def _outlasts_every_constant() -> list[bool | None]:
    rounds = sp.Symbol("n", positive=True)
    return [
        sp.limit(rounds / sp.log(18 * rounds**2), rounds, sp.oo) == sp.oo,
        at_most(1, sp.log(3)),
    ]


def check_epoch_length_as_printed() -> Steps:
    state = _stalled_epoch()
    yield counterexample(
        "Epoch 0 ends within C log(2T/delta) rounds, for some constant C",
        "product's learner",
        [state.winner is None, state.rounds >= _STALLED, *_outlasts_every_constant()],
        **_stall_witness(),
        length="at least n",
    )


def check_epoch_length(repairs: tuple[str, ...] = ALL_REPAIRS) -> Steps:
    def runs() -> Iterator[Case]:
        rules, horizon = Rules(repairs), 10**15
        for level in (0, 6, 14, 40):
            market = Market(Baseline(), two_point_shill(Fraction(1, 2**level)))
            for state in epochs_of(market, rules, horizon):
                m = state.race.active.epoch
                robust = 2**m * rules.robust_log(horizon)
                optimistic = rules.optimistic_log(horizon, 1, m) * 2 ** (level / 2)
                bound = 128 * 4**m * min(robust, optimistic)
                yield (
                    state.rounds <= bound,
                    {"gamma": f"2^-{level}", "m": m, "length": state.rounds, "bound": bound},
                )

    yield cases(
        "Every epoch on the flat baseline, at four values of gamma",
        "simulation",
        runs(),
        Role.EVIDENCE,
    )


def check_robust_length_as_printed() -> Steps:
    state = _stalled_epoch()
    plays = state.book.plays(ROBUST)
    seen = plays.sum(axis=1) + state.book.plays(0).sum(axis=1)
    average = state.race.average_radius(state.race.robust_radii(plays), seen)
    yield counterexample(
        "After C |G| log(2T/delta) rounds of epoch 0, the average radius is at most 1/2",
        "product's learner",
        [average == math.inf, plays[:, 1].sum() == 0, *_outlasts_every_constant()],
        **_stall_witness(),
        plays__of__the__bid__1=0,
        average__radius="infinite",
    )


def check_robust_length(factor: Any = 2) -> Steps:
    log, rank, count, root, before = reals("L i/|G| j sqrt(i) sqrt(i-1)")
    yield entails(
        "Rank the rounds by their bid's count j. At most |G| share a j, so j >= i/|G| - 1",
        [log > 0, rank > 0, count > 0, count >= rank - 1],
        sp.Min(1, formulas.robust_radius(log, count, SYMBOLS)) ** 2 * rank <= 2 * log + 1,
        sp.Implies(rank <= 1, rank <= 2 * log + 1),
    )
    roots = [before >= 0, root > 0, sp.Eq(root**2, before**2 + 1)]
    yield entails("The sum of 1/sqrt(i) telescopes", roots, 1 / root <= factor * (root - before))

    def sequences() -> Iterator[Case]:
        rng, rules, horizon = np.random.default_rng(13), Rules(ALL_REPAIRS), 10**6
        for epoch, skew, rounds in product((0, 2, 4), (0.1, 1, 10), (100, 100_000)):
            active = ActiveSets.initial(np.linspace(0, 1, 9), epoch)
            values = rng.choice(9, rounds, p=rng.dirichlet(np.full(9, skew)))
            bids = LeastPlayed(active.first, active.last, active.grid.size).choose(
                values, np.empty(0)
            )
            race = Race(rules, horizon, read_law("point(0)"), active)
            radii = race.robust_radii(np.bincount(bids, minlength=active.grid.size)[None, :])
            average = race.average_radius(radii, np.bincount(values, minlength=9))
            bound = (
                float(factor)
                * ((2 * rules.robust_log(horizon) + 1) * active.grid.size / rounds) ** 0.5
            )
            yield average <= bound, {"m": epoch, "n": rounds, "average": average, "bound": bound}

    yield cases("The learner's robust branch, on skewed values", "product's learner", sequences())


def check_robust_constant(constant: int = 64) -> Steps:
    log, size, scale = reals("L |G| 4^m")
    rounds = constant * size * log * scale
    given = [log >= sp.Rational(69, 100), size >= 1, scale >= 1]
    count = rounds / (2 * size) - 1
    yield entails(
        "The radius takes at most 0.6 of the threshold, and the allowance 0.2",
        given,
        count > 0,
        formulas.robust_radius(log, count, SYMBOLS) ** 2 * 4 * scale <= sp.Rational(36, 100),
        formulas.averaging_radius(log, rounds, SYMBOLS) ** 2 * 4 * scale <= sp.Rational(4, 100),
    )
    yield slip(identity("The printed algebra, which drops 2|G|", (count, 32 * log * scale)))


def _left_end_variance() -> Any:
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
        v=1,
        active__set="[1/3, 1/2]",
        mesh="gamma/2",
        n__Q="at least (1/(3 gamma) - 1)/16, which beats every C as gamma falls",
        run__at=f"C = 1, gamma = 2^-{epoch.level}, m = {m}, T = 2^53",
        n=rounds,
        radius__over__threshold=f"at least {math.floor(100 * radius * 2 ** (m + 1)) / 100}",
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
        v=1,
        active__set="[1/3, 1/2]",
        mesh="gamma/2",
        n__Q="at least (1/(3 gamma) - 1)/16",
        run__at__gamma="2^-12",
        n__Q__root__gamma=f"at least {math.floor(100 * floor * rounds / 64) / 100}",
    )


def check_average_variance(left_share: Any = sp.S.Half) -> Steps:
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
    exact = all(np.allclose(certificates(level), (1, 2), rtol=1e-12) for level in levels)
    yield counterexample(
        "B <= C sqrt(Q) for some constant C",
        "product's learner",
        [exact],
        bids="0 and h = gamma/2, with one round at 0",
        v=1,
        Q="C_suf",
        B="4/gamma",
        run__at__gamma=[Fraction(1, 2**level) for level in levels],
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


_VARYING = "Values vary, and a value is rare. For one value the robust bound holds."

CLAIMS = (
    Claim(
        id="lemma-9",
        paper="Lemma 9",
        label="lem:bound_n_m",
        title="Epoch length",
        statement=r"Epoch $m$ lasts at most $C \cdot 4^m \min(2^m L, L^2 \sqrt{\rho/\gamma} + L)$ "
        "rounds, "
        "where $L$ is the log factor. The first bound needs no regular shill.",
        depends_on=("lemma-13", "lemma-14"),
        check=check_epoch_length_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        reading=r"The good event has probability at least $1 - \delta$. The witness breaks the "
        "first "
        "bound, and that of Lemma 14 breaks the second.",
        erratum="It follows once Lemmas 13 and 14 are repaired.",
        repair=Claim(
            id="lemma-9-repaired",
            paper="Lemma 9, repaired",
            title="Epoch length, repaired algorithm",
            statement=r"Epoch $m$ lasts at most $128 \cdot 4^m L \min(2^m, \gamma^{-1/2})$ rounds, "
            "with each "
            "branch's own log factor $L$.",
            hypotheses=("one value", "the five repairs"),
            depends_on=("robust-constant", "lemma-14-repaired"),
            check=check_epoch_length,
            on_record=Verdict.SUPPORTED,
            wrong_variants={"uniform sampling": {"repairs": all_but("left-end")}},
        ),
    ),
    Claim(
        id="lemma-13",
        paper="Lemma 13",
        label="lem:robust-epoch-length",
        title="Robust epoch length",
        statement=r"After $C |G| 4^m \log(2T/\delta)$ rounds, the average robust radius is at most "
        "$2^{-(m+1)}$.",
        depends_on=("robust-constant",),
        check=check_robust_length_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        reading=_VARYING,
        erratum="Cap radii at 1, and average them over the robust rounds alone.",
        repair=Claim(
            id="lemma-13-repaired",
            paper="Lemma 13, repaired",
            title="Robust epoch length, capped radii",
            statement="After $n$ robust rounds, with any values, their average capped radius is "
            "at most "
            r"$2 \sqrt{(2L + 1) |G|/n}$, where $L = \log(2T/\delta)$.",
            assumes=("A round plays its value's least played bid, and counts only grow",),
            check=check_robust_length,
            on_record=Verdict.PROVED,
            wrong_variants={"half the factor": {"factor": 1}},
        ),
    ),
    Claim(
        id="lemma-14",
        paper="Lemma 14",
        label="lem:optimistic-epoch-length",
        title="Optimistic epoch length",
        statement=r"After $C (L^2 \sqrt{\rho/\gamma} + L) 4^m$ optimistic rounds, the dyadic "
        "candidate "
        r"validates. Here $L = \log(2T|\Gamma|/\delta)$.",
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
        id="robust-constant",
        paper="Proof of Lemma 13",
        title="The constant 64",
        statement=r"With one value, $64 |G| 4^m \log(2T/\delta)$ rounds bring the robust radius "
        "and its "
        r"allowance below $2^{-(m+1)}$.",
        check=check_robust_constant,
        on_record=Verdict.PROVED,
        wrong_variants={"16 for 64": {"constant": 16}},
        fault=Fault.TYPO,
        erratum="Solving the last inequality adds $2|G|$ rounds. The printed number suffices all "
        "the same.",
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
            "every "
            "direct row occurs at least $W$ times and every suffix row at least $N$ times.",
            assumes=("The Cauchy-Schwarz inequality",),
            check=check_increment,
            on_record=Verdict.PROVED,
            wrong_variants={"a tenth of the range": {"reach": 0.4}},
        ),
    ),
)

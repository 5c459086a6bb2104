"""How long an epoch lasts, and its robust branch: Lemmas 9 and 13."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import numpy as np
import sympy as sp

from auction import Market, read_law
from lowerbound.planted.instance import Baseline
from lowerbound.shill import two_point_shill
from upperbound.learners.paper import formulas
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.elimination import ROBUST, EpochState
from upperbound.learners.paper.race import Race
from upperbound.learners.paper.rules import Rules
from upperbound.learners.policies import LeastPlayed
from verify.claim import Claim, Fault, Role, Steps, Verdict
from verify.methods import SYMBOLS, at_most, cases, counterexample, entails, identity, reals, slip
from verify.methods.cases import Case
from verify.methods.terms import Term
from verify.topics.upper._runs import ALL_REPAIRS, all_but, epochs_of, scripted_market

_STALLED = 100_000


def _stalled_epoch() -> EpochState:
    """The value 1 comes once, in an optimistic round, so the robust branch never bids 1."""
    return next(epochs_of(scripted_market([0]), Rules(), 3 * _STALLED))


def _stall_witness() -> dict[str, object]:
    return {
        "values": "1 with probability 1/n, else 1/2",
        "shill": "uniform(0, 1)",
        "T": "3n",
        "m": 0,
        "sequence": "1, then 1/2 for n - 1 rounds",
        "probability": "above 1/(e n), so above delta = 1/T",
        "run at n": _STALLED,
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
        {**_stall_witness(), "length": "at least n"},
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
        {**_stall_witness(), "plays of the bid 1": 0, "average radius": "infinite"},
    )


def check_robust_length(factor: Term = 2) -> Steps:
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


_VARYING = "Values vary, and a value is rare. For one value the robust bound holds."

CLAIMS = (
    Claim(
        id="lemma-9",
        paper="Lemma 9",
        label="lem:bound_n_m",
        title="Epoch length",
        statement=r"Epoch $m$ lasts at most $C \cdot 4^m \min(2^m L, L^2 \sqrt{\rho/\gamma} + L)$ "
        "rounds, where $L$ is the log factor. The first bound needs no regular shill.",
        depends_on=("lemma-13", "lemma-14"),
        check=check_epoch_length_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        reading=r"The good event has probability at least $1 - \delta$. The witness breaks the "
        "first bound, and that of Lemma 14 breaks the second.",
        erratum="It follows once Lemmas 13 and 14 are repaired.",
        repair=Claim(
            id="lemma-9-repaired",
            paper="Lemma 9, repaired",
            title="Epoch length, repaired algorithm",
            statement=r"Epoch $m$ lasts at most $128 \cdot 4^m L \min(2^m, \gamma^{-1/2})$ rounds, "
            "with each branch's own log factor $L$.",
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
            r"at most $2 \sqrt{(2L + 1) |G|/n}$, where $L = \log(2T/\delta)$.",
            assumes=("A round plays its value's least played bid, and counts only grow",),
            check=check_robust_length,
            on_record=Verdict.PROVED,
            wrong_variants={"half the factor": {"factor": 1}},
        ),
    ),
    Claim(
        id="robust-constant",
        paper="Proof of Lemma 13",
        title="The constant 64",
        statement=r"With one value, $64 |G| 4^m \log(2T/\delta)$ rounds bring the robust radius "
        "and its allowance below $2^{-(m+1)}$.",
        check=check_robust_constant,
        on_record=Verdict.PROVED,
        wrong_variants={"16 for 64": {"constant": 16}},
        fault=Fault.TYPO,
        erratum="Solving the last inequality adds $2|G|$ rounds. The printed number suffices all "
        "the same.",
    ),
)

"""The regret of the algorithm: Theorem 2 and Corollary 4."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product
from random import Random

import numpy as np
import sympy as sp

from auction import Market
from auction.formulas import break_even_value, utility
from auction.laws.named import Point
from lowerbound import Instance, rate
from lowerbound.planted.instance import max_height
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.rules import Rules
from verify.causes import (
    LOST_OPTIMUM,
    OUTSIDE_ASSUMPTION,
    UNIFORM_PLAY,
)
from verify.claim import Claim, Fault, Role, Search, Step, Steps, Trials, Verdict
from verify.methods import broken_step, cases, counterexample, entails, is_valid, reals
from verify.methods.cases import Case
from verify.scopes import ACCURATE_EPOCHS, ASYMPTOTIC
from verify.topics._ladders import beaten_by_laddered
from verify.topics._shill_rates import low_shill_rate
from verify.topics.upper._draws import (
    any_horizon,
    any_value,
    one_peak_buyer,
    regular_shill,
)
from verify.topics.upper._runs import (
    ALL_REPAIRS,
    CONCAVE,
    HALF_VALUE,
    all_but,
    epochs_of,
    loss_with_the_grid_in_the_active_set,
    regret_of,
    sample_markets,
)

_LOG_FACTOR = 10
_MARKETS = (
    r"one value, and $T \ge 2$",
    r"interval level sets, and a density of at most $\ell \ge 1$ below the value",
    r"$F_S$ is $(\gamma, 1)$-regular below the value",
)


def check_upper_bound_as_printed() -> Steps:
    market, horizons = HALF_VALUE.market, (10**3, 10**9, 10**15)
    start = ActiveSets.initial(np.array([0.5]))
    bids = {
        float(q)
        for t in horizons
        for s in epochs_of(market, Rules(), t)
        for q in s.race.active.grid
    }
    yield counterexample(
        "Regret is sublinear",
        "product's learner",
        [
            # One active grid bid is its own hull whatever the data, so this holds for every T.
            start.grid.tolist() == [0],
            bids == {0},
            HALF_VALUE.loss(0) == Fraction(1, 16),
            *(regret_of(market, Rules(), horizon) == horizon / 16 for horizon in horizons),
        ],
        {
            **HALF_VALUE.witness,
            "active set": "{0} from epoch 1 on",
            "regret": "T/16",
            "run at T": horizons,
        },
    )

    yield _concave_witness()
    yield _witness_for_any_mesh()
    yield loss_with_the_grid_in_the_active_set(
        "Regret is sublinear if the grid is in the active set"
    )


def _concave_witness() -> Step:
    lost, facts = {}, []
    for first_epoch, horizon in product((0, 1, 2), (10**9, 10**15)):
        *_, last = epochs_of(CONCAVE.market, Rules(), horizon, first_epoch)
        kept = Fraction(last.race.active.low[0])
        lost[f"loss a round, with epochs from m = {first_epoch}"] = CONCAVE.loss(kept)
        facts += [kept == last.race.active.high[0], CONCAVE.loss(kept) > 0]
    text = "Regret is sublinear if epochs start at m = 1 or 2"
    return counterexample(text, "product's learner", facts, {**CONCAVE.witness, **lost})


def _witness_for_any_mesh() -> Step:
    """The bid 0 is far behind the first grid bid h, and takes all of (0, h) with it."""
    mesh, bid = reals("h p")
    cdf = 16 * bid / (mesh**2 + (16 - mesh**2) * bid)
    earned, density = utility(1, bid, cdf), sp.factor(cdf.diff(bid))
    phi = sp.factor(break_even_value(bid, density, cdf))
    small = [mesh > 0, 4 * mesh <= 1]
    given = [*small, bid >= 0, bid <= 1]
    return counterexample(
        "Some finer first grid keeps the optimum in every market",
        "z3",
        [
            is_valid(given, density > 0, sp.factor(phi.diff(bid)) >= 0),
            is_valid(small, earned.subs(bid, mesh) >= sp.Rational(7, 10)),
            is_valid(
                [*given, bid >= mesh], earned.subs(bid, mesh / (4 + mesh)) - earned >= mesh / 2
            ),
        ],
        {
            "first mesh": "any h up to 1/4",
            "buyer": "cdf(16*p/(h^2 + (16 - h^2)*p))",
            "v": 1,
            "gap of the bid 0": "at least 7/10, against a threshold of at most 1/2",
            "loss a round": "at least h/2, once the bid 0 is eliminated",
        },
    )


def _regret_bound(horizon: int, gamma: Fraction, density: float, factor: float) -> float:
    return factor * density * math.log(horizon) * rate(horizon, gamma)


def check_upper_bound(repairs: tuple[str, ...] = ALL_REPAIRS) -> Steps:
    def runs() -> Iterator[Case]:
        for (name, market, gamma, density), horizon in product(
            sample_markets(), (10**6, 10**9, 10**12)
        ):
            regret = regret_of(market, Rules(repairs), horizon)
            bound = _regret_bound(horizon, gamma, density, _LOG_FACTOR)
            yield regret <= bound, {"market": name, "gamma": gamma, "T": horizon, "regret": regret}

    yield cases("Four markets at three horizons", "simulation", runs(), Role.EVIDENCE)


def check_optimality_as_printed() -> Steps:
    yield beaten_by_laddered("No learner beats the rate by more than logarithms")
    gamma = Fraction(1, 16)
    first = next(
        epochs_of(Instance(gamma, Fraction(1, 24), Fraction(1, 1000)).market, Rules(), 1000)
    )
    yield broken_step(
        "The hard instances' shill suits the optimistic branch at every epoch",
        "product's learner",
        [first.race.admissible_scales() == []],
        {"gamma": gamma, "epoch": 0, "jump of F_S at 1": 1 - gamma, "admissible scales": "none"},
    )


def check_optimality(log_power: int = 1) -> Steps:
    upper, lower, scale, log, constant, factor = reals("upper lower rate ln_T c 10*l")
    given = [
        upper <= factor * log * scale,
        factor > 0,
        lower >= constant * scale,
        constant > 0,
        scale > 0,
        log >= 1,
    ]
    yield entails(
        "The two bounds differ by a logarithm",
        given,
        constant * upper <= factor * log**log_power * lower,
    )


def any_regret(rng: Random, factor: float = _LOG_FACTOR) -> Trials:
    horizon, (buyer, density) = any_horizon(rng, 2, 1e13), one_peak_buyer(rng)
    shill, gamma = regular_shill(rng, 1e-10)
    market = Market(buyer, shill, Point(any_value(rng)))
    bound = _regret_bound(horizon, gamma, density, factor)
    yield regret_of(market, Rules(ALL_REPAIRS), horizon), bound, {"market": market, "T": horizon}


def planted_regret(rng: Random, factor: float = _LOG_FACTOR) -> Trials:
    horizon, gamma, cells = (
        any_horizon(rng, 2, 1e12),
        low_shill_rate(rng, 1e-10),
        any_horizon(rng, 4, 1e4),
    )
    width = Fraction(1, 6 * cells)
    instance = Instance(
        gamma, width, Fraction(max_height(width, digits=3)), rng.choice((1, rng.randint(1, cells)))
    )
    bound = _regret_bound(horizon, gamma, 2, factor)  # the planted density stays below 2
    yield (
        regret_of(instance.market, Rules(ALL_REPAIRS), horizon),
        bound,
        {"instance": instance, "T": horizon},
    )


CLAIMS = (
    Claim(
        id="theorem-2",
        paper="Theorem 2",
        label="thm:upper-bound",
        title="Upper bound",
        statement="Algorithm 3 has regret "
        r"$\tilde{O}(\min(T^{2/3}, \rho^{1/4} \sqrt{T} \gamma^{-1/4}))$.",
        hypotheses=("Assumptions 1 and 2, with $F_S$ known", r"at most $\rho$ active regions"),
        depends_on=(
            "lemma-7",
            "lemma-8",
            "lemma-9",
            "regret-decomposition",
            "grid-loss",
            "unique-maximiser",
            "dyadic-sum",
            "regret-coefficient",
            "epoch-sum",
        ),
        theorems=(
            "theorem_2_fails_at_any_mesh",
            "theorem_2_fails_in_the_active_set",
            "theorem_2_fails",
        ),
        scope=f"{ACCURATE_EPOCHS} The last theorem holds on every run, for a first mesh of 1.",
        check=check_upper_bound_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        causes=(LOST_OPTIMUM, UNIFORM_PLAY),
        reading="Algorithm 3 as printed, under either reading of its grid. The grid of epoch $m$ "
        "may cover [0, 1] with a mesh of the order of $2^{-m}$, or lie in the active set. The "
        "paper fixes no first mesh. The first witness needs one of 1, the second does not, the "
        "third covers every finer one, and the fourth has the grid in the active set. They are "
        "about that algorithm, and say nothing against the rate itself. `banded-upper-bound` and "
        "`banded-varying-values` prove that rate where $F_S(0) > 0$, for this project's learner "
        "and not for the paper's.",
        erratum="Pad the surviving hull by one mesh step, and play the left end on half of the "
        r"optimistic rounds. Also, $\mathcal{V}$ is the value grid and not the price grid.",
        repair=Claim(
            id="theorem-2-repaired",
            paper="Theorem 2, repaired",
            title="Upper bound, repaired algorithm",
            statement=r"With the five repairs, regret is at most $10 \ell \ln T \cdot "
            r"\min(T^{2/3}, \sqrt{T} \gamma^{-1/4})$ in the cases run. No proof is known.",
            hypotheses=_MARKETS,
            depends_on=(
                "lemma-7-repaired",
                "lemma-9-repaired",
                "lemma-10-repaired",
                "lemma-11",
                "epoch-sum-repaired",
            ),
            check=check_upper_bound,
            search=Search(
                "Whole runs of the learner, at any horizon, value and gamma",
                any_regret,
                draws=60,
                wrong_variants={"1 for 10": {"factor": 1}},
            ),
            on_record=Verdict.SUPPORTED,
            wrong_variants={"no padding": {"repairs": all_but("pad-hull")}},
        ),
    ),
    Claim(
        id="corollary-4",
        paper="Corollary 4",
        title="The rate is minimax",
        statement=r"With one active region, $\min(T^{2/3}, \sqrt{T} \gamma^{-1/4})$ is the minimax "
        "rate, up to logarithms.",
        depends_on=("theorem-2", "theorem-3"),
        theorems=("theorem_3_fails_below",),
        scope=ASYMPTOTIC,
        check=check_optimality_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        causes=(LOST_OPTIMUM, UNIFORM_PLAY, OUTSIDE_ASSUMPTION),
        reading=r"As a claim about the minimax rate under Assumption 1, for all $T$ and $\gamma$ "
        r"together. It then fails along $\gamma = T^{-\alpha}$ for every $\alpha > 2/5$, as "
        "Theorem 3 does, and no finite run shows this. `regular-minimax-rate` proves the printed "
        r"rate for $\gamma \ge T^{-2/5}$, and `minimax-rate` for every $\gamma$ once Assumption 1 "
        r"is dropped. Both are for a shill with $F_S(0) \ge \gamma$, and for this project's "
        "learners. That Algorithm 3 as printed attains the rate is refuted with Theorem 2.",
        erratum="State both theorems for one class of markets, which is wider than that of "
        "Assumption 1. Ask for a regular shill only on the edges that the optimistic branch uses.",
        repair=Claim(
            id="corollary-4-repaired",
            paper="Corollary 4, repaired",
            title="The rate is minimax, on one class",
            statement="The repaired algorithm is within a logarithm of the lower bound, as far as "
            "its measured regret shows.",
            hypotheses=_MARKETS,
            depends_on=("theorem-2-repaired", "theorem-3-repaired"),
            check=check_optimality,
            search=Search(
                "The lower bound's own markets, against the upper bound",
                planted_regret,
                draws=25,
                wrong_variants={"1 for 10": {"factor": 1}},
            ),
            on_record=Verdict.SUPPORTED,
            wrong_variants={"no logarithm": {"log_power": 0}},
        ),
    ),
)

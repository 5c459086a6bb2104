"""The regret of the algorithm: Theorem 2 and Corollary 4."""

import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import product

import numpy as np

from auction import read_market
from lowerbound import Instance, rate
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.rules import Rules
from verify.claim import Claim, Fault, Role, Steps, Verdict
from verify.methods import broken_step, cases, counterexample, entails, reals
from verify.methods.cases import Case
from verify.topics.upper._runs import (
    ALL_REPAIRS,
    HALF_VALUE,
    HALF_VALUE_WITNESS,
    all_but,
    epochs_of,
    half_value_loss,
    regret_of,
    sample_markets,
)

_LOG_FACTOR = 10


def check_upper_bound_as_printed() -> Steps:
    market, horizons = read_market(*HALF_VALUE), (10**3, 10**9, 10**15)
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
            half_value_loss(0) == Fraction(1, 16),
            *(regret_of(market, Rules(), horizon) == horizon / 16 for horizon in horizons),
        ],
        {
            **HALF_VALUE_WITNESS,
            "active set": "{0} from epoch 1 on",
            "regret": "T/16",
            "run at T": horizons,
        },
    )


def check_upper_bound(repairs: tuple[str, ...] = ALL_REPAIRS) -> Steps:
    def runs() -> Iterator[Case]:
        for (name, market, gamma, density), horizon in product(
            sample_markets(), (10**6, 10**9, 10**12)
        ):
            regret = regret_of(market, Rules(repairs), horizon)
            bound = _LOG_FACTOR * density * math.log(horizon) * rate(horizon, gamma)
            yield regret <= bound, {"market": name, "gamma": gamma, "T": horizon, "regret": regret}

    yield cases("Four markets at three horizons", "simulation", runs(), Role.EVIDENCE)


def check_optimality_as_printed() -> Steps:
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
        check=check_upper_bound_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        reading="Algorithm 3 as printed, on the global grid of mesh $2^{-m}$. The witness is about "
        "that algorithm, and says nothing against the rate itself.",
        erratum="Pad the surviving hull by one mesh step, and play the left end on half of the "
        r"optimistic rounds. Also, $\mathcal{V}$ is the value grid and not the price grid.",
        repair=Claim(
            id="theorem-2-repaired",
            paper="Theorem 2, repaired",
            title="Upper bound, repaired algorithm",
            statement="With the five repairs, regret is at most "
            r"$10 \ell \ln T \cdot \min(T^{2/3}, \sqrt{T} \gamma^{-1/4})$ in the cases run. No "
            "proof is known.",
            hypotheses=(
                "one value",
                r"interval level sets, and a density of at most $\ell$ below the value",
            ),
            depends_on=(
                "lemma-7-repaired",
                "lemma-9-repaired",
                "lemma-10-repaired",
                "lemma-11",
                "epoch-sum-repaired",
            ),
            check=check_upper_bound,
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
        check=check_optimality_as_printed,
        on_record=Verdict.UNPROVEN,
        fault=Fault.GAP,
        reading="As a claim about the minimax rate. That Algorithm 3 as printed attains it is "
        "refuted with Theorem 2.",
        erratum="State both theorems for one class of markets, and ask for a regular shill only on "
        "the edges that the optimistic branch uses.",
        repair=Claim(
            id="corollary-4-repaired",
            paper="Corollary 4, repaired",
            title="The rate is minimax, on one class",
            statement="The repaired algorithm is within a logarithm of the lower bound, as far as "
            "its measured regret shows.",
            hypotheses=("one value", "interval level sets, and a bounded density below the value"),
            depends_on=("theorem-2-repaired", "theorem-3-repaired"),
            check=check_optimality,
            on_record=Verdict.SUPPORTED,
            wrong_variants={"no logarithm": {"log_power": 0}},
        ),
    ),
)

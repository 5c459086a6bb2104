"""From KL to regret, and the tuning: Theorem 3."""

from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import product
from random import Random

import sympy as sp

from lowerbound import paper_instance, rate
from lowerbound.arguments import disjoint
from lowerbound.arithmetic import FLOATS
from lowerbound.planted import formulas, paper
from lowerbound.planted.instance import MAX_WIDTH, max_height
from lowerbound.planted.search import estimate_mean_kl
from verify.causes import OUTSIDE_ASSUMPTION
from verify.claim import Claim, Fault, Role, Search, Steps, Trials, Verdict
from verify.methods import SYMBOLS, at_most, cases, entails, inequality, reals
from verify.methods.cases import Case
from verify.methods.searches import log_uniform, share
from verify.methods.terms import Exact, Term
from verify.scopes import ASYMPTOTIC, ROUNDED_REPORTS
from verify.topics._ladders import beaten_by_laddered
from verify.topics._shill_rates import low_shill_rate
from verify.topics.lower._cell import ANY_HORIZON_AND_GAMMA, HEIGHT, PLACE, RATE
from verify.topics.lower.kl_bounds import PRINTED_K
from verify.topics.lower.planted_bumps import check_assumption_as_printed

PRINTED_HEIGHT = sp.Min(*paper.height_constant_terms(sp.pi, PRINTED_K, sp.S.One, SYMBOLS))
WORST_RATIO = 1 / sp.S(MAX_WIDTH)  # the supremum of eps/(h c_eps)
WORST_SCALE = WORST_RATIO + 1 / WORST_RATIO  # that of T (h eps^2 + gamma eps^2/h)/c_eps^2


def check_testing(budget: Term = paper.KL_BUDGET) -> Steps:
    horizon, cells, divergence, mine, rival, regret = reals("T N D visits rival_visits regret")
    yield entails(
        "If another cell is visited as often, half the rounds lose eps/2",
        [
            HEIGHT > 0,
            mine + rival <= horizon,
            rival >= mine,
            regret >= HEIGHT / 2 * (horizon - mine),
        ],
        regret >= HEIGHT * horizon / 4,
    )
    yield entails(
        "By Pinsker that happens half the time, so regret is at least eps T/8",
        [
            HEIGHT > 0,
            horizon > 0,
            cells >= formulas.MIN_CELLS,
            divergence >= 0,
            horizon * divergence <= budget,
        ],
        disjoint.pinsker_regret(horizon, cells, HEIGHT, divergence, SYMBOLS)
        >= HEIGHT * horizon / 8,
    )


def check_tuning(
    height: Term = PRINTED_HEIGHT, slope: Term = sp.pi, kl_constant: Term = PRINTED_K
) -> Steps:
    """The height u is in units of c_eps."""
    scale = paper.kl_scale(*reals("h u gamma"))
    regimes = {
        "gamma <= T^(-2/3)": (f"h == {MAX_WIDTH}*T^(-1/3)", "u == T^(-1/3)"),
        "gamma > T^(-2/3)": (f"h == min(sqrt(gamma), {MAX_WIDTH})", "u == T^(-1/2)*gamma^(-1/4)"),
    }
    for regime, tuning in regimes.items():
        yield inequality(
            f"For {regime}: N >= 4, eps <= c_eps, eps/h <= 24 c_eps, and T times the KL scale is "
            "at most (24 + 1/24) c_eps^2",
            [*ANY_HORIZON_AND_GAMMA, regime, *tuning],
            f"{formulas.MIN_CELLS}*h <= {formulas.HARD_LENGTH}",
            "u <= 1",
            f"u <= {WORST_RATIO}*h",
            f"T*({scale}) <= {WORST_SCALE}",
        )

    # T = gamma = 1 attains all three suprema, so it decides them for every T and gamma.
    conditions = {
        "eps <= 1/8": (height, sp.Rational(1, 8)),
        "eps/h <= 9/(64 (C_b + 2))": (WORST_RATIO * height, paper.height_ratio_limit(slope)),
        "K T (h eps^2 + gamma eps^2/h) <= 1/8": (
            kl_constant * WORST_SCALE * height**2,
            paper.KL_BUDGET,
        ),
    }
    results = (
        (
            at_most(left, right),
            {"T": 1, "gamma": 1, "condition": name, "left": float(left), "right": float(right)},
        )
        for name, (left, right) in conditions.items()
    )
    yield cases(
        "The three conditions at T = gamma = 1, where each is tightest", "Arb", results, Role.PROOF
    )

    def tuned_instances() -> Iterator[Case]:
        for horizon, level in product((1, 7, 10**6, 10**15), (0, 9, 20, 50)):
            instance = paper_instance(horizon, Fraction(1, 2**level))
            spent = (
                PRINTED_K
                * horizon
                * paper.kl_scale(instance.width, instance.height, instance.gamma)
            )
            valid = at_most(instance.height / instance.width, paper.height_ratio_limit(sp.pi))
            yield valid and at_most(spent, paper.KL_BUDGET), {"T": horizon, "gamma": instance.gamma}

    yield cases("The product's tuned instances", "Arb", tuned_instances())


def check_theorem_as_printed() -> Steps:
    yield beaten_by_laddered("One c serves for every T and gamma", PRINTED_HEIGHT / 8)
    yield from (replace(step, refutes=False) for step in check_assumption_as_printed())


def check_theorem(constant: Exact = PRINTED_HEIGHT / 8, height: Term = PRINTED_HEIGHT) -> Steps:
    for regime, unit in (("<=", "T^(-1/3)"), (">", "T^(-1/2)*gamma^(-1/4)")):
        yield inequality(
            f"For gamma {regime} T^(-2/3), eps T is c_eps times the rate",
            [*ANY_HORIZON_AND_GAMMA, f"gamma {regime} T^(-2/3)"],
            f"T*{unit} == {RATE}",
        )
    where = {"T": 1, "gamma": 1, "the proof gives": float(height / 8), "claimed": float(constant)}
    yield cases("c is at most c_eps/8", "Arb", [(at_most(constant, height / 8), where)], Role.PROOF)


def tuned_markets(rng: Random, stretch: float = 1) -> Trials:
    """The markets are in the class, too close to tell apart, and force the regret."""
    horizon, gamma = round(log_uniform(rng, 1, 1e15)), low_shill_rate(rng, 1e-15)
    instance = paper_instance(horizon, gamma)
    height, where = stretch * float(instance.height), {"T": horizon, "gamma": gamma}
    on_j = formulas.HARD_START + formulas.HARD_LENGTH * share(rng)
    yield abs(instance.market.shill.exact_cdf(on_j) - gamma), 0, where
    yield height, float(max_height(instance.width)), where
    mean_kl = estimate_mean_kl(instance.cells, height, float(gamma))
    yield horizon * mean_kl, paper.KL_BUDGET, where
    forced = disjoint.pinsker_regret(horizon, instance.cells, height, mean_kl, FLOATS)
    yield float(PRINTED_HEIGHT) / 8 * rate(horizon, gamma), forced, where


_RATE = r"$c \min(T^{2/3}, \sqrt{T} \gamma^{-1/4})$"

CLAIMS = (
    Claim(
        id="theorem-3",
        paper="Theorem 3",
        label="th:single-region-lower-bound",
        title="Lower bound",
        statement=f"Every learner has regret at least {_RATE} on some market that meets "
        r"Assumption 1 and has $F_S = \gamma$ on an interval.",
        depends_on=("hard-instances-assumption-1", "round-kl", "testing", "tuning"),
        theorems=("theorem_3_fails", "theorem_3_fails_below"),
        scope=ASYMPTOTIC,
        check=check_theorem_as_printed,
        on_record=Verdict.REFUTED,
        fault=Fault.STATEMENT,
        causes=(OUTSIDE_ASSUMPTION,),
        reading=r"One $c$ serves for all $T$ and $\gamma$, as in the proof and in Corollary 4. "
        r"The paper names $c$ after $T$ and $\gamma$. Read that way it asserts no rate, and we "
        r"do not dispute it. With one $c$ it fails along $\gamma = T^{-\alpha}$ for every "
        r"$\alpha > 2/5$, by `laddered-upper-bound`. The refutation is asymptotic, and no finite "
        r"run shows it. The printed rate is right for $\gamma \ge T^{-2/5}$, by "
        r"`regular-lower-bound`, and for every $\gamma$ once Assumption 1 is dropped.",
        erratum="Replace Assumption 1 by interval upper level sets at the values that occur, and "
        r"choose $c$ before $T$ and $\gamma$. The proof then stands. To keep Assumption 1, put "
        r"$T^{3/5}$ for $T^{2/3}$, and use markets whose values vary.",
        repair=Claim(
            id="theorem-3-repaired",
            paper="Theorem 3, repaired",
            title="Lower bound, for interval level sets",
            statement=f"Every learner has regret at least {_RATE} on some market that "
            r"has $F_S = \gamma$ on $J = [1/3, 1/2]$, and whose utility has interval upper "
            r"level sets at the values that occur. Here $c = c_\varepsilon/8$.",
            hypotheses=(r"$T \ge 1$ and $0 < \gamma \le 1$",),
            assumes=("The chain rule for KL",),
            depends_on=("hard-instances-assumption-1-repaired", "round-kl", "testing", "tuning"),
            argument="The tuning keeps the transcripts' mean KL within 1/8, so regret averages at "
            r"least $\varepsilon T/8$ over the cells, and some cell attains that.",
            theorems=("theorem_3_repaired", "constants_in_digits"),
            scope=f"{ROUNDED_REPORTS} A randomised learner draws from finitely many "
            "bids in a round.",
            check=check_theorem,
            search=Search(
                "The tuned instances at any horizon and gamma, with their true KL",
                tuned_markets,
                draws=60,
                wrong_variants={
                    "half the height": {"stretch": 0.5},
                    "30 times the height": {"stretch": 30},
                },
            ),
            on_record=Verdict.PROVED,
            wrong_variants={"c_eps/7": {"constant": PRINTED_HEIGHT / 7}},
        ),
    ),
    Claim(
        id="testing",
        paper=PLACE,
        title="From testing to regret",
        statement=r"If $N \ge 4$ and the transcripts' mean KL is at most $1/8$, regret averaged "
        r"over the cells is at least $\varepsilon T/8$.",
        assumes=("Pinsker's inequality", "Jensen's inequality"),
        depends_on=("good-region",),
        argument="Name the cell whose good region is visited most. Pinsker's inequality bounds "
        "the chance that it is the planted one, and Jensen's averages that over the "
        "cells.",
        check=check_testing,
        on_record=Verdict.PROVED,
        wrong_variants={"a budget of 1/7": {"budget": Fraction(1, 7)}},
    ),
    Claim(
        id="tuning",
        paper=PLACE,
        title="The tuning, in both regimes",
        statement=r"For all $T \ge 1$ and $\gamma \le 1$, the tuned instance has $N \ge 4$, "
        r"$\varepsilon \le 1/8$, $\varepsilon/h \le 9/(64 (C_b + 2))$, and a KL budget of at most "
        "$1/8$.",
        argument=r"The first two steps bound each quantity by its value at $T = \gamma = 1$, and "
        "the third decides those values.",
        theorems=("tuning",),
        check=check_tuning,
        on_record=Verdict.PROVED,
        wrong_variants={
            "five times c_eps": {"height": 5 * PRINTED_HEIGHT},
            "K = 100,000": {"kl_constant": 10**5},
        },
    ),
)

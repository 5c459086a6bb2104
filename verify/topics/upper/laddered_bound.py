"""The regret of `laddered`, which is this project's learner, and the rate under Assumption 1."""

from collections.abc import Callable
from fractions import Fraction
from random import Random

import numpy as np

from auction import Market
from auction.arrays import Floats, Ints
from auction.formulas import utility
from lowerbound.regular.certificate import best_certificate
from lowerbound.regular.formulas import DIVISOR, regular_rate
from upperbound import simulate
from upperbound.learners.banded.plan import log_horizon
from upperbound.learners.laddered.ladders import candidates, ladders
from upperbound.learners.laddered.plan import RATE_FACTOR, WIDTH_FACTOR
from verify.claim import OURS, Claim, Search, Steps, Trials, Verdict
from verify.methods import inequality
from verify.scopes import FINITE_LEARNERS, FINITELY_MANY_VALUES, ROUNDED_REPORTS
from verify.topics._ladders import CONTRACTION, check_laddered
from verify.topics._shill_rates import low_shill_rate
from verify.topics.upper._draws import any_horizon, any_shill, any_values, generator, smooth_buyer
from verify.topics.upper.banded_bound import VARYING_RATE_FACTOR

_FLOAT_ERROR = 1e-14
_RATE = r"\min(T^{3/5}, \sqrt{T} \gamma^{-1/4})"
_LOGS = r"$T \ge 1$ is known, and $H = 1 + \ln T$"


def _own_ladder(values: Floats, grid: Floats, lo: Floats, shared: Ints) -> Ints:
    return ladders(values, grid)


def _centres_ladder(values: Floats, grid: Floats, lo: Floats, shared: Ints) -> Ints:
    return ladders(np.full_like(values, grid[shared[0]]), grid)


def any_phase_and_run(
    rng: Random, rungs_for: Callable[..., Ints] = candidates, share: float = 1
) -> Trials:
    """Any centre's candidates against the best grid bid, and then a run against the guarantee."""
    market = Market(smooth_buyer(rng)[0], any_shill(rng), any_values(rng, 6))
    size, values = 2 ** rng.randint(0, 12), generator(rng).random(20)
    grid, rows = np.arange(size) / size, np.arange(values.size)[:, None]
    cdf = market.buyer.cdf(grid)
    earned = utility(values[:, None], grid, cdf).clip(0)
    best, guess = earned.max(axis=1), int(earned[0].argmax()) + rng.randint(-9, 9)
    for centre in (0, rng.randrange(size), min(max(guess, 0), size - 1)):
        left = best - earned[rows, rungs_for(values, grid, cdf, np.array([centre]))].max(axis=1)
        allowed = float(CONTRACTION) * (best - earned[:, centre]) + _FLOAT_ERROR
        at = (left / allowed).argmax()
        where = {"buyer": market.buyer, "K": size, "v": values[at], "centre": grid[centre]}
        yield float(left[at]), float(allowed[at]), where
    horizon = any_horizon(rng, 1, 1e12)
    found = simulate(market, "laddered", horizon)
    assert found.guarantee
    yield found.regret.mean, share * found.guarantee.regret, {"market": market, "T": horizon}


def check_minimax_rate(crossover: str = "2/5") -> Steps:
    given, reports = ["T >= 1", "H >= 1", "0 < gamma <= 1"], "sqrt(T)*gamma^(-1/4)"
    yield inequality(
        "Where low shills are rare, the rate is that of `laddered`",
        [*given, f"gamma <= T^(-{crossover})"],
        f"T^(3/5) <= {reports}",
    )
    yield inequality(
        "Elsewhere it is that of `banded`, whose factor is smaller",
        [*given, f"gamma >= T^(-{crossover})"],
        f"{reports} <= T^(3/5)",
        f"{VARYING_RATE_FACTOR}*H^(9/8) <= {RATE_FACTOR}*H^(3/2)",
    )


def between_the_bounds(
    rng: Random, factor: float = RATE_FACTOR, divisor: float = DIVISOR
) -> Trials:
    horizon, gamma = any_horizon(rng, 1, 1e7), min(low_shill_rate(rng, 1e-6), Fraction(1))
    family = best_certificate(horizon, gamma).construction()
    member, scale = rng.randint(1, family.members), regular_rate(horizon, gamma)
    learner = "laddered" if gamma**5 * horizon**2 <= 1 else "banded"
    regret = simulate(family.market(member, gamma), learner, horizon).regret.mean
    where = {"learner": learner, "T": horizon, "gamma": gamma, "member": member}
    yield scale / divisor, regret, where
    yield regret, factor * log_horizon(horizon) ** 1.5 * scale, where


CLAIMS = (
    Claim(
        id="laddered-upper-bound",
        paper=OURS,
        title="An upper bound under Assumption 1, from wins and losses",
        statement=r"`laddered` is this project's learner, and not the paper's. With $K = 2^M$ bids "
        rf"and $N$ centres, its expected regret is at most $2T/K + 2T/(3N^2) + {WIDTH_FACTOR} "
        rf"\omega \sqrt{{T}}$. With its own $M$ and $N$ that is at most ${RATE_FACTOR} H^{{3/2}} "
        r"T^{3/5}$. It ignores the reports, so the shill may be any.",
        hypotheses=(
            "a buyer under Assumption 1, and independent values with one law",
            _LOGS,
            r"$\omega^2 = 6 \ln(3 K^2 T) (18 M + 1) (N (9 M + 1) + 41)$",
        ),
        assumes=("The inequalities of Hoeffding, Ville and Jensen",),
        argument="Assumption 1 makes $1/F_B$ convex. So of the few bids on ladders around a value "
        "and around its centre, one closes 3/7 of the centre's gap. All values share $N$ centres, "
        "which keeps the confidence intervals narrow. The gap then shrinks with each phase.",
        theorems=("laddered_upper_bound", "laddered_rate"),
        scope=FINITELY_MANY_VALUES,
        check=check_laddered,
        search=Search(
            "The product's ladders around any centre, and whole runs, under Assumption 1",
            any_phase_and_run,
            draws=30,
            wrong_variants={
                "no ladder around the value": {"rungs_for": _centres_ladder},
                "no ladder around the centre": {"rungs_for": _own_ladder},
                "1e-5 of the bound": {"share": 1e-5},
            },
        ),
        on_record=Verdict.PROVED,
        wrong_variants={
            "ladders of 7 steps": {"reach": 7},
            "33 for 34": {"width_factor": 33},
            "3000 for 3100": {"rate_factor": 3000},
        },
    ),
    Claim(
        id="regular-minimax-rate",
        paper=OURS,
        title="The minimax rate under Assumption 1",
        statement=r"Take the markets with a buyer under Assumption 1, independent values, and a "
        rf"known shill with $F_S(0) \ge \gamma$. Let $r = {_RATE}$. For one shill, every learner "
        rf"has regret of at least $r/{DIVISOR}$ on some market. For every shill, `laddered` or "
        rf"`banded` has at most ${RATE_FACTOR} (1 + \ln T)^{{3/2}} r$ on every market. That is the "
        r"paper's rate for $\gamma \ge T^{-2/5}$, and a lower one below.",
        hypotheses=(r"$T \ge 1$ and $0 < \gamma \le 1$, with $T$ and $F_S$ known",),
        depends_on=("regular-lower-bound", "laddered-upper-bound", "banded-varying-values"),
        argument=r"Play `laddered` if $\gamma \le T^{-2/5}$, and `banded` otherwise. The lower "
        "bound's markets are in the class.",
        theorems=("regular_minimax_rate",),
        scope=f"{FINITELY_MANY_VALUES} The shill has finitely many bids. {ROUNDED_REPORTS} "
        f"{FINITE_LEARNERS}",
        check=check_minimax_rate,
        search=Search(
            "Whole runs of the chosen learner on the hard markets, against both bounds",
            between_the_bounds,
            draws=15,
            wrong_variants={"1/100 for 3100": {"factor": 0.01}, "1 for 800": {"divisor": 1}},
        ),
        on_record=Verdict.PROVED,
        wrong_variants={
            "a switch at T^(-1/3)": {"crossover": "1/3"},
            "a switch at T^(-1/2)": {"crossover": "1/2"},
        },
    ),
)

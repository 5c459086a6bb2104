"""Every learner on the held-out markets, each bandit with its best grid."""

from dataclasses import dataclass
from itertools import product

from upperbound.learners.names import LEARNERS, ON_A_GRID, make_learner
from upperbound.studies.markets import HELD_OUT, NamedMarket
from upperbound.sweeps.runs import Estimate, RunSettings
from upperbound.sweeps.simulation import replicates
from upperbound.sweeps.sweep import Sweep

GRIDS = (4, 6, 8, 11, 16, 23, 32, 45, 64, 91, 128)
_CHOOSING = 1000  # replicates from here on choose grids, and are never reported

_Case = tuple[NamedMarket, int, str]


@dataclass(frozen=True)
class Result:
    """`arms` is the grid that a bandit did best with, on other runs than these."""

    market: str
    horizon: int
    learner: str
    arms: int | None
    regret: Estimate


def case_runs(case: _Case, arms: int | None, seed: int, numbers: range) -> list[RunSettings]:
    named, horizon, learner = case
    return replicates(
        named.market, make_learner(learner, horizon, arms=arms), horizon, seed, numbers
    )


def _is_slow(case: _Case) -> bool:
    return case[1] > 10**6 and case[0].market.values.support_points is None


def _runs(case: _Case) -> int:
    """The paper's learners and `fixed` hardly vary from run to run."""
    if _is_slow(case):
        return 4
    return 40 if case[2] == "tuned" else 8 if case[2] in ON_A_GRID else 4


def _grids(case: _Case) -> list[int]:
    if _is_slow(case):
        return [32, 45, 64]
    return [arms for arms in GRIDS if arms <= 2 * case[1] ** (1 / 3)]


def comparison_study(sweep: Sweep, seed: int, quick: bool) -> list[Result]:
    markets = HELD_OUT[:1] if quick else HELD_OUT
    cases = list(product(markets, (10**4,) if quick else (10**4, 10**5, 10**6, 10**7), LEARNERS))
    trials = {
        (case, arms): case_runs(case, arms, seed, range(_CHOOSING, _CHOOSING + 1))
        for case in cases
        if case[2] in ON_A_GRID
        for arms in _grids(case)
    }
    tried = sweep.estimates(trials, "baselines' grids")
    best = dict(sorted(tried, key=lambda key: -tried[key].mean))  # a case's last entry wins
    groups = {case: case_runs(case, best.get(case), seed, range(_runs(case))) for case in cases}
    return [
        Result(case[0].name, case[1], case[2], best.get(case), regret)
        for case, regret in sweep.estimates(groups, "held-out markets").items()
    ]

"""The worst regret of `banded` on the planted family, beside its proved bound."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import product

from upperbound.learners.banded.plan import best_plan
from upperbound.studies.rates import RateStudy, effort_for
from upperbound.studies.windows import LONGEST
from upperbound.studies.worst_case import QUICK_EFFORT, Setting, WorstCase, worst_cases
from upperbound.sweeps.sweep import Sweep

_GAMMAS = tuple(Fraction(1, 2**level) for level in range(0, 41, 10))


@dataclass(frozen=True)
class Promise:
    worst: WorstCase
    mode: str
    guarantee: float


def guarantee_study(rates: RateStudy, sweep: Sweep, seed: int, quick: bool) -> list[Promise]:
    """The longest horizon is costly, so it is read from the rate study."""
    horizons = (10**6,) if quick else (10**6, 10**9, 10**12)
    settings = [Setting("banded", *at) for at in product(horizons, _GAMMAS[:: 4 if quick else 1])]
    points = worst_cases(
        {at: QUICK_EFFORT if quick else effort_for(at) for at in settings}, sweep, seed, "banded"
    )
    if not quick:
        longest = {
            p.gamma: p for p in rates.points if (p.learner, p.horizon) == ("banded", LONGEST)
        }
        points += [longest[gamma] for gamma in _GAMMAS]
    plans = (best_plan(point.horizon, float(point.gamma), varying=False) for point in points)
    return [
        Promise(point, plan.mode, plan.regret_bound(varying=False))
        for point, plan in zip(points, plans, strict=True)
    ]

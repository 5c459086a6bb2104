"""The learners' worst cases on the sliding families, beside those on the planted family."""

from collections.abc import Iterable
from dataclasses import replace
from fractions import Fraction
from itertools import product

from upperbound.studies.gap import NOISY
from upperbound.studies.grounds import SLIDING
from upperbound.studies.rates import effort_for
from upperbound.studies.windows import LONGEST
from upperbound.studies.worst_case import QUICK_EFFORT, Setting, WorstCase, worst_cases
from upperbound.sweeps.sweep import Sweep

LEARNERS = ("tuned", "banded", "repaired")
_GAMMAS = tuple(Fraction(1, 2**level) for level in (0, 10, 20, 40))
_HORIZONS = {
    "tuned": (10**6, 10**9, 10**12, LONGEST),
    "banded": (10**6, 10**9, 10**12, LONGEST),
    "repaired": (LONGEST,),
}
# The plateau is three times as wide as the paper's, and a run costs that much more.
_CHEAP_RUNS = replace(NOISY, scan_runs=2, knockout=((8, 12), (3, 40)), fresh_runs=100)
_COSTLY_RUNS = replace(NOISY, heights_per_octave=1, octaves_per_survey=3)
_TUNED_EFFORTS = {
    10**6: _CHEAP_RUNS,
    10**9: _CHEAP_RUNS,
    10**12: replace(_COSTLY_RUNS, knockout=((6, 6), (3, 16)), fresh_runs=40),
    LONGEST: replace(_COSTLY_RUNS, knockout=((4, 4), (2, 8)), fresh_runs=24),
}


def sliding_worst_cases(sweep: Sweep, seed: int, quick: bool) -> list[WorstCase]:
    if quick:
        efforts = {Setting("tuned", 10**6, gamma, SLIDING): QUICK_EFFORT for gamma in _GAMMAS[::3]}
        return worst_cases(efforts, sweep, seed, "sliding")
    settings = (
        Setting(learner, *place, SLIDING)
        for learner in LEARNERS
        for place in product(_HORIZONS[learner], _GAMMAS)
    )
    efforts = {
        at: _TUNED_EFFORTS[at.horizon] if at.learner == "tuned" else effort_for(at)
        for at in settings
    }
    return worst_cases(efforts, sweep, seed, "sliding")


def larger(cases: Iterable[WorstCase]) -> list[WorstCase]:
    """For each learner, horizon and gamma, the family on which it lost more."""
    worst: dict[tuple[str, int, Fraction], WorstCase] = {}
    for case in cases:
        place = case.learner, case.horizon, case.gamma
        worst[place] = max(worst.get(place, case), case, key=lambda one: one.regret.mean)
    return list(worst.values())

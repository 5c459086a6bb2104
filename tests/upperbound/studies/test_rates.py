from fractions import Fraction

import numpy as np
import pytest

from lowerbound.planted.instance import max_height
from upperbound import Sweep
from upperbound.studies import worst_case
from upperbound.studies.rates import WINDOWS, fit_exponents
from upperbound.studies.worst_case import Effort, Setting, WorstCase, worst_cases
from upperbound.sweeps.runs import Estimate


def synthetic(law, noise):
    rng = np.random.default_rng(0)
    for horizon, gamma in dict.fromkeys(place for window in WINDOWS for place in window.places):
        runs = law(horizon, float(gamma)) * rng.lognormal(0, noise, 8)
        yield WorstCase(
            "x", horizon, gamma, 4, Fraction(1), Estimate(runs.mean(), None, tuple(runs)), 1, 1
        )


def test_the_fit_recovers_known_exponents_and_rejects_wrong_ones():
    fits = fit_exponents(list(synthetic(lambda t, g: t**0.5 * g**-0.25, 0.2)), 0)
    for fit, truth in zip(fits, (0.5, 0.5, -0.25), strict=True):
        assert fit.interval[0] < truth < fit.interval[1] < fit.interval[0] + 0.08
    assert [fit.matches for fit in fits] == [True, False, True]


def test_the_scan_covers_the_narrowest_valid_cell():
    for height in (4e-3, 1e-5, 3e-9):
        bump = worst_case._bumps(height, 4)[-1]
        limits = (
            Fraction(max_height(Fraction(1, 6 * cells))) for cells in (bump.cells, bump.cells + 1)
        )
        assert next(limits) >= bump.height > next(limits)


@pytest.mark.parametrize(
    ("learner", "low", "high"),
    [("repaired", 0.45, 0.56), ("robust", 0.62, 0.75), ("fixed", 0.95, 1.05)],
)
def test_the_experiment_tells_the_learners_apart(learner, low, high):
    settings = [Setting(learner, horizon, Fraction(1, 16)) for horizon in (10**10, 10**14)]
    first, last = worst_cases(settings, Sweep(), 0, Effort(1, 1, 0, 8), "test")
    assert low < np.log10(last.regret.mean / first.regret.mean) / 4 < high

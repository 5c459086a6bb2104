from fractions import Fraction

import numpy as np
import pytest

from lowerbound.planted.instance import max_height
from upperbound import Sweep
from upperbound.studies.bumps import PLACES, Shape
from upperbound.studies.rates import WINDOWS, fit_exponents
from upperbound.studies.worst_case import FULL_EFFORT, Effort, Setting, WorstCase, worst_cases
from upperbound.sweeps.runs import Estimate, Run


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


@pytest.mark.parametrize("place", PLACES)
def test_the_scan_covers_the_narrowest_valid_cell_at_each_place(place):
    for octaves in (1, 9.5, 21):
        bump = Shape(octaves, place).bump()
        narrower = Fraction(1, 6 * bump.cells + 6), bump.cell + (place == "last")
        assert bump.instance(Fraction(1)).height == bump.height
        assert bump.height > Fraction(max_height(*narrower)) * (1 - Fraction(1, bump.cells))
        assert {"first": bump.cell == 1, "last": bump.cell == bump.cells}.get(place, True)


def test_the_worst_case_is_a_maximum_over_the_cell():
    # `fixed` bids inside the last of four cells, so only another cell costs it the whole height.
    (case,) = worst_cases({Setting("fixed", 10**6, Fraction(1)): FULL_EFFORT}, Sweep(), 0, "test")
    tallest = float(max_height(Fraction(1, 24), 3))
    assert case.regret.mean == pytest.approx(10**6 * tallest, rel=0.001)
    assert case.regret.stderr < 1e-6


def test_the_margin_covers_the_mean_19_times_in_20():
    samples = np.random.default_rng(0).normal(1, 1, (2000, 4))
    estimates = [Estimate.of([Run(x, (), ()) for x in sample]) for sample in samples]
    assert np.mean([abs(e.mean - 1) <= e.margin for e in estimates]) == pytest.approx(
        0.95, abs=0.015
    )


@pytest.mark.parametrize(
    ("learner", "low", "high"),
    [("repaired", 0.45, 0.56), ("robust", 0.62, 0.75), ("fixed", 0.95, 1.05)],
)
def test_the_experiment_tells_the_learners_apart(learner, low, high):
    settings = [Setting(learner, horizon, Fraction(1, 16)) for horizon in (10**10, 10**14)]
    first, last = worst_cases(dict.fromkeys(settings, Effort(1, 1, 0, 8)), Sweep(), 0, "test")
    assert low < np.log10(last.regret.mean / first.regret.mean) / 4 < high

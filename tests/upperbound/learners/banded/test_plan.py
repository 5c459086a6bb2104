"""The parameters and the guarantee."""

import math
from fractions import Fraction

import mpmath
import pytest

from auction import InputError, read_market
from lowerbound import rate
from upperbound import make_learner, simulate
from upperbound.learners.banded.plan import Plan, best_plan
from upperbound.studies.rates import WINDOWS


@pytest.mark.parametrize(
    ("power", "halvings", "expected"),
    [
        (6, 0, ("blind", 13, 12, 317.5)),
        (9, 4, ("lit", 989, 25, 378.8)),
        (12, 0, ("lit", 62500, 38, 414.5)),
        (12, 10, ("lit", 11049, 32, 427.2)),
        (12, 30, ("blind", 1250, 26, 39.6)),
        (15, 16, ("lit", 123527, 40, 473.5)),
        (15, 20, ("blind", 12500, 33, 421.0)),
        (15, 40, ("blind", 12500, 33, 42.6)),
    ],
)
def test_reference_values(power, halvings, expected):
    plan = best_plan(10**power, 2.0**-halvings, varying=False)
    ratio = plan.regret_bound(varying=False) / rate(10**power, Fraction(1, 2**halvings))
    assert (plan.mode, plan.grid_size, plan.log_factor, round(ratio, 1)) == expected


@pytest.mark.parametrize("gamma", [1.0, 0.25, 0.3, 1e-7, 1e-40])
@pytest.mark.parametrize("level", [1, 9, 24])
def test_a_quota_is_exact_beyond_the_digits_of_a_float(gamma, level):
    plan = Plan.of(10**15, gamma, "lit")
    with mpmath.workdps(100):
        rounds = 16 * 4**level / mpmath.sqrt(gamma) + 67 * 2**level / mpmath.mpf(gamma)
        assert plan.survey_quota(level) == int(mpmath.ceil(plan.log_factor * rounds))


@pytest.mark.parametrize("horizon", [1, 2, 7, 513, 10**7 + 1, 10**15])
@pytest.mark.parametrize("gamma", [1, Fraction(3, 100), Fraction(1, 10**9)])
def test_the_guarantee_is_within_the_corollary(horizon, gamma):
    log, scale = 1 + math.log(horizon), rate(horizon, gamma)
    assert best_plan(horizon, float(gamma), False).regret_bound(False) <= 190 * log * scale
    assert best_plan(horizon, float(gamma), True).regret_bound(True) <= 439 * log**1.125 * scale


def test_each_window_of_the_rate_study_has_one_mode():
    modes = [{best_plan(t, float(g), False).mode for t, g in window.places} for window in WINDOWS]
    assert modes == [{"lit"}, {"blind"}, {"lit"}]


@pytest.mark.parametrize("values", ["point(0)", "point(1)", "uniform(0, 1)"])
@pytest.mark.parametrize("gamma", ["1", "1e-30"])
@pytest.mark.parametrize("horizon", [1, 2, 300])
def test_a_quota_far_past_the_horizon_ends_with_it(values, gamma, horizon):
    market = read_market("point(0.3)", f"{gamma}*point(0) + (1 - {gamma})*point(1)", values)
    found = simulate(market, make_learner("banded", horizon, mode="lit"), horizon)
    assert sum(epoch.rounds for epoch in found.epochs) == horizon
    assert 0 <= found.regret.mean <= found.guarantee.regret


def test_with_no_atom_at_0_it_plays_blind_and_refuses_lit():
    market = read_market("uniform(0, 1)", "uniform(0, 1)")
    assert simulate(market, "banded", 10**12).guarantee.mode == "blind"
    with pytest.raises(InputError, match="atom at 0"):
        simulate(market, make_learner("banded", 10**12, mode="lit"), 10**12)


def test_rounded_values_add_their_distance_to_the_guarantee():
    def guarantee(values):
        market = read_market("uniform(0, 1)", "point(0)", values)
        return simulate(market, "banded", 1000, value_grid=5).guarantee

    exact, rounded = guarantee("0.5*point(0.5) + 0.5*point(1)"), guarantee("uniform(0, 1)")
    assert (exact.rounding, exact.claim) == (0, "banded-varying-values")
    assert rounded.regret - exact.regret == pytest.approx(1000 / 8)


def test_other_learners_have_no_guarantee_and_no_mode():
    assert simulate(read_market("uniform(0, 1)", "point(0)"), "fixed", 10).guarantee is None
    with pytest.raises(InputError, match="a mode applies to banded"):
        make_learner("tuned", 10, mode="lit")

"""The parameters and the guarantee."""

import math
from fractions import Fraction

import mpmath
import pytest

from auction import InputError, read_market
from lowerbound import rate
from upperbound import make_learner, simulate
from upperbound.learners.banded.plan import Plan, best_plan
from upperbound.studies.windows import WINDOWS
from upperbound.sweeps.guarantee import guarantee_for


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


def literal_plan(horizon, gamma, mode, varying):
    """K, L and the bound, as docs/banded.md and the theorems write them."""
    log, lit = 1 + math.log(horizon), mode == "lit"
    size = math.ceil(horizon**0.5 * gamma**0.25 / 16 if lit else horizon ** (1 / 3) / 8)
    factor = math.ceil(math.log(2 * size**3 * log))
    if lit:
        rest = (232 if varying else 62) * math.sqrt(factor * horizon) / gamma**0.25
        rest += 268 * factor * log ** (2 if varying else 1) / gamma
    else:
        rest = (17.1 if varying else 13.1) * math.sqrt(size * factor * horizon)
    return size, factor, 2 * horizon / size + rest


@pytest.mark.parametrize("values", ["point(1)", "(point(1/2) + point(1))/2"])
@pytest.mark.parametrize("horizon", [999, 10**7, 10**10])
@pytest.mark.parametrize("gamma", [1, 0.3, 0.05, 1e-5])
@pytest.mark.parametrize("mode", [None, "lit", "blind"])
def test_the_guarantee_is_the_theorem_for_these_values(values, horizon, gamma, mode):
    market = read_market("uniform(0, 1)", f"{gamma}*point(0) + (1 - {gamma})*point(1)", values)
    plans = {one: literal_plan(horizon, gamma, one, "+" in values) for one in ("lit", "blind")}
    expected = mode or min(plans, key=lambda one: plans[one][2])
    found = guarantee_for(make_learner("banded", horizon, mode=mode), market, horizon, 65)
    assert found.mode == expected
    assert (found.bids, found.log_factor, found.regret) == pytest.approx(plans[expected], rel=1e-12)


@pytest.mark.parametrize(("mode", "probes"), [("lit", 8), ("blind", 2)])
@pytest.mark.parametrize("gamma", [1, 0.3, 1e-5])
def test_probes_and_batches_are_those_of_the_theorem(mode, probes, gamma):
    plan = Plan.of(10**10, gamma, mode)
    log, scale = plan.log_factor, gamma**0.25 if mode == "lit" else plan.grid_size**-0.5
    assert [plan.probe_quota(level) for level in (1, 9)] == [probes * log * 4**m for m in (1, 9)]
    for start in (1, 1234, 10**9 + 7):
        assert plan.batch_length(start) == 1 + math.floor(math.sqrt(log * start) * scale)
    assert (plan.survey_quota(3) == 0) == (mode == "blind")


def test_the_corollary_says_nothing_up_to_ten_million_rounds():
    for horizon in (1, 100, 10**4, 10**6, 10**7):
        assert 190 * (1 + math.log(horizon)) * rate(horizon, 1) > horizon


def test_a_run_that_cannot_fit_in_memory_is_refused_at_the_start():
    market = read_market("uniform(0, 1)", "point(0)", "(point(1/2) + point(1))/2")
    with pytest.raises(InputError, match="must fit in 2 GB"):
        simulate(market, "banded", 10**15)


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

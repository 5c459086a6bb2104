import math
from fractions import Fraction

import pytest
from scipy import stats

from auction import read_market
from lowerbound import rate
from tests.upperbound.learners.tuned.random_markets import one_value_markets
from upperbound import Sweep, simulate
from upperbound.learners.baselines import Fixed
from upperbound.learners.tuned import learner as tuned
from upperbound.studies.bumps import Bump
from upperbound.studies.grounds import SLIDING
from upperbound.studies.markets import HELD_OUT, TRAINING
from upperbound.studies.worst_case import Effort, Setting, worst_cases
from upperbound.sweeps.runs import RunSettings

RARELY_LOW = "1/4*point(0) + 3/4*point(1)"


def regret(market, learner, horizon, **options):
    return simulate(market, learner, horizon, **options).regret.mean


def test_tuned_stays_near_the_rate_on_the_planted_family():
    settings = [Setting("tuned", 10**7, gamma) for gamma in (Fraction(1), Fraction(1, 2**40))]
    for case in worst_cases(dict.fromkeys(settings, Effort(1, 2, 2, 6)), Sweep(), 1, "test"):
        assert 0.1 * rate(case.horizon, case.gamma) < case.regret.mean < 2 * case.rate


def test_new_bids_on_a_plateau_are_not_starved():
    """With a fixed patience of 8 radii, this narrow bump costs about 18 times the rate."""
    horizon, gamma = 10**15, Fraction(1, 2**40)
    market = SLIDING.market(Bump(42283, Fraction("2441/10000000"), 10571), horizon, gamma)
    assert regret(market, "tuned", horizon, runs=8) < 6 * rate(horizon, gamma)


def test_the_grid_stops_growing_before_memory_runs_out(monkeypatch):
    values = " + ".join(f"point({1 - step / 40})" for step in range(16))
    market, sizes = read_market("uniform(0, 1)", "point(0)", f"({values})/16"), {}
    for limit in (2**24, 2**12):
        monkeypatch.setattr(tuned, "_MAX_PAIRS", limit)
        engine = RunSettings(market, tuned.Tuned(), 10**11).open_engine()
        checkpoints = len(tuned.Tuned().run(engine))
        sizes[limit] = engine._laws.grid.size
        assert engine.regret < 10**5
    assert sizes[2**12] <= 2**12 // 16 + 32 * checkpoints < sizes[2**24] / 2


@pytest.mark.parametrize("named", HELD_OUT, ids=lambda named: named.name)
def test_tuned_is_sublinear_and_far_ahead_of_repaired(named):
    assert named.market not in [other.market for other in TRAINING]
    short, long = (10**4, 10**6) if "varying" in named.name else (10**6, 10**11)
    means = {
        horizon: regret(named.market, "tuned", horizon, runs=3, seed=5) for horizon in (short, long)
    }
    assert math.log(means[long] / means[short], long / short) < 0.7
    assert means[10**6] < regret(named.market, "repaired", 10**6) / 5


def test_a_lucky_bid_with_little_data_does_not_take_a_late_block_from_tuned():
    market = read_market("beta(0.3, 3)", "1/16*point(0) + 15/16*point(1)", "point(0.45)")
    assert max(simulate(market, "tuned", 10**10, runs=6, seed=9).regret.runs) < 10**5


@pytest.mark.parametrize("count", [30, pytest.param(200, marks=pytest.mark.stress)])
def test_regret_is_under_a_hundredth_of_the_best_earnings_on_random_markets(count):
    shares = {
        laws: regret(market, "tuned", 10**12) / (10**12 * best)
        for laws, market, best in one_value_markets(count)
    }
    assert len(shares) == count
    assert {laws: share for laws, share in shares.items() if not share < 0.01} == {}


@pytest.mark.parametrize(
    ("laws", "horizon", "most"),
    [
        (("uniform(0, 1)", "uniform(0, 1)", "point(0.12)"), 10**9, 600),
        (("uniform(0.5, 0.7)", "uniform(0.5, 1)", "point(0.6)"), 10**6, 80),
        (("uniform(0.5, 0.7)", "uniform(0.5, 1)", "point(0.6)"), 10**9, 1500),
        (("uniform(0.999, 1)", "point(1)", "point(1)"), 10**12, 10**6),
    ],
)
def test_a_value_just_under_a_grid_bid_costs_no_more_than_another(laws, horizon, most):
    assert regret(read_market(*laws), "tuned", horizon, runs=40) < most


def test_small_varying_values_cost_in_proportion():
    market = read_market("uniform(0, 0.05)", RARELY_LOW, "uniform(0, 0.05)")
    assert 6 < regret(market, "tuned", 10**7) < 18


@pytest.mark.parametrize(
    "laws",
    [
        ("uniform(0.5, 0.7)", "point(1)", "uniform(0.59, 0.61)"),
        ("point(0.4)", "point(1)", "uniform(0.42, 0.4201)"),
        ("uniform(0, 0.01)", RARELY_LOW, "0.999*uniform(0, 0.01) + 0.001*uniform(0.5, 1)"),
        ("uniform(0.3, 0.32)", "point(1)", "0.99*point(0.33) + 0.01*point(1)"),
    ],
)
def test_narrow_ranges_and_thin_margins_are_learned_with_varying_values(laws):
    market, horizon = read_market(*laws), 2 * 10**6
    never_wins = regret(market, Fixed(0.0), horizon)
    assert regret(market, "tuned", horizon) < never_wins / 20


@pytest.mark.parametrize("values", ["point({0})", "uniform(0, {0})"])
def test_regret_scales_with_the_market(values):
    def regrets(top):
        market = read_market(f"uniform({top / 5}, {top})", RARELY_LOW, values.format(top))
        return [run / top for run in simulate(market, "tuned", 30_000, runs=30).regret.runs]

    assert stats.ks_2samp(regrets(1), regrets(3.7e-6)).pvalue > 0.002


def test_both_engines_close_in_on_an_atom_alike():
    market = read_market("point(0.3183)", "point(0)")
    for engine in ("epochs", "rounds"):
        last = simulate(market, "tuned", 2 * 10**7, engine=engine).epochs[-1]
        assert min(abs(end - 0.3183) for end in last.regions[0]) < 2.0**-19


@pytest.mark.stress
def test_both_engines_pay_alike_for_an_atom():
    market = read_market("point(0.3183)", "point(0)")
    one, other = (
        simulate(market, "tuned", 10**8, runs=12, engine=engine).regret.runs
        for engine in ("epochs", "rounds")
    )
    assert stats.ks_2samp(one, other).pvalue > 0.01

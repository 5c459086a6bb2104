import math
from fractions import Fraction

import numpy as np
import pytest

from auction import InputError, read_market
from lowerbound import rate
from upperbound import Sweep, make_learner, simulate, simulate_own
from upperbound.engines.rounds import RoundsEngine
from upperbound.learners import LEARNERS
from upperbound.studies.markets import HELD_OUT, TRAINING
from upperbound.studies.worst_case import Effort, Setting, worst_cases

HALF_VALUE = read_market("uniform(0, 1)", "point(0)", "point(1/2)")


def regret(market, learner, horizon, **options):
    return simulate(market, learner, horizon, **options).regret.mean


@pytest.mark.parametrize(
    ("engine", "horizon"), [("rounds", 10**6), ("epochs", 10**15), ("epochs", 1)]
)
def test_printed_loses_exactly_a_sixteenth_each_round(engine, horizon):
    assert regret(HALF_VALUE, "printed", horizon, engine=engine) == horizon / 16


def test_repaired_is_sublinear_only_with_the_pad():
    assert regret(HALF_VALUE, "repaired", 10**14) < 200 * regret(HALF_VALUE, "repaired", 10**10)
    assert (
        regret(HALF_VALUE, make_learner("repaired", 10**14, without=["pad-hull"]), 10**14)
        == 10**14 / 16
    )


@pytest.mark.parametrize("name", LEARNERS)
@pytest.mark.parametrize(
    "values", ["point(0)", "point(1)", "uniform(0, 1)", "(point(0) + point(0.01))/2"]
)
def test_every_learner_plays_any_short_horizon_to_its_end(name, values):
    market = read_market("(point(0) + point(1))/2", "point(1)", values)
    for horizon in (1, 2, 300):
        found = simulate(market, name, horizon)
        assert sum(epoch.rounds for epoch in found.epochs) == horizon
        assert found.curve.mean[-1] == pytest.approx(found.regret.mean)
        assert -1e-9 <= found.regret.mean <= horizon


@pytest.mark.parametrize("name", ["repaired", "tuned", "trusting"])
def test_a_learner_cannot_tell_apart_buyers_that_give_the_same_feedback(name):
    def epochs(buyer):
        # Behind a shill at 1, a buyer at 0.95 or 0.99 beats every bid of the value 0.9 alike.
        market = read_market(f"0.5*uniform(0, 0.5) + 0.5*point({buyer})", "point(1)", "point(0.9)")
        engine = RoundsEngine(market, 50_000, 2, np.random.default_rng(0))
        return make_learner(name, 50_000).run(engine), engine.regret

    assert epochs(0.95) == epochs(0.99)


def test_tuned_stays_near_the_rate_on_the_planted_family():
    settings = [Setting("tuned", 10**7, gamma) for gamma in (Fraction(1), Fraction(1, 2**40))]
    for case in worst_cases(settings, Sweep(), 1, Effort(1, 2, 2, 6), "test"):
        assert 0.1 * rate(case.horizon, case.gamma) < case.regret.mean < 2 * case.rate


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


class RoundByRound:
    """UCB or Thompson sampling on win/loss feedback, updated after every round."""

    def __init__(self, name, arms, rng):
        self.name, self.rng, self.grid = name, rng, np.arange(arms) / arms
        self.plays, self.wins = np.zeros((2, arms))

    def bid(self, value):
        if self.name == "thompson":
            chances = self.rng.beta(self.wins + 1, self.plays - self.wins + 1)
        else:
            seen = self.plays + 1e-12
            chances = np.minimum(
                1, self.wins / seen + np.sqrt(math.log(self.plays.sum() + 2) / (2 * seen))
            )
        self.arm = ((value - self.grid) * chances).argmax()
        return self.grid[self.arm]

    def observe(self, won, report):
        assert (report is None) if won else report > self.grid[self.arm]
        self.plays[self.arm] += 1
        self.wins[self.arm] += won


@pytest.mark.parametrize("name", ["ucb", "thompson"])
def test_updating_in_blocks_does_not_handicap_the_baselines(name):
    market, rng = read_market("beta(2, 5)", "uniform(0, 1)"), np.random.default_rng(0)
    literal = simulate_own(market, lambda: RoundByRound(name, 8, rng), 3000, runs=12).regret
    blocks = simulate(market, make_learner(name, 3000, arms=8), 3000, runs=30).regret
    assert (
        abs(blocks.mean - literal.mean)
        < 3 * math.hypot(blocks.stderr, literal.stderr)
        < literal.mean / 2
    )


def test_trusting_is_good_until_the_reports_are_shilled():
    honest, shilled = (read_market("beta(2, 5)", shill) for shill in ("point(0)", "uniform(0, 1)"))
    assert 10 * regret(honest, "trusting", 10**6, runs=3) < regret(
        shilled, "trusting", 10**6, runs=3
    )


def test_a_bid_outside_the_unit_interval_is_refused():
    class Wild:
        def bid(self, value):
            return float("nan")

    with pytest.raises(InputError, match="bid nan"):
        simulate_own(HALF_VALUE, Wild, 10)


def test_a_coarser_value_grid_costs_its_documented_error():
    # For a uniform buyer, bidding for the wrong value loses a quarter of the squared error.
    market, horizon = read_market("uniform(0, 1)", "point(0)", "uniform(0, 1)"), 10**6
    coarse = regret(market, "tuned", horizon, value_grid=3)
    assert coarse == pytest.approx(horizon * 0.5**2 / 48, rel=0.1)

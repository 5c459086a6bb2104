import math
import tracemalloc

import numpy as np
import pytest

from auction import InputError, read_market
from upperbound import make_learner, simulate, simulate_own
from upperbound.engines.rounds import RoundsEngine
from upperbound.learners.names import LEARNERS
from upperbound.learners.policies import BestResponse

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


def test_thompson_works_out_only_the_bids_that_it_plays():
    rng = np.random.default_rng(0)
    values, grid, cdfs = np.linspace(0, 1, 1025), np.arange(1024) / 1024, rng.random((64, 1024))
    policy, rounded, coins = (
        BestResponse(values, grid, cdfs),
        rng.integers(1025, size=50),
        rng.random(50),
    )
    dense = (values[rounded, None] - grid) * cdfs[(coins * 64).astype(int)]
    assert policy.choose(rounded, coins).tolist() == dense.argmax(axis=1).tolist()
    assert (policy._known >= 0).sum() <= 50


def test_thompson_on_the_largest_grids_stays_small():
    market = read_market("uniform(0, 1)", "uniform(0, 1)", "uniform(0, 1)")
    learner = make_learner("thompson", 1000, arms=1024)
    simulate(market, learner, 10)
    tracemalloc.start()
    try:
        assert 0 < regret(market, learner, 1000, value_grid=1025) < 1000 / 12
        assert tracemalloc.get_traced_memory()[1] < 100e6
    finally:
        tracemalloc.stop()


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

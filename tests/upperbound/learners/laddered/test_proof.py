"""The lemmas of the proof and its conclusion, on the running learner."""

import math
from fractions import Fraction
from functools import partial
from itertools import groupby
from random import Random

import numpy as np
import pytest

from auction import Market, read_law, read_market
from auction.laws.mixture import Mixture
from auction.laws.named import Point
from lowerbound.regular.certificate import best_certificate
from upperbound import simulate
from upperbound.engines.epochs import EpochsEngine
from upperbound.learners.laddered import ladders, learner
from upperbound.learners.laddered.plan import Plan

ROUNDING = 1e-12


def regular_market(seed):
    """A buyer under Assumption 1, who may be steep at either end, and up to 30 uneven values."""
    rng = Random(seed)
    a, b = (f"{math.exp(rng.uniform(0, 4)):.3f}" for _ in range(2))
    slope = rng.choice((2, 30, 1000))
    polygon = best_certificate(10 ** rng.randint(4, 12), Fraction(1, 10**9)).construction()
    buyer = rng.choice(
        (
            read_law(f"beta({a}, {b})"),
            read_law(f"beta({a}, 1)"),
            read_law(f"cdf({slope}*p/(1 + {slope - 1}*p))"),
            polygon.buyer(rng.randint(1, polygon.members)),
        )
    )
    values = rng.sample(range(1, 1001), rng.choice((1, 3, 30)))
    weights = [rng.choice((1, 10, 1000)) for _ in values]
    law = Mixture(
        tuple(
            (Fraction(weight, sum(weights)), Point(Fraction(value, 1000)))
            for weight, value in zip(weights, values, strict=True)
        )
    )
    shill = read_law(rng.choice(("point(0)", "point(1)", "uniform(0, 1)")))
    return Market(buyer, shill, law)


def check_lemmas(market, horizon):
    """Bands miss F with a chance below 1/K, so the horizon should be long."""
    engine, plan = EpochsEngine(market, horizon, np.random.default_rng(0)), Plan.of(horizon)
    grid, omega = np.arange(plan.grid_size) / plan.grid_size, plan.width_scale
    cdf, margins = market.buyer.cdf(grid), engine.values[:, None] - grid
    earned, eps = margins * cdf, 1 / (2 * plan.centres**2)
    best, rows = earned.max(axis=1), np.arange(len(earned))[:, None]
    lo, hi, expected_plays = np.zeros(grid.size), np.ones(grid.size), np.zeros(grid.size)
    for phase, blocks in groupby(learner.play_blocks(engine, plan), lambda block: block.phase):
        for number, block in enumerate(blocks):
            bands, rungs, active = block.bands, block.rungs, block.active
            played = engine.elapsed + 1 - 2**phase
            assert played == (2 ** (number - 1) if number else 0), "schedule"
            assert ((lo <= bands.lo) & (bands.lo <= cdf + ROUNDING)).all(), "lower ends"
            assert ((cdf - ROUNDING <= bands.hi) & (bands.hi <= hi)).all(), "upper ends"
            lo, hi = bands.lo.copy(), bands.hi.copy()
            assert ((hi - lo) ** 2 * expected_plays <= 6 * plan.log_factor).all(), "band widths"
            gap = best - earned[rows, rungs].max(axis=1)
            widths = np.sqrt((((margins * (hi - lo))[rows, rungs] * active) ** 2).sum(axis=1))
            if number == 0:
                assured = (margins * lo)[:, ladders.centres(grid, lo, plan.centres)].max(axis=1)
                assert (assured >= (margins * lo).max(axis=1) - eps - ROUNDING).all(), "centres"
                assert (gap <= 4 / 7 * (best - assured) + ROUNDING).all(), "contraction"
                limit = 4 / 3 * eps + 17 / 4 * omega / 2 ** (phase / 2)
                assert engine.chances @ gap <= limit, "mean gap"
                before = active
            else:
                assert engine.chances @ widths <= omega / math.sqrt(played), "mean width"
            assert (active <= before).all(), "active sets shrink"
            before, sizes = active, active.sum(axis=1)
            assert ((sizes >= 1) & (sizes <= plan.most_candidates)).all(), "few candidates"
            kept = np.where(active, earned[rows, rungs], np.nan)
            assert (best - np.nanmax(kept, axis=1) <= gap + ROUNDING).all(), "best stays active"
            assert (best - np.nanmin(kept, axis=1) <= gap + 2 * widths + ROUNDING).all(), "loss"
            rounds = min(max(played, 1), horizon - engine.elapsed)
            np.add.at(expected_plays, rungs, rounds * (engine.chances / sizes)[:, None] * active)
    assert engine.elapsed == horizon


@pytest.mark.parametrize("seed", range(12))
def test_every_block_meets_the_lemmas(seed):
    check_lemmas(regular_market(seed), 10**10)


def one_ladder(of_the_value, values, grid, lo, shared):
    centre = grid[shared[((values[:, None] - grid[shared]) * lo[shared]).argmax(axis=1)]]
    rungs = ladders.ladders(values if of_the_value else centre, grid)
    return np.sort(np.where(grid[rungs] <= values[:, None], rungs, 0))


@pytest.mark.parametrize(
    ("of_the_value", "buyer"), [(True, "beta(2, 5)"), (False, "beta(40, 1)")], ids=str
)
def test_one_ladder_alone_breaks_the_contraction(monkeypatch, of_the_value, buyer):
    market = read_market(buyer, "point(1)", "point(0.99)")
    check_lemmas(market, 10**10)
    monkeypatch.setattr(learner, "candidates", partial(one_ladder, of_the_value))
    with pytest.raises(AssertionError, match="contraction"):
        check_lemmas(market, 10**10)


def test_a_buyer_outside_assumption_1_breaks_the_contraction_and_loses_linearly():
    # The bid 0.2501 earns 0.51, but no rung near it beats the centre 1/2, which earns 0.5.
    market = read_market("0.68*point(0.2501) + 0.32*point(0.5)", "point(1)", "point(1)")
    with pytest.raises(AssertionError, match="contraction"):
        check_lemmas(market, 10**12)
    found = simulate(market, "laddered", 10**12)
    assert found.regret.mean > 10**12 / 200
    assert found.guarantee is None
    assert "atom at 0.2501" in found.warnings[0]


@pytest.mark.parametrize("least_power", [6, pytest.param(11, marks=pytest.mark.stress)])
def test_mean_regret_is_under_the_guarantee_on_100_markets(least_power):
    """The guarantee is loose, so regret is also held to a small multiple of its rate."""
    for seed in range(100):
        market, horizon = regular_market(seed), 10 ** (least_power + seed % 5)
        found = simulate(market, "laddered", horizon, runs=2)
        assert not found.warnings, seed
        assert found.regret.mean + found.benchmark_error < found.guarantee.regret, seed
        assert found.regret.mean < (1 + math.log(horizon)) ** 1.5 * horizon**0.6 / 4, seed


@pytest.mark.parametrize(("power", "expected"), [(6, 1.29), (9, 1.43), (12, 1.84)])
def test_regret_on_the_hard_markets_is_that_of_an_independent_implementation(power, expected):
    family = best_certificate(10**power, Fraction(1, 2**40)).construction()
    market = family.market(1 + Random(0).getrandbits(family.cells), Fraction(1, 2**40))
    found = simulate(market, "laddered", 10**power, runs=2)
    assert found.regret.mean / 10 ** (0.6 * power) == pytest.approx(expected, rel=0.1)


def test_both_engines_give_one_mean():
    market = read_market("beta(2, 3)", "uniform(0, 1)", "(point(0.4) + 2*point(0.9))/3")
    by_round, by_block = (
        simulate(market, "laddered", 10**5, runs=60, engine=name).regret
        for name in ("rounds", "epochs")
    )
    error = math.hypot(by_round.stderr, by_block.stderr)
    assert abs(by_round.mean - by_block.mean) < 4 * error < by_round.mean / 10

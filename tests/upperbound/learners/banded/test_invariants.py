"""The proof's invariants and its conclusion, on the running learner."""

import math
from collections import Counter
from dataclasses import replace
from fractions import Fraction
from random import Random

import numpy as np
import pytest

from auction import Market, read_market
from upperbound import make_learner, simulate
from upperbound.learners.banded import batches, phases
from upperbound.learners.banded.bands import Bands
from upperbound.learners.banded.learner import Banded
from upperbound.studies.bumps import Shape
from upperbound.sweeps.runs import RunSettings, fastest_engine
from verify.topics.upper._draws import any_horizon, any_values, awkward_market

# The shill jumps from 1e-5 to 1 in the middle of a stretch where utility is flat.
JUMP_ON_A_PLATEAU = read_market(
    "cdf(min(1, 0.2/(1.0001 - p)))", "0.00001*point(0) + 0.99999*point(0.7)"
)


def violations(market, learner, horizon, seed=0):
    """The names of the invariants that one run breaks."""
    desk = RunSettings(
        market, learner, horizon, seed, engine=fastest_engine(market, learner)
    ).open_engine()
    plan, values = learner.plan(horizon, market.shill, desk.values.size > 1), desk.values
    grid = np.arange(plan.grid_size) / plan.grid_size
    utilities = np.where(grid <= values[:, None], market.utility(values[:, None], grid), -1)
    broken, times = set(), {}
    for bands in learner.steps(desk):
        chances, active = market.buyer.cdf(bands.bids), bands.active(values)
        gaps = utilities.max(axis=1, keepdims=True) - market.utility(values[:, None], bands.bids)
        least = np.where(active, bands.level, 99).min(axis=1, keepdims=True)
        holds = {
            "bands hold F": ((bands.lo <= chances + 1e-12) & (chances <= bands.hi + 1e-12)).all(),
            "bands halve": (bands.hi - bands.lo <= 0.5**bands.level + 1e-15).all(),
            "the best bid is active": (active & (gaps <= 1e-15)).any(axis=1).all(),
            "gaps": (gaps <= 2 * 0.5**least)[active].all(),
        }
        broken |= {name for name, true in holds.items() if not true}
        times[int(least.min())] = desk.elapsed
    if values.size == 1 and any(rounds > most_rounds(plan, m) for m, rounds in times.items()):
        broken.add("counts")
    return broken


def most_rounds(plan, level):
    if not plan.lit:
        return 8 / 3 * plan.grid_size * plan.log_factor * 4**level
    return plan.log_factor * (60 * 4**level / math.sqrt(plan.gamma) + 67 * 2**level / plan.gamma)


def any_learner(rng, market):
    return Banded(rng.choice((None, "lit", "blind")) if market.shill.cdf(0) > 0 else None)


@pytest.mark.parametrize("seed", range(40))
def test_with_one_value_every_invariant_holds(seed):
    rng = Random(seed)
    market = awkward_market(rng)
    assert violations(market, any_learner(rng, market), any_horizon(rng, 1e6, 1e12)) == set()


@pytest.mark.parametrize("seed", range(8))
def test_with_varying_values_every_invariant_holds(monkeypatch, seed):
    rng, horizon, played = Random(seed), 10**6, Counter()
    market = replace(awkward_market(rng), values=any_values(rng, 8))
    learner, record = any_learner(rng, market), batches._Batches.record

    def count(self, table, book):
        for name, plays in zip(table.blocks, book.plays(0).sum(axis=1), strict=True):
            played[name] += plays
        record(self, table, book)

    monkeypatch.setattr(batches._Batches, "record", count)
    assert violations(market, learner, horizon) == set()
    plan = learner.plan(horizon, market.shill, varying=True)
    surplus = (plays - plan.probe_quota(name[0]) for name, plays in played.items() if name)
    assert max(surplus, default=0) < plan.batch_length(horizon)


def test_a_key_without_the_shill_gives_wrong_bands(monkeypatch):
    def any_wrong():
        runs = (violations(JUMP_ON_A_PLATEAU, Banded("lit"), 10**13, seed) for seed in range(3))
        return any("bands hold F" in broken for broken in runs)

    assert not any_wrong()
    monkeypatch.setattr(
        Bands, "keys", lambda b: np.floor((b.lo + b.hi) / 2 / (math.sqrt(b.plan.gamma) / 2))
    )
    assert any_wrong()


def test_surveys_at_the_highest_active_bid_give_wrong_bands(monkeypatch):
    def at_the_top(desk, bids, rounds):
        policy = phases.InTurn(rounds, bids.size)
        policy.allocate = lambda count, *_: count * (bids == bids[-1])[None, :]
        book = desk.open(bids, [policy], archived=False)
        book.play(min(rounds, desk.horizon - desk.elapsed))
        return book

    market = read_market("uniform(0, 1)", "point(0)")
    assert violations(market, Banded("lit"), 10**9) == set()
    monkeypatch.setattr(phases, "_survey", at_the_top)
    assert "bands hold F" in violations(market, Banded("lit"), 10**9)


def share_of_the_guarantee(market: Market, horizon, runs):
    found = simulate(market, make_learner("banded", horizon), horizon, runs=runs)
    return found.regret.mean / found.guarantee.regret


@pytest.mark.parametrize("longest", [1e11, pytest.param(1e15, marks=pytest.mark.stress)])
def test_mean_regret_is_under_the_guarantee_on_200_awkward_markets(longest):
    rngs = map(Random, range(200))
    shares = [
        share_of_the_guarantee(awkward_market(rng), any_horizon(rng, 1e6, longest), runs=3)
        for rng in rngs
    ]
    assert 0.01 < max(shares) < 1


@pytest.mark.parametrize("power", [6, 9, 12, pytest.param(15, marks=pytest.mark.stress)])
@pytest.mark.parametrize("gamma", [Fraction(1), Fraction(1, 2**10), Fraction(1, 2**40)])
def test_mean_regret_is_under_the_guarantee_on_planted_bumps(power, gamma):
    bumps = (Shape(octaves, "first").bump() for octaves in range(0, 18, 3))
    shares = [share_of_the_guarantee(b.instance(gamma).market, 10**power, runs=2) for b in bumps]
    assert 0.01 < max(shares) < 1

"""Q, B and the estimates against the dense transcription, on the same rounds."""

import numpy as np
import pytest

from auction import read_law
from tests.oracles.literal_algorithm import LiteralEpoch
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.design import Design
from upperbound.learners.paper.race import Race
from upperbound.learners.paper.rules import Rules

SHILLS = [
    "point(0)",
    "1/8*point(0) + 7/8*point(1)",
    "0.6*point(0) + 0.4*uniform(0, 1)",
    "0.3*point(0.2) + 0.3*point(0.6) + 0.4*point(1)",
]


def random_epoch(seed, value_count):
    rng = np.random.default_rng(seed)
    m, shill = int(rng.integers(1, 6)), read_law(SHILLS[seed % len(SHILLS)])
    values = np.sort(rng.choice([0.3, 0.5, 0.625, 0.8, 1.0], value_count, replace=False))
    low = np.floor(values * rng.uniform(0, 0.6, value_count) * 2**m) / 2**m
    high = np.where(rng.random(value_count) < 0.5, values, rng.uniform(low, values))
    active = ActiveSets(m, values, low, high)
    repairs = ("edge-rows",) if seed % 3 else ()
    intervals = {v: (a, b) for v, a, b in zip(values, low, high, strict=True)}
    literal = LiteralEpoch(m, intervals, shill.cdf, 64, 1 / 64, repairs)

    plays, wins, reports = np.zeros((3, value_count, active.grid.size), dtype=np.int64)
    for _ in range(int(rng.choice([2, 12, 300]))):
        index = rng.integers(value_count)
        choice = rng.integers(active.first[index], active.last[index] + 1)
        bid, buyer = active.grid[choice], rng.beta(2, 3)
        won, report = bool(bid >= buyer), max(buyer, shill.sample(rng, 1)[0])
        literal.update_optimistic(values[index], round(bid * 2**m), won, report)
        plays[index, choice] += 1
        wins[index, choice] += won
        if not won and report <= active.grid[-1]:
            reports[index, np.searchsorted(active.grid, report)] += 1
    return Race(Rules(repairs), 64, shill, active), literal, plays, wins, reports


@pytest.mark.parametrize("value_count", [1, 2, 4])
def test_certificates_and_estimates_match_the_dense_algorithm(value_count):
    finite = infinite = 0
    for seed in range(90):
        race, literal, plays, wins, reports = random_epoch(seed, value_count)
        active = race.active
        assert race.admissible_scales() == literal.admissible()
        for scale in race.admissible_scales()[::2]:
            design = race.design(plays.astype(float), scale)
            f_hat, q, b = literal.certificate(scale)
            np.testing.assert_allclose(design.variances, list(q.values()), rtol=1e-9, atol=1e-15)
            np.testing.assert_allclose(design.increments, list(b.values()), rtol=1e-9, atol=1e-15)
            estimate = design.estimate(wins, reports, race.shill_cdf)
            expected = f_hat[(active.grid * 2**active.epoch).astype(int)]
            for index in np.flatnonzero(np.isfinite(design.variances)):
                errors = (active.values[index] - active.grid) * (estimate - expected)
                assert np.ptp(errors[active.mask[index]]) < 1e-9
            finite += np.isfinite(design.variances).sum()
            infinite += np.isinf(design.variances).sum()
    assert finite > 50
    assert infinite > 5


@pytest.mark.parametrize("weight", [1e-12, 1e-3, 1, 1e4])
def test_the_ladder_finds_the_same_pair_as_a_full_search_on_a_long_grid(weight):
    rng = np.random.default_rng(0)
    one = ActiveSets.initial(np.array([1.0]), epoch=10)
    twice = ActiveSets.initial(np.array([1.0, 1.0]), epoch=10)
    plays = np.ceil(np.exp(rng.normal(0, 3, (1, 1025))))
    every_edge = np.ones(1024, dtype=bool)
    ladder = Design(one, plays, every_edge, 1.0, weight)
    searched = Design(twice, np.vstack([plays, 0 * plays]), every_edge, 1.0, weight)
    assert ladder.variances[0] == pytest.approx(searched.variances[0], rel=1e-9)

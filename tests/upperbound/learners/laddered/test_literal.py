import math

import numpy as np
import pytest

from tests.oracles.literal_laddered import LiteralLaddered, ladder
from tests.upperbound.learners.laddered.short_runs import CASES, ShortRun
from upperbound.learners.laddered.ladders import ladders
from upperbound.learners.laddered.plan import RATE_FACTOR, Plan


@pytest.mark.parametrize("case", CASES)
def test_the_product_bids_as_the_literal_learner_does(monkeypatch, case):
    run = ShortRun(*case)
    bids, bands = run.play(monkeypatch)
    literal, expected = LiteralLaddered(run.depth, run.centres, run.plan.log_factor), []
    for value, buyer, _, coin in run.rounds():
        expected.append(literal.bid(float(value), coin))
        literal.observe(bool(expected[-1] >= buyer))
    assert bids == expected
    assert bands.tolist() == [[literal.lo[q], literal.hi[q]] for q in literal.grid]
    assert len(set(bids[-500:])) < len(set(bids))


@pytest.mark.parametrize("depth", [0, 1, 4, 9])
def test_a_ladder_has_the_bids_of_its_definition_and_no_more_than_the_proof_counts(depth):
    size = 2**depth
    grid = np.arange(size) / size
    points = np.concatenate([np.arange(65) / 64, np.random.default_rng(0).random(30)])
    for point, rungs in zip(points, ladders(points, grid), strict=True):
        assert set(grid[rungs]) == ladder(point, size)
        assert len(set(rungs)) <= 9 * depth + 1


@pytest.mark.parametrize(
    ("horizon", "depth", "centres"),
    [
        (1, 0, 1),
        (2**10, 0, 1),
        (2**10 + 1, 1, 1),
        (10**6, 4, 1),
        (2**25, 6, 1),
        (2**25 + 1, 7, 2),
        (10**9, 8, 2),
        (10**12, 12, 8),
        (10**15, 16, 32),
    ],
)
def test_the_parameters_are_rounded_up_exactly(horizon, depth, centres):
    plan = Plan.of(horizon)
    assert (plan.depth, plan.centres) == (depth, centres)
    assert plan.regret_bound() <= RATE_FACTOR * (1 + math.log(horizon)) ** 1.5 * horizon**0.6

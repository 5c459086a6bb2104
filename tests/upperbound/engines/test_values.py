import numpy as np
import pytest

from auction import read_law, read_market
from upperbound.engines.values import Rounding, value_grid


@pytest.mark.parametrize(("low", "high"), [(0, 1), (0, 0.05), (0.6, 0.6001), (0, 1e-7)])
def test_uniform_values_get_even_steps_across_their_range(low, high):
    grid = value_grid(read_law(f"uniform({low}, {high})"), 65)
    np.testing.assert_allclose(grid, np.linspace(low, high, 65), rtol=1e-12)


@pytest.mark.parametrize(
    "text", ["beta(1, 200)", "0.99*uniform(0, 0.01) + 0.01*point(1)", "(point(0.3) + beta(9, 9))/2"]
)
def test_uneven_values_are_rounded_better_than_by_even_steps(text):
    law = read_law(text)
    drawn = law.sample(np.random.default_rng(0), 20_000)
    ours, even = (
        (abs(drawn[:, None] - grid).min(axis=1) ** 2).mean()
        for grid in (value_grid(law, 65), np.linspace(0, 1, 65))
    )
    assert ours < even / 2


@pytest.mark.parametrize("top", [1, 1e-5])
def test_each_value_gets_its_closest_point_and_its_own_best_utility(top):
    market = read_market(f"uniform(0, {top})", "point(0)", f"uniform({top / 4}, {top})")
    grid, drawn = value_grid(market.values, 17), market.values.sample(np.random.default_rng(0), 999)
    rounded, best = Rounding(market, grid)(drawn)
    assert rounded.tolist() == abs(drawn[:, None] - grid).argmin(axis=1).tolist()
    np.testing.assert_allclose(best, drawn**2 / (4 * top), rtol=1e-6)

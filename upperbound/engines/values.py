"""Varying values: the grid that a learner sees them on, and the best utility of each."""

from functools import lru_cache

import numpy as np

from auction import Distribution, Market
from auction.arrays import Floats, Ints
from auction.market import best_bids
from upperbound.compiled import compiled, compiled_utility

_STEPS = 2**12
_TAIL = 1e-12  # mass that may lie beyond each end of the grid
_ROUND_BITS = 30


@lru_cache(maxsize=16)
def _range(values: Distribution) -> tuple[float, float]:
    low, high = values.quantile(np.array([_TAIL, 1 - _TAIL]))
    # A breakpoint this close is the true end, which bisection only approaches.
    ends = np.concatenate([[0.0], values.breakpoints, [1.0]])
    near = 1e-6 * (high - low)
    snapped = (next(iter(ends[abs(ends - end) <= near]), end) for end in (low, high))
    return float(next(snapped)), float(next(snapped))


def value_grid(values: Distribution, size: int) -> Floats:
    """The values that occur if there are at most `size`, else `size` points across their range.

    Rounding costs about the square of the step, and points as dense as the cube root of the
    values' density make its mean least. Uniform values get even steps.
    """
    support = values.support_points
    if support is not None and support.size <= size:
        return support
    low, high = _range(values)
    inner = values.breakpoints[(values.breakpoints > low) & (values.breakpoints < high)]
    points = np.union1d(np.linspace(low, high, _STEPS + 1), inner)
    weights = np.cbrt(np.diff(values.cdf(points)).clip(0) * np.diff(points) ** 2)
    reached = np.append(0.0, weights.cumsum())
    grid = np.interp(np.linspace(0, reached[-1], size), reached, points)
    shares = np.round((grid - low) / ((high - low) or 1) * 2**_ROUND_BITS) / 2**_ROUND_BITS
    return np.unique(np.concatenate([[low], low + (high - low) * shares[1:-1], [high]]))


def rounding_distance(values: Distribution, grid: Floats) -> float:
    """A bound on the mean distance from a value to the closest point of the grid."""
    if values.support_points is not None and np.array_equal(values.support_points, grid):
        return 0.0
    below = values.cdf(np.nextafter(grid[0], 0)) * grid[0]
    above = (1 - values.cdf(grid[-1])) * (1 - grid[-1])
    return float(below + np.diff(values.cdf(grid)) @ np.diff(grid) / 2 + max(above, 0))


class Rounding:
    """For drawn values: the closest point of the grid, and the utility of their own best bid."""

    def __init__(self, market: Market, grid: Floats) -> None:
        self._grid, support = grid, market.values.support_points
        self._exact = support is not None and np.array_equal(support, grid)
        if self._exact:
            self._best = market.best_utilities
        else:
            steps, self._best = _best_bid_table(market, float(grid[0]), float(grid[-1]))
            self._borders = np.append((grid[:-1] + grid[1:]) / 2, np.inf)
            self._guide = np.searchsorted(self._borders, steps)

    def __call__(self, values: Floats) -> tuple[Ints, Floats]:
        if self._exact:
            rounded = np.searchsorted(self._grid, values)
            return rounded, self._best[rounded]
        low, span = self._grid[0], self._grid[-1] - self._grid[0]
        return _look_up(values, low, _STEPS / (span or 1), self._guide, self._borders, self._best)


@lru_cache(maxsize=16)
def _best_bid_table(market: Market, low: float, high: float) -> tuple[Floats, Floats]:
    """Evenly spaced values, and a row of (best bid, chance of winning) for each."""
    steps = low + (high - low) * np.arange(_STEPS + 2) / _STEPS
    bids = best_bids(market.buyer, steps)
    return steps, np.column_stack([bids, market.buyer.cdf(bids)])


@compiled
def _look_up(
    values: Floats, low: float, per_unit: float, guide: Ints, borders: Floats, table: Floats
) -> tuple[Ints, Floats]:
    """The best utility is that of the better of two neighbouring table bids."""
    rounded, best = np.empty(values.size, dtype=np.int64), np.empty(values.size)
    for t in range(values.size):
        below = np.uint32(min(max((values[t] - low) * per_unit, 0.0), _STEPS))
        above, closest = below + np.uint32(1), np.uint32(guide[below])
        while borders[closest] <= values[t]:
            closest += np.uint32(1)
        rounded[t] = closest
        best[t] = max(
            compiled_utility(values[t], table[below, 0], table[below, 1]),
            compiled_utility(values[t], table[above, 0], table[above, 1]),
        )
    return rounded, best

"""Varying values: the grid that a learner sees them on, and the best utility of each."""

from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from auction import Distribution, Market
from auction.arrays import Floats, Ints
from auction.best_bids import BidTable, bid_table
from upperbound.compiled import compiled, compiled_utility, inlined

_STEPS = 2**12
_FEW_VALUES = 1025  # up to this many values, their mean best utility is summed one by one
_TAIL = 1e-12  # mass that may lie beyond each end of the grid
_ROUND_BITS = 30
_GUIDE_STEPS = 2**15
_FLOAT_ERROR = 1e-15  # of one round's best utility, as a share of the highest value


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


def _is_on(grid: Floats, values: Distribution) -> bool:
    return values.support_points is not None and np.array_equal(values.support_points, grid)


def benchmark_error(market: Market, grid: Floats) -> float:
    """A bound on how far the engines understate a round's best utility, on average."""
    tabulated = 0.0 if _is_on(grid, market.values) else _bid_table(market).shortfall
    return tabulated + _FLOAT_ERROR * float(grid[-1])


def mean_best_utility(market: Market) -> float:
    """What the best bid earns in a round, on average over the value."""
    support = market.values.support_points
    if support is not None and support.size <= _FEW_VALUES:
        return float(np.diff(market.values.cdf(support), prepend=0) @ market.best_utilities)
    values = market.values.quantile((np.arange(_GUIDE_STEPS) + 0.5) / _GUIDE_STEPS)
    return float(Rounding(market, value_grid(market.values, 2))(values)[1].mean())


def rounding_distance(values: Distribution, grid: Floats) -> float:
    """A bound on the mean distance from a value to the closest point of the grid."""
    if _is_on(grid, values):
        return 0.0
    below = values.cdf(np.nextafter(grid[0], 0)) * grid[0]
    above = (1 - values.cdf(grid[-1])) * (1 - grid[-1])
    return float(below + np.diff(values.cdf(grid)) @ np.diff(grid) / 2 + max(above, 0))


class Rounding:
    """For drawn values: the closest point of the grid, and the utility of their own best bid."""

    def __init__(self, market: Market, grid: Floats) -> None:
        self._grid = grid
        self._best = market.best_utilities if _is_on(grid, market.values) else None
        if self._best is None:
            # Each piece of [0, 1] has one closest point and one bid, so one search finds both.
            table, borders = _bid_table(market), (grid[:-1] + grid[1:]) / 2
            starts = np.union1d(0.0, np.concatenate([borders, table.switches]))
            served = np.searchsorted(table.switches, starts, side="right")
            closest = np.searchsorted(borders, starts, side="right")
            ends = np.append(starts[1:], np.inf)
            self._pieces = np.column_stack(
                [ends, closest, table.bids[served], table.chances[served]]
            )
            steps = np.append(np.arange(_GUIDE_STEPS + 1) / _GUIDE_STEPS, 1.0)
            self._guide = np.searchsorted(ends, steps, side="right").astype(np.uint16)

    def __call__(self, values: Floats) -> tuple[Ints, Floats]:
        if self._best is None:
            return _look_up(values, self._guide, self._pieces)
        rounded = np.searchsorted(self._grid, values)
        return rounded, self._best[rounded]


@lru_cache(maxsize=16)
def _bid_table(market: Market) -> BidTable:
    return bid_table(market.buyer, market.values)


@compiled
def _look_up(values: Floats, guide: NDArray[np.uint16], pieces: Floats) -> tuple[Ints, Floats]:
    """A row of `pieces` has its end, its closest point, its bid and that bid's chance to win."""
    rounded, best = np.empty(values.size, dtype=np.int64), np.empty(values.size)
    one = np.uint64(1)  # unsigned indices spare numba's test for negative ones
    for t in range(values.size):
        step = np.uint64(min(max(values[t], 0.0), 1.0) * _GUIDE_STEPS)
        low, high = np.uint64(guide[step]), np.uint64(guide[step + one])
        while high - low > one:
            middle = (low + high) >> one
            low, high = (middle, high) if pieces[middle, 0] <= values[t] else (low, middle)
        piece = low + np.uint64(pieces[low, 0] <= values[t])
        rounded[t] = pieces[piece, 1]
        best[t] = compiled_utility(values[t], pieces[piece, 2], pieces[piece, 3])
    return rounded, best


@inlined
def round_regret(best: float, value: float, bid: float, chance: float) -> float:
    """A bid that beats the benchmark shows that it is a little low, and loses nothing."""
    return max(best - float(compiled_utility(value, bid, chance)), 0.0)

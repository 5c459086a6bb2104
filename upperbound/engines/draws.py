"""The random input of the `rounds` engine, in chunks of a fixed size."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from auction import Market
from auction.arrays import Floats, Ints
from auction.market import best_bids
from upperbound.compiled import compiled, compiled_utility

_CHUNK = 2**14  # small enough to stay in the processor's cache
_TABLE_STEPS = 2**12


@dataclass(frozen=True)
class Draws:
    """One entry for each round. `rounded` indexes the grid value that is closest to `value`."""

    value: Floats
    rounded: Ints
    best_utility: Floats
    buyer: Floats
    shill: Floats
    coin: Floats


def value_grid(market: Market, size: int) -> Floats:
    """The values that occur if there are at most `size` of them, else even steps over [0, 1]."""
    support = market.values.support_points
    return support if support is not None and support.size <= size else np.linspace(0.0, 1.0, size)


def draw_rounds(market: Market, values: Floats, rng: np.random.Generator) -> Iterator[Draws]:
    """An endless stream, which is the same whatever the learner does with it."""
    support = market.values.support_points
    on_grid = support is not None and np.array_equal(support, values)
    best_on_grid = np.array([market.best_utility(value) for value in values] if on_grid else [])
    while True:
        value = market.values.sample(rng, _CHUNK)
        if on_grid:
            rounded = np.searchsorted(values, value)
            best = best_on_grid[rounded]
        else:
            rounded, best = _look_up(value, values.size, _best_bid_table(market))
        buyer, shill = market.buyer.sample(rng, _CHUNK), market.shill.sample(rng, _CHUNK)
        yield Draws(value, rounded, best, buyer, shill, rng.random(_CHUNK))


@lru_cache(maxsize=16)
def _best_bid_table(market: Market) -> Floats:
    """Rows of (best bid, chance of winning) for evenly spaced values."""
    bids = best_bids(market.buyer, np.arange(_TABLE_STEPS + 2) / _TABLE_STEPS)
    return np.column_stack([bids, market.buyer.cdf(bids)])


@compiled
def _look_up(values: Floats, grid_size: int, table: Floats) -> tuple[Ints, Floats]:
    """The closest grid value, and the utility of the better of two neighbouring table bids."""
    rounded, best = np.empty(values.size, dtype=np.int64), np.empty(values.size)
    for t in range(values.size):
        rounded[t] = int(values[t] * (grid_size - 1) + 0.5)
        below = np.uint32(values[t] * _TABLE_STEPS)
        above = below + np.uint32(1)
        best[t] = max(
            compiled_utility(values[t], table[below, 0], table[below, 1]),
            compiled_utility(values[t], table[above, 0], table[above, 1]),
        )
    return rounded, best

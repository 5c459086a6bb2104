"""What both engines share: the clock, the regret so far, and the market's CDFs on a grid."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from auction import Distribution, Market
from auction.arrays import Floats, Ints
from auction.process import cached_property
from upperbound.compiled import compiled

_CURVE_POINTS = 49
_CACHED_BIDS = 2**14  # a law's many passes over this many stay in the processor's cache


@lru_cache(maxsize=64)
def curve_times(horizon: int) -> tuple[int, ...]:
    """The rounds at which a run's regret is recorded."""
    times = {round(t) for t in np.geomspace(1, horizon, _CURVE_POINTS)[:-1]}
    return tuple(sorted(times | {horizon}))


@dataclass(frozen=True)
class GridLaws:
    """The true laws on a grid of bids, each evaluated when first needed.

    Where the grid is `part_of` another, at these places, they are read from that one.
    """

    market: Market
    grid: Floats
    part_of: "tuple[GridLaws, Ints] | None" = None

    @cached_property
    def buyer(self) -> Floats:
        if self.part_of:
            return self.part_of[0].buyer[self.part_of[1]]
        return _chances(self.market.buyer, self.grid)

    @cached_property
    def shill(self) -> Floats:
        if self.part_of:
            return self.part_of[0].shill[self.part_of[1]]
        return _chances(self.market.shill, self.grid)


def _chances(law: Distribution, grid: Floats) -> Floats:
    chances = np.empty(grid.size)
    for start in range(0, grid.size, _CACHED_BIDS):
        part = slice(start, start + _CACHED_BIDS)
        np.minimum(np.maximum(law.cdf(grid[part]), 0.0), 1.0, out=chances[part])
    return chances


@compiled
def _find(part: Floats, grid: Floats, places: Ints) -> bool:
    """Fill in where the points of `part` lie in the grid, and say whether all do."""
    at = 0
    for j in range(part.size):
        if at < grid.size and grid[at] < part[j]:  # most points follow the one before
            at = np.searchsorted(grid, part[j])
        if at == grid.size or grid[at] != part[j]:
            return False
        places[j] = at
        at += 1
    return True


class Engine:
    """Keeps time and pseudo-regret. `curve` follows `curve_times`, interpolated within a block."""

    def __init__(self, market: Market, horizon: int, values: Floats, rng: np.random.Generator):
        self.coins = rng.spawn(1)[0]
        self.horizon, self.values, self.shill = horizon, values, market.shill
        self.elapsed, self.regret = 0, 0.0
        self.curve: list[float] = []
        self.watch: Callable[[int, int], None] | None = None
        self._pending_times = list(curve_times(horizon)[::-1])
        self._laws = GridLaws(market, np.empty(0))
        self._told: GridLaws | None = None

    def tell(self, shill: Distribution) -> None:
        """Give the learner this law for the shill. The reports still come from the true one."""
        self.shill = shill
        self._told = GridLaws(replace(self._laws.market, shill=shill), np.empty(0))

    def laws_on(self, grid: Floats) -> GridLaws:
        known = self._laws.grid
        if grid.size < known.size:
            places = np.empty(grid.size, dtype=np.int64)
            if _find(grid, known, places):
                return GridLaws(self._laws.market, grid, (self._laws, places))
        if grid is not known:
            self._laws = GridLaws(self._laws.market, grid)
        return self._laws

    def shill_cdf(self, grid: Floats) -> Floats:
        if self._told is None:
            return self.laws_on(grid).shill
        if grid is not self._told.grid:
            self._told = GridLaws(self._told.market, grid)
        return self._told.shill

    def advance(self, rounds: int, regret: float) -> None:
        if self.elapsed + rounds > self.horizon:
            raise RuntimeError("the learner played past the horizon")
        while self._pending_times and self._pending_times[-1] <= self.elapsed + rounds:
            share = (self._pending_times.pop() - self.elapsed) / rounds
            self.curve.append(self.regret + share * regret)
        self.elapsed += rounds
        self.regret += regret
        if self.watch:
            self.watch(self.elapsed, self.horizon)

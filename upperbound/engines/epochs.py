"""The `epochs` engine: with one value, draw a block's counts at once, however long the block."""

from collections.abc import Sequence

import numpy as np

from auction import Market, formulas
from auction.arrays import Floats, Ints
from upperbound.desk import Policy, rounds_in_lane
from upperbound.engines.base import Engine, GridLaws
from upperbound.engines.reports import BinnedReports, draw_reports


class EpochsEngine(Engine):
    resolution = 2.0**-44

    def __init__(self, market: Market, horizon: int, value: float, rng: np.random.Generator):
        super().__init__(market, horizon, np.array([value]), rng)
        self.rng = rng
        self.best_utility = market.best_utility(value)
        self._unarchived: list[_Book] = []
        self._archive: BinnedReports | None = None

    def open(self, grid: Floats, policies: Sequence[Policy]) -> "_Book":
        self._unarchived.append(_Book(self, self.laws_on(grid), policies))
        return self._unarchived[-1]

    def reports_up_to(self, grid: Floats) -> Ints:
        for book in self._unarchived:
            for lane in range(book.lanes):
                binned = book.binned_reports(lane)
                if self._archive is not None:
                    binned += self._archive.refined(binned.laws, self.rng)
                self._archive = binned
        self._unarchived.clear()
        if self._archive is None:
            return np.zeros(grid.size, dtype=np.int64)
        self._archive = self._archive.refined(self.laws_on(grid), self.rng)
        return self._archive.counts.cumsum()


class _Book:
    """Outcomes are drawn only when they are read, as bids within a book never depend on them."""

    def __init__(self, engine: EpochsEngine, laws: GridLaws, policies: Sequence[Policy]) -> None:
        self._engine, self._laws, self._policies = engine, laws, policies
        self.lanes = len(policies)
        self._losses = engine.best_utility - formulas.utility(engine.values, laws.grid, laws.buyer)
        self._plays = np.zeros((self.lanes, 1, laws.grid.size), dtype=np.int64)
        self._wins: dict[int, Ints] = {}
        self._reports: dict[int, BinnedReports] = {}

    def play(self, rounds: int) -> None:
        if self._wins:
            raise RuntimeError("a book cannot be played after its outcomes were read")
        engine, regret = self._engine, 0.0
        for lane, policy in enumerate(self._policies):
            share = rounds_in_lane(engine.elapsed, rounds, lane, self.lanes)
            counts = policy.allocate(share, engine.rng)
            self._plays[lane, 0] += counts
            regret += float((counts * self._losses).sum())
        engine.advance(rounds, regret)

    def plays(self, lane: int) -> Ints:
        return np.asarray(self._plays[lane])

    def wins(self, lane: int) -> Ints:
        if lane not in self._wins:
            self._wins[lane] = self._engine.rng.binomial(self._plays[lane], self._laws.buyer)
        return self._wins[lane]

    def binned_reports(self, lane: int) -> BinnedReports:
        if lane not in self._reports:
            losses = (self.plays(lane) - self.wins(lane))[0]
            self._reports[lane] = draw_reports(losses, self._laws, self._engine.rng)
        return self._reports[lane]

    def reports(self, lane: int) -> Ints:
        return self.binned_reports(lane).counts[None, :]

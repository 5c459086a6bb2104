"""The `epochs` engine: with one value, draw a block's counts at once, however long the block."""

from collections.abc import Sequence
from functools import cached_property, partial

import numpy as np

from auction import Market, formulas
from auction.arrays import Floats, Ints
from upperbound.desk import Policy, rounds_in_lane
from upperbound.engines.base import Engine, GridLaws
from upperbound.engines.reports import (
    BinnedReports,
    ReportArchive,
    draw_report_counts,
    draw_reports,
)


class EpochsEngine(Engine):
    def __init__(self, market: Market, horizon: int, value: float, rng: np.random.Generator):
        super().__init__(market, horizon, np.array([value]), rng)
        self.rng = rng
        self.best_utility = market.best_utility(value)
        self._archive = ReportArchive(rng)

    def open(self, grid: Floats, policies: Sequence[Policy], archived: bool = True) -> "_Book":
        laws = self.laws_on(grid)
        lanes = [_Lane(policy, laws, self.rng) for policy in policies]
        for lane in lanes if archived else ():
            self._archive.expect(partial(getattr, lane, "reports"))
        return _Book(self, laws, lanes, archived)

    def reports_up_to(self, grid: Floats) -> Ints:
        return self._archive.up_to(self.laws_on(grid))


class _Lane:
    """Outcomes are drawn only when they are read, as bids within a book never depend on them."""

    def __init__(self, policy: Policy, laws: GridLaws, rng: np.random.Generator) -> None:
        self._policy, self._laws, self._rng = policy, laws, rng
        self.plays = np.zeros(laws.grid.size, dtype=np.int64)

    def play(self, rounds: int) -> Ints:
        if "wins" in vars(self):
            raise RuntimeError("a book cannot be played after its outcomes were read")
        counts = self._policy.allocate(rounds, self._rng)
        self.plays += counts
        return counts

    @cached_property
    def wins(self) -> Ints:
        wins, played = np.zeros_like(self.plays), np.flatnonzero(self.plays > 0)
        wins[played] = self._rng.binomial(self.plays[played], self._laws.buyer[played])
        return wins

    @cached_property
    def reports(self) -> BinnedReports:
        return draw_reports(self.plays - self.wins, self._laws, self._rng)

    @cached_property
    def report_counts(self) -> Ints:
        return draw_report_counts(self.plays - self.wins, self._laws, self._rng)


class _Book:
    def __init__(
        self, engine: EpochsEngine, laws: GridLaws, lanes: list[_Lane], archived: bool
    ) -> None:
        self._engine, self._lanes, self._archived = engine, lanes, archived
        self._losses = engine.best_utility - formulas.utility(engine.values, laws.grid, laws.buyer)

    def play(self, rounds: int) -> None:
        regret = 0.0
        for index, lane in enumerate(self._lanes):
            share = rounds_in_lane(self._engine.elapsed, rounds, index, len(self._lanes))
            regret += float((lane.play(share) * self._losses).sum())
        self._engine.advance(rounds, regret)

    def plays(self, lane: int) -> Ints:
        return self._lanes[lane].plays[None, :]

    def wins(self, lane: int) -> Ints:
        return self._lanes[lane].wins[None, :]

    def reports(self, lane: int) -> Ints:
        own = self._lanes[lane]
        return (own.reports.counts if self._archived else own.report_counts)[None, :]

"""The `epochs` engine: with finitely many values, draw a block's counts at once, however long.

Values are independent of all else. So if a policy ignores their order, its plays by value and bid
are multinomial, and the outcomes at each bid do not depend on the value.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from auction import Market
from auction.arrays import Floats, Ints
from upperbound.compiled import compiled
from upperbound.desk import Policy, rounds_in_lane
from upperbound.engines.base import Engine, GridLaws
from upperbound.engines.reports import BinnedReports, ReportArchive, draw_counts, draw_reports
from upperbound.engines.values import round_regret
from upperbound.sampling import Stream, stream_from, thin


class EpochsEngine(Engine):
    def __init__(self, market: Market, horizon: int, rng: np.random.Generator):
        values = market.values.support_points
        assert values is not None
        super().__init__(market, horizon, values, rng)
        self.chances = np.diff(market.values.cdf(values), prepend=0.0).clip(0)
        self.best_utilities = market.best_utilities
        self.stream = stream_from(rng)
        self._archive = ReportArchive(self.stream)

    def open(self, grid: Floats, policies: Sequence[Policy], archived: bool = True) -> "_Book":
        laws = self.laws_on(grid)
        lanes = [_Lane(self, policy, laws, archived) for policy in policies]
        for lane in lanes if archived else ():
            self._archive.expect(partial(_Lane.pooled_reports, lane))
        return _Book(self, lanes)

    def reports_up_to(self, grid: Floats) -> Ints:
        return self._archive.up_to(self.laws_on(grid))


class _Lane:
    """Outcomes are drawn only when they are read, as bids within a book never depend on them."""

    def __init__(
        self, engine: EpochsEngine, policy: Policy, laws: GridLaws, archived: bool
    ) -> None:
        # Not the engine itself: that cycle would keep a run's arrays until a collection.
        self._truth = engine.values, engine.best_utilities
        self._chances, self._stream = engine.chances, engine.stream
        self._policy, self._laws, self._archived = policy, laws, archived
        self._plays: Ints | None = None
        self._wins: Ints | None = None
        self._reports: Ints | None = None
        self._pooled: BinnedReports | None = None

    def play(self, rounds: int) -> float:
        """The regret of these rounds."""
        if self._wins is not None:
            raise RuntimeError("a book cannot be played after its outcomes were read")
        counts = self._policy.allocate(rounds, self._chances, self._stream)
        self._plays = counts if self._plays is None else self._plays + counts
        return _regret(counts, *self._truth, self._laws.grid, self._laws.buyer)

    def plays(self) -> Ints:
        if self._plays is None:
            return np.zeros((self._chances.size, self._laws.grid.size), dtype=np.int64)
        return self._plays

    def wins(self) -> Ints:
        if self._wins is None:
            # A large table that numpy allocates takes far fewer page faults than one of numba's.
            self._wins = np.empty_like(self.plays())
            _draw_wins(self.plays(), self._laws.buyer, self._stream, self._wins)
        return self._wins

    def reports(self) -> Ints:
        """By value."""
        if self._reports is None:
            counts = self._draw_by_value()
            self._reports = np.array(counts) if counts[1:] else counts[0][None]
        return self._reports

    def _draw_by_value(self) -> list[Ints]:
        if self._pooled is not None:
            if self._chances.size > 1:
                raise RuntimeError("read a book's reports by value before those of the whole run")
            return [self._pooled.counts]
        rows, source = zip(self.plays(), self.wins(), strict=True), (self._laws, self._stream)
        if not self._archived:
            return [draw_counts(*row, *source) for row in rows]
        own = [draw_reports(plays[None], wins[None], *source) for plays, wins in rows]
        self._pooled = sum(own[1:], own[0])
        return [one.counts for one in own]

    def pooled_reports(self) -> BinnedReports:
        """Of all values, which takes one sweep of the grid where `reports` takes one for each."""
        if self._pooled is None:
            self._pooled = draw_reports(self.plays(), self.wins(), self._laws, self._stream)
        return self._pooled


class _Book:
    def __init__(self, engine: EpochsEngine, lanes: list[_Lane]) -> None:
        self._engine, self._lanes = engine, lanes

    def play(self, rounds: int) -> None:
        regret, lanes = 0.0, len(self._lanes)
        for index, lane in enumerate(self._lanes):
            regret += lane.play(rounds_in_lane(self._engine.elapsed, rounds, index, lanes))
        self._engine.advance(rounds, regret)

    def plays(self, lane: int) -> Ints:
        return self._lanes[lane].plays()

    def wins(self, lane: int) -> Ints:
        return self._lanes[lane].wins()

    def reports(self, lane: int) -> Ints:
        return self._lanes[lane].reports()


@compiled
def _regret(plays: Ints, values: Floats, best: Floats, grid: Floats, cdf: Floats) -> float:
    total = 0.0
    for value in range(values.size):
        for bid in range(grid.size):
            if plays[value, bid]:
                lost = round_regret(best[value], values[value], grid[bid], cdf[bid])
                total += plays[value, bid] * lost
    return total


@compiled
def _draw_wins(plays: Ints, cdf: Floats, stream: Stream, wins: Ints) -> None:
    for value in range(plays.shape[0]):
        for bid in range(cdf.size):
            wins[value, bid] = thin(plays[value, bid], cdf[bid], 1.0, stream)

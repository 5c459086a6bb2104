"""The `rounds` engine: every round is drawn and played, with values that may vary."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import Protocol

import numpy as np

from auction import InputError, Market, formulas, play
from auction.arrays import Bools, Floats, Ints
from upperbound.compiled import compiled, compiled_utility
from upperbound.desk import Policy
from upperbound.engines.base import Engine, GridLaws
from upperbound.engines.draws import Draws, draw_rounds
from upperbound.engines.reports import BinnedReports, ReportArchive
from upperbound.engines.values import value_grid

_GUIDE_STEPS = 2**12
_OFF_GRID = 1 + 1 / _GUIDE_STEPS
_PLAYS, _WINS, _REPORTS = range(3)


class Learner(Protocol):
    """A learner of your own. It is called once in each round, in this order."""

    def bid(self, value: float) -> float:
        """A bid in [0, 1]."""

    def observe(self, won: bool, report: float | None) -> None:
        """`report` is the larger of the buyer's and the shill's bid, or None after a win."""


class RoundsEngine(Engine):
    def __init__(self, market: Market, horizon: int, grid_size: int, rng: np.random.Generator):
        super().__init__(market, horizon, value_grid(market.values, grid_size), rng)
        self._market = market
        self._stream = draw_rounds(market, self.values, rng)
        self._draws, self._used = next(self._stream), 0
        self._guided: tuple[Floats, Ints] = np.empty(0), np.empty(0, dtype=np.int64)
        self._archive = ReportArchive(rng.spawn(1)[0])

    def open(self, grid: Floats, policies: Sequence[Policy], archived: bool = True) -> "_Book":
        book = _Book(self, self.laws_on(grid), policies)
        if archived:
            self._archive.expect(partial(BinnedReports, self.laws_on(grid), *book.binned[:, :-1]))
        return book

    def reports_up_to(self, grid: Floats) -> Ints:
        return self._archive.up_to(self.laws_on(grid))

    def guide_for(self, grid: Floats) -> Ints:
        """Where the search for a report's cell may start."""
        if grid is not self._guided[0]:
            self._guided = grid, np.searchsorted(grid, np.arange(_GUIDE_STEPS + 2) / _GUIDE_STEPS)
        return self._guided[1]

    def take(self, rounds: int) -> Iterator[tuple[Draws, int, int]]:
        """The next rounds, as chunks with the start and stop of the part to play."""
        while rounds > 0:
            if self._used == self._draws.value.size:
                self._draws, self._used = next(self._stream), 0
            start, self._used = self._used, min(self._used + rounds, self._draws.value.size)
            rounds -= self._used - start
            yield self._draws, start, self._used

    def run_by_round(self, learner: Learner) -> None:
        for draws, start, stop in self.take(self.horizon):
            bids = np.array([self._play_one(learner, draws, t) for t in range(start, stop)])
            chances = self._market.buyer.cdf(bids)
            earned = formulas.utility(draws.value[start:stop], bids, chances)
            for loss in (draws.best_utility[start:stop] - earned).tolist():
                self.advance(1, loss)

    @staticmethod
    def _play_one(learner: Learner, draws: Draws, t: int) -> float:
        bid = learner.bid(float(draws.value[t]))
        try:
            is_valid = 0 <= bid <= 1 and float(bid) >= 0
        except (TypeError, ValueError, ArithmeticError):
            is_valid = False
        if not is_valid:
            raise InputError(
                f"the learner bid {repr(bid)[:60]}; a bid must be a number from 0 to 1"
            )
        feedback = play(float(bid), draws.buyer[t], draws.shill[t])
        learner.observe(bool(feedback.won), None if feedback.won else float(feedback.report))
        return float(bid)


class _Book:
    def __init__(self, engine: RoundsEngine, laws: GridLaws, policies: Sequence[Policy]) -> None:
        self._engine, self._laws, self._policies = engine, laws, policies
        # One more cell, above the grid, takes the wins and the reports that are dropped.
        self._cell_ends = np.append(laws.grid, _OFF_GRID)
        self._guide = engine.guide_for(laws.grid)
        shape = (len(policies), 3, engine.values.size, self._cell_ends.size)
        self._counts = np.zeros(shape, dtype=np.int64)
        self.binned = np.zeros((2, self._cell_ends.size), dtype=np.int64)

    def play(self, rounds: int) -> None:
        lanes = len(self._policies)
        for draws, start, stop in self._engine.take(rounds):
            regret = 0.0
            for lane in range(lanes):
                first = start + (lane - self._engine.elapsed) % lanes
                regret += self._play_lane(lane, draws, slice(first, stop, lanes))
            self._engine.advance(stop - start, regret)

    def _play_lane(self, lane: int, draws: Draws, turn: slice) -> float:
        grid, rounded = self._laws.grid, draws.rounded[turn].copy()
        chosen = self._policies[lane].choose(rounded, draws.coin[turn].copy())
        feedback = play(grid.take(chosen), draws.buyer[turn], draws.shill[turn])
        bins = draws.buyer[turn].copy(), self._cell_ends, self._guide, self.binned
        _count(self._counts[lane], rounded, chosen, feedback.won, feedback.report, *bins)
        truth = draws.value, draws.best_utility, grid, self._laws.buyer
        return _regret(chosen, turn.start, turn.step, *truth)

    def plays(self, lane: int) -> Ints:
        return self._counts[lane, _PLAYS, :, :-1]

    def wins(self, lane: int) -> Ints:
        return self._counts[lane, _WINS, :, :-1]

    def reports(self, lane: int) -> Ints:
        return self._counts[lane, _REPORTS, :, :-1]


@compiled
def _count(
    counts: Ints,
    values: Ints,
    bids: Ints,
    won: Bools,
    reports: Floats,
    buyer: Floats,
    cell_ends: Floats,
    guide: Ints,
    binned: Ints,
) -> None:
    # Unsigned indices spare numba's test for negative ones.
    for t in range(values.size):
        value, bid = np.uint64(values[t]), np.uint64(bids[t])
        counts[_PLAYS, value, bid] += 1
        counts[_WINS, value, bid] += won[t]
        report = reports[t] if reports[t] < _OFF_GRID else _OFF_GRID
        cell = np.uint64(guide[np.uint32(report * _GUIDE_STEPS)])
        while cell_ends[cell] < report:
            cell += np.uint64(1)
        counts[_REPORTS, value, cell] += 1
        lifted = buyer[t] <= cell_ends[cell - np.uint64(1)]  # a loser's cell is never the first
        binned[np.uint64(lifted), cell] += 1


@compiled
def _regret(
    bids: Ints, start: int, step: int, values: Floats, best: Floats, grid: Floats, cdf: Floats
) -> float:
    total = 0.0
    for turn in range(bids.size):
        t, bid = np.uint64(start + turn * step), np.uint64(bids[turn])
        total += best[t] - compiled_utility(values[t], grid[bid], cdf[bid])
    return total

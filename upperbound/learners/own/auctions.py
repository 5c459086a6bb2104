"""The public block interface: all that a user's learner can see and do."""

import reprlib
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from auction import Distribution, InputError
from auction.arrays import Floats, Ints
from auction.numbers import brief
from upperbound.desk import Book, Desk, Epoch, Policy
from upperbound.learners.policies import ByValue, Schedule

MAX_CELLS = 2**22  # values times points, in one block
_EPOCH_GROWTH = 1.25


@dataclass(frozen=True)
class Outcome:
    """A block's counts. `plays` and `wins` have an entry for each of its bids.

    `reports[i]` is the number of lost rounds whose report was at most `report_at[i]`.
    """

    plays: Ints
    wins: Ints
    reports: Ints


class Auctions:
    """The rounds of one run. A learner is a function that takes this and plays them all.

    `values` are the values that can occur, in rising order, and `shill` is the shill's law.
    `rng` is seeded for this run, and draws nothing of the market.
    """

    def __init__(self, desk: Desk, epochs: list[Epoch]) -> None:
        self._desk, self._epochs = desk, epochs
        self.horizon: int = desk.horizon
        self.values: Floats = desk.values.copy()
        self.shill: Distribution = desk.shill
        self.rng: np.random.Generator = desk.coins

    @property
    def remaining(self) -> int:
        """The rounds still to play."""
        return self._desk.horizon - self._desk.elapsed

    def play(self, bids: ArrayLike, counts: ArrayLike, report_at: ArrayLike = ()) -> Outcome:
        """Each bid in turn, whatever the value. `counts` is its rounds, or one number for all."""
        offered = _prices(bids, "bid")
        rounds = self._rounds(counts, offered.size)
        grid, places, marks = self._grid(offered, report_at)
        book = self._play(grid, Schedule(places, rounds, grid.size), rounds, offered[rounds > 0])
        return _outcome(book, places, marks)

    def play_by_value(self, bids: ArrayLike, count: int, report_at: ArrayLike = ()) -> Outcome:
        """`count` rounds, with the bid `bids[i]` whenever the value is `values[i]`."""
        offered, values = _prices(bids, "bid"), self._desk.values.size
        if offered.size != values:
            raise InputError(
                f"play_by_value needs a bid for each of {values} values, and got {offered.size}"
            )
        rounds = self._rounds(count, 1)
        grid, places, marks = self._grid(offered, report_at)
        book = self._play(grid, ByValue(places, grid.size), rounds, offered)
        return _outcome(book, places, marks)

    def _rounds(self, counts: ArrayLike, bids: int) -> Ints:
        given = _numbers(counts, "count")
        if given.size not in (1, bids):
            raise InputError(f"a block needs one count, or one for each bid: not {given.size}")
        if (bad := given[~((given >= 0) & (given == np.floor(given)) & (given < np.inf))]).size:
            raise InputError(f"a count must be a whole number from 0 up, not {brief(bad[0])}")
        rounds = np.broadcast_to(given, bids)
        # Floats hold every count up to the longest horizon exactly, and their sum cannot wrap.
        if not 1 <= (total := rounds.clip(0, 1e300).sum()) <= self.remaining:
            raise InputError(
                f"a block must have from 1 to the remaining {self.remaining:,} rounds, "
                f"not {f'{total:,.0f}' if total < 1e16 else brief(total)}"
            )
        return rounds.astype(np.int64)

    def _grid(self, bids: Floats, report_at: ArrayLike) -> tuple[Floats, Ints, Ints]:
        """All points in order, and the place of each bid and of each point for reports.

        Equal points stay apart, so that each bid keeps its own counts.
        """
        points = np.concatenate([bids, _prices(report_at, "point in report_at")])
        if points.size > (most := MAX_CELLS // self._desk.values.size):
            raise InputError(
                f"a block can have {most:,} bids and points for reports, not {points.size:,}"
            )
        order, places = points.argsort(kind="stable"), np.empty(points.size, dtype=np.int64)
        places[order] = np.arange(points.size)
        return points[order], places[: bids.size], places[bids.size :]

    def _play(self, grid: Floats, policy: Policy, rounds: Ints, bids: Floats) -> Book:
        book, start = self._desk.open(grid, [policy], archived=False), self._desk.elapsed
        book.play(int(rounds.sum()))
        self._note(start, bids.size, float(bids.min()), float(bids.max()))
        return book

    def _note(self, start: int, bids: int, low: float, high: float) -> None:
        """Short blocks share an epoch, so that a run's record stays small."""
        epochs, end = self._epochs, self._desk.elapsed
        if epochs and end < _EPOCH_GROWTH * epochs[-1].start:
            last = epochs.pop()
            start, bids = last.start, max(bids, last.active_bids)
            low, high = min(low, last.regions[0][0]), max(high, last.regions[0][1])
        ended_by = "checkpoint" if self.remaining else "horizon"
        epochs.append(Epoch(len(epochs), start, end - start, ended_by, None, bids, ((low, high),)))


def _outcome(book: Book, places: Ints, marks: Ints) -> Outcome:
    reports = book.reports(0).sum(axis=0).cumsum()[marks] if marks.size else marks
    return Outcome(book.plays(0).sum(axis=0)[places], book.wins(0).sum(axis=0)[places], reports)


def _numbers(given: ArrayLike, kind: str) -> Floats:
    try:
        array = np.atleast_1d(given)
        is_plain = array.dtype.kind in "iuf" or (
            array.dtype == object and not any(isinstance(x, str | bytes | None) for x in array.flat)
        )
        if array.ndim == 1 and is_plain:
            return array.astype(np.float64)
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(f"a {kind} must be a number, alone or in a flat list: {reprlib.repr(given)}")


def _prices(given: ArrayLike, kind: str) -> Floats:
    prices = _numbers(given, kind)
    if (bad := prices[~((prices >= 0) & (prices <= 1))]).size:
        raise InputError(f"a {kind} must be from 0 to 1, not {brief(bad[0])}")
    return prices

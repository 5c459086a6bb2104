"""Histograms of losers' reports: drawn without their rounds, and kept as the grid is refined."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.compiled import compiled
from upperbound.engines.base import GridLaws
from upperbound.sampling import Stream, thin

_INSIDE, _BELOW = range(2)


@dataclass(frozen=True)
class BinnedReports:
    """Reports by cell, where cell j is (q[j-1], q[j]].

    In the first row of `split` the buyer's bid lies in the cell. In the second it lies lower and
    the shill lifted the report. A learner sees only their sum; the split lets a cell be halved.
    """

    laws: GridLaws
    split: Ints

    @property
    def counts(self) -> Ints:
        return np.asarray(self.split[_INSIDE] + self.split[_BELOW])

    def __add__(self, other: "BinnedReports") -> "BinnedReports":
        return BinnedReports(self.laws, self.split + other.split)

    def refined(self, laws: GridLaws, stream: Stream) -> "BinnedReports":
        """The same reports on a grid with at most one new point in each cell."""
        if laws.grid.size == self.laws.grid.size:
            return self
        split = np.zeros((2, laws.grid.size), dtype=np.int64)
        if not _halve(self.split, self.laws.grid, split, laws.grid, laws.buyer, laws.shill, stream):
            raise RuntimeError("a grid may gain at most one point in each cell")
        return BinnedReports(laws, split)


class ReportArchive:
    """All the reports of a run, on the learner's latest grid.

    When a cell is halved, its reports are shared between the halves by their exact conditional
    law. So memory does not grow with the rounds, and no mesh is too fine.
    """

    def __init__(self, stream: Stream) -> None:
        self._stream = stream
        self._unread: list[Callable[[], BinnedReports]] = []
        self._read: BinnedReports | None = None

    def expect(self, reports: Callable[[], BinnedReports]) -> None:
        """Note a book's reports, to be fetched only if the learner asks."""
        self._unread.append(reports)

    def up_to(self, laws: GridLaws) -> Ints:
        for fetch in self._unread:
            binned = fetch()
            if self._read is not None:
                binned += self._read.refined(binned.laws, self._stream)
            self._read = binned
        self._unread.clear()
        if self._read is None:
            return np.zeros(laws.grid.size, dtype=np.int64)
        self._read = self._read.refined(laws, self._stream)
        return self._read.counts.cumsum()


def draw_reports(plays: Ints, wins: Ints, laws: GridLaws, stream: Stream) -> BinnedReports:
    """The reports of these values' lost rounds."""
    return BinnedReports(laws, _sweep(plays, wins, laws.buyer, laws.shill, stream))


def draw_counts(plays: Ints, wins: Ints, laws: GridLaws, stream: Stream) -> Ints:
    """Only the `counts` of one value's reports, which can take far fewer draws."""
    if plays.size > 1 and not _lost_above_the_lowest(plays, wins):
        return _from_the_lowest(plays[0] - wins[0], laws.buyer, laws.shill, stream)
    return draw_reports(plays[None], wins[None], laws, stream).counts


@compiled
def _lost_above_the_lowest(plays: Ints, wins: Ints) -> bool:
    """The highest bid does not count, as its reports lie beyond the grid."""
    losses = 0
    for j in range(1, plays.size - 1):
        losses += plays[j] - wins[j]
    return losses > 0


@compiled
def _sweep(plays: Ints, wins: Ints, buyer: Floats, shill: Floats, stream: Stream) -> Ints:
    """Walk up the grid, thinning the pooled losers by each cell's hazard."""
    found = np.zeros((2, buyer.size), dtype=np.int64)
    losses = found[_INSIDE]  # each entry is read before its cell's count replaces it
    for value in range(plays.shape[0]):
        for j in range(1, buyer.size):
            losses[j] += plays[value, j - 1] - wins[value, j - 1]
    buyer_ahead = shill_ahead = losses[0]  # 0, typed so that `thin` is compiled once
    for j in range(1, buyer.size):
        buyer_ahead += losses[j]
        below = thin(shill_ahead, shill[j] - shill[j - 1], 1 - shill[j - 1], stream)
        reached = thin(buyer_ahead, buyer[j] - buyer[j - 1], 1 - buyer[j - 1], stream)
        inside = thin(reached, shill[j], 1.0, stream)
        buyer_ahead -= reached
        shill_ahead += reached - inside - below
        found[_INSIDE, j], found[_BELOW, j] = inside, below
    return found


@compiled
def _from_the_lowest(losses: int, buyer: Floats, shill: Floats, stream: Stream) -> Ints:
    """Where only the lowest bid lost, all reports have one law, and a cell needs one draw."""
    counts, ahead, passed = np.zeros(buyer.size, dtype=np.int64), losses, 0.0
    for j in range(1, buyer.size):
        reached = (buyer[j] - buyer[0]) * shill[j]
        counts[j] = thin(ahead, reached - passed, 1 - buyer[0] - passed, stream)
        ahead, passed = ahead - counts[j], reached
    return counts


@compiled
def _halve(
    old: Ints, coarse: Floats, new: Ints, grid: Floats, buyer: Floats, shill: Floats, stream: Stream
) -> bool:
    """Fill `new`, and say whether the grid is a refinement that this can follow."""
    right = -1
    for cell in range(coarse.size):
        right += 1
        inside, below = old[_INSIDE, cell], old[_BELOW, cell]
        if cell and right + 1 < grid.size and grid[right] < coarse[cell]:
            left, middle, right = right - 1, right, right + 1
            lifted = thin(below, shill[middle] - shill[left], shill[right] - shill[left], stream)
            lower = thin(inside, buyer[middle] - buyer[left], buyer[right] - buyer[left], stream)
            stayed = thin(lower, shill[middle], shill[right], stream)
            new[_INSIDE, middle], new[_BELOW, middle] = stayed, lifted
            inside, below = inside - lower, below - lifted + lower - stayed
        if right >= grid.size or grid[right] != coarse[cell]:
            return False
        new[_INSIDE, right], new[_BELOW, right] = inside, below
    return right == grid.size - 1

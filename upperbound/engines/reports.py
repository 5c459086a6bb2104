"""Histograms of losers' reports: drawn without their rounds, and kept as the grid is refined."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.compiled import compiled
from upperbound.engines.base import GridLaws

_SMALL_CHANCE = 2.0**-32


@dataclass(frozen=True)
class BinnedReports:
    """Reports by cell, where cell j is (q[j-1], q[j]].

    In `buyer_inside` the buyer's bid lies in the cell. In `buyer_below` it lies lower and the
    shill lifted the report. A learner sees only their sum; the split lets a cell be halved later.
    """

    laws: GridLaws
    buyer_inside: Ints
    buyer_below: Ints

    @property
    def counts(self) -> Ints:
        return self.buyer_inside + self.buyer_below

    def __add__(self, other: "BinnedReports") -> "BinnedReports":
        inside, below = self.buyer_inside + other.buyer_inside, self.buyer_below + other.buyer_below
        return BinnedReports(self.laws, inside, below)

    def refined(self, laws: GridLaws, rng: np.random.Generator) -> "BinnedReports":
        """The same reports on a grid with at most one new point in each cell."""
        if laws.grid.size == self.laws.grid.size:
            return self
        kept = np.searchsorted(laws.grid, self.laws.grid)
        inside, below = np.zeros((2, laws.grid.size), dtype=np.int64)
        inside[kept], below[kept] = self.buyer_inside, self.buyer_below
        right = kept[1:][np.diff(kept) == 2]
        if right.size != laws.grid.size - kept.size:
            raise RuntimeError("a grid may gain at most one point in each cell")
        middle, left, buyer, shill = right - 1, right - 2, laws.buyer, laws.shill

        def thin(counts: Ints, part: Floats, whole: Floats) -> Ints:
            share = np.divide(part, whole, out=np.zeros_like(part), where=whole > 0)
            return rng.binomial(counts, share.clip(0.0, 1.0))

        below[middle] = thin(below[right], shill[middle] - shill[left], shill[right] - shill[left])
        buyer_left = thin(inside[right], buyer[middle] - buyer[left], buyer[right] - buyer[left])
        inside[middle] = thin(buyer_left, shill[middle], shill[right])
        inside[right] -= buyer_left
        below[right] += buyer_left - inside[middle] - below[middle]
        return BinnedReports(laws, inside, below)


class ReportArchive:
    """All the reports of a run, on the learner's latest grid.

    When a cell is halved, its reports are shared between the halves by their exact conditional
    law. So memory does not grow with the rounds, and no mesh is too fine.
    """

    def __init__(self, rng: np.random.Generator) -> None:
        self._rng = rng
        self._unread: list[Callable[[], BinnedReports]] = []
        self._read: BinnedReports | None = None

    def expect(self, reports: Callable[[], BinnedReports]) -> None:
        """Note a book's reports, to be fetched only if the learner asks."""
        self._unread.append(reports)

    def up_to(self, laws: GridLaws) -> Ints:
        for fetch in self._unread:
            binned = fetch()
            if self._read is not None:
                binned += self._read.refined(binned.laws, self._rng)
            self._read = binned
        self._unread.clear()
        if self._read is None:
            return np.zeros(laws.grid.size, dtype=np.int64)
        self._read = self._read.refined(laws, self._rng)
        return self._read.counts.cumsum()


def draw_reports(losses: Ints, laws: GridLaws, rng: np.random.Generator) -> BinnedReports:
    """The reports that follow `losses[j]` lost rounds at each grid point."""
    return BinnedReports(laws, *_sweep(losses, laws.buyer, laws.shill, rng))


def draw_report_counts(losses: Ints, laws: GridLaws, rng: np.random.Generator) -> Ints:
    """The same counts with no split. If only the lowest bid lost, a cell then needs one draw."""
    if losses[1:].any() or not losses[0]:
        return draw_reports(losses, laws, rng).counts
    given_a_loss = (laws.buyer - laws.buyer[0]) * laws.shill / (1 - laws.buyer[0])
    return _sweep(losses, given_a_loss, np.ones(losses.size), rng)[0]


@compiled
def _thin(count: int, part: float, whole: float, rng: np.random.Generator) -> int:
    if count == 0 or part <= 0:
        return 0
    if part >= whole:
        return count
    chance = part / whole
    while chance < _SMALL_CHANCE:
        # The sampler forms 1 - chance, which would lose such a chance to rounding. Thin in stages.
        count, chance = rng.binomial(count, _SMALL_CHANCE), chance / _SMALL_CHANCE
    return rng.binomial(count, chance)


@compiled
def _sweep(
    losses: Ints, buyer: Floats, shill: Floats, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """Walk up the grid, thinning the pooled losers by each cell's hazard."""
    inside, below = np.zeros(losses.size, dtype=np.int64), np.zeros(losses.size, dtype=np.int64)
    buyer_ahead = shill_ahead = inside[0]  # 0, typed so that `_thin` is compiled once
    for j in range(1, losses.size):
        buyer_ahead += losses[j - 1]
        below[j] = _thin(shill_ahead, shill[j] - shill[j - 1], 1 - shill[j - 1], rng)
        reached = _thin(buyer_ahead, buyer[j] - buyer[j - 1], 1 - buyer[j - 1], rng)
        inside[j] = _thin(reached, shill[j], 1.0, rng)
        buyer_ahead -= reached
        shill_ahead += reached - inside[j] - below[j]
    return inside, below

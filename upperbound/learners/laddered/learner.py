"""`laddered` plays in phases that double, and reads only its wins and losses."""

from collections import deque
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from auction.arrays import Bools, Floats, Ints
from upperbound.desk import Desk, Epoch
from upperbound.learners.laddered.ladders import candidates, centres
from upperbound.learners.laddered.plan import Plan
from upperbound.learners.policies import Evenly


class Bands:
    """A confidence interval [lo, hi] for the buyer's CDF at each grid bid. It only shrinks."""

    def __init__(self, plan: Plan) -> None:
        size, self._log_factor = plan.grid_size, plan.log_factor
        self.grid = np.arange(size) / size
        self.lo, self.hi = np.zeros(size), np.ones(size)
        self.plays, self.wins = np.zeros((2, size), dtype=np.int64)

    def review(self, bids: Ints, plays: Ints, wins: Ints) -> None:
        """Add these counts. A review would not move the band of a bid that has no new play."""
        self.plays[bids] += plays
        self.wins[bids] += wins
        bids = bids[plays > 0]
        lo, hi = self.lo[bids], self.hi[bids]
        estimate = (self.wins[bids] / self.plays[bids]).clip(lo, hi)
        radius = np.sqrt(self._log_factor / (2 * self.plays[bids]))
        self.lo[bids] = np.maximum(lo, estimate - radius)
        self.hi[bids] = np.minimum(hi, estimate + radius)


@dataclass(frozen=True)
class Block:
    """The rounds between two reviews. Each value plays those of its `rungs` that are `active`."""

    phase: int
    bands: Bands
    rungs: Ints
    active: Bools

    @property
    def bids(self) -> Ints:
        """The bids that are active for some value."""
        return np.flatnonzero(np.bincount(self.rungs[self.active]))


def could_be_best(values: Floats, rungs: Ints, bands: Bands) -> Bools:
    """The candidates whose best case reaches the worst case of every other, each marked once."""
    margins = values[:, None] - bands.grid[rungs]
    assured = (margins * bands.lo[rungs]).max(axis=1, keepdims=True)
    return np.asarray((margins * bands.hi[rungs] >= assured) & (np.diff(rungs, prepend=-1) > 0))


def play_blocks(desk: Desk, plan: Plan) -> Iterator[Block]:
    """Play to the horizon, and yield each block just before it is played."""
    bands = Bands(plan)
    for phase in range(desk.horizon.bit_length()):
        shared = centres(bands.grid, bands.lo, plan.centres)
        rungs = candidates(desk.values, bands.grid, bands.lo, shared)
        for length in (1, *(2**doubling for doubling in range(phase))):
            if desk.elapsed == desk.horizon:
                return
            block = Block(phase, bands, rungs, could_be_best(desk.values, rungs, bands))
            yield block
            _play(desk, block, min(length, desk.horizon - desk.elapsed))


def _play(desk: Desk, block: Block, rounds: int) -> None:
    bids = block.bids
    lists = bids.searchsorted(block.rungs[block.active])
    policy = Evenly(lists, block.active.sum(axis=1), bids.size)
    book = desk.open(block.bands.grid[bids], [policy], archived=False)
    book.play(rounds)
    block.bands.review(bids, book.plays(0).sum(axis=0), book.wins(0).sum(axis=0))


@dataclass(frozen=True)
class Laddered:
    def run(self, desk: Desk) -> list[Epoch]:
        """Each phase is an epoch, and shows the bids that are active in its last block."""
        epochs = []
        blocks = play_blocks(desk, Plan.of(desk.horizon))
        for phase, own in groupby(blocks, lambda block: block.phase):
            (last,) = deque(own, maxlen=1)
            bids = last.bands.grid[last.bids]
            start, end = 2**phase - 1, min(2 ** (phase + 1) - 1, desk.horizon)
            ended_by = "horizon" if end == desk.horizon else "checkpoint"
            hull = ((float(bids[0]), float(bids[-1])),)
            epochs.append(Epoch(phase, start, end - start, ended_by, None, bids.size, hull))
        return epochs

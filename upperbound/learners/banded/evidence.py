"""With varying values, what the surveys and probes so far say of the buyer's CDF."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.learners.debiasing import debiased_cdf

BlockName = tuple[int, float]  # the level that its bids work towards, and their key


@dataclass
class Block:
    plays: Counter[int] = field(default_factory=Counter)  # by the number of the bid
    wins: int = 0


class Evidence:
    """`reports[a, q]` counts the surveys at the bid a that lost with a report of at most q."""

    def __init__(self, shill: Floats) -> None:
        self._shill = shill
        self.surveys = np.zeros(shill.size, dtype=np.int64)
        self.reports = np.zeros((shill.size, shill.size), dtype=np.int64)
        self.blocks: dict[BlockName, Block] = defaultdict(Block)

    def estimate(self, name: BlockName, bids: Ints) -> Floats:
        """F at these bids: each probe's win, moved by the rise of F from its own bid."""
        block = self.blocks[name]
        probed, plays = np.array([*block.plays.items()]).T
        rises = self._rises(probed, bids) if self.surveys.any() else np.zeros((1, bids.size))
        return np.asarray((block.wins + (plays[:, None] * rises).sum(axis=0)) / plays.sum())

    def _rises(self, starts: Ints, ends: Ints) -> Floats:
        """F(end) - F(start) for each pair, from the surveys that bid at most the lower of them."""
        surveyed = np.flatnonzero(self.surveys)
        last = np.searchsorted(surveyed, np.minimum.outer(starts, ends), side="right") - 1

        def heights(bids: Ints) -> Floats:
            reports = self.reports[np.ix_(surveyed, bids)].cumsum(axis=0)
            return np.asarray(debiased_cdf(0, reports, self._shill[bids]))

        at_end = heights(ends)[last, np.arange(ends.size)]
        at_start = heights(starts)[last, np.arange(starts.size)[:, None]]
        return np.asarray((at_end - at_start) / self.surveys[surveyed].cumsum()[last])

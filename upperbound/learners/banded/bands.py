"""A band [lo, hi] for the buyer's CDF at each grid bid. At level m it is at most 2^-m wide."""

import math
from dataclasses import dataclass

import numpy as np

from auction import Distribution
from auction.arrays import Bools, Floats, Ints
from auction.formulas import utility
from upperbound.learners.banded.plan import Plan


@dataclass(frozen=True)
class Bands:
    """`shill` is the shill's CDF at the `bids`."""

    plan: Plan
    bids: Floats
    shill: Floats
    level: Ints
    lo: Floats
    hi: Floats

    @classmethod
    def unknown(cls, plan: Plan, shill: Distribution) -> "Bands":
        size = plan.grid_size
        bids, level = np.arange(size) / size, np.zeros(size, dtype=np.int64)
        return cls(plan, bids, shill.cdf(bids), level, np.zeros(size), np.ones(size))

    def only(self, kept: Bools | Ints) -> "Bands":
        bids, shill, lo, hi = (column[kept] for column in (self.bids, self.shill, self.lo, self.hi))
        return Bands(self.plan, bids, shill, self.level[kept], lo, hi)

    def active(self, values: Floats) -> Bools:
        """For each value, the bids that could be its best."""
        value = values[:, None]
        assured = utility(value, self.bids, self.lo).max(axis=1, keepdims=True)
        return np.asarray((self.bids <= value) & (utility(value, self.bids, self.hi) >= assured))

    def keys(self) -> Floats:
        """Bids of one level and one key form a block, whose probes they share.

        Reports measure the rise of F between two bids with a variance of at most the rise of
        F - gamma/G over gamma. So a block is a slot of that function, and not of F.
        """
        if not self.plan.lit:
            return self.bids
        gamma = self.plan.gamma
        return np.floor(((self.lo + self.hi) / 2 + 1 - gamma / self.shill) / (math.sqrt(gamma) / 2))

    def narrow(self, where: Ints | slice, level: int, estimates: Floats) -> None:
        """Promote bids to a level, given estimates of F that are good to 2^-(level + 1)."""
        lo, hi, radius = self.lo[where], self.hi[where], 0.5 ** (level + 1)
        centres = estimates.clip(lo, hi)
        self.lo[where] = np.maximum(lo, centres - radius)
        self.hi[where] = np.minimum(hi, centres + radius)
        self.level[where] = level

"""A band [lo, hi] for the buyer's CDF at each grid bid. At level m it is at most 2^-m wide."""

import math
from dataclasses import dataclass

import numpy as np

from auction import Distribution
from auction.arrays import Bools, Floats, Ints
from upperbound.compiled import compiled, compiled_utility
from upperbound.learners.banded.plan import Plan
from upperbound.learners.policies import best_bid_index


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
        return _could_be_best(values, self.bids, self.lo, self.hi)

    def keys(self) -> Floats:
        """Bids of one level and one key form a block, whose probes they share.

        Reports measure the rise of F between two bids with a variance of at most the rise of
        F - gamma/G over gamma. So a block is a slot of that function, and not of F.
        """
        if not self.plan.lit:
            return self.bids
        return _keys(self.lo, self.hi, self.shill, self.plan.gamma)

    def narrow(self, where: Ints | slice, level: int, estimates: Floats) -> None:
        """Promote bids to a level, given estimates of F that are good to 2^-(level + 1)."""
        lo, hi = self.lo[where], self.hi[where]
        _narrow(lo, hi, estimates, 0.5 ** (level + 1))
        self.lo[where], self.hi[where], self.level[where] = lo, hi, level


@compiled
def _could_be_best(values: Floats, bids: Floats, lo: Floats, hi: Floats) -> Bools:
    active = np.empty((values.size, bids.size), dtype=np.bool_)
    for row, value in enumerate(values):
        best = best_bid_index(value, bids, lo)
        assured = compiled_utility(value, bids[best], lo[best])
        for j in range(bids.size):
            active[row, j] = (bids[j] <= value) & (
                compiled_utility(value, bids[j], hi[j]) >= assured
            )
    return active


@compiled
def _keys(lo: Floats, hi: Floats, shill: Floats, gamma: float) -> Floats:
    keys = np.empty(lo.size)
    for j in range(lo.size):
        keys[j] = np.floor(((lo[j] + hi[j]) / 2 + 1 - gamma / shill[j]) / (math.sqrt(gamma) / 2))
    return keys


@compiled
def _narrow(lo: Floats, hi: Floats, estimates: Floats, radius: float) -> None:
    for j in range(lo.size):
        centre = min(max(estimates[j], lo[j]), hi[j])
        lo[j], hi[j] = max(lo[j], centre - radius), min(hi[j], centre + radius)

"""A market, and the best bid in it."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from auction import formulas
from auction.arrays import Floats, highest_peaks
from auction.laws.distribution import Distribution
from auction.laws.named import Point
from auction.process import cached_property

_SCAN = np.linspace(0.0, 1.0, 4097)
_ZOOM = np.linspace(-1.0, 1.0, 65)
_PEAKS = 8
_MANY, _BLOCK = 20_000, 256


@dataclass(frozen=True)
class Market:
    """The laws of the real competing bid (B), the shill (S) and the learner's value (V)."""

    buyer: Distribution
    shill: Distribution
    values: Distribution = Point(Fraction(1))  # noqa: RUF009 (frozen)

    def utility(self, value: ArrayLike, bids: ArrayLike) -> Floats:
        """u_B(v, p), the expected reward of a bid.

        Args:
            value: What the good is worth to the bidder, as a float or an array of them.
            bids: Likewise, the bids.
        """
        return np.asarray(
            formulas.utility(np.asarray(value), np.asarray(bids), self.buyer.cdf(bids))
        )

    def best_bid(self, value: float) -> float:
        """The rightmost bid that maximises the true utility.

        Args:
            value: What the good is worth to the bidder, as a float.
        """
        likely = contenders(self.buyer.breakpoints, self.buyer.cdf, value)
        corners = np.concatenate([likely, value * _SCAN])  # however small the value
        return rightmost_maximiser(lambda bids: self.utility(value, bids), corners)

    def best_utility(self, value: float) -> float:
        """The benchmark that regret is measured against.

        Args:
            value: What the good is worth to the bidder, as a float.
        """
        return float(self.utility(value, self.best_bid(value)))

    @cached_property
    def best_utilities(self) -> Floats:
        """Private. Of each value, if they are finitely many. Every run needs them."""
        values = self.values.support_points
        assert values is not None
        return np.array([self.best_utility(value) for value in values])


def contenders(bids: Floats, cdf: Callable[[Floats], Floats], value: float) -> Floats:
    """Of millions of sorted bids, those that could be best. A block is judged by its two ends."""
    if bids.size <= _MANY:
        return bids
    firsts = np.arange(0, bids.size, _BLOCK)
    lasts = bids[np.minimum(firsts + _BLOCK, bids.size) - 1]
    chances = cdf(lasts)
    at_most = formulas.utility(value, bids[firsts], chances)
    likely = (at_most >= formulas.utility(value, lasts, chances).max()) & (at_most > 0)
    places = (firsts[likely, None] + np.arange(_BLOCK)).ravel()
    return np.asarray(bids[places[places < bids.size]])


def rightmost_maximiser(objective: Callable[[Floats], Floats], breakpoints: Floats) -> float:
    """Scan [0, 1] and the breakpoints, then zoom in on the highest few peaks."""
    bids = np.union1d(_SCAN, breakpoints)
    heights = objective(bids)
    rounding = 2 * np.spacing(abs(heights.max()))
    scanned = np.flatnonzero(heights >= heights.max() - rounding)[-1]

    centres = bids[highest_peaks(heights, _PEAKS)]
    for reach in _SCAN[1] / 32.0 ** np.arange(8):
        around = np.clip(centres[:, None] + reach * _ZOOM, 0.0, 1.0)
        centres = around[np.arange(centres.size), objective(around).argmax(axis=1)]
    zoomed = objective(centres)
    # A gain within rounding is noise: keep the round number that the scan found.
    improved = zoomed.max() > heights[scanned] + rounding
    return float(centres[zoomed.argmax()] if improved else bids[scanned])

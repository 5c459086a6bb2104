"""What the auctioneer tells the learner: Algorithm 1 of the paper."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from auction.arrays import Bools, Floats

_HIDDEN_IF_WON = np.array([0.0, np.nan])  # a lookup is faster than a branch on random outcomes


@dataclass(frozen=True)
class Feedback:
    """All that a learner sees of each round. `report` is NaN where the round was won."""

    won: Bools
    report: Floats


def play(bid: ArrayLike, buyer_bid: ArrayLike, shill_bid: ArrayLike) -> Feedback:
    """Play rounds elementwise. A tie wins; a loser is told the larger of buyer and shill."""
    won = np.asarray(np.asarray(bid) >= np.asarray(buyer_bid))
    return Feedback(won, np.maximum(buyer_bid, shill_bid) + _HIDDEN_IF_WON.take(won))

"""What the auctioneer tells the learner: Algorithm 1 of the paper."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from auction.arrays import Bools, Floats
from auction.reading.parameters import Number, exact_number

_Bids = ArrayLike | Number
_HIDDEN_IF_WON = np.array([0.0, np.nan])  # a lookup is faster than a branch on random outcomes


@dataclass(frozen=True)
class Feedback:
    """All that a learner sees of each round. `report` is NaN where the round was won."""

    won: Bools
    report: Floats


def play(bid: _Bids, buyer_bid: _Bids, shill_bid: _Bids) -> Feedback:
    """Play rounds elementwise. A tie wins; a loser is told the larger of buyer and shill.

    Args:
        bid: The learner's bid, or an array of them.
        buyer_bid: The highest real rival bid, likewise.
        shill_bid: The shill's bid, likewise.

    Example:
        >>> feedback = play(bid=0.4, buyer_bid=0.5, shill_bid=0.9)
        >>> bool(feedback.won), float(feedback.report)
        (False, 0.9)
    """
    bid, buyer_bid, shill_bid = map(_as_floats, (bid, buyer_bid, shill_bid))
    won = np.asarray(bid >= buyer_bid)
    return Feedback(won, np.maximum(buyer_bid, shill_bid) + _HIDDEN_IF_WON.take(won))


def _as_floats(bids: _Bids) -> Floats:
    given = np.asarray(bids)
    if given.dtype.kind in "biuf":
        return given
    return np.array([float(exact_number(one, "a bid")) for one in given.flat]).reshape(given.shape)

"""The law that a learner is given for the shill, where that is not the true one."""

from fractions import Fraction

import numpy as np

from auction import Distribution, InputError, Market
from auction.laws.named import Point
from auction.reading.laws import as_law
from auction.reading.parameters import Number

NOTHING = "nothing"
_HIDES_ALL = Point(Fraction(1))  # under this shill, a report says nothing
_SCAN = np.linspace(0, 1, 4097)
_ROUNDING = 1e-13

Told = Distribution | Number | None


def read_told(told: Told, market: Market) -> Distribution | None:
    """None if the learner gets the market's own law, however that was written."""
    if told is None:
        return None
    try:
        law = _HIDES_ALL if isinstance(told, str) and told.strip() == NOTHING else as_law(told)
    except InputError as error:
        raise type(error)(f"told: {error}") from None
    corners = np.concatenate([law.breakpoints, market.shill.breakpoints])
    bids = np.concatenate([_SCAN, corners, np.nextafter(corners, 0)])
    is_true = np.allclose(law.cdf(bids), market.shill.cdf(bids), rtol=_ROUNDING, atol=0)
    return None if is_true else law


def is_misled(told: Distribution | None) -> bool:
    """Whether a learner that debiases the reports by this law would draw false conclusions."""
    return told is not None and told != _HIDES_ALL

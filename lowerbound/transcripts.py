"""KL to any number of digits, from a construction's enclosures of one round."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from auction import InputError
from auction.numbers import brief
from auction.reading.parameters import Number, exact_number, exact_whole
from auction.results import Drawable, Result
from lowerbound.balls import to_digits

MAX_DIGITS = 100
AtBid = Callable[[Fraction], arb]


@dataclass(frozen=True)
class TranscriptKL(Result, Drawable):
    """Decimal strings, in nats. `low_shill` is what the reports add to the win/loss bits."""

    total: str
    win_loss: str
    low_shill: str

    _exact = "total", "win_loss", "low_shill"


@dataclass(frozen=True)
class Channels:
    """One round's KL at a bid: in all, of the win/loss bit, and what the report adds."""

    total: AtBid
    win_loss: AtBid
    low_shill: AtBid

    @classmethod
    def by_difference(cls, total: AtBid, win_loss: AtBid) -> "Channels":
        """Only where the two are equal at no bid but those at which both are exactly 0."""
        return cls(total, win_loss, lambda bid: total(bid) - win_loss(bid))

    def transcript(self, allocation: Mapping[Fraction, int], digits: int) -> TranscriptKL:
        """The rounds of a fixed allocation are independent, so their KL adds up."""
        digits = exact_whole(digits, "the number of digits", 1, MAX_DIGITS)
        plays = [
            (check_bid(bid), exact_whole(count, "the number of times a bid is played", 0, 10**18))
            for bid, count in allocation.items()
        ]

        def summed(enclose: AtBid) -> str:
            return to_digits(lambda: sum((n * enclose(bid) for bid, n in plays), arb(0)), digits)

        return TranscriptKL(*map(summed, (self.total, self.win_loss, self.low_shill)))


def check_bid(bid: Number) -> Fraction:
    exact = exact_number(bid, "a bid")
    if not 0 <= exact <= 1:
        raise InputError(f"a bid must be from 0 to 1, not {brief(exact)}")
    return exact

"""Exact KL(baseline, planted) of the true feedback law, for one round and for a transcript."""

from collections.abc import Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial

from flint import arb

from auction.process import precision
from auction.reading.parameters import Number, exact_whole
from auction.results import Drawable, Result
from lowerbound import information
from lowerbound.balls import BALLS, ball, to_digits
from lowerbound.planted import formulas, paper
from lowerbound.planted.instance import Instance
from lowerbound.planted.sine_tail import enclose_sine_tail
from lowerbound.transcripts import MAX_DIGITS, Channels, TranscriptKL, check_bid


@dataclass(frozen=True)
class RoundKL(Result, Drawable):
    """Decimal strings, in nats. `round` is `win_loss` plus `low_shill`.

    `paper_bound` is the proof's bound on `round` for this cell and bid, `paper_buyer_bound` its
    bound on `buyer`, and `paper_mean_bound` its bound on the mean of `round` over cells. The
    proof covers only heights for which `paper_applies`.
    """

    round: str
    win_loss: str
    low_shill: str
    buyer: str
    paper_bound: str
    paper_buyer_bound: str
    paper_mean_bound: str
    paper_applies: bool

    _exact = (
        "round",
        "win_loss",
        "low_shill",
        "buyer",
        "paper_bound",
        "paper_buyer_bound",
        "paper_mean_bound",
    )


def round_kl(instance: Instance, bid: Number, digits: int = 15) -> RoundKL:
    """The KL of one round's feedback at a bid, beside the paper's bounds.

    Args:
        instance: The planted instance. The KL is from the baseline to it.
        bid: The bid, from 0 to 1.
        digits: The significant digits of each result, at most 100.

    Example:
        >>> round_kl(Instance("1/100", "1/24", "1/1000", cell=2), "19/48", digits=20).round
        '0.0000068815826611036532738'
    """
    exact_bid = check_bid(bid)
    digits = exact_whole(digits, "the number of digits", 1, MAX_DIGITS)
    channels = transcript_kl(instance, {exact_bid: 1}, digits)
    width, height, gamma = instance.width, instance.height, instance.gamma

    def buyer_bound() -> arb:
        bound: arb = paper.buyer_kl_constant(arb.pi()) * ball(height**2 / width)
        return bound

    def round_bound() -> arb:
        direct = ball(paper.BERNOULLI_KL) * _enclose_lift(instance, exact_bid) ** 2
        return direct + ball(gamma) * buyer_bound()

    def mean_bound() -> arb:
        bound: arb = paper.kl_constant(arb.pi()) * ball(paper.kl_scale(width, height, gamma))
        return bound

    with precision(2048):
        applies = bool(ball(height / width) < paper.height_ratio_limit(arb.pi()))
    return RoundKL(
        round=channels.total,
        win_loss=channels.win_loss,
        low_shill=channels.low_shill,
        buyer=to_digits(lambda: enclose_tail(instance), digits),
        paper_bound=to_digits(round_bound, digits),
        paper_buyer_bound=to_digits(buyer_bound, digits),
        paper_mean_bound=to_digits(mean_bound, digits),
        paper_applies=applies,
    )


def transcript_kl(
    instance: Instance, allocation: Mapping[Fraction, int], digits: int = 15
) -> TranscriptKL:
    """The KL of a whole transcript in which each bid is played a fixed number of times.

    Args:
        instance: The planted instance. The KL is from the baseline to it.
        allocation: The number of rounds at each bid.
        digits: The significant digits of each result, at most 100.

    Example:
        >>> instance = Instance("1/100", "1/24", "1/1000", cell=2)
        >>> transcript_kl(instance, {"1/3": 1000, "19/48": 1000}, digits=4)
        TranscriptKL(total='0.009266', win_loss='0.005643', low_shill='0.003624')
    """
    channels = partial(enclose_round, instance), partial(enclose_win_loss, instance)
    return Channels.by_difference(*channels).transcript(allocation, digits)


def enclose_round(instance: Instance, bid: Fraction) -> arb:
    if bid >= instance.right:
        return arb(0)
    offset = max((bid - instance.left) / instance.width, Fraction(0))
    reports = ball(instance.gamma) * enclose_tail(instance, offset)
    return reports + enclose_atoms(instance, bid, offset) if offset else reports


def enclose_atoms(instance: Instance, bid: Fraction, offset: Fraction) -> arb:
    """The KL from wins and masked reports at `bid`, with the bump as high as at `offset`."""
    shape = formulas.bump(ball(offset), BALLS)
    height, gamma = ball(instance.height), ball(instance.gamma)
    enclosure: arb = formulas.atoms_kl(ball(bid), shape, height, gamma, BALLS)
    return enclosure


def enclose_tail(instance: Instance, offset: Fraction = Fraction(0)) -> arb:
    """The KL of the buyer laws, counted from `offset` to the cell's right edge."""
    return enclose_sine_tail(
        instance.left, instance.width, instance.height, instance.headroom, offset
    )


def _enclose_lift(instance: Instance, bid: Fraction) -> arb:
    if not instance.left < bid < instance.right:
        return arb(0)
    shape = formulas.bump(ball((bid - instance.left) / instance.width), BALLS)
    lift: arb = formulas.cdf_lift(ball(bid), ball(instance.height), shape)
    return lift


def enclose_win_loss(instance: Instance, bid: Fraction) -> arb:
    lift = _enclose_lift(instance, bid)
    if lift.is_zero():
        return lift
    enclosure: arb = information.bernoulli_kl(formulas.plateau_cdf(ball(bid)), lift, BALLS)
    return enclosure

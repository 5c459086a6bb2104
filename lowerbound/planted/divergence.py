"""Exact KL(baseline, planted) of the true feedback law, for one round and for a transcript."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise

from flint import acb, arb, ctx

from auction import InputError
from auction.numbers import brief, whole_number
from lowerbound import information
from lowerbound.balls import BALLS, ball, to_digits
from lowerbound.planted import formulas, paper
from lowerbound.planted.instance import Instance

MAX_DIGITS = 100
_DEEPEST_DIP = Fraction(3, 4)


@dataclass(frozen=True)
class RoundKL:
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


@dataclass(frozen=True)
class TranscriptKL:
    """Decimal strings, in nats. `low_shill` is what the reports add to the win/loss bits."""

    total: str
    win_loss: str
    low_shill: str


def round_kl(instance: Instance, bid: Fraction, digits: int = 15) -> RoundKL:
    """The KL of one round's feedback at a bid, beside the paper's bounds."""
    channels = transcript_kl(instance, {bid: 1}, digits)
    width, height, gamma = instance.width, instance.height, instance.gamma

    def buyer_bound() -> arb:
        bound: arb = paper.buyer_kl_constant(arb.pi()) * ball(height**2 / width)
        return bound

    def round_bound() -> arb:
        direct = ball(paper.BERNOULLI_KL) * _enclose_lift(instance, Fraction(bid)) ** 2
        return direct + ball(gamma) * buyer_bound()

    def mean_bound() -> arb:
        bound: arb = paper.kl_constant(arb.pi()) * ball(paper.kl_scale(width, height, gamma))
        return bound

    with ctx.workprec(2048):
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
    """The KL of a whole transcript in which each bid is played a fixed number of times."""
    whole_number(digits, "the number of digits", 1, MAX_DIGITS)
    for bid, count in allocation.items():
        if not 0 <= bid <= 1:
            raise InputError(f"a bid must be from 0 to 1, not {brief(bid)}")
        whole_number(count, "the number of times a bid is played", 0, 10**18)
    plays = [(Fraction(bid), int(count)) for bid, count in allocation.items()]

    def total() -> arb:
        return sum((count * enclose_round(instance, bid) for bid, count in plays), arb(0))

    def win_loss() -> arb:
        return sum((count * enclose_win_loss(instance, bid) for bid, count in plays), arb(0))

    return TranscriptKL(
        to_digits(total, digits),
        to_digits(win_loss, digits),
        to_digits(lambda: total() - win_loss(), digits),
    )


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
    return _tail_to_bits(instance, offset, ctx.prec)


@lru_cache(maxsize=64)
def _tail_to_bits(instance: Instance, offset: Fraction, bits: int) -> arb:
    scale = instance.height**2 / instance.width
    # Rounding must stay below the goal, or Arb subdivides in vain.
    spare = 32 + int(1 / scale).bit_length() + int(1 / instance.headroom).bit_length()
    with ctx.workprec(bits + spare):
        return _integrate_tail(instance, offset, ball(scale / 2**bits))


def _integrate_tail(instance: Instance, offset: Fraction, tolerance: arb) -> arb:
    left, width, height = (acb(ball(x)) for x in (instance.left, instance.width, instance.height))

    def integrand(place: acb, analytic: bool) -> acb:
        # Passing `analytic` on makes Arb reject paths that meet the logarithm's branch cut.
        lib = replace(BALLS, log1p=lambda excess: (1 + excess).log(analytic=analytic))
        # The mean-value form stays tight on wide balls, even where the density nearly vanishes.
        centre = place.mid()
        slope = formulas.density_excess_slope(left, place, width, height, BALLS)
        excess = formulas.density_excess(left, centre, width, height, BALLS)
        excess += slope * (place - centre)
        value: acb = formulas.tail_integrand(left + width * place, width, excess, lib)
        return value

    # Near the height limit the integrand spikes where the density dips, so end a piece there.
    stops = sorted({offset, max(offset, _DEEPEST_DIP), Fraction(1)})
    pieces = (
        acb.integral(integrand, ball(a), ball(b), rel_tol=tolerance, abs_tol=tolerance)
        for a, b in pairwise(stops)
    )
    try:
        return sum((piece.real for piece in pieces), arb(0))
    except SystemError as error:
        # python-flint buries whatever stopped the integrand, such as Ctrl-C, under this error.
        cause: BaseException = error
        while earlier := cause.__cause__ or cause.__context__:
            cause = earlier
        raise cause from None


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

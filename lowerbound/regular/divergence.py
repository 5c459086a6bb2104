"""Exact KL of one round between two buyers that differ in one cell's sign."""

from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import TypeVar

from flint import acb, arb, ctx

from lowerbound.balls import BALLS, ball, integrate
from lowerbound.information import bernoulli_kl, log_gap
from lowerbound.regular.buyer import RegularBuyer
from lowerbound.regular.formulas import START
from lowerbound.transcripts import Channels

_Number = TypeVar("_Number", arb, acb)


def _inverse_and_slope(
    buyer: RegularBuyer, near: Fraction, away: _Number
) -> tuple[_Number, _Number]:
    """Of 1/F at `near` + `away`, by the formula that holds just above `near`."""
    last, place = len(buyer.inverses) - 1, (near - START) / buyer.step
    if 0 <= (k := place // 1) < last:
        slope = 0 * away + ball(buyer.slopes[k + 1])
        inverse = ball(buyer.inverses[k]) + slope * (ball(near - buyer.node(k)) + away)
    else:
        inverse, slope = 1 / (ball(near) + away), -1 / (ball(near) + away) ** 2
    k = min(max(round(place), 0), last)
    if -buyer.rounding <= (offset := near - buyer.node(k)) < buyer.rounding:
        side = 1 if offset < 0 else -1
        depth = ball(buyer.rounding + side * offset) + side * away
        bend = ball((buyer.slopes[k + 1] - buyer.slopes[k]) / (2 * buyer.rounding)) * depth
        inverse, slope = inverse + bend * depth / 2, slope + side * bend
    return inverse, slope


@dataclass(frozen=True)
class FlippedRound:
    """From `own` to `other`, which differ in `cell`, counted from 0."""

    own: RegularBuyer
    other: RegularBuyer
    cell: int
    gamma: Fraction

    @property
    def channels(self) -> Channels:
        return Channels.by_difference(self._total, self._win_loss)

    @property
    def _stops(self) -> list[Fraction]:
        nodes = (self.own.node(3 * self.cell + k) for k in range(4))
        return [node + side * self.own.rounding for node in nodes for side in (-1, 0, 1)]

    def _chances(self, bid: Fraction) -> tuple[arb, arb] | None:
        """The chance of a win and its change, where there is one."""
        if not self._stops[0] < bid < self._stops[-1]:
            return None
        own, other = (1 / _inverse_and_slope(one, bid, arb(0))[0] for one in (self.own, self.other))
        return own, other - own

    def _win_loss(self, bid: Fraction) -> arb:
        found: arb = bernoulli_kl(*chances, BALLS) if (chances := self._chances(bid)) else arb(0)
        return found

    def _total(self, bid: Fraction) -> arb:
        pieces = ((max(left, bid), right) for left, right in pairwise(self._stops))
        found = ball(self.gamma) * sum((self._reports(a, b) for a, b in pieces if a < b), arb(0))
        if chances := self._chances(bid):
            wins, lift = chances
            found += wins * log_gap(lift / wins, BALLS)
            found += ball(1 - self.gamma) * (1 - wins) * log_gap(-lift / (1 - wins), BALLS)
        return found

    def _reports(self, left: Fraction, right: Fraction) -> arb:
        width = ball(right - left)

        def integrand(share: acb, analytic: bool) -> acb:
            laws = (_inverse_and_slope(one, left, width * share) for one in (self.own, self.other))
            own, other = (-slope / inverse**2 for inverse, slope in laws)
            return other - own - own * (other / own).log(analytic=analytic)

        tolerance = arb(2) ** (16 - ctx.prec)
        return width * integrate(integrand, (Fraction(0), Fraction(1)), tolerance)

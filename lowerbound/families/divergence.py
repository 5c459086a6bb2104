"""Exact KL(baseline, member) of one round's feedback."""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction

from flint import arb

from lowerbound.balls import BALLS, ball
from lowerbound.families.bumps import Polygon, Sine
from lowerbound.families.plateau import Plateau
from lowerbound.information import bernoulli_kl, log_gap
from lowerbound.planted.sine_tail import enclose_sine_tail
from lowerbound.transcripts import Channels

_Outcome = tuple[Fraction, Fraction]  # its mass under the baseline, and its relative change


def _masked_mass(plateau: Plateau, gamma: Fraction, bid: Fraction) -> Fraction:
    """The chance of the report 1, which pools the high shill with the buyer's atom."""
    return gamma * (1 - plateau.cdf(plateau.end)) + (1 - gamma) * (1 - plateau.cdf(bid))


def _summed(outcomes: Iterator[_Outcome]) -> arb:
    return sum((ball(mass) * log_gap(ball(change), BALLS) for mass, change in outcomes), arb(0))


@dataclass(frozen=True)
class PolygonRound:
    """Each piece changes the density by one factor, so it counts as a single outcome."""

    plateau: Plateau
    bump: Polygon
    height: Fraction
    gamma: Fraction

    @property
    def channels(self) -> Channels:
        return Channels(self._total, self._win_loss, self._low_shill)

    def _win(self, bid: Fraction) -> _Outcome:
        return self.plateau.cdf(bid), self.height * self.bump.lift(bid) / self.plateau.level

    def _losses(self, bid: Fraction) -> Iterator[_Outcome]:
        plateau, gamma, (wins, change) = self.plateau, self.gamma, self._win(bid)
        if masked := _masked_mass(plateau, gamma, bid):
            yield masked, -(1 - gamma) * wins * change / masked
        if bid < plateau.start:
            yield gamma * (plateau.cdf(plateau.start) - wins), change
        for left, right, excess in self.bump.pieces():
            if bid < right:
                mass = plateau.cdf(right) - plateau.cdf(max(left, bid))
                yield gamma * mass, self.height * excess / plateau.level

    def _total(self, bid: Fraction) -> arb:
        return _summed(iter((self._win(bid), *self._losses(bid))))

    def _loss(self, bid: Fraction) -> _Outcome:
        wins, change = self._win(bid)
        return 1 - wins, -wins * change / (1 - wins) if change else change

    def _win_loss(self, bid: Fraction) -> arb:
        return _summed(iter((self._win(bid), self._loss(bid))))

    def _low_shill(self, bid: Fraction) -> arb:
        """The KL of the report given a loss. It can be exactly 0, as no difference shows."""
        _, overall = self._loss(bid)
        return _summed((mass, (1 + u) / (1 + overall) - 1) for mass, u in self._losses(bid))


@dataclass(frozen=True)
class SineRound:
    plateau: Plateau
    bump: Sine
    height: Fraction
    gamma: Fraction

    @property
    def channels(self) -> Channels:
        return Channels.by_difference(self._total, self._win_loss)

    def _offset(self, bid: Fraction) -> Fraction:
        return min(max((bid - self.bump.left) / self.bump.width, Fraction(0)), Fraction(1))

    def _cdf_lift(self, bid: Fraction) -> arb:
        return ball(self.height / (1 - bid)) * ball(self._offset(bid)).sin_pi() ** 2

    def _win_loss(self, bid: Fraction) -> arb:
        if self._offset(bid) in (0, 1):
            return arb(0)
        found: arb = bernoulli_kl(ball(self.plateau.cdf(bid)), self._cdf_lift(bid), BALLS)
        return found

    def _total(self, bid: Fraction) -> arb:
        if (offset := self._offset(bid)) == 1:
            return arb(0)
        # The paper's cells are these at the level 1/4.
        scale, bump = 4 * self.plateau.level, self.bump
        headroom = 1 - self.height / bump.limit(self.plateau).height
        tail = enclose_sine_tail(bump.left, bump.width, self.height / scale, headroom, offset)
        found = ball(self.gamma * scale) * tail
        if offset:
            wins, lift = ball(self.plateau.cdf(bid)), self._cdf_lift(bid)
            masked = ball(_masked_mass(self.plateau, self.gamma, bid))
            found += wins * log_gap(lift / wins, BALLS)
            if not masked.is_zero():
                found += masked * log_gap(-ball(1 - self.gamma) * lift / masked, BALLS)
        return found

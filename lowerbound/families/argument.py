"""From D and A to regret. `shillproof verify family-bound` has the argument.

After t rounds, a round loses at least eps (A(eta) exp(-t D) - eta) for each eta > 0. A schedule
gives each stretch of time its eta, and the bound is the integral.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from itertools import groupby

import numpy as np
from flint import arb

from auction.arrays import Floats
from lowerbound.balls import ball
from lowerbound.families.table import Table

ETAS = tuple(Fraction(f"{2 ** (half / 2):.3g}") for half in range(-32, 13))
_SHARES = (np.arange(257) / 256) ** 2
_LAST_NATS = 16  # with this much information, no eta of the list leaves a loss

Stretch = tuple[Fraction, Fraction]  # the time at which it ends, and its eta


@dataclass(frozen=True)
class Schedules:
    """In floating point, for the search. `floors` is A at each of `etas`."""

    etas: tuple[Fraction, ...]
    floors: Floats

    @classmethod
    def of(cls, table: Table, etas: tuple[Fraction, ...] = ETAS) -> "Schedules":
        return cls(
            etas, np.array([(1 + eta) * np.exp(-table.nearness(eta)) for eta in etas], float)
        )

    def _gains(self, horizon: int, mean_kl: float) -> tuple[Floats, Floats]:
        """The ends of 256 stretches, and each one's integral for each eta."""
        times = min(horizon, _LAST_NATS / mean_kl) * _SHARES
        spans = np.diff(times)
        decay = np.exp(-mean_kl * times[:-1]) * -np.expm1(-mean_kl * spans) / mean_kl
        return times[1:], np.outer(decay, self.floors) - np.outer(spans, np.array(self.etas, float))

    def least_loss(self, nats: Floats) -> Floats:
        """Of a round, over eps, for a learner with so much information."""
        losses = np.outer(np.exp(-nats), self.floors) - np.array(self.etas, float)
        return np.asarray(losses.max(axis=1).clip(0))

    def regret(self, horizon: int, height: float, mean_kl: float) -> float:
        if not np.isfinite(mean_kl):
            return 0.0
        return height * float(self._gains(horizon, mean_kl)[1].max(axis=1).clip(0).sum())

    def best(self, horizon: int, mean_kl: float) -> list[Stretch]:
        ends, gains = self._gains(horizon, mean_kl)
        useful = np.flatnonzero(gains.max(axis=1) > 0)
        chosen = groupby(useful, key=lambda stretch: gains[stretch].argmax())
        return [
            (min(Fraction(f"{ends[max(same)]:.12g}"), Fraction(horizon)), self.etas[eta])
            for eta, same in chosen
        ]


def enclose_regret(
    height: Fraction,
    mean_kl: Fraction,
    schedule: Iterable[Stretch],
    nearness: Mapping[Fraction, float],
) -> arb:
    total, start, kl = arb(0), Fraction(0), ball(mean_kl)
    for end, eta in schedule:
        floor = ball(1 + eta) * (-arb(nearness[eta])).exp()
        decay = (-kl * ball(start)).exp() * -(-kl * ball(end - start)).expm1() / kl
        total, start = total + floor * decay - ball(eta * (end - start)), end
    return ball(height) * total

"""A family of bumps as a hard problem, and the certificate of its bound."""

from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from auction import InputError
from auction.numbers import decimal_text
from auction.process import cached_property, precision
from auction.reading.numbers import read_number
from lowerbound.arguments import overlapping
from lowerbound.balls import ball, lower
from lowerbound.envelope import FORMAT, MarketEnvelope, kl_text
from lowerbound.families.family import FINE, Family
from lowerbound.families.reading import read_family
from lowerbound.hard_problem import ByAction, OneBaseline


@dataclass(frozen=True)
class BumpProblem(OneBaseline):
    """A family with nothing left open, at one chance of a low shill. One entry covers all bids."""

    family: Family
    gamma: Fraction

    @property
    def members(self) -> int:
        return self.family.members

    @property
    def gap(self) -> Fraction:
        return self.family.settled_height

    def weight(self, member: int) -> Fraction:
        return self.family.weight(member)

    @cached_property
    def information(self) -> ByAction:
        found = self.family.table(FINE).mean_kl(self.gap, self.gamma).max()
        if not np.isfinite(found):
            raise InputError(
                f"the height is valid, but too close to its limit of {self.family.max_height} for "
                "the mean KL to be enclosed. Lower it by one part in 1e12"
            )
        return [Fraction(found)]

    def geometric_loss(self, eta: Fraction) -> ByAction:
        nearness = self.family.table(FINE).nearness(eta / self.gap)
        with precision(overlapping.BITS):
            return [lower(ball(eta + self.gap) * (-arb(nearness)).exp())]


@dataclass(frozen=True, repr=False)
class FamilyCertificate(MarketEnvelope[BumpProblem]):
    """Every learner's regret, averaged over the family by weight, is at least `regret`.

    `family` has the keys of a family file, and `kl` is at least D. Each pair of the `schedule` is
    the time at which a stretch ends, and its eta.
    """

    holds_for = (
        "markets with the value 1 and F_S = gamma on [0, 1), whose utility has interval upper "
        "level sets. They do not meet the paper's Assumption 1, so this is not a bound for that "
        "class."
    )

    horizon: int
    gamma: str
    family: dict[str, Any]
    kl: str
    schedule: tuple[tuple[str, str], ...]
    regret: str
    kind: str = "family"
    digest: str = ""
    format: int = FORMAT

    def construction(self) -> Family:
        return read_family(self.family)

    def hard_problem(self) -> BumpProblem:
        return BumpProblem(self.construction(), self.low_shill_rate)

    def stretches(self) -> list[overlapping.Stretch]:
        return [(read_number(end, "a time"), read_number(eta, "eta")) for end, eta in self.schedule]

    def _proved(self, problem: BumpProblem, horizon: int) -> Fraction:
        return overlapping.proved(problem, horizon, self._checked_kl(problem), self.stretches())


def certify(family: Family, horizon: int, gamma: Fraction) -> FamilyCertificate:
    kl = kl_text(problem := BumpProblem(family, gamma))
    schedule = family.table(FINE).schedules().best(horizon, float(kl))
    written = tuple((decimal_text(end, 16), decimal_text(eta, 3)) for end, eta in schedule)
    draft = FamilyCertificate(horizon, str(gamma), family.described(), kl, written, regret="")
    return draft.issued(problem)

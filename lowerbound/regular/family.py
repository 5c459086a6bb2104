"""The 2^N markets of the construction."""

from dataclasses import dataclass
from fractions import Fraction

from auction import Distribution, InputError, Market
from auction.laws.mixture import Mixture
from auction.laws.named import Point
from auction.numbers import brief, whole_number
from auction.reading.parameters import check_gamma, exact_whole
from lowerbound.construction import Construction
from lowerbound.regular import formulas
from lowerbound.regular.buyer import RegularBuyer
from lowerbound.regular.divergence import FlippedRound
from lowerbound.shill import two_point_shill
from lowerbound.transcripts import Channels

MAX_CELLS = 2000


@dataclass(frozen=True)
class Regular(Construction):
    """The binary digits of `member` - 1, lowest first, say which cells have the sign -1."""

    cells: int
    height: Fraction
    rounding: Fraction

    def __post_init__(self) -> None:
        whole_number(self.cells, "cells", 1, MAX_CELLS)
        if not 0 < self.height <= self.height_limit:
            raise InputError(
                f"the height must be positive and at most {self.height_limit}, which keeps 1/F "
                f"convex in all {self.cells} cells, not {brief(self.height)}"
            )
        if not 0 < 2 * self.rounding <= self.step:
            raise InputError(f"the rounding must be positive and at most {self.step / 2}")

    @property
    def step(self) -> Fraction:
        return formulas.step_for(self.cells)

    @property
    def height_limit(self) -> Fraction:
        return Fraction(formulas.height_limit(self.step))

    @property
    def lefts(self) -> list[Fraction]:
        return [formulas.START + 3 * cell * self.step for cell in range(self.cells)]

    @property
    def members(self) -> int:
        return 1 << self.cells

    def buyer(self, member: int) -> RegularBuyer:
        digits = exact_whole(member, "the member", 1, self.members) - 1
        signs = tuple(-1 if digits >> cell & 1 else 1 for cell in range(self.cells))
        return RegularBuyer(signs, self.height, self.rounding)

    @property
    def values(self) -> Distribution:
        atoms = (formulas.value_and_chance(left, self.step) for left in self.lefts)
        return Mixture(tuple((chance, Point(value)) for value, chance in atoms))

    def market(self, member: int, gamma: Fraction) -> Market:
        return Market(self.buyer(member), two_point_shill(check_gamma(gamma)), self.values)

    def channels(self, member: int, gamma: Fraction, cell: int = 1) -> Channels:
        """From the member to the one that differs from it in this cell alone."""
        index, own = whole_number(cell, "the cell", 1, self.cells) - 1, self.buyer(member)
        other = self.buyer(((member - 1) ^ 1 << index) + 1)
        return FlippedRound(own, other, index, check_gamma(gamma)).channels

"""What the kinds of family share: validity, their markets and their KL."""

from abc import abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from decimal import ROUND_FLOOR
from fractions import Fraction
from functools import lru_cache
from typing import Any, Self

from auction import InputError, Market
from auction.numbers import brief, decimal_text
from auction.reading.parameters import Number, check_gamma, exact_number, exact_whole
from auction.results import Drawable
from lowerbound.construction import Construction
from lowerbound.families.bumps import Bump, Limit, Polygon
from lowerbound.families.buyer import LiftedBuyer
from lowerbound.families.divergence import PolygonRound, SineRound
from lowerbound.families.plateau import Plateau
from lowerbound.families.table import Table
from lowerbound.shill import two_point_shill
from lowerbound.transcripts import Channels

MIN_HEIGHT = Fraction(1, 10**30)
COARSE, FINE = 2**12, 2**19  # about how many entries a table has, for a search and for a proof


@dataclass(frozen=True)
class Family(Construction, Drawable):
    """Markets with one bump each on a common plateau. With no `height`, it is open to a search.

    A family that exists is valid.
    """

    plateau: Plateau
    height: Fraction | None

    def __post_init__(self) -> None:
        if self.height is None:
            return
        if not MIN_HEIGHT <= self.height <= 1:
            raise InputError(
                f"the height must be from {brief(MIN_HEIGHT)} to 1, not {brief(self.height)}"
            )
        if (binding := self.binding) and self.height >= binding[1].height:
            name, limit = binding
            raise InputError(
                f"the height {brief(self.height)} is too large for {name}: its CDF "
                f"{'would fall' if self.height > limit.height else 'would gain nothing'} "
                f"{limit.where}. The largest valid height is just below {self.max_height}"
            )

    @abstractmethod
    def bump(self, member: int) -> Bump: ...

    @abstractmethod
    def weight(self, member: int) -> Fraction: ...

    @abstractmethod
    def _limits(self) -> Iterator[tuple[str, Limit | None]]:
        """Among these bumps, by name, is one that allows the least height."""

    @abstractmethod
    def _table(self, entries: int) -> Table: ...

    @abstractmethod
    def _keys(self) -> dict[str, Any]: ...

    @property
    def has_members(self) -> bool:
        """False while their number is open to a search."""
        return True

    @property
    def binding(self) -> tuple[str, Limit] | None:
        """The bump that allows the least height, with its limit."""
        return _binding(self.with_height(None))

    @property
    def height_limit(self) -> Fraction:
        return min(self.binding[1].height, Fraction(1)) if self.binding else Fraction(1)

    @property
    def max_height(self) -> str:
        """The limit for a reader: exact if that is short, and otherwise rounded down."""
        short = self.height_limit.denominator < 10**6
        return str(self.height_limit) if short else decimal_text(self.height_limit, 20, ROUND_FLOOR)

    def with_height(self, height: Number | None) -> Self:
        return replace(self, height=None if height is None else exact_number(height, "the height"))

    @property
    def settled_height(self) -> Fraction:
        if self.height is None:
            raise InputError("the family has no height: give one, or let a bound search for it")
        return self.height

    def table(self, entries: int) -> Table:
        return _table(self.with_height(None), entries)

    def described(self) -> dict[str, Any]:
        """The keys of a file that gives this family, with its numbers as exact strings."""
        interval = [str(self.plateau.start), str(self.plateau.end)]
        height = {} if self.height is None else {"height": str(self.height)}
        return {"level": str(self.plateau.level), "interval": interval, **height, **self._keys()}

    def check_member(self, member: int) -> int:
        return exact_whole(member, "the member", 1, self.members)

    def buyer(self, member: int) -> LiftedBuyer:
        return LiftedBuyer(self.plateau, self.bump(self.check_member(member)), self.settled_height)

    def market(self, member: int, gamma: Fraction) -> Market:
        return Market(self.buyer(member), two_point_shill(check_gamma(gamma)))

    def channels(self, member: int, gamma: Fraction) -> Channels:
        """From the baseline to the member."""
        bump, height, gamma = self.buyer(member).bump, self.settled_height, check_gamma(gamma)
        if isinstance(bump, Polygon):
            return PolygonRound(self.plateau, bump, height, gamma).channels
        return SineRound(self.plateau, bump, height, gamma).channels


@lru_cache(maxsize=4)
def _table(family: Family, entries: int) -> Table:
    return family._table(entries)


@lru_cache(maxsize=64)
def _binding(family: Family) -> tuple[str, Limit] | None:
    limits = ((name, limit) for name, limit in family._limits() if limit)
    return min(limits, key=lambda named: named[1].height, default=None)

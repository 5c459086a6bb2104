"""The certified bound of a family of auctions, given by its name or by a file."""

from dataclasses import dataclass
from fractions import Fraction

from auction.errors import InputError, check_name
from auction.reading.parameters import Number, check_gamma, check_horizon
from auction.results import Drawable, Result, Row
from lowerbound.families import certificate as bumps
from lowerbound.families import search
from lowerbound.families.family import Family
from lowerbound.rechecking import recheck
from lowerbound.regimes import rate_text
from lowerbound.regular import certificate as regular

SLIDING, REGULAR = NAMES = "sliding", "regular"


@dataclass(frozen=True, repr=False)
class FamilyBound(Result, Drawable):
    """Regret that no learner can stay below on every market of `holds_for`.

    `certified.construction()` is the family that shows it, with nothing left open.
    """

    rate: str
    certified: bumps.FamilyCertificate | regular.RegularCertificate
    holds_for: str

    _exact = ("rate",)

    def _rows(self) -> list[Row]:
        certified = self.certified.numbers
        place = {"horizon": self.certified.horizon, "gamma": certified.gamma}
        return [place | {"certified": certified.regret} | vars(self.numbers)]


def family_bound(family: Family | str, horizon: Number, gamma: Number) -> FamilyBound:
    """Search over what the family leaves open, then prove its bound.

    Args:
        family: The result of `read_family`, or the name "sliding" or "regular".
        horizon: The number of rounds.
        gamma: The chance of a low shill.

    Example:
        >>> found = family_bound("regular", 1e9, "1/1024")
        >>> round(found.certified.numbers.regret / found.numbers.rate, 2), recheck(found.certified)
        (0.02, None)
    """
    horizon, gamma = check_horizon(horizon), check_gamma(gamma)
    certified = (
        regular.best_certificate(horizon, gamma)
        if family == REGULAR
        else bumps.certify(settled_bumps(family, horizon, gamma), horizon, gamma)
    )
    if flaw := recheck(certified):
        raise InputError(f"these numbers give no certificate that can be read back: {flaw}")
    return FamilyBound(rate_text(horizon, gamma), certified, certified.holds_for)


def settled_bumps(family: Family | str, horizon: int, gamma: Fraction) -> Family:
    """The family of bumps that `family_bound` would certify."""
    if isinstance(family, str):
        check_name(family, NAMES, "family")
        return search.best_sliding(horizon, gamma)
    return search.settled(family, horizon, gamma)

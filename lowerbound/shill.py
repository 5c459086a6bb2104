"""The shill of the hard markets."""

from fractions import Fraction

from auction import Distribution
from auction.laws.mixture import Mixture
from auction.laws.named import Point


def two_point_shill(gamma: Fraction) -> Distribution:
    """Mass gamma at 0 and the rest at 1."""
    return Mixture(((gamma, Point(Fraction(0))), (1 - gamma, Point(Fraction(1)))))

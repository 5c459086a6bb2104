"""Numbers that a program passes in: whole, fractions, floats or text."""

import math
from decimal import Decimal
from fractions import Fraction
from numbers import Rational, Real

from auction.errors import InputError
from auction.numbers import Typed, brief, whole_number
from auction.reading.numbers import read_number

Number = Fraction | int | float | str
MAX_HORIZON = 10**15  # counts stay below 2^53, where numpy's binomial is still exact
MIN_GAMMA = Fraction(1, 10**30)
_SHORT_NUMERATORS = 1, 10**3, 10**6


def exact_number(number: Number, name: str) -> Fraction:
    """Text is read exactly. A float stands for the short fraction that it was rounded from."""
    if isinstance(number, str | Decimal):
        return read_number(str(number), name)
    if isinstance(number, Typed):
        return number
    if isinstance(number, Rational):
        return Fraction(int(number.numerator), int(number.denominator))  # not numpy's integers
    if not (isinstance(number, Real) and math.isfinite(number)):
        raise InputError(f"{name} must be a finite number, not {repr(number)[:40]}")
    rounded = float(number)
    readings = [Fraction(rounded), Fraction(repr(rounded))]
    if 0 < abs(rounded) < 1:
        inverse = 1 / readings[0]
        readings += [1 / inverse.limit_denominator(most) for most in _SHORT_NUMERATORS]
    return min((one for one in readings if float(one) == rounded), key=lambda x: abs(x.numerator))


def exact_whole(number: Number, name: str, least: int, most: int) -> int:
    """A whole number within [least, most], in any of the forms of a number."""
    read = read_number(number, name) if isinstance(number, str) else number
    return whole_number(read, name, least, most)


def check_horizon(horizon: Number) -> int:
    """The number of rounds, the paper's T."""
    return exact_whole(horizon, "the horizon", 1, MAX_HORIZON)


def check_gamma(gamma: Number) -> Fraction:
    """The probability of a low shill, the paper's gamma."""
    exact = exact_number(gamma, "gamma")
    if not MIN_GAMMA <= exact <= 1:
        raise InputError(f"gamma must be from {brief(MIN_GAMMA)} to 1, not {brief(exact)}")
    return exact

"""Write numbers briefly, and check the two parameters that every package shares."""

from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from auction.errors import InputError

MAX_HORIZON = 10**15  # counts stay below 2^53, where numpy's binomial is still exact
MIN_GAMMA = Fraction(1, 10**30)


def decimal_text(number: Fraction, digits: int, rounding: str = ROUND_HALF_EVEN) -> str:
    """At most `digits` significant digits, rounded by one of the `decimal` module's modes."""
    context = Context(prec=digits, rounding=rounding)
    rounded = context.divide(Decimal(number.numerator), Decimal(number.denominator))
    return f"{rounded:g}"


def brief(number: Fraction | float) -> str:
    """A short form for messages, safe for numbers too large for a float."""
    if isinstance(number, float):
        return f"{number:.6g}"
    number = Fraction(number)
    if abs(number.numerator) < 10**9 and number.denominator < 100:
        return str(number)
    return f"{(Decimal(number.numerator) / number.denominator).normalize():.6g}"


def whole_number(number: Fraction | float, name: str, least: int, most: int) -> int:
    """`number` as an int, refused unless it is whole and within [least, most]."""
    if not least <= number <= most or number != int(number):
        raise InputError(
            f"{name} must be a whole number from {least} to {brief(most)}, not {brief(number)}"
        )
    return int(number)


def check_horizon(horizon: Fraction | float) -> int:
    """The number of rounds, the paper's T."""
    return whole_number(horizon, "the horizon", 1, MAX_HORIZON)


def check_gamma(gamma: Fraction | float) -> Fraction:
    """The probability of a low shill, the paper's gamma."""
    if not MIN_GAMMA <= gamma <= 1:
        raise InputError(f"gamma must be from {brief(MIN_GAMMA)} to 1, not {brief(gamma)}")
    return Fraction(gamma)

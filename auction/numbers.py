"""Read numbers exactly, and check the two parameters that every package shares."""

import re
from decimal import ROUND_HALF_EVEN, Context, Decimal
from fractions import Fraction

from auction.errors import InputError

MAX_LENGTH = 200
MAX_EXPONENT = 300
MAX_HORIZON = 10**15  # counts stay below 2^53, where numpy's binomial is still exact
MIN_GAMMA = Fraction(1, 10**30)

_DECIMAL = re.compile(r"[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE]([+-]?\d+))?", re.ASCII)
_POWER = re.compile(r"(\d{1,3})(?:\^|\*\*)(?:([+-]?\d+)|\(([+-]?\d+)\))", re.ASCII)


def read_number(text: str, name: str = "the number") -> Fraction:
    """Read `1/24`, `0.01`, `1e-6`, `2^-12` or `1_000_000` with no rounding."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"{name} has {len(text)} characters; the limit is {MAX_LENGTH}")
    numerator, slash, denominator = re.sub(r"(?<=\d)_(?=\d)", "", text).partition("/")
    try:
        return _read_term(numerator) / (_read_term(denominator) if slash else 1)
    except ZeroDivisionError:
        raise InputError(f"{name} divides by zero: {text!r}") from None
    except OverflowError:
        raise InputError(
            f"{name} is out of range: {text!r}; an exponent's size is at most {MAX_EXPONENT}"
        ) from None
    except ValueError:
        raise InputError(
            f"{name} must be a finite number such as 1/24, 0.01, 1e-6 or 2^-12, not {text!r}"
        ) from None


def _read_term(text: str) -> Fraction:
    text = text.strip()
    if power := _POWER.fullmatch(text):
        return Fraction(int(power[1])) ** _bounded_exponent(power[2] or power[3])
    if decimal := _DECIMAL.fullmatch(text):
        _bounded_exponent(decimal[1] or "0")
        return Fraction(text)
    raise ValueError(text)


def _bounded_exponent(text: str) -> int:
    if abs(int(text)) > MAX_EXPONENT:
        raise OverflowError(text)
    return int(text)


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

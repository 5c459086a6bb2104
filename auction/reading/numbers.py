"""Read numbers exactly."""

import re
from fractions import Fraction

from auction.errors import InputError

MAX_LENGTH = 200
MAX_EXPONENT = 300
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

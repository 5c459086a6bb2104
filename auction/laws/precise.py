"""Numbers for rechecking a witness: exact while they can be, and otherwise balls that enclose."""

from fractions import Fraction
from typing import Any, TypeAlias

from flint import arb, fmpq

Precise: TypeAlias = Any  # fmpq or arb, whose stubs do not say that the two mix
UNKNOWN = arb("nan")
# The slope at a kink: any size, but finite. So it is told from a slope that has no bound.
KINKED = arb(0, arb(2) ** 2**40)
ZERO, ONE = fmpq(0), fmpq(1)
CORNER_BITS = 4400  # how closely a corner is found that is not a fraction
_MAX_BITS = 50_000


def exact(number: Fraction | int) -> fmpq:
    return fmpq(number.numerator, number.denominator)


def to_float(number: Precise) -> float:
    """The nearest float, so that a corner is the same float here as among the breakpoints."""
    return int(number.p) / int(number.q) if isinstance(number, fmpq) else float(number)


def sign(number: Precise) -> int | None:
    """None for a ball that holds numbers of two signs."""
    return 1 if number > 0 else -1 if number < 0 else 0 if number == 0 else None


def quotient(top: Precise, bottom: Precise) -> Precise:
    return top / bottom if sign(bottom) else UNKNOWN


def power(base: Precise, exponent: Precise) -> Precise:
    if exponent == 0:
        return ONE
    if base == 0:
        return ZERO if exponent > 0 else UNKNOWN
    is_rational = isinstance(base, fmpq) and isinstance(exponent, fmpq) and exponent.q == 1
    if is_rational and base.height_bits() * abs(int(exponent.p)) <= _MAX_BITS:
        return base ** int(exponent.p)
    return arb(base) ** exponent

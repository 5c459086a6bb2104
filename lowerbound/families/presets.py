"""The sliding families that a floating-point search found best, from common low shills to rare."""

import math
from decimal import Context, Decimal
from fractions import Fraction
from functools import cache

from lowerbound.families.plateau import Plateau
from lowerbound.families.sliding import MAX_STEPS, Sliding

FEWEST_STEPS = 32
_PRESETS = {
    # level, end of J, warp, rise, fall, power, tau, sigma, ends
    "A": "0.5 0.5 0 60 60 4 10 10 0.13",
    "B": "0.5 0.5 -0.3 13 12 4 1.5 1.5 0",
    "C": "0.5 0.495 -0.77 19 18 4 0.0005 0.024 0",
    "D": "0.5 0.49 -0.9 16 18 3.5 0.002 0.01 0",
    "E": "0.5 0.49 -0.6 15 24 4 0.001 0.08 0",
    "F": "0.5 0.48 0 2.5 18 1.5 0.005 0.4 0",
    "G": "0.48 0.49 0.32 1 35 1 0.003 30 0",
    "H": "0.48 0.49 0.32 1 36 1.05 0.002 10 0",
}
NAMES = tuple(_PRESETS)


@cache
def _side(reach: str, power: str) -> tuple[Fraction, ...]:
    """(1 - k/reach)^power to eight digits, which makes the family rational."""
    digits, span = Context(prec=8), Decimal(reach)
    shares = (digits.divide(span - k, span) for k in range(1, math.ceil(span)))
    return tuple(Fraction(digits.power(share, Decimal(power))) for share in shares)


def preset(name: str, steps: int) -> Sliding:
    level, end, warp, rise, fall, power, *weights = _PRESETS[name].split()
    plateau = Plateau(Fraction(level), Fraction(0), Fraction(end))
    sides = _side(rise, power), _side(fall, power)
    return Sliding(plateau, None, steps, Fraction(warp), *sides, *map(Fraction, weights))


def usual_steps(horizon: int, gamma: Fraction) -> int:
    """About where the best number of steps lies."""
    steps = min(6 / math.sqrt(gamma), 20 * math.cbrt(horizon))
    return min(max(round(steps), FEWEST_STEPS), MAX_STEPS)


def usual_name(horizon: int, gamma: Fraction) -> str:
    """A preset that is about the best, with no search."""
    if gamma**3 * horizon**2 < Fraction(1, 8):
        return "G"
    return "A" if gamma > 1 / 4 else "B" if gamma > 2**-8 else "E"

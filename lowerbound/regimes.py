"""The rate min(T^(2/3), sqrt(T) gamma^(-1/4)) and its two regimes."""

from fractions import Fraction

from flint import arb

from lowerbound.balls import ball


def rate(horizon: float, gamma: float | Fraction) -> float:
    """min(T^(2/3), sqrt(T) gamma^(-1/4))."""
    return float(min(horizon ** (2 / 3), horizon**0.5 * float(gamma) ** -0.25))


def is_pricing_regime(horizon: int, gamma: Fraction) -> bool:
    """Whether gamma <= T^(-2/3), where low shills are too rare to help."""
    return gamma**3 * horizon**2 <= 1


def enclose_rate(horizon: int, gamma: Fraction) -> arb:
    if is_pricing_regime(horizon, gamma):
        return ball(horizon**2).root(3)
    return ball(horizon**2 / gamma).root(4)

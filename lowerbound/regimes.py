"""The rate min(T^(2/3), sqrt(T) gamma^(-1/4)) and its two regimes."""

import math
from fractions import Fraction

from flint import arb

from auction.reading.numbers import read_number
from auction.reading.parameters import Number
from lowerbound.balls import ball, to_digits


def rate(horizon: Number, gamma: Number) -> float:
    """The paper's rate of regret, min(T^(2/3), sqrt(T) gamma^(-1/4)).

    Args:
        horizon: The number of rounds, T.
        gamma: The chance that the shill bids low.

    Example:
        >>> rate(1e6, "1/16")
        2000.0
    """
    rounds, chance = (
        float(read_number(number, name) if isinstance(number, str) else number)
        for number, name in ((horizon, "the horizon"), (gamma, "gamma"))
    )
    return float(min(rounds ** (2 / 3), rounds**0.5 * chance**-0.25 if chance else math.inf))


def is_pricing_regime(horizon: int, gamma: Fraction) -> bool:
    """Whether gamma <= T^(-2/3), where low shills are too rare to help."""
    return gamma**3 * horizon**2 <= 1


def enclose_rate(horizon: int, gamma: Fraction) -> arb:
    if is_pricing_regime(horizon, gamma):
        return ball(horizon**2).root(3)
    return ball(horizon**2 / gamma).root(4)


def rate_text(horizon: int, gamma: Fraction) -> str:
    return to_digits(lambda: enclose_rate(horizon, gamma), 12)

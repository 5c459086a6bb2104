"""The lines in (T, gamma) along which a rate study measures regret."""

import math
from dataclasses import dataclass
from fractions import Fraction

LONGEST = 10**15

Place = tuple[int, Fraction]


@dataclass(frozen=True)
class Window:
    """Points fixed beforehand, along which `variable` changes. `theory` is the rate's slope."""

    name: str
    variable: str
    theory: float
    tolerance: float
    places: tuple[Place, ...]

    @property
    def ends(self) -> tuple[Place, Place]:
        return self.places[0], self.places[-1]


def at_gamma(level: int) -> tuple[Place, ...]:
    """Half decades from T = 1e10 to 1e15, at gamma = 2^-level."""
    return tuple((round(10 ** (half / 2)), Fraction(1, 2**level)) for half in range(20, 31))


def at_longest(levels: range) -> tuple[Place, ...]:
    return tuple((LONGEST, Fraction(1, 2**level)) for level in levels)


WINDOWS = (
    Window("T at gamma = 2^-4", "horizon", 1 / 2, 0.04, at_gamma(4)),
    Window("T at gamma = 2^-40", "horizon", 2 / 3, 0.05, at_gamma(40)),
    Window("gamma at T = 1e15", "gamma", -1 / 4, 0.04, at_longest(range(13))),
)


def regular_windows(longest: int) -> tuple[Window, ...]:
    """For the regular family and its own rate, from T = 1e6 to the longest that a learner plays."""
    last = round(math.log10(longest))

    def decades(level: int, theory: float, tolerance: float) -> Window:
        places = tuple((10**power, Fraction(1, 2**level)) for power in range(6, last + 1))
        return Window(f"T to 1e{last} at gamma = 2^-{level}", "horizon", theory, tolerance, places)

    gammas = tuple((10**8, Fraction(1, 2**level)) for level in range(0, 11, 2))
    by_gamma = Window("gamma at T = 1e8", "gamma", -1 / 4, 0.04, gammas)
    return decades(4, 1 / 2, 0.04), decades(40, 3 / 5, 0.05), by_gamma

"""The baseline of a family: utility is `level` on J = [start, end], and lower elsewhere."""

from dataclasses import dataclass
from fractions import Fraction

from auction import InputError
from auction.numbers import brief

MIN_LEVEL = Fraction(1, 10**6)
MIN_WIDTH = Fraction(1, 10**12)  # a float still resolves such a piece into 10,000 steps


@dataclass(frozen=True)
class Plateau:
    level: Fraction
    start: Fraction
    end: Fraction

    def __post_init__(self) -> None:
        shown = f"[{brief(self.start)}, {brief(self.end)}]"
        if not 0 <= self.start <= self.end - MIN_WIDTH < 1 - MIN_WIDTH:
            raise InputError(
                f"the interval must rise from 0 or more to below 1, and {shown} does not"
            )
        if self.start > Fraction(1, 2):
            raise InputError(
                f"the interval {shown} must start at 1/2 or below, or a lower bid would earn more"
            )
        if not MIN_LEVEL <= self.level <= 1 - self.end:
            raise InputError(
                f"the level must be from {brief(MIN_LEVEL)} to {brief(1 - self.end)}, where the "
                f"CDF reaches 1 at the end of {shown}, not {brief(self.level)}"
            )

    def cdf(self, bid: Fraction) -> Fraction:
        """F_0 below 1, where the rest is an atom. It is linear up to J, and constant after it."""
        if bid < self.start:
            return self.cdf(self.start) * bid / self.start
        return self.level / (1 - min(bid, self.end))

"""The laws that have a name."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from auction.arrays import Floats
from auction.errors import InputError
from auction.laws.distribution import Discrete, Distribution
from auction.numbers import brief


@dataclass(frozen=True)
class Point(Discrete):
    """All the mass at one place."""

    at: Fraction

    def __post_init__(self) -> None:
        if not 0 <= self.at <= 1:
            raise InputError(f"point(x) needs 0 <= x <= 1, not {brief(self.at)}")

    def cdf(self, bids: ArrayLike) -> Floats:
        return np.asarray(np.asarray(bids) >= float(self.at), dtype=np.float64)

    @property
    def breakpoints(self) -> Floats:
        return np.array([float(self.at)])

    def exact_cdf(self, bid: Fraction) -> Fraction:
        return Fraction(bid >= self.at)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return np.full(size, float(self.at))


@dataclass(frozen=True)
class Uniform(Distribution):
    """Uniform on [low, high]."""

    low: Fraction = Fraction(0)
    high: Fraction = Fraction(1)

    def __post_init__(self) -> None:
        if not (self.low >= 0 and self.high <= 1 and float(self.low) < float(self.high)):
            raise InputError(
                f"uniform(a, b) needs 0 <= a < b <= 1, not {brief(self.low)}, {brief(self.high)}"
            )

    def cdf(self, bids: ArrayLike) -> Floats:
        shifted = np.asarray(bids, dtype=np.float64) - float(self.low)
        return np.asarray(np.clip(shifted / (float(self.high) - float(self.low)), 0.0, 1.0))

    @property
    def breakpoints(self) -> Floats:
        return np.array([float(self.low), float(self.high)])

    def density(self, bids: Floats) -> Floats:
        inside = (bids >= float(self.low)) & (bids <= float(self.high))
        return inside / float(self.high - self.low)

    def exact_cdf(self, bid: Fraction) -> Fraction:
        return min(max(Fraction(bid - self.low) / (self.high - self.low), Fraction(0)), Fraction(1))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        draws = rng.random(size)
        draws *= float(self.high) - float(self.low)
        draws += float(self.low)
        return draws


@dataclass(frozen=True)
class Beta(Distribution):
    """The beta law with shapes a and b."""

    a: Fraction
    b: Fraction

    def __post_init__(self) -> None:
        if not all(Fraction(1, 100) <= shape <= 10_000 for shape in (self.a, self.b)):
            raise InputError(
                f"beta(a, b) needs shapes from 0.01 to 10000, not {brief(self.a)}, {brief(self.b)}"
            )

    def cdf(self, bids: ArrayLike) -> Floats:
        from scipy.special import betainc

        return np.asarray(betainc(float(self.a), float(self.b), np.clip(bids, 0.0, 1.0)))

    def density(self, bids: Floats) -> Floats:
        from scipy.special import betaln, xlog1py, xlogy

        a, b = float(self.a), float(self.b)
        return np.asarray(np.exp(xlogy(a - 1, bids) + xlog1py(b - 1, -bids) - betaln(a, b)))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.beta(float(self.a), float(self.b), size)

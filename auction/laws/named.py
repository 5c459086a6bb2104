"""The laws that have a name."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from auction.arrays import Floats
from auction.errors import InputError
from auction.laws.distribution import Discrete, Distribution
from auction.laws.precise import KINKED, ONE, UNKNOWN, ZERO, Precise, exact, power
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

    @property
    def precise_corners(self) -> Sequence[Precise]:
        return [exact(self.at)]

    def precise_cdf(self, bid: Precise) -> Precise:
        return ONE if bid >= exact(self.at) else ZERO if bid < exact(self.at) else UNKNOWN


@dataclass(frozen=True)
class Uniform(Distribution):
    """Uniform on [low, high]."""

    low: Fraction = Fraction(0)
    high: Fraction = Fraction(1)

    def __post_init__(self) -> None:
        if not (self.low >= 0 and self.high <= 1 and self.low < self.high and self._is_wide):
            raise InputError(
                f"uniform(a, b) needs 0 <= a < b <= 1, not {brief(self.low)}, {brief(self.high)}"
            )

    @property
    def _is_wide(self) -> bool:
        return float(self.high) - float(self.low) >= 1e-300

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
        if self.high - self.low < 1:
            draws *= float(self.high) - float(self.low)
            draws += float(self.low)
        return draws

    @property
    def precise_corners(self) -> Sequence[Precise]:
        return [exact(self.low), exact(self.high)]

    def precise_cdf(self, bid: Precise) -> Precise:
        low, high = self.precise_corners
        return ZERO if bid <= low else ONE if bid >= high else (bid - low) / (high - low)

    def precise_density(self, bid: Precise) -> Precise:
        low, high = self.precise_corners
        if bid < low or bid > high:
            return ZERO
        return 1 / (high - low) if low < bid < high else KINKED


@dataclass(frozen=True)
class Triangular(Distribution):
    """The density rises in a line from `low` to `mode`, and falls in one to `high`."""

    low: Fraction
    mode: Fraction
    high: Fraction

    def __post_init__(self) -> None:
        low, mode, high = self.low, self.mode, self.high
        if not (0 <= low <= mode <= high <= 1 and float(high) - float(low) >= 1e-12):
            raise InputError(
                "triangular(low, mode, high) needs 0 <= low <= mode <= high <= 1, with high at "
                f"least 1e-12 above low, not {brief(low)}, {brief(mode)}, {brief(high)}"
            )

    def _shares(self, bids: ArrayLike) -> tuple[Floats, float]:
        """The bids and the mode, as shares of the way from `low` to `high`."""
        low, width = float(self.low), float(self.high) - float(self.low)
        return (np.asarray(bids, dtype=np.float64) - low) / width, (float(self.mode) - low) / width

    def cdf(self, bids: ArrayLike) -> Floats:
        shares, peak = self._shares(bids)
        rising = shares.clip(0, peak) ** 2 / (peak or 1)
        falling = 1 - (1 - shares.clip(peak, 1)) ** 2 / (1 - peak or 1)
        return np.asarray(np.where(shares < peak, rising, falling))

    def density(self, bids: Floats) -> Floats:
        shares, peak = self._shares(bids)
        rising = shares.clip(0, peak) / (peak or 1)
        heights = np.where(shares < peak, rising, (1 - shares).clip(0) / (1 - peak or 1))
        return np.asarray(2 * np.where(shares == peak, 1, heights) / float(self.high - self.low))

    def quantile(self, levels: Floats) -> Floats:
        peak = self._shares(0)[1]
        falling = 1 - np.sqrt((1 - levels) * (1 - peak))
        shares = np.where(levels < peak, np.sqrt(levels * peak), falling)
        return np.asarray(float(self.low) + shares * (float(self.high) - float(self.low)))

    @property
    def breakpoints(self) -> Floats:
        return np.unique([float(self.low), float(self.mode), float(self.high)])

    @property
    def precise_corners(self) -> Sequence[Precise]:
        return [exact(self.low), exact(self.mode), exact(self.high)]

    def precise_cdf(self, bid: Precise) -> Precise:
        low, mode, high = self.precise_corners
        if bid <= low or bid >= high:
            return ZERO if bid <= low else ONE
        if bid <= mode:
            return (bid - low) * (bid - low) / ((high - low) * (mode - low))
        if bid > mode:
            return 1 - (high - bid) * (high - bid) / ((high - low) * (high - mode))
        return UNKNOWN

    def precise_density(self, bid: Precise) -> Precise:
        low, mode, high = self.precise_corners
        if bid < low or bid > high:
            return ZERO
        if low < bid < mode:
            return 2 * (bid - low) / ((high - low) * (mode - low))
        return 2 * (high - bid) / ((high - low) * (high - mode)) if mode < bid < high else KINKED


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

    def precise_cdf(self, bid: Precise) -> Precise:
        a, b = exact(self.a), exact(self.b)
        if bid == 0 or bid == 1:
            return bid
        if bid > a / (a + b):
            return 1 - _beta_tail(1 - bid, b, a)
        return _beta_tail(bid, a, b)

    def precise_density(self, bid: Precise) -> Precise:
        a, b = exact(self.a), exact(self.b)
        return power(arb(bid), a - 1) * power(arb(1 - bid), b - 1) / _beta_function(a, b)


def _beta_function(a: Precise, b: Precise) -> Precise:
    return arb.gamma_fmpq(a) * arb.gamma_fmpq(b) / arb.gamma_fmpq(a + b)


def _beta_tail(bid: Precise, a: Precise, b: Precise) -> Precise:
    """In the form whose series has positive terms alone."""
    series = arb(bid).hypgeom_2f1(a + b, 1, a + 1)
    return power(arb(bid), a) * power(arb(1 - bid), b) * series / (a * _beta_function(a, b))

"""Probability laws on [0, 1], with atoms and kinks."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from itertools import accumulate

import numpy as np
from numpy.typing import ArrayLike

from auction.arrays import Floats
from auction.errors import InputError
from auction.numbers import brief


class Distribution(ABC):
    """A law on [0, 1]. Instances are immutable, and `repr` identifies the law."""

    @abstractmethod
    def cdf(self, bids: ArrayLike) -> Floats:
        """P(X <= p), elementwise."""

    @property
    def breakpoints(self) -> Floats:
        """Sorted points that include every known jump, kink and narrow feature of the CDF."""
        return np.empty(0)

    @property
    def atoms(self) -> Floats:
        """The sorted points that carry mass."""
        return np.empty(0)

    @property
    def support_points(self) -> Floats | None:
        """The sorted support if it is finite, else None."""
        return None

    def density(self, bids: Floats) -> Floats:
        """The density of the part with no atoms. Only the checks of assumptions need it."""
        raise NotImplementedError(f"{self!r} has no known density")

    def exact_cdf(self, bid: Fraction) -> Fraction:
        """P(X <= p) with no rounding, for laws whose CDF is rational."""
        raise NotImplementedError(f"{self!r} has no rational CDF")

    def quantile(self, levels: Floats) -> Floats:
        """The inverse of the CDF. The default bisects."""
        low, high = np.zeros(levels.size), np.where(self.cdf(0.0) > levels, 0.0, 1.0)
        for _ in range(54):
            middle = (low + high) / 2
            reached = self.cdf(middle) > levels
            low, high = np.where(reached, low, middle), np.where(reached, middle, high)
        return high

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        """Independent draws."""
        return self.quantile(rng.random(size))


class Discrete(Distribution):
    """A law that is all atoms, which are its breakpoints."""

    @property
    def atoms(self) -> Floats:
        return self.breakpoints

    @property
    def support_points(self) -> Floats:
        return self.breakpoints

    def density(self, bids: Floats) -> Floats:
        return np.zeros_like(bids)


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


@dataclass(frozen=True)
class Mixture(Distribution):
    """A weighted sum of laws, given as (weight, law) pairs."""

    parts: tuple[tuple[Fraction, Distribution], ...]

    def __post_init__(self) -> None:
        weights = [weight for weight, _ in self.parts]
        if any(weight < 0 for weight in weights):
            raise InputError(f"a mixture's weights must not be negative: {brief(min(weights))}")
        if sum(weights) != 1:
            raise InputError(f"a mixture's weights must sum to 1, not {brief(sum(weights))}")

    @cached_property
    def _laws(self) -> list[tuple[float, Distribution]]:
        return [(float(weight), law) for weight, law in self.parts if weight > 0]

    def cdf(self, bids: ArrayLike) -> Floats:
        return np.asarray(np.minimum(sum(w * law.cdf(bids) for w, law in self._laws), 1.0))

    @property
    def breakpoints(self) -> Floats:
        return np.unique(np.concatenate([law.breakpoints for _, law in self._laws]))

    @property
    def support_points(self) -> Floats | None:
        supports = [law.support_points for _, law in self._laws]
        finite = [support for support in supports if support is not None]
        return np.unique(np.concatenate(finite)) if len(finite) == len(supports) else None

    @property
    def atoms(self) -> Floats:
        return np.unique(np.concatenate([law.atoms for _, law in self._laws]))

    def density(self, bids: Floats) -> Floats:
        return np.asarray(sum(weight * law.density(bids) for weight, law in self._laws))

    def exact_cdf(self, bid: Fraction) -> Fraction:
        return sum((weight * law.exact_cdf(bid) for weight, law in self.parts), Fraction(0))

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        weights, laws = zip(*self._laws, strict=True)
        if len(laws) == 1:
            return np.asarray(laws[0].sample(rng, size))
        levels, picks = rng.random(size), np.zeros(size, dtype=np.int16)
        for boundary in accumulate(weights[:-1]):
            picks += levels >= boundary
        # Atoms are filled in by one lookup, which is much faster than scattering their draws.
        atoms = np.array([float(law.at) if isinstance(law, Point) else np.nan for law in laws])
        draws: Floats = atoms.take(picks)
        for index in np.flatnonzero(np.isnan(atoms)):
            picked = np.flatnonzero(picks == index)
            draws[picked] = laws[index].sample(rng, picked.size)
        return draws

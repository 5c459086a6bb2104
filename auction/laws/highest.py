"""The highest of several independent bids."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from auction.arrays import Floats
from auction.laws.distribution import Distribution, laws_within
from auction.laws.precise import Precise, exact, power
from auction.numbers import whole_number

MAX_DRAWS = 10**6
_FEW = 32  # up to here, drawing every bid is quicker than inverting the CDF


@dataclass(frozen=True)
class Highest(Distribution):
    """The law with CDF F^n."""

    law: Distribution
    draws: int

    def __post_init__(self) -> None:
        object.__setattr__(self, "draws", whole_number(self.draws, "highest's n", 1, MAX_DRAWS))

    @property
    def inner_laws(self) -> Sequence[Distribution]:
        return (self.law,)

    def cdf(self, bids: ArrayLike) -> Floats:
        return np.asarray(self.law.cdf(bids) ** self.draws)

    @property
    def breakpoints(self) -> Floats:
        return self.law.breakpoints

    @property
    def atoms(self) -> Floats:
        return self.law.atoms

    @property
    def support_points(self) -> Floats | None:
        return self.law.support_points

    def density(self, bids: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return self.draws * self.law.cdf(bids) ** (self.draws - 1) * self.law.density(bids)

    def quantile(self, levels: Floats) -> Floats:
        """Bisection only nears an atom, and a bid on the atom must win."""
        bids, atoms = self.law.quantile(levels ** (1 / self.draws)), self.atoms
        if not atoms.size:
            return bids
        below = atoms[(np.searchsorted(atoms, bids, side="right") - 1).clip(0)]
        return np.where(abs(bids - below) < 2.0**-52, below, bids)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        if self.draws > _FEW or any(isinstance(law, Highest) for law in laws_within(self.law)):
            return super().sample(rng, size)
        bids = self.law.sample(rng, size)
        for _ in range(self.draws - 1):
            np.maximum(bids, self.law.sample(rng, size), out=bids)
        return bids

    def precise_cdf(self, bid: Precise) -> Precise:
        return power(self.law.precise_cdf(bid), exact(self.draws))

    def precise_density(self, bid: Precise) -> Precise:
        others = power(self.law.precise_cdf(bid), exact(self.draws - 1))
        return self.draws * others * self.law.precise_density(bid)

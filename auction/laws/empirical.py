"""The law of observed bids."""

import hashlib
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from auction.arrays import Floats
from auction.errors import InputError
from auction.laws.distribution import Discrete


class Empirical(Discrete):
    """Equal mass on each of the given bids, which lie in [0, 1]."""

    def __init__(self, bids: ArrayLike) -> None:
        self._bids = np.sort(np.asarray(bids, dtype=np.float64).ravel())
        if not (self._bids.size and self._bids[0] >= 0 and self._bids[-1] <= 1):
            raise InputError("an empirical law needs at least one bid, and all from 0 to 1")
        self._digest = hashlib.sha256(self._bids.tobytes()).hexdigest()[:32]

    def __repr__(self) -> str:
        return f"Empirical({self._bids.size} bids, {self._digest})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Empirical) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def cdf(self, bids: ArrayLike) -> Floats:
        return np.asarray(
            np.searchsorted(self._bids, np.asarray(bids), side="right") / self._bids.size
        )

    @cached_property
    def breakpoints(self) -> Floats:
        return np.unique(self._bids)

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        return rng.choice(self._bids, size)

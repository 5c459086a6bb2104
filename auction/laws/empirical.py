"""The law of observed bids, and what was read to get it."""

import hashlib
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from auction.arrays import Floats
from auction.errors import InputError
from auction.laws.distribution import Discrete, Distribution, laws_within
from auction.laws.precise import Precise, exact, to_float
from auction.process import cached_property


@dataclass(frozen=True)
class Sample:
    """What `samples` read. A column with no name is given by its position, from 1.

    `count` is the total weight: of bids, or of auctions with `group`. `low` and `high` are in the
    file's units, after `group` and `per` and before `clip`. `clipped` is the weight above `max`,
    and `skipped` counts the rows that were left out.
    """

    file: str
    column: str | int
    count: float
    low: float
    high: float
    max: float
    weights: str | int | None
    group: str | int | tuple[str | int, ...] | None
    per: str | int | None
    rows: int
    skipped: int
    clipped: float
    warnings: tuple[str, ...]


class Empirical(Discrete):
    """Mass on each of the given bids, which lie in [0, 1]: equal, or by positive weights."""

    def __init__(
        self, bids: ArrayLike, weights: Floats | None = None, source: Sample | None = None
    ) -> None:
        bids, self.source = np.asarray(bids, dtype=np.float64).ravel(), source
        if not (bids.size and bids.min() >= 0 and bids.max() <= 1):
            raise InputError("an empirical law needs at least one bid, and all from 0 to 1")
        self._reached: Floats | None = None
        if weights is None:
            self._bids = np.sort(bids)
        else:
            order = np.argsort(bids, kind="stable")
            self._bids, totals = bids[order], np.append(0.0, weights[order].cumsum())
            self._reached = totals / totals[-1]
        digest = hashlib.sha256(self._bids.data)
        digest.update(b"" if self._reached is None else self._reached.data)
        self._digest = digest.hexdigest()[:32]

    def __repr__(self) -> str:
        return f"Empirical({self._bids.size} bids, {self._digest})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Empirical) and self._digest == other._digest

    def __hash__(self) -> int:
        return hash(self._digest)

    def cdf(self, bids: ArrayLike) -> Floats:
        below = np.searchsorted(self._bids, np.asarray(bids), side="right")
        return np.asarray(
            below / self._bids.size if self._reached is None else self._reached[below]
        )

    @cached_property
    def breakpoints(self) -> Floats:
        is_new = np.append(True, self._bids[1:] != self._bids[:-1])
        return self._bids if is_new.all() else self._bids[is_new]

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        if self._reached is None:
            return rng.choice(self._bids, size)
        return self._bids[np.searchsorted(self._reached[1:], rng.random(size), side="right")]

    def precise_cdf(self, bid: Precise) -> Precise:
        return exact(Fraction(float(self.cdf(to_float(bid)))))


def samples_in(law: Distribution) -> list[Sample]:
    """Every file that a law was read from.

    Args:
        law: Any law. Each `samples` in it gives one entry, with its count and its range.

    Example:
        >>> (sample,) = samples_in(samples([300, 120, 450], max=1000))
        >>> sample.rows, sample.high
        (3, 450.0)
    """
    return [one.source for one in laws_within(law) if isinstance(one, Empirical) and one.source]

"""A family with one bump peaked at each point of a grid, so that the bumps overlap.

No bid then sits at the peak of every bump that it touches. The weights and the grid's warp make
all bids about equally informative.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from auction import InputError
from auction.arrays import Floats, Ints
from auction.numbers import whole_number
from lowerbound.families.bumps import Limit, Polygon
from lowerbound.families.family import FINE, Family
from lowerbound.families.table import Table, piece_mass, run_edges
from lowerbound.intervals import Interval

MAX_STEPS, MAX_REACH = 10**7, 64
_ZERO, _ONE = Fraction(0), Fraction(1)
_NEAREST_POINTS = Fraction(1, 10**4)  # of an even grid's step


@dataclass(frozen=True)
class Sliding(Family):
    """With t = k/`steps`, point k is the share t + `warp` t (1 - t) of J, and has member k + 1.

    A bump is 1 at its own point. `before` and `after` are its values 1, 2, ... points away, and it
    is 0 at the next. Weights follow (1 + `tau` - t)(`sigma` + t), and each end gets `ends` more.
    """

    steps: int
    warp: Fraction
    before: tuple[Fraction, ...]
    after: tuple[Fraction, ...]
    tau: Fraction
    sigma: Fraction
    ends: Fraction

    def __post_init__(self) -> None:
        whole_number(self.steps, "steps", 1, MAX_STEPS)
        for name, side in ("before", self.before), ("after", self.after):
            if len(side) > MAX_REACH or any(a < b for a, b in pairwise([_ONE, *side, _ZERO])):
                raise InputError(f"`{name}` must be up to {MAX_REACH} values that fall from 1 to 0")
        if not (0 < self.tau <= 1000 and 0 < self.sigma <= 1000 and 0 <= 2 * self.ends <= 1):
            raise InputError("tau and sigma must be in (0, 1000], and ends from 0 to 1/2")
        if (1 - abs(self.warp)) * self._length < _NEAREST_POINTS:
            raise InputError("the grid's points are too close: lower `warp`, or widen the interval")
        super().__post_init__()

    @property
    def members(self) -> int:
        return self.steps + 1

    @property
    def _length(self) -> Fraction:
        return self.plateau.end - self.plateau.start

    def point(self, k: int) -> Fraction:
        t = Fraction(k, self.steps)
        return self.plateau.start + self._length * (t + self.warp * t * (1 - t))

    @property
    def _profile(self) -> dict[int, Fraction]:
        """A bump by the number of points after its peak, from its last 0 to its next."""
        values = _ZERO, *self.before[::-1], _ONE, *self.after, _ZERO
        return dict(enumerate(values, -len(self.before) - 1))

    def bump(self, member: int) -> Polygon:
        near = ((member - 1 + away, value) for away, value in self._profile.items())
        knots = [(self.point(k), value) for k, value in near if 0 <= k <= self.steps]
        return Polygon.on(self.plateau, knots, f"bump {member}")

    @property
    def _scale(self) -> Fraction:
        """The sum of (1 + tau - t)(sigma + t) is in closed form."""
        n, top = self.steps, 1 + self.tau
        mean = top * self.sigma + (top - self.sigma) / 2 - Fraction(2 * n + 1, 6 * n)
        return (1 - 2 * self.ends) / (mean * (n + 1))

    def weight(self, member: int) -> Fraction:
        t = Fraction(member - 1, self.steps)
        return self._scale * (1 + self.tau - t) * (self.sigma + t) + self.ends * (t in (0, 1))

    def _limits(self) -> Iterator[tuple[str, Limit | None]]:
        """From enclosures, as there may be millions. That refuses the very tallest heights."""
        if (steepest := self.table(FINE).steepest()) > 0:
            limit = self.plateau.level / Fraction(steepest)
            yield "the steepest bump", Limit(limit, "where it falls fastest")

    def _keys(self) -> dict[str, Any]:
        sides = {"before": [*map(str, self.before)], "after": [*map(str, self.after)]}
        sizes = {name: str(getattr(self, name)) for name in ("warp", "tau", "sigma", "ends")}
        return {"sliding": {"steps": self.steps, **sides, **sizes}}

    def _runs(self, count: int) -> tuple[Ints, Ints]:
        """First and last points. A point stands alone where an end of J cuts its bumps off."""
        n, alone = self.steps, len(self._profile) + 1
        middle = run_edges(n, max(count, 8))
        edges = np.unique(np.r_[:alone, middle, n - alone : n + 2].clip(0, n + 1))
        return edges[:-1], edges[1:] - 1

    def _weights(self, first: Ints, last: Ints) -> Interval:
        n, present = self.steps, (first >= 0) & (last <= self.steps)
        t, rest = Interval.exactly(first, last) / n, Interval.exactly(n - last, n - first) / n
        extra = Interval.exactly((first == 0) | (last == n)) * self.ends
        weight = (rest + self.tau) * (t + self.sigma) * self._scale + extra
        return Interval(weight.lo * present, weight.hi * present)

    def _table(self, entries: int) -> Table:
        """A column for each distance from a peak, and one for each bump that J's end cuts off."""
        n, aways, values = (
            self.steps,
            np.array([*self._profile]),
            Interval.of([*self._profile.values()]),
        )
        first, last = (ends[:, None, None] for ends in self._runs(entries // aways.size))

        def shape_at(away: Ints) -> Interval:
            return values[away.clip(aways[0], aways[-1]) - aways[0]]

        t, rest = Interval.exactly(first, last) / n, Interval.exactly(n - last, n - first) / n
        to_end = rest * (-t * self.warp + 1) * self._length
        tilt = Interval.exactly(n - 2 * last - 1, n - 2 * first - 1) / n
        width = (tilt * self.warp + 1) * (self._length / n)
        inside: Floats = (first < n).astype(np.float64)  # the last point begins no piece
        width = Interval(*(np.where(inside, end, 1.0) for end in width.ends))
        mass = piece_mass(self.plateau, to_end, width * Interval.exactly(inside))

        near, cut = aways[:-1], np.arange(len(self.after) + 1)
        lift = shape_at(near) - shape_at(n - first + near)
        rise = (shape_at(near + 1) - shape_at(near)) * Interval.exactly(inside)
        excess = lift + (to_end + (1 - self.plateau.end)) * rise / width
        # Far to the left of a bump that is cut off, its lift is a constant below 0.
        far = Interval.exactly(last - (n - cut) < near[0])
        sunk, weight = -shape_at(cut) * far, self._weights(n - cut, n - cut) * far
        return Table(
            self.plateau,
            (last - first + 1.0).ravel(),
            to_end,
            mass,
            self._weights(first - near, last - near).beside(weight),
            shape_at(near).beside(Interval.exactly(0 * cut))[None, None, :],
            lift.beside(sunk),
            excess.beside(sunk),
        )

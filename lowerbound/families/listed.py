"""A family that lists its bumps one by one."""

from bisect import bisect_left
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise
from typing import Any

import numpy as np

from auction import InputError
from auction.numbers import brief
from lowerbound.families.bumps import Limit, Polygon
from lowerbound.families.family import Family
from lowerbound.families.table import Table
from lowerbound.intervals import Interval


@dataclass(frozen=True)
class Listed(Family):
    bumps: tuple[Polygon, ...]
    weights: tuple[Fraction, ...]

    def __post_init__(self) -> None:
        for member, weight in enumerate(self.weights, 1):
            if weight < 0:
                raise InputError(f"bump {member} has the negative weight {brief(weight)}")
        if (total := sum(self.weights, Fraction(0))) != 1:
            shown = brief(total) if abs(total - 1) > 1e-5 else f"1 + ({brief(total - 1)})"
            raise InputError(
                f'the weights must sum to exactly 1, not {shown}. Write a third as "1/3", or '
                "leave them all out to make them equal"
            )
        super().__post_init__()

    @property
    def members(self) -> int:
        return len(self.bumps)

    def bump(self, member: int) -> Polygon:
        return self.bumps[member - 1]

    def weight(self, member: int) -> Fraction:
        return self.weights[member - 1]

    def _limits(self) -> Iterator[tuple[str, Limit | None]]:
        return ((f"bump {n}", bump.limit(self.plateau)) for n, bump in enumerate(self.bumps, 1))

    def _keys(self) -> dict[str, Any]:
        bumps = [
            {"weight": str(weight), "knots": [[str(bid), str(value)] for bid, value in bump.given]}
            for bump, weight in zip(self.bumps, self.weights, strict=True)
        ]
        return {"bump": bumps}

    def _table(self, entries: int) -> Table:
        """One run, cut at the knots of all the bumps. Each entry is a rational, rounded once."""
        plateau, bids = self.plateau, sorted({bid for one in self.bumps for bid, _ in one.knots})
        shape, lift, excess = np.zeros((3, 1, len(bids), self.members))
        for column, bump in enumerate(self.bumps):
            last = bump.knots[-1][1]
            shape[0, -1, column] = last
            for ((_, low), (_, high)), (left, right, change) in zip(
                pairwise(bump.knots), bump.pieces(), strict=True
            ):
                rows, slope = slice(*(bisect_left(bids, x) for x in (left, right))), high - low
                slope /= right - left
                values = [low + slope * (bid - left) for bid in bids[rows]] if slope else [low]
                shape[0, rows, column], excess[0, rows, column] = values, change
                lift[0, rows, column] = [value - last for value in values] if last else values
        masses = [plateau.cdf(right) - plateau.cdf(left) for left, right in pairwise(bids)]
        return Table(
            plateau,
            np.ones(1),
            Interval.of([plateau.end - bid for bid in bids])[None, :, None],
            Interval.of([*masses, 0])[None, :, None],
            Interval.of(self.weights)[None, None, :],
            *(Interval.around(rounded, rounded) for rounded in (shape, lift, excess)),
        )

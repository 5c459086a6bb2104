"""The families among whose members the search for a worst case moves."""

import math
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import Protocol

import numpy as np

from auction import InputError, Market
from auction.errors import check_name
from lowerbound import Family
from lowerbound.families import presets, search
from lowerbound.families.buyer import LiftedBuyer
from lowerbound.families.cells import Cells
from lowerbound.families.reading import MAX_BUMPS
from lowerbound.families.sliding import MAX_STEPS, Sliding
from lowerbound.shill import two_point_shill
from upperbound.studies.bumps import TALLEST, WIDEST, Bump, Shape

_HEADROOM = Fraction(99, 100)
_ALL_MEMBERS = MAX_BUMPS  # a family of up to this many has every member tried


class Ground(Protocol):
    """`tallest` is the height at which a scan begins."""

    @property
    def name(self) -> str: ...

    @property
    def tallest(self) -> float: ...

    def bumps(self, shape: Shape, horizon: int, gamma: Fraction) -> list[Bump]: ...

    def market(self, bump: Bump, horizon: int, gamma: Fraction) -> Market: ...


@dataclass(frozen=True)
class Planted:
    name: str = "planted"
    tallest: float = TALLEST

    def bumps(self, shape: Shape, horizon: int, gamma: Fraction) -> list[Bump]:
        return [shape.bump()]

    def market(self, bump: Bump, horizon: int, gamma: Fraction) -> Market:
        return bump.instance(gamma).market


def _member_at(place: str, members: int) -> int:
    """The second place is a quarter of the way along, as no cell here is hidden by design."""
    share = {"first": 0, "hidden": 1 / 4, "middle": 1 / 2, "last": 1}[place]
    return 1 + round(share * (members - 1))


def _short(height: float) -> Fraction:
    return Fraction(f"{height:.4g}")


@dataclass(frozen=True)
class SlidingPresets:
    """The preset that suits (T, gamma), at any height and any number of steps that this allows."""

    name: str = "sliding"
    tallest: float = 2.0**-6

    def bumps(self, shape: Shape, horizon: int, gamma: Fraction) -> list[Bump]:
        room = _height_times_steps(presets.preset(presets.usual_name(horizon, gamma), 1))
        steps = min(int(room / shape.height), MAX_STEPS) // shape.widening
        if shape.widening == WIDEST:  # as wide as the bound's own family
            steps = min(steps, presets.usual_steps(horizon, gamma))
        steps = max(steps, presets.FEWEST_STEPS)
        height = _short(min(shape.height, room / steps))
        return [Bump(steps + 1, height, _member_at(shape.place, steps + 1))]

    def market(self, bump: Bump, horizon: int, gamma: Fraction) -> Market:
        # Only this member is validated, which is exact, and far quicker than enclosing them all.
        family = presets.preset(presets.usual_name(horizon, gamma), bump.cells - 1)
        shape = family.bump(bump.cell)
        if (limit := shape.limit(family.plateau)) and bump.height >= limit.height:
            raise InputError(f"{bump} is too tall for its sliding family")
        return Market(LiftedBuyer(family.plateau, shape, bump.height), two_point_shill(gamma))


@lru_cache(maxsize=8)
def _height_times_steps(family: Sliding) -> float:
    """A little under the most that leaves the steepest fall valid everywhere."""
    t, end, warp = np.linspace(0, 1, 101), float(family.plateau.end), float(family.warp)
    room = end * (1 + warp * (1 - 2 * t)) / (1 - end * (t + warp * t * (1 - t)))
    drop = max(high - low for high, low in pairwise((Fraction(1), *family.after, Fraction(0))))
    return 0.95 * float(family.plateau.level / drop) * float(room.min())


@dataclass(frozen=True)
class Given:
    """A user's family. The search varies the member, and whatever the family leaves open."""

    family: Family
    name: str = "given"

    @property
    def tallest(self) -> float:
        return float(self.family.height or _HEADROOM * self.family.height_limit)

    def bumps(self, shape: Shape, horizon: int, gamma: Fraction) -> list[Bump]:
        family = self.family
        if family.height is None:
            family = family.with_height(_short(min(shape.height, self.tallest)))
        if isinstance(family, Cells) and family.count is None:
            family = replace(family, count=math.ceil(search.most_cells(family) / shape.widening))
        count = family.members
        members = range(1, count + 1) if count <= _ALL_MEMBERS else [_member_at(shape.place, count)]
        return [Bump(count, family.settled_height, member) for member in members]

    def market(self, bump: Bump, horizon: int, gamma: Fraction) -> Market:
        family = self.family.with_height(bump.height)
        family = replace(family, count=bump.cells) if isinstance(family, Cells) else family
        return family.market(bump.cell, gamma)


PLANTED, SLIDING = Planted(), SlidingPresets()


def ground_for(family: Family | str) -> Ground:
    if isinstance(family, Family):
        return Given(family)
    named: dict[str, Ground] = {ground.name: ground for ground in (PLANTED, SLIDING)}
    check_name(family, named, "family")
    return named[family]

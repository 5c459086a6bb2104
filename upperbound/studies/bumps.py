"""The planted instances that the search for a worst case moves among."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction

from lowerbound import Instance
from lowerbound.arithmetic import FLOATS
from lowerbound.planted.formulas import HARD_LENGTH, HARD_START, MIN_CELLS, height_limit
from lowerbound.planted.instance import MAX_WIDTH, cell_start, max_height

PLACES = ("first", "hidden", "middle", "last")
TALLEST = height_limit(float(cell_start(MAX_WIDTH, MIN_CELLS)), float(MAX_WIDTH), FLOATS)
WIDEST = 16
_WIDER = (2, 4, WIDEST)
_EARLY_CELLS = 8


@dataclass(frozen=True)
class Bump:
    """A bump in one of `cells` cells that tile J. In another family, these are its members."""

    cells: int
    height: Fraction
    cell: int

    def instance(self, gamma: Fraction) -> Instance:
        return Instance(gamma, HARD_LENGTH / self.cells, self.height, self.cell)


@dataclass(frozen=True)
class Shape:
    """A bump `octaves` below the tallest, in a cell `widening` times the narrowest valid one."""

    octaves: float
    place: str
    widening: int = 1

    @property
    def height(self) -> float:
        return float(TALLEST / 2**self.octaves)

    def bump(self) -> Bump:
        """A height that no cell at this place can hold is lowered to the most that one can."""
        tallest = Fraction(max_height(MAX_WIDTH, _cell_at(self.place, MIN_CELLS), digits=4))
        height = min(Fraction(f"{self.height:.4g}"), tallest)
        # Further right, the same height fits a narrower cell.
        start = {"middle": 1 / 2, "last": 1}.get(self.place, 0) * HARD_LENGTH + HARD_START
        too_many = math.ceil(HARD_LENGTH / (4 * math.pi * (1 - start) * height)) + 2
        for cells in range(max(MIN_CELLS, too_many // self.widening), MIN_CELLS, -1):
            cell, width = _cell_at(self.place, cells), HARD_LENGTH / cells
            limit = height_limit(float(cell_start(width, cell)), float(width), FLOATS)
            if height < limit * (1 - 1e-9):
                return Bump(cells, height, cell)
        return Bump(MIN_CELLS, height, _cell_at(self.place, MIN_CELLS))

    def resembles(self, other: "Shape", steps_per_octave: float) -> bool:
        """As wide, a step or half an octave apart at most, and both early in J or both late."""
        kinds = {(shape.widening, shape.place in PLACES[:2]) for shape in (self, other)}
        return len(kinds) == 1 and abs(self.octaves - other.octaves) <= max(
            1 / steps_per_octave, 0.5
        )

    def neighbours(self, level: int, steps_per_octave: float) -> list["Shape"]:
        """First the nearby heights of the scan, then the other places, then ever closer heights."""
        if level == 1:
            return [replace(self, place=place) for place in PLACES]
        steps = (1, 2) if level == 0 else (2 ** (1 - level),)
        shifts = (sign * step / steps_per_octave for step in steps for sign in (-1, 1))
        return [replace(self, octaves=self.octaves + shift) for shift in shifts]


def surveyed_shape(step: int, octaves_per_step: float, tallest: float) -> Shape:
    """The two ends of J take turns."""
    octaves = math.log2(TALLEST / tallest) + step * octaves_per_step
    return Shape(octaves, ("first", "last")[step % 2])


def scanned_shapes(step: int, steps_per_octave: float, tallest: float = TALLEST) -> Iterator[Shape]:
    """The early cells at every height, since reports say least of them. The rest take turns."""
    octaves = math.log2(TALLEST / tallest) + step / steps_per_octave
    yield from (Shape(octaves, place) for place in ("first", "hidden"))
    yield Shape(octaves, ("last", "middle")[step % 2])
    if step % 2:
        yield Shape(octaves, "first", _WIDER[step // 2 % len(_WIDER)])


def _cell_at(place: str, cells: int) -> int:
    if place != "hidden":
        return {"first": 1, "middle": cells // 2 + 1, "last": cells}[place]
    # Of the early cells, the one that a dyadic grid about as fine as the cells sees least of.
    width = float(HARD_LENGTH) / cells
    mesh = 2.0 ** round(math.log2(width))

    def visibility(cell: int) -> float:
        return abs((HARD_START + (cell - 0.5) * width) / mesh % 1 - 0.5)

    return min(range(1, min(cells, _EARLY_CELLS) + 1), key=visibility)

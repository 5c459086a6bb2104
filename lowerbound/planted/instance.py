"""The hard instances of Theorem 3: a flat utility with a bump planted in one cell."""

from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from flint import arb
from numpy.typing import ArrayLike

from auction import Distribution, InputError, Market
from auction.arrays import Floats
from auction.numbers import brief
from auction.process import cached_property, precision
from auction.reading.parameters import check_gamma, exact_number, exact_whole
from auction.results import Drawable
from lowerbound.arithmetic import FLOATS
from lowerbound.balls import BALLS, ball, lower, round_down
from lowerbound.planted import formulas
from lowerbound.planted.formulas import HARD_END, HARD_LENGTH, HARD_START, MIN_CELLS
from lowerbound.shill import two_point_shill

MAX_WIDTH = HARD_LENGTH / MIN_CELLS
MIN_WIDTH = Fraction(1, 10**12)  # a float still resolves such a cell into 10,000 steps
MIN_HEIGHT = Fraction(1, 10**30)
_LIMIT_BITS = 2048  # more than any number that `read_number` accepts can carry
_START, _END = float(HARD_START), float(HARD_END)


@dataclass(frozen=True)
class Baseline(Distribution):
    """The paper's F_base: at value 1, every bid in J = [1/3, 1/2] has utility 1/4."""

    def cdf(self, bids: ArrayLike) -> Floats:
        bids = np.asarray(bids, dtype=np.float64)
        plateau = formulas.plateau_cdf(np.minimum(bids, _END))
        ramp: Floats = formulas.ramp_cdf(np.maximum(bids, 0.0))
        chances = np.where(bids < _START, ramp, np.asarray(plateau))
        chances[bids >= 1] = 1.0
        return chances

    def exact_cdf(self, bid: Fraction) -> Fraction:
        if bid < HARD_START:
            return Fraction(formulas.ramp_cdf(bid))
        return Fraction(1 if bid >= 1 else formulas.plateau_cdf(min(bid, HARD_END)))

    def quantile(self, levels: Floats) -> Floats:
        on_plateau = np.where(levels < 1 / 2, 1 - 1 / (4 * levels.clip(3 / 8)), 1.0)
        return np.where(levels < 3 / 8, 8 * levels / 9, on_plateau)

    @property
    def breakpoints(self) -> Floats:
        return np.array([float(HARD_START), float(HARD_END), 1.0])

    @property
    def atoms(self) -> Floats:
        return np.ones(1)


@dataclass(frozen=True)
class PlantedBuyer(Distribution):
    """The paper's F_a, with the bump on [left, left + width]."""

    left: Fraction
    width: Fraction
    height: Fraction

    @cached_property
    def _floats(self) -> tuple[float, float, float]:
        return float(self.left), float(self.width), float(self.height)

    def cdf(self, bids: ArrayLike) -> Floats:
        bids, (left, width, height) = np.asarray(bids, dtype=np.float64), self._floats
        chances, offsets = Baseline().cdf(bids), (bids - left) / width
        if np.count_nonzero(inside := (offsets > 0) & (offsets < 1)):
            shape = formulas.bump(offsets[inside], FLOATS)
            chances[inside] += formulas.cdf_lift(bids[inside], height, shape)
        return chances

    def quantile(self, levels: Floats) -> Floats:
        bids = Baseline().quantile(levels)
        inside = (bids > float(self.left)) & (bids < float(self.left + self.width))
        bids[inside] = super().quantile(levels[inside])
        return bids

    @property
    def breakpoints(self) -> Floats:
        cell = float(self.left) + float(self.width) * np.array([0, 0.5, 1])
        return np.union1d(Baseline().breakpoints, cell)

    @property
    def atoms(self) -> Floats:
        return Baseline().atoms


def cell_start(width: Fraction, cell: int) -> Fraction:
    return HARD_START + (cell - 1) * width


def max_height(width: Fraction, cell: int = 1, digits: int = 20) -> str:
    """The largest height that leaves a CDF, rounded down. Cell 1 allows the least."""
    return round_down(_height_limit(width, cell), digits)


def _height_limit(width: Fraction, cell: int) -> arb:
    with precision(_LIMIT_BITS):
        limit: arb = formulas.height_limit(ball(cell_start(width, cell)), ball(width), BALLS)
        return limit


@dataclass(frozen=True)
class Instance(Drawable):
    """One of the paper's hard markets: utility is flat on J = [1/3, 1/2], but for one bump.

    Args:
        gamma: The chance that the shill bids low.
        width: The width h of the cells that J is cut into, at most 1/24.
        height: The height epsilon of the bump. One that would make the CDF fall is refused.
        cell: The cell a that has the bump, counting from 1.
    """

    gamma: Fraction
    width: Fraction
    height: Fraction
    cell: int = 1

    def __post_init__(self) -> None:
        object.__setattr__(self, "gamma", check_gamma(self.gamma))
        for name in ("width", "height"):
            object.__setattr__(self, name, exact_number(getattr(self, name), f"the {name}"))
        if not MIN_WIDTH <= self.width <= MAX_WIDTH:
            raise InputError(
                f"the width must be from {brief(MIN_WIDTH)} to {MAX_WIDTH}, not {brief(self.width)}"
            )
        object.__setattr__(self, "cell", exact_whole(self.cell, "the cell", 1, self.cells))
        if not (MIN_HEIGHT <= self.height <= 1 and self.headroom > 0):
            fault = "is too small" if self.height < MIN_HEIGHT else "makes the CDF decrease"
            raise InputError(
                f"the height {brief(self.height)} {fault}: the largest valid height for this cell "
                f"is {max_height(self.width, self.cell)}, and the smallest is {brief(MIN_HEIGHT)}"
            )

    @property
    def headroom(self) -> Fraction:
        """The least ratio of planted to baseline density, rounded down."""
        return 1 - Fraction(self.height) / lower(_height_limit(self.width, self.cell))

    @property
    def cells(self) -> int:
        """The paper's N."""
        return HARD_LENGTH // self.width

    @property
    def left(self) -> Fraction:
        return cell_start(self.width, self.cell)

    @property
    def right(self) -> Fraction:
        return self.left + self.width

    @cached_property
    def market(self) -> Market:
        buyer = PlantedBuyer(self.left, self.width, self.height)
        return Market(buyer, two_point_shill(self.gamma))

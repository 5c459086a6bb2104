"""The hard instances' formulas, each written once for floats, Arb balls and symbols.

`offset` is the place within a cell, from 0 at its left edge to 1 at its right. `width` is the
paper's h and `height` its epsilon. The value is 1 throughout.
"""

from fractions import Fraction

from auction.quantities import Computed, Quantity
from lowerbound.arithmetic import Arithmetic
from lowerbound.information import log_gap

HARD_START, HARD_END = Fraction(1, 3), Fraction(1, 2)  # the hard interval J
HARD_LENGTH = HARD_END - HARD_START
MIN_CELLS = 4


def ramp_cdf(bid: Quantity) -> Computed:
    """The baseline CDF to the left of J."""
    return 9 * bid / 8


def plateau_cdf(bid: Quantity) -> Computed:
    """The baseline CDF on J, where utility is flat."""
    return 1 / (4 * (1 - bid))


def plateau_density(bid: Quantity) -> Computed:
    return 1 / (4 * (1 - bid) ** 2)


def bump(offset: Quantity, lib: Arithmetic) -> Computed:
    """The paper's b_a."""
    return lib.sin(lib.pi() * offset) ** 2


def bump_slope(offset: Quantity, width: Quantity, lib: Arithmetic) -> Computed:
    """The derivative of b_a with respect to the bid."""
    return lib.pi() * lib.sin(2 * lib.pi() * offset) / width


def cdf_lift(bid: Quantity, height: Quantity, shape: Quantity) -> Computed:
    """F_a - F_0 where the bump has the value `shape`."""
    return height * shape / (1 - bid)


def density_excess(
    left: Quantity, offset: Quantity, width: Quantity, height: Quantity, lib: Arithmetic
) -> Computed:
    """f_a / f_0 - 1 in the cell that starts at `left`."""
    margin = 1 - left - width * offset
    return 4 * height * (bump(offset, lib) + margin * bump_slope(offset, width, lib))


def density_excess_slope(
    left: Quantity, offset: Quantity, width: Quantity, height: Quantity, lib: Arithmetic
) -> Computed:
    """The derivative of `density_excess` with respect to the offset."""
    cosine = lib.sin(lib.pi() * (4 * offset + 1) / 2)
    return 8 * lib.pi() ** 2 * height * (1 - left - width * offset) * cosine / width


def height_limit(left: Quantity, width: Quantity, lib: Arithmetic) -> Computed:
    """The height at which the planted density first touches 0, at offset 3/4."""
    return width / (4 * lib.pi() * (1 - left - 3 * width / 4) - 2 * width)


def masked_mass(win_probability: Quantity, gamma: Quantity) -> Computed:
    """The chance of the report 1, which pools the high shill with the buyer's atom."""
    return gamma / 2 + (1 - gamma) * (1 - win_probability)


def atoms_kl(
    bid: Quantity, shape: Quantity, height: Quantity, gamma: Quantity, lib: Arithmetic
) -> Computed:
    """The part of one round's KL from the two discrete outcomes: a win, and the report 1."""
    wins, lift = plateau_cdf(bid), cdf_lift(bid, height, shape)
    masked = masked_mass(wins, gamma)
    return wins * log_gap(lift / wins, lib) + masked * log_gap(-(1 - gamma) * lift / masked, lib)


def tail_integrand(bid: Quantity, width: Quantity, excess: Quantity, lib: Arithmetic) -> Computed:
    """The KL of the buyer laws for each unit of offset, given the `density_excess` there."""
    return width * plateau_density(bid) * log_gap(excess, lib)

"""The hard instances' formulas, each written once for floats, Arb balls and symbols.

`offset` is the place within a cell, from 0 at its left edge to 1 at its right. `width` is the
paper's h and `height` its epsilon. The value is 1 throughout.
"""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

HARD_START, HARD_END = Fraction(1, 3), Fraction(1, 2)  # the hard interval J
HARD_LENGTH = HARD_END - HARD_START
MIN_CELLS = 4


@dataclass(frozen=True)
class Arithmetic:
    """The operations beyond + - * / that a number type must supply."""

    pi: Callable[[], Any]
    sin: Callable[[Any], Any]
    log1p: Callable[[Any], Any]
    sqrt: Callable[[Any], Any]


FLOATS = Arithmetic(lambda: np.pi, np.sin, np.log1p, np.sqrt)


def ramp_cdf(bid: Any) -> Any:
    """The baseline CDF to the left of J."""
    return 9 * bid / 8


def plateau_cdf(bid: Any) -> Any:
    """The baseline CDF on J, where utility is flat."""
    return 1 / (4 * (1 - bid))


def plateau_density(bid: Any) -> Any:
    return 1 / (4 * (1 - bid) ** 2)


def bump(offset: Any, lib: Arithmetic) -> Any:
    """The paper's b_a."""
    return lib.sin(lib.pi() * offset) ** 2


def bump_slope(offset: Any, width: Any, lib: Arithmetic) -> Any:
    """The derivative of b_a with respect to the bid."""
    return lib.pi() * lib.sin(2 * lib.pi() * offset) / width


def cdf_lift(bid: Any, height: Any, shape: Any) -> Any:
    """F_a - F_0 where the bump has the value `shape`."""
    return height * shape / (1 - bid)


def density_excess(left: Any, offset: Any, width: Any, height: Any, lib: Arithmetic) -> Any:
    """f_a / f_0 - 1 in the cell that starts at `left`."""
    margin = 1 - left - width * offset
    return 4 * height * (bump(offset, lib) + margin * bump_slope(offset, width, lib))


def density_excess_slope(left: Any, offset: Any, width: Any, height: Any, lib: Arithmetic) -> Any:
    """The derivative of `density_excess` with respect to the offset."""
    cosine = lib.sin(lib.pi() * (4 * offset + 1) / 2)
    return 8 * lib.pi() ** 2 * height * (1 - left - width * offset) * cosine / width


def height_limit(left: Any, width: Any, lib: Arithmetic) -> Any:
    """The height at which the planted density first touches 0, at offset 3/4."""
    return width / (4 * lib.pi() * (1 - left - 3 * width / 4) - 2 * width)


def log_gap(excess: Any, lib: Arithmetic) -> Any:
    """u - log(1 + u). KL is a sum of these, none negative, so its terms cannot cancel."""
    return excess - lib.log1p(excess)


def bernoulli_kl(mean: Any, lift: Any, lib: Arithmetic) -> Any:
    """kl(mean, mean + lift)."""
    return mean * log_gap(lift / mean, lib) + (1 - mean) * log_gap(-lift / (1 - mean), lib)


def masked_mass(win_probability: Any, gamma: Any) -> Any:
    """The chance of the report 1, which pools the high shill with the buyer's atom."""
    return gamma / 2 + (1 - gamma) * (1 - win_probability)


def atoms_kl(bid: Any, shape: Any, height: Any, gamma: Any, lib: Arithmetic) -> Any:
    """The part of one round's KL from the two discrete outcomes: a win, and the report 1."""
    wins, lift = plateau_cdf(bid), cdf_lift(bid, height, shape)
    masked = masked_mass(wins, gamma)
    return wins * log_gap(lift / wins, lib) + masked * log_gap(-(1 - gamma) * lift / masked, lib)


def tail_integrand(bid: Any, width: Any, excess: Any, lib: Arithmetic) -> Any:
    """The KL of the buyer laws for each unit of offset, given the `density_excess` there."""
    return width * plateau_density(bid) * log_gap(excess, lib)


def pinsker_regret(horizon: Any, cells: Any, height: Any, mean_kl: Any, lib: Arithmetic) -> Any:
    """The paper's testing argument, for any bound `mean_kl` on a round's KL averaged over cells."""
    return height * horizon / 4 * (1 - 1 / cells - lib.sqrt(horizon * mean_kl / 2))


def sequential_regret(chance: Any, root: Any, height: Any, mean_kl: Any, lib: Arithmetic) -> Any:
    """This project's bound L = (eps/D) (y - q - q log(y/q)), with q = `chance` and y = `root`."""
    return height / mean_kl * chance * log_gap(root / chance - 1, lib)

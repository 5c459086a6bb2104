"""The construction's formulas, each written once for fractions, arrays and symbols.

J = [1/3, 1/2] is cut into N cells of three segments, each `step` (s) long. A cell has the nodes
l, x, y and r. `height` is delta, and `tilt` is delta times the cell's sign.
"""

import math
from fractions import Fraction

from auction.quantities import Computed, Quantity
from lowerbound.arguments.assouad import assouad_regret
from lowerbound.regimes import rate

START, END = Fraction(1, 3), Fraction(1, 2)
ROUNDING_COST = Fraction(1, 10**6)
DIVISOR = 800


def regular_rate(horizon: int, gamma: Fraction | float) -> float:
    """The minimax rate under Assumption 1, which is min(T^(3/5), sqrt(T) gamma^(-1/4))."""
    return min(math.pow(horizon, 3 / 5), rate(horizon, gamma))


def step_for(cells: int) -> Fraction:
    return (END - START) / (3 * cells)


def height_limit(step: Quantity) -> Computed:
    """2/(243 N^2). Up to it, 1/F is convex in every cell."""
    return 8 * step**2 / 3


def rounding_for(cells: Quantity, horizon: Quantity) -> Computed:
    """eta: corners are rounded so little that regret moves by at most `ROUNDING_COST`."""
    return ROUNDING_COST / (54 * cells * horizon**2)


def nodes(left: Quantity, step: Quantity) -> tuple[Computed, Computed, Computed, Computed]:
    return left, left + step, left + 2 * step, left + 3 * step


def inverse_cdf_at_nodes(left: Quantity, step: Quantity, tilt: Quantity) -> tuple[Computed, ...]:
    """G = 1/F. It is 1/p at the cell's ends, as for a uniform buyer."""
    _, x, y, right = nodes(left, step)
    return 1 / left, (1 - tilt) / x, (1 + tilt) / y, 1 / right


def value_and_chance(left: Quantity, step: Quantity) -> tuple[Computed, Computed]:
    """At the value x + y the best bid is x or y, as the sign is +1 or -1."""
    _, x, y, right = nodes(left, step)
    return x + y, 1 / left - 1 / right


def density_ratio(scale: Quantity, step: Quantity, height: Quantity) -> Computed:
    """R(q), which bounds the ratio of the two signs' densities on a segment."""
    return (step + scale * height) / (step - scale * height) * ((1 + height) / (1 - height)) ** 2


def buyer_kl(left: Quantity, step: Quantity, height: Quantity) -> Computed:
    """B_i, which bounds the KL of the buyer's law when one cell's sign is flipped."""
    _, x, y, right = nodes(left, step)
    return step / 2 * sum((density_ratio(q, step, height) - 1) ** 2 for q in (left, x + y, right))


def win_loss_kl(left: Quantity, step: Quantity, height: Quantity) -> Computed:
    """K_i, which bounds the KL of the win or loss when one cell's sign is flipped."""
    right = left + 3 * step
    return 2 * (height / (1 - height)) ** 2 * right / (1 - right)


def guessing_loss(height: Quantity) -> Computed:
    """A round's least mean loss for a learner that knows none of the signs."""
    return height / 6


def regret(horizon: Quantity, height: Quantity, root: Quantity) -> Computed:
    """L before the cost of rounding, where `root` is at least sqrt(T D/(2N))."""
    return assouad_regret(horizon, guessing_loss(height), root)

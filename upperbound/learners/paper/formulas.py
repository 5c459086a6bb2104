"""The algorithm's formulas, each written once. `verify` runs these same functions."""

from auction.quantities import Computed, Quantity
from lowerbound.arithmetic import FLOATS, Arithmetic


def suffix_difference(
    value: Quantity, bid: Quantity, next_bid: Quantity, cdf: Quantity, next_cdf: Quantity
) -> Computed:
    """The paper's Y^suf: the rise in utility from one grid bid to the next."""
    return (value - next_bid) * next_cdf - (value - bid) * cdf


def suffix_constant(regularity: Quantity, lib: Arithmetic = FLOATS) -> Computed:
    """A C_suf for Lemma 15, when the shill is (gamma, `regularity`)-regular."""
    return (1 + lib.sqrt(4 * regularity / 27)) ** 2


def suffix_weight(
    candidate: Quantity, constant: Quantity, gap: Quantity, mesh: Quantity
) -> Computed:
    """omega: the weight of a suffix row when active bids are within `gap` of the best."""
    return candidate / (constant * (gap + mesh))


def is_admissible(
    shill_cdf: Computed,
    shill_rise: Computed,
    candidate: Quantity,
    constant: Quantity,
    mesh: Quantity,
) -> Computed:
    """Whether an edge, with F_S at its left end and rising across it, suits a shill scale."""
    return (shill_cdf >= candidate) & (shill_rise <= constant * candidate * mesh)


def robust_radius(log_term: Quantity, count: Quantity, lib: Arithmetic = FLOATS) -> Computed:
    return lib.sqrt(2 * log_term / count)


def optimistic_radius(
    log_term: Quantity, variance: Quantity, increment: Quantity, lib: Arithmetic = FLOATS
) -> Computed:
    """Freedman's bound from the certificates Q (`variance`) and B (`increment`)."""
    return lib.sqrt(2 * log_term * variance) + 2 * log_term * increment / 3


def averaging_radius(log_term: Quantity, rounds: Quantity, lib: Arithmetic = FLOATS) -> Computed:
    """Hoeffding's allowance for averaging radii over the values seen."""
    return lib.sqrt(log_term / (2 * rounds))


def survives(best_estimate: Quantity, estimate: Quantity, threshold: Quantity) -> Computed:
    """The elimination rule: a bid stays unless another beats it by more than the threshold."""
    return best_estimate - estimate <= threshold

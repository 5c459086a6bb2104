"""The algorithm's formulas, each written once. `verify` runs these same functions."""

from typing import Any

from lowerbound.formulas import FLOATS, Arithmetic


def debiased_cdf(wins: Any, reports_up_to: Any, shill_cdf: Any) -> Any:
    """The paper's Y(q), for one round or summed over rounds whose bid was at most q."""
    return wins + reports_up_to / shill_cdf


def suffix_difference(value: Any, bid: Any, next_bid: Any, cdf: Any, next_cdf: Any) -> Any:
    """The paper's Y^suf: the rise in utility from one grid bid to the next."""
    return (value - next_bid) * next_cdf - (value - bid) * cdf


def suffix_constant(regularity: Any, lib: Arithmetic = FLOATS) -> Any:
    """A C_suf for Lemma 15, when the shill is (gamma, `regularity`)-regular."""
    return (1 + lib.sqrt(4 * regularity / 27)) ** 2


def suffix_weight(candidate: Any, constant: Any, gap: Any, mesh: Any) -> Any:
    """omega: the weight of a suffix row when active bids are within `gap` of the best."""
    return candidate / (constant * (gap + mesh))


def is_admissible(shill_cdf: Any, shill_rise: Any, candidate: Any, constant: Any, mesh: Any) -> Any:
    """Whether an edge, with F_S at its left end and rising across it, suits a shill scale."""
    return (shill_cdf >= candidate) & (shill_rise <= constant * candidate * mesh)


def robust_radius(log_term: Any, count: Any, lib: Arithmetic = FLOATS) -> Any:
    return lib.sqrt(2 * log_term / count)


def optimistic_radius(
    log_term: Any, variance: Any, increment: Any, lib: Arithmetic = FLOATS
) -> Any:
    """Freedman's bound from the certificates Q (`variance`) and B (`increment`)."""
    return lib.sqrt(2 * log_term * variance) + 2 * log_term * increment / 3


def averaging_radius(log_term: Any, rounds: Any, lib: Arithmetic = FLOATS) -> Any:
    """Hoeffding's allowance for averaging radii over the values seen."""
    return lib.sqrt(log_term / (2 * rounds))


def survives(best_estimate: Any, estimate: Any, threshold: Any) -> Any:
    """The elimination rule: a bid stays unless another beats it by more than the threshold."""
    return best_estimate - estimate <= threshold

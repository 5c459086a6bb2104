"""The model's formulas, each written once.

They use arithmetic alone, so the product runs them on floats and arrays while `verify` runs the
same functions on fractions, symbols and solver terms.
"""

from auction.quantities import Computed, Quantity


def utility(value: Quantity, bid: Quantity, win_probability: Quantity) -> Computed:
    """u(v, p) = (v - p) F(p)."""
    return (value - bid) * win_probability


def shilled_cdf(buyer_cdf: Quantity, shill_cdf: Quantity) -> Computed:
    """F_O = F_B F_S, the law of the larger of two independent bids."""
    return buyer_cdf * shill_cdf


def blended_cdf(buyer_cdf: Quantity, shill_cdf: Quantity, honest_share: Quantity) -> Computed:
    """F_lambda of Lemma 4: a share lambda of the reports is honest and the rest are shilled."""
    return honest_share * buyer_cdf + (1 - honest_share) * shilled_cdf(buyer_cdf, shill_cdf)


def reverse_hazard(density: Quantity, cdf: Quantity) -> Computed:
    """r = f / F."""
    return density / cdf


def break_even_value(bid: Quantity, density: Quantity, cdf: Quantity) -> Computed:
    """phi(p) = p + 1/r(p) of Assumption 1: the value whose utility is stationary at this bid."""
    return bid + cdf / density

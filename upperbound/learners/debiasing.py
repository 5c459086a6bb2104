"""What a shilled report says about the buyer, for every learner that reads reports."""

from auction.quantities import Computed, Quantity
from upperbound.compiled import compiled


def debiased_cdf(wins: Quantity, reports_up_to: Quantity, shill_cdf: Quantity) -> Computed:
    """The paper's Y(q), for one round or summed over rounds whose bid was at most q."""
    return wins + reports_up_to / shill_cdf


compiled_debiased_cdf = compiled(debiased_cdf)

"""The minimax lower bound three ways, and where the paper's proof loses."""

from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from auction.reading.parameters import Number, check_gamma, check_horizon
from auction.results import Drawable, Result, Row
from lowerbound.planted import formulas, paper, search
from lowerbound.planted.certificate import Certificate, PinskerBound, certify
from lowerbound.planted.divergence import round_kl
from lowerbound.planted.instance import max_height
from lowerbound.planted.mean_kl import bound_mean_kl
from lowerbound.regimes import rate_text


@dataclass(frozen=True, repr=False)
class LowerBound(Result, Drawable):
    """Regret that no learner can stay below on every market of `holds_for`."""

    rate: str
    paper: str
    exact_kl: PinskerBound
    certified: Certificate
    holds_for: str = Certificate.holds_for

    _exact = "rate", "paper"

    def _rows(self) -> list[Row]:
        certified = self.certified.numbers
        place = {"horizon": self.certified.horizon, "gamma": certified.gamma}
        bounds = {"certified": certified.regret, "exact_kl": self.exact_kl.numbers.regret}
        return [place | bounds | vars(self.numbers)]


def lower_bound(horizon: Number, gamma: Number) -> LowerBound:
    """Search for the hardest instances, then prove both bounds with enclosures.

    The instances are of the paper's planted family. One bound follows the paper's argument with the
    exact KL, and the other is optimised and has a certificate.

    Args:
        horizon: The number of rounds, at most 1e15.
        gamma: The chance that the shill bids low, in (0, 1].

    Example:
        >>> bound = lower_bound(1e6, 1)
        >>> round(bound.certified.numbers.regret, 1), bound.numbers.rate
        (20.6, 1000.0)
    """
    horizon, gamma = check_horizon(horizon), check_gamma(gamma)
    return LowerBound(
        rate=rate_text(horizon, gamma),
        paper=paper.paper_bound_text(horizon, gamma),
        exact_kl=PinskerBound.of(
            horizon, search.best_instance(horizon, gamma, search.pinsker_argument)
        ),
        certified=certified_bound(horizon, gamma),
    )


def certified_bound(horizon: int, gamma: Fraction) -> Certificate:
    return certify(horizon, search.best_instance(horizon, gamma, search.sequential_argument))


def proof_slack(horizon: int, gamma: Fraction) -> dict[str, float]:
    """Each step of the paper's proof on its own instance: the safe side over the tight one."""
    first = paper.paper_instance(horizon, gamma)
    last = replace(first, cell=first.cells)
    peak = last.left + last.width / 2
    kl = round_kl(last, peak)
    width, height = float(first.width), float(first.height)
    lift = formulas.cdf_lift(float(peak), height, 1)
    mean_kl, mean_bound = float(bound_mean_kl(first)), float(kl.paper_mean_bound)
    sequential = search.sequential_argument(horizon, first.cells, height, mean_kl)
    return {
        "height that keeps a CDF": float(max_height(first.width))
        / (width * paper.height_ratio_limit(np.pi)),
        "Bernoulli kl by chi-square": float(paper.BERNOULLI_KL) * lift**2 / float(kl.win_loss),
        "one cell in N, as 12h": 12 * width * first.cells,
        "KL of the buyer laws": float(kl.paper_buyer_bound) / float(kl.buyer),
        "both channels under one K": mean_bound / mean_kl,
        "KL budget of 1/8 left unused": float(paper.KL_BUDGET) / (horizon * mean_bound),
        "from testing to regret": sequential / (height * horizon / 8),
    }

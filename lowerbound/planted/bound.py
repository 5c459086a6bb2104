"""The minimax lower bound three ways, and where the paper's proof loses."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from decimal import ROUND_CEILING
from fractions import Fraction

import numpy as np
from flint import ctx

from auction import InputError
from auction.numbers import check_gamma, check_horizon, decimal_text
from lowerbound import information
from lowerbound.balls import BALLS, ball, round_down, to_digits
from lowerbound.planted import formulas, paper, search
from lowerbound.planted.certificate import Certificate, certify
from lowerbound.planted.divergence import round_kl
from lowerbound.planted.instance import Instance, max_height
from lowerbound.planted.mean_kl import bound_mean_kl
from lowerbound.regimes import enclose_rate

_LEVEL_SETS = (
    "whose utility has interval upper level sets at the values that occur. "
    "No planted instance meets the paper's Assumption 1, so this is not a bound for that class."
)
MARKET_CLASS = f"markets with F_S = gamma on [1/3, 1/2], {_LEVEL_SETS}"
# Stored files may name a wider class, for which the bound holds too.
_TRUE_CLASSES = (MARKET_CLASS, f"markets {_LEVEL_SETS}")


@dataclass(frozen=True)
class PinskerBound:
    """The paper's testing argument with exact KL, on the instance that suits it best."""

    regret: str
    cells: int
    height: str
    kl: str


@dataclass(frozen=True)
class LowerBound:
    """Regret that no learner can stay below on every market of `holds_for`."""

    rate: str
    paper: str
    exact_kl: PinskerBound
    certified: Certificate
    holds_for: str = MARKET_CLASS


def lower_bound(horizon: int, gamma: Fraction) -> LowerBound:
    """Search for the hardest instances, then prove both bounds with enclosures."""
    horizon, gamma = check_horizon(horizon), check_gamma(gamma)
    return LowerBound(
        **_closed_forms(horizon, gamma),
        exact_kl=_pinsker_bound(
            horizon, search.best_instance(horizon, gamma, search.pinsker_argument)
        ),
        certified=certified_bound(horizon, gamma),
    )


def certified_bound(horizon: int, gamma: Fraction) -> Certificate:
    return certify(horizon, search.best_instance(horizon, gamma, search.sequential_argument))


def _closed_forms(horizon: int, gamma: Fraction) -> dict[str, str]:
    return {
        "rate": to_digits(lambda: enclose_rate(horizon, gamma), 12),
        "paper": to_digits(lambda: paper.enclose_paper_bound(horizon, gamma), 12),
    }


def _pinsker_bound(horizon: int, instance: Instance) -> PinskerBound:
    kl = decimal_text(bound_mean_kl(instance), 6, ROUND_CEILING)
    with ctx.workprec(128):
        cells, height = ball(instance.cells), ball(instance.height)
        regret = information.pinsker_regret(horizon, cells, height, ball(Fraction(kl)), BALLS)
    return PinskerBound(round_down(regret, 6), instance.cells, decimal_text(instance.height, 6), kl)


def flaw_beside(certificate: Certificate, stated: Mapping[str, object]) -> str | None:
    """The first flaw in what a stored `LowerBound` states beside its valid certificate."""
    horizon, gamma = certificate.horizon, certificate.instance().gamma
    for key, right in _closed_forms(horizon, gamma).items():
        if stated.get(key, right) != right:
            return f"{key} should be {right}"
    if stated.get("holds_for", MARKET_CLASS) not in _TRUE_CLASSES:
        return "holds_for is not the class of markets that the bound is proved for"
    return _flaw_in_pinsker(certificate, stated["exact_kl"]) if "exact_kl" in stated else None


def _flaw_in_pinsker(certificate: Certificate, stated: object) -> str | None:
    match stated:
        case {"cells": int(cells), "height": str(height), **rest}:
            try:
                instance = replace(certificate, cells=cells, height=height).instance()
            except InputError as error:
                return f"exact_kl: {error}"
            right = asdict(_pinsker_bound(certificate.horizon, instance))
            wrong = next((key for key in ("kl", "regret") if rest.get(key) != right[key]), None)
            return wrong and f"exact_kl: {wrong} should be {right[wrong]} on its instance"
    return "exact_kl does not give its cells and height"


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

"""What shilled reports do to a bidder who trusts them (Section 2.1 of the paper)."""

from dataclasses import InitVar, dataclass

import numpy as np

from auction import formulas
from auction.arrays import Floats
from auction.assumptions import (
    Regularity,
    UndecidedError,
    Violation,
    shill_regularity,
    weak_rhr_violation,
)
from auction.errors import InputError
from auction.market import Market, contenders, rightmost_maximiser
from auction.numbers import brief
from auction.reading.parameters import Number, exact_number
from auction.results import Drawable, Result, Row

_SHARES = np.linspace(0.0, 1.0, 41)
_NEAR = 1 / 32


@dataclass(frozen=True, repr=False)
class Diagnosis(Result, Drawable):
    """A market at one value.

    `shill_regular` is Assumption 2 on [0, value], where the algorithm starts, and
    `shill_regular_near_best` the same within 1/32 of the honest bid. `bids` and `losses` follow
    `shilled_shares`, which is 1 - lambda of Lemma 4. Where `reports_promise_profit` is false,
    every bid up to the value looks equally good, and the rightmost is taken. `weak_rhr` is None
    where neither verdict can be shown, and `weak_rhr_doubt` then says why.
    """

    value: float
    weak_rhr: bool | None
    weak_rhr_witness: Violation | None
    shill_regular: Regularity
    shill_regular_near_best: Regularity
    honest_bid: float
    honest_utility: float
    shilled_bid: float
    utility_loss: float
    reports_promise_profit: bool
    shilled_shares: tuple[float, ...]
    bids: tuple[float, ...]
    losses: tuple[float, ...]
    weak_rhr_doubt: str | None = None
    _of: InitVar[Market | None] = None

    def __post_init__(self, _of: Market | None) -> None:
        # The figure needs the market, which is no part of the record.
        object.__setattr__(self, "_of", _of)

    def _rows(self) -> list[Row]:
        amounts = "value", "honest_bid", "honest_utility", "shilled_bid", "utility_loss"
        assumptions = {"assumption_1": self.weak_rhr, "assumption_2": self.shill_regular.holds}
        return [{name: getattr(self, name) for name in amounts} | assumptions]


def diagnose(market: Market, value: Number) -> Diagnosis:
    """Check the assumptions, and follow the best bid as more of the reports are shilled.

    Args:
        market: The result of `read_market`. Its law of values is not used.
        value: What the good is worth to the bidder, from 0 to 1.

    Example:
        >>> found = diagnose(read_market("uniform(0, 1)", "uniform(0, 1)"), value=1)
        >>> round(found.honest_bid, 4), round(found.shilled_bid, 4), round(found.utility_loss, 4)
        (0.5, 0.6667, 0.0278)
    """
    if not 0 <= (exact := exact_number(value, "the value")) <= 1:
        raise InputError(f"the value must be from 0 to 1, not {brief(exact)}")
    value = float(exact)
    bids = [_trusting_bid(market, value, share) for share in _SHARES]
    earned = market.utility(value, bids)
    losses = (earned[0] - earned).clip(0).tolist()
    try:
        violation, doubt = weak_rhr_violation(market.buyer), None
    except UndecidedError as error:
        violation, doubt = None, str(error)
    near = max(bids[0] - _NEAR, 0.0), min(bids[0] + _NEAR, value)
    return Diagnosis(
        value=value,
        weak_rhr=None if doubt else violation is None,
        weak_rhr_doubt=doubt,
        weak_rhr_witness=violation,
        shill_regular=shill_regularity(market.shill, 0.0, value),
        shill_regular_near_best=shill_regularity(market.shill, *near),
        honest_bid=bids[0],
        honest_utility=float(earned[0]),
        shilled_bid=bids[-1],
        utility_loss=losses[-1],
        reports_promise_profit=bool(earned[-1] * market.shill.cdf(bids[-1]) > 0),
        shilled_shares=tuple(_SHARES.tolist()),
        bids=tuple(bids),
        losses=tuple(losses),
        _of=market,
    )


def _trusting_bid(market: Market, value: float, shilled_share: float) -> float:
    def believed_cdf(bids: Floats) -> Floats:
        honest, shill = market.buyer.cdf(bids), market.shill.cdf(bids)
        return np.asarray(formulas.blended_cdf(honest, shill, 1 - shilled_share))

    def believed_utility(bids: Floats) -> Floats:
        return np.where(bids <= value, formulas.utility(value, bids, believed_cdf(bids)), -1.0)

    laws = market.buyer, market.shill
    corners = [contenders(law.breakpoints, believed_cdf, value) for law in laws]
    return rightmost_maximiser(believed_utility, np.concatenate([*corners, [value]]))

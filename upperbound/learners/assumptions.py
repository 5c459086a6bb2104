"""Where a market is outside what a learner assumes. A scan finds this, so silence is no proof."""

from collections.abc import Iterator
from contextlib import suppress

import numpy as np

from auction import Distribution, Market
from auction.arrays import Floats
from auction.assumptions import UndecidedError, Violation, weak_rhr_violation
from upperbound.desk import BlockLearner
from upperbound.learners.banded.learner import Banded
from upperbound.learners.banded.plan import BLIND
from upperbound.learners.baselines import Trusting
from upperbound.learners.laddered.learner import Laddered
from upperbound.learners.paper.elimination import Elimination

_SCAN = np.union1d(np.linspace(0, 1, 2049), np.geomspace(1e-9, 1, 64))
_NOISE = 1e-9
_STEEP = 1000
_MOST_CORNERS = 100_000
_INSTEAD = "`tuned` does not assume this."


def unmet_assumptions(learner: BlockLearner, market: Market, values: Floats) -> Iterator[str]:
    """A sentence or two for each: what is wrong, what follows, and which learner suits.

    `values` is a few rising values that stand for all, ending with the highest.
    """
    if isinstance(learner, Elimination):
        if steep := _too_steep(market.buyer, values[-1]):
            yield (
                f"the buyer's law {steep}, and this learner assumes a density of moderate size "
                f"below the value. Its regret can grow linearly. {_INSTEAD}"
            )
        if dip := next(filter(None, (_dip(market, value) for value in values[::-1])), None):
            yield (
                f"{dip}, and this learner assumes one peak (Assumption 1). It can keep playing "
                f"the poor bids between them. {_INSTEAD}"
            )
        best = market.best_bid(values[-1])
        has_profit = market.utility(values[-1], best) > 0
        if learner.rules.optimistic and has_profit and market.shill.cdf(best) == 0:
            yield (
                f"the shill is never as low as the best bid, {best:.6g}, so Assumption 2 fails "
                "there and reports cannot help. `robust` spends no rounds on them."
            )
    elif isinstance(learner, Trusting) and (share := _share_shilled(market)) > _NOISE:
        yield (
            f"the shill exceeds the real bid in about {100 * share:.3g}% of the rounds, and this "
            f"learner assumes honest reports. Its regret can grow linearly. {_INSTEAD}"
        )
    elif isinstance(learner, Laddered):
        found = against_assumption_1(market.buyer)
        if isinstance(found, Violation):
            yield (
                f"the buyer breaks Assumption 1, as {found.reason}. So the guarantee of `laddered` "
                "is withheld, and its regret can grow linearly. That of `banded` is for any buyer."
            )
        elif found:
            yield (
                f"whether the buyer meets Assumption 1 is in doubt, as {found}. The guarantee of "
                "`laddered` holds only if it does."
            )


def on_trust(learner: BlockLearner, told: Distribution) -> Iterator[str]:
    """A warning if the learner may debias the reports by a false law, and never test it."""
    is_banded = isinstance(learner, Banded) and learner.mode != BLIND and told.cdf(0.0) > 0
    if is_banded or (isinstance(learner, Elimination) and learner.rules.optimistic):
        withheld = " A guarantee that needs the true law is withheld." * bool(is_banded)
        yield (
            "the told law is not the shill's, and this learner takes it on trust. Where it uses "
            f"the reports, its regret can grow linearly.{withheld} `tuned` tests them first."
        )


def against_assumption_1(buyer: Distribution) -> Violation | str | None:
    """A violation, or else the reason for any doubt. None means that the scan found neither."""
    try:
        return weak_rhr_violation(buyer)
    except UndecidedError as doubt:
        return str(doubt)


def _bids(law: Distribution, top: float) -> Floats:
    """A scan of [0, top], with each breakpoint and the float just below it."""
    corners = law.breakpoints[(law.breakpoints > 0) & (law.breakpoints < top)]
    corners = corners[:: corners.size // _MOST_CORNERS + 1]
    return np.union1d(top * _SCAN, np.append(corners, np.nextafter(corners, 0)))


def _too_steep(buyer: Distribution, top: float) -> str | None:
    bids = _bids(buyer, top)[:-1]  # an atom at the value itself earns nothing
    if bids.size < 2:
        return None
    rises, steps = np.diff(buyer.cdf(bids)), np.diff(bids)
    jumps = np.where(steps <= np.spacing(bids[1:]), rises, 0)
    if jumps.max() > _NOISE:
        return f"has an atom at {bids[jumps.argmax() + 1]:.6g}"
    with suppress(NotImplementedError), np.errstate(all="ignore"):
        if np.isinf(buyer.density(np.zeros(1))[0]):
            return "has an unbounded density at 0"
    slopes = np.where(rises > _NOISE, rises / steps, 0)
    if slopes.max() > _STEEP:
        return f"has a density of {slopes.max():.2g} near {bids[slopes.argmax()]:.6g}"
    return None


def _dip(market: Market, value: float) -> str | None:
    bids = _bids(market.buyer, value)
    earned = market.utility(value, bids)
    rims = np.minimum(np.maximum.accumulate(earned), np.maximum.accumulate(earned[::-1])[::-1])
    lowest = int((rims - earned).argmax())
    if rims[lowest] - earned[lowest] <= _NOISE * earned.max():
        return None
    left, right = bids[earned[:lowest].argmax()], bids[lowest + earned[lowest:].argmax()]
    return f"at the value {value:.6g} utility has peaks near {left:.4g} and {right:.4g}"


def _share_shilled(market: Market) -> float:
    """P(S > B), from below."""
    bids = np.union1d(_bids(market.buyer, 1), _bids(market.shill, 1))
    return float(np.diff(market.buyer.cdf(bids), prepend=0) @ (1 - market.shill.cdf(bids)))

"""Look for violations of Assumptions 1 and 2 in floating point. Finding none is not a proof."""

from dataclasses import dataclass

import numpy as np

from auction.arrays import Floats
from auction.formulas import break_even_value
from auction.laws.distribution import Distribution

SCAN_STEPS = 4096
_NUDGE = 1e-11
_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Violation:
    """Why an assumption fails, and the bids that show it."""

    reason: str
    bids: tuple[float, ...]


@dataclass(frozen=True)
class Regularity:
    """Assumption 2 on [low, high]: the best gamma and C_S at mesh 1/4096, or a witness."""

    low: float
    high: float
    holds: bool
    gamma: float | None = None
    constant: float | None = None
    witness: Violation | None = None


def weak_rhr_violation(buyer: Distribution) -> Violation | None:
    """The first condition of Assumption 1 that the buyer's law is seen to break."""
    if buyer.atoms.size:
        atom = float(buyer.atoms[0])
        return Violation(f"the law has an atom at {atom:.6g}", (atom,))
    corners = buyer.breakpoints[(buyer.breakpoints > _NUDGE) & (buyer.breakpoints < 1 - _NUDGE)]
    edges = np.concatenate([[0.0], corners, [1.0]])
    bids = np.union1d(np.arange(1, SCAN_STEPS) / SCAN_STEPS, (edges[1:] + edges[:-1]) / 2)
    with np.errstate(under="ignore"):
        return _flat_spot(buyer, bids) or _kink(buyer, corners) or _falling_phi(buyer, bids)


def _flat_spot(buyer: Distribution, bids: Floats) -> Violation | None:
    for bid in bids[buyer.density(bids) <= 0].tolist():
        try:
            with np.errstate(under="raise"):
                buyer.density(np.array([bid]))
        except FloatingPointError:
            continue  # too small for a float, which is not the same as 0
        return Violation(f"the density is 0 at {bid:.6g}", (bid,))
    return None


def _kink(buyer: Distribution, corners: Floats) -> Violation | None:
    before, after = buyer.density(corners - _NUDGE), buyer.density(corners + _NUDGE)
    for at in np.flatnonzero(abs(after - before) > 1e-4 * np.maximum(before, after)):
        reason = f"the density jumps from {before[at]:.6g} to {after[at]:.6g} at {corners[at]:.6g}"
        return Violation(reason, (float(corners[at]),))
    return None


def _falling_phi(buyer: Distribution, bids: Floats) -> Violation | None:
    density, cdf = buyer.density(bids), buyer.cdf(bids)
    usable = (density > 1e-250) & (cdf > 1e-9)  # a formula may cancel where its value is tiny
    bids, phi = bids[usable], break_even_value(bids[usable], density[usable], cdf[usable])
    falls = 1 - phi / np.maximum.accumulate(phi)
    if falls.max(initial=0.0) <= _TOLERANCE:
        return None
    low = int(falls.argmax())
    high = int(phi[:low].argmax())
    reason = (
        f"phi falls from {phi[high]:.6g} at {bids[high]:.6g} to {phi[low]:.6g} at {bids[low]:.6g}"
    )
    return Violation(reason, (float(bids[high]), float(bids[low])))


def shill_regularity(shill: Distribution, low: float, high: float) -> Regularity:
    """Whether one (gamma, C_S) makes the shill regular on [low, high] at every mesh."""
    gamma = float(shill.cdf(low))
    jumps = shill.atoms[(shill.atoms > low) & (shill.atoms <= high)].tolist()
    if gamma <= 0:
        witness = Violation(f"F_S is 0 at {low:.6g}, so no gamma > 0 bounds it below", (low,))
    elif jumps:
        witness = Violation(
            f"F_S jumps at {jumps[0]:.6g}, so no C_S serves every mesh", (jumps[0],)
        )
    elif (steep := _unbounded_density(shill, low, high)) is not None:
        witness = Violation(
            f"the density is unbounded at {steep:.6g}, so no C_S serves every mesh", (steep,)
        )
    else:
        rises = np.diff(shill.cdf(np.arange(low, high, 1 / SCAN_STEPS)))
        return Regularity(low, high, True, gamma, float(rises.max(initial=0)) * SCAN_STEPS / gamma)
    return Regularity(low, high, False, witness=witness)


def _unbounded_density(shill: Distribution, low: float, high: float) -> float | None:
    ends = np.array([low, high] if high > low else [])
    return next(iter(ends[np.isinf(shill.density(ends))].tolist()), None)

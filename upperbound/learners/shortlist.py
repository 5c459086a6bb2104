"""For `tuned`: which bids are still in the running, and which cells might hide a better one."""

import numpy as np

from auction.arrays import Floats
from upperbound.chain import Chain
from upperbound.compiled import compiled


def shortlist(
    values: Floats,
    grid: Floats,
    cdf: Floats,
    chain: Chain,
    z: float,
    patience: float,
    shares: tuple[float, float],
    split_at: float,
) -> tuple[Floats, Floats]:
    """The odds of each bid for each value, and each cell's promise: positive if worth splitting."""
    errors = np.sqrt(chain.variance)
    # F is monotone, so its neighbours bound it at a bid that has little data of its own.
    floor = np.maximum.accumulate((cdf - z * errors).clip(0))
    ceiling = np.minimum.accumulate((cdf + z * errors).clip(0, 1)[::-1])[::-1].copy()
    odds, promise = np.zeros((values.size, grid.size)), np.zeros(grid.size - 1)
    cautious = np.maximum(cdf - errors, 0).clip(max=ceiling)
    for value, row in zip(values, odds, strict=True):
        margins = value - grid[: np.searchsorted(grid, value) + 1]
        leader = int((margins * cautious[: margins.size]).argmax())
        radii = z * _gap_errors(margins, leader, chain.variance, chain.pull_left, chain.pull_right)
        lead_radius = z * margins[leader] * errors[leader]
        _weigh(row, margins, cdf, floor, ceiling, radii, leader, lead_radius, patience, *shares)
        _assess(promise, margins, cdf, ceiling, radii, leader, lead_radius, split_at)
    return odds, promise


@compiled
def _gap_errors(
    margins: Floats, leader: int, variance: Floats, pull_left: Floats, pull_right: Floats
) -> Floats:
    """The standard error of each bid's estimated gap to the leader."""
    errors = np.empty(margins.size)
    errors[leader] = margins[leader] * variance[leader]
    for j in range(leader - 1, -1, -1):
        errors[j] = errors[j + 1] * pull_left[j] if errors[j + 1] > 1e-200 else 0.0
    for j in range(leader + 1, margins.size):
        errors[j] = errors[j - 1] * pull_right[j - 1] if errors[j - 1] > 1e-200 else 0.0
    own = margins[leader] ** 2 * variance[leader]
    for j in range(margins.size):
        errors[j] = np.sqrt(max(own + margins[j] * (margins[j] * variance[j] - 2 * errors[j]), 0.0))
    return errors


@compiled
def _weigh(
    odds: Floats,
    margins: Floats,
    cdf: Floats,
    floor: Floats,
    ceiling: Floats,
    radii: Floats,
    leader: int,
    lead_radius: float,
    patience: float,
    left_share: float,
    leader_share: float,
) -> None:
    """A bid that could be far worse than the leader is played only enough to find that out."""
    best = margins[leader] * cdf[leader]
    left, total = leader, 0.0
    for j in range(margins.size):
        gap = best - margins[j] * cdf[j]
        if j == leader:
            odds[j] = 1.0
        elif margins[j] > 0 and gap <= radii[j] and margins[j] * ceiling[j] >= best - lead_radius:
            worst_gap = min(gap + radii[j], best - margins[j] * floor[j])
            odds[j] = (
                1.0
                if worst_gap <= patience * lead_radius
                else (patience * lead_radius / worst_gap) ** 2
            )
            left = min(left, j)
        total += odds[j]
    to_left = left_share * odds[left]
    for j in range(margins.size):
        odds[j] *= (1 - to_left - leader_share) / total
    odds[left] += to_left
    odds[leader] += leader_share


@compiled
def _assess(
    promise: Floats,
    margins: Floats,
    cdf: Floats,
    ceiling: Floats,
    radii: Floats,
    leader: int,
    lead_radius: float,
    split_at: float,
) -> None:
    """No bid in a cell beats its right end by more than the cell's width times F there."""
    best = margins[leader] * cdf[leader]
    for j in range(1, margins.size):
        hidden = (margins[j - 1] - margins[j]) * min(cdf[j], ceiling[j])
        radius = radii[j]
        if j == leader:
            radius = min(lead_radius, radii[j + 1]) if j + 1 < margins.size else lead_radius
        if hidden > split_at * radius:
            promise[j - 1] = max(promise[j - 1], margins[j] * cdf[j] + hidden + radius - best)

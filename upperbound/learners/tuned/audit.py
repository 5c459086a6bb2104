"""Tests of the shill's law that `tuned` was told: do the debiased reports agree with its wins?

Wins measure F at the bids played, whatever the shill does. Reports measure the rise of F between
bids, but only under the true law.
"""

import math

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.compiled import compiled, compiled_utility
from upperbound.learners.chain import fit_ladder
from upperbound.learners.tuned.fit import PRIOR_WEIGHT, Counts, Fit

_AUDITED_BIDS = 8  # for each value, in one block
_MOST_AUDITS = 0.25  # as a share of the rounds
_PAST_SHARES = 4  # a bid's estimated loss counts for at most this many times its past share


@compiled
def disagreement(grid: Floats, counts: Counts, fit: Fit) -> float:
    """The larger of two z-scores: for the trend of F, and for the cell that fits worst.

    The second is discounted for having been chosen among all the cells.
    """
    misfits = np.abs(fit.rises - np.diff(fit.cdf)) * np.sqrt(fit.conductance)
    one_cell = np.zeros(misfits.size)
    one_cell[misfits.argmax()] = 1.0
    local = _z_score(one_cell, grid, counts, fit) ** 2 - 2 * math.log(misfits.size)
    return max(_z_score(np.diff(grid), grid, counts, fit), math.sqrt(max(local, 0.0)))


@compiled
def _z_score(false_rises: Floats, grid: Floats, counts: Counts, fit: Fit) -> float:
    """The score test of whether the reports add a multiple of `false_rises` to the rises of F.

    It measures one contrast of the fit's errors twice, by the wins and by the reports. The standard
    error is on the large side, and is widened as in Bernstein's inequality where counts are few.
    """
    plays, wins, reports, shill = counts
    # The fit gives less weight to a cell that has reports, which would bias a test on few of them.
    if_uniform = plays[:-1].cumsum() * shill[:-1] / np.diff(grid) * (fit.conductance > 0)
    per_win = _contrast(false_rises, plays, if_uniform)
    difference = variance = largest = 0.0
    for j in range(plays.size):
        chance = min(max(fit.cdf[j], 0.0), 1.0)
        difference += per_win[j] * (wins[j] - plays[j] * fit.cdf[j])
        variance += per_win[j] ** 2 * plays[j] * chance * (1 - chance)
        largest = max(largest, abs(per_win[j]) * (plays[j] > 0))

    # A contrast of F is a weighted sum of its rises, and so a sum over the reports.
    above, rounds_below, from_higher_cells = 0.0, float(plays.sum()), 0.0
    for j in range(plays.size - 1, 0, -1):
        above, rounds_below = above + per_win[j] * plays[j], rounds_below - plays[j]
        per_report = from_higher_cells
        if fit.conductance[j - 1] > 0:
            per_report += above / rounds_below / shill[j]
            from_higher_cells = per_report - above / rounds_below / shill[j - 1]
            difference -= above * (fit.rises[j - 1] - (fit.cdf[j] - fit.cdf[j - 1]))
        variance += per_report**2 * (reports[j] - reports[j - 1])
        largest = max(largest, abs(per_report))
    size = abs(difference)
    errors = math.sqrt(variance) + math.sqrt(variance + 2 * largest * size)
    return 2 * size / errors if errors else 0.0


@compiled
def _contrast(false_rises: Floats, plays: Ints, conductance: Floats) -> Floats:
    """How far such reports would pull the fit at each bid, which is the weight of a win there."""
    # Solving for the part that the wins undo keeps the huge conductances out of the sums.
    shift, direct = np.zeros(plays.size), 4.0 * plays + PRIOR_WEIGHT
    shift[1:] = false_rises.cumsum()
    shift -= shift[plays.argmax()]
    return np.asarray(shift - fit_ladder(direct, conductance, direct * shift)[0])


@compiled
def with_audits(
    odds: Floats,
    values: Floats,
    grid: Floats,
    plays: Ints,
    fit: Fit,
    extra: float,
    least_loss: float,
    offset: float,
) -> Floats:
    """The odds with a few bids from all over [0, v] mixed in, whose wins can expose a false law.

    By the fit, they add the share `extra` to a round's loss, which counts as at least `least_loss`.
    """
    mixed, well_played = np.empty_like(odds), _PAST_SHARES * plays / plays.sum()
    for row, value in enumerate(values):
        utilities = compiled_utility(value, grid, fit.cdf)
        weights = np.minimum(odds[row], well_played)
        best = utilities[weights >= weights.max() / 2].max()
        budget = extra * max((weights * (best - utilities)).sum(), least_loss)
        places = value * (np.arange(_AUDITED_BIDS) + offset) / _AUDITED_BIDS
        audited = np.searchsorted(grid, places, side="right") - 1
        at_least = np.maximum(fit.cdf[audited] - 2 * np.sqrt(fit.variance[audited]), 0.0)
        loss = np.maximum(best - compiled_utility(value, grid[audited], at_least), 0.0).mean()
        share = budget / loss if budget < _MOST_AUDITS * loss else _MOST_AUDITS
        mixed[row] = odds[row] * (1 - share)
        for bid in audited:
            mixed[row, bid] += share / _AUDITED_BIDS
    return mixed

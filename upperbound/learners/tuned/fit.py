"""The weighted least-squares fit of F to all the wins and debiased reports so far."""

from typing import NamedTuple

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.compiled import compiled
from upperbound.learners.chain import fit_ladder
from upperbound.learners.debiasing import compiled_debiased_cdf

PRIOR_WEIGHT = 1e-9  # keeps the variance of an unmeasured bid finite


class Counts(NamedTuple):
    """At each grid bid. `reports` is cumulative, and `shill` is the CDF that debiases them."""

    plays: Ints
    wins: Ints
    reports: Ints
    shill: Floats


class Fit(NamedTuple):
    """`rises` is the rise of F in each cell by the reports, which has the weight `conductance`.

    The two pulls give the covariances, as in `Chain`.
    """

    cdf: Floats
    variance: Floats
    pull_left: Floats
    pull_right: Floats
    rises: Floats
    conductance: Floats


@compiled
def fit_counts(counts: Counts, unseen: float) -> Fit:
    """`unseen` is added to each cell's count of reports when its variance is estimated."""
    plays, wins, reports, shill = counts
    direct, moments = np.empty(plays.size), np.empty(plays.size)
    for j in range(plays.size):
        tried, won = float(plays[j]), float(wins[j])
        direct[j] = tried * (tried + 2) ** 2 / ((won + 1) * (tried - won + 1)) + PRIOR_WEIGHT
        moments[j] = direct[j] * (won / tried if tried else 0.5)

    # Each round that bid at or below an edge measures the rise of F across it.
    rises, conductance, rounds = np.zeros(plays.size - 1), np.zeros(plays.size - 1), 0.0
    there, reached = 1 / shill[0], compiled_debiased_cdf(0, reports[0], shill[0])
    for j in range(plays.size - 1):
        rounds += plays[j]
        here, there = there, 1 / shill[j + 1]
        passed, reached = reached, compiled_debiased_cdf(0, reports[j + 1], shill[j + 1])
        if shill[j] > 1e-100 and rounds:
            squares = (reports[j + 1] - reports[j]) * there**2 + reports[j] * (there - here) ** 2
            weight = rounds / (squares + unseen * here**2)
            rises[j], conductance[j] = (reached - passed) / rounds, rounds * weight
            moments[j] -= (reached - passed) * weight
            moments[j + 1] += (reached - passed) * weight
    cdf, variance, pull_left, pull_right = fit_ladder(direct, conductance, moments)
    return Fit(cdf, variance, pull_left, pull_right, rises, conductance)

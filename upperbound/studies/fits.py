"""Log-log slopes of regret on the windows of a rate study."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import linear_regression

import numpy as np

from auction.arrays import Floats
from lowerbound.bounds import REGULAR
from upperbound.studies.windows import WINDOWS, Window, regular_windows
from upperbound.studies.worst_case import WorstCase

_RESAMPLES = 2000


@dataclass(frozen=True)
class Exponent:
    """A log-log slope. The 95% `interval` resamples both the points and the runs at each.

    Two points give no interval. Where a mean regret is 0 it has no logarithm, and the slope is NaN.
    """

    learner: str
    window: str
    slope: float
    interval: tuple[float, float] | None
    theory: float
    tolerance: float
    matches: bool
    points: int

    @property
    def margin(self) -> float:
        """How far the interval reaches from the slope."""
        return max(abs(end - self.slope) for end in self.interval or (math.inf,))


def fit_exponents(points: Sequence[WorstCase], seed: int) -> tuple[Exponent, ...]:
    """A slope for each learner and each window in which it has two points or more."""
    fits = []
    for learner in dict.fromkeys(point.learner for point in points):
        own = [point for point in points if point.learner == learner]
        longest = max(point.horizon for point in own)
        for window in regular_windows(longest) if own[0].family == REGULAR else WINDOWS:
            inside = [point for point in own if (point.horizon, point.gamma) in window.places]
            if len(inside) > 1:
                fits.append(_fit(learner, window, inside, seed))
    return tuple(fits)


def _fit(learner: str, window: Window, points: Sequence[WorstCase], seed: int) -> Exponent:
    logs = np.log([float(getattr(point, window.variable)) for point in points])
    runs = [np.array(point.regret.runs) for point in points]
    if not all(own.mean() > 0 for own in runs):
        aim = window.theory, window.tolerance
        return Exponent(learner, window.name, math.nan, None, *aim, False, len(points))
    # Not numpy's fit, whose last digits depend on the processor.
    slope = linear_regression(logs.tolist(), [math.log(own.mean()) for own in runs]).slope
    matches = abs(slope - window.theory) <= window.tolerance
    interval = _bootstrap(logs, runs, seed) if len(points) > 2 else None
    return Exponent(
        learner, window.name, slope, interval, window.theory, window.tolerance, matches, len(points)
    )


def _bootstrap(logs: Floats, runs: Sequence[Floats], seed: int) -> tuple[float, float] | None:
    rng = np.random.default_rng(seed)
    picked = rng.integers(logs.size, size=(_RESAMPLES, logs.size))
    picked = picked[np.ptp(logs[picked], axis=1) > 0]
    means = np.array([rng.choice(own, (_RESAMPLES, own.size)).mean(axis=1) for own in runs])
    if not means.all():
        return None
    heights = np.log(means[picked, rng.integers(_RESAMPLES, size=picked.shape)])
    centred = logs[picked] - logs[picked].mean(axis=1, keepdims=True)
    low, high = np.quantile(
        (centred * heights).sum(axis=1) / (centred**2).sum(axis=1), [0.025, 0.975]
    )
    return float(low), float(high)

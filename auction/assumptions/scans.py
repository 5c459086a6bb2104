"""Where to look for a violation: evenly, and ever closer to each corner and each steep rise."""

import numpy as np

from auction.arrays import Floats, highest_peaks
from auction.laws.distribution import Distribution

SCAN_STEPS = 4096
PEAKS = 32
_ZOOM = np.linspace(0.0, 1.0, 49)
_CLOSER = 2.0 ** -np.arange(10, 45, 2)
_LEAST_RISE, _LEAST_STEP = 1e-9, 1e-14  # below these, a chord of the CDF is mostly rounding


def scan_bids(law: Distribution, low: float, high: float) -> Floats:
    """Sorted bids strictly between `low` and `high`."""
    marks = _marks(law, low, high)
    centres = np.union1d(marks, steepest(law, low, high)[0])
    bids = np.concatenate(
        [
            np.arange(1, SCAN_STEPS) / SCAN_STEPS,
            centres,
            (marks[:-1, None] + np.diff(marks)[:, None] * np.arange(1, 8) / 8).ravel(),
            (centres[:, None] + np.append(_CLOSER, -_CLOSER)).ravel(),
        ]
    )
    return np.unique(bids[(bids > low) & (bids < high)])


def _marks(law: Distribution, low: float, high: float) -> Floats:
    points = law.breakpoints
    return np.union1d([low, high], points[(points > low) & (points < high)])


def steepest(law: Distribution, low: float, high: float) -> tuple[Floats, Floats, Floats]:
    """Where the CDF is steepest, with its slope there at the last zoom and at the one before.

    A narrow feature that a scan of the density would step over still shows as a rise of the CDF.
    """
    bids = np.union1d(np.linspace(low, high, SCAN_STEPS + 1), _marks(law, low, high))
    chords = (np.diff(law.cdf(bids)) - 1e-15).clip(0) / np.diff(bids)
    peaks = highest_peaks(chords, PEAKS)
    left, right = bids[(peaks - 1).clip(0)], bids[(peaks + 2).clip(max=bids.size - 1)]
    slopes = earlier = chords[peaks]
    rows = np.arange(peaks.size)
    for _ in range(10):
        points = left[:, None] + (right - left)[:, None] * _ZOOM
        rises, step = np.diff(law.cdf(points)), (right - left) * _ZOOM[1]
        best = rises.argmax(axis=1)
        goes_on = (rises[rows, best] > _LEAST_RISE) & (step > _LEAST_STEP)
        earlier = np.where(goes_on, slopes, earlier)
        slopes = np.where(goes_on, rises[rows, best] / step.clip(_LEAST_STEP), slopes)
        left = np.where(goes_on, points[rows, (best - 1).clip(0)], left)
        right = np.where(goes_on, points[rows, (best + 2).clip(max=_ZOOM.size - 1)], right)
    return (left + right) / 2, slopes, earlier

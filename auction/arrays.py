"""Names for the array types in use, and the peaks of a scan."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Bools = NDArray[np.bool_]


def highest_peaks(heights: Floats, count: int) -> Ints:
    """The places of up to `count` local maxima, the highest last."""
    padded = np.concatenate([[-np.inf], heights, [-np.inf]])
    peaks = np.flatnonzero((heights >= padded[:-2]) & (heights >= padded[2:]))
    return peaks[np.argsort(heights[peaks], kind="stable")[-count:]]

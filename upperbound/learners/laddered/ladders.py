"""The few bids that each value may play in a phase. Bids are given by their index in the grid."""

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.learners.laddered.plan import REACH


def ladders(points: Floats, grid: Floats) -> Ints:
    """For each point, the bids that are fewer than `REACH` of their own steps away from it.

    The step of an odd multiple of 2^-k is 2^-k. The bid 0 is on every ladder, and pads its row.
    """
    steps = 0.5 ** np.arange(1, grid.size.bit_length())[:, None]
    points = points[:, None, None]
    nearest_odd = 2 * np.floor(points / (2 * steps)) + 1
    bids = (nearest_odd + np.arange(1 - REACH, REACH, 2)) * steps
    on_ladder = (abs(bids - points) < REACH * steps) & (bids > 0) & (bids < 1)
    rungs = (bids * on_ladder * grid.size).astype(np.int64).reshape(len(points), -1)
    return np.pad(rungs, ((0, 0), (1, 0)))


def centres(grid: Floats, lo: Floats, many: int) -> Ints:
    """Bids among which every value finds its best assured utility, to within 1/(2 many^2)."""
    aims = np.arange(1, 2 * many, 2) / many
    return np.unique([((aim - grid) * lo - lo**2 / 2).argmax() for aim in aims])


def candidates(values: Floats, grid: Floats, lo: Floats, shared: Ints) -> Ints:
    """For each value, the bids up to it on its own ladder and on that of its best centre.

    `shared` holds the centres in rising order, so ties go to the lowest. Each row rises, and may
    repeat a bid.
    """
    best = shared[((values[:, None] - grid[shared]) * lo[shared]).argmax(axis=1)]
    rungs = np.hstack([ladders(grid[best], grid), ladders(values, grid)])
    return np.sort(np.where(grid[rungs] <= values[:, None], rungs, 0))

"""The maxima over pairs of active bids that define Q and B, with no k by k matrix."""

from typing import NamedTuple

import numpy as np

from auction.arrays import Floats, Ints
from upperbound.compiled import compiled
from upperbound.learners.chain import Chain
from upperbound.learners.paper.active_sets import ActiveSets

_HUGE = 1e100


class SuffixRows(NamedTuple):
    """For each edge: its rows' total weight, and the values that they were built with.

    `spread` is the weighted sum of those values' squared distances from `mean`.
    """

    mass: Floats
    mean: Floats
    spread: Floats
    lowest: Floats
    highest: Floats


def largest_variances(active: ActiveSets, chain: Chain) -> Floats:
    """Q for each value."""
    if active.values.size == 1:
        margins = active.values[0] - active.grid
        return np.array([_largest_resistance(margins, chain.variance, chain.pull_left)])
    return _largest_variances(
        active.values, active.grid, active.first, active.last, chain.variance, chain.pull_left
    )


def largest_increments(
    active: ActiveSets, chain: Chain, direct: Floats, rows: SuffixRows, suffix_range: float
) -> Floats:
    """B for each value whose Q is finite. `suffix_range` is a suffix row's weight times range."""
    responses = _suffix_responses(active.grid, chain.from_left, chain.from_right, *rows)
    own_responses = np.where((direct > 0) & np.isfinite(chain.variance), chain.variance, 0.0)
    return _largest_increments(
        active.values,
        active.grid,
        active.first,
        active.last,
        chain.pull_left,
        chain.pull_right,
        own_responses,
        suffix_range * responses,
    )


@compiled
def _largest_variances(
    values: Floats, grid: Floats, first: Ints, last: Ints, variance: Floats, pull_left: Floats
) -> Floats:
    """Every pair in turn. Rows of mixed values leave no order to exploit."""
    largest = np.zeros(values.size)
    for index in range(values.size):
        for j in range(first[index] + 1, last[index] + 1):
            margin = values[index] - grid[j]
            shared = margin * variance[j] if margin > 0 else 0.0
            own = margin * shared
            for i in range(j - 1, first[index] - 1, -1):
                other = values[index] - grid[i]
                shared *= pull_left[i]
                apart = own + other**2 * variance[i]
                pair = apart - 2 * other * shared if apart < np.inf else np.inf
                largest[index] = max(largest[index], pair)
    return largest


@compiled
def _largest_resistance(margins: Floats, variance: Floats, pull_left: Floats) -> float:
    """With one value, Q is a ladder's largest resistance between two nodes.

    For i < j that is r_i + r_j - 2 r_j s_i / s_j, where r is the resistance to ground and s
    grows along the ladder. Node i is thus a line in r_j / s_j, which falls as j grows, and the
    upper envelope of those lines can be kept in a queue.
    """
    if margins.size == 1:
        return 0.0
    scales, grounds = np.empty(margins.size), np.empty(margins.size)
    front, back, scale, largest = 0, 0, 1.0, 0.0
    for j in range(margins.size):
        ground = margins[j] ** 2 * variance[j] if margins[j] > 0 else 0.0
        if ground == np.inf:
            return np.inf
        if j > 0:
            scale *= min(margins[j] / max(pull_left[j - 1] * margins[j - 1], 1 / _HUGE), _HUGE)
            if scale > _HUGE:
                for queued in range(front, back):
                    scales[queued] /= scale
                scale = 1.0
            query = 2 * ground / scale if ground > 0 else 0.0
            front = _best_line(scales, grounds, front, back, query)
            largest = max(largest, ground + grounds[front] - query * scales[front])
        if j == 0 or ground > grounds[back - 1]:
            back = _add_line(scales, grounds, front, back, scale, ground)
    return largest


@compiled
def _best_line(scales: Floats, grounds: Floats, front: int, back: int, query: float) -> int:
    while front + 1 < back and (
        grounds[front + 1] - grounds[front] >= query * (scales[front + 1] - scales[front])
    ):
        front += 1
    return front


@compiled
def _add_line(
    scales: Floats, grounds: Floats, front: int, back: int, scale: float, ground: float
) -> int:
    while back - front > 1 and (
        (grounds[back - 1] - grounds[back - 2]) * (scale - scales[back - 1])
        <= (ground - grounds[back - 1]) * (scales[back - 1] - scales[back - 2])
    ):
        back -= 1
    scales[back], grounds[back] = scale, ground
    return back + 1


@compiled
def _suffix_responses(
    grid: Floats,
    from_left: Floats,
    from_right: Floats,
    mass: Floats,
    mean: Floats,
    spread: Floats,
    lowest: Floats,
    highest: Floats,
) -> Floats:
    """G^-1 times a suffix row at the row's own two nodes, as [edge, which value, which node].

    A row is linear in its value, so the lowest and highest values seen give the extremes.
    """
    responses = np.zeros((mass.size, 2, 2))
    for j in range(mass.size):
        left, right, mesh = from_left[j], from_right[j + 1], grid[j + 1] - grid[j]
        near, far = mean[j] - grid[j], mean[j] - grid[j + 1]
        left_total = left + mass[j] * near**2 + spread[j]
        determinant = right * left_total + left * (mass[j] * far**2 + spread[j])
        determinant += mesh**2 * mass[j] * spread[j]
        for which in range(2 if mass[j] > 0 else 0):
            value = highest[j] if which else lowest[j]
            offset = mass[j] * (value - mean[j])
            if highest[j] == grid[j + 1]:  # a bid equal to the value: the row has one entry
                responses[j, which, 0] = -near / left_total
            elif determinant > 0:
                at_left = mesh * (far * offset - spread[j]) - (value - grid[j]) * right
                at_right = mesh * (near * offset - spread[j]) + (value - grid[j + 1]) * left
                responses[j, which, 0] = at_left / determinant
                responses[j, which, 1] = at_right / determinant
    return responses


@compiled
def _largest_increments(
    values: Floats,
    grid: Floats,
    first: Ints,
    last: Ints,
    pull_left: Floats,
    pull_right: Floats,
    direct: Floats,
    suffix: Floats,
) -> Floats:
    """A row's effect decays away from it by the pulls, so two sweeps find its extremes."""
    size = grid.size
    largest = np.zeros(values.size)
    # Of margin times decay, over the active bids on one side of node j: [j, least or most].
    behind, ahead = np.empty((size, 2)), np.empty((size, 2))
    for index in range(values.size):
        start, stop = first[index], last[index]
        _sweep_extremes(behind, values[index], grid, pull_left, start, stop, 1)
        _sweep_extremes(ahead, values[index], grid, pull_right, stop, start, -1)
        for j in range(size):
            effect = _span(direct[j], behind[j], j >= start, direct[j], ahead[j], j <= stop)
            for which in range(2 if j + 1 < size else 0):
                near, far = suffix[j, which, 0], suffix[j, which, 1]
                effect = max(
                    effect, _span(near, behind[j], j >= start, far, ahead[j + 1], j < stop)
                )
            largest[index] = max(largest[index], effect)
    return largest


@compiled
def _sweep_extremes(
    extremes: Floats, value: float, grid: Floats, pulls: Floats, start: int, stop: int, step: int
) -> None:
    least = most = value - grid[start]
    extremes[start, 0], extremes[start, 1] = least, most
    for j in range(start + step, grid.size if step > 0 else -1, step):
        pull = pulls[min(j, j - step)]
        least, most = least * pull, most * pull
        if (stop - j) * step >= 0:
            least, most = min(least, value - grid[j]), max(most, value - grid[j])
        extremes[j, 0], extremes[j, 1] = least, most


@compiled
def _span(
    left: float, behind: Floats, any_behind: bool, right: float, ahead: Floats, any_ahead: bool
) -> float:
    low, high = np.inf, -np.inf
    for end in range(2):
        if any_behind:
            low, high = min(low, left * behind[end]), max(high, left * behind[end])
        if any_ahead:
            low, high = min(low, right * ahead[end]), max(high, right * ahead[end])
    return high - low

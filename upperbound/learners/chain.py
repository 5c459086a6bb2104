"""Weighted least squares on a path, in time and memory linear in its length.

The Gram matrix G is tridiagonal. Node j holds a direct weight, and edge j adds the block
[[near, -coupling], [-coupling, far]] on nodes j and j + 1. Read as a resistor ladder, G is
eliminated from both ends with no subtraction, so nothing cancels however uneven the weights.
"""

from typing import NamedTuple

import numpy as np

from auction.arrays import Floats
from upperbound.compiled import compiled


class Edges(NamedTuple):
    """`determinant` is near * far - coupling^2, supplied because forming it would cancel."""

    near: Floats
    coupling: Floats
    far: Floats
    determinant: Floats


class Chain(NamedTuple):
    """The factored G. With Z its inverse:

    `variance[j]` is Z[j, j], infinite where node j is undetermined. For i > j,
    Z[j, i] = `pull_left[j]` Z[j + 1, i]; for i <= j, Z[j + 1, i] = `pull_right[j]` Z[j, i].
    `from_left[j]` is node j's weight with all to its left folded in; `from_right` mirrors it.
    """

    edges: Edges
    from_left: Floats
    from_right: Floats
    pull_left: Floats
    pull_right: Floats
    variance: Floats

    def solve(self, moments: Floats) -> Floats:
        """A solution of G x = moments, with 0 at nodes that nothing measures."""
        return _substitute(self.from_left, self.edges.near, self.pull_left, moments)


def factor(direct: Floats, edges: Edges) -> Chain:
    return Chain(edges, *_eliminate(direct, *edges))


@compiled
def fit_ladder(
    direct: Floats, conductance: Floats, moments: Floats
) -> tuple[Floats, Floats, Floats, Floats]:
    """Where edges measure plain differences: the solution, its `variance`, and the two pulls."""
    from_left, _, pull_left, pull_right, variance = _eliminate(
        direct, conductance, conductance, conductance, np.zeros(conductance.size)
    )
    return _substitute(from_left, conductance, pull_left, moments), variance, pull_left, pull_right


@compiled
def _eliminate(
    direct: Floats, near: Floats, coupling: Floats, far: Floats, determinant: Floats
) -> tuple[Floats, Floats, Floats, Floats, Floats]:
    size = direct.size
    from_left, from_right, variance = np.empty(size), np.empty(size), np.empty(size)
    pull_left, pull_right = np.zeros(size - 1), np.zeros(size - 1)
    from_left[0], from_right[-1] = left, right = direct[0], direct[-1]
    # The two ends advance in one loop, as each step must wait for its own last division.
    for j in range(size - 1):
        inflow = far[j]
        if coupling[j] > 0:
            pivot = left + near[j]
            pull_left[j] = coupling[j] / pivot
            inflow = (far[j] * left + determinant[j]) / pivot
        from_left[j + 1] = left = direct[j + 1] + inflow
        i = np.uint64(size - 2 - j)
        inflow = near[i]
        if coupling[i] > 0:
            pivot = right + far[i]
            pull_right[i] = coupling[i] / pivot
            inflow = (near[i] * right + determinant[i]) / pivot
        from_right[i] = right = direct[i] + inflow
        variance[i] = inflow
    variance[-1] = 0.0
    for j in range(size):
        variance[j] = 1 / (from_left[j] + variance[j])
    return from_left, from_right, pull_left, pull_right, variance


@compiled
def _substitute(from_left: Floats, near: Floats, pull_left: Floats, moments: Floats) -> Floats:
    solution = np.empty(moments.size)
    solution[0] = last = moments[0]
    for j in range(near.size):
        solution[j + 1] = last = moments[j + 1] + pull_left[j] * last
    solution[-1] = last = last / from_left[-1] if from_left[-1] > 0 else 0.0
    for step in range(near.size):
        i = np.uint64(near.size - 1 - step)
        pivot = from_left[i] + near[i]
        solution[i] = last = solution[i] / pivot + pull_left[i] * last if pivot > 0 else 0.0
    return solution

"""All that passes between a learner and an engine.

A learner sits at a `Desk`. It opens a `Book` on a grid of bids, has rounds played under policies
that do not look at outcomes, and reads the counts. The buyer's bids and law stay in the engine.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from auction import Distribution
from auction.arrays import Floats, Ints
from upperbound.sampling import Stream


class Policy(Protocol):
    """A rule for bidding, in the form that each engine needs."""

    def choose(self, values: Ints, coins: Floats) -> Ints:
        """A grid index for each round in turn, from its value's index and a uniform coin."""

    def allocate(self, rounds: int, chances: Floats, stream: Stream) -> Ints:
        """Draw the plays of the next rounds, by value and bid, given each value's chance."""


class Book(Protocol):
    """Counts since the book was opened, by value and bid. Round t is in lane t mod lanes."""

    def play(self, rounds: int) -> None: ...

    def plays(self, lane: int) -> Ints: ...

    def wins(self, lane: int) -> Ints:
        """Reading outcomes ends the book: no more rounds may be played in it."""

    def reports(self, lane: int) -> Ints:
        """Losses by the first grid point at or above their report. Higher reports are dropped."""


class Desk(Protocol):
    """What a learner knows: the horizon, the grid of values, its feedback and a law for the shill.

    That law is the true one, unless the run's settings tell it another.
    """

    horizon: int
    elapsed: int
    values: Floats
    shill: Distribution
    coins: np.random.Generator  # for the learner alone: it draws nothing of the market

    def open(self, grid: Floats, policies: Sequence[Policy], archived: bool = True) -> Book:
        """Start fresh counts, with one policy for each lane.

        A book that is not `archived` is left out of `reports_up_to`, so that it can be freed.
        """

    def shill_cdf(self, grid: Floats) -> Floats:
        """The shill's CDF at each point. The engine shares it, so a grid needs it only once."""

    def reports_up_to(self, grid: Floats) -> Ints:
        """How many of all reports so far are at or below each point.

        This ends the open book. From book to book, and from the last book to this call, the grid
        may gain at most one point in each cell.
        """


@dataclass(frozen=True)
class Epoch:
    """One epoch of a run. `regions` is the union of the active sets of the values that occurred.

    `ended_by` is "optimistic", "robust", "checkpoint" or "horizon". `candidate` is the shill
    scale that validated, if one did. `distrusted` says that the learner had found the reports
    at odds with its wins, and ignored them.
    """

    index: int
    start: int
    rounds: int
    ended_by: str
    candidate: float | None
    active_bids: int
    regions: tuple[tuple[float, float], ...]
    distrusted: bool = False


class BlockLearner(Protocol):
    """A learner that looks at outcomes only between blocks of rounds, so both engines run it."""

    def run(self, desk: Desk) -> list[Epoch]:
        """Play until the horizon."""


def rounds_in_lane(start: int, rounds: int, lane: int, lanes: int) -> int:
    """How many of the rounds from `start` on fall in a lane."""
    return len(range(start + (lane - start) % lanes, start + rounds, lanes))

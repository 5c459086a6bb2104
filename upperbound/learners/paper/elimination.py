"""The paper's algorithm: epochs of racing and elimination (Algorithm 3)."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from auction.arrays import Floats
from upperbound.desk import Book, Desk, Epoch, Policy, rounds_in_lane
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.least_played import LeastPlayed
from upperbound.learners.paper.race import Race
from upperbound.learners.paper.rules import Rules
from upperbound.learners.policies import Lottery

OPTIMISTIC, ROBUST = 0, -1  # lanes: even rounds are optimistic, if any are


@dataclass(frozen=True)
class Winner:
    """The certificate that ended an epoch: its estimate of F_B and its radius for each value."""

    branch: str
    cdf: Floats
    radii: Floats
    candidate: float | None = None


@dataclass(frozen=True)
class EpochState:
    """An epoch in full, for checks of the algorithm. `winner` is None if the horizon came first."""

    race: Race
    book: Book
    start: int
    rounds: int
    winner: Winner | None

    def summary(self) -> Epoch:
        active, winner = self.race.active, self.winner
        seen = (self.book.plays(OPTIMISTIC) + self.book.plays(ROBUST)).sum(axis=1) > 0
        return Epoch(
            index=active.epoch,
            start=self.start,
            rounds=self.rounds,
            ended_by=winner.branch if winner else "horizon",
            candidate=winner.candidate if winner else None,
            active_bids=int(active.mask[seen].any(axis=0).sum()),
            regions=active.regions(seen),
        )


@dataclass(frozen=True)
class Elimination:
    rules: Rules

    def run(self, desk: Desk) -> list[Epoch]:
        return [state.summary() for state in self.epochs(desk)]

    def epochs(self, desk: Desk, first_epoch: int = 0) -> Iterator[EpochState]:
        active = ActiveSets.initial(desk.values, first_epoch)
        while desk.elapsed < desk.horizon:
            state = self.run_epoch(desk, active)
            yield state
            if state.winner is not None:
                active = self.eliminate(active, state.winner)

    def run_epoch(self, desk: Desk, active: ActiveSets) -> EpochState:
        race, start = Race(self.rules, desk.horizon, desk.shill, active), desk.elapsed
        book, winner = self.open_book(desk, race), None
        for previous, length in race.checkpoints(desk.horizon - start):
            book.play(start + length - desk.elapsed)
            fresh_optimistic = (
                rounds_in_lane(start + previous, length - previous, OPTIMISTIC, 2) > 0
            )
            if winner := self._winner(race, book, fresh_optimistic):
                break
        else:
            book.play(desk.horizon - desk.elapsed)
        return EpochState(race, book, start, desk.elapsed - start, winner)

    def open_book(self, desk: Desk, race: Race) -> Book:
        active = race.active
        policies: list[Policy] = [Lottery(race.odds)] if self.rules.optimistic else []
        policies.append(LeastPlayed(active.first, active.last, active.grid.size))
        return desk.open(active.grid, policies, archived=False)

    def eliminate(self, active: ActiveSets, winner: Winner) -> ActiveSets:
        thresholds = np.full(active.values.size, active.threshold)
        if "own-radius" in self.rules.repairs:
            thresholds = np.maximum(thresholds, winner.radii)
        return active.after_elimination(
            winner.cdf, thresholds, pad="pad-hull" in self.rules.repairs
        )

    def _winner(self, race: Race, book: Book, fresh_optimistic: bool) -> Winner | None:
        robust_plays = book.plays(ROBUST)
        seen = robust_plays.sum(axis=1)
        if self.rules.optimistic:
            plays = book.plays(OPTIMISTIC)
            seen += plays.sum(axis=1)
            design = race.validating_design(plays, seen) if fresh_optimistic else None
            if design is not None:
                cdf = design.estimate(
                    book.wins(OPTIMISTIC), book.reports(OPTIMISTIC), race.shill_cdf
                )
                return Winner("optimistic", cdf, race.optimistic_radii(design), design.candidate)
        if race.robust_validates(robust_plays, seen):
            return Winner("robust", robust_estimate(book), race.robust_radii(robust_plays))
        return None


def robust_estimate(book: Book) -> Floats:
    """The share of wins at each bid in the robust rounds, and 0 where there were none."""
    return np.asarray(book.wins(ROBUST).sum(axis=0) / book.plays(ROBUST).sum(axis=0).clip(1))

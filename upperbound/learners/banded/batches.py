"""`banded` for varying values. Within a batch, each value has one bid and one purpose."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from auction.arrays import Bools, Floats, Ints
from upperbound.desk import Book, Desk
from upperbound.learners.banded.bands import Bands
from upperbound.learners.banded.evidence import BlockName, Evidence
from upperbound.learners.banded.plan import Plan
from upperbound.learners.policies import ByValue

_LEVELS = 32  # a level m takes over 4^m rounds


@dataclass(frozen=True)
class _Table:
    """For each value, its bid, and the block that it probes or None for a survey."""

    bids: Ints
    blocks: list[BlockName | None]


class _Batches:
    def __init__(self, desk: Desk, plan: Plan) -> None:
        self._desk, self._plan = desk, plan
        self.bands = Bands.unknown(plan, desk.shill)
        self._evidence = Evidence(self.bands.shill)
        quotas = (min(plan.survey_quota(m), desk.horizon + 1) for m in range(_LEVELS))
        self._survey_quotas = np.array([*quotas])

    def _covered(self, surveys: Ints) -> Bools:
        """Whether enough surveys have bid at or below each bid, for its next level."""
        return np.asarray(surveys.cumsum() >= self._survey_quotas[self.bands.level + 1])

    def _shortfall(self, name: BlockName) -> int:
        return self._plan.probe_quota(name[0]) - self._evidence.blocks[name].plays.total()

    def table(self, values: Floats) -> _Table:
        """Each value serves the lowest of its least advanced bids."""
        active, levels, keys = self.bands.active(values), self.bands.level, self.bands.keys()
        served = np.where(active, levels, _LEVELS).argmin(axis=1)
        covered = self._covered(self._evidence.surveys)[served]
        names = zip((levels[served] + 1).tolist(), keys[served].tolist(), strict=True)
        blocks = [name if probes else None for name, probes in zip(names, covered, strict=True)]
        return _Table(np.where(covered, served, active.argmax(axis=1)), blocks)

    def play(self, table: _Table) -> Book:
        """Play whole batches until a block fills or a bid is covered, and the table can change."""
        desk, rows = self._desk, np.arange(table.bids.size)
        book = desk.open(
            self.bands.bids, [ByValue(table.bids, self.bands.bids.size)], archived=False
        )
        names = [name for name in dict.fromkeys(table.blocks) if name]
        probing = np.array(
            [[name == own for own in table.blocks] for name in names], dtype=np.int64
        )
        shortfalls = np.array([self._shortfall(name) for name in names])
        surveying = np.array([name is None for name in table.blocks])
        covered = self._covered(self._evidence.surveys).sum()
        while left := desk.horizon - desk.elapsed:
            book.play(min(left, self._plan.batch_length(desk.elapsed + 1)))
            plays = book.plays(0)[rows, table.bids]
            if names and (probing @ plays >= shortfalls).any():
                break
            if surveying.any():
                surveys = self._evidence.surveys.copy()
                np.add.at(surveys, table.bids, plays * surveying)
                if self._covered(surveys).sum() > covered:
                    break
        return book

    def record(self, table: _Table, book: Book) -> None:
        evidence, plays, wins = self._evidence, book.plays(0), book.wins(0)
        for value, (bid, name) in enumerate(zip(table.bids.tolist(), table.blocks, strict=True)):
            if name:
                evidence.blocks[name].plays[bid] += int(plays[value, bid])
                evidence.blocks[name].wins += int(wins[value, bid])
            else:
                evidence.surveys[bid] += plays[value, bid]
                evidence.reports[bid] += book.reports(0)[value].cumsum()

    def promote(self) -> None:
        """Every covered bid whose block is full, level by level, as a bid can rise by several."""
        bands = self.bands
        for level in sorted({level for level, _ in self._evidence.blocks}):
            due = np.flatnonzero((bands.level == level - 1) & self._covered(self._evidence.surveys))
            keys = bands.only(due).keys()
            for key in np.unique(keys).tolist():
                if self._shortfall((level, key)) <= 0:
                    bids = due[keys == key]
                    bands.narrow(bids, level, self._evidence.estimate((level, key), bids))


def play_in_batches(desk: Desk, plan: Plan) -> Iterator[Bands]:
    """Play to the horizon. Yield the bands of all the bids each time that they may have changed."""
    batches = _Batches(desk, plan)
    while desk.elapsed < desk.horizon:
        yield batches.bands
        table = batches.table(desk.values)
        batches.record(table, batches.play(table))
        batches.promote()

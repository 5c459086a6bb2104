"""`banded` as the engines and the sweeps see it."""

from collections.abc import Iterator
from dataclasses import dataclass

from auction import Distribution
from upperbound.desk import Desk, Epoch
from upperbound.learners.banded.bands import Bands
from upperbound.learners.banded.batches import play_in_batches
from upperbound.learners.banded.phases import play_in_phases
from upperbound.learners.banded.plan import Plan, best_plan


@dataclass(frozen=True)
class Banded:
    """With no `mode`, it takes the one with the smaller regret bound."""

    mode: str | None = None

    def plan(self, horizon: int, shill: Distribution, varying: bool) -> Plan:
        gamma = min(float(shill.cdf(0.0)), 1.0)
        if self.mode is None:
            return best_plan(horizon, gamma, varying)
        return Plan.of(horizon, gamma, self.mode)

    def steps(self, desk: Desk) -> Iterator[Bands]:
        """Play to the horizon, and show the bands on the way."""
        varying = desk.values.size > 1
        play = play_in_batches if varying else play_in_phases
        return play(desk, self.plan(desk.horizon, desk.shill, varying))

    def run(self, desk: Desk) -> list[Epoch]:
        """An epoch begins each time that a band first reaches a level."""
        starts, active = [], {}
        for bands in self.steps(desk):
            if (level := int(bands.level.max())) not in active:
                bids = bands.bids
                if desk.values.size > 1:  # with one value, only active bids are kept
                    bids = bids[bands.active(desk.values).any(axis=0)]
                active[level] = bids.size, ((float(bids[0]), float(bids[-1])),)
                starts.append(desk.elapsed)
        ends = [*starts[1:], desk.horizon]
        return [
            Epoch(level, start, end - start, _ended_by(end, desk), None, *active[level])
            for level, start, end in zip(active, starts, ends, strict=True)
        ]


def _ended_by(end: int, desk: Desk) -> str:
    return "horizon" if end == desk.horizon else "checkpoint"

"""A learner's worst mean regret over a family: the bump's height, width and place."""

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import count
from statistics import fmean, stdev

from auction.errors import check_name
from lowerbound import rate
from upperbound.desk import BlockLearner
from upperbound.learners.names import LEARNERS, make_learner
from upperbound.studies.bumps import Bump, Shape, scanned_shapes, surveyed_shape
from upperbound.studies.grounds import PLANTED, Ground
from upperbound.sweeps.runs import Estimate, RunSettings
from upperbound.sweeps.simulation import replicates
from upperbound.sweeps.sweep import Sweep

_HEIGHTS_IN_A_WAVE = 4
_RUNS_TO_STAND_ALONE = 40
_NO_REGRET = 1e-3  # or a learner that never loses would be surveyed for ever
_STEADY = 0.02  # runs that differ by less than this share leave nothing to settle
_FRESH = 1000  # replicates from here on are never used to choose


@dataclass(frozen=True)
class Effort:
    """How hard a search tries.

    It surveys all heights coarsely. Then it scans `heights_per_octave`, with `scan_runs` each,
    where height times horizon is from half the worst regret seen up to `reach` times that. It
    gives the worst `finalists` bumps `final_runs` more, moves to the worst of that one's neighbours
    `refinements` times, and measures the result on `fresh_runs`.

    Where regret is noisy but smooth in the height, `knockout` replaces the finalists. Each of its
    rounds brings so many of the worst bumps up to so many runs, and a bump with few runs is judged
    together with those like it.
    """

    heights_per_octave: float = 2
    finalists: int = 3
    final_runs: int = 2
    fresh_runs: int = 12
    scan_runs: int = 1
    refinements: int = 0
    knockout: tuple[tuple[int, int], ...] = ()
    reach: int = 4
    octaves_per_survey: int = 2


# Regret falls off a cliff in the height, and a bump on its edge can lead for three runs by luck.
FULL_EFFORT = Effort(finalists=2, final_runs=6, refinements=5)
QUICK_EFFORT = Effort(0.25, finalists=1, final_runs=0, fresh_runs=4, octaves_per_survey=5)


@dataclass(frozen=True)
class Setting:
    """A user's learner comes as `own`. A name, which may be read from a file, never runs code."""

    learner: str
    horizon: int
    gamma: Fraction
    ground: Ground = PLANTED
    own: BlockLearner | None = None

    def make_learner(self) -> BlockLearner:
        if not self.own:
            check_name(self.learner, LEARNERS, "learner")
        return self.own or make_learner(self.learner, self.horizon)


@dataclass(frozen=True)
class WorstCase:
    """The worst bump found, and its regret on runs that played no part in finding it.

    `cell` is None in stored results whose runs each drew their own cell. Outside the planted
    family, `cells` counts the members and `cell` is the worst. The search ran `members_tried` of
    them, at some height, and one that it did not run could be worse.

    On the regular family nothing is searched. Each run draws its member, `cells` counts the values,
    `rate` is the rate under Assumption 1, and `certified` is the lower bound on `regret`.
    """

    learner: str
    horizon: int
    gamma: Fraction
    cells: int
    height: Fraction
    regret: Estimate
    rate: float
    ratio: float
    cell: int | None = None
    family: str = PLANTED.name
    members_tried: int | None = None
    certified: float | None = None


def runs_on(at: Setting, bump: Bump, seed: int, numbers: range) -> list[RunSettings]:
    if not numbers:
        return []
    learner = at.make_learner()
    market = at.ground.market(bump, at.horizon, at.gamma)
    return replicates(market, learner, at.horizon, seed, numbers)


def measure(
    bumps: Mapping[Setting, tuple[Bump, int]], sweep: Sweep, seed: int, stage: str
) -> list[WorstCase]:
    """Mean regret on given bumps, each from its number of replicates that no search has seen."""
    groups = {
        at: runs_on(at, bump, seed, range(_FRESH, _FRESH + runs))
        for at, (bump, runs) in bumps.items()
    }
    cases = []
    for at, regret in sweep.estimates(groups, stage).items():
        bump, scale = bumps[at][0], rate(at.horizon, at.gamma)
        found = at.learner, at.horizon, at.gamma, bump.cells, bump.height
        cases.append(
            WorstCase(*found, regret, scale, regret.mean / scale, bump.cell, at.ground.name)
        )
    return cases


class _Search:
    """The regrets seen so far in one setting. Each `next_*` says how many runs bumps are due."""

    def __init__(self, at: Setting, effort: Effort) -> None:
        self.effort, self._at = effort, at
        self.regrets: dict[Bump, list[float]] = {}
        self._shapes: dict[Bump, Shape] = {}
        self._bumps = cache(lambda shape: at.ground.bumps(shape, at.horizon, at.gamma))

    def worst(self, many: int) -> list[Bump]:
        return sorted(self.regrets, key=self._score, reverse=True)[:many]

    def _score(self, bump: Bump) -> float:
        return self._pooled_mean(bump) if self.effort.knockout else fmean(self.regrets[bump])

    def _pooled_mean(self, bump: Bump) -> float:
        """The runs of similar bumps count half. That flattens a peak, so it ends when it can."""
        shape, own = self._shapes[bump], self.regrets[bump]
        if len(own) >= _RUNS_TO_STAND_ALONE:
            return fmean(own)
        steps = self.effort.heights_per_octave
        similar = (other for other in self.regrets if shape.resembles(self._shapes[other], steps))
        return fmean([*own, *(regret for other in similar for regret in self.regrets[other])])

    def winner(self) -> Bump:
        """After a knockout, the worst of those that stayed to its end."""
        most = max(map(len, self.regrets.values())) if self.effort.knockout else 0
        return next(b for b in self.worst(len(self.regrets)) if len(self.regrets[b]) >= most)

    def members_tried(self, members: int) -> int:
        return len({bump.cell for bump in self.regrets if bump.cells == members})

    def next_in_survey(self, wave: int) -> dict[Bump, int]:
        """From the tallest down, until height times horizon is a quarter of the regrets seen.

        A bump adds at most its height to a round's regret. The bar is the second worst regret, so
        that one unlucky run cannot end the survey.
        """
        bar = max(fmean(self.regrets[self.worst(2)[-1]]), _NO_REGRET) if self.regrets else 0.0
        steps = range(wave * _HEIGHTS_IN_A_WAVE, (wave + 1) * _HEIGHTS_IN_A_WAVE)
        scale = self.effort.octaves_per_survey, self._at.ground.tallest
        shapes = (surveyed_shape(step, *scale) for step in steps)
        tall = (shape for shape in shapes if 4 * shape.height * self._at.horizon >= bar)
        return self._due(tall, self.effort.scan_runs)

    def next_in_scan(self) -> dict[Bump, int]:
        """Where the worst case may be, which moves as worse regrets are seen.

        A lower bump adds too little, and a taller one is seldom missed. The leader's own height
        counts wherever it is, since a learner may pay for a bump that it has found.
        """
        (leader,), effort, tallest = self.worst(1), self.effort, self._at.ground.tallest
        even = math.log2(tallest * self._at.horizon / max(self._score(leader), _NO_REGRET))
        own = math.log2(tallest / self._shapes[leader].height)
        spans = (even - math.log2(effort.reach), max(even + 1, 1)), (own - 0.5, own + 0.5)
        steps = {
            step
            for low, high in spans
            for step in range(
                max(0, math.ceil(low * effort.heights_per_octave)),
                math.floor(high * effort.heights_per_octave) + 1,
            )
        }
        scale = effort.heights_per_octave, tallest
        shapes = (shape for step in sorted(steps) for shape in scanned_shapes(step, *scale))
        due = self._due(shapes, effort.scan_runs)
        return {bump: runs for bump, runs in due.items() if bump not in self.regrets}

    def next_in_knockout(self, stage: int) -> dict[Bump, int]:
        if stage >= len(self.effort.knockout):
            return {}
        many, runs = self.effort.knockout[stage]
        return dict.fromkeys(self.worst(many), runs)

    def next_finalists(self) -> dict[Bump, int]:
        """Runs double, so that a bump which leads by bad luck alone drops out cheaply."""
        full = self.effort.scan_runs + self.effort.final_runs
        leaders = {bump: self.regrets[bump] for bump in self.worst(self.effort.finalists)}
        return {
            bump: min(2 * len(own) + 1, full)
            for bump, own in leaders.items()
            if len(own) < full and (len(own) < 3 or stdev(own) > _STEADY * fmean(own))
        }

    def next_neighbours(self, level: int) -> dict[Bump, int]:
        if level >= self.effort.refinements:
            return {}
        shapes = self._shapes[self.worst(1)[0]].neighbours(level, self.effort.heights_per_octave)
        return self._due(shapes, self.effort.scan_runs)

    def _due(self, shapes: Iterable[Shape], runs: int) -> dict[Bump, int]:
        bumps = {bump: shape for shape in shapes for bump in self._bumps(shape)}
        self._shapes = bumps | self._shapes
        return dict.fromkeys(bumps, runs)


def worst_cases(
    efforts: Mapping[Setting, Effort], sweep: Sweep, seed: int, stage: str
) -> list[WorstCase]:
    """Survey the family, close in on the worst bump, then measure it afresh."""
    searches = {at: _Search(at, effort) for at, effort in efforts.items()}

    def run(name: str, due: Callable[..., dict[Bump, int]], *arguments: int) -> bool:
        groups = {
            (at, bump): runs_on(at, bump, seed, range(len(one.regrets.get(bump, ())), runs))
            for at, one in searches.items()
            for bump, runs in due(one, *arguments).items()
        }
        for (at, bump), found in sweep.run_groups(groups, f"{stage}: {name}").items():
            searches[at].regrets.setdefault(bump, []).extend(one.regret for one in found)
        return bool(groups)

    def run_each(name: str, due: Callable[..., dict[Bump, int]]) -> None:
        next(number for number in count() if not run(name, due, number))

    run_each("survey", _Search.next_in_survey)
    while run("scan", _Search.next_in_scan):
        pass
    run_each("knock out", _Search.next_in_knockout)
    for level in count():
        while run("choose", _Search.next_finalists):
            pass
        if not run("refine", _Search.next_neighbours, level):
            break
    worst = {at: (one.winner(), one.effort.fresh_runs) for at, one in searches.items()}
    cases = zip(searches.values(), measure(worst, sweep, seed, f"{stage}: measure"), strict=True)
    return [replace(case, members_tried=one.members_tried(case.cells)) for one, case in cases]

"""A learner's worst mean regret over the planted family."""

import math
import random
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count, islice, takewhile

from lowerbound import Instance, rate
from lowerbound.arithmetic import FLOATS
from lowerbound.planted.formulas import HARD_LENGTH, HARD_START, MIN_CELLS, height_limit
from lowerbound.planted.instance import MAX_WIDTH
from upperbound.desk import BlockLearner
from upperbound.learners import make_learner
from upperbound.sweeps.runs import Estimate, RunSettings
from upperbound.sweeps.sweep import Sweep

_TALLEST = 0.999 * height_limit(float(HARD_START), float(MAX_WIDTH), FLOATS)
_WIDER = (1, 2, 1, 4, 1, 16)  # every other height also gets a wider cell
_HEIGHTS_IN_A_WAVE = 4
_FRESH = 1000  # replicates from here on are never used to choose


@dataclass(frozen=True)
class Effort:
    """Heights scanned in each octave, instances kept, runs for each, and runs for the worst."""

    heights_per_octave: float = 2
    finalists: int = 3
    final_runs: int = 2
    fresh_runs: int = 12


@dataclass(frozen=True)
class Setting:
    learner: str
    horizon: int
    gamma: Fraction


@dataclass(frozen=True)
class Bump:
    """Planted instances that tile J with `cells` cells. Each run draws its own cell."""

    cells: int
    height: Fraction


@dataclass(frozen=True)
class WorstCase:
    """The worst bump found, and its regret on runs that played no part in finding it."""

    learner: str
    horizon: int
    gamma: Fraction
    cells: int
    height: Fraction
    regret: Estimate
    rate: float
    ratio: float


def planted_runs(
    setting: Setting, bump: Bump, seed: int, numbers: range, learner: BlockLearner | None = None
) -> list[RunSettings]:
    learner = learner or make_learner(setting.learner, setting.horizon)
    runs = []
    for number in numbers:
        cell = random.Random(f"{seed} {number} {bump}").randint(1, bump.cells)
        instance = Instance(setting.gamma, HARD_LENGTH / bump.cells, bump.height, cell)
        runs.append(RunSettings(instance.market, learner, setting.horizon, seed, number))
    return runs


def measure(
    bumps: dict[Setting, Bump], sweep: Sweep, seed: int, runs: int, stage: str
) -> list[WorstCase]:
    """Mean regret on given bumps, from replicates that no search has seen."""
    fresh = range(_FRESH, _FRESH + runs)
    groups = {at: planted_runs(at, bump, seed, fresh) for at, bump in bumps.items()}
    cases = []
    for at, regret in sweep.estimates(groups, stage).items():
        bump, scale = bumps[at], rate(at.horizon, at.gamma)
        place = at.learner, at.horizon, at.gamma
        cases.append(WorstCase(*place, bump.cells, bump.height, regret, scale, regret.mean / scale))
    return cases


def worst_cases(
    settings: Sequence[Setting], sweep: Sweep, seed: int, effort: Effort, stage: str
) -> list[WorstCase]:
    """Scan the family, run the worst few again, then measure the worst of those afresh."""
    scanned = _scan(settings, sweep, seed, effort, f"{stage}: scan")
    again = range(1, 1 + effort.final_runs)
    groups = {
        (at, bump): planted_runs(at, bump, seed, again)
        for at, regrets in scanned.items()
        for bump in sorted(regrets, key=regrets.__getitem__)[-effort.finalists :]
    }
    totals: dict[Setting, dict[Bump, float]] = {at: {} for at in scanned}
    for (at, bump), runs in sweep.run_groups(groups, f"{stage}: choose").items():
        totals[at][bump] = sum(run.regret for run in runs)
    worst = {at: max(total, key=total.__getitem__) for at, total in totals.items()}
    return measure(worst, sweep, seed, effort.fresh_runs, f"{stage}: measure")


def _scan(
    settings: Sequence[Setting], sweep: Sweep, seed: int, effort: Effort, stage: str
) -> dict[Setting, dict[Bump, float]]:
    """One run for each bump, from the tallest down.

    A bump adds at most its height to a round's regret. So a scan ends once the height times the
    horizon is under a quarter of the worst regrets seen.
    """
    found: dict[Setting, dict[Bump, float]] = {at: {} for at in settings}
    heights = ((step, _TALLEST / 2 ** (step / effort.heights_per_octave)) for step in count())
    while True:
        wave = list(islice(heights, _HEIGHTS_IN_A_WAVE))
        groups = {
            (at, bump): planted_runs(at, bump, seed, range(1))
            for at, regrets in found.items()
            for step, height in _worth_trying(wave, _bar(regrets, effort) / at.horizon)
            for bump in _bumps(height, _WIDER[step % len(_WIDER)])
        }
        if not groups:
            return found
        for (at, bump), runs in sweep.run_groups(groups, stage).items():
            found[at][bump] = runs[0].regret


def _bar(regrets: dict[Bump, float], effort: Effort) -> float:
    """The last finalist's regret, so that one unlucky run cannot end a scan too soon."""
    return sorted([*[0.0] * effort.finalists, *regrets.values()])[-effort.finalists]


def _worth_trying(wave: list[tuple[int, float]], loss: float) -> list[tuple[int, float]]:
    return list(takewhile(lambda entry: 4 * entry[1] >= loss, wave))


def _bumps(height: float, widening: int) -> list[Bump]:
    """The narrowest valid cell for this height, and one `widening` times as wide."""
    rounded = Fraction(f"{height:.4g}")
    # The height limit of cell 1, solved for the width.
    narrowest = 8 * math.pi * rounded / (3 + rounded * (6 + 9 * math.pi))
    most = math.floor(HARD_LENGTH / narrowest * (1 - 1e-9))
    return [Bump(cells, rounded) for cells in sorted({most, max(MIN_CELLS, most // widening)})]

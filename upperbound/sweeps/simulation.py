"""Run one learner on one market, several times."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from auction import Market
from auction.numbers import whole_number
from upperbound.desk import BlockLearner, Epoch
from upperbound.engines import values
from upperbound.engines.base import curve_times
from upperbound.engines.rounds import Learner, RoundsEngine
from upperbound.learners.assumptions import unmet_assumptions
from upperbound.learners.names import as_learner
from upperbound.learners.own.learner import OwnLearner
from upperbound.sweeps.guarantee import Guarantee, guarantee_for
from upperbound.sweeps.runs import (
    VALUE_GRID,
    Estimate,
    Run,
    RunSettings,
    check_rounds,
    fastest_engine,
)
from upperbound.sweeps.sweep import Sweep

MAX_RUNS = 10_000
_CHECKED_VALUES = 9


@dataclass(frozen=True)
class Curve:
    """Regret over time: its mean over the runs, and their 10th and 90th percentiles."""

    times: tuple[int, ...]
    mean: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]


@dataclass(frozen=True)
class Simulation:
    """Pseudo-regret over all runs, and the epochs of the first.

    `warnings` says where the market is outside what the learner assumes. `guarantee` is a proved
    bound on expected regret, where the learner has one.
    """

    engine: str
    regret: Estimate
    curve: Curve
    epochs: tuple[Epoch, ...]
    warnings: tuple[str, ...] = ()
    guarantee: Guarantee | None = None

    @classmethod
    def of(cls, engine: str, horizon: int, runs: Sequence[Run]) -> "Simulation":
        curves = np.array([run.curve for run in runs])
        lines = (curves.mean(axis=0), *np.quantile(curves, [0.1, 0.9], axis=0))
        curve = Curve(curve_times(horizon), *(tuple(line.tolist()) for line in lines))
        return cls(engine, Estimate.of(runs), curve, runs[0].epochs)


def replicates(
    market: Market,
    learner: BlockLearner,
    horizon: int,
    seed: int,
    numbers: range,
    engine: str | None = None,
    value_grid: int = VALUE_GRID,
) -> list[RunSettings]:
    engine = engine or fastest_engine(market, learner, value_grid)
    return [RunSettings(market, learner, horizon, seed, n, engine, value_grid) for n in numbers]


def warnings_for(learner: BlockLearner, market: Market) -> tuple[str, ...]:
    return tuple(
        unmet_assumptions(learner, market, values.value_grid(market.values, _CHECKED_VALUES))
    )


def simulate(
    market: Market,
    learner: str | BlockLearner | OwnLearner,
    horizon: int,
    *,
    runs: int = 1,
    seed: int = 0,
    engine: str | None = None,
    value_grid: int = VALUE_GRID,
    sweep: Sweep | None = None,
) -> Simulation:
    """Run a learner on the fastest engine that applies.

    It is a name, FILE.py:NAME, one from `make_learner`, or a function that takes `Auctions`.
    """
    numbers = range(whole_number(runs, "the number of runs", 1, MAX_RUNS))
    learner = as_learner(learner, horizon)
    settings = replicates(market, learner, horizon, seed, numbers, engine, value_grid)
    guarantee = guarantee_for(learner, market, settings[0].horizon, value_grid)
    found = Simulation.of(settings[0].engine, settings[0].horizon, (sweep or Sweep()).run(settings))
    return replace(found, warnings=warnings_for(learner, market), guarantee=guarantee)


def simulate_own(
    market: Market,
    new_learner: Callable[[], Learner],
    horizon: int,
    *,
    runs: int = 1,
    seed: int = 0,
) -> Simulation:
    """Run a learner of your own, round by round. `new_learner` is called once for each run."""
    horizon, results = check_rounds(horizon), []
    seed = whole_number(seed, "the seed", 0, 2**256)
    for replicate in range(whole_number(runs, "the number of runs", 1, MAX_RUNS)):
        engine = RoundsEngine(market, horizon, VALUE_GRID, np.random.default_rng([seed, replicate]))
        engine.run_by_round(new_learner())
        results.append(Run(engine.regret, tuple(engine.curve), ()))
    return Simulation.of("rounds", horizon, results)

"""Run one learner on one market, several times."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from auction import Distribution, Market
from auction.reading.parameters import Number, check_horizon, exact_whole
from auction.results import Drawable, Result, Row
from upperbound.desk import BlockLearner, Epoch
from upperbound.engines import values
from upperbound.engines.base import curve_times
from upperbound.engines.rounds import Learner, RoundsEngine
from upperbound.learners.assumptions import on_trust, unmet_assumptions
from upperbound.learners.names import as_learner
from upperbound.learners.own.learner import OwnLearner
from upperbound.learners.own.surroundings import namespaces_of, seeded_generators
from upperbound.sweeps.guarantee import Guarantee, guarantee_for
from upperbound.sweeps.runs import (
    MAX_SEED,
    VALUE_GRID,
    Estimate,
    Run,
    RunSettings,
    check_rounds,
    check_value_grid,
    fastest_engine,
)
from upperbound.sweeps.sweep import Sweep
from upperbound.sweeps.told import Told, is_misled, read_told

MAX_RUNS = 10_000
_CHECKED_VALUES = 9


@dataclass(frozen=True)
class Curve:
    """Regret over time: its mean over the runs, and their 10th and 90th percentiles."""

    times: tuple[int, ...]
    mean: tuple[float, ...]
    low: tuple[float, ...]
    high: tuple[float, ...]


@dataclass(frozen=True, repr=False)
class Simulation(Result, Drawable):
    """Pseudo-regret over all runs, and the epochs of the first.

    `warnings` says where the market is outside what the learner assumes. `guarantee` is a proved
    bound on expected regret, where the learner has one. The best utility is found numerically, so
    expected regret may be higher than measured by up to `benchmark_error`.

    `share` is the mean regret over what the best bid earns, or None if that is nothing. For each
    run, `distrusted` has the round from which the learner ignored the reports, or None.
    """

    engine: str
    regret: Estimate
    curve: Curve
    epochs: tuple[Epoch, ...]
    warnings: tuple[str, ...] = ()
    guarantee: Guarantee | None = None
    benchmark_error: float = 0.0
    share: float | None = None
    distrusted: tuple[int | None, ...] = ()

    @classmethod
    def of(cls, engine: str, market: Market, horizon: int, runs: Sequence[Run]) -> "Simulation":
        curves = np.array([run.curve for run in runs])
        lines = (curves.mean(axis=0), *np.quantile(curves, [0.1, 0.9], axis=0))
        curve = Curve(curve_times(horizon), *(tuple(line.tolist()) for line in lines))
        regret = Estimate.of(runs)
        share = share_lost(regret, market, horizon)
        return cls(engine, regret, curve, runs[0].epochs, share=share, distrusted=distrusted(runs))

    def _rows(self) -> list[Row]:
        row = {
            "horizon": self.curve.times[-1],
            "regret": self.regret.mean,
            "stderr": self.regret.stderr,
            "share": self.share,
            "runs": len(self.regret.runs),
            "guarantee": self.guarantee and self.guarantee.regret,
            "distrusted": sum(at is not None for at in self.distrusted),
            "warnings": " ".join(self.warnings),
        }
        return [row]


def share_lost(regret: Estimate, market: Market, horizon: int) -> float | None:
    earned = horizon * values.mean_best_utility(market)
    return regret.mean / earned if earned > 0 else None


def distrusted(runs: Sequence[Run]) -> tuple[int | None, ...]:
    return tuple(next((e.start + 1 for e in run.epochs if e.distrusted), None) for run in runs)


def replicates(
    market: Market,
    learner: BlockLearner,
    horizon: int,
    seed: Number,
    numbers: range,
    engine: str | None = None,
    value_grid: int = VALUE_GRID,
    told: Distribution | None = None,
) -> list[RunSettings]:
    engine = engine or fastest_engine(market, learner, value_grid)
    return [
        RunSettings(market, learner, horizon, seed, n, engine, value_grid, told) for n in numbers
    ]


def warnings_for(
    learner: BlockLearner, market: Market, told: Distribution | None = None
) -> tuple[str, ...]:
    found = unmet_assumptions(learner, market, values.value_grid(market.values, _CHECKED_VALUES))
    return (*found, *(on_trust(learner, told) if told and is_misled(told) else ()))


def simulate(
    market: Market,
    learner: str | BlockLearner | OwnLearner,
    horizon: Number,
    *,
    runs: Number = 1,
    seed: Number = 0,
    engine: str | None = None,
    value_grid: Number = VALUE_GRID,
    sweep: Sweep | None = None,
    told: Told = None,
) -> Simulation:
    """Run a learner on a market, and measure its regret against the best bid.

    Args:
        market: The result of `read_market`, or an instance's `market`.
        learner: A name, FILE.py:NAME, one from `make_learner`, or a function that takes `Auctions`.
        horizon: The number of rounds, at most 1e15.
        runs: The number of independent runs, at most 10,000.
        seed: Every run's draws derive from it.
        engine: "epochs" or "rounds". By default, the fastest that applies.
        value_grid: Values that take more points than this are rounded to so many.
        sweep: Where the runs are computed and kept.
        told: The law that the learner is given for the shill, or "nothing". By default it gets the
            true one.

    Example:
        >>> market = read_market("beta(2, 5)", "uniform(0, 1)", values=0.8)
        >>> found = simulate(market, "tuned", 1e9, told="point(0)")
        >>> found.share < 0.001, found.distrusted[0] is not None
        (True, True)
    """
    numbers = range(exact_whole(runs, "the number of runs", 1, MAX_RUNS))
    horizon, value_grid = check_horizon(horizon), check_value_grid(value_grid)
    learner, law = as_learner(learner, horizon), read_told(told, market)
    settings = replicates(market, learner, horizon, seed, numbers, engine, value_grid, law)
    guarantee = guarantee_for(learner, market, horizon, value_grid, law)
    return replace(
        Simulation.of(settings[0].engine, market, horizon, (sweep or Sweep()).run(settings)),
        warnings=warnings_for(learner, market, law),
        guarantee=guarantee,
        benchmark_error=_benchmark_error(market, horizon, value_grid),
    )


def _benchmark_error(market: Market, horizon: int, grid_size: int) -> float:
    return horizon * values.benchmark_error(market, values.value_grid(market.values, grid_size))


def simulate_own(
    market: Market,
    new_learner: Callable[[], Learner],
    horizon: Number,
    *,
    runs: Number = 1,
    seed: Number = 0,
) -> Simulation:
    """Run a learner of your own, round by round.

    Args:
        market: The result of `read_market`, or an instance's `market`.
        new_learner: It is called once for each run, and returns a `Learner`.
        horizon: The number of rounds, at most 1e10.
        runs: The number of independent runs, at most 10,000.
        seed: Every run's draws derive from it.

    Example:
        >>> class Shading:
        ...     def bid(self, value):
        ...         return 0.6 * value
        ...
        ...     def observe(self, won, report):
        ...         pass
        >>> round(simulate_own(read_market("uniform(0, 1)", 0), Shading, 100).regret.mean, 6)
        1.0
    """
    horizon, results = check_rounds(check_horizon(horizon)), []
    seed = exact_whole(seed, "the seed", 0, MAX_SEED)
    for replicate in range(exact_whole(runs, "the number of runs", 1, MAX_RUNS)):
        engine = RoundsEngine(market, horizon, VALUE_GRID, np.random.default_rng([seed, replicate]))
        with seeded_generators(engine.coins, namespaces_of(new_learner)):
            engine.run_by_round(new_learner())
        results.append(Run(engine.regret, tuple(engine.curve), ()))
    error = _benchmark_error(market, horizon, VALUE_GRID)
    return replace(Simulation.of("rounds", market, horizon, results), benchmark_error=error)

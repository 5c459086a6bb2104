"""One run of a learner: its settings, its random stream and its result."""

import hashlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from auction import Market
from auction.errors import InputError, check_name
from auction.numbers import check_horizon, whole_number
from upperbound.desk import BlockLearner, Epoch
from upperbound.engines.epochs import EpochsEngine
from upperbound.engines.rounds import RoundsEngine

ENGINES = ("epochs", "rounds")
MAX_ROUNDS = 10**10
VALUE_GRID, MAX_VALUE_GRID = 65, 1025
_LONG = 5 * 10**7


@dataclass(frozen=True)
class Run:
    """Pseudo-regret at the horizon, its `curve` at `curve_times(horizon)`, and the epochs."""

    regret: float
    curve: tuple[float, ...]
    epochs: tuple[Epoch, ...]


@dataclass(frozen=True)
class RunSettings:
    """All that determines a run. Runs that differ in any setting draw independently."""

    market: Market
    learner: BlockLearner
    horizon: int
    seed: int = 0
    replicate: int = 0
    engine: str = "epochs"
    value_grid: int = VALUE_GRID

    def __post_init__(self) -> None:
        object.__setattr__(self, "horizon", check_horizon(self.horizon))
        whole_number(self.value_grid, "the size of the value grid", 2, MAX_VALUE_GRID)
        check_engine(self.market, self.horizon, self.engine)

    @property
    def digest(self) -> str:
        return hashlib.sha256(repr(self).encode()).hexdigest()

    def open_engine(self) -> EpochsEngine | RoundsEngine:
        rng = np.random.Generator(np.random.SFC64(int(self.digest, 16)))
        if self.engine == "rounds":
            return RoundsEngine(self.market, self.horizon, self.value_grid, rng)
        return EpochsEngine(self.market, self.horizon, self.market.values.breakpoints[0], rng)

    @property
    def is_long(self) -> bool:
        """Whether it takes tens of seconds or more."""
        return self.engine == "rounds" and self.horizon >= _LONG

    def run(self, watch: Callable[[int, int], None] | None = None) -> Run:
        """`watch` is told the rounds played and the horizon, as the run goes."""
        engine = self.open_engine()
        engine.watch = watch
        epochs = self.learner.run(engine)
        return Run(engine.regret, tuple(engine.curve), tuple(epochs))


def fastest_engine(market: Market) -> str:
    support = market.values.support_points
    return "epochs" if support is not None and support.size == 1 else "rounds"


def check_engine(market: Market, horizon: int, engine: str | None) -> None:
    """Refuse a run that the engine, by default the fastest, cannot play."""
    engine = engine or fastest_engine(market)
    check_name(engine, ENGINES, "engine")
    if engine == "rounds":
        check_rounds(horizon)
    elif fastest_engine(market) != "epochs":
        raise InputError("the epochs engine needs one value, such as point(1); use rounds")


def check_rounds(horizon: int) -> int:
    return whole_number(horizon, "on the rounds engine the horizon", 1, MAX_ROUNDS)


@dataclass(frozen=True)
class Estimate:
    """Mean regret over independent runs. One run gives no standard error."""

    mean: float
    stderr: float | None
    runs: tuple[float, ...]

    @property
    def margin(self) -> float:
        """Half the width of the mean's 95% interval, by Student's t. One run gives no interval."""
        if self.stderr is None:
            return math.inf
        from scipy.special import stdtrit

        return float(stdtrit(len(self.runs) - 1, 0.975) * self.stderr)

    @classmethod
    def of(cls, runs: Sequence[Run]) -> "Estimate":
        regrets = tuple(run.regret for run in runs)
        stderr = float(np.std(regrets, ddof=1) / len(runs) ** 0.5) if len(runs) > 1 else None
        return cls(float(np.mean(regrets)), stderr, regrets)

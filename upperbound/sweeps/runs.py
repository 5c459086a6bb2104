"""One run of a learner: its settings, its random stream and its result."""

import hashlib
import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

import numpy as np

from auction import Distribution, Market
from auction.errors import InputError, check_name
from auction.numbers import brief
from auction.reading.parameters import Number, check_horizon, exact_whole
from upperbound.desk import BlockLearner, Epoch
from upperbound.engines.epochs import EpochsEngine
from upperbound.engines.rounds import RoundsEngine
from upperbound.learners.banded.learner import Banded
from upperbound.learners.own.learner import Own
from upperbound.learners.paper.elimination import Elimination

ENGINES = ("epochs", "rounds")
MAX_ROUNDS = 10**10
VALUE_GRID, MAX_VALUE_GRID = 65, 1025
MEMORY = "2 GB"  # which each of our learners keeps to, within the limits above
MAX_SEED = 2**256
_LONG = 5 * 10**7


@dataclass(frozen=True)
class Run:
    """Pseudo-regret at the horizon, its `curve` at `curve_times(horizon)`, and the epochs.

    `imports` has the path and the digest of each file that a user's learner read as a module.
    """

    regret: float
    curve: tuple[float, ...]
    epochs: tuple[Epoch, ...]
    imports: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True)
class RunSettings:
    """All that determines a run. Runs that differ in any setting draw independently.

    `told` is the law that the learner is given for the shill, or None for the true one.
    """

    market: Market
    learner: BlockLearner
    horizon: int
    seed: Number = 0
    replicate: int = 0
    engine: str = "epochs"
    value_grid: int = VALUE_GRID
    told: Distribution | None = field(default=None, repr=False)

    def __post_init__(self) -> None:
        # The draws derive from the repr, so equal settings must have one type.
        plain = {
            "horizon": check_horizon(self.horizon),
            "seed": exact_whole(self.seed, "the seed", -MAX_SEED, MAX_SEED),
            "engine": str(self.engine),
            "value_grid": check_value_grid(self.value_grid),
        }
        for name, setting in plain.items():
            object.__setattr__(self, name, setting)
        check_engine(self.market, self.learner, self.horizon, self.value_grid, self.engine)

    @property
    def digest(self) -> str:
        told = "" if self.told is None else f" told {self.told!r}"
        return hashlib.sha256(f"{self!r}{told}".encode()).hexdigest()

    def open_engine(self) -> EpochsEngine | RoundsEngine:
        rng = np.random.Generator(np.random.SFC64(int(self.digest, 16)))
        engine = (
            RoundsEngine(self.market, self.horizon, self.value_grid, rng)
            if self.engine == "rounds"
            else EpochsEngine(self.market, self.horizon, rng)
        )
        if self.told is not None:
            engine.tell(self.told)
        return engine

    @property
    def is_long(self) -> bool:
        """Whether it takes tens of seconds or more."""
        return self.engine == "rounds" and self.horizon >= _LONG

    def run(self, watch: Callable[[int, int], None] | None = None) -> Run:
        """`watch` is told the rounds played and the horizon, as the run goes."""
        engine = self.open_engine()
        engine.watch = watch
        epochs = self.learner.run(engine)
        imports = self.learner.source.imports if isinstance(self.learner, Own) else ()
        return Run(engine.regret, tuple(engine.curve), tuple(epochs), imports)


def check_value_grid(size: Number) -> int:
    return exact_whole(size, "the size of the value grid", 2, MAX_VALUE_GRID)


def _needs_rounds(market: Market, learner: BlockLearner, value_grid: int) -> str | None:
    """Why the `epochs` engine cannot play this, if it cannot."""
    support = market.values.support_points
    if support is None:
        return "the epochs engine needs finitely many values, such as point(1)"
    if support.size > value_grid:
        most = (
            "raise `value_grid`" if support.size <= MAX_VALUE_GRID else f"{MAX_VALUE_GRID} at most"
        )
        return f"the epochs engine needs all {support.size:,} values on the value grid ({most})"
    if support.size > 1 and isinstance(learner, Elimination):
        return (
            "the epochs engine needs one value for the paper's learners, whose bids depend on the "
            "order of the values"
        )
    return None


def fastest_engine(market: Market, learner: BlockLearner, value_grid: int = VALUE_GRID) -> str:
    return "rounds" if _needs_rounds(market, learner, value_grid) else "epochs"


def check_engine(
    market: Market, learner: BlockLearner, horizon: int, value_grid: int, engine: str | None
) -> None:
    """Refuse a run that the engine, by default the fastest, cannot play."""
    engine = engine or fastest_engine(market, learner, value_grid)
    check_name(engine, ENGINES, "engine")
    obstacle = _needs_rounds(market, learner, value_grid)
    if engine == "epochs" and obstacle:
        raise InputError(f"{obstacle}; use rounds")
    if engine == "rounds":
        try:
            check_rounds(horizon)
        except InputError as error:
            raise InputError(f"{error}, and {obstacle}" if obstacle else str(error)) from None
    elif isinstance(learner, Banded) and horizon > MAX_ROUNDS and _count_values(market) > 1:
        raise InputError(
            f"for banded with varying values the horizon is at most {brief(MAX_ROUNDS)}. It keeps "
            f"a count for each pair of its bids, and a run must fit in {MEMORY}"
        )


def _count_values(market: Market) -> float:
    support = market.values.support_points
    return math.inf if support is None else support.size


def check_rounds(horizon: int) -> int:
    return exact_whole(horizon, "on the rounds engine the horizon", 1, MAX_ROUNDS)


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

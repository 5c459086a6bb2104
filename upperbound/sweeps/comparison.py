"""Several learners at several horizons, on one market."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import product

from auction import InputError, Market
from auction.reading.parameters import Number, check_horizon, exact_whole
from auction.results import Drawable, Result, Row
from upperbound.learners.names import labelled, make_learner
from upperbound.learners.own.learner import Own, OwnLearner
from upperbound.sweeps.runs import VALUE_GRID, Estimate, check_value_grid
from upperbound.sweeps.simulation import MAX_RUNS, distrusted, replicates, share_lost, warnings_for
from upperbound.sweeps.sweep import Sweep
from upperbound.sweeps.told import Told, read_told

LEARNERS = ("tuned", "thompson", "banded", "repaired")
HORIZONS = (10**3, 10**5, 10**7)
RUNS = 10
MAX_TOTAL_RUNS = 100_000


@dataclass(frozen=True)
class Compared:
    """One learner at one horizon.

    `share` is the mean regret over what the best bid earns, or None if that is nothing.
    `distrusted` counts the runs in which the learner stopped trusting the reports.
    """

    learner: str
    horizon: int
    regret: Estimate
    share: float | None
    distrusted: int


@dataclass(frozen=True, repr=False)
class Comparison(Result, Drawable):
    """A row for each horizon and learner. `warnings` are as for a `Simulation`."""

    rows: tuple[Compared, ...]
    warnings: tuple[str, ...]

    def _rows(self) -> list[Row]:
        return [
            {
                "learner": row.learner,
                "horizon": row.horizon,
                "regret": row.regret.mean,
                "stderr": row.regret.stderr,
                "share": row.share,
                "distrusted": row.distrusted,
            }
            for row in self.rows
        ]


def compare(
    market: Market,
    learners: Sequence[str | OwnLearner | Own] = LEARNERS,
    horizons: Iterable[Number] | Number = HORIZONS,
    *,
    runs: Number = RUNS,
    seed: Number = 0,
    told: Told = None,
    value_grid: Number = VALUE_GRID,
    sweep: Sweep | None = None,
) -> Comparison:
    """Run each learner at each horizon. A row has the very runs that `simulate` would make.

    Args:
        market: The result of `read_market`.
        learners: Each is a name, FILE.py:NAME, or a function that takes `Auctions`.
        horizons: The numbers of rounds. A learner starts afresh for each.
        runs: Independent runs for each row. All the rows may have 100,000 together.
        seed: Every run's draws derive from it.
        told: The law that the learners are given for the shill, or "nothing". By default they
            get the true one.
        value_grid: Values that take more points than this are rounded to so many.
        sweep: Where the runs are computed and kept.

    Example:
        >>> market = read_market("uniform(0, 1)", "point(0)")
        >>> tuned, fixed = compare(market, ["tuned", "fixed"], [1e9]).rows
        >>> tuned.share < 0.00001, round(fixed.share, 6)
        (True, 0.0004)
    """
    given = [horizons] if isinstance(horizons, Number) else horizons
    rounds, named = sorted({check_horizon(one) for one in given}), labelled(learners)
    if not (rounds and named):
        raise InputError("a comparison needs at least one learner and one horizon")
    numbers = range(exact_whole(runs, "the number of runs", 1, MAX_RUNS))
    exact_whole(len(rounds) * len(named) * len(numbers), "the runs of all rows", 1, MAX_TOTAL_RUNS)
    law, size = read_told(told, market), check_value_grid(value_grid)
    groups = {
        (label, horizon): replicates(
            market, own or make_learner(label, horizon), horizon, seed, numbers, None, size, law
        )
        for horizon, (label, own) in product(rounds, named.items())
    }
    warnings = (
        f"{label}: {warning}"
        for (label, _), (first, *_) in groups.items()
        for warning in warnings_for(first.learner, market, law)
    )
    doubts, rows = tuple(dict.fromkeys(warnings)), []
    for (label, horizon), found in (sweep or Sweep()).run_groups(groups, "runs").items():
        regret, stopped = Estimate.of(found), sum(at is not None for at in distrusted(found))
        rows.append(Compared(label, horizon, regret, share_lost(regret, market, horizon), stopped))
    return Comparison(tuple(rows), doubts)

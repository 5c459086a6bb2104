"""The `simulate` command."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

import click

from shillproof import records, tables
from shillproof.cli import environment, options
from shillproof.cli.output import save_figure, show, show_json, warn
from shillproof.cli.progress import Report, progress_reports
from shillproof.text import as_plain, counted, figures, measured, percent, rounded_up

if TYPE_CHECKING:
    from shillproof.cli.laws import GivenMarket
    from upperbound import Simulation
    from upperbound.sweeps.guarantee import Guarantee


_REPAIRS = "Switch a repair off: pad-hull, left-end, own-radius, edge-rows or union-bound."
_TRY_COMPARE = (
    "The default learner is the paper's, which needs a very long horizon. `shillproof compare` "
    "with the same market shows what other learners keep."
)
_MOST = 1 / 2  # of the profit
_EPOCHS_SHOWN = 24
_SAME_DIGITS = 1e-9  # runs that differ by less than this share differ by rounding alone
_ALL_PLACES = 200  # so that the interval alone decides the last digit


@click.command(
    epilog="Example: shillproof simulate --learner repaired --horizon 1e12 --gamma 1/16 --width "
    "1/600 --height 1e-4"
)
@click.option(
    "--learner",
    "learners",
    metavar="L",
    multiple=True,
    show_default="repaired",
    help=options.LEARNERS,
)
@options.horizon
@options.played_market
@options.told
@click.option("--runs", metavar="N", default="1", help="Independent runs, at most 10,000.")
@options.seed
@click.option("--engine", metavar="E", show_default="the fastest", help="epochs or rounds.")
@options.value_grid
@click.option("--without", metavar="REPAIR", multiple=True, help=_REPAIRS)
@click.option("--every-round", is_flag=True, help="Test the stopping rule in every round.")
@click.option("--arms", metavar="K", show_default="T^(1/3)", help="A bandit's number of bids.")
@click.option(
    "--mode", metavar="M", show_default="the smaller bound", help="lit or blind, for banded."
)
@click.option("--jobs", metavar="N", default="1", help="Processes to use.")
@options.scheduler
@options.store
@click.option("--csv", metavar="FILE", type=Path, help="Write each run's regret as CSV.")
@options.plot
@options.figure("regret")
@click.option("--verbose", is_flag=True, help="Also list the epochs of the first run.")
@options.json
def simulate(
    learners: Sequence[str],
    horizon: str | None,
    told: str | None,
    runs: str,
    seed: str,
    engine: str | None,
    value_grid: str | None,
    without: Sequence[str],
    every_round: bool,
    arms: str | None,
    mode: str | None,
    jobs: str,
    scheduler: str | None,
    store: Path | None,
    csv: Path | None,
    plot: Path | None,
    figure: str,
    verbose: bool,
    json: bool,
    **typed: str | None,
) -> None:
    """Run a learner on a hard instance or a market.

    Give --gamma for a hard instance, or --buyer and --shill for a market.
    """
    import upperbound
    from auction.errors import check_name
    from shillproof.cli.played import read_played
    from upperbound.learners.names import MAX_ARMS
    from upperbound.learners.own.learner import Own
    from upperbound.sweeps.runs import check_engine
    from upperbound.sweeps.simulation import MAX_RUNS, warnings_for

    environment.prepare_for_runs()
    learner, rounds = _only_learner(learners), options.read_horizon(horizon)
    played = read_played(typed, horizon, value_grid, told)
    given, market, size = played.given, played.given.market, played.value_grid
    grid = None if arms is None else options.read_whole(arms, "--arms", 2, MAX_ARMS)
    bidder = upperbound.make_learner(
        learner, rounds, without=without, every_round=every_round, arms=grid, mode=mode
    )
    count = options.read_whole(runs, "--runs", 1, MAX_RUNS)
    start, workers = options.read_seed(seed), options.read_jobs(jobs)
    code = bidder.source.files if isinstance(bidder, Own) else ()
    options.check_outputs(plot, csv, inputs=[*played.files, *code])
    check_name(figure, ("all", "regret"), "figure")
    check_engine(market, bidder, rounds, size, engine)
    for warning in warnings_for(bidder, market, played.told):
        warn(warning)
    if given.samples and not json:
        show(*given.described(), "")

    with progress_reports() as progress:
        sweep = upperbound.Sweep(workers, scheduler, store, _beyond_one_run(progress))
        found = upperbound.simulate(
            market,
            bidder,
            rounds,
            runs=count,
            seed=start,
            engine=engine,
            value_grid=size,
            sweep=sweep,
            told=played.told,
        )
    found = replace(found, warnings=(*given.warnings, *found.warnings))
    try:
        _save_simulation(found, (learner, rounds, start), csv, plot, figure)
    finally:  # a full disk must not cost the result too
        if json:
            settings = {"learner": learner, "horizon": rounds, "seed": start, "told": told}
            own = {"in_units": {"regret": found.regret.mean * given.unit}} if given.unit else {}
            show_json({**settings, **records.plain(found), **given.as_json(), **own})
        else:
            show(*_summary(found, learner, rounds, given))
            if not learners and (found.share or 0) > _MOST:
                show(_TRY_COMPARE)
            if verbose:
                show("", _epochs(found))


def _only_learner(learners: Sequence[str]) -> str:
    from auction import InputError

    first, *others = dict.fromkeys(learners or ["repaired"])
    if others:
        raise InputError(
            "simulate runs one learner, and --learner names several. `compare` runs several on "
            "one market, and `rates` finds their worst cases"
        )
    return first


def _beyond_one_run(progress: Report) -> Report:
    """One short run shows no progress. A long one reports its rounds."""
    return lambda stage, done, total: progress(stage, done, total) if total > 1 else None


def _save_simulation(
    found: "Simulation",
    settings: tuple[str, int, int],
    csv: Path | None,
    plot: Path | None,
    panel: str,
) -> None:
    from auction.reading.files import write_atomically

    if csv:
        rows = ((*settings, run, regret) for run, regret in enumerate(found.regret.runs))
        write_atomically(csv, records.as_csv(("learner", "horizon", "seed", "run", "regret"), rows))
    if plot:
        from shillproof.figures.runs import draw_simulation, simulation_drawing

        if panel == "all":
            save_figure(draw_simulation(found, settings[0]), plot)
        else:
            save_figure(simulation_drawing(found, settings[0]).figure(panel), plot)


def _in_units(result: "Simulation", horizon: int, given: "GivenMarket") -> Iterator[str]:
    if given.unit:
        total, digits = result.regret.mean * given.unit, 2 if result.regret.stderr else 3
        each = figures(total / horizon, digits)
        yield f"{given.unit_name} that is {figures(total, digits)}, or {each} a round."


def _understated(result: "Simulation") -> Iterator[str]:
    if result.benchmark_error > result.regret.mean / 100:
        yield (
            "The best utility is found numerically, so expected regret may be higher by up to "
            f"{rounded_up(result.benchmark_error, 2)}."
        )


def _promise(guarantee: "Guarantee", horizon: int) -> Iterator[str]:
    yield (
        f"Proved bound on expected regret: {rounded_up(guarantee.regret)} ({guarantee.mode} mode, "
        f"{counted(guarantee.bids, 'bid')}; claim {guarantee.claim})."
    )
    if guarantee.assumes:
        yield f"It needs {guarantee.assumes}. A scan found no violation, which is not a proof."
    if guarantee.rounding:
        yield f"Of that, {figures(guarantee.rounding)} pays for rounding the values."
    if guarantee.regret >= horizon:
        yield "The bound is above T, so it says nothing at this horizon."


def _distrust(result: "Simulation") -> Iterator[str]:
    if stopped := sorted(at for at in result.distrusted if at is not None):
        rounds = " to ".join(f"{at:,}" for at in dict.fromkeys((stopped[0], stopped[-1])))
        some = f" in {len(stopped)} of {len(result.distrusted)} runs," * bool(result.distrusted[1:])
        yield f"It stopped trusting the reports{some} at round {rounds}: its wins contradict them."


def _summary(
    result: "Simulation", learner: str, horizon: int, given: "GivenMarket"
) -> Iterator[str]:
    regret, runs = result.regret, len(result.regret.runs)
    amount, basis = figures(regret.mean, 6), "one run"
    if runs > 1 and regret.margin <= _SAME_DIGITS * regret.mean:
        basis = f"the same in all {runs} runs"
    elif runs > 1:
        amount = as_plain(measured(regret.mean, regret.margin, places=_ALL_PLACES))
        basis = f"95% interval from {runs} runs"
    yield (
        f"Regret of {learner} after {counted(horizon, 'round')}: "
        f"{amount} ({basis}; {result.engine} engine)."
    )
    yield from _in_units(result, horizon, given)
    if result.share is not None:
        yield f"That is {percent(result.share)} of what the best bid earns."
    yield from (*_understated(result), *_distrust(result))
    if result.guarantee:
        yield from _promise(result.guarantee, horizon)


def _epochs(result: "Simulation") -> tables.Table:
    epochs = result.epochs
    rows = [
        (
            str(epoch.index),
            f"{epoch.rounds:,}",
            epoch.ended_by,
            f"{epoch.active_bids:,}",
            " ".join(f"[{low:.6g}, {high:.6g}]" for low, high in epoch.regions),
        )
        for epoch in epochs[::-1][:: -(-len(epochs) // _EPOCHS_SHOWN)][::-1]
    ]
    return tables.Table(("Epoch", "Rounds", "Ended by", "Bids", "Active in the first run"), rows)

"""The `simulate` and `rates` commands."""

from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer
from typer import Option

from shillproof import records, tables
from shillproof.cli import options
from shillproof.cli.options import (
    PLANTED,
    Buyer,
    Cell,
    FamilyName,
    Gamma,
    Height,
    Horizon,
    Jobs,
    Json,
    Member,
    Plot,
    Quick,
    Scheduler,
    Seed,
    Shill,
    Values,
    Width,
)
from shillproof.cli.output import progress_bars, show, show_json, warn
from shillproof.text import as_plain, counted, figures, rounded_up

if TYPE_CHECKING:
    from upperbound import RateStudy, Simulation
    from upperbound.sweeps.guarantee import Guarantee

commands = typer.Typer()

_LEARNERS = "printed, repaired, robust, fixed, banded, tuned, ucb, thompson or trusting."
_REPAIRS = "Switch a repair off: pad-hull, left-end, own-radius, edge-rows or union-bound."
_EPOCHS_SHOWN = 24


@commands.command(
    epilog="Example: shillproof simulate --learner repaired --horizon 1e12 --gamma 1/16 --width "
    "1/600 --height 1e-4"
)
def simulate(
    learner: Annotated[str, Option(metavar="L", help=_LEARNERS)] = "repaired",
    horizon: Horizon = None,
    gamma: Gamma = None,
    width: Width = None,
    height: Height = None,
    cell: Cell = None,
    family: FamilyName = PLANTED,
    member: Member = None,
    buyer: Buyer = None,
    shill: Shill = None,
    values: Values = None,
    runs: Annotated[str, Option(metavar="N", help="Independent runs, at most 10,000.")] = "1",
    seed: Seed = "0",
    engine: Annotated[
        str | None, Option(metavar="E", help="epochs or rounds.", show_default="the fastest")
    ] = None,
    value_grid: Annotated[str, Option(metavar="N", help="Grid points for varying values.")] = "65",
    without: Annotated[list[str] | None, Option(metavar="REPAIR", help=_REPAIRS)] = None,
    every_round: Annotated[
        bool, Option("--every-round", help="Test the stopping rule in every round.")
    ] = False,
    arms: Annotated[
        str | None, Option(metavar="K", help="A bandit's number of bids.", show_default="T^(1/3)")
    ] = None,
    mode: Annotated[
        str | None,
        Option(metavar="M", help="lit or blind, for banded.", show_default="the smaller bound"),
    ] = None,
    jobs: Annotated[str, Option(metavar="N", help="Processes to use.")] = "1",
    scheduler: Scheduler = None,
    store: Annotated[
        Path | None, Option(metavar="DIR", help="Keep finished runs here, and resume from them.")
    ] = None,
    csv: Annotated[
        Path | None, Option(metavar="FILE", help="Write each run's regret as CSV.")
    ] = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Run a learner on a hard instance or a market.

    Give --gamma for a hard instance, or --buyer and --shill for a market.
    """
    import upperbound
    from auction import InputError
    from auction.reading.files import check_writable, write_atomically
    from upperbound.learners import MAX_ARMS
    from upperbound.sweeps.runs import MAX_VALUE_GRID, check_engine
    from upperbound.sweeps.simulation import MAX_RUNS, warnings_for
    from upperbound.sweeps.sweep import no_progress

    rounds = options.read_horizon(horizon)
    on_instance = family != PLANTED or any(
        option is not None for option in (gamma, width, height, cell, member)
    )
    if on_instance == any(option is not None for option in (buyer, shill, values)):
        raise InputError("give either a hard instance (--gamma) or a market (--buyer and --shill)")
    if family != PLANTED:
        from shillproof.cli import families

        families.refuse_planted_options(width, cell)
        rare, built = families.low_shill_rate(gamma), families.build(family, gamma, horizon, height)
        market = built.market(families.member_of(built, member), rare)
    elif on_instance:
        tuning = horizon if width is None and height is None else None
        market = options.read_instance(
            gamma, width, height, tuning, options.planted_cell(cell, member)
        ).market
    else:
        market = options.read_laws(buyer, shill, values)
    grid = None if arms is None else options.read_whole(arms, "--arms", 2, MAX_ARMS)
    bidder = upperbound.make_learner(
        learner, rounds, without=without or (), every_round=every_round, arms=grid, mode=mode
    )
    count = options.read_whole(runs, "--runs", 1, MAX_RUNS)
    size = options.read_whole(value_grid, "--value-grid", 2, MAX_VALUE_GRID)
    start, workers = options.read_seed(seed), options.read_jobs(jobs)
    options.check_plot(plot)
    if csv:
        check_writable(csv.parent)
    check_engine(market, rounds, engine)
    for warning in warnings_for(bidder, market):
        warn(warning)

    with progress_bars() as progress:
        sweep = upperbound.Sweep(workers, scheduler, store, progress if count > 1 else no_progress)
        found = upperbound.simulate(
            market,
            bidder,
            rounds,
            runs=count,
            seed=start,
            engine=engine,
            value_grid=size,
            sweep=sweep,
        )
    if csv:
        rows = (
            (learner, rounds, start, run, regret) for run, regret in enumerate(found.regret.runs)
        )
        write_atomically(csv, records.as_csv(("learner", "horizon", "seed", "run", "regret"), rows))
    if plot:
        from shillproof.figures.runs import draw_simulation
        from shillproof.figures.style import save

        save(draw_simulation(found, learner), plot)
    if json:
        show_json({"learner": learner, "horizon": rounds, "seed": start, **records.plain(found)})
    else:
        _show_simulation(found, learner, rounds)


def _promise(guarantee: "Guarantee", horizon: int) -> Iterator[str]:
    yield (
        f"Proved bound on expected regret: {rounded_up(guarantee.regret)} ({guarantee.mode} mode, "
        f"{counted(guarantee.bids, 'bid')}; claim {guarantee.claim})."
    )
    if guarantee.rounding:
        yield f"Of that, {figures(guarantee.rounding)} pays for rounding the values."
    if guarantee.regret >= horizon:
        yield "The bound is above T, so it says nothing at this horizon."


def _show_simulation(result: "Simulation", learner: str, horizon: int) -> None:
    regret, epochs, runs = result.regret, result.epochs, len(result.regret.runs)
    amount = as_plain(tables.with_error(regret)) if runs > 1 else figures(regret.mean, 6)
    basis = f"95% interval from {runs} runs" if runs > 1 else "one run"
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
    show(
        f"Regret of {learner} after {counted(horizon, 'round')}: "
        f"{amount} ({basis}; {result.engine} engine).",
        *(_promise(result.guarantee, horizon) if result.guarantee else ()),
        "",
        tables.Table(("Epoch", "Rounds", "Ended by", "Bids", "Active in the first run"), rows),
    )


@commands.command(
    epilog="Example: shillproof rates --learner repaired --learner robust --out study"
)
def rates(
    learner: Annotated[
        list[str] | None,
        Option(metavar="L", help=f"Repeat for several: {_LEARNERS}", show_default="the first five"),
    ] = None,
    more: Annotated[list[str] | None, typer.Argument(metavar="L", help="More learners.")] = None,
    out: Annotated[
        Path | None,
        Option(
            metavar="DIR",
            help="Write JSON, CSV and figures here, and keep the runs to resume from.",
        ),
    ] = None,
    family: Annotated[
        str, Option(metavar="F", help="planted, sliding, or a family's TOML file.")
    ] = PLANTED,
    jobs: Jobs = None,
    scheduler: Scheduler = None,
    seed: Seed = "0",
    quick: Quick = False,
    json: Json = False,
) -> None:
    """Measure worst-case regret and fit its exponents."""
    from auction.reading.files import check_writable
    from shillproof.cli import families
    from upperbound import Sweep, rate_study
    from upperbound.studies.rates import DEFAULT_LEARNERS

    names = [*(learner or ()), *(more or ())] or DEFAULT_LEARNERS
    start, workers = options.read_seed(seed), options.read_jobs(jobs)
    chosen = family if family == PLANTED else families.choose(family)
    if out:
        check_writable(out)
    with progress_bars() as progress:
        sweep = Sweep(workers, scheduler, out and out / "runs", progress)
        study = rate_study(names, sweep=sweep, seed=start, quick=quick, family=chosen)
    if out:
        _export(study, out)
    if json:
        show_json(study)
    else:
        show(
            tables.exponents(study.exponents),
            "",
            "These slopes are measurements with 95% intervals, not proofs.",
        )


def _export(study: "RateStudy", out: Path) -> None:
    from auction.reading.files import write_atomically
    from shillproof.figures.rates import RATE_FIGURES
    from shillproof.figures.style import save

    header = (
        "learner",
        "horizon",
        "gamma",
        "cells",
        "height",
        "regret",
        "stderr",
        "runs",
        "rate",
        "cell",
    )
    rows = (
        (
            p.learner,
            p.horizon,
            float(p.gamma),
            p.cells,
            float(p.height),
            p.regret.mean,
            p.regret.stderr,
            len(p.regret.runs),
            p.rate,
            p.cell,
        )
        for p in study.points
    )
    write_atomically(out / "points.csv", records.as_csv(header, rows))
    write_atomically(out / "rates.json", records.as_json(study))
    for name, draw in RATE_FIGURES.items():
        save(draw(study.points), out / f"{name}.svg")

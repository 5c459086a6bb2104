"""The `compare` command."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from shillproof import records, tables
from shillproof.cli import environment, options
from shillproof.cli.output import save_figure, show, show_json, warn
from shillproof.cli.progress import progress_reports
from shillproof.text import as_plain, compact, counted, figures, percent

if TYPE_CHECKING:
    from shillproof.cli.laws import GivenMarket
    from upperbound import Comparison


@click.command(
    epilog='Example: shillproof compare --buyer "beta(2, 5)" --shill "uniform(0, 1)" --value 0.8 '
    "--learner tuned ucb --horizon 1e3 1e5"
)
@options.played_market
@click.option(
    "--learner",
    "learners",
    metavar="L...",
    multiple=True,
    show_default="tuned thompson banded repaired",
    help=options.LEARNERS,
)
@click.option(
    "--horizon",
    "horizons",
    metavar="T...",
    multiple=True,
    show_default="1e3 1e5 1e7",
    help="Numbers of rounds, each at most 1e15.",
)
@click.argument("more", nargs=-1, metavar="")
@options.told
@click.option("--runs", metavar="N", default="10", help="Independent runs for each row.")
@options.seed
@options.value_grid
@options.jobs
@options.scheduler
@options.store
@click.option("--csv", metavar="FILE", type=Path, help="Write the table as CSV.")
@options.plot
@options.figure("regret or share")
@options.json
def compare(
    learners: Sequence[str],
    horizons: Sequence[str],
    more: Sequence[str],
    told: str | None,
    runs: str,
    seed: str,
    value_grid: str | None,
    jobs: str | None,
    scheduler: str | None,
    store: Path | None,
    csv: Path | None,
    plot: Path | None,
    figure: str,
    json: bool,
    **market: str | None,
) -> None:
    """Run several learners at several horizons on one market.

    Give --buyer and --shill for a market, or --gamma for a hard instance.
    """
    import upperbound
    from auction.errors import check_name
    from shillproof.cli.laws import is_number
    from shillproof.cli.played import read_played
    from upperbound.learners.own.learner import Own, names_a_file
    from upperbound.sweeps.comparison import HORIZONS, LEARNERS
    from upperbound.sweeps.simulation import MAX_RUNS

    environment.prepare_for_runs()
    # Click gives an option one word, so the words after the first arrive as arguments.
    names = [*learners, *(word for word in more if not is_number(word))] or LEARNERS
    rounds = [*map(options.read_horizon, (*horizons, *filter(is_number, more)))] or HORIZONS
    played = read_played(market, str(max(rounds)), value_grid, told)
    bidders = [Own.of(name) if names_a_file(name) else name for name in dict.fromkeys(names)]
    code = (file for one in bidders if isinstance(one, Own) for file in one.source.files)
    options.check_outputs(plot, csv, inputs=[*played.files, *code])
    check_name(figure, ("all", "regret", "share"), "figure")
    with progress_reports() as progress:
        found = upperbound.compare(
            played.given.market,
            bidders,
            rounds,
            runs=options.read_whole(runs, "--runs", 1, MAX_RUNS),
            seed=options.read_seed(seed),
            told=played.told,
            value_grid=played.value_grid,
            sweep=upperbound.Sweep(options.read_jobs(jobs), scheduler, store, progress),
        )
    for warning in found.warnings:
        warn(warning)
    try:
        _save(found, csv, plot, figure)
    finally:  # a full disk must not cost the result too
        if json:
            doubts = {"warnings": (*played.given.warnings, *found.warnings), "told": told}
            show_json({**records.plain(found), **played.given.as_json(), **doubts})
        else:
            show(*played.given.described(), *_shown(found, played.given))


def _save(found: "Comparison", csv: Path | None, plot: Path | None, panel: str) -> None:
    from auction.reading.files import write_atomically

    if csv:
        rows = found._rows()
        write_atomically(csv, records.as_csv(list(rows[0]), (list(row.values()) for row in rows)))
    if plot:
        from shillproof.figures.comparison import comparison_drawing

        save_figure(comparison_drawing(found).figure(panel), plot)


def _shown(found: "Comparison", given: "GivenMarket") -> Iterator[str | tables.Table]:
    """At each horizon, the learner with the least regret comes first."""
    ranked = sorted(found.rows, key=lambda row: (row.horizon, row.regret.mean))
    unit, runs = given.unit, len(ranked[0].regret.runs)
    rows = [
        (
            compact(row.horizon),
            row.learner,
            as_plain(tables.with_error(row.regret)),
            *([figures(row.regret.mean * unit, 2)] if unit else []),
            percent(row.share),
        )
        for row in ranked
    ]
    header = "T", "Learner", "Regret", *([given.unit_name] if unit else []), "Share lost"
    yield tables.Table(header, rows, as_typed=True)
    basis = f"the mean of {runs} runs, with its 95% interval" if runs > 1 else "from one run"
    yield from ("", f"Regret is {basis}. The share is of what the best bid earns.")
    for row in (row for row in ranked if row.distrusted):
        yield (
            f"At T = {compact(row.horizon)}, {row.learner} stopped trusting the reports in "
            f"{row.distrusted} of {counted(runs, 'run')}."
        )

"""The `rates` command."""

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING

import click

from shillproof import records, tables
from shillproof.cli import environment, options
from shillproof.cli.options import LEARNERS, PLANTED
from shillproof.cli.output import show, show_json, warn
from shillproof.cli.progress import progress_reports
from shillproof.text import span

if TYPE_CHECKING:
    from upperbound import RateStudy


@click.command(epilog="Example: shillproof rates --learner repaired --learner robust --out study")
@click.option(
    "--learner",
    metavar="L",
    multiple=True,
    show_default="the first five, or laddered and banded on regular",
    help=f"Repeat for several: {LEARNERS}",
)
@click.argument("more", nargs=-1, metavar="[L]...")
@click.option(
    "--out",
    metavar="DIR",
    type=Path,
    help="Write JSON, CSV and figures here, and keep the runs to resume from.",
)
@click.option(
    "--family",
    metavar="F",
    default=PLANTED,
    help="planted, sliding, regular, or a family's TOML file.",
)
@options.jobs
@options.scheduler
@options.seed
@options.quick
@options.json
def rates(
    learner: Sequence[str],
    more: Sequence[str],
    out: Path | None,
    family: str,
    jobs: str | None,
    scheduler: str | None,
    seed: str,
    quick: bool,
    json: bool,
) -> None:
    """Measure worst-case regret and fit its exponents.

    Each L is one more learner.
    """
    from auction.reading.files import check_writable
    from shillproof.cli.families import Sizes, choose
    from upperbound import Sweep, rate_study

    environment.prepare_for_runs()
    names = [*learner, *more] or None
    start, workers = options.read_seed(seed), options.read_jobs(jobs)
    chosen = choose(family, Sizes()).source
    if out:
        check_writable(out)
    with progress_reports() as progress:
        sweep = Sweep(workers, scheduler, out and out / "runs", progress)
        study = rate_study(names, sweep=sweep, seed=start, quick=quick, family=chosen)
    if out:
        _export(study, out)
    if json:
        show_json(study)
    else:
        show(
            *_slopes(study),
            "",
            "These slopes are measurements with 95% intervals, not proofs.",
            *_caveats(study),
        )


def _caveats(study: "RateStudy") -> Iterator[str]:
    if any(math.isnan(fit.slope) for fit in study.exponents):
        yield "A slope is n/a where some worst case has no regret."
    if bounded := [p.regret.mean / p.certified for p in study.points if p.certified]:
        yield (
            "Under Assumption 1 the rate is min(T^(3/5), sqrt(T) gamma^(-1/4)). The markets are "
            "those of the certified lower bound, and no worst case was searched for. Mean regret "
            f"is {span(bounded, 2)} times that bound."
        )
    elif partial := [p for p in study.points if p.members_tried != p.cells]:
        tried, members = (
            " to ".join(f"{end:,}" for end in sorted({min(counts), max(counts)}))
            for counts in ([p.members_tried or 0 for p in partial], [p.cells for p in partial])
        )
        yield (
            f"At {len(partial)} of {len(study.points)} points the search tried only {tried} of "
            f"the {members} members, and another could be worse."
        )
    else:
        yield "At each point the search tried every member."


def _slopes(study: "RateStudy") -> Iterator[str | tables.Table]:
    """A file's name is too long for a column, so it heads a table of its own."""
    if ours := [fit for fit in study.exponents if ":" not in fit.learner]:
        yield tables.exponents(ours)
    for name in dict.fromkeys(fit.learner for fit in study.exponents if fit not in ours):
        own = tables.exponents([fit for fit in study.exponents if fit.learner == name])
        yield from ("", name, tables.Table(own.header[1:], [row[1:] for row in own.rows]))


def _export(study: "RateStudy", out: Path) -> None:
    from auction.reading.files import write_atomically
    from shillproof.figures.files import save
    from shillproof.figures.rates import RATE_FIGURES
    from shillproof.figures.regular_rate import draw_regular_rates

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
        "members_tried",
        "certified",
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
            p.members_tried,
            p.certified,
        )
        for p in study.points
    )
    write_atomically(out / "points.csv", records.as_csv(header, rows))
    write_atomically(out / "rates.json", records.as_json(study))
    # Logarithmic axes cannot show a learner whose regret is 0 somewhere.
    flawless = {point.learner for point in study.points if not point.regret.mean}
    if flawless:
        warn(f"the figures leave out {', '.join(sorted(flawless))}, whose regret can be 0")
    drawn = [point for point in study.points if point.learner not in flawless]
    on_regular = study.points[0].certified is not None
    drawers = {"regret-horizon": draw_regular_rates} if on_regular else RATE_FIGURES
    for name, draw in drawers.items() if drawn else ():
        save(draw(drawn), out / f"{name}.svg")

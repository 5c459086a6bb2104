"""The `report` command."""

from pathlib import Path

import click

from shillproof import records
from shillproof.cli import environment, options
from shillproof.cli.output import complain, show, show_json, warn
from shillproof.cli.progress import progress_reports
from shillproof.text import as_plain


@click.command(epilog="Example: shillproof report --quick --out my-report")
@click.option("--out", metavar="DIR", type=Path, default="reports", help="The report's folder.")
@options.quick
@click.option(
    "--check", is_flag=True, help="Compare a fresh run with the stored report, and write nothing."
)
@options.jobs
@options.seed
@options.store
@options.json
def report(
    out: Path, quick: bool, check: bool, jobs: str | None, seed: str, store: Path | None, json: bool
) -> None:
    """Regenerate every check, figure and study.

    Exits 1 where a verdict is not the one on record, or where --check finds drift.
    """
    environment.no_blas_threads()
    environment.prepare_for_runs()
    from auction import InputError
    from shillproof.report import findings, folder, render, results
    from upperbound import Sweep

    workers, start = options.read_jobs(jobs), options.read_seed(seed)
    if check:
        if store:
            raise InputError("--check computes afresh, so it takes no --store")
        _check(out, quick, workers, json)
        return
    target = folder.choose(out, quick)
    if target != out:
        warn(f"{out} holds a full report, so this quick one goes to {target}")
    with progress_reports() as progress:
        sweep = Sweep(workers, store=store, progress=progress)
        found = results.compute(sweep, start, quick)
        folder.publish(target, render.files(found, sweep))
    if json:
        show_json(found)
    else:
        show(
            f"Is the paper's rate right? {as_plain(' '.join(findings.answer(found)))}",
            *(f"Flaw: {name}. {as_plain(text)}" for name, text in findings.flaws(found)),
            *(f"{question} {as_plain(text)}" for question, text in findings.standing(found)),
            "",
            f"Open {target / 'index.html'}, or read {target / 'README.md'}.",
        )
    if found.not_as_recorded:
        complain(f"not the verdict on record: {', '.join(found.not_as_recorded)}")
        raise SystemExit(1)


def _check(out: Path, quick: bool, workers: int, json: bool) -> None:
    from shillproof.report import drift
    from upperbound import Sweep

    with progress_reports() as progress:
        fresh, comparison = drift.check(out, Sweep(workers, progress=progress), quick)
    if json:
        show_json({**records.plain(fresh), "check": comparison})
    else:
        counts = (
            f"{comparison.compared} results compared, {comparison.skipped} left to a full check"
        )
        show(
            *(f"drifted: {line}" for line in comparison.drifted),
            f"{counts}, {len(comparison.drifted)} drifted.",
        )
    if comparison.drifted:
        raise SystemExit(1)

"""Where output goes: results to stdout, progress and warnings to stderr."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

from rich.console import Console, RenderableType

from shillproof.records import as_json


def _console(*, stderr: bool = False) -> Console:
    # Markup is off so that brackets in formulas and in users' text stay as typed.
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    console.width = min(console.width, 100) if console.is_terminal else 100
    return console


def show(*parts: RenderableType) -> None:
    """Print text or tables, at most 100 columns wide."""
    console = _console()
    for part in parts:
        console.print(part)


def show_json(record: Any) -> None:
    sys.stdout.write(as_json(record))


def warn(message: str) -> None:
    sys.stderr.write(f"warning: {message}\n")


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """Yield `report(stage, done, total)`, which keeps one bar for each stage."""
    from rich.progress import Progress, TaskID, TimeElapsedColumn

    bars: dict[str, TaskID] = {}
    columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
    with Progress(*columns, console=_console(stderr=True), redirect_stdout=False) as display:

        def report(stage: str, done: int, total: int) -> None:
            if stage not in bars:
                bars[stage] = display.add_task(stage)
            display.update(bars[stage], completed=done, total=total)

        yield report

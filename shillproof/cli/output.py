"""Where output goes: results to stdout, progress and warnings to stderr."""

import sys
import textwrap
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

from shillproof.records import as_json
from shillproof.tables import Table
from shillproof.text import as_plain

if TYPE_CHECKING:
    from rich.console import Console
    from rich.progress import Progress


def _console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    # Markup is off so that brackets in formulas and in users' text stay as typed.
    console = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    console.width = min(console.width, 100) if console.is_terminal else 100
    return console


def show(*parts: str | Table) -> None:
    """Print paragraphs and tables, at most 100 columns wide."""
    from rich import box, table

    console = _console()
    for part in parts:
        if isinstance(part, str):
            indent = " " * (len(part) - len(part.lstrip()))
            text = textwrap.fill(part, console.width, subsequent_indent=indent and indent + "  ")
            console.print(text, soft_wrap=True)
            continue
        grid = table.Table(
            box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, show_header=any(part.header)
        )
        for column, heading in enumerate(part.header):
            side: Any = "right" if part.is_numeric(column) else "left"
            grid.add_column(as_plain(heading), justify=side, overflow="fold")
        for row in part.rows:
            grid.add_row(*map(as_plain, row))
        console.print(grid)


def show_json(record: Any) -> None:
    sys.stdout.write(as_json(record))


def warn(message: str) -> None:
    sys.stderr.write(f"warning: {message}\n")


@contextmanager
def progress_bars() -> Iterator[Callable[[str, int, int], None]]:
    """Yield `report(stage, done, total)`, which keeps one bar for each stage."""
    bars: dict[str, Any] = {}
    with ExitStack() as started:
        display = cache(lambda: started.enter_context(_progress_display()))

        def report(stage: str, done: int, total: int) -> None:
            if stage not in bars:
                bars[stage] = display().add_task(stage)
            display().update(bars[stage], completed=done, total=total)

        yield report


def _progress_display() -> "Progress":
    from rich.progress import Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
    return Progress(*columns, console=_console(stderr=True), redirect_stdout=False)

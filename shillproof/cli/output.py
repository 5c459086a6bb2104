"""Where output goes: results to stdout, progress and warnings to stderr."""

import os
import shutil
import sys
import textwrap
from collections.abc import Callable, Iterable
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from shillproof.cli import options
from shillproof.records import as_json
from shillproof.tables import Table
from shillproof.text import as_plain

if TYPE_CHECKING:
    from matplotlib.figure import Figure
    from rich.console import Console

_READER_GONE = 141  # as a shell reports SIGPIPE
_COLUMNS = 100
_LEGIBLE = 0.75
_CONTROLS = dict.fromkeys(map(ord, "\a\b\x1b"))  # in a user's text, these would drive the terminal


def console(*, stderr: bool = False) -> "Console":
    from rich.console import Console

    # Markup is off so that brackets in formulas and in users' text stay as typed.
    made = Console(stderr=stderr, markup=False, highlight=False, emoji=False)
    made.width = min(made.width, _COLUMNS) if made.is_terminal else _COLUMNS
    return made


def show(*parts: str | Table) -> None:
    """Print paragraphs and tables, at most 100 columns wide."""
    _write(lambda: "".join(_filled(p) if isinstance(p, str) else _grid(p) for p in parts))


def show_lines(*lines: str) -> None:
    """Unwrapped, for lines that a program may read."""
    _write(lambda: "".join(f"{line}\n" for line in lines).translate(_CONTROLS))


def figure_content(figure: "Figure", path: Path) -> bytes:
    """The file that --plot names, at --plot-width and with or without its titles."""
    from shillproof.figures import files

    kind, (inches, titles) = files.file_kind(path), options.plot_layout()
    if kind != "csv" and (scale := files.type_scale(figure, kind, inches)) < _LEGIBLE:
        warn(
            f"at this width the labels shrink to {scale:.0%} of their size. Give a larger "
            "--plot-width, or choose one panel with --figure"
        )
    return files.content(figure, kind, inches, titles)


def save_figure(figure: "Figure", path: Path) -> None:
    from auction.reading.files import write_atomically

    write_atomically(path, figure_content(figure, path))


def _filled(paragraph: str) -> str:
    width = min(shutil.get_terminal_size().columns, _COLUMNS) if sys.stdout.isatty() else _COLUMNS
    indent = " " * (len(paragraph) - len(paragraph.lstrip()))
    text = textwrap.fill(paragraph, width, subsequent_indent=indent and indent + "  ")
    return text.translate(_CONTROLS) + "\n"


def _grid(part: Table) -> str:
    from rich import box, table

    grid = table.Table(
        box=box.SIMPLE_HEAD, pad_edge=False, show_edge=False, show_header=any(part.header)
    )
    plain: Callable[[str], str] = str if part.as_typed else as_plain
    for column, heading in enumerate(part.header):
        side: Any = "right" if part.is_numeric(column) else "left"
        grid.add_column(plain(heading), justify=side, overflow="fold")
    for row in part.rows:
        grid.add_row(*map(plain, row))
    page = console()
    with page.capture() as captured:
        page.print(grid)
    return captured.get()


def show_json(record: Any) -> None:
    _write(lambda: as_json(record))


def show_answer(record: Any, shown: Iterable[str | Table], json: bool) -> None:
    """The record under `--json`, and otherwise the paragraphs and tables."""
    if json:
        show_json(record)
    else:
        show(*shown)


def _write(text: Callable[[], str]) -> None:
    """`text` is called here, since rich touches stdout as it ends a capture."""
    try:
        if sys.stdout is None:
            raise OSError(0, "it is closed")
        sys.stdout.write(text())
        sys.stdout.flush()
    except OSError as error:
        drop_unwritten(sys.stdout)
        if isinstance(error, BrokenPipeError):
            sys.exit(_READER_GONE)
        from auction import ResourceError

        raise ResourceError(f"cannot write to stdout: {error.strerror}") from None


def drop_unwritten(stream: TextIO | None) -> None:
    """Forget output that cannot be written, which Python would try again at exit."""
    if stream:
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def complain(line: str) -> None:
    """To stderr. A log that is full or closed is no reason to stop the work."""
    with suppress(OSError, AttributeError):
        sys.stderr.write(f"{line}\n")
    drop_unwritten(sys.stderr)


def warn(message: str) -> None:
    complain(f"warning: {message}")

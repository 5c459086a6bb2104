"""A figure as a file: at a given width, and as an image, as pgfplots source or as its numbers."""

import re
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from matplotlib.text import Text

from auction.errors import InputError
from auction.reading.files import write_atomically
from shillproof.figures.marks import every_axes, marks_of, pieces
from shillproof.figures.pgfplots import POINTS_PER_INCH, as_pgfplots
from shillproof.figures.style import lay_out, our_style, render
from shillproof.records import as_csv
from shillproof.text import as_plain

KINDS = "svg", "pdf", "png", "tex", "csv"
ARTICLE_WIDTH = 345 / POINTS_PER_INCH  # the text width of LaTeX's article, in inches
_INCHES = {"in": 1, "cm": 1 / 2.54, "mm": 1 / 25.4, "pt": 1 / POINTS_PER_INCH}
_LEAST_WIDTH, _MOST_WIDTH = 2, 20
_TIGHTEST = 0.72  # below this share of its own width, a figure's labels would collide


def file_kind(path: Path) -> str:
    """The format that a file's name asks for. Call it before long work, to refuse early."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in KINDS:
        raise InputError(
            f"a figure's name must end in .svg, .pdf, .png, .tex or .csv, not {path.name!r}"
        )
    return kind


def read_width(text: str) -> float:
    """In inches, from a length such as 3.25in or 8cm."""
    found = re.fullmatch(r"(\d{1,4}\.?\d{0,6}) ?(in|cm|mm|pt)", text.strip(), re.ASCII)
    if not found or not _LEAST_WIDTH <= float(found[1]) * _INCHES[found[2]] <= _MOST_WIDTH:
        raise InputError(
            f"a figure's width must be from {_LEAST_WIDTH}in to {_MOST_WIDTH}in, with its unit, as "
            f"in 3.25in, 8cm, 85mm or 240pt, not {text[:40]!r}"
        )
    return float(found[1]) * _INCHES[found[2]]


def type_scale(figure: Figure, kind: str, inches: float | None) -> float:
    """The share of their size that the labels keep at this width."""
    width = inches or (ARTICLE_WIDTH if kind == "tex" else figure.get_figwidth())
    return min(1.0, width / (_TIGHTEST * figure.get_figwidth()))


def content(figure: Figure, kind: str, inches: float | None = None, titles: bool = True) -> bytes:
    """The file's bytes. This resizes the figure, and with no width a .tex file fills the line."""
    with our_style():
        if kind == "csv":
            header = "panel", "series", "x_label", "x", "y_label", "y"
            return as_csv(header, _numbers(figure)).encode()
        if inches or kind == "tex":
            _resize(figure, inches or ARTICLE_WIDTH, type_scale(figure, kind, inches))
        for axes in () if titles else figure.axes:
            axes.set_title("")
        if inches or kind == "tex" or not titles:
            lay_out(figure)
        if kind == "tex":
            return as_pgfplots(figure, fills_line=inches is None).encode()
    return render(figure, kind)


def save(figure: Figure, path: Path) -> None:
    write_atomically(path, content(figure, file_kind(path)))


def _resize(figure: Figure, inches: float, scale: float) -> None:
    """Labels keep their size while there is room, so the height changes less than the width."""
    width, height = figure.get_size_inches()
    figure.set_size_inches(inches, height * scale * (inches / scale / width) ** 0.6)
    sizes = [
        (axis, float(axis.get_major_ticks(1)[0].label1.get_fontsize()))
        for axes in every_axes(figure)
        for axis in (axes.xaxis, axes.yaxis)
    ]
    for text in set(figure.findobj(Text)):
        text.set_fontsize(scale * float(text.get_fontsize()))
    for axis, size in sizes:
        axis.set_tick_params(which="both", labelsize=scale * size)


def _plain(text: Text | str) -> str:
    runs = (as_plain(f"${run}$") if is_formula else run for run, is_formula in pieces(text))
    return " ".join("".join(runs).split())


def _numbers(figure: Figure) -> Iterator[tuple[str | float, ...]]:
    """A row for each point. A band or a shaded area is given by its outline."""
    figure.draw_without_rendering()
    for number, axes in enumerate(every_axes(figure), 1):
        panel = _plain(axes.get_title() or axes.get_title("right")) or f"panel {number}"
        across, up = _plain(axes.xaxis.label), _plain(axes.yaxis.label)
        for count, mark in enumerate(marks_of(axes), 1):
            points = np.concatenate(mark.parts) if mark.numbers is None else mark.numbers
            series = _plain(mark.label) or f"series {count}"
            yield from ((panel, series, across, x, up, y) for x, y in points.tolist())

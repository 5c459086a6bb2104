"""What a finished figure shows, read back as lines, areas and texts for the other formats."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import Collection
from matplotlib.colors import to_rgba
from matplotlib.container import BarContainer, ErrorbarContainer
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.path import Path
from matplotlib.text import Text
from matplotlib.transforms import Transform

from auction.arrays import Floats

Colour = tuple[float, float, float, float]
_NONE: Colour = (0, 0, 0, 0)


@dataclass(frozen=True)
class Mark:
    """`parts` are arrays of points in data coordinates. With a `fill` they outline an area.

    `numbers` stands in for them in a table, where a bar's corners would say less than its ends.
    It is empty for an unnamed guide, such as the edge of a cell.
    """

    label: str
    parts: list[Floats]
    stroke: Colour = _NONE
    fill: Colour = _NONE
    line_width: float = 0.0
    dashes: str = "-"
    marker: str = ""
    marker_size: float = 0.0
    marker_fill: Colour = _NONE
    numbers: Floats | None = None


def every_axes(figure: Figure) -> Iterator[Axes]:
    """With the insets and the second scales, each after the axes that it belongs to."""
    for axes in figure.axes:
        yield axes
        yield from axes.child_axes  # type: ignore[misc]


def pieces(text: Text | str) -> Iterator[tuple[str, bool]]:
    """The runs of a label, and whether each is mathematics, as matplotlib reads them."""
    content = text if isinstance(text, str) else text.get_text()
    if isinstance(text, Text) and not text.get_parse_math():
        yield content, False
        return
    runs = re.split(r"(?<!\\)\$", content)
    for number, run in enumerate(runs if len(runs) % 2 else [content]):
        yield (run, True) if number % 2 else (run.replace(r"\$", "$"), False)


def marks_of(axes: Axes) -> list[Mark]:
    """In the order in which they are drawn."""
    artists: list[Artist] = [*axes.collections, *axes.patches, *axes.lines]
    names, bars = _names(axes), _bars(axes)
    found = []
    for artist in sorted(artists, key=Artist.get_zorder):
        label = names.get(artist, str(artist.get_label()))
        label = "" if label.startswith("_") else label
        is_guide = not (label or artist.get_transform().contains_branch(axes.transData))
        numbers = np.empty((0, 2)) if is_guide else bars.get(artist)
        found += [replace(mark, label=label, numbers=numbers) for mark in _read(artist, axes)]
    return [mark for mark in found if mark.parts]


def look_of(artist: Any) -> Mark:
    """How a line or an area is drawn, with none of its points."""
    if not isinstance(artist, Line2D):
        stroke, fill = to_rgba(artist.get_edgecolor()), to_rgba(artist.get_facecolor())
        return Mark("", [], stroke, fill, artist.get_linewidth())
    marker = str(artist.get_marker()).strip()
    has_line = artist.get_linestyle() not in ("None", "", " ")
    return Mark(
        "",
        [],
        stroke=to_rgba(artist.get_color(), artist.get_alpha()),
        line_width=artist.get_linewidth() * has_line,
        dashes=str(artist.get_linestyle()),
        marker="" if marker.lower() == "none" else marker,
        marker_size=artist.get_markersize(),
        marker_fill=to_rgba(artist.get_markerfacecolor()),
    )


def _read(artist: Artist, axes: Axes) -> Iterator[Mark]:
    transform = artist.get_transform()
    if isinstance(artist, Line2D):
        mark = replace(look_of(artist), parts=_parts(artist.get_path(), transform, axes))
        if isinstance(marked := artist.get_markevery(), list):
            yield replace(mark, marker="")
            mark = replace(mark, parts=[mark.parts[0][marked]], line_width=0)
        yield mark
    elif isinstance(artist, Patch):
        yield replace(look_of(artist), parts=_parts(artist.get_path(), transform, axes))
    elif isinstance(artist, Collection):
        looks = artist.get_edgecolor(), artist.get_facecolor(), np.ravel(artist.get_linewidth())
        for number, path in enumerate(artist.get_paths()):
            stroke, fill, width = (_cycled(one, number) for one in looks)
            parts = _parts(path, transform, axes)
            yield Mark("", parts, tuple(stroke), tuple(fill), float(np.max(width)))


def _cycled(options: Any, number: int) -> Any:
    return options[number % len(options)] if len(options) else _NONE


def _parts(path: Path, transform: Transform, axes: Axes) -> list[Floats]:
    points = np.asarray(path.vertices, dtype=np.float64)
    codes = np.full(len(points), Path.LINETO) if path.codes is None else np.asarray(path.codes)
    if points.size and transform != axes.transData:
        points = (transform - axes.transData).transform(points)
    is_kept = np.isfinite(points).all(axis=1) & (codes != Path.CLOSEPOLY)
    starts = np.flatnonzero((codes == Path.MOVETO) | ~is_kept)
    runs = zip(np.split(points, starts), np.split(is_kept, starts), strict=True)
    return [run[kept] for run, kept in runs if kept.any()]


def _names(axes: Axes) -> dict[Artist, str]:
    """A series with error bars is labelled as a whole, and a bar by its category."""
    names: dict[Artist, str] = {}
    for container in axes.containers:
        if isinstance(container, ErrorbarContainer):
            line, _, ranges = container.lines
            names[line] = label = str(container.get_label())
            names |= dict.fromkeys(ranges, f"{label}, interval")
        elif isinstance(container, BarContainer) and axes.yaxis.have_units():
            categories = (tick.get_text() for tick in axes.get_yticklabels())
            names |= dict(zip(container.patches, categories, strict=False))
    return names


def _bars(axes: Axes) -> dict[Artist, Floats]:
    """The middles of each bar's two ends."""
    ends: dict[Artist, Floats] = {}
    for container in axes.containers:
        if isinstance(container, BarContainer):
            middles = np.array([[0.5, 0], [0.5, 1]])
            middles = middles[:, ::-1] if container.orientation == "horizontal" else middles
            ends |= {bar: bar.get_patch_transform().transform(middles) for bar in container.patches}
    return ends

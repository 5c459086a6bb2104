"""A figure as pgfplots source with its data, which takes the fonts of the document."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.legend import Legend
from matplotlib.path import Path
from matplotlib.text import Text

from auction.arrays import Floats
from shillproof.figures.marks import Colour, Mark, every_axes, look_of, marks_of, pieces
from shillproof.text import escaped_for_latex

POINTS_PER_INCH = 72.27
_MOST_POINTS = 1000  # TeX's memory is small, so a longer series is thinned to what can be seen
_FAR = 3  # points are kept within so many lengths of an axis, past which TeX's numbers overflow
_MOST_OFFSET = 30  # TeX has five digits, so an axis further from 0 than this many lengths is moved
_SIZES = (9.5, "normalsize"), (8.2, "small"), (7.2, "footnotesize"), (6, "scriptsize"), (0, "tiny")
_DASHES = {"--": "dashed", ":": "densely dotted", "-.": "dash dot"}
_MARKERS = {
    **dict.fromkeys("o.", "*"),
    **dict.fromkeys("ph", "pentagon*"),
    **dict.fromkeys("^v", "triangle*"),
    **dict.fromkeys("xX", "x"),
    **{"s": "square*", "D": "diamond*", "P": "+", "*": "star"},
}
_SYMBOLS = {"\u2212": "$-$", "\u00b1": r"$\pm$", "\u00d7": r"$\times$"}
_RAISED = "[\u207b\u2070\u00b9\u00b2\u00b3\u2074-\u2079]+"


def as_pgfplots(figure: Figure, *, fills_line: bool) -> str:
    """Its lengths are shares of `\\linewidth` if it `fills_line`, and otherwise points."""
    figure.draw_without_rendering()
    page = _Page(figure, fills_line)
    lines = [
        r"% A figure from shillproof. It needs \usepackage{pgfplots}, and is placed with \input.",
        r"\noindent\begin{tikzpicture}",
        r"\pgfplotsset{compat=1.16}",
        rf"\useasboundingbox (0,0) rectangle {page.point(*figure.bbox.size)};",
    ]
    for axes in every_axes(figure):
        lines += _axis_environment(axes, page)
    texts = [*figure.texts]
    for axes in every_axes(figure):
        texts += [*axes.texts, axes.xaxis.offsetText, axes.yaxis.offsetText]
    lines += (_node(text, page) for text in texts if text.get_text() and text.get_visible())
    return "\n".join([*lines, "\\end{tikzpicture}%\n"])


@dataclass(frozen=True)
class _Page:
    figure: Figure
    fills_line: bool

    def length(self, pixels: float) -> str:
        if self.fills_line:
            return rf"{np.floor(pixels / self.figure.bbox.width * 1e4) / 1e4:.4f}\linewidth"
        return f"{np.floor(pixels / self.figure.dpi * POINTS_PER_INCH * 100) / 100:.2f}pt"

    def point(self, x: float, y: float) -> str:
        return f"({self.length(x)},{self.length(y)})"


@dataclass(frozen=True)
class _Scale:
    """An axis that pgfplots can draw gets the numbers as they are, and any other gets shares."""

    axis: Axis

    @property
    def ends(self) -> Floats:
        return np.sort(self.axis.get_view_interval())

    @property
    def is_direct(self) -> bool:
        (low, high), kind = self.ends, self.axis.get_scale()
        return kind == "log" or (kind == "linear" and abs(low) <= _MOST_OFFSET * (high - low))

    def place(self, values: Any) -> Floats:
        forward = self.axis.get_transform()
        low, high = forward.transform(self.ends)
        with np.errstate(all="ignore"):
            shares = (forward.transform(np.array(values, dtype=np.float64)) - low) / (high - low)
        near = np.nan_to_num(shares, nan=-_FAR).clip(-_FAR, 1 + _FAR)
        if not self.is_direct:
            return np.asarray(near)
        edge = forward.inverted().transform(low + near * (high - low))
        return np.where(near == shares, values, edge)

    def options(self) -> Iterator[str]:
        axis, name = self.axis, self.axis.axis_name  # type: ignore[attr-defined]
        low, high = self.place(self.ends)
        yield f"{name}min={low:.7g}, {name}max={high:.7g}"
        yield from [f"{name}mode=log"] * (axis.get_scale() == "log")
        yield from [f"{name} dir=reverse"] * bool(axis.get_inverted())
        ticks = self._ticks()
        if not ticks:
            yield f"axis {name} line=none, {name}tick=\\empty"
            return
        is_far = axis.get_label_position() in ("top", "right") or ticks[0][0].label2.get_visible()
        side = {"x": ("bottom", "top"), "y": ("left", "right")}[name][is_far]
        places = ",".join(f"{x:.7g}" for x in self.place([tick.get_loc() for tick, _ in ticks]))
        yield f"axis {name} line*={side}, {name}tick={{{places}}}"
        yield f"{name}ticklabels={{{','.join(f'{{{_latex(label)}}}' for _, label in ticks)}}}"
        yield f"{name}ticklabel style={{{_font(ticks[0][1])}}}"
        yield from [f"{name}majorgrids"] * ticks[0][0].gridline.get_visible()
        if axis.label.get_text():
            yield f"{name}label={{{_latex(axis.label)}}}, {name}label style={{{_font(axis.label)}}}"

    def _ticks(self) -> list[tuple[Any, Text]]:
        low, high = self.ends
        slack, ticks = (high - low) * 1e-9 * (self.axis.get_scale() != "log"), []
        for tick in (*self.axis.get_major_ticks(), *self.axis.get_minor_ticks()):
            label = tick.label2 if tick.label2.get_visible() else tick.label1
            if label.get_text() and low - slack <= tick.get_loc() <= high + slack:
                ticks.append((tick, label))
        return ticks if self.axis.get_visible() else []


def _axis_environment(axes: Axes, page: _Page) -> Iterator[str]:
    x, y = _Scale(axes.xaxis), _Scale(axes.yaxis)
    box = getattr(axes, "_parent", axes).bbox  # a second scale has no area of its own
    options = [
        f"at={{{page.point(*box.p0)}}}, anchor=south west, scale only axis",
        f"width={page.length(box.width)}, height={page.length(box.height)}",
        "scaled ticks=false, tick align=outside, major tick length=2.5pt, minor tick num=0",
        "xminorticks=false, yminorticks=false, grid style={black!10}",
        *x.options(),
        *y.options(),
    ]
    if title := next((text for text in _titles(axes) if text.get_text()), None):
        lift = page.length(title.get_window_extent().y0 - box.y1)
        side = title.get_horizontalalignment()
        at, anchor = ("1", "south east") if side == "right" else ("0.5", "south")
        look = f"at={{({at},1)}}, anchor={anchor}, yshift={lift}, inner sep=0pt, {_font(title)}"
        options += [f"title={{{_latex(title)}}}", f"every axis title/.style={{{look}}}"]
    is_first = axes is page.figure.axes[0]
    legends = [one for one in (axes.get_legend(), *page.figure.legends * is_first) if one][:1]
    options += (_legend_style(legend, axes) for legend in legends)
    moved = [name for name, scale in (("x", x), ("y", y)) if not scale.is_direct]
    yield from (
        f"% Here {name} is a share of its axis. The ticks give its values." for name in moved
    )
    yield "\\begin{axis}[\n  " + ",\n  ".join(options) + "]"
    yield from (_plot(mark, x, y, axes) for mark in (marks_of(axes) if box is axes.bbox else ()))
    for legend in legends:
        for handle, text in zip(legend.legend_handles, legend.get_texts(), strict=True):
            yield rf"\addlegendimage{{{_legend_image(handle, text, axes)}}}"
            yield rf"\addlegendentry{{{_latex(text)}}}"
    yield r"\end{axis}"


def _titles(axes: Axes) -> list[Text]:
    return [axes.title, axes._right_title]  # type: ignore[attr-defined]


def _legend_style(legend: Legend, axes: Axes) -> str:
    """It is anchored at the side nearest to an edge, as its width depends on the font."""
    box = legend.get_window_extent().transformed(axes.transAxes.inverted())
    at_left = box.x0 > 1 or 0 <= box.x0 < 1 - box.x1
    x, anchor = (box.x0, "west") if at_left else (box.x1, "east")
    columns = len({round(text.get_window_extent().x0) for text in legend.get_texts()})
    frame = "draw=black!20" if legend.get_frame_on() else "draw=none, fill=none"
    place = f"at={{({x:.3f},{(box.y0 + box.y1) / 2:.3f})}}, anchor={anchor}"
    look = f"{place}, {frame}, inner sep=1pt, row sep=-2pt, {_font(legend.get_texts()[0])}"
    return f"legend columns={columns}, legend cell align=left, legend style={{{look}}}"


def _legend_image(handle: Any, text: Text, axes: Axes) -> str:
    # The legend's own copy of a series with error bars has lost its marks.
    whole = (one for one in axes.containers if one.get_label() == text.get_text())
    look = look_of(next((one[0] for one in whole), handle))
    size = float(text.get_fontsize())
    if look.fill[3]:
        style = _area_style(look)
        path = f"(0pt,-{size / 4:.1f}pt) rectangle ({2 * size:.1f}pt,{size / 3:.1f}pt)"
    else:
        style = f"{_line_style(look)}, mark indices=2"
        path = f"plot coordinates {{(0pt,0pt) ({size:.1f}pt,0pt) ({2 * size:.1f}pt,0pt)}}"
    return rf"legend image code/.code={{\draw[{style}] {path};}}"


def _plot(mark: Mark, x: _Scale, y: _Scale, axes: Axes) -> str:
    parts = [_thinned(part, mark, axes) for part in mark.parts]
    placed = [zip(x.place(part[:, 0]), y.place(part[:, 1]), strict=True) for part in parts]
    points = [[f"({a:.7g},{b:.7g})" for a, b in part] for part in placed]
    if mark.fill[3]:
        outlines = (" --\n  ".join([*part, "cycle"]) for part in points)
        return rf"\path[{_area_style(mark)}, even odd rule] {' '.join(outlines)};"
    rows = "\n\n".join(
        "\n".join("  " + " ".join(part[at : at + 4]) for at in range(0, len(part), 4))
        for part in points
    )
    return f"\\addplot[{_line_style(mark)}, forget plot] coordinates {{\n{rows}\n}};"


def _thinned(points: Floats, mark: Mark, axes: Axes) -> Floats:
    if len(points) <= _MOST_POINTS:
        return points
    pixels = axes.transData.transform(points)
    if not (mark.line_width or mark.fill[3]):
        cells = np.round(pixels / max(mark.marker_size, 1))
        return points[np.sort(np.unique(cells, axis=0, return_index=True)[1])]
    simpler = np.asarray(Path(pixels).cleaned(simplify=True).vertices)[:-1]
    return axes.transData.inverted().transform(simpler[:: 1 + len(simpler) // (4 * _MOST_POINTS)])


def _colour(colour: Colour) -> str:
    red, green, blue = (round(255 * part) for part in colour[:3])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _area_style(mark: Mark) -> str:
    has_edge = mark.line_width and mark.stroke[3] == 1
    edge = f"{_colour(mark.stroke)}, line width={mark.line_width:.2g}pt" if has_edge else "none"
    return f"fill={_colour(mark.fill)}, fill opacity={mark.fill[3]:.2g}, draw={edge}"


def _line_style(mark: Mark) -> str:
    line = f"line width={0.8 * mark.line_width:.2g}pt, {_DASHES.get(mark.dashes, 'solid')}"
    parts = [f"color={_colour(mark.stroke)}", line if mark.line_width else "only marks"]
    if not mark.marker:
        return ", ".join([*parts, "mark=none"])
    fill = f"fill={_colour(mark.marker_fill)}, fill opacity={mark.marker_fill[3]:.2g}"
    turn = ", rotate=180" * (mark.marker == "v")
    size = mark.marker_size / (5 if mark.marker == "." else 2.4)
    look = f"mark={_MARKERS.get(mark.marker, '*')}, mark size={size:.2g}pt"
    return ", ".join([*parts, look, f"mark options={{solid, line width=0.6pt, {fill}{turn}}}"])


def _font(text: Text) -> str:
    size = next(name for least, name in _SIZES if float(text.get_fontsize()) >= least)
    return rf"font=\{size}, align=center"


def _node(text: Text, page: _Page) -> str:
    box, side = text.get_window_extent(), text.get_horizontalalignment()
    x, anchor = {"left": (box.x0, "west"), "right": (box.x1, "east")}.get(
        side, ((box.x0 + box.x1) / 2, "center")
    )
    look = f"anchor={anchor}, inner sep=0pt, text={_colour(to_rgba(text.get_color()))}"
    place = page.point(x, (box.y0 + box.y1) / 2)
    return rf"\node[{look}, {_font(text)}] at {place} {{{_latex(text)}}};"


def _latex(text: Text) -> str:
    runs = (
        "$" + run.replace(r"\mathdefault", "") + "$" if is_formula else _prose(run)
        for run, is_formula in pieces(text)
    )
    return "".join(runs)


def _prose(run: str) -> str:
    """pdfLaTeX stops at a letter that it does not know, so accents go and the rest become "?"."""

    def plain(part: str) -> str:
        if re.fullmatch(_RAISED, part):
            return "$^{" + unicodedata.normalize("NFKC", part).replace("\u2212", "-") + "}$"
        letters = (c for c in unicodedata.normalize("NFKD", part) if not unicodedata.combining(c))
        known = "".join(c if " " <= c <= "~" else "?" for c in letters)
        return (_SYMBOLS | {"\n": r"\\{}"}).get(part, escaped_for_latex(known))

    return "".join(map(plain, re.split(f"({_RAISED}|[\n{''.join(_SYMBOLS)}])", run)))

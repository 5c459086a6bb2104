"""One look for every figure, and files whose bytes depend on the data alone."""

import functools
import io
import math
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import cycle
from pathlib import Path
from typing import Any, ParamSpec

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import NullLocator

from auction.errors import InputError, check_name
from auction.reading.files import write_atomically

# The Okabe-Ito palette, which readers with colour blindness can tell apart.
BLUE, ORANGE, GREEN, RED = "#0072B2", "#E69F00", "#009E73", "#D55E00"
PURPLE, SKY, BLACK, GREY = "#CC79A7", "#56B4E9", "#000000", "#767676"
WINE, INDIGO = "#882255", "#332288"  # from Paul Tol's muted scheme, for two more learners

LEARNER_STYLES: dict[str, dict[str, Any]] = {
    "repaired": {"color": BLUE, "marker": "o"},
    "printed": {"color": RED, "marker": "X"},
    "robust": {"color": ORANGE, "marker": "s"},
    "fixed": {"color": GREY, "marker": "v"},
    "banded": {"color": WINE, "marker": "p"},
    "laddered": {"color": INDIGO, "marker": "h"},
    "tuned": {"color": GREEN, "marker": "D"},
    "ucb": {"color": SKY, "marker": "^"},
    "thompson": {"color": PURPLE, "marker": "P"},
    "trusting": {"color": BLACK, "marker": "*"},
}

WIDTH = 6.5  # inches: the text width of a one-column paper

_STYLE: dict[Any, Any] = {
    "axes.prop_cycle": f"cycler(color={[BLUE, ORANGE, GREEN, RED, PURPLE, SKY, BLACK]})",
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.spines.right": False,
    "axes.spines.top": False,
    "axes.titlesize": 10,
    "axes.titley": 1.0,  # or each drawing measures the axes again
    "font.size": 9,
    "grid.color": "#E6E6E6",
    "grid.linewidth": 0.6,
    "legend.fontsize": 8,
    "legend.frameon": False,
    "lines.linewidth": 1.4,
    "lines.markersize": 4,
    "mathtext.default": "regular",  # each further font adds to the time that a PDF takes
    "pdf.fonttype": 42,  # venues reject the default, Type 3
    "savefig.dpi": 200,
    "svg.hashsalt": "shillproof",
}
_NO_DATES: dict[str, dict[str, None]] = {
    "svg": {"Date": None, "Creator": None},
    "pdf": {"CreationDate": None},
    "png": {},
}
_RAISED = str.maketrans(
    "-0123456789", "\u207b\u2070\u00b9\u00b2\u00b3\u2074\u2075\u2076\u2077\u2078\u2079"
)
_LABEL = 40
_P = ParamSpec("_P")


def learner_styles(learners: Iterable[str]) -> dict[str, dict[str, Any]]:
    """Of those given: ours in their order, and then the user's, with hollow marks."""
    given = dict.fromkeys(learners)
    own = (name for name in given if name not in LEARNER_STYLES)
    looks = zip(own, cycle((BLACK, PURPLE, GREEN, SKY)), cycle("oDs^v"))
    return {name: style for name, style in LEARNER_STYLES.items() if name in given} | {
        name: {"color": colour, "marker": mark, "markerfacecolor": "white"}
        for name, colour, mark in looks
    }


def plain_label(text: str) -> str:
    """Short, and as typed: matplotlib reads dollars as mathematics, and hides a leading `_`."""
    short = text if len(text) <= _LABEL else f"...{text[-_LABEL:]}"
    return " " * short.startswith("_") + short.replace("$", r"\$")


def _our_style(*, lay_out: bool = False) -> AbstractContextManager[None]:
    """On top of matplotlib's defaults, so that a user's `matplotlibrc` changes nothing.

    Saving a figure under `lay_out` would give it a layout engine again.
    """
    return matplotlib.style.context(["default", _STYLE, {"figure.constrained_layout.use": lay_out}])


def styled(draw: Callable[_P, Figure]) -> Callable[_P, Figure]:
    """Run a figure function under the project's style, leaving the caller's untouched."""

    @functools.wraps(draw)
    def draw_in_style(*args: _P.args, **kwargs: _P.kwargs) -> Figure:
        with _our_style(lay_out=True):
            figure = draw(*args, **kwargs)
            for axes in figure.axes:
                _label_decades(axes.xaxis)
                _label_decades(axes.yaxis)
            ConstrainedLayoutEngine().execute(figure)
        with _our_style():
            figure.set_layout_engine(None)  # settled once, and not again for each format
        return figure

    return draw_in_style


def _label_decades(axis: Axis) -> None:
    """Plain superscripts and no minor ticks on a long log axis: tidier, and far quicker to draw."""
    low, high = axis.get_view_interval()
    if axis.get_scale() == "log" and high > 30 * low:
        axis.set_major_formatter(lambda x, _: "10" + str(round(math.log10(x))).translate(_RAISED))
        axis.set_minor_locator(NullLocator())


@contextmanager
def _without_layout_tables() -> Iterator[None]:
    """A PDF's glyphs are already placed, yet trimming a font's rules for that is half its time."""
    from fontTools.subset import Options

    dropped, unused = getattr(Options, "_drop_tables_default", []), ["GSUB", "GPOS", "GDEF", "MATH"]
    dropped += unused
    try:
        yield
    finally:
        del dropped[-len(unused) :]


def render(figure: Figure, kind: str) -> bytes:
    """The figure as `svg`, `pdf` or `png`."""
    stream = io.BytesIO()
    with _our_style(), _without_layout_tables() if kind == "pdf" else nullcontext():
        figure.savefig(stream, format=kind, metadata=_NO_DATES[kind])
    return stream.getvalue()


def file_kind(path: Path) -> str:
    """The format that a file's name asks for. Call it before long work, to refuse early."""
    kind = path.suffix.lower().lstrip(".")
    if kind not in _NO_DATES:
        raise InputError(f"a figure's name must end in .svg, .pdf or .png, not {path.name!r}")
    return kind


def save(figure: Figure, path: Path) -> None:
    write_atomically(path, render(figure, file_kind(path)))


def panels(drawers: Mapping[str, Callable[[Axes], None]], name: str) -> Figure:
    """The panel of that name alone, or `all` of them in two columns."""
    check_name(name, ("all", *drawers), "figure")
    chosen = list(drawers.values()) if name == "all" else [drawers[name]]
    rows, columns = (len(chosen) + 1) // 2, min(len(chosen), 2)
    figure = Figure(figsize=(WIDTH * (1.6 if columns > 1 else 0.85), 3.4 * rows))
    grid = figure.add_gridspec(rows, columns)
    for axes, draw in [(figure.add_subplot(grid[at]), draw) for at, draw in enumerate(chosen)]:
        draw(axes)
    return figure

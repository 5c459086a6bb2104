"""One look for every figure, and files whose bytes depend on the data alone."""

import functools
import io
import math
from collections.abc import Callable, Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from itertools import cycle
from typing import Any, ParamSpec

import matplotlib.style
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import NullLocator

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


def our_style(*, with_layout: bool = False) -> AbstractContextManager[None]:
    """On top of matplotlib's defaults, so that a user's `matplotlibrc` changes nothing.

    Saving a figure under `with_layout` would give it a layout engine again.
    """
    return matplotlib.style.context(
        ["default", _STYLE, {"figure.constrained_layout.use": with_layout}]
    )


def styled(draw: Callable[_P, Figure]) -> Callable[_P, Figure]:
    """Run a figure function under the project's style, leaving the caller's untouched."""

    @functools.wraps(draw)
    def draw_in_style(*args: _P.args, **kwargs: _P.kwargs) -> Figure:
        with our_style(with_layout=True):
            figure = draw(*args, **kwargs)
            for axes in figure.axes:
                _label_decades(axes.xaxis)
                _label_decades(axes.yaxis)
            lay_out(figure)
        with our_style():
            figure.set_layout_engine(None)  # settled once, and not again for each format
        return figure

    return draw_in_style


def lay_out(figure: Figure) -> None:
    """Place the axes again, after a change of size or of text."""
    ConstrainedLayoutEngine().execute(figure)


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


def render(figure: Figure, kind: str, dpi: float | None = None) -> bytes:
    """The figure as `svg`, `pdf` or `png`."""
    stream = io.BytesIO()
    with our_style(), _without_layout_tables() if kind == "pdf" else nullcontext():
        figure.savefig(stream, format=kind, metadata=_NO_DATES[kind], dpi=dpi)
    return stream.getvalue()

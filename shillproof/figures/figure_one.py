"""The paper's Figure 1, with exact curves: the utility on J, beside what each bid can teach."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from auction.arrays import Floats
from lowerbound import Instance
from lowerbound.planted.instance import cell_start
from lowerbound.planted.profiles import cell_profile, channel_profile
from shillproof.figures.drawing import Drawing
from shillproof.figures.instances import cells_near, describe
from shillproof.figures.style import BLUE, GREY, ORANGE, WIDTH
from shillproof.text import figures

_MOST_CELLS = 8
_LEAST_WIDTH = 1e-9  # floats cannot place the points of a narrower cell among the bids
_CLEAR = 0.8  # above this share of a panel there are only words
_BOTTOM, _TOP = -0.15, 1.4  # of the utility's axis, in heights of the bump


def figure_one(instance: Instance) -> Drawing:
    panels = {"bump": partial(_bump, instance), "information": partial(_information, instance)}
    return Drawing(panels, describe(instance), (WIDTH / 2, 2.9))


def _bid_axis(instance: Instance, axes: Axes) -> tuple[Floats, float]:
    """Mark the cells. Returns the axis's two ends, and the left edge of the planted cell."""
    cells = cells_near(instance, _MOST_CELLS)
    exact = [cell_start(instance.width, cell) for cell in (*cells, cells[-1] + 1)]
    origin = exact[0] if instance.width < _LEAST_WIDTH else 0
    edges, left = np.array([float(edge - origin) for edge in exact]), float(instance.left - origin)
    axes.axvspan(
        left, left + float(instance.width), ymax=_CLEAR, color=GREY, alpha=0.12, linewidth=0
    )
    for edge in edges[1:-1]:
        axes.axvline(edge, ymax=_CLEAR, color=GREY, linewidth=0.6, linestyle=":")
    ends = (f"{edge}" if edge.denominator < 1000 else f"{float(edge):.6g}" for edge in exact)
    first, *_, last = ends
    middle = left + float(instance.width) / 2
    marks = {edges[0]: first, middle: "cell $a$", edges[-1]: last}
    if instance.cell in (cells[0], cells[-1]):  # its label would run into the nearer end's
        del marks[edges[0] if instance.cell == cells[0] else edges[-1]]
    axes.set_xticks(list(marks), list(marks.values()))
    part = f"cells {cells[0]:,} to {cells[-1]:,} of " * (len(cells) < instance.cells)
    axes.set(xlabel=f"bid $p$ in {part}$J = [1/3, 1/2]$", xlim=(edges[0], edges[-1]))
    axes.grid(False)
    return edges[[0, -1]], left


def _bump(instance: Instance, axes: Axes) -> None:
    (ends, left), profile = _bid_axis(instance, axes), cell_profile(instance, steps=60)
    bids = np.r_[ends[0], left + float(instance.width) * profile.offsets, ends[1]]
    height = float(instance.height)
    axes.plot(bids, np.r_[0, profile.utility_gain, 0], color=BLUE, label="utility above 1/4")
    axes.set_yticks([0, height], ["0", r"$\varepsilon$"])
    axes.set(ylim=(_BOTTOM * height, _TOP * height), ylabel="$u_a(p) - 1/4$", title="Utility")
    note = f"height magnified: the bump is\n{figures(400 * height, 2)}% of the utility 1/4"
    axes.text(0.5, 0.98, note, ha="center", va="top", fontsize=8, transform=axes.transAxes)


def _information(instance: Instance, axes: Axes) -> None:
    (ends, left), profile = _bid_axis(instance, axes), channel_profile(instance)
    bids = np.r_[ends[0], left + float(instance.width) * profile.offsets, ends[1]]
    channels = (
        ("win or loss", BLUE, "-", np.r_[0, profile.win_loss, 0]),
        ("low shill", ORANGE, "--", np.r_[profile.low_shill[0], profile.low_shill, 0]),
    )
    for name, colour, dashes, nats in channels:
        axes.plot(bids, nats, color=colour, linestyle=dashes, label=name)
    low, high = sorted(nats.max() for *_, nats in channels)
    if high > 10 * low > 0:  # on a linear axis the weaker channel could not be seen
        axes.set(yscale="log", ylim=(low / 30, high * (30 * high / low) ** 0.35))
    else:
        axes.set_ylim(0, 1.4 * high)
    axes.set(ylabel="KL of one round, in nats", title="Information, by channel")
    axes.legend(loc="upper right")

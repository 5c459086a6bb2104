"""Figures of a hard instance. Every axis is to scale, and an inset shows the planted cell."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from auction.arrays import Floats
from auction.formulas import shilled_cdf
from lowerbound import Instance
from lowerbound.planted.formulas import HARD_END, HARD_START
from lowerbound.planted.instance import Baseline, max_height
from lowerbound.planted.profiles import cell_profile, channel_profile
from shillproof.figures.drawing import Drawing
from shillproof.figures.style import BLACK, BLUE, GREY, ORANGE, WIDTH, styled
from shillproof.text import figures, typeset

_J = float(HARD_START), float(HARD_END)
_MOST_CELLS_DRAWN = 12
_OFFSET_LABEL = "position in the planted cell"


def instance_drawing(instance: Instance) -> Drawing:
    drawers = {"utility": _utility, "cdfs": _cdfs, "family": _family, "phi": _phi}
    panels = {key: partial(draw, instance) for key, draw in drawers.items()}
    return Drawing(panels, describe(instance))


def cells_near(instance: Instance, most: int) -> range:
    """Up to `most` cells in a row, among which is the planted one."""
    first = max(1, min(instance.cell - most // 2, instance.cells - most + 1))
    return range(first, min(instance.cells, first + most - 1) + 1)


def describe(instance: Instance) -> str:
    sizes = rf"$h$ = {typeset(instance.width)}, $\varepsilon$ = {typeset(instance.height)}"
    return (
        rf"{sizes}, $\gamma$ = {typeset(instance.gamma)}, cell {instance.cell:,} of "
        f"{instance.cells:,}"
    )


def _bids(instance: Instance) -> Floats:
    cell = np.linspace(float(instance.left), float(instance.right), 60)
    return np.union1d(np.linspace(0, 1, 301)[:-1], [*cell, *_J, 1 - 1e-9])


def _inset(
    axes: Axes, box: tuple[float, float, float, float], at: tuple[float, float], title: str
) -> Axes:
    inset = axes.inset_axes(box)
    inset.set_title(title, fontsize=7.5, pad=3, loc="right")
    inset.set_xticks([0, 1], ["left", "right"])
    inset.tick_params(labelsize=7)
    inset.yaxis.set_major_formatter(lambda y, _: f"{y:.3g}")
    inset.locator_params(axis="y", nbins=3)
    inset.grid(False)
    axes.plot(
        *at, marker="o", markersize=11, markerfacecolor="none", color=BLACK, markeredgewidth=0.7
    )
    return inset


def _utility(instance: Instance, axes: Axes) -> None:
    bids, profile = _bids(instance), cell_profile(instance)
    axes.axvspan(*_J, color=GREY, alpha=0.12, linewidth=0, label="hard interval $J$")
    axes.plot(bids, instance.market.utility(1, bids), color=BLUE, label="planted utility")
    axes.set(
        xlabel="bid $p$",
        ylabel="utility $(1-p)F_a(p)$",
        title="Planted utility",
        xlim=(0, 1),
        ylim=(0, 0.36),
    )
    axes.legend(loc="upper left")
    peak = float(instance.left + instance.width / 2), 0.25
    inset = _inset(axes, (0.72, 0.66, 0.27, 0.25), peak, "circled cell: utility above 1/4")
    inset.plot(profile.offsets, profile.utility_gain, color=BLUE)


def _cdfs(instance: Instance, axes: Axes) -> None:
    bids, profile, market = _bids(instance), cell_profile(instance), instance.market
    buyer = market.buyer.cdf(bids)
    axes.axvspan(*_J, color=GREY, alpha=0.12, linewidth=0)
    axes.plot(bids, buyer, color=BLUE, label="buyer, $F_a$")
    reported = shilled_cdf(buyer, market.shill.cdf(bids))
    axes.plot(bids, reported, color=ORANGE, linestyle="--", label="reports, $F_O = F_a F_S$")
    axes.plot(1, 1, marker="o", color=BLACK, clip_on=False, linestyle="", label="both jump to 1")
    axes.set(
        xlabel="bid $p$", ylabel="CDF", title="Planted and shilled CDFs", xlim=(0, 1), ylim=(0, 1)
    )
    axes.legend(loc="upper left")
    middle = float(instance.left + instance.width / 2)
    inset = _inset(
        axes,
        (0.64, 0.64, 0.3, 0.25),
        (middle, float(Baseline().cdf(middle))),
        "circled cell: change from the baseline",
    )
    inset.plot(profile.offsets, profile.cdf_lift, color=BLUE)
    inset.plot(
        profile.offsets,
        shilled_cdf(profile.cdf_lift, float(instance.gamma)),
        color=ORANGE,
        linestyle="--",
    )


def _family(instance: Instance, axes: Axes) -> None:
    cells, profile = cells_near(instance, _MOST_CELLS_DRAWN), cell_profile(instance)
    for cell in cells:
        # A bump that is valid in a late cell may be too tall for an earlier one.
        if cell >= instance.cell or instance.height <= float(max_height(instance.width, cell)):
            planted = cell == instance.cell
            style = (
                {"color": BLUE, "label": "planted"}
                if planted
                else {"color": GREY, "linestyle": ":"}
            )
            axes.plot(cell - 0.5 + profile.offsets, profile.utility_gain, **style)  # type: ignore[arg-type]
    axes.plot([], [], color=GREY, linestyle=":", label="the alternatives")
    axes.set_xticks(
        cells[:: 1 if cells[-1] < 100 else 4],
        [f"{c:,}" for c in cells[:: 1 if cells[-1] < 100 else 4]],
    )
    shown = "" if len(cells) == instance.cells else f", {len(cells)} of {instance.cells:,} shown"
    axes.set(
        xlabel=f"cell of $J$, each {figures(str(instance.width))} wide",
        ylabel="utility above 1/4",
        title=f"The family of bumps{shown}",
    )
    axes.set_ylim(0, 1.25 * float(instance.height))
    axes.legend(loc="upper right", ncols=2)


def _phi(instance: Instance, axes: Axes) -> None:
    profile = cell_profile(instance)
    offsets, change = np.r_[-0.25, profile.offsets, 1.25], np.r_[0, profile.phi - 1, 0]
    falling = np.r_[np.diff(change) < 0, False] | np.r_[False, np.diff(change) < 0]
    axes.plot(offsets, change, color=BLUE, label="planted instance")
    axes.plot(
        offsets[1:-1],
        np.where(falling, change, np.nan)[1:-1],
        color=ORANGE,
        linewidth=4,
        zorder=1,
        label="falling, which Assumption 1 forbids",
    )
    if change.max() > 10:
        axes.set_yscale("symlog", linthresh=1)
    axes.set(
        xlabel=_OFFSET_LABEL,
        ylabel=r"$\phi(p) - 1$",
        title=r"The map $\phi = p + F/f$ of Assumption 1",
    )
    axes.margins(y=0.25)
    axes.legend(loc="upper left")


@styled
def draw_channels(instance: Instance) -> Figure:
    """One round's KL against the bid. It is constant left of the cell and 0 right of it."""
    profile = channel_profile(instance)
    figure = Figure(figsize=(WIDTH, 3.4))
    axes = figure.subplots()
    offsets = np.r_[-0.5, profile.offsets]
    channels = (
        ("win/loss", BLUE, np.r_[0, profile.win_loss], (0, 1), profile.paper_win_loss),
        (
            "low shill",
            ORANGE,
            np.r_[profile.low_shill[0], profile.low_shill],
            (-0.5, 1.25),
            profile.paper_low_shill,
        ),
    )
    for name, colour, exact, reach, envelope in channels:
        axes.plot(offsets, np.where(exact > 0, exact, np.nan), color=colour, label=f"{name}, exact")
        axes.plot(
            reach,
            [envelope] * 2,
            color=colour,
            linestyle="--",
            label=f"{name}, the paper's envelope",
        )
    lowest = min(profile.win_loss.max(), profile.low_shill.max()) / 300
    axes.set(
        yscale="log",
        xlim=(-0.5, 1.25),
        ylabel="KL of one round, in nats",
        title="KL against the bid, by channel",
    )
    axes.set_ylim(lowest, 3 * max(profile.paper_win_loss, profile.paper_low_shill))
    axes.set_xticks([-0.5, 0, 0.5, 1], ["lower", "left edge", "peak", "right edge"])
    axes.set_xlabel("bid $p$; both channels are 0 above the cell")
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    figure.supxlabel(describe(instance), fontsize=8, color=GREY)
    return figure

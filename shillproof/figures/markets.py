"""The figure of what shilling does to a trusting bidder."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from auction import Diagnosis, Market, formulas
from shillproof.figures.drawing import ALL, Drawing
from shillproof.figures.style import BLUE, ORANGE, WIDTH, styled


def shilling_drawing(market: Market, found: Diagnosis) -> Drawing:
    return Drawing(
        {
            "utility": partial(_utility, market, found),
            "bids": partial(_by_share, found, found.bids, "bid", "Best bid of a trusting bidder"),
            "losses": partial(
                _by_share, found, found.losses, "utility a round", "True utility lost"
            ),
        }
    )


@styled
def draw_shilling(
    market: Market, found: Diagnosis, units: tuple[float, str] | None = None, name: str = ALL
) -> Figure:
    """`units` is what a bid of 1 is worth, and in what. It adds a second scale."""
    chosen = shilling_drawing(market, found).chosen(name)
    width = WIDTH * (1.7 if units else 1.4) if name == ALL else 0.75 * WIDTH
    figure = Figure(figsize=(width, 3.0))
    row = figure.subplots(1, len(chosen), squeeze=False)[0]
    for axes, draw in zip(row, chosen, strict=True):
        draw(axes)
    if units:
        unit, label = units
        scale: Any = (lambda share: share * unit, lambda amount: amount / unit)
        for axes in row:
            axes.secondary_yaxis("right", functions=scale).set_ylabel(label, parse_math=False)
        if name in (ALL, "utility"):
            row[0].secondary_xaxis("top", functions=scale)
            row[0].set_title(row[0].get_title(), pad=22)
    return figure


def _utility(market: Market, found: Diagnosis, axes: Axes) -> None:
    grid = np.union1d(np.linspace(0, found.value, 600), [found.honest_bid, found.shilled_bid])
    honest = market.utility(found.value, grid)
    believed = formulas.shilled_cdf(honest, market.shill.cdf(grid))
    for heights, best, colour, line, label in (
        (honest, found.honest_bid, BLUE, "-", "true"),
        (believed, found.shilled_bid, ORANGE, "--", "as the reports suggest"),
    ):
        marked = [int(np.searchsorted(grid, best))]
        axes.plot(
            grid, heights, color=colour, linestyle=line, marker="o", markevery=marked, label=label
        )
    axes.set(xlabel="bid $p$", ylabel="utility", title=f"Utility at the value {found.value:.4g}")
    axes.set_ylim(0, 1.35 * found.honest_utility or 1)
    axes.legend(loc="upper right")


def _by_share(
    found: Diagnosis, amounts: tuple[float, ...], label: str, title: str, axes: Axes
) -> None:
    axes.plot(found.shilled_shares, amounts, color=ORANGE, marker=".")
    axes.set(xlabel=r"share of shilled reports, $1-\lambda$", ylabel=label, title=title)

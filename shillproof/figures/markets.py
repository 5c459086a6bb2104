"""The figure of what shilling does to a trusting bidder."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure

from auction import Diagnosis, Market, formulas
from shillproof.figures.style import BLUE, ORANGE, WIDTH, styled


@styled
def draw_shilling(
    market: Market, found: Diagnosis, units: tuple[float, str] | None = None
) -> Figure:
    """`units` is what a bid of 1 is worth, and in what. It adds a second scale."""
    figure = Figure(figsize=(WIDTH * (1.7 if units else 1.4), 3.0))
    curves, bids, losses = figure.subplots(1, 3)
    grid = np.union1d(np.linspace(0, found.value, 600), [found.honest_bid, found.shilled_bid])
    honest = market.utility(found.value, grid)
    believed = formulas.shilled_cdf(honest, market.shill.cdf(grid))
    for heights, best, colour, line, label in (
        (honest, found.honest_bid, BLUE, "-", "true"),
        (believed, found.shilled_bid, ORANGE, "--", "as the reports suggest"),
    ):
        marked = [int(np.searchsorted(grid, best))]
        curves.plot(
            grid, heights, color=colour, linestyle=line, marker="o", markevery=marked, label=label
        )
    curves.set(xlabel="bid $p$", ylabel="utility", title=f"Utility at the value {found.value:.4g}")
    curves.set_ylim(0, 1.35 * found.honest_utility or 1)
    curves.legend(loc="upper right")
    share = r"share of shilled reports, $1-\lambda$"
    bids.plot(found.shilled_shares, found.bids, color=ORANGE, marker=".")
    bids.set(xlabel=share, ylabel="bid", title="Best bid of a trusting bidder")
    losses.plot(found.shilled_shares, found.losses, color=ORANGE, marker=".")
    losses.set(xlabel=share, ylabel="utility a round", title="True utility lost")
    if units:
        unit, name = units
        scale: Any = (lambda share: share * unit, lambda amount: amount / unit)
        for axes in (curves, bids, losses):
            axes.secondary_yaxis("right", functions=scale).set_ylabel(name, parse_math=False)
        curves.secondary_xaxis("top", functions=scale)
        curves.set_title(curves.get_title(), pad=22)
    return figure

"""Figures of the rate under Assumption 1, which is min(T^(3/5), sqrt(T) gamma^(-1/4))."""

from collections.abc import Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from shillproof.figures.rates import lines_in_horizon, plot_learners
from shillproof.figures.style import BLACK, BLUE, GREY, ORANGE, WIDTH, styled
from shillproof.text import typeset
from upperbound.studies.worst_case import WorstCase

_CLASSES = (
    ("any buyer: the paper's rate", Fraction(2, 3), ORANGE, "--"),
    ("buyers under Assumption 1", Fraction(3, 5), BLUE, "-"),
)


@styled
def draw_regular_rates(points: Sequence[WorstCase]) -> Figure:
    """Mean regret and the certified bound, over the rate, at each gamma with several horizons."""
    lines = lines_in_horizon(points)
    figure = Figure(figsize=(WIDTH, 3.4))
    grid = figure.subplots(1, len(lines), sharey=True, squeeze=False)[0]
    for axes, (gamma, own) in zip(grid, lines.items(), strict=True):
        _over_the_rate(axes, own)
        rate = "T^{3/5}" if gamma**5 * own[0].horizon ** 2 <= 1 else r"\sqrt{T}\,\gamma^{-1/4}"
        axes.set_title(rf"$\gamma$ = {typeset(gamma)}, where the rate is ${rate}$")
    grid[0].set_ylabel("mean regret over the rate")
    figure.legend(*grid[0].get_legend_handles_labels(), loc="outside lower center", ncols=4)
    return figure


def _over_the_rate(axes: Axes, points: Sequence[WorstCase]) -> None:
    plot_learners(axes, points, lambda point: point.horizon, lambda point: point.rate)
    bounds = sorted({p.horizon: (p.certified or 0) / p.rate for p in points}.items())
    axes.plot(*zip(*bounds, strict=True), color=BLACK, marker="^", label="certified lower bound")
    axes.set_xlabel("horizon $T$")


@styled
def draw_minimax_rates() -> Figure:
    """The exponent of T in the minimax regret of both classes, along gamma = T^(-alpha)."""
    figure = Figure(figsize=(WIDTH, 3.3))
    axes, alphas = figure.subplots(), np.linspace(0, 1, 301)
    exponents = [np.minimum(1 / 2 + alphas / 4, float(most)) for _, most, _, _ in _CLASSES]
    axes.fill_between(alphas, exponents[0], exponents[1], color=GREY, alpha=0.15, linewidth=0)
    for own, (label, most, colour, dashes) in zip(exponents, _CLASSES, strict=True):
        axes.plot(alphas, own, dashes, color=colour, linewidth=2, label=label, zorder=3 - most)
        axes.text(0.99, float(most) + 0.004, f"$T^{{{most}}}$", ha="right", va="bottom")
    axes.text(0.2, 0.562, r"$\sqrt{T}\,\gamma^{-1/4}$", ha="right")
    axes.text(0.79, 0.632, "Theorem 3 needs\nthe wider class here", ha="center", va="center")
    axes.set_xticks([0, 2 / 5, 2 / 3, 1], ["0", "2/5", "2/3", "1"])
    axes.set_yticks([1 / 2, 3 / 5, 2 / 3], ["1/2", "3/5", "2/3"])
    axes.set(
        xlim=(0, 1),
        ylim=(0.49, 0.69),
        xlabel=r"$\alpha$, where the shill bids low with chance $\gamma = T^{-\alpha}$",
        ylabel="exponent of $T$ in the minimax regret",
    )
    axes.legend(loc="lower right")
    return figure

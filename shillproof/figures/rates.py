"""Figures of the rate study. Bars are 95% intervals, and mostly smaller than the marks."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, TypeVar

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lowerbound import rate
from shillproof.figures.drawing import Drawing
from shillproof.figures.style import BLACK, GREY, WIDTH, learner_styles, plain_label, styled
from shillproof.text import compact, figures, typeset
from upperbound.studies.comparison import Result
from upperbound.studies.rates import RegimeConstants
from upperbound.studies.windows import LONGEST, WINDOWS
from upperbound.studies.worst_case import WorstCase
from upperbound.sweeps.comparison import Compared

_GUIDE: dict[str, Any] = {"color": BLACK, "linestyle": "--", "linewidth": 0.9, "zorder": 1}
_CLEARANCE = 4  # a guide to the slope lies this many times below the nearest point
_Point = TypeVar("_Point", WorstCase, Result, Compared)
_REGRET = "worst-case mean regret"


def plot_learners(
    axes: Axes,
    points: Sequence[_Point],
    across: Callable[[_Point], float],
    unit: Callable[[_Point], float] = lambda _: 1.0,
    linestyle: str = "-",
) -> None:
    for learner, style in learner_styles(point.learner for point in points).items():
        own = sorted((point for point in points if point.learner == learner), key=across)
        means = np.array([point.regret.mean / unit(point) for point in own])
        margins = np.array([point.regret.margin / unit(point) for point in own])
        errors = np.nan_to_num(margins, posinf=0)  # one run has no interval
        axes.errorbar(
            [across(point) for point in own],
            means,
            (np.minimum(errors, 0.9 * means), errors),
            label=plain_label(learner),
            linestyle=linestyle,
            linewidth=1,
            **style,
        )
    axes.set(xscale="log", yscale="log" if all(p.regret.mean > 0 for p in points) else "linear")


def lines_in_horizon(points: Sequence[WorstCase]) -> dict[Fraction, list[WorstCase]]:
    """The points at each gamma that has several horizons."""
    by_gamma = {p.gamma: [q for q in points if q.gamma == p.gamma] for p in points}
    return {gamma: own for gamma, own in by_gamma.items() if len({p.horizon for p in own}) > 1}


def study_drawing(points: Sequence[WorstCase]) -> Drawing:
    lines = lines_in_horizon(points).items()
    return Drawing({f"gamma={compact(g)}": partial(_against_horizon, own) for g, own in lines})


def _against_horizon(points: Sequence[WorstCase], axes: Axes) -> None:
    plot_learners(axes, points, lambda point: point.horizon)
    title = rf"$\gamma$ = {typeset(points[0].gamma)}"
    axes.set(xlabel="horizon $T$", ylabel="mean regret", title=title)
    axes.legend(loc="upper left")


def _gamma(point: WorstCase) -> float:
    return float(point.gamma)


def _guide(points: Sequence[WorstCase]) -> RegimeConstants:
    """The constants of `repaired`, or else of the first learner."""
    names = [point.learner for point in points]
    learner = "repaired" if "repaired" in names else names[0]
    return RegimeConstants.of(point for point in points if point.learner == learner)


def _guide_label(guide: RegimeConstants) -> str:
    pricing, auction = figures(guide.pricing, 1), figures(guide.auction, 1)
    return rf"fit: min({pricing} $T^{{2/3}}$, {auction} $T^{{1/2}}\gamma^{{-1/4}}$)"


@styled
def draw_against_horizon(points: Sequence[WorstCase]) -> Figure:
    figure = Figure(figsize=(WIDTH, 3.4))
    windows = [window for window in WINDOWS if window.variable == "horizon"]
    for axes, window in zip(figure.subplots(1, 2, sharey=True), windows, strict=True):
        gamma = window.places[0][1]
        shown = [point for point in points if point.gamma == gamma]
        plot_learners(axes, shown, lambda point: point.horizon)
        ends = window.places[0][0], window.places[-1][0]
        slope = Fraction(window.theory).limit_denominator(9)
        level = min(point.ratio for point in shown) / _CLEARANCE
        heights = [level * rate(horizon, gamma) for horizon in ends]
        (line,) = axes.plot(ends, heights, label=f"guide to the slope {slope}", **_GUIDE)
        axes.legend(handles=[line], loc="upper left")
        axes.set(xlabel="horizon $T$", title=rf"$\gamma$ = {typeset(gamma)}")
    figure.axes[0].set_ylabel(_REGRET)
    columns = 5 if max(len(point.learner) for point in points) < 12 else 2
    figure.legend(handles=figure.axes[0].containers, loc="outside lower center", ncols=columns)
    return figure


@styled
def draw_against_gamma(points: Sequence[WorstCase]) -> Figure:
    figure = Figure(figsize=(WIDTH, 3.4))
    axes = figure.subplots()
    shown = [point for point in points if point.horizon == LONGEST]
    plot_learners(axes, shown, _gamma)
    gammas, guide = np.logspace(-40, 0, 161, base=2), _guide(points)
    axes.plot(
        gammas, [guide.regret(LONGEST, g) for g in gammas], label=_guide_label(guide), **_GUIDE
    )
    axes.axvspan(
        float(WINDOWS[-1].places[-1][1]),
        1,
        color=GREY,
        alpha=0.12,
        linewidth=0,
        label="window of the fit",
    )
    axes.set(
        xlabel=r"chance of a low shill, $\gamma$", ylabel=_REGRET, title=f"$T$ = {typeset(LONGEST)}"
    )
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


@styled
def draw_collapse(points: Sequence[WorstCase]) -> Figure:
    """Over T^(2/3), the rate depends on gamma T^(2/3) alone, so all points should share a curve."""
    figure = Figure(figsize=(WIDTH * 1.3, 3.7))
    main = [point for point in points if point.learner == "repaired"] or points
    groups = [group for group in (main, [p for p in points if p not in main]) if group]
    scaled, guide = np.logspace(-6, 10, 161), _guide(points)

    def unit(point: WorstCase) -> float:
        return float(point.horizon ** (2 / 3))

    grid = figure.subplots(1, len(groups), sharey=True, squeeze=False)[0]
    for axes, group in zip(grid, groups, strict=True):
        plot_learners(axes, group, lambda point: _gamma(point) * unit(point), unit, linestyle="")
        axes.plot(scaled, [guide.regret(1, x) for x in scaled], label=_guide_label(guide), **_GUIDE)
        axes.axvline(1, color=GREY, linestyle=":", label="crossover if both constants were equal")
        axes.set(
            xlabel=r"$\gamma\,T^{2/3}$",
            title="The other learners" if group is not main else "All horizons and all $\\gamma$",
        )
    grid[0].set_ylabel(f"{_REGRET} over $T^{{2/3}}$")
    entries = {
        label: handle
        for axes in grid
        for handle, label in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries.keys(), loc="outside lower center", ncols=3)
    return figure


RATE_FIGURES = {
    "regret-horizon": draw_against_horizon,
    "regret-gamma": draw_against_gamma,
    "collapse": draw_collapse,
}


@styled
def draw_comparison(results: Sequence[Result]) -> Figure:
    """Each learner's regret against the horizon, a panel for each held-out market."""
    markets = list(dict.fromkeys(result.market for result in results))
    rows, columns = -(-len(markets) // 4), min(len(markets), 4)
    figure = Figure(figsize=(WIDTH * 1.3, 2.4 * rows + 0.6))
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    for axes, market in zip(grid.flat, markets, strict=False):
        plot_learners(
            axes, [r for r in results if r.market == market], lambda result: result.horizon
        )
        axes.set_title(market, fontsize=9)
        axes.minorticks_off()
    for axes in grid[-1]:
        axes.set_xlabel("horizon $T$")
    figure.supylabel("mean regret", fontsize=9)
    figure.legend(handles=grid[0, 0].containers, loc="outside lower center", ncols=5)
    return figure

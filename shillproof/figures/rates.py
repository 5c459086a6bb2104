"""Figures of the rate study. Bars are two standard errors, and mostly smaller than the marks."""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lowerbound import rate
from shillproof.figures.style import BLACK, GREY, LEARNER_STYLES, WIDTH, styled
from shillproof.records import Json
from shillproof.text import compact
from upperbound.studies.rates import LONGEST, WINDOWS

_REGRET = "worst-case mean regret"


def plot_learners(
    axes: Axes,
    points: Sequence[Json],
    across: Callable[[Json], float],
    unit: Callable[[Json], float] = lambda _: 1.0,
    linestyle: str = "-",
) -> None:
    for learner, style in LEARNER_STYLES.items():
        if own := sorted((point for point in points if point["learner"] == learner), key=across):
            means = np.array([point["regret"]["mean"] / unit(point) for point in own])
            errors = np.array([2 * (point["regret"]["stderr"] or 0) / unit(point) for point in own])
            bars = np.minimum(errors, 0.9 * means), errors
            axes.errorbar(
                [across(point) for point in own],
                means,
                bars,
                label=learner,
                linestyle=linestyle,
                linewidth=1,
                **style,
            )
    axes.set(xscale="log", yscale="log")


def _gamma(point: Json) -> float:
    return float(Fraction(point["gamma"]))


def _rate_multiple(points: Sequence[Json]) -> float:
    """The multiple of the rate that passes through `repaired`, or else the first learner."""
    names = [point["learner"] for point in points]
    learner = "repaired" if "repaired" in names else names[0]
    return float(f"{np.median([p['ratio'] for p in points if p['learner'] == learner]):.2g}")


@styled
def draw_against_horizon(points: Sequence[Json]) -> Figure:
    figure = Figure(figsize=(WIDTH, 3.4))
    windows = [window for window in WINDOWS if window.variable == "horizon"]
    for axes, window in zip(figure.subplots(1, 2, sharey=True), windows, strict=True):
        gamma = window.places[0][1]
        shown = [point for point in points if Fraction(point["gamma"]) == gamma]
        plot_learners(axes, shown, lambda point: point["horizon"])
        ends, multiple = (window.places[0][0], window.places[-1][0]), _rate_multiple(shown)
        label = f"{multiple:g} times the rate, slope {Fraction(window.theory).limit_denominator(9)}"
        (line,) = axes.plot(
            ends,
            [multiple * rate(t, gamma) for t in ends],
            color=BLACK,
            linestyle="--",
            linewidth=0.9,
            label=label,
        )
        axes.legend(handles=[line], loc="upper left")
        axes.set(xlabel="horizon $T$", title=rf"$\gamma$ = {compact(gamma)}")
    figure.axes[0].set_ylabel(_REGRET)
    figure.legend(handles=figure.axes[0].containers, loc="outside lower center", ncols=4)
    return figure


@styled
def draw_against_gamma(points: Sequence[Json]) -> Figure:
    figure = Figure(figsize=(WIDTH, 3.4))
    axes = figure.subplots()
    shown = [point for point in points if point["horizon"] == LONGEST]
    plot_learners(axes, shown, _gamma)
    gammas, multiple = np.logspace(-40, 0, 161, base=2), _rate_multiple(shown)
    axes.plot(
        gammas,
        [multiple * rate(LONGEST, g) for g in gammas],
        color=BLACK,
        linestyle="--",
        linewidth=0.9,
        label=f"{multiple:g} times the rate",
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
        xlabel=r"chance of a low shill, $\gamma$", ylabel=_REGRET, title=f"$T$ = {compact(LONGEST)}"
    )
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


@styled
def draw_collapse(points: Sequence[Json]) -> Figure:
    """Over T^(2/3), the rate depends on gamma T^(2/3) alone, so all points should share a curve."""
    figure = Figure(figsize=(WIDTH, 3.6))
    axes = figure.subplots()

    def unit(point: Json) -> float:
        return float(point["horizon"] ** (2 / 3))

    plot_learners(axes, points, lambda point: _gamma(point) * unit(point), unit, linestyle="")
    scaled, multiple = np.logspace(-6, 10, 161), _rate_multiple(points)
    shape = np.array([rate(1, x) for x in scaled])
    axes.plot(
        scaled,
        multiple * shape,
        color=BLACK,
        linestyle="--",
        linewidth=0.9,
        label=f"{multiple:g} times the rate",
    )
    axes.axvline(1, color=GREY, linestyle=":", label=r"crossover, $\gamma = T^{-2/3}$")
    axes.set(
        xlabel=r"$\gamma\,T^{2/3}$",
        ylabel=f"{_REGRET} over $T^{{2/3}}$",
        title="All horizons and all values of gamma on one curve",
    )
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    return figure


RATE_FIGURES = {
    "regret-horizon": draw_against_horizon,
    "regret-gamma": draw_against_gamma,
    "collapse": draw_collapse,
}


@styled
def draw_comparison(results: Sequence[Json]) -> Figure:
    """Each learner's regret against the horizon, a panel for each held-out market."""
    markets = list(dict.fromkeys(result["market"] for result in results))
    rows, columns = -(-len(markets) // 4), min(len(markets), 4)
    figure = Figure(figsize=(WIDTH * 1.3, 2.4 * rows + 0.6))
    grid = figure.subplots(rows, columns, sharex=True, sharey=True, squeeze=False)
    for axes, market in zip(grid.flat, markets, strict=False):
        plot_learners(
            axes, [r for r in results if r["market"] == market], lambda result: result["horizon"]
        )
        axes.set_title(market, fontsize=9)
        axes.minorticks_off()
    for axes in grid[-1]:
        axes.set_xlabel("horizon $T$")
    figure.supylabel("mean regret", fontsize=9)
    figure.legend(handles=grid[0, 0].containers, loc="outside lower center", ncols=8)
    return figure

"""Figures of the lower bound: its two regimes, the proof's slack, and the gap to the learners."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from lowerbound import FamilyBound, LowerBound, rate
from lowerbound.planted.bound import proof_slack
from shillproof.figures.drawing import Drawing
from shillproof.figures.rates import plot_learners
from shillproof.figures.style import BLACK, BLUE, GREY, RED, WIDTH, WINE, styled
from shillproof.text import figures, typeset
from upperbound.learners.banded.plan import best_plan
from upperbound.studies.worst_case import WorstCase

_BETWEEN = "repaired", "banded", "tuned"
_LOWER = {"sliding": ("s", ""), "planted": ("o", ""), "regular": ("^", "\n(under Assumption 1)")}
_PROVED = "proved upper bound, for banded"


def bound_drawing(horizon: int, gamma: Fraction) -> Drawing:
    drawers = {"phases": _phases, "slack": _slack}
    return Drawing({name: partial(draw, horizon, gamma) for name, draw in drawers.items()})


def _phases(horizon: int, gamma: Fraction, axes: Axes) -> None:
    deepest = min(-15.0, float(np.log10(float(gamma))))
    horizons, gammas = np.logspace(0, 15, 61), np.logspace(deepest, 0, 61)
    logs = np.log10([[rate(t, g) for t in horizons] for g in gammas])
    shading = axes.contourf(
        horizons, gammas, logs, levels=np.arange(0, 10.1), cmap="Blues", alpha=0.6
    )
    axes.figure.colorbar(shading, label=r"$\log_{10}$ of the rate")
    axes.plot(horizons, horizons ** (-2 / 3), color=BLACK, label=r"crossover, $\gamma = T^{-2/3}$")
    axes.plot(
        horizon,
        float(gamma),
        marker="*",
        markersize=11,
        color=RED,
        linestyle="",
        clip_on=False,
        label=rf"$T$ = {typeset(horizon)}, $\gamma$ = {typeset(gamma)}",
    )
    axes.text(
        1e12,
        1e-5,
        "reports help\n" r"$\sqrt{T}\,\gamma^{-1/4}$",
        ha="center",
    )
    axes.text(1e4, 1e-9, "as in pricing\n$T^{2/3}$", ha="center")
    axes.set(
        xscale="log",
        yscale="log",
        xlabel="horizon $T$",
        ylabel=r"chance of a low shill, $\gamma$",
        title="The two regimes of the rate",
    )
    axes.grid(False)
    axes.legend(loc="lower left")


def _slack(horizon: int, gamma: Fraction, axes: Axes) -> None:
    slack = proof_slack(horizon, gamma)
    bars = axes.barh(list(slack), np.array(list(slack.values())) - 1, left=1, color=BLUE)
    axes.bar_label(bars, [figures(factor) for factor in slack.values()], padding=3, fontsize=8)
    axes.invert_yaxis()
    axes.set(
        xscale="log", xlim=(1, 4 * max(slack.values())), xlabel="factor given away (1 is tight)"
    )
    axes.set_title(
        "Slack in the paper's proof\n" rf"$T$ = {typeset(horizon)}, $\gamma$ = {typeset(gamma)}"
    )
    axes.grid(False, axis="y")


def _at_horizon(
    bounds: Sequence[LowerBound | FamilyBound], horizon: int
) -> dict[float, LowerBound | FamilyBound]:
    """By rising gamma."""
    here = {float(Fraction(b.certified.gamma)): b for b in bounds if b.certified.horizon == horizon}
    return {gamma: here[gamma] for gamma in sorted(here)}


@styled
def draw_sandwich(
    bounds: Sequence[LowerBound],
    points: Sequence[WorstCase],
    others: Mapping[str, Sequence[FamilyBound]],
) -> Figure:
    """The lower bounds, the proved upper bound and measured worst-case regret, over the rate."""
    horizon = max(point.horizon for point in points if point.learner == "tuned")
    figure = Figure(figsize=(WIDTH, 3.6))
    axes = figure.subplots()
    shown = [p for p in points if p.horizon == horizon and p.learner in _BETWEEN]
    dense = np.logspace(-40, 0, 321, base=2).tolist()
    proved = [best_plan(horizon, g, False).regret_bound(False) / rate(horizon, g) for g in dense]
    axes.plot(dense, proved, color=WINE, linestyle="--", label=_PROVED)
    plot_learners(axes, shown, lambda p: float(p.gamma), lambda p: p.rate)
    axes.axhline(1, color=GREY, linewidth=0.8, label="the rate")
    certified: dict[str, Sequence[LowerBound | FamilyBound]] = {"planted": bounds, **others}
    for name, (marker, note) in _LOWER.items():
        here = _at_horizon(certified[name], horizon)
        if shares := [float(bound.certified.regret) / float(bound.rate) for bound in here.values()]:
            label = f"lower bound, {name}{note}"
            axes.plot([*here], shares, color=BLACK, marker=marker, linewidth=1, label=label)
    paper = float(bounds[0].paper) / float(bounds[0].rate)
    axes.axhline(paper, color=BLACK, linestyle="--", label="the paper's lower bound")
    axes.set(
        xscale="log",
        yscale="log",
        xlabel=r"chance of a low shill, $\gamma$",
        ylabel="regret over the rate",
    )
    axes.set_title(f"Between the bounds, at $T$ = {typeset(horizon)}")
    handles, labels = axes.get_legend_handles_labels()
    order = sorted(
        range(len(labels)), key=lambda at: (labels[at] != _PROVED, labels[at] not in _BETWEEN)
    )
    axes.legend(
        [handles[at] for at in order],
        [labels[at] for at in order],
        loc="center left",
        bbox_to_anchor=(1, 0.5),
    )
    return figure

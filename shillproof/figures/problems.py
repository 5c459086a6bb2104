"""Figures of a finite problem's bound: its actions, its weights and its growth with the horizon."""

from collections.abc import Callable
from functools import partial
from itertools import cycle
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from auction.arrays import Floats
from lowerbound import ProblemBound, ProblemRate
from lowerbound.finite.estimated import EstimatedProblem
from lowerbound.finite.table import Table
from shillproof.figures.drawing import Drawing
from shillproof.figures.style import BLUE, GREY, ORANGE, RED, plain_label
from shillproof.text import typeset

_MOST_MARKS = 2000  # Past this many, the marks are drawn as one image.
_MOST_NAMED = 4
_NOTHING = 1e-9  # nats over the whole horizon


def problem_drawing(rate: ProblemRate) -> Drawing:
    """With one bound there is no rate, and only its actions and weights are drawn."""
    last = rate.bounds[-1]
    table = Table.of(last.certified.construction())
    drawers: dict[str, Callable[[Axes], None]] = {}
    if rate.bounds[1:]:
        drawers["rate"] = partial(_rate, rate)
    if rate.parameters:
        drawers["parameters"] = partial(_parameters, rate)
    drawers |= {
        "actions": partial(_actions, last, table),
        "weights": partial(_weights, last, table),
    }
    return Drawing(drawers)


def _at(bound: ProblemBound) -> str:
    return f"at $T$ = {typeset(bound.certified.horizon)}"


def _actions(bound: ProblemBound, table: Table, axes: Axes) -> None:
    estimated = EstimatedProblem(table)
    nats, losses = estimated.information * bound.certified.horizon, estimated.mean_loss
    nats = np.where(nats < _NOTHING, 0, nats)
    is_limiting = np.isin(np.arange(nats.size), [one.action for one in bound.limiting])
    looks = (
        ("the other actions", ~is_limiting, GREY, "x"),
        ("limits the bound", is_limiting, RED, "o"),
    )
    for label, chosen, colour, mark in looks:
        if chosen.any():
            marks: dict[str, Any] = {
                "color": colour,
                "marker": mark,
                "rasterized": nats.size > _MOST_MARKS,
            }
            axes.plot(
                nats[chosen], losses[chosen], linestyle="", label=label, clip_on=False, **marks
            )
    _scale(axes.set_xscale, axes.set_xlim, nats)
    _scale(axes.set_yscale, axes.set_ylim, losses)
    _name_actions(bound, np.c_[nats, losses], axes)
    axes.set(xlabel="information from $T$ rounds of it, in nats", ylabel="mean loss of a round")
    axes.set_title(f"Each action's loss and information, {_at(bound)}")
    axes.legend(loc="best", frameon=True)  # Unframed, its marks would pass for actions.


def _scale(
    set_scale: Callable[..., object], set_ends: Callable[..., object], values: Floats
) -> None:
    """From 0, and logarithmic above the least value if the values span decades."""
    least, most = values.min(where=values > 0, initial=np.inf), values.max()
    if most > 30 * least:
        set_scale("symlog", linthresh=10 ** np.floor(np.log10(least)), linscale=0.5)
    set_ends(0, (3 * most if most > 30 * least else 1.25 * most) or 1)


def _name_actions(bound: ProblemBound, points: Floats, axes: Axes) -> None:
    """Actions that are drawn close together share one label."""
    places = axes.transAxes.inverted().transform(axes.transData.transform(points))
    groups: dict[int, list[str]] = {}
    for one in bound.limiting:
        near = (a for a in groups if (abs(places[a] - places[one.action]) < (0.4, 0.08)).all())
        groups.setdefault(next(near, one.action), []).append(one.name)
    for action, (first, *others) in list(groups.items())[:_MOST_NAMED]:
        is_right = places[action, 0] > 0.5
        axes.annotate(
            plain_label(first) + f" and {len(others)} more" * bool(others),
            tuple(points[action]),
            xytext=(-5 if is_right else 5, -11 if places[action, 1] > 0.1 else 6),
            textcoords="offset points",
            ha="right" if is_right else "left",
            fontsize=8,
        )


def _weights(bound: ProblemBound, table: Table, axes: Axes) -> None:
    weights = np.zeros(len(bound.certified.problem["weights"]))
    weights[table.kept] = table.weights
    marker, is_many = "o" if weights.size <= 60 else "", weights.size > _MOST_MARKS
    axes.plot(weights, color=BLUE, marker=marker, linewidth=0.8, rasterized=is_many, clip_on=False)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.set(xlabel="member", ylabel="prior probability", ylim=(0, 1.15 * weights.max()))
    axes.set_title(f"The weights, {_at(bound)}")


def _horizons(rate: ProblemRate, axes: Axes) -> list[int]:
    axes.set(xscale="log", xlabel="horizon $T$")
    return [bound.certified.horizon for bound in rate.bounds]


def _rate(rate: ProblemRate, axes: Axes) -> None:
    horizons, runs = _horizons(rate, axes), [bound.attained for bound in rate.bounds]
    if attained := [one for one in runs if one]:
        means = [one.regret for one in attained]
        margins = np.transpose([(one.regret - one.low, one.high - one.regret) for one in attained])
        label = "attained by a learner, with 95% intervals"
        axes.errorbar(
            horizons, means, margins, color=ORANGE, fmt="s--", ms=7, mfc="none", label=label
        )
    slope = f", slope {rate.regret.slope:z.3f}" if rate.regret else ""
    certified = [float(bound.certified.regret) for bound in rate.bounds]
    axes.plot(horizons, certified, color=BLUE, marker="o", label=f"certified lower bound{slope}")
    axes.set(yscale="log" if rate.regret else "linear", ylabel="regret", title="The rate")
    axes.legend(loc="best")


def _parameters(rate: ProblemRate, axes: Axes) -> None:
    horizons = _horizons(rate, axes)
    for (name, fit), marker in zip(rate.parameters.items(), cycle("os^Dv")):
        values = [bound.parameters[name] for bound in rate.bounds]
        label = f"{plain_label(name)}, slope {fit.slope:z.3f}"
        axes.plot(horizons, values, marker=marker, label=label)
    axes.set(yscale="log", ylabel="best value found", title="The tuned parameters")
    axes.legend(loc="best")

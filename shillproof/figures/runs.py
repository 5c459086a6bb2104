"""The figure of a simulation."""

from functools import partial

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator

from shillproof.figures.drawing import Drawing
from shillproof.figures.style import BLACK, BLUE, GREEN, GREY, ORANGE, WIDTH, plain_label, styled
from upperbound import Simulation

_ENDINGS = {
    "optimistic": (BLUE, ""),
    "robust": (ORANGE, "///"),
    "checkpoint": (GREEN, ""),
    "horizon": (GREY, ".."),
}


def simulation_drawing(simulation: Simulation, learner: str = "the learner") -> Drawing:
    return Drawing({"regret": partial(_regret, simulation=simulation, learner=learner)})


@styled
def draw_simulation(simulation: Simulation, learner: str) -> Figure:
    figure = Figure(figsize=(WIDTH * 1.3, 4.6))
    axes = figure.subplot_mosaic([["regret", "sets"], ["regret", "lengths"]])
    _regret(axes["regret"], simulation, learner)
    if simulation.epochs:
        _epochs(axes["sets"], axes["lengths"], simulation)
    return figure


def _regret(axes: Axes, simulation: Simulation, learner: str) -> None:
    curve, runs = simulation.curve, len(simulation.regret.runs)
    axes.plot(
        curve.times, curve.mean, color=BLUE, label=f"mean of {runs} runs" if runs > 1 else "one run"
    )
    if runs > 1:
        axes.fill_between(
            curve.times,
            curve.low,
            curve.high,
            color=BLUE,
            alpha=0.25,
            linewidth=0,
            label="10th to 90th percentile",
        )
    if promised := simulation.guarantee:
        label = f"proved bound at the horizon, {promised.mode}"
        axes.axhline(promised.regret, color=BLACK, linestyle="--", linewidth=1, label=label)
    axes.set(
        xscale="log",
        yscale="log" if max(curve.mean) > 0 else "linear",
        xlabel="round $t$",
        ylabel="regret so far",
    )
    axes.set_title(f"Regret of {plain_label(learner)}")
    axes.legend(loc="lower right" if promised else "upper left")


def _epochs(sets: Axes, lengths: Axes, simulation: Simulation) -> None:
    for epoch in simulation.epochs:
        colour, hatch = _ENDINGS[epoch.ended_by]
        for low, high in epoch.regions:
            # The edge keeps a set of one point visible.
            sets.bar(
                epoch.index, high - low, bottom=low, color=colour, edgecolor=colour, linewidth=0.8
            )
        lengths.bar(
            epoch.index, epoch.rounds, color=colour, hatch=hatch, edgecolor="white", linewidth=0
        )
    sets.use_sticky_edges = False
    sets.set(ylabel="bid", title="Active sets in the first run")
    lengths.sharex(sets)
    lengths.set(yscale="log", xlabel="epoch", ylabel="rounds", title="Length of each epoch")
    lengths.xaxis.set_major_locator(MaxNLocator(integer=True, min_n_ticks=1))
    seen = {epoch.ended_by for epoch in simulation.epochs}
    handles = [
        Patch(facecolor=colour, hatch=hatch, edgecolor="white", label=name)
        for name, (colour, hatch) in _ENDINGS.items()
        if name in seen
    ]
    lengths.legend(
        handles=handles,
        title="ended by",
        title_fontsize=8,
        loc="center left",
        bbox_to_anchor=(1, 0.5),
    )

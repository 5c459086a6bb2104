"""The figure of several learners on one market."""

from functools import partial

from matplotlib.axes import Axes

from shillproof.figures.drawing import Drawing
from shillproof.figures.rates import plot_learners
from shillproof.figures.style import WIDTH
from upperbound import Comparison


def comparison_drawing(found: Comparison) -> Drawing:
    panels = {"regret": partial(_regret, found)}
    if all(row.share is not None for row in found.rows):
        panels["share"] = partial(_share, found)
    runs = len(found.rows[0].regret.runs)
    caption = f"means of {runs} runs, with 95% intervals" if runs > 1 else "one run for each point"
    return Drawing(panels, caption, (WIDTH / 2, 3.2))


def _regret(found: Comparison, axes: Axes) -> None:
    plot_learners(axes, found.rows, lambda row: row.horizon)
    axes.set(xlabel="horizon $T$", ylabel="mean regret", title="Regret")
    axes.legend(loc="upper left")


def _share(found: Comparison, axes: Axes) -> None:
    earned = {row.horizon: row.regret.mean / row.share for row in found.rows if row.share}
    plot_learners(axes, found.rows, lambda row: row.horizon, lambda row: earned.get(row.horizon, 1))
    axes.set(xlabel="horizon $T$", ylabel="share of the best earnings", title="Share lost")
    if not any(other.get_legend() for other in axes.figure.axes):
        axes.legend(loc="lower left")

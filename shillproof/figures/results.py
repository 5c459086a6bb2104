"""The panels that each result draws, for its `plot` method."""

from collections.abc import Mapping
from functools import partial, singledispatch
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from auction import Diagnosis, InputError
from auction.errors import check_name
from lowerbound import (
    Family,
    FamilyBound,
    Instance,
    LowerBound,
    ProblemBound,
    ProblemRate,
    RoundKL,
    TranscriptKL,
)
from lowerbound.families.certificate import FamilyCertificate
from shillproof.figures import bounds, families, instances, markets, problems, rates, regular, runs
from shillproof.figures.comparison import comparison_drawing
from shillproof.figures.drawing import Drawing
from shillproof.figures.figure_one import figure_one
from shillproof.figures.style import BLUE, render
from shillproof.text import figures
from upperbound import Comparison, RateStudy, Simulation


def plot(result: object, axes: Axes | None, panel: str | None) -> Figure:
    drawing = drawing_of(result)
    panel = panel or next(iter(drawing.panels))
    if axes is None:
        figure = drawing.figure(panel)
        # Jupyter then shows it without pyplot, which would keep every figure alive.
        figure._repr_png_ = partial(render, figure, "png", dpi=110)  # type: ignore[attr-defined]
        return figure
    if not isinstance(axes, Axes):
        raise InputError(f"plot draws on one of matplotlib's Axes, not on a {type(axes).__name__}")
    check_name(panel, drawing.panels, "panel")
    drawing.panels[panel](axes)
    root: Figure = axes.figure.figure
    return root


@singledispatch
def drawing_of(result: Any) -> Drawing:
    raise InputError(f"there is no figure of a {type(result).__name__}")


drawing_of.register(Comparison, comparison_drawing)
drawing_of.register(Simulation, runs.simulation_drawing)
drawing_of.register(ProblemRate, problems.problem_drawing)
drawing_of.register(RateStudy, lambda study: rates.study_drawing(study.points))
drawing_of.register(Family, lambda family: families.family_drawing(family, 1))


@drawing_of.register
def _diagnosis(found: Diagnosis) -> Drawing:
    if (market := vars(found)["_of"]) is None:
        raise InputError("only a result of `diagnose` knows the market that it would draw")
    return markets.shilling_drawing(market, found)


@drawing_of.register
def _instance(instance: Instance) -> Drawing:
    own = instances.instance_drawing(instance)
    return Drawing({**figure_one(instance).panels, **own.panels}, own.caption)


@drawing_of.register
def _problem_bound(bound: ProblemBound) -> Drawing:
    return problems.problem_drawing(ProblemRate((bound,), None, {}))


@drawing_of.register
def _lower_bound(bound: LowerBound) -> Drawing:
    regrets = {
        "the rate": bound.numbers.rate,
        "certified": bound.certified.numbers.regret,
        "the paper's argument, exact KL": bound.exact_kl.numbers.regret,
        "the paper's": bound.numbers.paper,
    }
    own = bounds.bound_drawing(bound.certified.horizon, bound.certified.low_shill_rate)
    return Drawing({"bounds": partial(_bars, regrets, "regret"), **own.panels})


@drawing_of.register
def _family_bound(bound: FamilyBound) -> Drawing:
    if isinstance(certified := bound.certified, FamilyCertificate):
        return families.family_bound_drawing(certified)
    return regular.regular_drawing(certified.construction(), 1)


@drawing_of.register
def _kl(found: RoundKL | TranscriptKL) -> Drawing:
    nats = {"win or loss": found.numbers.win_loss, "low shill": found.numbers.low_shill}
    return Drawing({"channels": partial(_bars, nats, "KL, in nats")})


def _bars(amounts: Mapping[str, float], label: str, axes: Axes) -> None:
    bars = axes.barh(list(amounts), list(amounts.values()), color=BLUE)
    axes.bar_label(bars, [figures(amount) for amount in amounts.values()], padding=3, fontsize=8)
    least, most = min(amounts.values()), max(amounts.values())
    if most > 30 * least > 0:
        axes.set(xscale="log", xlim=(least / 10, 10 * most))
    else:
        axes.set_xlim(0, 1.25 * most or 1)
    axes.invert_yaxis()
    axes.set_xlabel(label)
    axes.grid(False, axis="y")

"""The claims' dependency graph, coloured by verdict."""

from collections.abc import Sequence
from graphlib import TopologicalSorter

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Patch, Rectangle
from matplotlib.path import Path

from shillproof.figures.style import BLUE, GREY, ORANGE, RED, SKY, styled
from shillproof.records import Json

_COLOURS = {"proved": BLUE, "supported": SKY, "unproven": ORANGE, "refuted": RED}
_MARKS = {"proved": "\u2713", "supported": "~", "unproven": "?", "refuted": "\u2717"}
_BOX, _CAP, _HEIGHT = 0.8, 0.085, 0.72


def _layout(needs: dict[str, list[str]]) -> dict[str, tuple[int, float]]:
    """Each claim stands one column left of its leftmost user, in the nearest free row."""
    users = {name: [user for user, needed in needs.items() if name in needed] for name in needs}
    columns: dict[str, int] = {}
    for name in TopologicalSorter(users).static_order():
        columns[name] = min((columns[user] - 1 for user in users[name]), default=0)
    places: dict[str, tuple[int, float]] = {}
    next_free = dict.fromkeys(columns.values(), 0.0)

    def place(name: str, lowest: float) -> None:
        row = max(lowest, next_free[columns[name]])
        places[name], next_free[columns[name]] = (columns[name], row), row + 1
        for needed in needs[name]:
            if needed not in places:
                place(needed, row - 1 if row else 0)

    roots = sorted(
        (name for name in needs if not users[name]), key=lambda name: -len(_below(name, needs))
    )
    for root in roots:
        place(
            root,
            max(next_free[columns[other]] for other in _below(root, needs)) if needs[root] else 0,
        )
    return places


def _below(name: str, needs: dict[str, list[str]]) -> set[str]:
    return {name}.union(*(_below(needed, needs) for needed in needs[name]))


@styled
def draw_dependencies(claims: Sequence[Json]) -> Figure:
    """An arrow runs from a claim to one that uses it. Those that use a repair are dashed."""
    parents = {claim["repair"]["id"]: claim["id"] for claim in claims if claim["repair"]}
    places = _layout(
        {c["id"]: [parents.get(other, other) for other in c["depends_on"]] for c in claims}
    )
    columns, rows = (max(abs(place[side]) for place in places.values()) + 1 for side in (0, 1))
    figure = Figure(figsize=(1.75 * columns, 0.24 * rows + 0.5))
    axes = figure.subplots()
    for claim in claims:
        _node(axes, claim, *places[claim["id"]])
        for other in claim["depends_on"]:
            (x0, y0), (x1, y1) = places[parents.get(other, other)], places[claim["id"]]
            start, bend = x0 + _BOX, (1 - _BOX) * 0.6
            curve = Path(
                [(start, y0), (start + bend, y0), (x1 - bend, y1), (x1, y1)],
                [Path.MOVETO, *[Path.CURVE4] * 3],
            )
            line = "--" if other in parents else "-"
            axes.add_patch(
                FancyArrowPatch(
                    path=curve,
                    arrowstyle="-|>",
                    mutation_scale=5,
                    color=GREY,
                    linewidth=0.6,
                    linestyle=line,
                    zorder=0,
                )
            )
    axes.set(xlim=(0.98 - columns, _BOX + 0.02), ylim=(rows - 0.4, -0.6))
    axes.set_axis_off()
    handles = [
        Patch(color=colour, label=f"{_MARKS[name]} {name}") for name, colour in _COLOURS.items()
    ]
    figure.legend(
        handles=handles,
        loc="outside lower center",
        ncols=4,
        title="Left tab: as printed. Right tab: the repair.",
        title_fontsize=8,
    )
    return figure


def _node(axes: Axes, claim: Json, x: float, y: float) -> None:
    top = y - _HEIGHT / 2
    axes.add_patch(
        Rectangle((x, top), _BOX, _HEIGHT, facecolor="white", edgecolor=_COLOURS[claim["verdict"]])
    )
    weight = "bold" if claim["numbered"] else "normal"
    name = claim["paper"] if claim["numbered"] else claim["id"]
    axes.text(
        x + _BOX / 2,
        y,
        name,
        ha="center",
        va="center",
        fontsize=7 if len(name) < 21 else 5.3,
        fontweight=weight,
    )
    for left, one in ((x, claim), (x + _BOX - _CAP, claim["repair"])):
        if one:
            axes.add_patch(
                Rectangle((left, top), _CAP, _HEIGHT, color=_COLOURS[one["verdict"]], linewidth=0)
            )
            ink = "white" if one["verdict"] in ("proved", "refuted") else "black"
            axes.text(
                left + _CAP / 2,
                y,
                _MARKS[one["verdict"]],
                ha="center",
                va="center",
                fontsize=7,
                color=ink,
            )

"""The claims' dependency graph, coloured by verdict.

It is drawn as a forest, so that no arrow passes behind a box. A claim with several users is drawn
in full once, and dotted elsewhere.
"""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch, Patch, Rectangle
from matplotlib.path import Path

from shillproof.figures.style import BLUE, GREY, ORANGE, RED, SKY, styled
from verify import Decision

_COLOURS = {"proved": BLUE, "supported": SKY, "unproven": ORANGE, "refuted": RED}
_MARKS = {"proved": "\u2713", "supported": "~", "unproven": "?", "refuted": "\u2717"}
_STEPS_ONLY = "s"
_BOX, _TAB, _HEIGHT = 0.84, 0.085, 0.74


@dataclass(frozen=True)
class _Node:
    claim: Decision
    column: int
    row: int
    user: "_Node | None"
    through_repair: bool
    repeated: bool


def _others_needed(claim: Decision) -> list[str]:
    """A claim that rests on its own repair shares a box with it."""
    own = [one.id for one in claim.with_repair]
    return [name for name in claim.depends_on if name not in own]


def _forest(claims: Sequence[Decision]) -> list[_Node]:
    owners = {one.id: claim for claim in claims for one in claim.with_repair}
    used = {owners[name].id for claim in claims for name in _others_needed(claim)}
    nodes: list[_Node] = []
    next_free: dict[int, int] = defaultdict(int)

    def place(name: str, user: _Node | None) -> None:
        claim, column = owners[name], user.column - 1 if user else 0
        repeated = any(node.claim is claim for node in nodes)
        needs = [] if repeated else _others_needed(claim)
        row = max(next_free[column], user.row if user else 0, next_free[column - 1] if needs else 0)
        node = _Node(claim, column, row, user, name != claim.id, repeated)
        nodes.append(node)
        next_free[column] = row + 1
        for needed in needs:
            place(needed, node)

    roots = [claim for claim in claims if claim.id not in used]
    for root in sorted(roots, key=lambda claim: (not claim.numbered, len(claim.depends_on) > 1)):
        place(root.id, None)
    return nodes


@styled
def draw_dependencies(claims: Sequence[Decision]) -> Figure:
    nodes = _forest(claims)
    columns, rows = 1 - min(node.column for node in nodes), 1 + max(node.row for node in nodes)
    figure = Figure(figsize=(1.65 * columns, 0.23 * rows + 0.5))
    axes = figure.subplots()
    for node in nodes:
        _box(axes, node)
        if node.user:
            _arrow(axes, node, node.user)
    axes.set(xlim=(0.98 - columns, _BOX + 0.02), ylim=(rows - 0.4, -0.6))
    axes.set_axis_off()
    handles = [
        Patch(color=BLUE, label=f"{_MARKS['proved']} proved (kernel, on record)"),
        Patch(color=BLUE, label=f"{_STEPS_ONLY} proved (steps only)"),
        *(Patch(color=_COLOURS[v], label=f"{_MARKS[v]} {v}") for v in _COLOURS if v != "proved"),
    ]
    key = "Left tab: the paper's claim. Right tab: the repair. Dotted box: drawn in full elsewhere."
    figure.legend(handles=handles, loc="outside lower center", ncols=5, title=key, title_fontsize=8)
    return figure


def _mark(claim: Decision) -> str:
    return _STEPS_ONLY if claim.steps_only else _MARKS[claim.verdict]


def _arrow(axes: Axes, node: _Node, user: _Node) -> None:
    start, bend = node.column + _BOX, (1 - _BOX) * 0.6
    points = [
        (start, node.row),
        (start + bend, node.row),
        (user.column - bend, user.row),
        (user.column, user.row),
    ]
    curve, line = (
        Path(points, [Path.MOVETO, *[Path.CURVE4] * 3]),
        "--" if node.through_repair else "-",
    )
    axes.add_artist(
        FancyArrowPatch(
            path=curve,
            arrowstyle="-|>",
            mutation_scale=5,
            color=GREY,
            linewidth=0.6,
            linestyle=line,
        )
    )


def _box(axes: Axes, node: _Node) -> None:
    claim, x, y = node.claim, node.column, node.row
    top, line = y - _HEIGHT / 2, ":" if node.repeated else "-"
    axes.add_artist(
        Rectangle(
            (x, top),
            _BOX,
            _HEIGHT,
            fill=False,
            edgecolor=_COLOURS[claim.verdict],
            linestyle=line,
        )
    )
    name, weight = (claim.paper, "bold") if claim.numbered else (claim.id, "normal")
    axes.text(
        x + _BOX / 2,
        y,
        name,
        ha="center",
        va="center",
        fontsize=min(7, 140 / len(name)),
        fontweight=weight,
    )
    for left, one in ((x, claim), (x + _BOX - _TAB, claim.repair)):
        if one:
            axes.add_artist(
                Rectangle((left, top), _TAB, _HEIGHT, color=_COLOURS[one.verdict], linewidth=0)
            )
            ink = "white" if one.verdict in ("proved", "refuted") else "black"
            axes.text(
                left + _TAB / 2,
                y,
                _mark(one),
                ha="center",
                va="center",
                fontsize=7,
                color=ink,
            )

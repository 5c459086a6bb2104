"""Figures of the markets that meet Assumption 1."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from auction.arrays import Floats
from auction.formulas import break_even_value, utility
from lowerbound.regular import formulas
from lowerbound.regular.buyer import RegularBuyer
from lowerbound.regular.family import Regular
from shillproof.figures.drawing import Drawing
from shillproof.figures.style import BLACK, BLUE, GREY, ORANGE
from shillproof.text import counted, figures

_MOST_CELLS = 4


def regular_drawing(family: Regular, member: int) -> Drawing:
    buyer = family.buyer(member)
    drawers = {"inverse": _inverse, "phi": _phi, "signs": _signs, "utility": _utility}
    panels = {key: partial(draw, buyer) for key, draw in drawers.items()}
    some = f", of which {_MOST_CELLS} are shown" * (family.cells > _MOST_CELLS)
    cells = counted(family.cells, "cell") + some
    return Drawing(panels, rf"$\delta$ = {figures(str(family.height))}, {cells}")


def _nodes(buyer: RegularBuyer) -> Floats:
    return np.array([buyer.node(k) for k in range(3 * len(buyer.signs[:_MOST_CELLS]) + 1)], float)


def _bids(buyer: RegularBuyer, axes: Axes) -> Floats:
    """Just to each side of every corner, since the rounding is too narrow to see."""
    nodes, step = _nodes(buyer), float(buyer.step)
    for edge in nodes[::3]:
        axes.axvline(edge, color=GREY, linewidth=0.6, linestyle=":")
    axes.set_xlabel("bid $p$, with the cells' edges dotted")
    axes.grid(False, axis="x")
    axes.locator_params(axis="x", nbins=5)
    even = np.linspace(nodes[0] - 0.9 * step, nodes[-1] + 0.9 * step, 400)
    return np.union1d(even, nodes[:, None] + step * np.array([-1e-3, 1e-3]))


def _inverse(buyer: RegularBuyer, axes: Axes) -> None:
    bids, nodes = _bids(buyer, axes), _nodes(buyer)
    axes.plot(bids, 1 / buyer.cdf(bids), color=BLUE, label="this buyer")
    axes.plot(nodes, 1 / buyer.cdf(nodes), color=BLUE, marker="o", markersize=3, linestyle="")
    axes.plot(bids, 1 / bids, color=ORANGE, linestyle="--", linewidth=1, label="uniform, $1/p$")
    axes.set(ylabel="$1/F(p)$", title="$1/F$ is convex")
    axes.legend(loc="upper right")


def _phi(buyer: RegularBuyer, axes: Axes) -> None:
    bids, nodes = _bids(buyer, axes), _nodes(buyer)
    phi = break_even_value(bids, buyer.density(bids), buyer.cdf(bids))
    axes.plot(bids, phi, color=BLUE, label="this buyer")
    axes.plot(bids, 2 * bids, color=ORANGE, linestyle="--", linewidth=1, label="uniform, $2p$")
    values = nodes[1::3] + nodes[2::3]
    axes.plot(values / 2, values, color=BLACK, marker="x", linestyle="", label="the cell's value")
    axes.set(ylabel=r"$\phi = p + F/f$", title=r"So $\phi$ never falls, as Assumption 1 asks")
    axes.legend(loc="upper left")


def _signs(buyer: RegularBuyer, axes: Axes) -> None:
    bids, neutral = _bids(buyer, axes), replace(buyer, height=Fraction(0))
    axes.plot(bids, (neutral.cdf(bids) / buyer.cdf(bids) - 1) / float(buyer.height), color=BLUE)
    axes.set(ylabel=r"relative change of $1/F$, over $\delta$", title="Each cell hides a sign")


def _utility(buyer: RegularBuyer, axes: Axes) -> None:
    _, x, y, _ = map(float, formulas.nodes(formulas.START, buyer.step))
    bids = np.union1d(np.linspace(1.5 * x - y / 2, 1.5 * y - x / 2, 400), [x, y])
    for sign, colour, dashes in (1, BLUE, "-"), (-1, ORANGE, "--"):
        earned = utility(x + y, bids, replace(buyer, signs=(sign, *buyer.signs[1:])).cdf(bids))
        gain = (earned / (x * y) - 1) / float(buyer.height)
        axes.plot(bids, gain, color=colour, linestyle=dashes, label=f"sign {sign:+}")
    axes.set_xticks([x, y], ["$x$", "$y$"])
    axes.set(xlabel="bid, in the first cell and at its value $x + y$", ylim=(-2.5, 1.8))
    axes.set(ylabel=r"relative gain on $xy$, over $\delta$", title="No bid suits both signs")
    axes.legend(loc="upper center", ncols=2)

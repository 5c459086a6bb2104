"""Figures of a family of bumps, and of its bound."""

from fractions import Fraction
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from auction.arrays import Floats
from auction.process import precision
from lowerbound import Family
from lowerbound.families.certificate import FamilyCertificate
from lowerbound.families.family import FINE
from lowerbound.transcripts import Channels
from shillproof.figures.drawing import Drawing
from shillproof.figures.style import BLACK, BLUE, GREY, ORANGE, WIDTH, styled
from shillproof.text import figures, typeset

_MOST_BUMPS, _MOST_WEIGHTS = 13, 400


def family_drawing(family: Family, member: int) -> Drawing:
    """With its height open, it is drawn at half the limit."""
    shown = family if family.height else family.with_height(family.height_limit / 2)
    drawers = {"family": _bumps, "weights": _weights, "utility": _utility, "cdfs": _cdfs}
    panels = {key: partial(draw, shown, member) for key, draw in drawers.items()}
    height = f"{figures(str(shown.height))}{'' if family.height else ' (half its limit)'}"
    caption = rf"member {member:,} of {family.members:,}, $\varepsilon$ = {height}"
    return Drawing(panels, caption)


def bids_around(family: Family, members: range, points: int = 400) -> Floats:
    """Bids over which these members' bumps vary, with all their corners."""
    corners = []
    for bump in map(family.bump, members):
        levels = bump.shape(bump.corners)
        moves = np.diff(levels) != 0
        corners += [*bump.corners[np.r_[moves, False] | np.r_[False, moves]]]
    corners = corners or [float(family.plateau.start), float(family.plateau.end)]
    return np.union1d(np.linspace(min(corners), max(corners), points), corners)


def _bumps(family: Family, member: int, axes: Axes) -> None:
    first = max(1, min(member - _MOST_BUMPS // 2, family.members - _MOST_BUMPS + 1))
    members = range(first, min(family.members + 1, first + _MOST_BUMPS))
    bids = bids_around(family, members)
    others = [family.bump(other).shape(bids) for other in members if other != member]
    lines = axes.plot(bids, np.transpose(others), color=GREY, linewidth=0.7) if others else []
    for line in lines[:1]:
        line.set_label("the alternatives")
    axes.plot(bids, family.bump(member).shape(bids), color=BLUE, label=f"member {member:,}")
    some = "" if len(members) == family.members else f", {len(members)} of {family.members:,} shown"
    axes.set(xlabel="bid $p$", ylabel="bump $b_i(p)$", title=f"The bumps{some}", ylim=(0, 1.2))
    axes.locator_params(axis="x", nbins=5)
    axes.legend(loc="upper right", ncols=2)


def _weights(family: Family, member: int, axes: Axes) -> None:
    spread = np.linspace(1, family.members, _MOST_WEIGHTS).round().astype(int).tolist()
    members = sorted({*spread, member})
    weights = [float(family.weight(one) * family.members) for one in members]
    axes.plot(members, weights, color=GREY, marker="o" if len(members) <= 60 else "", linewidth=0.8)
    axes.plot(member, weights[members.index(member)], color=BLUE, marker="o", markersize=6)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, min_n_ticks=1))
    axes.set(xlabel="member $i$", ylabel="weight over the mean weight", title="The weights")
    axes.set_ylim(0, 1.1 * max(weights))


def _whole_range(family: Family, member: int, axes: Axes) -> Floats:
    ends = float(family.plateau.start), float(family.plateau.end)
    axes.axvspan(*ends, color=GREY, alpha=0.12, linewidth=0, label="hard interval $J$")
    axes.set(xlabel="bid $p$", xlim=(0, 1))
    near = bids_around(family, range(member, member + 1), 100)
    return np.union1d(np.linspace(0, 1 - 1e-9, 301), [*near, *ends])


def _utility(family: Family, member: int, axes: Axes) -> None:
    bids, market = _whole_range(family, member, axes), family.market(member, Fraction(1))
    axes.plot(bids, market.utility(1, bids), color=BLUE, label=f"member {member:,}")
    top = float(family.plateau.level + family.settled_height)
    axes.set(ylabel="utility $(1-p)F(p)$", title="Utility, to scale", ylim=(0, 1.3 * top))
    axes.legend(loc="upper right")


def _cdfs(family: Family, member: int, axes: Axes) -> None:
    bids = _whole_range(family, member, axes)
    baseline = [float(family.plateau.cdf(Fraction(bid))) for bid in bids]
    axes.plot(bids, family.buyer(member).cdf(bids), color=BLUE, label=f"member {member:,}")
    axes.plot(bids, baseline, color=ORANGE, linestyle="--", linewidth=1, label="baseline")
    axes.set(ylabel="CDF, below the bid 1", title="The buyer", ylim=(0, 1.05))
    axes.legend(loc="lower right")


@styled
def draw_round_kl(channels: Channels, near: Floats, caption: str) -> Figure:
    """One round's KL at the bids `near` a member's bump, and a little to each side."""
    margin = (near[-1] - near[0]) / 4
    sides = np.linspace(max(near[0] - margin, 0), min(near[-1] + margin, 1), 25)
    bids = np.union1d(near[:: 1 + near.size // 150], sides)
    figure = Figure(figsize=(WIDTH, 3.4))
    axes = figure.subplots()
    for label, enclose, colour, dashes in (
        ("in all", channels.total, BLACK, "-"),
        ("from the win or loss", channels.win_loss, BLUE, "--"),
        ("from the report", channels.low_shill, ORANGE, "-."),
    ):
        with precision(256):
            nats = [float(enclose(Fraction(bid))) for bid in bids]
        axes.plot(bids, nats, color=colour, linestyle=dashes, label=label)
    axes.set(xlabel="bid $p$", ylabel="KL of one round, in nats", title="KL against the bid")
    axes.locator_params(axis="x", nbins=5)
    axes.legend(loc="center left", bbox_to_anchor=(1, 0.5))
    figure.supxlabel(caption, fontsize=8, color=GREY)
    return figure


def family_bound_drawing(certificate: FamilyCertificate) -> Drawing:
    drawers = {"kl": _mean_kl, "loss": _loss}
    panels = {key: partial(draw, certificate) for key, draw in drawers.items()}
    sizes = (
        rf"$T$ = {typeset(certificate.horizon)}, $\gamma$ = {typeset(Fraction(certificate.gamma))}"
    )
    return Drawing(panels, sizes)


def _mean_kl(certificate: FamilyCertificate, axes: Axes) -> None:
    family = certificate.construction()
    table, gamma = family.table(FINE), Fraction(certificate.gamma)
    nats = table.mean_kl(family.settled_height, gamma) * certificate.horizon
    bids = np.broadcast_to(float(family.plateau.end) - table.to_end.hi[..., 0], nats.shape).ravel()
    starts = np.arange(0, bids.size, 1 + bids.size // 1000)
    highest = np.maximum.reduceat(nats.ravel(), starts)
    axes.plot(bids[starts], highest, color=BLUE, linewidth=1, label="upper bound at the knots")
    most = certificate.horizon * float(certificate.kl)
    axes.axhline(most, color=BLACK, linestyle="--", linewidth=1, label="$TD$")
    axes.set(xlabel="bid $p$", ylabel="mean KL of $T$ rounds, in nats", ylim=(0, 1.25 * most))
    axes.set_title("What each bid can teach")
    axes.legend(loc="upper right", ncols=2)


def _loss(certificate: FamilyCertificate, axes: Axes) -> None:
    shares = np.linspace(0, 1, 201) ** 2
    nats = shares * certificate.horizon * float(certificate.kl)
    losses = certificate.construction().table(FINE).schedules().least_loss(nats)
    axes.plot(shares, losses, color=BLUE)
    label = rf"area times $\varepsilon T$: {figures(certificate.regret)}"
    axes.fill_between(shares, losses, color=BLUE, alpha=0.15, linewidth=0, label=label)
    axes.set(
        xlabel="share of the horizon", ylabel=r"least mean loss of a round, over $\varepsilon$"
    )
    axes.set(title="What every learner loses", xlim=(0, 1), ylim=(0, 1))
    axes.legend(loc="upper right")

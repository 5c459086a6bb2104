"""The `instance` and `kl` commands."""

from pathlib import Path
from typing import TYPE_CHECKING, Any

import click

from shillproof import records, tables
from shillproof.cli import options
from shillproof.cli.options import PLANTED
from shillproof.cli.output import show, show_json, warn

if TYPE_CHECKING:
    from fractions import Fraction

    from lowerbound import Instance


_DIGITS = 20
_KL_LABELS = {
    "round": "One round, in nats",
    "total": "The transcript, in nats",
    "win_loss": "  from the win or loss",
    "low_shill": "  from the reports",
    "paper_bound": "  the paper's bound",
    "buyer": "The buyer laws",
    "paper_buyer_bound": "  the paper's bound",
}


def _hard_instance(command: options.Command) -> options.Command:
    """The options that choose one."""
    sizes = options.gamma, options.width, options.height, options.horizon
    for option in reversed((*sizes, options.cell, options.family, options.member)):
        command = option(command)
    return command


@click.command(
    epilog="Example: shillproof instance --gamma 1/4 --width 1/30 --height 1/500 --cell 2"
)
@_hard_instance
@options.plot
@options.figure("utility or phi")
@options.json
def instance(
    gamma: str | None,
    width: str | None,
    height: str | None,
    horizon: str | None,
    cell: str | None,
    family: str,
    member: str | None,
    plot: Path | None,
    figure: str,
    json: bool,
) -> None:
    """Build, validate and draw a hard instance.

    Give --width and --height, or --horizon alone for the paper's tuning. With --family, what it
    leaves open comes from --height, or from the bound's search at --horizon and --gamma.
    """
    if family != PLANTED:
        from shillproof.cli import families

        families.refuse_planted_options(width, cell)
        options.check_outputs(plot, inputs=options.family_files(family))
        built = families.build(family, gamma, horizon, height, may_be_open=True)
        number = families.member_of(built, member)
        if plot:
            families.plot_member(built, number, figure, plot)
        families.show_member(built, number, json)
        return

    from auction.numbers import decimal_text
    from lowerbound.planted.instance import max_height

    planted = options.read_instance(
        gamma, width, height, horizon, options.planted_cell(cell, member)
    )
    options.check_outputs(plot, inputs=options.family_files(family))
    sizes = {
        name: decimal_text(getattr(planted, name), _DIGITS)
        for name in ("gamma", "width", "height", "left", "right")
    }
    limit = max_height(planted.width, planted.cell, _DIGITS)
    if plot:
        from shillproof.figures.instances import draw_instance
        from shillproof.figures.style import save

        save(draw_instance(planted, figure), plot)
    if json:
        show_json({**sizes, "cells": planted.cells, "cell": planted.cell, "max_height": limit})
        return
    show(
        tables.pairs(
            ("Chance of a low shill", sizes["gamma"]),
            ("Width of a cell", sizes["width"]),
            (
                "Planted cell",
                f"{planted.cell} of {planted.cells}: [{sizes['left']}, {sizes['right']}]",
            ),
            ("Height of the bump", sizes["height"]),
            ("Largest valid height", limit),
        )
    )


@click.command(
    epilog="Example: shillproof kl --gamma 1/100 --width 1/24 --height 1/1000 --cell 2 --bid 19/48"
)
@_hard_instance
@click.option("--bid", metavar="P", help="The bid, from 0 to 1.")
@click.option("--allocation", metavar="P:N,...", help="A transcript: N rounds at each bid P.")
@click.option("--digits", metavar="N", default="15", help="Significant digits, at most 100.")
@options.plot
@options.json
def kl(
    gamma: str | None,
    width: str | None,
    height: str | None,
    horizon: str | None,
    cell: str | None,
    family: str,
    member: str | None,
    bid: str | None,
    allocation: str | None,
    digits: str,
    plot: Path | None,
    json: bool,
) -> None:
    """Exact KL(baseline, planted) of the feedback.

    Give --bid for one round, --allocation for a whole transcript, or both. In the regular family it
    is from a member to the one with the other sign in --cell.
    """
    from lowerbound.transcripts import MAX_DIGITS

    precision = options.read_whole(digits, "--digits", 1, MAX_DIGITS)
    options.check_outputs(plot, inputs=options.family_files(family))
    at = options.read_required(bid, "--bid") if bid is not None or allocation is None else None
    counts = None if allocation is None else options.read_allocation(allocation)
    if family == PLANTED:
        chosen_cell = options.planted_cell(cell, member)
        planted = options.read_instance(gamma, width, height, horizon, chosen_cell)
        found = _planted_kl(planted, at, counts, precision, plot)
    else:
        from shillproof.cli import families

        families.refuse_planted_options(width, None)
        rare = families.low_shill_rate(gamma)
        built = families.build(family, gamma, horizon, height)
        chosen = families.Round(built, families.member_of(built, member), rare, cell)
        found = chosen.kl(at, counts, precision)
        if plot:
            chosen.plot(plot)
    if json:
        show_json(found)
        return
    rows = [(label, found[key]) for key, label in _KL_LABELS.items() if key in found]
    rows += [(_KL_LABELS[key], value) for key, value in found.get("transcript", {}).items()]
    show(tables.pairs(*rows))


def _planted_kl(
    planted: "Instance",
    bid: "Fraction | None",
    allocation: "dict[Fraction, int] | None",
    digits: int,
    plot: Path | None,
) -> dict[str, Any]:
    from lowerbound import round_kl, transcript_kl

    found: dict[str, Any] = {}
    if bid is not None:
        found = records.plain(round_kl(planted, bid, digits))
        if not found["paper_applies"]:
            warn(
                "this height is past the limit of the paper's proof, so its bounds are not claimed"
            )
    if allocation is not None:
        found["transcript"] = records.plain(transcript_kl(planted, allocation, digits))
    if plot:
        from shillproof.figures.instances import draw_channels
        from shillproof.figures.style import save

        save(draw_channels(planted), plot)
    return found

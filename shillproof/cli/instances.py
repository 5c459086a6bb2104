"""The `instance`, `kl` and `bound` commands."""

from pathlib import Path
from typing import Annotated, Any

import typer

from shillproof import records, tables
from shillproof.cli import options
from shillproof.cli.options import Cell, Gamma, Height, Horizon, Json, Plot, Width
from shillproof.cli.output import show, show_json, warn

commands = typer.Typer()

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


@commands.command(
    epilog="Example: shillproof instance --gamma 1/4 --width 1/30 --height 1/500 --cell 2"
)
def instance(
    gamma: Gamma = None,
    width: Width = None,
    height: Height = None,
    horizon: Horizon = None,
    cell: Cell = None,
    plot: Plot = None,
    figure: Annotated[
        str, typer.Option(metavar="NAME", help="all, utility, cdfs, family or phi.")
    ] = "all",
    json: Json = False,
) -> None:
    """Build, validate and draw a hard instance.

    Give --width and --height, or --horizon alone for the paper's tuning.
    """
    from auction.numbers import decimal_text
    from lowerbound.planted.instance import max_height

    planted = options.read_instance(gamma, width, height, horizon, cell)
    options.check_plot(plot)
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


@commands.command(
    epilog="Example: shillproof kl --gamma 1/100 --width 1/24 --height 1/1000 --cell 2 --bid 19/48"
)
def kl(
    gamma: Gamma = None,
    width: Width = None,
    height: Height = None,
    horizon: Horizon = None,
    cell: Cell = None,
    bid: Annotated[str | None, typer.Option(metavar="P", help="The bid, from 0 to 1.")] = None,
    allocation: Annotated[
        str | None, typer.Option(metavar="P:N,...", help="A transcript: N rounds at each bid P.")
    ] = None,
    digits: Annotated[
        str, typer.Option(metavar="N", help="Significant digits, at most 100.")
    ] = "15",
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Exact KL(baseline, planted) of the feedback.

    Give --bid for one round, --allocation for a whole transcript, or both.
    """
    from lowerbound.planted.divergence import MAX_DIGITS, round_kl, transcript_kl

    planted = options.read_instance(gamma, width, height, horizon, cell)
    precision = options.read_whole(digits, "--digits", 1, MAX_DIGITS)
    options.check_plot(plot)
    found: dict[str, Any] = {}
    if bid is not None or allocation is None:
        found = records.plain(round_kl(planted, options.read_required(bid, "--bid"), precision))
        if not found["paper_applies"]:
            warn(
                "this height is past the limit of the paper's proof, so its bounds are not claimed"
            )
    if allocation is not None:
        found["transcript"] = records.plain(
            transcript_kl(planted, options.read_allocation(allocation), precision)
        )
    if plot:
        from shillproof.figures.instances import draw_channels
        from shillproof.figures.style import save

        save(draw_channels(planted), plot)
    if json:
        show_json(found)
        return
    rows = [(label, found[key]) for key, label in _KL_LABELS.items() if key in found]
    rows += [(_KL_LABELS[key], value) for key, value in found.get("transcript", {}).items()]
    show(tables.pairs(*rows))


@commands.command(
    epilog="Example: shillproof bound --horizon 1e6 --gamma 1/100 --certificate bound.json"
)
def bound(
    horizon: Horizon = None,
    gamma: Gamma = None,
    certificate: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Write the certificate here.")
    ] = None,
    recheck: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Check a certificate, with no search.")
    ] = None,
    plot: Plot = None,
    figure: Annotated[str, typer.Option(metavar="NAME", help="all, phases or slack.")] = "all",
    json: Json = False,
) -> None:
    """The minimax lower bound, with a certificate.

    With --recheck, exits 1 if the certificate is wrong or was altered.
    """
    from auction import InputError
    from auction.numbers import check_gamma
    from auction.reading.files import check_writable, write_atomically
    from lowerbound import lower_bound

    if recheck:
        if horizon or gamma or certificate or plot:
            raise InputError(
                "--recheck takes all that it needs from its file; drop the other options"
            )
        _recheck(recheck, json)
        return
    rounds, low_shill_rate = (
        options.read_horizon(horizon),
        check_gamma(options.read_required(gamma, "--gamma")),
    )
    options.check_plot(plot)
    if certificate:
        check_writable(certificate.parent)
    if plot:
        from shillproof.figures.bounds import draw_bound
        from shillproof.figures.style import save

        save(draw_bound(rounds, low_shill_rate, figure), plot)
    found = lower_bound(rounds, low_shill_rate)
    if certificate:
        write_atomically(certificate, records.as_json(found.certified))
    if json:
        show_json(found)
        return
    searched = (
        ("The paper's argument, exact KL", found.exact_kl),
        ("Optimised and certified", found.certified),
    )
    rows = [("The paper", found.paper, "", "", "")]
    rows += [(name, one.regret, str(one.cells), one.height, one.kl) for name, one in searched]
    show(
        f"The rate min(T^(2/3), sqrt(T) gamma^(-1/4)) is {found.rate}.",
        "",
        tables.Table(("Bound", "Regret at least", "Cells", "Height", "Mean KL at most"), rows),
        "",
        f"These hold for {found.holds_for}",
    )


def _recheck(path: Path, json: bool) -> None:
    from lowerbound.planted.bound import MARKET_CLASS, flaw_beside
    from lowerbound.planted.certificate import read_certificate, recheck

    stored, beside = read_certificate(path)
    flaw = recheck(stored) or flaw_beside(stored, beside)
    if json:
        show_json(
            {"valid": flaw is None, "flaw": flaw, "certified": stored, "holds_for": MARKET_CLASS}
        )
    elif flaw:
        show(f"Rejected: {flaw}.")
    else:
        claim = (
            f"regret is at least {stored.regret} at T = {stored.horizon}, gamma = {stored.gamma}"
        )
        show(f"Valid: {claim}, for {MARKET_CLASS}")
    if flaw:
        raise typer.Exit(1)

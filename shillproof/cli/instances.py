"""The `instance` and `kl` commands."""

from pathlib import Path

import click

from shillproof import tables
from shillproof.cli import options
from shillproof.cli.output import save_figure, show_answer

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
@options.figure("utility or phi. `paper` is the paper's Figure 1")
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
    from shillproof.cli.families import Sizes, choose

    markets = choose(family, Sizes(gamma, horizon, width, height, cell, member))
    options.check_outputs(plot, inputs=markets.files)
    answer = markets.member()
    if plot:
        save_figure(markets.draw_member(figure), plot)
    show_answer(*answer, json)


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
    from shillproof.cli.families import Sizes, choose

    precision = options.read_whole(digits, "--digits", 1, MAX_DIGITS)
    markets = choose(family, Sizes(gamma, horizon, width, height, cell, member))
    options.check_outputs(plot, inputs=markets.files)
    at = options.read_required(bid, "--bid") if bid is not None or allocation is None else None
    counts = None if allocation is None else options.read_allocation(allocation)
    found = markets.kl(at, counts, precision)
    if plot:
        save_figure(markets.draw_kl(), plot)
    rows = [(label, found[key]) for key, label in _KL_LABELS.items() if key in found]
    rows += [(_KL_LABELS[key], value) for key, value in found.get("transcript", {}).items()]
    show_answer(found, [tables.pairs(*rows)], json)

"""The `market` command."""

from typing import TYPE_CHECKING, Annotated

import typer

from shillproof import tables
from shillproof.cli import options
from shillproof.cli.options import Buyer, Json, Plot, Shill, Values
from shillproof.cli.output import show, show_json, warn

if TYPE_CHECKING:
    from auction.assumptions import Regularity

commands = typer.Typer()


@commands.command(
    epilog='Example: shillproof market --buyer "beta(2, 5)" --shill "uniform(0, 1)" --value 0.8'
)
def market(
    buyer: Buyer = None,
    shill: Shill = None,
    values: Values = None,
    value: Annotated[
        str | None, typer.Option(metavar="V", help="The bidder's value, from 0 to 1.")
    ] = None,
    plot: Plot = None,
    json: Json = False,
) -> None:
    """Check a market's assumptions and best bids.

    A law is uniform(a, b), beta(a, b), point(x), cdf(a formula in p),
    samples("bids.csv", column="name", max=5), or a weighted sum of these.
    """
    from auction import InputError, diagnose
    from auction.numbers import brief

    laws = options.read_laws(buyer, shill, values)
    support = laws.values.support_points
    only = (
        float(support[0]) if value is None and support is not None and support.size == 1 else None
    )
    chosen = options.read_required(value, "--value") if only is None else only
    if not 0 <= chosen <= 1:
        raise InputError(f"--value must be from 0 to 1, not {brief(chosen)}")
    options.check_plot(plot)
    found = diagnose(laws, float(chosen))
    if not found.reports_promise_profit:
        warn(
            "the shilled reports promise no profit at any bid, so the highest bid up to the value "
            "is shown"
        )
    if plot:
        from shillproof.figures.markets import draw_shilling
        from shillproof.figures.style import save

        save(draw_shilling(laws, found), plot)
    if json:
        show_json(found)
        return
    rhr = (
        f"fails: {found.weak_rhr_witness.reason}"
        if found.weak_rhr_witness
        else "holds on a scan of 4,096 bids"
    )
    show(
        tables.pairs(
            ("Assumption 1 (weak RHR)", rhr),
            _regularity(found.shill_regular),
            _regularity(found.shill_regular_near_best),
            (
                "Honest best bid",
                f"{found.honest_bid:.6g}, earning {found.honest_utility:.6g} a round",
            ),
            ("Best bid if the reports are trusted", f"{found.shilled_bid:.6g}"),
            ("Utility lost by trusting them", f"{found.utility_loss:.6g} a round"),
        )
    )


def _regularity(found: "Regularity") -> tuple[str, str]:
    name = f"Assumption 2 on [{found.low:.4g}, {found.high:.4g}]"
    if found.witness is None:
        return name, f"holds with gamma = {found.gamma:.4g} and C_S = {found.constant:.4g}"
    return name, f"fails: {found.witness.reason}"

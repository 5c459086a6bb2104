"""The `market` command."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from shillproof import records, tables
from shillproof.cli import options
from shillproof.cli.output import save_figure, show, show_json, warn

if TYPE_CHECKING:
    from auction import Diagnosis
    from auction.assumptions import Regularity
    from shillproof.cli.laws import GivenMarket


_AMOUNTS = {
    "value": "Value",
    "honest_bid": "Honest best bid",
    "honest_utility": "What it earns a round",
    "shilled_bid": "Best bid if the reports are trusted",
    "utility_loss": "Utility lost a round by trusting them",
}


@click.command(
    epilog='Example: shillproof market --buyer "beta(2, 5)" --shill "uniform(0, 1)" --value 0.8'
)
@options.buyer
@options.shill
@options.values
@options.value
@options.plot
@options.figure("utility, bids or losses")
@options.json
def market(
    buyer: str | None,
    shill: str | None,
    values: str | None,
    value: str | None,
    plot: Path | None,
    figure: str,
    json: bool,
) -> None:
    """Check a market's assumptions and best bids.

    A law is uniform(a, b), beta(a, b), point(x), normal(mean, sd), lognormal(mu, sigma),
    exponential(rate), triangular(low, mode, high), highest(law, n), cdf(a formula in p),
    samples("bids.csv", column="name", max=5), or a weighted sum of these. samples also takes
    weights=, group=, per=, clip=True, skip_empty=True, skip_text=True, totals=, header=False,
    decimal=, separator= and encoding=.
    """
    from auction import InputError, diagnose
    from shillproof.cli.laws import read_given

    given = read_given(buyer, shill, values, value)
    support = given.market.values.support_points
    if support is None or support.size > 1:
        instead = ", and --values has several. Give one of them" if values else ""
        raise InputError(f"--value is missing. `market` judges one value{instead}")
    options.check_outputs(plot, inputs=given.files)
    found, doubts = diagnose(given.market, float(support[0])), list(given.warnings)
    if value is not None and values is not None:
        doubts.append("--values is not used, as `market` judges only the one --value")
        warn(doubts[-1])
    if not found.reports_promise_profit:
        doubts.append(
            "the shilled reports promise no profit at any bid, so the highest bid up to the value "
            "is shown"
        )
        warn(doubts[-1])
    if plot:
        from shillproof.figures.markets import draw_shilling

        units = (given.unit, given.unit_name) if given.unit else None
        save_figure(draw_shilling(given.market, found, units, figure), plot)
    if json:
        unit = given.unit
        own = {"in_units": {key: getattr(found, key) * unit for key in _AMOUNTS}} if unit else {}
        show_json({**records.plain(found), **given.as_json(), **own, "warnings": doubts})
    else:
        read = [*given.described(), ""] if given.samples else []
        show(*read, _assumptions(found), "", _amounts(found, given))


def _assumptions(found: "Diagnosis") -> tables.Table:
    if found.weak_rhr_witness:
        rhr = f"fails: {found.weak_rhr_witness.reason}"
    elif found.weak_rhr_doubt:
        rhr = f"undecided: {found.weak_rhr_doubt}"
    else:
        rhr = "holds on a scan of over 4,000 bids"
    return tables.pairs(
        ("Assumption 1 (weak RHR)", rhr),
        _regularity(found.shill_regular),
        _regularity(found.shill_regular_near_best),
    )


def _regularity(found: "Regularity") -> tuple[str, str]:
    name = f"Assumption 2 on [{found.low:.4g}, {found.high:.4g}]"
    if found.holds:
        return name, f"holds with gamma = {found.gamma:.4g} and C_S = {found.constant:,.6g}"
    return name, f"fails: {found.witness.reason}" if found.witness else f"undecided: {found.doubt}"


def _amounts(found: "Diagnosis", given: "GivenMarket") -> tables.Table:
    from shillproof.cli.laws import amount

    shares = {label: getattr(found, key) for key, label in _AMOUNTS.items()}
    if not (unit := given.unit):
        return tables.pairs(*((label, amount(share)) for label, share in shares.items()))
    rows = [(label, amount(share), amount(share * unit)) for label, share in shares.items()]
    return tables.Table(("", f"Share of {amount(unit)}", given.unit_name), rows)

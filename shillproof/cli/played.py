"""The market that a command's learners play: the user's own, or a hard instance."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from auction import Distribution, InputError, samples_in
from shillproof.cli import options
from shillproof.cli.families import Sizes, choose
from shillproof.cli.laws import GivenMarket, read_given
from upperbound.sweeps.runs import MAX_VALUE_GRID, VALUE_GRID
from upperbound.sweeps.told import read_told

_INSTANCE, _LAWS = ("width", "height", "cell", "member"), ("buyer", "shill", "values", "value")


@dataclass(frozen=True)
class Played:
    """`told` is None for the true law. `files` are the inputs, which no output may replace."""

    given: GivenMarket
    value_grid: int
    told: Distribution | None
    files: list[Path]


def read_played(
    typed: Mapping[str, str | None], horizon: str | None, value_grid: str | None, told: str | None
) -> Played:
    """`typed` has the options of `options.played_market`, and `horizon` sizes a hard instance."""
    family = typed["family"] or ""
    is_hard = family != options.PLANTED or any(typed[k] is not None for k in ("gamma", *_INSTANCE))
    if is_hard == any(typed[name] is not None for name in _LAWS):
        raise InputError("give either a hard instance (--gamma) or a market (--buyer and --shill)")
    markets = choose(family, Sizes(typed["gamma"], horizon, *(typed[name] for name in _INSTANCE)))
    if is_hard:
        given = GivenMarket(markets.market())
    elif typed["value"] is not None and typed["values"] is not None:
        raise InputError("give either --value or --values, but not both")
    else:
        given = read_given(*(typed[name] for name in _LAWS))
    # A hard instance's values are few, and its bound is for a learner that sees them as they are.
    usual = max(VALUE_GRID, given.market.values.breakpoints.size if is_hard else 0)
    size = str(usual) if value_grid is None else value_grid
    law = read_told(told, given.market)
    told_from = [Path(sample.file) for sample in (samples_in(law) if law else ())]
    files = [*given.files, *markets.files, *told_from]
    return Played(given, options.read_whole(size, "--value-grid", 2, MAX_VALUE_GRID), law, files)

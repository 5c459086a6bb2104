"""A market from the command line: its laws, what was read from files, and the files' units."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from auction import InputError, Market, ReadingWarning, Sample, read_market, samples_in
from auction.laws.named import Point
from auction.numbers import brief
from auction.reading.numbers import read_number
from shillproof import records
from shillproof.cli.output import warn
from shillproof.text import counted


@dataclass(frozen=True)
class GivenMarket:
    """`samples` pairs each file with the law that it is part of: buyer, shill or values."""

    market: Market
    samples: tuple[tuple[str, Sample], ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def unit(self) -> float | None:
        """What a bid of 1 is in the files' own units, if that is one thing and is not 1."""
        units = {(sample.max, sample.per is None) for _, sample in self.samples}
        return next((top for top, _ in units if len(units) == 1 and top != 1), None)

    @property
    def unit_name(self) -> str:
        per = self.samples[0][1].per
        return "In the file's units" if per is None else f"In multiples of {_column(per)}"

    @property
    def files(self) -> list[Path]:
        return [Path(sample.file) for _, sample in self.samples]

    def as_json(self) -> dict[str, Any]:
        listed = [{"law": role, **records.plain(sample)} for role, sample in self.samples]
        return {"sample": listed[0], "samples": listed} if listed else {}

    def described(self) -> Iterator[str]:
        for role, sample in self.samples:
            yield f"{role.capitalize()}: {_describe(sample)}"


def read_given(
    buyer: str | None, shill: str | None, values: str | None, value: str | None
) -> GivenMarket:
    """`value`, or `values` if that is one number, is the only value."""
    if buyer is None or shill is None:
        raise InputError('a market needs both --buyer and --shill, such as "uniform(0, 1)"')
    option = "--value"
    if value is None and values is not None and is_number(values):
        option, value, values = "--values", values, None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", ReadingWarning)
        market = read_market(buyer, shill, "point(1)" if values is None else values)
    laws = vars(market).items()
    samples = tuple((role, sample) for role, law in laws for sample in samples_in(law))
    given = GivenMarket(market, samples, tuple(dict.fromkeys(str(one.message) for one in caught)))
    if value is not None:
        given = _at_value(given, value, option)
    for warning in given.warnings:
        warn(warning)
    return given


def is_number(text: str) -> bool:
    try:
        read_number(text)
    except InputError:
        return False
    return True


def _at_value(given: GivenMarket, text: str, option: str) -> GivenMarket:
    """A number above 1 can only be in the file's units. Any other is a share of `max`."""
    number, unit, doubts = read_number(text, option), given.unit, given.warnings
    top = Fraction(repr(unit or 1.0))
    if not 0 <= number <= (top if top > 1 and "%" not in text else 1):
        own = f", or up to max={brief(unit)} in the file's units" if unit and unit > 1 else ""
        raise InputError(f"{option} must be from 0 to 1{own}, not {brief(number)}")
    lowest = min((sample.low for _, sample in given.samples), default=0.0)
    if number > 1:
        number /= top
    elif unit and 0 < number <= top and number >= lowest and not {"/", "%"} & set(text):
        shown = brief(float(number))
        doubts += (
            f"{option} {shown} is read as that share of max={brief(unit)}, which is "
            f"{amount(float(number * top))}. Write {brief(float(100 * number))}% for that, or "
            f"{shown}/{brief(unit)} for {shown} in the file's units",
        )
    return replace(given, market=replace(given.market, values=Point(number)), warnings=doubts)


def amount(number: float) -> str:
    """Six digits, or a whole large sum."""
    return f"{number:,.0f}" if 1e5 <= number < 1e15 else f"{number:,.6g}"


def _column(name: str | int | tuple[str | int, ...]) -> str:
    if isinstance(name, tuple):
        return " with ".join(map(_column, name))
    return f"column {name[:60]!r}" if isinstance(name, str) else f"column {name}"


def _describe(sample: Sample) -> str:
    noun = "bid" if sample.group is None else "auction"
    count = (
        counted(int(sample.count), noun)
        if sample.count == int(sample.count)
        else f"a weight of {amount(sample.count)}"
    )
    steps = [
        f"{how} {_column(name)}"
        for how, name in (
            ("weighted by", sample.weights),
            ("the highest for each value of", sample.group),
            ("divided by", sample.per),
        )
        if name is not None
    ]
    rows = f" in {counted(sample.rows, 'row')}" if sample.rows != sample.count else ""
    notes = [
        *[f"{amount(sample.clipped)} clipped to {amount(sample.max)}."] * bool(sample.clipped),
        *[f"{counted(sample.skipped, 'row')} with no bid left out."] * bool(sample.skipped),
    ]
    source = ", ".join([f"{_column(sample.column)} of {sample.file!r}", *steps])
    span = f"Range: {amount(sample.low)} to {amount(sample.high)}."
    return " ".join([f"read {count}{rows} from {source}.", span, *notes])

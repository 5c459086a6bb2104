"""Read observed bids from a CSV file, with either decimal mark."""

import re
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from auction.errors import InputError
from auction.laws.empirical import Empirical
from auction.reading.csv_table import Column, read_column

_CURRENCY = " $\u20ac\u00a3\u00a5"


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    whole = rf"[1-9]\d{{0,2}}(?:[{grouping} '\u2019]\d{{3}})+|\d+"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?")


_PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}


@dataclass(frozen=True)
class _Reading:
    """The bids under one decimal mark, up to the first row that does not fit it."""

    bids: list[float]
    problem: str | None = None


def read_bids(
    path: Path, column: str | None = None, top: float = 1.0, decimal: str | None = None
) -> Empirical:
    """The bids of a column divided by `top`. `decimal` settles numbers such as 1,234."""
    if not top > 0:
        raise InputError(f"max must be positive, not {top:g}")
    if decimal not in (None, *_PATTERNS):
        raise InputError(f'decimal must be "." or ",", not {decimal!r}')
    try:
        return Empirical(np.array(_numbers(read_column(path, column), top, decimal)) / top)
    except InputError as error:
        raise InputError(str(error) if str(path) in str(error) else f"{path}: {error}") from None


def _numbers(column: Column, top: float, decimal: str | None) -> list[float]:
    has_commas = any("," in cell for cell in column.cells.values())
    if decimal is None and column.delimiter == "," and not has_commas:
        decimal = "."
    readings = [_read(column, mark, top) for mark in decimal or (",." if has_commas else ".,")]
    complete = [reading.bids for reading in readings if reading.problem is None]
    if not complete:
        raise InputError(max(readings, key=lambda reading: len(reading.bids)).problem)
    for (row, cell), one, other in zip(
        column.cells.items(), complete[0], complete[-1], strict=True
    ):
        if one != other:
            raise InputError(
                f"row {row}: {cell!r} could be {one:g} or {other:g}; "
                'name the decimal mark, as decimal="." or decimal=","'
            )
    return complete[0]


def _read(column: Column, decimal: str, top: float) -> _Reading:
    bids: list[float] = []
    for row, cell in column.cells.items():
        text = cell.strip(_CURRENCY).replace("\u2212", "-")
        if not _PATTERNS[decimal].fullmatch(text):
            mixed = any(pattern.fullmatch(text) for pattern in _PATTERNS.values())
            cause = f"does not use the decimal mark {decimal!r}" if mixed else "is not a number"
            return _Reading(bids, f"row {row}: {cell[:40]!r} {cause}")
        bid = float(re.sub(rf"[^\deE+\-{decimal}]", "", text).replace(",", "."))
        if not 0 <= bid <= top:
            remedy = "; bids are divided by max=, so raise it" if bid > top else ""
            return _Reading(bids, f"row {row}: {cell[:40]!r} is outside [0, {top:g}]{remedy}")
        bids.append(bid)
    return _Reading(bids)

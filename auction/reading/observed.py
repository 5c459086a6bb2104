"""The law of bids that a program already holds in memory."""

from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from auction.arrays import Floats, Ints
from auction.errors import InputError
from auction.laws.distribution import Distribution
from auction.reading.bids.law import law_of
from auction.reading.bids.request import Request
from auction.reading.bids.table import Table
from auction.reading.parameters import Number, exact_number


def samples(
    bids: ArrayLike,
    *,
    max: Number = 1,
    weights: ArrayLike | None = None,
    group: ArrayLike | None = None,
    per: ArrayLike | None = None,
    clip: bool = False,
    skip_empty: bool = False,
) -> Distribution:
    """The law of observed bids, as `samples("file.csv")` gives it for a file.

    Args:
        bids: A list or an array. With no `group`, each is one auction's highest bid.
        max: Divides every bid, to bring it into [0, 1].
        weights: How often each bid occurred, for a histogram.
        group: Each bid's auction, of which only the highest bid is kept.
        per: Each bid's reserve, which divides it before `max` does.
        clip: Bring bids above `max` down to it, where otherwise they are refused.
        skip_empty: Leave out bids that are NaN or None, where otherwise they are refused.

    Example:
        >>> rivals = samples([300, 120, 450, 700], group=["a", "a", "b", "c"], max=1000)
        >>> diagnose(read_market(rivals, shill=0), value=1).honest_bid
        0.45
    """
    given = {"column": bids, "weights": weights, "per": per}
    numbers = {part: _numbers(one, part) for part, one in given.items() if one is not None}
    columns = {**numbers, **({} if group is None else {"group": np.asarray(group, dtype=object)})}
    if "column" not in columns or len({one.shape for one in columns.values()}) > 1:
        raise InputError("give the bids, and one of `weights`, `group` or `per` for each bid")
    kept = ~np.isnan(numbers["column"])
    if not (skip_empty or kept.all()):
        raise InputError(f"row {kept.argmin() + 1} has no bid; add skip_empty=True to leave it out")
    if not kept.any():
        raise InputError("there are no bids")
    rows = np.flatnonzero(kept).astype(np.int32) + 1
    auctions = None if group is None else _numbered(columns["group"][kept].tolist())
    table = Table(rows, {part: one[kept] for part, one in numbers.items()}, auctions, ())
    names: dict[str, str | int] = {part: _argument(part) for part in columns}
    top = float(exact_number(max, "max"))
    request = Request(Path("samples"), **names, max=top, clip=clip)  # type: ignore[arg-type]
    return law_of(table, request, names, int((~kept).sum()))


def _argument(part: str) -> str:
    return "bids" if part == "column" else part


def _numbers(given: ArrayLike, part: str) -> Floats:
    try:
        if (numbers := np.asarray(given, dtype=np.float64)).ndim == 1:
            return numbers
    except (TypeError, ValueError, OverflowError):
        pass
    raise InputError(
        f"`{_argument(part)}` must be a flat list of numbers. For a file, use "
        """read_law('samples("bids.csv")')"""
    )


def _numbered(names: list[object]) -> Ints:
    numbers: dict[object, int] = {}
    auctions = np.array([numbers.setdefault(name, len(numbers)) for name in names])
    if any(name is None or str(name) in ("", "nan", "<NA>", "NaT") for name in numbers):
        raise InputError("`group` names no auction for some bid")
    return auctions

"""Signs that a file was meant otherwise than it was read."""

import re
from collections.abc import Iterator

import numpy as np

from auction.arrays import Floats
from auction.reading.bids.columns import MOST_HASHED, Columns
from auction.reading.bids.layout import key
from auction.reading.bids.table import Lines

_JUDGED = 1_000_000
_COUNT = re.compile(r"n|counts?|freq(uency|uencies)?|weights?|w|times|occurrences|anzahl|cnt|prob")
_AUCTION = re.compile(
    r"(auction|auktion|lot|item|sale|listing|project|contract|tender|letting)(id|no|num|number)?"
)


def hints(columns: Columns, bids: Floats, rows: Lines) -> Iterator[str]:
    """Other columns are judged by the first few thousand rows."""
    if not {"weights", "group"} & columns.layout.places.keys():
        yield from _unused_columns(columns, bids[: len(columns.first_rows)])
    steps = np.diff(rows[:_JUDGED], prepend=columns.layout.above)
    if columns.layout.width == 1 and not columns.skip_empty and steps.min() < steps.max():
        yield (
            f"row {rows[(steps > steps.min()).argmax()] - 1} holds no bid and is left out, as are "
            "any others like it. Add skip_empty=True if that is meant"
        )
    if 0 < len(columns.hashed) < min(bids.size, MOST_HASHED):
        yield f"row {columns.hashed[0]} starts with # but holds a bid, which is read"
    if bids.size > 3 and bids[-1] > bids[:-1].max() and np.isclose(bids[-1], bids[:-1].sum(), 1e-9):
        yield f"row {rows[-1]} is the sum of the others. If it is a total, remove it"


def _unused_columns(columns: Columns, bids: Floats) -> Iterator[str]:
    layout = columns.layout
    for index in sorted(set(range(min(layout.width, 200))) - set(layout.places.values())):
        cells = [row[index].strip() if index < len(row) else "" for row in columns.first_rows]
        name = layout.name(index)
        written = f'"{name[:40]}"' if isinstance(name, str) else str(name)
        word = key(name).rstrip(".#") if isinstance(name, str) else ""
        is_auction = _AUCTION.fullmatch(word) or (
            index == 0 and word in ("", "id") and _in_runs(cells)
        )
        if is_auction and len(set(cells)) < len(cells):
            yield (
                f"column {written} repeats, as an auction's name would, and all the bids are "
                f"pooled. To take each auction's highest, add group={written}"
            )
        elif _COUNT.fullmatch(word) or (layout.width == 2 and _is_histogram(cells, bids)):
            yield (
                f"column {written} looks like counts, and each row is read as one bid. "
                f"For a histogram, add weights={written}"
            )


def _in_runs(cells: list[str]) -> bool:
    runs = 1 + sum(map(str.__ne__, cells, cells[1:]))
    return runs == len(set(cells)) > 1


def _is_histogram(cells: list[str], bids: Floats) -> bool:
    """Prices in order, beside whole numbers that do not merely number the rows."""
    if len(cells) < 3 or not all(cell.isdecimal() and len(cell) < 16 for cell in cells):
        return False
    steps = np.diff(bids)
    return bool(
        ((steps > 0).all() or (steps < 0).all()) and (np.diff([*map(int, cells)]) < 1).any()
    )

"""What parts the columns of a file, where no column's name shows it."""

from collections import Counter
from collections.abc import Callable, Iterable

from auction.errors import InputError
from auction.reading.bids.amounts import is_amount
from auction.reading.bids.request import SEPARATORS, Request
from auction.reading.bids.text import GAP, SPACE, Row

Head = Callable[[str], list[Row]]  # the first rows, under a separator
UNMISTAKABLE = ";", "\t", "|"  # a comma or a space may also stand inside a number
_NAMES = {",": "commas", SPACE: "spaces", GAP: "gaps"}
_WRITTEN = {",": ",", SPACE: "space", GAP: "gap"}


def find_separator(head: Head, request: Request) -> str:
    if request.separator is not None:
        return SEPARATORS[request.separator]
    for mark in UNMISTAKABLE:
        if _mostly(len(row.cells) - row.cells.count("") > 1 for row in _body(head(mark))):
            return mark
    # A single column may still end each row with a separator.
    whole = next((mark for mark in UNMISTAKABLE if _is_trailing(head(mark))), ";")
    if _mostly(is_amount(row.cells[0]) for row in _body(head(whole))):
        return _number_or_columns(head, request, whole)
    marks = [mark for mark in _NAMES if _mostly(row.written > 1 for row in _body(head(mark)))]
    if "," in marks:
        return _one_of(head, ",", SPACE) if _has_commas_in_numbers(head) else ","
    if GAP in marks and _width(head(GAP)) not in (None, _width(head(SPACE))):
        is_split_number = any(SPACE in cell and is_amount(cell) for cell in _cells(head(GAP)))
        return _one_of(head, GAP, SPACE) if is_split_number and _width(head(SPACE)) else GAP
    return SPACE if marks else whole


def _number_or_columns(head: Head, request: Request, whole: str) -> str:
    """Each line is a number, but `10,5` and `1 250` are also two."""
    title = _above_body(head, whole)
    if title and len(_same_row(head(","), title).cells) > 1:
        return ","
    for mark in (",", SPACE):
        if (width := _width(head(mark))) in (None, 1) or not all(
            map(is_amount, _cells(head(mark)))
        ):
            continue
        if request.least_width > 1:
            return mark
        fits = not title or len(_same_row(head(mark), title).cells) == width
        if fits and not (mark == "," == request.decimal):
            row = next(row for row in head(whole) if is_amount(row.cells[0]))
            names = _same_row(head(mark), title).cells if title else []
            choice = f'column="{names[-1][:40]}"' if names else f"column={width}"
            raise InputError(
                f"row {row.number}: {row.cells[0]!r} could be one number or {width} columns. For "
                f'one number add separator="none". For columns add separator="{_WRITTEN[mark]}", '
                f"and say which holds the bids, as {choice}"
            )
    return "," if _is_trailing(head(",")) else whole


def _is_trailing(rows: list[Row]) -> bool:
    return _mostly(len(row.cells) == 1 < row.written for row in _body(rows))


def _has_commas_in_numbers(head: Head) -> bool:
    """As in `7 0,5`, which is also `7 0` and `5`."""
    with_commas = [cell for cell in _cells(head(SPACE)) if "," in cell]
    is_table = _width(head(SPACE)) not in (None, 1)
    return is_table and all(is_amount(cell) and cell[-1] != "," for cell in with_commas)


def _one_of(head: Head, *marks: str) -> str:
    """The separator under which a header is as wide as the rows."""
    fitting = [
        mark
        for mark in marks
        if (title := _above_body(head, mark)) and len(title.cells) == _width(head(mark))
    ]
    if len(fitting) == 1:
        return fitting[0]
    names = " or by ".join(_NAMES[mark] for mark in marks)
    choices = " or ".join(f'separator="{_WRITTEN[mark]}"' for mark in marks)
    raise InputError(f"the columns could be parted by {names}. Choose with {choices}")


def is_comment(row: Row) -> bool:
    return row.cells[0].startswith("#") and not row.cells[0].endswith(("!", "/A", "?"))


def _body(rows: list[Row]) -> list[Row]:
    """The later rows with a digit, which leaves out titles and headers."""
    numeric = [row for row in rows if any(sign.isdecimal() for sign in "".join(row.cells))]
    numeric = [row for row in numeric if not is_comment(row)] or numeric
    return numeric[len(numeric) // 2 :]


def _cells(rows: list[Row]) -> list[str]:
    return [cell for row in _body(rows) for cell in row.cells]


def _above_body(head: Head, mark: str) -> Row | None:
    """The last row before any that holds a number."""
    above = None
    for row in head(mark):
        if any(map(is_amount, row.cells)):
            break
        above = above if is_comment(row) else row
    return above


def _same_row(rows: list[Row], other: Row) -> Row:
    return next((row for row in rows if row.number == other.number), other)


def _width(rows: list[Row]) -> int | None:
    """That of every row from the first with a number on, if they agree."""
    start = next((at for at, row in enumerate(rows) if all(map(is_amount, row.cells))), None)
    body = _body(rows) if start is None else [row for row in rows[start:] if not is_comment(row)]
    widths = Counter(len(row.cells) for row in body if any(map(is_amount, row.cells)))
    return next(iter(widths)) if len(widths) == 1 else None


def _mostly(flags: Iterable[bool]) -> bool:
    counts = Counter(flags)
    return counts[True] >= max(counts[False], 1)

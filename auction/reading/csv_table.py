"""Find one column in a CSV file, however a person or a spreadsheet saved it."""

import codecs
import csv
import io
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

from auction.errors import InputError, check_name
from auction.reading.files import read_limited

MAX_BYTES = 20_000_000
_HEADER_WITHIN = 50  # rows
_DELIMITERS = ";\t|,"  # the comma last: in a single column it is a decimal mark
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Digits are the same in all of these, so the choice only decides whether the header is found.
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp850", "mac_roman", "cp932", "gbk", "latin-1")
_SUMMARY = re.compile(
    r"(grand ?|sub ?)?totals?|sum|summe|gesamt|average|mean|median", re.IGNORECASE
)

_Row = tuple[int, list[str]]


@dataclass(frozen=True)
class Column:
    """The text of each cell, by the number of its row in the file."""

    cells: dict[int, str]
    delimiter: str


def read_column(path: Path, name: str | None) -> Column:
    """The column of that name, in any letter case. A file of one column needs no name."""
    first_error = None
    for text in _decodings(read_limited(path, MAX_BYTES)):
        text = re.sub(r'\A"?sep=."?(?=[\r\n])', "", text.lstrip("\ufeff").rstrip("\x1a\0"))
        try:
            delimiter, header, index = _find_header(text, name)
        except InputError as error:
            first_error = first_error or error
            continue
        return Column(_cells_below(_rows(text, delimiter), header, index), delimiter)
    raise first_error or InputError("the file is not text")


def _decodings(content: bytes) -> Iterator[str]:
    if content.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise InputError("the file is a workbook or an archive; save it as CSV")
    encodings = [encoding for mark, encoding in _MARKS if content.startswith(mark)][:1]
    start = content[:400]
    if not encodings and 4 * start.count(0) > len(start):
        encodings = ["utf-16-be" if start[::2].count(0) > start[1::2].count(0) else "utf-16-le"]
    for encoding in encodings or ("utf-8", *_CODE_PAGES):
        try:
            yield content.decode(encoding)
        except UnicodeDecodeError:
            continue
        if encoding == "utf-8":
            return


def _rows(text: str, delimiter: str) -> Iterator[_Row]:
    """Rows that hold something, without their trailing empty cells."""
    reader = csv.reader(io.StringIO(text, newline=None), delimiter=delimiter, skipinitialspace=True)
    try:
        for raw in reader:
            cells = [
                unicodedata.normalize("NFKC", cell).strip().strip("\u200b\ufeff") for cell in raw
            ]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield reader.line_num, cells
    except csv.Error as error:
        raise InputError(f"row {reader.line_num} is not valid CSV: {error}") from None


def _key(heading: str) -> str:
    return re.sub(r"[\s_-]+", "", unicodedata.normalize("NFKC", heading).casefold().lstrip("#"))


def _find_header(text: str, name: str | None) -> tuple[str, _Row, int]:
    tops = {mark: list(islice(_rows(text, mark), _HEADER_WITHIN)) for mark in _DELIMITERS}
    if not tops[","]:
        raise InputError("the file is empty")
    if name is None:
        return _only_column(tops)
    matches = [
        (mark, row) for mark, top in tops.items() for row in top if _key(name) in map(_key, row[1])
    ]
    if not matches:
        headings = _headings(tops)
        listing = f"Its first row of names has: {', '.join(map(repr, headings[:12]))[:300]}."
        check_name(name, headings, "column", listing)
    mark, header = max(matches, key=lambda match: len(match[1][1]))
    keys = [_key(cell) for cell in header[1]]
    if keys.count(_key(name)) > 1:
        raise InputError(f"row {header[0]} has more than one column named {name!r}")
    return mark, header, keys.index(_key(name))


def _is_numeric(cell: str) -> bool:
    return (
        re.fullmatch(r"[-+\u2212$\u20ac\u00a3 ]*[.,]?\d[\d.,'eE+\-$\u20ac\u00a3% ]*", cell)
        is not None
    )


def _headings(tops: dict[str, list[_Row]]) -> list[str]:
    rows = [cells for top in tops.values() for _, cells in top if not any(map(_is_numeric, cells))]
    return max(rows, key=len, default=[])


def _only_column(tops: dict[str, list[_Row]]) -> tuple[str, _Row, int]:
    top = tops[";"]
    data = next((at for at, (_, cells) in enumerate(top) if _is_numeric(cells[0])), 0)
    header = top[data - 1] if data else (0, [""])
    if not _is_numeric(top[data][1][0]) or len(header[1]) > 1 or "," in header[1][0]:
        names = ", ".join(map(repr, _headings(tops)[:12]))[:300]
        raise InputError(f'say which column holds the bids, as column="name"; there are: {names}')
    if not data and "," in top[0][1][0]:
        raise InputError(f"row {top[0][0]} could be one number or two columns; add a header row")
    return ";", header, 0


def _cells_below(rows: Iterator[_Row], header: _Row, index: int) -> dict[int, str]:
    start, headings = header
    cells = {}
    for number, row in rows:
        is_comment = row[0].startswith("#") and not (index < len(row) and _is_numeric(row[index]))
        if number <= start or row == headings or (is_comment and not row[0].endswith(("!", "/A"))):
            continue
        if len(row) > len(headings):
            raise InputError(
                f"row {number} has {len(row)} cells but the header has {len(headings)}; "
                "put quotes round any cell that holds the separator"
            )
        if _SUMMARY.fullmatch(row[0].rstrip(":")):
            raise InputError(f"row {number} ({row[0]!r}) is a summary and not a bid; remove it")
        if index >= len(row) or not row[index]:
            raise InputError(f"row {number} has no bid; fill it in or remove the row")
        cells[number] = row[index]
    if not cells:
        raise InputError("there are no rows below the header")
    return cells

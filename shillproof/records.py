"""Turn the library's frozen records into JSON and CSV."""

import csv
import dataclasses
import io
import json
import math
from collections.abc import Iterable, Mapping, Sequence
from enum import Enum
from fractions import Fraction
from typing import Any

FORMAT = 1


def plain(record: Any) -> Any:
    """Dicts, lists, strings and finite numbers. Fractions become strings, such as "1/24"."""
    if dataclasses.is_dataclass(record):
        return {f.name: plain(getattr(record, f.name)) for f in dataclasses.fields(record)}
    if isinstance(record, Mapping):
        return {str(key): plain(item) for key, item in record.items()}
    if isinstance(record, list | tuple):
        return [plain(item) for item in record]
    if hasattr(record, "tolist"):
        return plain(record.tolist())
    if isinstance(record, Enum):
        return record.value
    if isinstance(record, Fraction):
        return str(record)
    if isinstance(record, float) and not math.isfinite(record):
        return None
    return record


def as_json(record: Any) -> str:
    """One JSON object that states its format."""
    return json.dumps({"format": FORMAT, **plain(record)}, indent=1, allow_nan=False) + "\n"


def as_csv(header: Sequence[str], rows: Iterable[Sequence[str | float | None]]) -> str:
    """Text that a spreadsheet would run as a formula gets a leading apostrophe."""

    def inert(cell: str | float | None) -> str | float | None:
        return f"'{cell}" if isinstance(cell, str) and cell.startswith(tuple("=+-@\t\r")) else cell

    stream = io.StringIO()
    csv.writer(stream, lineterminator="\n").writerows(map(inert, row) for row in (header, *rows))
    return stream.getvalue()

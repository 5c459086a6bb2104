"""What `samples` was asked to read."""

from dataclasses import dataclass
from pathlib import Path

from auction.errors import InputError, check_name
from auction.numbers import brief

# "gap" is two spaces or more, and "none" makes each line one cell.
SEPARATORS = {
    **{mark: mark for mark in (",", ";", "|")},
    **dict.fromkeys(("tab", "\t", r"\t"), "\t"),
    **dict.fromkeys(("space", " "), " "),
    "gap": "  ",
    "none": "\x1f",
}


@dataclass(frozen=True)
class Request:
    """A column is a name, or a position from 1. What is None is found from the file."""

    path: Path
    column: str | int | None = None
    weights: str | int | None = None
    group: str | int | None = None
    per: str | int | None = None
    max: float = 1.0
    clip: bool = False
    skip_empty: bool = False
    header: bool | None = None
    decimal: str | None = None
    separator: str | None = None

    def __post_init__(self) -> None:
        if not self.max > 0:
            raise InputError(f"max must be positive, not {brief(self.max)}")
        if self.decimal not in (None, ".", ","):
            raise InputError(f'decimal must be "." or ",", not {self.decimal[:20]!r}')
        if self.separator is not None:
            choices = 'Choose ",", ";", "|", "tab", "space", "gap" or "none".'
            check_name(self.separator, SEPARATORS, "separator", choices, likeness=0.8)
        if self.weights is not None and self.group is not None:
            raise InputError("weights= is for a histogram and group= for single bids. Give one")
        if self.header is False and self.names:
            raise InputError("with header=False a column has no name. Give its position: column=2")

    @property
    def columns(self) -> dict[str, str | int]:
        """Those that were given, by their part."""
        parts = ("column", "weights", "group", "per")
        return {part: one for part in parts if (one := getattr(self, part)) is not None}

    @property
    def names(self) -> list[str]:
        return [one for one in self.columns.values() if isinstance(one, str)]

    @property
    def least_width(self) -> int:
        positions = (one for one in self.columns.values() if isinstance(one, int))
        return max(1, len(self.columns) + (self.column is None), *positions)

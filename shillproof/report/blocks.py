"""The blocks of a report's body, which the Markdown and HTML templates both lay out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from shillproof.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LONGEST_OPEN_TABLE = 9


@dataclass(frozen=True)
class Picture:
    """A `folded` one starts closed, under its caption."""

    name: str
    caption: str
    command: str
    draw: Callable[[], "Figure"]
    folded: bool = False


@dataclass(frozen=True)
class Listing:
    """A table. One that is long, or only an `aside`, starts closed under its caption."""

    caption: str
    command: str
    table: Table
    aside: bool = False

    @property
    def folded(self) -> bool:
        return self.aside or len(self.table.rows) > _LONGEST_OPEN_TABLE


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    blocks: list[str | Picture | Listing]

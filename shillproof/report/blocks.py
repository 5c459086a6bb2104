"""The blocks of a report's body, which the Markdown and HTML templates both lay out."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import TYPE_CHECKING

from shillproof.tables import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    command: str
    draw: Callable[[], "Figure"]


@dataclass(frozen=True)
class Listing:
    """A table. A `folded` one starts closed, under its caption."""

    caption: str
    command: str
    table: Table
    folded: bool = False


@dataclass(frozen=True)
class Section:
    id: str
    title: str
    blocks: list[str | Picture | Listing]

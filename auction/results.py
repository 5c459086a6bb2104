"""What every result can do in a notebook: show as a table, become a data frame, and draw itself."""

import html
from collections.abc import Iterable, Mapping
from fractions import Fraction
from importlib import import_module
from types import SimpleNamespace
from typing import TYPE_CHECKING, Any, ClassVar, TypeVar

from auction.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from pandas import DataFrame

Row = dict[str, Any]
_SHOWN_ROWS, _SHOWN_CHARACTERS, _LONGEST_REPR = 60, 200, 200


def real(text: str | None) -> float | None:
    """An exact result, such as "58.8" or "1/24", as the nearest float. Other text gives None."""
    try:
        return float(Fraction(text)) if text and "/" in text else float(text or "")
    except (ValueError, OverflowError):
        return None


def witness_text(witness: Mapping[str, str] | None) -> str | None:
    return "; ".join(f"{name}: {value}" for name, value in witness.items()) if witness else None


class Drawable:
    def plot(self, ax: "Axes | None" = None, panel: str | None = None) -> "Figure":
        """Draw it, and return the figure.

        Args:
            ax: The axes to draw on, in their own style. Without them, there is a new figure.
            panel: Which panel, as the command's `--figure` names it. By default, the first.
        """
        # Figures sit in the top package, which is loaded only when one is asked for.
        figure: Figure = import_module("shillproof.figures.results").plot(self, ax, panel)
        return figure


class Tabular:
    """Its `_rows` have flat columns, with real numbers where a field has exact text."""

    def _rows(self) -> list[Row]:
        raise NotImplementedError

    def to_frame(self) -> "DataFrame":
        """Its table as a pandas data frame, in which every number is a real number."""
        try:
            import pandas
        except ModuleNotFoundError:
            raise ModuleNotFoundError("a data frame needs pandas: pip install pandas") from None
        return pandas.DataFrame(self._rows())

    def _repr_html_(self) -> str:
        rows = self._rows()
        columns = list(dict.fromkeys(name for row in rows for name in row))
        if len(rows) == 1:
            body = [_tagged("th", [name]) + _tagged("td", [rows[0][name]]) for name in columns]
        else:
            cells = (_tagged("td", map(row.get, columns)) for row in rows[:_SHOWN_ROWS])
            body = [_tagged("th", columns), *cells]
        more = f"<p>The first {_SHOWN_ROWS} of {len(rows)} rows.</p>" * (len(rows) > _SHOWN_ROWS)
        lines = "".join(f"<tr>{line}</tr>" for line in body)
        # These classes keep Jupyter from reading a user's dollar signs as mathematics.
        return f'<table class="tex2jax_ignore mathjax_ignore">{lines}</table>{more}'


class Result(Tabular):
    """The base of a frozen dataclass. `_exact` names the fields that hold a number as text."""

    _exact: ClassVar[tuple[str, ...]] = ()

    @property
    def numbers(self) -> SimpleNamespace:
        """The fields that hold exact text, under the same names, as floats."""
        return SimpleNamespace(**{name: real(getattr(self, name)) for name in self._exact})

    def _rows(self) -> list[Row]:
        return [vars(self.numbers)]

    def __repr__(self) -> str:
        rows, name = self._rows(), type(self).__name__
        if len(rows) != 1:
            return f"<{name}: {len(rows)} rows of {', '.join(rows[0] if rows else ())}>"
        parts = [f"{key}={_text(cell)}" for key, cell in rows[0].items() if cell not in (None, "")]
        while len(", ".join(parts)) > _LONGEST_REPR and parts[1:]:
            parts.pop()
        return f"<{name}: {', '.join(parts)}>"


_Result = TypeVar("_Result", bound=Result)


class ResultList(list[_Result], Tabular):
    def _rows(self) -> list[Row]:
        return [row for result in self for row in result._rows()]


class ResultDict(dict[str, _Result], Tabular):
    def _rows(self) -> list[Row]:
        return [{"name": name} | row for name, result in self.items() for row in result._rows()]


def to_frame(results: Tabular | Iterable[Result] | Mapping[str, Result]) -> "DataFrame":
    """One pandas data frame of several results, in which every number is a real number.

    Args:
        results: One result, a list of them, or a dict, whose keys become the column `name`.

    Example:
        >>> bounds = [lower_bound(horizon, 1) for horizon in (1e6, 1e7, 1e8)]
        >>> int(to_frame(bounds).certified.idxmax())
        2
    """
    if isinstance(results, Tabular):
        return results.to_frame()
    table = ResultDict(results) if isinstance(results, Mapping) else ResultList(results)
    listed = table.values() if isinstance(table, ResultDict) else table
    if others := [one for one in listed if not isinstance(one, Result)]:
        raise InputError(f"to_frame takes results, and not a {type(others[0]).__name__}")
    return table.to_frame()


def _text(cell: object) -> str:
    text = "" if cell is None else f"{cell:.6g}" if isinstance(cell, float) else str(cell)
    return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}..."


def _tagged(tag: str, cells: Iterable[object]) -> str:
    return "".join(f"<{tag}>{html.escape(_text(cell))}</{tag}>" for cell in cells)

"""A law given by a formula for its CDF."""

import ast
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from auction.arrays import Floats
from auction.errors import InputError
from auction.laws.distribution import Distribution
from auction.reading.expressions import exact_value, parse, quote

_CHECKED = np.linspace(0.0, 1.0, 2**16 + 1)
_ROUNDING = 1e-12
_JUST_ABOVE_ZERO = 1e-300  # stands in for 0 where the formula has only a limit, as p log(p) does
_MAX_KINKS = 64

_Curve = Callable[[Floats], tuple[Floats, Floats]]  # values and slopes at the bids
_Rule = Callable[..., tuple[Any, Any]]  # the same, from those of the operands


def _power(x: Floats, dx: Floats, y: Floats, dy: Floats) -> tuple[Floats, Floats]:
    return x**y, np.where(dx == 0, 0, y * x ** (y - 1) * dx) + np.where(
        dy == 0, 0, x**y * np.log(x) * dy
    )


_OPERATORS: dict[type[ast.AST], _Rule] = {
    ast.Add: lambda x, dx, y, dy: (x + y, dx + dy),
    ast.Sub: lambda x, dx, y, dy: (x - y, dx - dy),
    ast.Mult: lambda x, dx, y, dy: (x * y, dx * y + x * dy),
    ast.Div: lambda x, dx, y, dy: (x / y, (dx - x / y * dy) / y),
    ast.Pow: _power,
    ast.USub: lambda x, dx: (-x, -dx),
    ast.UAdd: lambda x, dx: (x, dx),
}
_FUNCTIONS: dict[tuple[str, int], _Rule] = {
    ("sqrt", 1): lambda x, dx: (np.sqrt(x), np.where(dx == 0, 0, dx / (2 * np.sqrt(x)))),
    ("exp", 1): lambda x, dx: (np.exp(x), np.exp(x) * dx),
    ("log", 1): lambda x, dx: (np.log(x), dx / x),
    ("sin", 1): lambda x, dx: (np.sin(x), np.cos(x) * dx),
    ("cos", 1): lambda x, dx: (np.cos(x), -np.sin(x) * dx),
    ("abs", 1): lambda x, dx: (np.abs(x), np.where(x < 0, -dx, dx)),
    ("min", 2): lambda x, dx, y, dy: (np.minimum(x, y), np.where(x < y, dx, dy)),
    ("max", 2): lambda x, dx, y, dy: (np.maximum(x, y), np.where(x > y, dx, dy)),
}


def _compile(node: ast.expr) -> _Curve:
    number = np.pi if isinstance(node, ast.Name) and node.id == "pi" else exact_value(node)
    if number is not None:
        return lambda bids: (np.full_like(bids, float(number)), np.zeros_like(bids))
    match node:
        case ast.Name(id="p"):
            return lambda bids: (bids, np.ones_like(bids))
        case ast.BinOp(left, op, right) if type(op) in _OPERATORS:
            rule, operands = _OPERATORS[type(op)], [left, right]
        case ast.UnaryOp(op, operand) if type(op) in _OPERATORS:
            rule, operands = _OPERATORS[type(op)], [operand]
        case ast.Call(ast.Name(name), operands, []) if (name, len(operands)) in _FUNCTIONS:
            rule = _FUNCTIONS[name, len(operands)]
        case _:
            raise InputError(
                f"{quote(node)} is not allowed in a formula. Use p, pi, numbers, + - * / ^, "
                "sqrt, exp, log, sin, cos, abs, min(x, y) and max(x, y)"
            )
    curves = [_compile(operand) for operand in operands]
    return lambda bids: rule(*(part for curve in curves for part in curve(bids)))


@dataclass(frozen=True)
class Formula(Distribution):
    """The law whose CDF on [0, 1] is `text`, a formula in p. It is checked at 65,537 points."""

    text: str

    def __post_init__(self) -> None:
        bids, values = self._table
        name = f"cdf({self.text[:60]})"
        if (bad := np.flatnonzero(~np.isfinite(values))).size:
            raise InputError(f"{name} is not a finite number at p = {bids[bad[0]]:.6g}")
        if (bad := np.flatnonzero(abs(values - 0.5) > 0.5 + _ROUNDING)).size:
            worst = bad[abs(values[bad] - 0.5).argmax()]
            raise InputError(
                f"{name} leaves the range [0, 1]: it is {values[worst]:.12g} at p = "
                f"{bids[worst]:.6g}"
            )
        if (bad := np.flatnonzero(values < np.maximum.accumulate(values) - _ROUNDING)).size:
            raise InputError(f"{name} is not monotone: it decreases at p = {bids[bad[0]]:.6g}")
        if values[-1] < 1 - _ROUNDING:
            raise InputError(f"{name} has total mass {values[-1]:.12g}; it must be 1 at p = 1")

    def __reduce__(self) -> tuple[type["Formula"], tuple[str]]:
        return Formula, (self.text,)

    @cached_property
    def _curve(self) -> _Curve:
        return _compile(parse(self.text))

    def _values(self, bids: Floats) -> Floats:
        with np.errstate(all="ignore"):
            values = self._curve(bids)[0]
            undefined = np.isnan(values) & (bids == 0)
            if undefined.any():
                values = np.where(undefined, self._curve(np.array(_JUST_ABOVE_ZERO))[0], values)
        return values

    @cached_property
    def _table(self) -> tuple[Floats, Floats]:
        bids = np.union1d(_CHECKED, self._kinks)
        return bids, self._values(bids)

    @cached_property
    def _kinks(self) -> Floats:
        """Where an abs, min or max changes sides."""
        kinks = [np.empty(0)]
        for node in ast.walk(parse(self.text)):
            match node:
                case ast.Call(ast.Name("abs"), [inner]):
                    kinks.append(_sign_changes(_compile(inner)))
                case ast.Call(ast.Name("min" | "max"), [left, right]):
                    kinks.append(_sign_changes(_compile(ast.BinOp(left, ast.Sub(), right))))
        return np.unique(np.concatenate(kinks))

    def cdf(self, bids: ArrayLike) -> Floats:
        bids = np.asarray(bids, dtype=np.float64)
        inside = np.clip(self._values(np.asarray(bids.clip(0.0, 1.0))), 0.0, 1.0)
        return np.where(bids >= 1, 1.0, np.where(bids < 0, 0.0, inside))

    @property
    def breakpoints(self) -> Floats:
        return np.union1d(self._kinks, self.atoms)

    @property
    def atoms(self) -> Floats:
        return np.zeros(1 if self._table[1][0] > _ROUNDING else 0)

    def density(self, bids: Floats) -> Floats:
        with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
            return self._curve(bids)[1]

    def quantile(self, levels: Floats) -> Floats:
        """Linear between the checked points."""
        return np.interp(levels, self._rising_table, self._table[0])

    @cached_property
    def _rising_table(self) -> Floats:
        return np.maximum.accumulate(self._table[1])


def _sign_changes(curve: _Curve) -> Floats:
    with np.errstate(all="ignore"):
        scanned = _CHECKED[::16]
        positive = curve(scanned)[0] > 0
        cells = np.flatnonzero(positive[1:] != positive[:-1])[:_MAX_KINKS]
        low, high = scanned[cells], scanned[cells + 1]
        for _ in range(45 if cells.size else 0):
            middle = (low + high) / 2
            same = (curve(middle)[0] > 0) == positive[cells]
            low, high = np.where(same, middle, low), np.where(same, high, middle)
    return high.round(15)

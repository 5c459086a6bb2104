"""What a formula may use, and each operation's value and slope: on floats, and precisely."""

import ast
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb, fmpq

from auction.arrays import Floats
from auction.errors import InputError
from auction.laws.precise import KINKED, ONE, ZERO, Precise, exact, power, quotient, sign
from auction.reading.expressions import exact_value, quote

Curve = Callable[[Any], tuple[Any, Any]]  # the value and slope at a bid, or at many
_Rule = Callable[..., tuple[Any, Any]]  # the same, from those of the operands
_Operation = type[ast.AST] | tuple[str, int]


@dataclass(frozen=True)
class Rules:
    constant: Callable[[Fraction | str, Any], tuple[Any, Any]]
    variable: Curve
    operations: Mapping[_Operation, _Rule]


def compile_curve(node: ast.expr, rules: Rules) -> Curve:
    is_named = isinstance(node, ast.Name) and node.id in ("pi", "e")
    number = ast.unparse(node) if is_named else exact_value(node)
    if number is not None:
        return lambda bids: rules.constant(number, bids)
    match node:
        case ast.Name(id="p"):
            return rules.variable
        case ast.BinOp(left, op, right) if type(op) in rules.operations:
            rule, operands = rules.operations[type(op)], [left, right]
        case ast.UnaryOp(op, operand) if type(op) in rules.operations:
            rule, operands = rules.operations[type(op)], [operand]
        case ast.Call(ast.Name(name), operands, []) if (name, len(operands)) in rules.operations:
            rule = rules.operations[name, len(operands)]
        case _:
            raise InputError(
                f"{quote(node)} is not allowed in a formula. Use p or x, pi, e, numbers, "
                "+ - * / ^, sqrt, exp, log, sin, cos, abs, min(a, b) and max(a, b)"
            )
    curves = [compile_curve(operand, rules) for operand in operands]
    return lambda bids: rule(*(part for curve in curves for part in curve(bids)))


def _float_constant(number: Fraction | str, bids: Floats) -> tuple[Floats, Floats]:
    value = {"pi": np.pi, "e": np.e}[number] if isinstance(number, str) else float(number)
    return np.full_like(bids, value), np.zeros_like(bids)


def _float_power(x: Floats, dx: Floats, y: Floats, dy: Floats) -> tuple[Floats, Floats]:
    from_base = np.where(dx == 0, 0, y * x ** (y - 1) * dx)
    return x**y, from_base + np.where(dy == 0, 0, x**y * np.log(x) * dy)


_RING: dict[_Operation, _Rule] = {
    ast.Add: lambda x, dx, y, dy: (x + y, dx + dy),
    ast.Sub: lambda x, dx, y, dy: (x - y, dx - dy),
    ast.Mult: lambda x, dx, y, dy: (x * y, dx * y + x * dy),
    ast.USub: lambda x, dx: (-x, -dx),
    ast.UAdd: lambda x, dx: (x, dx),
}
FLOATS = Rules(
    _float_constant,
    lambda bids: (bids, np.ones_like(bids)),
    {
        **_RING,
        ast.Div: lambda x, dx, y, dy: (x / y, (dx - x / y * dy) / y),
        ast.Pow: _float_power,
        ("sqrt", 1): lambda x, dx: (np.sqrt(x), np.where(dx == 0, 0, dx / (2 * np.sqrt(x)))),
        ("exp", 1): lambda x, dx: (np.exp(x), np.exp(x) * dx),
        ("log", 1): lambda x, dx: (np.log(x), dx / x),
        ("sin", 1): lambda x, dx: (np.sin(x), np.cos(x) * dx),
        ("cos", 1): lambda x, dx: (np.cos(x), -np.sin(x) * dx),
        ("abs", 1): lambda x, dx: (np.abs(x), np.where(x < 0, -dx, dx)),
        ("min", 2): lambda x, dx, y, dy: (np.minimum(x, y), np.where(x < y, dx, dy)),
        ("max", 2): lambda x, dx, y, dy: (np.maximum(x, y), np.where(x > y, dx, dy)),
    },
)

# The slope of what is constant near the bid. It is told from a slope that is 0 at the bid alone,
# since sqrt(0) has a slope and sqrt(p^2) has none.
FLAT = fmpq(0)


def _precise_constant(number: Fraction | str, _: Precise) -> tuple[Precise, Precise]:
    if isinstance(number, str):
        return (arb.pi() if number == "pi" else arb(1).exp()), FLAT
    return exact(number), FLAT


def _precise_quotient(x: Precise, dx: Precise, y: Precise, dy: Precise) -> tuple[Precise, Precise]:
    value = quotient(x, y)
    return value, quotient(dx - value * dy, y)


def _precise_power(x: Precise, dx: Precise, y: Precise, dy: Precise) -> tuple[Precise, Precise]:
    value = power(x, y)
    from_base = ZERO if dx is FLAT else y * power(x, y - 1) * dx
    return value, from_base + (ZERO if dy is FLAT else value * arb(x).log() * dy)


def _precise_max(x: Precise, dx: Precise, y: Precise, dy: Precise) -> tuple[Precise, Precise]:
    side = sign(x - y)
    if side:
        return (x, dx) if side > 0 else (y, dy)
    return (x if side == 0 else arb(x).union(arb(y))), KINKED + dx + dy


def _negated(x: Precise, dx: Precise) -> tuple[Precise, Precise]:
    return -x, FLAT if dx is FLAT else -dx


def _keeping_flat(rule: _Rule) -> _Rule:
    def apply(*parts: Precise) -> tuple[Precise, Precise]:
        value, slope = rule(*parts)
        return value, FLAT if all(one is FLAT for one in parts[1::2]) else slope

    return apply


_PRECISE: dict[_Operation, _Rule] = {
    **_RING,
    ast.Div: _precise_quotient,
    ast.Pow: _precise_power,
    ("sqrt", 1): lambda x, dx: _precise_power(x, dx, fmpq(1, 2), FLAT),
    ("exp", 1): lambda x, dx: (arb(x).exp(), arb(x).exp() * dx),
    ("log", 1): lambda x, dx: (arb(x).log(), quotient(dx, x)),
    ("sin", 1): lambda x, dx: (arb(x).sin(), arb(x).cos() * dx),
    ("cos", 1): lambda x, dx: (arb(x).cos(), -arb(x).sin() * dx),
    ("abs", 1): lambda x, dx: _precise_max(x, dx, *_negated(x, dx)),
    ("min", 2): lambda x, dx, y, dy: _negated(*_precise_max(*_negated(x, dx), *_negated(y, dy))),
    ("max", 2): _precise_max,
}
PRECISELY = Rules(
    _precise_constant,
    lambda bid: (bid, ONE),
    {operation: _keeping_flat(rule) for operation, rule in _PRECISE.items()},
)

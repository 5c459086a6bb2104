"""Arithmetic that users type. It is read by walking the syntax tree, and is never executed."""

import ast
import operator
import re
import warnings
from collections.abc import Callable
from fractions import Fraction
from typing import Any

from auction.errors import InputError
from auction.numbers import brief
from auction.reading.numbers import read_number

MAX_LENGTH = 1000
MAX_DEPTH = 40
MAX_POWER = 100
_MAX_BITS = 4096

_EXACT: dict[type[ast.operator], Callable[[Any, Any], Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: operator.pow,
}
_CARET_OUTSIDE_QUOTES = re.compile(r"""("[^"]*"|'[^']*')|\^""")


def parse(text: str) -> ast.expr:
    """The tree of one expression, with `^` for a power. Each number node gains its `literal`."""
    if len(text) > MAX_LENGTH:
        raise InputError(f"the text has {len(text)} characters; the limit is {MAX_LENGTH}")
    # Backslashes in quotes are doubled so that a Windows path means what it says.
    source = _CARET_OUTSIDE_QUOTES.sub(
        lambda found: found[1].replace("\\", "\\\\") if found[1] else "**", text.strip()
    )
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(source, mode="eval").body
    except SyntaxError as error:
        raise InputError(f"cannot read {_shorten(text)}: {error.msg}") from None
    except (ValueError, RecursionError, MemoryError):
        raise InputError(f"cannot read {_shorten(text)}: it is not an expression") from None
    level: list[ast.AST] = [tree]
    for _ in range(MAX_DEPTH):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise InputError(f"the expression is nested more than {MAX_DEPTH} deep")
    for node in ast.walk(tree):
        if isinstance(node, ast.Constant) and type(node.value) in (int, float):
            vars(node)["literal"] = read_number(ast.get_source_segment(source, node) or "")
    return tree


def quote(node: ast.AST) -> str:
    return _shorten(ast.unparse(node))


def _shorten(text: str) -> str:
    return repr(text if len(text) <= 60 else text[:57] + "...")


def exact_value(node: ast.expr) -> Fraction | None:
    """The value of rational arithmetic on numbers, or None for any other expression."""
    if isinstance(node, ast.Constant):
        return vars(node).get("literal")
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub | ast.UAdd):
        inner = exact_value(node.operand)
        return -inner if inner is not None and isinstance(node.op, ast.USub) else inner
    if not (isinstance(node, ast.BinOp) and type(node.op) in _EXACT):
        return None
    left, right = exact_value(node.left), exact_value(node.right)
    if isinstance(node.op, ast.Pow) and right is not None:
        if abs(right) > MAX_POWER:
            raise InputError(f"the exponent {brief(right)} is past the limit of {MAX_POWER}")
        if right.denominator != 1:
            return None
    if left is None or right is None:
        return None
    try:
        value: Fraction = _EXACT[type(node.op)](left, right)
    except ZeroDivisionError:
        raise InputError(f"{quote(node)} divides by zero") from None
    if abs(value) > 10**300 or value.denominator.bit_length() > _MAX_BITS:
        raise InputError(f"{quote(node)} is too large or too small a number")
    return value

"""Read a law from text such as `0.1*point(0) + 0.9*uniform(0, 1)`."""

import ast
from collections.abc import Callable, Iterator
from fractions import Fraction
from pathlib import Path

from auction.errors import InputError, check_name
from auction.laws.distribution import Distribution
from auction.laws.mixture import Mixture
from auction.laws.named import Beta, Point, Uniform
from auction.market import Market
from auction.reading.csv_bids import read_bids
from auction.reading.expressions import exact_value, parse, quote
from auction.reading.formula_law import Formula

_USAGE = {
    "uniform": "uniform(a, b)",
    "beta": "beta(a, b)",
    "point": "point(x)",
    "cdf": "cdf(a formula in p)",
    "samples": 'samples("file.csv", column="name", max=1, decimal=".")',
}
_NAMED: dict[tuple[str, int], Callable[..., Distribution]] = {
    ("uniform", 2): Uniform,
    ("beta", 2): Beta,
    ("point", 1): Point,
}


def read_law(text: str) -> Distribution:
    """A named law, a CDF formula, a CSV file of bids, or a weighted sum of these."""
    parts = tuple(_terms(parse(text), Fraction(1)))
    mixture = Mixture(parts)
    return mixture if len(parts) > 1 else parts[0][1]


def read_market(buyer: str, shill: str, values: str = "point(1)") -> Market:
    """A market from three laws, as `read_law` reads them."""
    laws = []
    for role, text in (("buyer", buyer), ("shill", shill), ("values", values)):
        try:
            laws.append(read_law(text))
        except InputError as error:
            raise InputError(f"{role}: {error}") from None
    return Market(*laws)


def _terms(node: ast.expr, weight: Fraction) -> Iterator[tuple[Fraction, Distribution]]:
    match node:
        case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
            yield from _terms(left, weight)
            yield from _terms(right, weight if isinstance(sign, ast.Add) else -weight)
        case ast.BinOp(left, ast.Mult(), right) if (factor := exact_value(left)) is not None:
            yield from _terms(right, weight * factor)
        case ast.BinOp(left, ast.Mult(), right):
            yield from _terms(left, weight * _number(right))
        case ast.BinOp(left, ast.Div(), right) if divisor := exact_value(right):
            yield from _terms(left, weight / divisor)
        case ast.Call(ast.Name(name)):
            yield weight, _law(name, node)
        case _:
            raise InputError(f"{quote(node)} is not a law. Use {', '.join(_USAGE.values())}")


def _law(name: str, call: ast.Call) -> Distribution:
    check_name(name, _USAGE, "law")
    options = {keyword.arg: keyword.value for keyword in call.keywords}
    if name == "samples" and len(call.args) == 1 and set(options) <= {"column", "max", "decimal"}:
        top = float(_number(options.pop("max"))) if "max" in options else 1.0
        texts = {key: _text(value) for key, value in options.items()}
        return read_bids(Path(_text(call.args[0])), texts.get("column"), top, texts.get("decimal"))
    if name == "cdf" and len(call.args) == 1 and not options:
        return Formula(ast.unparse(call.args[0]))
    if (name, len(call.args)) in _NAMED and not options:
        return _NAMED[name, len(call.args)](*map(_number, call.args))
    raise InputError(f"{quote(call)} has the wrong arguments. Write {_USAGE[name]}")


def _number(node: ast.expr) -> Fraction:
    number = exact_value(node)
    if number is None:
        raise InputError(f"{quote(node)} must be a number, such as 0.25 or 1/3")
    return number


def _text(node: ast.expr) -> str:
    if not (isinstance(node, ast.Constant) and isinstance(node.value, str)):
        raise InputError(f"{quote(node)} must be text in quotes")
    return node.value

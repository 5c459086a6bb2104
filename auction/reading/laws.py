"""Read a law from text such as `0.1*point(0) + 0.9*uniform(0, 1)`."""

import ast
import warnings
from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import Any

from auction.errors import InputError, ReadingWarning, check_name
from auction.laws.cut import Cut, Exponential, Lognormal, Normal
from auction.laws.distribution import Distribution
from auction.laws.empirical import samples_in
from auction.laws.highest import Highest
from auction.laws.mixture import Mixture
from auction.laws.named import Beta, Point, Triangular, Uniform
from auction.market import Market
from auction.numbers import Typed, brief
from auction.reading.bids.law import read_bids
from auction.reading.bids.request import Request
from auction.reading.expressions import MAX_LENGTH, exact_value, parse, quote
from auction.reading.formula_law import Formula, formula_text
from auction.reading.parameters import Number, exact_number

# Each law's parameters, with the other names that they go by after a bar.
_NAMED: dict[str, tuple[Callable[..., Distribution], tuple[str, ...]]] = {
    "uniform": (Uniform, ("a|low|min", "b|high|max")),
    "beta": (Beta, ("a|alpha", "b|beta")),
    "point": (Point, ("x|at",)),
    "normal": (Normal, ("mean|mu|loc", "sd|sigma|std|scale")),
    "lognormal": (Lognormal, ("mu|meanlog", "sigma|sdlog")),
    "exponential": (Exponential, ("rate",)),
    "triangular": (Triangular, ("low|left|min", "mode", "high|right|max")),
}
_PARAMETERS = {
    **{name: parameters for name, (_, parameters) in _NAMED.items()},
    "highest": ("law|d", "n"),
    "cdf": ("formula",),
}
_ALIASES = {
    **dict.fromkeys(("u", "unif"), "uniform"),
    **dict.fromkeys(("norm", "gaussian"), "normal"),
    **dict.fromkeys(("exp", "expon"), "exponential"),
    **dict.fromkeys(("dirac", "delta", "constant"), "point"),
    "lognorm": "lognormal",
    "log_normal": "lognormal",
    "triangle": "triangular",
    "sample": "samples",
}
_INSTEAD = {
    "n": "N(m, s) may give the variance or the standard deviation. Write normal(mean, sd)",
    "max": "for the highest of n draws from a law D, write highest(D, n)",
}
_LAWS = (*_PARAMETERS, "samples")
_ROUNDED = Fraction(1, 10**12)  # weights that a program printed may miss 1 by this
_LITTLE_MASS = 0.1
_MAX_LAW = 5 * MAX_LENGTH  # room for a long list of points
_Law = Distribution | Number


def read_law(text: Number) -> Distribution:
    """A named law, a CDF formula, a file of bids, a weighted sum of these, or one number.

    Args:
        text: Such as "beta(2, 5)", "cdf(p^2)" or "samples('bids.csv', max=5)". It is parsed, and
            never run.

    Example:
        >>> float(read_law("1/4*point(0) + 3/4*uniform(0, 1)").cdf(0.5))
        0.625
    """
    if not isinstance(text, str):
        return Point(exact_number(text, "a law"))
    return _sum_of_laws(parse(text, _MAX_LAW))


def read_market(buyer: _Law, shill: _Law, values: _Law = "point(1)") -> Market:
    """The laws of the highest rival bid, of the shill's bid and of the bidder's value.

    Each is text as `read_law` reads it, one number, or a `Distribution`.

    Args:
        buyer: The law of the highest real rival bid, which the paper calls the buyer's.
        shill: The law of the fake bid that the auctioneer adds to its reports.
        values: The law of what the good is worth to the bidder.

    Example:
        >>> read_market("uniform(0, 1)", shill=0, values="1/2").best_bid(0.5)
        0.25
    """
    laws: list[Distribution] = []
    for role, law in (("buyer", buyer), ("shill", shill), ("values", values)):
        try:
            laws.append(as_law(law))
        except InputError as error:
            raise type(error)(f"{role}: {error}{_in_shares(laws, str(error))}") from None
    if len(tops := sorted({sample.max for law in laws for sample in samples_in(law)})) > 1:
        warnings.warn(
            f"one file is divided by max={brief(tops[0])} and another by max={brief(tops[-1])}. "
            "If they are in the same units, give them the same max",
            ReadingWarning,
            stacklevel=2,
        )
    return Market(*laws)


def as_law(law: _Law) -> Distribution:
    return law if isinstance(law, Distribution) else read_law(law)


def _in_shares(laws: list[Distribution], problem: str) -> str:
    """Beside a file in dollars, it is natural to write the next law in dollars too."""
    tops = [brief(sample.max) for law in laws for sample in samples_in(law) if sample.max != 1]
    if tops and "<= 1" in problem:
        return f". A law is in shares of max, so write an amount x as x/{tops[0]}"
    return ""


def _sum_of_laws(node: ast.expr) -> Distribution:
    if exact_value(node) is not None:
        return Point(_number(node))
    parts = tuple(_terms(node, Fraction(1)))
    total = sum((weight for weight, _ in parts), Fraction(0))
    if abs(total - 1) <= _ROUNDED:
        parts = tuple((weight / total, law) for weight, law in parts)
    mixture = Mixture(parts)
    return mixture if len(parts) > 1 else parts[0][1]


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
            yield weight, _law(_ALIASES.get(name, name), node)
        case _:
            raise InputError(
                f"{quote(node)} is not a law. Use {', '.join(map(_usage, _PARAMETERS))} or "
                'samples("file.csv")'
            )


def _usage(name: str) -> str:
    return f"{name}({', '.join(one.partition('|')[0] for one in _PARAMETERS[name])})"


def _law(name: str, call: ast.Call) -> Distribution:
    if name in _INSTEAD:
        raise InputError(_INSTEAD[name])
    check_name(name, _LAWS, "law", likeness=0.75)
    if name == "samples":
        return read_bids(_request(call))
    arguments = _arguments(name, call)
    if name == "cdf":
        return Formula(formula_text(arguments[0]))
    if name == "highest":
        draws: Any = _number(arguments[1])
        return Highest(_sum_of_laws(arguments[0]), draws)
    law = _NAMED[name][0](*map(_number, arguments))
    if isinstance(law, Cut) and law.kept < _LITTLE_MASS:
        warnings.warn(
            f"{quote(call)} is cut to [0, 1], which holds {law.kept:.2g} of its mass. "
            "Bids are shares of the highest possible bid",
            ReadingWarning,
            stacklevel=2,
        )
    return law


def _arguments(name: str, call: ast.Call) -> list[ast.expr]:
    """In the order of the law's parameters, whether given by place or by name."""
    parameters, given = _PARAMETERS[name], dict(enumerate(call.args))
    places = {word: at for at, words in enumerate(parameters) for word in words.split("|")}
    given |= {places.get(str(keyword.arg), -1): keyword.value for keyword in call.keywords}
    count = len(call.args) + len(call.keywords)
    if count != len(parameters) or set(given) != set(range(count)):
        commas = ", with a point as the decimal mark" if count > len(parameters) else ""
        raise InputError(f"{quote(call)} has the wrong arguments. Write {_usage(name)}{commas}")
    return [given[at] for at in range(count)]


def _request(call: ast.Call) -> Request:
    if len(call.args) != 1:
        raise InputError(
            f'{quote(call)} has the wrong arguments. Write samples("file.csv", column="bid", max=5)'
        )
    options: dict[str, Any] = {}
    for keyword in call.keywords:
        check_name(name := str(keyword.arg), _OPTIONS, "option of samples")
        if name in options:
            raise InputError(f"samples has {name}= twice")
        try:
            options[name] = _OPTIONS[name](keyword.value)
        except InputError as error:
            raise InputError(f"{name}: {error}") from None
    return Request(Path(_text(call.args[0])), **options)


def _number(node: ast.expr) -> Fraction:
    number = exact_value(node)
    if number is None:
        raise InputError(f"{quote(node)} must be a number, such as 0.25 or 1/3")
    # Python would write 1e3 as 1000.0, so a lone number keeps its own digits.
    return Typed.of(number, vars(node).get("digits") or ast.unparse(node).replace(" ", ""))


def _text(node: ast.expr) -> str:
    if not (isinstance(node, ast.Constant) and isinstance(node.value, str)):
        raise InputError(
            f'{quote(node)} must be text in quotes, as in samples("bids.csv", column="bid")'
        )
    return node.value


def _column(node: ast.expr) -> str | int:
    if isinstance(node, ast.Name):  # a shell has eaten the quotes
        return node.id
    if (position := exact_value(node)) is None:
        return _text(node)
    if position.denominator != 1 or not 1 <= position <= 100_000:
        raise InputError(f"a column's position counts from 1, and cannot be {brief(position)}")
    return int(position)


def _group(node: ast.expr) -> str | int | tuple[str | int, ...]:
    if isinstance(node, ast.Constant) and node.value is False:
        return ()
    return tuple(map(_column, node.elts)) if isinstance(node, ast.Tuple) else _column(node)


def _flag(node: ast.expr) -> bool:
    # Not 0 or 1: to pandas, header=0 says that there is a header.
    if not (isinstance(node, ast.Constant) and isinstance(node.value, bool)):
        raise InputError(f"write True or False, not {quote(node)}")
    return node.value


_OPTIONS: Mapping[str, Callable[[ast.expr], object]] = {
    **dict.fromkeys(("column", "weights", "per"), _column),
    "group": _group,
    **dict.fromkeys(("header", "clip", "skip_empty", "skip_text"), _flag),
    **dict.fromkeys(("decimal", "separator", "encoding", "totals"), _text),
    "max": lambda node: float(_number(node)),
}

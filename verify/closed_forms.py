"""Read an author's constant, such as `16/3`, `2*pi` or `sqrt(2)/8`, as an exact term."""

import ast

import sympy as sp

from auction.errors import InputError
from auction.reading.expressions import MAX_EXPONENT, OPERATIONS, exact_value, quote
from auction.reading.numbers import parse_number
from verify.methods.terms import Term

_MAX_POWER = 8
_MAX_IRRATIONALS = 6  # which keeps the solver's problems small
_MAX_RADICAND = 10**12


def read_constant(text: str, name: str) -> Term:
    tree = parse_number(text, name)
    try:
        if tree is None:
            raise InputError(f"{text!r} is not arithmetic")
        if sum(isinstance(node, ast.Name) for node in ast.walk(tree)) > _MAX_IRRATIONALS:
            raise InputError(f"pi and sqrt may occur {_MAX_IRRATIONALS} times at most")
        return _term(tree)
    except InputError as error:
        raise InputError(
            f'{name} must be a finite number, such as 0.25, "16/3", "2*pi" or "sqrt(2)": {error}'
        ) from None


def _term(node: ast.expr) -> Term:
    if (number := exact_value(node, MAX_EXPONENT)) is not None:
        return sp.Rational(number)
    match node:
        case ast.Name("pi"):
            return sp.pi
        case ast.Call(ast.Name("sqrt"), [inner], []) if (square := exact_value(inner)) is not None:
            if square >= 0 and square.numerator * square.denominator <= _MAX_RADICAND:
                return sp.sqrt(sp.Rational(square))
        case ast.UnaryOp(ast.USub(), inner):
            return -_term(inner)
        case ast.BinOp(ast.Name("pi"), ast.Pow(), inner):
            if (power := exact_value(inner)) in range(-_MAX_POWER, _MAX_POWER + 1):
                return sp.pi ** sp.Rational(power)
        case ast.BinOp(left, ast.Add() | ast.Sub() | ast.Mult() | ast.Div() as sign, right):
            # Expanded, so that a sum which is 0 shows as 0.
            result = sp.expand(OPERATIONS[type(sign)](_term(left), _term(right)))
            if result.is_finite and result.is_positive is not None:
                return result
    raise InputError(f"{quote(node)} cannot be used")

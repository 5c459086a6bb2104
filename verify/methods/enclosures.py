"""Inequalities between numbers, decided by Arb enclosures."""

import operator
from collections.abc import Callable
from fractions import Fraction
from functools import reduce

import sympy as sp
from flint import arb, ctx

from lowerbound.balls import ball
from verify.claim import Role, Step
from verify.methods.terms import Enclosed

_FUNCTIONS: dict[type, Callable[..., arb]] = {
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *terms: reduce(operator.mul, terms),
    sp.Min: lambda *terms: reduce(arb.min, terms),
    sp.Max: lambda *terms: reduce(arb.max, terms),
    sp.Pow: operator.pow,
    sp.Abs: abs,
    sp.log: arb.log,
    sp.sin: arb.sin,
    sp.cos: arb.cos,
}


def to_ball(number: Enclosed) -> arb:
    """An enclosure of an exact number, at the working precision."""
    if isinstance(number, arb):
        return number
    if isinstance(number, int | Fraction):
        return ball(number)
    if number.is_Rational:
        return ball(Fraction(int(number.p), int(number.q)))
    if number == sp.pi:
        return arb.pi()
    return _FUNCTIONS[number.func](*map(to_ball, number.args))


def at_most(left: Enclosed, right: Enclosed) -> bool | None:
    """Whether left <= right, or None if the enclosures never come apart."""
    if not isinstance(left, arb) and not isinstance(right, arb) and sp.expand(left - right) == 0:
        return True
    for bits in (128, 1024, 8192):
        with ctx.workprec(bits):
            difference = to_ball(right) - to_ball(left)
        # An Arb comparison that is false may only be undecided, so ask both ways.
        if difference >= 0 or difference < 0:
            return bool(difference >= 0)
    return None


def compare(text: str, *pairs: tuple[Enclosed, Enclosed]) -> Step:
    """Whether the first number of each pair is at most the second."""
    for left, right in pairs:
        if not (holds := at_most(left, right)):
            witness = {"left": show(left), "right": show(right)}
            return Step(text, "Arb", Role.PROOF, holds, witness=witness)
    return Step(text, "Arb", Role.PROOF, True)


def show(number: Enclosed) -> str:
    """A fraction as it is, and any other number as an enclosure."""
    if isinstance(number, int | Fraction | sp.Rational):
        return str(number)
    with ctx.workprec(128):
        return str(to_ball(number).str(20))

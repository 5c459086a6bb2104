"""Identities, decided by a polynomial normal form and confirmed at a point."""

from collections.abc import Iterator
from functools import partial

import sympy as sp

from lowerbound.arithmetic import Arithmetic
from verify.claim import Role, Step
from verify.methods.terms import Exact, Term

SYMBOLS = Arithmetic(lambda: sp.pi, sp.sin, lambda x: sp.log(1 + x), sp.sqrt)
_POINTS_TRIED = 12


def reals(names: str) -> tuple[Term, ...]:
    return tuple(sp.symbols(names, real=True, seq=True))


def identity(text: str, *sides: tuple[Exact, Exact]) -> Step:
    """Whether the two sides of each pair are equal wherever both are defined."""
    formal = ", ".join(f"{left} = {right}" for left, right in sides)
    step = partial(Step, text, "algebra", Role.PROOF, formal=formal)
    for left, right in sides:
        difference = sp.sympify(left - right, strict=True)
        if any(sp.S(side).has(sp.Float) for side in (left, right)):
            raise TypeError(f"an identity takes exact numbers, not {left} and {right}")
        point = _test_point(sp.S(left), sp.S(right))
        if point is None:
            return step(None, "no point was found at which both sides are defined")
        if abs(difference.evalf(60, subs=point, maxn=120)) > 1e-50:
            witness = {str(symbol): str(value) for symbol, value in point.items()}
            witness["difference"] = str(difference.evalf(12, subs=point))
            return step(False, witness=witness)
        # `simplify` has turned nonzero constants into 0, so it is trusted with nothing.
        numerator = sp.together(difference.rewrite(sp.exp) if _is_trig(difference) else difference)
        if sp.expand(sp.numer(numerator)) != 0:
            return step(None, "the normal form is not 0")
    return step(True)


def _test_point(*sides: Term) -> dict[Term, Term] | None:
    """A rational point that is no pole of any side."""
    symbols = sorted(set().union(*(side.free_symbols for side in sides)), key=str)
    for attempt in range(_POINTS_TRIED):
        point = {
            symbol: sp.Rational(1 + attempt, 3 + 2 * place + attempt * (10 + place**2))
            for place, symbol in enumerate(symbols)
        }
        values = (side.xreplace(point) for side in _with_denominators(sides))
        if not any(value.has(sp.nan, sp.zoo, sp.oo, -sp.oo) for value in values):
            return point
    return None


def _with_denominators(sides: tuple[Term, ...]) -> Iterator[Term]:
    """A pole inside a larger term can vanish in evaluation, so each power is tried alone too."""
    for side in sides:
        yield from (side, *side.atoms(sp.Pow, sp.log))


def _is_trig(expression: Term) -> bool:
    return bool(expression.has(sp.sin, sp.cos))

"""Identities, decided by a polynomial normal form and confirmed at a point."""

import sympy as sp

from lowerbound.arithmetic import Arithmetic
from verify.claim import Role, Step
from verify.methods.terms import Exact, Term

SYMBOLS = Arithmetic(lambda: sp.pi, sp.sin, lambda x: sp.log(1 + x), sp.sqrt)


def reals(names: str) -> tuple[Term, ...]:
    return tuple(sp.symbols(names, real=True, seq=True))


def identity(text: str, *sides: tuple[Exact, Exact]) -> Step:
    """Whether the two sides of each pair are equal wherever both are defined."""
    for left, right in sides:
        difference = sp.sympify(left - right, strict=True)
        if any(sp.S(side).has(sp.Float) for side in (left, right)):
            raise TypeError(f"an identity takes exact numbers, not {left} and {right}")
        point = {
            symbol: sp.Rational(1, 3 + 2 * place)
            for place, symbol in enumerate(sorted(difference.free_symbols, key=str))
        }
        # `simplify` has turned nonzero constants into 0, so it is trusted with nothing.
        numerator = sp.together(difference.rewrite(sp.exp) if _is_trig(difference) else difference)
        vanishes = sp.expand(sp.numer(numerator)) == 0
        differs = bool(abs(difference.evalf(60, subs=point, maxn=120)) > 1e-50)
        if differs:
            witness = {str(symbol): str(value) for symbol, value in point.items()}
            witness["difference"] = str(difference.evalf(12, subs=point))
            return Step(text, "algebra", Role.PROOF, False, witness=witness)
        if not vanishes:
            return Step(text, "algebra", Role.PROOF, None, "the normal form is not 0")
    return Step(text, "algebra", Role.PROOF, True)


def _is_trig(expression: Term) -> bool:
    return bool(expression.has(sp.sin, sp.cos))

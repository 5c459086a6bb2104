"""A planted cell in symbols, for the claims about the lower bound."""

import sympy as sp

from lowerbound.planted import formulas
from lowerbound.planted.instance import MAX_WIDTH
from verify.methods import SYMBOLS, reals
from verify.methods.terms import Term

PLACE = "Proof of Theorem 3"
START, END = sp.S(formulas.HARD_START), sp.S(formulas.HARD_END)
LEFT, OFFSET, WIDTH, HEIGHT, GAMMA = reals("l s h eps gamma")
CELL_IN_J = [WIDTH > 0, WIDTH <= MAX_WIDTH, LEFT >= START, LEFT + WIDTH <= END]


def planted_cdf() -> Term:
    """F_a at the offset s within its cell."""
    bid = LEFT + WIDTH * OFFSET
    return formulas.plateau_cdf(bid) + formulas.cdf_lift(
        bid, HEIGHT, formulas.bump(OFFSET, SYMBOLS)
    )

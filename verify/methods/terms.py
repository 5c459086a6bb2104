"""Names for the values that steps are made of."""

from fractions import Fraction
from typing import TypeAlias

import sympy as sp
from flint import arb

Term: TypeAlias = sp.Expr  # a real expression, with or without symbols
Condition: TypeAlias = sp.logic.boolalg.Boolean | bool
Exact: TypeAlias = int | Fraction | Term  # anything with no rounding in it
Enclosed: TypeAlias = Exact | arb

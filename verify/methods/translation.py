"""From sympy's terms and conditions to z3's."""

import operator
from collections.abc import Callable
from functools import reduce

import sympy as sp
import z3

from verify.methods.terms import Condition, Term

_OPERATIONS: dict[type, Callable[..., z3.ArithRef]] = {
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *terms: reduce(operator.mul, terms),
    sp.Max: lambda *terms: reduce(lambda x, y: z3.If(x > y, x, y), terms),
    sp.Min: lambda *terms: reduce(lambda x, y: z3.If(x < y, x, y), terms),
    sp.Abs: z3.Abs,
}
_RELATIONS: dict[type, Callable[..., z3.BoolRef]] = {
    sp.Eq: operator.eq,
    sp.Ne: operator.ne,
    sp.Le: operator.le,
    sp.Lt: operator.lt,
    sp.Ge: operator.ge,
    sp.Gt: operator.gt,
}


class Translator:
    """Roots, pi and sines become variables with true constraints, so a proof remains a proof.

    The constraints on pi and sines are loose. `is_exact` says that none has been used.
    """

    def __init__(self) -> None:
        self.definitions: list[z3.BoolRef] = []
        self._variables: dict[Term, z3.ArithRef] = {}

    @property
    def is_exact(self) -> bool:
        return all(node.is_Symbol or node.is_Pow for node in self._variables)

    def symbols(self) -> list[tuple[Term, z3.ArithRef]]:
        found = ((node, v) for node, v in self._variables.items() if node.is_Symbol)
        return sorted(found, key=lambda pair: str(pair[0]))

    def is_(self, truth: bool, condition: Condition) -> z3.BoolRef:
        """That a condition is true, or false. A relation between undefined terms is neither."""
        if isinstance(condition, bool) or condition in (sp.true, sp.false):
            return z3.BoolVal(bool(condition) == truth)
        if condition.func in _RELATIONS:
            domain: list[z3.BoolRef] = []
            sides = [self._term(side, domain) for side in condition.args]
            relation = _RELATIONS[condition.func](*sides)
            return z3.And(*domain, relation if truth else z3.Not(relation))
        if condition.func is sp.Not:
            return self.is_(not truth, condition.args[0])
        if condition.func in (sp.And, sp.Or):
            join = z3.And if (condition.func is sp.And) == truth else z3.Or
            return join(*(self.is_(truth, part) for part in condition.args))
        if condition.func in (sp.Implies, sp.Equivalent):
            return self.is_(truth, condition.to_nnf(simplify=False))
        raise TypeError(f"the solver takes conditions on real numbers, not {condition}")

    def _term(self, node: Term, domain: list[z3.BoolRef]) -> z3.ArithRef:
        if node.is_Rational:
            return z3.RealVal(f"{node.p}/{node.q}")
        if node.func in _OPERATIONS:
            return _OPERATIONS[node.func](*(self._term(part, domain) for part in node.args))
        if node.is_Pow:
            return self._power(node.base, node.exp, domain)
        if node.is_Symbol:
            return self._variable(node, lambda _: True)
        if node == sp.pi:
            return self._variable(node, lambda x: z3.And(x > z3.Q(333, 106), x < z3.Q(355, 113)))
        if node.func in (sp.sin, sp.cos):
            for symbol in sorted(node.free_symbols, key=str):  # a model must give them values
                self._term(symbol, domain)
            return self._variable(node, lambda x: z3.And(x >= -1, x <= 1))
        raise TypeError(f"the solver takes exact real arithmetic, not {node}")

    def _power(self, base: Term, exponent: Term, domain: list[z3.BoolRef]) -> z3.ArithRef:
        inner = self._term(base, domain)
        if not exponent.is_Rational or exponent.q > 2:
            raise TypeError(f"the solver takes whole and half powers, not {exponent}")
        if exponent < 0:
            domain.append(inner != 0)
        if exponent.q == 2:
            square = inner
            domain.append(square >= 0)
            root = sp.Pow(base, sp.S.Half, evaluate=False)
            inner = self._variable(
                root, lambda x: z3.Implies(square >= 0, z3.And(x >= 0, x * x == square))
            )
        product = reduce(operator.mul, [inner] * abs(exponent.p))
        return product if exponent > 0 else 1 / product

    def _variable(self, node: Term, definition: Callable[[z3.ArithRef], z3.BoolRef]) -> z3.ArithRef:
        if node not in self._variables:
            self._variables[node] = z3.Real(f"x{len(self._variables)}")
            self.definitions.append(definition(self._variables[node]))
        return self._variables[node]

"""Implications over the reals, written in sympy and decided by z3."""

import operator
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import reduce

import sympy as sp
import z3

from verify.claim import Role, Step
from verify.methods.terms import Condition, Term

DEFAULT_SECONDS = 30.0
_seconds = ContextVar("solver_seconds", default=DEFAULT_SECONDS)


@contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Limit each call of the solver. A call that runs out leaves its step undecided."""
    token = _seconds.set(seconds)
    try:
        yield
    finally:
        _seconds.reset(token)


def entails(text: str, hypotheses: Iterable[Condition], *conclusions: Condition) -> Step:
    """Whether all real numbers that meet the hypotheses meet every conclusion."""
    translator = _Translator()
    given = [translator.term(hypothesis) for hypothesis in hypotheses]
    goals = [translator.term(conclusion) for conclusion in conclusions]
    given += translator.definitions
    outcome, _ = _solve(given)
    if outcome == z3.unsat:
        return Step(text, "z3", Role.PROOF, None, "the hypotheses contradict each other")
    for goal in goals:
        if outcome == z3.unknown:
            break
        outcome, model = _solve([*given, z3.Not(goal)])
        if outcome == z3.sat:
            witness = {name: str(model.eval(v, True)) for name, v in translator.named_variables()}
            return Step(text, "z3", Role.PROOF, False, witness=witness)
    if outcome == z3.unknown:
        return Step(text, "z3", Role.PROOF, None, "the solver gave up or ran out of time")
    return Step(text, "z3", Role.PROOF, True)


def is_valid(hypotheses: Iterable[Condition], *conclusions: Condition) -> bool | None:
    return entails("", hypotheses, *conclusions).holds


def _solve(assertions: list[z3.BoolRef]) -> tuple[z3.CheckSatResult, z3.ModelRef]:
    solver = z3.SolverFor("QF_NRA")
    solver.set(timeout=max(1, round(1000 * _seconds.get())), ctrl_c=False)
    solver.add(*assertions)
    outcome = solver.check()
    return outcome, solver.model() if outcome == z3.sat else None


_CONNECTIVES: dict[type, Callable[..., z3.ExprRef]] = {
    sp.Add: lambda *terms: reduce(operator.add, terms),
    sp.Mul: lambda *terms: reduce(operator.mul, terms),
    sp.Max: lambda *terms: reduce(lambda x, y: z3.If(x > y, x, y), terms),
    sp.Min: lambda *terms: reduce(lambda x, y: z3.If(x < y, x, y), terms),
    sp.Abs: lambda x: z3.If(x < 0, -x, x),
    sp.And: z3.And,
    sp.Or: z3.Or,
    sp.Not: z3.Not,
    sp.Implies: z3.Implies,
    sp.Equivalent: operator.eq,
    sp.Eq: operator.eq,
    sp.Ne: operator.ne,
    sp.Le: operator.le,
    sp.Lt: operator.lt,
    sp.Ge: operator.ge,
    sp.Gt: operator.gt,
}


class _Translator:
    """Roots, pi and sines become variables with true constraints, so a proof remains a proof."""

    def __init__(self) -> None:
        self.definitions: list[z3.BoolRef] = []
        self._variables: dict[Term, z3.ArithRef] = {}

    def named_variables(self) -> list[tuple[str, z3.ArithRef]]:
        return sorted((str(key), v) for key, v in self._variables.items() if key.is_Symbol)

    def term(self, node: Term | Condition) -> z3.ExprRef:
        if isinstance(node, bool) or node is sp.true or node is sp.false:
            return z3.BoolVal(bool(node))
        if node.is_Rational:
            return z3.RealVal(f"{node.p}/{node.q}")
        if node.func in _CONNECTIVES:
            return _CONNECTIVES[node.func](*map(self.term, node.args))
        if node.is_Pow:
            return self._power(*node.args)
        if node.is_Symbol:
            return self._variable(node, lambda _: True)
        if node == sp.pi:
            return self._variable(node, lambda x: z3.And(x > z3.Q(333, 106), x < z3.Q(355, 113)))
        if node.func in (sp.sin, sp.cos):
            return self._variable(node, lambda x: z3.And(x >= -1, x <= 1))
        raise TypeError(f"the solver takes exact real arithmetic, not {node}")

    def _power(self, base: Term, exponent: Term) -> z3.ArithRef:
        inner = self.term(base)
        if not exponent.is_Rational or exponent.q > 2:
            raise TypeError(f"the solver takes whole and half powers, not {exponent}")
        if exponent.q == 2:
            square = inner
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

"""Implications over the reals, written in sympy and decided by z3."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import partial

import sympy as sp
import z3
from sympy.core.assumptions import check_assumptions

from auction.process import DOUBLE_BITS, precision
from auction.reading.parameters import Number, exact_number
from verify.claim import Role, Step
from verify.methods.enclosures import is_certain
from verify.methods.terms import Condition, Term
from verify.methods.translation import Translator

DEFAULT_SECONDS = 30.0
_GAVE_UP = "the solver gave up or ran out of time"
_seconds = ContextVar("solver_seconds", default=DEFAULT_SECONDS)


@contextmanager
def time_limit(seconds: Number) -> Iterator[None]:
    """Limit each call of the solver. A call that runs out leaves its step undecided.

    z3, mpmath and Arb each have one state for all threads, so this also keeps the others out.
    """
    token = _seconds.set(float(exact_number(seconds, "solver_seconds")))
    try:
        with precision(DOUBLE_BITS):
            yield
    finally:
        _seconds.reset(token)


def seconds_allowed() -> float:
    return _seconds.get()


def entails(text: str, hypotheses: Iterable[Condition], *conclusions: Condition) -> Step:
    """Whether all real numbers that meet the hypotheses meet every conclusion.

    Each symbol has the sign that it was declared with, and is whole if declared so.

    sympy cancels x/x as it is written, and the pole is then lost. Two traces of that leave a step
    unproved: a conclusion that is already True, and a hypothesis that bears on no conclusion.
    """
    given = list(hypotheses)
    formal = f"{', '.join(map(str, given))} => {', '.join(map(str, conclusions))}"
    step = partial(Step, text, "z3", Role.PROOF, formal=formal)
    if given and any(goal is True or goal is sp.true for goal in conclusions):
        return step(None, "sympy reduced a conclusion to True before the solver saw it")
    translator = Translator()
    known = [translator.is_(True, hypothesis) for hypothesis in given]
    goals = [(translator.is_(True, goal), translator.is_(False, goal)) for goal in conclusions]
    known += translator.definitions
    solve = partial(_solve, "ALL" if translator.has_integers else "QF_NRA")
    outcome, _ = solve(known)
    if outcome != z3.sat:
        return step(
            None, "the hypotheses contradict each other" if outcome == z3.unsat else _GAVE_UP
        )
    for goal, (is_true, is_false) in zip(conclusions, goals, strict=True):
        if (outcome := solve([*known, z3.Not(is_true)])[0]) == z3.unsat:
            continue
        if outcome == z3.sat:
            outcome, model = solve([*known, is_false])
        if outcome != z3.sat:
            return step(None, "a term may be undefined" if outcome == z3.unsat else _GAVE_UP)
        point = {symbol: model.eval(v, True) for symbol, v in translator.symbols()}
        if not (translator.is_exact or _violates(point, given, goal)):
            return step(None, "the solver's model holds only with pi, a sine or a symbol left free")
        return step(False, witness={str(symbol): str(at) for symbol, at in point.items()})
    if lost := _unconnected(given, conclusions):
        return step(None, f"{lost[0]} bears on no conclusion, so sympy may have cancelled it")
    return step(True)


def _unconnected(given: list[Condition], conclusions: Iterable[Condition]) -> list[Term]:
    """The symbols that no chain of hypotheses ties to a conclusion."""
    reached = set().union(*(sp.S(goal).free_symbols for goal in conclusions))
    groups = [sp.S(hypothesis).free_symbols for hypothesis in given]
    while joined := [group for group in groups if group & reached and group - reached]:
        reached = reached.union(*joined)
    return sorted(set().union(*groups) - reached, key=str)


def _violates(point: Mapping[Term, z3.ArithRef], given: list[Condition], goal: Condition) -> bool:
    """Whether enclosures confirm a model, with the true pi and sines."""
    if not all(z3.is_rational_value(at) for at in point.values()):
        return False
    exact = {symbol: sp.Rational(at.as_fraction()) for symbol, at in point.items()}
    if not all(check_assumptions(at, symbol) for symbol, at in exact.items()):
        return False
    return all(is_certain(sp.S(one), exact) for one in (*given, sp.Not(goal)))


def is_valid(hypotheses: Iterable[Condition], *conclusions: Condition) -> bool | None:
    return entails("", hypotheses, *conclusions).holds


def _solve(logic: str, assertions: list[z3.BoolRef]) -> tuple[z3.CheckSatResult, z3.ModelRef]:
    solver = z3.SolverFor(logic)
    solver.set(timeout=max(1, round(1000 * seconds_allowed())), ctrl_c=False)
    solver.add(*assertions)
    outcome = solver.check()
    return outcome, solver.model() if outcome == z3.sat else None

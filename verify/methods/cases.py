"""Steps that rest on finitely many cases: enumerations, samples and witnesses."""

from collections.abc import Callable, Iterable
from dataclasses import replace

import mpmath
from flint import arb

from verify.claim import Role, Step, Steps, Where
from verify.methods.enclosures import show

Case = tuple[bool | None, Where]  # whether the statement holds, and where
Pair = tuple[mpmath.mpf, mpmath.mpf, Where]  # one number by two routes, and where

_DIGITS = 50
_CONFIDENCE = 0.99
_EXACT_METHODS = ("exact enumeration", "Arb")


def cases(text: str, method: str, results: Iterable[Case], role: Role = Role.CONFIRMATION) -> Step:
    """The statement itself, case by case. A failure refutes it only if the method is exact."""
    count = 0
    for holds, where in results:
        count += 1
        if not holds:
            holds = None if holds is None else False
            refutes = holds is False and method in _EXACT_METHODS
            return Step(text, method, role, holds, f"case {count}", as_texts(where), refutes)
    return Step(text, method, role, count > 0 or None, f"{count} cases", formal=f"{count} cases")


def agree(text: str, pairs: Callable[[], Iterable[Pair]]) -> Step:
    """Whether two routes to each number agree to 50 digits."""
    with mpmath.workdps(_DIGITS + 15):
        results = (
            (
                abs(one - other) <= 10.0**-_DIGITS * abs(one),
                {**where, "one": float(one), "other": float(other)},
            )
            for one, other, where in pairs()
        )
        return cases(text, f"{_DIGITS} digits", results)


def coverage(text: str, misses: Iterable[bool], allowed: float, role: Role) -> Step:
    """Whether the chance of a miss is below `allowed`, by a one-sided Clopper-Pearson interval."""
    from scipy.special import betaincinv

    trials = list(misses)
    missed, runs = sum(trials), len(trials)
    most = float(betaincinv(missed + 1, runs - missed, _CONFIDENCE)) if missed < runs else 1.0
    detail = f"{missed} misses in {runs} runs; 99% interval [0, {most:.3f}]; allowed {allowed:g}"
    return Step(
        text, "simulation", role, most <= allowed, detail, formal=f"{runs} runs, {allowed:g}"
    )


def counterexample(
    text: str, method: str, facts: Iterable[object], witness: Where | None = None, **named: object
) -> Step:
    """A witness against the statement. It counts only if every one of `facts` comes out true.

    Keywords add to `witness`, with a space for each double underscore.
    """
    shown = {**(witness or {}), **{name.replace("__", " "): one for name, one in named.items()}}
    outcomes = list(facts)
    if any(fact is None for fact in outcomes):
        return Step(text, method, Role.EVIDENCE, None, "the witness could not be evaluated")
    if not all(outcomes):
        return Step(text, method, Role.EVIDENCE, True, "the witness does not violate it")
    return Step(text, method, Role.EVIDENCE, False, witness=as_texts(shown), refutes=True)


def broken_step(
    text: str, method: str, facts: Iterable[object], witness: Where | None = None, **named: object
) -> Step:
    """A witness against a step of the printed proof, which leaves the statement open."""
    return replace(counterexample(text, method, facts, witness, **named), refutes=False)


def slip(step: Step) -> Step:
    """Mark a failing printed line as one that the argument does not need."""
    return replace(step, role=Role.SLIP, refutes=False)


def despite(literal: Callable[[], Steps], check: Callable[..., Steps]) -> Callable[..., Steps]:
    """The check of a charitable reading, with the witness against the literal one as a slip."""

    def check_both(**variant: object) -> Steps:
        yield from map(slip, literal())
        yield from check(**variant)

    return check_both


def as_texts(where: Where) -> dict[str, str]:
    return {name: _text(value) for name, value in where.items()}


def _text(value: object) -> str:
    if isinstance(value, list | tuple):
        return f"({', '.join(map(_text, value))})"
    return show(value) if isinstance(value, arb) else str(value)

"""What a check of an assumption can find."""

from collections.abc import Iterable
from dataclasses import dataclass


@dataclass(frozen=True)
class Violation:
    """Why an assumption fails, and the bids that show it."""

    reason: str
    bids: tuple[float, ...]


@dataclass(frozen=True)
class Regularity:
    """Assumption 2 on [low, high]: the best gamma and C_S for every mesh, or a witness.

    Where neither can be shown, `holds` is None and `doubt` says why.
    """

    low: float
    high: float
    holds: bool | None
    gamma: float | None = None
    constant: float | None = None
    witness: Violation | None = None
    doubt: str | None = None


class UndecidedError(ArithmeticError):
    """A suspect could be neither confirmed nor cleared."""


def first_violation(findings: Iterable[Violation | UndecidedError]) -> Violation | None:
    """A doubt is raised only if nothing after it settles the matter."""
    doubts = []
    for finding in findings:
        if isinstance(finding, Violation):
            return finding
        doubts.append(finding)
    if doubts:
        raise doubts[0]
    return None


def apart(one: float, other: float) -> tuple[str, str]:
    """Six digits, or as many as tell the two numbers apart."""
    digits = next((n for n in range(6, 17) if f"{one:.{n}g}" != f"{other:.{n}g}"), 17)
    return f"{one:.{digits}g}", f"{other:.{digits}g}"

"""The certificate of a finite problem's bound: its whole table, an argument and a schedule."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from auction.errors import InputError, check_name
from auction.numbers import decimal_text
from auction.reading.numbers import read_number
from lowerbound.arguments import fano, hellinger
from lowerbound.arguments.stretches import MAX_STRETCHES
from lowerbound.envelope import FORMAT, Envelope
from lowerbound.finite.enclosed import EnclosedProblem
from lowerbound.finite.files import from_keys
from lowerbound.finite.problem import Problem

ARGUMENTS: dict[str, Any] = {"hellinger": hellinger, "fano": fano}


@dataclass(frozen=True, repr=False)
class ProblemCertificate(Envelope[EnclosedProblem]):
    """Every learner's regret, averaged over the members by weight, is at least `regret`.

    `problem` has the keys of a problem's file. A row of the `schedule` is a number of rounds with
    its eta and step for the `argument` "hellinger", or with its lambda for "fano".
    """

    holds_for = "any class of problems that has the members of this table."
    remarks = (
        *("arguments", "attained", "parameters", "limiting", "warnings"),
        *("rows", "exponents", "known", "unchecked"),
    )

    horizon: int
    problem: dict[str, Any]
    argument: str
    schedule: tuple[tuple[str, ...], ...]
    regret: str
    kind: str = "problem"
    digest: str = ""
    format: int = FORMAT

    def __repr__(self) -> str:
        return f"<Certificate of regret {self.regret} at {self.setting}, by {self.argument}>"

    def construction(self) -> Problem:
        """The problem that was certified, with its weights."""
        table = self.problem
        if "weights" not in table or "actions" in table or None in table.values():
            raise InputError(
                "a certificate's problem has `weights`, no names of `actions` and no null"
            )
        return from_keys(table)

    def hard_problem(self) -> EnclosedProblem:
        return EnclosedProblem(self.construction())

    def stretches(self) -> Sequence[Any]:
        check_name(self.argument, ARGUMENTS, "argument")
        stretch = ARGUMENTS[self.argument].Stretch
        names = stretch._fields
        if len(self.schedule) > MAX_STRETCHES or any(len(r) != len(names) for r in self.schedule):
            raise InputError(
                f"the schedule must be up to {MAX_STRETCHES} rows of {', '.join(names)}"
            )
        return [stretch(*map(read_number, row, names)) for row in self.schedule]

    def _proved(self, problem: EnclosedProblem, horizon: int) -> Fraction:
        stretches = self.stretches()
        regret: Fraction = ARGUMENTS[self.argument].proved(problem, horizon, stretches)
        return regret


def certify(problem: Problem, horizon: int, argument: str) -> ProblemCertificate:
    """The bound of one argument, on a problem that has weights."""
    enclosed = EnclosedProblem(problem)
    stretches = ARGUMENTS[argument].schedule(enclosed, horizon)
    return certificate_of(problem, enclosed, horizon, argument, stretches)


def certificate_of(
    problem: Problem,
    enclosed: EnclosedProblem,
    horizon: int,
    argument: str,
    stretches: Sequence[Sequence[Fraction]],
) -> ProblemCertificate:
    written = tuple(tuple(decimal_text(number, 16) for number in row) for row in stretches)
    draft = ProblemCertificate(horizon, problem.described(), argument, written, regret="")
    return draft.issued(enclosed)

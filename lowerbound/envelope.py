"""What every certificate is: a hard problem, an argument's numbers, the bound and a checksum."""

import hashlib
import json
from abc import ABC, abstractmethod
from collections.abc import Mapping
from dataclasses import fields, replace
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from typing import Any, ClassVar, Generic, Self, TypeVar

from auction.errors import InputError
from auction.numbers import decimal_text
from auction.reading.numbers import read_number
from auction.reading.parameters import check_gamma, check_horizon
from auction.results import Result, Row
from lowerbound.hard_problem import HardProblem
from lowerbound.regimes import rate_text

FORMAT = 1
EDITED = "the digest does not match: the certificate was edited after it was issued"
_DIGITS = 6
_Problem = TypeVar("_Problem", bound=HardProblem)


class Envelope(Result, ABC, Generic[_Problem]):
    """The base of a frozen dataclass. Its `digest` exposes any edit, and no proof relies on it."""

    holds_for: ClassVar[str]
    # These keys of a command's output are measurements or remarks, which no recheck can confirm.
    remarks: ClassVar[tuple[str, ...]] = ()
    _exact: ClassVar[tuple[str, ...]] = ("regret",)
    horizon: int
    regret: str
    digest: str

    def _rows(self) -> list[Row]:
        return [{"horizon": self.horizon, **vars(self.numbers)}]

    @abstractmethod
    def hard_problem(self) -> _Problem:
        """The problem that the certificate describes. An invalid one raises `InputError`."""

    @abstractmethod
    def _proved(self, problem: _Problem, horizon: int) -> Fraction:
        """The regret that the argument gives. A number that it cannot use raises `InputError`."""

    @property
    def setting(self) -> str:
        return f"T = {self.horizon}"

    def implied(self, stated: Mapping[str, object]) -> dict[str, object]:
        """The right value of each key that may stand beside it, in a file that has `stated`."""
        return {"holds_for": self.holds_for}

    def flaw(self) -> str | None:
        """Prove the bound again, with no search. Returns what fails, if anything does."""
        try:
            proved = self._proved(self.hard_problem(), check_horizon(self.horizon))
            if read_number(self.regret, "regret") > proved:
                return f"regret is above what the other numbers give, {regret_text(proved)}"
        except InputError as error:
            return str(error)
        return None

    def issued(self, problem: _Problem) -> Self:
        """With `regret` and `digest` filled in. `problem` is its `hard_problem`, already built."""
        record: Any = self
        proved: Self = replace(record, regret=regret_text(self._proved(problem, self.horizon)))
        return proved.sealed()

    def sealed(self) -> Self:
        """With the digest of its present content."""
        record: Any = self
        content = {field.name: getattr(self, field.name) for field in fields(record)}
        text = json.dumps(content | {"digest": ""}, sort_keys=True)
        sealed: Self = replace(record, digest=hashlib.sha256(text.encode()).hexdigest())
        return sealed


class MarketEnvelope(Envelope[_Problem]):
    """The certificate of a family of auctions, whose `kl` is at least the problem's D."""

    _exact: ClassVar[tuple[str, ...]] = "gamma", "regret", "kl"
    gamma: str
    kl: str

    @property
    def low_shill_rate(self) -> Fraction:
        return check_gamma(read_number(self.gamma, "gamma"))

    @property
    def setting(self) -> str:
        return f"{super().setting}, gamma = {self.gamma}"

    def implied(self, stated: Mapping[str, object]) -> dict[str, object]:
        return super().implied(stated) | {"rate": rate_text(self.horizon, self.low_shill_rate)}

    def _checked_kl(self, problem: HardProblem) -> Fraction:
        if (kl := read_number(self.kl, "kl")) < problem.kl_bound:
            raise InputError(f"kl is below the enclosure of the mean KL, {kl_text(problem)}")
        return kl


def kl_text(problem: HardProblem) -> str:
    """The problem's D, rounded up for a certificate."""
    return decimal_text(problem.kl_bound, _DIGITS, ROUND_CEILING)


def regret_text(regret: Fraction) -> str:
    """A proved regret, rounded down for a certificate."""
    return decimal_text(regret, _DIGITS, ROUND_FLOOR)

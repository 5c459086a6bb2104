"""The paper's constants beside the sharp ones, and whether an author's own values work."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR
from fractions import Fraction
from pathlib import Path
from typing import Any

import sympy as sp

from auction.errors import InputError, check_name
from auction.numbers import brief, decimal_text
from auction.process import DOUBLE_BITS, precision
from auction.reading.files import read_toml
from auction.reading.numbers import MAX_LENGTH
from auction.reading.parameters import Number, exact_number
from auction.results import Result, ResultDict, Row, witness_text
from lowerbound.balls import lower, upper
from lowerbound.planted import paper
from verify import ledger
from verify.claim import Verdict, verdict_of, witness_of
from verify.closed_forms import read_constant
from verify.methods import SYMBOLS, to_ball
from verify.methods.solver import DEFAULT_SECONDS, time_limit
from verify.methods.terms import Enclosed, Exact, Term
from verify.topics.lower import kl_bounds, testing_and_tuning
from verify.topics.upper import path_inverse, suffix_covariance

_MAX_BYTES = 100_000
_SHARP_HEIGHT = paper.height_ratio_limit(sp.pi) / testing_and_tuning.WORST_RATIO


@dataclass(frozen=True)
class _Definition:
    claim: str
    meaning: str
    printed: Exact | None  # None where the paper gives no number
    sharp: Callable[[], Enclosed]
    is_upper_limit: bool = False


_DEFINITIONS = {
    "path_inverse": _Definition("lemma-17", "C of Lemma 17", None, lambda: path_inverse.SHARP),
    "path_bound": _Definition(
        "lemma-16-repaired", "C of Lemma 16, one value", None, lambda: path_inverse.SHARP
    ),
    "suffix_covariance": _Definition(
        "lemma-15", "C_suf of Lemma 15 at C_S = 0", None, lambda: suffix_covariance.SHARP
    ),
    "bump_slope": _Definition("bump-slope", "C_b, the bump's slope", None, lambda: sp.pi),
    "bernoulli_kl": _Definition(
        "bernoulli-kl",
        "kl(x, y) over (y - x)^2",
        paper.BERNOULLI_KL,
        lambda: kl_bounds.SHARP_BERNOULLI,
    ),
    "local_kl": _Definition(
        "local-kl", "win/loss KL over h eps^2", paper.LOCAL_KL, kl_bounds.sharp_local
    ),
    "K": _Definition(
        "round-kl", "K, for both channels", kl_bounds.PRINTED_K, kl_bounds.sharp_local
    ),
    "c_eps": _Definition(
        "tuning",
        "the tuned height's factor",
        testing_and_tuning.PRINTED_HEIGHT,
        lambda: _SHARP_HEIGHT,
        True,
    ),
    "c": _Definition(
        "theorem-3-repaired",
        "c of Theorem 3",
        testing_and_tuning.PRINTED_HEIGHT / 8,
        lambda: _SHARP_HEIGHT / 8,
        True,
    ),
}


@dataclass(frozen=True, repr=False)
class Constant(Result):
    """Decimal strings, rounded to the side that works.

    `value` is the author's, else the printed one, else the sharp one. `works_if` says which side of
    `sharp` works. The sharp `c_eps` and `c` are the best that the paper's own conditions allow.
    """

    meaning: str
    claim: str
    value: str
    printed: str | None
    sharp: str
    works_if: str

    _exact = "value", "printed", "sharp"

    def _rows(self) -> list[Row]:
        return [vars(self.numbers) | {"works_if": self.works_if, "claim": self.claim}]


@dataclass(frozen=True, repr=False)
class CheckedConstant(Constant):
    """A constant after its claim was run again. An undecided claim does not hold."""

    supplied: bool
    holds: bool
    verdict: Verdict
    witness: Mapping[str, str] | None

    def _rows(self) -> list[Row]:
        outcome = {"holds": self.holds, "witness": witness_text(self.witness)}
        return [row | outcome for row in super()._rows()]


def _text(number: Enclosed, digits: int, round_down: bool) -> str:
    if isinstance(number, int | Fraction | sp.Rational):
        exact = Fraction(str(number))
    else:
        with precision(256):
            exact = (lower if round_down else upper)(to_ball(number))
    return decimal_text(exact, digits, ROUND_FLOOR if round_down else ROUND_CEILING)


@precision(DOUBLE_BITS)
def list_constants() -> ResultDict[Constant]:
    """Each constant as printed, beside its sharp value.

    Example:
        >>> list_constants()["path_inverse"].numbers.sharp
        2.0
    """
    listed = ResultDict[Constant]()
    for name, known in _DEFINITIONS.items():
        sharp = _text(known.sharp(), 12, known.is_upper_limit)
        printed = None if known.printed is None else _text(known.printed, 15, known.is_upper_limit)
        side = "at most" if known.is_upper_limit else "at least"
        listed[name] = Constant(known.meaning, known.claim, printed or sharp, printed, sharp, side)
    return listed


@precision(DOUBLE_BITS)
def check_constants(
    supplied: Mapping[str, Number], *, solver_seconds: float = DEFAULT_SECONDS
) -> ResultDict[CheckedConstant]:
    """Run each constant's claim again, with your own values for some of them.

    Args:
        supplied: By name, a number or text such as "16/3" or "pi". The other constants follow from
            these by the paper's formulas.
        solver_seconds: The time for each call of the solver. One that runs out proves nothing.

    Example:
        >>> checked = check_constants({"path_inverse": "1.99"})["path_inverse"]
        >>> checked.holds, checked.witness["form"]
        (False, '10000/5001')
    """
    values = _completed({name: _read_value(name, value) for name, value in supplied.items()})
    checked = ResultDict[CheckedConstant]()
    for name, listed in list_constants().items():
        with time_limit(solver_seconds):
            verdict, witness = _rerun(name, values)
        holds, is_upper_limit = verdict == Verdict.PROVED, _DEFINITIONS[name].is_upper_limit
        # What fails is rounded away from the side that works, or it could look right.
        digits = _digits_of(values[name]) if name in supplied else 15
        shown = _text(values[name], digits, round_down=is_upper_limit == holds)
        fields = vars(replace(listed, value=shown))
        checked[name] = CheckedConstant(
            **fields, supplied=name in supplied, holds=holds, verdict=verdict, witness=witness
        )
    return checked


def _digits_of(number: Term) -> int:
    """Every digit of a decimal that was typed, and 20 of any other number."""
    is_decimal = isinstance(number, sp.Rational) and 10**MAX_LENGTH % number.q == 0
    return MAX_LENGTH if is_decimal else 20


def _read_value(name: str, value: object) -> Term:
    check_name(name, _DEFINITIONS, "constant")
    if isinstance(value, bool) or not isinstance(value, Number):
        raise InputError(f'{name} must be a number, or text such as "16/3" or "2*pi"')
    if isinstance(value, str):
        number = read_constant(value, name)
    else:
        number = sp.Rational(exact_number(value, name))
    if not sp.Rational(1, 10**30) <= number <= 10**30:
        shown = value[:40] if isinstance(value, str) else brief(Fraction(number.p, number.q))
        raise InputError(f"{name} must be from 1e-30 to 1e30, not {shown}")
    return number


def _completed(supplied: Mapping[str, Term]) -> dict[str, Term]:
    values: dict[str, Term] = {
        name: known.sharp() for name, known in _DEFINITIONS.items() if known.printed is None
    }
    values |= {"bernoulli_kl": sp.S(paper.BERNOULLI_KL), **supplied}
    values.setdefault("local_kl", paper.local_kl_constant(values["bernoulli_kl"]))
    values.setdefault("K", values["local_kl"] + paper.buyer_kl_constant(values["bump_slope"]))
    if "c" in supplied:
        values.setdefault("c_eps", 8 * values["c"])
    terms = paper.height_constant_terms(values["bump_slope"], values["K"], sp.S.One, SYMBOLS)
    values.setdefault("c_eps", sp.Min(*terms))
    values.setdefault("c", values["c_eps"] / 8)
    return values


def _rerun(name: str, values: Mapping[str, Term]) -> tuple[Verdict, Mapping[str, str] | None]:
    check = ledger.find(_DEFINITIONS[name].claim).check
    if name in ("c_eps", "c"):
        steps = list(
            testing_and_tuning.check_tuning(values["c_eps"], values["bump_slope"], values["K"])
        )
        if name == "c":
            steps += check(values["c"], values["c_eps"])
    else:
        steps = list(check(values[name]))
    return verdict_of(steps), witness_of(steps)


def read_constants(path: Path) -> dict[str, Any]:
    """The `name = value` lines of a TOML file, with decimals read exactly."""
    supplied = read_toml(path, _MAX_BYTES, 'Write lines such as K = 640.5 or bernoulli_kl = "16/3"')
    if not supplied:
        raise InputError(f"{path} sets no constant. Choose from: {', '.join(_DEFINITIONS)}")
    return supplied

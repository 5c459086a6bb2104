"""Write a finite problem's certificate as one file that Coq checks on its own."""

import itertools
import math
import re
import textwrap
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any, NamedTuple

from auction import InputError
from auction.numbers import brief
from auction.reading.numbers import read_number
from auction.reading.parameters import check_horizon
from verify.kernel import PROOFS

if TYPE_CHECKING:
    from lowerbound.finite.certificate import ProblemCertificate

# At these limits Coq takes about two minutes.
MAX_LOSSES = 1_200  # members times actions
MAX_CHANCES = 6_000  # members times actions times joint outcomes
MAX_NUMBERS = 8_400  # in the whole table, where one of d digits counts as (d / USUAL_DIGITS)^2
USUAL_DIGITS = 30

_CHECKER = "Checker"
_TERMS = "Problems"
_IMPORTS = re.compile(r"^From (Coq|Shillproof) Require Import ([\w\s]+)\.\n", re.MULTILINE)
_STRETCH_FIELDS = {"hellinger": ("n", "eta", "s"), "fano": ("n", "lambda")}
_WIDTH = 100

_HEADER = """\
(* A lower bound on the regret of every learner in one finite problem, written by shillproof.

   Check it with `coqc FILE.v`, which needs only Coq's standard library. The table and the theorem
   are at the end. Chance.v and Problems.v, which come first, define the theorem's terms. The rest
   is proof, which the kernel reads so that you need not. *)
{imports}

(* The arithmetic tactics would otherwise leave their caches in the working folder. *)
Unset Lia Cache. Unset Nia Cache. Unset Nra Cache.
"""

_ENDING = """\
(** * The certificate *)

Open Scope Q_scope.

(* The checker tests these stretches of rounds, so they need no trust. *)
Definition the_schedule := by_{argument} [
{stretches}
].

(* The weights and each row of chances are divided exactly by their sum. *)
Definition the_table := {{|
  weight_row :=
{weights};
  loss_rows := [
{losses}
  ];
  chance_rows := [
{chances}
  ]
|}}.

Close Scope Q_scope.

(* The table is a problem, and in it every learner's regret over the horizon, averaged over the
   members by weight, is at least the bound. *)
Theorem regret_lower_bound :
  let P := problem_of the_table in
  is_problem P /\\ forall pi, is_learner P pi ->
    Q2R {bound} <= weighted_regret P pi (Z.to_nat {horizon}).
Proof.
  apply (accepted_is_true the_table the_schedule).
  (* `Qed` runs the checker, and fails unless it accepts. *)
  vm_cast_no_check (eq_refl true).
Qed.

Print Assumptions regret_lower_bound.
"""

_Row = list[Fraction]


class _Table(NamedTuple):
    """By member, then action, then joint outcome."""

    weights: _Row
    losses: list[_Row]
    chances: list[list[_Row]]


def coq_theorem(certificate: "ProblemCertificate") -> str:
    """The text of a Coq file which proves the certificate's bound on every learner's regret.

    `coqc FILE.v` checks it with only Coq's standard library. Nothing is checked here, so a false
    certificate gives a file that Coq rejects.

    Args:
        certificate: The certificate of a finite problem, by either argument. Its outcomes must be
            categorical, with at most 1,200 losses and 6,000 chances of joint outcomes.

    Raises:
        InputError: The problem has Gaussian outcomes or is too large, or a field is malformed.

    Example:
        >>> found = problem_bound(gallery.bandit, 1000, attained=False)
        >>> "Theorem regret_lower_bound" in coq_theorem(found.certified)
        True
    """
    table = _read_table(certificate.problem)
    if certificate.argument not in _STRETCH_FIELDS:
        raise InputError("a certificate's argument must be hellinger or fano")
    fields = _STRETCH_FIELDS[certificate.argument]
    ending = _ENDING.format(
        argument=certificate.argument,
        stretches=_lines((_stretch(one, fields) for one in certificate.schedule), depth=1),
        weights=_lines([_list(table.weights)], depth=2),
        losses=_lines(map(_list, table.losses), depth=2),
        chances=_lines((f"[{'; '.join(map(_list, rows))}]" for rows in table.chances), depth=2),
        bound=_argument(read_number(certificate.regret, "the regret")),
        horizon=check_horizon(certificate.horizon),
    )
    return f"{_proofs()}\n{ending}"


def check_exportable(problem: Mapping[str, Any]) -> None:
    """Refuse a problem that `coq_theorem` would refuse, before a certificate is sought for it.

    Args:
        problem: The table of a finite problem, as in a certificate's field of that name.

    Raises:
        InputError: The problem has Gaussian outcomes or is too large, or its table is malformed.
    """
    _read_table(problem)


def _read_table(problem: Mapping[str, Any]) -> _Table:
    if "mean" in problem or "sd" in problem:
        raise InputError("the Coq proofs cover categorical outcomes, and these are Gaussian")
    try:
        losses, weights = problem["loss"], problem["weights"]
        parts = [[_parts(law) for law in laws] for laws in problem["chance"]]
        members, actions = len(losses), len(losses[0])
        outcomes = max(math.prod(map(len, law)) for laws in parts for law in laws)
    except (LookupError, TypeError, ValueError):
        raise InputError("the problem must have tables of loss, chance and weights") from None
    _check_size(members, actions, outcomes)
    if {len(weights), len(parts)} != {members} or any(
        len(row) != actions or len(laws) not in (1, actions)
        for row, laws in zip(losses, parts, strict=True)
    ):
        raise InputError("the problem's loss, chance and weights differ in their sizes")
    exact_weights, exact_losses = _read(weights, "a weight"), [_read(r, "a loss") for r in losses]
    exact_parts = [
        [[_read(part, "a chance") for part in law] for law in laws] * (actions // len(laws))
        for laws in parts
    ]
    each_loss = ([[loss]] for row in exact_losses for loss in row)
    _check_digits([[exact_weights], *each_loss, *itertools.chain(*exact_parts)])
    return _Table(exact_weights, exact_losses, [[*map(_joint, laws)] for laws in exact_parts])


def _check_size(members: int, actions: int, outcomes: int) -> None:
    size = f"{members:,} members and {actions:,} actions"
    if members * actions > MAX_LOSSES:
        raise InputError(
            f"the problem is too large for Coq: {size} make {members * actions:,} losses, "
            f"and the limit is {MAX_LOSSES:,}"
        )
    if members * actions * outcomes > MAX_CHANCES:
        raise InputError(
            f"the problem is too large for Coq: {size} with {brief(outcomes)} joint outcomes "
            f"make over {MAX_CHANCES:,} chances, which is the limit"
        )


def _check_digits(rows: Iterable[Sequence[_Row]]) -> None:
    """Each row comes as its independent parts. Coq's time grows as the square of the digits."""
    counted = 0.0
    for parts in rows:
        counted += math.prod(map(len, parts)) * (sum(map(_digits, parts)) / USUAL_DIGITS) ** 2
        if counted > MAX_NUMBERS:
            raise InputError(
                "the problem is too large for Coq: its numbers have too many digits. Write them "
                f"as decimals of up to {USUAL_DIGITS} places"
            )


def _digits(row: _Row) -> float:
    """The digits of the numbers over their common denominator, which normalising brings in."""
    denominator, too_many = 1, USUAL_DIGITS * math.sqrt(MAX_NUMBERS)
    for number in row:
        denominator = math.lcm(denominator, number.denominator)
        if math.log10(denominator) > too_many:
            break
    return math.log10(denominator * max([1, *(math.ceil(abs(number)) for number in row)]))


def _parts(law: Sequence[Any]) -> Sequence[Sequence[str]]:
    return [law] if isinstance(law[0], str) else law


def _joint(parts: Iterable[_Row]) -> _Row:
    """The product's sum is the product of the parts' sums, so dividing by it gives the same law."""
    return [math.prod(chances, start=Fraction(1)) for chances in itertools.product(*parts)]


def _read(texts: Iterable[str], name: str) -> _Row:
    return [read_number(str(text), name) for text in texts]


def _stretch(texts: Sequence[str], fields: Sequence[str]) -> str:
    numbers = _read(texts, "a number of the schedule")
    if len(numbers) != len(fields) or numbers[0].denominator != 1:
        raise InputError(f"a stretch must be ({', '.join(fields)}), with a whole n")
    return f"({', '.join([f'{_argument(numbers[0])}%Z', *map(_rational, numbers[1:])])})"


def _rational(number: Fraction) -> str:
    """A decimal if there is an exact one that is no longer. Coq writes a fraction with `#`."""
    fraction = f"{number.numerator}#{number.denominator}"
    places = next((k for k in range(len(fraction)) if 10**k % number.denominator == 0), None)
    if places is None:
        return fraction
    whole, rest = divmod(int(abs(number) * 10**places), 10**places)
    return "-" * (number < 0) + (f"{whole}.{rest:0{places}}" if places else f"{whole}")


def _argument(number: Fraction) -> str:
    text = _rational(number)
    return f"({text})" if "#" in text or number < 0 else text


def _list(row: _Row) -> str:
    return f"[{'; '.join(map(_rational, row))}]"


def _lines(items: Iterable[str], depth: int) -> str:
    indent = "  " * depth
    wrapper = textwrap.TextWrapper(
        _WIDTH - 1, indent, indent + "  ", break_long_words=False, break_on_hyphens=False
    )
    return ";\n".join(map(wrapper.fill, items))


def _proofs() -> str:
    """The terms and then the checker, each after the files that it imports.

    Coq's own libraries are opened once, at the top. A later import would hide our names.
    """
    paths = {path.stem: path for path in PROOFS.rglob("*.v")}
    files: dict[str, str] = {}
    libraries: list[str] = []

    def add(name: str) -> None:
        if name in files:
            return
        source = paths[name].read_text(encoding="utf-8")
        imports = dict(_IMPORTS.findall(source))
        for imported in imports.get("Shillproof", "").split():
            add(imported)
        libraries.extend(imports["Coq"].split())
        files[name] = f"(** * {name}.v *)\n\n{_IMPORTS.sub('', source)}"

    add(_TERMS)
    add(_CHECKER)
    imports = _lines([f"From Coq Require Import {' '.join(dict.fromkeys(libraries))}."], depth=0)
    return "\n".join([_HEADER.format(imports=imports), *files.values()])

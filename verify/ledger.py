"""All the claims, and their verdicts once dependencies are taken into account."""

import re
import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from importlib import import_module
from pkgutil import walk_packages
from types import ModuleType

from auction.errors import InputError, check_name
from verify import topics
from verify.claim import OURS, Claim, Fault, Role, Step, Verdict, verdict_of, witness_of
from verify.kernel import NOW, ON_RECORD, Kernel, Record, check_now, current_record
from verify.methods.searches import run_search
from verify.methods.solver import DEFAULT_SECONDS, time_limit
from verify.topics import upper

# The order in which the paper numbers its statements.
_LEMMAS_BEFORE = {"Corollary 1": 4.5, "Theorem 2": 5.2, "Theorem 3": 5.3, "Corollary 4": 5.4}
_NUMBERED = re.compile(r"(Lemma|Theorem|Corollary) (\d+)")
_KINDS = {
    "lemma": r"(lemmas?|lem|lm)\.?",
    "theorem": r"(theorems?|theo|thm|th)\.?",
    "corollary": r"(corollary|corollaries|coro?r?)\.?",
}


@dataclass(frozen=True)
class Decision:
    """A claim with its computed verdict. `source` is "paper", "repair" or "project".

    `kernel` is None where a machine decided only the steps.
    """

    id: str
    paper: str
    label: str | None
    source: str
    numbered: bool
    title: str
    statement: str
    hypotheses: tuple[str, ...]
    assumes: tuple[str, ...]
    depends_on: tuple[str, ...]
    used_by: tuple[str, ...]
    verdict: Verdict
    on_record: Verdict
    method: str
    evidence: str
    steps: tuple[Step, ...]
    witness: Mapping[str, str] | None
    wrong_variants: tuple[str, ...]
    fault: Fault | None
    reading: str | None
    erratum: str | None
    repair: "Decision | None"
    argument: str | None = None
    causes: tuple[str, ...] = ()
    kernel: Kernel | None = None

    @property
    def as_recorded(self) -> bool:
        return self.verdict == self.on_record and (self.repair is None or self.repair.as_recorded)

    @property
    def with_repair(self) -> tuple["Decision", ...]:
        return (self, self.repair) if self.repair else (self,)

    @property
    def steps_only(self) -> bool:
        """Only `proved` could be mistaken for more than its steps."""
        return self.verdict == Verdict.PROVED and not self.kernel

    @property
    def checked_by(self) -> str:
        if self.kernel:
            return f"kernel, {self.kernel.checked}"
        return "steps only" if self.steps_only else ""

    def without_kernel(self) -> "Decision":
        return replace(self, kernel=None, repair=self.repair and self.repair.without_kernel())

    @property
    def witnessed(self) -> list[Step]:
        """The failing steps that have a witness, slips last."""
        failed = [step for step in self.steps if step.holds is False and step.witness]
        return sorted(failed, key=lambda step: step.role is Role.SLIP)


def _place(claim: Claim) -> tuple[int, float]:
    found = _NUMBERED.search(claim.paper)
    order = _LEMMAS_BEFORE.get(found[0], float(found[2])) if found else 0
    return (0 if _NUMBERED.fullmatch(claim.paper) else 2 if claim.paper == OURS else 1), order


@cache
def _topics() -> dict[str, ModuleType]:
    found = walk_packages(topics.__path__, f"{topics.__name__}.")
    names = (one.name for one in found if not one.ispkg and "._" not in one.name)
    return {name: import_module(name) for name in names}


@cache
def claims() -> tuple[Claim, ...]:
    """The numbered statements, then the steps of their proofs, then this project's claims."""
    listed = (claim for topic in _topics().values() for claim in topic.CLAIMS)
    return tuple(sorted(listed, key=_place))


def ids_by_topic() -> dict[str, list[str]]:
    """Every claim and repair, in batches that can be checked apart."""
    return {
        name: [one.id for claim in topic.CLAIMS for one in (claim, claim.repair) if one]
        for name, topic in _topics().items()
    }


def runs_learners(topic: str) -> bool:
    """Claims about the upper bound spend their time in learners, which must be compiled first."""
    return topic.startswith(f"{upper.__name__}.")


@cache
def by_id() -> dict[str, Claim]:
    """Every claim, repairs included."""
    return {one.id: one for claim in claims() for one in (claim, claim.repair) if one}


def kind_of(word: str) -> str | None:
    """The kind of numbered statement that a word names, in full or in a usual short form."""
    return next((kind for kind, short in _KINDS.items() if re.fullmatch(short, word.lower())), None)


def find(name: str) -> Claim:
    """The claim with this id, number (`lemma-17`, `Lemma 17`, `thm2`) or LaTeX label."""
    known = by_id() | {claim.label: claim for claim in claims() if claim.label}
    key = re.sub(r"[\s~]+", "-", name.strip().lower())
    parts = re.fullmatch(r"([a-z]+\.?)[-_]?(\d*)(.*)", key)
    if key not in known and parts and (kind := kind_of(parts[1])):
        numbered = f"{kind}-{parts[2]}"
        key = numbered + parts[3].replace("_", "-") if parts[2] else key
        if numbered not in known and (parts[2] or not parts[3]):
            numbers = re.findall(rf"^{kind}-(\d+)$", "\n".join(known), re.MULTILINE)
            raise InputError(
                f"unknown claim {name[:100]!r}. The paper has {kind.title()} "
                f"{', '.join(sorted(numbers, key=int))}."
            )
    check_name(key, known, "claim", "`shillproof verify --list` shows them all.")
    return known[key]


def needed_for(wanted: Iterable[Claim]) -> list[Claim]:
    """The claims, their repairs and all that these depend on, dependencies first."""
    ordered: dict[str, Claim] = {}

    def visit(claim: Claim) -> None:
        if claim.id not in ordered:
            for other in (*claim.depends_on, *([claim.repair.id] if claim.repair else [])):
                visit(by_id()[other])
            ordered[claim.id] = claim

    for claim in wanted:
        visit(claim)
    return list(ordered.values())


def _steps(claim: Claim) -> tuple[Step, ...]:
    """A search confirms a proof, and is the evidence where there is none."""
    steps = tuple(claim.check())
    if claim.search is None:
        return steps
    role = Role.CONFIRMATION if verdict_of(steps) == Verdict.PROVED else Role.EVIDENCE
    return *steps, run_search(claim.search, role)


def run_checks(
    ids: Sequence[str], seconds: float = DEFAULT_SECONDS
) -> Iterator[tuple[str, tuple[Step, ...]]]:
    for claim_id in ids:
        with time_limit(seconds):
            steps = _steps(by_id()[claim_id])
        yield claim_id, steps


def decide(
    names: Sequence[str] = (),
    *,
    solver_seconds: float = DEFAULT_SECONDS,
    progress: Callable[[str, int, int], None] | None = None,
    kernel: bool = False,
) -> list[Decision]:
    """Decide the named claims, or all of them. A solver that runs out of time proves nothing.

    With `kernel`, Coq checks all the proofs first, and a failure raises `ProofError`.
    """
    return decide_timed(names, solver_seconds, progress, kernel)[0]


def decide_timed(
    names: Sequence[str],
    solver_seconds: float,
    progress: Callable[[str, int, int], None] | None,
    kernel: bool,
) -> tuple[list[Decision], dict[str, float]]:
    """With the seconds that each claim took. Those stay out of decisions, which must repeat."""
    wanted = list({claim.id: claim for claim in map(find, names)}.values()) or list(claims())
    checked_now = check_now(by_id().values(), progress) if kernel else None
    ids = [claim.id for claim in needed_for(wanted)]
    steps, times, start = {}, {}, time.perf_counter()
    for claim_id, found in run_checks(ids, solver_seconds):
        steps[claim_id], times[claim_id] = found, time.perf_counter() - start
        start += times[claim_id]
        if progress:
            progress("claims", len(steps), len(ids))
    return conclude(wanted, steps, checked_now), times


def conclude(
    wanted: Sequence[Claim],
    steps: Mapping[str, tuple[Step, ...]],
    checked_now: Record | None = None,
) -> list[Decision]:
    """Decisions from the steps of every claim that is `needed_for` the wanted ones."""
    record, checked = (checked_now, NOW) if checked_now else (current_record(), ON_RECORD)
    decided: dict[str, Decision] = {}
    for claim in needed_for(wanted):
        kernel = record.kernel(claim, checked) if record else None
        decided[claim.id] = _decision(claim, steps[claim.id], kernel, decided)
    return [decided[claim.id] for claim in wanted]


def _decision(
    claim: Claim, steps: tuple[Step, ...], kernel: Kernel | None, decided: Mapping[str, Decision]
) -> Decision:
    below = [decided[other] for other in claim.depends_on]
    verdict = verdict_of(steps, (other.verdict for other in below))
    counted = [step for step in steps if step.role in (Role.PROOF, Role.EVIDENCE)]
    decisive = [step for step in counted if not step.holds] or counted
    searched = claim.search.wrong_variants if claim.search else {}
    is_repair = all(claim is not listed for listed in claims())
    return Decision(
        id=claim.id,
        paper=claim.paper,
        label=claim.label,
        source="repair" if is_repair else "project" if claim.paper == OURS else "paper",
        numbered=_NUMBERED.fullmatch(claim.paper) is not None,
        title=claim.title,
        statement=claim.statement,
        hypotheses=claim.hypotheses,
        assumes=claim.assumes,
        depends_on=claim.depends_on,
        used_by=tuple(other.id for other in by_id().values() if claim.id in other.depends_on),
        verdict=verdict,
        on_record=claim.on_record,
        method=", ".join(dict.fromkeys(step.method for step in decisive)),
        evidence=_evidence(verdict, steps, below),
        steps=steps,
        witness=witness_of(steps),
        wrong_variants=tuple(dict.fromkeys([*claim.wrong_variants, *searched])),
        fault=claim.fault,
        reading=claim.reading,
        erratum=claim.erratum,
        repair=decided[claim.repair.id] if claim.repair else None,
        argument=claim.argument,
        causes=tuple(cause.id for cause in claim.causes),
        kernel=kernel,
    )


def _evidence(verdict: Verdict, steps: Sequence[Step], below: Sequence[Decision]) -> str:
    weak = [f"{other.id} ({other.verdict})" for other in below if other.verdict != Verdict.PROVED]
    inherited = [f"Rests on {', '.join(weak)}."] if weak and verdict != Verdict.REFUTED else []
    surprising = [step for step in steps if step.holds is not (step.role is not Role.SLIP)]
    if verdict == Verdict.PROVED:
        count = sum(step.role is Role.PROOF for step in steps)
        return f"{count} {'step holds' if count == 1 else 'steps hold'} for all parameters."
    words = {True: "Holds", False: "Fails", None: "Undecided"}
    shown = surprising or [step for step in steps if step.role is Role.EVIDENCE]
    own = [f"{words[s.holds]}: {s.text}{f' ({s.detail})' if s.detail else ''}." for s in shown]
    return " ".join(own + inherited)

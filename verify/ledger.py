"""All the claims, and their verdicts once dependencies are taken into account."""

import time
from collections.abc import Callable, Iterable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass, replace
from functools import partial

from auction.reading.parameters import Number, exact_whole
from auction.results import Result, ResultList, Row, witness_text
from upperbound.sweeps.parallel import MAX_JOBS, in_parallel
from verify import catalog
from verify.claim import OURS, Claim, Fault, Role, Step, Verdict, verdict_of, witness_of
from verify.kernel import NOW, ON_RECORD, Kernel, Record, check_now, current_record
from verify.methods.searches import run_search
from verify.methods.solver import DEFAULT_SECONDS, time_limit
from verify.topics import upper

Checked = dict[str, tuple[tuple[Step, ...], float]]  # by id, the steps and their seconds
_APART_FROM_THE_KERNEL = (
    " The verdict comes from the steps alone. Coq's proof is a separate route, and does not use "
    "them."
)


@dataclass(frozen=True, repr=False)
class Decision(Result):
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
        if self.kernel and self.verdict != self.on_record:
            return f"by this run's steps; the kernel has it {self.on_record}, {self.kernel.checked}"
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

    def _rows(self) -> list[Row]:
        row = {
            "id": self.id,
            "verdict": str(self.verdict),
            "checked_by": self.checked_by,
            "title": self.title,
            "repair": self.repair and str(self.repair.verdict),
            "witness": witness_text(self.witness),
        }
        return [row]


def _claim(claim_id: str) -> Claim:
    """Only its own module is imported."""
    beside = catalog.claims_in(catalog.entries()[claim_id].topic)
    return next(claim for claim, _ in beside if claim.id == claim_id)


def claims() -> tuple[Claim, ...]:
    """In the catalog's order, without the repairs."""
    return tuple(_claim(entry.id) for entry in catalog.listed())


def by_id() -> dict[str, Claim]:
    """Every claim, repairs included."""
    return {claim_id: _claim(claim_id) for claim_id in catalog.entries()}


def find(name: str) -> Claim:
    return _claim(catalog.find(name).id)


def batches(ids: Iterable[str]) -> dict[str, list[str]]:
    """By module, since its claims share work. Those that run learners take longest, and lead."""
    grouped: dict[str, list[str]] = {}
    for claim_id in ids:
        grouped.setdefault(catalog.entries()[claim_id].topic, []).append(claim_id)
    return dict(sorted(grouped.items(), key=lambda batch: not runs_learners(batch[0])))


def runs_learners(topic: str) -> bool:
    """Claims about the upper bound spend their time in learners, which must be compiled first."""
    return topic.startswith(f"{upper.__name__}.")


def needed_for(wanted: Iterable[Claim]) -> list[Claim]:
    """The claims, their repairs and all that these depend on, dependencies first."""
    ordered: dict[str, Claim] = {}

    def visit(claim: Claim) -> None:
        if claim.id not in ordered:
            for other in (*claim.depends_on, *([claim.repair.id] if claim.repair else [])):
                visit(_claim(other))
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


def run_checks(ids: Sequence[str], seconds: float = DEFAULT_SECONDS) -> Checked:
    checked = {}
    for claim_id in ids:
        claim, start = _claim(claim_id), time.perf_counter()
        with time_limit(seconds):
            checked[claim_id] = _steps(claim), time.perf_counter() - start
    return checked


def decide(
    names: Sequence[str] | str = (),
    *,
    solver_seconds: float = DEFAULT_SECONDS,
    progress: Callable[[str, int, int], None] | None = None,
    kernel: bool = False,
    jobs: Number = 1,
) -> ResultList[Decision]:
    """Decide the paper's claims, and this project's.

    Args:
        names: Ids such as "lemma-3", or the paper's LaTeX labels. By default, every claim.
        solver_seconds: The time for each call of the solver. One that runs out proves nothing.
        progress: It is called with the name of a stage, the claims done and the claims in all.
        kernel: Have Coq check all the proofs first. A failure raises `ProofError`.
        jobs: How many processes share the claims.

    Example:
        >>> (lemma,) = decide("lemma-3")
        >>> print(lemma.verdict, lemma.witness["buyer"], lemma.repair.verdict)
        refuted uniform(0, 1/2) proved
    """
    names = [names] if isinstance(names, str) else names
    return ResultList(decide_timed(names, solver_seconds, progress, kernel, jobs)[0])


def decide_timed(
    names: Sequence[str],
    solver_seconds: float,
    progress: Callable[[str, int, int], None] | None,
    kernel: bool,
    jobs: Number,
) -> tuple[list[Decision], dict[str, float]]:
    """With the seconds that each claim took. Those stay out of decisions, which must repeat."""
    wanted = list({claim.id: claim for claim in map(find, names)}.values()) or list(claims())
    jobs = exact_whole(jobs, "the number of jobs", 1, MAX_JOBS)
    checked_now = check_now(by_id().values(), progress) if kernel else None
    ids = [claim.id for claim in needed_for(wanted)]
    tasks = [partial(run_checks, batch, solver_seconds) for batch in batches(ids).values()]
    checked: Checked = {}
    with closing(in_parallel(tasks, jobs, batch_size=1)) as finished:
        for batch in finished:
            checked |= batch
            if progress:
                progress("claims", len(checked), len(ids))
    return conclude(wanted, checked, checked_now), {one: checked[one][1] for one in ids}


def conclude(
    wanted: Sequence[Claim], found: Checked, checked_now: Record | None = None
) -> list[Decision]:
    """Decisions from the steps of every claim that is `needed_for` the wanted ones."""
    record, checked = (checked_now, NOW) if checked_now else (current_record(), ON_RECORD)
    decided: dict[str, Decision] = {}
    for claim in needed_for(wanted):
        kernel = record.kernel(claim, checked) if record else None
        decided[claim.id] = _decision(claim, found[claim.id][0], kernel, decided)
    return [decided[claim.id] for claim in wanted]


def _decision(
    claim: Claim, steps: tuple[Step, ...], kernel: Kernel | None, decided: Mapping[str, Decision]
) -> Decision:
    below = [decided[other] for other in claim.depends_on]
    verdict = verdict_of(steps, (other.verdict for other in below))
    counted = [step for step in steps if step.role in (Role.PROOF, Role.EVIDENCE)]
    decisive = [step for step in counted if not step.holds] or counted
    searched = claim.search.wrong_variants if claim.search else {}
    entries = catalog.entries()
    is_repair = entries[claim.id].repairs is not None
    return Decision(
        id=claim.id,
        paper=claim.paper,
        label=claim.label,
        source="repair" if is_repair else "project" if claim.paper == OURS else "paper",
        numbered=catalog.NUMBERED.fullmatch(claim.paper) is not None,
        title=claim.title,
        statement=claim.statement,
        hypotheses=claim.hypotheses,
        assumes=claim.assumes,
        depends_on=claim.depends_on,
        used_by=tuple(other.id for other in entries.values() if claim.id in other.depends_on),
        verdict=verdict,
        on_record=claim.on_record,
        method=", ".join(dict.fromkeys(step.method for step in decisive)),
        evidence=_evidence(verdict, steps, below)
        + _APART_FROM_THE_KERNEL * bool(kernel and verdict != claim.on_record),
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

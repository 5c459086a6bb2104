"""Tables of results, built once for the terminal, Markdown, HTML and LaTeX."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from shillproof.text import compact, figures, measured

if TYPE_CHECKING:
    from lowerbound import FamilyBound, LowerBound
    from upperbound.studies.fits import Exponent
    from upperbound.studies.worst_case import WorstCase
    from upperbound.sweeps.runs import Estimate
    from verify import Constant, Decision
    from verify.claim import Step

VERDICTS = ("proved", "supported", "unproven", "refuted")
REPAIRS = "Repairs"


@dataclass(frozen=True)
class Table:
    """Its cells may have formulas and code, unless they hold a user's text `as_typed`."""

    header: Sequence[str]
    rows: Sequence[Sequence[str]]
    as_typed: bool = False

    def is_numeric(self, column: int) -> bool:
        cells = [row[column] for row in self.rows if row[column]]
        return bool(any(self.header) and cells) and all(
            re.fullmatch(r"-?[\d.,e^/-]+%?( [(+\u00b1].*)?|n/a", cell) for cell in cells
        )


def pairs(*rows: tuple[str, object]) -> Table:
    return Table(("", ""), [(name, str(value)) for name, value in rows])


def grouped(claims: Sequence[Decision]) -> dict[str, list[Decision]]:
    """The claims under their headings, wherever they are shown."""
    every = [one for claim in claims for one in claim.with_repair]
    groups = {
        "Numbered statements": [c for c in every if c.numbered],
        "Steps of the proofs": [c for c in every if c.source == "paper" and not c.numbered],
        REPAIRS: [c for c in every if c.source == "repair"],
        "This project's own claims": [c for c in every if c.source == "project"],
    }
    return {heading: group for heading, group in groups.items() if group}


def tally(claims: Sequence[Decision]) -> str:
    """Such as "3 proved (1 of them steps only), 1 refuted"."""
    counts = Counter(claim.verdict.value for claim in claims)
    loose = sum(claim.steps_only for claim in claims)
    notes = {"proved": f" ({loose} of them steps only)"} if loose else {}
    return ", ".join(f"{counts[v]} {v}{notes.get(v, '')}" for v in VERDICTS if counts[v])


def verdict(claim: Decision | None) -> str:
    """Such as "proved (steps only)" or "refuted (kernel, on record)"."""
    if claim is None:
        return ""
    return f"{claim.verdict} ({claim.checked_by})" if claim.checked_by else claim.verdict


def ledger(claims: Sequence[Decision]) -> Table:
    rows = [(c.paper, c.title, f"`{c.id}`", verdict(c), verdict(c.repair)) for c in claims]
    return Table(("Place", "Claim", "Id", "Verdict", "Repair"), rows)


def witnesses(claims: Sequence[Decision]) -> Table:
    rows = [
        (
            claim.paper,
            f"{step_outcome(step)}: {step.text}",
            "; ".join(f"{name}: `{value}`" for name, value in (step.witness or {}).items()),
        )
        for claim in claims
        if claim.repair
        for step in claim.witnessed
    ]
    return Table(("Place", "Step", "Witness"), rows)


def repairs(claims: Sequence[Decision]) -> Table:
    rows = [
        (c.paper, c.repair.statement, "; ".join(c.repair.hypotheses), verdict(c.repair))
        for c in claims
        if c.repair
    ]
    return Table(("Place", "Repair", "Hypotheses", "Verdict"), rows)


def constants(listed: Mapping[str, Constant]) -> Table:
    rows = [
        (f"`{name}`", c.meaning, c.printed or "not given", f"{c.works_if} {c.sharp}")
        for name, c in listed.items()
    ]
    return Table(("Name", "Meaning", "Printed", "Sharp"), rows)


def exponents(fits: Sequence[Exponent]) -> Table:
    rows = [
        (
            f"`{fit.learner}`",
            fit.window,
            measured(fit.slope, fit.margin, places=2),
            f"{fit.theory:z.2f}",
            f"yes (within {fit.tolerance})" if fit.matches else "no",
        )
        for fit in fits
    ]
    return Table(("Learner", "Slope in", "Slope", "The rate", "Matches"), rows)


def bounds(found: Sequence[LowerBound], others: Mapping[str, Sequence[FamilyBound]]) -> Table:
    """`others` has, by family, bounds at the same points or none."""
    named = {name.capitalize(): own for name, own in others.items() if own}

    def row(bound: LowerBound, *beside: FamilyBound) -> tuple[str, ...]:
        certified = (one.certified.regret for one in beside)
        regrets = bound.paper, bound.exact_kl.regret, bound.certified.regret, *certified
        shares = (figures(float(regret) / float(bound.rate)) for regret in regrets)
        return compact(bound.certified.horizon), compact(bound.certified.gamma), *shares

    rows = [row(*point) for point in zip(found, *named.values(), strict=True)]
    return Table(("T", "gamma", "Paper", "Exact KL", "Planted", *named), rows)


def worst_case(case: WorstCase) -> str:
    """Over the rate, with its family unless that is the paper's."""
    family = "" if case.family == "planted" else f" ({case.family})"
    return with_error(case.regret, case.rate) + family


def with_error(regret: Estimate, unit: float = 1) -> str:
    return measured(regret.mean / unit, regret.margin / unit)


def pivot(corner: Sequence[str], cells: Iterable[tuple[tuple[str, ...], str, str]]) -> Table:
    """A table from (row labels, column label, text), in order of first appearance."""
    texts = {(row, column): text for row, column, text in cells}
    rows, columns = dict.fromkeys(row for row, _ in texts), dict.fromkeys(c for _, c in texts)
    return Table(
        (*corner, *columns),
        [(*row, *(texts.get((row, c), "") for c in columns)) for row in rows],
    )


def step_outcome(step: Step) -> str:
    if step.role == "slip" and step.holds is False:
        return "slip"
    return {True: "holds", False: "fails", None: "undecided"}[step.holds]


def step_line(step: Step) -> str:
    role = "" if step.role == "slip" else step.role
    how = ", ".join(filter(None, (step.method, role, step.detail)))
    return f"{step_outcome(step)}: {step.text} ({how})"

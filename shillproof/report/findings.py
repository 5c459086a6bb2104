"""What the verdicts come to, by root cause. Which statements and verdicts is read from the data."""

from collections.abc import Iterable

from shillproof.report import summary
from shillproof.report.results import Results
from shillproof.tables import Table, tally, verdict
from shillproof.text import listing
from verify import Decision, Verdict
from verify.causes import Cause, Weight

_ANSWERS = {
    "minimax-rate": "Yes, once Assumption 1 is dropped.",
    "regular-minimax-rate": "Under Assumption 1, only if low shills are not too rare.",
}
_PLURALS = {"Theorem": "Theorems", "Corollary": "Corollaries", "Lemma": "Lemmas"}


def _statements(claims: Iterable[Decision]) -> str:
    """Such as "Theorem 2; Lemmas 7 and 9"."""
    places = [claim.paper.split() for claim in claims if claim.numbered]
    numbers = {kind: [number for name, number in places if name == kind] for kind in _PLURALS}
    parts = (f"{_PLURALS[k] if len(n) > 1 else k} {listing(n)}" for k, n in numbers.items() if n)
    return "; ".join(parts) or "none"


def _affected(results: Results, cause: Cause) -> list[Decision]:
    return [claim for claim in results.claims if cause.id in claim.causes]


def flaws(results: Results) -> list[tuple[str, str]]:
    """The causes that reach a main theorem, each with what follows from it."""
    return [
        (cause.title, f"{cause.consequence} It affects {_statements(_affected(results, cause))}.")
        for cause in results.causes
        if cause.weight == Weight.FLAW
    ]


def answer(results: Results) -> list[str]:
    """Whether the rate is right, in a paragraph for each class of markets."""
    claims = [claim for name in _ANSWERS for claim in results.claims if claim.id == name]
    parts = [
        f"{_ANSWERS[claim.id]} {claim.statement} `{claim.id}` is {verdict(claim)}."
        if claim.verdict == Verdict.PROVED
        else f"Not shown: `{claim.id}` is {claim.verdict}."
        for claim in claims
    ]
    return parts or ["Not shown: `minimax-rate` is not in these results."]


def standing(results: Results) -> list[tuple[str, str]]:
    """The rest of a report's opening, as headings with their text."""
    numbered = [claim for claim in results.claims if claim.numbered]
    proved = [claim for claim in numbered if claim.verdict == Verdict.PROVED]
    repairs = [claim.repair for claim in numbered if claim.repair and not claim.verdict.stands]
    loose = [claim for claim in proved if claim.steps_only]
    unchecked = [c for c in numbered if not any(one.kernel for one in c.with_repair)]
    own = [claim for claim in results.claims if claim.source == "project" and claim.kernel]
    holds = (
        f"{len(proved)} of the {len(numbered)} numbered statements are proved: "
        f"{_statements(proved)}{f' (steps only: {_statements(loose)})' if loose else ''}. "
        f"Each of the others has a repair: {tally(repairs)}."
    )
    checked = (
        f"For {len(numbered) - len(unchecked)} of the {len(numbered)}, Coq has checked the "
        f"statement, its refutation or its repair. The others are: {_statements(unchecked)}. It "
        f"has also checked {len(own)} of this project's own claims."
    )
    edge_cases, gaps = (
        _statements(
            claim
            for cause in results.causes
            if cause.weight == weight
            for claim in _affected(results, cause)
        )
        for weight in (Weight.EDGE_CASE, Weight.GAP)
    )
    smaller = (
        f"Failing only in edge cases: {edge_cases}. With a gap in the proof and no violation "
        f"seen: {gaps}. The rest are slips whose evident meaning is right."
    )
    return [
        ("What holds?", f"{holds} {smaller}"),
        ("What has a kernel checked?", checked),
        ("Do simulations show the rate?", summary.rate_seen(results)),
        ("How large is the regret?", summary.gap(results)),
    ]


def smaller_causes(results: Results) -> Table:
    rows = [
        (cause.title, cause.weight, _statements(_affected(results, cause)), cause.consequence)
        for cause in results.causes
        if cause.weight != Weight.FLAW
    ]
    return Table(("Cause", "Kind", "Statements", "What follows"), rows)


def errata(results: Results) -> Table:
    """Each suggested change once, under the weightiest of its causes."""
    rows = {
        claim.id: (claim.paper, cause.weight, claim.erratum)
        for cause in reversed(results.causes)
        for claim in _affected(results, cause)
        if claim.erratum
    }
    ranked = sorted(
        (rows[claim.id] for claim in results.claims if claim.id in rows),
        key=lambda row: list(Weight).index(row[1]),
    )
    return Table(("Place", "Kind", "Suggested change"), ranked)

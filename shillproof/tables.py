"""Tables of results, built once for the terminal, Markdown, HTML and LaTeX."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from shillproof.records import Json
from shillproof.text import compact, figures

VERDICTS = ("proved", "supported", "unproven", "refuted")


@dataclass(frozen=True)
class Table:
    header: Sequence[str]
    rows: Sequence[Sequence[str]]

    def is_numeric(self, column: int) -> bool:
        return any(self.header) and all(
            re.fullmatch(r"-?[\d.,e^/-]+( \(.*\))?|n/a|", row[column]) for row in self.rows
        )


def pairs(*rows: tuple[str, object]) -> Table:
    return Table(("", ""), [(name, str(value)) for name, value in rows])


def tally(claims: Iterable[Json]) -> str:
    """Such as "9 proved, 3 unproven, 9 refuted"."""
    counts = Counter(claim["verdict"] for claim in claims)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict])


def repair_verdict(claim: Json) -> str:
    return claim["repair"]["verdict"] if claim["repair"] else ""


def ledger(claims: Sequence[Json]) -> Table:
    rows = [
        (c["paper"], c["title"], f"`{c['id']}`", c["verdict"], repair_verdict(c)) for c in claims
    ]
    return Table(("Place", "Claim", "Id", "As printed", "Repair"), rows)


def witnesses(claims: Sequence[Json]) -> Table:
    rows = [
        (
            c["paper"],
            "; ".join(f"{name}: `{value}`" for name, value in c["witness"].items()),
            c["repair"]["statement"],
        )
        for c in claims
        if c["witness"] and c["repair"]
    ]
    return Table(("Place", "Witness against it, or against its proof", "Repair"), rows)


def errata(claims: Sequence[Json]) -> Table:
    rank = ("false statement", "gap in the proof", "false step", "typo")
    listed = sorted((c for c in claims if c["erratum"]), key=lambda c: rank.index(c["fault"]))
    return Table(
        ("Place", "Kind", "Suggested change"),
        [(c["paper"], c["fault"], c["erratum"]) for c in listed],
    )


def constants(listed: Json) -> Table:
    rows = [
        (f"`{name}`", c["meaning"], c["printed"] or "not given", f"{c['works_if']} {c['sharp']}")
        for name, c in listed.items()
    ]
    return Table(("Name", "Meaning", "Printed", "Sharp"), rows)


def exponents(fits: Sequence[Json]) -> Table:
    rows = [
        (
            f"`{fit['learner']}`",
            fit["window"],
            f"{fit['slope']:z.3f}",
            "{:z.3f} to {:z.3f}".format(*fit["interval"]) if fit["interval"] else "too few points",
            f"{fit['theory']:z.3f}",
            f"yes (within {fit['tolerance']})" if fit["matches"] else "no",
        )
        for fit in fits
    ]
    return Table(("Learner", "Slope in", "Slope", "95% interval", "Theory", "Matches"), rows)


def bounds(found: Sequence[Json]) -> Table:
    def row(bound: Json) -> tuple[str, ...]:
        certified, rate = bound["certified"], float(bound["rate"])
        regrets = bound["paper"], bound["exact_kl"]["regret"], certified["regret"]
        gain = float(certified["regret"]) / float(bound["paper"])
        place = compact(certified["horizon"]), compact(certified["gamma"])
        return (
            *place,
            *(figures(float(r) / rate) for r in regrets),
            figures(gain),
            f"{certified['cells']:,}",
        )

    return Table(
        ("T", "gamma", "Paper", "Exact KL", "Certified", "Gain", "Cells"), [row(b) for b in found]
    )


def with_error(regret: Json) -> str:
    """The mean, and its standard error in brackets where there is one to speak of."""
    mean, error = regret["mean"], regret["stderr"]
    return (
        f"{figures(mean)} ({figures(error, 2)})" if error and error > mean / 1000 else figures(mean)
    )


def pivot(corner: Sequence[str], cells: Iterable[tuple[tuple[str, ...], str, str]]) -> Table:
    """A table from (row labels, column label, text), in order of first appearance."""
    texts = {(row, column): text for row, column, text in cells}
    rows, columns = dict.fromkeys(row for row, _ in texts), dict.fromkeys(c for _, c in texts)
    return Table(
        (*corner, *columns),
        [(*row, *(texts.get((row, c), "") for c in columns)) for row in rows],
    )


def step_outcome(step: Json) -> str:
    if step["role"] == "slip" and step["holds"] is False:
        return "slip"
    return {True: "holds", False: "fails", None: "undecided"}[step["holds"]]


def step_line(step: Json) -> str:
    how = ", ".join(
        filter(None, (step["method"], step["role"] != "slip" and step["role"], step["detail"]))
    )
    return f"{step_outcome(step)}: {step['text']} ({how})"

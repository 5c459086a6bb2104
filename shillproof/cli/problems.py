"""`bound --problem`: a finite problem's bound at one horizon, or its rate over several."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import TYPE_CHECKING, Any

from auction.errors import InputError, check_name
from lowerbound import Problem, ProblemBound, ProblemRate, problem_bound, problem_rate
from lowerbound.finite.attained import Attained
from lowerbound.finite.rate import Exponent
from shillproof import tables
from shillproof.cli import options
from shillproof.cli.answers import Answer, Bounded
from shillproof.cli.output import warn
from shillproof.cli.problem_sources import read_settings, read_source
from shillproof.text import as_plain, compact, counted, figures, measured

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_LISTED = 6
_PANELS, _RATE_PANELS = ("all", "actions", "weights"), ("rate", "parameters")


class FiniteProblem(Bounded):
    """With several horizons, the certificate and the details are those of the longest."""

    def __init__(
        self,
        name: str,
        settings: Sequence[str],
        horizons: Sequence[str],
        search_weights: bool,
        panel: str,
        coq: Path | None,
    ) -> None:
        self._horizons = sorted(
            {*map(options.read_horizon, horizons)} or [options.read_horizon(None)]
        )
        check_name(panel, _PANELS + _RATE_PANELS * (len(self._horizons) > 1), "figure")
        self._source, self._search_weights = read_source(name), search_weights
        self._settings = read_settings(settings, self._source)
        if coq:
            _check_coq(coq, self._source.problem)
        self._rate = ProblemRate((), None, {})

    @property
    def files(self) -> list[Path]:
        return self._source.files

    def bound(self) -> tuple[Answer, Any]:
        problem, settings, search = self._source.problem, self._settings, self._search_weights
        if self._horizons[1:]:
            self._rate = problem_rate(problem, self._horizons, settings, search_weights=search)
        else:
            alone = problem_bound(problem, self._horizons[0], settings, search_weights=search)
            self._rate = ProblemRate((alone,), None, {})
        rate, last = self._rate, self._rate.bounds[-1]
        for message in dict.fromkeys(line for bound in rate.bounds for line in bound.warnings):
            warn(message)
        record = {field.name: getattr(last, field.name) for field in fields(last)}
        record["known"] = self._source.known
        shown = _details(last)
        if rate.bounds[1:]:
            record["rows"] = [*map(_row, rate.bounds)]
            record["exponents"] = {"regret": rate.regret, "parameters": rate.parameters}
            shown = [*_growth(rate), "", f"At T = {compact(last.certified.horizon)}:", "", *shown]
        shown += ["", f"Known: {self._source.known}"] if self._source.known else []
        return Answer(record, tuple(shown)), last.certified

    def draw_bound(self, certified: Any, panel: str) -> Figure:
        from shillproof.figures.problems import problem_drawing

        return problem_drawing(self._rate).figure(panel)


def _check_coq(path: Path, problem: object) -> None:
    """What Coq would refuse is refused before the search, as far as it is known by then."""
    from verify.export import check_exportable

    if path.suffix == ".v" and not path.stem.isidentifier():
        raise InputError(
            f"Coq cannot check a file called {path.name}. Start the name with a letter, and use "
            "only letters, digits and underscores, as in my_bound.v"
        )
    if isinstance(problem, Problem):
        check_exportable(problem.with_weights().described())


def _row(bound: ProblemBound) -> dict[str, object]:
    return {
        "horizon": bound.certified.horizon,
        "regret": bound.certified.regret,
        "attained": bound.attained,
        "parameters": bound.parameters,
    }


def _regret(attained: Attained | None) -> str:
    if attained is None:
        return ""
    margin = attained.high - attained.regret
    if not attained.runs:
        return figures(attained.regret, 6)
    return as_plain(measured(attained.regret, margin))


def _details(bound: ProblemBound) -> list[str | tables.Table]:
    certified, attained = bound.certified, bound.attained
    weights, losses = certified.problem["weights"], certified.problem["loss"]
    sizes = f"{counted(len(losses), 'member')} and {counted(len(losses[0]), 'action')}"
    both = ", ".join(f"{name.capitalize()} {regret}" for name, regret in bound.arguments.items())
    rows: list[tuple[str, object]] = [
        ("Certified: regret is at least", certified.regret),
        ("By argument", both),
    ]
    if attained:
        how = f"95% interval from {attained.runs:,} runs" if attained.runs else "computed"
        rows += [("Attained", f"{_regret(attained)} ({how})"), ("By the learner", attained.learner)]
        if attained.regret > 0:
            rows += [
                ("Certified over attained", f"{float(certified.regret) / attained.regret:.0%}")
            ]
    rows += [("Table", f"{sizes}, with {'un' * (len(set(weights)) > 1)}equal weights")]
    rows += [(f"Tuned {name}", f"{value:g}") for name, value in bound.parameters.items()]
    return [tables.pairs(*rows), *_limiting(bound), "", f"This holds for {bound.holds_for}"]


def _limiting(bound: ProblemBound) -> list[str | tables.Table]:
    rows = [
        (one.name, figures(one.share, 2), figures(one.loss), figures(one.information))
        for one in bound.limiting[:_MOST_LISTED]
    ]
    header = "Limiting action", "Share of rounds", "Mean loss", "Nats a round"
    more = [f"{len(bound.limiting) - len(rows)} more are in the output of --json."]
    rest = more if bound.limiting[_MOST_LISTED:] else []
    return ["", tables.Table(header, rows, as_typed=True), *rest] if rows else []


def _growth(rate: ProblemRate) -> list[str | tables.Table]:
    def slope(fit: Exponent | None) -> str:
        return f"{fit.slope:z.3f}" if fit else "n/a"

    def local(fit: Exponent | None) -> str:
        return f"{fit.low:z.2f} to {fit.high:z.2f}" if fit else "n/a"

    rows = [
        (
            compact(bound.certified.horizon),
            bound.certified.regret,
            _regret(bound.attained),
            *(f"{value:g}" for value in bound.parameters.values()),
        )
        for bound in rate.bounds
    ]
    fits = [("the bound", rate.regret), *rate.parameters.items()]
    return [
        tables.Table(("T", "Certified", "Attained", *rate.parameters), rows, as_typed=True),
        "",
        tables.Table(
            ("Fit of", "Exponent in T", "Between neighbouring horizons"),
            [(name, slope(fit), local(fit)) for name, fit in fits],
            as_typed=True,
        ),
    ]

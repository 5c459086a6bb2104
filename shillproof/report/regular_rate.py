"""The report's section on the rate under Assumption 1."""

import math
from collections.abc import Sequence
from functools import partial

from shillproof import tables
from shillproof.figures.regular_rate import draw_minimax_rates, draw_regular_rates
from shillproof.report.blocks import Listing, Picture, Section
from shillproof.report.results import Results
from shillproof.tables import Table
from shillproof.text import compact, figures, listing, measured, rounded_up
from upperbound import RateStudy
from upperbound.learners.banded.plan import log_horizon
from upperbound.learners.laddered.plan import Plan
from upperbound.studies.worst_case import WorstCase


def under_assumption_1(results: Results, report: str) -> list[Section]:
    """Nothing, for stored results that lack the study."""
    if not (study := results.regular_rates):
        return []
    blocks: list[str | Picture | Listing] = [
        Picture(
            "minimax",
            "The minimax rate of both classes, up to logarithms, as `minimax-rate` and "
            r"`regular-minimax-rate` prove it. They part at $\gamma = T^{-2/5}$.",
            report,
            draw_minimax_rates,
        ),
        "`laddered` is this project's learner, and we claim no novelty for it. It reads only wins "
        r"and losses, and `laddered-upper-bound` proves its rate $T^{3/5}$. The runs below "
        "illustrate that bound. They cannot refute Theorem 3, whose failure is asymptotic.",
        _slopes(study),
        Picture(
            "regular-rates",
            "Mean regret on the `regular` family, which meets Assumption 1. Each run draws its "
            "member. With varying values, `banded` is too slow to run at longer horizons.",
            "shillproof rates --family regular --out study",
            partial(draw_regular_rates, study.points),
        ),
        Listing(
            r"The same numbers over $T^{3/5}$, with the proved bound of `laddered`.",
            report,
            _table(study.points),
        ),
    ]
    return [Section("assumption-1", "The rate under Assumption 1", blocks)]


def _slopes(study: RateStudy) -> str:
    slopes = listing(
        f"{measured(fit.slope, fit.margin, places=2)} for `{fit.learner}` in {fit.window}"
        for fit in study.exponents
    )
    first, *_, last = (point for point in study.points if point.learner == "laddered")
    growth = log_horizon(last.horizon) / log_horizon(first.horizon)
    excess = 3 / 2 * math.log(growth, last.horizon / first.horizon)
    ends = (figures(p.ratio / log_horizon(p.horizon) ** (3 / 2), 2) for p in (first, last))
    return (
        f"The slopes are {slopes}. Over that range, the factor $(1 + \\ln T)^{{3/2}}$ in the bound "
        f"of `laddered` would add {figures(excess, 2)} to a slope of 3/5. Its regret over "
        f"$(1 + \\ln T)^{{3/2}} T^{{3/5}}$ goes from {' to '.join(ends)}."
    )


def _table(points: Sequence[WorstCase]) -> Table:
    def cells(point: WorstCase) -> dict[str, str]:
        own = {
            "Certified lower bound": figures((point.certified or 0) / point.rate),
            f"`{point.learner}`": tables.with_error(point.regret, point.rate),
        }
        if point.learner == "laddered":
            own["Its proved bound"] = rounded_up(Plan.of(point.horizon).regret_bound() / point.rate)
        return own

    return tables.pivot(
        ("T", "Values"),
        (
            ((compact(point.horizon), str(point.cells)), column, text)
            for point in points
            for column, text in cells(point).items()
        ),
    )

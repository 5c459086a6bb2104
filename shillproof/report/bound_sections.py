"""The report's sections on the upper bound and the lower bounds."""

from functools import partial

from lowerbound import Family
from lowerbound.regular.family import Regular
from shillproof import tables
from shillproof.figures import bounds, families, regular
from shillproof.report import summary
from shillproof.report.blocks import Listing, Picture, Section
from shillproof.report.results import SHOWN_BOUND, Results
from shillproof.tables import Table
from shillproof.text import compact, figures, rounded_up, span
from upperbound.studies.sliding import LEARNERS


def upper_bound(results: Results, report: str) -> Section:
    rows = [
        (
            compact(worst.horizon),
            compact(worst.gamma),
            promise.mode,
            rounded_up(promise.guarantee / worst.rate),
            tables.worst_case(worst),
        )
        for promise, worst in summary.beside_promises(results)
    ]
    return Section(
        "upper",
        "A proved upper bound",
        [
            "`banded` is this project's learner, and not the paper's. It needs neither of the "
            "paper's assumptions. It reads the reports (lit) or ignores them (blind), whichever "
            "has the smaller bound. `banded-upper-bound` and `banded-varying-values` in the ledger "
            "give the bounds.",
            summary.guarantee_kept(results),
            Listing(
                "The proved bound of `banded`, and its worst mean regret that was found, over the "
                "rate. "
                + summary.families_searched(results, (one.worst for one in results.banded)),
                report,
                Table(("T", "gamma", "Mode", "Proved bound", "Worst found"), rows),
            ),
        ],
    )


def lower_bounds(results: Results, report: str) -> Section:
    found, (horizon, gamma) = results.bounds, SHOWN_BOUND
    gains = span((float(b.certified.regret) / float(b.paper) for b in found), 2)
    command = f"shillproof bound --horizon {compact(horizon)} --gamma {gamma} --plot"
    worst = [case for name in LEARNERS for case in summary.comparable_worst_cases(results, name)]
    others = {"sliding": results.sliding_bounds, "regular": results.regular_bounds}
    sandwich = partial(bounds.draw_sandwich, found, worst, others)
    return Section(
        "bound",
        "The lower bound",
        [
            f"On the paper's planted family, the certified bound is {gains} times the paper's.",
            _classes(results),
            Picture(
                "sandwich",
                "The certified lower bounds and the paper's, the proved upper bound of `banded`, "
                "and the worst mean regret found on the planted or the sliding family.",
                report,
                sandwich,
            ),
            Listing(
                "Bounds over the rate. Exact KL is the paper's argument on its best instance, and "
                "the later columns are certified, by family.",
                "shillproof bound --horizon T --gamma G --family F",
                tables.bounds(found, others),
            ),
            *(_families(results, report) if results.sliding_bounds else []),
            Picture(
                "phases",
                "The two regimes, and their crossover.",
                f"{command} phases.pdf --figure phases",
                partial(bounds.bound_drawing(horizon, gamma).figure, "phases"),
                folded=True,
            ),
            Picture(
                "slack",
                "What each step of the paper's proof gives away. The steps overlap, so the factors "
                "do not multiply.",
                f"{command} slack.pdf --figure slack",
                partial(bounds.bound_drawing(horizon, gamma).figure, "slack"),
                folded=True,
            ),
        ],
    )


def on_regular(results: Results, report: str) -> list[str | Listing]:
    if not (found := results.regular):
        return []
    rows = [
        (
            compact(one.horizon),
            compact(one.gamma),
            str(one.values),
            figures(one.bound),
            tables.with_error(one.regret),
            tables.with_error(one.regret, one.bound),
        )
        for one in found
    ]
    return [
        "On the `regular` family, which meets Assumption 1, `tuned` loses "
        f"{span((one.regret.mean / one.bound for one in found), 2)} times the certified bound. "
        "Each run draws its member, since the bound is on the mean over all members.",
        Listing(
            "`tuned` on the `regular` family.",
            report,
            Table(("T", "gamma", "Values", "Certified bound", "Mean regret", "Ratio"), rows),
        ),
    ]


def _classes(results: Results) -> Listing:
    found = (
        ("planted", results.bounds, "certified-bound"),
        ("sliding", results.sliding_bounds, "family-certificate"),
        ("regular", results.regular_bounds, "regular-certificate"),
    )
    rows = [
        (f"`{name}`", summary.shares(own), f"`{claim}`", own[0].holds_for)
        for name, own, claim in found
        if own
    ]
    return Listing(
        "Each family's bound over the rate, and the markets that it is for.",
        "shillproof bound --horizon T --gamma G --family F",
        Table(("Family", "Bound", "Claim", "It holds for"), rows),
    )


def _families(results: Results, report: str) -> list[Picture | Listing]:
    """Drawn at gamma = 1/100 in a full report, where both families are small enough to see."""
    at = 0 if results.settings.quick else 1
    shown = results.sliding_bounds[at].certified
    place = f"--horizon {compact(shown.horizon)} --gamma {shown.gamma}"
    sliding, convex = shown.construction(), results.regular_bounds[at].certified.construction()
    assert isinstance(sliding, Family)
    assert isinstance(convex, Regular)
    member = sliding.members // 2
    planted = {
        (case.learner, case.horizon, case.gamma): tables.worst_case(case)
        for case in (*results.rates.points, *results.tuned, *(one.worst for one in results.banded))
    }
    rows = [
        (
            f"`{case.learner}`",
            compact(case.horizon),
            compact(case.gamma),
            planted[case.learner, case.horizon, case.gamma],
            tables.with_error(case.regret, case.rate),
        )
        for case in results.sliding
    ]
    return [
        Picture(
            "sliding",
            "Sliding bumps overlap, so no bid is at the peak of all that it touches.",
            f"shillproof instance --family sliding {place} --member {member} --plot sliding.pdf "
            "--figure family",
            partial(families.family_drawing(sliding, member).figure, "family"),
            folded=True,
        ),
        Picture(
            "regular",
            "A buyer of the regular family, which meets Assumption 1.",
            f"shillproof instance --family regular {place} --member 2 --plot regular.pdf",
            regular.regular_drawing(convex, 2).figure,
            folded=True,
        ),
        Listing(
            "The learners' worst mean regret on each family, over the rate.",
            report,
            Table(("Learner", "T", "gamma", "Planted", "Sliding"), rows),
            aside=True,
        ),
    ]

"""The sections of a report's body."""

from functools import partial

from lowerbound import Instance, rate
from shillproof import tables
from shillproof.figures import dependencies, instances, rates
from shillproof.figures.figure_one import figure_one
from shillproof.report import findings, summary
from shillproof.report.blocks import Listing, Picture, Section
from shillproof.report.bound_sections import lower_bounds, on_regular, upper_bound
from shillproof.report.regular_rate import under_assumption_1
from shillproof.report.results import SHOWN_INSTANCE, Results
from shillproof.tables import Table
from shillproof.text import compact, figures
from upperbound.learners.paper.rules import REPAIRS
from upperbound.studies.comparison import Result

_RATE = r"$\min(T^{2/3}, \sqrt{T} \gamma^{-1/4})$"


def sections(results: Results) -> list[Section]:
    settings = results.settings
    flags = " --quick" * settings.quick + f" --seed {settings.seed}" * bool(settings.seed)
    report = f"shillproof report{flags}"
    return [
        _errata(results, report),
        *under_assumption_1(results, report),
        _rate(results, report, f"shillproof rates{flags} --out study"),
        *([upper_bound(results, report)] if results.banded else []),
        lower_bounds(results, report),
        _repairs(results, report),
        _learners(results, report),
        _instances(results),
        Section(
            "constants",
            "Constants",
            [
                "The sharp `c_eps` and `c` are the largest that meet the paper's own conditions. "
                "Every other sharp value is the exact supremum.",
                Listing(
                    "Printed and sharp values.",
                    "shillproof constants",
                    tables.constants(results.constants),
                ),
            ],
        ),
    ]


def _errata(results: Results, report: str) -> Section:
    return Section(
        "errata",
        "Errata",
        [
            Picture(
                "dependencies",
                "What depends on what. An arrow runs from a claim to one that uses it, and is "
                "dashed where the repair is what is used.",
                report,
                partial(dependencies.draw_dependencies, results.claims),
            ),
            Listing(
                "Beside the flaws at the top: gaps, edge cases and slips, by cause.",
                "shillproof verify",
                findings.smaller_causes(results),
            ),
            Listing(
                "Changes that the authors could make, weightiest first.",
                "shillproof verify",
                findings.errata(results),
            ),
        ],
    )


def _rate(results: Results, report: str, command: str) -> Section:
    points = results.rates.points
    captions = {
        "regret-horizon": "Worst-case regret against the horizon, on each side of the crossover. "
        "The dashed lines show the rate's slope, and not its size.",
        "regret-gamma": "Worst-case regret against the chance of a low shill.",
        "collapse": "Every point of the study, rescaled so that regret which follows the rate "
        "falls on one curve.",
    }
    pictures = [
        Picture(name, captions[name], command, partial(draw, points), name == "collapse")
        for name, draw in rates.RATE_FIGURES.items()
    ]
    trap = tables.pivot(
        ("T", "gamma"),
        (
            (
                (compact(r.horizon), compact(r.gamma)),
                f"`{r.learner}`",
                tables.with_error(r.regret, rate(r.horizon, r.gamma)),
            )
            for r in results.paper_instances
        ),
    )
    return Section(
        "rate",
        "The rate",
        [
            f"The rate is {_RATE}. Each point is a learner's worst mean regret over planted bumps, "
            "as far as a search finds it. The search varies the height and the width, and tries "
            "about four cells for each. The worst bump is chosen on some runs and measured on "
            "others. Throughout, \u00b1 gives a 95% interval.",
            Listing(
                "Slopes of log regret, on windows fixed beforehand.",
                command,
                tables.exponents(results.rates.exponents),
            ),
            *pictures,
            summary.crossover(points),
            "The paper's own instances cannot show a rate. Their bump is so low that `fixed`, "
            "which always bids 0.49, has regret of exactly `c_eps` times the rate.",
            Listing(
                "Regret over the rate on the paper's instances. No claim rests on these.",
                report,
                trap,
                aside=True,
            ),
        ],
    )


def _instances(results: Results) -> Section:
    instance = Instance(*SHOWN_INSTANCE)
    flags = (
        f"--gamma {instance.gamma} --width {instance.width} --height {instance.height} --cell "
        f"{instance.cell}"
    )
    captions = {
        "utility": "The planted utility. The inset shows the bump at its true height.",
        "cdfs": "The buyer's CDF, and that of the reports.",
        "family": "The alternatives that a learner must tell apart.",
        "phi": "Assumption 1 asks that this map never fall. On a planted instance it does.",
    }
    blocks: list[str | Picture | Listing] = [
        Picture(
            f"instance-{name}",
            caption,
            f"shillproof instance {flags} --plot {name}.pdf --figure {name}",
            partial(instances.instance_drawing(instance).figure, name),
            folded=name != "phi",
        )
        for name, caption in captions.items()
    ]
    caption = "The paper's Figure 1, with exact curves."
    command = f"shillproof instance {flags} --plot figure1.tex --figure paper"
    blocks.insert(0, Picture("figure-1", caption, command, figure_one(instance).figure))
    channels = partial(instances.draw_channels, instance)
    blocks.append(
        Picture(
            "kl",
            "One round's exact KL, beside the paper's envelope.",
            f"shillproof kl {flags} --bid 0 --plot kl.pdf",
            channels,
            folded=True,
        )
    )
    rows = [
        (
            c.gamma,
            c.width,
            c.height,
            str(c.cell),
            c.bid,
            figures(c.round, 6),
            figures(c.paper_bound),
        )
        for c in results.kl
    ]
    table = Table(("gamma", "Width", "Height", "Cell", "Bid", "Exact KL", "Paper's bound"), rows)
    command = "shillproof kl --gamma G --width H --height E --cell A --bid P --digits 40"
    return Section(
        "instances",
        "The hard instances",
        [
            *blocks,
            Listing("KL of one round. results.json has 40 digits.", command, table, aside=True),
        ],
    )


def _repairs(results: Results, report: str) -> Section:
    def label(variant: str) -> str:
        return f"without `{variant}`" if variant in REPAIRS else f"`{variant}`"

    cells = (
        (
            (label(r.variant),),
            f"{r.market}, T = {compact(r.horizon)}",
            tables.with_error(r.regret),
        )
        for r in results.ablation
    )
    regions = [
        (
            r.market,
            compact(r.horizon),
            str(max(r.regions)),
            ", ".join(figures(n, 2) for n in r.lengths[:-1]),
            tables.with_error(r.regret),
        )
        for r in results.regions
    ]
    return Section(
        "repairs",
        "The repairs",
        [
            "`repaired` is the printed algorithm with these five changes. "
            + " ".join(f"`{name}`: {text}." for name, text in REPAIRS.items()),
            summary.ablation(results.ablation),
            *summary.uniform_play(results),
            Listing(
                "Mean regret with each repair switched off alone.",
                report,
                tables.pivot(("Learner",), cells),
            ),
            Listing(
                "One active region against several, for `repaired` with the same two values and "
                "the same shill.",
                report,
                Table(
                    ("Market", "T", "Most regions", "Finished epochs of one run", "Regret"),
                    regions,
                ),
                aside=True,
            ),
        ],
    )


def _learners(results: Results, report: str) -> Section:
    found = results.comparison

    def cell(result: Result) -> str:
        return tables.with_error(result.regret) + (f" (K = {result.arms})" if result.arms else "")

    everyone = tables.pivot(
        ("Market", "T"),
        (((r.market, compact(r.horizon)), f"`{r.learner}`", cell(r)) for r in found),
    )
    worst = tables.pivot(
        ("T",),
        (
            (
                (compact(p.horizon),),
                f"gamma = {compact(p.gamma)}",
                tables.worst_case(p),
            )
            for p in summary.worst_cases(results, "tuned")
        ),
    )
    used = {result.market for result in found}
    markets = [
        (m.name, *(f"`{law}`" for law in (m.buyer, m.shill, m.values)))
        for m in results.settings.held_out_markets
        if m.name in used
    ]
    losses = Table(
        ("Market", "T", "`tuned`", "Best", "Learners with less regret, best first"),
        summary.losses_of_tuned(found),
    )
    return Section(
        "learners",
        "A tuned learner, and the alternatives",
        [
            "`tuned` is the paper's idea with tuned constants. Its performance is measured, not "
            "proved. Its constants were chosen with other seeds than these, and on none of the "
            "held-out markets. Planted and sliding bumps were used in choosing them.",
            *summary.tuned_on_sliding(results),
            Listing(
                "The worst mean regret of `tuned` that was found, over the rate. "
                f"{summary.families_searched(results, results.tuned)} Each interval is for the "
                "bump that the search found, and another bump could be worse.",
                report,
                worst,
            ),
            *on_regular(results, report),
            summary.comparison(found),
            Picture(
                "learners",
                "Mean regret on the held-out markets. Each bandit has the grid that did best "
                "there, which no user would know in advance.",
                report,
                partial(rates.draw_comparison, found),
            ),
            Listing("The cases that `tuned` clearly loses.", report, losses, aside=True),
            Listing(
                "All learners: mean regret, and a bandit's number of bids K. The paper's learners "
                "have 4 runs, whose interval can miss a jump of about 5% where an epoch may end at "
                "either of two checkpoints.",
                "shillproof simulate --learner L --horizon T --buyer D --shill D --values D --runs "
                "N [--arms K]",
                everyone,
                aside=True,
            ),
            Listing(
                "The held-out markets.",
                "shillproof market --buyer D --shill D --value V",
                Table(("Market", "Buyer", "Shill", "Values"), markets),
                aside=True,
            ),
        ],
    )

"""Compute everything that a report states."""

import platform
from collections.abc import Callable
from dataclasses import asdict, dataclass
from fractions import Fraction
from functools import partial
from importlib.metadata import version
from itertools import product
from typing import Any

from auction import read_market
from lowerbound import (
    FamilyBound,
    Instance,
    LowerBound,
    RoundKL,
    family_bound,
    lower_bound,
    round_kl,
)
from lowerbound.bounds import REGULAR, SLIDING
from upperbound import RateStudy, Sweep, rate_study, simulate
from upperbound.studies import gap, repairs
from upperbound.studies.comparison import GRIDS, Result, comparison_study
from upperbound.studies.guarantees import Promise, guarantee_study
from upperbound.studies.markets import HELD_OUT, TRAINING, NamedMarket
from upperbound.studies.rates import DEFAULT_LEARNERS, with_rare_reports, without_left_end
from upperbound.studies.regular import OnRegular, regular_study
from upperbound.studies.sliding import sliding_worst_cases
from upperbound.studies.windows import LONGEST
from upperbound.studies.worst_case import FULL_EFFORT, QUICK_EFFORT, Effort, WorstCase
from upperbound.sweeps.parallel import in_parallel
from verify import Constant, Decision, catalog, ledger, list_constants
from verify.causes import CAUSES, Cause

# The five cells of the paper's own figure, with a bump just within the limit of its proof.
SHOWN_INSTANCE = (Fraction(1, 4), Fraction(1, 30), Fraction(9, 10_000), 2)
SHOWN_BOUND = (10**6, Fraction(1, 100))
_KL_CASES = (
    ("1", "1/24", "1/1000", 2, "0"),
    ("1/100", "1/24", "1/1000", 2, "19/48"),
    ("1/2", "1/24", "1/1000", 2, "49/120"),
    ("1e-12", "1/24000000", "116309/500000000000000", 1, "16000001/48000000"),
)
_LIBRARIES = (
    "shillproof",
    "numpy",
    "scipy",
    "numba",
    "sympy",
    "mpmath",
    "python-flint",
    "z3-solver",
    "matplotlib",
)


@dataclass(frozen=True)
class Settings:
    quick: bool
    seed: int
    effort: Effort
    bandit_grids: tuple[int, ...]
    training_markets: tuple[NamedMarket, ...]
    held_out_markets: tuple[NamedMarket, ...]


@dataclass(frozen=True)
class KLCase(RoundKL):
    gamma: str
    width: str
    height: str
    cell: int
    bid: str


@dataclass(frozen=True)
class Results:
    """The content of results.json. A new field needs a default, so that stored files still open."""

    versions: dict[str, str]
    settings: Settings
    claims: list[Decision]
    not_as_recorded: list[str]
    constants: dict[str, Constant]
    kl: list[KLCase]
    bounds: list[LowerBound]
    rates: RateStudy
    paper_instances: list[gap.OnPaperInstance]
    ablation: list[repairs.Ablation]
    regions: list[repairs.RegionCase]
    tuned: list[WorstCase]
    comparison: list[Result]
    causes: tuple[Cause, ...] = ()
    banded: tuple[Promise, ...] = ()
    sliding_bounds: tuple[FamilyBound, ...] = ()
    regular_bounds: tuple[FamilyBound, ...] = ()
    sliding: tuple[WorstCase, ...] = ()
    regular: tuple[OnRegular, ...] = ()
    without_left_end: RateStudy | None = None
    regular_rates: RateStudy | None = None


def compute(sweep: Sweep, seed: int, quick: bool) -> Results:
    claims, kl, bounds = _exact_results(sweep, quick)
    effort = QUICK_EFFORT if quick else FULL_EFFORT
    # One run of `banded` at the longest horizon takes seconds, so a quick report leaves that out.
    learners = [name for name in DEFAULT_LEARNERS if not (quick and name == "banded")]
    rates = rate_study(learners, sweep=sweep, seed=seed, quick=quick)
    return Results(
        versions={
            "python": platform.python_version(),
            **{name: version(name) for name in _LIBRARIES},
        },
        settings=Settings(quick, seed, effort, GRIDS, TRAINING, HELD_OUT),
        claims=claims,
        not_as_recorded=[claim.id for claim in claims if not claim.as_recorded],
        constants=list_constants(),
        kl=kl,
        bounds=bounds["planted"],
        rates=rates,
        paper_instances=gap.on_paper_instances(sweep, seed, quick),
        ablation=repairs.ablation_study(sweep, seed, quick),
        regions=repairs.region_study(sweep, seed, quick),
        tuned=gap.tuned_worst_cases(sweep, seed, quick),
        comparison=comparison_study(sweep, seed, quick),
        causes=CAUSES,
        banded=tuple(guarantee_study(rates, sweep, seed, quick)),
        sliding_bounds=tuple(bounds[SLIDING]),
        regular_bounds=tuple(bounds[REGULAR]),
        sliding=tuple(sliding_worst_cases(sweep, seed, quick)),
        regular=tuple(regular_study((b.certified for b in bounds[REGULAR]), sweep, seed)),
        without_left_end=None if quick else without_left_end(sweep, seed),
        regular_rates=with_rare_reports(sweep, seed, quick),
    )


def _bound_places(quick: bool) -> list[tuple[int, Fraction]]:
    """The reference table, and the points under the measured regret."""
    if quick:
        return [(10**6, Fraction(1)), (10**6, Fraction(1, 10**12))]
    table = product((10**6, 10**12), (Fraction(1, 10**power) for power in (0, 2, 4, 12)))
    return [*table, *((LONGEST, Fraction(1, 2**level)) for level in range(0, 41, 5))]


def _exact_results(
    sweep: Sweep, quick: bool
) -> tuple[list[Decision], list[KLCase], dict[str, list[Any]]]:
    places, topics = _bound_places(quick), ledger.batches(catalog.entries())
    checks = {name: partial(ledger.run_checks, ids) for name, ids in topics.items()}
    # One process compiles the learners while another does what needs none of them.
    tasks: dict[Any, Callable[[], Any]] = {
        "compile": partial(_compile, "repaired"),
        "kl": _kl_cases,
    }
    provers: dict[str, Callable[..., Any]] = {"planted": lower_bound}
    provers |= {name: partial(family_bound, name) for name in (SLIDING, REGULAR)}
    tasks |= {(name, at): partial(provers[name], *at) for name, at in product(provers, places)}
    tasks |= {name: check for name, check in checks.items() if not ledger.runs_learners(name)}
    others = "tuned", "ucb", "thompson", "banded", "laddered"
    tasks |= {"compile the rest": partial(_compile, *others), **checks}
    done = run_tasks(tasks, sweep, "claims and bounds")

    steps = {claim: found for name in topics for claim, found in done[name].items()}
    bounds = {name: [done[name, place] for place in places] for name in provers}
    return ledger.conclude(ledger.claims(), steps), done["kl"], bounds


def run_tasks(tasks: dict[Any, Callable[[], Any]], sweep: Sweep, stage: str) -> dict[Any, Any]:
    done = {}
    sweep.progress(stage, 0, len(tasks))
    keyed = [partial(_with_key, key, task) for key, task in tasks.items()]
    for key, result in in_parallel(keyed, sweep.jobs, batch_size=1):
        done[key] = result
        sweep.progress(stage, len(done), len(tasks))
    return done


def _with_key(key: Any, task: Callable[[], Any]) -> tuple[Any, Any]:
    return key, task()


def _compile(*learners: str) -> None:
    one, several = (
        read_market("U(0, 1)", "point(0)", v) for v in ("1", "(point(1) + point(0.5))/2")
    )
    for learner in learners:
        simulate(one, learner, 10**6)
        simulate(several, learner, 10**4, engine="rounds")


def _kl_cases() -> list[KLCase]:
    cases = []
    for gamma, width, height, cell, bid in _KL_CASES:
        instance = Instance(Fraction(gamma), Fraction(width), Fraction(height), cell)
        found = asdict(round_kl(instance, Fraction(bid), 40))
        cases.append(KLCase(**found, gamma=gamma, width=width, height=height, cell=cell, bid=bid))
    return cases

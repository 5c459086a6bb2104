"""Compare stored results with fresh ones."""

import math
import statistics
from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import zip_longest
from pathlib import Path
from typing import Any

from auction import InputError
from auction.reading.files import read_limited
from shillproof.report.folder import read_results
from shillproof.report.render import latex_files
from shillproof.report.results import Results, compute
from shillproof.text import figures
from upperbound import RateStudy, Sweep
from upperbound.studies.bumps import Bump
from upperbound.studies.fits import Exponent, fit_exponents
from upperbound.studies.grounds import ground_for
from upperbound.studies.worst_case import Setting, WorstCase, measure
from upperbound.sweeps.runs import Estimate
from verify import Decision
from verify.claim import Step

_MAX_BYTES = 1_000_000
_STANDARD_ERRORS = 4
_SEARCH_TOLERANCE = 0.005  # a bound's search is in floating point, and may settle a little apart
_REPLAYED_UP_TO = 10**10
_SHOWN_CHARACTERS = 200
_WORDING = ("statement", "hypotheses", "reading", "assumes", "argument", "depends_on")

_Entry = tuple[str, Any, Callable[[Any, Any], bool]]  # a name, its value, and when two agree


@dataclass(frozen=True)
class Comparison:
    compared: int
    skipped: int
    drifted: tuple[str, ...]


def check(folder: Path, sweep: Sweep, quick: bool) -> tuple[Results, Comparison]:
    """Fresh results with the stored seed, and how the stored ones differ.

    A quick check of a full report covers all claims, constants and KL values. Of the rest it
    covers what a quick run shares, and measures the stored worst cases again up to T = 1e10.
    """
    stored = read_results(folder)
    try:
        list(_entries(stored))
        list(_inconsistencies(stored))
    except (KeyError, TypeError, ValueError, IndexError, ArithmeticError) as error:
        raise InputError(f"the stored results.json is damaged: {error!r}") from None
    seed, partly = stored.settings.seed, quick and not stored.settings.quick
    fresh = compute(sweep, seed, quick or stored.settings.quick)
    if partly:
        rates = RateStudy(tuple(_replay(stored.rates.points, sweep, seed)), ())
        tuned, sliding = (
            _replay([point for point in points if point.horizon == 10**6], sweep, seed)
            for points in (stored.tuned, stored.sliding)
        )
        fresh = replace(fresh, rates=rates, tuned=tuned, sliding=tuple(sliding))
    found = compare(stored, fresh, partly)
    return fresh, replace(found, drifted=(*found.drifted, *_stale_latex(folder, fresh)))


def _stale_latex(folder: Path, fresh: Results) -> Iterator[str]:
    for name, content in latex_files(fresh).items():
        if (folder / name).exists():
            lines = zip_longest(
                read_limited(folder / name, _MAX_BYTES).splitlines(), content.splitlines()
            )
            yield from (
                f"{name}, line {at}" for at, (old, new) in enumerate(lines, 1) if old != new
            )


def _replay(points: Sequence[WorstCase], sweep: Sweep, seed: int) -> list[WorstCase]:
    bumps = {
        Setting(p.learner, p.horizon, p.gamma, ground_for(p.family)): (
            Bump(p.cells, p.height, p.cell),
            len(p.regret.runs),
        )
        for p in points
        if p.horizon <= _REPLAYED_UP_TO and p.cell is not None
    }
    return measure(bumps, sweep, seed, "stored worst cases")


def compare(stored: Results, fresh: Results, partly: bool = False) -> Comparison:
    """With `partly`, simulations and bounds that only one side has are left out."""
    old = {name: value for name, value, _ in _entries(stored)}
    new = {name: (value, agree) for name, value, agree in _entries(fresh)}
    drifted, shared = list(_inconsistencies(stored)), old.keys() & new.keys()
    for name in old | dict.fromkeys(new):
        if name in shared and not new[name][1](old[name], new[name][0]):
            drifted.append(f"{name}: {_difference(old[name], new[name][0])}")
        elif name not in shared and _is_missed(name, shared, partly):
            drifted.append(f"{name}: {'no longer computed' if name in old else 'not stored'}")
    return Comparison(len(shared), len(old) - len(shared), tuple(drifted))


def _is_missed(name: str, shared: Collection[str], partly: bool) -> bool:
    """A claim that comes or goes is named once, and not for each of its parts."""
    if name.startswith("claim"):
        claim, _, part = name.partition(" (")
        return not part or claim in shared
    return not partly or name.startswith(("constant", "kl"))


def _difference(old: object, new: object) -> str:
    if isinstance(old, Step) and isinstance(new, Step):
        if old.text != new.text:
            return _difference(old.text, new.text)
        return f"{new.text!r} has another method, formula or outcome"
    return f"stored {_shown(old)}, now {_shown(new)}"


def _shown(value: object) -> str:
    if isinstance(value, Estimate | Exponent):
        return figures(value.mean if isinstance(value, Estimate) else value.slope, 5)
    text = "; ".join(value) if isinstance(value, tuple) else str(value or "")
    return text[:_SHOWN_CHARACTERS] + "..." * (len(text) > _SHOWN_CHARACTERS) or "none"


def _same(old: object, new: object) -> bool:
    return old == new


def _same_step(old: Step, new: Step) -> bool:
    """Details and witnesses may hold measured digits. Stored steps may lack their formula."""
    return (
        replace(old, detail=new.detail, witness=new.witness, formal=old.formal or new.formal) == new
    )


def _near(old: float, new: float) -> bool:
    return math.isclose(old, new, rel_tol=_SEARCH_TOLERANCE)


def _within_error(old: Estimate, new: Estimate) -> bool:
    error = math.hypot(old.stderr or 0, new.stderr or 0)
    return math.isclose(old.mean, new.mean, rel_tol=1e-6, abs_tol=_STANDARD_ERRORS * error)


def _within_interval(old: Exponent, new: Exponent) -> bool:
    low, high = old.interval or (0, 0)
    return math.isclose(old.slope, new.slope, abs_tol=(high - low) / 2 + 1e-6)


def _rate_studies(results: Results) -> list[RateStudy]:
    studies = results.rates, results.without_left_end, results.regular_rates
    return [study for study in studies if study]


def _estimates(results: Results) -> Iterator[tuple[str, Estimate]]:
    for point in (point for study in _rate_studies(results) for point in study.points):
        study = "rates" if point.certified is None else "regular_rates"
        yield f"{study} {point.learner}, {point.horizon}, {point.gamma}", point.regret
    for trap in results.paper_instances:
        yield f"paper_instances {trap.learner}, {trap.horizon}, {trap.gamma}", trap.regret
    for off in results.ablation:
        yield f"ablation {off.market}, {off.horizon}, {off.variant}", off.regret
    yield from ((f"regions {r.market}, {r.horizon}", r.regret) for r in results.regions)
    yield from ((f"tuned {p.horizon}, {p.gamma}", p.regret) for p in results.tuned)
    yield from ((f"sliding {p.learner}, {p.horizon}, {p.gamma}", p.regret) for p in results.sliding)
    yield from ((f"regular {p.horizon}, {p.gamma}", p.regret) for p in results.regular)
    for worst in (promise.worst for promise in results.banded):
        yield f"banded {worst.horizon}, {worst.gamma}", worst.regret
    for case in results.comparison:
        yield f"comparison {case.market}, {case.horizon}, {case.learner}", case.regret


def _claim_entries(claim: Decision) -> Iterator[_Entry]:
    yield f"claim {claim.id}", claim.verdict, _same
    yield from ((f"claim {claim.id} ({key})", getattr(claim, key), _same) for key in _WORDING)
    yield f"claim {claim.id} (kernel)", claim.kernel and claim.kernel.statement, _same
    for number, step in enumerate(claim.steps, 1):
        yield f"claim {claim.id} (steps, number {number})", step, _same_step


def _bound_entries(results: Results) -> Iterator[_Entry]:
    for bound in results.bounds:
        place = f"bound at T = {bound.certified.horizon}, gamma = {bound.certified.gamma}"
        yield f"{place} (rate)", bound.rate, _same
        yield f"{place} (paper)", bound.paper, _same
        yield f"{place} (exact_kl)", float(bound.exact_kl.regret), _near
        yield f"{place} (certified)", float(bound.certified.regret), _near
    for name, found in ("sliding", results.sliding_bounds), ("regular", results.regular_bounds):
        for one in (bound.certified for bound in found):
            yield (
                f"{name} bound at T = {one.horizon}, gamma = {one.gamma}",
                float(one.regret),
                _near,
            )
    for promise in results.banded:
        place = f"guarantee at T = {promise.worst.horizon}, gamma = {promise.worst.gamma}"
        yield place, promise.guarantee, math.isclose


def _entries(results: Results) -> Iterator[_Entry]:
    for claim in results.claims:
        for one in claim.with_repair:
            yield from _claim_entries(one)
    for name, constant in results.constants.items():
        for key in ("value", "printed", "sharp"):
            yield f"constant {name} ({key})", getattr(constant, key), _same
    for case in results.kl:
        for key in ("round", "win_loss", "low_shill", "buyer", "paper_bound"):
            yield f"kl at the bid {case.bid} ({key})", getattr(case, key), _same
    yield from _bound_entries(results)
    for fit in (fit for study in _rate_studies(results) for fit in study.exponents):
        yield f"slope of {fit.learner} in {fit.window}", fit, _within_interval
    yield from ((name, regret, _within_error) for name, regret in _estimates(results))


def _inconsistencies(stored: Results) -> Iterator[str]:
    """What can be checked with no fresh run: the digests, the means and the fits."""
    bounds: list[Any] = [*stored.bounds, *stored.sliding_bounds, *stored.regular_bounds]
    for certificate in (bound.certified for bound in bounds):
        if certificate != certificate.sealed():
            yield (
                f"the certificate at T = {certificate.horizon}, gamma = {certificate.gamma} was "
                "edited"
            )
    for name, regret in _estimates(stored):
        if not math.isclose(regret.mean, statistics.fmean(regret.runs), rel_tol=1e-9):
            yield f"{name}: the stored mean is not that of its runs"
    for study in _rate_studies(stored):
        fits = fit_exponents(study.points, stored.settings.seed)
        refitted = {(fit.learner, fit.window): fit.slope for fit in fits}
        for fit in study.exponents:
            if not math.isclose(fit.slope, refitted[fit.learner, fit.window], abs_tol=1e-9):
                yield f"slope of {fit.learner} in {fit.window}: not that of the stored points"

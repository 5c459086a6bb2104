"""Compare stored results with fresh ones."""

import math
import statistics
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import zip_longest
from pathlib import Path
from typing import Any

from auction import InputError
from auction.reading.files import read_limited
from lowerbound import Certificate
from shillproof.records import Json, plain
from shillproof.report.folder import read_results
from shillproof.report.render import latex_files
from shillproof.report.results import compute
from shillproof.text import figures
from upperbound import Sweep
from upperbound.studies.rates import fit_exponents
from upperbound.studies.worst_case import Bump, Setting, WorstCase, measure
from upperbound.sweeps.runs import Estimate

_MAX_BYTES = 1_000_000
_STANDARD_ERRORS = 4
_SEARCH_TOLERANCE = 0.005  # a bound's search is in floating point, and may settle a little apart
_REPLAYED_UP_TO = 10**10
_SIMULATIONS = {
    "paper_instances": ("learner", "horizon", "gamma"),
    "ablation": ("market", "horizon", "variant"),
    "regions": ("market", "horizon"),
    "tuned": ("horizon", "gamma"),
    "comparison": ("market", "horizon", "learner"),
}

_Agree = Callable[[Any, Any], bool]
_Entry = tuple[str, Any, _Agree]


@dataclass(frozen=True)
class Comparison:
    compared: int
    skipped: int
    drifted: tuple[str, ...]


def check(folder: Path, sweep: Sweep, quick: bool) -> tuple[Json, Comparison]:
    """Fresh results with the stored seed, and how the stored ones differ.

    A quick check of a full report covers all verdicts, constants and KL values. Of the rest it
    covers what a quick run shares, and measures the stored worst cases again up to T = 1e10.
    """
    stored = read_results(folder)
    try:
        list(_entries(stored))
        list(_inconsistencies(stored))
    except (KeyError, TypeError, ValueError, AttributeError, IndexError, ArithmeticError) as error:
        raise InputError(f"the stored results.json is damaged: {error!r}") from None
    seed, partly = stored["settings"]["seed"], quick and not stored["settings"]["quick"]
    fresh = compute(sweep, seed, quick or stored["settings"]["quick"])
    if partly:
        fresh["rates"] = {
            "points": _replay(stored["rates"]["points"], sweep, seed),
            "exponents": [],
        }
        fresh["tuned"] = _replay([p for p in stored["tuned"] if p["horizon"] == 10**6], sweep, seed)
    found = compare(stored, fresh, partly)
    return fresh, replace(found, drifted=(*found.drifted, *_stale_latex(folder, fresh)))


def _stale_latex(folder: Path, fresh: Json) -> Iterator[str]:
    for name, content in latex_files(fresh).items():
        if (folder / name).exists():
            lines = zip_longest(
                read_limited(folder / name, _MAX_BYTES).splitlines(), content.splitlines()
            )
            yield from (
                f"{name}, line {at}" for at, (old, new) in enumerate(lines, 1) if old != new
            )


def _replay(points: list[Json], sweep: Sweep, seed: int) -> Any:
    bumps = {
        Setting(p["learner"], p["horizon"], Fraction(p["gamma"])): Bump(
            p["cells"], Fraction(p["height"])
        )
        for p in points
        if p["horizon"] <= _REPLAYED_UP_TO
    }
    return plain(
        measure(bumps, sweep, seed, len(points[0]["regret"]["runs"]), "stored worst cases")
    )


def compare(stored: Json, fresh: Json, partly: bool = False) -> Comparison:
    """With `partly`, simulations and bounds that only one side has are left out."""
    old = {name: value for name, value, _ in _entries(stored)}
    new = {name: (value, agree) for name, value, agree in _entries(fresh)}
    drifted, shared = list(_inconsistencies(stored)), old.keys() & new.keys()
    for name in old | dict.fromkeys(new):
        if name in shared and not new[name][1](old[name], new[name][0]):
            drifted.append(f"{name}: stored {_shown(old[name])}, now {_shown(new[name][0])}")
        elif name not in shared and (not partly or name.startswith(("claim", "constant", "kl"))):
            drifted.append(f"{name}: {'no longer computed' if name in old else 'not stored'}")
    return Comparison(len(shared), len(old) - len(shared), tuple(drifted))


def _shown(value: Any) -> str:
    if isinstance(value, dict):
        return figures(value.get("mean", value.get("slope")), 5)
    return str(value)


def _same(old: Any, new: Any) -> bool:
    return bool(old == new)


def _near(old: float, new: float) -> bool:
    return math.isclose(old, new, rel_tol=_SEARCH_TOLERANCE)


def _within_error(old: Json, new: Json) -> bool:
    error = math.hypot(old["stderr"] or 0, new["stderr"] or 0)
    return math.isclose(old["mean"], new["mean"], rel_tol=1e-6, abs_tol=_STANDARD_ERRORS * error)


def _within_interval(old: Json, new: Json) -> bool:
    low, high = old["interval"] or (0, 0)
    return math.isclose(old["slope"], new["slope"], abs_tol=(high - low) / 2 + 1e-6)


def _estimates(results: Json) -> Iterator[tuple[str, Json]]:
    for point in results["rates"]["points"]:
        yield f"rates {point['learner']}, {point['horizon']}, {point['gamma']}", point["regret"]
    for section, keys in _SIMULATIONS.items():
        for row in results[section]:
            yield f"{section} {', '.join(str(row[key]) for key in keys)}", row["regret"]


def _entries(results: Json) -> Iterator[_Entry]:
    for claim in results["claims"]:
        for one in filter(None, (claim, claim["repair"])):
            yield f"claim {one['id']}", one["verdict"], _same
    for name, constant in results["constants"].items():
        for key in ("value", "printed", "sharp"):
            yield f"constant {name} ({key})", constant[key], _same
    for case in results["kl"]:
        for key in ("round", "win_loss", "low_shill", "buyer", "paper_bound"):
            yield f"kl at the bid {case['bid']} ({key})", case[key], _same
    for bound in results["bounds"]:
        place = (
            f"bound at T = {bound['certified']['horizon']}, gamma = {bound['certified']['gamma']}"
        )
        yield from ((f"{place} ({key})", bound[key], _same) for key in ("rate", "paper"))
        yield from (
            (f"{place} ({key})", float(bound[key]["regret"]), _near)
            for key in ("exact_kl", "certified")
        )
    for fit in results["rates"]["exponents"]:
        yield f"slope of {fit['learner']} in {fit['window']}", fit, _within_interval
    yield from ((name, regret, _within_error) for name, regret in _estimates(results))


def _inconsistencies(stored: Json) -> Iterator[str]:
    """What can be checked with no fresh run: the digests, the means and the fits."""
    for bound in stored["bounds"]:
        certificate = Certificate(**bound["certified"])
        if certificate != certificate.sealed():
            yield (
                f"the certificate at T = {certificate.horizon}, gamma = {certificate.gamma} was "
                "edited"
            )
    for name, regret in _estimates(stored):
        if not math.isclose(regret["mean"], statistics.fmean(regret["runs"]), rel_tol=1e-9):
            yield f"{name}: the stored mean is not that of its runs"
    points = [
        WorstCase(**p | {"gamma": Fraction(p["gamma"]), "regret": Estimate(**p["regret"])})
        for p in stored["rates"]["points"]
    ]
    refitted = {
        (f.learner, f.window): f.slope for f in fit_exponents(points, stored["settings"]["seed"])
    }
    for fit in stored["rates"]["exponents"]:
        if not math.isclose(fit["slope"], refitted[fit["learner"], fit["window"]], abs_tol=1e-9):
            yield f"slope of {fit['learner']} in {fit['window']}: not that of the stored points"

"""Sentences about the measurements. Every number and judgement in them is read from the data."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from lowerbound import FamilyBound, LowerBound
from shillproof.report.results import Results
from shillproof.tables import with_error
from shillproof.text import compact, figures, listing, measured, span
from upperbound.learners.banded.plan import best_plan
from upperbound.studies.comparison import Result
from upperbound.studies.fits import Exponent
from upperbound.studies.guarantees import Promise
from upperbound.studies.rates import RegimeConstants
from upperbound.studies.repairs import Ablation
from upperbound.studies.sliding import larger
from upperbound.studies.windows import WINDOWS
from upperbound.studies.worst_case import WorstCase
from upperbound.sweeps.runs import Estimate


def _slopes(fits: Iterable[Exponent]) -> str:
    return listing(f"{measured(fit.slope, fit.margin, places=2)} in {fit.window}" for fit in fits)


def rate_seen(results: Results) -> str:
    fits = results.rates.exponents
    repaired = [fit for fit in fits if fit.learner == "repaired"]
    theory = listing(str(Fraction(fit.theory).limit_denominator(9)) for fit in repaired)
    slopes = f"The slopes of its worst case are {_slopes(repaired)}. The rate has {theory}."
    if results.settings.quick:
        return f"A quick run has too few points to say, even for the repaired algorithm. {slopes}"
    answer = "Yes, for" if all(fit.matches for fit in repaired) else "No, not even for"
    missing = dict.fromkeys(f"`{f.learner}`" for f in fits if not f.matches and f not in repaired)
    horizons = [horizon for window in WINDOWS for horizon, _ in window.places]
    return (
        f"{answer} the algorithm with all five repairs, from T = {compact(min(horizons))} to "
        f"{compact(max(horizons))}. {slopes} Learners that miss at least one slope: "
        f"{listing(missing)}. This is a measurement, not a proof. "
        f"{_at_short_horizons(results.comparison)}"
    )


def _at_short_horizons(results: Sequence[Result]) -> str:
    cases = _by_case(results)
    horizons = [horizon for _, horizon in cases]
    beaten = sum(_is_below(own["robust"], own["repaired"]) for own in cases.values())
    return (
        f"From T = {compact(min(horizons))} to {compact(max(horizons))}, `robust`, which ignores "
        f"the reports, clearly beats it in {beaten} of the {len(cases)} held-out cases."
    )


def uniform_play(results: Results) -> list[str]:
    """What the measurement can and cannot say of the second flaw."""
    if not results.without_left_end:
        return []
    fits = results.without_left_end.exponents
    missed = [fit for fit in fits if not fit.matches]
    alike = listing(fit.window for fit in fits if fit.matches)
    return [
        "Without `left-end`, the optimistic rounds are uniform, as printed. The slopes of the "
        f"worst case are then {_slopes(fits)}. That misses the rate in "
        f"{listing(fit.window for fit in missed)}. The windows that cannot tell it from the rate: "
        f"{alike}."
    ]


def crossover(points: Sequence[WorstCase]) -> str:
    fit = RegimeConstants.of([point for point in points if point.learner == "repaired"])
    return (
        f"The regret of `repaired` is about {figures(fit.pricing, 1)} times the rate where low "
        f"shills are rare, and {figures(fit.auction, 1)} times where they are common. So its own "
        rf"crossover is at a $\gamma T^{{2/3}}$ of the order of "
        f"{compact(10 ** round(math.log10(max(fit.crossover, 1))))}, where the rate's is at 1."
    )


def worst_cases(results: Results, learner: str) -> list[WorstCase]:
    """Of the families searched at each point, the one on which the learner lost more."""
    promised = (promise.worst for promise in results.banded)
    found = (*results.rates.points, *results.tuned, *promised, *results.sliding)
    return larger(case for case in found if case.learner == learner)


def comparable_worst_cases(results: Results, learner: str) -> list[WorstCase]:
    """Where a horizon has sliding cases, only their gammas: the others would look like dips."""
    searched = {(case.horizon, case.gamma) for case in results.sliding if case.learner == learner}
    horizons = {horizon for horizon, _ in searched}
    return [
        case
        for case in worst_cases(results, learner)
        if (case.horizon, case.gamma) in searched or case.horizon not in horizons
    ]


def families_searched(results: Results, shown: Iterable[WorstCase]) -> str:
    searched = {(case.learner, case.gamma) for case in results.sliding}
    gammas = (compact(case.gamma) for case in shown if (case.learner, case.gamma) not in searched)
    text = "That regret is on the planted family unless it says sliding"
    if left_out := dict.fromkeys(gammas):
        return f"{text}, which was not searched at gamma = {listing(left_out)}."
    return f"{text}."


def tuned_on_sliding(results: Results) -> list[str]:
    """The gamma at which its worst case grows fastest beside the rate."""
    cases = [case for case in results.sliding if case.learner == "tuned"]
    spans = [(a, b) for a in cases for b in cases if a.gamma == b.gamma and a.horizon < b.horizon]
    if not spans:
        return []
    first, last = max(spans, key=lambda ends: ends[1].ratio / ends[0].ratio)
    stretch = last.horizon / first.horizon
    slope = math.log(last.regret.mean / first.regret.mean, stretch)
    return [
        f"On the sliding family it keeps the rate least well at gamma = {compact(last.gamma)}. Its "
        f"worst case there grows with an exponent of {figures(slope, 2)} from "
        f"T = {compact(first.horizon)} to {compact(last.horizon)}, where the rate's is "
        f"{figures(math.log(last.rate / first.rate, stretch), 2)}."
    ]


def shares(bounds: Iterable[LowerBound | FamilyBound]) -> str:
    return span(float(bound.certified.regret) / float(bound.rate) for bound in bounds)


def gap(results: Results) -> str:
    bounds, sliding = results.bounds, results.sliding_bounds
    tuned = max(worst_cases(results, "tuned"), key=lambda point: point.ratio)
    repaired = max(point.ratio for point in worst_cases(results, "repaired"))
    overlapping = f"{shares(sliding)} on sliding bumps and " if sliding else ""
    return (
        f"In units of the rate, the certified lower bound is {overlapping}{shares(bounds)} on the "
        "planted family. The paper prints no such number, and its proof gives "
        f"{figures(float(bounds[0].paper) / float(bounds[0].rate), 2)} on the planted family. "
        f"The worst mean regret found is {with_error(tuned.regret, tuned.rate)} for `tuned`, on "
        f"the {tuned.family} family at T = {compact(tuned.horizon)} and gamma = "
        f"{compact(tuned.gamma)}, and about {figures(repaired, 1)} for `repaired`."
    )


def beside_promises(results: Results) -> list[tuple[Promise, WorstCase]]:
    worst = {(case.horizon, case.gamma): case for case in worst_cases(results, "banded")}
    return [(one, worst[one.worst.horizon, one.worst.gamma]) for one in results.banded]


def guarantee_kept(results: Results) -> str:
    kept = (
        100 * worst.regret.mean / promise.guarantee for promise, worst in beside_promises(results)
    )
    fits = [fit for fit in results.rates.exponents if fit.learner == "banded"]
    modes = {w.name: best_plan(w.places[0][0], float(w.places[0][1]), False).mode for w in WINDOWS}
    slopes = listing(
        f"{measured(fit.slope, fit.margin, places=2)} in {fit.window} ({modes[fit.window]})"
        for fit in fits
    )
    text = f"The worst mean regret found for it is {span(kept, 2)}% of its guarantee."
    return f"{text} On the planted family its slopes are {slopes}." if fits else text


def _is_below(one: Estimate, other: Estimate) -> bool:
    """Whether the difference exceeds its 95% margin."""
    return other.mean - one.mean > math.hypot(one.margin, other.margin)


def _by_case(results: Sequence[Result]) -> dict[tuple[str, int], dict[str, Estimate]]:
    cases: dict[tuple[str, int], dict[str, Estimate]] = {}
    for result in results:
        cases.setdefault((result.market, result.horizon), {})[result.learner] = result.regret
    return cases


def losses_of_tuned(results: Sequence[Result]) -> list[tuple[str, str, str, str, str]]:
    """For each market and horizon where other learners did clearly better: the best of them."""
    rows = []
    for (market, horizon), regrets in _by_case(results).items():
        own = regrets["tuned"]
        if better := sorted((r.mean, name) for name, r in regrets.items() if _is_below(r, own)):
            names, best = ", ".join(f"`{name}`" for _, name in better), regrets[better[0][1]]
            rows.append((market, compact(horizon), with_error(own), with_error(best), names))
    return rows


def comparison(results: Sequence[Result]) -> str:
    cases = _by_case(results)
    markets, horizons = {market for market, _ in cases}, sorted({horizon for _, horizon in cases})
    at = 10**6 if 10**6 in horizons else horizons[-1]
    here = [cases[market, at] for market in markets]

    def record(rival: str) -> str:
        wins = sum(_is_below(regrets["tuned"], regrets[rival]) for regrets in here)
        losses = sum(_is_below(regrets[rival], regrets["tuned"]) for regrets in here)
        return f"{wins} to {losses} against `{rival}`"

    share = max(regrets["tuned"].mean / regrets["repaired"].mean for regrets in here)
    text = (
        f"At T = {compact(at)}, `tuned` has at most about {figures(100 * share, 1)}% of the regret "
        f"of `repaired`. On {len(markets)} markets, its clear wins and losses are "
        f"{listing(map(record, ('ucb', 'thompson', 'trusting')))}."
    )
    if len(horizons) > 1:
        first, last = horizons[0], horizons[-1]
        slopes = (
            math.log(cases[m, last]["tuned"].mean / cases[m, first]["tuned"].mean, last / first)
            for m in markets
        )
        text += (
            f" From T = {compact(first)} to {compact(last)} its regret grows with an exponent "
            f"of {span(slopes, 1)}."
        )
    return text


def ablation(results: Sequence[Ablation]) -> str:
    full = {r.market: r.regret for r in results if r.variant == "repaired"}
    factors: dict[str, list[tuple[float, float]]] = {}
    for result in results:
        if result.variant not in ("repaired", "printed"):
            off, on = result.regret, full[result.market]
            factor = off.mean / on.mean
            margin = factor * math.hypot(off.margin / off.mean, on.margin / on.mean)
            factors.setdefault(result.variant, []).append((factor, margin))
    effects = listing(f"{measured(*max(found))} for `{name}`" for name, found in factors.items())
    return (
        "On the market where it matters most, switching one repair off multiplies regret by "
        f"{effects}."
    )

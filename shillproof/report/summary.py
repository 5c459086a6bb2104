"""Sentences about the results. Every number and judgement in them is read from the data."""

import math
from collections.abc import Iterable, Sequence
from fractions import Fraction

from shillproof.records import Json
from shillproof.text import compact, figures
from upperbound.studies.rates import RegimeConstants


def listing(names: Iterable[str]) -> str:
    *others, last = [*names] or ["none"]
    return f"{', '.join(others)} and {last}" if others else last


def span(numbers: Iterable[float], digits: int = 2) -> str:
    ends = sorted(numbers)
    low, high = figures(ends[0], digits), figures(ends[-1], digits)
    return low if low == high else f"{low} to {high}"


def _statements(claims: Iterable[Json]) -> str:
    """Such as "Lemmas 1, 4 and 5; Corollary 1"."""
    numbers: dict[str, list[str]] = {}
    for claim in claims:
        kind, number = claim["paper"].split()
        numbers.setdefault(kind, []).append(number)
    plural = {"Lemma": "Lemmas", "Theorem": "Theorems", "Corollary": "Corollaries"}
    return (
        "; ".join(f"{plural[k] if len(n) > 1 else k} {listing(n)}" for k, n in numbers.items())
        or "none"
    )


def findings(results: Json) -> list[tuple[str, str]]:
    """The opening of a report, as headings with their text."""
    numbered = [claim for claim in results["claims"] if claim["numbered"]]

    def having(verdict: str) -> list[Json]:
        return [claim for claim in numbered if claim["verdict"] == verdict]

    holds = (
        f"{len(having('proved'))} of the {len(numbered)} numbered statements are proved: "
        f"{_statements(having('proved'))}."
    )
    if having("supported"):
        holds += f" Supported by cases alone: {_statements(having('supported'))}."
    repairs = [claim["repair"]["verdict"] for claim in numbered if claim["repair"]]
    fails = (
        f"{len(having('refuted'))} are refuted as printed, each with a witness: "
        f"{_statements(having('refuted'))}. "
        f"Another {len(having('unproven'))} stay open, as their proofs have a gap: "
        f"{_statements(having('unproven'))}. "
        f"Of the {len(repairs)} repairs, {repairs.count('proved')} are proved and "
        f"{repairs.count('supported')} are supported by simulation alone."
    )
    return [
        ("What holds", holds),
        ("What does not", fails),
        ("Whether the rate was seen", rate_seen(results)),
        ("How large the regret is", gap(results)),
    ]


def rate_seen(results: Json) -> str:
    fits = results["rates"]["exponents"]
    repaired = [fit for fit in fits if fit["learner"] == "repaired"]
    measured = listing(f"{fit['slope']:.2f}" for fit in repaired)
    theory = listing(str(Fraction(fit["theory"]).limit_denominator(9)) for fit in repaired)
    slopes = f"Its worst-case slopes are {measured}, where theory has {theory}."
    if results["settings"]["quick"]:
        return f"A quick run has too few points to say, even for the repaired algorithm. {slopes}"
    answer = "Yes, for" if all(fit["matches"] for fit in repaired) else "No, not even for"
    missing = dict.fromkeys(
        f"`{f['learner']}`" for f in fits if not f["matches"] and f not in repaired
    )
    return (
        f"{answer} the repaired algorithm. {slopes} Learners that miss at least one slope: "
        f"{listing(missing)}. This is a measurement, not a proof."
    )


def crossover(points: Sequence[Json]) -> str:
    own = (point for point in points if point["learner"] == "repaired")
    fit = RegimeConstants.of((p["horizon"], float(Fraction(p["gamma"])), p["ratio"]) for p in own)
    return (
        f"The regret of `repaired` is about {figures(fit.pricing, 2)} times the rate where low "
        "shills are rare, "
        f"and {figures(fit.auction, 2)} times where they are common. So its own crossover is near "
        rf"$\gamma T^{{2/3}}$ = {figures(fit.crossover, 1)}, where the rate's is at 1."
    )


def gap(results: Json) -> str:
    bounds = results["bounds"]
    certified = span(float(b["certified"]["regret"]) / float(b["rate"]) for b in bounds)
    repaired = span(p["ratio"] for p in results["rates"]["points"] if p["learner"] == "repaired")
    return (
        f"In units of the rate, the certified lower bound is {certified}, where the paper proves "
        f"{figures(float(bounds[0]['paper']) / float(bounds[0]['rate']), 2)}. The measured worst "
        "case "
        f"on the planted family is {span(p['ratio'] for p in results['tuned'])} for `tuned`, and "
        f"{repaired} for `repaired`."
    )


def _means(results: Sequence[Json]) -> dict[tuple[str, int, str], float]:
    return {(r["market"], r["horizon"], r["learner"]): r["regret"]["mean"] for r in results}


def losses_of_tuned(results: Sequence[Json]) -> list[tuple[str, str, str, str, str]]:
    """For each market and horizon where another learner did better: the best of them."""
    means, rows = _means(results), []
    for (market, horizon, learner), own in means.items():
        rivals = {key[2]: mean for key, mean in means.items() if key[:2] == (market, horizon)}
        if learner == "tuned" and min(rivals.values()) < own:
            better = sorted((name for name in rivals if rivals[name] < own), key=rivals.__getitem__)
            names = ", ".join(f"`{name}`" for name in better)
            rows.append((market, compact(horizon), figures(own), figures(rivals[better[0]]), names))
    return rows


def comparison(results: Sequence[Json]) -> str:
    means = _means(results)
    markets, horizons = {key[0] for key in means}, sorted({key[1] for key in means})
    at = 10**6 if 10**6 in horizons else horizons[-1]

    def beats(rival: str) -> str:
        return f"`{rival}` on {sum(means[m, at, 'tuned'] < means[m, at, rival] for m in markets)}"

    share = max(means[m, at, "tuned"] / means[m, at, "repaired"] for m in markets)
    text = (
        f"At T = {compact(at)}, `tuned` has at most {figures(100 * share, 2)}% of the regret of "
        "`repaired`. "
        f"Of the {len(markets)} markets, it beats "
        f"{listing(map(beats, ('ucb', 'thompson', 'trusting')))}."
    )
    if len(horizons) > 1:
        first, last = horizons[0], horizons[-1]
        slopes = (
            math.log(means[m, last, "tuned"] / means[m, first, "tuned"], last / first)
            for m in markets
        )
        text += (
            f" From T = {compact(first)} to {compact(last)} its regret grows with an exponent "
            f"of {span(slopes)}."
        )
    return text


def ablation(results: Sequence[Json]) -> str:
    full = {r["market"]: r["regret"]["mean"] for r in results if r["variant"] == "repaired"}
    worst: dict[str, float] = {}
    for result in results:
        if result["variant"] not in ("repaired", "printed"):
            factor = result["regret"]["mean"] / full[result["market"]]
            worst[result["variant"]] = max(factor, worst.get(result["variant"], 0))
    effects = listing(f"{figures(factor, 2)} for `{name}`" for name, factor in worst.items())
    return (
        "On the market where it matters most, switching one repair off multiplies regret by "
        f"{effects}."
    )

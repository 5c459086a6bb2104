"""How a bound and its tuned parameters grow with the horizon."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from auction.errors import InputError
from auction.reading.parameters import Number, check_horizon
from auction.results import Drawable, Result, Row
from lowerbound.finite.bound import ProblemBound, Source, problem_bound

MAX_HORIZONS = 16


@dataclass(frozen=True)
class Exponent:
    """The least-squares `slope` on logarithmic axes. It is a fit, and no proof of a rate.

    `low` and `high` are the least and the largest slope between neighbouring horizons.
    """

    slope: float
    low: float
    high: float


@dataclass(frozen=True, repr=False)
class ProblemRate(Result, Drawable):
    """`bounds` are by rising horizon. `regret` is None if some bound is 0."""

    bounds: tuple[ProblemBound, ...]
    regret: Exponent | None
    parameters: dict[str, Exponent]

    def _rows(self) -> list[Row]:
        return [row for bound in self.bounds for row in bound._rows()]


def problem_rate(
    problem: Source,
    horizons: Iterable[Number],
    settings: Mapping[str, Any] | None = None,
    *,
    search_weights: bool = True,
    attained: bool = True,
) -> ProblemRate:
    """Tune and certify the bound at each horizon, and fit the exponents in T.

    Args:
        problem: As for `problem_bound`.
        horizons: From 2 to 16 different numbers of rounds.
        settings: Values for the function's parameters, by name.
        search_weights: If false, a problem that has no weights gets equal ones.
        attained: If false, no learner is run.

    Example:
        >>> fit = problem_rate(gallery.bandit, [1e4, 1e8], {"arms": 3, "gap": Between(1e-6, 0.1)})
        >>> round(fit.regret.slope, 2), round(fit.parameters["gap"].slope, 2)
        (0.5, -0.5)
    """
    is_list = isinstance(horizons, Iterable) and not isinstance(horizons, str)
    rounds = sorted({check_horizon(horizon) for horizon in horizons}) if is_list else []
    if not 2 <= len(rounds) <= MAX_HORIZONS:
        raise InputError(f"a rate needs from 2 to {MAX_HORIZONS} different horizons")
    bounds = tuple(
        problem_bound(problem, horizon, settings, search_weights=search_weights, attained=attained)
        for horizon in rounds
    )
    regrets = [float(bound.certified.regret) for bound in bounds]
    return ProblemRate(
        bounds,
        _fit(rounds, regrets) if min(regrets) > 0 else None,
        {n: _fit(rounds, [bound.parameters[n] for bound in bounds]) for n in bounds[0].parameters},
    )


def _fit(horizons: Sequence[int], values: Sequence[float]) -> Exponent:
    across = np.log1p([(horizon - horizons[0]) / horizons[0] for horizon in horizons])
    up = np.log(np.array(values, float))
    centred, slopes = across - across.mean(), np.diff(up) / np.diff(across).clip(1e-15)
    slope = (centred * (up - up[0])).sum() / (centred**2).sum()
    return Exponent(float(slope), float(slopes.min()), float(slopes.max()))

"""The certified bound of a finite problem, with how good it is and what holds it down."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import numpy as np

from auction.reading.parameters import Number, check_horizon
from auction.results import Drawable, Result, Row, real
from lowerbound.envelope import regret_text
from lowerbound.finite.attained import Attained, attain
from lowerbound.finite.certificate import ARGUMENTS, ProblemCertificate, certificate_of
from lowerbound.finite.enclosed import EnclosedProblem
from lowerbound.finite.parameters import Recipe
from lowerbound.finite.problem import Problem
from lowerbound.finite.table import Table
from lowerbound.finite.tuning import Tuned, tune

Source = Problem | Callable[..., Problem]
_ROUNDING = 1e-24  # Less information than this is the width of its enclosure.


@dataclass(frozen=True)
class Limiting:
    """An action that holds the bound down, in this `share` of the rounds.

    `loss` is its mean regret in a round, and `information` about the nats that a round of it gives.
    """

    action: int
    name: str
    share: float
    loss: float
    information: float


@dataclass(frozen=True, repr=False)
class ProblemBound(Result, Drawable):
    """Every learner has regret of at least `certified.regret` under some member of the problem.

    `arguments` has the bound of each argument on the same table, and the larger is certified.
    `parameters` has the values that the search chose, and `certified.construction()` the weights.
    """

    certified: ProblemCertificate
    attained: Attained | None
    arguments: dict[str, str]
    parameters: dict[str, float]
    limiting: tuple[Limiting, ...]
    warnings: tuple[str, ...]
    holds_for: str = ProblemCertificate.holds_for

    def _rows(self) -> list[Row]:
        bounds = {
            "horizon": self.certified.horizon,
            "certified": self.certified.numbers.regret,
            "attained": self.attained and self.attained.regret,
            **{name: real(bound) for name, bound in self.arguments.items()},
        }
        own = {f"{name}_" if name in bounds else name: x for name, x in self.parameters.items()}
        return [bounds | own]


def problem_bound(
    problem: Source,
    horizon: Number,
    settings: Mapping[str, Any] | None = None,
    *,
    search_weights: bool = True,
    attained: bool = True,
) -> ProblemBound:
    """Search over what the problem leaves open, then prove a lower bound on every learner's regret.

    Args:
        problem: A `Problem`, or a function that returns one. A parameter of the function is
            searched if its default is a `Between`, or if it has none. One that is called `horizon`
            receives the horizon.
        horizon: The number of rounds, at most 1e15.
        settings: Values for the function's parameters, by name. A `Between` leaves one open.
        search_weights: If false, a problem that has no weights gets equal ones.
        attained: If false, no learner is run, and the result's `attained` is None.

    Example:
        >>> coins = Problem(loss=[[0, 1], [1, 0]], chance=[[["2/3", "1/3"]], [["1/3", "2/3"]]])
        >>> found = problem_bound(coins, horizon=1)
        >>> round(found.certified.numbers.regret, 3), found.attained.regret, found.attained.optimal
        (0.5, 0.5, True)
    """
    horizon = check_horizon(horizon)
    recipe = Recipe.of(problem, settings or {}, horizon)
    tuned = tune(recipe, horizon, search_weights)
    table = Table.of(tuned.problem)
    learnt = attain(table, horizon) if attained else None
    enclosed = EnclosedProblem(tuned.problem)
    schedules = {name: one.schedule(enclosed, horizon) for name, one in ARGUMENTS.items()}
    bounds = {
        name: one.proved(enclosed, horizon, schedules[name]) for name, one in ARGUMENTS.items()
    }
    best = max(bounds, key=bounds.__getitem__)
    shares = ARGUMENTS[best].limiting(enclosed, schedules[best])
    losses = table.mean_regrets
    nats = np.where(enclosed.information > _ROUNDING, enclosed.information, 0)
    leaders = np.argsort(-shares.round(6), kind="stable")[: np.count_nonzero(shares)]
    limiting = tuple(
        Limiting(
            action,
            tuned.problem.action_name(action),
            round(float(shares[action]), 6),
            float(losses[action]),
            float(nats[action]),
        )
        for action in leaders.tolist()
    )
    return ProblemBound(
        certificate_of(tuned.problem, enclosed, horizon, best, schedules[best]),
        learnt,
        {name: regret_text(regret) for name, regret in bounds.items()},
        dict(tuned.point),
        limiting,
        tuple(_warnings(recipe, tuned, table, enclosed.gap)),
    )


def _warnings(recipe: Recipe, tuned: Tuned, table: Table, gap: Fraction) -> Iterator[str]:
    problem = tuned.problem
    if gap == 0:
        best = problem.action_name(int(table.regrets.max(axis=0).argmin()))
        yield f"{best} is best for every member, to 15 digits, so no regret is forced"
    for name in recipe.at_ends(tuned.point):
        yield f"{name} = {tuned.point[name]:g} ends its range, and a wider one may do better"
    if dropped := np.setdiff1d(np.arange(problem.members), table.kept).tolist():
        listed = ", ".join(map(str, dropped[:10])) + " and more" * (len(dropped) > 10)
        yield f"these members have the weight 0, and take no part in the bound: {listed}"
    telling = (table.chance == 0) & (table.chance > 0).any(axis=0)
    if telling.any():
        member, action, part, outcome = map(int, np.unravel_index(telling.argmax(), telling.shape))
        of_part = f" of part {part}" * (telling.shape[2] > 1)
        yield (
            f"member {table.kept[member]} never shows outcome {outcome}{of_part} under "
            f"{problem.action_name(action)}, and another member does. The Hellinger argument takes "
            "such an outcome to reveal everything, so the bound is true but may be weak"
        )

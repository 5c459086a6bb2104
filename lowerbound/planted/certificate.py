"""The planted family as a hard problem, and the certificate of its bound."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass, replace
from fractions import Fraction

from auction.errors import InputError
from auction.numbers import decimal_text, whole_number
from auction.process import cached_property, precision
from auction.reading.numbers import read_number
from auction.results import Result
from lowerbound.arguments import disjoint
from lowerbound.balls import ball, lower
from lowerbound.envelope import FORMAT, MarketEnvelope, kl_text, regret_text
from lowerbound.hard_problem import ByAction, OneBaseline
from lowerbound.planted.formulas import HARD_LENGTH, MIN_CELLS
from lowerbound.planted.instance import Instance
from lowerbound.planted.mean_kl import bound_mean_kl
from lowerbound.planted.paper import paper_bound_text
from lowerbound.planted.search import MAX_CELLS

_LEVEL_SETS = (
    "whose utility has interval upper level sets at the values that occur. "
    "No planted instance meets the paper's Assumption 1, so this is not a bound for that class."
)
_WIDER_CLASS = f"markets {_LEVEL_SETS}"  # Stored files may name it, and the bound holds there too.


@dataclass(frozen=True)
class PlantedProblem(OneBaseline):
    """The instance with its bump in each cell in turn. One entry covers all bids."""

    instance: Instance

    @property
    def members(self) -> int:
        return self.instance.cells

    @property
    def gap(self) -> Fraction:
        return self.instance.height

    @cached_property
    def information(self) -> ByAction:
        return [bound_mean_kl(self.instance)]

    @precision(128)
    def geometric_loss(self, eta: Fraction) -> ByAction:
        """It is least at a bump's peak, where one member loses nothing and the rest lose all."""
        return [lower(ball(eta + self.gap) * ball(eta / (eta + self.gap)).root(self.members))]


@dataclass(frozen=True, repr=False)
class PinskerBound(Result):
    """The paper's testing argument with exact KL, on the instance that suits it best."""

    regret: str
    cells: int
    height: str
    kl: str

    @classmethod
    def of(cls, horizon: int, instance: Instance) -> "PinskerBound":
        kl = kl_text(problem := PlantedProblem(instance))
        regret = regret_text(disjoint.pinsker(problem, horizon, Fraction(kl)))
        return cls(regret, instance.cells, decimal_text(instance.height, 6), kl)

    _exact = "regret", "height", "kl"


@dataclass(frozen=True, repr=False)
class Certificate(MarketEnvelope[PlantedProblem]):
    """Every learner's regret, averaged over the `cells` planted instances, is at least `regret`.

    `kl` is at least the argument's D and `root` at most its y.
    """

    holds_for = f"markets with F_S = gamma on [1/3, 1/2], {_LEVEL_SETS}"

    horizon: int
    gamma: str
    cells: int
    height: str
    kl: str
    root: str
    regret: str
    digest: str = ""
    format: int = FORMAT

    def instance(self, cell: int = 1) -> Instance:
        """The member of the family whose bump is in this `cell`."""
        cells = whole_number(self.cells, "cells", MIN_CELLS, MAX_CELLS)
        height = read_number(self.height, "height")
        return Instance(self.low_shill_rate, HARD_LENGTH / cells, height, cell)

    def hard_problem(self) -> PlantedProblem:
        return PlantedProblem(self.instance())

    def _proved(self, problem: PlantedProblem, horizon: int) -> Fraction:
        root = read_number(self.root, "root")
        return disjoint.sequential(problem, horizon, self._checked_kl(problem), root)

    def implied(self, stated: Mapping[str, object]) -> dict[str, object]:
        right = super().implied(stated)
        right["paper"] = paper_bound_text(self.horizon, self.low_shill_rate)
        if stated.get("holds_for") == _WIDER_CLASS:
            right["holds_for"] = _WIDER_CLASS
        match stated:
            case {"exact_kl": {"cells": int(cells), "height": str(height)}}:
                try:
                    instance = replace(self, cells=cells, height=height).instance()
                except InputError as error:
                    raise InputError(f"exact_kl: {error}") from None
                bound = PinskerBound.of(self.horizon, instance)
                right["exact_kl"] = asdict(replace(bound, height=height))
            case {"exact_kl": _}:
                raise InputError("exact_kl does not give its cells and height")
        return right

    _exact = "gamma", "regret", "height", "kl", "root"


def certify(horizon: int, instance: Instance) -> Certificate:
    """The bound on the family of `instance`, whose cells must tile J."""
    kl = kl_text(problem := PlantedProblem(instance))
    root, height = disjoint.root_text(problem, horizon, float(kl)), decimal_text(problem.gap, 60)
    draft = Certificate(horizon, str(instance.gamma), instance.cells, height, kl, root, regret="")
    return draft.issued(problem)

"""Run the product's own learners in the situations that claims about the algorithm need."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction

import numpy as np
from numpy.typing import ArrayLike

from auction import Market, read_law, read_market
from auction.arrays import Floats
from auction.formulas import utility
from auction.laws.distribution import Discrete
from lowerbound import Instance
from lowerbound.planted.formulas import HARD_END, HARD_START
from lowerbound.shill import two_point_shill
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.design import Design
from upperbound.learners.paper.elimination import Elimination, EpochState
from upperbound.learners.paper.race import Race
from upperbound.learners.paper.rules import REPAIRS, Rules
from upperbound.learners.policies import Lottery
from upperbound.sweeps.runs import RunSettings, fastest_engine

ALL_REPAIRS = tuple(REPAIRS)
HALF_VALUE = ("uniform(0, 1)", "point(0)", "point(1/2)")
HALF_VALUE_WITNESS = {"buyer": "uniform(0, 1)", "shill": "point(0)", "v": "1/2"}


def all_but(repair: str) -> tuple[str, ...]:
    return tuple(other for other in REPAIRS if other != repair)


def epochs_of(market: Market, rules: Rules, horizon: int) -> Iterator[EpochState]:
    learner = Elimination(rules)
    return learner.epochs(
        RunSettings(market, learner, horizon, engine=fastest_engine(market)).open_engine()
    )


def regret_of(market: Market, rules: Rules, horizon: int) -> float:
    return RunSettings(market, Elimination(rules), horizon).run().regret


def sample_markets() -> Iterator[tuple[str, Market, Fraction, float]]:
    """Each with its gamma and a bound on the buyer's density."""
    yield "uniform", read_market(*HALF_VALUE), Fraction(1), 1
    yield "concave", read_market("cdf(16*p/(1+15*p))", "point(0)"), Fraction(1), 16
    for gamma in (Fraction(1, 16), Fraction(1, 2**40)):
        yield "planted", Instance(gamma, Fraction(1, 600), Fraction(1, 10**4), 37).market, gamma, 2


def half_value_loss(bid: float) -> Fraction:
    """In the uniform market at the value 1/2, whose best bid is 1/4."""
    half, quarter, exact = Fraction(1, 2), Fraction(1, 4), Fraction(bid)
    return Fraction(utility(half, quarter, quarter) - utility(half, exact, exact))


class _ScriptedValues(Discrete):
    """The values 1/2 and 1, with 1 in exactly the given rounds."""

    def __init__(self, high_rounds: Sequence[int]) -> None:
        self._high_rounds, self._drawn = np.array(high_rounds), 0

    def __repr__(self) -> str:
        return f"Scripted({self._high_rounds})"

    @property
    def breakpoints(self) -> Floats:
        return np.array([0.5, 1.0])

    def cdf(self, bids: ArrayLike) -> Floats:
        raise NotImplementedError("a fixed sequence has no law")

    def sample(self, rng: np.random.Generator, size: int) -> Floats:
        rounds, self._drawn = self._drawn + np.arange(size), self._drawn + size
        return np.where(np.isin(rounds, self._high_rounds), 1.0, 0.5)


def scripted_market(high_rounds: Sequence[int]) -> Market:
    """A uniform shill has no atom at 0, so the printed algorithm has its robust branch alone."""
    uniform = read_law("uniform(0, 1)")
    return Market(uniform, uniform, _ScriptedValues(high_rounds))


@dataclass(frozen=True)
class PlateauEpoch:
    """An epoch with J active at the value 1, whose mesh is half of gamma = 2^-`level`."""

    level: int
    repairs: tuple[str, ...]
    horizon: int = 2**53

    @property
    def gamma(self) -> Fraction:
        return Fraction(1, 2**self.level)

    @property
    def race(self) -> Race:
        ends = (np.array([float(x)]) for x in (1, HARD_START, HARD_END))
        shill = two_point_shill(self.gamma)
        return Race(Rules(self.repairs), self.horizon, shill, ActiveSets(self.level + 1, *ends))

    def design_after(self, optimistic_rounds: int) -> Design:
        race = self.race
        plays = Lottery(race.odds).allocate(optimistic_rounds, np.random.default_rng(self.level))
        return race.design(plays[None, :].astype(float), float(self.gamma))

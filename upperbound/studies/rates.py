"""The rate study: worst-case regret along three lines in (T, gamma), and its exponents."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from auction.reading.parameters import Number, exact_whole
from auction.results import Drawable, Result, Row
from lowerbound import Family, rate
from lowerbound.bounds import REGULAR
from upperbound.learners.banded.learner import Banded
from upperbound.learners.banded.plan import BLIND, LIT, best_plan
from upperbound.learners.names import labelled, make_learner
from upperbound.learners.own.learner import Own, OwnLearner
from upperbound.learners.paper.elimination import Elimination
from upperbound.studies.fits import Exponent, fit_exponents
from upperbound.studies.grounds import PLANTED, ground_for
from upperbound.studies.regular import regular_points
from upperbound.studies.windows import (
    LONGEST,
    WINDOWS,
    Place,
    Window,
    at_gamma,
    at_longest,
    regular_windows,
)
from upperbound.studies.worst_case import (
    FULL_EFFORT,
    QUICK_EFFORT,
    Effort,
    Setting,
    WorstCase,
    worst_cases,
)
from upperbound.sweeps.runs import MAX_SEED
from upperbound.sweeps.sweep import Sweep

DEFAULT_LEARNERS = ("repaired", "printed", "robust", "fixed", "banded")
REGULAR_LEARNERS = ("laddered", "banded")
# With varying values, `banded` takes its batches one by one and the paper's learners their rounds.
_LONGEST_WITH_VARYING_VALUES: dict[type, int] = {Banded: 10**9, Elimination: 10**8}

_CROSSOVER = at_longest(range(15, 40, 5))
_OFF_THE_LINES = at_gamma(25)[:-1:2]
_SPARSE = ("printed", "robust", "fixed", "banded")
# Lit, a run is costly and regret is nearly flat in the height. Blind, it is cheap and jagged.
_BANDED_EFFORTS = {
    LIT: Effort(0.5, finalists=1, final_runs=0, fresh_runs=6, refinements=4, octaves_per_survey=4),
    BLIND: Effort(4, finalists=2, final_runs=6, refinements=4),
}


@dataclass(frozen=True, repr=False)
class RateStudy(Result, Drawable):
    points: tuple[WorstCase, ...]
    exponents: tuple[Exponent, ...]

    @classmethod
    def of(cls, points: Sequence[WorstCase], seed: int) -> "RateStudy":
        return cls(tuple(points), fit_exponents(points, seed))

    def _rows(self) -> list[Row]:
        return [
            {
                "learner": point.learner,
                "horizon": point.horizon,
                "gamma": float(point.gamma),
                "regret": point.regret.mean,
                "stderr": point.regret.stderr,
                "rate": point.rate,
            }
            for point in self.points
        ]


@dataclass(frozen=True)
class RegimeConstants:
    """The factors on T^(2/3) and on sqrt(T) gamma^(-1/4) that describe a learner's regret."""

    pricing: float
    auction: float

    @classmethod
    def of(cls, points: Iterable[WorstCase]) -> "RegimeConstants":
        """Medians of regret over the rate, within the windows of the fits."""
        ratios = [(p.gamma * p.horizon ** (2 / 3), p.gamma, p.ratio) for p in points]
        rare = [ratio for scaled, _, ratio in ratios if scaled <= 1]
        common = [ratio for _, gamma, ratio in ratios if gamma >= WINDOWS[-1].places[-1][1]]
        return cls(float(np.median(rare)), float(np.median(common)))

    @property
    def crossover(self) -> float:
        """The gamma T^(2/3) at which the two terms meet."""
        return (self.auction / self.pricing) ** 4

    def regret(self, horizon: int, gamma: float) -> float:
        return self.pricing * rate(horizon, gamma / self.crossover)


def _places(sparse: bool, quick: bool) -> list[Place]:
    if quick:
        return list(dict.fromkeys(place for window in WINDOWS for place in window.ends))
    # Regret is a staircase in T with steps of nearly a decade, so T always gets half decades.
    places = [p for w in WINDOWS for p in w.places[:: 2 if sparse and w.variable == "gamma" else 1]]
    extras = _CROSSOVER[1::2] if sparse else _CROSSOVER + _OFF_THE_LINES
    return list(dict.fromkeys([*places, *extras]))


def effort_for(at: Setting) -> Effort:
    if at.learner != "banded":
        return FULL_EFFORT
    return _BANDED_EFFORTS[best_plan(at.horizon, float(at.gamma), varying=False).mode]


def rate_study(
    learners: Sequence[str | OwnLearner] | None = None,
    *,
    sweep: Sweep | None = None,
    seed: Number = 0,
    quick: bool = False,
    family: Family | str = PLANTED.name,
) -> RateStudy:
    """Each learner's worst mean regret over a family, and the slopes fitted to it.

    Only `repaired`, `tuned` and the bandits are run at every gamma.

    Args:
        learners: Each is a name, FILE.py:NAME, or a function that takes `Auctions`. By default, the
            paper's learners, `fixed` and `banded`, or on "regular" `laddered` and `banded`.
        sweep: Where the runs are computed and kept.
        seed: Every run's draws derive from it.
        quick: Keep only the ends of each window, and search coarsely.
        family: "planted", "sliding", "regular" or the result of `read_family`. Every member of that
            is tried if it has at most 100. On "regular" the mean over the members is measured.

    Example:
        >>> study = rate_study(["fixed"], quick=True)
        >>> round(study.exponents[0].slope, 2)
        1.0
    """
    seed, sweep = exact_whole(seed, "the seed", 0, MAX_SEED), sweep or Sweep()
    if learners is None:
        learners = REGULAR_LEARNERS if family == REGULAR else DEFAULT_LEARNERS
    if family == REGULAR:
        return _regular_study(learners, sweep, seed, quick)
    ground = ground_for(family)
    settings = [
        Setting(label, *place, ground, own)
        for label, own in labelled(learners).items()
        for place in _places(bool(own) or label in _SPARSE, quick)
    ]
    return _study(settings, sweep, seed, quick)


def _regular_windows(label: str, own: Own | None, longest: int = LONGEST) -> tuple[Window, ...]:
    kind = type(own or make_learner(label, LONGEST))
    return regular_windows(min(longest, _LONGEST_WITH_VARYING_VALUES.get(kind, LONGEST)))


def _regular_study(
    learners: Sequence[str | OwnLearner], sweep: Sweep, seed: int, quick: bool
) -> RateStudy:
    settings = {
        Setting(label, *place, own=own): None
        for label, own in labelled(learners).items()
        for window in _regular_windows(label, own)
        for place in (window.ends if quick else window.places)
    }
    return RateStudy.of(regular_points(list(settings), sweep, seed), seed)


def with_rare_reports(sweep: Sweep, seed: int, quick: bool) -> RateStudy:
    """The regular family's window at gamma = 2^-40, where the rate is T^(3/5)."""
    settings = [
        Setting(label, *place)
        for label in REGULAR_LEARNERS
        for place in _regular_windows(label, None, 10**7 if quick else LONGEST)[1].places
    ]
    return RateStudy.of(regular_points(settings, sweep, seed), seed)


def without_left_end(sweep: Sweep, seed: int) -> RateStudy:
    """`repaired` with the paper's uniform play, on the windows of the fits."""
    learner = make_learner("repaired", LONGEST, without=["left-end"])
    places = dict.fromkeys(place for window in WINDOWS for place in window.places)
    settings = [Setting("uniform play", *place, own=learner) for place in places]
    return _study(settings, sweep, seed, quick=False)


def _study(settings: Sequence[Setting], sweep: Sweep, seed: int, quick: bool) -> RateStudy:
    efforts = {at: QUICK_EFFORT if quick else effort_for(at) for at in settings}
    return RateStudy.of(worst_cases(efforts, sweep, seed, "rates"), seed)

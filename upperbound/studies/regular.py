"""Learners on the regular family, which meets Assumption 1, beside its certified lower bound.

That bound is on the mean over the members. So there is no search, and each run draws its member.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from auction.reading.numbers import read_number
from lowerbound import rate
from lowerbound.bounds import REGULAR
from lowerbound.regular.certificate import RegularCertificate, best_certificate
from lowerbound.regular.formulas import regular_rate
from upperbound.desk import BlockLearner
from upperbound.learners.tuned.learner import Tuned
from upperbound.studies.worst_case import Setting, WorstCase
from upperbound.sweeps.runs import VALUE_GRID, Estimate, RunSettings
from upperbound.sweeps.simulation import replicates
from upperbound.sweeps.sweep import Sweep

_LONGEST_TUNED = 10**12  # the longer horizon has up to 170 values and far finer grids
_TUNED_RUNS, _RUNS = 8, 4


@dataclass(frozen=True)
class OnRegular:
    """The mean regret of `tuned`, and the certified `bound` on that very mean."""

    horizon: int
    gamma: Fraction
    values: int
    rate: float
    bound: float
    regret: Estimate


def _runs(
    certificate: RegularCertificate, learner: BlockLearner, runs: int, seed: int
) -> list[RunSettings]:
    family, gamma = certificate.construction(), read_number(certificate.gamma)
    rng, grid = Random(f"{seed} {certificate.horizon} {gamma}"), max(VALUE_GRID, family.cells)
    markets = (family.market(1 + rng.getrandbits(family.cells), gamma) for _ in range(runs))
    return [
        run
        for n, market in enumerate(markets)
        for run in replicates(
            market, learner, certificate.horizon, seed, range(n, n + 1), value_grid=grid
        )
    ]


def regular_study(
    certificates: Iterable[RegularCertificate], sweep: Sweep, seed: int
) -> list[OnRegular]:
    short = (one for one in certificates if one.horizon <= _LONGEST_TUNED)
    groups = {one: _runs(one, Tuned(), _TUNED_RUNS, seed) for one in short}
    found = []
    for one, regret in sweep.estimates(groups, "the regular family").items():
        place = one.horizon, read_number(one.gamma)
        found.append(OnRegular(*place, one.cells, rate(*place), float(one.regret), regret))
    return found


def regular_points(settings: Sequence[Setting], sweep: Sweep, seed: int) -> list[WorstCase]:
    """Mean regret on the markets of each setting's certificate, as points of a rate study."""
    bounds = {at: best_certificate(at.horizon, at.gamma) for at in settings}
    groups = {at: _runs(bounds[at], at.make_learner(), _RUNS, seed) for at in settings}
    points = []
    for at, regret in sweep.estimates(groups, "rates: the regular family").items():
        family, scale = bounds[at].construction(), regular_rate(at.horizon, at.gamma)
        place = at.learner, at.horizon, at.gamma, family.cells, family.height
        points.append(
            WorstCase(
                *place,
                regret,
                scale,
                regret.mean / scale,
                family=REGULAR,
                certified=float(bounds[at].regret),
            )
        )
    return points

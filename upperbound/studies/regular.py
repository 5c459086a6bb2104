"""`tuned` on the regular family, whose values vary, beside that family's certified bound."""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from random import Random

from auction.reading.numbers import read_number
from lowerbound import rate
from lowerbound.regular.certificate import RegularCertificate
from upperbound.learners.tuned.learner import Tuned
from upperbound.sweeps.runs import VALUE_GRID, Estimate, RunSettings
from upperbound.sweeps.sweep import Sweep

_LONGEST = 10**12  # the longer horizon has up to 170 values and far finer grids
_RUNS = 8


@dataclass(frozen=True)
class OnRegular:
    """Each run draws its member evenly, so `regret` estimates the very mean that `bound` bounds."""

    horizon: int
    gamma: Fraction
    values: int
    rate: float
    bound: float
    regret: Estimate


def _runs(certificate: RegularCertificate, seed: int) -> list[RunSettings]:
    family, gamma = certificate.construction(), read_number(certificate.gamma)
    rng, grid = Random(f"{seed} {certificate.horizon} {gamma}"), max(VALUE_GRID, family.cells)
    markets = (family.market(1 + rng.getrandbits(family.cells), gamma) for _ in range(_RUNS))
    return [
        RunSettings(market, Tuned(), certificate.horizon, seed, replicate, value_grid=grid)
        for replicate, market in enumerate(markets)
    ]


def regular_study(
    certificates: Iterable[RegularCertificate], sweep: Sweep, seed: int
) -> list[OnRegular]:
    groups = {one: _runs(one, seed) for one in certificates if one.horizon <= _LONGEST}
    found = []
    for one, regret in sweep.estimates(groups, "the regular family").items():
        place = one.horizon, read_number(one.gamma)
        found.append(OnRegular(*place, one.cells, rate(*place), float(one.regret), regret))
    return found

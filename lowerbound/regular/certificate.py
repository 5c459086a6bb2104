"""The construction's bound, in rational arithmetic alone, and the search for its best size."""

import math
from dataclasses import dataclass
from decimal import ROUND_CEILING
from fractions import Fraction
from functools import cache

import numpy as np

from auction.numbers import decimal_text, whole_number
from auction.process import cached_property
from auction.reading.numbers import read_number
from auction.reading.parameters import check_horizon
from lowerbound.arguments import assouad
from lowerbound.envelope import FORMAT, MarketEnvelope, kl_text
from lowerbound.hard_problem import ByAction, HardProblem
from lowerbound.regular import formulas
from lowerbound.regular.family import MAX_CELLS, Regular
from lowerbound.search import best_count


@dataclass(frozen=True)
class RegularProblem(HardProblem):
    """Each member is tested against those that differ in one sign. One entry covers all bids."""

    family: Regular
    gamma: Fraction

    @property
    def members(self) -> int:
        return self.family.members

    @property
    def gap(self) -> Fraction:
        return Fraction(formulas.guessing_loss(self.family.height))

    @cached_property
    def information(self) -> ByAction:
        return [summed_kl(self.family, self.gamma)]


@dataclass(frozen=True, repr=False)
class RegularCertificate(MarketEnvelope[RegularProblem]):
    """Every learner's regret, averaged over the 2^`cells` markets, is at least `regret`.

    `kl` is at least D, and `root` at least sqrt(T D/(2N)).
    """

    holds_for = (
        "markets that meet the paper's Assumption 1 in full, with independent values and "
        "F_S = gamma on [0, 1)."
    )

    horizon: int
    gamma: str
    cells: int
    height: str
    kl: str
    root: str
    regret: str
    kind: str = "regular"
    digest: str = ""
    format: int = FORMAT

    def construction(self) -> Regular:
        cells = whole_number(self.cells, "cells", 1, MAX_CELLS)
        rounding = formulas.rounding_for(cells, check_horizon(self.horizon))
        return Regular(cells, read_number(self.height, "height"), rounding)

    def hard_problem(self) -> RegularProblem:
        return RegularProblem(self.construction(), self.low_shill_rate)

    def _proved(self, problem: RegularProblem, horizon: int) -> Fraction:
        kl, root = self._checked_kl(problem), read_number(self.root, "root")
        return assouad.proved(problem, horizon, kl, root) - formulas.ROUNDING_COST

    _exact = "gamma", "regret", "height", "kl", "root"


def _up(number: Fraction) -> Fraction:
    return Fraction(decimal_text(number, 12, ROUND_CEILING))


def summed_kl(family: Regular, gamma: Fraction) -> Fraction:
    """D: at any bid, a round's KL summed over the cells whose sign could be flipped.

    Each cell's terms are rounded up, to keep the denominators small.
    """
    reports = most = Fraction(0)
    for left in reversed(family.lefts):
        reports += _up(formulas.buyer_kl(left, family.step, family.height))
        direct = _up(formulas.win_loss_kl(left, family.step, family.height))
        most = max(most, (1 - gamma) * direct + gamma * reports)
    return most


def certify(cells: int, height: Fraction, horizon: int, gamma: Fraction) -> RegularCertificate:
    family = Regular(cells, height, formulas.rounding_for(cells, horizon))
    kl = kl_text(problem := RegularProblem(family, gamma))
    root = assouad.root_text(problem, horizon, float(kl))
    draft = RegularCertificate(horizon, str(gamma), cells, str(height), kl, root, regret="")
    return draft.issued(problem)


def _best_share(cells: int, horizon: int, gamma: float) -> tuple[float, float]:
    """The bound, and the share of the height limit that gives it. In floating point."""
    step = float(formulas.step_for(cells))
    lefts, limit = float(formulas.START) + 3 * step * np.arange(cells), formulas.height_limit(step)

    def root(share: float) -> float:
        # R - 1 would cancel at a tiny height, and D is quadratic there.
        height = max(share * limit, 1e-7 * step)
        reports = formulas.buyer_kl(lefts, step, height)[::-1].cumsum()[::-1]
        most = ((1 - gamma) * formulas.win_loss_kl(lefts, step, height) + gamma * reports).max()
        return math.sqrt(horizon * most / (2 * cells)) * share * float(limit / height)

    share = 1.0
    for _ in range(3):  # were D quadratic in the height, the best root would be 3/4
        share = min(1.0, share * 0.75 / root(share))
    return float(formulas.regret(horizon, share * limit, root(share))), share


def best_certificate(horizon: int, gamma: Fraction) -> RegularCertificate:
    found = cache(lambda cells: _best_share(cells, horizon, float(gamma)))
    most = 1 + math.ceil(horizon ** (1 / 5) / 2)
    cells = best_count(lambda count: found(count)[0], 1, most, points=9)
    limit = formulas.height_limit(formulas.step_for(cells))
    return certify(cells, limit * Fraction(f"{found(cells)[1]:.4g}"), horizon, gamma)

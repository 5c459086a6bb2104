"""One epoch's race between the robust and the optimistic certificate (Algorithms 4 and 5)."""

import math
from bisect import bisect_left, bisect_right
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from auction import Distribution
from auction.arrays import Bools, Floats, Ints
from upperbound.learners.paper import formulas
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.design import Design
from upperbound.learners.paper.rules import Rules, checkpoints, shill_scales

_SURPRISE = 70.0  # a count exceeds its forecast with probability below exp(-70)


@dataclass(frozen=True)
class Race:
    """The stopping rule. It reads counts of plays alone, never outcomes."""

    rules: Rules
    horizon: int
    shill: Distribution
    active: ActiveSets

    @cached_property
    def shill_cdf(self) -> Floats:
        return self.shill.cdf(self.active.grid)

    @cached_property
    def odds(self) -> Floats:
        """The law of an optimistic bid, for each value."""
        active = self.active
        odds = active.mask / (active.last - active.first + 1)[:, None]
        if "left-end" in self.rules.repairs:
            odds /= 2
            odds[np.arange(active.values.size), active.first] += 0.5
        return np.asarray(odds)

    def robust_radii(self, plays: Ints) -> Floats:
        """r_rob for each value."""
        fewest = np.where(self.active.mask, plays.sum(axis=0), np.inf).min(axis=1)
        with np.errstate(divide="ignore"):
            return np.asarray(formulas.robust_radius(self.rules.robust_log(self.horizon), fewest))

    def optimistic_radii(self, design: Design) -> Floats:
        """r_opt for each value."""
        rows_at_once = 2 if "union-bound" in self.rules.repairs else 1
        increments = rows_at_once * design.increments
        return np.asarray(formulas.optimistic_radius(self._log, design.variances, increments))

    def average_radius(self, radii: Floats, seen: Ints) -> float:
        """r-hat: the mean radius over the rounds of the epoch."""
        counted = np.minimum(radii, 1.0) if "own-radius" in self.rules.repairs else radii
        return float(counted[seen > 0] @ seen[seen > 0] / seen.sum())

    def robust_validates(self, plays: Ints, seen: Ints) -> bool:
        return self._validates(self.robust_radii(plays), seen, self.rules.robust_log(self.horizon))

    def validating_design(self, plays: Ints, seen: Ints) -> Design | None:
        """The design of the largest admissible shill scale whose certificate validates."""
        log_term, counts, hopeless = self.rules.scale_log(self.horizon), plays.astype(float), False
        for candidate, gains_rows in self._scales:
            # With less weight on no more rows, Q can only grow.
            if not gains_rows and (hopeless or not self._is_candidate(candidate)):
                continue
            design = self.design(counts, candidate)
            without_b = formulas.optimistic_radius(self._log, design.variances, 0.0)
            hopeless = not self._validates(without_b, seen, log_term)
            if not hopeless and self._validates(self.optimistic_radii(design), seen, log_term):
                return design
        return None

    def design(self, plays: Floats, candidate: float) -> Design:
        mesh = self.active.mesh
        weight = formulas.suffix_weight(candidate, self.rules.suffix_constant, mesh, mesh)
        return Design(self.active, plays, self._admitted(candidate), candidate, weight)

    def admissible_scales(self) -> list[float]:
        """Gamma^adm, largest first."""
        return [candidate for candidate, _ in self._scales if self._is_candidate(candidate)]

    def checkpoints(self, remaining: int) -> Iterator[tuple[int, int]]:
        """The epoch lengths to test, each after the one before it in the schedule.

        Those at which no certificate can validate are left out.
        """
        lengths = checkpoints(self.rules.growth, self.horizon)
        start = bisect_left(lengths, True, key=self._might_stop)
        for at in range(start, bisect_right(lengths, remaining)):
            yield lengths[at - 1] if at else 0, lengths[at]

    @cached_property
    def _log(self) -> float:
        return self.rules.optimistic_log(self.horizon, self.active.values.size, self.active.epoch)

    def _validates(self, radii: Floats, seen: Ints, log_term: float) -> bool:
        allowance = formulas.averaging_radius(log_term, int(seen.sum()))
        return bool(self.average_radius(radii, seen) + allowance <= self.active.threshold)

    def _admitted(self, candidate: float) -> Bools:
        cdf, constant = self.shill_cdf, self.rules.validation_constant
        rises = cdf[1:] - cdf[:-1]
        return np.asarray(
            formulas.is_admissible(cdf[:-1], rises, candidate, constant, self.active.mesh)
        )

    def _is_candidate(self, scale: float) -> bool:
        """Edge by edge, a scale must admit some active edge. As printed, it has admitted all."""
        if "edge-rows" not in self.rules.repairs:
            return True
        return bool((self._admitted(scale) & self.active.edge_mask).any())

    @cached_property
    def _scales(self) -> list[tuple[float, bool]]:
        """Each candidate, and whether it admits an edge that the one before it does not."""
        scales = shill_scales(self.horizon) if self.rules.optimistic else ()
        if "edge-rows" in self.rules.repairs:
            # An edge is first admitted, if ever, by the largest power of 2 at or below its F_S.
            cdf = self.shill_cdf[:-1]
            levels = np.flatnonzero(np.bincount(1 - np.frexp(cdf[cdf > 0])[1])).tolist()
            gaining = {2.0**-level for level in levels if self._is_candidate(2.0**-level)}
            top = max(gaining & set(scales), default=0.0)
            return [(candidate, candidate in gaining) for candidate in scales if candidate <= top]
        lowest = self.shill_cdf[self.active.mask.any(axis=0)].min()
        steepest = np.diff(self.shill_cdf)[self.active.edge_mask.any(axis=0)].max(initial=0.0)
        constant, mesh = self.rules.validation_constant, self.active.mesh
        fitting = [c for c in scales if formulas.is_admissible(lowest, steepest, c, constant, mesh)]
        return [(candidate, candidate == fitting[0]) for candidate in fitting]

    @cached_property
    def _unit_variance(self) -> float:
        """The least Q over the candidates, for the expected design of one round."""
        gaining = (candidate for candidate, gains_rows in self._scales if gains_rows)
        return min((self.design(self.odds, c).variances[0] for c in gaining), default=math.inf)

    @cached_property
    def _rarest_odds(self) -> float:
        return float(self.odds.min())

    def _might_stop(self, rounds: int) -> bool:
        """A necessary condition, from lower bounds on both radii. It grows true with `rounds`."""
        robust_log = self.rules.robust_log(self.horizon)
        room = self.active.threshold - formulas.averaging_radius(robust_log, rounds)
        if room < 0 or self.active.values.size > 1:
            return bool(room >= 0)
        turns = math.ceil(rounds / 2) if self.rules.optimistic else rounds
        if formulas.robust_radius(robust_log, turns / self.active.grid.size) <= room:
            return True
        # By Bernstein's inequality no count exceeds its mean for this many rounds.
        excess = _SURPRISE / self._rarest_odds
        most = turns + math.sqrt(2 * turns * excess) + excess
        room = self.active.threshold - formulas.averaging_radius(
            self.rules.scale_log(self.horizon), rounds
        )
        return bool(formulas.optimistic_radius(self._log, self._unit_variance / most, 0.0) <= room)

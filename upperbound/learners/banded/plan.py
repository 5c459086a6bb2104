"""What `banded` fixes before the first round, and the regret that this guarantees."""

import math
from bisect import bisect_left
from dataclasses import dataclass
from fractions import Fraction

from auction import InputError

LIT, BLIND = MODES = "lit", "blind"
SURVEY_FACTORS = 16, 67
PROBE_FACTORS = {LIT: 8, BLIND: 2}
ONE_VALUE_FACTORS = {LIT: Fraction(62), BLIND: Fraction("13.1")}
VARYING_FACTORS = {LIT: Fraction(232), BLIND: Fraction("17.1")}
RARE_REPORT_FACTOR = 268


@dataclass(frozen=True)
class Plan:
    """`grid_size` is K, `log_factor` is L, and `gamma` is the shill's mass at 0."""

    horizon: int
    mode: str
    grid_size: int
    log_factor: int
    gamma: float

    @classmethod
    def of(cls, horizon: int, gamma: float, mode: str) -> "Plan":
        """K is T^(1/2) gamma^(1/4)/16 if lit and T^(1/3)/8 if blind, rounded up exactly."""
        if mode == LIT and gamma <= 0:
            raise InputError(
                "the lit mode needs a shill with an atom at 0, and this one has none. "
                "Leave the mode out, or choose blind"
            )
        step, power = (16, 4) if mode == LIT else (8, 3)
        target = math.ceil(horizon**2 * Fraction(gamma)) if mode == LIT else horizon
        size = bisect_left(range(horizon + 1), target, key=lambda k: (step * k) ** power)
        log_factor = math.ceil(math.log(2 * size**3 * log_horizon(horizon)))
        return cls(horizon, mode, size, log_factor, gamma)

    @property
    def lit(self) -> bool:
        return self.mode == LIT

    def survey_quota(self, level: int) -> int:
        """N_m = L (16 4^m/sqrt(gamma) + 67 2^m/gamma), rounded up exactly. It can be huge."""
        if not self.lit:
            return 0
        (spread, reach), (top, bottom) = SURVEY_FACTORS, self.gamma.as_integer_ratio()
        root = 1 + math.isqrt((spread * self.log_factor * 4**level) ** 2 * top * bottom - 1)
        return int(-(-(root + reach * self.log_factor * 2**level * bottom) // top))

    def probe_quota(self, level: int) -> int:
        """n_m."""
        return int(PROBE_FACTORS[self.mode] * self.log_factor * 4**level)

    def batch_length(self, first_round: int) -> int:
        """1 + c_t, rounded down exactly, for rounds that count from 1."""
        scale = self.log_factor * first_round
        if not self.lit:
            return 1 + math.isqrt(scale // self.grid_size)
        top, bottom = self.gamma.as_integer_ratio()
        return 1 + math.isqrt(math.isqrt(scale**2 * top // bottom))

    def regret_bound(self, varying: bool) -> float:
        """Of expected regret, for one value or for independent values on the learner's grid."""
        factor = (VARYING_FACTORS if varying else ONE_VALUE_FACTORS)[self.mode]
        main = factor * math.sqrt(self.log_factor * self.horizon)
        rounding = 2 * self.horizon / self.grid_size
        if not self.lit:
            return rounding + main * math.sqrt(self.grid_size)
        logs = self.log_factor * math.pow(log_horizon(self.horizon), 2 if varying else 1)
        return (
            rounding + main / math.pow(self.gamma, 1 / 4) + RARE_REPORT_FACTOR * logs / self.gamma
        )


def log_horizon(horizon: int) -> float:
    """H."""
    return 1 + math.log(horizon)


def best_plan(horizon: int, gamma: float, varying: bool) -> Plan:
    """The mode with the smaller bound. Without an atom at 0 only blind has one."""
    plans = (Plan.of(horizon, gamma, mode) for mode in (MODES if gamma > 0 else [BLIND]))
    return min(plans, key=lambda plan: plan.regret_bound(varying))

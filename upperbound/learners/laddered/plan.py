"""What `laddered` fixes before the first round, and the regret that this guarantees."""

import math
from dataclasses import dataclass
from itertools import count

REACH = 9  # a ladder holds the bids that are fewer than this many of their own steps away
WIDTH_FACTOR = 34
RATE_FACTOR = 3100  # the bound is at most this times (1 + ln T)^(3/2) T^(3/5)


@dataclass(frozen=True)
class Plan:
    """The grid has K = 2^`depth` bids. `centres` is N, and `log_factor` is L."""

    horizon: int
    depth: int
    centres: int
    log_factor: float

    @classmethod
    def of(cls, horizon: int) -> "Plan":
        """The least power of two K >= T^(2/5)/16, and the least N >= T^(1/5)/32."""
        depth = next(m for m in count() if (16 * 2**m) ** 5 >= horizon**2)
        centres = next(n for n in count(1) if (32 * n) ** 5 >= horizon)
        return cls(horizon, depth, centres, math.log(3 * 4**depth * horizon))

    @property
    def grid_size(self) -> int:
        return 1 << self.depth

    @property
    def most_candidates(self) -> int:
        """J, the most bids that two ladders can hold."""
        return 2 * REACH * self.depth + 1

    @property
    def width_scale(self) -> float:
        """omega. After n rounds of a phase, the mean width of utility is at most omega/sqrt(n)."""
        squared_margins = self.centres * (REACH * self.depth + 1) + math.ceil(REACH**2 / 2)
        return math.sqrt(6 * self.log_factor * self.most_candidates * squared_margins)

    def regret_bound(self) -> float:
        """A bound on expected regret under Assumption 1, for i.i.d. values."""
        rounding = 2 * self.horizon / self.grid_size
        sharing = 2 * self.horizon / (3 * self.centres**2)
        return rounding + sharing + WIDTH_FACTOR * self.width_scale * math.sqrt(self.horizon)

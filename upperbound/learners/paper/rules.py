"""The settings that tell `printed`, `repaired` and `robust` apart."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

from upperbound.learners.paper.formulas import suffix_constant

REPAIRS = {
    "pad-hull": "Pad the surviving hull by one mesh step, within the old active set",
    "left-end": "Play the left end on half of the optimistic rounds",
    "own-radius": "Cap radii at 1, and eliminate only past a value's own radius",
    "edge-rows": "Admit suffix rows edge by edge",
    "union-bound": "Pay for values, pairs and epochs, and group increments by round",
}
DEFAULT_GROWTH = 1.05


@dataclass(frozen=True)
class Rules:
    """`repairs` names entries of `REPAIRS`. With none, these are Algorithms 3 to 5 as printed.

    `growth` spaces the checkpoints at which an epoch may end; 1 means every round.
    `failure_probability` is delta, by default 1/T, and `validation_constant` is C_val.
    """

    repairs: tuple[str, ...] = ()
    optimistic: bool = True
    growth: float = DEFAULT_GROWTH
    failure_probability: float | None = None
    validation_constant: float = 2.0

    @property
    def suffix_constant(self) -> float:
        """C_suf, which the paper leaves open.

        A factor 3 covers active gaps wider than 2^-m, and 4/3 the correlation of a round's direct
        row with its suffix rows.
        """
        return float(4 * suffix_constant(self.validation_constant))

    def robust_log(self, horizon: int) -> float:
        return math.log(2 * horizon / (self.failure_probability or 1 / horizon))

    def scale_log(self, horizon: int) -> float:
        """log(2 T |Gamma| / delta)."""
        return self.robust_log(horizon) + math.log(len(shill_scales(horizon)))

    def optimistic_log(self, horizon: int, values: int, epoch: int) -> float:
        if "union-bound" not in self.repairs:
            return self.scale_log(horizon)
        epochs = max(1, (horizon - 1).bit_length())
        return self.scale_log(horizon) + math.log(values * (2**epoch + 1) ** 2 * epochs)


@lru_cache(maxsize=64)
def shill_scales(horizon: int) -> tuple[float, ...]:
    """The dyadic candidates Gamma, largest first."""
    return tuple(2.0**-level for level in range((horizon - 1).bit_length() + 1))


@lru_cache(maxsize=64)
def checkpoints(growth: float, horizon: int) -> Sequence[int]:
    """The lengths at which an epoch tests its stopping rule."""
    if growth == 1:
        return range(1, horizon + 1)
    lengths = [1]
    while lengths[-1] < horizon:
        lengths.append(math.ceil(lengths[-1] * growth))
    return lengths

"""What a theorem promises of a learner's expected regret, for the settings of a run."""

import math
from dataclasses import dataclass

from auction import InputError, Market
from upperbound.desk import BlockLearner
from upperbound.engines.values import rounding_distance, value_grid
from upperbound.learners.banded.learner import Banded


@dataclass(frozen=True)
class Guarantee:
    """`regret` is the bound that `claim` proves. Of it, `rounding` pays for rounded values.

    `bids` is the size of the learner's grid, K, and `log_factor` is its L.
    """

    regret: float
    mode: str
    claim: str
    bids: int
    log_factor: int
    rounding: float


def guarantee_for(
    learner: BlockLearner, market: Market, horizon: int, grid_size: int
) -> Guarantee | None:
    if not isinstance(learner, Banded):
        return None
    values = value_grid(market.values, grid_size)
    varying = values.size > 1
    plan = learner.plan(horizon, market.shill, varying)
    rounding = horizon * rounding_distance(market.values, values)
    regret = plan.regret_bound(varying) + rounding
    if math.isinf(regret):
        raise InputError(f"the lit mode has no finite bound at gamma = {plan.gamma}. Choose blind")
    claim = "banded-varying-values" if varying else "banded-upper-bound"
    return Guarantee(regret, plan.mode, claim, plan.grid_size, plan.log_factor, rounding)

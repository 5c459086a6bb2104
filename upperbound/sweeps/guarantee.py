"""What a theorem promises of a learner's expected regret, for the settings of a run."""

import math
from dataclasses import dataclass

from auction import Distribution, InputError, Market
from auction.assumptions import Violation
from upperbound.desk import BlockLearner
from upperbound.engines.values import rounding_distance, value_grid
from upperbound.learners.assumptions import against_assumption_1
from upperbound.learners.banded.learner import Banded
from upperbound.learners.banded.plan import BLIND
from upperbound.learners.laddered import plan as laddered
from upperbound.learners.laddered.learner import Laddered


@dataclass(frozen=True)
class Guarantee:
    """`regret` is the bound that `claim` proves. Of it, `rounding` pays for rounded values.

    `bids` is the size of the learner's grid, K, and `log_factor` is its L. `assumes` names
    a hypothesis on the market that a scan did not contradict, and could not prove.
    """

    regret: float
    mode: str
    claim: str
    bids: int
    log_factor: float
    rounding: float
    assumes: str | None = None


def guarantee_for(
    learner: BlockLearner,
    market: Market,
    horizon: int,
    grid_size: int,
    told: Distribution | None = None,
) -> Guarantee | None:
    """None if the learner has no theorem, or the market or the `told` law is outside it."""
    if not isinstance(learner, Banded | Laddered):
        return None
    values = value_grid(market.values, grid_size)
    rounding = horizon * rounding_distance(market.values, values)
    if isinstance(learner, Laddered):
        return _under_assumption_1(market, horizon, rounding)
    varying = values.size > 1
    plan = learner.plan(horizon, told or market.shill, varying)
    if plan.lit and told:
        return None
    regret = plan.regret_bound(varying) + rounding
    if math.isinf(regret):
        raise InputError(f"the lit mode has no finite bound at gamma = {plan.gamma}. Choose blind")
    claim = "banded-varying-values" if varying else "banded-upper-bound"
    return Guarantee(regret, plan.mode, claim, plan.grid_size, plan.log_factor, rounding)


def _under_assumption_1(market: Market, horizon: int, rounding: float) -> Guarantee | None:
    if isinstance(against_assumption_1(market.buyer), Violation):
        return None
    plan = laddered.Plan.of(horizon)
    return Guarantee(
        regret=plan.regret_bound() + rounding,
        mode=BLIND,
        claim="laddered-upper-bound",
        bids=plan.grid_size,
        log_factor=plan.log_factor,
        rounding=rounding,
        assumes="Assumption 1",
    )

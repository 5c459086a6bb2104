"""What each repair is worth, and what several active regions cost."""

from dataclasses import dataclass
from fractions import Fraction

from auction import Market, read_law, read_market
from lowerbound import Instance
from upperbound.learners.names import make_learner
from upperbound.learners.paper.rules import REPAIRS
from upperbound.sweeps.runs import Estimate
from upperbound.sweeps.simulation import replicates
from upperbound.sweeps.sweep import Sweep

_RARE_LOW_SHILL = Fraction(1, 2**12)


@dataclass(frozen=True)
class Ablation:
    """`variant` is "repaired", "printed", or the one repair that is switched off."""

    market: str
    horizon: int
    variant: str
    regret: Estimate


def _ablation_markets(quick: bool) -> dict[str, tuple[Market, int]]:
    """One market for each repair that bears on regret, chosen to need it."""
    planted = Instance(_RARE_LOW_SHILL, Fraction(1, 3000), Fraction(3, 10**5), 300).market
    jump = Market(planted.buyer, read_law("0.5*point(0) + 0.5*point(0.41)"))
    rare_value = read_market(
        "uniform(0, 1)", "uniform(0, 1/32)", "0.999*point(0.3) + 0.001*point(1)"
    )
    long = 10**10 if quick else 10**15
    return {
        "concave buyer": (read_market("cdf(16*p/(1+15*p))", "point(0)"), long),
        "plateau, gamma 2^-12": (planted, long),
        "plateau, a shill atom on it": (jump, long),
        "a rare value, no shill atom": (rare_value, 10**5 if quick else 2 * 10**6),
    }


def ablation_study(sweep: Sweep, seed: int, quick: bool) -> list[Ablation]:
    groups, runs = {}, range(1 if quick else 8)
    for name, (market, horizon) in _ablation_markets(quick).items():
        learners = {"repaired": make_learner("repaired", horizon)}
        learners |= {off: make_learner("repaired", horizon, without=[off]) for off in REPAIRS}
        learners["printed"] = make_learner("printed", horizon)
        for variant, learner in learners.items():
            groups[name, horizon, variant] = replicates(market, learner, horizon, seed, runs)
    return [Ablation(*key, regret) for key, regret in sweep.estimates(groups, "repairs").items()]


@dataclass(frozen=True)
class RegionCase:
    """`repaired` on one market. The epochs are those of its first run."""

    market: str
    horizon: int
    regret: Estimate
    regions: tuple[int, ...]
    lengths: tuple[int, ...]
    ended_by: tuple[str, ...]


def region_study(sweep: Sweep, seed: int, quick: bool) -> list[RegionCase]:
    """The same values and shill, with buyers whose best bids coincide or lie apart."""
    horizon = 10**5 if quick else 2 * 10**7
    buyers = {
        "best bids together": "0.9*point(0.05) + 0.1*uniform(0, 1)",
        "best bids apart": "0.3*point(0.05) + 0.6*point(0.55) + 0.1*uniform(0, 1)",
    }
    learner = make_learner("repaired", horizon)
    groups = {
        name: replicates(
            read_market(buyer, "0.5*point(0) + 0.5*point(1)", "0.5*point(0.3) + 0.5*point(1)"),
            learner,
            horizon,
            seed,
            range(2 if quick else 4),
        )
        for name, buyer in buyers.items()
    }
    cases = []
    for name, runs in sweep.run_groups(groups, "regions").items():
        columns = zip(
            *((len(e.regions), e.rounds, e.ended_by) for e in runs[0].epochs), strict=True
        )
        cases.append(RegionCase(name, horizon, Estimate.of(runs), *columns))
    return cases

"""How far `tuned` is from the rate, and why the paper's own instances cannot show a rate."""

from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import product

from lowerbound import paper_instance, rate
from upperbound.learners.names import make_learner
from upperbound.studies.worst_case import QUICK_EFFORT, Effort, Setting, WorstCase, worst_cases
from upperbound.sweeps.runs import Estimate
from upperbound.sweeps.simulation import replicates
from upperbound.sweeps.sweep import Sweep

# `tuned` misses a bump in some runs and finds it soon in the rest, so its mean needs many runs.
NOISY = Effort(finalists=0, reach=8)
_CHEAP_RUNS = replace(
    NOISY, heights_per_octave=4, scan_runs=2, knockout=((24, 8), (10, 28), (4, 80)), fresh_runs=200
)
TUNED_EFFORTS = {
    10**6: _CHEAP_RUNS,
    10**9: _CHEAP_RUNS,
    10**12: replace(
        NOISY, heights_per_octave=4, knockout=((16, 6), (6, 20), (3, 40)), fresh_runs=100
    ),
    10**15: replace(NOISY, knockout=((6, 4), (3, 10)), fresh_runs=100, octaves_per_survey=3),
}


def tuned_worst_cases(sweep: Sweep, seed: int, quick: bool) -> list[WorstCase]:
    horizons = (10**6,) if quick else tuple(TUNED_EFFORTS)
    levels = (0, 40) if quick else (0, 10, 20, 30, 40)
    settings = [
        Setting("tuned", t, Fraction(1, 2**level)) for t, level in product(horizons, levels)
    ]
    efforts = {at: QUICK_EFFORT if quick else TUNED_EFFORTS[at.horizon] for at in settings}
    return worst_cases(efforts, sweep, seed, "tuned")


@dataclass(frozen=True)
class OnPaperInstance:
    """Regret on the instance that the paper tunes. `fixed` gets c_eps times the rate there."""

    learner: str
    horizon: int
    gamma: Fraction
    regret: Estimate
    ratio: float


def on_paper_instances(sweep: Sweep, seed: int, quick: bool) -> list[OnPaperInstance]:
    horizons = (10**6,) if quick else (10**6, 10**9, 10**12)
    groups = {
        (name, horizon, gamma): replicates(
            paper_instance(horizon, gamma).market,
            make_learner(name, horizon),
            horizon,
            seed,
            range(4),
        )
        for horizon, gamma, name in product(
            horizons, (Fraction(1, 16), Fraction(1, 2**40)), ("fixed", "repaired")
        )
    }
    regrets = sweep.estimates(groups, "the paper's instances")
    return [
        OnPaperInstance(*key, regret, regret.mean / rate(*key[1:]))
        for key, regret in regrets.items()
    ]

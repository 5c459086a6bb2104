"""Learners, their certificates, the simulation engines, sweeps and rate fits.

The names in `__all__` are public. The submodules are private.
"""

from upperbound.engines.rounds import Learner
from upperbound.learners import make_learner
from upperbound.studies.rates import RateStudy, rate_study
from upperbound.sweeps.simulation import Simulation, simulate, simulate_own
from upperbound.sweeps.sweep import Sweep

__all__ = [
    "Learner",
    "RateStudy",
    "Simulation",
    "Sweep",
    "make_learner",
    "rate_study",
    "simulate",
    "simulate_own",
]

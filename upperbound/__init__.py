"""Learners, their certificates, the simulation engines, sweeps and rate fits.

The names in `__all__` are public. The submodules are private.
"""

from importlib.util import find_spec
from typing import TYPE_CHECKING

if (_found := find_spec("auction")) and _found.submodule_search_locations is None:
    raise ImportError(f"{_found.origin} hides shillproof's package 'auction'. Rename it")

from auction.exports import on_demand

if TYPE_CHECKING:
    from upperbound.engines.rounds import Learner
    from upperbound.learners.names import make_learner
    from upperbound.learners.own.auctions import Auctions, Outcome
    from upperbound.studies.rates import RateStudy, rate_study
    from upperbound.sweeps.comparison import Comparison, compare
    from upperbound.sweeps.simulation import Simulation, simulate, simulate_own
    from upperbound.sweeps.sweep import Sweep
else:
    __getattr__, __dir__ = on_demand(
        __name__,
        {
            "engines.rounds": "Learner",
            "learners.names": "make_learner",
            "learners.own.auctions": "Auctions Outcome",
            "studies.rates": "RateStudy rate_study",
            "sweeps.comparison": "Comparison compare",
            "sweeps.simulation": "Simulation simulate simulate_own",
            "sweeps.sweep": "Sweep",
        },
    )

__all__ = [
    "Auctions",
    "Comparison",
    "Learner",
    "Outcome",
    "RateStudy",
    "Simulation",
    "Sweep",
    "compare",
    "make_learner",
    "rate_study",
    "simulate",
    "simulate_own",
]

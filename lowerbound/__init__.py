"""Planted-bump instances, their exact KL, and the minimax lower bound.

The names in `__all__` are public. The submodules are private.
"""

from lowerbound.planted.bound import LowerBound, lower_bound
from lowerbound.planted.certificate import Certificate, recheck
from lowerbound.planted.divergence import RoundKL, TranscriptKL, round_kl, transcript_kl
from lowerbound.planted.instance import Instance
from lowerbound.planted.paper import paper_instance
from lowerbound.regimes import rate

__all__ = [
    "Certificate",
    "Instance",
    "LowerBound",
    "RoundKL",
    "TranscriptKL",
    "lower_bound",
    "paper_instance",
    "rate",
    "recheck",
    "round_kl",
    "transcript_kl",
]

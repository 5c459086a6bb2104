"""Planted-bump instances, their exact KL, and the minimax lower bound.

The names in `__all__` are public. The submodules are private.
"""

from lowerbound.bound import LowerBound, lower_bound
from lowerbound.certificate import Certificate, recheck
from lowerbound.divergence import RoundKL, TranscriptKL, round_kl, transcript_kl
from lowerbound.instance import Instance
from lowerbound.paper import paper_instance, rate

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

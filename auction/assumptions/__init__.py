"""Assumptions 1 and 2. A scan in floats finds suspects, and the law itself must confirm each.

Finding no violation is not a proof.
"""

from auction.assumptions.buyer import weak_rhr_violation
from auction.assumptions.findings import Regularity, UndecidedError, Violation
from auction.assumptions.shill import shill_regularity

__all__ = ["Regularity", "UndecidedError", "Violation", "shill_regularity", "weak_rhr_violation"]

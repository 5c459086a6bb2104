"""The claims of the paper, and the methods that decide them.

The names in `__all__` are public. The submodules are private.
"""

from verify.claim import Verdict
from verify.constants import CheckedConstant, Constant, check_constants, list_constants
from verify.ledger import Decision, decide
from verify.methods.coq import ProofError

__all__ = [
    "CheckedConstant",
    "Constant",
    "Decision",
    "ProofError",
    "Verdict",
    "check_constants",
    "decide",
    "list_constants",
]

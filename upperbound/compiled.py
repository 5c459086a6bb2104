"""Compile sequential loops with numba, once for each machine."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

from auction.formulas import utility

_Function = TypeVar("_Function", bound=Callable[..., Any])


def compiled(function: _Function) -> _Function:
    """Division by zero gives inf or NaN, as it does in numpy."""
    try:
        return cast(_Function, numba.njit(cache=True, error_model="numpy")(function))
    except RuntimeError:  # no folder can take the cache, so each process compiles anew
        return cast(_Function, numba.njit(error_model="numpy")(function))


compiled_utility = compiled(utility)

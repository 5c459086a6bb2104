"""Compile sequential loops with numba, once for each machine, and only when one is first called."""

from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

from auction.formulas import utility

_Function = TypeVar("_Function", bound=Callable[..., Any])


class _Deferred:
    def __init__(self, function: Callable[..., Any], **options: bool) -> None:
        self._function = function
        self._options: dict[str, Any] = {"error_model": "numpy", **options}
        update_wrapper(self, function)

    def __call__(self, *arguments: Any) -> Any:
        return self.dispatcher(*arguments)

    @cached_property
    def dispatcher(self) -> Any:
        import numba

        # Compiled code can call only what numba made itself.
        scope = self._function.__globals__
        for name in self._function.__code__.co_names:
            if isinstance(callee := scope.get(name), _Deferred):
                scope[name] = callee.dispatcher
        try:
            return numba.njit(cache=True, **self._options)(self._function)
        except RuntimeError:  # no folder can take the cache, so each process compiles anew
            return numba.njit(**self._options)(self._function)


def compiled(function: _Function) -> _Function:
    """Division by zero gives inf or NaN, as it does in numpy."""
    return cast(_Function, _Deferred(function))


def inlined(function: _Function) -> _Function:
    """Compiled into each caller, for the steps of a hot loop."""
    return cast(_Function, _Deferred(function, forceinline=True))


compiled_utility = compiled(utility)

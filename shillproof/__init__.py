"""The whole toolkit under one import. Each name is loaded when it is first used.

The command line, the figures and the report are private submodules of this package.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from auction import *  # noqa: F403
    from lowerbound import *  # noqa: F403
    from lowerbound import gallery as gallery
    from upperbound import *  # noqa: F403
    from verify import *  # noqa: F403

_SUBMODULES = "cli", "figures", "junit", "records", "report", "tables", "text"
_PACKAGES = "auction", "lowerbound", "upperbound", "verify"


def _homes() -> dict[str, str]:
    return {name: package for package in _PACKAGES for name in import_module(package).__all__}


def __getattr__(name: str) -> Any:
    if name == "__all__":
        return sorted([*_homes(), "gallery"])
    if name == "gallery":
        return import_module("lowerbound.gallery")
    # Python asks for a submodule here before it imports it, and that must load nothing.
    if name not in _SUBMODULES and not name.startswith("_") and (home := _homes().get(name)):
        return getattr(import_module(home), name)
    raise AttributeError(f"module 'shillproof' has no attribute {name!r}")


def __dir__() -> list[str]:
    return list(__getattr__("__all__"))

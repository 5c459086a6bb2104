"""The one exception that bad input raises."""

from collections.abc import Collection
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and what would be valid."""


def check_name(name: str, known: Collection[str], kind: str, listing: str | None = None) -> None:
    """Refuse an unknown name, with a suggestion. `listing` stands in for a long list of names."""
    if name in known:
        return
    folded = {option.casefold(): option for option in known}
    close = get_close_matches(name[:100].casefold(), folded, n=1)
    suggestion = f" Did you mean {folded[close[0]]!r}?" if close else ""
    choices = listing or f"Choose from: {', '.join(known)}."
    raise InputError(f"unknown {kind} {name[:100]!r}.{suggestion} {choices}")

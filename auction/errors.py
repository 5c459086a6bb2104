"""What bad input raises, and what doubtful input warns with."""

from collections.abc import Collection
from difflib import get_close_matches


class InputError(ValueError):
    """Input that cannot be used. The message names the cause and what would be valid."""


class ResourceError(InputError):
    """The machine failed the work: a full disk, a killed worker, a lost cluster.

    It is an `InputError` because programs catch a failed write under that name.
    """


class ReadingWarning(UserWarning):
    """Input was read one way, and may have been meant in another."""


def check_name(
    name: str, known: Collection[str], kind: str, listing: str | None = None, likeness: float = 0.6
) -> None:
    """Refuse an unknown name, with a suggestion. `listing` stands in for a long list of names."""
    if name in known:
        return
    folded = {option.casefold(): option for option in known}
    close = get_close_matches(name[:100].casefold(), folded, n=1, cutoff=likeness)
    suggestion = f" Did you mean {folded[close[0]][:100]!r}?" if close else ""
    choices = listing or f"Choose from: {', '.join(known)}."
    raise InputError(f"unknown {kind} {name[:100]!r}.{suggestion} {choices}")

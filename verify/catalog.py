"""Which claims there are and where, known without importing their mathematics.

catalog.json holds this for each module of `topics`. A module that is new or edited is imported
instead, so a stale file costs only time. `make catalog` rewrites it.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from functools import cache
from importlib import import_module
from pathlib import Path
from pkgutil import walk_packages
from typing import Any

from auction.errors import InputError, check_name
from verify import topics
from verify.claim import OURS, Claim

FILE = Path(__file__).with_name("catalog.json")
NUMBERED = re.compile(r"(Lemma|Theorem|Corollary) (\d+)")

# The order in which the paper numbers its statements.
_LEMMAS_BEFORE = {"Corollary 1": 4.5, "Theorem 2": 5.2, "Theorem 3": 5.3, "Corollary 4": 5.4}
_KINDS = {
    "lemma": r"(lemmas?|lem|lm)\.?",
    "theorem": r"(theorems?|theo|thm|th)\.?",
    "corollary": r"(corollary|corollaries|coro?r?)\.?",
}


@dataclass(frozen=True)
class Entry:
    """`repairs` is the id of the claim whose repair this is."""

    id: str
    paper: str
    label: str | None
    title: str
    depends_on: list[str]
    topic: str
    repairs: str | None


def claims_in(topic: str) -> Iterator[tuple[Claim, str | None]]:
    """Each claim and repair of a module, with the id that it repairs."""
    for claim in import_module(topic).CLAIMS:
        yield claim, None
        if claim.repair:
            yield claim.repair, claim.id


def _describe(topic: str, digest: str | None) -> dict[str, Any]:
    found = (
        Entry(c.id, c.paper, c.label, c.title, list(c.depends_on), topic, mended)
        for c, mended in claims_in(topic)
    )
    return {"digest": digest, "claims": [asdict(entry) for entry in found]}


def _digests() -> Iterator[tuple[str, str | None]]:
    for one in walk_packages(topics.__path__, f"{topics.__name__}."):
        if not one.ispkg and "._" not in one.name:
            spec = one.module_finder.find_spec(one.name, None)
            file = Path(str(spec and spec.origin))
            text = file.read_bytes().replace(b"\r\n", b"\n") if file.is_file() else None
            yield one.name, None if text is None else hashlib.sha256(text).hexdigest()[:16]


def fresh_text() -> str:
    """What catalog.json should hold."""
    return json.dumps({topic: _describe(topic, own) for topic, own in _digests()}, indent=1) + "\n"


def _stored() -> dict[str, tuple[str, list[Entry]]]:
    try:
        topics = json.loads(FILE.read_bytes()).items()
        return {name: (one["digest"], [Entry(**e) for e in one["claims"]]) for name, one in topics}
    except (OSError, ValueError, KeyError, TypeError, AttributeError):
        return {}


@cache
def by_topic() -> dict[str, list[Entry]]:
    stored = _stored()
    return {
        topic: stored[topic][1]
        if topic in stored and stored[topic][0] == digest
        else [Entry(**entry) for entry in _describe(topic, digest)["claims"]]
        for topic, digest in _digests()
    }


def _place(entry: Entry) -> tuple[int, float]:
    found = NUMBERED.search(entry.paper)
    order = _LEMMAS_BEFORE.get(found[0], float(found[2])) if found else 0
    return (0 if NUMBERED.fullmatch(entry.paper) else 2 if entry.paper == OURS else 1), order


@cache
def listed() -> tuple[Entry, ...]:
    """The numbered statements, then the steps of their proofs, then this project's claims."""
    every = (entry for own in by_topic().values() for entry in own)
    return tuple(sorted((entry for entry in every if not entry.repairs), key=_place))


@cache
def entries() -> dict[str, Entry]:
    """By id, with each repair after its claim."""
    repairs = {entry.repairs: entry for own in by_topic().values() for entry in own}
    return {one.id: one for entry in listed() for one in (entry, repairs.get(entry.id)) if one}


def kind_of(word: str) -> str | None:
    """The kind of numbered statement that a word names, in full or in a usual short form."""
    return next((kind for kind, short in _KINDS.items() if re.fullmatch(short, word.lower())), None)


def find(name: str) -> Entry:
    """The claim with this id, number (`lemma-17`, `Lemma 17`, `thm2`) or LaTeX label."""
    known = entries() | {entry.label: entry for entry in listed() if entry.label}
    key = re.sub(r"[\s~]+", "-", name.strip().lower())
    parts = re.fullmatch(r"([a-z]+\.?)[-_]?(\d*)(.*)", key)
    if key not in known and parts and (kind := kind_of(parts[1])):
        numbered = f"{kind}-{parts[2]}"
        key = numbered + parts[3].replace("_", "-") if parts[2] else key
        if numbered not in known and (parts[2] or not parts[3]):
            numbers = re.findall(rf"^{kind}-(\d+)$", "\n".join(known), re.MULTILINE)
            raise InputError(
                f"unknown claim {name[:100]!r}. The paper has {kind.title()} "
                f"{', '.join(sorted(numbers, key=int))}."
            )
    check_name(key, known, "claim", "`shillproof verify --list` shows them all.")
    return known[key]


if __name__ == "__main__":
    from auction.reading.files import write_atomically

    write_atomically(FILE, fresh_text())

"""The recheck of every kind of certificate, in memory or from a file."""

from collections.abc import Mapping
from dataclasses import fields
from decimal import Decimal
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_origin

from auction.errors import InputError, check_name
from auction.reading.files import read_json
from lowerbound.envelope import EDITED, FORMAT, Envelope
from lowerbound.families.certificate import FamilyCertificate
from lowerbound.finite.certificate import ProblemCertificate
from lowerbound.planted.certificate import Certificate
from lowerbound.regular.certificate import RegularCertificate

MAX_BYTES = 200_000_000
_WRONG_CLASS = "holds_for is not the class that the bound is proved for"
_KINDS: dict[str, Any] = {
    "planted": Certificate,
    "family": FamilyCertificate,
    "regular": RegularCertificate,
    "problem": ProblemCertificate,
}


class Rechecked(NamedTuple):
    """With no `flaw`, every key of the file is confirmed but those named in `unchecked`."""

    certificate: Envelope[Any]
    flaw: str | None
    unchecked: list[str]


def recheck(certificate: Envelope[Any]) -> str | None:
    """Prove the bound again with no search. Returns the first flaw, or None if it holds.

    Args:
        certificate: The `certified` part of any bound.

    Example:
        >>> recheck(lower_bound(1e6, 1).certified) is None
        True
    """
    return certificate.flaw() or (EDITED if certificate != certificate.sealed() else None)


def recheck_file(path: Path) -> Rechecked:
    """The file is a certificate, or the JSON output of a bound with one as `certified`."""
    stored, repeated = read_json(path, MAX_BYTES, parse_float=_number)
    beside: dict[str, object] = {}
    if isinstance(stored, dict) and "certified" in stored:
        beside, stored = stored, stored.pop("certified")
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise InputError(f'{path} is not a certificate with "format": {FORMAT}')
    check_name(name := str(stored.get("kind", "planted")), _KINDS, "kind of certificate")
    try:
        parts = {f.name: _part(f.name, f.type, stored.get(f.name)) for f in fields(_KINDS[name])}
    except InputError as error:
        raise InputError(f"{path} is not a certificate: {error}") from None
    certificate: Envelope[Any] = _KINDS[name](**parts)
    unchecked = [key for key in beside if key in certificate.remarks]
    if repeated:
        return Rechecked(certificate, f"the key {repeated[0][:40]!r} is given more than once", [])
    unread = {key: one for key, one in stored.items() if key not in parts}
    flaw = recheck(certificate) or _first_difference(unread, {"kind": name})
    stated = {key: one for key, one in beside.items() if key not in unchecked}
    try:
        common = {"format": FORMAT, "valid": True, "flaw": None}
        flaw = flaw or _first_difference(stated, common | certificate.implied(stated))
    except InputError as error:
        flaw = str(error)
    return Rechecked(certificate, flaw, unchecked)


def _first_difference(stated: Mapping[str, Any], supported: Mapping[str, Any]) -> str | None:
    for key, one in stated.items():
        if key not in supported:
            return f"this certificate does not support {key[:40]!r}"
        if isinstance(right := supported[key], dict):
            if flaw := _first_difference(one, right):
                return f"{key}: {flaw}"
        elif (type(one), one) != (type(right), right):
            return _WRONG_CLASS if key == "holds_for" else f"{key} should be {right}"
    return None


def _number(text: str) -> float:
    """Some programs write every number with a point, as in 1000000.0."""
    exact = Decimal(text)
    return int(exact) if exact.adjusted() < 20 and exact == exact.to_integral() else float(text)


def _part(name: str, kind: Any, stored: object) -> Any:
    """The stored value of a field, if it has the field's type. A tuple is of rows of strings."""
    plain = get_origin(kind) or kind
    if plain is tuple:
        wanted = get_args(get_args(kind)[0])
        if isinstance(stored, list) and all(_is_row(row, wanted) for row in stored):
            return tuple(map(tuple, stored))
        raise InputError(
            f"{name!r} must be a list of {'rows' if ... in wanted else 'pairs'} of strings"
        )
    if type(stored) is not plain:
        words = {int: "a whole number", str: "a string", dict: "an object"}
        raise InputError(f"{name!r} must be {words[plain]}")
    return stored


def _is_row(stored: object, wanted: tuple[Any, ...]) -> bool:
    if not (isinstance(stored, list) and all(type(item) is str for item in stored)):
        return False
    return ... in wanted or len(stored) == len(wanted)

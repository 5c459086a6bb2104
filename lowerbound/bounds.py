"""Certified bounds for any family, and the recheck of every kind of certificate."""

import json
from collections.abc import Mapping
from dataclasses import dataclass, fields
from fractions import Fraction
from pathlib import Path
from typing import Any

from auction.errors import InputError, check_name
from auction.numbers import check_gamma, check_horizon
from auction.reading.files import read_limited
from auction.reading.numbers import read_number
from lowerbound.balls import to_digits
from lowerbound.families import certificate as families
from lowerbound.families import search
from lowerbound.families.certificate import FamilyCertificate
from lowerbound.families.family import Family
from lowerbound.planted import bound as planted
from lowerbound.planted.certificate import Certificate
from lowerbound.regimes import enclose_rate
from lowerbound.regular import certificate as regular
from lowerbound.regular.certificate import RegularCertificate
from lowerbound.regular.family import Regular
from lowerbound.sealing import EDITED, FORMAT

SLIDING, REGULAR = NAMES = "sliding", "regular"
MAX_BYTES = 2_000_000

AnyCertificate = Certificate | FamilyCertificate | RegularCertificate
_KINDS: dict[str, type[AnyCertificate]] = {
    "planted": Certificate,
    "family": FamilyCertificate,
    "regular": RegularCertificate,
}
_CLASSES = {
    Certificate: planted.MARKET_CLASS,
    FamilyCertificate: families.MARKET_CLASS,
    RegularCertificate: regular.MARKET_CLASS,
}


@dataclass(frozen=True)
class FamilyBound:
    """Regret that no learner can stay below on every market of `holds_for`.

    `certified.construction()` is the family that shows it, with nothing left open.
    """

    rate: str
    certified: FamilyCertificate | RegularCertificate
    holds_for: str


def family_bound(family: Family | str, horizon: int, gamma: Fraction) -> FamilyBound:
    """Search over what the family leaves open, then prove its bound. A name is one of ours."""
    horizon, gamma = check_horizon(horizon), check_gamma(gamma)
    certified: FamilyCertificate | RegularCertificate
    if family == REGULAR:
        certified = regular.best_certificate(horizon, gamma)
    else:
        certified = families.certify(_settle_bumps(family, horizon, gamma), horizon, gamma)
    if flaw := recheck(certified):
        raise InputError(f"these numbers give no certificate that can be read back: {flaw}")
    return FamilyBound(_rate(horizon, gamma), certified, market_class(certified))


def settle(family: Family | str, horizon: int, gamma: Fraction) -> Family | Regular:
    """The family that `family_bound` would certify."""
    if family == REGULAR:
        return regular.best_certificate(horizon, gamma).construction()
    return _settle_bumps(family, horizon, gamma)


def _settle_bumps(family: Family | str, horizon: int, gamma: Fraction) -> Family:
    if isinstance(family, str):
        check_name(family, NAMES, "family")
        return search.best_sliding(horizon, gamma)
    return search.settled(family, horizon, gamma)


def _rate(horizon: int, gamma: Fraction) -> str:
    return to_digits(lambda: enclose_rate(horizon, gamma), 12)


def market_class(certificate: AnyCertificate) -> str:
    return _CLASSES[type(certificate)]


def recheck(certificate: AnyCertificate) -> str | None:
    """Prove the bound again with no search. Returns the first flaw, or None if it holds."""
    try:
        flaw = certificate.flaw()
    except InputError as error:
        return str(error)
    return flaw or (EDITED if certificate != certificate.sealed() else None)


def flaw_beside(certificate: AnyCertificate, stated: Mapping[str, object]) -> str | None:
    """The first flaw in what the output of `bound --json` states beside its valid certificate."""
    if isinstance(certificate, Certificate):
        return planted.flaw_beside(certificate, stated)
    rate = _rate(certificate.horizon, read_number(certificate.gamma))
    if stated.get("rate", rate) != rate:
        return f"rate should be {rate}"
    if stated.get("holds_for", market_class(certificate)) != market_class(certificate):
        return "holds_for is not the class of markets that the bound is proved for"
    unknown = stated.keys() - {"format", "rate", "holds_for"}
    return f"this certificate does not support {min(unknown)[:40]!r}" if unknown else None


def read_certificate(path: Path) -> tuple[AnyCertificate, dict[str, object]]:
    """A certificate, and what stands beside it if it is the `certified` part of `bound --json`."""
    content = read_limited(path, MAX_BYTES)
    try:
        stored = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not JSON: {error}") from None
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
    return _KINDS[name](**parts), beside


def _part(name: str, kind: object, stored: object) -> Any:
    if name == "schedule":
        if isinstance(stored, list) and all(_is_pair_of_strings(pair) for pair in stored):
            return tuple(map(tuple, stored))
        raise InputError("'schedule' must be a list of pairs of strings")
    plain: Any = dict if name == "family" else kind
    if type(stored) is not plain:
        words = {int: "a whole number", str: "a string", dict: "an object"}
        raise InputError(f"{name!r} must be {words[plain]}")
    return stored


def _is_pair_of_strings(stored: object) -> bool:
    return isinstance(stored, list) and [type(item) for item in stored] == [str, str]

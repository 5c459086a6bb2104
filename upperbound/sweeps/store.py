"""Finished runs on disk, one JSON file each, so that an interrupted sweep can resume."""

import hashlib
import json
import warnings
from dataclasses import asdict
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from auction import InputError
from auction.reading.files import check_writable, read_limited, write_atomically
from upperbound.desk import Epoch
from upperbound.learners.own.learner import Own
from upperbound.sweeps.runs import Run, RunSettings

_FORMAT = 1
_MAX_BYTES = 20_000_000


class DamagedRunWarning(UserWarning):
    """A stored run could not be trusted, and is being computed again."""


@cache
def code_version() -> str:
    """A digest of the source that a run depends on, and of the libraries that draw its numbers."""
    digest = hashlib.sha256(" ".join(map(version, ("numpy", "scipy", "numba"))).encode())
    for package in ("auction", "lowerbound", "upperbound"):
        for source in sorted((Path(__file__).parents[2] / package).rglob("*.py")):
            digest.update(source.read_text(encoding="utf-8").encode())
    return digest.hexdigest()[:16]


def run_id(settings: RunSettings) -> str:
    own = f"-{settings.learner.source.version}" if isinstance(settings.learner, Own) else ""
    return f"{settings.digest[:32]}-{code_version()}{own}"


class Store:
    def __init__(self, folder: Path) -> None:
        check_writable(folder)
        self._folder = folder

    def save(self, settings: RunSettings, run: Run) -> None:
        body = {
            "format": _FORMAT,
            "id": run_id(settings),
            "settings": repr(settings),
            "run": asdict(run),
        }
        write_atomically(self._path(settings), json.dumps({**body, "checksum": _checksum(body)}))

    def load(self, settings: RunSettings) -> Run | None:
        """The stored run, or None if there is none or it is damaged."""
        path = self._path(settings)
        if not path.exists():
            return None
        try:
            return _parse(json.loads(read_limited(path, _MAX_BYTES)), run_id(settings))
        except (ValueError, RecursionError) as error:
            message = f"the stored run {path} is damaged ({error}); computing it again"
            warnings.warn(message, DamagedRunWarning, stacklevel=2)
            return None

    def _path(self, settings: RunSettings) -> Path:
        return self._folder / f"{run_id(settings)}.json"


def _checksum(body: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(body, sort_keys=True).encode()).hexdigest()


def _parse(body: Any, expected_id: str) -> Run:
    if not isinstance(body, dict) or body.pop("checksum", None) != _checksum(body):
        raise InputError("its checksum does not match")
    if (body.get("format"), body.get("id")) != (_FORMAT, expected_id):
        raise InputError("it belongs to another run or format")
    run = body["run"]
    epochs = (Epoch(**e | {"regions": tuple(map(tuple, e["regions"]))}) for e in run["epochs"])
    return Run(run["regret"], tuple(run["curve"]), tuple(epochs))

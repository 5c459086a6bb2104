"""The report's folder, written so that no run can damage a finished report."""

import json
import signal
from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

import cattrs

from auction import InputError
from auction.reading.files import check_writable, read_limited, staged
from auction.reading.numbers import read_number
from shillproof.records import FORMAT
from shillproof.report.results import Results
from upperbound.sweeps.parallel import ignoring

_RESULTS = "results.json"
_MAX_BYTES = 50_000_000
_SIGNATURE = b"shillproof report"


def read_results(folder: Path) -> Results:
    path = folder / _RESULTS
    content = read_limited(path, _MAX_BYTES)
    try:
        stored = json.loads(content)
        settings = stored["settings"]
        valid = stored["format"] == FORMAT and (
            type(settings["quick"]),
            type(settings["seed"]),
        ) == (bool, int)
    except (ValueError, KeyError, TypeError, RecursionError):
        valid = False
    if not valid:
        raise InputError(f"{path} is not the results file of a report in format {FORMAT}")
    converter = cattrs.Converter()
    converter.register_structure_hook(Fraction, lambda text, _: read_number(text))
    try:
        return converter.structure(stored, Results)
    except cattrs.BaseValidationError as error:
        raise InputError(f"{path} is damaged: {cattrs.transform_error(error)[0]}") from None


def choose(folder: Path, quick: bool) -> Path:
    """Where a new report goes: never over other people's files, nor a quick one over a full one."""
    check_writable(folder)
    for page in (folder / "README.md", folder / "index.html"):
        if page.exists() and _SIGNATURE not in read_limited(page, _MAX_BYTES)[:600]:
            raise InputError(
                f"{page} is not part of a report and would be lost; choose another --out"
            )
    if not (folder / _RESULTS).exists():
        return folder
    try:
        is_full = not read_results(folder).settings.quick
    except InputError as error:
        raise InputError(f"{error}; move it away, or choose another --out") from None
    return choose(folder / "quick", quick) if quick and is_full else folder


def publish(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write all the files aside, and only then rename them into place."""
    contents = {folder / name: content for name, content in files.items()}
    with staged(contents) as commit, ignoring(signal.SIGINT, signal.SIGTERM):
        commit()

"""The report's folder, written so that no run can damage a finished report."""

import json
import signal
import tempfile
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from auction import InputError
from auction.files import check_writable, read_limited, write_atomically
from shillproof.records import FORMAT, Json

_RESULTS = "results.json"
_MAX_BYTES = 50_000_000
_SIGNATURE = b"shillproof report"


def read_results(folder: Path) -> Json:
    path = folder / _RESULTS
    content = read_limited(path, _MAX_BYTES)
    try:
        results: Json = json.loads(content)
        settings = results["settings"]
        valid = (
            results["format"] == FORMAT
            and type(settings["quick"]) is bool
            and type(settings["seed"]) is int
        )
    except (ValueError, KeyError, TypeError, RecursionError):
        valid = False
    if not valid:
        raise InputError(f"{path} is not the results file of a report in format {FORMAT}")
    return results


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
        is_full = not read_results(folder)["settings"]["quick"]
    except InputError as error:
        raise InputError(f"{error}; move it away, or choose another --out") from None
    return choose(folder / "quick", quick) if quick and is_full else folder


def publish(folder: Path, files: Mapping[str, bytes]) -> None:
    """Write all the files aside, and only then rename them into place."""
    for name in files:
        check_writable((folder / name).parent)
    with tempfile.TemporaryDirectory(dir=folder, prefix=".draft-") as draft:
        for name, content in files.items():
            write_atomically(Path(draft, name), content)
        with _uninterrupted():
            for name in files:
                try:
                    Path(draft, name).replace(folder / name)
                except OSError as error:
                    raise InputError(f"cannot write {folder / name}: {error.strerror}") from error


@contextmanager
def _uninterrupted() -> Iterator[None]:
    is_main = threading.current_thread() is threading.main_thread()
    stops = (signal.SIGINT, signal.SIGTERM) if is_main else ()
    handlers = {stop: signal.signal(stop, signal.SIG_IGN) for stop in stops}
    try:
        yield
    finally:
        for stop, handler in handlers.items():
            signal.signal(stop, handler)

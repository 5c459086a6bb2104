"""Progress on stderr: bars on a terminal, and plain lines in a file or a CI log."""

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import TYPE_CHECKING, Any

from shillproof.cli.output import complain, console

if TYPE_CHECKING:
    from rich.progress import Progress

Report = Callable[[str, int, int], None]  # the stage, then how much is done and how much in all

_FIRST_LINE, _LONGEST_PAUSE = 2.0, 30.0  # seconds


@contextmanager
def progress_reports() -> Iterator[Report]:
    with _bars() if sys.stderr and sys.stderr.isatty() else _lines() as report:
        yield report


@contextmanager
def _lines() -> Iterator[Report]:
    """Lines come by the clock, so that a slow step is not silent and short work prints none."""
    started, finished = time.monotonic(), threading.Event()
    latest: list[tuple[str, int, int]] = []
    shown: set[str] = set()

    def say(stage: str, done: int, total: int) -> None:
        complain(f"{stage}: {done:,} of {total:,} after {time.monotonic() - started:.0f} s")

    def keep_saying() -> None:
        pause = _FIRST_LINE
        while not finished.wait(pause):
            stage, done, total = latest[-1]
            if done < total:
                shown.add(stage)
                say(stage, done, total)
            pause = min(1.5 * pause, _LONGEST_PAUSE)

    clock = threading.Thread(target=keep_saying, daemon=True)

    def report(stage: str, done: int, total: int) -> None:
        is_first = not latest
        latest[:] = [(stage, done, total)]
        if is_first:
            clock.start()
        if done == total and stage in shown:
            shown.discard(stage)
            say(stage, done, total)

    try:
        yield report
    finally:
        finished.set()
        if clock.is_alive():
            clock.join()


@contextmanager
def _bars() -> Iterator[Report]:
    bars: dict[str, Any] = {}
    with ExitStack() as started:
        display = cache(lambda: started.enter_context(_display()))

        def report(stage: str, done: int, total: int) -> None:
            if stage not in bars:
                bars[stage] = display().add_task(stage)
            display().update(bars[stage], completed=done, total=total)

        yield report


def _display() -> "Progress":
    from rich.progress import Progress, TimeElapsedColumn

    columns = (*Progress.get_default_columns()[:3], TimeElapsedColumn())
    return Progress(*columns, console=console(stderr=True), redirect_stdout=False)

"""Run tasks on a Dask cluster, and notice when it is lost."""

import time
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import CancelledError
from contextlib import suppress
from typing import Any, TypeVar

from auction import InputError, ResourceError
from upperbound.sweeps.store import code_version

_Result = TypeVar("_Result")
_CONNECT_SECONDS, _WORKER_SECONDS, _POLL_SECONDS = 5, 30, 1
_BATCH = 16


def on_cluster(
    address: str, tasks: Sequence[Callable[[], _Result]]
) -> Generator[_Result, None, None]:
    """The tasks' results as they finish."""
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise InputError("a scheduler needs Dask: install shillproof's `cluster` extra") from None
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    size = max(1, min(_BATCH, len(tasks) // 64))
    batches = [list(tasks[start : start + size]) for start in range(0, len(tasks), size)]
    try:
        futures = client.map(_run_batch, batches, version=code_version(), pure=False)
        for outcome in _outcomes(client, futures, address):
            if not isinstance(outcome, list):
                raise outcome[1] if isinstance(outcome, tuple) else CancelledError
            yield from outcome
    except KilledWorker:
        raise ResourceError("a run killed several Dask workers, perhaps for memory") from None
    except (OSError, CancelledError):
        raise ResourceError(f"lost the Dask scheduler at {address}") from None
    finally:
        with suppress(OSError):
            client.close(timeout=_CONNECT_SECONDS)


def _outcomes(client: Any, futures: Sequence[Any], address: str) -> Iterator[Any]:
    """A batch's results, or Dask's record of its failure.

    Nothing here may block: Dask waits for ever for a worker, even for a result that was finished.
    """
    from distributed import as_completed

    finished = as_completed(futures, loop=client.loop, with_results=True, raise_errors=False)
    staffed = time.monotonic()
    while not finished.is_empty():
        if ready := [outcome for _, outcome in finished.next_batch(block=False)]:
            # Losing the cluster cancels the rest, and what has finished must come first.
            yield from sorted(ready, key=lambda outcome: not isinstance(outcome, list))
            staffed = time.monotonic()
        elif time.monotonic() - staffed < _POLL_SECONDS:
            time.sleep(0.01)
        elif client.status != "running":
            raise CancelledError
        elif client.nthreads():
            staffed = time.monotonic()
        elif time.monotonic() - staffed > _WORKER_SECONDS:
            raise ResourceError(
                f"the Dask scheduler at {address} has had no workers for {_WORKER_SECONDS} seconds"
            )
        else:
            time.sleep(_POLL_SECONDS / 4)


def _run_batch(tasks: Sequence[Callable[[], _Result]], version: str) -> list[_Result]:
    if code_version() != version:
        raise InputError("a Dask worker has another version of shillproof, numpy, scipy or numba")
    return [task() for task in tasks]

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
        for future in _as_finished(client, futures, address):
            yield from future.result()
    except KilledWorker:
        raise ResourceError("a run killed several Dask workers, perhaps for memory") from None
    except (OSError, CancelledError):
        raise ResourceError(f"lost the Dask scheduler at {address}") from None
    finally:
        with suppress(OSError):
            client.close(timeout=_CONNECT_SECONDS)


def _as_finished(client: Any, futures: Sequence[Any], address: str) -> Iterator[Any]:
    """Dask itself would wait for ever for a worker."""
    from distributed import as_completed

    finished, staffed = as_completed(futures, loop=client.loop), time.monotonic()
    while not finished.is_empty():
        if batch := finished.next_batch(block=False):
            # Losing the cluster cancels the rest, and what has finished must come first.
            yield from sorted(batch, key=lambda future: future.status != "finished")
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

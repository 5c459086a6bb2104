"""Many runs at once: on local processes or a Dask cluster, resuming from a store."""

from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from auction import InputError
from upperbound.sweeps.parallel import in_parallel
from upperbound.sweeps.runs import Estimate, Run, RunSettings
from upperbound.sweeps.store import Store, code_version

Progress = Callable[[str, int, int], None]  # the stage, then runs done and runs in all
_Key = TypeVar("_Key", bound=Hashable)
_CONNECT_SECONDS = 5
_CLUSTER_BATCH = 16


def no_progress(stage: str, done: int, total: int) -> None:
    """Ignore progress."""


@dataclass(frozen=True)
class Sweep:
    """Where and how runs are computed. No choice made here changes a result.

    `scheduler` is the address of a Dask scheduler, and `store` a folder of finished runs.
    """

    jobs: int = 1
    scheduler: str | None = None
    store: Path | None = None
    progress: Progress = no_progress

    def run(self, settings: Sequence[RunSettings], stage: str = "runs") -> list[Run]:
        if not settings:
            return []
        store = Store(self.store) if self.store else None
        results = {i: run for i, one in enumerate(settings) if store and (run := store.load(one))}
        missing = [(i, one) for i, one in enumerate(settings) if i not in results]
        self.progress(stage, len(results), len(settings))
        for index, run in self._compute(missing):
            if store:
                store.save(settings[index], run)
            results[index] = run
            self.progress(stage, len(results), len(settings))
        return [results[index] for index in range(len(settings))]

    def run_groups(
        self, groups: Mapping[_Key, Sequence[RunSettings]], stage: str
    ) -> dict[_Key, list[Run]]:
        """Run all the groups as one sweep, and hand each group its own results."""
        runs = iter(self.run([one for group in groups.values() for one in group], stage))
        return {key: [next(runs) for _ in group] for key, group in groups.items()}

    def estimates(
        self, groups: Mapping[_Key, Sequence[RunSettings]], stage: str
    ) -> dict[_Key, Estimate]:
        return {key: Estimate.of(runs) for key, runs in self.run_groups(groups, stage).items()}

    def _compute(self, tasks: list[tuple[int, RunSettings]]) -> Iterator[tuple[int, Run]]:
        if self.scheduler and tasks:
            return _on_cluster(self.scheduler, tasks)
        return in_parallel([partial(_run_task, task) for task in tasks], self.jobs)


def _run_task(task: tuple[int, RunSettings]) -> tuple[int, Run]:
    return task[0], task[1].run()


def _run_batch(tasks: list[tuple[int, RunSettings]], version: str) -> list[tuple[int, Run]]:
    if code_version() != version:
        raise InputError("a Dask worker has another version of shillproof, numpy, scipy or numba")
    return [_run_task(task) for task in tasks]


def _on_cluster(address: str, tasks: list[tuple[int, RunSettings]]) -> Iterator[tuple[int, Run]]:
    try:
        from distributed import Client, as_completed
    except ImportError:
        raise InputError("a scheduler needs Dask: install shillproof's `cluster` extra") from None
    try:
        client: Any = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
    with client:
        try:
            client.wait_for_workers(1, timeout=6 * _CONNECT_SECONDS)
        except TimeoutError:
            raise InputError(f"the Dask scheduler at {address} has no workers") from None
        size = max(1, min(_CLUSTER_BATCH, len(tasks) // 64))
        batches = [tasks[start : start + size] for start in range(0, len(tasks), size)]
        futures = client.map(_run_batch, batches, version=code_version(), pure=False)
        for future in as_completed(futures, loop=client.loop):
            yield from future.result()

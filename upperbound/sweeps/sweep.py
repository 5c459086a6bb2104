"""Many runs at once: on local processes or a Dask cluster, resuming from a store."""

import sys
from collections.abc import Callable, Generator, Hashable, Mapping, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeVar

from auction import ResourceError
from auction.reading.parameters import exact_whole
from upperbound.learners.own.learner import Own
from upperbound.sweeps.cluster import on_cluster
from upperbound.sweeps.parallel import in_parallel
from upperbound.sweeps.runs import Estimate, Run, RunSettings
from upperbound.sweeps.store import Store

Progress = Callable[[str, int, int], None]  # the stage, then runs done and runs in all
_Key = TypeVar("_Key", bound=Hashable)


def no_progress(stage: str, done: int, total: int) -> None:
    """Ignore progress."""


@dataclass(frozen=True)
class Sweep:
    """Where and how runs are computed. No choice made here changes a result.

    Args:
        jobs: The number of local processes, or -1 for one on each core.
        scheduler: The address of a Dask scheduler to use in their place.
        store: A folder that keeps finished runs, and from which a later call resumes.
        progress: It is called with the name of a stage, the runs done and the runs in all.
    """

    jobs: int = 1
    scheduler: str | None = None
    store: Path | str | None = None
    progress: Progress = no_progress

    def __post_init__(self) -> None:
        jobs = exact_whole(self.jobs, "the number of jobs", -sys.maxsize, sys.maxsize)
        object.__setattr__(self, "jobs", jobs)

    def run(self, settings: Sequence[RunSettings], stage: str = "runs") -> list[Run]:
        if not settings:
            return []
        store = Store(Path(self.store)) if self.store else None
        results = {i: run for i, one in enumerate(settings) if store and (run := store.load(one))}
        missing = [(i, one) for i, one in enumerate(settings) if i not in results]
        self.progress(stage, len(results), len(settings))
        try:
            with closing(self._compute(missing)) as finished:
                for index, run in finished:
                    if store:
                        store.save(settings[index], run)
                    results[index] = run
                    self.progress(stage, len(results), len(settings))
        except ResourceError as error:
            kept = (
                f"Finished runs are kept in {self.store}, and a rerun resumes from them"
                if store
                else "With `store`, finished runs would be kept"
            )
            raise ResourceError(f"{error}. {kept}") from None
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

    def _compute(
        self, missing: list[tuple[int, RunSettings]]
    ) -> Generator[tuple[int, Run], None, None]:
        # The longest first, so that no worker is left alone with one at the end.
        missing = sorted(missing, key=lambda task: -task[1].horizon)
        tasks = [partial(_run_task, *task) for task in missing]
        if self.scheduler or self.jobs > 1:
            for learner in (settings.learner for _, settings in missing):
                if isinstance(learner, Own):
                    _ = learner.source.version  # refuses, by name, code that cannot travel
        if self.scheduler and tasks:
            return on_cluster(self.scheduler, tasks)
        if len(tasks) == 1 and missing[0][1].is_long:
            tasks = [partial(tasks[0], partial(self.progress, "rounds"))]
        return in_parallel(tasks, self.jobs)


def _run_task(
    index: int, settings: RunSettings, watch: Callable[[int, int], None] | None = None
) -> tuple[int, Run]:
    return index, settings.run(watch)

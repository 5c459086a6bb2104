import pytest
from distributed import LocalCluster

from auction import ResourceError, read_market
from upperbound import Sweep, simulate
from upperbound.sweeps import cluster

MARKET = read_market("uniform(0, 1)", "point(0)")


def lose_workers(local):
    local.scale(0)


def lose_scheduler(local):
    local.sync(local.scheduler.close)


@pytest.mark.parametrize(
    ("lose", "cause"), [(lose_workers, "no workers"), (lose_scheduler, "lost the Dask scheduler")]
)
def test_a_lost_cluster_is_named_and_finished_runs_are_kept(tmp_path, monkeypatch, lose, cause):
    monkeypatch.setattr(cluster, "_WORKER_SECONDS", 2)
    seen = []

    def progress(stage, done, total):
        seen.append(done)
        if done == 3:
            lose(local)

    on_loopback = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(n_workers=1, threads_per_worker=1, processes=False, **on_loopback) as local:
        sweep = Sweep(scheduler=local.scheduler_address, store=tmp_path, progress=progress)
        with pytest.raises(ResourceError, match=f"{cause}.*kept in"):
            simulate(MARKET, "fixed", 10**9, runs=5000, sweep=sweep)
    assert 3 <= len(list(tmp_path.glob("*.json"))) == max(seen) < 5000

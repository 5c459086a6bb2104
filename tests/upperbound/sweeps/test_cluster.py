import json
import subprocess
import sys
import time

import pytest

from auction import InputError, ResourceError, read_market
from upperbound import Sweep, simulate
from upperbound.sweeps import cluster

MARKET = read_market("uniform(0, 1)", "point(0)")
ON_LOOPBACK = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture
def dask(tmp_path):
    """A scheduler's address, and its process and that of its one worker."""
    contact = tmp_path / "scheduler.json"
    options = {"scheduler": ["--port", "0"], "worker": ["--no-nanny", "--nthreads", "1"]}
    processes = {
        name: subprocess.Popen(
            [sys.executable, "-m", "dask", name, *ON_LOOPBACK, "--scheduler-file", contact, *own],
            stderr=subprocess.DEVNULL,
        )
        for name, own in options.items()
    }
    while not (contact.exists() and contact.read_text().endswith("}")):
        assert processes["scheduler"].poll() is None
        time.sleep(0.05)
    yield json.loads(contact.read_text())["address"], processes
    for process in processes.values():
        process.kill()
        process.wait()


@pytest.mark.parametrize(
    ("victim", "cause"), [("worker", "no workers"), ("scheduler", "lost the Dask scheduler")]
)
def test_a_lost_cluster_is_named_and_finished_runs_are_kept(
    tmp_path, monkeypatch, dask, victim, cause
):
    (address, processes), seen = dask, []

    def progress(stage, done, total):
        seen.append(done)
        if done == 3:
            time.sleep(0.3)  # so that finished results are lost with the worker
            monkeypatch.setattr(cluster, "_WORKER_SECONDS", 2)
            processes[victim].kill()

    sweep = Sweep(scheduler=address, store=tmp_path / "runs", progress=progress)
    with pytest.raises(ResourceError, match=f"{cause}.*kept in"):
        simulate(MARKET, "fixed", 10**9, runs=5000, sweep=sweep)
    assert 3 <= len(list(tmp_path.glob("runs/*.json"))) == max(seen) < 5000


def test_a_workers_own_error_comes_back_as_it_is(monkeypatch, dask):
    monkeypatch.setattr(cluster, "code_version", lambda: "another")
    with pytest.raises(InputError, match="another version"):
        simulate(MARKET, "fixed", 1000, sweep=Sweep(scheduler=dask[0]))

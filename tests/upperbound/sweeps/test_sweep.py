import json
import os
import signal
import subprocess
import sys
import time

import pytest
from distributed import LocalCluster

from auction import read_market
from upperbound import Sweep, simulate
from upperbound.sweeps import store
from upperbound.sweeps.runs import RunSettings
from upperbound.sweeps.store import DamagedRunWarning

LAWS = ("cdf(p^2)", "0.25*point(0) + 0.75*point(1)", "uniform(0, 1)")
MARKET = read_market(*LAWS)


def simulation(sweep, runs=4, seed=3):
    return simulate(MARKET, "repaired", 200_000, runs=runs, seed=seed, sweep=sweep)


def test_results_do_not_depend_on_where_they_are_computed():
    alone = simulation(Sweep())
    assert len(set(alone.regret.runs + simulation(Sweep(), seed=4).regret.runs)) == 8
    assert simulation(Sweep(jobs=2)) == alone
    with LocalCluster(
        n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None
    ) as cluster:
        assert simulation(Sweep(scheduler=cluster.scheduler_address)) == alone


def test_a_killed_sweep_resumes_to_the_same_result(tmp_path):
    laws = [
        part for pair in zip(("--buyer", "--shill", "--values"), LAWS, strict=True) for part in pair
    ]
    options = ["--horizon", "200000", "--runs", "30", "--seed", "3", "--store", str(tmp_path)]
    with subprocess.Popen(
        [sys.executable, "-m", "shillproof", "simulate", *laws, *options]
    ) as process:
        while len(list(tmp_path.glob("*.json"))) < 3 and process.poll() is None:
            time.sleep(0.01)
        process.kill()
    kept = {path: path.stat().st_mtime_ns for path in tmp_path.glob("*.json")}
    assert process.returncode == -signal.SIGKILL
    assert 3 <= len(kept) < 30
    assert simulation(Sweep(store=tmp_path), runs=30) == simulation(Sweep(), runs=30)
    assert all(path.stat().st_mtime_ns == written for path, written in kept.items())


def double_the_regret(path):
    body = json.loads(path.read_text())
    body["run"]["regret"] *= 2
    path.write_text(json.dumps(body))


def swap_in_another_run(path):
    path.write_bytes(next(other for other in path.parent.iterdir() if other != path).read_bytes())


@pytest.mark.parametrize(
    "damage", [lambda path: os.truncate(path, 40), double_the_regret, swap_in_another_run]
)
def test_a_damaged_run_is_reported_and_computed_again(tmp_path, damage, monkeypatch):
    expected = simulation(Sweep(store=tmp_path), runs=2)
    victim = next(tmp_path.iterdir())
    damage(victim)
    with pytest.warns(DamagedRunWarning, match=victim.name):
        assert simulation(Sweep(store=tmp_path), runs=2) == expected
    monkeypatch.setattr(RunSettings, "run", None)
    assert simulation(Sweep(store=tmp_path), runs=2) == expected


def test_runs_of_other_code_are_kept_but_not_reused(tmp_path, monkeypatch):
    simulation(Sweep(store=tmp_path), runs=1)
    monkeypatch.setattr(store, "code_version", lambda: "another")
    simulation(Sweep(store=tmp_path), runs=1)
    assert [json.loads(path.read_text())["format"] for path in tmp_path.iterdir()] == [1, 1]


def test_one_long_run_reports_its_rounds(monkeypatch):
    monkeypatch.setattr("upperbound.sweeps.runs._LONG", 1000)
    seen = []
    sweep = Sweep(progress=lambda *state: seen.append(state))
    simulate(MARKET, "fixed", 200_000, sweep=sweep)
    played = [done for stage, done, total in seen if (stage, total) == ("rounds", 200_000)]
    assert (len(played) > 2, played[-1]) == (True, 200_000)

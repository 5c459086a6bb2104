"""Wall time and peak memory of the commands that have a budget, each in a new process."""

import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

HARD = "--gamma 1 --horizon 1e15 --cell 2"
FLAT = "--horizon 1e15 --buyer cdf(min(1,0.01/(1.000001-p))) --shill point(0)"  # every bid ties
VALUES = "+".join(f"point({k}/65)/65" for k in range(1, 66))
EVEN_VALUES = "--horizon 1e15 --shill point(1) --values samples('even.csv') --value-grid 200"
EXAMPLE = Path(__file__).resolve().parents[1] / "examples/explore_then_commit.py"
BUDGETS = {
    "--help": 0.5,
    f"simulate --learner repaired {HARD}": 2,
    f"simulate --learner tuned {HARD}": 2,
    f"simulate --learner banded {HARD}": 10,
    f"simulate --learner banded {FLAT}": 10,
    f"simulate --learner tuned --horizon 1e12 --buyer U(0,1) --shill 0 --values {VALUES}": 10,
    f"simulate --learner tuned {FLAT} --values samples('values.csv') --value-grid 1025": 60,
    f"simulate --learner laddered --buyer U(0,1) {EVEN_VALUES}": 20,
    f"simulate --learner laddered --buyer point(1) {EVEN_VALUES}": 20,  # no bid is ever dropped
    "compare --buyer beta(2,5) --shill U(0,1) --value 0.8 --learner tuned thompson repaired": 30,
    "compare --buyer beta(2,5) --shill U(0,1) --values U(0,1) --learner tuned ucb repaired": 30,
    f"rates --learner {EXAMPLE}:learner": 120,
    "bound --horizon 1e15 --gamma 1e-15": 10,
    "bound --family sliding --horizon 1e15 --gamma 2^-40 --certificate sliding.json": 20,
    "bound --recheck sliding.json": 10,
    "bound --family regular --horizon 1e15 --gamma 2^-40": 20,
}


def measure(arguments, folder):
    command = [sys.executable, "-m", "shillproof", *arguments.split()]
    start = time.perf_counter()
    process = subprocess.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"shillproof {arguments} failed")
    return time.perf_counter() - start, usage.ru_maxrss / 1024


def one_run(learner):
    """The run alone, with Python started and the compiled code loaded."""
    from lowerbound import paper_instance
    from upperbound import simulate

    market = paper_instance(10**15, 1, cell=2).market
    simulate(market, learner, 10**9)
    start = time.perf_counter()
    simulate(market, learner, 10**15)
    return time.perf_counter() - start


def main():
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "values.csv").write_text("".join(f"{1 - k / 1e8}\n" for k in range(1025)))
        Path(folder, "even.csv").write_text("".join(f"{k / 200}\n" for k in range(1, 201)))
        for arguments, budget in BUDGETS.items():
            if arguments.startswith(("simulate", "compare")):
                measure(arguments, folder)  # the first run on a machine compiles
            seconds, megabytes = measure(arguments, folder)
            print(
                f"{seconds:6.2f} s, {seconds / budget:4.0%} of its budget, {megabytes:4.0f} MB: "
                f"{arguments[:100]}"
            )
    for learner in ("repaired", "tuned", "banded"):
        print(f"{one_run(learner):6.2f} s: one run of {learner} at T = 1e15, without start-up")


if __name__ == "__main__":
    main()

"""This tree's times over those of the release, from alternating runs in new processes.

`--full` also times the whole report, with and without its search, from no compiled code.
"""

import compileall
import filecmp
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT, RELEASE = Path(__file__).parents[1], "1beaa95"
PACKAGES = "auction", "lowerbound", "proofs", "shillproof", "upperbound", "verify"
REPEATS = {"verify --list": 9, "verify": 3, "report --quick": 3}
LEMMAS = [f"verify lemma-{number}" for number in range(1, 18)]
IMPORTS_ALONE = "import gc, os; gc.disable(); import flint, numpy, sympy, z3; os._exit(0)"
CLAIMS_AND_FIGURES = """
import gc, os, pathlib; gc.disable()
import upperbound, verify
verify.decide(jobs=os.cpu_count())
from shillproof.report import folder, render
render.files(folder.read_results(pathlib.Path("reports")), upperbound.Sweep(os.cpu_count()))
gc.freeze()
"""
ROUNDS = """
import time
from auction import read_market
from upperbound import simulate
market = read_market("uniform(0, 1)", "0.25*point(0) + 0.75*point(1)", "uniform(0, 1)")
simulate(market, "repaired", 10**6)
start = time.perf_counter()
simulate(market, "repaired", 10**7, runs=3)
print(time.perf_counter() - start)
"""


def unpack(folder):
    """Both trees as pip leaves them, with bytecode and no compiled learners."""
    ours, released = folder / "ours", folder / "released"
    for package in PACKAGES:
        no_cache = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, ours / package, ignore=no_cache)
    subprocess.run(["git", "archive", RELEASE, "-o", folder / "r.tar"], cwd=ROOT, check=True)
    shutil.unpack_archive(folder / "r.tar", released)
    shutil.rmtree(released / "reports")
    compileall.compile_dir(folder, quiet=1)
    return ours, released


def python(tree, *arguments):
    start = time.perf_counter()
    done = subprocess.run(
        [sys.executable, *arguments],
        cwd=tree,
        env={**os.environ, "PYTHONPATH": str(tree)},
        capture_output=True,
        check=True,
    )
    return time.perf_counter() - start, done.stdout


def command(line):
    return lambda tree: python(tree, "-m", "shillproof", *line.split())[0]


def compare(name, trees, repeats, ours, theirs=None):
    pairs = [(ours(trees[0]), (theirs or ours)(trees[1])) for _ in range(repeats)]
    now, then = (statistics.median(side) for side in zip(*pairs, strict=True))
    ratio = statistics.median(one / other for one, other in pairs)
    print(f"{now:7.2f} s against {then:7.2f} s, ratio {ratio:.2f}: {name}", flush=True)
    return ratio


def compare_full_reports(trees):
    ours, released = trees
    told = shutil.copytree(ours, ours.with_name("told"))
    budget = command("report --out full")(released)
    for name, tree, arguments in (
        ("report", ours, ("-m", "shillproof", "report")),
        ("report without its search", told, (ROOT / "benchmarks/without_search.py",)),
    ):
        seconds = python(tree, *arguments, "--out", "full")[0]
        made = [path for path in (tree / "full").rglob("*") if path.is_file()]
        stored = (ROOT / "reports" / path.relative_to(tree / "full") for path in made)
        same = sum(map(filecmp.cmp, made, stored))
        print(f"{seconds:7.2f} s against {budget:7.2f} s, ratio {seconds / budget:.2f}: {name}")
        print(f"{same} of its {len(made)} files have the same bytes as in reports/", flush=True)


def main():
    with tempfile.TemporaryDirectory() as folder:
        trees = unpack(Path(folder))
        if "--full" in sys.argv:
            compare_full_reports(trees)
        else:
            compare("report --quick, which compiles", trees, 1, command("report --quick"))
        for line, repeats in REPEATS.items():
            compare(line, trees, repeats, command(line))
        lemmas = [compare(line, trees, 3, command(line)) for line in LEMMAS]
        print(f"the median lemma has the ratio {statistics.median(lemmas):.2f}")
        compare(
            "the libraries that a lemma needs, over the release's `verify lemma-1`",
            trees,
            9,
            lambda tree: python(tree, "-c", IMPORTS_ALONE)[0],
            command("verify lemma-1"),
        )
        compare(
            "the quick report's claims and figures, over the release's `report --quick`",
            trees,
            3,
            lambda tree: python(tree, "-c", CLAIMS_AND_FIGURES)[0],
            command("report --quick"),
        )
        compare("3e7 rounds", trees, 15, lambda tree: float(python(tree, "-c", ROUNDS)[1]))


if __name__ == "__main__":
    main()

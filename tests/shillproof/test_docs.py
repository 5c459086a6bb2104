import doctest
import importlib
import json
import re
import shlex
from pathlib import Path

import pytest

from lowerbound import gallery
from shillproof import tables
from shillproof.report import summary
from shillproof.report.folder import read_results
from shillproof.text import measured

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


@pytest.mark.parametrize(
    ("page", "least"), [("api.md", 8), ("own-learner.md", 8), ("problems.md", 4)]
)
def test_the_python_examples_run(page, least):
    failed, attempted = doctest.testfile(str(ROOT / "docs" / page), module_relative=False)
    assert (failed, attempted > least) == (0, True)


@pytest.mark.parametrize(
    ("name", "example", "written"),
    [
        ("lower-bound.md", "three-bumps.toml", {"family.pdf", "bound.pdf", "proof.json"}),
        ("problems.md", "newsvendor.py", {"rate.svg", "Proof.v", "proof.json"}),
    ],
)
def test_a_worked_example_runs(cli, tmp_path, monkeypatch, name, example, written):
    source, script, *_ = re.findall(r"```\w+\n(.*?)```", (ROOT / "docs" / name).read_text(), re.S)
    assert source == (ROOT / "examples" / example).read_text()
    monkeypatch.chdir(tmp_path)
    Path(example).write_text(source)
    for command, comments in re.findall(r"shillproof (.*)\n((?:# .*\n)+)", script):
        printed = " ".join(cli(*command.split()).out.split())
        assert [line for line in comments.splitlines() if line[2:] not in printed] == []
    assert written <= {path.name for path in tmp_path.iterdir()}


GALLERY = re.findall(
    r"^\| `([a-z-]+)` \|(.*?)\| ([\d,]+) \| ([\d,]+) ± (\d+) \|",
    (ROOT / "docs/problems.md").read_text(),
    re.M,
)


@pytest.mark.parametrize("entry", gallery.__all__)
def test_the_table_of_the_gallery_has_what_the_command_gives(cli, entry):
    ((name, settings, *numbers),) = (row for row in GALLERY if row[0] == entry.replace("_", "-"))
    certified, attained, margin = (float(number.replace(",", "")) for number in numbers)
    given = (f"--set={one}" for one in re.findall(r"`(.*?)`", settings))
    found = cli("bound", "--problem", name, "--horizon", "1e6", *given, "--json").json
    assert float(found["certified"]["regret"]) == pytest.approx(certified, rel=0.005)
    assert found["attained"]["regret"] == pytest.approx(attained, abs=3 * margin)


def test_the_tour_from_a_file_of_bids_runs(cli, tmp_path, monkeypatch):
    page, bids = (ROOT / "docs/bids.md").read_text(), (ROOT / "examples/bids.csv").read_text()
    assert re.search(r"```csv\n(.*?)```", page, re.S)[1] in bids
    monkeypatch.chdir(tmp_path)
    Path("bids.csv").write_text(bids)
    laws = {f"${name}": law for name, law in re.findall(r"^(\w+)='(.*)'$", page, re.M)}
    examples = re.findall(r"^shillproof (.*)\n((?:# .*\n)+)", page, re.M)
    assert len(examples) == page.count("\nshillproof ") == 6
    for command, comments in examples:
        finished = cli(*(laws.get(word, word) for word in shlex.split(command)))
        for shown in comments.splitlines():
            assert " ".join(shown.split()[1:]) in " ".join((finished.out + finished.err).split())


@pytest.mark.parametrize("package", ["auction", "lowerbound", "upperbound", "verify"])
def test_the_documented_names_are_exactly_the_public_ones(package):
    row = re.search(rf"^\| `{package}` \|(.*)$", (ROOT / "docs/api.md").read_text(), re.MULTILINE)[
        1
    ]
    assert sorted(re.findall(r"`(\w+)`", row)) == sorted(importlib.import_module(package).__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_files(page):
    targets = re.findall(r"\]\(([^#)]+)[^)]*\)", page.read_text())
    assert [target for target in targets if not (page.parent / target).exists()] == []


@pytest.mark.parametrize(("bounds", "least"), [("bounds", 20), ("sliding_bounds", 10)])
def test_no_worst_case_in_the_stored_report_is_below_its_certified_bound(bounds, least):
    results = json.loads((ROOT / "reports/results.json").read_text())
    floors = {
        (c["horizon"], c["gamma"]): float(c["regret"])
        for c in (b["certified"] for b in results[bounds])
    }
    found = (
        results["rates"]["points"] + results["tuned"] if bounds == "bounds" else results["sliding"]
    )
    points = [p for p in found if (p["horizon"], p["gamma"]) in floors]
    assert len(points) > least
    assert [p for p in points if p["regret"]["mean"] < floors[p["horizon"], p["gamma"]]] == []


def test_the_readme_says_of_each_figure_what_the_report_measured():
    results, readme = read_results(ROOT / "reports"), " ".join(PAGES[0].read_text().split())
    lit, blind, gamma, uniform, *others = (
        measured(fit.slope, fit.margin, places=2)
        for fit in (*results.rates.exponents[:3], *results.without_left_end.exponents)
    )
    tuned = max(summary.worst_cases(results, "tuned"), key=lambda case: case.ratio)
    said = (
        f"slopes in `T` are {lit} at `gamma = 2^-4` and {blind} at `gamma = 2^-40`",
        f"slope in `gamma` is {gamma}",
        f"the slope {uniform} in `T`",
        f"On the paper's family we certify lower bounds of {summary.shares(results.bounds)} times",
        f"family of ours we certify {summary.shares(results.sliding_bounds)}",
        f"{tables.with_error(tuned.regret, tuned.rate)} times the rate for a tuned learner",
        "value is 1, who knows `T` and the shill's law",
        "from `T = 1e10` to 1e15",
    )
    assert [words for words in said if words not in readme] == []
    assert [fit.matches for fit in results.without_left_end.exponents] == [False, True, True]
    assert all(slope in summary.uniform_play(results)[0] for slope in (uniform, *others))
    assert "beats it in 32 of the 32" in summary.rate_seen(results)

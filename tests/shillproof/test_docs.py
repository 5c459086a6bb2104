import doctest
import importlib
import json
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]


def test_the_api_examples_run():
    failed, attempted = doctest.testfile(str(ROOT / "docs/api.md"), module_relative=False)
    assert (failed, attempted > 20) == (0, True)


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


def test_no_worst_case_in_the_stored_report_is_below_its_certified_bound():
    results = json.loads((ROOT / "reports/results.json").read_text())
    floors = {
        (c["horizon"], c["gamma"]): float(c["regret"])
        for c in (b["certified"] for b in results["bounds"])
    }
    points = [
        p
        for p in results["rates"]["points"] + results["tuned"]
        if (p["horizon"], p["gamma"]) in floors
    ]
    assert len(points) > 20
    assert [p for p in points if p["regret"]["mean"] < floors[p["horizon"], p["gamma"]]] == []

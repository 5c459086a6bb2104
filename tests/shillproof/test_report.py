"""One quick report, made once, and everything that is promised of a report."""

import json
import os
import re
import shutil
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from auction import InputError
from lowerbound import rate
from shillproof.records import as_json
from shillproof.report import drift, findings, folder, render, summary
from upperbound import Sweep
from upperbound.studies.worst_case import WorstCase
from upperbound.sweeps.runs import Estimate
from verify import Verdict


def make_report(out, jobs, *options):
    command = [
        sys.executable,
        "-m",
        "shillproof",
        "report",
        "--quick",
        "--json",
        "--jobs",
        str(jobs),
        "--out",
        out,
        *options,
    ]
    return subprocess.run(command, capture_output=True, text=True, check=True)


def contents(root):
    return {path.relative_to(root): path.read_bytes() for path in root.rglob("*") if path.is_file()}


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    out = tmp_path_factory.mktemp("report")
    assert make_report(out, 2).stdout == (out / "results.json").read_text()
    return out


@pytest.fixture
def results(report):
    return folder.read_results(report)


def as_full(results):
    return replace(results, settings=replace(results.settings, quick=False))


def test_a_second_run_gives_the_same_bytes_and_spares_a_full_report(report, results, tmp_path):
    store = "--store", tmp_path / "runs"
    (tmp_path / "results.json").write_text(full := as_json(as_full(results)))
    assert "holds a full report" in make_report(tmp_path, 3, *store).stderr
    assert len(list(tmp_path.glob("runs/*.json"))) > 100
    assert (tmp_path / "results.json").read_text() == full
    assert contents(tmp_path / "quick") == contents(report)


def test_the_markdown_links_to_files_that_exist(report):
    targets = re.findall(r"\]\(([^#)]+)\)", (report / "README.md").read_text())
    assert len(targets) > 12
    assert all((report / target).is_file() for target in targets)


@pytest.mark.parametrize("name", ["README.md", "index.html", "ledger.tex"])
def test_a_page_says_who_checked_each_proof(results, name):
    def lines_of_lemma_1(found):
        page = render._templates().get_template(name)
        context = dict.fromkeys(("answer", "flaws", "findings", "caveat", "sections", "images"), "")
        shown = page.render(results=found, groups={"All": found.claims[:1]}, **context)
        return re.search(r"Lemma 1\b.*?proved[^\n]*", shown, re.S)[0]

    assert "kernel, on record" in lines_of_lemma_1(results)
    bare = replace(results, claims=[claim.without_kernel() for claim in results.claims])
    assert "steps only" in lines_of_lemma_1(bare)


def test_pdfs_have_no_type_3_fonts(report):
    pdfs = [path.read_bytes() for path in report.glob("figures/*.pdf")]
    assert pdfs
    assert all(b"/FontFile2" in pdf and b"/Type3" not in pdf for pdf in pdfs)


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_the_latex_compiles(report, tmp_path):
    macros = " ".join(re.findall(r"newcommand\{(.*?)\}", (report / "constants.tex").read_text()))
    figures = "".join(
        rf"\includegraphics[width=5cm]{{{path}}} " for path in report.glob("figures/*.pdf")
    )
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass{{article}}\usepackage{{graphicx}}\input{{{report}/constants.tex}}"
        rf"\begin{{document}}{macros} \input{{{report}/ledger.tex}} {figures}\end{{document}}"
    )
    compiled = subprocess.run(
        ["pdflatex", "-halt-on-error", "paper.tex"], cwd=tmp_path, capture_output=True, text=True
    )
    assert compiled.returncode == 0, compiled.stdout[-1000:]


def scale_runs(regret):
    regret.update(mean=regret["mean"] * 50, runs=[run * 50 for run in regret["runs"]])


@pytest.mark.parametrize(
    ("edit", "name"),
    [
        (lambda r: r["constants"]["K"].update(value="631.978311330825"), "constant K (value)"),
        (lambda r: r["claims"][1].update(verdict="proved"), "claim lemma-2:"),
        (lambda r: r["claims"][1]["repair"].update(verdict="supported"), "claim lemma-2-repaired"),
        (lambda r: r["claims"][3].update(statement="It never falls."), "lemma-4 (statement)"),
        (lambda r: r["claims"][3]["hypotheses"].clear(), "lemma-4 (hypotheses)"),
        (lambda r: r["claims"][3]["steps"].pop(), "lemma-4 (steps, number 4): not stored"),
        (lambda r: r["claims"][3]["steps"][0].update(text="1 <= 1"), "lemma-4 (steps, number 1)"),
        (lambda r: r["claims"][3]["steps"][0].update(formal="x > 0"), "another method, formula"),
        (lambda r: r["claims"][1]["repair"]["hypotheses"].pop(), "lemma-2-repaired (hypotheses)"),
        (lambda r: r["claims"][3].update(kernel=None), "lemma-4 (kernel): stored none"),
        (lambda r: r["claims"].pop(0), "claim lemma-1: not stored"),
        (lambda r: r["kl"][0].update(round="1"), "kl at the bid 0"),
        (lambda r: r["bounds"][0]["certified"].update(root="0.9"), "was edited"),
        (lambda r: r["rates"]["exponents"][0].update(slope=0.1), "slope of repaired"),
        (lambda r: scale_runs(r["comparison"][0]["regret"]), "comparison smooth"),
    ],
)
def test_drift_is_named(results, tmp_path, edit, name):
    assert drift.compare(results, results).drifted == ()
    stored = json.loads(as_json(results))
    edit(stored)
    (tmp_path / "results.json").write_text(json.dumps(stored))
    drifted = drift.compare(folder.read_results(tmp_path), results).drifted
    assert any(name in line for line in drifted)
    assert len(drifted) <= 2


def test_stored_results_open_whole(report, results):
    assert as_json(results) == (report / "results.json").read_text()


def test_check_exits_1_on_drift_and_writes_nothing(cli, report, results, tmp_path, monkeypatch):
    stored = json.loads(as_json(results))
    monkeypatch.setattr(drift, "compute", lambda *_: results)
    for code in (0, 1):
        (tmp_path / "results.json").write_text(json.dumps(stored))
        before = contents(tmp_path)
        assert cli("report", "--check", "--quick", "--out", tmp_path).code == code
        assert contents(tmp_path) == before
        stored["constants"]["path_inverse"]["sharp"] = "3"
    (tmp_path / "results.json").write_text(as_json(results))
    (tmp_path / "constants.tex").write_text(
        (report / "constants.tex").read_text().replace("{256}", "{25}")
    )
    assert "drifted: constants.tex, line" in cli("report", "--check", "--out", tmp_path).out
    del stored["rates"]
    (tmp_path / "results.json").write_text(json.dumps(stored))
    finished = cli("report", "--check", "--out", tmp_path)
    assert (finished.code, "rates" in finished.err) == (2, True)


def test_sentences_follow_the_data(results):
    def rate_seen(*matches):
        fits = zip(results.rates.exponents, matches, strict=False)
        rates = replace(results.rates, exponents=[replace(fit, matches=m) for fit, m in fits])
        return summary.rate_seen(replace(as_full(results), rates=rates))

    assert rate_seen(True, True, True).startswith("Yes")
    assert rate_seen(False, True, True).startswith("No")
    before = dict(findings.standing(results))["What holds?"]
    results.claims[0] = replace(results.claims[0], verdict=Verdict.REFUTED)
    after = dict(findings.standing(results))["What holds?"]
    assert int(after.split()[0]) == int(before.split()[0]) - 1


def test_the_report_opens_with_the_rate_and_the_flaws(report, results):
    opening = (report / "README.md").read_text().split("## The ledger")[0]
    assert re.findall(r"^\d\. \*\*(.*)\.\*\*", opening, re.MULTILINE) == [
        cause.title for cause in results.causes if cause.weight == "flaw"
    ]
    assert "refuted" not in opening
    assert 0 < opening.index("rate right?** Yes") < opening.index("1. **")


def test_only_the_ledger_is_a_long_table_in_the_reports_main_path():
    page = (Path(__file__).parents[2] / "reports/README.md").read_text()
    tables = re.findall(r"(?:^\|.*\n)+", re.sub(r"(?s)<details>.*?</details>", "", page), re.M)
    assert [table[:15] for table in tables if table.count("\n") > 11] == ["| Place | Claim"]


def test_a_stored_learners_name_is_never_run_as_a_file(results, tmp_path):
    (tmp_path / "mine.py").write_text(f"open({str(tmp_path / 'ran')!r}, 'w')")
    point = replace(results.rates.points[0], learner=f"{tmp_path / 'mine.py'}:learner")
    with pytest.raises(InputError, match="unknown learner"):
        drift._replay([point], Sweep(), 0)
    assert not (tmp_path / "ran").exists()


def test_an_interrupted_write_leaves_the_old_report_whole(report, tmp_path, monkeypatch):
    shutil.copytree(report, tmp_path, dirs_exist_ok=True)
    written = []

    def interrupted(descriptor):
        if written:
            raise KeyboardInterrupt
        written.append(descriptor)

    monkeypatch.setattr("os.fsync", interrupted)
    with pytest.raises(KeyboardInterrupt):
        folder.publish(tmp_path, {"README.md": b"new", "results.json": b"new"})
    assert contents(tmp_path) == contents(report)


def test_someone_elses_readme_is_never_overwritten(tmp_path):
    (tmp_path / "README.md").write_text("# My thesis")
    with pytest.raises(InputError, match="would be lost"):
        folder.choose(tmp_path, quick=False)


@pytest.mark.skipif(not (shutil.which("chromium") or os.environ.get("CI")), reason="needs chromium")
@pytest.mark.parametrize("width", [1280, 375])
def test_the_page_works_offline_in_a_browser(report, width):
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        page, requests, errors = browser.new_page(viewport={"width": width, "height": 800}), [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: errors.append(message.text))
        page.on("pageerror", errors.append)
        address = (report / "index.html").as_uri()
        page.goto(address)

        page.get_by_label(re.compile("^ ?refuted")).check()
        expect(page.locator("#lemma-1")).to_be_hidden()
        expect(page.locator("#lemma-3 .witness")).to_be_hidden()
        page.locator("#lemma-3 > summary").click()
        expect(page.locator("#lemma-3 .witness")).to_contain_text("uniform(0, 1/2)")
        expect(page.locator("#lemma-3-repaired math").first).to_be_visible()
        expect(page.locator("#lemma-3 > dl pre")).to_contain_text("Theorem lemma_3_fails")
        page.goto(f"{address}#bump-slope")
        expect(page.locator("#bump-slope .statement")).to_be_visible()

        page.evaluate("document.querySelectorAll('details').forEach(one => one.open = true)")
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
        assert (
            page.evaluate(
                "[...document.links].filter(a => !document.getElementById(a.hash.slice(1))).length"
            )
            == 0
        )
        assert not re.search(r"\\[a-z]|\$", page.inner_text("body"))
        assert [url for url in requests if not url.startswith((address, "data:"))] == []
        assert errors == []


def test_the_report_says_where_sliding_was_searched_and_how_tuned_grows_there(results):
    def case(horizon, gamma, regret, family="sliding"):
        found, scale = Estimate(regret, None, (regret,)), rate(horizon, gamma)
        return WorstCase("tuned", horizon, gamma, 4, gamma, found, scale, regret / scale, 1, family)

    rare, half, one = Fraction(1, 2**40), Fraction(1, 2), Fraction(1)
    sliding = case(10**6, rare, 1e4), case(10**9, rare, 10**6.4)
    sliding += case(10**6, one, 1e3), case(10**9, one, 1e4)
    planted = [case(10**9, gamma, 2e4, "planted") for gamma in (rare, half, one)]
    results = replace(results, sliding=sliding, tuned=planted)
    assert summary.tuned_on_sliding(results) == [
        "On the sliding family it keeps the rate least well at gamma = 2^-40. Its worst case there "
        "grows with an exponent of 0.80 from T = 1e6 to 1e9, where the rate's is 0.67."
    ]
    assert summary.families_searched(results, planted).endswith("not searched at gamma = 1/2.")
    drawn = summary.comparable_worst_cases(results, "tuned")
    assert {c.gamma: c.family for c in drawn if c.horizon == 10**9} == {
        rare: "sliding",
        one: "planted",
    }

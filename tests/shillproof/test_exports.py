"""Figures for a paper: pgfplots source, the numbers as CSV, widths and titles."""

import csv
import json
import math
import re
import shutil
import subprocess
from fractions import Fraction
from pathlib import Path

import pytest

from lowerbound import Instance, round_kl
from shillproof.report import folder, render

ROOT = Path(__file__).parents[2]
INSTANCE = "--gamma 1/1000 --width 1/30 --height 9/10000 --cell 2"
FIGURE_1 = f"instance {INSTANCE} --figure paper"
MARKET = "--buyer beta(2,5) --shill uniform(0,1) --value 0.8"
needs_latex = pytest.mark.skipif(not shutil.which("pdflatex"), reason="LaTeX is not installed")


def compiled(place, *names):
    """The log of a plain article that has these files."""
    body = "\n\n".join(rf"\input{{{name}}}" for name in names)
    page = (
        rf"\documentclass{{article}}\usepackage{{pgfplots}}\begin{{document}}{body}\end{{document}}"
    )
    (place / "page.tex").write_text(page)
    command = "pdflatex", "-interaction=nonstopmode", "-no-shell-escape", "page.tex"
    done = subprocess.run(command, cwd=place, capture_output=True, timeout=200)
    log = (place / "page.log").read_text(errors="replace")
    assert done.returncode == 0, log[log.find("\n!") :][:2000]
    return log


def rows_of(path, series):
    rows = (row for row in csv.DictReader(path.open()) if row["series"] == series)
    return [(float(row["x"]), float(row["y"])) for row in rows]


@needs_latex
def test_figure_1_and_the_ledger_fit_a_plain_article(cli, tmp_path):
    assert cli(*FIGURE_1.split(), "--plot", tmp_path / "figure.tex").err == ""
    ledger = render.latex_files(folder.read_results(ROOT / "reports"))["ledger.tex"]
    (tmp_path / "ledger.tex").write_bytes(ledger)
    assert "Overfull" not in compiled(tmp_path, "figure", "ledger")
    assert "height magnified" in (tmp_path / "figure.tex").read_text()
    cli(*FIGURE_1.split(), "--plot", tmp_path / "wide.tex", "--plot-width", "355pt")
    excess = re.search(r"Overfull \\hbox \(([\d.]+)pt", compiled(tmp_path, "wide"))
    assert float(excess[1]) == pytest.approx(355 - 345, abs=0.02)


@needs_latex
def test_every_commands_figure_compiles(cli, tmp_path):
    bids = ROOT / "examples/bids.csv"
    commands = [
        f"instance {INSTANCE}",
        "instance --gamma 1e-15 --horizon 1e15 --cell 7 --figure paper",
        "instance --gamma 1e-30 --width 1e-12 --height 1e-20 --figure paper",
        "instance --family regular --gamma 1e-9 --horizon 1e15 --figure inverse",
        f"kl {INSTANCE} --bid 0",
        "bound --horizon 1e6 --gamma 1/100",
        "bound --horizon 1e6 --gamma 1/100 --family sliding",
        "bound --problem paid-labels --horizon 1e2 --horizon 1e4",
        f"market --buyer samples('{bids}',column='bid',max=2000,clip=True,skip_empty=True) "
        "--shill uniform(0,1) --value 0.8",
        f"simulate {MARKET} --learner banded --horizon 1e6 --runs 2",
        f"compare {MARKET} --learner fixed banded --horizon 1 1e3 --runs 2",
    ]
    for number, command in enumerate(commands):
        assert cli(*command.split(), "--plot", tmp_path / f"f{number}.tex").code == 0, command
    assert "Overfull" not in compiled(tmp_path, *(f"f{number}" for number in range(len(commands))))


@needs_latex
def test_a_users_text_stays_text_in_latex(cli, tmp_path):
    name = "=$\\input{no}$ %#&_^~}]\u00e9\u4e2d"
    (tmp_path / "p.json").write_text(
        '{"loss": [[0, 1], [1, 0]], "chance": [[[0.6, 0.4]], [[0.4, 0.6]]], "actions": '
        f'[{json.dumps(name)}, "b"]}}'
    )
    words = "bound", "--problem", tmp_path / "p.json", "--horizon", 10, "--figure", "actions"
    assert cli(*words, "--plot", tmp_path / "named.tex").code == 0
    assert r"=\$\textbackslash{}input\{no\}\$" in (tmp_path / "named.tex").read_text()
    assert "Overfull" not in compiled(tmp_path, "named")


def test_the_numbers_of_figure_1_are_the_bump_and_the_exact_kl(cli, tmp_path):
    cli(*FIGURE_1.split(), "--plot", tmp_path / "f.csv")
    bump = rows_of(tmp_path / "f.csv", "utility above 1/4")
    assert (bump[0][0], bump[-1][0]) == (1 / 3, 1 / 2)
    for bid, gain in bump[1:-1]:
        assert gain == pytest.approx(
            9e-4 * math.sin(30 * math.pi * (bid - 11 / 30)) ** 2, abs=1e-15
        )
    instance = Instance("1/1000", "1/30", "9/10000", 2)
    for series, channel in ("win or loss", "win_loss"), ("low shill", "low_shill"):
        for bid, nats in rows_of(tmp_path / "f.csv", series)[::7]:
            exact = round_kl(instance, Fraction(bid).limit_denominator(10**6), 6)
            assert nats == pytest.approx(float(getattr(exact, channel)), rel=1e-4, abs=1e-20)


def test_the_source_has_the_same_numbers_as_the_csv(cli, tmp_path):
    for kind in ("tex", "csv"):
        cli(*FIGURE_1.split(), "--plot", tmp_path / f"f.{kind}")
    source = (tmp_path / "f.tex").read_text()
    points = rows_of(tmp_path / "f.csv", "utility above 1/4")
    assert [point for point in points if "({:.7g},{:.7g})".format(*point) not in source] == []


def test_a_width_and_no_titles_apply_to_an_image_too(cli, tmp_path):
    words = *FIGURE_1.split(), "--plot", tmp_path / "f.svg"
    cli(*words)
    assert "Information, by channel" in (tmp_path / "f.svg").read_text()
    cli(*words, "--plot-width", "12.7cm", "--no-titles")
    image = (tmp_path / "f.svg").read_text()
    assert ('width="360pt"' in image, "by channel" in image, "magnified" in image) == (1, 0, 1)
    assert "shrink to 43%" in cli(*words, "--plot-width", "2in").err


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (("--plot", "f.tex", "--plot-width", "3"), "with its unit"),
        (("--plot", "f.tex", "--plot-width", "99in"), "from 2in to 20in"),
        (("--no-titles",), "need a --plot"),
        (("--plot", "f.txt"), ".tex or .csv"),
    ],
)
def test_a_layout_that_cannot_be_met_is_refused(cli, tmp_path, monkeypatch, words, said):
    monkeypatch.chdir(tmp_path)
    done = cli(*FIGURE_1.split(), *words)
    assert (done.code, said in done.err, list(tmp_path.iterdir())) == (2, True, [])

import csv
import json
import re
import shlex
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction
from xml.etree import ElementTree

import pytest

from shillproof.cli.output import show
from verify import Verdict
from verify.topics.model import optima

COMMANDS = (
    "report",
    "verify",
    "constants",
    "instance",
    "kl",
    "bound",
    "simulate",
    "rates",
    "market",
)
INSTANCE = "--gamma 1/100 --width 1/24 --height 1/1000 --cell 2"
MARKET = "--buyer 'uniform(0, 1)' --shill 'uniform(0, 1)'"


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "file").write_text("not a folder")
    return lambda line: cli(*shlex.split(line))


@pytest.mark.parametrize(
    ("line", "keys"),
    [
        (f"instance {INSTANCE}", "width height cells cell max_height"),
        ("instance --gamma 2^-12 --horizon 1_000_000", "width height cells cell max_height"),
        (
            f"kl {INSTANCE} --bid 19/48 --allocation 1/3:10,0.4:1e6",
            "round buyer paper_bound transcript",
        ),
        ("bound --horizon 1e6 --gamma 1", "rate paper exact_kl certified holds_for"),
        (f"simulate --learner repaired --horizon 1e9 {INSTANCE} --runs 2", "regret epochs"),
        ("simulate --learner fixed --horizon 1e9 --gamma 1/2", "regret epochs"),
        (f"market {MARKET} --value 1/2", "weak_rhr honest_bid shilled_bid utility_loss"),
        ("rates --learner fixed --quick --jobs 1", "points exponents"),
        ("verify lemma-3", "claims"),
        ("verify --list", "claims"),
        ("constants", "constants"),
    ],
)
def test_every_command_gives_one_json_object_or_text_within_100_columns(run, line, keys):
    machine, human = run(f"{line} --json"), run(line)
    assert (machine.code, human.code) == (0, 0)
    assert machine.json["format"] == 1
    assert set(keys.split()) <= set(machine.json)
    assert 0 < max(map(len, human.out.splitlines())) <= 100


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        (
            "instance --gamma 1 --width 1/24 --height 0.01",
            "largest valid height for this cell is 0.005273",
        ),
        ("instance --gamma nan --horizon 10", "--gamma must be a finite number"),
        ("instance --gamma 1", "give --width and --height, or --horizon"),
        (f"instance {INSTANCE} --horizon 5", "not both"),
        (f"instance {INSTANCE} --plot x.gif", ".svg, .pdf, .png, .tex or .csv"),
        (f"instance {INSTANCE} --plot file/x.svg", "cannot write"),
        (f"instance {INSTANCE} --plot x.svg --figure phy", "Did you mean 'phi'"),
        (f"kl {INSTANCE}", "--bid is missing"),
        (f"kl {INSTANCE} --bid 1e300", "from 0 to 1"),
        (f"kl {INSTANCE} --bid 0 --digits 1e9", "from 1 to 100"),
        (f"kl {INSTANCE} --allocation 0.4", "bid:rounds"),
        ("bound --horizon 0 --gamma 1", "from 1 to 1e+15"),
        ("bound --horizon 10 --gamma -1", "gamma must be"),
        ("bound --recheck absent.json", "No such file"),
        ("bound --recheck file", "not JSON"),
        ("simulate --horizon 1e16 --gamma 1", "from 1 to 1e+15"),
        ("simulate --horizon 1e11 --gamma 1 --engine rounds", "from 1 to 1e+10"),
        ("simulate --horizon 10 --gamma 1 --learner tunde", "Did you mean 'tuned'"),
        ("simulate --horizon 10 --gamma 1 --without pad", "unknown repair"),
        ("simulate --horizon 10 --gamma 1 --arms 5", "applies to ucb"),
        ("simulate --horizon 10 --gamma 1 --runs -1", "--runs"),
        ("simulate --horizon 10 --gamma 1 --store file", "it is a file"),
        (f"simulate --horizon 10 --gamma 1 {MARKET}", "either"),
        (
            f"simulate --horizon 10 {MARKET} --values 'uniform(0, 1)' --engine epochs",
            "finitely many values",
        ),
        (f"market {MARKET} --value inf", "finite"),
        ("market --buyer 'point(0)' --value 1", "--shill"),
        ("rates --learner nobody", "unknown learner"),
        ("rates --jobs 0", "--jobs"),
        ("verify lemma-99", "unknown claim"),
        ("verify --timeout 0", "--timeout"),
        ("constants file", "not valid TOML"),
        ("report --out file", "it is a file"),
        ("report --check --out absent", "No such file"),
    ],
)
def test_bad_input_exits_2_with_one_message(run, line, cause):
    finished = run(f"{line} --json")
    assert (finished.code, finished.out) == (2, "")
    assert len(finished.err.splitlines()) == 1
    assert cause in finished.err


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example(run, command):
    assert f"Example: shillproof {command}" in run(f"{command} --help").out


def test_a_paragraph_is_wrapped_and_cannot_drive_the_terminal(capsys):
    show("  \x1b[2Jred\a " + "word " * 30)
    assert capsys.readouterr().out == f"  [2Jred{' word' * 18}\n    {' '.join(['word'] * 12)}\n"


def test_help_loads_no_heavy_library():
    script = "import sys, shillproof.cli; print(*sys.modules)"
    loaded = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, check=True
    ).stdout.split()
    assert not {"numpy", "sympy", "numba", "matplotlib", "z3", "flint"} & set(loaded)


@pytest.mark.parametrize(
    ("line", "unused"),
    [
        ("verify --list", {"numba", "sympy", "numpy", "z3"}),
        ("verify lemma-17", {"numba", "scipy", "rich", "cattrs", "verify.topics.model.optima"}),
        ("constants", {"numba"}),
        ("bound --horizon 100 --gamma 1", {"numba"}),
        ("market --buyer 0.5 --shill 0 --value 1", {"numba"}),
    ],
)
def test_a_command_loads_only_what_it_needs(line, unused):
    script = (
        "import atexit, sys; atexit.register(lambda: print(*sys.modules));"
        "from shillproof.cli import main; main()"
    )
    done = subprocess.run(
        [sys.executable, "-c", script, *line.split()], capture_output=True, text=True, check=True
    )
    loaded = set(done.stdout.splitlines()[-1].split())
    assert ("click" in loaded, unused & loaded) == (True, set())


def test_a_certificate_round_trips_and_an_altered_one_exits_1(run, tmp_path):
    printed = run("bound --horizon 1e6 --gamma 1 --certificate good.json --json")
    (tmp_path / "whole.json").write_text(printed.out)
    assert [run(f"bound --recheck {name}.json").code for name in ("good", "whole")] == [0, 0]
    stored = json.loads((tmp_path / "good.json").read_text())
    for change, code in (({"regret": "99"}, 1), ({"cells": 10**9}, 1), ({"cells": "5"}, 2)):
        (tmp_path / "bad.json").write_text(json.dumps(stored | change))
        assert run("bound --recheck bad.json").code == code


@pytest.mark.parametrize(
    ("change", "flaw"),
    [
        ({"paper": "99"}, "paper should be 0.0290775639488"),
        ({"rate": "1"}, "rate should be 1000"),
        ({"holds_for": "markets that meet Assumption 1"}, "holds_for"),
        ({"exact_kl": {"regret": "99"}}, "exact_kl: regret should be"),
        ({"exact_kl": {"kl": "1e-9"}}, "exact_kl: kl should be"),
        ({"exact_kl": {"height": "0.5"}}, "exact_kl: the height"),
        ({"exact_kl": {"cells": None}}, "exact_kl does not give"),
    ],
)
def test_recheck_covers_all_that_bound_json_states(run, tmp_path, change, flaw):
    stored = run("bound --horizon 1e6 --gamma 1 --json").json
    assert "F_S = gamma on [1/3, 1/2]" in stored["holds_for"]
    for key, new in change.items():
        stored[key] = stored[key] | new if isinstance(new, dict) else new
    (tmp_path / "edited.json").write_text(json.dumps(stored))
    finished = run("bound --recheck edited.json --json")
    assert (finished.code, finished.json["valid"]) == (1, False)
    assert flaw in finished.json["flaw"]


def test_simulate_warns_on_stderr_and_in_its_json(run):
    outside = run("simulate --horizon 1e12 --buyer 'point(1/3)' --shill 'point(0)' --json")
    assert (outside.code, outside.err) == (0, f"warning: {outside.json['warnings'][0]}\n")
    assert "atom at 0.333333" in outside.err
    inside = run(f"simulate --horizon 1e6 {MARKET} --json")
    assert (inside.err, inside.json["warnings"]) == ("", [])


def test_theorem_2_is_shown_with_each_witness(run):
    shown = run("verify theorem-2").out
    assert "regret: T/16" in shown
    assert "with epochs from m = 1: 72/425" in shown
    assert "with epochs from m = 2: 4/475" in shown


def test_an_authors_constants_decide_the_exit_code(run, tmp_path):
    (tmp_path / "mine.toml").write_text(
        'path_inverse = 2.0\nbernoulli_kl = "16/3"\n', encoding="utf-8-sig"
    )
    assert run("constants mine.toml").code == 0
    (tmp_path / "mine.toml").write_text("bump_slope = 3.1413\n")
    finished = run("constants mine.toml --json")
    assert finished.code == 1
    assert finished.json["constants"]["bump_slope"]["witness"]["h times the slope"] == "pi"


def test_only_a_verdict_that_is_not_on_record_fails_verify_and_junit(run, tmp_path, monkeypatch):
    assert run("verify lemma-3 --junit known.xml").code == 0
    changed = (
        replace(c, on_record=Verdict.PROVED) if c.id == "lemma-3" else c for c in optima.CLAIMS
    )
    monkeypatch.setattr(optima, "CLAIMS", tuple(changed))
    assert run("verify lemma-3 --junit surprise.xml").code == 1
    trees = [ElementTree.parse(tmp_path / name) for name in ("known.xml", "surprise.xml")]
    assert [(len(t.findall(".//testcase")), len(t.findall(".//failure"))) for t in trees] == [
        (2, 0),
        (2, 1),
    ]


@pytest.mark.parametrize(
    ("line", "name", "signature"),
    [
        ("instance --gamma 1e-12 --horizon 1e15 --cell 777", "a.png", b"\x89PNG"),
        (f"kl {INSTANCE} --bid 0", "a.pdf", b"%PDF"),
        ("bound --horizon 100 --gamma 1", "a.svg", b"<?xml"),
        (f"market {MARKET} --value 0", "a.svg", b"<?xml"),
        (
            f"simulate --horizon 1e5 {MARKET} --values 'uniform(0, 1)' --runs 2",
            "new/a.svg",
            b"<?xml",
        ),
    ],
)
def test_plots_are_written_in_the_format_of_their_name(run, tmp_path, line, name, signature):
    assert run(f"{line} --plot {name}").code == 0
    assert (tmp_path / name).read_bytes().startswith(signature)


def test_sweeps_export_their_results_as_csv(run, tmp_path):
    found = run("simulate --horizon 1e9 --gamma 1 --runs 3 --csv runs.csv --json").json
    with (tmp_path / "runs.csv").open() as stream:
        assert [float(row["regret"]) for row in csv.DictReader(stream)] == found["regret"]["runs"]
    points = run("rates --learner fixed --quick --jobs 1 --out study --json").json["points"]
    with (tmp_path / "study/points.csv").open() as stream:
        rows = [(float(row["gamma"]), float(row["regret"])) for row in csv.DictReader(stream)]
    assert rows == [(float(Fraction(point["gamma"])), point["regret"]["mean"]) for point in points]


def test_an_interval_is_shown_wherever_one_is_promised(run):
    line = "simulate --buyer beta(2,5) --shill uniform(0,1) --value 0.8 --horizon 1e5 --runs 10"
    assert re.search(r": 19,\d{3} \+/- \d+ \(95% interval", run(line).out)
    assert "(the same in all 10 runs;" in " ".join(run(f"{line} --learner fixed").out.split())


def test_market_says_that_it_does_not_use_a_law_of_values(run):
    line = "market --buyer U(0,1) --shill 0 --values U(0,1)"
    assert "judges one value" in run(line).err
    assert "--values is not used" in run(f"{line} --value 0.5 --json").json["warnings"][0]

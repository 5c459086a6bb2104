"""The commands on a user's files and a user's spelling."""

import shlex
from xml.etree import ElementTree

import pytest

BUYER = """--buyer 'samples("f.csv", column="price", weights="count", max=200)'"""
MARKET = f"{BUYER} --shill 'uniform(0, 1/2)'"
HISTOGRAM = "price,count\n10,5\n20,60\n50,34\n100,1\n"


@pytest.fixture
def run(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "f.csv").write_text(HISTOGRAM)
    return lambda line: cli(*shlex.split(line))


@pytest.mark.parametrize("value", ["--value 80", "--value 0.4", "--value 40%", "--values 80"])
def test_market_says_what_it_read_and_answers_in_the_files_units(run, value):
    finished = run(f"market {MARKET} {value} --json")
    sample = finished.json["sample"]
    assert [sample[key] for key in ("column", "count", "low", "high")] == ["price", 100, 10, 100]
    # At the value 80, a bid of 20 earns 60 * 0.65, and a bid of 50 earns 30 * 0.99.
    assert finished.json["in_units"] == pytest.approx(
        {
            "value": 80,
            "honest_bid": 20,
            "honest_utility": 39,
            "shilled_bid": 50,
            "utility_loss": 9.3,
        }
    )
    assert (finished.json["honest_bid"], finished.err) == (0.1, "")
    shown = run(f"market {MARKET} {value} --plot a.svg").out
    assert "read 100 bids in 4 rows from column 'price'" in shown
    assert "9.3" in shown


def test_a_value_that_could_be_in_either_unit_names_both(run, tmp_path):
    (tmp_path / "f.csv").write_text("price,count\n0.5,1\n150,1\n")
    finished = run(f"market {MARKET} --value 0.8 --json")
    assert finished.json["in_units"]["value"] == 160
    assert "Write 80% for that, or 0.8/200" in finished.err
    assert run(f"market {MARKET} --value 0.8/200 --json").json["in_units"]["value"] == 0.8
    assert "up to max=200" in run(f"market {MARKET} --value 201").err


def test_a_doubt_about_a_file_reaches_stderr_and_the_json(run):
    law = """--buyer 'samples("f.csv", column=1, max=100)' --shill 0"""
    for line in (f"market {law}", f"simulate {law} --learner tuned --horizon 100"):
        finished = run(f"{line} --json")
        assert finished.err == f"warning: {finished.json['warnings'][0]}\n"
        assert 'weights="count"' in finished.err


def test_market_says_where_it_has_no_verdict(run):
    line = "market --buyer 'uniform(0, 1)' --shill 'beta(10000, 1)' --value 1"
    assert "undecided: F_S at 0.46875 is too small" in run(line).out
    assert run(f"{line} --json").json["shill_regular_near_best"]["holds"] is None


def test_simulate_takes_one_value_in_each_spelling(run):
    line = f"simulate {MARKET} --learner tuned --horizon 1e5 --json"
    spellings = "--values 'point(0.8)'", "--value 0.8", "--values 0.8", "--value 160"
    first, *others = (run(f"{line} {value}").json for value in spellings)
    assert all(other == first for other in others)
    assert first["in_units"]["regret"] == pytest.approx(200 * first["regret"]["mean"])
    assert first["sample"]["count"] == 100


def test_a_repeated_option_is_never_dropped_in_silence(run):
    two = run("simulate --gamma 1 --horizon 10 --learner repaired --learner tuned")
    assert (two.code, two.out, "one learner" in two.err) == (2, "", True)
    assert "--gamma is given 2 times" in run("instance --gamma 1 --gamma=1/2 --horizon 10").err


@pytest.mark.parametrize(
    "line",
    [
        f"simulate {MARKET} --horizon 10 --csv f.csv",
        f"simulate {MARKET} --horizon 10 --csv ./link.svg",
        f"market {MARKET} --plot link.svg",
        f"simulate --buyer 1 --shill {shlex.quote('highest(' + shlex.split(BUYER)[1] + ', 2)')} "
        "--horizon 10 --csv f.csv",
        "bound --horizon 10 --gamma 1 --family f.csv --certificate f.csv",
        "bound --horizon 10 --gamma 1 --certificate new.svg --plot new.svg",
    ],
)
def test_no_output_replaces_an_input_or_another_output(run, tmp_path, line):
    (tmp_path / "link.svg").symlink_to("f.csv")
    finished = run(line)
    assert (finished.code, "would be overwritten" in finished.err) == (2, True)
    assert (tmp_path / "f.csv").read_text() == HISTOGRAM


def test_a_result_is_shown_even_if_its_file_cannot_be_written(run):
    finished = run("simulate --gamma 1 --horizon 1e6 --csv /dev/full --json")
    assert (finished.code, finished.json["regret"]["mean"] > 0) == (3, True)


@pytest.mark.parametrize(
    ("words", "ids"),
    [
        ("Lemma 3", ["lemma-3"]),
        ("Lemma 3 repaired", ["lemma-3-repaired"]),
        ("thm2 'Cor 1' Thm. 3", ["theorem-2", "corollary-1", "theorem-3"]),
        ("Lemmas 3, 4 lem:mixture-optimum", ["lemma-3", "lemma-4", "lemma-4"]),
    ],
)
def test_claims_are_found_as_people_name_them(run, words, ids):
    assert [claim["id"] for claim in run(f"verify {words} --list --json").json["claims"]] == ids


def test_a_number_that_the_paper_lacks_gets_no_guess(run):
    assert run("verify Theorem 1").err.endswith("The paper has Theorem 2, 3.\n")


def test_rounds_in_an_allocation_may_have_thousands_marks(run):
    line = "kl --gamma 1 --width 1/24 --height 1/1000 --json --allocation"
    assert run(f"{line} 1/3:1,000,000,0.35:10").json == run(f"{line} 1/3:1e6,0.35:10").json


def test_version(run):
    assert run("--version").out == "shillproof 0.1.0\n"


@pytest.mark.parametrize(
    ("line", "code", "shown"),
    [
        ('bump_slope = "2*pi"', 0, "6.2831853071795864770"),
        ('bump_slope = "sqrt(10)"', 0, "3.1622776601683793320"),
        ("path_inverse = 1.99999999999999999999", 1, "1.99999999999999999999"),
        ('path_inverse = "2 - 1/3e30"', 1, "1.9999999999999999999"),
    ],
)
def test_a_constant_is_shown_on_the_side_of_its_verdict(run, tmp_path, line, code, shown):
    (tmp_path / "mine.toml").write_text(line)
    finished = run("constants mine.toml --json")
    assert (finished.code, finished.json["constants"][line.split()[0]]["value"]) == (code, shown)


@pytest.mark.parametrize("number", ["0x" + "f" * 90_000, "9" * 5000], ids=["hex", "decimal"])
def test_a_huge_constant_is_refused_briefly(run, tmp_path, number):
    (tmp_path / "mine.toml").write_text(f"K = {number}")
    finished = run("constants mine.toml")
    assert (finished.code, len(finished.err) < 400) == (2, True)


def test_junit_gives_a_time_for_the_suite_and_each_case(run, tmp_path):
    run("verify lemma-3 --junit claims.xml")
    suite = ElementTree.parse(tmp_path / "claims.xml").find("testsuite")
    times = [float(case.get("time")) for case in suite]
    assert 0 < sum(times) == pytest.approx(float(suite.get("time")), abs=0.01)

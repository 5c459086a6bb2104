"""`compare`, and a shill that is misjudged, on the command line."""

import csv

import pytest

from auction import InputError, read_market
from upperbound import compare, simulate

UNIFORM = "--buyer", "uniform(0, 1)", "--shill", "uniform(0, 1)"
SKEWED = "--buyer", "beta(2, 5)", "--shill", "uniform(0, 1)", "--value", "0.8"


def test_a_row_is_what_simulate_gives_and_its_share_is_of_the_best_earnings(cli, tmp_path):
    words = "--learner", "tuned", "fixed", "--horizon", "1e4", "100", "--runs", 3, "--seed", 5
    rows = cli("compare", *UNIFORM, *words, "--json", "--csv", tmp_path / "t.csv").json["rows"]
    assert [(row["learner"], row["horizon"]) for row in rows] == [
        (name, horizon) for horizon in (100, 10**4) for name in ("tuned", "fixed")
    ]
    market = read_market("uniform(0, 1)", "uniform(0, 1)")
    for row, line in zip(rows, csv.DictReader((tmp_path / "t.csv").open()), strict=True):
        alone = simulate(market, row["learner"], row["horizon"], runs=3, seed=5).regret
        assert (row["regret"]["mean"], row["regret"]["stderr"]) == (alone.mean, alone.stderr)
        assert (
            float(line["share"]) == row["share"] == pytest.approx(4 * alone.mean / row["horizon"])
        )


def test_the_share_with_varying_values_is_of_the_mean_best_utility():
    (row,) = compare(read_market("uniform(0, 1)", 0, "uniform(0, 1)"), "fixed", 1000).rows
    assert row.regret.mean / row.share == pytest.approx(1000 / 12, rel=1e-6)


def test_a_market_with_no_profit_has_no_share_and_still_a_figure(cli, tmp_path):
    words = "compare", "--buyer", 1, "--shill", 0, "--learner", "fixed", "--horizon", 10, 20
    assert [row["share"] for row in cli(*words, "--json").json["rows"]] == [None, None]
    done = cli(*words, "--plot", tmp_path / "f.png")
    assert (done.code, done.err, "n/a" in done.out) == (0, "", True)


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ({"learners": []}, "at least one learner"),
        ({"learners": ["tunned"]}, "Did you mean 'tuned'"),
        ({"horizons": range(1, 20), "runs": 10**4}, "runs of all rows"),
        ({"horizons": [10, 1e15]}, "rounds engine"),
        ({"told": "nothin"}, "told: "),
    ],
)
def test_a_comparison_is_refused_before_any_run(options, said):
    with pytest.raises(InputError, match=said):
        compare(read_market("uniform(0, 1)", 0, "uniform(0, 1)"), **options)


def test_simulate_points_to_compare_only_where_its_default_loses_most(cli):
    short, named, long = (
        cli("simulate", *SKEWED, "--horizon", *words).out
        for words in (["1e4"], ["1e4", "--learner", "repaired"], ["1e10"])
    )
    assert ["compare" in out for out in (short, named, long)] == [True, False, False]
    assert "Epoch" not in short
    assert "Epoch" in cli("simulate", *SKEWED, "--horizon", "1e4", "--verbose").out


def test_tuned_says_when_it_stopped_trusting_the_reports(cli):
    words = *SKEWED, "--learner", "tuned", "--horizon", "1e7", "--runs", 4
    assert "stopped trusting" not in cli("simulate", *words).out
    for command in ("simulate", "compare"):
        said = " ".join(cli(command, *words, "--told", "point(0)").out.split())
        assert "stopped trusting the reports in 4 of 4 runs" in said
    found = cli("simulate", *words, "--told", "point(0)", "--json").json
    first = next(epoch["start"] for epoch in found["epochs"] if epoch["distrusted"])
    assert (found["told"], found["distrusted"][0]) == ("point(0)", first + 1)


def test_a_file_that_gives_the_told_law_is_not_overwritten(cli, tmp_path):
    (path := tmp_path / "shills.csv").write_text("0.1\n0.4\n")
    done = cli("compare", *SKEWED, "--told", f"samples('{path}')", "--csv", path)
    assert (done.code, path.read_text()) == (2, "0.1\n0.4\n")


def test_a_learners_file_is_run_no_more_often_than_by_simulate(cli, tmp_path):
    (path := tmp_path / "mine.py").write_text(
        f"open({str(tmp_path / 'log')!r}, 'a').write('x')\n"
        "def learner(auctions):\n    auctions.play([0.5], auctions.remaining)\n"
    )
    words, times = (*UNIFORM, "--learner", f"{path}:learner", "--horizon", 10, "--runs", 1), []
    for command in ("simulate", "compare"):
        (tmp_path / "log").write_text("")
        assert cli(command, *words).code == 0
        times.append(len((tmp_path / "log").read_text()))
    assert times[0] == times[1] > 0

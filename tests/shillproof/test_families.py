"""`--family` on each command, and certificates of every kind through their files."""

import hashlib
import json
from fractions import Fraction
from pathlib import Path

import pytest

from lowerbound import family_bound, read_family
from shillproof.records import plain

EXAMPLE = Path(__file__).parents[2] / "examples/three-bumps.toml"
AT = "--horizon", "1e4", "--gamma", "1/32"
FAMILIES = EXAMPLE, "sliding", "regular"


@pytest.fixture(scope="module")
def issued():
    families = {"file": read_family(EXAMPLE), "sliding": "sliding", "regular": "regular"}
    return {
        name: plain(family_bound(one, 10**4, Fraction(1, 32))) for name, one in families.items()
    }


@pytest.mark.parametrize("family", FAMILIES)
def test_a_bound_rechecks_from_its_certificate_and_from_its_output(cli, tmp_path, family):
    certificate, output, figure = (tmp_path / name for name in ("c.json", "out.json", "b.svg"))
    done = cli(
        "bound", "--family", family, *AT, "--certificate", certificate, "--plot", figure, "--json"
    )
    output.write_text(done.out)
    assert float(done.json["certified"]["regret"]) > 1
    assert ("meet the paper's Assumption 1 in full" in done.json["holds_for"]) == (
        family == "regular"
    )
    assert [cli("bound", "--recheck", path).code for path in (certificate, output)] == [0, 0]
    assert "<svg" in figure.read_text()


def scaled(key, factor):
    return lambda c: c.update({key: str(Fraction(c[key]) * Fraction(factor))})


def sliding(**keys):
    return lambda c: c["family"]["sliding"].update(keys)


@pytest.mark.parametrize(
    ("name", "edit", "words"),
    [
        *(
            (name, scaled("regret", "1.001"), "regret is above")
            for name in ("file", "sliding", "regular")
        ),
        *((name, scaled("kl", "0.999"), "kl is below") for name in ("file", "sliding", "regular")),
        *((name, scaled("gamma", 2), "kl is below") for name in ("file", "sliding", "regular")),
        ("file", lambda c: c.update(horizon=9000), "at most the horizon"),
        ("file", lambda c: c["schedule"].append(["0", "1"]), "must rise"),
        ("file", lambda c: c.update(schedule=[["1e4", "-1/2"]]), "each eta"),
        ("file", lambda c: c["family"].update(height="1/2"), "too large for bump 2"),
        ("file", lambda c: c["family"].pop("height"), "has no height"),
        ("file", lambda c: c["family"]["bump"][0].update(weight="1"), "sum to exactly 1"),
        ("file", lambda c: c["family"]["bump"][1].update(knots=[["0", "1"]]), "regret is above"),
        ("sliding", sliding(after=["1/2", "1"]), "fall from 1 to 0"),
        ("sliding", sliding(after=[]), "too large|kl is below"),
        ("sliding", sliding(warp="-2"), "too close"),
        ("sliding", sliding(ends="3/4"), "ends from 0 to 1/2"),
        ("regular", scaled("root", "0.999"), "root is below"),
        ("regular", scaled("root", -1), "root is below"),
        ("regular", scaled("height", 100), "keeps 1/F convex"),
        ("regular", lambda c: c.update(cells=10**9), "cells must be"),
    ],
)
def test_a_false_certificate_is_rejected_even_with_a_fresh_digest(
    cli, tmp_path, issued, name, edit, words
):
    certificate = json.loads(json.dumps(issued[name]["certified"])) | {"digest": ""}

    def recheck():
        digest = hashlib.sha256(json.dumps(certificate, sort_keys=True).encode()).hexdigest()
        (tmp_path / "c.json").write_text(json.dumps(certificate | {"digest": digest}))
        return cli("bound", "--recheck", tmp_path / "c.json", "--json")

    assert recheck().code == 0
    edit(certificate)
    done = recheck()
    assert done.code == 1
    assert any(part in done.json["flaw"] for part in words.split("|"))


@pytest.mark.parametrize("claimed", [{"rate": "1"}, {"holds_for": "all markets"}, {"paper": "9"}])
def test_a_false_word_beside_a_true_certificate_is_rejected(cli, tmp_path, issued, claimed):
    (tmp_path / "out.json").write_text(json.dumps(issued["file"] | claimed))
    assert cli("bound", "--recheck", tmp_path / "out.json").code == 1


@pytest.mark.parametrize("family", FAMILIES)
def test_a_member_is_drawn_measured_and_played(cli, tmp_path, family):
    chosen = "--family", family, "--member", 2, *AT
    shown = cli("instance", *chosen, "--plot", tmp_path / "i.pdf", "--json").json
    assert (shown["member"], float(shown["height"]) <= float(shown["max_height"])) == (2, True)
    assert b"/Type3" not in (tmp_path / "i.pdf").read_bytes()
    kl = cli("kl", *chosen, "--bid", 0, "--allocation", "0:10", "--json").json
    assert float(kl["transcript"]["total"]) == pytest.approx(
        10 * float(kl["round"]), rel=1e-13, abs=0
    )
    played = cli("simulate", *chosen, "--learner", "banded", "--json").json
    assert played["engine"] == ("epochs")
    assert 0 < played["regret"]["mean"] < played["guarantee"]["regret"]


def test_the_kl_of_a_member_is_drawn(cli, tmp_path):
    chosen = "--family", EXAMPLE, "--height", "1/100", "--gamma", "1/2", "--bid", 0
    assert cli("kl", *chosen, "--plot", tmp_path / "kl.png").code == 0
    assert (tmp_path / "kl.png").stat().st_size > 10_000


def test_in_the_planted_family_a_member_is_a_cell(cli):
    assert (
        cli("instance", *AT, "--member", 3, "--json").json
        == cli("instance", *AT, "--cell", 3, "--json").json
    )


@pytest.mark.parametrize("shape", [None, 'level = 0.5\ninterval = [0, 0.4]\nshape = "triangle"'])
def test_rates_runs_on_a_family_file(cli, tmp_path, shape):
    (tmp_path / "f.toml").write_text(shape or EXAMPLE.read_text())
    study = cli(
        "rates",
        "--family",
        tmp_path / "f.toml",
        "--learner",
        "fixed",
        "--quick",
        "--jobs",
        1,
        "--json",
    ).json
    assert {point["family"] for point in study["points"]} == {"given"}
    assert study["exponents"][0]["slope"] == pytest.approx(1)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("instance", "--family", "slidng"), "Did you mean 'sliding'"),
        (("instance", "--family", "none.toml"), "cannot read none.toml"),
        (("instance", "--family", "sliding"), "needs --horizon and --gamma"),
        (("instance", "--family", EXAMPLE, "--member", 4), "from 1 to 3"),
        (("instance", "--family", EXAMPLE, "--cell", 2), "Choose with --member"),
        (("instance", "--family", EXAMPLE, "--height", 0.2), "just below 1/18"),
        (("kl", "--family", EXAMPLE, "--gamma", 1, "--bid", 0), "leaves its height to a search"),
        (("simulate", "--family", EXAMPLE, "--horizon", 9, "--buyer", "point(0)"), "give either"),
        (("bound", "--family", "regular", "--recheck", "c.json"), "drop the other options"),
        (("simulate", *AT, "--learner", "banded", "--mode", "dark"), "lit, blind"),
    ],
)
def test_bad_input_is_named(cli, arguments, words):
    done = cli(*arguments)
    assert (done.code, words in done.err) == (2, True)


def test_simulate_prints_and_draws_the_guarantee(cli, tmp_path):
    market = "--horizon", "1e9", "--gamma", "1/16"
    done = cli(
        "simulate", *market, "--learner", "banded", "--mode", "blind", "--plot", tmp_path / "r.svg"
    )
    assert "(blind mode, 125 bids" in done.out
    assert "proved bound" in (tmp_path / "r.svg").read_text()
    assert cli("simulate", *market, "--learner", "fixed", "--json").json["guarantee"] is None


def test_a_guarantee_above_the_horizon_is_called_empty(cli):
    shown = cli("simulate", "--learner", "banded", "--horizon", 1, "--gamma", "1/4").out
    assert "after 1 round:" in shown
    assert "(blind mode, 1 bid;" in shown
    assert "it says nothing at this horizon" in shown


def test_rates_on_the_regular_family_export_their_bound_and_one_figure(cli, tmp_path):
    words = "--family", "regular", "--learner", "fixed", "--quick", "--out", tmp_path
    assert "times that bound" in " ".join(cli("rates", *words).out.split())
    assert [path.name for path in tmp_path.glob("*.svg")] == ["regret-horizon.svg"]
    header, first, *_ = (row.split(",") for row in (tmp_path / "points.csv").read_text().split())
    assert 0 < float(first[header.index("certified")]) < float(first[header.index("regret")])


def test_simulate_gives_the_guarantee_of_laddered_only_under_assumption_1(cli):
    words = "simulate", "--learner", "laddered", "--horizon", "1e9", "--gamma", "1e-9"
    regular, planted = cli(*words, "--family", "regular"), cli(*words)
    assert ("laddered-upper-bound" in regular.out, regular.err) == (True, "")
    assert "Proved bound" not in planted.out
    assert "breaks Assumption 1, as the law has an atom at 1" in " ".join(planted.err.split())
    assert cli(*words, "--json").json["guarantee"] is None

import json
import re
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from lowerbound import read_family
from lowerbound.planted.instance import max_height
from upperbound import Sweep, rate_study
from upperbound.studies.bumps import PLACES, Shape
from upperbound.studies.fits import fit_exponents
from upperbound.studies.windows import WINDOWS
from upperbound.studies.worst_case import FULL_EFFORT, Effort, Setting, WorstCase, worst_cases
from upperbound.sweeps.runs import Estimate, Run


def synthetic(law, noise):
    rng = np.random.default_rng(0)
    for horizon, gamma in dict.fromkeys(place for window in WINDOWS for place in window.places):
        runs = law(horizon, float(gamma)) * rng.lognormal(0, noise, 8)
        yield WorstCase(
            "x", horizon, gamma, 4, Fraction(1), Estimate(runs.mean(), None, tuple(runs)), 1, 1
        )


def test_the_fit_recovers_known_exponents_and_rejects_wrong_ones():
    fits = fit_exponents(list(synthetic(lambda t, g: t**0.5 * g**-0.25, 0.2)), 0)
    for fit, truth in zip(fits, (0.5, 0.5, -0.25), strict=True):
        assert fit.interval[0] < truth < fit.interval[1] < fit.interval[0] + 0.08
    assert [fit.matches for fit in fits] == [True, False, True]


@pytest.mark.parametrize("place", PLACES)
def test_the_scan_covers_the_narrowest_valid_cell_at_each_place(place):
    for octaves in (1, 9.5, 21):
        bump = Shape(octaves, place).bump()
        narrower = Fraction(1, 6 * bump.cells + 6), bump.cell + (place == "last")
        assert bump.instance(Fraction(1)).height == bump.height
        assert bump.height > Fraction(max_height(*narrower)) * (1 - Fraction(1, bump.cells))
        assert {"first": bump.cell == 1, "last": bump.cell == bump.cells}.get(place, True)


def test_the_worst_case_is_a_maximum_over_the_cell():
    # `fixed` bids inside the last of four cells, so only another cell costs it the whole height.
    (case,) = worst_cases({Setting("fixed", 10**6, Fraction(1)): FULL_EFFORT}, Sweep(), 0, "test")
    tallest = float(max_height(Fraction(1, 24), 3))
    assert case.regret.mean == pytest.approx(10**6 * tallest, rel=0.001)
    assert case.regret.stderr < 1e-6


def test_the_margin_covers_the_mean_19_times_in_20():
    samples = np.random.default_rng(0).normal(1, 1, (2000, 4))
    estimates = [Estimate.of([Run(x, (), ()) for x in sample]) for sample in samples]
    assert np.mean([abs(e.mean - 1) <= e.margin for e in estimates]) == pytest.approx(
        0.95, abs=0.015
    )


@pytest.mark.parametrize(
    ("learner", "low", "high"),
    [("repaired", 0.45, 0.56), ("robust", 0.62, 0.75), ("fixed", 0.95, 1.05)],
)
def test_the_experiment_tells_the_learners_apart(learner, low, high):
    settings = [Setting(learner, horizon, Fraction(1, 16)) for horizon in (10**10, 10**14)]
    first, last = worst_cases(dict.fromkeys(settings, Effort(1, 1, 0, 8)), Sweep(), 0, "test")
    assert low < np.log10(last.regret.mean / first.regret.mean) / 4 < high


def test_every_member_of_a_listed_family_is_tried():
    half, peaks = Fraction(1, 32), [Fraction(k, 16) for k in range(1, 6)]
    bumps = [{"knots": [[peak - half, 0], [peak, 1], [peak + half, 0]]} for peak in peaks]
    family = read_family({"level": 0.5, "interval": [0, "3/8"], "height": 0.001, "bump": bumps})

    def never_the_fourth(auctions):
        bids = np.array([1, 2, 3, 5]) / 16
        seen = auctions.play(bids, 10**8)
        auctions.play(bids[((1 - bids) * seen.wins).argmax()], auctions.remaining)

    for point in rate_study([never_the_fourth], family=family, quick=True).points:
        assert (point.cell, point.members_tried) == (4, 5)
        assert point.regret.mean == pytest.approx(point.horizon / 1000)


def test_a_search_that_leaves_members_out_says_how_many_it_tried(cli, tmp_path):
    (tmp_path / "f.toml").write_text('level=0.5\ninterval=[0, 0.4]\nshape="triangle"\ncells=500')
    done = cli("rates", "fixed", "--quick", "--jobs", 1, "--family", tmp_path / "f.toml")
    assert re.search(r"tried only [234] of the 500 members", " ".join(done.out.split()))


def test_a_learner_with_no_regret_has_no_slope(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("f.toml").write_text(
        "level=0.5\ninterval=[0, 0.5]\n[[bump]]\nknots=[[0, 0], [0.25, 1], [0.5, 0]]"
    )
    Path("best.py").write_text("def learner(a): a.play(0.25, a.remaining)")
    study = rate_study("best.py:learner", family=read_family("f.toml"))
    assert {point.regret.mean for point in study.points} == {0}
    assert all(np.isnan(fit.slope) and not fit.matches for fit in study.exponents)
    line = "rates", "best.py:learner", "fixed", "--family", "f.toml", "--quick", "--jobs", 1
    assert "n/a" in cli(*line, "--out", "study").out
    assert json.loads(Path("study/rates.json").read_text())["exponents"][0]["slope"] is None
    assert Path("study/regret-horizon.svg").exists()

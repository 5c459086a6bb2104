"""A learner that is told a false law for the shill, or nothing."""

import math
import statistics
from dataclasses import replace
from fractions import Fraction

import numpy as np
import pytest
from scipy import stats

from auction import read_law, read_market
from tests.upperbound.learners.tuned.misjudged_markets import misjudged
from upperbound import make_learner, simulate
from upperbound.learners.tuned.audit import _z_score
from upperbound.learners.tuned.fit import Counts, fit_counts
from upperbound.learners.tuned.learner import Tuned
from upperbound.studies.bumps import Bump
from upperbound.studies.grounds import SLIDING

CREDULOUS = Tuned(audit_cost=0, suspicion=0, distrust_at=math.inf)
MARKETS = [misjudged(seed)[:2] for seed in range(1000, 1030)]
SKEWED = read_market("beta(2, 5)", "uniform(0, 1)", 0.8)


def regrets(learner, horizon, runs, told):
    """`told` gives the law for each of the markets."""
    return np.array(
        [
            simulate(market, learner, horizon, runs=runs, told=told(law)).regret.runs
            for market, law in MARKETS
        ]
    )


def test_a_false_law_costs_about_what_no_law_does_and_on_no_market_a_fixed_share():
    wrong, nothing, longer, untested = (
        regrets(*settings).mean(axis=1)
        for settings in (
            ("tuned", 10**9, 3, lambda law: law),
            ("tuned", 10**9, 3, lambda _: "nothing"),
            ("tuned", 10**13, 1, lambda law: law),
            (CREDULOUS, 10**9, 1, lambda law: law),
        )
    )
    assert statistics.median(wrong / nothing) < 1.5 < 10 < statistics.median(untested / nothing)
    assert wrong.max() < 10**9 / 1000
    assert longer.max() < 10**13 / 10**5


def test_the_true_law_is_kept_and_its_audits_cost_little():
    """Regret has a heavy tail, so each market is judged by its median run."""
    audited, plain = (regrets(one, 10**8, 15, lambda _: None) for one in ("tuned", CREDULOUS))
    assert statistics.geometric_mean(np.median(audited, 1) / np.median(plain, 1)) < 1.15
    stopped = (at for market, _ in MARKETS for at in simulate(market, "tuned", 1e9).distrusted)
    assert set(stopped) == {None}


def test_rare_reports_on_a_fine_grid_raise_no_false_alarm():
    horizon, gamma = 10**12, Fraction(1, 2**20)
    market = SLIDING.market(Bump(4873, Fraction(1221, 10**7), 1219), horizon, gamma)
    assert set(simulate(market, "tuned", horizon, runs=8).distrusted) == {None}


@pytest.mark.parametrize("shill", ["point(0)", "uniform(0, 1)", "0.2*point(0) + 0.8*beta(5, 2)"])
def test_the_score_is_no_wider_than_a_standard_normal_unless_the_law_is_false(
    shill,
):
    rng, grid, law = np.random.default_rng(0), np.linspace(0.2, 0.7, 6), read_law(shill)

    def score(told):
        played = rng.integers(grid.size, size=20_000)
        buyer = rng.beta(2, 3, played.size)
        won = grid[played] >= buyer
        reports = np.maximum(buyer, law.sample(rng, played.size))[~won]
        seen = np.bincount(played), np.bincount(played[won]), (reports <= grid[:, None]).sum(axis=1)
        counts = Counts(*seen, told)
        return _z_score(np.diff(grid), grid, counts, fit_counts(counts, 0.15))

    scores = np.array([score(law.cdf(grid)) for _ in range(150)])
    assert 0.2 < (scores**2).mean() < 1.2
    assert score(0.8 * law.cdf(grid)) > 4


@pytest.mark.parametrize("engine", ["epochs", "rounds"])
def test_told_nothing_it_plays_as_against_a_shill_that_hides_everything(engine):
    hidden = replace(SKEWED, shill=read_law("point(1)"))
    one, other, informed = (
        simulate(market, "tuned", 10**5, runs=40, engine=engine, told=told).regret.runs
        for market, told in ((SKEWED, "nothing"), (hidden, None), (SKEWED, None))
    )
    assert stats.ks_2samp(one, other).pvalue > 0.01 > stats.ks_2samp(one, informed).pvalue


def test_the_true_law_in_other_words_changes_nothing():
    assert simulate(SKEWED, "tuned", 1e4, told="cdf(p)") == simulate(SKEWED, "tuned", 1e4)


def test_a_learner_of_ones_own_gets_the_told_law_and_the_true_reports():
    def learner(auctions):
        assert auctions.shill.cdf(0.5) == 1
        reports = auctions.play([0], auctions.remaining, report_at=[0.5]).reports
        assert reports[0] / auctions.horizon == pytest.approx(SKEWED.buyer.cdf(0.5) / 2, abs=0.01)

    assert simulate(SKEWED, learner, 10**6, told=0).regret.mean > 0


@pytest.mark.parametrize(
    ("name", "mode", "told", "is_kept", "is_warned"),
    [
        ("banded", "lit", None, True, False),
        ("banded", "lit", "point(0)", False, True),
        ("banded", None, "point(0)", False, True),
        ("banded", "blind", "point(0)", True, False),
        ("banded", None, "nothing", True, False),
        ("laddered", None, "point(0)", True, False),
        ("repaired", None, "point(0)", False, True),
        ("tuned", None, "point(0)", False, False),
    ],
)
def test_only_a_guarantee_that_needs_the_true_law_is_withheld(name, mode, told, is_kept, is_warned):
    market = read_market("beta(2, 5)", "(point(0) + uniform(0, 1))/2", 0.8)
    found = simulate(market, make_learner(name, 1e10, mode=mode), 1e10, told=told)
    assert (found.guarantee is not None, "on trust" in "".join(found.warnings)) == (
        is_kept,
        is_warned,
    )

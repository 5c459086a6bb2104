from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from auction import play, read_law
from auction.laws.empirical import Empirical
from auction.laws.precise import exact, to_float
from lowerbound import Instance

LAWS = [
    "uniform(0, 1/2)",
    "beta(2, 5)",
    "point(1)",
    "0.1*point(0) + 0.9*uniform(0, 1)",
    "cdf(16*p/(1+15*p))",
    "cdf(0.25 + 0.75*min(2*p, 1)^2)",
    "(point(0.3) + beta(3, 1))/2",
    "normal(0.4, 0.2)",
    "normal(-0.1, 0.3)",
    "lognormal(-1, 0.7)",
    "exponential(2)",
    "triangular(0.2, 0.5, 0.9)",
    "highest(0.5*point(0.2) + 0.5*beta(2, 5), 3)",
    "highest(0.5*point(0.2) + 0.5*beta(2, 5), 50)",
]


@pytest.mark.parametrize(
    "law",
    [
        *map(read_law, LAWS),
        Empirical([0.2, 0.2, 0.7]),
        Empirical([0.7, 0.2, 0.4], np.array([1, 90, 9.5])),
        Instance(1, Fraction(1, 24), Fraction(1, 210), 2).market.buyer,
    ],
    ids=repr,
)
def test_draws_follow_the_cdf(law):
    draws = np.sort(law.sample(np.random.default_rng(0), 200_000))
    bids = np.union1d(np.linspace(0, 1, 97), law.breakpoints)
    observed = np.searchsorted(draws, bids, side="right") / draws.size
    assert np.abs(observed - law.cdf(bids)).max() < 0.005


@pytest.mark.parametrize("text", [*LAWS, "cdf(p*(1 - log(p)))", "cdf(sin(pi*p/2)*2^(p-1))"])
def test_density_is_the_slope_of_the_cdf(text):
    law, bids = read_law(text), np.array([0.11, 0.37, 0.83])
    slopes = (law.cdf(bids + 1e-6) - law.cdf(bids - 1e-6)) / 2e-6
    np.testing.assert_allclose(law.density(bids), slopes, atol=1e-6)


@given(st.fractions(0, 1, max_denominator=50))
def test_float_and_exact_cdfs_agree(bid):
    law = read_law("1/3*point(1/5) + 2/3*uniform(0.1, 0.7)")
    assert law.cdf(float(bid)) == pytest.approx(float(law.exact_cdf(bid)))


def test_a_tie_wins_and_a_loser_hears_only_the_larger_bid():
    feedback = play([0.5, 0.5, 0.5, 0.5], [0.5, 0.2, 0.6, 0.8], [0.9, 0.9, 0.7, 0.1])
    assert feedback.won.tolist() == [True, True, False, False]
    np.testing.assert_array_equal(feedback.report, [np.nan, np.nan, 0.7, 0.8])


def cut(law):
    return lambda bids: (law.cdf(bids) - law.cdf(0)) / (law.cdf(1) - law.cdf(0))


@pytest.mark.filterwarnings("ignore::auction.ReadingWarning")
@pytest.mark.parametrize(
    ("text", "cdf"),
    [
        ("normal(0.5, 0.1)", cut(stats.norm(0.5, 0.1))),
        ("normal(-1, 0.1)", stats.truncnorm(10, 20, -1, 0.1).cdf),
        ("normal(3, 0.2)", stats.truncnorm(-15, -10, 3, 0.2).cdf),
        ("lognormal(-1, 0.5)", cut(stats.lognorm(0.5, scale=np.exp(-1)))),
        ("exponential(3)", cut(stats.expon(scale=1 / 3))),
        ("triangular(0.1, 0.3, 0.9)", stats.triang(0.25, 0.1, 0.8).cdf),
        ("triangular(0, 0, 1)", stats.beta(1, 2).cdf),
        ("triangular(0, 1, 1)", stats.beta(2, 1).cdf),
        ("highest(uniform(0, 1), 5)", stats.beta(5, 1).cdf),
        ("highest(highest(beta(2, 1), 10), 7)", stats.beta(140, 1).cdf),
    ],
)
def test_named_laws_match_scipy(text, cdf):
    law, bids = read_law(text), np.linspace(0, 1, 101)
    np.testing.assert_allclose(law.cdf(bids), cdf(bids), atol=1e-12)
    assert stats.kstest(law.sample(np.random.default_rng(0), 20_000), cdf).pvalue > 1e-3


@pytest.mark.parametrize("text", [*LAWS, "cdf(abs(p - 2)^-p * max(p, sqrt(p)/2) * cos(p - 1))"])
def test_precise_values_agree_with_floats(text):
    law = read_law(text)
    for bid in (0.11, 0.37, 0.83):
        point = exact(Fraction(bid))
        assert to_float(law.precise_cdf(point)) == pytest.approx(law.cdf(bid), abs=1e-11)
        assert to_float(law.precise_density(point)) == pytest.approx(law.density(np.array(bid)))


def test_the_highest_of_many_draws_lands_exactly_on_atoms():
    law = read_law("highest(0.99*point(0.1) + 0.01*point(1/3), 100)")
    draws = law.sample(np.random.default_rng(0), 10_000)
    assert set(draws) == {0.1, 1 / 3}
    assert np.mean(draws == 0.1) == pytest.approx(0.99**100, abs=0.02)

from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from auction import play, read_law
from auction.laws.empirical import Empirical
from lowerbound import Instance

LAWS = [
    "uniform(0, 1/2)",
    "beta(2, 5)",
    "point(1)",
    "0.1*point(0) + 0.9*uniform(0, 1)",
    "cdf(16*p/(1+15*p))",
    "cdf(0.25 + 0.75*min(2*p, 1)^2)",
    "(point(0.3) + beta(3, 1))/2",
]


@pytest.mark.parametrize(
    "law",
    [
        *map(read_law, LAWS),
        Empirical([0.2, 0.2, 0.7]),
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

"""The array enclosures against exact fractions and mpmath."""

import operator
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from lowerbound.intervals import Interval, dot_above, log_gap_above, suffix_sums_above

NUMBERS = st.fractions(-1000, 1000, max_denominator=10**30)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul, operator.truediv])
@given(NUMBERS, NUMBERS, NUMBERS)
def test_two_operations_enclose_the_exact_result(operation, a, b, c):
    c = abs(c) + Fraction(1, 10**20)
    found = operation(Interval.of(a) - b, c)
    assert Fraction(float(found.lo)) <= operation(a - b, c) <= Fraction(float(found.hi))


def test_a_divisor_that_may_be_zero_encloses_nothing():
    assert np.isnan((Interval.of(1) / (Interval.of(Fraction(1, 3)) - Fraction(1, 3))).hi)


def test_sums_stay_above_the_terms_that_rounding_drops():
    terms = np.array([*[2.0**-54] * 1000, 1.0])
    exact = sum(map(Fraction, terms))
    assert np.flip(terms).cumsum()[-1] < exact
    assert Fraction(suffix_sums_above(terms, 0)[0]) >= exact
    assert Fraction(float(dot_above(np.ones_like(terms), terms))) >= exact


def test_a_weighted_sum_is_never_below_the_exact_one():
    weights, terms = np.random.default_rng(0).random((2, 200, 30))
    exact = [
        sum(Fraction(weight) * Fraction(term) for weight, term in zip(*row, strict=True))
        for row in zip(weights, terms, strict=True)
    ]
    assert any(map(operator.lt, (weights * terms).sum(axis=1).tolist(), exact))
    assert all(map(operator.ge, dot_above(weights, terms).tolist(), exact))


def test_the_log_gap_is_bounded_closely_at_every_scale():
    sizes = 10.0 ** np.random.default_rng(0).uniform(-40, 0, 300)
    excess = np.r_[sizes, -sizes, 1 / sizes, sizes[sizes > 1e-12] - 1]
    with mp.workdps(120):
        exact = [mp.mpf(u) - mp.log1p(u) for u in excess]
        found = log_gap_above(Interval.exactly(excess))
        ratios = [bound / gap for bound, gap in zip(found.tolist(), exact, strict=True)]
        assert 1 <= min(ratios) <= max(ratios) < 1.0003
    assert np.isinf(log_gap_above(Interval.exactly([-1.0, -2.0, np.nan]))).all()

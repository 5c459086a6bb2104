import math
from fractions import Fraction

import pytest

from lowerbound import family_bound
from upperbound import Sweep, rate_study
from upperbound.learners.tuned.learner import Tuned
from upperbound.studies import regular


def test_tuned_is_above_the_bound_on_members_drawn_evenly():
    certificate = family_bound("regular", 10**9, Fraction(1, 10**12)).certified
    (found,) = regular.regular_study([certificate], Sweep(), 0)
    assert found.values == certificate.cells > 5
    assert float(certificate.regret) == found.bound < min(found.regret.runs) < 1000 * found.bound
    signs = [s for run in regular._runs(certificate, Tuned(), 8, 0) for s in run.market.buyer.signs]
    assert abs(sum(signs)) < 3 * len(signs) ** 0.5


def test_a_rate_study_on_the_regular_family_has_its_own_rate_and_the_certified_bound():
    study = rate_study(["fixed"], family="regular", quick=True)
    for point in study.points:
        rate = min(point.horizon**0.6, math.sqrt(point.horizon) / point.gamma**0.25)
        bound = float(family_bound("regular", point.horizon, point.gamma).certified.regret)
        assert (point.rate, point.certified) == pytest.approx((rate, bound))
        assert point.regret.mean > bound
    assert [fit.theory for fit in study.exponents] == [1 / 2, 3 / 5, -1 / 4]
    # A constant bid loses the same in every round, whatever the number of values.
    assert study.exponents[0].slope == pytest.approx(1, abs=0.01)

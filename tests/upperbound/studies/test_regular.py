from fractions import Fraction

from lowerbound import family_bound
from upperbound import Sweep
from upperbound.studies import regular


def test_tuned_is_above_the_bound_on_members_drawn_evenly():
    certificate = family_bound("regular", 10**9, Fraction(1, 10**12)).certified
    (found,) = regular.regular_study([certificate], Sweep(), 0)
    assert found.values == certificate.cells > 5
    assert float(certificate.regret) == found.bound < min(found.regret.runs) < 1000 * found.bound
    signs = [s for run in regular._runs(certificate, 0) for s in run.market.buyer.signs]
    assert abs(sum(signs)) < 3 * len(signs) ** 0.5

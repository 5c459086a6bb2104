import math
from fractions import Fraction
from itertools import pairwise
from random import Random

import mpmath
import numpy as np
import pytest

from auction import Distribution, Market, diagnose, read_law
from auction.assumptions import UndecidedError, shill_regularity, weak_rhr_violation
from lowerbound import paper_instance


@pytest.mark.parametrize(
    "law", ["uniform(0, 1)", "beta(2, 5)", "beta(200, 300)", "cdf(16*p/(1+15*p))", "cdf(p^100)"]
)
def test_assumption_1_holds_for_log_concave_and_concave_cdfs(law):
    assert weak_rhr_violation(read_law(law)) is None


@pytest.mark.parametrize(
    ("law", "reason"),
    [
        ("0.1*point(0.3) + 0.9*uniform(0, 1)", "atom at 0.3"),
        ("cdf(0.5 + p/2)", "atom at 0"),
        ("uniform(0, 1/2)", "density is 0"),
        ("0.5*uniform(0, 0.3) + 0.5*uniform(0, 1)", "jumps"),
        ("cdf(min(3*p, (1 + p)/2))", "jumps from 3 to 0.5 at 0.2"),
        ("0.5*beta(2, 20) + 0.5*beta(20, 2)", "phi falls"),
    ],
)
def test_each_way_of_breaking_assumption_1_gets_a_witness(law, reason):
    assert reason in weak_rhr_violation(read_law(law)).reason


def test_assumption_2_gives_its_constants_or_a_witness():
    regular = shill_regularity(read_law("0.2*point(0) + 0.8*uniform(0, 1)"), 0, 1)
    assert (regular.gamma, regular.constant) == pytest.approx((0.2, 4))
    assert shill_regularity(read_law("uniform(0, 1)"), 0, 1).witness.bids == (0,)
    assert shill_regularity(read_law("(point(0) + point(0.4))/2"), 0, 1).witness.bids == (0.4,)
    assert shill_regularity(read_law("cdf(min(1, p*(1 - log(p))))"), 0, 1).witness.bids == (0,)
    assert not shill_regularity(read_law("(point(0) + beta(1/2, 1))/2"), 0, 1).holds


@pytest.mark.parametrize(
    "law",
    [
        "0.5*uniform(0,0.5)+0.5*uniform(0.5,1)",
        "(uniform(0, 1/3) + uniform(1/3, 2/3) + uniform(2/3, 1))/3",
        "cdf(2*min(p,0.5)^2+0.5-2*(1-max(p,0.5))^2)",
        "cdf(exp(100*(p-0.5))/(1+exp(100*(p-0.5))))",
        "cdf(min(p, sqrt(1/2)) + max(p, sqrt(1/2)) - sqrt(1/2))",
        "cdf((p + 1e3) - 1e3)",
        "cdf(p*(1 - log(p)))",
        "cdf(exp(1 - 1/p))",
        "normal(0.5, 1e-6)",
        "lognormal(-1, 0.5)",
        "exponential(1e6)",
        "triangular(0, 0.3, 1)",
        "highest(beta(2, 5), 1000)",
    ],
)
def test_corners_cancellation_and_underflow_give_no_witness(law):
    assert weak_rhr_violation(read_law(law)) is None


@pytest.mark.parametrize(
    ("law", "reason", "bid"),
    [
        ("cdf(4*(p - 0.5)^3 + 0.5)", "density is 0", 0.5),
        ("(triangular(0, 0, 0.3) + triangular(0.3, 1, 1))/2", "density is 0", 0.3),
        ("cdf(min(2*p^2, (1 + p)/2))", "jumps from 2.56155 to 0.5", (1 + math.sqrt(17)) / 8),
        ("0.3000000001*uniform(0, 0.3) + 0.6999999999*uniform(0.3, 1)", "jumps", 0.3),
        ("cdf(p/2 + sqrt(max(0, 2*p - 1))/2)", "unbounded", 0.5),
        ("0.999*uniform(0, 1) + 0.001*normal(0.3001, 1e-8)", "phi falls", 0.3001),
    ],
)
def test_slight_and_narrow_violations_are_found(law, reason, bid):
    found = weak_rhr_violation(read_law(law))
    assert reason in found.reason
    assert found.bids[-1] == pytest.approx(bid, abs=1e-7)


@pytest.mark.parametrize("seed", range(20))
def test_pieces_break_assumption_1_exactly_where_their_densities_differ(seed):
    rng = Random(seed)
    ends = [0, *sorted(Fraction(k, 999) for k in rng.sample(range(1, 999), 4)), 1]
    heights = [1 + (seed % 2) * rng.randrange(2) for _ in range(5)]
    masses = [height * (b - a) for height, (a, b) in zip(heights, pairwise(ends), strict=True)]
    terms = (
        f"{m / sum(masses)}*U({a}, {b})" for m, (a, b) in zip(masses, pairwise(ends), strict=True)
    )
    found = weak_rhr_violation(read_law("+".join(terms)))
    jumps = [float(at) for at, (a, b) in zip(ends[1:], pairwise(heights), strict=False) if a != b]
    assert list(found.bids if found else ()) == jumps[:1]


def test_every_fall_of_phi_is_one_for_mpmath_too():
    rng, falls = Random(0), 0
    for _ in range(25):
        shapes = [(rng.randint(1, 40), rng.randint(1, 40)) for _ in range(2)]
        if found := weak_rhr_violation(read_law("(beta{} + beta{})/2".format(*shapes))):

            def phi(p, shapes=shapes):
                cdf = sum(mpmath.betainc(a, b, 0, p, regularized=True) for a, b in shapes)
                slope = sum(
                    p ** (a - 1) * (1 - p) ** (b - 1) / mpmath.beta(a, b) for a, b in shapes
                )
                return p + cdf / slope

            with mpmath.workdps(60):
                first, last = map(mpmath.mpf, found.bids)
                assert first < last
                assert phi(first) > phi(last)
            falls += 1
    assert 5 < falls < 25


@pytest.mark.parametrize(
    ("shill", "value", "constant"),
    [
        ("0.1*point(0)+0.9*uniform(0.9999,1)", 1, 90_000),
        ("0.1*point(0)+0.9*uniform(0.37,0.37001)", 1, 900_000),
        ("0.1*point(0)+0.9*uniform(0.37,0.37001)", 0.37, 0),
        ("0.5*point(0) + 0.25*uniform(0, 0.5) + 0.25*uniform(0.5, 1)", 1, 1),
        ("0.2*point(0) + 0.8*normal(0.3, 1e-7)", 1, 4e7 / math.sqrt(2 * math.pi)),
        ("0.5*point(0) + 0.5*beta(2, 3)", 1, 16 / 9),
        ("cdf(0.1 + 0.9/(1 + exp(-1e6*(p - 0.37))))", 1, 2.25e6),
        ("cdf(0.1 + 0.9*(sqrt(p + 1e-30) - 1e-15))", 1, 4.5e15),
        ("cdf(0.1+0.9*sqrt(max(0,2*p-1)))", 0.5, 0),
    ],
)
def test_c_s_is_the_greatest_density_over_gamma(shill, value, constant):
    found = shill_regularity(read_law(shill), 0, value)
    assert (found.holds, found.constant) == (True, pytest.approx(constant, rel=1e-9))


@pytest.mark.parametrize(
    ("shill", "bid"),
    [
        ("cdf(0.1+0.9*sqrt(max(0,2*p-1)))", 0.5),
        ("cdf(0.1 + 0.9*sqrt(max(0, 2*p^2 - 1)))", math.sqrt(0.5)),
        ("cdf(0.1 + 0.9*p*(1 - log(p)))", 0),
        ("0.1*point(0) + 0.9*beta(1, 0.99)", 1),
    ],
)
def test_an_unbounded_density_breaks_assumption_2(shill, bid):
    witness = shill_regularity(read_law(shill), 0, 1).witness
    assert ("unbounded" in witness.reason, witness.bids) == (True, (pytest.approx(bid),))


@pytest.mark.parametrize(
    ("shill", "low", "doubt"),
    [
        ("beta(10000, 1)", 0.5, "too small for a float"),
        # These are bounded, but level off closer to the corner than any limit is judged.
        ("cdf(0.1 + 0.9*sqrt(max(0, 2*p - 1) + 1e-300^3))", 0, "limit at 0.5"),
        ("(uniform(0.5, 1) + cdf(0.1 + 0.9*sqrt(max(0, 2*p - 1) + exp(-1e5))))/2", 0, "at 0.5"),
        ("cdf(0.1 + 0.9*sqrt(max(0, 2*p^2 - 1) + 1e-300^3))", 0, "limit at 0.707107"),
        # Unbounded at the root of 1/2, with no min, max or abs to mark the place.
        ("cdf(0.6 + 0.4*(2*p^2 - 1)/sqrt(sqrt((2*p^2 - 1)^2 + 1e-99)))", 0, "0.707107"),
    ],
)
def test_where_neither_verdict_can_be_shown_none_is_given(shill, low, doubt):
    found = shill_regularity(read_law(shill), low, 1)
    assert (found.holds, found.witness, found.constant) == (None, None, None)
    assert doubt in found.doubt


class OnlyCdf(Distribution):
    def cdf(self, bids):
        return 0.25 + 0.75 * np.clip(bids, 0, 1) ** 2


class InFloats(Distribution):
    """A user's own class, which cannot be asked at high precision."""

    def __init__(self, text):
        self.law = read_law(text)

    breakpoints = property(lambda self: self.law.breakpoints)

    def cdf(self, bids):
        return self.law.cdf(bids)

    def density(self, bids):
        return self.law.density(bids)


def test_a_law_with_no_density_is_undecided_and_takes_c_s_from_its_cdf():
    found = diagnose(Market(OnlyCdf(), OnlyCdf()), 1)
    assert (found.weak_rhr, found.weak_rhr_doubt) == (None, "the law does not give its density")
    assert found.shill_regular.constant == pytest.approx(6, rel=1e-4)


def test_a_law_in_floats_alone_gives_a_witness_only_where_its_cdf_agrees():
    assert weak_rhr_violation(InFloats("0.5*uniform(0,0.5)+0.5*uniform(0.5,1)")) is None
    assert "jumps" in weak_rhr_violation(InFloats("(uniform(0, 0.3) + uniform(0, 1))/2")).reason
    assert "phi falls" in weak_rhr_violation(InFloats("(beta(2, 20) + beta(20, 2))/2")).reason
    with pytest.raises(UndecidedError):
        weak_rhr_violation(InFloats("cdf(exp(100*(p-0.5))/(1+exp(100*(p-0.5))))"))


def test_the_papers_instance_shows_its_atom():
    assert diagnose(paper_instance(10**6, 1).market, 1).weak_rhr_witness.bids == (1,)

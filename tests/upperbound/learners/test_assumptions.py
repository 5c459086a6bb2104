from fractions import Fraction

import pytest

from auction import Market, read_law, read_market
from auction.laws.empirical import Empirical
from lowerbound import Instance
from upperbound import simulate


def warnings(market, learner):
    return " ".join(simulate(market, learner, 10).warnings)


@pytest.mark.parametrize(
    ("learner", "laws", "reason", "suits"),
    [
        ("repaired", ("point(1/3)", "point(0)"), "an atom at 0.333333", "`tuned`"),
        ("printed", ("(point(0.2) + uniform(0, 1))/2", "point(0)"), "an atom at 0.2", "`tuned`"),
        ("robust", ("beta(0.9, 3)", "point(0)"), "an unbounded density at 0", "`tuned`"),
        ("repaired", ("uniform(0.3, 0.30001)", "point(0)"), "a density of 1e+05", "`tuned`"),
        ("repaired", ("(beta(2, 20) + beta(30, 20))/2", "point(0)"), "has peaks near", "`tuned`"),
        ("repaired", ("uniform(0, 1)", "uniform(0.6, 1)"), "the best bid, 0.5,", "`robust`"),
        ("trusting", ("uniform(0, 1)", "uniform(0, 1)"), "about 50% of the rounds", "`tuned`"),
    ],
)
def test_a_warning_says_why_and_names_a_learner_that_suits(learner, laws, reason, suits):
    found = warnings(read_market(*laws), learner)
    assert reason in found
    assert suits in found
    assert warnings(read_market(*laws), suits.strip("`")) == ""


def test_observed_bids_are_atoms():
    assert "an atom" in warnings(
        Market(Empirical([0.2, 0.3, 0.7]), read_law("point(0)")), "repaired"
    )


@pytest.mark.parametrize(
    ("learner", "market"),
    [
        ("repaired", read_market("beta(2, 5)", "uniform(0, 1)", "uniform(0, 1)")),
        ("repaired", read_market("cdf(16*p/(1+15*p))", "point(0)")),
        ("repaired", read_market("(point(0.9) + uniform(0, 1))/2", "point(0)", "point(0.5)")),
        ("repaired", Instance(Fraction(1, 2**40), Fraction(1, 6000), Fraction(1, 60_000)).market),
        ("trusting", read_market("uniform(0.5, 1)", "uniform(0, 0.4)")),
    ],
)
def test_a_market_that_suits_gets_no_warning(learner, market):
    assert warnings(market, learner) == ""


def test_the_warning_about_an_atom_is_earned():
    market, horizon = read_market("point(1/3)", "point(0)"), 10**12
    assert simulate(market, "repaired", horizon).regret.mean > horizon / 10
    assert simulate(market, "tuned", horizon).regret.mean < horizon**0.5

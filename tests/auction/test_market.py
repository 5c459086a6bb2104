import numpy as np
import pytest

from auction import diagnose, read_law, read_market
from auction.assumptions import shill_regularity, weak_rhr_violation
from auction.market import best_bids


@pytest.mark.parametrize(
    ("buyer", "value", "bid", "utility"),
    [
        ("uniform(0, 1)", 0.7, 0.35, 0.1225),
        ("cdf(16*p/(1+15*p))", 1, 1 / 5, 16 / 25),
        ("0.5*point(0.123456) + 0.5*point(0.9)", 1, 0.123456, 0.438272),
        ("uniform(0.3, 0.30001)", 1, 0.30001, 0.69999),
    ],
)
def test_best_bids_match_closed_forms(buyer, value, bid, utility):
    market = read_market(buyer, "point(0)")
    assert market.best_bid(value) == pytest.approx(bid, abs=1e-7)
    assert market.best_utility(value) == pytest.approx(utility, abs=1e-14)


def test_the_table_of_best_bids_matches_one_search_for_each_value():
    market = read_market("0.3*point(0.1) + 0.7*beta(30, 25)", "point(0)")
    values = np.linspace(0, 1, 21)
    expected = [market.best_utility(value) for value in values]
    np.testing.assert_allclose(
        market.utility(values, best_bids(market.buyer, values)), expected, atol=1e-8
    )


def test_uniform_shilling_moves_the_bid_from_a_half_to_two_thirds():
    found = diagnose(read_market("uniform(0, 1)", "uniform(0, 1)"), 1.0)
    assert (found.honest_bid, found.shilled_bid) == pytest.approx((1 / 2, 2 / 3), abs=1e-7)
    assert found.utility_loss == pytest.approx(1 / 36)
    assert list(found.bids) == sorted(found.bids)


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
    assert not shill_regularity(read_law("(point(0) + beta(1/2, 1))/2"), 0, 1).holds

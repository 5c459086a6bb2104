"""The block interface, against closed forms, and what it refuses."""

import math
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest

from auction import InputError, Market, read_market
from upperbound import Sweep, rate_study, simulate

EXAMPLE = f"{Path(__file__).parents[4]}/examples/explore_then_commit.py:learner"
MARKET = read_market("uniform(0, 1)", "uniform(0, 1)", "0.25*point(0.5) + 0.75*point(1)")
ENGINES = pytest.mark.parametrize(("engine", "rounds"), [("rounds", 10**5), ("epochs", 10**14)])


def near(found, means):
    return (abs(found - np.array(means)) <= 4 * np.sqrt(means)).all()


@ENGINES
def test_counts_come_back_in_the_order_given_even_for_equal_bids(engine, rounds):
    seen = []

    def learner(auctions):
        counts = [rounds, 0, 2 * rounds, 3 * rounds]
        seen.append(auctions.play([0.6, 0.9, 0.2, 0.6], counts, report_at=[1, 0.2, 0.6, 0.8]))

    found = simulate(MARKET, learner, 6 * rounds, engine=engine)
    assert (seen[0].plays // rounds).tolist() == [1, 0, 2, 3]
    assert near(seen[0].wins, rounds * np.array([0.6, 0, 0.4, 1.8]))
    # A loss at p is reported at or below q with the chance (q - p) q.
    assert near(seen[0].reports, rounds * np.array([3.2, 0, 0.48, 1.6]))
    assert seen[0].reports[0] + seen[0].wins.sum() == 6 * rounds
    losses = [0.25 * (0.25 - bid) ** 2 + 0.75 * (0.5 - bid) ** 2 for bid in (0.6, 0.2)]
    assert found.regret.mean == pytest.approx(rounds * (4 * losses[0] + 2 * losses[1]), rel=0.01)


@ENGINES
def test_the_best_bid_of_each_value_has_no_regret(engine, rounds):
    seen = []
    found = simulate(
        MARKET, lambda a: seen.append(a.play_by_value(a.values / 2, rounds)), rounds, engine=engine
    )
    assert found.regret.mean == 0
    assert near(seen[0].plays, [rounds / 4, 3 * rounds / 4])
    assert near(seen[0].wins, [rounds / 16, 3 * rounds / 8])


def test_a_learner_is_given_nothing_of_the_buyer_and_a_seeded_generator():
    seen = []

    def learner(auctions):
        public = {name for name in dir(auctions) if not name.startswith("_")}
        assert public == {"horizon", "remaining", "values", "shill", "rng", "play", "play_by_value"}
        assert auctions.shill is MARKET.shill
        seen.append(auctions.rng.random())
        auctions.values[:] = 0  # its own copy
        auctions.play(Fraction(1, 2), auctions.remaining)

    first = simulate(MARKET, learner, 1000, runs=2)
    assert simulate(MARKET, learner, 1000, runs=2) == first
    assert seen[:2] == seen[2:] != seen[:1] * 2
    assert first.regret.mean == pytest.approx(1000 / 64, rel=0.2)


def test_many_short_blocks_leave_a_short_record():
    def learner(auctions):
        while auctions.remaining:
            auctions.play(auctions.rng.random(), 1)

    epochs = simulate(Market(MARKET.buyer, MARKET.shill), learner, 2000).epochs
    assert (sum(e.rounds for e in epochs), epochs[-1].ended_by) == (2000, "horizon")
    assert len(epochs) < 50


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        *(((bid, 1), "a bid must be from 0 to 1, not") for bid in (-0.1, [0, 1.5], math.nan)),
        *(((bid, 1), "a bid must be a number") for bid in (None, "0.5", 1j, [[0.5]], [0, [1]], {})),
        *(((0.5, n), "a count must be a whole") for n in (-1, 2.5, math.nan, math.inf)),
        *(((0.5, n), "a count must be a number") for n in ("3", None, True, 10**400)),
        *(((0.5, n), "from 1 to the remaining 100 rounds") for n in (0, 101, 2**64 + 5)),
        (([0.1, 0.2], [2**63, 2**63]), "remaining 100 rounds, not 1.84467e"),
        (([], 1), "remaining 100 rounds, not 0"),
        (([0.1, 0.2], [1, 2, 3]), "one count, or one for each bid: not 3"),
        ((0.5, 1, [2]), "a point in report_at must be from 0 to 1, not 2"),
        ((0.5, 1, np.zeros(2**21)), "can have 2,097,152 bids and points"),
        ((0.5, 99), "returned after 99 of 100 rounds"),
    ],
)
def test_a_bad_bid_or_count_is_refused_by_name(arguments, cause):
    with pytest.raises(InputError, match=cause):
        simulate(MARKET, lambda auctions: auctions.play(*arguments), 100)


def test_a_bid_is_needed_for_each_value():
    with pytest.raises(InputError, match=r"line \d+ of test_auctions.py.*each of 2 values"):
        simulate(MARKET, lambda auctions: auctions.play_by_value([0.5], 100), 100)


@pytest.mark.parametrize("values", ["point(0)", "point(1)", "uniform(0, 1)"])
@pytest.mark.parametrize("shill", ["point(0)", "point(1)"])
def test_the_example_plays_any_short_horizon(shill, values):
    for horizon in (1, 2, 3, 6, 7, 40):
        found = simulate(read_market("uniform(0, 1)", shill, values), EXAMPLE, horizon)
        assert sum(epoch.rounds for epoch in found.epochs) == horizon


def test_the_examples_slopes_are_those_of_its_theory_and_not_the_papers():
    fits = rate_study([EXAMPLE], sweep=Sweep(2)).exponents
    assert [fit.slope for fit in fits] == pytest.approx([2 / 3, 3 / 4, -1 / 3], abs=0.04)
    assert {(fit.learner, fit.matches) for fit in fits} == {(EXAMPLE, False)}

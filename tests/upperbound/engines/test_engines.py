"""Both engines against the literal algorithm, and against each other."""

from collections import Counter
from itertools import islice
from types import SimpleNamespace

import numpy as np
import pytest
from scipy import stats

from auction import InputError, read_market
from tests.oracles import literal_algorithm
from tests.upperbound.recording import one_by_one, record_bids
from upperbound import make_learner, simulate, simulate_own
from upperbound.engines.epochs import EpochsEngine
from upperbound.engines.rounds import RoundsEngine
from upperbound.learners.paper.elimination import Elimination
from upperbound.learners.paper.rules import REPAIRS, Rules
from upperbound.learners.policies import Lottery

ALL = tuple(REPAIRS)
SLOPED_SHILL = "0.5*point(0) + 0.5*uniform(0, 0.6)"  # few scales suit it, which spares the oracle
LOW_SHILL = "0.75*point(0) + 0.25*point(1)"


def literal_run(market, values, rules, horizon, seed):
    rounds = one_by_one(market, values, np.random.default_rng(seed))
    delta = rules.failure_probability
    settings = rules.repairs, rules.optimistic, rules.growth
    return literal_algorithm.run(rounds, list(values), market.shill.cdf, horizon, delta, *settings)


@pytest.mark.parametrize(
    ("repairs", "optimistic", "growth", "horizon", "shill", "branches"),
    [
        ((), True, 1, 900, LOW_SHILL, {"optimistic"}),
        (ALL, True, 1, 900, "0.2*point(0) + 0.8*uniform(0, 1)", {"robust"}),
        ((), True, 1.2, 9000, "0.5*point(0) + 0.5*point(0.7)", {"optimistic"}),
        (ALL, True, 1.2, 20_000, SLOPED_SHILL, {"robust", "optimistic"}),
        (ALL, False, 1.05, 9000, LOW_SHILL, {"robust"}),
        *[((repair,), True, 1.3, 4000, LOW_SHILL, set()) for repair in ALL],
    ],
)
def test_rounds_engine_matches_the_literal_algorithm_bid_for_bid(
    monkeypatch, repairs, optimistic, growth, horizon, shill, branches
):
    market = read_market("beta(1, 4)", shill, "0.95*uniform(0, 0.6) + 0.05*uniform(0, 1)")
    rules = Rules(repairs, optimistic, growth, failure_probability=horizon)
    engine = RoundsEngine(market, horizon, 5, np.random.default_rng(7))
    bids = record_bids(monkeypatch, engine)
    epochs = Elimination(rules).run(engine)

    expected_bids, expected_epochs = literal_run(market, engine.values, rules, horizon, 7)
    assert [(epoch.rounds, epoch.ended_by) for epoch in epochs] == expected_epochs
    assert bids.tolist() == expected_bids
    assert len(epochs) >= 3
    assert branches <= {epoch.ended_by for epoch in epochs}


@pytest.mark.parametrize(
    ("repairs", "value", "shill", "horizon", "delta"),
    [
        ((), 1.0, "0.5*point(0) + 0.4*uniform(0, 0.6) + 0.1*point(1)", 2000, 1000),
        (ALL, 0.3, SLOPED_SHILL, 9000, 400),
    ],
)
def test_epochs_engine_matches_the_literal_algorithm_in_distribution(
    repairs, value, shill, horizon, delta
):
    runs = 20
    market = read_market("beta(1, 5)", shill, f"point({value})")
    rules = Rules(repairs, growth=1.1, failure_probability=delta)
    best = market.best_utility(value)
    literal, drawn = [], []
    for seed in range(runs):
        bids, epochs = literal_run(market, np.array([value]), rules, horizon, seed)
        literal.append(((best - market.utility(value, bids)).sum(), epochs))
    for seed in range(10 * runs):
        engine = EpochsEngine(market, horizon, np.random.default_rng(seed))
        epochs = Elimination(rules).run(engine)
        drawn.append((engine.regret, [(epoch.rounds, epoch.ended_by) for epoch in epochs]))

    endings = Counter(branch for _, epochs in literal for _, branch in epochs)
    assert min(endings["robust"], endings["optimistic"]) >= runs / 2
    features = [lambda regret, _: round(regret, 6)]
    features += [lambda _, epochs, m=m: epochs[min(m, len(epochs) - 1)][0] for m in range(6)]
    for feature in features:
        one, other = [feature(*run) for run in literal], [feature(*run) for run in drawn]
        assert stats.ks_2samp(one, other, method="asymp").pvalue > 0.002


@pytest.mark.parametrize("name", ["printed", "repaired", "robust", "tuned", "ucb", "trusting"])
def test_the_engines_agree_in_distribution_on_one_value(name):
    market = read_market("beta(2, 3)", "0.5*point(0) + 0.5*uniform(0, 1)", "point(0.9)")
    horizon = 100_000 if name in ("printed", "repaired", "robust") else 600
    regrets = [
        np.round(
            simulate(
                market, make_learner(name, horizon), horizon, runs=25, engine=engine
            ).regret.runs,
            3,
        )
        for engine in ("epochs", "rounds")
    ]
    assert stats.ks_2samp(*regrets, method="asymp").pvalue > 0.002


@pytest.mark.parametrize("rounds", [10**6, 10**14])
def test_reports_follow_their_closed_form_law_also_after_cells_are_halved(rounds):
    market = read_market("0.2*point(0.3) + 0.8*beta(2, 3)", "0.1*point(0.55) + 0.9*beta(1, 2)")
    rng = np.random.default_rng(1)
    engine = (
        EpochsEngine(market, rounds, rng)
        if rounds > 10**6
        else RoundsEngine(market, rounds, 2, rng)
    )
    coarse = np.linspace(0, 1, 5)
    book = engine.open(coarse, [Lottery(np.array([[0.5, 0.3, 0.2, 0, 0]]))])
    book.play(rounds)
    for size in (5, 9, 17):
        grid = np.linspace(0, 1, size)
        lost_below = (market.buyer.cdf(grid) - market.buyer.cdf(coarse)[:, None]).clip(0)
        expected = np.diff(book.plays(0)[0] @ lost_below * market.shill.cdf(grid))
        counts = np.diff(engine.reports_up_to(grid))
        assert np.abs((counts - expected) / np.sqrt(expected)).max() < 4


@pytest.mark.parametrize(
    "places",
    [range(40_001), range(3, 40_001), range(0, 40_001, 7), [5, 40_000], [9, 9], [8, 2], [2, 4.5]],
    ids=["whole", "a stretch", "spaced", "far apart", "repeated", "falling", "between"],
)
def test_the_laws_on_a_grid_do_not_depend_on_the_grid_before(places):
    market = read_market("beta(2, 1)", "uniform(0, 1)", "1")
    engine = EpochsEngine(market, 100, np.random.default_rng(0))
    engine.laws_on(np.arange(40_001) / 40_000)
    grid = np.array(places) / 40_000
    assert engine.laws_on(grid).buyer == pytest.approx(grid**2, rel=1e-12)
    assert np.array_equal(engine.shill_cdf(grid), grid)


@pytest.mark.parametrize("odds", [[1, 0, 0, 0], [0.5, 0, 0, 0.5], [0.5, 0, 0.5, 0]])
def test_reports_outside_the_archive_follow_their_closed_form_law(odds):
    market, rounds = read_market("uniform(0, 1)", "uniform(0, 1)", "1"), 10**12
    grid = np.array([0.1, 0.3, 0.6, 0.9])
    book = EpochsEngine(market, rounds, np.random.default_rng(0)).open(
        grid, [Lottery(np.array([odds], float))], archived=False
    )
    book.play(rounds)
    up_to = np.array(odds) @ ((grid - grid[:, None]).clip(0) * grid)
    assert book.reports(0)[0].cumsum() / rounds == pytest.approx(up_to, abs=3e-6)


def test_a_very_rare_low_shill_is_still_drawn():
    market = read_market("uniform(0, 1)", "1e-12*point(0) + (1 - 1e-12)*point(1)")
    engine = EpochsEngine(market, 10**15, np.random.default_rng(0))
    grid = np.array([0, 0.5])
    engine.open(grid, [Lottery(np.array([[1.0, 0]]))]).play(10**15)
    assert abs(engine.reports_up_to(grid)[1] - 500) < 4 * 500**0.5


def test_regret_with_varying_values_is_against_each_true_value():
    # Against a uniform buyer the best utility is v^2/4, and the bid 0.49 earns 0.49 (v - 0.49).
    market = read_market("uniform(0, 1)", "point(0)", "uniform(0, 1)")
    engine = RoundsEngine(market, 10_000, 3, np.random.default_rng(3))
    make_learner("fixed", 10_000).run(engine)
    rounds = islice(one_by_one(market, engine.values, np.random.default_rng(3)), 10_000)
    values = np.array([value for value, *_ in rounds])
    assert engine.regret == pytest.approx((values**2 / 4 - 0.49 * (values - 0.49)).sum(), rel=1e-6)


@pytest.mark.parametrize("bid", [None, "0.5", float("nan"), 1.5, 1j, np.array([0.1, 0.2])])
def test_a_users_bad_bid_is_refused_by_name(bid):
    learner = SimpleNamespace(bid=lambda value: bid)
    with pytest.raises(InputError, match="the learner bid"):
        simulate_own(read_market("point(0)", "point(0)"), lambda: learner, 10)


@pytest.mark.parametrize("seed", [-1, 0.5, None])
def test_a_bad_seed_is_refused_by_name(seed):
    with pytest.raises(InputError, match="the seed must be a whole number"):
        simulate_own(read_market("point(0)", "point(0)"), object, 10, seed=seed)

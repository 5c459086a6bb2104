"""Cases at the edge of a claim's hypotheses, worked out apart from its own check."""

import math
from dataclasses import replace
from fractions import Fraction
from itertools import islice

import numpy as np
import pytest

from auction import read_law, read_market
from lowerbound.planted import mean_kl
from upperbound.learners.paper.active_sets import ActiveSets
from upperbound.learners.paper.race import Race
from upperbound.learners.paper.rules import Rules
from upperbound.learners.policies import Lottery
from upperbound.sampling import stream_from
from verify import decide, ledger
from verify.claim import Role, verdict_of
from verify.topics.upper._runs import ALL_REPAIRS, NEARLY_HONEST, epochs_of, scripted_market

REPAIRED = Rules(ALL_REPAIRS)


def wording(name):
    claim = ledger.find(name)
    return " ".join((claim.statement, *claim.hypotheses))


def test_q_is_bounded_only_where_every_edge_is_admitted():
    race = Race(REPAIRED, 10**6, read_law("uniform(0, 1)"), ActiveSets.initial(np.ones(1), 8))
    design = race.design(race.odds, 0.5)
    bound = 4 * math.sqrt(257 / design.weight)
    assert (design.variances[0], bound) == pytest.approx((1016, 24.8), rel=0.01)
    assert replace(design, admitted=np.ones(256, dtype=bool)).variances[0] < bound
    assert "every active edge is admitted" in wording("average-variance-repaired")


def test_an_epoch_is_longest_where_gamma_is_just_under_a_power_of_2():
    market = read_market("uniform(0, 1)", NEARLY_HONEST)
    (state,) = islice(epochs_of(market, REPAIRED, 10**12), 3, 4)
    optimistic = 4**3 * REPAIRED.optimistic_log(10**12, 1, 3) / 0.99**0.5
    assert 128 * optimistic == pytest.approx(557_821, abs=1)
    assert 128 * optimistic < state.rounds <= 4**3 * 64 * 2**3 * REPAIRED.robust_log(10**12)
    assert r"\min(64 \cdot 2^m, 640/\sqrt{\gamma})" in wording("lemma-9-repaired")


@pytest.mark.parametrize("epoch", [6, 9])
@pytest.mark.parametrize(("factor", "validated"), [(64, 0), (300, 10)])
def test_a_wide_set_validates_after_the_stated_rounds(epoch, factor, validated):
    active = ActiveSets(epoch, np.ones(1), np.zeros(1), np.full(1, 0.5))
    race = Race(REPAIRED, 2**53, read_law(NEARLY_HONEST), active)
    rounds = math.ceil(factor * REPAIRED.optimistic_log(2**53, 1, epoch) * 4**epoch / 0.99**0.5)
    plays = (
        Lottery(race.odds).allocate(rounds, np.ones(1), stream_from(np.random.default_rng(s)))[0]
        for s in range(10)
    )
    designs = [race.validating_design(one[None, :], np.array([2 * rounds])) for one in plays]
    assert sum(design is not None for design in designs) == validated
    assert "$300 L" in wording("lemma-14-repaired")


def test_the_grid_loss_needs_a_best_bid_below_the_value():
    buyer, value, best, above = read_law("uniform(1/2, 1)"), *map(Fraction, ("1/4", "1/2", "2/3"))
    loss = (value - best) * buyer.exact_cdf(best) - (value - above) * buyer.exact_cdf(above)
    assert (loss, (above - best) * buyer.exact_cdf(above)) == (Fraction(5, 36), Fraction(1, 18))
    assert r"p^* \le v" in wording("grid-loss-repaired")


@pytest.mark.parametrize(
    "name", ["theorem-3-repaired", "certified-bound", "theorem-2-repaired", "lemma-9-repaired"]
)
def test_gamma_is_tied_to_the_shill(name):
    assert r"F_S = \gamma" in wording(name) or r"$F_S$ is $(\gamma, 1)$-regular" in wording(name)


def test_a_rare_value_stalls_an_epoch_only_with_uncapped_radii():
    uncapped, capped = (
        next(epochs_of(scripted_market([0]), rules, 300_000))
        for rules in (Rules(), Rules(("own-radius",)))
    )
    assert uncapped.rounds == 300_000
    assert capped.rounds < 1000


def test_a_mean_over_the_learners_own_values_is_supported_and_not_proved():
    (claim,) = decide(["lemma-8-repaired"])
    assert claim.verdict == "supported"
    assert [step.method for step in claim.steps if step.role is Role.EVIDENCE] == ["search"]


def test_lemma_15_ends_in_a_step_about_its_constant():
    steps = list(ledger.find("lemma-15").check(Fraction(99, 100)))
    assert [step.holds for step in steps if step.role is Role.PROOF][-1] is False


def test_the_increment_bound_fails_at_the_time_when_the_proof_uses_it():
    (claim,) = decide(["increment-bound"])
    assert claim.verdict == "refuted"
    assert "n = C (L^2/sqrt(gamma) + L) 4^m" in claim.witness["design"]


def test_verify_reaches_the_bound_on_runs_of_cells(monkeypatch):
    whole = mean_kl._Family._run_tail
    monkeypatch.setattr(
        mean_kl._Family,
        "_run_tail",
        lambda self, a, b: whole(self, a, b) if a == b else Fraction(0),
    )
    assert verdict_of(list(ledger.find("bound-enclosure").check())) == "refuted"


def test_verify_notices_a_union_bound_that_forgets_the_horizon(monkeypatch):
    monkeypatch.setattr(
        Rules, "robust_log", lambda self, t: math.log(2 / (self.failure_probability or 1 / t))
    )
    assert not verdict_of(list(ledger.find("lemma-11").check())).stands

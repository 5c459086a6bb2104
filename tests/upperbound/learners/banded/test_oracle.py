"""The learner against its literal transcription, and its two engines against each other."""

import numpy as np
import pytest
from scipy import stats

from auction import read_market
from tests.oracles.literal_banded import Literal
from tests.upperbound.learners.banded.small_runs import FEW_VALUES, JUMPING, TWO_PEAKS, SmallRun
from upperbound.learners.banded import phases
from upperbound.learners.banded.learner import Banded
from upperbound.learners.banded.plan import Plan
from upperbound.sweeps.runs import RunSettings


def same_as_the_oracle(run, monkeypatch):
    bids, bands = run.play(monkeypatch)
    gamma = run.plan.gamma if run.plan.lit else None
    oracle = Literal(run.rounds(), run.market.shill.cdf, run.size, 1, gamma)
    if run.varying:
        oracle.varying_values(run.engine.values.tolist(), run.horizon)
    else:
        oracle.one_value(run.engine.values[0], run.horizon)
    assert bands.level.max() >= 3
    # Under CI, pytest's diff of two unequal lists of this length outlasts the time limit.
    np.testing.assert_array_equal(bids, oracle.bids, err_msg="other bids")
    for own, literal in (bands.level, oracle.level), (bands.lo, oracle.lo), (bands.hi, oracle.hi):
        assert own.tolist() == pytest.approx([literal[bid] for bid in bands.bids], abs=1e-12)


@pytest.mark.parametrize("mode", ["lit", "blind"])
@pytest.mark.parametrize("values", ["point(0.93)", FEW_VALUES, "uniform(0.05, 1)"])
@pytest.mark.parametrize(("buyer", "size"), [(TWO_PEAKS, 13), ("beta(3, 2)", 29)])
def test_it_matches_the_transcription_bid_for_bid(monkeypatch, mode, values, buyer, size):
    same_as_the_oracle(SmallRun(mode, values, 30_011, size, buyer), monkeypatch)


def test_a_survey_at_the_highest_active_bid_is_caught(monkeypatch):
    survey = phases._survey

    class AtTheTop(phases.InTurn):
        def choose(self, values, coins):
            return super().choose(values, coins) + self._size - 1

    def broken(*arguments):
        with monkeypatch.context() as patch:
            patch.setattr(phases, "InTurn", AtTheTop)
            return survey(*arguments)

    monkeypatch.setattr(phases, "_survey", broken)
    with pytest.raises(AssertionError, match="other bids"):
        same_as_the_oracle(SmallRun("lit", "point(0.93)", 30_011, 13), monkeypatch)


@pytest.mark.parametrize("mode", ["lit", "blind"])
def test_the_engines_agree_in_distribution(mode):
    market = read_market("cdf(min(1, 0.3/(1.01 - p)))", JUMPING)
    plan = Plan(20_000, mode, 13, 1, 0.57)

    def outcome(engine, replicate):
        desk = RunSettings(market, Banded(), plan.horizon, 0, replicate, engine).open_engine()
        *_, bands = phases.play_in_phases(desk, plan)
        return round(desk.regret, 6), bands.lo.mean(), bands.lo[-1] - bands.lo[0]

    one, other = (np.array([outcome(e, n) for n in range(150)]) for e in ("epochs", "rounds"))
    assert len(set(one[:, 0])) > 3
    assert stats.ks_2samp(one.round(9), other.round(9)).pvalue.min() > 0.003

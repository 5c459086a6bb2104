"""The learner that the kernel reasons about is the one that runs: in its bids and its numbers."""

import numpy as np
import pytest

from tests.proofs.extraction import NEEDS_COQ, build, prove, replay
from tests.upperbound.learners.banded.small_runs import FEW_VALUES, SmallRun
from upperbound.learners.banded.plan import MODES, Plan, best_plan

pytestmark = NEEDS_COQ


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return build(tmp_path_factory.mktemp("extracted"), "banded")


@pytest.mark.parametrize(
    ("mode", "values", "horizon"),
    [
        ("lit", "point(0.93)", 5200),
        ("blind", "point(0.93)", 3000),
        ("lit", FEW_VALUES, 5200),
        ("blind", FEW_VALUES, 3000),
    ],
)
def test_coqs_learner_bids_as_the_product_does(program, monkeypatch, mode, values, horizon):
    run = SmallRun(mode, values, horizon, size=7)
    bids, bands = run.play(monkeypatch)
    grid, draws = np.arange(7) / 7, (x for one in run.rounds() for x in one[:3])
    numbers = run.varying, run.plan.lit, 7, 1, *run.market.shill.cdf(grid), horizon, *draws
    chosen, rows = replay(program, numbers)
    assert grid[chosen].tolist() == bids
    assert bands.level.max() >= 3
    theirs = np.loadtxt(rows)[np.searchsorted(grid, bands.bids)]
    assert theirs == pytest.approx(np.column_stack([bands.level, bands.lo, bands.hi]), abs=1e-12)


SCHEDULES = {"Phases": False, "Batches": True}
FIELDS = "cbn [grid_size log_factor lit low_shill lit_plan blind_plan plan_with]"


def goals_for(horizon, gamma, quota_error=0):
    """K, L, quotas, a batch's length and both bounds in each mode, and then the choice of mode."""
    real = "({} / {})".format
    shill = f"(fun _ => {real(*gamma.as_integer_ratio())})"
    yield f"Section At. Variable T : nat. Hypothesis HT : INR T = {horizon}."
    for mode in MODES:
        plan, the = Plan.of(horizon, gamma, mode), f"({mode}_plan {shill} T)"
        size, factor = f"{mode}_size_{horizon}", f"{mode}_factor_{horizon}"
        known = f"rewrite ?{size}, ?{factor}; {FIELDS}; unfold log_horizon; rewrite ?HT"
        yield f"""
            Let {size} : INR (grid_size {the}) = {plan.grid_size}.
            Proof. apply size_is; [lia|]. rewrite HT. unfold Rpower. split; enclose. Qed.
            Let {factor} : log_factor {the} = {plan.log_factor}.
            Proof. apply ceiling_is. change (INR (grid_of_size _)) with (INR (grid_size {the})).
              rewrite {size}. unfold log_horizon. rewrite HT. split; enclose. Qed.
            Goal 0 <= overrun {the} T - {plan.batch_length(horizon) - 1} < 1.
            Proof. unfold overrun. {known}. split; enclose. Qed."""
        for level in (1, 17):
            yield f"""Goal probe_quota {the} {level} = {plan.probe_quota(level)}.
                Proof. unfold probe_quota. {known}. ring. Qed."""
            if plan.lit:
                quota = plan.survey_quota(level) + quota_error
                yield f"""Goal survey_quota {the} {level} = {quota}.
                    Proof. apply ceiling_is. {known}. split; enclose. Qed."""
        for how in SCHEDULES:
            bound = real(*plan.regret_bound(SCHEDULES[how]).as_integer_ratio())
            yield f"""
                Let {mode}_{how} : 0.999999999999 * {bound} <= regret_bound {how} {the} T
                  <= 1.000000000001 * {bound}.
                Proof. unfold regret_bound. cbv zeta. {known}. split; enclose. Qed."""
    for how, varying in SCHEDULES.items():
        mode = best_plan(horizon, gamma, varying).mode
        yield f"""Goal best_plan {how} {shill} T = {mode}_plan {shill} T.
            Proof. unfold best_plan, below. do 2 destruct Rle_dec; reflexivity || lra. Qed."""
    yield "End At."


def test_coq_proves_the_products_parameters_and_bounds(program):
    settings = (
        (777, 0.3),
        (10**6 + 1, 1.0),
        (10**9 - 1, 2**-4),
        (10**12 + 1, 1e-9),
        (10**15 - 1, 2**-16 / 3),
    )
    done = prove(program.parent, (goal for at in settings for goal in goals_for(*at)))
    assert done.returncode == 0, done.stderr


def test_coq_rejects_a_quota_that_is_one_round_short(program):
    done = prove(program.parent, goals_for(777, 0.3, quota_error=-1))
    assert "Numerical evaluation failed" in done.stderr

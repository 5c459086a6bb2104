"""The `laddered` that the kernel reasons about is the one that runs: its bids and its numbers."""

from dataclasses import replace
from itertools import count

import numpy as np
import pytest

from tests.proofs.extraction import NEEDS_COQ, build, prove, replay
from tests.upperbound.learners.laddered.short_runs import CASES, ShortRun
from upperbound.learners.laddered.plan import Plan

pytestmark = NEEDS_COQ

DEPTH_IS = """
Lemma depth_is n m : 2 ^ m < INR n <= 2 ^ S m -> Nat.log2_up n = S m.
Proof.
  replace 2 with (INR 2) by (simpl; lra). rewrite <- !pow_INR. intros [low high].
  apply Nat.log2_up_unique; [lia|]. split; [apply INR_lt | apply INR_le]; assumption.
Qed.
"""


@pytest.fixture(scope="module")
def program(tmp_path_factory):
    return build(tmp_path_factory.mktemp("extracted"), "laddered")


@pytest.mark.parametrize("case", CASES)
def test_coqs_learner_bids_as_the_product_does(program, monkeypatch, case):
    run = ShortRun(*case)
    bids, bands = run.play(monkeypatch)
    sizes = run.depth, run.centres, run.plan.log_factor, run.horizon
    chosen, rows = replay(program, (*sizes, *(x for one in run.rounds() for x in one)))
    assert [bid / run.plan.grid_size for bid in chosen] == bids
    assert np.loadtxt(rows) == pytest.approx(bands, abs=1e-12)


def goals_for(plan):
    """M, N and the bound, which has L in it."""
    bound = "({} / {})".format(*plan.regret_bound().as_integer_ratio())
    least_size = next(size for size in count() if (16 * size) ** 5 >= plan.horizon**2)
    return f"""
        Goal forall T, INR T = {plan.horizon} ->
          0.999999999999 * {bound} <= ladder_bound (tuned_ladders T) T <= 1.000000000001 * {bound}.
        Proof.
          intros T HT.
          assert (M : tuned_depth T = {plan.depth}%nat).
          {{ apply depth_is. rewrite (size_is _ {least_size}); [split; enclose | lia |].
             rewrite HT. unfold Rpower. split; enclose. }}
          assert (N : INR (tuned_centres T) = {plan.centres}).
          {{ apply size_is; [lia|]. rewrite HT. unfold Rpower. split; enclose. }}
          unfold ladder_bound. cbn [tuned_ladders ladder_plan_with depth centre_count ladder_log].
          rewrite M, N, HT, INR_IZR_INZ. cbn [Z.of_nat Pos.of_succ_nat Pos.succ]. split; enclose.
        Qed."""


def test_coq_proves_the_products_parameters_and_bound(program):
    horizons = 2**10 + 1, 10**6 + 1, 2**25 + 1, 10**12 + 1, 10**15 - 1
    done = prove(program.parent, (DEPTH_IS, *(goals_for(Plan.of(one)) for one in horizons)))
    assert done.returncode == 0, done.stderr


def test_coq_rejects_a_bound_with_another_log_factor(program):
    plan = Plan.of(10**6 + 1)
    wrong = replace(plan, log_factor=plan.log_factor - 1e-6)
    assert "evaluation failed" in prove(program.parent, (DEPTH_IS, goals_for(wrong))).stderr

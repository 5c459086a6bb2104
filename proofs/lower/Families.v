(* From a bound on a round's mean KL to regret, for weighted bumps that may overlap. *)
From Coq Require Import Reals Lra Lia Psatz List.
From Shillproof Require Import Definitions Sums Lotteries Information Testing.
Open Scope R_scope.

Section NextAction.
  Context {Action : Type} (pi : learner Action).
  Hypothesis Learner : forall h, lottery (pi h).

  (* The law of the history of t rounds. *)
  Definition after seen t := history (next_round pi seen) t.
  Lemma after_lottery seen t : (forall p, lottery (seen p)) -> lottery (after seen t).
  Proof. intros. now apply history_lottery, round_lottery. Qed.

  Lemma loss_by_rounds seen loss T : (forall p, lottery (seen p)) ->
    expected_loss pi seen loss T = sum T (fun t => after seen t (fun h => pi h loss)).
  Proof.
    intros Seen. unfold expected_loss. rewrite history_total by now apply round_lottery.
    apply sum_ext. intros t _. apply (E_ext (after_lottery seen t Seen)). intros h.
    apply (E_ext (Learner h)). intros p. apply (E_const (Seen p) (loss p)).
  Qed.

  (* By the chain rule, the history's KL is the mean total price of the actions. *)
  Lemma history_KL base seen price t : (forall p, lottery (base p)) ->
    (forall p, lottery (seen p)) ->
    (forall p, KL_le (base p) (seen p) (price p)) ->
    KL_le (after base t) (after seen t) (expected_loss pi base price t).
  Proof.
    intros Base Seen Price. rewrite loss_by_rounds by easy.
    apply chain_rule; auto using round_lottery. intros h. rewrite <- Rplus_0_l.
    apply KL_followed_by; auto using KL_refl, image_lottery, data_processing.
  Qed.

  Lemma weighted_prices n w base (price : nat -> Action -> R) D t : (forall p, lottery (base p)) ->
    (forall p, dot n w (fun i => price i p) <= D) ->
    dot n w (fun i => expected_loss pi base (price i) t) <= INR t * D.
  Proof.
    intros Base Mean. unfold dot. rewrite <- sum_const.
    rewrite (sum_ext _ _ (fun i => sum t (fun s => w i * followed_by (after base s) pi (price i))))
      by (intros; now rewrite loss_by_rounds, sum_scale).
    rewrite sum_swap. apply sum_le. intros s _.
    pose proof (followed_by_lottery _ pi (after_lottery base s Base) Learner) as L.
    rewrite (sum_ext _ _ _ (fun i _ => eq_sym (E_scale L (w i) (price i)))), <- (E_sum L).
    now apply (E_at_most L).
  Qed.
End NextAction.

(* A sum over rounds is at least the integral of any of several curves that fall. *)
Lemma sum_above_integral T (lost : nat -> R) D stretches (time eta A : nat -> R) :
  0 < D -> (forall j, 0 <= A j) -> (forall t, 0 <= lost t) ->
  (forall t j, A j * exp (- D * INR t) - eta j <= lost t) ->
  time O = 0 -> (forall j, time j <= time (S j)) -> time stretches <= INR T ->
  sum stretches (fun j => A j * (exp (- D * time j) - exp (- D * time (S j))) / D
    - eta j * (time (S j) - time j)) <= sum T lost.
Proof.
  intros HD HA Nonneg Above Start Rises End.
  assert (Sorted : forall i j, (i <= j)%nat -> time i <= time j).
  { induction 1 as [|j]; [lra|]. specialize (Rises j). lra. }
  set (clip t x := Rmin (Rmax x (INR t)) (INR t + 1)).
  set (curve j x := - A j * exp (- D * x) / D - eta j * x).
  assert (Split : forall (f : R -> R) x n, 0 <= x ->
    sum n (fun t => f (clip t x) - f (INR t)) = f (Rmin x (INR n)) - f 0).
  { intros f x n Hx. induction n; [simpl; rewrite Rmin_right; lra|]. cbn [sum]. rewrite IHn, S_INR.
    unfold clip. destruct (Rle_dec x (INR n)).
    - rewrite Rmax_right, !Rmin_left by lra. ring.
    - rewrite Rmax_left, (Rmin_right x (INR n)) by lra. ring. }
  apply Rle_trans with (sum stretches (fun j =>
    sum T (fun t => lost t * (clip t (time (S j)) - clip t (time j))))).
  - apply sum_le. intros j Hj. pose proof (Sorted O j ltac:(lia)). pose proof (Sorted (S j) _ Hj).
    pose proof (Rises j). pose proof (Split (curve j) (time j) T ltac:(lra)) as From.
    pose proof (Split (curve j) (time (S j)) T ltac:(lra)) as To.
    rewrite Rmin_left in From, To by lra.
    apply Rle_trans with (sum T (fun t => curve j (clip t (time (S j))) - curve j (INR t)
      + -1 * (curve j (clip t (time j)) - curve j (INR t)))).
    { rewrite sum_plus, sum_scale, From, To. unfold curve. lra. }
    apply sum_le. intros t _.
    assert (Order : INR t <= clip t (time j) <= clip t (time (S j)))
      by (unfold clip, Rmax; repeat destruct Rle_dec; unfold Rmin; repeat destruct Rle_dec; lra).
    revert Order. generalize (clip t (time j)) (clip t (time (S j))). intros a b Order.
    pose proof (exp_tangent (- D * a) (- D * b)).
    pose proof (exp_mono (- D * a) (- D * INR t) ltac:(nra)).
    assert (Decay : (exp (- D * a) - exp (- D * b)) / D <= exp (- D * INR t) * (b - a)).
    { apply div_le; [easy|]. assert (0 <= (b - a) * D) by nra. nra. }
    apply (Rmult_le_compat_l _ _ _ (HA j)) in Decay. specialize (Above t j).
    apply (Rmult_le_compat_r (b - a)) in Above; unfold curve; lra.
  - rewrite sum_swap. apply sum_le. intros t _.
    rewrite sum_scale, (sum_telescope _ (fun j => clip t (time j))). specialize (Nonneg t).
    enough (clip t (time stretches) - clip t (time O) <= 1) by nra.
    unfold clip, Rmax. repeat destruct Rle_dec; unfold Rmin; repeat destruct Rle_dec; lra.
Qed.

Section Family.
  Context {Action : Type} (pi : learner Action) (n : nat) (w : nat -> R).
  Variables (base : Action -> distribution (option R)).
  Variables (seen : nat -> Action -> distribution (option R)) (b price : nat -> Action -> R) (D :
    R).
  Hypothesis Learner : forall h, lottery (pi h).
  Hypothesis Base : forall p, lottery (base p).
  Hypothesis Seen : forall i p, lottery (seen i p).
  Hypothesis Weights : forall i, 0 <= w i.
  Hypothesis Total : sum n w = 1.
  Hypothesis Bump : forall i p, b i p <= 1.
  Hypothesis Price : forall i p, KL_le (base p) (seen i p) (price i p).
  Hypothesis Mean : forall p, dot n w (fun i => price i p) <= D.

  Let action law t := followed_by (after pi law t) pi.
  Let Action_lottery law t (L : forall p, lottery (law p)) : lottery (action law t) :=
    followed_by_lottery _ pi (after_lottery pi Learner law t L) Learner.
  Let members := masses_lottery n w (fun i => i) (fun i _ => Weights i) Total.

  Lemma one_round eta A t : 0 < eta -> 0 < A ->
    (forall p, ln A <= dot n w (fun i => ln (eta + 1 - b i p))) ->
    A * exp (- D * INR t) - eta <= dot n w (fun i => action (seen i) t (fun p => 1 - b i p)).
  Proof.
    intros Heta HA Floor. pose proof (Action_lottery base t Base) as L0.
    set (logs i := action base t (fun p => ln (eta + 1 - b i p))).
    set (nats i := expected_loss pi base (price i) t).
    assert (Logs : ln A <= dot n w logs).
    { unfold dot, logs. erewrite sum_ext by (intros; symmetry; apply (E_scale L0)).
      rewrite <- (E_sum L0). now apply (E_at_least L0). }
    pose proof (weighted_prices pi Learner n w base price D t Base Mean) as Nats. fold nats in Nats.
    set (z := ln A + - D * INR t). rewrite <- (exp_ln A HA), <- exp_plus. fold z.
    pose proof (exp_pos z).
    apply Rle_trans with (dot n w (fun i => exp z * (logs i + -1 * nats i) + (exp z *
      (1 - z) - eta))).
    - change (dot n w ?f) with (masses n w (fun i => i) f) in *.
      rewrite (E_plus members), (E_scale members), (E_plus members), (E_scale members),
        (E_const members).
      assert (z <= masses n w (fun i => i) logs + -1 * masses n w (fun i => i) nats)
        by (unfold z; lra).
      nra.
    - apply (E_le members). intros i. pose proof (Action_lottery _ t (Seen i)) as L.
      assert (KL : KL_le (action base t) (action (seen i) t) (nats i + after pi base t
        (fun _ => 0))).
      { apply KL_followed_by; auto using after_lottery, KL_refl. now apply history_KL. }
      rewrite (E_const (after_lottery pi Learner base t Base)) in KL.
      specialize (KL (fun p => ln (eta + 1 - b i p))). fold (logs i) in KL. cbv beta in KL.
      pose proof (E_exp_pos L (fun p => ln (eta + 1 - b i p))) as Positive.
      rewrite (E_affine L 1 eta (fun p => 1 - b i p)) in KL, Positive
        by (intros p; specialize (Bump i p); rewrite exp_ln; lra).
      pose proof (exp_mono (logs i - nats i) (ln (1 * action (seen i) t (fun p => 1 - b i p) + eta))
        ltac:(lra)) as Jensen.
      rewrite exp_ln in Jensen by easy. pose proof (exp_tangent z (logs i - nats i)). lra.
  Qed.

  Theorem family_regret T (loss : nat -> Action -> R) eps stretches (time eta A : nat -> R) :
    0 <= eps -> 0 < D -> (forall i p, eps * (1 - b i p) <= loss i p) ->
    (forall j, 0 < eta j /\ 0 < A j) ->
    (forall j p, ln (A j) <= dot n w (fun i => ln (eta j + 1 - b i p))) ->
    time O = 0 -> (forall j, time j <= time (S j)) -> time stretches <= INR T ->
    eps * sum stretches (fun j => A j * (exp (- D * time j) - exp (- D * time (S j))) / D
      - eta j * (time (S j) - time j))
    <= dot n w (fun i => expected_loss pi (seen i) (loss i) T).
  Proof.
    intros Heps HD Loss Positive Floor Start Rises End.
    apply Rle_trans with (eps * sum T (fun t => dot n w (fun i => action (seen i) t
      (fun p => 1 - b i p)))).
    - apply Rmult_le_compat_l, sum_above_integral; auto.
      + intros. apply Rlt_le, Positive.
      + intros t. apply (E_at_least members). intros i.
        apply (E_at_least (Action_lottery _ t (Seen i))). intros p. specialize (Bump i p). lra.
      + intros t j. apply one_round; auto; apply Positive.
    - unfold dot. rewrite sum_swap, <- sum_scale. apply sum_le. intros i _.
      rewrite sum_scale, loss_by_rounds, <- Rmult_assoc, (Rmult_comm eps), Rmult_assoc by easy.
      apply Rmult_le_compat_l; [easy|]. rewrite <- sum_scale. apply sum_le. intros t _.
      pose proof (Action_lottery _ t (Seen i)) as L. rewrite <- (E_scale L). now apply (E_le L).
  Qed.
End Family.

(* How phases follow each other, and the sum over the rounds of the bounds that they give. *)
From Coq Require Import Reals Lra Lia Psatz.
From Shillproof Require Import Definitions Laddered Sums.
Open Scope R_scope.

(* The largest power of two that is at most n, or 1 if n is 0. *)
Definition last_power n := (2 ^ Nat.log2 n)%nat.
(* The length of the phase that holds the round after t others. *)
Definition phase_length t := last_power (S t).

Lemma last_power_range n : (1 <= last_power n <= max 1 n /\ n < 2 * last_power n)%nat.
Proof.
  destruct n; [cbv; lia|]. pose proof (Nat.log2_spec (S n)) as Spec.
  rewrite Nat.pow_succ_r' in Spec. unfold last_power. lia.
Qed.
Lemma last_power_next n : last_power (S n) = S n \/ last_power (S n) = last_power n.
Proof.
  pose proof (last_power_range n). pose proof (last_power_range (S n)). unfold last_power in *.
  destruct (Nat.log2_succ_or n) as [Next | ->]; [|now right].
  rewrite Next, Nat.pow_succ_r' in *. lia.
Qed.
Lemma last_power_review n : last_power (S n) = if power_of_two (S n) then S n else last_power n.
Proof.
  unfold power_of_two. fold (last_power (S n)). pose proof (last_power_next n).
  destruct (Nat.eqb_spec (S n) (last_power (S n))); lia.
Qed.

Lemma next_round_cases t :
  into_phase (S t) = O /\ S (into_phase t) = phase_length t /\
    phase_length (S t) = (2 * phase_length t)%nat \/
  into_phase (S t) = S (into_phase t) /\ phase_length (S t) = phase_length t.
Proof.
  pose proof (last_power_range (S t)). pose proof (last_power_range (S (S t))).
  unfold into_phase, phase_length, last_power in *.
  destruct (Nat.log2_succ_or (S t)) as [Next | Next]; rewrite Next, ?Nat.pow_succ_r' in *; lia.
Qed.

Definition root_of n := sqrt (INR n).
Lemma root_positive n : (1 <= n)%nat -> 0 < root_of n.
Proof. intros. now apply sqrt_lt_R0, lt_0_INR. Qed.
Lemma root_mono m n : (m <= n)%nat -> root_of m <= root_of n.
Proof. intros. now apply sqrt_le_1_alt, le_INR. Qed.
Lemma root_double n : root_of (2 * n) = sqrt 2 * root_of n.
Proof. unfold root_of. rewrite mult_INR. apply sqrt_mult_alt, (pos_INR 2). Qed.
Lemma root_two : 1.41 <= sqrt 2 <= 17 / 12.
Proof. pose proof (sqrt_sqrt 2 ltac:(lra)). pose proof (sqrt_pos 2). split; nra. Qed.

Lemma inverse_root_halved m n : (1 <= n <= 2 * m)%nat -> / root_of m <= 17 / 12 / root_of n.
Proof.
  intros [Hn%root_positive Half]. pose proof (root_positive m) as Hm. pose proof root_two.
  destruct m; [apply root_mono in Half; change (root_of (2 * 0)) with (sqrt 0) in Half;
    rewrite sqrt_0 in Half; lra|].
  specialize (Hm ltac:(lia)). apply root_mono in Half. rewrite root_double in Half.
  apply le_div; [easy|]. rewrite Rmult_comm. apply div_le; nra.
Qed.
Lemma inverse_root_step n : / root_of (S n) <= 2 * root_of (S n) - 2 * root_of n.
Proof.
  pose proof (root_positive (S n) ltac:(lia)). rewrite <- (Rmult_1_l (/ _)). apply div_le; [easy|].
  pose proof (pow2_ge_0 (root_of (S n) - root_of n)). unfold root_of in *.
  pose proof (sqrt_sqrt _ (pos_INR n)). pose proof (sqrt_sqrt _ (pos_INR (S n))).
  rewrite S_INR in *. lra.
Qed.

Lemma sum_within_phases t : sum (S t) (fun s => / root_of (S (into_phase s)))
  <= 2 * root_of (S (into_phase t)) + 5 * root_of (phase_length t).
Proof.
  assert (One : root_of 1 = 1) by apply sqrt_1.
  induction t; [change (0 + / root_of 1 <= 2 * root_of 1 + 5 * root_of 1); rewrite One; lra|].
  cbn [sum] in *. destruct (next_round_cases t) as [(-> & Full & ->) | [-> ->]].
  - rewrite root_double, One, <- Full in *. pose proof root_two.
    pose proof (root_positive (S (into_phase t)) ltac:(lia)). nra.
  - pose proof (inverse_root_step (S (into_phase t))). lra.
Qed.

(* A round loses this many times omega, beyond what the grid and the centres cost. *)
Definition round_cost t :=
  17 / 4 / root_of (phase_length t) + 2 / root_of (last_power (into_phase t)).
Lemma round_cost_positive t : 0 < round_cost t.
Proof. apply Rplus_lt_0_compat; apply Rdiv_lt_0_compat, root_positive, last_power_range; lra. Qed.

Theorem total_round_cost T : sum T round_cost <= 34 * root_of T.
Proof.
  assert (Zero : root_of 0 = 0) by apply sqrt_0. destruct T as [|t]; [simpl; lra|].
  apply Rle_trans with (sum (S t) (fun s =>
    12.1 * (root_of (S s) - root_of s) + 17 / 6 * / root_of (S (into_phase s)))).
  - apply sum_le. intros s _. pose proof (last_power_range (S s)).
    pose proof (last_power_range (into_phase s)). pose proof (inverse_root_step s).
    pose proof (root_mono s (S s) ltac:(lia)).
    pose proof (inverse_root_halved (last_power (S s)) (S s) ltac:(lia)).
    pose proof (inverse_root_halved (last_power (into_phase s)) (S (into_phase s)) ltac:(lia)).
    unfold round_cost, phase_length. lra.
  - rewrite sum_plus, !sum_scale, sum_telescope. pose proof (sum_within_phases t).
    pose proof (last_power_range (S t)). pose proof (root_positive (S t) ltac:(lia)).
    pose proof (root_mono (phase_length t) (S t) ltac:(unfold phase_length; lia)).
    pose proof (root_mono (S (into_phase t)) (S t) ltac:(unfold into_phase, last_power in *; lia)).
    lra.
Qed.

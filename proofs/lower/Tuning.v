(* The paper's choice of width and height meets its own conditions, in both regimes. *)
From Coq Require Import Reals Lra Lia Psatz.
From Shillproof Require Import Definitions Sums Planted.
Open Scope R_scope.

Lemma K_large : 384 <= K.
Proof. pose proof PI_range. unfold K. nra. Qed.

Lemma c_eps_facts : 0 < c_eps <= 1 / 8 /\ 24 * c_eps <= height_ratio_limit /\
  25 * K * c_eps ^ 2 <= 1 / 8.
Proof.
  pose proof PI_range. pose proof K_large.
  assert (Root : 1 <= sqrt 24) by (rewrite <- sqrt_1; apply sqrt_le_1_alt; lra).
  assert (RK : 0 < sqrt (200 * K)) by (apply sqrt_lt_R0; lra).
  assert (0 < c_eps) by (repeat apply Rmin_pos; apply Rdiv_lt_0_compat; nra).
  assert (A : c_eps <= 9 / (1536 * sqrt 24 * (PI + 2)))
    by (eapply Rle_trans; [apply Rmin_r | apply Rmin_l]).
  assert (B : c_eps <= 1 / sqrt (200 * K)) by (eapply Rle_trans; [apply Rmin_r | apply Rmin_r]).
  repeat split; [assumption | apply Rmin_l| |].
  - replace height_ratio_limit with (24 * sqrt 24 * (9 / (1536 * sqrt 24 * (PI + 2))))
      by (unfold height_ratio_limit; field; lra). nra.
  - assert (c_eps ^ 2 <= (1 / sqrt (200 * K)) ^ 2) as G by (apply pow_incr; lra).
    replace ((1 / sqrt (200 * K)) ^ 2) with (/ sqrt (200 * K) ^ 2) in G by (field; lra).
    rewrite pow2_sqrt in G by lra.
    assert (K * / (200 * K) = 1 / 200) by (field; lra). nra.
Qed.

(* The height is c_eps times a unit, and these hold whatever c_eps is. *)
Lemma tuned_unit T gamma : (1 <= T)%nat -> 0 < gamma <= 1 -> let h := tuned_width T gamma in
  exists u, tuned_height T gamma = c_eps * u /\ 0 < h <= 1 / 24 /\ 0 < u <= 24 * h /\
    INR T * u ^ 2 * (h + gamma / h) <= 25 /\ rate T gamma <= u * INR T.
Proof.
  intros HT%le_INR Hg. simpl in HT. unfold tuned_width, tuned_height, rate. set (t := INR T) in *.
  set (x := Rpower t (1 / 3)). assert (X : 0 < x) by apply exp_pos.
  assert (X3 : x ^ 3 = t ^ 1) by (apply Rpower_root; simpl; lra). rewrite pow_1 in X3.
  replace (Rpower t (2 / 3)) with (x * x) by (unfold x; rewrite <- Rpower_plus; f_equal; lra).
  assert (1 <= x) by (destruct (Rle_dec 1 x); [assumption|]; assert (x ^ 2 <= 1) by nra; nra).
  assert (x * / x = 1) by (field; lra). assert (0 < / x <= 1) by nra.
  assert (x * x * / (x * x) = 1) by (field; lra). clearbody x.
  destruct Rle_dec as [Rare | Common]; cbv zeta.
  - exists (/ x). rewrite Rinv_mult. repeat split; try lra.
    + replace (t * _ * _) with (1 / 24 + 24 * (gamma * (x * x))) by (rewrite <- X3; field; lra).
      nra.
    + eapply Rle_trans; [apply Rmin_l | right; rewrite <- X3; field; lra].
  - set (g := Rpower gamma (1 / 4)). assert (G : 0 < g) by apply exp_pos.
    assert (G4 : g ^ 4 = gamma ^ 1) by (apply Rpower_root; simpl; lra). rewrite pow_1 in G4.
    replace (sqrt gamma) with (g ^ 2)
      by (rewrite <- G4, <- (sqrt_pow2 (g ^ 2)) by nra; f_equal; ring).
    assert (S : 0 < sqrt t) by (apply sqrt_lt_R0; lra).
    assert (S2 : sqrt t ^ 2 = t) by (apply pow2_sqrt; lra).
    set (s := sqrt t) in *. clearbody g s.
    assert (0 < g ^ 2 <= 1) by (split; [|apply le_by_squares]; nra).
    assert (Enough : 1 <= s * g ^ 3).
    { assert (1 <= g ^ 2 * x) by (apply le_by_squares; nra). apply le_by_squares; [nra|].
      replace ((s * g ^ 3) ^ 2) with ((g ^ 2 * x) ^ 3) by (rewrite 2 Rpow_mult_distr, X3, S2; ring).
      pose proof (pow_R1_Rle (g ^ 2 * x) 3). lra. }
    assert (SG : 0 < s * g) by nra. exists (/ (s * g)). pose proof (Rinv_0_lt_compat _ SG).
    assert (/ (s * g) <= g ^ 2) by (rewrite <- (Rmult_1_l (/ _)); apply div_le; lra).
    assert (Width : g ^ 2 / 24 <= Rmin (g ^ 2) (1 / 24) <= g ^ 2)
      by (unfold Rmin; destruct Rle_dec; lra).
    pose proof (Rmin_r (g ^ 2) (1 / 24)). set (h := Rmin (g ^ 2) _) in *. clearbody h.
    repeat split; try lra.
    + replace (t * _ * _) with (h / g ^ 2 + g ^ 2 / h) by (rewrite <- S2, <- G4; field; lra).
      assert (h / g ^ 2 <= 1) by (apply div_le; lra).
      assert (g ^ 2 / h <= 24) by (apply div_le; lra). lra.
    + eapply Rle_trans; [apply Rmin_r | right; rewrite <- S2; field; lra].
Qed.

Lemma tuning_works T gamma : (1 <= T)%nat -> 0 < gamma <= 1 ->
  let h := tuned_width T gamma in let eps := tuned_height T gamma in
  0 < h <= 1 / 24 /\ 0 < eps <= 1 / 8 /\ eps <= height_ratio_limit * h /\
  K * INR T * (h * eps ^ 2 + gamma * eps ^ 2 / h) <= 1 / 8 /\ c_eps * rate T gamma <= eps * INR T.
Proof.
  intros HT Hg. destruct (tuned_unit T gamma HT Hg) as (u & -> & Hh & Hu & Budget & Rate).
  destruct c_eps_facts as (C & Ratio & Cost). pose proof K_large. cbv zeta.
  set (h := tuned_width T gamma) in *. clearbody h. repeat split; try nra.
  assert (0 <= K * c_eps ^ 2) as Pos by nra. apply (Rmult_le_compat_l _ _ _ Pos) in Budget. lra.
Qed.

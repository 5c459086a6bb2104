(* The parameters that `laddered` chooses give the rate T^(3/5), and so Theorem 3 fails. *)
From Coq Require Import Reals Lra Lia Psatz.
From Shillproof Require Import Definitions Banded Laddered Sums Counts Rates BidLists Ladders
  Phases.
Open Scope R_scope.

Lemma Rpower_at_least_one x y : 1 <= x -> 0 <= y -> 1 <= Rpower x y.
Proof. intros. rewrite <- (Rpower_O x) by lra. now apply Rle_Rpower. Qed.

Section Tuned.
  Variable T : nat.
  Hypothesis HT : (1 <= T)%nat.
  Local Notation t := (INR T).
  Local Notation H := (log_horizon T).
  Local Notation M := (tuned_depth T).
  Local Notation N := (tuned_centres T).
  Let x := Rpower t (1 / 5).
  Let Long : 1 <= t := le_INR 1 T HT.

  Lemma fifth_root : 1 <= x /\ Rpower t (2 / 5) = x ^ 2 /\ Rpower t (3 / 5) = x ^ 3 /\ t = x ^ 5.
  Proof.
    split; [apply Rpower_at_least_one; lra|]. unfold x.
    rewrite <- !Rpower_pow, !Rpower_mult by apply exp_pos.
    repeat split; [| | rewrite <- (Rpower_1 t) at 1 by lra]; f_equal; simpl; lra.
  Qed.
  Lemma tuned_centres_range : (1 <= N)%nat /\ x / 32 <= INR N <= x.
  Proof. destruct fifth_root as [? _]. apply grid_of_size_range; fold x; lra. Qed.
  Lemma tuned_depth_range : x ^ 2 / 16 <= 2 ^ M <= x ^ 2.
  Proof.
    destruct fifth_root as (Hx%(pow_R1_Rle _ 2) & Square & _). unfold tuned_depth. rewrite Square.
    destruct (grid_of_size_range (x ^ 2 / 16) (Rmax 1 (x ^ 2 / 8))) as (One & Low & High);
      [lra | apply Rmax_l | eapply Rle_trans; [|apply Rmax_r]; lra|].
    set (n := grid_of_size _) in *. destruct (Nat.eq_dec n 1) as [Least|].
    { rewrite Least in *. change (2 ^ Nat.log2_up 1) with 1. change (INR 1) with 1 in Low. lra. }
    destruct (Nat.log2_up_spec n) as [Less%lt_INR Enough%le_INR]; [lia|].
    rewrite <- (Nat.succ_pred_pos (Nat.log2_up n)) in Enough |- * by (apply Nat.log2_up_pos; lia).
    rewrite INR_power in *. rewrite <- tech_pow_Rmult in Enough.
    rewrite <- (tech_pow_Rmult 2). revert High. apply Rmax_case; intros; [|lra].
    apply (INR_le n 1) in High. lia.
  Qed.

  Lemma tuned_logarithms : INR M <= 0.6 * ln t /\ 0 <= ladder_log (tuned_ladders T) <= 1.8 * H.
  Proof.
    destruct tuned_depth_range as [_ Small], fifth_root as (_ & Square & _).
    pose proof (power_positive M) as Size. apply ln_mono in Small; [|easy].
    rewrite <- Square, ln_Rpower, ln_pow in Small by lra.
    assert (Two : 2 / 3 <= ln 2).
    { pose proof (ln_tangent (/ 1.044) ltac:(lra)) as Tangent. rewrite ln_Rinv in Tangent by lra.
      pose proof (ln_mono (1.044 ^ 16) 2 ltac:(lra) ltac:(lra)) as Power.
      rewrite ln_pow in Power by lra. simpl in Power. lra. }
    assert (Three : 0 <= ln 3 <= 1.5).
    { pose proof (ln_tangent 1.75 ltac:(lra)). rewrite <- ln_1. split; [apply ln_mono; lra|].
      pose proof (ln_mono 3 (1.75 * 1.75) ltac:(lra) ltac:(lra)) as Power.
      rewrite ln_mult in Power; lra. }
    pose proof (Rmult_le_compat_l _ _ _ (pos_INR M) Two). pose proof (pos_INR M).
    pose proof (pow_lt _ 2 Size). cbn [ladder_log tuned_ladders ladder_plan_with].
    rewrite !ln_mult, !ln_pow by lra. unfold log_horizon. simpl INR. lra.
  Qed.

  Theorem tuned_bound :
    ladder_bound (tuned_ladders T) T <= 3100 * Rpower H (3 / 2) * Rpower t (3 / 5).
  Proof.
    destruct fifth_root as (Hx & _ & -> & Fifth), tuned_centres_range as (_ & Many & Few),
      tuned_depth_range as [Fine _], tuned_logarithms as [Depth Log].
    pose proof (log_horizon_large T HT) as HH. pose proof (pos_INR M) as HM.
    pose proof (Rpower_at_least_one H (3 / 2) HH ltac:(lra)) as HE.
    pose proof (Rpower_root H (3 / 2) 2 3 ltac:(lra) ltac:(simpl; lra)) as Cube.
    unfold ladder_bound. set (L := ladder_log _) in *. set (E := Rpower H _) in *.
    cbn [depth centre_count tuned_ladders ladder_plan_with].
    pose proof (pow_R1_Rle x 3 Hx) as Hx3. pose proof (pow_R1_Rle x 2 Hx) as Hx2.
    assert (Grid : 2 * t / 2 ^ M <= 32 * x ^ 3).
    { apply div_le; [apply power_positive|]. apply (Rmult_le_compat_l (x ^ 3)) in Fine; lra. }
    assert (Centres : 2 * t / (3 * INR N ^ 2) <= 683 * x ^ 3).
    { pose proof (pow_incr (x / 32) (INR N) 2 ltac:(lra)) as Square. apply div_le; [lra|].
      apply (Rmult_le_compat_l (x ^ 3)) in Square; lra. }
    set (square := 6 * L * _ * _).
    assert (Omega : square <= 6 * (1.8 * H) * (10.8 * H) * (42 * (x * H))).
    { assert (Rungs : 0 <= INR N * (9 * INR M + 1) <= x * (5.4 * ln t + 1))
        by (split; [apply Rmult_le_pos | apply Rmult_le_compat]; lra).
      assert (Positive : 0 <= x * ln t) by (apply Rmult_le_pos; lra). unfold log_horizon in *.
      apply Rmult_le_compat; [apply Rmult_le_pos | | apply Rmult_le_compat |]; lra. }
    assert (Learning : sqrt square * sqrt t <= 70 * (E * x ^ 3)).
    { rewrite Rmult_comm, <- sqrt_mult_alt by lra. apply sqrt_le; [clear - HE Hx3; nra|].
      apply (Rmult_le_compat_l t) in Omega; [|lra]. rewrite !Rpow_mult_distr, Cube.
      assert (0 <= H ^ 3 * x ^ 6) by (apply Rmult_le_pos; apply pow_le; lra).
      eapply Rle_trans; [exact Omega|]. rewrite Fifth. lra. }
    assert (x ^ 3 <= E * x ^ 3) by (clear - HE Hx3; nra). lra.
  Qed.

  Theorem regret_when_tuned m Shill : is_regular_market m -> lottery Shill ->
    market_regret (ladder_bidder (tuned_ladders T)) m Shill T
    <= 3100 * Rpower H (3 / 2) * Rpower t (3 / 5).
  Proof.
    intros. eapply Rle_trans; [|apply tuned_bound].
    apply regret_of_laddered; auto. apply tuned_centres_range.
  Qed.
End Tuned.

Lemma ladders_are_a_bidder the : is_bidder (ladder_bidder the).
Proof. split; [apply even_grid_is_grid, size_not_zero | intros; apply evenly_lottery]. Qed.

Lemma powers_beat_logarithms C d delta : 0 < C -> 0 < delta -> exists T0, forall T, (T0 <= T)%nat ->
  (1 <= T)%nat /\ C * Rpower (log_horizon T) d < Rpower (INR T) delta.
Proof.
  intros HC Hdelta. set (e := Rabs d + 1).
  assert (He : 0 < e /\ d <= e) by (unfold e; split_Rabs; lra).
  set (slope := delta / 2 / e). assert (Slope : 0 < slope) by (apply Rdiv_lt_0_compat; lra).
  set (start := (ln C + delta / 2 - e * (1 + ln slope)) / (delta / 2)).
  destruct (nat_floor _ (Rlt_le _ _ (exp_pos start))) as (T0 & Late). exists (S T0). intros T HT.
  split; [lia|]. pose proof (log_horizon_large T ltac:(lia)) as HH.
  assert (Large : start < ln (INR T)).
  { rewrite <- (ln_exp start). apply ln_increasing; [apply exp_pos|]. apply le_INR in HT.
    rewrite S_INR in HT. lra. }
  apply (Rmult_lt_compat_r (delta / 2)) in Large; [|lra].
  replace (start * _) with (ln C + delta / 2 - e * (1 + ln slope)) in Large
    by (unfold start; field; lra).
  pose proof (ln_tangent (slope * log_horizon T) ltac:(apply Rmult_lt_0_compat; lra)) as Tangent.
  rewrite ln_mult in Tangent by lra. apply (Rmult_le_compat_l e) in Tangent; [|lra].
  replace (e * (_ - 1)) with (delta / 2 * (1 + ln (INR T)) - e) in Tangent
    by (unfold slope, log_horizon; field; lra).
  assert (d * ln (log_horizon T) <= e * ln (log_horizon T))
    by (apply Rmult_le_compat_r; [rewrite <- ln_1; apply ln_mono|]; lra).
  unfold Rpower. rewrite <- (exp_ln C), <- exp_plus by easy. apply exp_increasing. lra.
Qed.

Lemma rate_at_a_power T alpha : (1 <= T)%nat ->
  sqrt (INR T) / Rpower (Rpower (INR T) (- alpha)) (1 / 4) = Rpower (INR T) (1 / 2 + alpha / 4).
Proof.
  intros ?%lt_0_INR. rewrite Rpower_mult, <- Rpower_sqrt by easy. unfold Rdiv at 1.
  rewrite <- Rpower_Ropp, <- Rpower_plus. f_equal. lra.
Qed.

Theorem laddered_beats_the_rate alpha c d : 2 / 5 < alpha -> 0 < c -> exists T0, forall T m Shill,
  (T0 <= T)%nat -> is_regular_market m -> lottery Shill ->
  market_regret (ladder_bidder (tuned_ladders T)) m Shill T
  < c * rate T (Rpower (INR T) (- alpha)) / Rpower (log_horizon T) d.
Proof.
  intros Halpha Hc. set (delta := Rmin (1 / 15) (alpha / 4 - 1 / 10)).
  destruct (powers_beat_logarithms (3100 / c) (3 / 2 + d) delta) as (T0 & Late);
    [apply Rdiv_lt_0_compat; lra | apply Rmin_pos; lra|].
  exists T0. intros T m Shill [HT Beats]%Late Market ShillLaw.
  eapply Rle_lt_trans; [now apply regret_when_tuned|].
  assert (Rate : Rpower (INR T) (delta + 3 / 5) <= rate T (Rpower (INR T) (- alpha))).
  { unfold rate. rewrite rate_at_a_power by easy. apply (le_INR 1) in HT.
    apply Rmin_glb; (apply Rle_Rpower; [easy|]); unfold delta, Rmin; destruct Rle_dec; lra. }
  rewrite Rpower_plus in Rate, Beats. set (log := Rpower _ d) in *.
  assert (0 < log) by apply exp_pos. assert (0 < Rpower (INR T) (3 / 5)) by apply exp_pos.
  apply (Rmult_lt_compat_r (Rpower (INR T) (3 / 5))) in Beats; [|easy].
  apply (Rmult_lt_reg_r (log / c)); [now apply Rdiv_lt_0_compat|].
  replace (c * _ / log * _) with (rate T (Rpower (INR T) (- alpha))) by (field; lra). lra.
Qed.

Theorem no_universal_constant : ~ exists c, 0 < c /\ forall T gamma b,
  (1 <= T)%nat -> 0 < gamma <= 1 -> is_bidder b -> exists m Shill,
  is_regular_market m /\ lottery Shill /\ c * rate T gamma <= market_regret b m Shill T.
Proof.
  intros (c & Hc & Hard). destruct (laddered_beats_the_rate 1 c 0) as (T0 & Easy); [lra | easy|].
  assert (HT : (1 <= S T0)%nat) by lia. pose proof (log_horizon_large _ HT).
  destruct (Hard (S T0) (Rpower (INR (S T0)) (- (1))) (ladder_bidder (tuned_ladders (S T0))))
    as (m & Shill & Market & ShillLaw & ?); [easy | | apply ladders_are_a_bidder|].
  - split; [apply exp_pos|]. rewrite <- (Rpower_O (INR (S T0))) at 2 by now apply lt_0_INR.
    apply Rle_Rpower; [now apply (le_INR 1) | lra].
  - specialize (Easy (S T0) m Shill ltac:(lia) Market ShillLaw). rewrite Rpower_O in Easy; lra.
Qed.

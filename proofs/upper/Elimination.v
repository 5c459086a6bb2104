(* What one elimination step keeps and loses: Lemmas 6, 7 and 12, and Theorem 2's witness. *)
From Coq Require Import Reals Lra Lia Psatz Classical.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions Sums LevelSets.
Open Scope R_scope.

(* Halve from 1 until the scale is at most gamma. *)
Lemma dyadic_scale gamma top : / 2 ^ top <= gamma <= 1 ->
  exists j, (j <= top)%nat /\ / 2 ^ j <= gamma <= 2 * / 2 ^ j.
Proof.
  induction top; intros H; [exists O; simpl in *; split; [lia | lra]|].
  destruct (Rle_dec (/ 2 ^ top) gamma).
  - destruct IHtop as (j & ? & ?); [lra|]. exists j. split; [lia | assumption].
  - exists (S top). split; [lia|]. simpl in *. rewrite Rinv_mult in *. lra.
Qed.

Lemma admissible_scale gamma C_S C_val h denominator T top :
  1 <= T <= 2 ^ top -> / T <= gamma <= 1 -> 0 <= C_S -> 2 * C_S <= C_val -> 0 < h ->
    0 < denominator ->
  exists j, let scale := / 2 ^ j in (j <= top)%nat /\ scale <= gamma <= 2 * scale /\
    (forall level rise, gamma <= level -> rise <= C_S * gamma * h ->
       scale <= level /\ rise <= C_val * scale * h) /\
    gamma / denominator / 2 <= scale / denominator <= gamma / denominator.
Proof.
  intros HT Hg HS Hval Hh Hd. apply Rinv_0_lt_compat in Hd.
  destruct (dyadic_scale gamma top) as (j & Hj & Near).
  { assert (/ 2 ^ top <= / T) by (apply Rinv_le_contravar; lra). lra. }
  exists j. pose proof (Rinv_0_lt_compat _ (power_positive j)). cbv zeta.
  assert (C_S * gamma <= C_val * / 2 ^ j) by nra. repeat split; try assumption; nra.
Qed.

Section OneStep.
  Variables (F : R -> R) (v : R) (active : R -> Prop) (estimate : R -> R -> R).
  Variables (radius threshold best : R).
  Hypothesis Shape : interval_level_sets F v.
  Hypothesis Bids : forall p, active p -> 0 <= p <= 1.
  Hypothesis Accurate : accurate F v active estimate radius.
  Hypothesis Patient : radius <= threshold.
  Hypothesis Active : active best.
  Hypothesis Best : forall p, active p -> utility F v p <= utility F v best.

  Lemma best_survives : survives active estimate threshold best.
  Proof.
    split; [assumption|]. intros q Hq. specialize (Best q Hq).
    pose proof (Accurate best q Active Hq) as H. apply Rabs_le_between in H. lra.
  Qed.

  Lemma hull_is_good first last p : survives active estimate threshold first ->
    survives active estimate threshold last -> first <= p <= last ->
    utility F v best - utility F v p <= threshold + radius.
  Proof.
    assert (Good : forall q, survives active estimate threshold q ->
      0 <= q <= 1 /\ utility F v best - threshold - radius <= utility F v q).
    { intros q [Hq Kept]. split; [auto|]. specialize (Kept best Active).
      pose proof (Accurate q best Hq Active) as H. apply Rabs_le_between in H. lra. }
    intros [? L]%Good [? U]%Good Hp. pose proof (Shape _ first p last ltac:(lra) ltac:(lra) L U).
    lra.
  Qed.
End OneStep.

Lemma safe_step F v (active : R -> Prop) estimate c_rad c_el m best :
  let survivor := survives active estimate (c_el / 2 ^ S m) in
  assumption_1 F -> (forall p, active p -> 0 <= p <= 1) ->
  accurate F v active estimate (c_rad / 2 ^ S m) -> c_rad <= c_el ->
  active best -> (forall p, active p -> utility F v p <= utility F v best) ->
  survivor best /\ forall first last p, survivor first -> survivor last -> first <= p <= last ->
    utility F v best - utility F v p <= (c_el + c_rad) / 2 ^ S m.
Proof.
  intros survivor A Bids Accurate Patient Active Best.
  pose proof (Rinv_0_lt_compat _ (power_positive (S m))). split.
  - apply (best_survives F v _ _ (c_rad / 2 ^ S m)); auto. nra.
  - intros first last p. rewrite Rdiv_plus_distr. apply hull_is_good; auto using level_sets.
Qed.

Section Padding.
  Variables (F : R -> R) (v l peak : R).
  Hypothesis Cdf : is_cdf F.
  Hypothesis A1 : assumption_1 F.
  Hypothesis Hl : 1 <= l.
  Hypothesis Dense : forall p, 0 < p < 1 -> Derive F p <= l.
  Hypothesis Hv : v <= 1.
  Hypothesis Peak : optimal F v peak.
  Let u := utility F v.

  Lemma nearer_is_better p q : 0 <= p <= 1 -> p <= q <= peak \/ peak <= q <= p -> u p <= u q.
  Proof.
    destruct Peak as [? Top]. intros Hp [Left | Right];
      [apply (level_sets F v A1 _ p q peak) | apply (level_sets F v A1 _ peak q p)];
      try lra; (apply Rle_refl || now apply Top).
  Qed.

  Lemma near_is_alike p q d : 0 <= p <= v -> 0 <= q <= v -> - d <= q - p <= d -> u p - u q <= l * d.
  Proof.
    intros Hp Hq Hd. destruct (Rle_dec p q);
      [pose proof (utility_lipschitz F v l p q Cdf A1 Hl Dense Hv ltac:(lra) ltac:(lra)) as H
      |pose proof (utility_lipschitz F v l q p Cdf A1 Hl Dense Hv ltac:(lra) ltac:(lra)) as H];
      apply Rabs_le_between in H; unfold u; nra.
  Qed.

  (* Every grid bid is beaten by the optimum's neighbour on its side. *)
  Lemma best_grid_bid m low high some : 0 <= low -> low <= peak <= high -> high <= 1 ->
    grid_bid m low high some -> exists best, grid_bid m low high best /\
    - / 2 ^ m <= best - peak <= / 2 ^ m /\ forall p, grid_bid m low high p -> u p <= u best.
  Proof.
    intros Hlow In Hhigh Some. pose proof (power_positive m) as P.
    pose proof (Rinv_0_lt_compat _ P) as I. assert (2 ^ m * / 2 ^ m = 1) by (field; lra).
    destruct (floor (peak * 2 ^ m)) as (j & Hj).
    set (below := IZR j / 2 ^ m). set (above := IZR (j + 1) / 2 ^ m).
    assert (Around : below <= peak <= above /\ above = below + / 2 ^ m).
    { unfold below, above. rewrite plus_IZR. repeat split; [apply div_le | apply le_div|]; lra. }
    assert (Sides : forall p, grid_bid m low high p ->
      grid_bid m low high below /\ u p <= u below \/ grid_bid m low high above /\ u p <= u above).
    { intros p [Hp (i & E)]. destruct (Z_le_dec i j) as [G | G]; [left | right].
      - assert (p <= below) by (apply IZR_le in G; unfold below; nra).
        split; [split; [lra | now exists j] | apply nearer_is_better; lra].
      - assert (G' : (j + 1 <= i)%Z) by lia.
        assert (above <= p) by (apply IZR_le in G'; unfold above; nra).
        split; [split; [lra | now exists (j + 1)%Z] | apply nearer_is_better; lra]. }
    clearbody below above.
    destruct (classic (grid_bid m low high below /\
      (grid_bid m low high above -> u above <= u below)))
      as [[G Wins] | Loses]; [exists below | exists above].
    - split; [assumption|]. split; [lra|]. intros p [[_ ?] | [?%Wins ?]]%Sides; lra.
    - split; [destruct (Sides some Some); tauto|]. split; [lra|].
      intros p [[? ?] | [_ ?]]%Sides; [|lra]. destruct (Rle_dec (u above) (u below)); [tauto | lra].
  Qed.

  Lemma padded_step m radius low high low' high' : 0 <= low -> low <= peak <= high -> high <= v ->
    padded_epoch F v m radius low high low' high' ->
    (0 <= low' /\ low' <= peak <= high' /\ high' <= v) /\
    forall p, low' <= p <= high' -> u peak - u p <= 2 * Rmax (/ 2 ^ S m) radius + 2 * l * / 2 ^ m.
  Proof.
    intros Hlow In Hhigh (estimate & first & last & Accurate & First & Last & Hull & -> & ->).
    destruct (best_grid_bid m low high first Hlow In ltac:(lra) (proj1 First)) as
      (best & G & Near & Best).
    pose proof (Rmax_r (/ 2 ^ S m) radius) as Patient. set (threshold := Rmax _ radius) in *.
    pose proof (Hull _ (best_survives F v _ _ _ _ _ Accurate Patient G Best)) as Kept.
    assert (Good := fun p => hull_is_good F v (grid_bid m low high) estimate radius threshold best
      (level_sets F v A1) ltac:(intros q [? _]; lra) Accurate G first last p First Last).
    destruct First as [[? _] _], Last as [[? _] _], G as [? _]. fold u in Good. clearbody threshold.
    split; [unfold Rmax, Rmin; repeat destruct Rle_dec; lra|]. intros p Hp.
    set (q := Rmax first (Rmin p last)).
    assert (first <= q <= last /\ - / 2 ^ m <= p - q <= / 2 ^ m /\ low <= p <= high)
      by (revert Hp; unfold q, Rmax, Rmin; repeat destruct Rle_dec; lra).
    specialize (Good q ltac:(lra)).
    pose proof (near_is_alike peak best (/ 2 ^ m)). pose proof (near_is_alike q p (/ 2 ^ m)). lra.
  Qed.

  Lemma padded_run (radius low high : nat -> R) m : peak <= v -> low O = 0 -> high O = v ->
    (forall j, (j <= m)%nat ->
      padded_epoch F v j (radius j) (low j) (high j) (low (S j)) (high (S j))) ->
    low (S m) <= peak <= high (S m) /\ forall p, low (S m) <= p <= high (S m) ->
      u peak - u p <= 2 * Rmax (/ 2 ^ S m) (radius m) + 2 * l * / 2 ^ m.
  Proof.
    intros Hp Low High Steps.
    assert (Holds : forall j, (j <= m)%nat -> 0 <= low j /\ low j <= peak <= high j /\ high j <= v).
    { induction j; intros Hj; [destruct Peak; lra|]. destruct IHj as (? & ? & ?); [lia|].
      now apply (padded_step j (radius j) (low j) (high j)); [| | |apply Steps; lia]. }
    destruct (Holds m (le_n m)) as (A & B & C).
    destruct (padded_step m _ _ _ _ _ A B C (Steps m (le_n m))). tauto.
  Qed.
End Padding.

(* At the value 1/2 the grid {0, 1} of epoch 0 has one active bid, which is then its own hull. *)
Lemma stuck_at_zero low high epoch bid : keeps_to_hulls (1 / 2) low high epoch bid ->
  forall m p, grid_bid m (low m) (high m) p -> p = 0.
Proof.
  intros (Low & High & Hulls & _). induction m; intros p [Hp (j & E)].
  - simpl in E. assert (j = 0)%Z as ->; [|lra].
    assert (-1 < j < 1)%Z by (split; apply lt_IZR; lra). lia.
  - destruct (Hulls m) as [L%IHm U%IHm]. lra.
Qed.

Lemma linear_regret low high epoch bid T : keeps_to_hulls (1 / 2) low high epoch bid ->
  sum T (fun t => utility (fun p => p) (1 / 2) (1 / 4) - utility (fun p => p) (1 / 2) (bid t))
    = INR T / 16.
Proof.
  intros H. rewrite (sum_ext _ _ (fun _ => / 16)), sum_const; [reflexivity|]. intros t _.
  rewrite (stuck_at_zero _ _ _ _ H (epoch t) (bid t)) by apply H. unfold utility. lra.
Qed.

Lemma gap_exceeds_the_bound low high epoch bid m radius delta :
  keeps_to_hulls (1 / 2) low high epoch bid -> (6 <= m)%nat -> radius <= / 2 ^ m ->
    delta < 1 / 64 ->
  grid_bid m 0 1 (1 / 4) /\ grid_bid m (low m) (high m) 0 /\
  / 2 ^ m + radius + 2 * delta < utility (fun p => p) (1 / 2) (1 / 4) - utility (fun p => p)
    (1 / 2) 0.
Proof.
  intros H Hm Hr Hd. split; [|split].
  - split; [lra|]. exists (2 ^ Z.of_nat (m - 2))%Z. rewrite <- pow_IZR.
    replace m with (2 + (m - 2))%nat at 2 by lia. pose proof (power_positive (m - 2)). simpl. field.
    lra.
  - pose proof (proj1 (proj1 (proj2 (proj2 H)) m)) as G.
    now rewrite (stuck_at_zero _ _ _ _ H _ _ G) in G.
  - assert (/ 2 ^ m <= / 2 ^ 6)
      by (apply Rinv_le_contravar; [lra | apply Rle_pow; [lra | assumption]]).
    unfold utility. lra.
Qed.

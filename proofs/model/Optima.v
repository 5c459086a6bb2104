(* How shilling moves the best bid: Lemmas 2 to 4. *)
From Coq Require Import Reals Lra Psatz.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions.
Open Scope R_scope.

(* The buyer is uniform on [0, 1], the shill is uniform on [1/2, 1], and the value is 1/2. *)
Lemma shilled_optimum_not_honest : exists FB FS v pB p,
  is_cdf FB /\ is_cdf FS /\ 0 <= v <= 1 /\ rightmost_optimal FB v pB /\ p <= pB /\
  optimal (shilled FB FS) v p /\ ~ optimal FB v p.
Proof.
  exists (fun p => p), (fun p => Rmax 0 (2 * p - 1)), (1 / 2), (1 / 4), 0.
  unfold is_cdf, rightmost_optimal, optimal, utility, shilled. repeat apply conj; try lra.
  - intros; lra.
  - unfold Rmax. destruct Rle_dec; lra.
  - intros; unfold Rmax; repeat destruct Rle_dec; lra.
  - intros q _. pose proof (pow2_ge_0 (q - 1 / 4)). lra.
  - intros q [_ G]. specialize (G (1 / 4)). nra.
  - intros q Hq. unfold Rmax. pose proof (pow2_ge_0 (q - 1 / 2)). repeat destruct Rle_dec; nra.
  - intros [_ G]. specialize (G (1 / 4)). lra.
Qed.

(* The buyer is uniform on [0, 1/2], the shill is uniform on [0, 1], and the value is 1. *)
Lemma optimum_stays_at_a_kink : exists FB FS v p,
  is_cdf FB /\ is_cdf FS /\ 0 <= v <= 1 /\ 0 < p < 1 /\ only_optimal FB v p /\
  ex_derive FS p /\ 0 < Derive FS p /\ rightmost_optimal (shilled FB FS) v p.
Proof.
  exists (fun p => Rmin (2 * p) 1), (fun p => p), 1, (1 / 2).
  assert (Half : Rmin (2 * (1 / 2)) 1 = 1) by (apply Rmin_right; lra).
  assert (Cubic : forall q, 0 <= q <= 1 -> (1 - q) * (Rmin (2 * q) 1 * q) <= (1 - q) * q).
  { intros q Hq. pose proof (Rmin_r (2 * q) 1). apply Rmult_le_compat_l; nra. }
  unfold is_cdf, only_optimal, rightmost_optimal, optimal, utility, shilled.
  rewrite Derive_id, Half. repeat apply conj; try lra.
  - apply Rmin_right; lra.
  - intros; unfold Rmin; repeat destruct Rle_dec; lra.
  - intros; lra.
  - intros q _. pose proof (pow2_ge_0 (q - 1 / 2)). unfold Rmin. destruct Rle_dec; lra.
  - intros q [_ G]. specialize (G (1 / 2) ltac:(lra)). rewrite Half in G.
    unfold Rmin in G. destruct Rle_dec; nra.
  - apply ex_derive_id.
  - intros q Hq. specialize (Cubic q Hq). pose proof (pow2_ge_0 (q - 1 / 2)). lra.
  - intros q [Hq G]. specialize (G (1 / 2) ltac:(lra)). specialize (Cubic q Hq). rewrite Half in G.
    nra.
Qed.

(* The weight lambda + (1 - lambda) s rises faster in s where lambda is smaller. *)
Lemma weights_keep_order x y s s' a b : 0 <= s <= s' -> 0 <= a <= b -> b <= 1 ->
  0 <= y * (b + (1 - b) * s') -> x * (b + (1 - b) * s) <= y * (b + (1 - b) * s') ->
  x * (a + (1 - a) * s) <= y * (a + (1 - a) * s').
Proof.
  intros Hs Ha Hb Hy H. destruct (Req_dec a b) as [-> | Ne]; [assumption|].
  assert (Cross : (a + (1 - a) * s) * (b + (1 - b) * s') <= (a + (1 - a) * s') * (b + (1 - b) * s))
    by (assert (0 <= (b - a) * (s' - s)) by nra; lra).
  assert (0 < b + (1 - b) * s') by nra. assert (0 <= a + (1 - a) * s) by nra.
  assert (0 <= a + (1 - a) * s') by nra.
  set (g := a + (1 - a) * s) in *. set (g' := a + (1 - a) * s') in *.
  set (k := b + (1 - b) * s) in *. set (k' := b + (1 - b) * s') in *. clearbody g g' k k'.
  assert (0 <= y) by nra. destruct (Rle_dec x 0); [nra|].
  apply (Rmult_le_reg_r k'); [assumption|]. nra.
Qed.

Lemma derivative_from_the_right (f : R -> R) x : ex_derive f x -> right_derivative f x (Derive f x).
Proof.
  intros H e He. apply Derive_correct, is_derive_Reals in H. destruct (H e He) as (d & Near).
  exists d. split; [apply cond_pos|]. intros t [Ht Small]. simpl in *. unfold R_dist in *.
  rewrite Rminus_0_r in Small. apply Near; lra.
Qed.

Lemma only_is_rightmost F v p : only_optimal F v p -> rightmost_optimal F v p.
Proof. intros [Best Only]. split; [assumption | intros q Hq; right; auto]. Qed.

Section Shilling.
  Variables (FB FS : R -> R) (v : R).
  Hypothesis HS : is_cdf FS.
  Hypothesis Hv : 0 <= v <= 1.

  Lemma more_shilling_higher_bid a b pa pb : 0 <= a <= b -> b <= 1 ->
    rightmost_optimal (blended FB FS a) v pa -> rightmost_optimal (blended FB FS b) v pb ->
      pb <= pa.
  Proof.
    intros Ha Hb [[A1 A2] Right] [[B1 B2] _]. destruct (Rle_dec pb pa); [assumption|].
    apply Right. split; [assumption|]. intros q Hq. apply (Rle_trans _ _ _ (A2 q Hq)).
    pose proof (B2 v Hv). pose proof (B2 pa A1). unfold utility, blended, shilled in *.
    pose proof (weights_keep_order ((v - pa) * FB pa) ((v - pb) * FB pb) (FS pa) (FS pb) a b
      ltac:(apply HS; lra) Ha Hb). lra.
  Qed.

  Lemma rightmost_ext F G p : (forall q, F q = G q) -> rightmost_optimal F v p ->
    rightmost_optimal G v p.
  Proof. intros H. now rewrite (FunctionalExtensionality.functional_extensionality F G H). Qed.

  Lemma shilled_bid_no_lower pB pO :
    rightmost_optimal FB v pB -> rightmost_optimal (shilled FB FS) v pO -> pB <= pO.
  Proof.
    intros B O. apply (more_shilling_higher_bid 0 1); try lra;
      [revert O | revert B]; apply rightmost_ext; intros; unfold blended; ring.
  Qed.

  Lemma no_new_optimum_on_the_left pB p q : 0 <= q <= 1 -> 0 < utility (shilled FB FS) v q ->
    rightmost_optimal FB v pB -> p <= pB -> optimal (shilled FB FS) v p ->
    optimal FB v p /\ FS p = FS pB.
  Proof.
    intros Hq Profit [[B1 B2] _] Hp [O1 O2].
    pose proof (O2 q Hq). pose proof (O2 pB B1). pose proof (B2 p O1).
    destruct (proj2 HS p pB); try lra. unfold optimal, utility, shilled in *.
    rewrite <- !Rmult_assoc in *.
    set (x := (v - p) * FB p) in *. set (y := (v - pB) * FB pB) in *. clearbody x y.
    assert (0 < x * FS p) by lra. assert (0 < x) by nra. assert (0 < FS p) by nra.
    assert (x = y) by nra. subst y. split; [split; assumption | nra].
  Qed.

  (* Just right of p, the shilled utility's difference quotient is near its positive limit. *)
  Lemma shift_is_strict p pO slope : 0 < p < 1 -> only_optimal FB v p -> ex_derive FS p ->
    right_derivative (utility FB v) p slope -> 0 < FS p * slope + utility FB v p * Derive FS p ->
    rightmost_optimal (shilled FB FS) v pO -> p < pO.
  Proof.
    intros Hp [Best Only] DS DU Rises O.
    pose proof (only_is_rightmost FB v p (conj Best Only)) as B.
    destruct (shilled_bid_no_lower p pO B O) as [| <-]; [assumption | exfalso].
    pose proof (derivative_from_the_right FS p DS) as DS'.
    pose proof (limit_plus _ _ _ _ _ _
      (limit_plus _ _ _ _ _ _
        (limit_mul _ _ _ _ _ _ (limit_free (fun _ => FS p) _ 0 0) DU)
        (limit_mul _ _ _ _ _ _ (limit_free (fun _ => utility FB v p) _ 0 0) DS'))
      (limit_mul _ _ _ _ _ _ (lim_x _ 0) (limit_mul _ _ _ _ _ _ DU DS')) _ Rises) as
        (d & Hd & Near).
    set (t := Rmin (d / 2) (1 - p)).
    assert (Ht : 0 < t < d /\ t <= 1 - p) by (unfold t, Rmin; destruct Rle_dec; lra).
    specialize (Near t). simpl in Near. unfold R_dist in Near. clearbody t.
    specialize (Near ltac:(rewrite Rabs_right; lra)). apply Rabs_def2 in Near as [_ Near].
    pose proof (proj2 (proj1 O) (p + t) ltac:(lra)) as Worse.
    set (du := (utility FB v (p + t) - _) / t) in *. set (ds := (FS (p + t) - _) / t) in *.
    assert (utility (shilled FB FS) v (p + t) - utility (shilled FB FS) v p
      = t * (FS p * du + utility FB v p * ds + t * (du * ds)))
      by (unfold du, ds, utility, shilled; field; lra).
    assert (0 < t * (FS p * du + utility FB v p * ds + t * (du * ds)))
      by (apply Rmult_lt_0_compat; lra).
    lra.
  Qed.

  Lemma shift_is_strict_if_smooth p pO : is_cdf FB -> 0 < p < 1 -> only_optimal FB v p ->
    ex_derive FB p -> ex_derive FS p -> 0 < Derive FS p ->
    rightmost_optimal (shilled FB FS) v pO -> p < pO.
  Proof.
    intros HB Hp Only DB DS Dense. pose proof Only as [[_ Best] Unique].
    assert (DU : ex_derive (utility FB v) p) by (unfold utility; now auto_derive).
    apply (shift_is_strict p pO (Derive (utility FB v) p)); auto using derivative_from_the_right.
    rewrite <- (Derive_Reals _ _ (ex_derive_Reals_0 _ _ DU)), (deriv_maximum _ 0 1); try lra.
    - enough (0 < utility FB v p) by nra. destruct (Rlt_dec 0 (utility FB v p)); [assumption|].
      enough (0 = p) by lra. apply Unique. split; [lra|]. intros q Hq. specialize (Best q Hq).
      destruct (proj2 HB 0 0); try lra. unfold utility at 2. nra.
    - intros. apply Best. lra.
  Qed.
End Shilling.

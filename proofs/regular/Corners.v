(* The rounded corner, and the little calculus that it needs. *)
From Coq Require Import Reals Lra Psatz.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions Regular Sums.
Open Scope R_scope.

Lemma square_derive z : is_derive square_above_0 z (2 * Rmax 0 z).
Proof.
  apply is_derive_Reals. intros e He. exists (mkposreal e He). intros h Hh Small. simpl in Small.
  eapply Rle_lt_trans; [|exact Small]. pose proof (Rabs_pos_lt h Hh).
  apply (Rmult_le_reg_r (Rabs h)); [easy|]. rewrite <- !Rabs_mult, (Rabs_pos_eq (h * h)) by nra.
  replace (_ * h) with (square_above_0 (z + h) - square_above_0 z - 2 * Rmax 0 z * h) at 1
    by now field.
  apply Rabs_le. unfold square_above_0, Rmax. repeat destruct Rle_dec; split; nra.
Qed.
Lemma square_smooth z : ex_derive square_above_0 z.
Proof. eexists. apply square_derive. Qed.
Lemma square_slope z : Derive (fun x => square_above_0 x) z = 2 * Rmax 0 z.
Proof. apply is_derive_unique, square_derive. Qed.

Lemma derive_of_sum n (f : nat -> R -> R) (d : nat -> R) p :
  (forall i, is_derive (f i) p (d i)) -> is_derive (fun x => sum n (fun i => f i x)) p (sum n d).
Proof.
  intros H. induction n; [apply (is_derive_const 0)|].
  now apply (is_derive_plus (fun x => sum n (fun i => f i x)) (f n)).
Qed.

Lemma slope_between (f d : R -> R) a b : a <= b -> (forall x, a <= x <= b -> is_derive f x (d x)) ->
  exists c, a <= c <= b /\ f b - f a = d c * (b - a).
Proof.
  intros H D. pose proof (MVT_gen f a b d) as M. cbv zeta in M.
  rewrite Rmin_left, Rmax_right in M by easy.
  apply M; intros x Hx; [apply D; lra|].
  apply derivable_continuous_pt, ex_derive_Reals_0. eexists. now apply D.
Qed.

Section Corner.
  Variable eta : R.
  Hypothesis Heta : 0 < eta.
  Definition ramp z := (Rmax 0 (z + eta) - Rmax 0 (z - eta)) / (2 * eta).

  Lemma corner_derive z : is_derive (corner eta) z (ramp z).
  Proof.
    unfold corner, ramp. auto_derive; [auto using square_smooth|]. rewrite !square_slope.
    unfold Rminus. field. lra.
  Qed.
  Lemma corner_before z : z <= - eta -> corner eta z = 0 /\ ramp z = 0.
  Proof. intros. unfold corner, ramp, square_above_0. rewrite !Rmax_left by lra. lra. Qed.
  Lemma corner_after z : eta <= z -> corner eta z = z /\ ramp z = 1.
  Proof.
    intros. unfold corner, ramp, square_above_0. rewrite !Rmax_right by lra. split; field; lra.
  Qed.
  Lemma corner_is_close z : Rmax 0 z <= corner eta z <= Rmax 0 z + eta / 4.
  Proof.
    pose proof (pow2_ge_0 (z - eta)). pose proof (pow2_ge_0 (z + eta)).
    split; [apply le_div | apply div_le]; unfold square_above_0, Rmax; repeat destruct Rle_dec; nra.
  Qed.
  Lemma ramp_rises y z : y <= z -> 0 <= ramp y /\ ramp y <= ramp z /\ ramp z <= 1.
  Proof.
    intros H. repeat split; [apply le_div | apply Rmult_le_compat_r; [left;
      apply Rinv_0_lt_compat|] |
      apply div_le]; unfold Rmax; repeat destruct Rle_dec; lra.
  Qed.
  Lemma tent_range z s : 0 < s -> 0 <= corner eta z - 2 * corner eta (z - s) + corner eta
    (z - 2 * s) <= s.
  Proof.
    intros Hs.
    destruct (slope_between (corner eta) ramp (z - s) z) as (a & ? & ?);
      [lra | auto using corner_derive|].
    destruct (slope_between (corner eta) ramp (z - 2 * s) (z - s)) as (b & ? & ?);
      [lra | auto using corner_derive|].
    pose proof (ramp_rises b a ltac:(lra)). split; nra.
  Qed.
End Corner.

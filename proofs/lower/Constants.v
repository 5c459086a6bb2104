(* The digits of the lower bound's constants. This is the only file that uses Interval. *)
From Coq Require Import Reals Lra.
From Interval Require Import Tactic.
From Shillproof Require Import Definitions.
Open Scope R_scope.

Lemma digits : 631.978311 < K < 631.978312 /\ 0.0002326205 < c_eps < 0.0002326206.
Proof.
  unfold c_eps, K. repeat split; try (interval with (i_prec 60)).
  - repeat apply Rmin_glb_lt; interval with (i_prec 60).
  - eapply Rle_lt_trans;
      [eapply Rle_trans; [apply Rmin_r | apply Rmin_l] | interval with (i_prec 60)].
Qed.

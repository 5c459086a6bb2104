(* Lists of bids: their best, their totals, and a uniformly random one. *)
From Coq Require Import Reals Lra Lia List Bool.
From Shillproof Require Import Definitions Banded Laddered Sums Lotteries Totals.
Import ListNotations.
Open Scope R_scope.

Lemma one_if_range b : 0 <= one_if b <= 1.
Proof. destruct b; simpl; lra. Qed.

Lemma best_of_spec score bids q : In q bids ->
  In (best_of score bids) bids /\ score q <= score (best_of score bids).
Proof.
  assert (Step : forall p q, let b := better score p q in
    (b = p \/ b = q) /\ score p <= score b /\ score q <= score b).
  { intros. unfold b, better, below. repeat destruct Rle_dec; [apply Nat.min_case | ..];
      (split; [auto | lra]). }
  assert (Fold : forall first, let b := fold_right (better score) first bids in
    (b = first \/ In b bids) /\ (In q bids -> score q <= score b)).
  { intros first. induction bids as [|p bids [Among Best]]; simpl; [tauto|].
    destruct (Step p (fold_right (better score) first bids)) as (Either & ? & ?). split.
    - destruct Either as [-> | ->]; tauto.
    - intros [<- | ?%Best]; lra. }
  intros I. unfold best_of. destruct (Fold (hd O bids)) as [[First | ?] ?]; split; auto.
  rewrite First. destruct bids; [easy | now left].
Qed.

Lemma total_filter {X} (f : X -> R) such l :
  total f (filter such l) = total (fun x => one_if (such x) * f x) l.
Proof. induction l as [|x l]; simpl; [easy|]. destruct (such x); simpl; lra. Qed.

Definition copies q (bids : list nat) := total (fun p => one_if (p =? q)) bids.
Lemma copies_range q bids : 0 <= copies q bids <= INR (length bids).
Proof. apply total_range. intros. apply one_if_range. Qed.
Lemma total_by_copies n f bids : (forall q, In q bids -> (q < n)%nat) ->
  total f bids = sum n (fun q => f q * copies q bids).
Proof.
  intros Low. unfold copies.
  rewrite (sum_ext _ _ (fun q => total (fun p => f q * one_if (p =? q)) bids)), <- total_sum
    by (intros; now rewrite total_scale).
  apply total_ext. intros p Hp%Low. rewrite <- (sum_unit n p f Hp). apply sum_ext. intros q _.
  unfold unit_vector. destruct Nat.eq_dec, (Nat.eqb_spec p q); simpl; lra || lia.
Qed.

Lemma length_positive {X} (x : X) l : 0 < INR (length (x :: l)).
Proof. apply lt_0_INR. simpl. lia. Qed.
Lemma evenly_lottery bids : lottery (evenly bids).
Proof.
  destruct bids as [|q bids]; [apply surely_lottery|]. pose proof (length_positive q bids) as P.
  unfold evenly. split; intros.
  - apply Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat | now apply total_le].
  - rewrite total_plus. lra.
  - rewrite total_scale. lra.
  - rewrite total_const. field. lra.
Qed.
Lemma evenly_at_most bids f c : bids <> [] -> (forall q, In q bids -> f q <= c) ->
  evenly bids f <= c.
Proof.
  destruct bids as [|q bids]; [easy|]. intros _ H. apply div_le; [apply length_positive|].
  rewrite Rmult_comm, <- total_const. now apply total_le.
Qed.
Lemma evenly_total bids f : total f bids = INR (length bids) * evenly bids f.
Proof.
  destruct bids as [|q bids]; [simpl; lra|]. pose proof (length_positive q bids). unfold evenly.
  field. lra.
Qed.

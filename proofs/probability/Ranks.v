(* Of t independent values with one law, the last has rank at most n with chance at most n / t. *)
From Coq Require Import Reals Lra Lia Psatz List.
From Shillproof Require Import Definitions Sums Lotteries Totals.
Import ListNotations.
Open Scope R_scope.

Definition rank v (h : list R) := total (fun u => at_most u v) h.

Lemma at_most_cases x y : x <= y /\ at_most x y = 1 \/ y < x /\ at_most x y = 0.
Proof. unfold at_most. destruct Rle_dec; lra. Qed.

(* The highest of the values of low rank is above all the others. *)
Lemma few_of_low_rank n h : 0 <= n -> total (fun v => at_most (rank v h) n) h <= n.
Proof.
  intros Hn. set (low v := at_most (rank v h) n).
  assert (Top : forall l, (forall u, In u l -> low u = 0) \/
    exists v, rank v h <= n /\ forall u, In u l -> low u <= at_most u v).
  { induction l as [|x l IH]; [now left|].
    destruct (at_most_cases (rank x h) n) as [[Hx Ex] | [_ Ex]]; fold (low x) in Ex.
    - right. destruct IH as [Z | (v & Hv & Z)]; [exists x | exists (Rmax x v)];
        (split; [try apply Rmax_case; assumption|]); intros u [<- | I]; try specialize (Z u I);
        revert Ex; try revert Z; unfold at_most, Rmax; repeat destruct Rle_dec; lra.
    - destruct IH as [Z | (v & Hv & Z)]; [left | right; exists v; split; [assumption|]];
        intros u [<- | I]; auto. destruct (at_most_cases x v); lra. }
  destruct (Top h) as [Z | (v & Hv & Z)]; [now rewrite total_zero|].
  eapply Rle_trans; [apply (total_le _ _ _ Z) | exact Hv].
Qed.

Lemma finite_law_commutes P (f : R -> R -> R) : finite_law P ->
  P (fun x => P (f x)) = P (fun y => P (fun x => f x y)).
Proof.
  intros (n & w & x & -> & L & _). unfold masses at 1 4.
  rewrite (E_sum L). apply sum_ext. intros. now rewrite (E_scale L).
Qed.

Section Independent.
  Variable P : distribution R.
  Hypothesis finite : finite_law P.
  Local Notation draws := (history (fun _ => P)).
  Let L : lottery P.
  Proof. now destruct finite as (_ & _ & _ & _ & ? & _). Qed.
  Let LT T : lottery (draws T) := history_lottery (fun _ => L) T.

  Lemma exchangeable t : forall f : R -> R -> R,
    draws (S t) (fun h => total (fun v => f v (rank v h)) h)
    = INR (S t) * draws t (fun h => P (fun v => f v (rank v h + 1))).
  Proof.
    assert (Step : forall s f, draws (S s) (fun h => total (fun v => f v (rank v h)) h)
      = draws s (fun h => total (fun v => P (fun x => f v (rank v h + at_most x v))) h)
        + draws s (fun h => P (fun v => f v (rank v h + 1)))).
    { intros s f. rewrite history_S, <- (E_plus (LT s)). apply (E_ext (LT s)). intros h.
      unfold rank. cbn [total]. rewrite (E_plus L), (E_total _ _ L). f_equal.
      apply (E_ext L). intros v. destruct (at_most_cases v v) as [[_ ->] | []]; lra. }
    induction t; intros f; rewrite Step; [simpl; unfold surely; simpl; ring|].
    rewrite (IHt (fun v k => P (fun x => f v (k + at_most x v)))), (S_INR (S t)).
    replace (draws t _) with (draws (S t) (fun h => P (fun v => f v (rank v h + 1)))); [ring|].
    rewrite history_S. apply (E_ext (LT t)). intros h.
    rewrite (finite_law_commutes P (fun x v => f v (rank v (x :: h) + 1)) finite).
    apply (E_ext L). intros v. apply (E_ext L). intros x. f_equal. unfold rank. simpl. ring.
  Qed.

  Theorem low_rank_is_rare t n : 0 <= n ->
    INR (S t) * draws t (fun h => P (fun v => at_most (rank v h + 1) n)) <= n.
  Proof.
    intros Hn. rewrite <- (exchangeable t (fun _ k => at_most k n)).
    apply (E_at_most (LT _)). intros. now apply few_of_low_rank.
  Qed.
End Independent.

(* Bernstein's and Hoeffding's bounds for a mean over rounds that the past selects. They hold at
   all times at once, by Ville's inequality. *)
From Coq Require Import Reals Lra Lia Psatz List Classical.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions Sums Lotteries Hoeffding Totals.
Import ListNotations.
Open Scope R_scope.

Lemma exp_quadratic y b : 0 <= b < 3 -> y <= b -> exp y <= 1 + y + y ^ 2 / (2 * (1 - b / 3)).
Proof.
  intros Hb Hy.
  (* (3 - x) exp x <= 3 + 2 x + x^2 / 2 on the whole line. *)
  set (f x := 3 + 2 * x + x ^ 2 / 2 - (3 - x) * exp x).
  assert (H : f 0 <= f y).
  { apply (convex_minimum f (fun x => 2 + x - (2 - x) * exp x) (fun x => 1 - (1 - x) * exp x));
      unfold f.
    - intros x. auto_derive; [exact I | field].
    - intros x. auto_derive; [exact I | ring].
    - intros x. pose proof (exp_tangent x 0) as G. rewrite exp_0 in G. lra.
    - rewrite exp_0. ring. }
  unfold f in H. rewrite exp_0 in H. pose proof (exp_ineq1_le y).
  apply (Rmult_le_reg_l (3 - b)); [lra|].
  replace ((3 - b) * (1 + y + y ^ 2 / (2 * (1 - b / 3)))) with ((3 - b) * (1 + y) + 3 / 2 * y ^ 2)
    by (field; lra).
  nra.
Qed.

(* Each draw of y is evidence of `weight` that its mean is below e. *)
Definition tame {A} (P : distribution A) (y : A -> R) e slope weight :=
  P (fun x => exp (slope * (y x - e) + weight)) <= 1.

Lemma bernstein_tame {A} (P : distribution A) y b V e : let D := V + b * e / 3 in
  lottery P -> 0 <= b -> 0 < V -> 0 < e ->
  (forall x, y x <= b) -> P y = 0 -> P (fun x => y x ^ 2) <= V ->
    tame P y e (e / D) (e ^ 2 / (2 * D)).
Proof.
  intros D L Hb HV He Bounded Centred Var. assert (HD : 0 < D) by (unfold D; nra).
  set (t := e / D). set (c := t * e / (2 * V)).
  assert (Ht : 0 < t) by now apply Rdiv_lt_0_compat.
  assert (Hc : 0 < c) by (apply Rdiv_lt_0_compat; nra).
  assert (Htb : 0 <= t * b < 3).
  { assert (t * (V + b * e / 3) = e) by (unfold t; fold D; field; lra). assert (0 < t * V) by nra.
    split; [nra|]. apply (Rmult_lt_reg_r e); lra. }
  pose proof (exp_pos (- (c * V))). unfold tame.
  apply Rle_trans with (P (fun x => exp (- (c * V)) * (1 + t * y x + c * y x ^ 2))).
  - apply (E_le L). intros x.
    replace (t * (y x - e) + e ^ 2 / (2 * D)) with (- (c * V) + t * y x)
      by (unfold c, t; field; lra).
    rewrite exp_plus. apply Rmult_le_compat_l; [lra|].
    eapply Rle_trans; [apply (exp_quadratic _ _ Htb); specialize (Bounded x); nra|].
    right. unfold c, t, D in *. field. lra.
  - rewrite (E_scale L), !(E_plus L), !(E_scale L), (E_const L), Centred.
    pose proof (exp_tangent (- (c * V)) 0) as G. rewrite exp_0 in G.
    eapply Rle_trans; [|exact G]. apply Rmult_le_compat_l; nra.
Qed.

Lemma hoeffding_tame {A} (P : distribution A) f sign e : lottery P -> (forall x, 0 <= f x <= 1) ->
  sign = 1 \/ sign = -1 -> tame P (fun x => sign * (f x - P f)) e (4 * e) (2 * e ^ 2).
Proof.
  intros L H S. eapply Rle_trans; [|apply (centred_mgf P f (sign * 4 * e) L H)].
  apply (E_le L). intros x. apply exp_mono. destruct S as [-> | ->]; lra.
Qed.

Lemma chance_exists {A} (P : distribution A) n (E : nat -> A -> Prop) c : lottery P ->
  (forall i, (i < n)%nat -> chance P (E i) <= c) ->
  chance P (fun x => exists i, (i < n)%nat /\ E i x) <= INR n * c.
Proof.
  intros L. induction n; intros H.
  - rewrite Rmult_0_l, <- (E_const L 0). apply chance_below; [assumption | intros; lra|].
    intros x (i & ? & _). lia.
  - eapply Rle_trans; [apply (chance_or P _ (fun x => exists i, (i < n)%nat /\ E i x) (E n) L)|].
    + intros x (i & ? & ?). destruct (Nat.eq_dec i n) as [->|]; [now right|].
      left. exists i. split; [lia | assumption].
    + rewrite S_INR. specialize (IHn ltac:(auto)). specialize (H n ltac:(lia)). lra.
Qed.

Section Histories.
  Context {X : Type} {K : list X -> distribution X} (L : forall h, lottery (K h)).

  Theorem ville (f : list X -> X -> R) a T : (forall h, K h (fun x => exp (f h x)) <= 1) ->
    chance (history K T) (sometime (fun h => a <= accrued f h)) <= exp (- a).
  Proof.
    intros H. set (crossed := sometime (fun h => a <= accrued f h)).
    set (stopped h := indicator (crossed h) + (1 - indicator (crossed h)) * exp (accrued f h - a)).
    apply Rle_trans with (history K T stopped).
    { apply (history_le L). intros h _. unfold stopped. pose proof (exp_pos (accrued f h - a)).
      destruct (indicator_cases (crossed h)) as [[_ ->] | [_ ->]]; lra. }
    induction T.
    - simpl. unfold surely, stopped. destruct (indicator_cases (crossed [])) as [[[] _] | [_ ->]].
      simpl. rewrite Rminus_0_l. lra.
    - rewrite history_S. eapply Rle_trans; [|exact IHT]. apply (history_le L). intros h _.
      unfold stopped at 2. destruct (indicator_cases (crossed h)) as [[C ->] | [C ->]].
      + apply (E_at_most (L h)). intros x. unfold stopped.
        rewrite indicator_true; [lra | now right].
      + pose proof (exp_pos (accrued f h - a)). specialize (H h).
        eapply Rle_trans; [apply (E_below (L h) (exp (accrued f h - a)) 0 (fun x => exp
          (f h x)))|nra].
        intros x. rewrite <- exp_plus. unfold stopped. cbn [accrued].
        replace (accrued f h - a + f h x) with (accrued f h + f h x - a) by ring.
        pose proof (exp_ineq1_le (accrued f h + f h x - a)).
        destruct (indicator_cases (crossed (x :: h))) as [[[D | D] ->] | [_ ->]];
          [simpl in D; lra | contradiction | lra].
  Qed.

  (* At least n rounds were selected, and their mean of y is above e. *)
  Definition strays (selected : list X -> X -> R) (y : X -> R) n e h :=
    n <= accrued selected h /\ e * accrued selected h < accrued (fun h x => selected h x * y x) h.

  Theorem selected_mean selected y n e slope weight confidence T :
    0 < slope -> 0 <= weight -> confidence <= n * weight ->
    (forall h, K h (fun x => exp (selected h x * (slope * (y x - e) + weight))) <= 1) ->
    chance (history K T) (sometime (strays selected y n e)) <= exp (- confidence).
  Proof.
    intros Hs Hw Hc H. eapply Rle_trans; [|apply (ville _ confidence T H)].
    apply chance_mono; [now apply history_lottery|]. intros h. induction h as [|x h]; [easy|].
    intros [[Many Far] | Earlier]; [left | right; auto]. clear IHh. revert Many Far.
    generalize (x :: h). clear x h. intros h Many Far.
    replace (accrued _ h) with (slope * (accrued (fun h x => selected h x * y x) h
      - e * accrued selected h) + weight * accrued selected h); [nra|].
    clear. induction h; simpl; [|rewrite <- IHh]; ring.
  Qed.
End Histories.

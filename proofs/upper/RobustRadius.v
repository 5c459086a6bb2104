(* Lemma 11: the robust radius covers every gap, at every time of the epoch. *)
From Coq Require Import Reals Lra Lia Psatz List Classical.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions Sums Lotteries Hoeffding.
Import ListNotations.
Open Scope R_scope.

Lemma union_log T delta : (1 <= T)%nat -> 0 < delta <= 1 ->
  let L := ln (2 * INR T / delta) in 3 / 5 <= L /\ INR T * (2 * exp (- L)) = delta.
Proof.
  intros HT%le_INR Hd L. simpl in HT. assert (Two : 2 <= 2 * INR T / delta) by (apply le_div; lra).
  split.
  - apply Rle_trans with (- ln (4 / 5 * (5 / 6) * (3 / 4))).
    + rewrite !ln_mult by lra. pose proof (ln_tangent (4 / 5)). pose proof (ln_tangent (5 / 6)).
      pose proof (ln_tangent (3 / 4)). lra.
    + rewrite <- ln_Rinv by lra. apply ln_mono; lra.
  - unfold L. rewrite exp_Ropp, exp_ln by lra. field. lra.
Qed.

Section Epoch.
  Variables (bid : nat -> nat) (F : nat -> R) (L : R).
  Hypothesis Chances : forall i, 0 <= F i <= 1.
  Hypothesis HL : 0 <= L.
  Let next (h : list bool) := coin (F (bid (length h))) true false.
  Let next_lottery h : lottery (next h) := coin_lottery _ _ _ (Chances _).

  (* Bid i has been played, and its win rate errs by more than half its radius. *)
  Let errs i (h : list bool) := 0 < plays bid (length h) i /\
    sqrt (L / (2 * plays bid (length h) i)) < Rabs (win_rate bid h i - F i).

  Lemma one_side i t sign : sign = 1 \/ sign = -1 -> let n := plays bid t i in 0 < n ->
    chance (history next t) (fun h => sqrt (L / (2 * n)) < sign * (wins bid h i / n - F i))
      <= exp (- L).
  Proof.
    intros Sign n Hn. set (e := sqrt (L / (2 * n))).
    replace (- L) with (- 2 * n * e ^ 2)
      by (unfold e; rewrite pow2_sqrt; [field | apply le_div]; lra).
    set (w (h : list bool) := sign * unit_vector i (bid (length h))).
    set (f (_ : list bool) (won : bool) := if won then 1 else 0).
    apply (azuma_hoeffding next_lottery w f); [intros ? []; simpl; lra | apply sqrt_pos|].
    intros h Hh Errs.
    assert (squared_weights w h = plays bid (length h) i /\
      deviation next w f h = sign * (wins bid h i - plays bid (length h) i * F i)) as [-> ->].
    { clear Hh Errs. unfold plays. induction h as [|won h [A B]]; [simpl; lra|].
      cbn [squared_weights deviation wins length sum]. rewrite A, B.
      unfold w, next, coin, f, unit_vector.
      destruct Nat.eq_dec as [-> |], Sign as [-> | ->]; lra. }
    rewrite Hh. fold n. split; [lra|]. replace (wins bid h i) with (wins bid h i / n * n)
      by (field; lra). nra.
  Qed.

  (* A round changes the win rate of its own bid alone, so T events cover all bids and times. *)
  Lemma last_bid_errs t : chance (history next (S t)) (fun h => errs (bid (length h - 1)) h)
    <= 2 * exp (- L).
  Proof.
    set (n := plays bid (S t) (bid t)). assert (Hn : 0 < n).
    { unfold n, plays. simpl. pose proof (sum_nonneg t (fun s => unit_vector (bid t) (bid s))
        ltac:(intros; unfold unit_vector; destruct Nat.eq_dec; lra)).
      unfold unit_vector at 2. destruct Nat.eq_dec; [lra | lia]. }
    pose proof (one_side (bid t) (S t) 1 ltac:(auto) Hn) as Up.
    pose proof (one_side (bid t) (S t) (-1) ltac:(auto) Hn) as Down. cbv zeta in *.
    fold n in Up, Down.
    apply Rle_trans with (chance (history next (S t))
      (fun h => sqrt (L / (2 * n)) < Rabs (wins bid h (bid t) / n - F (bid t)))).
    - apply (history_le next_lottery). intros h Hh. unfold errs, win_rate. rewrite Hh.
      replace (S t - 1)%nat with t by lia. fold n.
      match goal with |- indicator ?A <= indicator ?B =>
        destruct (indicator_cases A) as [[? ->] | [? ->]],
          (indicator_cases B) as [[? ->] | [? ->]] end; tauto || lra.
    - replace (2 * exp (- L)) with (exp (- L) + exp (- L)) by ring.
      eapply Rle_trans; [|apply Rplus_le_compat; [exact Up | exact Down]].
      apply chance_or; [apply (history_lottery next_lottery)|]. intros h. split_Rabs; lra.
  Qed.

  Lemma errs_when_last_played i h : errs i h -> sometime (fun h => errs (bid (length h - 1)) h) h.
  Proof.
    induction h as [|won h IH]; [unfold errs, plays; simpl; lra|]. intros H.
    destruct (Nat.eq_dec (bid (length h)) i) as [E | Ne].
    - left. cbn [length]. now rewrite Nat.sub_succ, Nat.sub_0_r, E.
    - right. apply IH. revert H. unfold errs, win_rate, plays. cbn [length sum wins].
      replace (unit_vector i (bid (length h))) with 0
        by (unfold unit_vector; destruct Nat.eq_dec; [lia | lra]).
      now rewrite Rmult_0_l, !Rplus_0_r.
  Qed.

  Lemma gaps_covered T : chance (history next T) (sometime (fun h => exists i j a b fewest,
      0 <= a <= 1 /\ 0 <= b <= 1 /\ 0 < fewest /\
      fewest <= plays bid (length h) i /\ fewest <= plays bid (length h) j /\
      sqrt (2 * L / fewest)
        < Rabs (a * win_rate bid h i - b * win_rate bid h j - (a * F i - b * F j))))
    <= INR T * (2 * exp (- L)).
  Proof.
    eapply Rle_trans; [|apply (chance_sometime next_lottery); intros t _; apply last_bid_errs].
    apply chance_mono; [apply (history_lottery next_lottery)|]. intros h.
    induction h as [|won h IH]; [auto|].
    intros [(i & j & a & b & n & Ha & Hb & Hn & Hi & Hj & Far) | H];
      [|right; auto]. set (g := won :: h) in *. clearbody g.
    destruct (classic (errs i g)) as [| Fine]; [now apply (errs_when_last_played i)|].
    destruct (classic (errs j g)) as [| Fine']; [now apply (errs_when_last_played j) | exfalso].
    assert (Half : forall k, n <= plays bid (length g) k -> ~ errs k g ->
      Rabs (win_rate bid g k - F k) <= sqrt (2 * L / n) / 2).
    { intros k Hk Not. apply Rle_trans with (sqrt (L / (2 * plays bid (length g) k)));
        [unfold errs in Not; lra|].
      apply sqrt_le; [pose proof (sqrt_pos (2 * L / n)); lra|].
      replace ((sqrt (2 * L / n) / 2) ^ 2) with (sqrt (2 * L / n) ^ 2 / 4) by field.
      rewrite pow2_sqrt by (apply le_div; lra). replace (2 * L / n / 4) with (L / (2 * n))
        by (field; lra).
      apply Rmult_le_compat_l; [assumption | apply Rinv_le_contravar; lra]. }
    apply Half, Rabs_le_between in Hi, Hj; try assumption.
    revert Far. apply Rle_not_lt, Rabs_le. split; nra.
  Qed.
End Epoch.

Lemma robust_radius_covers bid (F : nat -> R) T delta :
  (forall i, 0 <= F i <= 1) -> (1 <= T)%nat -> 0 < delta <= 1 ->
  chance (history (fun h => coin (F (bid (length h))) true false) T) (sometime (fun h =>
    exists i j a b fewest, 0 <= a <= 1 /\ 0 <= b <= 1 /\ 0 < fewest /\
      fewest <= plays bid (length h) i /\ fewest <= plays bid (length h) j /\
      sqrt (2 * ln (2 * INR T / delta) / fewest)
      < Rabs (a * win_rate bid h i - b * win_rate bid h j - (a * F i - b * F j)))) <= delta.
Proof.
  intros HF HT Hd. destruct (union_log T delta HT Hd) as [HL E].
  eapply Rle_trans; [apply gaps_covered; [assumption | lra] | lra].
Qed.

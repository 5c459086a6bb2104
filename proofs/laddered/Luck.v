(* With high chance, every bid wins about as often as it should, and is played at least about
   half as often as it should. This holds for any learner. *)
From Coq Require Import Reals Lra Lia Psatz List Classical.
From Shillproof Require Import Definitions Banded Laddered Sums Lotteries Totals Freedman BidLists.
Import ListNotations.
Open Scope R_scope.

Lemma bids_at_picks q : picks (bids_at q).
Proof. intros e. unfold bids_at. destruct (_ =? _)%nat; auto. Qed.

Section Luck.
  Variables (pi : learner (nat * nat)) (seen : nat -> distribution (option R)).
  Variables (size T : nat) (L : R).
  Hypothesis Learner : forall h, lottery (pi h).
  Hypothesis Seen : forall q, lottery (seen q).
  Hypothesis HL : 0 < L.
  Local Notation round := (next_round pi (fun a => seen (snd a))).

  Lemma any_round_is_lottery h : lottery (round h).
  Proof. apply followed_by_lottery; auto using image_lottery. Qed.
  Let Round := any_round_is_lottery.

  (* The sum over the rounds of the chance, given the past, that each would bid q. *)
  Definition exposure q h := accrued (fun past _ => round past (bids_at q)) h.
  Let shortfall q past e := round past (bids_at q) / 2 - bids_at q e.
  Let neglected q := sometime (fun h => L <= accrued (shortfall q) h).
  Let surprise q sign (e : played) := sign * (won (snd e) - seen q won).
  Let misleads q n sign :=
    sometime (strays (fun _ => bids_at q) (surprise q sign) n (sqrt (L / (2 * n)))).
  Definition unlucky h := exists q, (q < size)%nat /\ (neglected q h \/
    exists m, (m < T)%nat /\ (misleads q (INR (S m)) 1 h \/ misleads q (INR (S m)) (-1) h)).

  Lemma rarely_neglected q t : chance (history round t) (neglected q) <= exp (- L).
  Proof.
    apply (ville Round). intros h. unfold shortfall. set (p := round h (bids_at q)).
    pose proof (exp_pos (p / 2)). pose proof (exp_tangent (p / 2) 0) as Tangent.
    rewrite exp_0 in Tangent.
    eapply Rle_trans; [apply (E_below (Round h) (- exp (p / 2) / 2) (exp (p / 2)) (bids_at q))|].
    - intros e. destruct (bids_at_picks q e) as [-> | ->]; [rewrite Rminus_0_r; lra|].
      pose proof (exp_tangent (p / 2 - 1) (p / 2)). lra.
    - fold p. lra.
  Qed.

  Lemma rarely_misleads q n sign t : 0 < n -> sign = 1 \/ sign = -1 ->
    chance (history round t) (misleads q n sign) <= exp (- L).
  Proof.
    intros Hn Sign. assert (Square : 0 < L / (2 * n)) by (apply Rdiv_lt_0_compat; lra).
    pose proof (sqrt_lt_R0 _ Square) as Radius. unfold misleads. set (e := sqrt _) in *.
    apply (selected_mean Round _ _ n e (4 * e) (2 * e ^ 2)); [lra | nra | |].
    - right. unfold e. rewrite pow2_sqrt; [field|]; lra.
    - intros h. apply (E_at_most (Learner h)). intros [i b]. unfold image, bids_at. cbn [fst snd].
      destruct (Nat.eqb_spec b q) as [->|]; cbn [one_if].
      + eapply Rle_trans; [|apply (hoeffding_tame (seen q) won sign e); auto].
        * apply (E_le (Seen q)). intros. rewrite Rmult_1_l. apply Rle_refl.
        * intros []; simpl; lra.
      + apply (E_at_most (Seen b)). intros. rewrite Rmult_0_l, exp_0. lra.
  Qed.

  Theorem rarely_unlucky t :
    chance (history round t) unlucky <= INR size * (exp (- L) + INR T * (exp (- L) + exp (- L))).
  Proof.
    pose proof (history_lottery Round t) as Run. apply chance_exists; [easy|]. intros q _.
    eapply Rle_trans; [apply (chance_or _ _ _ _ Run (fun _ either => either))|].
    apply Rplus_le_compat; [apply rarely_neglected|]. apply chance_exists; [easy|]. intros m _.
    eapply Rle_trans; [apply (chance_or _ _ _ _ Run (fun _ either => either))|].
    apply Rplus_le_compat; apply rarely_misleads; auto using lt_0_INR with arith.
  Qed.

  Definition lucky h := (length h <= T)%nat /\ ~ unlucky h.
  Lemma lucky_before e h : lucky (e :: h) -> lucky h.
  Proof.
    intros [Short Luck]. split; [simpl in Short; lia|]. intros (q & Hq & Bad). apply Luck.
    exists q. split; [easy|]. destruct Bad as [? | (m & ? & Bad)]; [left; now right|].
    right. exists m. split; [easy|]. destruct Bad; [left | right]; now right.
  Qed.

  Lemma exposure_nonneg q h : 0 <= exposure q h.
  Proof.
    unfold exposure. induction h as [|e h]; cbn [accrued]; [lra|].
    apply Rplus_le_le_0_compat; [easy|]. apply (E_at_least (Round h)). intros. apply one_if_range.
  Qed.
  Lemma played_often q h : lucky h -> (q < size)%nat -> exposure q h <= 2 * (times_bid h q + L).
  Proof.
    intros [_ Luck] Hq. enough (accrued (shortfall q) h <= L) as Short.
    { replace (accrued _ h) with (exposure q h / 2 - times_bid h q) in Short; [lra|]. clear.
      unfold exposure, times_bid, shortfall. induction h; cbn [accrued total]; lra. }
    destruct h; [simpl; lra|]. apply Rnot_lt_le. intros ?%Rlt_le. apply Luck. exists q.
    split; [easy | now do 2 left].
  Qed.
  Lemma wins_as_expected q h : let n := times_bid h q in lucky h -> (q < size)%nat -> 0 < n ->
    Rabs (times_won h q / n - seen q won) <= sqrt (L / (2 * n)).
  Proof.
    intros n [Short%le_INR Luck] Hq Hn.
    assert (exists m, (m < T)%nat /\ INR (S m) = n) as (m & Hm & Count).
    { destruct (count_whole _ h (bids_at_picks q)) as [z Whole].
      pose proof (count_range _ h (bids_at_picks q)) as Range.
      fold (times_bid h q) n in Whole, Range.
      rewrite Whole, (INR_IZR_INZ T) in *. apply lt_IZR in Hn.
      assert (z <= Z.of_nat T)%Z by (apply le_IZR; lra). exists (Z.to_nat z - 1)%nat.
      split; [|rewrite INR_IZR_INZ; f_equal]; lia. }
    assert (Far : forall sign, sqrt (L / (2 * n)) < sign * (times_won h q / n - seen q won) ->
      misleads q n sign h).
    { intros sign Far. apply (Rmult_lt_compat_r n) in Far; [|easy].
      assert (Strays : strays (fun _ => bids_at q) (surprise q sign) n (sqrt (L / (2 * n))) h).
      { unfold strays. rewrite !accrued_total. split; [apply Rle_refl|].
        replace (total (fun _ => _ * _) h) with (sign * (times_won h q - n * seen q won)).
        - eapply Rlt_le_trans; [exact Far | right; field; lra].
        - clear. unfold n, times_won, times_bid, surprise. induction h; cbn [total]; lra. }
      destruct h; [unfold n, times_bid in Hn; simpl in Hn; lra | now left]. }
    apply Rnot_lt_le. intros Off. apply Luck. exists q. split; [easy|]. right. exists m.
    rewrite Count. split; [easy|]. revert Off. unfold Rabs.
    destruct Rcase_abs; [right | left]; apply Far; lra.
  Qed.
End Luck.

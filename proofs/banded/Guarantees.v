(* The regret of `banded` on any market, with any parameters and with its own. *)
From Coq Require Import Reals Lra Lia Psatz.
From Shillproof Require Import Definitions Banded Sums Lotteries Bands OneValue Batches Rates.
Open Scope R_scope.

(* Move each bid up to the grid. No comparison with a grid bid changes. *)
Lemma any_law_has_one_on_the_grid the F : (1 <= grid_size the)%nat -> is_cdf F ->
  exists Law, on_the_grid the F Law.
Proof.
  intros HK [Top Rises]. set (K := grid_size the) in *.
  set (before j := match j with O => 0 | S i => F (price the i) end).
  assert (Last : price the K = 1) by (pose proof (size_positive the HK); unfold price, K; field;
    lra).
  exists (masses (S K) (fun j => before (S j) - before j) (price the)). split.
  - apply masses_lottery; [|rewrite sum_telescope; simpl; rewrite Last; lra].
    intros [|i] Hi; simpl; [rewrite price_zero; pose proof (Rises 0 0); lra|].
    pose proof (price_mono the HK i (S i) ltac:(lia)).
    pose proof (price_mono the HK (S i) K ltac:(lia)).
    pose proof (Rises (price the i) (price the (S i))). lra.
  - intros q Hq. fold K in Hq. unfold cdf, masses.
    rewrite (sum_ext _ _ (fun j => before (min (S j) (S q)) - before (min j (S q)))).
    + rewrite (sum_telescope (S K) (fun j => before (min j (S q)))), Nat.min_r by lia. simpl. lra.
    + intros j _. unfold at_most. destruct (le_lt_dec j q) as [Low | High].
      * rewrite !Nat.min_l by lia. pose proof (price_mono the HK j q Low). destruct Rle_dec; lra.
      * rewrite !Nat.min_r by lia. apply lt_INR in High. pose proof (size_positive the HK).
        pose proof (price_scaled the HK j). pose proof (price_scaled the HK q).
        destruct Rle_dec; nra.
Qed.

Lemma rounding_a_value F v rounded rival p : is_cdf F -> 0 <= rival <= 1 -> 0 <= p <= 1 ->
  utility F v rival - utility F v p
  <= utility F rounded rival - utility F rounded p + Rabs (v - rounded).
Proof.
  intros [Top Rises] ? ?. pose proof (Rises rival 1 ltac:(lra) ltac:(lra) ltac:(lra)).
  pose proof (Rises p 1 ltac:(lra) ltac:(lra) ltac:(lra)). unfold utility, Rabs.
  destruct Rcase_abs; nra.
Qed.

Lemma one_value_bound size is_lit gamma F G Buyer Shill v rival T :
  let the := plan_with size is_lit gamma G T in
  (1 <= size)%nat -> (1 <= T)%nat -> (is_lit = true -> 0 < gamma <= G 0) ->
  is_cdf F -> is_cdf G -> on_the_grid the F Buyer -> on_the_grid the G Shill ->
  0 <= v <= 1 -> 0 <= rival <= 1 ->
  banded_regret the (in_phases the v) F Buyer Shill (fun _ => rival) T <= regret_bound Phases the T.
Proof. intros. destruct (plan_is_sound size is_lit gamma G T); auto using regret_in_phases. Qed.

Lemma varying_values_bound size is_lit gamma F G Buyer Shill Values rival T :
  let the := plan_with size is_lit gamma G T in
  (1 <= size)%nat -> (1 <= T)%nat ->
  (is_lit = true -> 0 < gamma <= G 0 /\ exists Law, Values = fun _ => Law) ->
  is_cdf F -> is_cdf G -> on_the_grid the F Buyer -> on_the_grid the G Shill ->
  (forall past, finite_law (Values past)) -> (forall v, 0 <= rival v <= 1) ->
  banded_regret the (in_batches the Values) F Buyer Shill rival T <= regret_bound Batches the T.
Proof.
  intros the ? ? Lit. intros. destruct (plan_is_sound size is_lit gamma G T); auto; [apply Lit|].
  apply regret_in_batches; auto. apply Lit.
Qed.

(* What holds of every allowed plan holds of the best, whose bound has the rate. *)
Lemma with_the_best_plan how G T (lost : plan -> R) (fits : plan -> Prop) :
  let the := best_plan how G T in (1 <= T)%nat -> is_cdf G -> fits the ->
  (forall size is_lit, let any := plan_with size is_lit (G 0) G T in (1 <= size)%nat ->
    (is_lit = true -> 0 < G 0 <= G 0) -> fits any -> lost any <= regret_bound how any T) ->
  lost the <= blind_constant how * sqrt (log_horizon T) * Rpower (INR T) (2 / 3) /\
  forall gamma, 0 < gamma <= G 0 -> lost the <= rate_factor how T * rate T gamma.
Proof.
  intros the HT [Top Rises] Fits Any. assert (HG : G 0 <= 1) by (specialize (Rises 0 1); lra).
  assert (Bound : lost the <= regret_bound how the T).
  { revert Fits. unfold the.
    destruct (best_plan_is_allowed G T HT HG how) as (size & is_lit & -> & ? & Low).
    apply Any; [easy|]. intros ?%Low. lra. }
  split; intros; (eapply Rle_trans; [exact Bound|]);
    [now apply never_worse_than_blind | now apply at_the_rate].
Qed.

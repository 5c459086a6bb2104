(* On a lucky history, the bands narrow within each phase, and the gap shrinks from one phase to
   the next. Both hold on average over the value, and together they bound the regret. *)
From Coq Require Import Reals Lra Lia Psatz List.
From Shillproof Require Import Definitions Regular Banded Laddered Sums Lotteries Totals Reports
  Continuous Bands Estimates BidLists Ladders Reviews Candidates Schedule Luck.
Import ListNotations.
Open Scope R_scope.

(* Jensen's inequality for the square. *)
Lemma mean_by_squares {A} (P : distribution A) f c : lottery P -> 0 <= c ->
  P (fun x => f x ^ 2) <= c ^ 2 -> P f <= c.
Proof.
  intros Lottery Hc Square. apply le_by_squares; [easy|]. eapply Rle_trans; [|exact Square].
  apply Rle_trans with (P (fun x => 2 * P f * f x + - P f ^ 2)).
  - rewrite (E_affine Lottery (2 * P f) (- P f ^ 2) f (fun x => _ + _)); [lra | easy].
  - apply (E_le Lottery). intros x. pose proof (pow2_ge_0 (f x - P f)). lra.
Qed.

Lemma even_grid_is_grid size : (1 <= size)%nat -> is_grid size (even_grid size).
Proof.
  intros Size%lt_0_INR. unfold even_grid. repeat split.
  - apply Rmin_glb; simpl; lra.
  - intros i j ?%le_INR. apply Rle_min_compat_l, Rmult_le_compat_r; [|easy].
    left. now apply Rinv_0_lt_compat.
  - intros j ?%le_INR. apply Rmin_left, le_div; lra.
Qed.
Lemma even_grid_below size i : (i < size)%nat -> even_grid size i = INR i / INR size.
Proof. intros ?%lt_INR. pose proof (pos_INR i). apply Rmin_right, div_le; lra. Qed.

Section Market.
  Variables (m : value_market) (the : ladder_plan) (Shill : distribution R) (T : nat).
  Local Notation M := (depth the).
  Local Notation L := (ladder_log the).
  Local Notation size := (2 ^ depth the)%nat.
  Local Notation J := (most_candidates the).
  Local Notation B := (margin_budget the).
  Local Notation F := (buyer_cdf m).
  Local Notation state := (state_after the).
  Hypothesis Market : is_regular_market m.
  Hypothesis ShillLaw : lottery Shill.
  Hypothesis HN : (1 <= centre_count the)%nat.
  Hypothesis HL : 1 <= L.

  Let Values := masses (value_count m) (chance_of m) (fun i => i).
  Let pi := with_values (value_count m) (chance_of m) (laddered the (value_of m)).
  Let seen q := feedback (rounded_up F size (even_grid size)) Shill (even_grid size q).
  Let omega := sqrt (6 * L * J * B).
  Local Notation round := (next_round pi (fun a => seen (snd a))).
  Local Notation lucky := (lucky pi seen size T L).
  Local Notation exposure := (exposure pi seen).
  Let Cdf : is_cdf F := proj1 (proj2 (proj2 Market)).
  Let Regular : assumption_1 F := proj2 (proj2 (proj2 Market)).
  Let Grid := even_grid_is_grid size (size_not_zero the).

  Lemma values_lottery : lottery Values.
  Proof. apply masses_lottery; apply Market. Qed.
  Let Draw := values_lottery.
  Lemma values_le f g :
    (forall i, 0 <= value_of m i <= 1 -> 0 <= rival_of m i <= 1 -> f i <= g i) ->
    Values f <= Values g.
  Proof. intros H. apply sum_le. intros i (? & ? & ?)%Market. apply Rmult_le_compat_l; auto. Qed.
  Lemma pi_lottery h : lottery (pi h).
  Proof. apply followed_by_lottery; [exact Draw|]. intros. apply image_lottery, evenly_lottery. Qed.
  Lemma seen_is_lottery q : lottery (seen q).
  Proof. apply feedback_lottery; [apply rounded_lottery; auto; apply Regular | easy]. Qed.
  Let Round := any_round_is_lottery pi seen pi_lottery seen_is_lottery.

  Lemma grid_has_amounts q : (q < size)%nat -> even_grid size q = amount the q.
  Proof. intros. now rewrite even_grid_below, INR_power. Qed.
  Lemma chance_to_win q : (q < size)%nat -> seen q won = F (amount the q).
  Proof.
    intros Hq. pose proof (no_atom F Regular). unfold seen.
    rewrite won_mean, rounded_cdf, grid_has_amounts; auto using rounded_lottery.
  Qed.
  Lemma round_mean h f : round h (fun e => f (fst e))
    = Values (fun i => evenly (active_bids the (state h) (value_of m i)) (fun q => f (i, q))).
  Proof.
    apply (E_ext (pi_lottery h)). intros a. exact (E_const (seen_is_lottery (snd a)) (f a)).
  Qed.

  Lemma sizes_are_large : 1 <= J /\ 1 <= B /\ 1 <= omega /\ omega ^ 2 = 6 * L * J * B.
  Proof.
    pose proof (pos_INR M). pose proof (pos_INR (centre_count the)).
    assert (1 <= J /\ 1 <= B) as [] by (unfold most_candidates, margin_budget; split; nra).
    assert (1 <= L * J) by nra. assert (1 <= 6 * L * J * B) by nra. repeat split; try easy.
    - rewrite <- sqrt_1. now apply sqrt_le_1_alt.
    - apply pow2_sqrt. lra.
  Qed.

  (** * The bands narrow *)

  Lemma review_holds h bands : lucky h -> ordered bands -> hold_cdf the F bands ->
    hold_cdf the F (tightened the h bands).
  Proof.
    intros Luck Ordered Holds q Hq. apply review_covers; auto. rewrite <- chance_to_win by easy.
    now apply (wins_as_expected pi seen size T).
  Qed.
  Lemma bands_hold h : lucky h -> hold_cdf the F (latest (state h)).
  Proof.
    induction h as [|e h IH]; intros Luck.
    - intros q ?%amount_range. apply (F_range F Cdf). lra.
    - apply lucky_before in Luck as Before.
      destruct (latest_cases the e h) as [-> | ->]; auto using review_holds, always_ordered.
  Qed.

  (* The chance that q is active at a fresh value. *)
  Let activity s q := Values (fun i => copies q (active_bids the s (value_of m i))).
  Let mean_spread s := Values (fun i => spread the s (value_of m i)).
  Let mean_gap bands := Values (fun i => gap the F (value_of m i) bands).
  (* The state after a review, with the candidates still those of the old phase. *)
  Let reviewed h s := {| latest := tightened the h (latest s); opening := opening s |}.

  Lemma activity_range s q : 0 <= activity s q <= J.
  Proof.
    split; [apply (E_at_least Draw); intros; apply copies_range|]. rewrite <- (E_const Draw J).
    apply values_le. intros. eapply Rle_trans; [apply copies_range | now apply few_active].
  Qed.
  Lemma active_bids_are_played h q : activity (state h) q <= J * round h (bids_at q).
  Proof.
    unfold bids_at. rewrite (round_mean h (fun a => one_if (snd a =? q))), <- (E_scale Draw).
    apply values_le. intros. unfold copies. rewrite evenly_total.
    apply Rmult_le_compat_r; [|now apply few_active].
    apply (E_at_least (evenly_lottery _)). intros. apply one_if_range.
  Qed.
  Lemma review_lowers_activity h later q :
    activity (reviewed later (state h)) q <= activity (state h) q.
  Proof. apply (E_le Draw). intros. apply fewer_active, review_is_nested, always_ordered. Qed.

  (* Active sets shrink within a phase, so a bid that is active now has been so throughout. *)
  Lemma exposure_in_phase h q :
    INR (into_phase (length h)) * activity (state h) q <= J * exposure q h.
  Proof.
    assert (Opening : forall h x, INR 0 * x <= J * exposure q h).
    { intros. pose proof sizes_are_large. rewrite Rmult_0_l.
      apply Rmult_le_pos; [lra | apply exposure_nonneg; auto using pi_lottery, seen_is_lottery]. }
    induction h as [|e h IH]; [apply Opening|]. cbn [state_after]. unfold next_state. cbn [length].
    destruct (next_round_cases (length h)) as [[-> _] | [-> _]]; [apply Opening|]. cbn [Nat.eqb].
    apply Rle_trans with (INR (S (into_phase (length h))) * activity (state h) q).
    - apply Rmult_le_compat_l; [apply pos_INR|].
      destruct power_of_two; [apply review_lowers_activity | lra].
    - pose proof (active_bids_are_played h q). rewrite S_INR. unfold Luck.exposure in *.
      cbn [accrued]. lra.
  Qed.

  Lemma spread_from_widths s n : (1 <= n)%nat ->
    (forall q, (q < size)%nat -> width (latest s q) ^ 2 * (INR n * activity s q) <= 6 * L * J) ->
    mean_spread s <= omega / root_of n.
  Proof.
    intros Hn Narrow. pose proof (root_positive n Hn). apply lt_0_INR in Hn.
    destruct sizes_are_large as (? & ? & ? & Square).
    apply (mean_by_squares _ _ _ Draw); [apply le_div; lra|].
    replace ((omega / root_of n) ^ 2) with (omega ^ 2 / root_of n ^ 2) by (field; lra).
    unfold root_of. rewrite Square, pow2_sqrt by lra.
    eapply Rle_trans; [apply values_le; intros i [_ Hv] _; apply (squared_spread the HN s _ Hv)|].
    rewrite (E_sum Draw).
    apply Rle_trans with (sum size (fun q => 6 * L * J / INR n * margin_cap the (opening s) q)).
    - apply sum_le. intros q ?%Narrow. rewrite (E_scale Draw), Rmult_assoc, Rmult_comm.
      apply Rmult_le_compat_r; [now apply margin_cap_spec|]. fold (activity s q). apply le_div; lra.
    - rewrite sum_scale. replace (6 * L * J * B / INR n) with (6 * L * J / INR n * B) by lra.
      apply Rmult_le_compat_l; [apply le_div; nra | now apply margin_caps_total].
  Qed.
  Lemma squared_width bands q : ordered bands -> 0 <= width (bands q) ^ 2 <= 1.
  Proof. intros Ordered. specialize (Ordered q). unfold width. split; nra. Qed.
  Lemma spread_at_first h : mean_spread (state h) <= omega / root_of 1.
  Proof.
    apply spread_from_widths; [easy|]. intros q _. pose proof (activity_range (state h) q).
    pose proof (squared_width _ q (always_ordered the h)). set (w := _ ^ 2) in *. simpl. nra.
  Qed.
  Lemma spread_after_review e h : lucky (e :: h) ->
    mean_spread (reviewed (e :: h) (state h)) <= omega / root_of (S (into_phase (length h))).
  Proof.
    intros Luck. apply spread_from_widths; [lia|]. intros q Hq. cbn [latest reviewed].
    pose proof (always_ordered the h) as Ordered. destruct sizes_are_large as [HJ _].
    pose proof (review_narrows the (e :: h) _ Ordered q ltac:(lra)) as Narrow.
    pose proof (squared_width _ q (proj1 (review_is_nested the (e :: h) _ Ordered))) as Width.
    set (w := width _ ^ 2) in *.
    assert (Often : w * exposure q (e :: h) <= 6 * L).
    { pose proof (played_often pi seen size T L ltac:(lra) q _ Luck Hq) as Often.
      clear - Often Narrow Width HL. clearbody w. nra. }
    apply Rle_trans with (w * (J * exposure q (e :: h))); [|clear - Often HJ; clearbody w; nra].
    apply Rmult_le_compat_l; [easy|].
    eapply Rle_trans; [apply Rmult_le_compat_l; [apply pos_INR | apply review_lowers_activity]|].
    pose proof (exposure_in_phase h q). pose proof (active_bids_are_played h q). rewrite S_INR.
    unfold Luck.exposure in *. cbn [accrued]. lra.
  Qed.

  Theorem spread_in_phase h : lucky h ->
    mean_spread (state h) <= omega / root_of (last_power (into_phase (length h))).
  Proof.
    induction h as [|e h IH]; intros Luck; [apply spread_at_first|]. cbn [length].
    destruct (next_round_cases (length h)) as [[-> _] | [Next _]]; [apply spread_at_first|].
    cbn [state_after]. unfold next_state. cbn [length]. rewrite Next, last_power_review.
    destruct power_of_two; [now apply spread_after_review | eauto using lucky_before].
  Qed.

  (** * The gap shrinks *)

  Lemma centre_error_positive : 0 < centre_error the.
  Proof. apply Rdiv_lt_0_compat; [now apply Rinv_0_lt_compat, pow_lt, lt_0_INR | lra]. Qed.

  Theorem gap_in_phase h : lucky h -> mean_gap (opening (state h))
    <= 4 / 3 * centre_error the + 17 / 4 * (omega / root_of (phase_length (length h))).
  Proof.
    pose proof centre_error_positive. destruct sizes_are_large as (_ & _ & Omega & _).
    induction h as [|e h IH]; intros Luck.
    { apply Rle_trans with (Values (fun _ => 1)); [apply values_le; auto using gap_at_most_one|].
      rewrite (E_const Draw). change (root_of _) with (sqrt 1). rewrite sqrt_1. lra. }
    apply lucky_before in Luck as Before. specialize (IH Before).
    cbn [state_after]. unfold next_state. cbn [length].
    destruct (next_round_cases (length h)) as [(-> & Full & ->) | [-> ->]]; cbn [Nat.eqb opening];
      [|now destruct power_of_two].
    pose proof (spread_after_review e h Luck) as Spread. set (s := reviewed _ _) in Spread.
    assert (Contracts : mean_gap (latest s)
      <= 4 / 7 * (mean_gap (opening s) + mean_spread s + centre_error the)).
    { rewrite <- (E_const Draw (centre_error the)). unfold mean_gap, mean_spread.
      rewrite <- !(E_plus Draw), <- (E_scale Draw). apply values_le. intros.
      apply gap_contracts; auto; [apply review_is_nested | apply review_holds];
        auto using always_ordered, bands_hold. }
    rewrite <- Full in *. rewrite root_double. set (root := root_of _) in *.
    assert (0 < root) by (apply root_positive; lia). pose proof root_two.
    assert (omega / root <= 17 / 12 * (omega / (sqrt 2 * root))).
    { replace (omega / root) with (sqrt 2 * (omega / (sqrt 2 * root))) by (field; lra).
      apply Rmult_le_compat_r; [apply le_div; [apply Rmult_lt_0_compat|]|]; lra. }
    cbn [s reviewed latest opening] in Contracts. lra.
  Qed.

  (** * Regret *)

  Let loss (a : nat * nat) := let v := value_of m (fst a) in
    utility F v (rival_of m (fst a)) - utility F v (even_grid size (snd a)).

  Lemma round_loses h bound : (forall i q, let v := value_of m i in
    0 <= v <= 1 -> 0 <= rival_of m i <= 1 -> In q (active_bids the (state h) v) ->
    utility F v (rival_of m i) - utility F v (amount the q) <= bound i) ->
    round h (fun e => loss (fst e)) <= Values bound.
  Proof.
    intros Each. rewrite round_mean. apply values_le. intros i Hv Hr.
    apply evenly_at_most; [apply some_bid_is_active; auto using always_ordered|].
    intros q Active. unfold loss. cbn [fst snd]. rewrite grid_has_amounts; [now apply Each|].
    now apply in_active in Active as [?%in_candidates _].
  Qed.
  Lemma any_round_loses h : round h (fun e => loss (fst e)) <= 1.
  Proof.
    rewrite <- (E_const Draw 1). apply round_loses. intros i q v Hv Hr [I _]%in_active.
    now apply (candidate_loses_at_most_one the F v Cdf Hv _ _ _ I).
  Qed.
  Let lucky_loss t := 1 / 2 ^ M + 4 / 3 * centre_error the + omega * round_cost t.
  Lemma lucky_round_loses h : lucky h -> round h (fun e => loss (fst e)) <= lucky_loss (length h).
  Proof.
    intros Luck. eapply Rle_trans.
    - apply (round_loses h (fun i => 1 / 2 ^ M + gap the F (value_of m i) (opening (state h))
        + 2 * spread the (state h) (value_of m i))).
      intros i q v Hv Hr Active.
      apply active_bid_loses; auto using bands_hold.
    - rewrite !(E_plus Draw), (E_const Draw), (E_scale Draw). pose proof (gap_in_phase h Luck).
      pose proof (spread_in_phase h Luck).
      unfold lucky_loss, round_cost, mean_gap, mean_spread in *. lra.
  Qed.

  Hypothesis HT : (1 <= T)%nat.
  Hypothesis Confident : ln (3 * (2 ^ M) ^ 2 * INR T) <= L.

  Lemma bad_luck_is_rare t : chance (history round t) (unlucky pi seen size T L) <= 1 / 2 ^ M.
  Proof.
    eapply Rle_trans; [apply (rarely_unlucky _ _ _ _ _ pi_lottery seen_is_lottery); lra|].
    pose proof (power_positive M) as Size. pose proof (pow_lt _ 2 Size) as Square.
    pose proof (le_INR 1 T HT) as Long. simpl INR in Long at 1.
    pose proof (exp_mono _ _ Confident) as Large.
    rewrite exp_ln in Large by (clear - Square Long; nra).
    rewrite INR_power, exp_Ropp. pose proof (exp_pos L). apply le_div; [easy|].
    replace (_ * 2 ^ M) with ((2 ^ M) ^ 2 * (1 + 2 * INR T) / exp L) by (field; lra).
    apply div_le; [easy|]. clear - Square Long Large. set (square := _ ^ 2) in *. nra.
  Qed.

  Theorem regret_of_a_plan : market_regret (ladder_bidder the) m Shill T <= ladder_bound the T.
  Proof.
    change (history round T (total (fun e => loss (fst e))) <= ladder_bound the T).
    rewrite (history_total Round). destruct sizes_are_large as (_ & _ & Omega & _).
    apply Rle_trans with (sum T (fun t => 1 / 2 ^ M + lucky_loss t)).
    - apply sum_le. intros t Ht. pose proof (history_lottery Round t) as Run.
      eapply Rle_trans; [|apply Rplus_le_compat_r, (bad_luck_is_rare t)].
      rewrite <- (E_const Run (lucky_loss t)). unfold chance. rewrite <- (E_plus Run).
      apply (history_le Round). intros h <-.
      destruct (indicator_cases (unlucky pi seen size T L h)) as [[_ ->] | [Luck ->]].
      + pose proof (any_round_loses h). pose proof centre_error_positive. destruct (half_power M).
        assert (0 < omega * round_cost (length h))
          by (apply Rmult_lt_0_compat; [lra | apply round_cost_positive]).
        unfold lucky_loss. lra.
      + rewrite Rplus_0_l. apply lucky_round_loses. split; [lia | easy].
    - unfold lucky_loss. rewrite !sum_plus, !sum_const, sum_scale.
      pose proof (Rmult_le_compat_l omega _ _ ltac:(lra) (total_round_cost T)).
      unfold ladder_bound, centre_error, root_of in *. fold J B omega. unfold Rdiv.
      rewrite Rinv_mult. lra.
  Qed.
End Market.

Theorem regret_of_laddered M N m Shill T : let the := ladder_plan_with M N T in
  (1 <= N)%nat -> (1 <= T)%nat -> is_regular_market m -> lottery Shill ->
  market_regret (ladder_bidder the) m Shill T <= ladder_bound the T.
Proof.
  intros the HN HT Market ShillLaw. apply regret_of_a_plan; auto; [|apply Rle_refl].
  rewrite <- (ln_exp 1). apply ln_mono; [apply exp_pos|]. pose proof exp_le_3.
  pose proof (pow_R1_Rle _ 2 (pow_R1_Rle 2 M ltac:(lra))). apply le_INR in HT. simpl in HT.
  set (square := _ ^ 2) in *. nra.
Qed.

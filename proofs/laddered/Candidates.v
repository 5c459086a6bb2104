(* The centres, the candidates and the active bids of one value, given the bands. *)
From Coq Require Import Reals Lra Lia Psatz List Bool.
From Shillproof Require Import Definitions Banded Laddered Sums Totals Bands BidLists Ladders
  Contraction Reviews.
Open Scope R_scope.

(* The first bounds the number of a value's candidates. The second bounds the sum, over the grid,
   of the largest squared margin at which each bid is a candidate. *)
Definition most_candidates the := 18 * INR (depth the) + 1.
Definition margin_budget the := INR (centre_count the) * (9 * INR (depth the) + 1) + 41.
(* What a value may lose because only N centres serve all values. *)
Definition centre_error the := / INR (centre_count the) ^ 2 / 2.

Section Candidates.
  Variable the : ladder_plan.
  Local Notation M := (depth the).
  Local Notation N := (centre_count the).
  Local Notation size := (2 ^ depth the)%nat.
  Local Notation amount := (amount the).
  Local Notation assured := (assured the).
  Local Notation hoped := (hoped the).
  Local Notation centre := (centre the).
  Local Notation centre_for := (centre_for the).
  Local Notation candidates := (candidates the).
  Local Notation active_bids := (active_bids the).
  Hypothesis HN : (1 <= N)%nat.

  (** * Centres *)

  Lemma centre_on_grid bands j : (centre bands j < size)%nat.
  Proof. apply in_all_bids, (best_of_spec _ _ O), in_all_bids, size_not_zero. Qed.
  Lemma centre_for_spec bands v j : (j < N)%nat ->
    (exists i, (i < N)%nat /\ centre_for bands v = centre bands i) /\
    assured bands v (centre bands j) <= assured bands v (centre_for bands v).
  Proof.
    intros Hj. destruct (best_of_spec (assured bands v) (map (centre bands) (seq 0 N))
      (centre bands j)) as [(i & ? & ?%in_seq)%in_map_iff ?]; [apply in_map, in_seq; lia|].
    split; [exists i|]; easy.
  Qed.
  Lemma centre_for_on_grid bands v : (centre_for bands v < size)%nat.
  Proof. destruct (centre_for_spec bands v O HN) as [(i & _ & ->) _]. apply centre_on_grid. Qed.

  Lemma odd_multiple_near y : 0 <= y <= 2 ->
    exists j, (j < N)%nat /\ ((2 * INR j + 1) / INR N - y) ^ 2 <= / INR N ^ 2.
  Proof.
    intros Hy. pose proof (lt_0_INR N HN).
    assert (exists j, (j < N)%nat /\ INR j <= y * INR N / 2 <= INR j + 1) as (j & ? & Near).
    { destruct (nat_floor (y * INR N / 2)) as (j & ?); [nra|].
      destruct (le_lt_dec N j) as [?%le_INR|]; [exists (N - 1)%nat | exists j]; (split; [lia|]);
        [rewrite minus_INR by easy; simpl; nra | lra]. }
    exists j. split; [easy|].
    replace (_ ^ 2) with ((2 * INR j + 1 - y * INR N) ^ 2 * / INR N ^ 2) by (field; lra).
    rewrite <- (Rmult_1_l (/ _)) at 2. apply Rmult_le_compat_r; [|nra].
    left. now apply Rinv_0_lt_compat, pow_lt.
  Qed.
  Lemma centres_suffice bands v q : ordered bands -> 0 <= v <= 1 -> (q < size)%nat ->
    assured bands v q - centre_error the <= assured bands v (centre_for bands v).
  Proof.
    intros Ordered Hv Hq%in_all_bids. specialize (Ordered q).
    destruct (odd_multiple_near (v + lower (bands q))) as (j & Hj & Near); [lra|].
    eapply Rle_trans; [|apply (centre_for_spec bands v j Hj)]. unfold Laddered.centre.
    set (z := _ / INR N) in *. set (score := fun _ => _).
    destruct (best_of_spec score _ q Hq) as [_ Best]. set (c := best_of _ _) in *.
    pose proof (pow2_ge_0 (z - v - lower (bands c))).
    unfold score, Laddered.assured, centre_error in *. lra.
  Qed.

  (** * Candidates *)

  Lemma in_candidates bands v q : In q (candidates bands v) <-> (q < size)%nat /\ amount q <= v /\
    (on_ladder the (amount (centre_for bands v)) q = true \/ on_ladder the v q = true).
  Proof.
    unfold Laddered.candidates.
    now rewrite filter_In, in_all_bids, andb_true_iff, orb_true_iff, below_true.
  Qed.
  Lemma zero_is_candidate bands v : 0 <= v <= 1 -> In O (candidates bands v).
  Proof.
    intros Hv. rewrite in_candidates, amount_zero. pose proof (size_not_zero the).
    intuition auto using zero_on_ladder.
  Qed.
  (* The two ladders share the bid 0. *)
  Lemma few_candidates bands v : 0 <= v <= 1 ->
    total (fun _ => 1) (candidates bands v) <= most_candidates the.
  Proof.
    intros Hv. pose proof (amount_range the _ (centre_for_on_grid bands v)).
    unfold Laddered.candidates, all_bids, most_candidates. rewrite total_filter, total_seq.
    set (c := amount _) in *. pose proof (few_rungs the c). pose proof (few_rungs the v).
    apply Rle_trans with (sum size (fun q =>
      one_if (on_ladder the c q) + one_if (on_ladder the v q) + unit_vector 0 q * -1)).
    - apply sum_le. intros q _. unfold unit_vector.
      destruct Nat.eq_dec as [->|]; [rewrite !zero_on_ladder by lra | do 2 destruct on_ladder];
        destruct below; simpl; lra.
    - rewrite !sum_plus, (sum_unit _ _ (fun _ => -1)) by apply size_not_zero. lra.
  Qed.

  (* This bounds the squared margin of q at every value that has it as a candidate. *)
  Definition margin_cap bands q :=
    sum N (fun j => one_if (on_ladder the (amount (centre bands j)) q))
    + 81 * (step_of M q ^ 2 + unit_vector 0 q * -1).
  Lemma margin_cap_spec bands q : 0 <= margin_cap bands q /\
    forall v, v <= 1 -> In q (candidates bands v) -> (v - amount q) ^ 2 <= margin_cap bands q.
  Proof.
    unfold margin_cap. set (rung := fun j => one_if _). set (own := _ + _ * -1).
    assert (Rungs : forall j, (j < N)%nat -> 0 <= rung j) by (intros; apply one_if_range).
    assert (Own : 0 <= own).
    { unfold own, unit_vector. destruct Nat.eq_dec as [->|]; [rewrite step_zero|]; nra. }
    pose proof (sum_nonneg N rung Rungs). split; [lra|].
    intros v Hv (_ & ? & Ladder)%in_candidates. pose proof (amount_nonneg the q).
    destruct (centre_for_spec bands v O HN) as [(j & Hj & Centre) _]. rewrite Centre in Ladder.
    pose proof (term_le_sum N rung j Rungs Hj) as Counted. unfold rung at 1 in Counted.
    destruct (on_ladder the (amount (centre bands j)) q) eqn:Off; [simpl in Counted; nra|].
    destruct Ladder as [|Near%on_ladder_true]; [easy|]. rewrite Rabs_left1 in Near by lra.
    unfold own, unit_vector. destruct Nat.eq_dec as [->|]; [|nra].
    pose proof (amount_range the _ (centre_on_grid bands j)).
    rewrite zero_on_ladder in Off; [easy | lra].
  Qed.
  Lemma margin_caps_total bands : sum size (margin_cap bands) <= margin_budget the.
  Proof.
    unfold margin_cap, margin_budget. pose proof (squared_steps M).
    rewrite sum_plus, sum_scale, sum_plus, (sum_unit _ _ (fun _ => -1)), sum_swap
      by apply size_not_zero.
    apply Rplus_le_compat; [|lra]. rewrite <- sum_const. apply sum_le. intros. apply few_rungs.
  Qed.

  (** * Active bids *)

  Lemma in_active s v q : In q (active_bids s v) <-> In q (candidates (opening s) v) /\
    forall p, In p (candidates (opening s) v) -> assured (latest s) v p <= hoped (latest s) v q.
  Proof.
    unfold Laddered.active_bids. rewrite filter_In, forallb_forall. now setoid_rewrite below_true.
  Qed.
  Lemma few_active s v : 0 <= v <= 1 -> INR (length (active_bids s v)) <= most_candidates the.
  Proof.
    intros Hv. eapply Rle_trans; [|apply (few_candidates (opening s) v Hv)].
    rewrite <- (Rmult_1_r (INR _)), <- total_const. unfold Laddered.active_bids.
    rewrite total_filter. apply total_le. intros. rewrite Rmult_1_r. apply one_if_range.
  Qed.
  Lemma fewer_active s later v q : nested later (latest s) ->
    copies q (active_bids {| latest := later; opening := opening s |} v)
    <= copies q (active_bids s v).
  Proof.
    intros Nested. unfold copies, Laddered.active_bids. cbn [latest opening]. rewrite !total_filter.
    apply total_le. intros b (_ & Hb & _)%in_candidates. apply Rmult_le_compat_r;
      [apply one_if_range|].
    destruct forallb eqn:Stays; [|apply one_if_range]. rewrite forallb_forall in Stays.
    rewrite (proj2 (forallb_forall _ _)); [lra|]. intros p I. specialize (Stays p I).
    rewrite below_true in *. apply in_candidates in I as (_ & Hp & _).
    destruct (Nested p) as [Low _], (Nested b) as [_ High].
    unfold Laddered.assured, Laddered.hoped in *. clear - Stays Low High Hp Hb. nra.
  Qed.

  (* How far apart the bands leave the utility of one bid, and those of all the active bids. *)
  Definition doubt s v q := (v - amount q) * width (latest s q).
  Definition spread s v := sqrt (total (fun q => doubt s v q ^ 2) (active_bids s v)).
  Lemma doubt_at_most_spread s v q : In q (active_bids s v) ->
    hoped (latest s) v q - assured (latest s) v q <= spread s v.
  Proof.
    intros Active. apply le_by_squares; [apply sqrt_pos|]. unfold spread.
    rewrite pow2_sqrt by (apply total_nonneg; intros; apply pow2_ge_0).
    eapply Rle_trans; [|apply term_le_total; [intros; apply pow2_ge_0 | exact Active]].
    unfold doubt, width, Laddered.assured, Laddered.hoped. lra.
  Qed.
  Lemma squared_spread s v : v <= 1 -> spread s v ^ 2 <= sum size (fun q =>
    margin_cap (opening s) q * width (latest s q) ^ 2 * copies q (active_bids s v)).
  Proof.
    intros Hv. unfold spread. rewrite pow2_sqrt by (apply total_nonneg; intros; apply pow2_ge_0).
    rewrite <- total_by_copies by now intros q [?%in_candidates _]%in_active.
    apply total_le. intros q [I _]%in_active. unfold doubt. rewrite Rpow_mult_distr.
    apply Rmult_le_compat_r; [apply pow2_ge_0 | now apply margin_cap_spec].
  Qed.

  (** * While the bands hold F *)

  Variables (F : R -> R) (v : R).
  Hypothesis Cdf : is_cdf F.
  Hypothesis Regular : assumption_1 F.
  Hypothesis Hv : 0 <= v <= 1.
  Let u q := utility F v (amount q).

  Definition hold_cdf bands := forall q, (q < size)%nat -> covers (bands q) (F (amount q)).
  Definition best_bid := best_of u (filter (fun q => below (amount q) v) (all_bids the)).
  Definition best_candidate bands := best_of u (candidates bands v).
  (* What the value loses by keeping to the candidates of a phase that opens with these bands. *)
  Definition gap bands := u best_bid - u (best_candidate bands).

  Lemma best_bid_spec : (best_bid < size)%nat /\ amount best_bid <= v /\
    forall q, (q < size)%nat -> u q <= u best_bid.
  Proof.
    unfold best_bid. set (bids := filter _ _).
    assert (Bids : forall q, In q bids <-> (q < size)%nat /\ amount q <= v)
      by (intros; unfold bids; now rewrite filter_In, in_all_bids, below_true).
    destruct (best_of_spec u bids O) as [[? ?]%Bids Zero].
    { rewrite Bids, amount_zero. now split; [apply size_not_zero|]. }
    repeat split; auto. intros q Hq.
    destruct (Rle_dec (amount q) v); [now apply best_of_spec, Bids|].
    eapply Rle_trans; [|exact Zero]. pose proof (amount_range the q Hq).
    destruct (F_range F Cdf (amount q)); [lra|]. unfold u, utility.
    rewrite amount_zero, (no_atom F Regular). nra.
  Qed.
  Lemma rival_near_best_bid rival : 0 <= rival <= 1 -> utility F v rival <= u best_bid + 1 / 2 ^ M.
  Proof.
    intros Hr. destruct (grid_is_fine F Cdf size v rival (size_not_zero the) Hv Hr)
      as (q & Hq%best_bid_spec & _ & Fine).
    rewrite INR_power in Fine. unfold u, Laddered.amount in *. lra.
  Qed.
  Lemma candidate_loses_at_most_one bands q p : In q (candidates bands v) -> 0 <= p <= 1 ->
    utility F v p - u q <= 1.
  Proof.
    intros (Hq%amount_range & ? & _)%in_candidates Hp.
    destruct (F_range F Cdf p Hp), (F_range F Cdf (amount q)); [lra|]. unfold u, utility. nra.
  Qed.
  Lemma best_candidate_is_one bands : In (best_candidate bands) (candidates bands v).
  Proof. now apply (best_of_spec _ _ O), zero_is_candidate. Qed.
  Lemma gap_at_most_one bands : gap bands <= 1.
  Proof.
    apply (candidate_loses_at_most_one bands); [apply best_candidate_is_one|].
    pose proof (amount_range the _ (proj1 best_bid_spec)). lra.
  Qed.

  (* The candidate with the highest assured utility is active, whatever the bands hold. *)
  Lemma some_bid_is_active s : ordered (latest s) -> active_bids s v <> nil.
  Proof.
    intros Ordered Empty. set (q := best_of (assured (latest s) v) (candidates (opening s) v)).
    assert (I : In q (candidates (opening s) v))
      by now apply (best_of_spec _ _ O), zero_is_candidate.
    apply (@in_nil _ q). rewrite <- Empty. apply in_active. split; [easy|]. intros p Ip.
    apply Rle_trans with (assured (latest s) v q); [now apply best_of_spec|].
    apply in_candidates in I. apply Rmult_le_compat_l; [lra | apply Ordered].
  Qed.

  Variable s : ladder_state.
  Hypothesis Ordered : ordered (latest s).
  Hypothesis Holds : hold_cdf (latest s).
  Let b := best_candidate (opening s).

  Lemma utility_in_band q : In q (candidates (opening s) v) ->
    assured (latest s) v q <= u q <= hoped (latest s) v q.
  Proof. intros ([]%Holds & ? & _)%in_candidates. split; apply Rmult_le_compat_l; lra. Qed.
  Lemma best_candidate_is_assured : u b - spread s v <= assured (latest s) v b.
  Proof.
    pose proof (best_candidate_is_one (opening s)) as I. pose proof (utility_in_band b I).
    enough (In b (active_bids s v)) as ?%doubt_at_most_spread by lra.
    apply in_active. split; [easy|]. intros p Ip. pose proof (utility_in_band p Ip).
    assert (u p <= u b) by now apply best_of_spec. lra.
  Qed.

  Theorem active_bid_loses q rival : In q (active_bids s v) -> 0 <= rival <= 1 ->
    utility F v rival - u q <= 1 / 2 ^ M + gap (opening s) + 2 * spread s v.
  Proof.
    intros Active ?%rival_near_best_bid. pose proof (doubt_at_most_spread s v q Active).
    apply in_active in Active as [?%utility_in_band Beats].
    specialize (Beats b (best_candidate_is_one _)). pose proof best_candidate_is_assured.
    unfold gap. fold b. lra.
  Qed.

  (* The gap of a phase that opens with the latest bands. *)
  Theorem gap_contracts :
    gap (latest s) <= 4 / 7 * (gap (opening s) + spread s v + centre_error the).
  Proof.
    destruct best_bid_spec as (OnGrid & Affordable & Best).
    pose proof (centre_for_on_grid (latest s) v) as Hc. set (c := centre_for _ _) in Hc.
    destruct (some_rung_closes_the_gap the F v best_bid c Cdf Regular Hv OnGrid Hc Affordable
      (Best c Hc) (lower (latest s c))) as (q & Rung & [] & Closes).
    { split; [apply Ordered | now apply Holds]. }
    assert (u q <= u (best_candidate (latest s))).
    { apply best_of_spec, in_candidates. now rewrite amount_below_one. }
    pose proof best_candidate_is_assured. pose proof (best_candidate_is_one (opening s)) as I.
    apply in_candidates in I as [I _]. pose proof (centres_suffice _ v b Ordered Hv I) as Centre.
    fold c in Centre. unfold Laddered.assured at 2 in Centre.
    unfold gap. fold b. unfold u in *. lra.
  Qed.
End Candidates.

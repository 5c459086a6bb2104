(* While no mean strays, the bands hold F and the best grid bid stays active. So each round loses
   at most its cost, and regret is at most 2 T / K more than the mean total cost. *)
From Coq Require Import Reals Lra Lia Psatz List Bool Classical.
From Shillproof Require Import Definitions Banded Sums Lotteries Totals Freedman Bands Runs Counts
  Estimates.
Import ListNotations.
Open Scope R_scope.

Lemma average_near picked f h centre e : 0 < total picked h ->
  - e * total picked h <= total (fun x => picked x * (f x - centre)) h <= e * total picked h ->
  - e <= average picked f h - centre <= e.
Proof.
  intros P. rewrite (total_ext (fun x => picked x * _)
    (fun x => picked x * f x + - centre * picked x)),
    total_plus, total_scale by (intros; ring).
  assert (average picked f h * total picked h = total (fun x => picked x * f x) h)
    by (unfold average; field; lra).
  split; nra.
Qed.

Section Coverage.
  Variables (the : plan) (F : R -> R) (Buyer Shill : distribution R).
  Hypothesis Sound : sound the.
  Hypothesis Cdf : is_cdf F.
  Hypothesis Wins : on_the_grid the F Buyer.
  Hypothesis Known : on_the_grid the (shill_cdf the) Shill.
  Local Notation K := (grid_size the).
  Local Notation price := (price the).
  Local Notation win_chance := (win_chance the Buyer).
  Local Notation phi := (phi the Buyer).
  Let HK := has_bids the Sound.

  Definition lucky M h := ~ unlucky the Buyer M h /\ INR (length h) < 4 ^ S M.
  Lemma lucky_before M e h : lucky M (e :: h) -> lucky M h.
  Proof.
    intros [Luck Short]. cbn [length] in Short. rewrite S_INR in Short. split; [|lra].
    intros (j & Hj & a & Ha & U). apply Luck. exists j. split; [easy|]. exists a. split; [easy|].
    simpl. destruct U as [(q & ? & ? & ?) | U]; [left; exists q|]; tauto.
  Qed.

  Lemma rise_is_close M h j p q : lucky M h -> (j < M)%nat -> lit the = true ->
    (p < K)%nat -> (q < K)%nat -> - reach the (S j) <= phi q - phi p <= reach the (S j) ->
    covered the h (S j) (min p q) = true ->
    - (/ 2 ^ S j / 4) <= rise the h p q - (win_chance q - win_chance p) <= / 2 ^ S j / 4.
  Proof.
    intros [Luck _] Hj Lit Hp Hq Near C. apply covered_spec with (2 := Lit) in C.
    destruct (survey_quota_mono the Sound (S j) (S j) Lit (le_n _)) as [Pos _].
    assert (Side : forall a b, (a < K)%nat -> (b < K)%nat -> min a b = min p q ->
      - reach the (S j) <= phi b - phi a <= reach the (S j) ->
      total (fun e => surveys_up_to (min p q) e * survey_error the Buyer a b (snd e)) h
      <= / 2 ^ S j / 4 * total (surveys_up_to (min p q)) h).
    { intros a b Ha Hb Same N. apply Rnot_lt_le. intros Far. apply Luck.
      exists j. split; [easy|]. exists a. split; [easy|]. left. exists b. repeat (split; [easy|]).
      destruct h; [simpl in C; lra|]. left. unfold survey_strays, strays.
      now rewrite Same, !accrued_total. }
    apply average_near; [lra|]. split; [|now apply Side].
    specialize (Side q p Hq Hp (Nat.min_comm q p) ltac:(lra)).
    rewrite (total_ext (fun x => _ * _) (fun e => -1 *
      (surveys_up_to (min p q) e * survey_error the Buyer q p (snd e)))), total_scale; [lra|].
    intros. unfold survey_error. ring.
  Qed.

  Lemma wins_are_close M h bands j k : lucky M h -> run the h bands -> full the h (S j) k = true ->
    let n := total (probes_of (S j) k) h in (j < M)%nat /\ 0 < n /\ - probe_radius the (S j) * n <=
    total (fun e => probes_of (S j) k e * (won (snd e) - win_chance (choice (fst e)))) h
    <= probe_radius the (S j) * n.
  Proof.
    intros [Luck Short] Run Full%below_true n. fold n in Full.
    pose proof (probe_quota_large the Sound (S j)).
    assert (Hj : (j < M)%nat).
    { destruct (le_lt_dec M j); [|easy]. pose proof (Rle_pow 4 (S M) (S j) ltac:(lra) ltac:(lia)).
      pose proof (count_range _ h (probes_pick (S j) k)) as Range. fold n in Range. lra. }
    split; [easy|]. split; [lra|].
    destruct (block_has_a_name (S j) k h) as (p & (a & I & _ & Role & <-) & Sums);
      [now apply (run_consistent the Sound h bands) | fold n; lra|].
    apply in_map_iff in I as (e & <- & I).
    destruct (earlier_probes the Sound h bands Run e k I Role) as (Hp & _).
    assert (Count : accrued (named (S j) (choice (fst e))) h = n).
    { unfold n. rewrite (total_ext _ (fun e => probes_of (S j) k e * 1)), <- Sums by (intros; ring).
      clear. induction h; simpl; lra. }
    set (error := total _ h). assert (Side : forall sign, sign = 1 \/ sign = -1 ->
      sign * error <= probe_radius the (S j) * n).
    { intros sign Sign. apply Rnot_lt_le. intros Far.
      assert (sometime (probe_strays the Buyer (S j) (choice (fst e)) sign) h).
      { destruct h; [easy|]. left. split; rewrite Count; [easy|]. rewrite Sums.
        eapply Rlt_le_trans; [exact Far|]. unfold error. rewrite <- total_scale.
        apply total_le. intros; lra. }
      apply Luck. exists j. split; [easy|]. exists (choice (fst e)).
      destruct Sign as [<- | <-]; auto. }
    pose proof (Side 1 ltac:(auto)). pose proof (Side (-1) ltac:(auto)). lra.
  Qed.

  (* phi of the bid p is near the slot of the key k. *)
  Definition fits m k p := lit the = true -> let w := sqrt (low_shill the) / 2 in
    INR k * w - / 2 ^ m <= phi p + 1 <= (INR k + 1) * w + / 2 ^ m.
  Lemma key_fits p b : (p < K)%nat -> proper b -> holds b (win_chance p) ->
    fits (S (level b)) (key the p b) p.
  Proof.
    intros Hp P H Lit. destruct (key_range the Sound p b Lit Hp P) as [Key _].
    destruct (half_power (level b)) as [_ ->].
    unfold key_position, Estimates.phi, holds, proper in *. cbv zeta. lra.
  Qed.
  Definition probes_fit h :=
    forall (e : entry) k, In e h -> role (fst e) = Probe k ->
      fits (stage (fst e)) k (choice (fst e)).

  Lemma promotion_holds M h bands q : lucky M h -> run the h bands -> probes_fit h -> (q < K)%nat ->
    ready the h q (bands q) = true -> holds (bands q) (win_chance q) ->
    holds (promoted the h q (bands q)) (win_chance q).
  Proof.
    intros Luck Run Fit Hq [Covered Full]%andb_true_iff Holds. apply narrowed_holds; [easy|].
    pose proof (key_fits q _ Hq (run_proper the h bands Run q) Holds) as Own.
    destruct (wins_are_close M h bands _ _ Luck Run Full) as (Hj & Some & Close).
    remember (key the q (bands q)) as k eqn:Key. set (j := level (bands q)) in *.
    set (slack := / 2 ^ S (S j) - probe_radius the (S j)).
    set (drift (e : entry) :=
      rise the h (choice (fst e)) q - (win_chance q - win_chance (choice (fst e)))).
    assert (Each : forall e, In e h ->
      - slack * probes_of (S j) k e <= probes_of (S j) k e * drift e
          <= slack * probes_of (S j) k e).
    { intros e I. destruct (probes_cases (S j) k e) as [(-> & Stage & Role) | [-> _]]; [|lra].
      destruct (earlier_probes the Sound h bands Run e k I Role) as (Hp & C & (b & _ & Its) & _).
      specialize (Fit e k I Role). rewrite Stage in *. unfold slack, probe_radius, drift.
      destruct (half_power (S j)) as [_ ->]. destruct (lit the) eqn:Lit.
      - pose proof (rise_is_close M h j (choice (fst e)) q Luck Hj Lit Hp Hq) as Rise.
        specialize (Fit Lit). specialize (Own Lit). cbv zeta in Fit, Own.
        specialize (Rise ltac:(unfold reach; lra) ltac:(now apply Nat.min_case)). lra.
      - unfold key in Key, Its. rewrite Lit in Key, Its. replace (choice (fst e)) with q by lia.
        unfold rise, average. rewrite total_zero by (intros; ring). lra. }
    apply average_near; [easy|].
    rewrite (total_ext (fun x => _ * _) (fun e => probes_of (S j) k e *
      (won (snd e) - win_chance (choice (fst e))) + probes_of (S j) k e * drift e)), total_plus
      by (intros; unfold drift; ring).
    pose proof (total_le _ _ h (fun e I => proj1 (Each e I))) as Low.
    pose proof (total_le _ _ h (fun e I => proj2 (Each e I))) as High.
    rewrite total_scale in Low, High. unfold slack in *. lra.
  Qed.

  Definition right_bands (bands : nat -> band) := forall q, holds (bands q) (win_chance q).

  Lemma best_is_active bands v best : (forall q, proper (bands q)) -> right_bands bands ->
    (best < K)%nat -> price best <= v ->
    (forall p, (p < K)%nat -> price p <= v -> utility F v (price p) <= utility F v (price best)) ->
    is_active the v bands best.
  Proof.
    intros Proper Right Hb Hbv Best. apply active_by_rivals; auto. intros p Hp Hpv.
    specialize (Best p Hp Hpv). unfold utility in Best. rewrite <- !(proj2 Wins) in Best by easy.
    destruct (Right p), (Right best). unfold Estimates.win_chance in *. nra.
  Qed.

  Variable rival : R -> R.
  Hypothesis Rival : forall v, 0 <= rival v <= 1.
  Definition loss (a : move) :=
    utility F (value a) (rival (value a)) - utility F (value a) (price (choice a)).

  Lemma loss_at_most_one h bands : run the h bands ->
    total (fun e => loss (fst e)) h <= INR (length h).
  Proof.
    induction 1 as [|h bands a seen _ IH [Hv (Hq & ? & _) _ _] |]; [simpl; lra | |easy].
    cbn [total length fst]. rewrite S_INR. pose proof (F_range F Cdf _ (Rival (value a))).
    pose proof (F_range F Cdf _ (price_range the HK _ Hq)). specialize (Rival (value a)).
    unfold loss at 2. unfold utility. nra.
  Qed.

  Lemma loss_at_most_cost h bands a seen : run the h bands -> right_bands bands ->
    lawful the h bands a -> loss a <= 1 / INR K + cost (a, seen).
  Proof.
    intros Run Right [Hv Active Least _]. pose proof (run_proper the h bands Run) as Proper.
    destruct (best_below the HK (value a) (fun p => utility F (value a) (price p)))
      as (best & Hb & Hbv & Best); [lra|].
    destruct (grid_is_fine F Cdf K _ _ HK Hv (Rival (value a))) as (p & Hp & Hpv & Fine).
    fold (price p) in Hpv, Fine.
    assert (Narrow : forall q, is_active the (value a) bands q ->
      (value a - price q) * hi (bands q) - / 2 ^ pred (stage a) <= utility F (value a) (price q)
      <= (value a - price q) * lo (bands q) + / 2 ^ pred (stage a)).
    { intros q A. pose proof (half_power_mono (pred (stage a)) (level (bands q))
        ltac:(specialize (Least q A); lia)).
      destruct A as (Hq & ? & _), (Right q), (Proper q) as (_ & _ & ?).
      pose proof (price_range the HK q Hq). unfold utility. rewrite <- (proj2 Wins) by easy.
      fold (win_chance q). split; nra. }
    pose proof (Narrow _ Active). pose proof (Narrow best ltac:(now apply best_is_active)).
    destruct Active as (_ & _ & Beats). specialize (Beats best Hb). specialize (Best p Hp Hpv).
    unfold loss, cost. simpl in *. lra.
  Qed.

  Theorem lucky_runs M h bands : run the h bands -> lucky M h -> right_bands bands /\
    probes_fit h /\
    total (fun e => loss (fst e)) h <= INR (length h) / INR K + total cost h.
  Proof.
    induction 1 as [|h bands a seen Run IH Lawful | h bands later Run IH Review]; intros Luck.
    - split; [intros q; apply cdf_range, Wins|]. split; [easy | simpl; lra].
    - destruct (IH (lucky_before _ _ _ Luck)) as (Right & Fit & Loss). split; [easy|]. split.
      + intros e k [<- | I] Role; [|auto]. pose proof (purposeful _ _ _ _ Lawful) as Purpose.
        simpl in *. rewrite Role in Purpose. destruct Purpose as (-> & -> & _).
        apply key_fits; eauto using run_proper. apply Lawful.
      + cbn [total length fst]. rewrite S_INR.
        pose proof (loss_at_most_cost h bands a seen Run Right Lawful). lra.
    - destruct (IH Luck) as (Right & Fit & Loss). split; [|easy]. intros q.
      destruct (Review q) as [-> | (? & ? & ->)]; eauto using promotion_holds.
  Qed.

  Theorem regret_from_costs pi I T : (1 <= T)%nat ->
    ln (2 * INR K ^ 3 * log_horizon T) <= log_factor the ->
    (forall h, lottery (pi h)) -> keeps_to pi I -> (forall h, I h ->
      exists bands, run the h bands) ->
    banded_regret the pi F Buyer Shill rival T
    <= 2 * INR T / INR K + history (round the Buyer Shill pi) T (total cost).
  Proof.
    intros HT HL Lpi Keeps Runs. pose proof (log_horizon_large T HT).
    apply le_INR in HT. simpl INR in HT at 1.
    destruct (last_level 1 (INR T) T) as (M & Top & _ & Few); try lra.
    pose proof (history_lottery (round_is_lottery the Buyer Shill (proj1 Wins) Known pi Lpi) T)
      as LT.
    pose proof (rarely_unlucky the Buyer Shill Sound
      (proj1 Wins) Known pi Lpi M T Few ltac:(lra) HL) as Rare.
    apply Rle_trans with (history (round the Buyer Shill pi) T
      (fun h => INR T * indicator (unlucky the Buyer M h) + INR T / INR K + total cost h)).
    - apply (kept pi _ I T Keeps); [intros; apply seen_lottery; [apply Wins | easy]|].
      intros h <- (bands & Run)%Runs. fold loss.
      change (total _ h) with (total (fun e => loss (fst e)) h) at 1.
      destruct (indicator_cases (unlucky the Buyer M h)) as [[_ ->] | [Luck ->]].
      + pose proof (loss_at_most_one h bands Run). pose proof (size_positive the HK).
        assert (0 <= INR (length h) / INR K) by (apply le_div; lra).
        enough (total (fun _ => 0) h <= total cost h) by (rewrite total_const in *; lra).
        apply total_le. intros e _. pose proof (half_power (pred (stage (fst e)))). unfold cost.
        lra.
      + destruct (lucky_runs M h bands Run) as (_ & _ & ?); [split; [easy|]|]; lra.
    - rewrite !(E_plus LT), (E_scale LT), (E_const LT). unfold chance in Rare. nra.
  Qed.
End Coverage.

(* The regret of `banded` in batches, for values that vary. *)
From Coq Require Import Reals Lra Lia Psatz List Bool.
From Shillproof Require Import Definitions Banded Sums Lotteries Totals Ranks Bands Runs Counts
  Estimates Coverage.
Import ListNotations.
Open Scope R_scope.

Lemma finite_lottery P : finite_law P -> lottery P.
Proof. now intros (_ & _ & _ & _ & ? & _). Qed.
Lemma finite_le P f g : finite_law P -> (forall v, 0 <= v <= 1 -> f v <= g v) -> P f <= P g.
Proof.
  intros (n & w & x & E & L & Range) H. apply Rle_trans with (P (fun v => Rmin (f v) (g v))).
  - rewrite E. right. apply sum_ext. intros. now rewrite Rmin_left by auto.
  - apply (E_le L). intros. apply Rmin_r.
Qed.

Lemma sum_of_inverse_roots T : sum T (fun t => / sqrt (INR (S t))) <= 2 * sqrt (INR T).
Proof.
  induction T; cbn [sum]; [pose proof (sqrt_pos (INR 0)); lra|]. pose proof (pos_INR T).
  rewrite S_INR. pose proof (sqrt_lt_R0 (INR T + 1) ltac:(lra)) as P.
  pose proof (sqrt_sqrt (INR T + 1) ltac:(lra)). pose proof (sqrt_sqrt (INR T) ltac:(lra)).
  pose proof (pow2_ge_0 (sqrt (INR T + 1) - sqrt (INR T))).
  pose proof (div_le 1 (2 * (sqrt (INR T + 1) - sqrt (INR T))) _ P ltac:(lra)). lra.
Qed.
Lemma harmonic_sum T : (1 <= T)%nat -> sum T (fun t => / INR (S t)) <= log_horizon T.
Proof.
  unfold log_horizon. induction 1 as [|T HT%(le_INR 1) IH]; [simpl; rewrite ln_1; lra|].
  cbn [sum]. rewrite S_INR. simpl INR in HT at 1.
  pose proof (ln_tangent (INR T * / (INR T + 1)) ltac:(apply Rdiv_lt_0_compat; lra)) as G.
  rewrite ln_mult, ln_Rinv in G by (try apply Rinv_0_lt_compat; lra).
  replace (INR T * / (INR T + 1) - 1) with (- / (INR T + 1)) in G by (field; lra). lra.
Qed.

Section Batches.
  Variable the : plan.
  Hypothesis Sound : sound the.
  Local Notation K := (grid_size the).
  Local Notation L := (log_factor the).
  Local Notation gamma := (low_shill the).
  Local Notation overrun := (overrun the).
  Let HK := has_bids the Sound.

  Definition pace := if lit the then sqrt L * sqrt (sqrt gamma) else sqrt L / sqrt (INR K).
  Lemma overrun_eq t : overrun t = pace * sqrt (INR t) /\ 0 <= pace.
  Proof.
    pose proof (factor_large the Sound). pose proof (size_positive the HK). pose proof (sqrt_pos L).
    pose proof (sqrt_pos (sqrt gamma)). pose proof (sqrt_lt_R0 (INR K) ltac:(lra)).
    unfold Banded.overrun, pace. destruct lit; rewrite ?sqrt_div_alt, sqrt_mult_alt by lra;
      (split; [lra|]); [nra | apply le_div; lra].
  Qed.
  Lemma overrun_mono s t : (s <= t)%nat -> 0 <= overrun s <= overrun t.
  Proof.
    intros H%le_INR%sqrt_le_1_alt. destruct (overrun_eq s) as [-> _], (overrun_eq t) as [-> ?].
    pose proof (sqrt_pos (INR s)). split; nra.
  Qed.

  Lemma settling_runs n h : forall bands, run the h bands ->
    run the h (fun q => if q <? K then settled the n h q (bands q) else bands q).
  Proof.
    induction n; intros bands Run.
    - apply (review the h bands _ Run). intros q. left. now destruct (_ <? _).
    - eapply review; [apply (IHn (fun q =>
        if (q <? K) && ready the h q (bands q) then promoted the h q (bands q) else bands q))|].
      + apply (review the h bands _ Run). intros q.
        destruct (Nat.ltb_spec q K), ready; simpl; auto.
      + intros q. left. destruct (_ <? _); [simpl | easy]. destruct ready eqn:E; [easy|].
        destruct n; simpl; now rewrite ?E.
  Qed.
  Lemma settled_is_not_ready h q n : forall b, (length h <= n + level b)%nat ->
    ready the h q (settled the n h q b) = false.
  Proof.
    induction n; intros b H; simpl.
    - apply andb_false_intro2, below_false. apply le_INR in H. simpl in H.
      pose proof (count_range _ h (probes_pick (S (level b)) (key the q b))).
      pose proof (probe_quota_large the Sound (S (level b))).
      pose proof (poly (S (level b)) 3 ltac:(lra)) as B. replace (1 + 3) with 4 in B by ring.
      rewrite S_INR in B. lra.
    - destruct (ready the h q b) eqn:E; [|easy]. apply IHn. simpl. lia.
  Qed.

  Record in_batch recent before bands : Prop := {
    batch_run : run the (recent ++ before) bands;
    frozen_run : run the before bands;
    still_short : INR (length recent) <= overrun (S (length before));
    none_ready : forall q, (q < K)%nat -> ready the before q (bands q) = false;
    probes_kept : forall m k, total (probes_of m k) (recent ++ before)
      <= probe_quota the m + overrun (length (recent ++ before))
  }.
  Definition batched h := let (before, bands) := batch_knowledge the h in
    exists recent, h = recent ++ before /\ in_batch recent before bands.

  Lemma least_advanced_exists h bands v : run the h bands -> 0 <= v ->
    let q := lowest the (least_advanced the v bands) in is_active the v bands q /\
    forall p, is_active the v bands p -> (level (bands q) <= level (bands p))%nat.
  Proof.
    intros Run Hv. destruct (leader_active the HK bands (run_proper the h bands Run) v Hv)
      as (q & A & _).
    assert (Spec : forall q, least_advanced the v bands q = true <-> is_active the v bands q /\
      forall p, is_active the v bands p -> (level (bands q) <= level (bands p))%nat).
    { intros r. unfold least_advanced. rewrite andb_true_iff, forallb_forall.
      setoid_rewrite (active_spec the HK). setoid_rewrite (in_grid the HK).
      setoid_rewrite <- implb_orb. setoid_rewrite implb_true_iff. setoid_rewrite Nat.leb_le.
      pose proof (active_on_grid the v bands r). intuition. }
    apply Spec. induction q as [q IH] using (induction_ltof1 _ (fun q => level (bands q))).
    destruct (Classical_Prop.classic
      (exists p, is_active the v bands p /\ (level (bands p) < level (bands q))%nat))
      as [(p & ? & ?) | None]; [now apply (IH p)|].
    apply (lowest_spec the HK _ q); [apply A|]. apply Spec. split; [easy|]. intros p Ap.
    apply Nat.nlt_ge. eauto.
  Qed.

  Lemma batch_plays recent before bands v seen : in_batch recent before bands -> 0 <= v <= 1 ->
    let h := (batch_move the (before, bands) v, seen) :: recent ++ before in
    run the h bands /\ forall m k, total (probes_of m k) h
      <= probe_quota the m + overrun (length h).
  Proof.
    intros [Run Frozen Short Unready Probes] Hv. cbv zeta. unfold batch_move.
    destruct (least_advanced_exists before bands v Frozen) as [Active Least]; [lra|].
    set (q := lowest the _) in *. split.
    - apply play; [easy|].
      destruct (serve_lawful the Sound before bands v q Hv Active Least) as [? ? ? Purpose].
      split; auto. destruct role; [easy|]. repeat split; try apply Purpose.
      clear - Purpose Sound. induction recent; [apply Purpose | now apply covered_later].
    - intros m k. specialize (Probes m k). cbn [total length].
      pose proof (overrun_mono _ _ (Nat.le_succ_diag_r (length (recent ++ before)))).
      edestruct probes_cases as [(E & Stage & Role) | [E _]]; rewrite E; [|lra].
      specialize (Unready q (proj1 Active)). unfold ready in Unready. unfold serve in Stage, Role.
      destruct covered; [|easy]. injection Role as Key. simpl in Stage.
      rewrite Key, Stage in Unready.
      apply below_false, whole_gap in Unready;
        auto using probe_quota_whole, count_whole, probes_pick.
      rewrite total_app. pose proof (count_range _ recent (probes_pick m k)).
      pose proof (overrun_mono (S (length before)) (S (length (recent ++ before)))
        ltac:(rewrite app_length; lia)). lra.
  Qed.

  Lemma batch_opens h bands : run the h bands ->
    (forall m k, total (probes_of m k) h <= probe_quota the m + overrun (length h)) ->
    in_batch [] h (fun q => if q <? K then settled the (length h) h q (bands q) else bands q).
  Proof.
    intros Run Probes. split; auto using settling_runs; [now apply (overrun_mono _ _ (le_n _))|].
    intros q ->%Nat.ltb_lt. apply settled_is_not_ready. lia.
  Qed.

  Lemma batches_keep Values : (forall h, finite_law (Values h)) ->
    keeps_to (in_batches the Values) batched.
  Proof.
    intros Finite. split.
    - exists []. split; [easy|]. pose proof (fun m => probe_quota_large the Sound m) as Large.
      split; try apply start; [now apply (overrun_mono _ _ (le_n _)) | |]; intros.
      + now apply (settled_is_not_ready [] q O unknown).
      + simpl. specialize (Large m). pose proof (overrun_mono 0 0 (le_n _)). lra.
    - intros h f g Batched H. apply (finite_le _ _ _ (Finite h)). intros v Hv. apply H. intros seen.
      unfold batched in *. cbn [batch_knowledge].
      destruct (batch_knowledge the h) as [before bands].
      destruct Batched as (recent & -> & Batch).
      destruct (batch_plays recent before bands v seen Batch Hv) as [Run Probes].
      set (e := (_, seen)) in *. unfold batch_review. destruct below eqn:Goes.
      + exists (e :: recent). split; [easy|]. split; try (assumption || apply Batch).
        apply below_true in Goes. rewrite app_comm_cons, app_length, plus_INR in Goes. lra.
      + exists []. split; [easy|]. now apply batch_opens.
  Qed.
  Lemma batched_runs h T : length h = T -> batched h -> exists bands, run the h bands /\
    forall m k, total (probes_of m k) h <= probe_quota the m + overrun T.
  Proof. unfold batched. destruct batch_knowledge. intros <- (recent & -> & []). eauto. Qed.

  Definition values (h : list entry) := map (fun e => value (fst e)) h.

  (* Only a value that is lower than nearly all before it can still need a survey. *)
  Lemma surveys_are_for_rare_values h v seen j : lit the = true -> batched h -> 0 <= v ->
    let e := (batch_move the (batch_knowledge the h) v, seen) in let c := overrun (S (length h)) in
    surveying e * early j e <= at_most (rank v (values h) + 1)
      (alpha the * 4 ^ S j + beta the * 2 ^ S j + INR (S j) * (blocks the * c) + c).
  Proof.
    unfold batched. destruct batch_knowledge as [before bands].
    intros Lit (recent & -> & [_ Frozen Short _ Probes]) Hv. set (c := overrun _).
    edestruct at_most_cases as [[_ E] | [High E]]; rewrite E; clear E.
    { unfold surveying, early. destruct role, (_ <=? _); simpl; lra. }
    destruct (least_advanced_exists before bands v Frozen Hv) as [Active _].
    unfold batch_move, serve, surveying, early. set (q := lowest the (least_advanced _ _ _)) in *.
    destruct covered eqn:C; simpl; [lra|].
    destruct (Nat.leb_spec (level (bands q)) j) as [Early|]; simpl; [exfalso | lra].
    assert (Uncovered : covered the before (S j) q = false).
    { apply not_true_is_false. intros D.
      now rewrite (covered_mono the Sound before _ (S j) q q) in C by (easy || lia). }
    pose proof (overrun_mono _ _ (Nat.le_succ_diag_r (length (recent ++ before)))) as Grows.
    pose proof (overrun_mono (S (length before)) (S (length (recent ++ before)))
      ltac:(rewrite app_length; lia)) as Longer. fold c in Grows, Longer.
    assert (Quota : forall m k, total (probes_of m k) before <= probe_quota the m + c).
    { intros m k. specialize (Probes m k). rewrite total_app in Probes.
      pose proof (count_range _ recent (probes_pick m k)). lra. }
    pose proof (lit_rounds the Sound before bands c j Lit Frozen ltac:(lra) Quota) as Rounds.
    unfold rank, values in High. rewrite total_map, total_app in High.
    assert (total (fun e : entry => at_most (value (fst e)) v) recent <= INR (length recent)).
    { apply total_range. intros x. destruct (at_most_cases (value (fst x)) v); lra. }
    assert (Served : total (fun e : entry => at_most (value (fst e)) v) before
      <= total (fun e => surveys_up_to q e + probing e * early j e) before).
    { apply total_le. intros x I. unfold surveys_up_to, probing, early.
      destruct (at_most_cases (value (fst x)) v) as [[Lower ->] | [_ ->]];
        [|destruct role; unfold one_if; destruct (pred (stage (fst x)) <=? j), (choice
          (fst x) <=? q); lra].
      pose proof (earlier_rounds the Sound before bands Frozen x v q I Lower Active) as B.
      destruct role; [rewrite (proj2 (Nat.leb_le _ _) B); simpl; lra|].
      destruct (Nat.leb_spec (pred (stage (fst x))) j); [simpl; lra|].
      now rewrite B in Uncovered by lia. }
    rewrite total_plus in Served. apply uncovered_spec in Uncovered. lra.
  Qed.

  Variables (F : R -> R) (Buyer Shill : distribution R) (T : nat).
  Hypothesis Wins : on_the_grid the F Buyer.
  Hypothesis Known : on_the_grid the (shill_cdf the) Shill.
  Hypothesis HT : (1 <= T)%nat.
  Let Seen a : lottery (seen_at the Buyer Shill (choice a)) :=
    seen_lottery the Buyer Shill (proj1 Wins) Known _.

  Lemma batches_lottery Values : (forall h, finite_law (Values h)) ->
    forall h, lottery (in_batches the Values h).
  Proof. intros. apply image_lottery, finite_lottery. auto. Qed.

  Section Independent.
    Variable P : distribution R.
    Hypothesis Finite : finite_law P.
    Hypothesis Lit : lit the = true.
    Let play := round the Buyer Shill (in_batches the (fun _ => P)).
    Let Lplay : forall h, lottery (play h) :=
      round_lottery _ _ (batches_lottery _ (fun _ => Finite)) Seen.

    Lemma values_are_independent t : forall f,
      history play t (fun h => f (values h)) = history (fun _ => P) t f.
    Proof.
      induction t; intros f; [easy|]. rewrite !history_S, <- IHt. apply (history_ext Lplay).
      intros h _. apply (E_ext (finite_lottery P Finite)). intros v. unfold image. simpl.
      rewrite (E_const (Seen _)). unfold batch_move, serve. destruct batch_knowledge.
      now destruct covered.
    Qed.

    Lemma one_survey t : (t < T)%nat ->
      INR (S t) * history play t (fun h => play h (fun e => surveying e * cost e))
      <= 8 * sqrt (alpha the * INR (S t)) + 4 * beta the * log_horizon T
        + 4 * (blocks the * overrun (S t)) + 2 * overrun (S t).
    Proof.
      intros Ht. destruct (lit_sizes the Sound Lit) as (Large & Beta & Blocks).
      pose proof (overrun_mono (S t) (S t) (le_n _)). pose proof (le_INR 1 (S t) ltac:(lia)) as One.
      simpl INR in One at 1.
      pose proof (followed_by_lottery _ _ (history_lottery Lplay t) Lplay) as LR.
      assert (1 <= alpha the) by (unfold alpha; lra).
      apply (cost_from_counts (fun f => INR (S t) * followed_by (history play t) play f)); try nra.
      - split; intros; [apply Rmult_le_compat_l; [lra | now apply (E_le LR)] |
          rewrite (E_plus LR); ring | rewrite (E_scale LR); ring].
      - intros e. unfold surveying. destruct role; lra.
      - rewrite (E_const LR). lra.
      - split; [easy | now apply le_INR].
      - intros j. eapply Rle_trans; [|apply (low_rank_is_rare P Finite t)].
        + apply Rmult_le_compat_l; [lra|]. rewrite <- values_are_independent.
          apply (kept _ _ batched t (batches_keep _ (fun _ => Finite)) Seen). intros h <- Batched.
          apply (finite_le P _ _ Finite). intros v [Hv _]. apply (E_at_most (Seen _)). intros seen.
          now apply surveys_are_for_rare_values.
        + pose proof (pow_lt 4 (S j) ltac:(lra)). pose proof (power_positive (S j)).
          repeat apply Rplus_le_le_0_compat; try lra; apply Rmult_le_pos; nra || apply pos_INR.
    Qed.

    Lemma all_surveys : history play T (total (fun e => surveying e * cost e))
      <= 16 * sqrt (alpha the * INR T) + 4 * beta the * log_horizon T ^ 2
        + (8 * blocks the + 4) * overrun T.
    Proof.
      destruct (lit_sizes the Sound Lit) as (Large & Beta & Blocks).
      destruct (overrun_eq T) as [-> Pace]. pose proof (log_horizon_large T HT).
      assert (0 <= alpha the) by (unfold alpha; lra). pose proof (sqrt_pos (alpha the)).
      set (A := 8 * sqrt (alpha the) + (4 * blocks the + 2) * pace).
      set (B := 4 * beta the * log_horizon T). rewrite (history_total Lplay), sqrt_mult_alt by easy.
      apply Rle_trans with (sum T (fun t => A * / sqrt (INR (S t)) + B * / INR (S t))).
      - apply sum_le. intros t Ht. pose proof (lt_0_INR (S t) ltac:(lia)) as Pos.
        apply (Rmult_le_reg_l _ _ _ Pos). eapply Rle_trans; [now apply one_survey|].
        rewrite (proj1 (overrun_eq _)), sqrt_mult_alt by easy.
        pose proof (sqrt_lt_R0 _ Pos) as Root.
        pose proof (sqrt_sqrt (INR (S t)) ltac:(lra)) as Square. revert Root Square.
        generalize (sqrt (INR (S t))). intros s ? <-. right. unfold A, B. field. lra.
      - rewrite sum_plus, !sum_scale. eapply Rle_trans.
        + apply Rplus_le_compat; apply Rmult_le_compat_l;
            [| apply sum_of_inverse_roots | | now apply harmonic_sum]; unfold A, B; nra.
        + unfold A, B. lra.
    Qed.

    Lemma lit_costs : history play T (total cost)
      <= 232 * sqrt (L * INR T) / sqrt (sqrt gamma) + 268 * L * log_horizon T ^ 2 / gamma.
    Proof.
      destruct (lit_sizes the Sound Lit) as (Large & Beta & Blocks).
      destruct (gamma_range the Sound Lit) as (Hg & Hs & Square).
      pose proof (overrun_mono T T (le_n _)).
      rewrite (history_ext Lplay _ _ (total (fun e => surveying e * cost e + probing e * cost e)))
        by (intros; apply total_ext; intros; unfold surveying, probing; destruct role; ring).
      rewrite (W_plus _ (proj1 (totals_additive play T Lplay))).
      eapply Rle_trans; [apply Rplus_le_compat; [apply all_surveys|]|].
      - apply (costs_on_every_run _ _ batched probing T (44 * L / sqrt gamma) 0
          (blocks the * overrun T)
          (batches_lottery _ (fun _ => Finite)) Seen (batches_keep _ (fun _ => Finite)));
            try (easy || nra).
        + intros e. unfold probing. destruct role; lra.
        + intros h j Length (bands & Run & Probes)%(batched_runs h T Length).
          eapply Rle_trans; [apply (early_probes the Sound h bands (overrun T)); easy|].
          unfold blocks. rewrite Lit. lra.
      - pose proof (lit_root the Sound 60 7.746 T Lit).
        pose proof (lit_root the Sound 44 6.634 T Lit).
        set (g := sqrt (sqrt gamma)) in *. assert (0 < g) by now apply sqrt_lt_R0.
        assert (Fourth : g * g = sqrt gamma) by (apply sqrt_sqrt; lra).
        assert (blocks the * overrun T = 33 / 8 * sqrt (L * INR T) / g).
        { unfold blocks, Banded.overrun. rewrite Lit. fold g. rewrite <- Fourth. field. lra. }
        assert (overrun T <= sqrt (L * INR T) / g).
        { unfold Banded.overrun. rewrite Lit. fold g. apply le_div; [easy|].
          pose proof (sqrt_pos (L * INR T)). assert (g * g <= 1) by nra. nra. }
        unfold alpha, beta. lra.
    Qed.
  End Independent.

  Theorem regret_in_batches Values rival :
    ln (2 * INR K ^ 3 * log_horizon T) <= L -> is_cdf F -> (forall v, 0 <= rival v <= 1) ->
    (forall h, finite_law (Values h)) -> (lit the = true -> exists P, Values = fun _ => P) ->
    banded_regret the (in_batches the Values) F Buyer Shill rival T <= regret_bound Batches the T.
  Proof.
    intros HL Cdf Rival Finite Same.
    eapply Rle_trans; [eapply regret_from_costs; eauto using batches_keep, batches_lottery|].
    { intros h (bands & ? & _)%(batched_runs h _ eq_refl). eauto. }
    apply Rplus_le_compat_l. destruct (lit the) eqn:Lit.
    - destruct (Same eq_refl) as (P & ->). now apply (lit_costs P (Finite [])).
    - eapply Rle_trans; [apply (blind_costs the Sound _ _ batched (overrun T) T
        (batches_lottery _ Finite) Seen (batches_keep _ Finite)); auto using batched_runs|].
      { now apply (overrun_mono T T). }
      pose proof (size_positive the HK). pose proof (sqrt_lt_R0 (INR K) ltac:(lra)).
      unfold Banded.overrun. rewrite Lit, sqrt_div_alt by lra.
      rewrite <- (sqrt_sqrt (INR K)) at 2 by lra.
      replace (4 * _) with (4 * sqrt (INR K) * sqrt (L * INR T)) by (field; lra). lra.
  Qed.
End Batches.

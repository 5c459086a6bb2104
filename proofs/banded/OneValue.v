(* The regret of `banded` in phases, for one value. *)
From Coq Require Import Reals Lra Lia Psatz List Bool.
From Shillproof Require Import Definitions Banded Sums Lotteries Totals Bands Runs Counts Estimates
  Coverage.
Import ListNotations.
Open Scope R_scope.

Section Phases.
  Variables (the : plan) (v : R).
  Hypothesis Sound : sound the.
  Hypothesis Hv : 0 <= v <= 1.
  Local Notation K := (grid_size the).
  Local Notation is_active := (is_active the v).
  Let HK := has_bids the Sound.

  Record in_phase j (h : list entry) bands : Prop := {
    phase_run : run the h bands;
    same_level : forall q, is_active bands q -> level (bands q) = j;
    so_far : forall e, In e h -> value (fst e) = v /\ (stage (fst e) <= S j)%nat;
    probes_kept : forall m k, total (probes_of m k) h <= probe_quota the m + 0;
    surveys_kept : lit the = true ->
      forall i, total (fun e => surveying e * early i e) h <= survey_quota the (S i)
  }.
  Definition under_way h bands :=
    (exists j, in_phase j h bands) /\ existsb (waiting the v h bands) (grid the) = true.

  Lemma phase_opens j h bands : in_phase j h bands -> (forall e, In e h ->
    (stage (fst e) <= j)%nat) ->
    under_way h bands.
  Proof.
    intros Phase Earlier. split; [now exists j|].
    destruct (leader_active the HK bands (run_proper the h bands (phase_run _ _ _ Phase)) v)
      as (q & A & _); [lra|].
    pose proof (same_level _ _ _ Phase q A) as Level. apply (active_spec the HK) in A as [Hq A].
    apply existsb_exists. exists q. split; [now apply in_grid|]. unfold waiting, ready.
    rewrite A, Level. apply negb_true_iff, andb_false_intro2, below_false.
    rewrite total_zero; [pose proof (probe_quota_large the Sound (S j)); lra|].
    intros e ?%Earlier. edestruct probes_cases as [(_ & ? & _) | [E _]]; [|exact E]. lia.
  Qed.

  Lemma phase_plays h bands seen : under_way h bands ->
    exists j, in_phase j ((phase_move the v h bands, seen) :: h) bands.
  Proof.
    intros [[j [Run Level Far Probes Surveys]] (p & Hp%(in_grid the HK) & Waits)%existsb_exists].
    destruct (lowest_spec the HK _ p Hp Waits) as [Hq W]. unfold phase_move.
    set (q := lowest the _) in *. apply andb_true_iff in W as [A Unready%negb_true_iff].
    assert (Active : is_active bands q) by (apply (active_spec the HK); split; [lia | easy]).
    exists j. split; auto.
    - apply play, serve_lawful; auto. intros r Ar. now rewrite !Level.
    - intros e [<- | I]; [|auto]. unfold serve. rewrite Level by easy. now destruct covered.
    - intros m k. specialize (Probes m k). cbn [total].
      edestruct probes_cases as [(E & Stage & Role) | [E _]]; rewrite E; [|lra].
      unfold ready in Unready. unfold serve in Stage, Role. destruct covered; [|easy].
      injection Role as <-. simpl in Stage. subst m. apply below_false, whole_gap in Unready;
        auto using probe_quota_whole, count_whole, probes_pick. lra.
    - intros Lit i. specialize (Surveys Lit i). cbn [total].
      unfold serve, surveying at 2, early at 2.
      destruct covered eqn:C; simpl; [lra|]. rewrite Level in * by easy.
      destruct (Nat.leb_spec j i); simpl; [|lra]. apply uncovered_spec in C as [_ C].
      pose proof (survey_quota_mono the Sound (S j) (S i) Lit ltac:(lia)).
      enough (total (fun e => surveying e * early i e) h <= total (surveys_up_to q) h) by lra.
      apply total_le. intros e I.
      pose proof (earlier_rounds the Sound h bands Run e v q I (Req_le _ _ (proj1
        (Far e I))) Active) as B.
      unfold surveying, surveys_up_to, early. destruct role; [|lra].
      rewrite (proj2 (Nat.leb_le _ _) B). destruct (_ <=? _); simpl; lra.
  Qed.

  Lemma phase_reviews j h bands : in_phase j h bands -> under_way h (phase_review the v h bands).
  Proof.
    intros Phase. unfold phase_review. destruct existsb eqn:Waiting; [split; eauto|].
    destruct Phase as [Run Level Far Probes Surveys].
    set (later q := if active _ _ _ _ then _ else _).
    assert (Review : reviewed the h bands later).
    { intros q. unfold later. destruct active eqn:A; [right | now left].
      pose proof (active_on_grid the v bands q A) as Hq. repeat split; [easy|].
      destruct ready eqn:Ready; [easy|]. rewrite <- Waiting. apply existsb_exists. exists q.
      unfold waiting. rewrite A, Ready. split; [now apply in_grid | easy]. }
    apply (phase_opens (S j)); [split; auto | apply Far].
    - now apply (review the h bands).
    - intros q A%(review_shrinks the h bands later v q Run Review). pose proof (Level q A).
      apply (active_spec the HK) in A as [_ A]. unfold later. rewrite A. simpl. lia.
    - intros e []%Far. split; [easy | lia].
  Qed.

  Lemma phases_keep : keeps_to (in_phases the v) (fun h => under_way h (phase_bands the v h)).
  Proof.
    split.
    - apply (phase_opens O); [split; try easy | easy]; [apply start | |]; intros; simpl.
      + pose proof (probe_quota_large the Sound m). lra.
      + now apply Rlt_le, (survey_quota_mono the Sound _ (S i)).
    - intros h f g Way H. apply H. intros seen. destruct (phase_plays _ _ seen Way) as (j & Phase).
      now apply (phase_reviews j).
  Qed.

  Theorem regret_in_phases F Buyer Shill rival T : (1 <= T)%nat ->
    ln (2 * INR K ^ 3 * log_horizon T) <= log_factor the -> is_cdf F ->
    on_the_grid the F Buyer -> on_the_grid the (shill_cdf the) Shill -> 0 <= rival <= 1 ->
    banded_regret the (in_phases the v) F Buyer Shill (fun _ => rival) T
      <= regret_bound Phases the T.
  Proof.
    intros HT HL Cdf Wins Known Rival.
    assert (Lpi : forall h, lottery (in_phases the v h)) by (intros; apply surely_lottery).
    assert (Seen : forall a, lottery (seen_at the Buyer Shill (choice a)))
      by (intros; apply seen_lottery; [apply Wins | easy]).
    eapply Rle_trans; [eapply regret_from_costs; eauto using phases_keep|].
    { intros h [[j []] _]. eauto. }
    apply Rplus_le_compat_l. destruct (lit the) eqn:Lit.
    - destruct (lit_sizes the Sound Lit) as (Large & Beta & _).
      rewrite (history_ext (round_lottery _ _ Lpi Seen) _ _ (total (fun e => 1 * cost e)))
        by (intros; apply total_ext; intros; ring).
      eapply Rle_trans; [apply (costs_on_every_run _ _ _ (fun _ => 1) T (alpha the) (beta the) 0
        Lpi Seen phases_keep); unfold alpha; try (intros; lra || easy)|].
      + intros h j _ [[i [Run _ _ Probes Surveys]] _]. specialize (Surveys Lit j).
        pose proof (lit_rounds the Sound h _ 0 j Lit Run (Rle_refl 0) Probes).
        rewrite (total_ext _ (fun e => surveying e * early j e + probing e * early j e)), total_plus
          by (intros; unfold surveying, probing; destruct role; ring).
        unfold alpha in *. lra.
      + pose proof (lit_root the Sound 60 (62 / 8) T Lit). unfold alpha, beta. lra.
    - eapply Rle_trans; [apply (blind_costs the Sound _ _ _ 0 T Lpi Seen phases_keep); try easy|];
        try lra.
      intros h _ [[j []] _]. eauto.
  Qed.
End Phases.

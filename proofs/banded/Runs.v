(* What both schedules keep to, and what follows on every run. *)
From Coq Require Import Reals Lra Lia Psatz List Bool.
From Shillproof Require Import Definitions Banded Sums Lotteries Totals Bands.
Import ListNotations.
Open Scope R_scope.

Record sound (the : plan) : Prop := {
  has_bids : (1 <= grid_size the)%nat;
  factor_large : 1 <= log_factor the;
  factor_whole : whole (log_factor the);
  shill_is_low : lit the = true ->
    0 < low_shill the /\
    forall q, (q < grid_size the)%nat -> low_shill the <= shill_cdf the (price the q) <= 1
}.

Lemma surveys_pick q : picks (surveys_up_to q).
Proof. intros e. unfold surveys_up_to, one_if. destruct role; [destruct (_ <=? _)|]; auto. Qed.
Lemma probes_pick m k : picks (probes_of m k).
Proof. intros e. unfold probes_of, one_if. destruct role; [|destruct (_ && _)]; auto. Qed.
Lemma probes_cases m k e : probes_of m k e = 1 /\ stage (fst e) = m /\ role (fst e) = Probe k \/
  probes_of m k e = 0 /\ ~ (stage (fst e) = m /\ role (fst e) = Probe k).
Proof.
  unfold probes_of. destruct (role (fst e)) as [|k']; [now right|].
  destruct (Nat.eqb_spec (stage (fst e)) m), (Nat.eqb_spec k' k); simpl; intuition congruence.
Qed.
Lemma four_power m : 4 ^ m = 2 ^ m * 2 ^ m.
Proof. rewrite <- Rpow_mult_distr. f_equal; ring. Qed.

Section Runs.
  Variable the : plan.
  Hypothesis Sound : sound the.
  Local Notation K := (grid_size the).
  Local Notation L := (log_factor the).
  Local Notation gamma := (low_shill the).
  Local Notation covered := (covered the).
  Local Notation is_active := (is_active the).
  Let HK := has_bids the Sound.

  Lemma gamma_range : lit the = true -> 0 < gamma <= 1 /\ 0 < sqrt gamma /\ sqrt gamma ^ 2 = gamma.
  Proof.
    intros Lit. destruct (shill_is_low the Sound Lit) as [P G]. specialize (G O HK).
    repeat split; try lra; [now apply sqrt_lt_R0 | apply pow2_sqrt; lra].
  Qed.
  Lemma probe_quota_large m : 4 ^ m <= probe_quota the m /\ 1 <= 4 ^ m.
  Proof.
    pose proof (factor_large the Sound). pose proof (pow_R1_Rle 4 m ltac:(lra)).
    unfold probe_quota. destruct lit; split; nra.
  Qed.
  Lemma probe_quota_whole m : whole (probe_quota the m).
  Proof.
    repeat apply whole_times; [destruct lit; now eexists | apply Sound | apply whole_power].
  Qed.
  Lemma survey_quota_mono m n : lit the = true -> (m <= n)%nat ->
    0 < survey_quota the m <= survey_quota the n.
  Proof.
    intros Lit H. destruct (gamma_range Lit) as ([G%Rinv_0_lt_compat _] & S%Rinv_0_lt_compat & _).
    pose proof (factor_large the Sound). pose proof (power_positive m).
    pose proof (pow_lt 4 m ltac:(lra)). split.
    - eapply Rlt_le_trans; [|apply round_up_range]. apply Rmult_lt_0_compat; nra.
    - apply round_up_mono, Rmult_le_compat_l; [lra|].
      pose proof (Rle_pow 4 m n ltac:(lra) H). pose proof (Rle_pow 2 m n ltac:(lra) H). nra.
  Qed.

  Lemma covered_spec h m q : covered h m q = true <->
    (lit the = true -> survey_quota the m <= total (surveys_up_to q) h).
  Proof. unfold Banded.covered. destruct lit; simpl; rewrite ?below_true; intuition easy. Qed.
  Lemma uncovered_spec h m q : covered h m q = false ->
    lit the = true /\ total (surveys_up_to q) h + 1 <= survey_quota the m.
  Proof.
    unfold Banded.covered. destruct lit; [|easy]. simpl. rewrite below_false. split; [easy|].
    apply whole_gap; [apply count_whole, surveys_pick | apply round_up_whole | easy].
  Qed.
  Lemma covered_mono h m n p q : (m <= n)%nat -> (p <= q)%nat ->
    covered h n p = true -> covered h m q = true.
  Proof.
    rewrite !covered_spec. intros Hm Hp C Lit. specialize (C Lit).
    pose proof (survey_quota_mono m n Lit Hm).
    enough (total (surveys_up_to p) h <= total (surveys_up_to q) h) by lra.
    apply total_le. intros e _. unfold surveys_up_to. destruct role; [|lra].
    destruct (Nat.leb_spec (choice (fst e)) p), (Nat.leb_spec (choice (fst e)) q); simpl;
      lra || lia.
  Qed.
  Lemma covered_later e h m q : covered h m q = true -> covered (e :: h) m q = true.
  Proof.
    rewrite !covered_spec. intros C Lit%C. simpl. destruct (surveys_pick q e); lra.
  Qed.

  Record lawful h bands (a : move) : Prop := {
    value_range : 0 <= value a <= 1;
    bids_active : is_active (value a) bands (choice a);
    least_stage : forall q, is_active (value a) bands q ->
      (1 <= stage a <= S (level (bands q)))%nat;
    purposeful : match role a with
      | Survey => lit the = true /\ forall q, is_active (value a) bands q -> (choice a <= q)%nat
      | Probe k => stage a = S (level (bands (choice a))) /\
          k = key the (choice a) (bands (choice a)) /\ covered h (stage a) (choice a) = true
      end
  }.
  Definition reviewed h (bands later : nat -> band) := forall q, later q = bands q \/
    (q < K)%nat /\ ready the h q (bands q) = true /\ later q = promoted the h q (bands q).
  Inductive run : list entry -> (nat -> band) -> Prop :=
    | start : run [] (fun _ => unknown)
    | play h bands a seen : run h bands -> lawful h bands a -> run ((a, seen) :: h) bands
    | review h bands later : run h bands -> reviewed h bands later -> run h later.

  Lemma serve_lawful h bands v q : 0 <= v <= 1 -> is_active v bands q ->
    (forall p, is_active v bands p -> (level (bands q) <= level (bands p))%nat) ->
    lawful h bands (serve the h v bands q).
  Proof.
    intros Hv A Least. unfold serve. destruct (covered h _ q) eqn:C; split; simpl; auto;
      try (intros p ?%Least; lia).
    - now apply (lowest_active the HK v bands q).
    - split; [apply (uncovered_spec _ _ _ C)|]. intros p. now apply lowest_active.
  Qed.

  Lemma review_nests h bands later : (forall q, proper (bands q)) -> reviewed h bands later ->
    forall q, proper (later q) /\ within (later q) (bands q).
  Proof.
    intros P R q. destruct (R q) as [-> | (_ & _ & ->)]; [|now apply narrowed_proper].
    split; [easy | split; lra].
  Qed.
  Lemma run_proper h bands : run h bands -> forall q, proper (bands q).
  Proof.
    induction 1; [intros; apply unknown_proper | assumption|]. intros.
    now eapply review_nests; eauto.
  Qed.
  Lemma review_shrinks h bands later v q : run h bands -> reviewed h bands later ->
    is_active v later q -> is_active v bands q.
  Proof.
    intros Run R. pose proof (run_proper _ _ Run). apply active_shrinks; eauto using review_nests.
  Qed.

  Lemma levels_covered h bands : run h bands ->
    forall q m, (1 <= m <= level (bands q))%nat -> covered h m q = true.
  Proof.
    induction 1 as [| |h bands later _ IH R]; intros q m Hm; [simpl in Hm; lia | |].
    - auto using covered_later.
    - destruct (R q) as [E | (_ & [C _]%andb_true_iff & E)]; rewrite E in Hm; [auto|].
      apply (covered_mono h m (S (level (bands q))) q q); easy.
  Qed.

  (* An earlier round at a lower value has served the bids that are active now. *)
  Lemma earlier_rounds h bands : run h bands -> forall e v q,
    In e h -> value (fst e) <= v -> is_active v bands q ->
    match role (fst e) with
    | Survey => (choice (fst e) <= q)%nat
    | Probe _ => forall m, (1 <= m < stage (fst e))%nat -> covered h m q = true
    end.
  Proof.
    induction 1 as [|h bands a seen Run IH [Hv _ Least Purpose] | h bands later Run IH R];
      intros e v q I Lower A; [easy | |apply (IH e v); eauto using review_shrinks].
    destruct I as [<- | I].
    - simpl in *. destruct (active_at_lower_value the HK bands (run_proper _ _ Run) (value a) v q)
        as (p & Hp & Ap); [lra | easy|].
      destruct role; [apply Purpose in Ap; lia|]. intros m Hm. apply Least in Ap.
      apply covered_later, (covered_mono h m m p q); auto. apply (levels_covered h bands Run). lia.
    - specialize (IH e v q I Lower A). destruct (role (fst e)); auto using covered_later.
  Qed.

  Lemma earlier_probes h bands : run h bands -> forall e k, In e h -> role (fst e) = Probe k ->
    let p := choice (fst e) in let m := stage (fst e) in
    (p < K)%nat /\ covered h m p = true /\ (exists b, proper b /\ k = key the p b) /\
    (1 <= m <= S (level (bands p)))%nat /\ (m = S (level (bands p)) -> k = key the p (bands p)).
  Proof.
    induction 1 as [|h bands a seen Run IH [_ A _ Purpose] | h bands later Run IH R];
      intros e k I Role; [easy | |]; cbv zeta in *.
    - destruct I as [<- | I].
      + simpl in *. rewrite Role in Purpose. destruct Purpose as (? & ? & ?).
        repeat split; eauto using covered_later, run_proper; lia || apply A.
      + destruct (IH e k I Role) as (? & ? & ?). auto using covered_later.
    - destruct (IH e k I Role) as (? & ? & ? & ? & ?).
      destruct (R (choice (fst e))) as [-> | (_ & _ & ->)]; [auto|].
      repeat split; auto; simpl; lia.
  Qed.

  Lemma blind_runs_only_probe h bands : run h bands -> lit the = false ->
    forall e, In e h -> role (fst e) <> Survey.
  Proof.
    intros Run Blind. induction Run as [|h bands a seen _ IH [_ _ _ Purpose] |]; [easy | |easy].
    intros e [<- | I]; [simpl | auto]. destruct role; [destruct Purpose; congruence | easy].
  Qed.

  (* At each level, a bid is probed for one block only. *)
  Definition consistent (moves : list move) := forall a b k k', In a moves -> In b moves ->
    role a = Probe k -> role b = Probe k' -> choice a = choice b -> stage a = stage b -> k = k'.
  Lemma run_consistent h bands : run h bands -> consistent (map fst h).
  Proof.
    induction 1 as [|h bands new seen Run IH [_ _ _ Purpose] |]; [easy | |assumption].
    assert (Old : forall b k k', In b (map fst h) -> role new = Probe k -> role b = Probe k' ->
      choice new = choice b -> stage new = stage b -> k = k').
    { intros b k k' (e & <- & I)%in_map_iff Rn Rb Same Stage. rewrite Rn in Purpose.
      destruct Purpose as (? & -> & _). rewrite Same in *. symmetry.
      apply (earlier_probes h bands Run e k' I Rb). congruence. }
    intros a b k k' [<- | Ia] [<- | Ib] Ra Rb ? ?; simpl in *;
      [congruence | eauto | symmetry; eauto | now apply (IH a b)].
  Qed.
End Runs.

(* The learner pi never leaves the histories that meet the condition I. *)
Definition keeps_to (pi : learner move) (I : list entry -> Prop) := I [] /\ forall h f g, I h ->
  (forall a, (forall seen, I ((a, seen) :: h)) -> f a <= g a) -> pi h f <= pi h g.

Lemma round_lottery (pi : learner move) seen : (forall h, lottery (pi h)) ->
  (forall a, lottery (seen a)) -> forall h, lottery (next_round pi seen h).
Proof. intros. apply followed_by_lottery; auto using image_lottery. Qed.

Lemma kept pi seen I T : keeps_to pi I -> (forall a, lottery (seen a)) -> forall f g,
  (forall h, length h = T -> I h -> f h <= g h) ->
  history (next_round pi seen) T f <= history (next_round pi seen) T g.
Proof.
  intros [Start Step] L. induction T; intros f g H; [now apply H|]. rewrite !history_S.
  apply IHT. intros h Length Ih. apply (Step h _ _ Ih). intros a Next. apply (E_le (L a)).
  intros o. apply H; [simpl; lia | easy].
Qed.

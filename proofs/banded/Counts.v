(* How many rounds can work towards the first levels, and what such counts make of regret. *)
From Coq Require Import Reals Lra Lia Psatz List Bool.
From Shillproof Require Import Definitions Banded Sums Lotteries Totals Bands Runs.
Import ListNotations.
Open Scope R_scope.

Definition probing (e : entry) := match role (fst e) with Survey => 0 | Probe _ => 1 end.
Definition surveying (e : entry) := match role (fst e) with Survey => 1 | Probe _ => 0 end.
(* The round works towards a level of at most j + 1. *)
Definition early j (e : entry) := one_if (pred (stage (fst e)) <=? j).
(* While the bands hold F, a round loses at most this against the best grid bid. *)
Definition cost (e : entry) := 2 / 2 ^ pred (stage (fst e)).

Lemma layer_cake l M : 2 / 2 ^ l <= sum M (fun j => / 2 ^ j * one_if (l <=? j)) + 2 / 2 ^ M.
Proof.
  induction M; cbn [sum]; [pose proof (half_power_mono 0 l ltac:(lia)); lra|].
  destruct (half_power M) as [? Half]. destruct (Nat.leb_spec l M); [simpl one_if; lra|].
  pose proof (half_power_mono (S M) l ltac:(lia)). rewrite sum_zero; [simpl one_if; lra|].
  intros i Hi. destruct (Nat.leb_spec l i); [lia | simpl; ring].
Qed.

Lemma log_horizon_large T : (1 <= T)%nat -> 1 <= log_horizon T.
Proof. intros H%le_INR%ln_mono; simpl in *; [rewrite ln_1 in H; unfold log_horizon|]; lra. Qed.

Lemma last_level alpha n T : 1 <= alpha -> 1 <= n <= INR T -> exists M,
  n < alpha * 4 ^ S M /\ (M = O \/ alpha * 4 ^ M <= n) /\ INR M <= log_horizon T.
Proof.
  intros Ha Hn.
  assert (Search : forall j, (exists M, n < alpha * 4 ^ S M /\ (M = O \/ alpha * 4 ^ M <= n)) \/
    alpha * 4 ^ S j <= n).
  { induction j as [|j [|]]; auto; [destruct (Rlt_dec n (alpha * 4 ^ 1)) |
      destruct (Rlt_dec n (alpha * 4 ^ S (S j)))]; eauto; right; lra. }
  destruct (Search T) as [(M & Top & Low) | C].
  - exists M. repeat split; auto. unfold log_horizon.
    pose proof (ln_mono 1 (INR T) ltac:(lra) ltac:(lra)) as Z. rewrite ln_1 in Z.
    destruct Low as [-> | Low]; [simpl; lra|]. pose proof (pow_lt 4 M ltac:(lra)) as P.
    pose proof (ln_mono (4 ^ M) (INR T) P ltac:(nra)) as G. pose proof (power_positive M).
    rewrite four_power, ln_mult, ln_pow in G by lra. pose proof ln_lt_2. pose proof (pos_INR M).
    nra.
  - pose proof (poly (S T) 3 ltac:(lra)) as B. replace (1 + 3) with 4 in B by ring.
    rewrite S_INR in B. nra.
Qed.

(* A mean, or a sum of means over several rounds. *)
Record additive (W : (entry -> R) -> R) : Prop := {
  W_le : forall f g, (forall x, f x <= g x) -> W f <= W g;
  W_plus : forall f g, W (fun x => f x + g x) = W f + W g;
  W_scale : forall c f, W (fun x => c * f x) = c * W f
}.

Lemma cost_from_counts W picked n T alpha beta b c :
  additive W -> (forall e, 0 <= picked e <= 1) -> W (fun _ => 1) <= n ->
  1 <= n <= INR T -> 1 <= alpha -> 0 <= beta -> 0 <= b -> 0 <= c ->
  (forall j, W (fun e => picked e * early j e)
    <= alpha * 4 ^ S j + beta * 2 ^ S j + INR (S j) * b + c) ->
  W (fun e => picked e * cost e)
  <= 8 * sqrt (alpha * n) + 4 * beta * log_horizon T + 4 * b + 2 * c.
Proof.
  intros [Le Plus Scale] Picked Size Hn Ha Hbeta Hb Hc Counts.
  destruct (last_level alpha n T Ha Hn) as (M & Top & Low & Few).
  pose proof (power_positive M) as P. pose proof (proj1 (half_power M)) as Q.
  set (layers k e := sum k (fun j => / 2 ^ j * (picked e * early j e))).
  assert (Layers : forall k, W (layers k) <= 4 * alpha * (2 ^ k - 1) + 2 * beta * INR k
    + b * (4 - (2 * INR k + 4) / 2 ^ k) + c * (2 - 2 / 2 ^ k)).
  { induction k; unfold layers; cbn [sum].
    - eapply Rle_trans; [apply (Le _ (fun _ => 0 * 1)); intros; lra|]. rewrite Scale. simpl. lra.
    - rewrite Plus, Scale. fold (layers k). pose proof (power_positive k).
      eapply Rle_trans; [apply Rplus_le_compat; [exact IHk|]|].
      { apply Rmult_le_compat_l; [left; apply half_power | apply Counts]. }
      rewrite four_power, S_INR. simpl. right. field. lra. }
  apply Rle_trans with (W (fun e => layers M e + 2 / 2 ^ M * 1)).
  { apply Le. intros e. unfold layers, cost.
    rewrite (sum_ext _ _ (fun j => picked e * (/ 2 ^ j * early j e))), sum_scale by (intros; ring).
    pose proof (layer_cake (pred (stage (fst e))) M). specialize (Picked e). unfold early. nra. }
  rewrite Plus, Scale. specialize (Layers M). pose proof (pos_INR M).
  set (root := sqrt (alpha * n)). assert (0 <= root) by apply sqrt_pos.
  assert (Root : root ^ 2 = alpha * n) by (apply pow2_sqrt; nra).
  assert (alpha * (2 ^ M - 1) <= root).
  { destruct Low as [-> | Low]; [simpl; lra|]. enough (alpha * 2 ^ M <= root) by lra.
    apply le_by_squares; [easy|]. rewrite four_power in Low. nra. }
  assert (n / 2 ^ M <= 2 * root).
  { apply div_le, le_by_squares; [easy | nra|]. simpl in Top. rewrite four_power in Top.
    replace ((2 * root * 2 ^ M) ^ 2) with (4 * root ^ 2 * (2 ^ M * 2 ^ M)) by ring.
    rewrite Root. nra. }
  assert (0 <= b * ((2 * INR M + 4) / 2 ^ M)) by (apply Rmult_le_pos; nra). nra.
Qed.

Lemma totals_additive (K : list entry -> distribution entry) T : (forall h, lottery (K h)) ->
  additive (fun f => history K T (total f)) /\ history K T (total (fun _ => 1)) = INR T.
Proof.
  intros L. pose proof (history_lottery L T) as LT. repeat split; intros.
  - apply (E_le LT). intros. now apply total_le.
  - rewrite <- (E_plus LT). apply (E_ext LT). intros. apply total_plus.
  - rewrite <- (E_scale LT). apply (E_ext LT). intros. apply total_scale.
  - rewrite <- (E_const LT (INR T)). apply (history_ext L). intros h <-. rewrite total_const. ring.
Qed.

Lemma costs_on_every_run pi seen I picked T alpha beta b :
  (forall h, lottery (pi h)) -> (forall a, lottery (seen a)) -> keeps_to pi I ->
  (forall e, 0 <= picked e <= 1) -> (1 <= T)%nat -> 1 <= alpha -> 0 <= beta -> 0 <= b ->
  (forall h j, length h = T -> I h -> total (fun e => picked e * early j e) h
    <= alpha * 4 ^ S j + beta * 2 ^ S j + INR (S j) * b) ->
  history (next_round pi seen) T (total (fun e => picked e * cost e))
  <= 8 * sqrt (alpha * INR T) + 4 * beta * log_horizon T + 4 * b.
Proof.
  intros Lpi Seen Keeps Picked HT%le_INR ? ? ? Counts. simpl INR in HT at 1.
  pose proof (round_lottery pi seen Lpi Seen) as L. destruct (totals_additive _ T L) as [W Size].
  eapply Rle_trans; [apply (cost_from_counts _ picked (INR T) T alpha beta b 0 W Picked)|]; try lra.
  intros j. rewrite Rplus_0_r, <- (E_const (history_lottery L T) (_ + _)).
  apply (kept pi seen I T Keeps Seen). auto.
Qed.

Section Counts.
  Variable the : plan.
  Hypothesis Sound : sound the.
  Local Notation K := (grid_size the).
  Local Notation L := (log_factor the).
  Local Notation gamma := (low_shill the).

  Definition key_position q b := (lo b + hi b) / 2 + 1 - gamma / shill_cdf the (price the q).
  Lemma key_range q b : lit the = true -> (q < K)%nat -> proper b -> let w := sqrt gamma / 2 in
    INR (key the q b) * w <= key_position q b < (INR (key the q b) + 1) * w /\
    key_position q b <= 2 - gamma.
  Proof.
    intros Lit Hq P w. destruct (shill_is_low the Sound Lit) as [Hg G]. specialize (G q Hq).
    assert (gamma <= gamma / shill_cdf the (price the q) <= 1)
      by (split; [apply le_div | apply div_le]; nra).
    assert (Range : 0 <= key_position q b <= 2 - gamma) by (unfold key_position, proper in *; lra).
    assert (W : 0 < w) by (pose proof (gamma_range the Sound Lit); unfold w; lra).
    unfold key. rewrite Lit. fold (key_position q b) w.
    pose proof (round_down_range (key_position q b / w) ltac:(apply le_div; lra)).
    assert (key_position q b / w * w = key_position q b) by (field; lra). repeat split; nra.
  Qed.

  (* No level has more blocks than this. *)
  Definition blocks := if lit the then 33 / 8 / sqrt gamma else INR K.
  Lemma few_keys : exists n, INR n <= blocks /\
    forall q b, (q < K)%nat -> proper b -> (key the q b < n)%nat.
  Proof.
    unfold blocks. destruct (lit the) eqn:Lit.
    2: { exists K. split; [lra|]. intros. unfold key. now rewrite Lit. }
    destruct (gamma_range the Sound Lit) as (Hg & Hs & Square).
    destruct (nat_floor (33 / 8 / sqrt gamma)) as (n & Hn); [apply le_div; lra|].
    exists n. split; [easy|]. intros q b Hq P. destruct (key_range q b Lit Hq P) as ([Low _] & Top).
    enough (S (key the q b) < S n)%nat by lia. apply INR_lt. rewrite !S_INR.
    eapply Rle_lt_trans; [|apply Hn]. apply le_div; [easy|].
    pose proof (pow2_ge_0 (sqrt gamma - 1 / 4)). lra.
  Qed.

  Lemma early_probes h bands c j : run the h bands -> 0 <= c ->
    (forall m k, total (probes_of m k) h <= probe_quota the m + c) ->
    total (fun e => probing e * early j e) h
    <= blocks * ((if lit the then 8 else 2) * L * 4 / 3 * (4 ^ S j - 1) + INR (S j) * c).
  Proof.
    intros Run Hc Quota. destruct few_keys as (n & Few & Keys).
    assert (Nonneg : forall m k e, 0 <= probes_of m k e)
      by (intros; destruct (probes_pick m k e); lra).
    apply Rle_trans with (total (fun e => sum (S j) (fun i => sum n (fun k => probes_of
      (S i) k e))) h).
    - apply total_le. intros e I.
      assert (0 <= sum (S j) (fun i => sum n (fun k => probes_of (S i) k e)))
        by auto using sum_nonneg.
      unfold probing, early. destruct role as [|k] eqn:Role; [lra|].
      destruct (Nat.leb_spec (pred (stage (fst e))) j); [|simpl one_if; lra].
      destruct (earlier_probes the Sound h bands Run e k I Role) as (? & _ & (b & ? & E) & ? & _).
      eapply Rle_trans; [|apply (term_le_sum _ _ (pred (stage (fst e)))); auto using sum_nonneg;
        lia].
      eapply Rle_trans; [|apply (term_le_sum _ _ k); [|rewrite E]; auto]. cbv beta.
      destruct (probes_cases (S (pred (stage (fst e)))) k e) as [[-> _] | [_ []]]; [simpl; lra|].
      split; [lia | easy].
    - rewrite total_sum. apply Rle_trans with (sum (S j) (fun i => blocks * (probe_quota the
        (S i) + c))).
      + apply sum_le. intros i _. rewrite total_sum.
        eapply Rle_trans; [apply sum_le; intros; apply Quota|]. rewrite sum_const.
        pose proof (probe_quota_large the Sound (S i)). nra.
      + rewrite sum_scale. right. f_equal. unfold probe_quota.
        induction (S j) as [|i IH]; [simpl; lra|]. cbn [sum]. rewrite IH, S_INR. simpl. lra.
  Qed.

  Definition alpha := 60 * L / sqrt gamma.
  Definition beta := 67 * L / gamma.
  Lemma lit_sizes : lit the = true -> 1 <= L / sqrt gamma /\ 0 <= beta /\ 0 <= blocks.
  Proof.
    intros Lit. destruct (gamma_range the Sound Lit) as (? & ? & ?).
    pose proof (factor_large the Sound). unfold blocks. rewrite Lit.
    repeat split; apply le_div; nra.
  Qed.
  (* The probes of the first levels leave room for their surveys. *)
  Lemma lit_rounds h bands c j : lit the = true -> run the h bands -> 0 <= c ->
    (forall m k, total (probes_of m k) h <= probe_quota the m + c) ->
    survey_quota the (S j) + total (fun e => probing e * early j e) h
    <= alpha * 4 ^ S j + beta * 2 ^ S j + INR (S j) * (blocks * c).
  Proof.
    intros Lit Run Hc Quota. pose proof (early_probes h bands c j Run Hc Quota) as Probes.
    destruct (lit_sizes Lit) as [? _]. unfold survey_quota.
    match goal with |- round_up ?x + _ <= _ => pose proof (round_up_range x) end.
    unfold alpha, beta, blocks in *. rewrite Lit in *. lra.
  Qed.

  Lemma lit_root a root T : lit the = true -> 0 <= root -> 0 <= a <= root ^ 2 ->
    sqrt (a * L / sqrt gamma * INR T) <= root * (sqrt (L * INR T) / sqrt (sqrt gamma)).
  Proof.
    intros Lit Hr Ha. destruct (gamma_range the Sound Lit) as (_ & Hs & _).
    replace (a * L / sqrt gamma * INR T) with (a * (L * INR T / sqrt gamma)) by (field; lra).
    rewrite sqrt_mult_alt, <- sqrt_div_alt by easy.
    apply Rmult_le_compat_r; [apply sqrt_pos | now apply sqrt_le].
  Qed.

  Lemma blind_costs pi seen I c T :
    (forall h, lottery (pi h)) -> (forall a, lottery (seen a)) -> keeps_to pi I ->
    lit the = false -> (1 <= T)%nat -> 0 <= c ->
    (forall h, length h = T -> I h -> exists bands, run the h bands /\
      forall m k, total (probes_of m k) h <= probe_quota the m + c) ->
    history (next_round pi seen) T (total cost)
    <= 13.1 * sqrt (INR K) * sqrt (L * INR T) + 4 * (INR K * c).
  Proof.
    intros Lpi Seen Keeps Blind HT Hc Runs. pose proof (factor_large the Sound).
    pose proof (size_positive the (has_bids the Sound)).
    apply Rle_trans with (history (next_round pi seen) T (total (fun e => probing e * cost e))).
    { apply (kept pi seen I T Keeps Seen). intros h Length (bands & Run & _)%Runs; [|easy].
      apply total_le. intros e ?%(blind_runs_only_probe the h bands Run Blind).
      unfold probing. destruct role; [easy | lra]. }
    eapply Rle_trans; [apply (costs_on_every_run pi seen I probing T (8 / 3 * (INR K * L)) 0
      (INR K * c));
      try (easy || nra)|].
    - intros e. unfold probing. destruct role; lra.
    - intros h j Length (bands & Run & Quota)%Runs; [|easy].
      eapply Rle_trans; [now apply (early_probes h bands c)|]. unfold blocks. rewrite Blind.
      assert (0 <= INR K * L) by nra. lra.
    - rewrite !Rmult_assoc, (sqrt_mult_alt (8 / 3)), (sqrt_mult_alt (INR K)) by lra.
      pose proof (sqrt_le (8 / 3) (13.1 / 8) ltac:(lra) ltac:(lra)).
      pose proof (Rmult_le_pos _ _ (sqrt_pos (INR K)) (sqrt_pos (L * INR T))). nra.
  Qed.
End Counts.

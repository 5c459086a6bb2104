(* The parameters that `banded` chooses give the paper's rate, up to a logarithm. *)
From Coq Require Import Reals Lra Lia Psatz List Bool.
From Shillproof Require Import Definitions Banded Sums Totals Bands Runs Counts.
Open Scope R_scope.

Lemma plan_is_sound K is_lit gamma G T : (1 <= K)%nat -> (1 <= T)%nat -> is_cdf G ->
  (is_lit = true -> 0 < gamma <= G 0) -> let the := plan_with K is_lit gamma G T in
  sound the /\ ln (2 * INR (grid_size the) ^ 3 * log_horizon T) <= log_factor the.
Proof.
  intros HK HT [Top Rises] Low the. split; [split | apply round_up_range];
    [easy | | apply round_up_whole |].
  - rewrite <- (Rplus_0_l 1). apply whole_gap; [now exists 0%Z | apply round_up_whole|].
    eapply Rlt_le_trans; [|apply round_up_range]. rewrite <- ln_1. apply ln_increasing; [lra|].
    pose proof (log_horizon_large T HT). pose proof (pow_R1_Rle _ 3 (le_INR 1 K HK)). nra.
  - intros ?%Low. split; [easy|]. intros q Hq. pose proof (price_range the HK q Hq).
    pose proof (Rises 0 (price the q)). pose proof (Rises (price the q) 1). simpl. lra.
Qed.

Lemma grid_of_size_range x y : 0 < x -> 1 <= y -> 2 * x <= y ->
  (1 <= grid_of_size x)%nat /\ x <= INR (grid_of_size x) <= y.
Proof.
  intros Hx Hy Half. pose proof (round_up_range x).
  destruct (round_down_range (round_up x)) as [_ Close]; [lra|]. fold (grid_of_size x) in Close.
  assert (x <= INR (grid_of_size x)).
  { apply whole_gap in Close; [lra | apply round_up_whole|]. eexists.
    now rewrite <- S_INR, INR_IZR_INZ. }
  split; [apply (INR_lt 0); simpl; lra|]. split; [easy|].
  destruct (round_down_range (round_up x)) as [Low _]; [lra|]. fold (grid_of_size x) in Low.
  destruct (le_lt_dec (grid_of_size x) 1) as [S%le_INR | S%le_INR]; simpl in S; lra.
Qed.

Lemma factor_is_small K T : (1 <= K)%nat -> (1 <= T)%nat -> INR K <= sqrt (INR T) ->
  0 <= round_up (ln (2 * INR K ^ 3 * log_horizon T)) <= 2 * log_horizon T.
Proof.
  intros HK%(le_INR 1) HT Small. pose proof (log_horizon_large T HT) as HH. simpl INR in HK at 1.
  assert (Two : ln 2 <= 3 / 4).
  { pose proof (ln_tangent 1.091 ltac:(lra)).
    pose proof (ln_mono 2 (1.091 ^ 8) ltac:(lra) ltac:(lra)) as G.
    rewrite ln_pow in G by lra. simpl in G. lra. }
  pose proof (ln_mono (INR K * INR K) (INR T) ltac:(nra)
    ltac:(rewrite <- (sqrt_sqrt (INR T)) by apply pos_INR; nra)) as Grid.
  pose proof (ln_tangent (log_horizon T * / 2) ltac:(lra)) as Log.
  pose proof (ln_mono 1 (INR K) ltac:(lra) HK). pose proof (ln_mono 1 _ ltac:(lra) HH).
  pose proof (round_up_range (ln (2 * INR K ^ 3 * log_horizon T))) as Range. revert Range.
  generalize (round_up (ln (2 * INR K ^ 3 * log_horizon T))).
  pose proof (pow_lt (INR K) 3 ltac:(lra)).
  rewrite !ln_mult, ?ln_pow, ?ln_Rinv, ?ln_1 in * by lra. pose proof ln_lt_2.
  unfold log_horizon in *. simpl. intros. lra.
Qed.

(* min (X, Y + Y') <= Y + X^(3/4) Y'^(1/4). *)
Lemma balance z X Y Y' Z : z <= X -> z <= Y + Y' -> 0 <= Y -> 0 <= Z -> X ^ 3 * Y' <= Z ^ 4 ->
  z <= Y + Z.
Proof.
  intros HX HY ? ? H. apply Rnot_lt_le. intros C.
  assert (Z ^ 3 <= X ^ 3) by (apply pow_incr; lra). assert (0 < X ^ 3) by (apply pow_lt; lra).
  replace (Z ^ 4) with (Z ^ 3 * Z) in H by ring. set (x := X ^ 3) in *. set (y := Z ^ 3) in *.
  clearbody x y. nra.
Qed.

Definition blind_constant how := match how with Phases => 35 | Batches => 41 end.
Definition rate_factor how T := match how with
  | Phases => 190 * log_horizon T | Batches => 439 * Rpower (log_horizon T) (9 / 8) end.

Section Corollary.
  Variables (G : R -> R) (T : nat).
  Hypothesis HT : (1 <= T)%nat.
  Hypothesis HG : G 0 <= 1.
  Local Notation t := (INR T).
  Local Notation log := (log_horizon T).
  Let c := Rpower t (1 / 3).
  Let g := sqrt (sqrt (G 0)).

  Lemma roots : 1 <= c <= sqrt t /\ c ^ 3 = t /\ c ^ 2 = Rpower t (2 / 3) /\
    1 <= sqrt log /\ sqrt log ^ 2 = log.
  Proof.
    pose proof (le_INR 1 T HT) as One. simpl INR in One at 1. pose proof (log_horizon_large T HT).
    repeat split.
    - rewrite <- (Rpower_O t) by lra. apply Rle_Rpower; lra.
    - rewrite <- Rpower_sqrt by lra. apply Rle_Rpower; lra.
    - rewrite <- (pow_1 t). apply Rpower_root; simpl; lra.
    - unfold c. rewrite <- Rpower_pow, Rpower_mult by apply exp_pos. f_equal. simpl. lra.
    - rewrite <- sqrt_1. now apply sqrt_le_1_alt.
    - apply pow2_sqrt. lra.
  Qed.
  Lemma fourth_root : 0 < G 0 -> 0 < g <= 1 /\ g ^ 4 = G 0.
  Proof.
    intros P. repeat split; [now apply sqrt_lt_R0, sqrt_lt_R0 | |].
    - apply sqrt_le; [lra|]. apply sqrt_le; lra.
    - replace (g ^ 4) with ((g ^ 2) ^ 2) by ring. unfold g.
      rewrite !pow2_sqrt; auto using sqrt_pos, Rlt_le.
  Qed.

  Lemma blind_grid : let K := grid_size (blind_plan G T) in (1 <= K)%nat /\ c / 8 <= INR K <= c.
  Proof. pose proof roots. apply grid_of_size_range; fold c; lra. Qed.
  Lemma lit_grid : 0 < G 0 -> let K := grid_size (lit_plan G T) in
    (1 <= K)%nat /\ sqrt t * g / 16 <= INR K <= sqrt t.
  Proof. intros [? _]%fourth_root. destruct roots as [? _]. apply grid_of_size_range; fold g; nra.
  Qed.

  Lemma root_is_small L : 0 <= L <= 2 * log -> 0 <= sqrt (L * t) <= 1.4143 * sqrt log * sqrt t.
  Proof.
    intros HL. destruct roots as (? & _ & _ & ? & Square). split; [apply sqrt_pos|].
    rewrite sqrt_mult_alt by easy. apply Rmult_le_compat_r; [lra|]. apply sqrt_le; lra.
  Qed.

  Lemma blind_bound how : regret_bound how (blind_plan G T) T
    <= blind_constant how * sqrt log * c ^ 2.
  Proof.
    destruct roots as (Hc & Cube & _ & Hh & _), blind_grid as (HK & Low & High).
    pose proof (root_is_small _ (factor_is_small _ T HK HT ltac:(lra))) as Root.
    unfold regret_bound. cbn [lit log_factor blind_plan plan_with grid_size] in *.
    set (k := INR (grid_of_size _)) in *. set (root := sqrt (_ * t)) in *.
    assert (2 * t / k <= 16 * c ^ 2) by (apply div_le; [lra|]; assert (0 < c ^ 2) by nra; nra).
    assert (sqrt k * sqrt t <= c ^ 2).
    { rewrite <- sqrt_mult_alt by lra. apply sqrt_le; [nra|]. pose proof (pos_INR T).
      replace ((c ^ 2) ^ 2) with (c * c ^ 3) by ring. rewrite Cube. nra. }
    assert (sqrt k * root <= 1.4143 * sqrt log * c ^ 2).
    { pose proof (sqrt_pos k). apply Rle_trans with (1.4143 * sqrt log * (sqrt k * sqrt t)); nra. }
    assert (0 <= c ^ 2 <= sqrt log * c ^ 2) by (split; nra).
    destruct how; simpl blind_constant; lra.
  Qed.

  Lemma lit_bound how : 0 < G 0 -> regret_bound how (lit_plan G T) T <= match how with
    | Phases => 120 * sqrt log * (sqrt t / g) + 536 * log ^ 2 / G 0
    | Batches => 361 * sqrt log * (sqrt t / g) + 536 * log ^ 3 / G 0 end.
  Proof.
    intros P. destruct roots as (Hc & _ & _ & Hh & _), (lit_grid P) as (HK & Low & High).
    destruct (fourth_root P) as [Hg _]. pose proof (factor_is_small _ T HK HT High) as HL.
    pose proof (root_is_small _ HL) as Root. pose proof (log_horizon_large T HT).
    unfold regret_bound. cbn [lit log_factor lit_plan plan_with grid_size low_shill] in *.
    fold g in |- *.
    fold g in Low, HL, Root. set (k := INR (grid_of_size _)) in *. set (L := round_up _) in *.
    pose proof (Rinv_0_lt_compat _ P). pose proof (Rinv_0_lt_compat g ltac:(lra)).
    assert (0 < sqrt t / g) by nra.
    assert (2 * t / k <= 32 * (sqrt t / g)).
    { apply div_le; [nra|]. rewrite <- (sqrt_sqrt t) at 1 by apply pos_INR.
      replace (2 * _) with (32 * (sqrt t / g) * (sqrt t * g / 16)) by (field; lra). nra. }
    assert (sqrt (L * t) / g <= 1.4143 * sqrt log * (sqrt t / g)) by nra.
    assert (sqrt t / g <= sqrt log * (sqrt t / g)) by nra.
    assert (0 < log / G 0) by nra. assert (0 < log * (log / G 0)) by nra.
    assert (L * (log / G 0) <= 2 * log * (log / G 0)) by (apply Rmult_le_compat_r; lra).
    assert (L * (log * (log / G 0)) <= 2 * log * (log * (log / G 0)))
      by (apply Rmult_le_compat_r; lra).
    destruct how; lra.
  Qed.

  Lemma best_plan_cases how : let U the := regret_bound how the T in
    best_plan how G T = lit_plan G T /\ 0 < G 0 /\ U (lit_plan G T) <= U (blind_plan G T) \/
    best_plan how G T = blind_plan G T /\ (0 < G 0 -> U (blind_plan G T) <= U (lit_plan G T)).
  Proof.
    unfold best_plan, below. destruct (Rle_dec (G 0) 0); [right; split; [easy | lra]|].
    destruct Rle_dec; [left | right]; repeat split; lra.
  Qed.

  Theorem best_plan_is_allowed how : exists K is_lit, best_plan how G T = plan_with K is_lit
    (G 0) G T /\
    (1 <= K)%nat /\ (is_lit = true -> 0 < G 0).
  Proof.
    destruct (best_plan_cases how) as [(-> & P & _) | [-> _]]; do 2 eexists; (split;
      [reflexivity|]);
      (split; [|easy]); [now apply lit_grid | apply blind_grid].
  Qed.

  Theorem never_worse_than_blind how :
    regret_bound how (best_plan how G T) T <= blind_constant how * sqrt log * Rpower t (2 / 3).
  Proof.
    destruct roots as (_ & _ & <- & _). pose proof (blind_bound how).
    destruct (best_plan_cases how) as [(-> & _ & ?) | [-> _]]; lra.
  Qed.

  Theorem at_the_rate how gamma : 0 < gamma <= G 0 ->
    regret_bound how (best_plan how G T) T <= rate_factor how T * rate T gamma.
  Proof.
    intros Low. assert (P : 0 < G 0) by lra. destruct (fourth_root P) as [Hg Fourth].
    pose proof (never_worse_than_blind how) as Blind. pose proof (lit_bound how P) as Lit.
    assert (Best : regret_bound how (best_plan how G T) T <= regret_bound how (lit_plan G T) T)
      by (destruct (best_plan_cases how) as [(-> & _) | [-> ?]]; auto; lra).
    destruct roots as (Hc & Cube & Square & Hh & Root). pose proof (log_horizon_large T HT) as HH.
    set (E := Rpower log (9 / 8)).
    assert (HE : log <= E) by (rewrite <- (Rpower_1 log) at 1 by lra; apply Rle_Rpower; lra).
    assert (Hs : sqrt log <= log) by nra. set (p := sqrt t / g) in *.
    assert (Hp : 0 < p) by (apply Rdiv_lt_0_compat; lra).
    unfold rate. apply Rmin_case.
    { eapply Rle_trans; [exact Blind|]. apply Rmult_le_compat_r; [left; apply exp_pos|].
      destruct how; simpl; fold E; lra. }
    apply Rle_trans with (rate_factor how T * p).
    2: { apply Rmult_le_compat_l; [destruct how; simpl; fold E; lra|].
      apply Rmult_le_compat_l; [lra|]. apply Rinv_le_contravar; [apply exp_pos|].
      replace (1 / 4) with (/ 2 * / 2) by lra. rewrite <- Rpower_mult, !Rpower_sqrt;
        [now apply sqrt_le_1_alt, sqrt_le_1_alt | lra | apply exp_pos]. }
    assert (Product : (c ^ 2) ^ 3 / G 0 = p ^ 4).
    { replace ((c ^ 2) ^ 3) with ((c ^ 3) ^ 2) by ring.
      rewrite Cube, <- Fourth, <- (pow2_sqrt t) by apply pos_INR. unfold p. field. lra. }
    rewrite <- Square in Blind. pose proof (pow_lt p 4 Hp) as P4.
    destruct how; simpl rate_factor; simpl blind_constant in Blind; fold E.
    - apply Rle_trans with (120 * sqrt log * p + 70 * log * p); [|nra].
      apply (balance _ _ _ (536 * log ^ 2 / G 0) _ Blind); [lra | nra | nra|].
      replace (_ * _) with (35 ^ 3 * 536 * (sqrt log ^ 3 * log ^ 2) * ((c ^ 2) ^ 3 / G 0))
        by (field; lra).
      rewrite Product, (Rpow_mult_distr _ p). apply Rmult_le_compat_r; [lra|].
      replace (sqrt log ^ 3) with (sqrt log * sqrt log ^ 2) by ring. rewrite Root.
      assert (0 < log ^ 3) by (apply pow_lt; lra).
      assert (0 <= sqrt log * log ^ 3 <= log * log ^ 3)
        by (split; [apply Rmult_le_pos | apply Rmult_le_compat_r]; lra).
      lra.
    - apply Rle_trans with (361 * sqrt log * p + 78 * E * p); [|nra].
      apply (balance _ _ _ (536 * log ^ 3 / G 0) _ Blind); [lra | nra | nra|].
      replace (_ * _) with (41 ^ 3 * 536 * (sqrt log ^ 3 * log ^ 3) * ((c ^ 2) ^ 3 / G 0))
        by (field; lra).
      rewrite Product, (Rpow_mult_distr _ p). apply Rmult_le_compat_r; [lra|].
      replace (sqrt log ^ 3 * log ^ 3) with (E ^ 4); [pose proof (pow_lt E 4 ltac:(lra)); lra|].
      unfold E. rewrite <- Rpower_sqrt, <- !Rpower_pow, !Rpower_mult, <- Rpower_plus
        by (lra || apply exp_pos).
      f_equal. simpl. lra.
  Qed.
End Corollary.

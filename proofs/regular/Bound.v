(* Every learner has regret of at least regular_rate / 800 on a market that meets Assumption 1. *)
From Coq Require Import Reals Lra Lia Psatz.
From Shillproof Require Import Definitions Regular Sums Lotteries Information Reports Testing
  Discrete
  Continuous Buyers Assouad Flips.
Open Scope R_scope.

Section Markets.
  Variables (N : nat) (delta eta gamma : R).
  Hypothesis Allowed : allowed N delta eta.
  Hypothesis Hg : 0 <= gamma <= 1.
  Local Notation s := (segment N).
  Local Notation start := (cell_start N).
  Local Notation F := (regular_cdf N delta eta).
  Let Heta := barely_rounded _ _ _ Allowed.
  Let Hdelta := low_enough _ _ _ Allowed.
  Let Hs := segment_range _ _ _ Allowed.

  Lemma chance_eq i : (i < N)%nat -> cell_chance N i * (start i * (start i + 3 * s)) = 3 * s /\
    0 <= cell_chance N i /\ 0 <= cell_value N i <= 1.
  Proof.
    intros ?%(in_J _ _ _ Allowed). unfold cell_chance, cell_value. rewrite next_start.
    pose proof (Rinv_le_contravar (start i) (start i + 3 * s)). repeat split; try lra. field. lra.
  Qed.
  Lemma chances_total : sum N (cell_chance N) = 1.
  Proof.
    rewrite (sum_ext _ _ (fun i => - / start (S i) - - / start i))
      by (intros; unfold cell_chance; ring).
    rewrite (sum_telescope N (fun i => - / start i)).
    destruct (start_ends _ _ _ Allowed) as [-> ->]. lra.
  Qed.

  (* 1 on the cell with its rounded corners. A bid is near two cells at most. *)
  Let near i p := at_most (start i - eta) p - at_most (start (S i) + eta) p.
  Lemma near_two p : sum N (fun i => near i p) <= 2.
  Proof.
    pose proof (Rplus_le_compat _ _ _ _ (cells_disjoint (fun i => start i - eta) N p)
      (cells_disjoint (fun i => start i + eta) N p)) as Both. rewrite <- sum_plus in Both.
    eapply Rle_trans; [|exact Both]. apply sum_le. intros i _. unfold near, at_most.
    rewrite next_start.
    repeat destruct Rle_dec; lra.
  Qed.

  Theorem some_signs_are_hard k q policy T : is_grid k q ->
    (forall past i, lottery (policy past i)) ->
    let D := 36.2 * delta ^ 2 + gamma * (1.37 * (delta / s) ^ 2) in exists signs,
    INR T * (delta / 6 * (1 - 2 / 3 * sqrt (D / (2 * INR N) * INR T)) - eta)
    <= regret_with_values policy N (cell_chance N) (cell_value N) (cell_rival N signs) k q (F signs)
      (two_point_shill gamma) T.
  Proof.
    intros Grid Policy D. pose proof (pow2_ge_0 (delta / s)). pose proof (pow2_ge_0 delta).
    pose proof (fun signs => regular_is_cdf N delta eta Allowed signs) as Cdf.
    assert (Zero : forall signs, F signs 0 = 0) by (intros; apply F_outside; easy || lra).
    assert (Buyer : forall signs, lottery (rounded_up (F signs) k q)) by auto using rounded_lottery.
    replace (delta / 6) with (INR N * (3 * s * delta)) by nra.
    apply (assouad N (cell_chance N) policy
      (fun signs p => feedback (rounded_up (F signs) k q) (two_point_shill gamma) (q p))
      (fun signs i p => cell_loss N delta eta i signs (q p))
      (fun _ i p => 18.1 * delta ^ 2 * near i (q p) + gamma * (1.37 *
        (delta / s) ^ 2) * cell_chance N i));
      auto using chances_total.
    - intros. apply feedback_lottery; [easy | now apply coin_lottery].
    - apply chance_eq.
    - unfold D. repeat split; nra.
    - intros signs i p Hi.
      assert (Cases : near i (q p) >= 0 /\ F signs (q p) = F (flip i signs) (q p) \/
        near i (q p) = 1 /\ start i - eta <= q p <= start i + 3 * s + eta).
      { pose proof (same_outside N delta eta i Allowed Hi signs _ (q p) (proj1
          (flip_is_opposite i signs))).
        unfold near, at_most. rewrite next_start. repeat destruct Rle_dec; lra. }
      eapply KL_weaken; [apply feedback_KL; try apply Buyer;
        [apply (grid_range k q Grid) | easy | now apply (buyers_are_close N delta eta i)|]|];
        fold (rounded_up (F signs) k q) (rounded_up (F (flip i signs)) k q); rewrite !rounded_cdf
          by easy.
      + destruct Cases as [[_ ?] | [_ In]]; [now left | right].
        pose proof (wins_are_close N delta eta i Allowed Hi signs _ In).
        pose proof (wins_are_close N delta eta i Allowed Hi (flip i signs) _ In). lra.
      + destruct Cases as [[? ->] | [-> In]]; [nra|].
        pose proof (wins_are_close N delta eta i Allowed Hi signs _ In). lra.
    - intros _ p. rewrite sum_plus, !sum_scale, chances_total. pose proof (near_two (q p)).
      unfold D. nra.
    - intros signs i p Hi. apply losses_add_up; auto. apply (grid_range k q Grid).
    - intros signs i p Hi. destruct (chance_eq i Hi) as (E & Nonneg & _).
      destruct (losses_add_up N delta eta i Allowed Hi signs (q p) (grid_range k q Grid p))
        as [_ Sum].
      eapply Rle_trans; [|apply Rmult_le_compat_l; [easy | exact Sum]].
      assert (0 <= cell_chance N i * s ^ 2 * delta) by (repeat apply Rmult_le_pos; lra).
      rewrite <- E at 1. lra.
  Qed.
End Markets.

Lemma regular_rate_facts T gamma : (1 <= T)%nat -> 0 < gamma <= 1 -> let r :=
  regular_rate T gamma in
  0 < r /\ INR T <= r ^ 2 /\ r ^ 5 <= INR T ^ 3 /\ r ^ 4 * gamma <= INR T ^ 2.
Proof.
  intros HT Hg r. destruct (rate_facts T gamma HT Hg) as (P & R2 & _ & R4). apply le_INR in HT.
  simpl in HT.
  assert (E : r = Rmin (Rpower (INR T) (3 / 5)) (rate T gamma)).
  { unfold rate. rewrite Rmin_assoc, (Rmin_left (Rpower _ _) (Rpower _ _));
      [easy | apply Rle_Rpower; lra]. }
  assert (Positive : 0 < r) by (rewrite E; apply Rmin_pos; [apply exp_pos | easy]).
  repeat split; [easy | | |].
  - rewrite E. apply Rmin_case; [|easy]. rewrite <- (pow2_sqrt (INR T)) at 1 by lra. apply pow_incr.
    split; [apply sqrt_pos|]. rewrite <- Rpower_sqrt by lra. apply Rle_Rpower; lra.
  - rewrite <- (Rpower_root (INR T) (3 / 5) 5 3) by (simpl; lra). apply pow_incr.
    split; [lra | apply Rmin_l].
  - eapply Rle_trans; [|exact R4]. apply Rmult_le_compat_r, pow_incr; [lra|]. split; [lra|].
    rewrite E. apply Rmin_r.
Qed.

Lemma the_papers_rate T gamma : (1 <= T)%nat -> Rpower (INR T) (- (2 / 5)) <= gamma ->
  regular_rate T gamma = rate T gamma.
Proof.
  intros HT%le_INR Hg. simpl in HT.
  assert (sqrt (INR T) / Rpower gamma (1 / 4) <= Rpower (INR T) (3 / 5)).
  { apply div_le; [apply exp_pos|]. eapply Rle_trans.
    2: { apply Rmult_le_compat_l; [left; apply exp_pos|]. apply Rle_Rpower_l; [lra|].
    split; [apply exp_pos | exact Hg]. }
    fold (Rpower (INR T) (- (2 / 5))). rewrite Rpower_mult, <- Rpower_plus, <- Rpower_sqrt by lra.
    apply Rle_Rpower; lra. }
  pose proof (Rle_Rpower (INR T) (3 / 5) (2 / 3) HT ltac:(lra)). unfold regular_rate, rate.
  rewrite !Rmin_right; lra.
Qed.

Theorem regular_bound T gamma : (1 <= T)%nat -> 0 < gamma <= 1 -> exists N delta,
  let F := regular_cdf N delta (/ (54000000 * INR N * INR T ^ 2)) in
  (forall i, (i < N)%nat -> 0 <= cell_chance N i /\ 0 <= cell_value N i <= 1) /\
  sum N (cell_chance N) = 1 /\ (forall signs, is_cdf (F signs) /\ assumption_1 (F signs)) /\
  forall k q policy, is_grid k q -> (forall past i, lottery (policy past i)) -> exists signs,
    regular_rate T gamma / 800 <= regret_with_values policy N (cell_chance N) (cell_value N)
      (cell_rival N signs) k q (F signs) (two_point_shill gamma) T.
Proof.
  intros HT Hg. destruct (regular_rate_facts T gamma HT Hg) as (Hr & R2 & R5 & R4).
  apply le_INR in HT. simpl INR in HT at 1. set (r := regular_rate T gamma) in *.
  set (t := INR T) in *.
  set (n := r ^ 2 / t). assert (N1 : 1 <= n) by (apply le_div; lra).
  assert (N2 : r / t * n ^ 2 <= 1).
  { replace (r / t * n ^ 2) with (r ^ 5 / t ^ 3) by (unfold n; field; lra).
    apply div_le; [apply pow_lt|]; lra. }
  assert (N3 : gamma * n ^ 2 <= 1).
  { replace (gamma * n ^ 2) with (r ^ 4 * gamma / t ^ 2) by (unfold n; field; lra).
    apply div_le; [apply pow_lt|]; lra. }
  destruct (nat_floor n) as (N & HN); [lra|].
  assert (Cells : (1 <= N)%nat) by (apply (INR_lt 0); simpl; lra).
  pose proof (le_INR _ _ Cells) as One. simpl INR in One at 1.
  assert (Hrt : 0 < r / t) by (apply Rdiv_lt_0_compat; lra).
  exists N, (2 / 243 * (r / t)). set (eta := / (54000000 * INR N * t ^ 2)).
  assert (Tiny : 0 < eta /\ eta * INR N * t ^ 2 = / 54000000).
  { split; [apply Rinv_0_lt_compat, Rmult_lt_0_compat; nra | unfold eta; field; lra]. }
  assert (Allowed : allowed N (2 / 243 * (r / t)) eta).
  { split; [easy | split; [lra|] | split; [easy|]].
    - replace (8 * _ / 3) with (2 / 243 / INR N ^ 2) by (unfold segment; field; lra).
      apply le_div; [nra|]. assert (INR N ^ 2 <= n ^ 2) by nra. clear R2 R4 R5. nra.
    - replace (segment N / _) with (/ (18000000 * INR N)) by (unfold segment; field; lra).
      assert (1 <= t ^ 2) by (clear - HT; nra). apply Rinv_le_contravar; [lra | clear - One H; nra].
      }
  split; [intros; now apply (chance_eq N _ _ Allowed)|].
  split; [apply (chances_total N _ _ Allowed)|].
  split; [auto using regular_is_cdf, regular_meets_assumption_1|]. intros k q policy Grid Policy.
  destruct (some_signs_are_hard N _ eta gamma Allowed ltac:(lra) k q policy T Grid Policy)
    as (signs & Hard).
  exists signs. eapply Rle_trans; [|exact Hard]. fold t. set (root := sqrt _).
  assert (Root : root <= 0.1276).
  { apply sqrt_le; [lra|].
    replace (_ * t) with ((2 / 243) ^ 2 / 2 * ((36.2 * n + 443.88 * gamma * n * INR N ^ 2) / INR N))
      by (unfold n, segment, Q2R; simpl; field; lra).
    enough ((36.2 * n + 443.88 * gamma * n * INR N ^ 2) / INR N <= 480.1) by lra.
    clearbody n. clear - N1 N3 HN One Hg. apply div_le; [lra|]. apply (Rmult_le_reg_r n); [lra|].
    assert (gamma * n ^ 2 * INR N ^ 2 <= 1 * INR N ^ 2) by (apply Rmult_le_compat_r; nra).
    assert (0 <= (n - INR N) * (2 * INR N - n)) by (apply Rmult_le_pos; lra). nra. }
  replace (t * _) with (r / 729 * (1 - 2 / 3 * root) - t * eta) by (field; lra).
  assert (1 <= r) by (clear - R2 HT Hr; nra). clearbody root eta.
  assert (t * eta <= / 54000000).
  { clear - Tiny One HT. assert (1 <= INR N * t) by nra. assert (0 < t * eta) by nra. nra. }
  clear - Root H H0. nra.
Qed.

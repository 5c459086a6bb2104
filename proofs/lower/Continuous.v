(* Theorem 3 on the paper's own instances, for every learner of finite precision. *)
From Coq Require Import Reals Lra Lia Psatz.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions Sums Lotteries Information Reports Testing Planted
  Tuning.
Open Scope R_scope.

Section Grid.
  Variables (k : nat) (q : nat -> R).
  Hypothesis Grid : is_grid k q.

  Lemma grid_range j : 0 <= q j <= 1.
  Proof.
    destruct Grid as (? & Mono & Top). pose proof (Mono 0 j ltac:(lia))%nat.
    pose proof (Mono j (j + k) ltac:(lia))%nat. pose proof (Top (j + k) ltac:(lia))%nat. lra.
  Qed.
  (* The cell j of the grid runs from (before j) to (q j). *)
  Let before j := match j with O => 0 | S i => q i end.
  Lemma before_le j : 0 <= before j <= q j.
  Proof. destruct j; simpl; split; try apply grid_range; try lra. apply Grid. lia. Qed.

  Section Buyer.
    Variable F : R -> R.
    Hypothesis Cdf : is_cdf F.
    Hypothesis Zero : F 0 = 0.
    Let weight j := F (q j) - match j with O => 0 | S i => F (q i) end.

    Lemma weight_eq j : weight j = F (q j) - F (before j).
    Proof. destruct j; unfold weight; simpl; lra. Qed.
    Lemma weight_nonneg j : 0 <= weight j.
    Proof.
      rewrite weight_eq. destruct (before_le j), (grid_range j), (proj2 Cdf (before j) (q j)); lra.
    Qed.
    Lemma weight_total : sum (S k) weight = 1.
    Proof.
      rewrite (sum_ext _ _ (fun j => F (before (S j)) - F (before j))) by (intros; apply weight_eq).
      rewrite (sum_telescope (S k) (fun j => F (before j))). simpl.
      rewrite (proj2 (proj2 Grid)), (proj1 Cdf) by lia. lra.
    Qed.
    Lemma rounded_lottery : lottery (rounded_up F k q).
    Proof. apply masses_lottery; [intros; apply weight_nonneg | apply weight_total]. Qed.

    Lemma rounded_cdf i : cdf (rounded_up F k q) (q i) = F (q i).
    Proof.
      destruct Grid as (_ & Mono & Top). pose proof (grid_range i).
      transitivity (F (Rmin (before (S k)) (q i)) - F (Rmin (before 0) (q i))).
      - rewrite <- (sum_telescope (S k) (fun j => F (Rmin (before j) (q i)))). apply sum_ext.
        intros j _.
        fold (weight j). rewrite weight_eq. pose proof (before_le j).
        change (before (S j)) with (q j). unfold at_most.
        destruct Rle_dec; [rewrite !Rmin_left by lra; ring|].
        assert (q i <= before j); [|rewrite !Rmin_right by lra; ring].
        destruct (le_dec j i) as [?%Mono |]; [lra|]. destruct j; [lia|]. apply Mono. lia.
      - simpl. rewrite (Top k), Rmin_right, Rmin_left by (lia || lra). lra.
    Qed.
  End Buyer.

  Variables (left h eps gamma : R).
  Hypothesis InJ : cell_in_J left h.
  Hypothesis He : 0 < eps <= 1 / 8.
  Hypothesis Gentle : eps <= height_ratio_limit * h.
  Hypothesis Hg : 0 <= gamma <= 1.
  Let F := planted left h eps.
  Let Cdf : is_cdf F := planted_cdf left h InJ eps (proj1 He) Gentle.

  Lemma baseline_zero : baseline 0 = 0.
  Proof. pose proof (baseline_pieces 0). lra. Qed.
  Lemma planted_zero : F 0 = 0.
  Proof.
    unfold F, planted. rewrite bump_outside, baseline_zero; [lra | assumption | destruct InJ; lra].
  Qed.

  (* Chi-square, cell by cell of the grid. Only those that meet the planted cell count. *)
  Lemma buyers_KL :
    KL_le (rounded_up baseline k q) (rounded_up F k q) (128 * (PI + 2) ^ 2 / 9 * eps ^ 2 / h).
  Proof.
    set (slope := 2 * (PI + 2) * eps / h). set (reach j := clamp left h (before j)).
    apply KL_weaken with (sum (S k) (fun j => 32 / 9 * slope ^ 2 * (reach (S j) - reach j))).
    - apply KL_chi_square; auto using weight_total, baseline_cdf, baseline_zero, planted_zero.
      intros j _.
      rewrite !weight_eq by auto using baseline_zero, planted_zero. unfold reach.
      change (before (S j)) with (q j).
      pose proof (before_le j) as B. pose proof (proj2 (grid_range j)) as Q.
      destruct (baseline_across left h InJ _ _ B Q) as [Pos Across].
      pose proof (planted_keeps_half left h InJ eps (proj1 He) Gentle _ _ B Q) as Half.
      fold F in Half.
      pose proof (lift_slope left h InJ eps (proj1 He) _ _ (proj2 B)) as Slope. fold slope in Slope.
      replace (baseline _ - _ - _) with (- (lift left h eps (q j) - lift left h eps (before j)))
        by (unfold F, planted, lift; ring).
      apply Rabs_le_between in Slope. set (d := lift _ _ _ _ - _) in *.
      set (m := clamp _ _ _ - _) in *. clearbody d m slope.
      assert (0 <= slope ^ 2 * m) by (pose proof (pow2_ge_0 slope); nra).
      assert (d ^ 2 <= (slope * m) ^ 2) by nra.
      repeat split; try lra. nra.
    - rewrite sum_scale, sum_telescope. unfold reach. simpl before.
      rewrite (proj2 (proj2 Grid) k) by lia.
      pose proof (clamp_cases left h InJ 0). pose proof (clamp_cases left h InJ 1). destruct InJ.
      replace (clamp left h 1 - clamp left h 0) with h by lra. right. unfold slope. field. lra.
  Qed.

  Lemma grid_round_KL i : let cell := at_most left (q i) - at_most (left + h) (q i) in
    KL_le (feedback (rounded_up baseline k q) (two_point_shill gamma) (q i))
      (feedback (rounded_up F k q) (two_point_shill gamma) (q i))
      (32 * eps ^ 2 * cell + gamma * (128 * (PI + 2) ^ 2 / 9 * eps ^ 2 / h)).
  Proof.
    pose proof (lift_range left h InJ eps (proj1 He) (q i)) as Range.
    pose proof (lift_outside left h InJ eps (q i)) as Outside.
    pose proof (baseline_on_J (q i)) as OnJ.
    assert (E : F (q i) = baseline (q i) + lift left h eps (q i)) by reflexivity.
    eapply KL_weaken; [apply feedback_KL; try apply rounded_lottery; try apply buyers_KL;
      try apply grid_range|];
      auto using baseline_cdf, baseline_zero, planted_zero;
        fold (rounded_up baseline k q) (rounded_up F k q);
      rewrite !rounded_cdf, E by auto using baseline_zero, planted_zero; destruct InJ.
    - lra.
    - unfold at_most. repeat destruct Rle_dec; try (rewrite Outside; lra). nra.
  Qed.
End Grid.

Lemma planted_loss left h eps p : cell_in_J left h -> 0 < eps -> 0 <= p <= 1 ->
  eps * (1 - (at_most left p - at_most (left + h) p))
  <= utility (planted left h eps) 1 (left + h / 2) - utility (planted left h eps) 1 p.
Proof.
  intros InJ He Hp. pose proof (bump_range left h InJ p).
  pose proof (bump_outside left h InJ p) as Outside.
  pose proof InJ as (? & ? & ?). rewrite !planted_utility, bump_peak by (assumption || lra).
  destruct (baseline_utility p p) as (_ & _ & ?); try lra. destruct (baseline_on_J (left + h / 2));
    [lra|].
  unfold utility at 1, at_most. repeat destruct Rle_dec; try (rewrite Outside; lra). nra.
Qed.

Section Cells.
  Variables (n : nat) (h : R).
  Hypothesis Fill : cells_fill_J n h.
  Let cell a p := at_most (left_end h a) p - at_most (left_end h a + h) p.

  Lemma four_cells : 4 <= INR n.
  Proof.
    destruct Fill. replace 4 with (INR 4) by (simpl; lra). apply le_INR, (INR_lt 3). simpl. nra.
  Qed.
  Lemma each_in_J a : (a < n)%nat -> cell_in_J (left_end h a) h.
  Proof.
    intros Ha%le_INR. rewrite S_INR in Ha. pose proof (pos_INR a). destruct Fill.
    unfold cell_in_J, left_end. nra.
  Qed.
  Lemma one_cell p : sum n (fun a => cell a p) <= 1.
  Proof.
    eapply Rle_trans; [|apply (cells_disjoint (left_end h) n p)]. apply sum_le. intros a _.
    replace (left_end h (S a)) with (left_end h a + h) by (unfold left_end; rewrite S_INR; ring).
    apply Rle_refl.
  Qed.
  (* A bid lies in one cell of n, and 1 / n is at most 8 h. *)
  Lemma mean_over_cells f p c d : 0 <= c -> (forall a, (a < n)%nat -> f a <= c * cell a p + d) ->
    mean n f <= 8 * h * c + d.
  Proof.
    intros Hc H%sum_le. rewrite sum_plus, sum_scale, sum_const in H.
    pose proof four_cells. pose proof (one_cell p). destruct Fill. apply div_le; [lra|].
    assert (1 <= 8 * h * INR n) by nra. nra.
  Qed.

  Variable eps : R.
  Hypothesis He : 0 < eps <= 1 / 8.

  Lemma local_KL p :
    mean n (fun a => bernoulli_kl (baseline p) (planted (left_end h a) h eps p))
      <= 256 * h * eps ^ 2.
  Proof.
    eapply Rle_trans; [apply (mean_over_cells _ p (32 * eps ^ 2) 0); [nra|] | lra].
    intros a InJ%each_in_J. pose proof (lift_range _ _ InJ eps (proj1 He) p).
    pose proof (lift_outside _ _ InJ eps p) as Outside. destruct InJ as (? & ? & ?).
    change (planted _ h eps p) with (baseline p + lift (left_end h a) h eps p).
    unfold cell, at_most. repeat destruct Rle_dec;
      try (rewrite Outside, Rplus_0_r, bernoulli_kl_same; lra).
    destruct (baseline_on_J p); [lra|]. eapply Rle_trans; [apply bernoulli_bound|]; nra.
  Qed.

  Lemma mean_round_KL k q gamma i : is_grid k q -> eps <= height_ratio_limit * h ->
    0 <= gamma <= 1 ->
    let seen F := feedback (rounded_up F k q) (two_point_shill gamma) (q i) in
    exists price, mean n price <= K * (h * eps ^ 2 + gamma * eps ^ 2 / h) /\
      forall a, (a < n)%nat ->
        KL_le (seen baseline) (seen (planted (left_end h a) h eps)) (price a).
  Proof.
    intros Grid Gentle Hg seen. set (anywhere := gamma * (128 * (PI + 2) ^ 2 / 9 * eps ^ 2 / h)).
    exists (fun a => 32 * eps ^ 2 * cell a (q i) + anywhere). split.
    - eapply Rle_trans; [apply (mean_over_cells _ (q i) (32 * eps ^ 2) anywhere); intros; nra|].
      pose proof K_large. destruct Fill. assert (0 <= h * eps ^ 2) by nra.
      assert (0 <= gamma * eps ^ 2 / h) by (apply le_div; nra).
      replace anywhere with ((K - 256) * (gamma * eps ^ 2 / h)) by (unfold K, anywhere; field; lra).
      nra.
    - intros a InJ%each_in_J. now apply grid_round_KL.
  Qed.
End Cells.

Lemma continuous_lower_bound T gamma : (1 <= T)%nat -> 0 < gamma <= 1 ->
  let h := tuned_width T gamma in let F a := planted (left_end h a) h (tuned_height T gamma) in
  exists n, cells_fill_J n h /\
    (forall a, (a < n)%nat -> is_cdf (F a) /\ interval_level_sets (F a) 1) /\
    forall k q pi, is_grid k q -> (forall past, lottery (pi past)) ->
      c_eps / 8 * rate T gamma
      <= mean n (fun a => grid_regret pi k q (F a) (two_point_shill gamma)
        (left_end h a + h / 2) T).
Proof.
  intros HT Hg. cbv zeta.
  destruct (tuning_works T gamma HT Hg) as (Hh & He & Gentle & Budget & Rate).
  apply le_INR in HT. simpl in HT.
  set (h := tuned_width T gamma) in *. set (eps := tuned_height T gamma) in *. clearbody h eps.
  destruct (nat_floor (1 / 6 / h)) as (n & Hn); [apply le_div; lra|].
  assert (1 / 6 / h * h = 1 / 6) by (field; lra).
  assert (Fit : INR n * h <= 1 / 6 < (INR n + 1) * h) by nra.
  pose proof (four_cells n h (conj Hh Fit)) as N4. pose proof (each_in_J n h (conj Hh Fit)) as InJ.
  exists n. split; [now split|]. split.
  - intros a Ha%InJ. split; [now apply planted_cdf | now apply planted_level_sets].
  - intros k q pi Grid Hpi. pose proof (coin_lottery gamma 0 1 ltac:(lra)).
    apply Rle_trans with (eps * INR T / 2); [nra|].
    apply (testing pi T n (fun i => feedback (rounded_up baseline k q) (two_point_shill gamma)
      (q i))
      (fun a i => feedback (rounded_up (planted (left_end h a) h eps) k q) (two_point_shill gamma)
        (q i))
      (fun a i => at_most (left_end h a) (q i) - at_most (left_end h a + h) (q i)) _ eps
      (32 * eps ^ 2) (gamma * (128 * (PI + 2) ^ 2 / 9 * eps ^ 2 / h))).
    + assumption.
    + auto using feedback_lottery, rounded_lottery, baseline_cdf, baseline_zero.
    + intros a i Ha%InJ. apply feedback_lottery; [|assumption].
      apply rounded_lottery; [assumption | now apply planted_cdf | now apply planted_zero].
    + intros. unfold at_most. repeat destruct Rle_dec; lra.
    + intros i. now apply one_cell.
    + intros a i Ha%InJ. apply grid_round_KL; assumption || lra.
    + intros a i Ha%InJ. apply planted_loss; [assumption | lra | now apply (grid_range k)].
    + nra.
    + (* One cell in n is at most 12 h, and K exceeds the constants of both channels. *)
      pose proof K_large. assert (0 <= eps ^ 2 * INR T) by nra.
      assert (32 <= K * (INR n * h)) by (assert (1 / 12 <= INR n * h) by nra; nra).
      assert (0 <= gamma * eps ^ 2 / h * INR T * INR n)
        by (apply Rmult_le_pos; [apply Rmult_le_pos; [apply le_div; nra|]|]; lra).
      apply (Rmult_le_compat_r (INR n)) in Budget; [|lra].
      replace (128 * (PI + 2) ^ 2 / 9) with (K - 256) by (unfold K; ring). nra.
Qed.

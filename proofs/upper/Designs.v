(* The certificates Q and B of a weighted design: Lemma 16, and the steps of Lemma 14. *)
From Coq Require Import Reals Lra Lia Psatz.
From Shillproof Require Import Definitions Sums PathInverse.
Open Scope R_scope.

Lemma quadratic_gram size m weight row x :
  quadratic size (gram m weight row) x = sum m (fun s => weight s * dot size (row s) x ^ 2).
Proof.
  unfold quadratic, dot, gram.
  rewrite (sum_ext _ _ (fun i => sum m (fun s => weight s * dot size (row s) x * (row s i * x i)))).
  - rewrite sum_swap. apply sum_ext. intros s _. rewrite sum_scale. unfold dot. ring.
  - intros i _. rewrite
      (sum_ext size _ (fun j => sum m (fun s => weight s * row s i * (row s j * x j)))).
    + rewrite sum_swap, <- sum_scale. apply sum_ext. intros s _. rewrite sum_scale. unfold dot.
      ring.
    + intros j _. rewrite Rmult_comm, <- sum_scale. apply sum_ext. intros; ring.
Qed.

Lemma quadratic_plus size G H x :
  quadratic size (fun i j => G i j + H i j) x = quadratic size G x + quadratic size H x.
Proof.
  unfold quadratic, dot. rewrite <- sum_plus. apply sum_ext. intros i _.
  rewrite <- Rmult_plus_distr_l, <- sum_plus. f_equal. apply sum_ext. intros; ring.
Qed.

Lemma quadratic_solution size G x g : solves size G x g -> quadratic size G x = dot size g x.
Proof. intros H. apply sum_ext. intros i Hi. rewrite H by assumption. ring. Qed.

Lemma solution_within size G g bound x :
  inverse_form_at_most size G g bound -> solves size G x g -> dot size g x <= bound.
Proof. intros H E%quadratic_solution. specialize (H x). lra. Qed.

Lemma gram_nonneg size m weight row x : (forall s, 0 <= weight s) ->
  0 <= quadratic size (gram m weight row) x.
Proof.
  intros H. rewrite quadratic_gram. apply sum_nonneg. intros.
  apply Rmult_le_pos; [auto | apply pow2_ge_0].
Qed.

(* In the coordinates y = margin * x, a gap row reads a difference. *)
Lemma gap_dot size margin j i x : (j < size)%nat -> (i < size)%nat ->
  dot size (gap_row margin j i) x = margin j * x j - margin i * x i.
Proof.
  intros. rewrite <- (contrast_dot size j i (fun k => margin k * x k)) by assumption.
  apply sum_ext. intros. unfold gap_row. ring.
Qed.

Lemma own_rows_dominate size n margin own m weight other M x :
  (forall e, (e < n)%nat -> M <= own e) -> (forall s, 0 <= weight s) ->
  M * quadratic size (gram n (fun _ => 1) (fun e => gap_row margin (S e) e)) x
  <= quadratic size
    (fun i j => gram n own (fun e => gap_row margin (S e) e) i j + gram m weight other i j) x.
Proof.
  intros H Hw. rewrite quadratic_plus. pose proof (gram_nonneg size m weight other x Hw).
  apply Rle_trans with (quadratic size (gram n own (fun e => gap_row margin (S e) e)) x); [|lra].
  rewrite !quadratic_gram, <- sum_scale. apply sum_le. intros e He. rewrite Rmult_1_l.
  apply Rmult_le_compat_r; [apply pow2_ge_0 | auto].
Qed.

(* If w d^2 <= c E, then 2 d - E is at most c / w. *)
Lemma complete_square d E w c : 0 < w -> 0 < c -> w * d ^ 2 <= c * E -> 2 * d - E <= c / w.
Proof.
  intros Hw Hc H. apply le_div; [assumption|]. apply (Rmult_le_reg_l c); [assumption|].
  pose proof (pow2_ge_0 (w * d - c)). nra.
Qed.

Section OneValue.
  Variables (size n m : nat) (margin direct own weight : nat -> R) (other : nat -> nat ->
    R) (W M : R).
  Hypothesis Size : (n < size)%nat.
  Hypothesis Margins : forall i, (i <= n)%nat -> 0 <= margin i <= 1.
  Hypothesis Direct : forall i, (i <= n)%nat -> W <= direct i.
  Hypothesis Own : forall e, (e < n)%nat -> M <= own e.
  Hypothesis Weights : forall s, 0 <= weight s.
  Hypothesis HW : 0 <= W.
  Hypothesis HM : 0 <= M.
  Let G := design n margin direct own m weight other.

  Lemma energy_below x : let y i := margin i * x i in
    W * mass (S n) y + M * slopes n y <= quadratic size G x.
  Proof.
    intros y. unfold G, design. rewrite !quadratic_plus.
    pose proof (gram_nonneg size m weight other x Weights) as Rest.
    enough (W * mass (S n) y <= quadratic size (gram (S n) direct unit_vector) x /\
      M * slopes n y <= quadratic size (gram n own (fun e => gap_row margin (S e) e)) x) by lra.
    rewrite !quadratic_gram. unfold mass, slopes, y. rewrite <- !sum_scale.
    split; apply sum_le; intros i Hi.
    - unfold dot. rewrite sum_unit by lia. specialize (Margins i ltac:(lia)).
      apply Rmult_le_compat; [assumption | apply pow2_ge_0 | apply Direct; lia|].
      pose proof (pow2_ge_0 (x i)). assert (margin i ^ 2 <= 1) by nra. nra.
    - rewrite gap_dot by lia. apply Rmult_le_compat_r; [apply pow2_ge_0 | auto].
  Qed.

  (* The first two bounds of Lemma 17, with either weight allowed to vanish. *)
  Lemma two_bounds y a b : (a <= b <= n)%nat ->
    (y a - y b) ^ 2 <= 2 * mass (S n) y /\ (y a - y b) ^ 2 <= INR (S n) * slopes n y.
  Proof.
    intros H. pose proof (slopes_nonneg y n). pose proof (mass_nonneg y (S n)).
    assert (Hk : 0 < INR (S n)) by (apply lt_0_INR; lia).
    destruct (Nat.eq_dec a b) as [-> | Ne]; [nra|]. split.
    - pose proof (mass_mono y (S b) (S n) ltac:(lia)) as M1. rewrite (mass_S y b) in M1.
      pose proof (mass_mono y (S a) b ltac:(lia)) as M2. rewrite mass_S in M2.
      pose proof (mass_nonneg y a). pose proof (pow2_ge_0 (y a + y b)). lra.
    - pose proof (tangent y ((y b - y a) / INR (S n)) a (b - a)) as T.
      rewrite Nat.sub_add in T by lia.
      pose proof (le_INR (b - a) (S n) ltac:(lia)). pose proof (slopes_mono y b n ltac:(lia)).
      pose proof (slopes_nonneg y a). set (k := INR (S n)) in *. set (t := (y b - y a) / k) in *.
      assert (E : y b = y a + k * t) by (unfold t; field; lra). rewrite E in T |- *.
      pose proof (pow2_ge_0 t). assert (k * t ^ 2 <= slopes n y) by nra. nra.
  Qed.

  Lemma path_bound a b : (a <= n)%nat -> (b <= n)%nat ->
    let Q_at_most := inverse_form_at_most size G (gap_row margin a b) in
    (0 < W -> Q_at_most (2 / W)) /\ (0 < M -> Q_at_most (2 * INR (S n) / M)) /\
    (0 < W -> 0 < M -> Q_at_most (2 / sqrt (W * M))).
  Proof.
    intros Ha Hb. assert (Hk : 0 < INR (S n)) by (apply lt_0_INR; lia).
    assert (Both : forall y, (y a - y b) ^ 2 <= 2 * mass (S n) y /\
      (y a - y b) ^ 2 <= INR (S n) * slopes n y).
    { intros y. destruct (le_dec a b); [apply two_bounds; lia|].
      pose proof (two_bounds y b a ltac:(lia)). lra. }
    repeat split; repeat intro; rewrite gap_dot by lia; pose proof (energy_below x) as E;
      cbv zeta in E;
      set (y i := margin i * x i) in *; change (margin a * x a - margin b * x b) with (y a - y b);
      destruct (Both y); pose proof (mass_nonneg y (S n)); pose proof (slopes_nonneg y n);
      assert (0 <= W * mass (S n) y) by nra; assert (0 <= M * slopes n y) by nra;
        apply complete_square; try lra.
    - nra.
    - assert (M * (y a - y b) ^ 2 <= INR (S n) * (M * slopes n y)) by nra. nra.
    - apply sqrt_lt_R0. nra.
    - assert (Beta : 0 < M / W) by now apply Rdiv_lt_0_compat.
      assert (V : sqrt (M / W) * (y a - y b) ^ 2 <= 2 * energy n (M / W) y).
      { destruct (lt_eq_lt_dec a b) as [[L | ->] | L].
        - apply variational; [assumption | lia].
        - unfold energy. nra.
        - destruct (variational n (M / W) y b a Beta ltac:(lia)) as (_ & _ & V). lra. }
      replace (W * M) with (W ^ 2 * (M / W)) by (field; lra). rewrite sqrt_mult, sqrt_pow2 by nra.
      assert (W * energy n (M / W) y = W * mass (S n) y + M * slopes n y)
        by (unfold energy; field; lra). nra.
  Qed.
End OneValue.

(* Two bids t apart, one direct row at each and a suffix mass of t: Q nears 2 as t falls. *)
Lemma path_bound_sharp C : C < 2 -> exists t, 0 < t < 1 /\ let margin i := 1 - INR i * t in
  ~ inverse_form_at_most 2 (design 1 margin (fun _ => 1) (fun _ => t) 0 (fun _ => 0) (fun _ _ => 0))
      (gap_row margin 1 0) C.
Proof.
  intros HC. set (t := (2 - Rmax C 0) / 7).
  assert (Ht : 0 < t < 1 /\ C < 2 - 6 * t) by (unfold t; apply Rmax_case_strong; lra).
  exists t. split; [lra|]. intros margin H. specialize (H (contrast 1 0)). revert H. clearbody t.
  unfold quadratic, dot, design, gram, gap_row, contrast, unit_vector, margin. simpl.
  assert (0 <= t ^ 2 * (4 - t)) by nra. lra.
Qed.

Lemma left_end_variance n rounds omega margin a b : 0 < rounds -> 0 < omega ->
  (forall i, (i <= n)%nat -> 0 <= margin i <= 1) -> (a <= n)%nat -> (b <= n)%nat ->
  let k := INR (S n) in let direct i := rounds / (2 * k) + unit_vector 0 i * (rounds / 2) in
  inverse_form_at_most (S n)
    (design n margin direct (fun e => omega * sum (S e) direct) 0 (fun _ => 0) (fun _ _ => 0))
    (gap_row margin a b) (4 * sqrt (k / omega) / rounds).
Proof.
  intros Hr Ho Margins Ha Hb k direct. assert (Hk : 0 < k) by (apply lt_0_INR; lia).
  assert (HW : 0 < rounds / (2 * k)) by (apply Rdiv_lt_0_compat; lra).
  assert (Direct : forall i, rounds / (2 * k) <= direct i)
    by (intros; unfold direct, unit_vector; destruct Nat.eq_dec; lra).
  assert (Root : 0 < sqrt (k / omega)) by now apply sqrt_lt_R0, Rdiv_lt_0_compat.
  replace (4 * sqrt (k / omega) / rounds) with (2 / sqrt (rounds / (2 * k) * (omega * rounds / 2))).
  - apply (path_bound (S n) n); auto; try (intros; nra). intros e _.
    pose proof (term_le_sum (S e) direct 0 ltac:(intros i _; specialize (Direct i); lra) ltac:(lia))
      as H.
    unfold direct at 1, unit_vector in H. simpl Nat.eq_dec in H. cbv iota in H. nra.
  - replace (_ * (omega * rounds / 2)) with ((rounds / 2) ^ 2 / (k / omega)) by (field; lra).
    rewrite sqrt_div_alt, sqrt_pow2 by (try apply Rdiv_lt_0_compat; lra). field. lra.
Qed.

(* Q = x'Gx counts each row's squared effect as often as the row occurs. *)
Lemma row_effect size m alpha count row g x Q s range least :
  (forall s, 0 < alpha s /\ 0 <= count s) ->
    solves size (gram m (fun s => alpha s * count s) row) x g ->
  dot size g x <= Q -> (s < m)%nat -> 0 < least <= count s -> 0 <= range ->
  alpha s * Rabs (dot size (row s) x) * range <= sqrt Q * (range * sqrt (alpha s / least)).
Proof.
  intros Pos E%quadratic_solution HQ Hs Least Hr. rewrite quadratic_gram in E.
  pose proof (term_le_sum m (fun s => alpha s * count s * dot size (row s) x ^ 2) s
    ltac:(intros i _; destruct (Pos i); apply Rmult_le_pos; [nra | apply pow2_ge_0]) Hs) as Term.
  cbv beta in Term. set (d := dot size (row s) x) in *. destruct (Pos s). pose proof (pow2_ge_0 d).
  assert (0 <= alpha s * d ^ 2) by nra. assert (Small : alpha s * d ^ 2 * least <= Q) by nra.
  enough (alpha s * Rabs d <= sqrt Q * sqrt (alpha s / least)) by nra.
  rewrite <- sqrt_mult_alt, <- (sqrt_pow2 (alpha s * Rabs d)) by (pose proof (Rabs_pos d); nra).
  apply sqrt_le_1_alt. rewrite Rpow_mult_distr, pow2_abs. apply le_div in Small; [nra | lra].
Qed.

Lemma increment_bound size m alpha count row g x Q s omega scale W N :
  (forall s, 0 < alpha s /\ 0 <= count s) ->
    solves size (gram m (fun s => alpha s * count s) row) x g ->
  dot size g x <= Q -> (s < m)%nat -> 0 < scale -> forall range,
  alpha s = 1 /\ range = 1 /\ 0 < W <= count s \/ alpha s = omega /\ range = 4 / scale /\
    0 < N <= count s ->
  alpha s * Rabs (dot size (row s) x) * range
    <= sqrt Q * Rmax (sqrt (1 / W)) (4 / scale * sqrt (omega / N)).
Proof.
  intros Pos E HQ Hs Scale range Kind. assert (0 < 4 / scale) by (apply Rdiv_lt_0_compat; lra).
  destruct Kind as [(A & -> & Least) | (A & -> & Least)];
    (eapply Rle_trans; [apply (row_effect size m alpha count row g x Q s _ _ Pos E HQ Hs Least);
      lra|]);
    apply Rmult_le_compat_l; try apply sqrt_pos; rewrite A;
      [rewrite Rmult_1_l; apply Rmax_l | apply Rmax_r].
Qed.

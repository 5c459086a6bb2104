(* The paper's hard instances: they are CDFs with interval level sets, outside Assumption 1. *)
From Coq Require Import Reals Lra Lia Psatz.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions Sums LevelSets.
Open Scope R_scope.

Lemma plateau_facts p : 1 / 3 <= p <= 1 / 2 -> (1 - p) * / (4 * (1 - p)) = 1 / 4 /\
  3 / 8 <= / (4 * (1 - p)) <= 1 / 2.
Proof. intros H. assert ((1 - p) * / (4 * (1 - p)) = 1 / 4) by (field; lra). nra. Qed.

Lemma baseline_pieces p : p <= 1 / 3 /\ baseline p = 9 / 8 * p \/
  1 / 3 <= p <= 1 / 2 /\ (1 - p) * baseline p = 1 / 4 /\ 3 / 8 <= baseline p <= 1 / 2 \/
  1 / 2 <= p < 1 /\ baseline p = 1 / 2 \/ 1 <= p /\ baseline p = 1.
Proof.
  pose proof (plateau_facts p). unfold baseline. repeat (destruct Rle_dec || destruct Rlt_dec); lra.
Qed.

Lemma baseline_on_J p : 1 / 3 <= p <= 1 / 2 -> (1 - p) * baseline p = 1 / 4 /\
  3 / 8 <= baseline p <= 1 / 2.
Proof. intros. destruct (baseline_pieces p) as [[? ->] | [? | [[? ->] | ?]]]; try lra; nra. Qed.

Lemma baseline_cdf : is_cdf baseline.
Proof.
  split; [destruct (baseline_pieces 1); lra|]. intros p q Hp Hpq Hq.
  destruct (baseline_pieces p) as [? | [? | ?]], (baseline_pieces q) as [? | [? | ?]]; try lra; nra.
Qed.

Lemma baseline_slope p q : 1 / 3 <= p <= q -> q <= 1 / 2 ->
  9 / 16 * (q - p) <= baseline q - baseline p.
Proof.
  intros Hp Hq. destruct (baseline_on_J p), (baseline_on_J q); try lra.
  assert (3 / 8 * (q - p) <= (baseline q - baseline p) * (1 - q)) by nra.
  assert (0 <= baseline q - baseline p) by nra. nra.
Qed.

Lemma baseline_utility p q : 0 <= p <= q -> q <= 1 ->
  (q <= 1 / 2 -> utility baseline 1 p <= utility baseline 1 q) /\
  (1 / 3 <= p -> utility baseline 1 q <= utility baseline 1 p) /\ utility baseline 1 q <= 1 / 4.
Proof.
  intros Hp Hq. unfold utility.
  destruct (baseline_pieces p) as [[? ->] | [? | [[? ->] | [? ->]]]],
    (baseline_pieces q) as [[? ->] | [? | [[? ->] | [? ->]]]]; try lra; repeat split; intros; nra.
Qed.

Lemma PI_range : 3 < PI <= 4.
Proof. pose proof PI2_3_2. pose proof PI_4. lra. Qed.

Section Cell.
  Variables (left h : R).
  Hypothesis InJ : cell_in_J left h.
  (* The nearest bid of the cell. *)
  Definition clamp p := Rmax left (Rmin p (left + h)).
  Let shape p := sin (PI * (p - left) / h) ^ 2.

  Lemma clamp_cases p : p <= left /\ clamp p = left \/ left <= p <= left + h /\ clamp p = p \/
    left + h <= p /\ clamp p = left + h.
  Proof. destruct InJ. unfold clamp, Rmax, Rmin. repeat destruct Rle_dec; lra. Qed.
  Lemma shape_ends : shape left = 0 /\ shape (left + h) = 0.
  Proof.
    destruct InJ. unfold shape. replace (PI * (left - left) / h) with 0 by (field; lra).
    replace (PI * (left + h - left) / h) with PI by (field; lra). rewrite sin_0, sin_PI. lra.
  Qed.
  Lemma bump_clamp p : bump left h p = shape (clamp p).
  Proof.
    destruct shape_ends, InJ. unfold bump. fold (shape p).
    destruct (clamp_cases p) as [[? ->] | [[? ->] | [? ->]]]; repeat destruct Rle_dec; try lra;
      f_equal; lra.
  Qed.
  Lemma bump_range p : 0 <= bump left h p <= 1.
  Proof.
    rewrite bump_clamp. unfold shape. pose proof (SIN_bound (PI * (clamp p - left) / h)). nra.
  Qed.
  Lemma bump_outside p : p <= left \/ left + h <= p -> bump left h p = 0.
  Proof.
    intros H. destruct shape_ends as [A B], InJ. rewrite bump_clamp.
    destruct H; [rewrite <- A | rewrite <- B]; f_equal; destruct (clamp_cases p); lra.
  Qed.
  Lemma bump_peak : bump left h (left + h / 2) = 1.
  Proof.
    destruct InJ. unfold bump. replace (PI * (left + h / 2 - left) / h) with (PI / 2)
      by (field; lra).
    rewrite sin_PI2. repeat destruct Rle_dec; lra.
  Qed.

  Lemma bump_derivative p : left < p < left + h ->
    is_derive (bump left h) p (PI / h * sin (2 * (PI * (p - left) / h))).
  Proof.
    intros Hp. destruct InJ. apply (is_derive_ext_loc shape).
    - apply (locally_interval _ p left (left + h)); try apply Hp. simpl. intros y ? ?.
      unfold bump, shape. repeat destruct Rle_dec; lra.
    - unfold shape. auto_derive; [exact I|]. rewrite sin_2a. unfold Rdiv, Rminus. field. lra.
  Qed.
  Lemma bump_slope : Derive (bump left h) (left + h / 4) = PI / h /\
    forall p, left < p < left + h -> ex_derive (bump left h) p /\
      Rabs (Derive (bump left h) p) <= PI / h.
  Proof.
    destruct InJ. pose proof PI_range. assert (0 < PI / h) by (apply Rdiv_lt_0_compat; lra). split.
    - rewrite (is_derive_unique _ _ _ (bump_derivative (left + h / 4) ltac:(lra))).
      replace (2 * _) with (PI / 2) by (field; lra). rewrite sin_PI2. ring.
    - intros p D%bump_derivative. split; [eexists; exact D|]. rewrite (is_derive_unique _ _ _ D).
      pose proof (SIN_bound (2 * (PI * (p - left) / h))). apply Rabs_le. nra.
  Qed.

  Lemma shape_rises p q : left <= p <= q -> q <= left + h / 2 -> shape p <= shape q.
  Proof.
    intros Hp Hq. destruct InJ. pose proof PI_range.
    assert (0 <= PI * (p - left) / h) by (apply le_div; nra).
    assert (PI * (q - left) / h <= PI / 2) by (apply div_le; nra).
    assert (PI * (p - left) / h <= PI * (q - left) / h)
      by (apply Rmult_le_compat_r; [left; now apply Rinv_0_lt_compat | nra]).
    apply pow_incr. split; [apply sin_ge_0 | apply sin_incr_1]; lra.
  Qed.
  Lemma bump_one_peak p q : p <= q -> (q <= left + h / 2 -> bump left h p <= bump left h q) /\
    (left + h / 2 <= p -> bump left h q <= bump left h p).
  Proof.
    intros H. destruct InJ. rewrite !bump_clamp. pose proof (clamp_cases p).
    pose proof (clamp_cases q).
    assert (Mirror : forall z, shape z = shape (2 * left + h - z)).
    { intros z. unfold shape. rewrite <- sin_PI_x. do 2 f_equal. field. lra. }
    split; intros; [|rewrite (Mirror (clamp p)), (Mirror (clamp q))]; apply shape_rises; lra.
  Qed.

  Variable eps : R.
  Hypothesis He : 0 < eps.
  Let F := planted left h eps.
  Definition lift p := eps * bump left h p / (1 - p).

  Lemma lift_clamp p : lift p = eps * shape (clamp p) / (1 - clamp p).
  Proof.
    unfold lift. rewrite bump_clamp. destruct shape_ends as [A B].
    destruct (clamp_cases p) as [[_ ->] | [[_ ->] | [_ ->]]]; rewrite ?A, ?B; lra.
  Qed.
  Lemma lift_range p : 0 <= lift p <= 2 * eps.
  Proof.
    rewrite lift_clamp, <- bump_clamp. pose proof (bump_range p). pose proof (clamp_cases p).
    destruct InJ.
    assert (clamp p <= 1 / 2) by lra. split; [apply le_div | apply div_le]; nra.
  Qed.
  Lemma lift_outside p : p <= left \/ left + h <= p -> lift p = 0.
  Proof. intros H. unfold lift. rewrite (bump_outside p H). lra. Qed.

  (* The density moves by at most 2 (PI + 2) eps / h, and only within the cell. *)
  Lemma lift_slope p q : p <= q ->
    Rabs (lift q - lift p) <= 2 * (PI + 2) * eps / h * (clamp q - clamp p).
  Proof.
    intros H. rewrite !lift_clamp. destruct InJ as (Hh & ? & ?). pose proof PI_range.
    assert (In : left <= clamp p <= clamp q /\ clamp q <= left + h)
      by (pose proof (clamp_cases p); pose proof (clamp_cases q); lra).
    revert In. generalize (clamp p) (clamp q). clear p q H.
    intros p q [[Hp [Hpq | <-]] Hq]; [|rewrite Rminus_diag_eq, Rabs_R0; lra].
    set (g z := eps * shape z / (1 - z)). set (angle z := PI * (z - left) / h).
    set (g' z := eps / h *
      (PI * (2 * sin (angle z) * cos (angle z)) * / (1 - z) + h * (sin (angle z) * / (1 - z)) ^ 2)).
    assert (D : forall z, z < 1 -> is_derive g z (g' z)).
    { intros z Hz. unfold g, g', shape, angle. auto_derive; [lra|]. unfold Rdiv, Rminus. field. lra.
      }
    destruct (mean_value g p q Hpq) as (z & Hz & E).
    { intros. eexists. apply D. lra. }
    { intros. apply derivable_continuous_pt, ex_derive_Reals_0. eexists. apply D. lra. }
    fold (g p) (g q). rewrite E, (is_derive_unique _ _ _ (D z ltac:(lra))). unfold g'.
    rewrite 2 Rabs_mult, (Rabs_right (q - p)), (Rabs_right (eps / h))
      by (try apply Rle_ge, le_div; lra).
    apply Rmult_le_compat_r; [lra|].
    replace (2 * (PI + 2) * eps / h) with (eps / h * (2 * (PI + 2))) by lra.
    apply Rmult_le_compat_l; [apply le_div; lra|]. rewrite <- sin_2a.
    pose proof (SIN_bound (2 * angle z)). pose proof (SIN_bound (angle z)).
    assert (0 < / (1 - z) <= 2) by (assert ((1 - z) * / (1 - z) = 1) by (field; lra); nra).
    rewrite Rmult_assoc. set (y := sin (angle z) * _). set (t := sin (2 * angle z) * _).
    assert (-2 <= t <= 2) by (unfold t; nra). assert (-2 <= y <= 2) by (unfold y; nra).
    clearbody y t.
    assert (0 <= y ^ 2 <= 4) by nra. apply Rabs_le. nra.
  Qed.

  Lemma baseline_across p q : 0 <= p <= q -> q <= 1 ->
    0 <= clamp q - clamp p /\ 9 / 16 * (clamp q - clamp p) <= baseline q - baseline p.
  Proof.
    intros Hp Hq. destruct InJ as (? & ? & ?). destruct baseline_cdf as [_ Mono].
    pose proof (clamp_cases p). pose proof (clamp_cases q). split; [lra|].
    destruct (Rle_dec (clamp q) (clamp p)); [destruct (Mono p q); lra|].
    destruct (Mono p (clamp p)); try lra. destruct (Mono (clamp q) q); try lra.
    pose proof (baseline_slope (clamp p) (clamp q)). lra.
  Qed.

  Lemma planted_utility p : p <= 1 -> utility F 1 p = utility baseline 1 p + eps * bump left h p.
  Proof.
    destruct InJ. intros [Hp | ->]; unfold utility, F, planted; [field; lra|].
    rewrite bump_outside; lra.
  Qed.

  Lemma planted_level_sets : interval_level_sets F 1.
  Proof.
    intros level p q r Hp Hr. rewrite !planted_utility by lra. destruct InJ as (? & ? & ?).
    destruct (Rle_dec q (left + h / 2)).
    - destruct (baseline_utility p q) as [? _]; try lra.
      destruct (bump_one_peak p q) as [B _]; try lra.
      specialize (B ltac:(lra)). apply (Rmult_le_compat_l eps) in B; lra.
    - destruct (baseline_utility q r) as (_ & ? & _); try lra.
      destruct (bump_one_peak q r) as [_ B]; try lra.
      specialize (B ltac:(lra)). apply (Rmult_le_compat_l eps) in B; lra.
  Qed.

  (* The CDF is flat from 1/2 to 1. *)
  Lemma planted_not_regular : ~ assumption_1 F.
  Proof.
    intros A. destruct InJ as (? & ? & ?). destruct (mean_value F (5 / 8) (7 / 8)) as (c & Hc & E);
      try lra.
    { intros. apply (differentiable F A). lra. } { intros. apply (cdf_continuous F A). lra. }
    pose proof (density_positive F A c ltac:(lra)). unfold F at 1 2, planted in E.
    rewrite !bump_outside in E by lra.
    pose proof (baseline_pieces (5 / 8)). pose proof (baseline_pieces (7 / 8)). lra.
  Qed.

  Hypothesis Gentle : eps <= height_ratio_limit * h.

  Lemma gentle : 2 * (PI + 2) * eps / h <= 9 / 32.
  Proof.
    destruct InJ. pose proof PI_range. apply div_le; [assumption|].
    assert (height_ratio_limit * (PI + 2) = 9 / 64) by (unfold height_ratio_limit; field; lra). nra.
  Qed.

  Lemma planted_keeps_half p q : 0 <= p <= q -> q <= 1 ->
    (baseline q - baseline p) / 2 <= F q - F p.
  Proof.
    intros Hp Hq. destruct (baseline_across p q Hp Hq). pose proof gentle.
    pose proof (lift_slope p q ltac:(lra)) as Slope. apply Rabs_le_between in Slope.
    unfold F, planted. fold (lift p) (lift q). nra.
  Qed.

  Lemma planted_cdf : is_cdf F.
  Proof.
    destruct baseline_cdf as [Top Mono], InJ. split.
    - unfold F, planted. fold (lift 1). rewrite lift_outside; lra.
    - intros p q Hp Hpq Hq. pose proof (planted_keeps_half p q). destruct (Mono p q Hp Hpq Hq).
      pose proof (lift_range p). assert (F p = baseline p + lift p) by reflexivity. lra.
  Qed.

  Lemma planted_is_valid : eps <= 1 / 8 -> is_cdf F /\ (forall p, p < 1 -> F p <= 3 / 4) /\
    forall p q, 0 <= p <= q -> q <= 1 -> (baseline q - baseline p) / 2 <= F q - F p /\
      Rabs (F q - F p - (baseline q - baseline p)) <= 2 * (PI + 2) * eps / h * (q - p).
  Proof.
    intros Small. split; [apply planted_cdf|]. split.
    - intros p Hp. pose proof (baseline_pieces p). pose proof (lift_range p).
      change (baseline p + lift p <= 3 / 4). lra.
    - intros p q Hp Hq. split; [now apply planted_keeps_half|]. destruct InJ. pose proof PI_range.
      replace (F q - F p - _) with (lift q - lift p) by (unfold F, planted, lift; ring).
      eapply Rle_trans; [apply lift_slope; lra|]. apply Rmult_le_compat_l; [apply le_div; nra|].
      pose proof (clamp_cases p). pose proof (clamp_cases q). lra.
  Qed.
End Cell.

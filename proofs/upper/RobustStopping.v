(* Lemma 13: with capped radii, the average robust radius falls as 1 / sqrt n, for any law of
   values.

   The radii met by the robust rounds sum to little, since each such round raises the count behind
   its own radius. The optimistic rounds meet about the same radii, by Azuma-Hoeffding. *)
From Coq Require Import Reals Lra Lia Psatz List.
From Shillproof Require Import Definitions Sums Lotteries Hoeffding RobustRadius.
Import ListNotations.
Open Scope R_scope.

Section Radii.
  Variable L : R.
  Hypothesis HL : 0 <= L.

  Lemma capped_range j : 0 <= capped_radius L j <= 1.
  Proof.
    destruct j; cbn [capped_radius]; [lra|].
    split; [apply Rmin_glb; [lra | apply sqrt_pos] | apply Rmin_l].
  Qed.

  Lemma capped_falls i j : (i <= j)%nat -> capped_radius L j <= capped_radius L i.
  Proof.
    intros H. destruct i; [apply capped_range|]. destruct j; [lia|].
    apply Rle_min_compat_l, sqrt_le_1_alt.
    apply Rmult_le_compat_l; [lra|].
    apply Rinv_le_contravar; [apply lt_0_INR; lia | now apply le_INR].
  Qed.

  Lemma capped_telescopes j :
    capped_radius L j <= 2 * sqrt (2 * L + 1) * (sqrt (INR (S j)) - sqrt (INR j)).
  Proof.
    pose proof (capped_range j) as Range. pose proof (pos_INR j).
    assert (capped_radius L j ^ 2 * INR j <= 2 * L).
    { destruct j; [simpl; lra|]. assert (0 < INR (S j)) by (apply lt_0_INR; lia).
      assert (capped_radius L (S j) ^ 2 <= sqrt (2 * L / INR (S j)) ^ 2) as G
        by (apply pow_incr; split; [lra | apply Rmin_r]).
      rewrite pow2_sqrt in G by (apply le_div; lra).
      assert (2 * L / INR (S j) * INR (S j) = 2 * L) by (field; lra). nra. }
    rewrite S_INR. pose proof (pow2_sqrt (INR j) ltac:(lra)).
    pose proof (pow2_sqrt (INR j + 1) ltac:(lra)) as B.
    pose proof (sqrt_pos (INR j)). pose proof (sqrt_le_1_alt (INR j) (INR j + 1) ltac:(lra)).
    assert (capped_radius L j * sqrt (INR j + 1) <= sqrt (2 * L + 1)).
    { apply le_by_squares; [apply sqrt_pos|]. rewrite Rpow_mult_distr, B, pow2_sqrt by lra. nra. }
    set (r := capped_radius L j) in *. set (a := sqrt (INR j)) in *.
    set (b := sqrt (INR j + 1)) in *.
    assert (1 <= 2 * b * (b - a)) by nra. clearbody r a b. nra.
  Qed.
End Radii.

Lemma robust_rounds_half start t : INR t - 1 <= 2 * robust_rounds start t <= INR t + 1.
Proof.
  enough (2 * robust_rounds start t = INR t + (if is_robust start 0 then 1 else 0) -
    (if is_robust start t then 1 else 0))
    by (destruct (is_robust start 0), (is_robust start t); lra).
  induction t; [unfold robust_rounds; simpl; lra|]. unfold robust_rounds, is_robust in *. cbn [sum].
  rewrite S_INR, Nat.add_succ_r, Nat.odd_succ, <- Nat.negb_odd.
  destruct (Nat.odd (start + t)); simpl; lra.
Qed.

Section Epoch.
  Context {V : Type} (Values : distribution V) (size : nat) (active : V -> nat -> Prop).
  Variables (pick : (nat -> nat) -> V -> nat) (start : nat) (L : R).
  Hypothesis Law : lottery Values.
  Hypothesis Picks : picks_least size active pick.
  Hypothesis Size : (1 <= size)%nat.
  Hypothesis HL : 3 / 5 <= L.
  Let counts := robust_counts pick start.
  Let radius h v := capped_radius L (counts h (pick (counts h) v)).
  Let robust (h : list V) := is_robust start (length h).
  Let next (_ : list V) := Values.
  Let sign h := if robust h then -1 else 1.
  Let n (h : list V) := robust_rounds start (length h).

  Lemma radius_falls x h v : radius (x :: h) v <= radius h v.
  Proof.
    apply capped_falls; [lra|].
    eapply Nat.le_trans; [apply (Picks (counts h) v), (Picks (counts (x :: h)) v)|].
    generalize (pick (counts (x :: h)) v). intros i. unfold counts. cbn [robust_counts].
    destruct (_ && _)%bool; lia.
  Qed.

  (* The radii that the robust rounds met, each before its own play. *)
  Fixpoint met h := match h with [] => 0 | v :: past => met past + if robust past then radius past v
    else 0 end.

  Lemma counts_step (g : nat -> R) v h : let c := counts h (pick (counts h) v) in
    sum size (fun i => g (counts (v :: h) i))
    = sum size (fun i => g (counts h i)) + if robust h then g (S c) - g c else 0.
  Proof.
    intros c. unfold counts, robust. cbn [robust_counts]. fold counts.
    destruct is_robust; cbn [andb]; [|ring].
    rewrite <- (sum_unit size (pick (counts h) v) (fun _ => g (S c) - g c)), <- sum_plus
      by apply Picks.
    apply sum_ext. intros i _. unfold unit_vector, c.
    destruct (Nat.eqb_spec i (pick (counts h) v)) as [-> |], Nat.eq_dec; try lia; ring.
  Qed.

  Lemma met_is_small h : 0 < n h -> met h <= n h * (2 * sqrt ((2 * L + 1) * INR size / n h)).
  Proof.
    assert (Sums : sum size (fun i => INR (counts h i)) = n h /\
      met h <= 2 * sqrt (2 * L + 1) * sum size (fun i => sqrt (INR (counts h i)))).
    { induction h as [|v h [A B]];
        [unfold n, robust_rounds; simpl; rewrite sqrt_0, !sum_const; lra|].
      rewrite (counts_step INR), (counts_step (fun j => sqrt (INR j))), A.
      unfold n, robust_rounds, robust.
      cbn [length sum met]. unfold robust.
      pose proof (capped_telescopes L ltac:(lra) (counts h (pick (counts h) v))).
      unfold radius. destruct is_robust; [split; [rewrite S_INR|]|]; lra. }
    destruct Sums as [A B]. intros Hn. apply le_INR in Size. simpl in Size.
    set (s := sqrt (INR size / n h)).
    assert (Hs : 0 < s) by (apply sqrt_lt_R0, Rdiv_lt_0_compat; lra).
    assert (S2 : s ^ 2 * n h = INR size)
      by (unfold s; rewrite pow2_sqrt; [field | apply le_div]; lra).
    assert (AmGm : sum size (fun i => 2 * s * sqrt (INR (counts h i)))
      <= sum size (fun i => s ^ 2 * INR (counts h i) + 1)).
    { apply sum_le. intros i _. pose proof (pow2_ge_0 (s * sqrt (INR (counts h i)) - 1)).
      rewrite <- (pow2_sqrt (INR (counts h i))) at 2 by apply pos_INR. lra. }
    rewrite sum_plus, !sum_scale, sum_const, A in AmGm. unfold Rdiv.
    rewrite Rmult_assoc, sqrt_mult_alt by lra.
    change (sqrt (INR size * / n h)) with s.
    set (roots := sum size (fun i => sqrt (INR (counts h i)))) in *.
    assert (roots <= s * n h) by (apply (Rmult_le_reg_l s); lra). pose proof (sqrt_pos (2 * L + 1)).
    nra.
  Qed.

  (* An optimistic round has at most the mean radius of the robust round before it. *)
  Lemma present_radii h : total (radius h) h
    <= 2 * met h + deviation next sign radius h + if robust h then 1 else 1 - Values (radius h).
  Proof.
    assert (Falls : forall v g k, total (radius (v :: g)) k <= total (radius g) k).
    { intros v g k. induction k as [|x k]; cbn [total]; [lra|]. pose proof (radius_falls v g x).
      lra. }
    induction h as [|v h IH].
    - pose proof (E_at_most Law 1 (radius []) ltac:(intros; apply capped_range)).
      cbn [total met deviation]. destruct robust; lra.
    - cbn [total met deviation]. specialize (Falls v h h). pose proof (radius_falls v h v).
      pose proof (E_le Law _ _ (radius_falls v h)) as Mean.
      replace (robust (v :: h)) with (negb (robust h))
        by (unfold robust, is_robust; cbn [length]; now rewrite Nat.add_succ_r, Nat.odd_succ,
          Nat.negb_odd).
      unfold sign at 2. unfold next at 2. destruct (robust h); cbn [negb]; lra.
  Qed.

  Lemma average_is_small h : 1 <= n h ->
    deviation next sign radius h < INR (length h) * sqrt (L / (2 * INR (length h))) ->
    average_radius L pick start h <= 2 * sqrt ((2 * L + 1) * INR size / n h) + sqrt (L / n h).
  Proof.
    intros Hn Typical. pose proof (robust_rounds_half start (length h)) as Half. fold (n h) in Half.
    pose proof (met_is_small h ltac:(lra)) as Met. pose proof (present_radii h) as Present.
    pose proof (E_at_least Law 0 (radius h) ltac:(intros; apply capped_range)).
    pose proof (total_range (radius h) h ltac:(intros; apply capped_range)) as Trivial.
    apply div_le; [lra|]. change (total _ h) with (total (radius h) h).
    apply le_INR in Size. simpl in Size. set (t := INR (length h)) in *.
    pose proof (sqrt_pos ((2 * L + 1) * INR size / n h)) as B0.
    pose proof (sqrt_pos (L / n h)) as C0.
    assert (B2 : sqrt ((2 * L + 1) * INR size / n h) ^ 2 * n h = (2 * L + 1) * INR size)
      by (rewrite pow2_sqrt; [field | apply le_div]; nra).
    assert (C2 : sqrt (L / n h) ^ 2 * n h = L) by (rewrite pow2_sqrt; [field | apply le_div]; lra).
    set (b := sqrt (_ * _ / n h)) in *. set (c := sqrt (L / n h)) in *. clearbody b c.
    (* A bound of 1 or more is trivial, and a smaller one needs many rounds. *)
    destruct (Rle_dec 1 (2 * b)); [nra|].
    assert (Many : 44 / 5 <= n h) by (assert (b ^ 2 <= 1 / 4) by nra; nra).
    assert (Allowance : sqrt (L / (2 * t)) <= 13 / 25 * c).
    { apply sqrt_le; [lra|]. apply div_le; [lra|]. pose proof (pow2_ge_0 c). nra. }
    assert (Slack : 25 / 6 <= c * t).
    { apply le_by_squares; [nra|]. assert (30 * n h <= t ^ 2) by nra. pose proof (pow2_ge_0 c). nra.
      }
    assert (total (radius h) h <= 2 * met h + deviation next sign radius h + 1)
      by (destruct (robust h); lra).
    nra.
  Qed.

  Lemma average_rarely_large T : chance (history next T) (sometime (fun h => 1 <= n h /\
      2 * sqrt ((2 * L + 1) * INR size / n h) + sqrt (L / n h) < average_radius L pick start h))
    <= INR T * exp (- L).
  Proof.
    apply (chance_sometime (fun _ => Law)). intros t _.
    assert (Ht : 0 < INR (S t)) by (apply lt_0_INR; lia).
    set (e := sqrt (L / (2 * INR (S t)))).
    replace (- L) with (- 2 * INR (S t) * e ^ 2)
      by (unfold e; rewrite pow2_sqrt; [field | apply le_div]; lra).
    apply (azuma_hoeffding (fun _ => Law) sign radius);
      [intros; apply capped_range | apply sqrt_pos|].
    intros h Hh [Hn Large]. unfold e. rewrite <- Hh. split.
    - clear. induction h; cbn [squared_weights length]; [simpl; lra|]. rewrite S_INR.
      unfold sign at 2. destruct robust; lra.
    - apply Rnot_lt_le. intros Small%average_is_small; lra.
  Qed.
End Epoch.

Section Stopping.
  Context {V : Type} (Values : distribution V) (size : nat) (active : V -> nat -> Prop).
  Variables (pick : (nat -> nat) -> V -> nat) (start T : nat) (delta : R).
  Hypothesis Law : lottery Values.
  Hypothesis Picks : picks_least size active pick.
  Hypothesis Size : (1 <= size)%nat.
  Hypothesis HT : (1 <= T)%nat.
  Hypothesis Hd : 0 < delta <= 1.
  Let L := ln (2 * INR T / delta).

  Lemma capped_average : chance (history (fun _ => Values) T) (sometime (fun h =>
      let n := robust_rounds start (length h) in
      1 <= n /\ 2 * sqrt ((2 * L + 1) * INR size / n) + sqrt (L / n)
        < average_radius L pick start h))
    <= delta.
  Proof.
    destruct (union_log T delta HT Hd) as [HL E]. fold L in HL, E.
    eapply Rle_trans; [apply (average_rarely_large Values size active); assumption | lra].
  Qed.

  Lemma robust_epoch_length m : chance (history (fun _ => Values) T) (sometime (fun h =>
      let t := INR (length h) in 256 * INR size * 4 ^ m * L <= t /\
      / 2 ^ S m < average_radius L pick start h + sqrt (L / (2 * t)))) <= delta.
  Proof.
    eapply Rle_trans; [|apply capped_average].
    apply chance_mono; [apply (history_lottery (fun _ => Law))|].
    destruct (union_log T delta HT Hd) as [HL _]. fold L in HL. clearbody L.
    intros h. induction h as [|v h IH]; [auto|]. intros [[Long Wide] | H]; [left | right; auto].
    generalize (robust_rounds_half start (length (v :: h))). cbv zeta.
    set (t := INR (length (v :: h))) in *. set (n := robust_rounds _ _). intros Half.
    apply le_INR in Size. simpl in Size. pose proof (pow_R1_Rle 4 m ltac:(lra)) as Four.
    pose proof (Rinv_0_lt_compat _ (power_positive m)) as Mesh.
    assert (Unit : 4 ^ m * (/ 2 ^ m) ^ 2 = 1).
    { replace 4 with (2 * 2) by lra. rewrite Rpow_mult_distr. pose proof (power_positive m). field.
      lra. }
    simpl pow in Wide. rewrite Rinv_mult in Wide. set (x := / 2 ^ m) in *. set (y := 4 ^ m) in *.
    clearbody x y t n.
    assert (L <= INR size * L) by nra. assert (INR size * L <= INR size * y * L) by nra.
    assert (Rounds : 126 * (INR size * y * L) <= n) by lra. pose proof (pow2_ge_0 x).
    assert (Scaled : 126 * (INR size * L) <= x ^ 2 * n).
    { replace (126 * (INR size * L)) with (x ^ 2 * (126 * (INR size * y * L))) by nra.
      now apply Rmult_le_compat_l. }
    assert (sqrt ((2 * L + 1) * INR size / n) <= 9 / 50 * x) by (apply sqrt_le, div_le; nra).
    assert (sqrt (L / n) <= 9 / 100 * x) by (apply sqrt_le, div_le; lra).
    assert (sqrt (L / (2 * t)) <= 1 / 20 * x) by (apply sqrt_le, div_le; nra). lra.
  Qed.
End Stopping.

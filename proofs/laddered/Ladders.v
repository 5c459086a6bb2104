(* A ladder has few rungs, and yet has one near every grid bid. *)
From Coq Require Import Reals Lra Lia Psatz List Bool.
From Shillproof Require Import Definitions Banded Laddered Sums Bands BidLists.
Open Scope R_scope.

Lemma INR_power m : INR (2 ^ m) = 2 ^ m.
Proof. now rewrite pow_INR. Qed.
Lemma INR_double i : INR (2 * i) = 2 * INR i.
Proof. now rewrite mult_INR. Qed.

Lemma step_even m i : step_of (S m) (2 * i) = step_of m i.
Proof. cbn [step_of]. now rewrite Nat.even_mul, Nat.div2_double. Qed.
Lemma step_odd m i : step_of (S m) (S (2 * i)) = / 2 ^ S m.
Proof. cbn [step_of]. now rewrite Nat.even_succ, Nat.odd_mul. Qed.
Lemma step_zero m : step_of m 0 = 1.
Proof. now induction m. Qed.
Lemma step_of_multiple k finer i : / 2 ^ k <= step_of (finer + k) (2 ^ finer * i).
Proof.
  induction finer; [|now rewrite Nat.pow_succ_r', <- Nat.mul_assoc, plus_Sn_m, step_even].
  generalize (2 ^ 0 * i)%nat. simpl plus. induction k; intros q; [simpl; lra|]. cbn [step_of].
  destruct (half_power k), (Nat.even q); [specialize (IHk (Nat.div2 q))|]; lra.
Qed.

(* Besides 0, the grid has the odd multiples of each step. *)
Lemma sum_by_steps (g : R -> R -> R) m :
  sum (2 ^ m) (fun q => g (INR q / 2 ^ m) (step_of m q))
  = g 0 1 + sum m (fun k => sum (2 ^ k) (fun i => g ((2 * INR i + 1) / 2 ^ S k) (/ 2 ^ S k))).
Proof.
  assert (Pairs : forall n f,
    sum (2 * n) f = sum n (fun i => f (2 * i)%nat) + sum n (fun i => f (S (2 * i)))).
  { induction n; intros f; [simpl; lra|]. replace (2 * S n)%nat with (S (S (2 * n))) by lia.
    cbn [sum]. rewrite IHn. lra. }
  induction m; [simpl; replace (0 / 1) with 0 by lra; lra|].
  rewrite Nat.pow_succ_r', Pairs. cbn [sum]. rewrite <- Rplus_assoc, <- IHm.
  f_equal; apply sum_ext; intros i _; [|now rewrite step_odd, S_INR, INR_double].
  rewrite step_even, INR_double. f_equal. pose proof (power_positive m). simpl. field. lra.
Qed.

Lemma nine_odd_multiples n s x : 0 < s ->
  sum n (fun i => one_if (negb (below (9 * s) (Rabs ((2 * INR i + 1) * s - x))))) <= 9.
Proof.
  intros Hs. destruct (floor (x / s / 2 - 5)) as (j & Hj).
  set (clipped i := IZR (Z.min (Z.max (Z.of_nat i) (j + 1)) (j + 10))).
  apply Rle_trans with (sum n (fun i => clipped (S i) - clipped i)).
  2: { rewrite sum_telescope. unfold clipped. rewrite <- minus_IZR. apply IZR_le. lia. }
  apply sum_le. intros i _. unfold clipped, below. rewrite <- minus_IZR.
  destruct Rle_dec as [|Near]; apply IZR_le; [lia|].
  enough (j < Z.of_nat i < j + 10)%Z by lia.
  assert (- 9 < 2 * INR i + 1 - x / s < 9).
  { assert (x / s * s = x) by (field; lra). split; apply (Rmult_lt_reg_r s); split_Rabs; lra. }
  split; apply lt_IZR; rewrite ?plus_IZR, <- INR_IZR_INZ; lra.
Qed.

Lemma squared_steps m : sum (2 ^ m) (fun q => step_of m q ^ 2) <= 3 / 2.
Proof.
  rewrite (sum_by_steps (fun _ s => s ^ 2)), (sum_ext _ _ (fun k => - / 2 ^ S (S k) - - / 2 ^ S k)).
  - rewrite (sum_telescope m (fun k => - / 2 ^ S k)). destruct (half_power (S m)). lra.
  - intros k _. rewrite sum_const, INR_power. pose proof (power_positive k). simpl. field. lra.
Qed.

Lemma mesh_for d m : 0 <= d <= 1 ->
  d < 4 / 2 ^ m \/ exists k, (k <= m)%nat /\ 4 / 2 ^ k <= d < 8 / 2 ^ k.
Proof.
  intros Hd. induction m as [|m [H | (k & ? & ?)]]; [left; simpl; lra | | right; eauto].
  destruct (Rlt_dec d (4 / 2 ^ S m)); [now left|]. right. exists (S m). split; [lia|].
  destruct (half_power m). lra.
Qed.

Section Grid.
  Variable the : ladder_plan.
  Local Notation M := (depth the).
  Local Notation size := (2 ^ depth the)%nat.
  Local Notation amount := (amount the).

  Lemma size_not_zero : (0 < size)%nat.
  Proof. apply INR_lt. rewrite INR_power. apply power_positive. Qed.
  Lemma in_all_bids q : In q (all_bids the) <-> (q < size)%nat.
  Proof. unfold all_bids. rewrite in_seq. lia. Qed.
  Lemma amount_zero : amount 0 = 0.
  Proof. unfold Laddered.amount. simpl. lra. Qed.
  Lemma amount_nonneg q : 0 <= amount q.
  Proof. apply le_div; [apply power_positive|]. pose proof (pos_INR q). lra. Qed.
  Lemma amount_below_one q : (q < size)%nat <-> amount q < 1.
  Proof.
    pose proof (power_positive M).
    assert (amount q * 2 ^ M = INR q) by (unfold Laddered.amount; field; lra).
    split; [intros G%lt_INR | intros; apply INR_lt]; rewrite INR_power in *; nra.
  Qed.
  Lemma amount_range q : (q < size)%nat -> 0 <= amount q < 1.
  Proof. split; [apply amount_nonneg | now apply amount_below_one]. Qed.

  Lemma on_ladder_true x q : on_ladder the x q = true <-> Rabs (amount q - x) < 9 * step_of M q.
  Proof. unfold on_ladder. now rewrite negb_true_iff, below_false. Qed.
  Lemma zero_on_ladder x : 0 <= x <= 1 -> on_ladder the x 0 = true.
  Proof. intros. rewrite on_ladder_true, amount_zero, step_zero. split_Rabs; lra. Qed.

  Lemma few_rungs x : sum size (fun q => one_if (on_ladder the x q)) <= 9 * INR M + 1.
  Proof.
    unfold on_ladder, Laddered.amount.
    rewrite (sum_by_steps (fun p s => one_if (negb (below (9 * s) (Rabs (p - x)))))), Rplus_comm.
    apply Rplus_le_compat; [|apply one_if_range]. rewrite Rmult_comm, <- sum_const.
    apply sum_le. intros k _. apply nine_odd_multiples, half_power.
  Qed.

  Lemma multiple_is_rung x k i : (k <= M)%nat -> Rabs (INR i / 2 ^ k - x) < 9 / 2 ^ k ->
    exists q, amount q = INR i / 2 ^ k /\ on_ladder the x q = true.
  Proof.
    intros Hk Near. exists (2 ^ (M - k) * i)%nat. pose proof (step_of_multiple k (M - k) i) as Step.
    rewrite Nat.sub_add in Step by easy. rewrite on_ladder_true.
    replace (amount _) with (INR i / 2 ^ k); [lra|]. unfold Laddered.amount.
    replace (2 ^ M) with (2 ^ (M - k) * 2 ^ k) by now rewrite <- pow_add, Nat.sub_add.
    rewrite mult_INR, INR_power. field. split; apply pow_nonzero; lra.
  Qed.

  (* Round p down, or up, to a mesh between an eighth and a quarter of its distance from x. *)
  Lemma rungs_around x p : 0 <= x <= 1 -> (p < size)%nat -> let d := Rabs (amount p - x) in
    (exists q, on_ladder the x q = true /\ amount p - d / 4 <= amount q <= amount p) /\
    (exists q, on_ladder the x q = true /\ amount p <= amount q <= amount p + d / 4).
  Proof.
    intros Hx Hp%amount_range d. assert (Hd : 0 <= d <= 1) by (unfold d; split_Rabs; lra).
    destruct (mesh_for d M Hd) as [Close | (k & Hk & Mesh)].
    - destruct (multiple_is_rung x M p) as (q & Same & ?); [easy | fold (amount p) d; lra|].
      fold (amount p) in Same. split; exists q; split; auto; lra.
    - pose proof (power_positive k). destruct (half_power k) as [? _].
      destruct (nat_floor (amount p * 2 ^ k)) as (i & Hi); [nra|].
      assert (Down : INR i / 2 ^ k <= amount p <= (INR i + 1) / 2 ^ k)
        by (split; [apply div_le | apply le_div]; lra).
      split; [destruct (multiple_is_rung x k i Hk) as (q & ? & ?) |
        destruct (multiple_is_rung x k (S i) Hk) as (q & ? & ?)]; rewrite ?S_INR in *;
        try (exists q; split; [easy | lra]); unfold d in Mesh; split_Rabs; lra.
  Qed.
End Grid.

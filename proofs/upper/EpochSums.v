(* The bookkeeping in the proof of Theorem 2. *)
From Coq Require Import Reals Lra Lia Psatz.
From Shillproof Require Import Definitions Sums Lotteries.
Open Scope R_scope.

Lemma rounding_up_loses F v best above : is_cdf F -> 0 <= best <= v -> best <= above <= 1 ->
  utility F v best - utility F v above <= (above - best) * F above <= above - best.
Proof.
  intros [Top Mono] Hb Ha. destruct (Mono best above); try lra. destruct (Mono above 1); try lra.
  unfold utility. split; nra.
Qed.

Lemma dyadic_mean {A} (P : distribution A) (length : A -> R) (k : A -> nat) S : lottery P ->
  (forall x, 2 ^ k x / 2 <= length x <= S) ->
  P (fun x => 2 ^ k x) <= 2 * S /\ P length + P (fun x => 2 ^ k x) + P length <= 4 * S.
Proof.
  intros L H. assert (P length <= S) by (apply (E_at_most L), H).
  assert (P (fun x => 2 ^ k x) <= 2 * S); [|lra]. apply (E_at_most L). intros x. specialize (H x).
  lra.
Qed.

Lemma three_terms {A} (P : distribution A) n rounds (k : nat -> A -> nat) cap :
  lottery P -> (forall m x, 2 ^ k m x / 2 <= rounds m x <= cap m) ->
  sum n (fun m => (P (rounds m) + P (fun x => 2 ^ k m x) + P (rounds m)) / 2 ^ m)
  <= 4 * sum n (fun m => cap m / 2 ^ m).
Proof.
  intros L H. rewrite <- sum_scale. apply sum_le. intros m _.
  destruct (dyadic_mean P _ _ _ L (H m)). pose proof (Rinv_0_lt_compat _ (power_positive m)). nra.
Qed.

(* Up to epoch M the terms at least double, and after it a round weighs at most 2^-M. *)
Lemma weighted_lengths (length cap : nat -> R) n M T : (forall m, 0 <= length m <= cap m) ->
  (forall m, 4 * cap m <= cap (S m)) -> sum n length <= T ->
  sum n (fun m => length m / 2 ^ m) <= 2 * cap M / 2 ^ M + T / 2 ^ M.
Proof.
  intros H Grows HT. pose proof (fun m => Rinv_0_lt_compat _ (power_positive m)) as I.
  set (f m := length m / 2 ^ m).
  assert (Pos : forall m, 0 <= f m)
    by (intros m; specialize (H m); specialize (I m); unfold f; nra).
  assert (Early : forall j, sum (S j) f <= 2 * cap j / 2 ^ j).
  { induction j; [specialize (H O); unfold f; simpl; lra|].
    change (sum (S j) f + length (S j) / 2 ^ S j <= 2 * cap (S j) / 2 ^ S j).
    specialize (H (S j)). specialize (Grows j). specialize (I j). unfold Rdiv in *. simpl pow.
    rewrite Rinv_mult. nra. }
  assert (Late : forall j, sum j f <= sum (S M) f + sum j length / 2 ^ M).
  { induction j as [|j IH]; [pose proof (sum_nonneg (S M) f ltac:(auto)); simpl in *; lra|].
    destruct (le_dec j M).
    - pose proof (sum_mono (S j) (S M) f Pos ltac:(lia)).
      pose proof (sum_nonneg (S j) length ltac:(intros; apply H)). specialize (I M). nra.
    - assert (/ 2 ^ j <= / 2 ^ M)
        by (apply Rinv_le_contravar; [apply power_positive | apply Rle_pow; [lra | lia]]).
      cbn [sum] in *. unfold f at 2. specialize (H j). nra. }
  specialize (Early M). specialize (Late n). specialize (I M). nra.
Qed.

Lemma weighted_lengths_loosely (length cap : nat -> R) n M T : (2 <= M)%nat ->
  (forall m, 0 <= length m <= cap m) -> (forall m, 4 * cap m <= cap (S m)) -> sum n length <= T ->
  sum n (fun m => length m / 2 ^ m) <= INR M * cap M / 2 ^ M + T / 2 ^ M.
Proof.
  intros Two%le_INR H Grows HT. pose proof (weighted_lengths length cap n M T H Grows HT).
  simpl in Two. assert (0 <= cap M / 2 ^ M); [|nra].
  apply le_div; [apply power_positive | specialize (H M); lra].
Qed.

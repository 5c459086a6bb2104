(* Lemma 17: d' (I + beta D'D)^-1 d <= 2 min(1, r / beta, 1 / sqrt beta) on every path. *)
From Coq Require Import Reals Lra Lia Psatz.
From Shillproof Require Import Definitions Sums.
Open Scope R_scope.

(* The first-difference matrix, with a row for each edge (e, e + 1). *)
Definition D (e j : nat) : R := unit_vector (S e) j - unit_vector e j.
Lemma path_entry n beta i j :
  path_matrix n beta i j = unit_vector i j + beta * sum n (fun e => D e i * D e j).
Proof. unfold path_matrix, gram. now rewrite sum_scale. Qed.

(* The energy x'Ax is the nodes' mass plus beta times the edges' squared slopes. *)
Definition mass m (x : nat -> R) := sum m (fun i => x i ^ 2).
Definition slopes m (x : nat -> R) := sum m (fun e => (x (S e) - x e) ^ 2).
Definition energy n beta x := mass (S n) x + beta * slopes n x.

Lemma contrast_dot k a b x : (a < k)%nat -> (b < k)%nat ->
  sum k (fun i => contrast a b i * x i) = x a - x b.
Proof.
  intros. rewrite (sum_ext _ _ (fun i => unit_vector a i * x i + unit_vector b i * - x i)).
  - rewrite sum_plus, !sum_unit by assumption. ring.
  - intros. unfold contrast. ring.
Qed.

Lemma path_row n beta x i : (i <= n)%nat ->
  sum (S n) (fun j => path_matrix n beta i j * x j)
    = x i + beta * sum n (fun e => D e i * (x (S e) - x e)).
Proof.
  intros. rewrite (sum_ext _ _
    (fun j => unit_vector i j * x j + beta * sum n (fun e => D e i * (D e j * x j)))).
  - rewrite sum_plus, sum_unit, sum_scale, sum_swap by lia. do 2 f_equal.
    apply sum_ext. intros e He. rewrite sum_scale. f_equal. apply (contrast_dot _ (S e) e); lia.
  - intros j _. rewrite path_entry.
    rewrite (sum_ext n (fun e => D e i * (D e j * x j)) (fun e => x j * (D e i * D e j)))
      by (intros; ring).
    rewrite sum_scale. ring.
Qed.

Lemma solution_energy n beta x d : solves (S n) (path_matrix n beta) x d ->
  sum (S n) (fun i => d i * x i) = energy n beta x.
Proof.
  intros H. rewrite (sum_ext _ _
    (fun i => x i ^ 2 + beta * sum n (fun e => (x (S e) - x e) * (D e i * x i)))).
  - rewrite sum_plus, sum_scale, sum_swap. unfold energy, mass, slopes. do 2 f_equal.
    apply sum_ext. intros e He. rewrite sum_scale.
    change (D e) with (contrast (S e) e). rewrite contrast_dot by lia. ring.
  - intros i Hi. rewrite <- H by lia. unfold dot. rewrite path_row by lia.
    rewrite (sum_ext n (fun e => _ * (D e i * x i)) (fun e => x i * (D e i * (x (S e) - x e))))
      by (intros; ring).
    rewrite sum_scale. ring.
Qed.

(* The matrix is invertible: fix x 0, let each equation but the last give the next entry, and adjust
   x 0.
   The second component is beta times the slope of the edge that ends at i. *)
Fixpoint shoot beta (d : nat -> R) (t : R) (i : nat) : R * R :=
  match i with
  | O => (t, 0)
  | S j => let flux := snd (shoot beta d t j) + fst (shoot beta d t j) - d j in
           (fst (shoot beta d t j) + flux / beta, flux)
  end.

Lemma divergence n i (Y : nat -> R) : Y O = 0 -> sum n (fun e => D e i * Y (S e))
  = (if le_dec i n then Y i else 0) - (if lt_dec i n then Y (S i) else 0).
Proof.
  intros Z. induction n; cbn [sum].
  - destruct le_dec, lt_dec; try lia; [replace i with O by lia|]; lra.
  - rewrite IHn. unfold D, unit_vector.
    repeat (destruct le_dec || destruct lt_dec || destruct Nat.eq_dec); try lia; subst; lra.
Qed.

Lemma path_invertible n beta d : 0 < beta -> exists x, solves (S n) (path_matrix n beta) x d.
Proof.
  intros Hb. pose proof (Rinv_0_lt_compat _ Hb).
  set (u := shoot beta d 0). set (h := shoot beta (fun _ => 0) 1).
  assert (Affine : forall t i, shoot beta d t i
    = (fst (u i) + t * fst (h i), snd (u i) + t * snd (h i))).
  { unfold u, h. induction i; simpl; rewrite ?IHi; simpl; f_equal; field; lra. }
  assert (Grows : forall i, 1 <= fst (h i) /\ 0 <= snd (h i)).
  { unfold h. induction i; simpl; split; nra. }
  set (t := - snd (u (S n)) / snd (h (S n))).
  assert (Last : snd (shoot beta d t (S n)) = 0).
  { rewrite Affine. unfold t. cbn [snd]. field. specialize (Grows n). unfold h in *. simpl. lra. }
  clearbody t. exists (fun i => fst (shoot beta d t i)). intros i Hi.
  unfold dot. rewrite path_row, <- sum_scale by lia.
  rewrite (sum_ext _ _ (fun e => D e i * snd (shoot beta d t (S e))))
    by (intros; simpl; field; lra).
  rewrite (divergence n i (fun j => snd (shoot beta d t j))) by reflexivity.
  destruct le_dec; [|lia]. destruct lt_dec; [simpl; lra|].
  replace i with n by lia. simpl in Last. lra.
Qed.

Lemma mass_mono x m n : (m <= n)%nat -> mass m x <= mass n x.
Proof. apply sum_mono. intros; apply pow2_ge_0. Qed.
Lemma slopes_mono x m n : (m <= n)%nat -> slopes m x <= slopes n x.
Proof. apply sum_mono. intros; apply pow2_ge_0. Qed.
Lemma mass_nonneg x n : 0 <= mass n x.
Proof. apply (mass_mono x 0); lia. Qed.
Lemma slopes_nonneg x n : 0 <= slopes n x.
Proof. apply (slopes_mono x 0); lia. Qed.
Lemma mass_S x n : mass (S n) x = mass n x + x n ^ 2.
Proof. reflexivity. Qed.
Lemma slopes_S x n : slopes (S n) x = slopes n x + (x (S n) - x n) ^ 2.
Proof. reflexivity. Qed.

(* Cauchy-Schwarz along r edges, in linear form. *)
Lemma tangent x t a r :
  2 * t * (x (r + a)%nat - x a) <= INR r * t ^ 2 + slopes (r + a) x - slopes a x.
Proof.
  induction r; [simpl; lra|]. rewrite S_INR, Nat.add_succ_l, slopes_S.
  pose proof (pow2_ge_0 (x (S (r + a)) - x (r + a)%nat - t)). lra.
Qed.

(* An edge's share of the energy pays for the change in x|x| across it, and those telescope. *)
Definition signed_square t := t * Rabs t.

Lemma edge_share s p q : 0 <= s ->
  s * Rabs (signed_square p - signed_square q) <= (p ^ 2 + q ^ 2) / 2 + s ^ 2 * (p - q) ^ 2.
Proof.
  intros Hs. pose proof (pow2_ge_0 (s * Rabs (p - q) - (Rabs p + Rabs q) / 2)) as H.
  pose proof (pow2_ge_0 (Rabs p - Rabs q)) as G.
  assert (K : Rabs (signed_square p - signed_square q) <= Rabs (p - q) * (Rabs p + Rabs q)).
  { unfold signed_square. apply Rabs_le. split_Rabs; nra. }
  apply (Rmult_le_compat_l s) in K; [|assumption].
  rewrite <- (pow2_abs p), <- (pow2_abs q), <- (pow2_abs (p - q)). lra.
Qed.

Lemma telescope x s a r : 0 <= s ->
  s * Rabs (signed_square (x (r + a)%nat) - signed_square (x a))
  <= mass (r + a) x + x (r + a)%nat ^ 2 / 2 + s ^ 2 * slopes (r + a) x.
Proof.
  intros Hs. induction r.
  - simpl plus. rewrite Rminus_diag_eq, Rabs_R0 by reflexivity.
    pose proof (mass_nonneg x a). pose proof (slopes_nonneg x a). nra.
  - rewrite Nat.add_succ_l, slopes_S, mass_S.
    pose proof (edge_share s (x (S (r + a))) (x (r + a)%nat) Hs).
    pose proof (R_dist_tri (signed_square (x (S (r + a)))) (signed_square (x a))
                  (signed_square (x (r + a)%nat))) as T.
    apply (Rmult_le_compat_l s) in T; [|assumption]. unfold R_dist in T. lra.
Qed.

Lemma square_gap p q : (p - q) ^ 2 <= 2 * Rabs (signed_square p - signed_square q).
Proof.
  pose proof (pow2_ge_0 (p + q)). unfold signed_square, Rabs at 2 3.
  destruct (Rcase_abs p), (Rcase_abs q), (Rle_dec p q); split_Rabs; nra.
Qed.

(* The three bounds, for any x. *)
Lemma variational n beta x a b : 0 < beta -> (a < b <= n)%nat ->
  let gap := (x a - x b) ^ 2 in let E := energy n beta x in
  gap <= 2 * E /\ beta * gap <= INR (b - a) * E /\ sqrt beta * gap <= 2 * E.
Proof.
  intros Hb Hab. unfold energy. cbv zeta.
  pose proof (mass_mono x (S b) (S n) ltac:(lia)) as M1. rewrite (mass_S x b) in M1.
  pose proof (mass_mono x (S a) b ltac:(lia)) as M2. rewrite mass_S in M2.
  pose proof (slopes_mono x b n ltac:(lia)). pose proof (mass_nonneg x a).
  pose proof (slopes_nonneg x a). pose proof (slopes_nonneg x n). pose proof (mass_nonneg x (S n)).
  repeat split.
  - pose proof (pow2_ge_0 (x a + x b)). nra.
  - assert (Hr : 0 < INR (b - a)) by (apply lt_0_INR; lia).
    pose proof (tangent x ((x b - x a) / INR (b - a)) a (b - a)) as T.
    rewrite Nat.sub_add in T by lia. set (r := INR (b - a)) in *. set (t := (x b - x a) / r) in *.
    assert (G : x b = x a + r * t) by (unfold t; field; lra). rewrite G in T |- *.
    assert (r * t ^ 2 <= slopes n x) by lra. assert (0 < beta * r) by nra. nra.
  - pose proof (telescope x (sqrt beta) a (b - a) (sqrt_pos _)) as T.
    rewrite Nat.sub_add, pow2_sqrt in T by (lia || lra).
    pose proof (Rmult_le_compat_l _ _ _ (sqrt_pos beta) (square_gap (x b) (x a))).
    pose proof (pow2_ge_0 (x b)). assert (beta * slopes b x <= beta * slopes n x) by nra. lra.
Qed.

(* If A x = d, then d' x is d' A^-1 d. *)
Lemma path_inverse n beta a b x : 0 < beta -> (a <= n)%nat -> (b <= n)%nat ->
  solves (S n) (path_matrix n beta) x (contrast a b) ->
  sum (S n) (fun i => contrast a b i * x i) <= 2 * least_of_three beta (Rabs (INR a - INR b)).
Proof.
  intros Hb Ha Hn H. apply solution_energy in H. rewrite contrast_dot in * by lia.
  pose proof (sqrt_lt_R0 _ Hb) as Hs. pose proof (Rabs_pos (INR a - INR b)) as Hr.
  assert (V : let E := x a - x b in E ^ 2 <= 2 * E /\
    beta * E ^ 2 <= Rabs (INR a - INR b) * E /\ sqrt beta * E ^ 2 <= 2 * E).
  { cbv zeta. destruct (lt_eq_lt_dec a b) as [[L | ->] | L]; [|lra|].
    - pose proof (variational n beta x a b Hb ltac:(lia)) as V. cbv zeta in V.
      rewrite <- H, minus_INR in V by lia. apply lt_INR in L. rewrite Rabs_left; lra.
    - pose proof (variational n beta x b a Hb ltac:(lia)) as V. cbv zeta in V.
      rewrite <- H, minus_INR in V by lia. apply lt_INR in L. rewrite Rabs_right; lra. }
  cbv zeta in V. destruct V as (V1 & V2 & V3). clear H.
  set (E := x a - x b) in *. set (r := Rabs _) in *. clearbody E r.
  assert (K : forall w c, 0 < w -> 0 <= c -> w * E ^ 2 <= 2 * c * E -> E / 2 <= c / w).
  { intros w c Hw Hc G. apply (Rmult_le_reg_l w); [assumption|].
    replace (w * (c / w)) with c by (field; lra). destruct (Rle_dec E 0); nra. }
  assert (0 <= E) by nra. enough (E / 2 <= least_of_three beta r) by lra.
  repeat apply Rmin_glb; [nra | apply K; nra | apply K; lra].
Qed.

(* No constant below 2 works: two nodes give 2 / (1 + 2 beta). *)
Lemma path_inverse_sharp C : C < 2 -> exists beta x, 0 < beta /\
  solves 2 (path_matrix 1 beta) x (contrast 0 1) /\
  C * least_of_three beta 1 < sum 2 (fun i => contrast 0 1 i * x i).
Proof.
  intros HC. set (y := (Rmax C 0 + 2) / 4).
  assert (Hy : 0 < y < 1 /\ C < 2 * y) by (unfold y; apply Rmax_case_strong; lra).
  assert (Hb : 0 < (1 - y) / (2 * y)) by (apply Rdiv_lt_0_compat; lra).
  exists ((1 - y) / (2 * y)), (fun i => y * contrast 0 1 i). repeat split; [assumption| |].
  - intros [|[|i]] Hi; [| |lia]; unfold dot, path_matrix, gram, contrast, unit_vector; simpl; field;
      lra.
  - rewrite contrast_dot by lia. unfold contrast, unit_vector; simpl.
    assert (0 < least_of_three ((1 - y) / (2 * y)) 1 <= 1); [|nra]. split; [|apply Rmin_l].
    repeat apply Rmin_pos; try apply Rdiv_lt_0_compat; try apply sqrt_lt_R0; lra.
Qed.

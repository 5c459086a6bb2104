(* Lemma 15: the covariance of one round's suffix rows, with the constant (1 + sqrt (4 C_S / 27))^2.

   Summation by parts writes x'Y as a win's term plus U + V. U sees the cell of the buyer's bid and
   V the rise of the shill's law. Within each, the edges' terms are orthogonal. *)
From Coq Require Import Reals Lra Lia Psatz.
From Shillproof Require Import Definitions Sums Lotteries Reports.
Open Scope R_scope.

Section SecondMoments.
  Context {A} {P : distribution A} (L : lottery P).

  Lemma square_of_sum f g a b : P (fun z => (a * f z + b * g z) ^ 2)
    = a ^ 2 * P (fun z => f z ^ 2) + 2 * a * b * P (fun z => f z * g z) + b ^ 2 * P
      (fun z => g z ^ 2).
  Proof. rewrite <- !(E_scale L), <- !(E_plus L). apply (E_ext L). intros; ring. Qed.

  Lemma orthogonal_sum n c (f : nat -> A -> R) :
    (forall i j, (i < j < n)%nat -> P (fun z => f i z * f j z) = 0) ->
    P (fun z => sum n (fun i => c i * f i z) ^ 2)
      = sum n (fun i => c i ^ 2 * P (fun z => f i z ^ 2)).
  Proof.
    induction n; intros H; cbn [sum]; [rewrite (E_const L); ring|].
    rewrite (E_ext L _ (fun z => (1 * sum n (fun i => c i * f i z) + c n * f n z) ^ 2))
      by (intros; ring).
    rewrite square_of_sum, IHn by (intros; apply H; lia).
    rewrite (E_ext L (fun z => _ * f n z) (fun z => sum n (fun i => c i * (f i z * f n z)))),
      (E_sum L).
    - rewrite (sum_zero n (fun i => P _)); [ring|]. intros. rewrite (E_scale L), H by lia. ring.
    - intros z. rewrite Rmult_comm, <- sum_scale. apply sum_ext. intros; ring.
  Qed.

  Lemma minkowski f g c B : 0 <= c -> P (fun z => f z ^ 2) <= B ->
    P (fun z => g z ^ 2) <= c ^ 2 * B ->
    P (fun z => (f z + g z) ^ 2) <= (1 + c) ^ 2 * B.
  Proof.
    intros Hc Hf Hg. rewrite (E_ext L _ (fun z => (1 * f z + 1 * g z) ^ 2)), square_of_sum
      by (intros; ring).
    assert (Pos : forall a b, 0 <= P (fun z => (a * f z + b * g z) ^ 2))
      by (intros; apply (E_at_least L); intros; apply pow2_ge_0).
    setoid_rewrite square_of_sum in Pos.
    set (ff := P (fun z => f z ^ 2)) in *. set (gg := P (fun z => g z ^ 2)) in *.
    set (fg := P (fun z => f z * g z)) in *. clearbody ff gg fg.
    enough (fg <= c * B) by lra. destruct Hc as [Hc | <-].
    - specialize (Pos c (-1)). assert (c ^ 2 * ff <= c ^ 2 * B) by nra. nra.
    - pose proof (Pos 1 0). specialize (Pos fg (- ff - 1)). pose proof (pow2_ge_0 (ff + 1)).
      assert ((ff + 1) ^ 2 * gg <= 0) by nra. assert (fg ^ 2 * (ff + 2) <= 0) by lra.
      assert (fg ^ 2 <= 0) by nra. nra.
  Qed.
End SecondMoments.

Section Round.
  Variables (Buyer Shill : distribution R) (v p h w gamma C_S : R) (k : nat) (x : nat -> R).
  Hypothesis LB : lottery Buyer.
  Hypothesis LS : lottery Shill.
  Let q j := p + INR j * h.
  Let a j := v - q j.
  Let F j := cdf Buyer (q j).
  Let s j := cdf Shill (q j).
  Hypothesis Hh : 0 < h.
  Hypothesis Hp : 0 <= p.
  Hypothesis Hv : q k <= v <= 1.
  Hypothesis Hg : 0 < gamma.
  Hypothesis HC : 0 <= C_S.
  Hypothesis Narrow : forall i j, (i <= k)%nat -> (j <= k)%nat ->
    utility (cdf Buyer) v (q i) - utility (cdf Buyer) v (q j) <= w.
  Hypothesis Low : gamma <= s 0.
  Hypothesis Smooth : forall j, (j < k)%nat -> s (S j) - s j <= C_S * gamma * h.

  Lemma q_mono i j : (i <= j)%nat -> q i <= q j.
  Proof. intros H%le_INR. unfold q. nra. Qed.
  Lemma a_step j : a j = a (S j) + h.
  Proof. unfold a, q. rewrite S_INR. ring. Qed.
  Lemma a_range j : (j <= k)%nat -> 0 <= a j <= a 0 /\ a 0 <= 1.
  Proof.
    intros H%q_mono. pose proof (q_mono 0 j ltac:(lia)). unfold a, q in *. simpl in *. lra.
  Qed.
  Lemma s_low j : gamma <= s j.
  Proof. apply (Rle_trans _ _ _ Low), cdf_mono, q_mono; [assumption | lia]. Qed.
  Lemma w_nonneg : 0 <= w.
  Proof. specialize (Narrow 0 0 ltac:(lia) ltac:(lia)). lra. Qed.

  (* An outcome z is the pair of the buyer's and the shill's bid. *)
  Let Joint := followed_by Shill (fun y => image (fun b => (b, y)) Buyer).
  Let LJ : lottery Joint := followed_by_lottery _ _ LS (fun y => image_lottery _ _ LB).
  Let below j (z : R * R) := at_most (fst z) (q j).
  Let M j y := at_most y (q j) / s j.
  Let U j z := (below (S j) z - below j z) * M (S j) (snd z).
  Let V j z := (below j z - below 0 z) * (M (S j) (snd z) - M j (snd z)).
  Let tail j := sum k x - sum j x.
  Let beta j := a (S j) * x j - h * tail (S j).

  Lemma product f g e : (forall z, e z = f (fst z) * g (snd z)) -> Joint e = Buyer f * Shill g.
  Proof.
    intros H. rewrite (E_ext LJ _ _ H), <- (E_scale LS). apply (E_ext LS). intros y. unfold image.
    simpl.
    rewrite (Rmult_comm (Buyer f)), <- (E_scale LB). apply (E_ext LB). intros; ring.
  Qed.
  Lemma between_mean i j : Buyer (fun b => at_most b (q j) - at_most b (q i)) = F j - F i.
  Proof.
    rewrite (E_ext LB _ (fun b => at_most b (q j) + -1 * at_most b (q i))), (E_plus LB),
      (E_scale LB) by (intros; ring).
    unfold F, cdf. ring.
  Qed.
  Lemma M_product i j : (i <= j)%nat -> Shill (fun y => M i y * M j y) = / s j.
  Proof.
    intros H%q_mono. pose proof (s_low i). pose proof (s_low j).
    rewrite (E_affine LS (/ s i / s j) 0 (fun y => at_most y (q i))).
    - change (Shill _) with (s i). field. lra.
    - intros y. unfold M, at_most. repeat destruct Rle_dec; try lra; field; lra.
  Qed.
  Lemma increments_product i j : (i <= j)%nat ->
    Shill (fun y => (M (S i) y - M i y) * (M (S j) y - M j y))
    = Shill (fun y => M (S i) y * M j y) * -1 + / s j.
  Proof.
    intros H. rewrite (E_ext LS _ (fun y => M (S i) y * M (S j) y + -1 * (M i y * M (S j) y)
      + -1 * (M (S i) y * M j y) + M i y * M j y)) by (intros; ring).
    rewrite !(E_plus LS), !(E_scale LS), (M_product (S i) (S j)), (M_product i (S j)),
      (M_product i j) by lia. ring.
  Qed.

  Lemma U_moment : Joint (fun z => sum k (fun j => beta j * U j z) ^ 2)
    = sum k (fun j => beta j ^ 2 * ((F (S j) - F j) / s (S j))).
  Proof.
    rewrite (orthogonal_sum LJ).
    - apply sum_ext. intros j _. f_equal. unfold Rdiv.
      rewrite <- between_mean, <- (M_product (S j) (S j)) by lia.
      apply product. intros z. pose proof (q_mono j (S j) ltac:(lia)).
      unfold U, below, at_most. repeat destruct Rle_dec; lra.
    - intros i j H. rewrite <- (E_const LJ 0). apply (E_ext LJ). intros z.
      pose proof (q_mono i (S i) ltac:(lia)). pose proof (q_mono (S i) j ltac:(lia)).
      pose proof (q_mono j (S j) ltac:(lia)).
      unfold U, below, at_most. repeat destruct Rle_dec; lra.
  Qed.

  Lemma V_moment : Joint (fun z => sum k (fun j => beta j * V j z) ^ 2)
    = sum k (fun j => beta j ^ 2 * ((F j - F 0) * (/ s j - / s (S j)))).
  Proof.
    assert (Pair : forall i j, (i <= j)%nat -> Joint (fun z => V i z * V j z)
      = (F i - F 0) * (Shill (fun y => M (S i) y * M j y) * -1 + / s j)).
    { intros i j H. rewrite <- increments_product, <- between_mean by assumption. apply product.
      intros z.
      pose proof (q_mono 0 i ltac:(lia)). pose proof (q_mono i j H).
      unfold V, below, at_most. repeat destruct Rle_dec; lra. }
    rewrite (orthogonal_sum LJ).
    - apply sum_ext. intros j _. f_equal. rewrite (E_ext LJ _ (fun z => V j z * V j z)), Pair
        by (auto; intros; ring).
      rewrite (E_ext LS _ (fun y => M j y * M (S j) y)), M_product by (auto; intros; ring). ring.
    - intros i j H. rewrite Pair, M_product by lia. ring.
  Qed.

  Lemma by_parts z :
    sum k (fun j => x j * suffix_row Shill v (q j) (q (S j)) (report p (fst z) (snd z)))
    = - h * tail 0 * below 0 z +
      (sum k (fun j => beta j * U j z) + sum k (fun j => beta j * V j z)).
  Proof.
    set (Y j := below 0 z + (below j z - below 0 z) * M j (snd z)).
    assert (Debiased : forall j, debiased Shill (q j) (report p (fst z) (snd z)) = Y j).
    { intros j. pose proof (q_mono 0 j ltac:(lia)). unfold Y, below, M, report. fold (s j).
      replace p with (q 0) by (unfold q; simpl; ring). destruct Rle_dec; cbn [debiased]; fold (s j);
        unfold at_most, Rmax; repeat destruct Rle_dec; lra. }
    rewrite <- sum_plus.
    replace (- h * tail 0 * below 0 z) with (h * tail k * Y k - h * tail 0 * Y O)
      by (unfold tail, Y; ring).
    rewrite <- (sum_telescope k (fun j => h * tail j * Y j)), <- sum_plus. apply sum_ext.
    intros j _.
    unfold suffix_row. rewrite !Debiased. fold (a j) (a (S j)). rewrite (a_step j).
    unfold beta, tail, U, V, Y. cbn [sum]. ring.
  Qed.

  (* Helmert's identity, edge by edge. It holds too where the last bid equals the value. *)
  Let carried j := h * tail j ^ 2 / a j.
  Let N j := x j ^ 2 + (carried (S j) - carried j).
  Lemma helmert j : (j < k)%nat -> beta j ^ 2 = a j * a (S j) * N j /\ 0 <= N j.
  Proof.
    intros H. destruct (a_range (S j) H) as [[Pos _] _]. unfold N, carried, beta.
    rewrite (a_step j).
    replace (tail j) with (tail (S j) + x j) by (unfold tail; simpl; ring).
    destruct Pos as [Pos | Zero].
    - match goal with |- ?b = ?c * ?n /\ _ => assert (E : b = c * n) by (field; lra);
        assert (0 <= b) by apply pow2_ge_0;
        assert (0 < c) by nra; split; [exact E|]; set (y := n) in *; set (t := c) in *;
          clearbody y t; nra end.
    - assert (Last : S j = k).
      { destruct (Nat.eq_dec (S j) k); [assumption|]. pose proof (a_range (S (S j)) ltac:(lia)).
        pose proof (a_step (S j)). lra. }
      rewrite <- Zero, Last. replace (tail k) with 0 by (unfold tail; ring).
      replace (h * (0 + x j) ^ 2 / (0 + h)) with (x j ^ 2) by (field; lra). lra.
  Qed.

  Lemma edges_sum e B : (forall j, (j < k)%nat -> a j * a (S j) * e j <= B) ->
    sum k (fun j => beta j ^ 2 * e j) <= B * sum k N.
  Proof.
    intros H. rewrite <- sum_scale. apply sum_le. intros j Hj. destruct (helmert j Hj) as [-> Pos].
    specialize (H j Hj). nra.
  Qed.

  Let scale := (w + h) / gamma.

  Lemma U_edge j : (j < k)%nat -> a j * a (S j) * ((F (S j) - F j) / s (S j)) <= scale.
  Proof.
    intros H. pose proof (s_low (S j)). pose proof (a_range (S j) H). pose proof (a_step j).
    pose proof w_nonneg.
    specialize (Narrow (S j) j H ltac:(lia)). change (a (S j) * F (S j) - a j * F j <= w) in Narrow.
    assert (F j <= F (S j) <= 1) by (split; [apply cdf_mono, q_mono | apply cdf_range]; auto).
    assert (0 <= a j * (F (S j) - F j) <= w + h) by nra.
    replace (a j * _ * _) with (a (S j) * (a j * (F (S j) - F j)) / s (S j)) by (field; lra).
    apply Rmult_le_compat; [nra | left; apply Rinv_0_lt_compat; lra | nra | apply Rinv_le_contravar;
      lra].
  Qed.

  Lemma V_edge j : (j < k)%nat -> a j * a (S j) * ((F j - F 0) * (/ s j - / s (S j)))
    <= 4 * C_S / 27 * scale.
  Proof.
    intros H. pose proof (s_low j). pose proof (s_low (S j)). pose proof w_nonneg.
    pose proof (a_range (S j) H). pose proof (a_range j ltac:(lia)). pose proof (a_step j).
    assert (F 0 <= F j <= 1) by (split; [apply cdf_mono, q_mono | apply cdf_range]; auto; lia).
    assert (Rise : / s j - / s (S j) <= C_S * h / gamma).
    { replace (/ s j - / s (S j)) with ((s (S j) - s j) / (s j * s (S j))) by (field; lra).
      apply div_le; [nra|].
      apply (Rle_trans _ _ _ (Smooth j H)).
      replace (C_S * gamma * h) with (C_S * h / gamma * (gamma * gamma)) by (field; lra).
      apply Rmult_le_compat_l; [apply le_div|]; nra. }
    assert (Cubic : h * (a j * a (S j) * (F j - F 0)) <= 4 / 27 * (w + h)).
    { destruct (Nat.eq_dec j 0) as [-> |]; [lra|].
      assert (a j + h <= a 0)
        by (pose proof (q_mono 1 j ltac:(lia)); pose proof (a_step 0); unfold a in *; lra).
      specialize (Narrow j 0%nat ltac:(lia) ltac:(lia)).
      change (a j * F j - a 0 * F 0 <= w) in Narrow.
      set (t := a 0) in *. set (y := a j) in *. set (z := a (S j)) in *. set (d := F j - F 0).
      assert (Gap : h * (t * d) <= (w + h) * (t - y))
        by (assert (t * d <= t - y + w) by (unfold d; nra); nra).
      assert ((t - y) * (y * z) <= 4 / 27 * t).
      { assert (0 <= (2 * t - 3 * y) ^ 2 * (t + 3 * y))
          by (apply Rmult_le_pos; [apply pow2_ge_0 | lra]).
        assert (t ^ 3 <= t) by (assert (t ^ 2 <= 1) by nra; nra). assert (0 <= (t - y) * y) by nra.
        nra. }
      apply (Rmult_le_compat_r (y * z)) in Gap; [|nra]. apply (Rmult_le_reg_l t); [lra | nra]. }
    assert (0 <= a j * a (S j) * (F j - F 0)) by (apply Rmult_le_pos; nra).
    assert (0 <= C_S / gamma) by (apply le_div; lra). unfold scale. rewrite <- Rmult_assoc.
    set (y := a j * _ * _) in *. clearbody y. apply Rle_trans with (y * (C_S * h / gamma)); nra.
  Qed.

  Lemma suffix_covariance :
    variance (feedback Buyer Shill p)
      (fun o => sum k (fun j => x j * suffix_row Shill v (q j) (q (S j)) o))
    <= (1 + sqrt (4 * C_S / 27)) ^ 2 * ((w + h) / gamma) * dot k x x.
  Proof.
    fold scale. set (c := sqrt (4 * C_S / 27)). assert (Hc : 0 <= c) by apply sqrt_pos.
    set (rest z := sum k (fun j => beta j * U j z) + sum k (fun j => beta j * V j z)).
    assert (Rest : Joint (fun z => rest z ^ 2) <= (1 + c) ^ 2 * (scale * sum k N)).
    { apply (minkowski LJ); [assumption | rewrite U_moment; apply edges_sum, U_edge|].
      unfold c. rewrite V_moment, pow2_sqrt, <- Rmult_assoc by lra. apply edges_sum, V_edge. }
    assert (Norm : dot k x x = sum k N + carried 0).
    { unfold N. rewrite sum_plus, sum_telescope. unfold carried at 1.
      replace (tail k) with 0 by (unfold tail; ring).
      unfold dot. rewrite (sum_ext k _ (fun j => x j ^ 2)) by (intros; ring). lra. }
    pose proof w_nonneg. pose proof (cdf_range Shill (q 0) LS) as S0. fold (s 0) in S0.
    assert (Scale : h <= scale) by (apply le_div; nra).
    assert (Win : (h * tail 0) ^ 2 * F 0 <= scale * carried 0 /\ 0 <= carried 0).
    { pose proof (cdf_range Buyer (q 0) LB) as F0. fold (F 0) in F0. unfold carried.
      destruct (Nat.eq_dec k 0) as [E |];
        [replace (tail 0) with 0 by (unfold tail; rewrite E; ring); lra|].
      pose proof (a_range 1 ltac:(lia)). pose proof (a_step 0). pose proof (pow2_ge_0 (tail 0)).
      assert (h * tail 0 ^ 2 <= h * tail 0 ^ 2 / a 0)
        by (apply le_div; [lra|]; assert (0 <= h * tail 0 ^ 2) by nra; nra).
      assert (0 <= h * tail 0 ^ 2) by nra. assert (h * F 0 <= scale) by nra. split; [|lra].
      replace ((h * tail 0) ^ 2 * F 0) with (h * F 0 * (h * tail 0 ^ 2)) by ring.
      apply Rmult_le_compat; nra. }
    unfold variance. match goal with |- _ - ?m ^ 2 <= _ => pose proof (pow2_ge_0 m);
      set (squared := m ^ 2) in * end.
    change (feedback Buyer Shill p ?f) with (Joint (fun z => f (report p (fst z) (snd z)))).
    rewrite (E_ext LJ _ (fun z => (h * tail 0) ^ 2 * below 0 z + rest z ^ 2)).
    - rewrite (E_plus LJ), (E_scale LJ),
        (product (fun b => at_most b (q 0)) (fun _ => 1) (below 0)), (E_const LS), Norm
        by (intros; unfold below; ring). change (Buyer _) with (F 0).
      assert (1 <= (1 + c) ^ 2) by nra. assert (0 <= scale * carried 0) by nra. nra.
    - intros z. rewrite by_parts. fold (rest z). unfold below at 1 2, at_most.
      destruct Rle_dec as [Won |]; [|ring].
      replace (rest z) with 0; [ring|]. unfold rest. rewrite !sum_zero; [ring| |]; intros j _;
        pose proof (q_mono 0 j ltac:(lia)); pose proof (q_mono 0 (S j) ltac:(lia));
        unfold U, V, below, at_most; repeat destruct Rle_dec; lra.
  Qed.
End Round.

(* One edge from 0 to t at the value 1, where utility rises by t and the shill is low with chance t.
   *)
Lemma covariance_sharp C : C < 1 -> exists t, 0 < t < 1 / 2 /\
  let Buyer := coin (1 - 2 * t) 0 t in let Shill := two_point_shill t in
  utility (cdf Buyer) 1 t - utility (cdf Buyer) 1 0 = t /\ cdf Shill 0 = t /\ cdf Shill t = t /\
  C * ((t + t) / t) < variance (feedback Buyer Shill 0) (suffix_row Shill 1 0 t).
Proof.
  intros HC. set (t := (1 - Rmax C 0) / 4).
  assert (Ht : 0 < t <= 1 / 4 /\ C <= 1 - 4 * t) by (unfold t; apply Rmax_case_strong; lra).
  exists t. clearbody t. split; [lra|]. intros Buyer Shill.
  assert (S0 : cdf Shill 0 = t /\ cdf Shill t = t)
    by (unfold cdf, Shill, two_point_shill, coin, at_most; repeat destruct Rle_dec; lra).
  destruct S0 as [S0 St]. repeat split; try assumption.
  - unfold utility, cdf, Buyer, coin, at_most. repeat destruct Rle_dec; lra.
  - set (row := suffix_row Shill 1 0 t).
    assert (row (report 0 0 0) = - t /\ row (report 0 0 1) = - t /\
      row (report 0 t 0) = (1 - t) / t /\ row (report 0 t 1) = 0)
      as (A & B & D & E).
    { unfold row, report, suffix_row, Rmax. repeat destruct Rle_dec; try lra; cbn [debiased];
        rewrite ?S0, ?St;
        unfold at_most; repeat destruct Rle_dec; lra. }
    clearbody row.
    unfold variance, feedback, followed_by, image, Buyer, Shill, two_point_shill, coin.
    rewrite A, B, D, E.
    replace ((t + t) / t) with 2 by (field; lra).
    apply Rlt_le_trans with (2 * (1 - t) ^ 2 - 2 * t ^ 3); [nra | right; field; lra].
Qed.

(* Every learner has mean regret of at least rate / 160 over a finite set of markets.
   The buyers have finite support, so utility is a sawtooth and has no interval level sets. *)
From Coq Require Import Reals Lra Lia Psatz List.
From Shillproof Require Import Definitions Sums Lotteries Information Reports Testing.
Import ListNotations.
Open Scope R_scope.

Section Instances.
  Variables (n : nat) (eps gamma : R).
  Hypothesis Hn : 4 <= INR n.
  Hypothesis He : 0 < eps.
  Hypothesis Hen : eps * INR n <= 1 / 8.
  Hypothesis Hg : 0 <= gamma <= 1.

  Let m := / (4 * INR n).
  Let k := S (S n).
  (* Atom j is the bid j / (n + j), and the last is the bid 1. *)
  Definition atom j := if le_dec j n then INR j / (INR n + INR j) else 1.
  Definition weight j := match j with O => 1 / 4 | _ => if le_dec j n then m else 1 / 2 end.
  Definition moved a j := weight j + eps * (unit_vector a j - unit_vector (S a) j).
  (* Utility is 1/4 at every atom below 1. *)
  Definition flat := masses k weight atom.
  (* The mass eps moves down from the atom a + 1 to the atom a. *)
  Definition tilted a := masses k (moved a) atom.
  Definition cell a p := at_most (atom a) p - at_most (atom (S a)) p.

  Lemma m_facts : 4 * INR n * m = 1 /\ 2 * eps <= m <= 1 / 16.
  Proof. assert (4 * INR n * m = 1) by (unfold m; field; lra). repeat split; nra. Qed.

  Lemma atom_eq j : (j <= n)%nat -> atom j * (INR n + INR j) = INR j /\ 0 <= atom j <= 1 / 2.
  Proof.
    intros H. pose proof (pos_INR j). pose proof (le_INR _ _ H).
    assert (atom j * (INR n + INR j) = INR j); [|repeat split; nra].
    unfold atom. destruct le_dec; [field; lra | lia].
  Qed.
  Lemma atom_mono i j : (i <= j <= n)%nat -> atom i <= atom j.
  Proof.
    intros [H G]. destruct (atom_eq i) as [? ?]; [lia|]. destruct (atom_eq j G).
    apply le_INR in H. pose proof (pos_INR i). nra.
  Qed.
  Lemma atom_lt j : (j < n)%nat -> atom j < atom (S j).
  Proof.
    intros H. destruct (atom_eq j) as [? ?]; [lia|]. destruct (atom_eq (S j) H).
    rewrite S_INR in *. pose proof (pos_INR j). nra.
  Qed.
  Lemma atom_top : atom (S n) = 1.
  Proof. unfold atom. destruct le_dec; [lia | reflexivity]. Qed.
  Lemma atom_range j : 0 <= atom j <= 1.
  Proof.
    destruct (le_dec j n) as [H|H]; [apply atom_eq in H; lra|].
    unfold atom. destruct le_dec; [lia | lra].
  Qed.
  Lemma weight_min j : m <= weight j.
  Proof. pose proof m_facts. unfold weight. destruct j; [|destruct le_dec]; lra. Qed.
  Lemma weight_top : weight (S n) = 1 / 2.
  Proof. unfold weight. destruct le_dec; [lia | reflexivity]. Qed.
  Lemma weight_sum j : (j <= n)%nat -> sum (S j) weight = 1 / 4 + INR j * m.
  Proof.
    induction j; intros H; [simpl; lra|].
    change (sum (S j) weight + weight (S j) = 1 / 4 + INR (S j) * m).
    rewrite IHj, S_INR by lia. unfold weight. destruct le_dec; [lra | lia].
  Qed.
  Lemma weight_total : sum k weight = 1.
  Proof.
    change (sum (S n) weight + weight (S n) = 1). rewrite weight_sum, weight_top by lia.
    pose proof m_facts. lra.
  Qed.
  Lemma flat_lottery : lottery flat.
  Proof.
    apply masses_lottery; [|apply weight_total]. intros i _.
    pose proof (weight_min i). pose proof m_facts. lra.
  Qed.
  Lemma moved_sum a f : (a < n)%nat ->
    sum k (fun j => moved a j * f j) = sum k (fun j => weight j * f j) + eps * (f a - f (S a)).
  Proof.
    intros H. rewrite (sum_ext _ _ (fun j => weight j * f j +
      (unit_vector a j * (eps * f j) + unit_vector (S a) j * (- eps * f j)))).
    - rewrite !sum_plus, !sum_unit by (unfold k; lia). ring.
    - intros. unfold moved. ring.
  Qed.
  Lemma moved_total a : (a < n)%nat -> sum k (moved a) = 1.
  Proof.
    intros H. rewrite (sum_ext _ _ (fun j => moved a j * 1)), moved_sum by (auto; intros; ring).
    rewrite (sum_ext _ _ weight), weight_total by (intros; ring). ring.
  Qed.
  Lemma moved_min a j : m / 2 <= moved a j.
  Proof.
    pose proof (weight_min j). pose proof m_facts. unfold moved, unit_vector.
    repeat destruct Nat.eq_dec; lra.
  Qed.
  Lemma tilted_lottery a : (a < n)%nat -> lottery (tilted a).
  Proof.
    intros H. apply masses_lottery; [|now apply moved_total]. intros i _.
    pose proof (moved_min a i). pose proof m_facts. lra.
  Qed.
  Lemma tilted_cdf a p : (a < n)%nat -> cdf (tilted a) p = cdf flat p + eps * cell a p.
  Proof. apply (moved_sum a (fun j => at_most (atom j) p)). Qed.

  Lemma cell_cases a p : (a < n)%nat -> cell a p = 0 \/ cell a p = 1 /\ atom a <= p < atom (S a).
  Proof. intros H. apply atom_lt in H. unfold cell, at_most. repeat destruct Rle_dec; lra. Qed.

  Let below p j := weight j * at_most (atom j) p.
  Lemma below_range p j : 0 <= below p j <= weight j.
  Proof.
    pose proof (weight_min j). pose proof m_facts. unfold below, at_most. destruct Rle_dec; lra.
  Qed.
  Lemma cdf_lower j p : (j <= n)%nat -> atom j <= p -> 1 / 4 + INR j * m <= cdf flat p.
  Proof.
    intros H G. rewrite <- weight_sum by assumption. apply Rle_trans with (sum (S j) (below p)).
    - apply sum_le. intros i Hi. pose proof (atom_mono i j ltac:(lia)).
      unfold below, at_most. destruct Rle_dec; lra.
    - apply (sum_mono (S j) k (below p)); [apply below_range | unfold k; lia].
  Qed.
  Lemma cdf_short p : p < 1 -> cdf flat p = sum (S n) (below p).
  Proof.
    intros H. change (sum (S n) (below p) + weight (S n) * at_most (atom (S n)) p
      = sum (S n) (below p)).
    rewrite atom_top. unfold at_most. destruct Rle_dec; lra.
  Qed.
  Lemma below_sum p j : (j <= n)%nat -> sum (S j) (below p) <= 1 / 4 + INR j * m.
  Proof. intros. rewrite <- weight_sum by assumption. apply sum_le. intros; apply below_range. Qed.
  Lemma flat_at_atom j : (j <= n)%nat -> (1 - atom j) * (1 / 4 + INR j * m) = 1 / 4.
  Proof. intros. pose proof (pos_INR j). unfold atom, m. destruct le_dec; [field; lra | lia]. Qed.
  Lemma flat_utility p : utility (cdf flat) 1 p <= 1 / 4.
  Proof.
    unfold utility.
    destruct (Rlt_dec p 1) as [H|H]; [|pose proof (cdf_range flat p flat_lottery); nra].
    rewrite cdf_short by assumption.
    enough (G : forall j, (j <= S n)%nat -> (1 - p) * sum j (below p) <= 1 / 4) by now apply G.
    induction j; intros Hj; [simpl; lra|]. destruct (Rle_dec (atom j) p).
    - pose proof (below_sum p j ltac:(lia)). pose proof (flat_at_atom j ltac:(lia)).
      assert (0 <= sum (S j) (below p)) by (apply sum_nonneg; intros; apply below_range).
      assert ((1 - p) * sum (S j) (below p) <= (1 - atom j) * (1 / 4 + INR j * m)); [|lra].
      apply Rmult_le_compat; lra.
    - specialize (IHj ltac:(lia)). simpl. unfold below at 2. unfold at_most. destruct Rle_dec; lra.
  Qed.

  (* A bid outside the planted cell loses eps / 2. *)
  Lemma loss a p : (a < n)%nat ->
    eps / 2 * (1 - cell a p) <= utility (cdf (tilted a)) 1 (atom a) - utility (cdf (tilted a)) 1 p.
  Proof.
    intros H. pose proof (flat_utility p) as U. unfold utility in *.
    rewrite !tilted_cdf by assumption.
    destruct (atom_eq a) as [_ ?]; [lia|].
    assert (1 / 4 <= (1 - atom a) * cdf flat (atom a)).
    { rewrite <- (flat_at_atom a) by lia. apply Rmult_le_compat_l; [lra|].
      apply cdf_lower; [lia|lra]. }
    replace (cell a (atom a)) with 1
      by (apply atom_lt in H; unfold cell, at_most; repeat destruct Rle_dec; lra).
    destruct (cell_cases a p H) as [-> | [-> ?]]; nra.
  Qed.

  Lemma buyer_KL a : (a < n)%nat -> KL_le flat (tilted a) (16 * INR n * eps ^ 2).
  Proof.
    intros H. set (c := 8 * INR n * eps ^ 2). pose proof m_facts as (M & ?).
    apply KL_weaken with (sum k (fun j => unit_vector a j * c + unit_vector (S a) j * c)).
    - apply KL_chi_square; auto using weight_total, moved_total. intros j _.
      pose proof (weight_min j). pose proof (moved_min a j).
      assert (0 <= c) by (unfold c; nra).
      repeat split; try lra; [unfold unit_vector; repeat destruct Nat.eq_dec; lra|].
      assert (eps ^ 2 = c * (m / 2)) by (unfold c, m; field; lra).
      assert (eps ^ 2 <= c * moved a j) by nra.
      unfold moved at 1. unfold unit_vector. repeat destruct Nat.eq_dec; nra.
    - rewrite sum_plus, !sum_unit by (unfold k; lia). unfold c. lra.
  Qed.

  Lemma round_KL a p : (a < n)%nat ->
    KL_le (feedback flat (two_point_shill gamma) p) (feedback (tilted a) (two_point_shill gamma) p)
      (8 * eps ^ 2 * cell a p + gamma * (16 * INR n * eps ^ 2)).
  Proof.
    intros H. eapply KL_weaken.
    - apply feedback_KL; [apply flat_lottery | now apply tilted_lottery | apply atom_range |
        assumption | now apply buyer_KL|].
      fold flat (tilted a). rewrite tilted_cdf by assumption.
      destruct (cell_cases a p H) as [-> | [-> [L U]]]; [left; ring | right].
      destruct (atom_eq (S a) H) as [_ ?]. pose proof m_facts. pose proof (pos_INR a).
      pose proof (cdf_lower a p ltac:(lia) L). pose proof (below_sum p n (le_n n)) as B.
      rewrite <- cdf_short in B by lra. nra.
    - fold flat (tilted a). rewrite tilted_cdf by assumption.
      destruct (cell_cases a p H) as [-> | [-> _]]; lra.
  Qed.

  Lemma mean_regret pi T : (forall h, lottery (pi h)) -> 1 <= INR T ->
    eps ^ 2 * INR T * (8 + 16 * gamma * INR n ^ 2) <= INR n / 8 ->
    eps * INR T / 4 <= mean n (fun a => regret pi (tilted a) (two_point_shill gamma) (atom a) T).
  Proof.
    intros Hpi HT Budget. pose proof (coin_lottery gamma 0 1 Hg).
    replace (eps * INR T / 4) with (eps / 2 * INR T / 2) by lra.
    apply (testing pi T n (feedback flat (two_point_shill gamma)) _ cell _ _ (8 * eps ^ 2)
      (gamma * (16 * INR n * eps ^ 2)));
      auto using feedback_lottery, flat_lottery, tilted_lottery, round_KL, loss; try nra.
    - intros a p Ha. destruct (cell_cases a p Ha); lra.
    - apply cells_disjoint.
  Qed.
End Instances.

(* The rate r has T <= r^2, r^3 <= T^2 and gamma r^4 <= T^2, which is all that the tuning needs. *)
Lemma rate_facts T gamma : (1 <= T)%nat -> 0 < gamma <= 1 -> let r := rate T gamma in
  0 < r /\ INR T <= r ^ 2 /\ r ^ 3 <= INR T ^ 2 /\ r ^ 4 * gamma <= INR T ^ 2.
Proof.
  intros HT Hg. unfold rate. apply le_INR in HT. simpl in HT. set (t := INR T) in *.
  set (x := Rpower t (2 / 3)). set (g := Rpower gamma (1 / 4)). set (y := sqrt t / g).
  assert (X : 0 < x) by apply exp_pos. assert (G : 0 < g) by apply exp_pos.
  assert (S : 0 < sqrt t) by (apply sqrt_lt_R0; lra).
  assert (Y : 0 < y) by now apply Rdiv_lt_0_compat.
  assert (X3 : x ^ 3 = t ^ 2) by (apply Rpower_root; simpl; lra).
  assert (G4 : g ^ 4 = gamma ^ 1) by (apply Rpower_root; simpl; lra). rewrite pow_1 in G4.
  assert (S2 : sqrt t ^ 2 = t) by (apply pow2_sqrt; lra).
  assert (Y4 : y ^ 4 * gamma = t ^ 2) by (rewrite <- G4, <- S2; unfold y; field; lra).
  assert (R0 : 0 < Rmin x y) by now apply Rmin_pos.
  repeat split; [assumption| | |].
  - apply Rmin_case.
    + rewrite <- S2 at 1. apply pow_incr. split; [lra|].
      rewrite <- Rpower_sqrt by lra. apply Rle_Rpower; lra.
    + assert (0 < y ^ 2) by nra. assert (0 < y ^ 4) by now apply pow_lt.
      assert (t ^ 2 <= (y ^ 2) ^ 2) by nra. set (z := y ^ 2) in *. clearbody z. nra.
  - rewrite <- X3. apply pow_incr. split; [lra | apply Rmin_l].
  - rewrite <- Y4. apply Rmult_le_compat_r; [lra|]. apply pow_incr. split; [lra | apply Rmin_r].
Qed.

Lemma discrete_lower_bound T gamma : (1 <= T)%nat -> 0 < gamma <= 1 ->
  exists n Buyer rival, (0 < n)%nat /\
    (forall a, (a < n)%nat -> finite_law (Buyer a) /\ 0 <= rival a <= 1) /\
    forall pi, (forall h, lottery (pi h)) ->
      rate T gamma / 160
        <= mean n (fun a => regret pi (Buyer a) (two_point_shill gamma) (rival a) T).
Proof.
  intros HT Hg. destruct (rate_facts T gamma HT Hg) as (Hr & R2 & R3 & R4). apply le_INR in HT.
  simpl in HT.
  set (r := rate T gamma) in *. set (t := INR T) in *.
  set (u := r ^ 2 / t). set (eps := r / (40 * t)).
  assert (Ht : 0 < t ^ 2) by nra.
  assert (U1 : 1 <= u) by (assert (u * t = r ^ 2) by (unfold u; field; lra); nra).
  assert (U2 : eps * u <= 1 / 40).
  { apply (Rmult_le_reg_r (t ^ 2) _ _ Ht).
    replace (eps * u * t ^ 2) with (r ^ 3 / 40) by (unfold eps, u; field; lra). lra. }
  assert (U3 : gamma * u * u <= 1).
  { apply (Rmult_le_reg_r (t ^ 2) _ _ Ht).
    replace (gamma * u * u * t ^ 2) with (r ^ 4 * gamma) by (unfold u; field; lra). lra. }
  assert (He : 0 < eps) by (apply Rdiv_lt_0_compat; lra).
  destruct (nat_floor (4 * u + 1)) as (n & Hn); [lra|].
  assert (N4 : 4 <= INR n) by lra. assert (Hen : eps * INR n <= 1 / 8) by nra.
  exists n, (tilted n eps), (atom n). split; [apply INR_lt; simpl; lra|]. split.
  - intros a Ha. split; [|eapply atom_range; eassumption].
    exists (S (S n)), (moved n eps a), (atom n). split; [reflexivity|].
    split; [eapply tilted_lottery | intros; eapply atom_range]; eassumption.
  - intros pi Hpi. replace (r / 160) with (eps * t / 4) by (unfold eps; field; lra).
    apply mean_regret; try assumption; [lra|]. fold t.
    replace (eps ^ 2 * t) with (u / 1600) by (unfold eps, u; field; lra).
    assert (0 <= gamma * u) by nra. assert (INR n <= 5 * u) by lra.
    assert (gamma * u * INR n <= 5) by nra. nra.
Qed.

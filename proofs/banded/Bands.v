(* Bands are nested and halve, so active sets shrink. This holds on every run, lucky or not. *)
From Coq Require Import Reals Lra Lia Psatz List Bool.
From Shillproof Require Import Definitions Banded Sums Totals.
Import ListNotations.
Open Scope R_scope.

Lemma below_true x y : below x y = true <-> x <= y.
Proof. unfold below. destruct Rle_dec; easy. Qed.
Lemma below_false x y : below x y = false <-> y < x.
Proof. unfold below. destruct Rle_dec; split; easy || lra. Qed.
Lemma round_up_range x : x <= round_up x < x + 1.
Proof. unfold round_up. pose proof (base_Int_part (- x)). lra. Qed.
Lemma round_up_whole x : whole (round_up x).
Proof. eexists. unfold round_up. now rewrite <- opp_IZR. Qed.
Lemma round_up_mono x y : x <= y -> round_up x <= round_up y.
Proof.
  intros H. apply Rnot_lt_le. intros C. apply whole_gap in C; auto using round_up_whole.
  pose proof (round_up_range x). pose proof (round_up_range y). lra.
Qed.
Lemma round_down_range x : 0 <= x -> INR (round_down x) <= x < INR (round_down x) + 1.
Proof.
  intros H. unfold round_down. pose proof (base_Int_part x).
  assert (-1 < Int_part x)%Z by (apply lt_IZR; lra). rewrite INR_IZR_INZ, Z2Nat.id; [lra | lia].
Qed.
Lemma half_power m : 0 < / 2 ^ m /\ / 2 ^ S m = / 2 ^ m / 2.
Proof. pose proof (power_positive m). split; [now apply Rinv_0_lt_compat | simpl; field; lra]. Qed.
Lemma half_power_mono m n : (m <= n)%nat -> / 2 ^ n <= / 2 ^ m.
Proof. intros. apply Rinv_le_contravar; [apply power_positive | apply Rle_pow; [lra | easy]]. Qed.

Lemma F_range F : is_cdf F -> forall p, 0 <= p <= 1 -> 0 <= F p <= 1.
Proof. intros [Top Rises] p ?. specialize (Rises p 1). lra. Qed.
Lemma grid_is_fine F : is_cdf F -> forall K v p, (1 <= K)%nat -> 0 <= v <= 1 -> 0 <= p <= 1 ->
  exists q, (q < K)%nat /\ INR q / INR K <= v /\
    utility F v p <= utility F v (INR q / INR K) + 1 / INR K.
Proof.
  intros Cdf K v p HK Hv Hp. pose proof (lt_0_INR K HK). pose proof (F_range F Cdf p Hp).
  destruct (nat_floor (p * INR K)) as (n & Hn); [nra|]. set (up := INR (S n) / INR K).
  assert (Scaled : up * INR K = INR n + 1) by (unfold up; rewrite S_INR; field; lra).
  assert (Mesh : 1 / INR K * INR K = 1) by (field; lra).
  assert (Above : p <= up <= p + 1 / INR K) by (split; nra). unfold utility.
  destruct (Rlt_dec up v).
  - exists (S n). fold up. split; [apply INR_lt; rewrite S_INR; nra|]. split; [lra|].
    pose proof (proj2 Cdf p up ltac:(lra) ltac:(lra) ltac:(lra)). nra.
  - exists O. replace (INR 0 / INR K) with 0 by (simpl; lra). repeat split; [lia | lra|].
    pose proof (F_range F Cdf 0 ltac:(lra)). assert (0 < 1 / INR K) by nra. nra.
Qed.

Definition proper b := 0 <= lo b <= hi b /\ hi b <= 1 /\ hi b - lo b <= / 2 ^ level b.
Definition within b' b := lo b <= lo b' /\ hi b' <= hi b.
Definition holds b y := lo b <= y <= hi b.

Lemma unknown_proper : proper unknown.
Proof. unfold proper. simpl. lra. Qed.
Lemma narrowed_proper b x : proper b -> proper (narrowed b x) /\ within (narrowed b x) b.
Proof.
  unfold proper, within, narrowed. cbn [lo hi level]. destruct (half_power (S (level b))) as [P ->].
  intros H. assert (C : lo b <= Rmin (Rmax x (lo b)) (hi b) <= hi b)
    by (unfold Rmin, Rmax; repeat destruct Rle_dec; lra).
  revert C. generalize (Rmin (Rmax x (lo b)) (hi b)). intros.
  unfold Rmin, Rmax. repeat destruct Rle_dec; lra.
Qed.
(* Clipping to a band that holds y cannot take an estimate further from y. *)
Lemma narrowed_holds b x y : let e := / 2 ^ S (S (level b)) in
  holds b y -> - e <= x - y <= e -> holds (narrowed b x) y.
Proof.
  intros e. unfold holds, narrowed. cbn [lo hi]. fold e. intros H Near.
  assert (- e <= Rmin (Rmax x (lo b)) (hi b) - y <= e).
  { unfold Rmax. destruct Rle_dec; unfold Rmin; destruct Rle_dec; lra. }
  split; [apply Rmax_lub | apply Rmin_glb]; lra.
Qed.

Section Grid.
  Variable the : plan.
  Local Notation K := (grid_size the).
  Local Notation price := (price the).
  Hypothesis HK : (1 <= K)%nat.

  Lemma size_positive : 1 <= INR K.
  Proof. apply (le_INR 1), HK. Qed.
  Lemma in_grid q : In q (grid the) <-> (q < K)%nat.
  Proof. unfold grid. rewrite in_seq. lia. Qed.
  Lemma price_scaled q : price q * INR K = INR q.
  Proof. pose proof size_positive. unfold Banded.price. field. lra. Qed.
  Lemma price_mono p q : (p <= q)%nat -> 0 <= price p <= price q.
  Proof.
    intros H. apply le_INR in H. pose proof size_positive. pose proof (pos_INR p).
    pose proof (price_scaled p). pose proof (price_scaled q). split; nra.
  Qed.
  Lemma price_range q : (q < K)%nat -> 0 <= price q <= 1.
  Proof.
    intros H. apply lt_INR in H. pose proof (price_scaled q). pose proof (price_mono q q (le_n q)).
    pose proof size_positive. split; nra.
  Qed.
  Lemma price_zero : price 0 = 0.
  Proof. unfold Banded.price. simpl. lra. Qed.

  Lemma lowest_spec such q : (q < K)%nat -> such q = true ->
    (lowest the such <= q)%nat /\ such (lowest the such) = true.
  Proof.
    intros Hq Such. unfold lowest, grid. assert (Range : (0 <= q < 0 + K)%nat) by lia. revert Range.
    generalize O at 1 2 4 6. generalize K. clear Hq. intros n.
    induction n; intros start Range; [lia|]. simpl. destruct (such start) eqn:E; [easy|].
    apply IHn. assert (q <> start) by congruence. lia.
  Qed.

  Definition is_active v (bands : nat -> band) q := (q < K)%nat /\ price q <= v /\
    forall p, (p < K)%nat -> (v - price p) * lo (bands p) <= (v - price q) * hi (bands q).
  Lemma active_spec v bands q : is_active v bands q <-> (q < K)%nat /\ active the v bands q = true.
  Proof.
    unfold active, is_active. rewrite !andb_true_iff, Nat.ltb_lt, below_true, forallb_forall.
    setoid_rewrite below_true. setoid_rewrite in_grid. tauto.
  Qed.
  Lemma active_on_grid v bands q : active the v bands q = true -> (q < K)%nat.
  Proof. unfold active. rewrite !andb_true_iff, Nat.ltb_lt. tauto. Qed.
  Lemma lowest_active v bands q : is_active v bands q -> let l := lowest the (active the v bands) in
    (l <= q)%nat /\ is_active v bands l.
  Proof.
    rewrite active_spec. intros [Hq A]. destruct (lowest_spec _ q Hq A). cbv zeta.
    rewrite active_spec. repeat split; assumption || lia.
  Qed.

  (* Among the grid bids up to v, some bid makes f largest. *)
  Lemma best_below v (f : nat -> R) : 0 <= v -> exists q, (q < K)%nat /\ price q <= v /\
    forall p, (p < K)%nat -> price p <= v -> f p <= f q.
  Proof.
    intros Hv. assert (G : forall n, exists q, (q <= n)%nat /\ price q <= v /\
      forall p, (p <= n)%nat -> price p <= v -> f p <= f q).
    { induction n as [|n (q & Hq & Below & Best)].
      - exists O. rewrite price_zero. repeat split; auto. intros p ? _. replace p with O by lia.
        lra.
      - destruct (Rle_dec (price (S n)) v), (Rle_dec (f q) (f (S n)));
          [exists (S n) | exists q ..]; repeat split; auto; intros p Hp Hpv;
          (destruct (Nat.eq_dec p (S n)) as [->|]; [|specialize (Best p ltac:(lia) Hpv)]); lra. }
    destruct (G (pred K)) as (q & ? & ? & Best). exists q. repeat split; [lia | easy|].
    intros. apply Best; [lia | easy].
  Qed.

  Variable bands : nat -> band.
  Hypothesis Proper : forall q, proper (bands q).

  Lemma active_by_rivals v q : (q < K)%nat -> price q <= v ->
    (forall p, (p < K)%nat -> price p <= v ->
      (v - price p) * lo (bands p) <= (v - price q) * hi (bands q)) -> is_active v bands q.
  Proof.
    intros Hq Hv H. repeat split; auto. intros p Hp. destruct (Rle_dec (price p) v); [auto|].
    destruct (Proper p) as [? _], (Proper q) as [? _]. nra.
  Qed.
  Lemma leader_active v : 0 <= v -> exists q, is_active v bands q /\ forall p, (p < K)%nat ->
    price p <= v -> (v - price p) * lo (bands p) <= (v - price q) * lo (bands q).
  Proof.
    intros Hv. destruct (best_below v (fun p => (v - price p) * lo (bands p)) Hv)
      as (q & ? & ? & B).
    exists q. split; [|exact B]. apply active_by_rivals; auto. intros p Hp Hpv.
    specialize (B p Hp Hpv). destruct (Proper q) as [? _]. simpl in B. nra.
  Qed.

  (* The lowest active bid rises with the value. *)
  Lemma active_at_lower_value u v q : 0 <= u <= v -> is_active v bands q ->
    exists p, (p <= q)%nat /\ is_active u bands p.
  Proof.
    intros Hu (Hq & Hqv & A). destruct (leader_active u) as (p & Leader & Best); [lra|].
    destruct (le_dec p q) as [|N]; [now exists p|]. exists q. split; [lia|].
    destruct Leader as (Hp & Hpu & _). pose proof (price_mono q p ltac:(lia)).
    apply active_by_rivals; [easy | lra|]. intros r Hr Hru.
    eapply Rle_trans; [now apply Best|]. specialize (A p Hp).
    destruct (Proper p) as [? _]. destruct (Rle_dec (lo (bands p)) (hi (bands q))); nra.
  Qed.

  Lemma active_shrinks v later q : (forall p, proper (later p) /\ within (later p) (bands p)) ->
    is_active v later q -> is_active v bands q.
  Proof.
    intros N (Hq & Hv & A). apply active_by_rivals; auto. intros p Hp Hpv. specialize (A p Hp).
    destruct (N p) as (_ & ? & _), (N q) as (_ & _ & ?). nra.
  Qed.
End Grid.

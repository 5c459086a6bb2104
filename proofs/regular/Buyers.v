(* Every choice of signs gives a buyer that meets Assumption 1, and is close to its polygon. *)
From Coq Require Import Reals Lra Lia Psatz.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions Regular Sums Corners Cell.
Open Scope R_scope.

Record allowed N delta eta : Prop := {
  some_cells : (1 <= N)%nat;
  low_enough : 0 < delta <= 8 * segment N ^ 2 / 3;
  barely_rounded : 0 < eta <= segment N / 1000000
}.

Section Buyers.
  Variables (N : nat) (delta eta : R).
  Hypothesis Allowed : allowed N delta eta.
  Local Notation s := (segment N).
  Local Notation start := (cell_start N).
  Let Heta := barely_rounded _ _ _ Allowed.
  Let Hdelta := low_enough _ _ _ Allowed.

  Lemma segment_range : 0 < s <= 1 / 18 /\ 18 * INR N * s = 1.
  Proof.
    pose proof (le_INR 1 N (some_cells _ _ _ Allowed)) as H. simpl INR in H at 1.
    assert (18 * INR N * s = 1) by (unfold segment; field; lra). repeat split; nra.
  Qed.
  Lemma next_start i : start (S i) = start i + 3 * s.
  Proof. unfold cell_start. rewrite S_INR. ring. Qed.
  Lemma start_ends : start 0 = 1 / 3 /\ start N = 1 / 2.
  Proof. pose proof segment_range. unfold cell_start. simpl. lra. Qed.
  Lemma starts_rise i j : (i <= j)%nat -> start i <= start j.
  Proof. intros ?%le_INR. pose proof segment_range. unfold cell_start. nra. Qed.
  Lemma in_J i : (i < N)%nat -> 1 / 3 <= start i /\ 0 < s /\ start i + 3 * s <= 1 / 2.
  Proof.
    intros H%starts_rise. pose proof (starts_rise 0 i ltac:(lia)). rewrite next_start in H.
    pose proof start_ends. pose proof segment_range. lra.
  Qed.

  Variable signs : nat -> bool.
  Local Notation G := (inverse_cdf N delta eta signs).
  Local Notation F := (regular_cdf N delta eta signs).
  Definition bends_of f p i := cell_bends (start i) s (signed delta (signs i)) f p.
  (* -G'. *)
  Definition fall p := / Rmin p (1 / 3) ^ 2 + / Rmax p (1 / 2) ^ 2 - 4 - sum N (bends_of
    (ramp eta) p).

  Lemma bends_of_le f g p q i : (i < N)%nat ->
    (forall node, start i <= node <= start i + 3 * s -> f (p - node) <= g (q - node)) ->
    bends_of f p i <= bends_of g q i.
  Proof. intros (? & ? & ?)%in_J. apply bends_le; auto. destruct (signs i); simpl signed; lra. Qed.
  Lemma bends_of_affine a c f p i : (i < N)%nat ->
    (forall node, start i <= node <= start i + 3 * s -> f (p - node) = a * (p - node) + c) ->
    bends_of f p i = (a * tangent (start (S i)) p - c / start (S i) ^ 2)
      - (a * tangent (start i) p - c / start i ^ 2).
  Proof.
    intros (? & ? & ?)%in_J E. unfold bends_of.
    rewrite next_start, (bends_affine _ _) with (a := a) (c := c); auto.
    lra.
  Qed.
  Lemma all_bends a c f p :
    (forall node, 1 / 3 <= node <= 1 / 2 -> f (p - node) = a * (p - node) + c) ->
    sum N (bends_of f p) = a * (5 * p - 2) + 5 * c.
  Proof.
    intros E. erewrite sum_ext.
    2: { intros i Hi. apply (bends_of_affine a c); [easy|]. intros. pose proof (in_J i Hi). apply E.
    lra. }
    rewrite (sum_telescope N (fun i => a * tangent (start i) p - c / start i ^ 2)).
    destruct start_ends as [-> ->]. unfold tangent. field.
  Qed.

  Lemma uniform_outside p : 0 < p -> p <= 1 / 3 - eta \/ 1 / 2 + eta <= p -> G p = / p /\
    fall p = / p ^ 2.
  Proof.
    intros Hp Out. unfold inverse_cdf, fall, square_above_0. fold (bends_of (corner eta) p).
    change (fun i => cell_bends _ _ _ _ _) with (bends_of (corner eta) p). destruct Out.
    - rewrite !(all_bends 0 0) by (intros node ?;
        destruct (corner_before eta (proj1 Heta) (p - node)); lra).
      rewrite Rmin_left, (Rmax_right 0), (Rmax_left 0), Rmax_right by lra. split; field; lra.
    - rewrite (all_bends 1 0), (all_bends 0 1)
        by (intros node ?; destruct (corner_after eta (proj1 Heta) (p - node)); lra).
      rewrite Rmin_right, (Rmax_left 0), (Rmax_right 0), Rmax_left by lra. split; field; lra.
  Qed.

  Lemma G_derive p : 0 < p -> is_derive G p (- fall p).
  Proof.
    intros Hp. replace (- fall p) with
      (4 - / Rmin p (1 / 3) ^ 2 - / Rmax p (1 / 2) ^ 2 + sum N (bends_of (ramp eta) p))
        by (unfold fall; ring).
    apply (is_derive_plus (fun p => 6 - 9 * p + (square_above_0 (1 - 3 * p) + square_above_0
      (2 * p - 1)) / p)).
    - auto_derive; [repeat split; auto using square_smooth; lra|]. rewrite !square_slope.
      unfold square_above_0. destruct (Rle_dec p (1 / 3)), (Rle_dec p (1 / 2)); try lra;
        repeat first [rewrite Rmax_left by lra | rewrite Rmax_right by lra |
          rewrite Rmin_left by lra | rewrite Rmin_right by lra]; field; lra.
    - apply (derive_of_sum N (fun i p => bends_of (corner eta) p i)). intros i.
      unfold bends_of, cell_bends.
      pose proof (corner_derive eta (proj1 Heta)) as D.
      auto_derive; [repeat split; eexists; apply D|].
      rewrite !(fun z => is_derive_unique (fun x => corner eta x) z _ (D z)). unfold Rminus. simpl.
      lra.
  Qed.

  Lemma fall_shrinks p q : 0 < p <= q -> fall q <= fall p.
  Proof.
    intros H. unfold fall.
    assert (sum N (bends_of (ramp eta) p) <= sum N (bends_of (ramp eta) q)).
    { apply sum_le. intros. apply bends_of_le; [easy|]. intros. apply ramp_rises; lra. }
    assert (Flip : forall a b, 0 < a <= b -> / b ^ 2 <= / a ^ 2)
      by (intros; apply Rinv_le_contravar; nra).
    pose proof (Flip (Rmin p (1 / 3)) (Rmin q (1 / 3)) ltac:(unfold Rmin; repeat destruct Rle_dec;
      lra)).
    pose proof (Flip (Rmax p (1 / 2)) (Rmax q (1 / 2)) ltac:(unfold Rmax; repeat destruct Rle_dec;
      lra)).
    lra.
  Qed.

  Lemma above_the_uniform p q : 0 < p <= q -> 1 / 2 + eta <= q -> / q <= G p /\ / q ^ 2 <= fall p.
  Proof.
    intros H Far. destruct (uniform_outside q) as [<- E]; [lra | now right|].
    split; [|rewrite <- E; now apply fall_shrinks].
    destruct (slope_between G (fun x => - fall x) p q) as (c & ? & ?); [lra | intros;
      apply G_derive; lra|].
    pose proof (fall_shrinks c q ltac:(lra)). pose proof (Rinv_0_lt_compat (q ^ 2) ltac:(nra)). nra.
  Qed.
  Lemma at_least_one p : 0 < p <= 1 -> 1 <= G p /\ 1 <= fall p.
  Proof. intros H. pose proof segment_range. destruct (above_the_uniform p 1); lra. Qed.

  Lemma F_inverts p : 0 < p -> F p = / G p.
  Proof.
    intros Hp. pose proof segment_range. unfold regular_cdf. destruct Rle_dec; [|easy].
    destruct (uniform_outside p) as [-> _]; [easy | lra | now rewrite Rinv_inv].
  Qed.
  Lemma F_outside p : p <= 1 / 3 - eta \/ 1 / 2 + eta <= p -> F p = p.
  Proof.
    intros Out. unfold regular_cdf. destruct Rle_dec; [easy|].
    destruct (uniform_outside p) as [-> _]; [lra | easy | apply Rinv_inv].
  Qed.
  Definition density p := fall p / G p ^ 2.
  Lemma F_derive p : 0 < p <= 1 -> is_derive F p (density p) /\ 0 < density p.
  Proof.
    intros Hp. destruct (at_least_one p Hp). split; [|apply Rdiv_lt_0_compat; nra].
    apply (is_derive_ext_loc (fun x => / G x)).
    - apply (locally_interval _ p 0 p_infty); [apply Hp | easy|]. intros x ? _.
      now rewrite F_inverts.
    - replace (density p) with (- - fall p / G p ^ 2) by (unfold density; lra).
      apply is_derive_inv; [apply G_derive | ]; lra.
  Qed.
  Lemma F_mass p q : 0 < p <= q -> q <= 1 -> exists c, p <= c <= q /\
    F q - F p = density c * (q - p).
  Proof. intros. apply slope_between; [lra|]. intros. apply F_derive. lra. Qed.

  Theorem regular_is_cdf : is_cdf F.
  Proof.
    pose proof segment_range. split; [apply F_outside; lra|].
    assert (Positive : forall p, 0 <= p <= 1 -> 0 <= F p).
    { intros p [[Hp | <-] ?]; [|rewrite F_outside; lra]. destruct (at_least_one p); [easy|].
      rewrite F_inverts by easy. left. apply Rinv_0_lt_compat. lra. }
    intros p q Hp ? ?. split; [apply Positive; lra|].
    destruct Hp as [Hp | <-]; [|rewrite (F_outside 0) by lra; apply Positive; lra].
    destruct (F_mass p q) as (c & ? & ?); [easy ..|]. destruct (F_derive c); nra.
  Qed.

  Theorem regular_meets_assumption_1 : assumption_1 F.
  Proof.
    pose proof segment_range.
    assert (Slope : forall p, 0 < p < 1 -> Derive F p = density p)
      by (intros; apply is_derive_unique, F_derive; lra).
    split.
    - apply F_outside. lra.
    - intros p [[Hp | <-] ?]; apply derivable_continuous_pt, ex_derive_Reals_0.
      + eexists. now apply F_derive.
      + apply (ex_derive_ext_loc (fun x => x)); [|apply ex_derive_id].
        apply (locally_interval _ 0 m_infty (1 / 4)); [easy | simpl; lra|]. simpl. intros.
        rewrite F_outside; lra.
    - intros. eexists. apply F_derive. lra.
    - intros p Hp. destruct (at_least_one p); [lra|]. rewrite F_inverts by easy.
      apply Rinv_0_lt_compat. lra.
    - intros p Hp. rewrite Slope by easy. apply F_derive. lra.
    - intros p q ? ? ?. destruct (at_least_one p), (at_least_one q); try lra.
      assert (Phi : forall x, 0 < x < 1 -> 1 / reverse_hazard F x = G x / fall x).
      { intros x Hx. destruct (at_least_one x); [lra|]. unfold reverse_hazard.
        rewrite Slope, F_inverts by easy. unfold density. field. lra. }
      rewrite !Phi by lra.
      destruct (slope_between G (fun x => - fall x) p q) as (c & ? & ?); [lra | intros;
        apply G_derive; lra|].
      pose proof (fall_shrinks p c ltac:(lra)). pose proof (fall_shrinks p q ltac:(lra)).
      assert (G q / fall p <= G q / fall q) by (apply Rmult_le_compat_l, Rinv_le_contravar; lra).
      pose proof (div_le (G p - G q) (q - p) (fall p) ltac:(lra) ltac:(nra)). lra.
  Qed.

  Definition own_polygon i := polygon (start i) s (signed delta (signs i)).

  (* The other cells add at least their tangents, and within the cell no more. *)
  Lemma near_the_polygon i p : (i < N)%nat -> 0 < p -> own_polygon i p <= G p /\
    (start i <= p <= start i + 3 * s -> G p <= own_polygon i p + 5 * eta / 4).
  Proof.
    intros Hi Hp. pose proof (corner_is_close eta (proj1 Heta)) as Close.
    set (rough j := tangent (start (min (S j) i)) p - tangent (start (min j i)) p
      + unit_vector i j * bends_of (Rmax 0) p j).
    assert (Rough : own_polygon i p = 6 - 9 * p + sum N rough).
    { unfold rough. rewrite sum_plus, sum_unit, (sum_telescope N (fun j => tangent (start
        (min j i)) p)) by easy.
      rewrite Nat.min_r by lia. simpl min. rewrite (proj1 start_ends).
      unfold own_polygon, polygon, bends_of, tangent at 3. lra. }
    assert (Each : forall j, (j < N)%nat -> rough j <= bends_of (Rmax 0) p j /\
      (start i <= p <= start i + 3 * s -> bends_of (Rmax 0) p j <= rough j)).
    { intros j Hj. unfold rough, unit_vector.
      destruct Nat.eq_dec as [->|]; [|destruct (le_lt_dec j i) as [|Later]].
      - rewrite Nat.min_r, Nat.min_id by lia. lra.
      - rewrite !Nat.min_l by lia. pose proof (starts_rise (S j) i ltac:(lia)) as Order.
        rewrite next_start in Order.
        pose proof (bends_of_affine 1 0 (fun z => z) p j Hj ltac:(intros; lra)).
        pose proof (bends_of_le (fun z => z) (Rmax 0) p p j Hj ltac:(intros; apply Rmax_r)).
        split; [lra | intros].
        pose proof (bends_of_le (Rmax 0) (fun z => z) p p j Hj ltac:(intros; apply Rmax_lub; lra)).
        lra.
      - rewrite !Nat.min_r by lia. apply starts_rise in Later. rewrite next_start in Later.
        pose proof (bends_of_affine 0 0 (fun _ => 0) p j Hj ltac:(intros; lra)).
        pose proof (bends_of_le (fun _ => 0) (Rmax 0) p p j Hj ltac:(intros; apply Rmax_l)).
        split; [lra | intros].
        pose proof (bends_of_le (Rmax 0) (fun _ => 0) p p j Hj ltac:(intros; apply Rmax_lub; lra)).
        lra. }
    rewrite Rough. unfold inverse_cdf, square_above_0.
    change (fun i => cell_bends _ _ _ _ _) with (bends_of (corner eta) p). split.
    - apply Rplus_le_compat; [enough (0 <= (Rmax 0 (1 - 3 * p) ^ 2 + Rmax 0 (2 * p - 1) ^ 2) / p)
        by lra; apply le_div; nra|].
      apply sum_le. intros j Hj. eapply Rle_trans; [now apply Each|]. apply bends_of_le; [easy|].
      intros. apply Close.
    - intros Inside. pose proof (in_J i Hi). rewrite !Rmax_left by lra.
      pose proof (all_bends 0 (eta / 4) (fun _ => eta / 4) p ltac:(intros; lra)).
      enough (Sums : sum N (bends_of (corner eta) p)
        <= sum N (fun j => rough j + bends_of (fun _ => eta / 4) p j))
        by (rewrite sum_plus in Sums; lra).
      apply sum_le. intros j Hj. eapply Rle_trans.
      + apply (bends_of_le _ (fun z => Rmax 0 z + eta / 4) p p j Hj). intros. apply Close.
      + pose proof (proj2 (Each j Hj) Inside) as Bound. unfold bends_of, cell_bends in *. lra.
  Qed.
End Buyers.

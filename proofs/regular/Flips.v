(* Two buyers that differ in one cell's sign are hard to tell apart, and no bid suits both. *)
From Coq Require Import Reals Lra Lia Psatz.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions Regular Sums Information Continuous Corners Cell Buyers
  Assouad.
Open Scope R_scope.

(* Laws that agree outside [a, b], and within it have densities in a ratio of at most 1 + kappa. *)
Lemma close_laws_KL k q F F' a b kappa : is_grid k q -> is_cdf F -> is_cdf F' -> F 0 = 0 ->
  F' 0 = 0 ->
  0 <= a <= b -> b <= 1 -> 0 <= kappa -> (forall p, 0 <= p -> p <= a \/ b <= p -> F p = F' p) ->
  (forall x y, a <= x <= y -> y <= b ->
    F y - F x <= (1 + kappa) * (F' y - F' x) /\ F' y - F' x <= (1 + kappa) * (F y - F x)) ->
  KL_le (rounded_up F k q) (rounded_up F' k q) (kappa ^ 2 * (F b - F a)).
Proof.
  intros Grid Cdf Cdf' Zero Zero' Hab Hb Hk Same Ratio.
  set (before j := match j with O => 0 | S i => q i end). set (clip p := Rmin (Rmax p a) b).
  assert (Clip : forall p, p <= a /\ clip p = a \/ a <= p <= b /\ clip p = p \/ b <= p /\
    clip p = b).
  { intros p. unfold clip, Rmax. destruct Rle_dec; unfold Rmin; destruct Rle_dec; lra. }
  apply KL_weaken with (sum (S k) (fun j => kappa ^ 2 * (F (clip (before (S j))) - F (clip
    (before j))))).
  2: { rewrite sum_scale, (sum_telescope _ (fun j => F (clip (before j)))). simpl before.
    rewrite (proj2 (proj2 Grid)) by lia. replace (clip 1) with b by (specialize (Clip 1); lra).
    replace (clip 0) with a by (specialize (Clip 0); lra). lra. }
  apply KL_chi_square; [|now apply weight_total ..]. intros j _.
  rewrite !weight_eq by easy. fold (before j). simpl (before (S j)).
  pose proof (before_le k q Grid j) as Order. change (0 <= before j <= q j) in Order.
  pose proof (grid_range k q Grid j).
  revert Order H. generalize (before j) (q j). intros x y Order Hy.
  assert (Inside : a <= clip x <= clip y /\ clip y <= b)
    by (pose proof (Clip x); pose proof (Clip y); lra).
  assert (Gap : forall p, 0 <= p -> F p - F' p = F (clip p) - F' (clip p)).
  { intros p Hp. destruct (Clip p) as [[? ->] | [[? ->] | [? ->]]]; [|easy|]; rewrite !Same
      by lra; lra. }
  assert (Part : F' (clip y) - F' (clip x) <= F' y - F' x).
  { destruct (Req_dec (clip x) (clip y)) as [-> | Differ]; [pose proof (proj2 Cdf' x y); lra|].
    assert (x <= clip x /\ clip y <= y) by (pose proof (Clip x); pose proof (Clip y); lra).
    pose proof (proj2 Cdf' x (clip x)). pose proof (proj2 Cdf' (clip y) y). lra. }
  destruct (Ratio (clip x) (clip y)) as [Up Down]; [lra ..|].
  destruct (proj2 Cdf x y), (proj2 Cdf (clip x) (clip y)), (proj2 Cdf' (clip x) (clip y)); try lra.
  replace (F y - F x - (F' y - F' x)) with (F (clip y) - F (clip x) - (F' (clip y) - F' (clip x)))
    by (pose proof (Gap x); pose proof (Gap y); lra).
  assert (Hu : 0 <= F (clip y) - F (clip x)) by lra.
  assert (Hv : 0 <= F' (clip y) - F' (clip x)) by lra.
  do 2 (split; [lra|]). revert Hu Hv Up Down Part.
  generalize (F (clip y) - F (clip x)) (F' (clip y) - F' (clip x)) (F' y - F' x). clear - Hk.
  intros u v w. intros.
  assert (0 <= kappa ^ 2 * u) by nra. split; [easy|].
  apply Rle_trans with (kappa ^ 2 * u * v); [|nra].
  destruct (Rle_dec u v); [apply Rle_trans with ((kappa * u) * (kappa * v)) |
    apply Rle_trans with ((kappa * v) * (kappa * u))]; try lra.
  - replace ((u - v) ^ 2) with ((v - u) * (v - u)) by ring. apply Rmult_le_compat; nra.
  - replace ((u - v) ^ 2) with ((u - v) * (u - v)) by ring. apply Rmult_le_compat; nra.
Qed.

Section Flips.
  Variables (N : nat) (delta eta : R) (i : nat).
  Hypothesis Allowed : allowed N delta eta.
  Hypothesis Hi : (i < N)%nat.
  Local Notation s := (segment N).
  Local Notation l := (cell_start N i).
  Local Notation x := (l + s).
  Local Notation y := (l + 2 * s).
  Local Notation r := (l + 3 * s).
  Local Notation G := (inverse_cdf N delta eta).
  Local Notation F := (regular_cdf N delta eta).
  Local Notation fall := (fall N delta eta).
  Let Heta := barely_rounded _ _ _ Allowed.
  Let Hdelta := low_enough _ _ _ Allowed.
  Let Hs := proj1 (segment_range _ _ _ Allowed).
  Let InJ := in_J _ _ _ Allowed i Hi.

  Definition opposite (signs other : nat -> bool) :=
    other i = negb (signs i) /\ forall j, j <> i -> other j = signs j.
  Lemma flip_is_opposite signs : opposite signs (flip i signs) /\ opposite (flip i signs) signs.
  Proof.
    unfold opposite, flip, put. rewrite Nat.eqb_refl, Bool.negb_involutive.
    repeat split; intros j ->%Nat.eqb_neq; easy.
  Qed.

  Lemma bends_differ signs other f p : opposite signs other ->
    sum N (bends_of N delta signs f p) - sum N (bends_of N delta other f p) = 2 * signed delta
      (signs i) / s *
    ((f (p - x) - 2 * f (p - y) + f (p - r)) / y - (f (p - l) - 2 * f (p - x) + f (p - y)) / x).
  Proof.
    intros [Here Elsewhere]. rewrite <- bends_flipped by apply InJ.
    rewrite (sum_ext _ (bends_of N delta signs f p) (fun j => bends_of N delta other f p j +
      unit_vector i j * (bends_of N delta signs f p j - bends_of N delta other f p j))), sum_plus,
        sum_unit.
    - unfold bends_of. rewrite Here. destruct (signs i); simpl; rewrite ?Ropp_involutive; ring.
    - easy.
    - intros j _. unfold unit_vector, bends_of.
      destruct Nat.eq_dec; [|rewrite Elsewhere by easy]; ring.
  Qed.
  Lemma G_differs signs other p : G signs p - G other p
    = sum N (bends_of N delta signs (corner eta) p) - sum N (bends_of N delta other (corner eta) p).
  Proof. unfold inverse_cdf, bends_of. ring. Qed.

  Lemma same_outside signs other p : opposite signs other -> p <= l - eta \/ r + eta <= p ->
    F signs p = F other p.
  Proof.
    intros Opposite Out. unfold regular_cdf. destruct Rle_dec; [easy|]. f_equal.
    apply Rminus_diag_uniq. rewrite G_differs, bends_differ by easy. destruct Out.
    - rewrite !(fun z H => proj1 (corner_before eta (proj1 Heta) z H)) by lra. lra.
    - rewrite !(fun z H => proj1 (corner_after eta (proj1 Heta) z H)) by lra. field. lra.
  Qed.

  Definition steepness := delta / s * ((/ x + / y) / 2).
  Lemma inverses : 0 < / y <= / x /\ / x <= 8 / 7 * / y /\ / x * (1 / 3 + s) <= 1.
  Proof.
    repeat split; [apply Rinv_0_lt_compat; lra | apply Rinv_le_contravar; lra | |].
    - replace (8 / 7 * / y) with (/ (7 / 8 * y)) by (field; lra). apply Rinv_le_contravar; lra.
    - rewrite Rmult_comm. apply div_le; lra.
  Qed.
  Lemma steepness_range : 0 < steepness <= 8 / 21 /\ delta / x <= 16 / 270 * steepness.
  Proof.
    pose proof inverses as Inverses. unfold steepness.
    assert (Ratio : 0 < delta / s <= 8 * s / 3)
      by (split; [apply Rdiv_lt_0_compat | apply div_le]; lra).
    replace (delta / x) with (delta / s * s * / x) by (field; lra). clear Hdelta InJ Heta.
    revert Inverses Ratio. generalize (/ x) (/ y) (delta / s). intros a b c ? ?.
    assert (s * a <= 1 / 7) by nra. assert (s * a <= 16 / 270 * ((a + b) / 2)) by nra.
    repeat split; nra.
  Qed.

  Lemma G_close signs other p : opposite signs other -> G signs p - G other p <= 2 * delta / x.
  Proof.
    intros Opposite. rewrite G_differs, bends_differ by easy. destruct inverses as [Inverses _].
    pose proof (tent_range eta (proj1 Heta) (p - l) s (proj1 Hs)) as First.
    pose proof (tent_range eta (proj1 Heta) (p - x) s (proj1 Hs)) as Second.
    replace (p - l - s) with (p - x) in First by ring.
    replace (p - l - 2 * s) with (p - y) in First by ring.
    replace (p - x - s) with (p - y) in Second by ring.
    replace (p - x - 2 * s) with (p - r) in Second by ring.
    set (u := _ / y - _ / x).
    assert (Range : - (s * / x) <= u <= s * / x) by (unfold u; split; nra).
    clearbody u. replace (2 * delta / x) with (2 * (delta / s) * (s * / x)) by (field; lra).
    pose proof (Rdiv_lt_0_compat delta s ltac:(lra) ltac:(lra)). clear - Range H.
    destruct (signs i); simpl; nra.
  Qed.
  Lemma fall_close signs other p : opposite signs other ->
    fall other p - fall signs p <= 4 * steepness.
  Proof.
    intros Opposite. replace (fall other p - _) with
      (sum N (bends_of N delta signs (ramp eta) p) - sum N (bends_of N delta other (ramp eta) p))
      by (unfold Buyers.fall; ring).
    rewrite bends_differ by easy. destruct inverses as [Inverses _].
    pose proof (ramp_rises eta (proj1 Heta) (p - x) (p - l) ltac:(lra)).
    pose proof (ramp_rises eta (proj1 Heta) (p - y) (p - x) ltac:(lra)).
    pose proof (ramp_rises eta (proj1 Heta) (p - r) (p - y) ltac:(lra)).
    set (u := _ / y - _ / x).
    assert (Range : - (/ x + / y) <= u <= / x + / y) by (unfold u; split; nra).
    clearbody u. pose proof (Rdiv_lt_0_compat delta s ltac:(lra) ltac:(lra)) as Positive.
    unfold steepness.
    clear - Range Positive. destruct (signs i); simpl; nra.
  Qed.
  Lemma in_the_cell signs p : l - eta <= p <= r + eta -> 1.9999 <= G signs p /\
    3.999 <= fall signs p.
  Proof. intros Hp. destruct (above_the_uniform N delta eta Allowed signs p 0.50001); lra. Qed.

  Lemma densities_close signs other p : opposite signs other -> opposite other signs ->
    l - eta <= p <= r + eta ->
    density N delta eta other p <= (1 + 1.17 * steepness) * density N delta eta signs p.
  Proof.
    intros Opposite Back Hp. pose proof (G_close signs other p Opposite) as Gs.
    pose proof (fall_close signs other p Opposite) as Falls.
    destruct steepness_range as [Range Small].
    pose proof (in_the_cell signs p Hp) as Own. pose proof (in_the_cell other p Hp) as Other.
    assert (Gs' : G signs p - G other p <= 32 / 270 * steepness) by lra.
    unfold density. revert Gs' Falls Range Own Other.
    generalize (G signs p) (G other p) (fall signs p) (fall other p) steepness. clear.
    intros g g' m m' u. intros.
    assert (A : m' <= (1 + 1.0003 * u) * m) by nra. assert (B : g <= (1 + 0.0593 * u) * g') by nra.
    assert (C : (1 + 1.0003 * u) * (1 + 0.0593 * u) ^ 2 <= 1 + 1.17 * u).
    { assert (u * u <= 0.381 * u) by nra. assert (u * (u * u) <= 0.146 * u) by nra. lra. }
    assert (Product : m' * g ^ 2 <= (1 + 1.0003 * u) * m * ((1 + 0.0593 * u) * g') ^ 2).
    { apply Rmult_le_compat; [lra | apply pow2_ge_0 | easy | apply pow_incr; lra]. }
    apply (Rmult_le_compat_r (m * g' ^ 2)) in C; [|apply Rmult_le_pos; [lra | apply pow2_ge_0]].
    apply div_le; [apply pow_lt; lra|].
    replace (_ * g' ^ 2) with ((1 + 1.17 * u) * m * g' ^ 2 / g ^ 2) by lra.
    apply le_div; [apply pow_lt|]; lra.
  Qed.

  Lemma cell_mass signs : F signs (r + eta) - F signs (l - eta) <= 3.001 * s.
  Proof.
    assert (Short : forall p, 1 / 4 <= p <= 3 / 4 -> F signs (p + eta) - F signs p <= 16 * eta).
    { intros p Hp. destruct (F_mass N delta eta Allowed signs p (p + eta)) as (c & ? & ->);
        [lra ..|].
      destruct (at_least_one N delta eta Allowed signs c); [lra|].
      pose proof (fall_shrinks N delta eta Allowed signs (1 / 4) c ltac:(lra)) as Top.
      rewrite (proj2 (uniform_outside N delta eta Allowed signs
        (1 / 4) ltac:(lra) ltac:(lra))) in Top.
      assert (density N delta eta signs c <= 16) by (apply div_le; nra). nra. }
    pose proof (Short r ltac:(lra)). pose proof (Short (l - eta) ltac:(lra)) as Left.
    replace (l - eta + eta) with l in Left by ring.
    edestruct (polygon_at_nodes l s) as (AtL & _ & _ & AtR); try apply InJ.
    destruct (near_the_polygon N delta eta Allowed signs i r Hi) as [Above _]; [lra|].
    destruct (near_the_polygon N delta eta Allowed signs i l Hi) as [_ Below]; [lra|].
    specialize (Below ltac:(lra)). unfold own_polygon in *. rewrite AtR in Above.
    rewrite AtL in Below.
    destruct (in_the_cell signs l) as [? _]; [lra|].
    assert (F signs r <= r).
    { rewrite F_inverts by (easy || lra). rewrite <- (Rinv_inv r) at 2.
      apply Rinv_le_contravar; [apply Rinv_0_lt_compat; lra | easy]. }
    assert (l - eta <= F signs l); [|lra].
    rewrite F_inverts, <- (Rmult_1_l (/ G _ _)) by (easy || lra).
    apply le_div; [lra|]. assert (l * / l = 1) by (field; lra). clear Short Hdelta. nra.
  Qed.

  Theorem buyers_are_close k q signs : is_grid k q ->
    KL_le (rounded_up (F signs) k q) (rounded_up (F (flip i signs)) k q)
      (1.37 * (delta / s) ^ 2 * cell_chance N i).
  Proof.
    intros Grid. destruct (flip_is_opposite signs) as [There Back], steepness_range as [Range _].
    assert (Ratio : forall one other a b, opposite one other -> opposite other one ->
      l - eta <= a <= b -> b <= r + eta ->
      F other b - F other a <= (1 + 1.17 * steepness) * (F one b - F one a)).
    { intros one other a b ? ? ? ?. set (c := 1 + 1.17 * steepness).
      destruct (slope_between (fun p => c * F one p - F other p)
        (fun p => c * density N delta eta one p - density N delta eta other p) a b) as (p & ? & ?);
          [lra | |].
      - intros p ?. apply (is_derive_minus (fun p => c * F one p) (F other));
          [apply is_derive_scal|];
          apply F_derive; easy || lra.
      - pose proof (densities_close one other p H H0 ltac:(lra)) as Close. fold c in Close. nra. }
    eapply KL_weaken; [apply (close_laws_KL k q _ _ (l - eta) (r + eta) (1.17 * steepness));
      auto using regular_is_cdf, same_outside; try lra; apply F_outside; easy || lra|].
    eapply Rle_trans; [apply Rmult_le_compat_l; [apply pow2_ge_0 | apply cell_mass]|].
    unfold steepness, cell_chance. rewrite next_start.
    replace (/ l - / r) with (3 * s * / (l * r)) by (field; lra).
    assert (Middle : ((/ x + / y) / 2) ^ 2 <= / (l * r)).
    { replace (((/ x + / y) / 2) ^ 2) with ((l + 3 * s / 2) ^ 2 / (x * y) ^ 2) by (field; lra).
      apply div_le; [apply pow_lt; nra|]. rewrite (Rmult_comm (/ _)). apply le_div; [nra|].
      assert (0 <= s ^ 2 * (l * r)) by (apply Rmult_le_pos; nra). pose proof (pow2_ge_0 (s ^ 2)).
      lra. }
    assert (Scale : 0 <= (delta / s) ^ 2 * s) by (apply Rmult_le_pos; [apply pow2_ge_0 | lra]).
    pose proof (Rmult_le_pos _ _ Scale (pow2_ge_0 ((/ x + / y) / 2))).
    apply (Rmult_le_compat_l _ _ _ Scale) in Middle. lra.
  Qed.

  Lemma wins_are_close signs p : l - eta <= p <= r + eta ->
    1 / 4 <= F signs p <= 3 / 4 /\ (F signs p - F (flip i signs) p) ^ 2 <= 2.26 * delta ^ 2.
  Proof.
    intros Hp. split.
    - destruct (regular_is_cdf N delta eta Allowed signs) as [_ Rises].
      pose proof (Rises (1 / 4) p) as Low. pose proof (Rises p (3 / 4)) as High.
      rewrite (F_outside _ _ _ Allowed _ (1 / 4)) in Low by lra.
      rewrite (F_outside _ _ _ Allowed _ (3 / 4)) in High by lra. lra.
    - destruct (flip_is_opposite signs) as [There%(G_close _ _ p) Back%(G_close _ _ p)].
      destruct (in_the_cell signs p Hp) as [Own _], (in_the_cell (flip i signs) p Hp) as [Other _].
      assert (2 * delta / x <= 6 * delta) by (apply div_le; nra).
      rewrite !F_inverts by (easy || lra).
      replace (/ _ - / _) with ((G (flip i signs) p - G signs p) / (G signs p * G
        (flip i signs) p)) by (field; lra).
      assert (3.999 <= G signs p * G (flip i signs) p) by nra. set (u := _ / (_ * _)).
      assert (Range : - (1.501 * delta) <= u <= 1.501 * delta)
        by (split; [apply le_div | apply div_le]; nra).
      clearbody u. clear - Range. nra.
  Qed.

  Definition cell_loss signs p :=
    utility (F signs) (cell_value N i) (cell_rival N signs i) - utility (F signs)
      (cell_value N i) p.

  Lemma rival_earns signs :
    x * y / (1 - delta) - eta <= utility (F signs) (cell_value N i) (cell_rival N signs i).
  Proof.
    assert (Small : delta <= 1 / 100) by nra.
    assert (Earns : forall a b, l <= a <= r -> 0 < b <= 1 / 2 ->
      own_polygon N delta signs i a = (1 - delta) / a ->
      a * b / (1 - delta) - eta <= b * F signs a).
    { intros a b Ha Hb E.
      destruct (near_the_polygon N delta eta Allowed signs i a Hi) as [_ Below]; [lra|].
      specialize (Below Ha). rewrite E in Below. destruct (in_the_cell signs a) as [? _]; [lra|].
      rewrite F_inverts by (easy || lra). apply le_div; [lra|].
      assert (Best : 0 <= a * b / (1 - delta) <= 1) by (split; [apply le_div | apply div_le]; nra).
      apply (Rmult_le_compat_l _ _ _ (proj1 Best)) in Below.
      replace (_ * ((1 - delta) / a + _)) with (b + a * b / (1 - delta) * (5 * eta / 4)) in Below
        by (field; lra).
      revert Best Below. generalize (a * b / (1 - delta)). intros. clear Hdelta. nra. }
    unfold own_polygon in Earns. unfold utility, cell_value, cell_rival.
    destruct (polygon_at_nodes l s (proj1 InJ) (proj1 Hs) (signed delta (signs i)))
      as (_ & AtX & AtY & _).
    destruct (signs i); simpl signed in *.
    - rewrite Rmult_1_l. specialize (Earns x y ltac:(lra) ltac:(lra) AtX). lra.
    - specialize (Earns y x ltac:(lra) ltac:(lra) AtY). lra.
  Qed.

  Theorem losses_add_up signs p : 0 <= p <= 1 -> 0 <= cell_loss signs p + eta /\
    2 * (x * y) * delta <= cell_loss signs p + eta + (cell_loss (flip i signs) p + eta).
  Proof.
    intros Hp. assert (Small : delta <= 1 / 100) by nra.
    pose proof (rival_earns signs). pose proof (rival_earns (flip i signs)). unfold cell_loss.
    destruct Hp as [[Hp | <-] Top].
    - destruct (at_least_one N delta eta Allowed signs p), (at_least_one N delta eta Allowed
        (flip i signs) p); try easy.
      destruct (near_the_polygon N delta eta Allowed signs i p Hi Hp) as [Own _].
      destruct (near_the_polygon N delta eta Allowed (flip i signs) i p Hi Hp) as [Other _].
      unfold own_polygon in *. rewrite (proj1 (proj1 (flip_is_opposite signs))) in Other.
      unfold utility at 2 4 6. rewrite !(F_inverts _ _ _ Allowed _ p Hp).
      unfold cell_value at 2 4 6.
      pose proof (no_bid_suits_both l s (proj1 InJ) (proj1 Hs) (proj2 (proj2 InJ)) delta p) as Both.
      cbv zeta in Both.
      destruct (signs i); [destruct (Both (G signs p) (G (flip i signs) p)) |
        destruct (Both (G (flip i signs) p) (G signs p))]; easy || lra.
    - unfold utility at 2 4 6. rewrite !(F_outside _ _ _ Allowed _ 0) by lra.
      assert (0 < x * y) by nra.
      assert (x * y <= x * y / (1 - delta)) by (apply le_div; nra). split; nra.
  Qed.
End Flips.

(* The algebra of one cell: 1/F is convex there, and no bid suits both signs. *)
From Coq Require Import Reals Lra Psatz.
From Shillproof Require Import Definitions Regular Sums.
Open Scope R_scope.

Definition tangent a p := 2 / a - p / a ^ 2.

Section Cell.
  Variables l s : R.
  Hypothesis Hl : 1 / 3 <= l.
  Hypothesis Hs : 0 < s.
  Hypothesis Hr : l + 3 * s <= 1 / 2.
  Local Notation x := (l + s).
  Local Notation y := (l + 2 * s).
  Local Notation r := (l + 3 * s).
  Local Notation bends := (cell_bends l s).

  Lemma slopes_rise tilt : - (8 * s ^ 2 / 3) <= tilt <= 8 * s ^ 2 / 3 ->
    let m1 := (/ l - (1 - tilt) / x) / s in
    let m2 := ((1 - tilt) / x - (1 + tilt) / y) / s in
    let m3 := ((1 + tilt) / y - / r) / s in
    m1 <= / l ^ 2 /\ m2 <= m1 /\ m3 <= m2 /\ / r ^ 2 <= m3.
  Proof.
    intros Ht m1 m2 m3.
    assert (Sign : forall a b top bottom, b - a = top / bottom -> 0 <= top -> 0 < bottom -> a <= b).
    { intros a b top bottom E ? ?. pose proof (le_div 0 top bottom). lra. }
    assert (Small : forall c, 0 <= c <= 3 / 4 -> - (2 * s ^ 2) <= tilt * c <= 2 * s ^ 2)
      by (split; nra).
    pose proof (Small (2 * l * l) ltac:(nra)). pose proof (Small (l * (x + 2 * y)) ltac:(nra)).
    pose proof (Small (r * (2 * x + y)) ltac:(nra)). pose proof (Small (2 * r * r) ltac:(nra)).
    repeat split;
      [apply (Sign _ _ (s ^ 2 - tilt * l * l) (l * l * x * s)) |
       apply (Sign _ _ (2 * s ^ 2 + tilt * l * (x + 2 * y)) (l * x * y * s)) |
       apply (Sign _ _ (2 * s ^ 2 - tilt * r * (2 * x + y)) (x * y * r * s)) |
       apply (Sign _ _ (s ^ 2 + tilt * r * r) (y * r * r * s))];
      first [unfold m1, m2, m3; field; lra | repeat apply Rmult_lt_0_compat; lra | lra].
  Qed.

  Lemma bends_le tilt f g p q : - (8 * s ^ 2 / 3) <= tilt <= 8 * s ^ 2 / 3 ->
    (forall node, l <= node <= r -> f (p - node) <= g (q - node)) ->
      bends tilt f p <= bends tilt g q.
  Proof.
    intros ?%slopes_rise H'. cbv zeta in *. unfold cell_bends.
    repeat apply Rplus_le_compat; (apply Rmult_le_compat_l; [lra | apply H'; lra]).
  Qed.
  Lemma bends_affine tilt a c f p : (forall node, l <= node <= r ->
    f (p - node) = a * (p - node) + c) ->
    bends tilt f p = a * (tangent r p - tangent l p) + c * (/ l ^ 2 - / r ^ 2).
  Proof. intros H. unfold cell_bends, tangent. rewrite !H by lra. field. lra. Qed.
  Lemma bends_shifted tilt f c p :
    bends tilt (fun z => f z + c) p = bends tilt f p + c * (/ l ^ 2 - / r ^ 2).
  Proof. unfold cell_bends. ring. Qed.
  Lemma bends_flipped tilt f p : bends tilt f p - bends (- tilt) f p = 2 * tilt / s *
    ((f (p - x) - 2 * f (p - y) + f (p - r)) / y - (f (p - l) - 2 * f (p - x) + f (p - y)) / x).
  Proof. unfold cell_bends. field. lra. Qed.

  (* 1/F within the cell before any rounding, continued by the tangents at its ends. *)
  Definition polygon tilt p := tangent l p + bends tilt (Rmax 0) p.
  Lemma polygon_at_nodes tilt : polygon tilt l = / l /\ polygon tilt x = (1 - tilt) / x /\
    polygon tilt y = (1 + tilt) / y /\ polygon tilt r = / r.
  Proof.
    unfold polygon, tangent, cell_bends.
    repeat split; repeat first [rewrite Rmax_left by lra | rewrite Rmax_right by lra]; field; lra.
  Qed.

  (* The line through (x, 1/x) and (y, 1/y). At the value x + y, utility is x y line/G. *)
  Definition line p := (x + y - p) / (x * y).
  Lemma both_polygons delta p : 0 <= delta -> p <= x + y -> exists e,
    - (delta * line p) <= e <= delta * line p /\
    line p - e <= polygon delta p /\ line p + e <= polygon (- delta) p.
  Proof.
    intros Hd Hp. assert (XY : 0 < x * y) by nra.
    assert (0 <= line p) by (apply le_div; lra).
    assert (Left : 0 <= line l <= / l).
    { split; [apply le_div; lra|]. apply div_le; [easy|]. rewrite (Rmult_comm (/ _)).
      apply le_div; nra. }
    assert (Right : 0 <= line r <= / r).
    { split; [apply le_div; lra|]. apply div_le; [easy|]. rewrite (Rmult_comm (/ _)).
      apply le_div; nra. }
    pose proof (Rinv_0_lt_compat x ltac:(lra)). pose proof (Rinv_0_lt_compat y ltac:(lra)).
    assert (Share : forall a b, a <= p <= b -> b = a + s -> exists t, 0 <= t <= 1 /\ p = a + t * s).
    { intros a b ? ->. exists ((p - a) / s).
      split; [split; [apply le_div | apply div_le] | field]; lra. }
    assert (p <= l \/ l < p <= x \/ x < p <= y \/ y < p <= r \/ r < p) as [|[|[|[|]]]] by lra.
    - exists 0. assert (Flat : forall tilt, polygon tilt p = / l + (l - p) * / (l * l)).
      { intros. unfold polygon, tangent, cell_bends. rewrite !Rmax_left by lra. field. lra. }
      assert (line p = line l + (l - p) * / (x * y)) by (unfold line; field; lra).
      assert (/ (x * y) <= / (l * l)) by (apply Rinv_le_contravar; nra). rewrite !Flat.
      repeat split; nra.
    - destruct (Share l x) as (t & Ht & E); try lra. exists (delta * (t / x)).
      assert (Mix : forall tilt, polygon tilt p = (1 - t) * / l + t * (1 - tilt) / x).
      { intros. unfold polygon, tangent, cell_bends. rewrite Rmax_right, !Rmax_left, E by lra.
        field. lra. }
      assert (line p = (1 - t) * line l + t / x) by (unfold line; rewrite E; field; lra).
      assert (0 <= t / x <= line p) by (split; nra). rewrite !Mix. repeat split; nra.
    - destruct (Share x y) as (t & Ht & E); try lra. exists (delta * ((1 - t) / x - t / y)).
      assert (Mix : forall tilt, polygon tilt p = (1 - t) * (1 - tilt) / x + t * (1 + tilt) / y).
      { intros. unfold polygon, tangent, cell_bends. do 2 rewrite Rmax_right by lra.
        rewrite !Rmax_left, E by lra. field. lra. }
      assert (line p = (1 - t) / x + t / y) as -> by (unfold line; rewrite E; field; lra).
      assert (0 <= (1 - t) / x) by nra. assert (0 <= t / y) by nra. rewrite !Mix. repeat split; nra.
    - destruct (Share y r) as (t & Ht & E); try lra. exists (- delta * ((1 - t) / y)).
      assert (Mix : forall tilt, polygon tilt p = (1 - t) * (1 + tilt) / y + t * / r).
      { intros. unfold polygon, tangent, cell_bends. do 3 rewrite Rmax_right by lra.
        rewrite Rmax_left, E by lra. field. lra. }
      assert (line p = (1 - t) / y + t * line r) by (unfold line; rewrite E; field; lra).
      assert (0 <= (1 - t) / y <= line p) by (split; nra). rewrite !Mix. repeat split; nra.
    - exists 0. assert (Flat : forall tilt, polygon tilt p = / r - (p - r) * / (r * r)).
      { intros. unfold polygon, tangent, cell_bends. rewrite !Rmax_right by lra. field. lra. }
      assert (line p = line r - (p - r) * / (x * y)) by (unfold line; field; lra).
      assert (/ (r * r) <= / (x * y)) by (apply Rinv_le_contravar; nra). rewrite !Flat.
      repeat split; nra.
  Qed.

  (* G and G' are 1/F at the bid p, under the signs +1 and -1. *)
  Lemma no_bid_suits_both delta p G G' : 0 <= delta < 1 -> 0 < G -> 0 < G' ->
    polygon delta p <= G -> polygon (- delta) p <= G' -> let best := x * y / (1 - delta) in
    (x + y - p) / G <= best /\ (x + y - p) / G' <= best /\
    (x + y - p) / G + (x + y - p) / G' <= 2 * best - 2 * (x * y) * delta.
  Proof.
    intros Hd HG HG' Above Above' best. assert (XY : 0 < x * y) by nra.
    assert (Spread : forall u, - delta <= u <= delta ->
      0 < / (1 - u) <= / (1 - delta) /\ / (1 - u) + / (1 + u) <= 2 / (1 - delta) - 2 * delta).
    { intros u Hu. split; [split; [apply Rinv_0_lt_compat | apply Rinv_le_contravar]; lra|].
      replace (/ (1 - u) + _) with (2 * / (1 - u ^ 2)) by (field; repeat split; nra).
      replace (2 / (1 - delta)) with (2 * (1 + delta) * / (1 - delta ^ 2)) by (field; split; nra).
      assert (/ (1 - u ^ 2) <= / (1 - delta ^ 2)) by (apply Rinv_le_contravar; nra).
      assert (/ 1 <= / (1 - delta ^ 2)) by (apply Rinv_le_contravar; nra). nra. }
    enough (exists u, - delta <= u <= delta /\
      (x + y - p) / G <= x * y / (1 - u) /\ (x + y - p) / G' <= x * y / (1 - - u))
        as (u & Hu & ? & ?).
    { destruct (Spread u Hu), (Spread (- u) ltac:(lra)) as [? _].
      replace (1 - - u) with (1 + u) in * by ring. unfold best. set (area := x * y) in *.
      clearbody area.
      repeat split; nra. }
    assert (Earns : forall u H, - delta <= u <= delta -> 0 < H -> line p * (1 - u) <= H ->
      (x + y - p) / H <= x * y / (1 - u)).
    { intros u H Hu ? ?. replace (x + y - p) with (line p * (x * y)) by (unfold line; field; lra).
      set (area := x * y) in *. clearbody area. apply div_le; [easy|].
      replace (area / (1 - u) * H) with (area * H / (1 - u)) by lra. apply le_div; nra. }
    destruct (Rlt_dec 0 (line p)) as [Positive|]; [|exists 0; repeat split; try apply Earns; lra].
    assert (line p * (x * y) = x + y - p) by (unfold line; field; lra).
    destruct (both_polygons delta p) as (e & ? & ? & ?); [lra | nra|].
    assert (e / line p * line p = e) by (field; lra).
    assert (- delta <= e / line p <= delta) by (split; [apply le_div | apply div_le]; lra).
    exists (e / line p). repeat split; try apply Earns; lra.
  Qed.
End Cell.

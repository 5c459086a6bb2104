(* Under Assumption 1, 1/F is convex. So some rung closes 3/7 of the gap to the best grid bid. *)
From Coq Require Import Reals Lra Lia Psatz.
From Shillproof Require Import Definitions Laddered LevelSets Ladders.
Open Scope R_scope.

(* At some value, which may exceed 1, the bids a and b tie. The bid q is then no worse. *)
Lemma inverse_is_convex F a q b : is_cdf F -> assumption_1 F -> 0 <= a <= q -> q <= b <= 1 ->
  (b - a) * F a * F b <= F q * ((b - q) * F b + (q - a) * F a).
Proof.
  intros [_ Rises] Regular Ha Hb. destruct (Rises a q), (Rises q b); try lra.
  destruct (Req_dec (F a) (F b)) as [Flat | ?].
  - replace (F q) with (F a) by lra. rewrite <- Flat. lra.
  - set (v := (b * F b - a * F a) / (F b - F a)).
    assert (NoWorse : utility F v a <= utility F v q).
    { apply (level_sets F v Regular _ a q b); try lra. right. unfold utility, v. field. lra. }
    apply (Rmult_le_compat_r (F b - F a)) in NoWorse; [|lra].
    eapply Rle_trans; [|eapply Rle_trans; [exact NoWorse|]]; right; unfold utility, v; field; lra.
Qed.

(* The bid q lies between p and c, which are at the distances e from q and d from each other. At
   each of the three, F is the chance of a win and m is the margin. *)
Lemma gap_between d e Fc Fp Fq mc mp mq :
  0 < d -> 0 <= e <= d / 4 -> 0 < Fc -> 0 <= Fp -> 0 <= mq ->
  d * mq = e * mc + (d - e) * mp -> d * Fc * Fp <= Fq * (e * Fp + (d - e) * Fc) ->
  e * Fp <= d * Fc -> mc * Fc <= mp * Fp -> mp * Fp - mq * Fq <= 4 / 7 * (mp * Fp - mc * Fc).
Proof.
  intros Hd He Hc Hp Hq Margins Convex Near Best. set (Z := e * Fp + (d - e) * Fc) in *.
  assert (0 < Z /\ e * Fp <= 4 / 7 * Z) as [? Share]
    by (unfold Z; clear - Hd He Hc Hp Near; split; nra).
  apply (Rmult_le_compat_l mq) in Convex; [|easy].
  apply (f_equal (Rmult (Fc * Fp))) in Margins.
  apply (Rmult_le_compat_r (mp * Fp - mc * Fc)) in Share; [|lra].
  apply (Rmult_le_reg_r Z); [easy|]. unfold Z in *. lra.
Qed.

Section Contraction.
  Variables (the : ladder_plan) (F : R -> R) (v : R) (best centre : nat).
  Local Notation amount := (amount the).
  Local Notation p := (amount best).
  Local Notation c := (amount centre).
  Local Notation u := (utility F v).
  Hypothesis Cdf : is_cdf F.
  Hypothesis Regular : assumption_1 F.
  Hypothesis Hv : 0 <= v <= 1.
  Hypothesis BestOnGrid : (best < 2 ^ depth the)%nat.
  Hypothesis CentreOnGrid : (centre < 2 ^ depth the)%nat.
  Hypothesis Affordable : p <= v.
  Hypothesis Best : u c <= u p.

  Let closes_gap level := exists q, (on_ladder the c q = true \/ on_ladder the v q = true) /\
    (amount q < 1 /\ amount q <= v) /\ u p - u (amount q) <= 4 / 7 * (u p - level).
  Let Hp := amount_range the best BestOnGrid.
  Let Hc := amount_range the centre CentreOnGrid.
  Let Rises := proj2 Cdf.

  Lemma from_a_poor_centre : closes_gap (u p / 2).
  Proof.
    destruct (rungs_around the v best Hv BestOnGrid) as [_ (q & ? & Near)].
    rewrite Rabs_left1 in Near by lra. exists q. repeat split; [auto | lra | lra|].
    destruct (Rises p (amount q)); try lra. unfold utility.
    assert (3 / 4 * (v - p) * F p <= (v - amount q) * F (amount q))
      by (apply Rmult_le_compat; lra).
    assert (0 <= (v - p) * F p) by (apply Rmult_le_pos; lra). lra.
  Qed.

  Lemma from_a_good_centre : u p / 2 < u c -> closes_gap (u c).
  Proof.
    unfold closes_gap, utility in *. intros Good.
    destruct (Rises p p) as [? _], (Rises c c) as [? _]; try lra.
    assert (c < v /\ 0 < F c /\ p < v) as (? & ? & ?) by (repeat split; nra).
    destruct (rungs_around the c best) as [(down & ? & Down) (up & ? & Up)]; [lra | easy|].
    destruct (Rtotal_order c p) as [Left | [Same | Right]].
    - rewrite Rabs_right in Down by lra.
      assert (exists q, (on_ladder the c q = true \/ on_ladder the v q = true) /\
        0 <= p - amount q <= (p - c) / 4 /\ p - amount q <= (v - p) / 4) as (q & ? & NearC & NearV).
      { destruct (Rle_dec (p - c) (v - p)); [exists down; split; [auto | lra]|].
        destruct (rungs_around the v best Hv BestOnGrid) as [(q & ? & Near) _].
        rewrite Rabs_left1 in Near by lra. exists q. split; [auto | lra]. }
      exists q. repeat split; [easy | lra | lra|].
      pose proof (inverse_is_convex F c (amount q) p Cdf Regular ltac:(lra) ltac:(lra)).
      apply (gap_between (p - c) (p - amount q)); try lra. set (e := p - amount q) in *.
      assert (2 * e * (v - c) * F c <= (p - c) * (v - p) * F c)
        by (apply Rmult_le_compat_r; [lra | clear - NearC NearV; nra]).
      assert (e * ((v - p) * F p) <= e * (2 * (v - c) * F c)) by (apply Rmult_le_compat_l; lra).
      apply (Rmult_le_reg_r (v - p)); lra.
    - exists up. replace (amount up) with p by (split_Rabs; lra). split; [auto | lra].
    - rewrite Rabs_left in Up by lra. exists up. repeat split; [auto | lra | lra|].
      pose proof (inverse_is_convex F p (amount up) c Cdf Regular ltac:(lra) ltac:(lra)).
      destruct (Rises p c); try lra. apply (gap_between (c - p) (amount up - p)); try lra.
      apply Rmult_le_compat; lra.
  Qed.

  Theorem some_rung_closes_the_gap low : 0 <= low <= F c -> closes_gap ((v - c) * low).
  Proof.
    intros Hlow. assert (Weaken : forall a b, a <= b -> closes_gap b -> closes_gap a).
    { intros a b ? (q & ? & ?). exists q. split; [easy | lra]. }
    destruct (Rle_dec ((v - c) * low) (u p / 2)) as [Poor | Good].
    - apply (Weaken _ _ Poor), from_a_poor_centre.
    - assert (Below : (v - c) * low <= u c).
      { destruct (Rises p p); try lra. unfold utility in *.
        assert (0 <= (v - p) * F p) by (apply Rmult_le_pos; lra).
        apply Rmult_le_compat_l; [nra | lra]. }
      apply (Weaken _ _ Below), from_a_good_centre. lra.
  Qed.
End Contraction.

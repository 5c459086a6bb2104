(* Reverse hazard rates (Lemma 1) and the shape of utility under Assumption 1 (Lemma 5). *)
From Coq Require Import Reals Lra Psatz.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions.
Open Scope R_scope.

Lemma reverse_hazards_add (FB FS : R -> R) p :
  ex_derive FB p -> ex_derive FS p -> 0 < FB p -> 0 < FS p ->
  reverse_hazard (shilled FB FS) p = reverse_hazard FB p + reverse_hazard FS p.
Proof. intros. unfold reverse_hazard, shilled. rewrite Derive_mult by assumption. field; lra. Qed.

(* The mean value theorem, with the point strictly inside. *)
Lemma mean_value (f : R -> R) a b : a < b ->
  (forall x, a < x < b -> ex_derive f x) -> (forall x, a <= x <= b -> continuity_pt f x) ->
  exists c, a < c < b /\ f b - f a = Derive f c * (b - a).
Proof.
  intros Hab Hd Hc.
  destruct (MVT f id a b (fun c H => ex_derive_Reals_0 f c (Hd c H))
              (fun c _ => derivable_pt_id c) Hab Hc) as (c & Hin & E).
  { intros. apply derivable_continuous_pt, derivable_pt_id. }
  exists c. split; [exact Hin|].
  rewrite derive_pt_id, Derive_Reals in E. unfold id in E. lra.
Qed.

(* Between two bids, utility moves with the sign of v - phi at some bid between them. *)
Lemma utility_slope F v a b : assumption_1 F -> 0 <= a -> a < b -> b <= 1 ->
  exists c w, a < c < b /\ 0 < w /\
    utility F v b - utility F v a = w * (v - (c + 1 / reverse_hazard F c)).
Proof.
  intros [_ Hc Hd HF Hf _] Ha Hab Hb.
  destruct (mean_value (utility F v) a b Hab) as (c & Hin & E).
  - intros x Hx. unfold utility. auto_derive. apply Hd; lra.
  - intros x Hx. apply (continuity_pt_mult (fun p => v - p) F); [reg | apply Hc; lra].
  - assert (Hc1 : 0 < c < 1) by lra. specialize (HF c Hc1). specialize (Hf c Hc1).
    exists c, (Derive F c * (b - a)). repeat split; try nra.
    rewrite E, (is_derive_unique _ c ((v - c) * Derive F c - F c)).
    + unfold reverse_hazard. field; lra.
    + unfold utility. auto_derive; [auto|]. change (fun x => F x) with F. ring.
Qed.

(* Utility cannot fall and then rise, since phi would then have fallen. *)
Lemma level_sets F v : assumption_1 F -> interval_level_sets F v.
Proof.
  intros A level p q r [Hp Hpq] [Hqr Hr] Up Ur.
  destruct Hpq as [Hpq | <-]; [|assumption]. destruct Hqr as [Hqr | ->]; [|assumption].
  destruct (utility_slope F v p q A) as (c & w & Hc & Hw & E); try lra.
  destruct (utility_slope F v q r A) as (d & z & Hd & Hz & G); try lra.
  assert (c + 1 / reverse_hazard F c <= d + 1 / reverse_hazard F d) by (apply (phi_rises F A); lra).
  destruct (Rle_dec (c + 1 / reverse_hazard F c) v); nra.
Qed.

(* With a density of at most l, a bid below the value changes utility by at most l a unit. *)
Lemma utility_lipschitz F v l p q : is_cdf F -> assumption_1 F -> 1 <= l ->
  (forall x, 0 < x < 1 -> Derive F x <= l) -> v <= 1 -> 0 <= p <= q -> q <= v ->
  Rabs (utility F v q - utility F v p) <= l * (q - p).
Proof.
  intros [Top Mono] A Hl Dense Hv [Hp [Hpq | <-]] Hq; [|rewrite Rminus_diag_eq, Rabs_R0; lra].
  destruct (mean_value F p q Hpq) as (c & Hc & E).
  { intros. apply (differentiable F A). lra. } { intros. apply (cdf_continuous F A). lra. }
  specialize (Dense c ltac:(lra)). destruct (Mono p q); try lra. destruct (Mono q 1); try lra.
  assert (F q - F p <= l * (q - p)) by nra. unfold utility. apply Rabs_le. split; nra.
Qed.

Lemma uniform_is_regular : assumption_1 (fun p => p).
Proof.
  split; intros; unfold reverse_hazard; rewrite ?Derive_id; try lra; [reg | apply ex_derive_id|].
  replace (1 / (1 / p)) with p by (field; lra). replace (1 / (1 / q)) with q by (field; lra). lra.
Qed.

(* What a shilled report says about the buyer (Section 3.2). *)
From Coq Require Import Reals Lra.
From Shillproof Require Import Definitions Sums Lotteries.
Open Scope R_scope.

Lemma feedback_lottery B S p : lottery B -> lottery S -> lottery (feedback B S p).
Proof. intros. apply followed_by_lottery; auto using image_lottery. Qed.

(* Given the shill's bid, Y(q) is a combination of two indicators of the buyer's. *)
Lemma debiased_mean B S p q : lottery B -> lottery S -> p <= q -> 0 < cdf S q ->
  feedback B S p (debiased S q) = cdf B q.
Proof.
  intros LB LS Hpq HS. unfold feedback, followed_by, image.
  rewrite (E_affine LS ((cdf B q - cdf B p) / cdf S q) (cdf B p) (fun s => at_most s q)).
  - fold (cdf S q). field; lra.
  - intros s. set (k := at_most s q / cdf S q).
    rewrite (E_ext LB _ (fun b => k * at_most b q + (1 - k) * at_most b p)).
    + rewrite (E_plus LB), !(E_scale LB). fold (cdf B q) (cdf B p). unfold k. field; lra.
    + intros b. unfold k, report, at_most. destruct (Rle_dec b p); simpl; unfold at_most, Rmax;
        repeat destruct Rle_dec; lra.
Qed.

Lemma cdf_mono P p q : lottery P -> p <= q -> cdf P p <= cdf P q.
Proof. intros L H. apply (E_le L). intros x. unfold at_most. repeat destruct Rle_dec; lra. Qed.

Lemma suffix_row_mean B S v p q q' : lottery B -> lottery S -> p <= q <= q' -> 0 < cdf S q ->
  feedback B S p (suffix_row S v q q') = utility (cdf B) v q' - utility (cdf B) v q.
Proof.
  intros LB LS H HS. pose proof (feedback_lottery B S p LB LS) as L.
  pose proof (cdf_mono S q q' LS ltac:(lra)).
  rewrite (E_ext L _ (fun o => (v - q') * debiased S q' o + (q - v) * debiased S q o))
    by (intros; unfold suffix_row; ring).
  rewrite (E_plus L), !(E_scale L), !debiased_mean by (assumption || lra). unfold utility. ring.
Qed.

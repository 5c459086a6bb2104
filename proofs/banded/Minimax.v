(* The upper bound for the markets and learners of the lower bound, and the two together. *)
From Coq Require Import Reals Lra Lia Psatz List Bool FunctionalExtensionality.
From Shillproof Require Import Definitions Banded Sums Lotteries Reports Discrete Batches Rates
  Guarantees.
Import ListNotations.
Open Scope R_scope.

Lemma finite_cdf P : finite_law P -> is_cdf (cdf P).
Proof.
  intros Finite. pose proof (finite_lottery P Finite) as L. split.
  - apply Rle_antisym; [now apply cdf_range|]. rewrite <- (E_const L 1) at 1.
    apply finite_le; [easy|]. intros. unfold at_most. destruct Rle_dec; lra.
  - intros. split; [now apply cdf_range | now apply cdf_mono].
Qed.
Lemma two_point_is_finite gamma : 0 <= gamma <= 1 ->
  finite_law (two_point_shill gamma) /\ cdf (two_point_shill gamma) 0 = gamma.
Proof.
  intros H. split; [|unfold cdf, two_point_shill, coin, at_most; repeat destruct Rle_dec; lra].
  exists 2%nat, (fun i => if i =? 0 then gamma else 1 - gamma), (fun i => if i =? 0 then 0 else 1).
  split; [|split; [now apply coin_lottery | intros [|]; simpl; lra]].
  extensionality f. unfold two_point_shill, coin, masses. simpl. ring.
Qed.

Lemma same_regret Buyer Shill G rival T : lottery Buyer -> lottery Shill ->
  let the := best_plan Phases G T in regret (banded G T) Buyer Shill rival T
  = banded_regret the (in_phases the 1) (cdf Buyer) Buyer Shill (fun _ => rival) T.
Proof.
  intros LB LS the. unfold regret, banded_regret, expected_loss, banded. fold the. clearbody the.
  set (real := next_round (fun _ => _) _). set (own := next_round _ _).
  set (bids := map (fun e : entry => (price the (choice (fst e)), snd e))).
  assert (Same : forall t f g, (forall h, recalled the (bids h) = h -> f (bids h) = g h) ->
    history real t f = history own t g).
  { induction t; intros f g H; [now apply (H [])|]. rewrite !history_S. apply IHt. intros h E.
    unfold real, own, next_round, followed_by, image, in_phases, surely. rewrite E.
    apply (E_ext (feedback_lottery _ _ _ LB LS)). intros seen. rewrite <- H; [easy|].
    simpl. now rewrite E. }
  apply Same. induction h as [|[a seen] h IH]; [easy|]. simpl. intros [= <- E]. rewrite (IH E).
  unfold phase_move, serve. now destruct covered.
Qed.

Theorem banded_at_the_rate Buyer Shill rival T gamma : (1 <= T)%nat -> 0 < gamma <= cdf Shill 0 ->
  finite_law Buyer -> finite_law Shill -> 0 <= rival <= 1 ->
  regret (banded (cdf Shill) T) Buyer Shill rival T <= 190 * log_horizon T * rate T gamma.
Proof.
  intros HT Low FB FS Rival. pose proof (finite_lottery _ FB) as LB.
  pose proof (finite_lottery _ FS) as LS.
  rewrite same_regret by easy. apply (with_the_best_plan Phases (cdf Shill) T
    (fun the => banded_regret the (in_phases the 1) (cdf Buyer) Buyer Shill (fun _ => rival) T)
    (fun _ => True)); auto using finite_cdf.
  intros. apply one_value_bound; auto using finite_cdf; easy || lra.
Qed.

Lemma some_term_reaches_the_mean n f : (0 < n)%nat -> exists a, (a < n)%nat /\ mean n f <= f a.
Proof.
  intros Hn. enough (exists a, (a < n)%nat /\ sum n f <= f a * INR n) as (a & ? & ?).
  { exists a. split; [easy|]. apply div_le; [now apply lt_0_INR | easy]. }
  induction Hn as [|n _ (a & ? & ?)]; [exists O; simpl; split; [lia | lra]|].
  rewrite S_INR. simpl. pose proof (pos_INR n).
  destruct (Rle_dec (f n) (f a)); [exists a | exists n]; split; lia || nra.
Qed.

Theorem some_buyer_is_hard T gamma pi : (1 <= T)%nat -> 0 < gamma <= 1 ->
  (forall past, lottery (pi past)) -> exists Buyer rival, finite_law Buyer /\ 0 <= rival <= 1 /\
  rate T gamma / 160 <= regret pi Buyer (two_point_shill gamma) rival T.
Proof.
  intros HT Hg Lpi. destruct (discrete_lower_bound T gamma HT Hg)
    as (n & B & rival & Hn & Valid & Hard).
  destruct (some_term_reaches_the_mean n (fun a => regret pi (B a) (two_point_shill gamma)
    (rival a) T) Hn)
    as (a & [? ?]%Valid & ?).
  exists (B a), (rival a). specialize (Hard pi Lpi). repeat split; easy || lra.
Qed.

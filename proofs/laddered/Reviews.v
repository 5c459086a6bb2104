(* What a review does to a band. On every run, lucky or not, bands are nonempty and nested. *)
From Coq Require Import Reals Lra Psatz List.
From Shillproof Require Import Definitions Banded Laddered Sums Totals BidLists.
Open Scope R_scope.

Definition ordered (bands : nat -> limits) :=
  forall q, 0 <= lower (bands q) <= upper (bands q) /\ upper (bands q) <= 1.
Definition nested (later bands : nat -> limits) :=
  forall q, lower (bands q) <= lower (later q) /\ upper (later q) <= upper (bands q).
Definition covers b y := lower b <= y <= upper b.
Definition width b := upper b - lower b.

Lemma times_bid_nonneg h q : 0 <= times_bid h q.
Proof. apply total_nonneg. intros. apply one_if_range. Qed.

Section Review.
  Variables (the : ladder_plan) (h : list played) (bands : nat -> limits).
  Hypothesis Ordered : ordered bands.
  Local Notation L := (ladder_log the).
  Local Notation later := (tightened the h bands).

  (* Clipping to a band that holds y cannot take an estimate further from y. *)
  Lemma review_cases q : let b := bands q in let n := times_bid h q in
    let radius := sqrt (L / (2 * n)) in
    n = 0 /\ later q = b \/ 0 < n /\ exists x, covers b x /\
      later q = {| lower := Rmax (lower b) (x - radius); upper := Rmin (upper b) (x + radius) |} /\
      forall y, covers b y -> Rabs (x - y) <= Rabs (times_won h q / n - y).
  Proof.
    pose proof (times_bid_nonneg h q). specialize (Ordered q). unfold tightened, below, covers.
    destruct Rle_dec; [left; split; [lra | easy] | right; split; [lra|]].
    eexists. split; [|split; [reflexivity|]]; intros; unfold Rmax; destruct Rle_dec; unfold Rmin;
      destruct Rle_dec; try split_Rabs; lra.
  Qed.

  Lemma review_is_nested : ordered later /\ nested later bands.
  Proof.
    split; intros q; pose proof (Ordered q); pose proof (sqrt_pos (L / (2 * times_bid h q)));
      (destruct (review_cases q) as [[_ ->] | (_ & x & [] & -> & _)]; [lra|]); cbn [lower upper];
      unfold Rmin, Rmax; repeat destruct Rle_dec; lra.
  Qed.
  Lemma review_covers q y : let n := times_bid h q in covers (bands q) y ->
    (0 < n -> Rabs (times_won h q / n - y) <= sqrt (L / (2 * n))) -> covers (later q) y.
  Proof.
    intros n Holds Near. destruct (review_cases q) as [[_ ->] | (Played & x & _ & -> & Clip)];
      [easy|].
    pose proof (Rle_trans _ _ _ (Clip y Holds) (Near Played)) as Close. clear Near Clip.
    destruct Holds. unfold n in Close. split; [apply Rmax_lub | apply Rmin_glb]; split_Rabs; lra.
  Qed.
  Lemma review_narrows q : 0 <= L -> width (later q) ^ 2 * times_bid h q <= 2 * L.
  Proof.
    intros HL. destruct (proj1 review_is_nested q) as [[_ Nonempty] _].
    destruct (review_cases q) as [[-> _] | (Played & x & _ & Later & _)]; [lra|].
    set (n := times_bid h q) in *. set (radius := sqrt _) in Later.
    replace (2 * L) with ((2 * radius) ^ 2 * n)
      by (unfold radius; rewrite Rpow_mult_distr, pow2_sqrt; [field | apply le_div]; lra).
    apply Rmult_le_compat_r, pow_incr; [lra|]. unfold width. split; [lra|]. rewrite Later. simpl.
    pose proof (Rmax_r (lower (bands q)) (x - radius)).
    pose proof (Rmin_r (upper (bands q)) (x + radius)). lra.
  Qed.
End Review.

Lemma latest_cases the e h : let before := latest (state_after the h) in
  let now := latest (state_after the (e :: h)) in
  now = before \/ now = tightened the (e :: h) before.
Proof.
  cbn [state_after]. unfold next_state.
  destruct (into_phase _ =? 0)%nat; [|destruct (power_of_two (into_phase _))]; auto.
Qed.
Lemma always_ordered the h : ordered (latest (state_after the h)).
Proof.
  induction h as [|e h]; [intros q; simpl; lra|].
  destruct (latest_cases the e h) as [-> | ->]; [easy | now apply review_is_nested].
Qed.

(* Both bounds under Assumption 1, for one class of markets and one notion of a learner. *)
From Coq Require Import Reals Lra Lia Psatz List.
From Shillproof Require Import Definitions Regular Banded Laddered Sums Lotteries Reports Batches
  Continuous Bound Bands Counts Rates Guarantees Minimax BidLists Phases Refutation.
Import ListNotations.
Open Scope R_scope.

Theorem some_market_is_hard T gamma b : (1 <= T)%nat -> 0 < gamma <= 1 -> is_bidder b ->
  exists m, is_regular_market m /\
    regular_rate T gamma / 800 <= market_regret b m (two_point_shill gamma) T.
Proof.
  intros HT Hg [Grid Policy].
  destruct (regular_bound T gamma HT Hg) as (N & delta & Cells & Total & Buyers & Hard).
  destruct (Hard _ _ (policy_for b N (cell_value N)) Grid (Policy _ _)) as (signs & Regret).
  eexists (Build_value_market N _ _ _ _). split; [|exact Regret].
  split; [|split; [exact Total | apply Buyers]]. cbn [value_count value_of chance_of rival_of].
  intros i Hi. destruct (Cells i Hi) as [? Value]. do 2 (split; [easy|]).
  assert (0 < segment N) by (apply Rinv_0_lt_compat; pose proof (lt_0_INR N ltac:(lia)); lra).
  assert (0 <= INR i * segment N) by (apply Rmult_le_pos; [apply pos_INR | lra]).
  unfold cell_value, cell_rival, cell_start in *. destruct signs; lra.
Qed.

(** * `banded` in batches, on numbered values and bids *)

Section Values.
  Variable m : value_market.
  Hypothesis Market : is_regular_market m.
  Local Notation n := (value_count m).

  (* A finite law needs all its points in [0, 1], even those that it never draws. *)
  Definition law_of_values := masses n (chance_of m) (fun i => if i <? n then value_of m i else 0).
  Lemma values_are_finite : finite_law law_of_values.
  Proof.
    do 3 eexists. split; [reflexivity|]. split; [apply masses_lottery; apply Market|].
    intros i. cbv beta. destruct (Nat.ltb_spec i n); [now apply Market | lra].
  Qed.
  (* The list may hold one value twice with two rivals, so each value faces the best of all. *)
  Definition best_rival v :=
    rival_of m (best_of (fun i => utility (buyer_cdf m) v (rival_of m i)) (seq 0 n)).
  Lemma best_rival_range v : 0 <= best_rival v <= 1.
  Proof.
    apply Market. eapply proj2, (in_seq n 0), (best_of_spec _ _ O), in_seq.
    destruct Market as (_ & Total & _), n; [simpl in Total; lra | lia].
  Qed.
End Values.

Section Batches.
  Variable the : plan.
  Local Notation size := (grid_size the).
  Let next_move before v := batch_move the (batch_knowledge the before) v.

  Fixpoint as_moves (values : nat -> R) (h : list played) : list entry :=
    match h with
    | [] => []
    | (i, _, seen) :: past => let before := as_moves values past in
        (next_move before (values i), seen) :: before
    end.
  Definition batch_bidder := {|
    last_bid := size; bid_grid := even_grid size;
    policy_for _ values past i := surely (choice (next_move (as_moves values past) (values i))) |}.

  Hypothesis Size : (1 <= size)%nat.
  Let Grid := even_grid_is_grid size Size.
  Lemma batches_are_a_bidder : is_bidder batch_bidder.
  Proof. split; [exact Grid | intros; apply surely_lottery]. Qed.

  Lemma next_move_spec before v : let a := next_move before v in
    value a = v /\ even_grid size (choice a) = price the (choice a).
  Proof.
    assert (Lowest : forall such, (lowest the such < size)%nat).
    { intros such. unfold lowest. destruct filter as [|q rest] eqn:Bids; [easy|].
      apply (in_grid the Size), (proj1 (filter_In such _ _)). rewrite Bids. now left. }
    unfold next_move, batch_move, serve. destruct batch_knowledge, covered;
      (split; [easy | apply even_grid_below, Lowest]).
  Qed.

  Variables (m : value_market) (Shill : distribution R).
  Hypothesis Market : is_regular_market m.
  Hypothesis ShillLaw : lottery Shill.
  Local Notation n := (value_count m).
  Local Notation F := (buyer_cdf m).

  Lemma buyer_on_the_grid : on_the_grid the F (rounded_up F size (even_grid size)).
  Proof.
    destruct Market as (_ & _ & Cdf & [Zero]). split; [now apply rounded_lottery|].
    intros q Hq. unfold price. rewrite <- even_grid_below by easy. now apply rounded_cdf.
  Qed.

  Lemma no_more_regret T : market_regret batch_bidder m Shill T
    <= banded_regret the (in_batches the (fun _ => law_of_values m)) F
         (rounded_up F size (even_grid size)) Shill (best_rival m) T.
  Proof.
    unfold market_regret, regret_with_values, banded_regret, expected_loss.
    cbn [batch_bidder last_bid bid_grid policy_for].
    set (numbered := next_round (with_values _ _ _) _). set (own := next_round _ _).
    set (lost := total _). set (own_lost := total _).
    enough (Same : forall f g, (forall h, let moves := as_moves (value_of m) h in
      lost h <= own_lost moves -> f h <= g moves) ->
      history numbered T f <= history own T g) by now apply Same.
    induction T as [|t IH]; intros f g Below; [apply (Below []), Rle_refl|].
    rewrite !history_S. apply IH. cbv zeta. intros h Less. apply sum_le. intros i Hi.
    apply Rmult_le_compat_l; [now apply Market|]. rewrite (proj2 (Nat.ltb_lt i n) Hi).
    unfold image, surely. cbn [snd]. fold (next_move (as_moves (value_of m) h) (value_of m i)).
    destruct (next_move_spec (as_moves (value_of m) h) (value_of m i)) as [Value Price].
    rewrite Price. apply (E_le (feedback_lottery _ _ _ (proj1 buyer_on_the_grid) ShillLaw)).
    intros seen. apply (Below ((i, _, seen) :: h)). unfold lost, own_lost.
    cbn [total as_moves fst snd]. apply Rplus_le_compat; [exact Less|].
    rewrite Value, Price. apply Rplus_le_compat_r.
    apply (best_of_spec (fun j => utility F (value_of m i) (rival_of m j))), in_seq. lia.
  Qed.
End Batches.

Theorem batches_at_the_rate T gamma Shill :
  let b := batch_bidder (best_plan Batches (cdf Shill) T) in
  (1 <= T)%nat -> finite_law Shill -> 0 < gamma <= cdf Shill 0 ->
  is_bidder b /\ forall m, is_regular_market m ->
    market_regret b m Shill T <= 439 * Rpower (log_horizon T) (9 / 8) * rate T gamma.
Proof.
  intros b HT Finite Low. pose proof (finite_lottery _ Finite) as ShillLaw. split.
  - destruct (best_plan_is_allowed (cdf Shill) T HT (proj2 (cdf_range _ _ ShillLaw)) Batches)
      as (size & is_lit & Plan & Size & _).
    apply batches_are_a_bidder. now rewrite Plan.
  - intros m Market. apply (with_the_best_plan Batches (cdf Shill) T
      (fun the => market_regret (batch_bidder the) m Shill T) (fun _ => True));
      auto using finite_cdf.
    intros size is_lit any Size Lit _. eapply Rle_trans; [now apply no_more_regret|].
    apply varying_values_bound; auto using finite_cdf, values_are_finite, best_rival_range;
      [eauto | apply Market | now apply (buyer_on_the_grid any) | easy].
Qed.

(** * The better of the two learners *)

Theorem some_bidder_is_good T gamma Shill :
  (1 <= T)%nat -> finite_law Shill -> 0 < gamma <= cdf Shill 0 ->
  exists b, is_bidder b /\ forall m, is_regular_market m ->
    market_regret b m Shill T <= 3100 * Rpower (log_horizon T) (3 / 2) * regular_rate T gamma.
Proof.
  intros HT Finite Low. destruct (Rle_dec gamma (Rpower (INR T) (- (2 / 5)))) as [Dark | Lit].
  - exists (ladder_bidder (tuned_ladders T)). split; [apply ladders_are_a_bidder|]. intros m Market.
    unfold regular_rate. rewrite Rmin_left; [auto using regret_when_tuned, finite_lottery|].
    replace (3 / 5) with (1 / 2 + 2 / 5 / 4) by lra. rewrite <- rate_at_a_power by easy.
    apply Rmult_le_compat_l; [apply sqrt_pos|]. apply Rinv_le_contravar; [apply exp_pos|].
    apply Rle_Rpower_l; lra.
  - destruct (batches_at_the_rate T gamma Shill HT Finite Low) as [Valid Good].
    eexists. split; [exact Valid|]. intros m Market. eapply Rle_trans; [now apply Good|].
    rewrite <- the_papers_rate by (easy || lra).
    pose proof (cdf_range Shill 0 (finite_lottery _ Finite)).
    apply Rmult_le_compat_r; [left; apply regular_rate_facts; [easy | lra]|].
    apply Rmult_le_compat; [lra | left; apply exp_pos | lra|].
    apply Rle_Rpower; [now apply log_horizon_large | lra].
Qed.

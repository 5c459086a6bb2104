(* No theorem of Statements.v is vacuous: each has a case that meets all its hypotheses at once. *)
From Coq Require Import Reals Lra Lia Psatz.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions Problems Regular Banded Laddered Sums Lotteries
  Information LevelSets Optima Planted Minimax Statements.
From Coq Require QArith.
From Shillproof Require GeometricMeans Checker Refutation.
Open Scope R_scope.

(* The hypotheses are read off the theorem itself, so an example cannot leave one out. *)
Ltac premises statement :=
  lazymatch statement with
  | ?first -> ?rest => let others := premises rest in constr:(first /\ others)
  | forall _, _ => fail "give every variable a value"
  | _ => constr:(True)
  end.
Notation hypotheses_of instance :=
  ltac:(let T := type of instance in let T := eval cbv beta zeta in T in
        let all := premises T in exact all) (only parsing).

Definition uniform (p : R) := p.
Definition fair := two_point_shill (1 / 2).
Definition grid (j : nat) := match j with O => 2 / 5 | _ => 1 end.

Lemma uniform_cdf : is_cdf uniform.
Proof. unfold uniform. split; intros; lra. Qed.
Lemma uniform_slope p : Derive uniform p = 1.
Proof. apply Derive_id. Qed.
Lemma uniform_smooth p : ex_derive uniform p.
Proof. apply ex_derive_id. Qed.
Lemma honest_best F : (forall p, F p = p) -> only_optimal F 1 (1 / 2).
Proof.
  intros E. unfold only_optimal, optimal, utility. repeat split; try lra; intros q.
  - rewrite !E. pose proof (pow2_ge_0 (q - 1 / 2)). lra.
  - intros [_ H]. specialize (H (1 / 2)). rewrite !E in H. nra.
Qed.
Lemma shilled_best F : (forall p, F p = p * p) -> only_optimal F 1 (2 / 3).
Proof.
  intros E. unfold only_optimal, optimal, utility.
  repeat split; try lra; intros q; pose proof (pow2_ge_0 (q - 2 / 3)).
  - rewrite !E. nra.
  - intros [? Top]. specialize (Top (2 / 3) ltac:(lra)). rewrite !E in Top.
    assert ((q - 2 / 3) ^ 2 <= 0) by nra. nra.
Qed.
Lemma fair_lottery : lottery fair.
Proof. apply coin_lottery. lra. Qed.
Lemma fair_cdf p : 0 <= p < 1 -> cdf fair p = 1 / 2.
Proof. intros. unfold cdf, fair, two_point_shill, coin, at_most. repeat destruct Rle_dec; lra. Qed.
Lemma a_grid : is_grid 1 grid.
Proof. split; [simpl; lra|]. split; [intros [|] [|] | intros [|]]; simpl; intros; lia || lra. Qed.
Lemma a_cell : cell_in_J (1 / 3) (1 / 24).
Proof. unfold cell_in_J. lra. Qed.
Lemma four_cells : cells_fill_J 4 (1 / 24).
Proof. unfold cells_fill_J. simpl. lra. Qed.
Lemma low_bump : 1 / 2000 <= height_ratio_limit * (1 / 24).
Proof.
  pose proof PI_range. enough (1 / 50 <= height_ratio_limit) by lra. apply le_div; lra.
Qed.

#[local] Hint Resolve uniform_cdf uniform_is_regular uniform_smooth fair_lottery a_grid a_cell
  four_cells low_bump only_is_rightmost honest_best shilled_best : cases.
Ltac arithmetic := intros; unfold uniform, blended, shilled; simpl; lia || lra.
Ltac routine :=
  repeat match goal with |- _ /\ _ => split end; rewrite ?uniform_slope, ?fair_cdf by (simpl; lra);
  try solve [auto with cases | arithmetic].

Example lemma_1_met : hypotheses_of (lemma_1 uniform uniform (1 / 2)).
Proof. routine. Qed.
Example lemma_2_part_1_met : hypotheses_of (lemma_2_part_1 uniform uniform 1 (1 / 2) (2 / 3)).
Proof. routine. Qed.
(* A shill that always bids 0. *)
Example lemma_2_part_2_repaired_met :
  hypotheses_of (lemma_2_part_2_repaired uniform (fun _ => 1) 1 (1 / 2) (1 / 2)).
Proof. routine; [split | apply honest_best | unfold utility]; arithmetic. Qed.
Example lemma_3_repaired_met : hypotheses_of (lemma_3_repaired uniform uniform 1 (1 / 2) (2 / 3) 0).
Proof.
  routine; [|unfold utility; arithmetic].
  assert (D : is_derive (utility uniform 1) (1 / 2) 0)
    by (unfold utility, uniform; auto_derive; lra).
  rewrite <- (is_derive_unique _ _ _ D). apply derivative_from_the_right. now exists 0.
Qed.
Example lemma_3_without_a_kink_met :
  hypotheses_of (lemma_3_without_a_kink uniform uniform 1 (1 / 2) (2 / 3)).
Proof. routine. Qed.
Example corollary_1_met : hypotheses_of (corollary_1 uniform uniform 1 0 1 (2 / 3) (1 / 2)).
Proof. routine; [apply shilled_best | apply honest_best]; arithmetic. Qed.
Example lemma_4_met : hypotheses_of (lemma_4 uniform uniform 1 0 1 (2 / 3) (1 / 2)).
Proof. routine; apply only_is_rightmost, corollary_1_met. Qed.
Example lemma_5_met : hypotheses_of (lemma_5 (fun p => p) 1).
Proof. routine. Qed.

Example suffix_debiasing_met : hypotheses_of (suffix_debiasing fair fair 0 (1 / 2)).
Proof. routine. Qed.
Example suffix_differences_met : hypotheses_of (suffix_differences fair fair 1 0 (1 / 4) (1 / 2)).
Proof. routine. Qed.
Example lemma_15_met :
  hypotheses_of (lemma_15 fair fair 1 0 (1 / 4) (1 / 8) (1 / 2) 0 1 (fun _ => 1)).
Proof.
  routine; [intros [|[|]] [|[|]] | intros [|]]; try lia; unfold utility;
    rewrite !fair_cdf; arithmetic.
Qed.
Example lemma_15_sharp_met : hypotheses_of (lemma_15_sharp (1 / 2)).
Proof. routine. Qed.

Definition true_gain q p := utility uniform 1 q - utility uniform 1 p.
Lemma true_gain_accurate active radius : 0 <= radius -> accurate uniform 1 active true_gain radius.
Proof. intros H p q _ _. unfold true_gain. now rewrite Rminus_diag_eq, Rabs_R0. Qed.
Definition stuck (m : nat) := match m with O => 1 / 2 | _ => 0 end.
Lemma stuck_run : keeps_to_hulls (1 / 2) (fun _ => 0) stuck (fun t => t) (fun _ => 0).
Proof. repeat split; try (exists 0%Z); try destruct m; try destruct t; arithmetic. Qed.

Example lemma_6_met : hypotheses_of (lemma_6 (1 / 3) 1 2 (1 / 4) 1 8 3).
Proof. routine. Qed.
Example lemma_12_met :
  hypotheses_of (lemma_12 uniform 1 (fun p => 0 <= p <= 1) true_gain 1 1 3 (1 / 2)).
Proof.
  routine; [apply true_gain_accurate; lra | now apply honest_best].
Qed.
Example lemma_7_fails_met :
  hypotheses_of (lemma_7_fails (fun _ => 0) stuck (fun t => t) (fun _ => 0) 6 0 (1 / 100)).
Proof. routine. apply stuck_run. Qed.
Example theorem_2_fails_met :
  hypotheses_of (theorem_2_fails (fun _ => 0) stuck (fun t => t) (fun _ => 0) 9).
Proof. routine. apply stuck_run. Qed.
(* On the grid {0, 1} neither bid earns anything, and 0 may be kept alone from then on. *)
Definition closing (m : nat) := match m with O => 1 | _ => 0 end.
Lemma closing_epoch F (bids : R -> Prop) m : F 0 = 0 -> bids 0 ->
  (m = O -> forall p, bids p -> exists j : Z, p = IZR j) ->
  printed_epoch F 1 bids m 0 (closing m) 0 0.
Proof.
  intros Zero G Whole. exists (fun _ _ => 0). cbv zeta.
  pose proof (Rinv_0_lt_compat _ (power_positive (S m))).
  assert (Nothing : forall p, 0 <= p <= closing m /\ bids p -> utility F 1 p = 0).
  { intros p [In B]. enough (p = 0 \/ p = 1) as [-> | ->] by (unfold utility; nra).
    destruct m; simpl in In; [|lra]. destruct (Whole eq_refl p B) as (j & ->).
    assert (0 <= j <= 1)%Z by (split; apply le_IZR; lra).
    assert (j = 0 \/ j = 1)%Z as [-> | ->] by lia; lra. }
  assert (0 <= closing m) by (destruct m; simpl; lra).
  split; [|repeat split; intros; (assumption || lra)].
  intros p q ->%Nothing ->%Nothing. apply Rabs_le. lra.
Qed.
Example theorem_2_fails_at_any_mesh_met :
  hypotheses_of (theorem_2_fails_at_any_mesh 1 (fun _ => 0) closing).
Proof.
  repeat split; try lra. intros m _.
  apply closing_epoch; [unfold steep_cdf; lra | exists 0%Z; lra|].
  intros -> p (j & ->). exists j. simpl. field.
Qed.
Example theorem_2_fails_in_the_active_set_met :
  hypotheses_of (theorem_2_fails_in_the_active_set (Nat.pow 2) (fun _ => 0) closing).
Proof.
  repeat split; try easy. intros m _.
  apply closing_epoch; [unfold steep_cdf; lra | exists 0%Z; lra|].
  intros -> p (j & E). exists j. simpl in E. lra.
Qed.
Example lemma_7_in_the_active_set_met : hypotheses_of (lemma_7_in_the_active_set uniform 1
  (fun p => p = 0 \/ p = 1) true_gain 0 (1 / 2) 1 0 1 0 (1 / 2)).
Proof.
  split; [apply uniform_cdf | split; [apply uniform_is_regular|]].
  repeat split; try (apply true_gain_accurate); try lra;
    try (intros b [-> | ->]; unfold true_gain, utility, uniform; lra).
  intros b ?. exists 1. lra.
Qed.
(* In epoch 0 no bid gains more than 1/2 over another, so all survive. *)
Example lemma_7_repaired_met :
  hypotheses_of (lemma_7_repaired uniform 1 1 (1 / 2) (fun _ => 0) (fun _ => 0) (fun _ => 1) 0).
Proof.
  routine; [intros; rewrite uniform_slope; lra | now apply honest_best|].
  intros [|] ?; [|lia]. exists true_gain, 0, 1. cbv zeta.
  assert (All : forall p, grid_bid 0 0 1 p ->
    survives (grid_bid 0 0 1) true_gain (Rmax (/ 2 ^ 1) 0) p).
  { intros p G. split; [assumption|]. intros q _. destruct G. pose proof (pow2_ge_0 (q - 1 / 2)).
    rewrite Rmax_left by lra. unfold true_gain, utility, uniform. nra. }
  routine; try (intros p [[? _] _]; lra).
  - apply true_gain_accurate. lra.
  - apply All. split; [|exists 0%Z]; lra.
  - apply All. split; [|exists 1%Z]; lra.
  - rewrite Rmax_right; lra.
  - rewrite Rmin_right; lra.
Qed.

Example lemma_11_met :
  hypotheses_of (lemma_11 (fun t => t mod 2)%nat (fun _ => 1 / 2) 100 (1 / 10)).
Proof. routine. Qed.
Definition less_played (counts : nat -> nat) (_ : R) :=
  if le_dec (counts 0%nat) (counts 1%nat) then 0%nat else 1%nat.
Lemma picks : picks_least 2 (fun _ i => (i < 2)%nat) less_played.
Proof.
  intros counts v. unfold less_played. destruct le_dec; repeat split; try intros [|[|]]; lia.
Qed.
Example lemma_13_met :
  hypotheses_of (lemma_13 R fair 2 (fun _ i => (i < 2)%nat) less_played 0 100 (1 / 10) 0).
Proof. routine. apply picks. Qed.
Example lemma_13_repaired_met :
  hypotheses_of (lemma_13_repaired R fair 2 (fun _ i => (i < 2)%nat) less_played 0 100 (1 / 10)).
Proof. apply lemma_13_met. Qed.

Definition ones (_ : nat) := 1.
Example lemma_17_met : hypotheses_of (lemma_17 5 1 0 3).
Proof. routine. Qed.
Example lemma_17_sharp_met : hypotheses_of (lemma_17_sharp 1).
Proof. routine. Qed.
Example lemma_16_met : hypotheses_of (lemma_16 4 3 1 ones ones ones ones unit_vector 1 1 0 3).
Proof. unfold ones. routine. Qed.
Example lemma_16_sharp_met : hypotheses_of (lemma_16_sharp 1).
Proof. routine. Qed.
Example inverse_form_bounds_solutions_met :
  hypotheses_of (inverse_form_bounds_solutions 1 (fun _ => ones) ones 1 ones).
Proof.
  unfold inverse_form_at_most, solves, quadratic, dot, ones. routine.
  intros x. pose proof (pow2_ge_0 (x O - 1)). simpl. lra.
Qed.
Example suffix_domination_met :
  hypotheses_of (suffix_domination 4 3 ones ones 1 ones unit_vector 1 ones).
Proof. unfold ones. routine. Qed.
Example average_variance_repaired_met : hypotheses_of (average_variance_repaired 3 100 1 ones 0 3).
Proof. unfold ones. routine. Qed.
Example increment_bound_repaired_met :
  hypotheses_of (increment_bound_repaired 1 1 ones ones (fun _ => ones) ones ones 1 0 1 1 1 1 1).
Proof. unfold solves, dot, gram, ones. routine. Qed.

Example grid_loss_met : hypotheses_of (grid_loss uniform 1 (1 / 2) (3 / 4)).
Proof. routine. Qed.
Example any_maximiser_met : hypotheses_of (any_maximiser uniform 1 (1 / 2) (1 / 2) 0).
Proof. routine; now apply honest_best. Qed.
Example dyadic_sum_met : hypotheses_of (dyadic_sum R fair (fun _ => 3) (fun _ => 2%nat) 3).
Proof. routine. Qed.
Example regret_coefficient_met :
  hypotheses_of (regret_coefficient R fair 2 (fun _ _ => 3) (fun _ _ => 2%nat) (fun _ => 3)).
Proof. routine. Qed.
Example epoch_sum_met : hypotheses_of (epoch_sum ones (pow 4) 2 1 2).
Proof. unfold ones. routine. intros m. pose proof (pow_R1_Rle 4 m). lra. Qed.
Example epoch_sum_as_printed_met : hypotheses_of (epoch_sum_as_printed ones (pow 4) 2 2 2).
Proof. split; [lia | apply epoch_sum_met]. Qed.

Example bump_slope_met : hypotheses_of (bump_slope (1 / 3) (1 / 24)).
Proof. routine. Qed.
Example valid_cdf_met : hypotheses_of (valid_cdf (1 / 3) (1 / 24) (1 / 2000)).
Proof. routine. Qed.
Example planted_fails_assumption_1_met :
  hypotheses_of (planted_fails_assumption_1 (1 / 3) (1 / 24) (1 / 2000)).
Proof. routine. Qed.
Example planted_level_sets_met : hypotheses_of (planted_level_sets (1 / 3) (1 / 24) (1 / 2000)).
Proof. routine. Qed.
Example kl_is_the_usual_met :
  hypotheses_of (kl_is_the_usual 2 (fun _ => 1 / 2) (fun i => (1 + INR i) / 3) 1).
Proof. routine. intros i _. pose proof (pos_INR i). lra. Qed.
Example bernoulli_bound_met : hypotheses_of (bernoulli_bound (1 / 2) (3 / 4)).
Proof. routine. Qed.
Example local_kl_met : hypotheses_of (local_kl 4 (1 / 24) (1 / 2000) (2 / 5)).
Proof. routine. Qed.
Example buyer_kl_met : hypotheses_of (buyer_kl 1 grid (1 / 3) (1 / 24) (1 / 2000)).
Proof. routine. Qed.
Example round_kl_met : hypotheses_of (round_kl 4 (1 / 24) (1 / 2000) 1 grid (1 / 2) 0).
Proof. routine. Qed.
Example tuning_met : hypotheses_of (tuning 100 (1 / 2)).
Proof. routine. Qed.
Example theorem_3_repaired_met : hypotheses_of (theorem_3_repaired 100 (1 / 2)).
Proof. routine. Qed.
Example minimax_lower_bound_met : hypotheses_of (minimax_lower_bound 100 (1 / 2)).
Proof. routine. Qed.

(* The lower bounds speak of some learner: this one tosses a coin until it first wins. *)
Example a_learner : let pi : learner nat := fun past =>
    match past with cons (bid, None) _ => surely bid | _ => coin (1 / 2) 0%nat 1%nat end in
  is_grid 1 grid /\ forall past, lottery (pi past).
Proof.
  split; [apply a_grid|]. intros [|[bid [|]] ?]; apply surely_lottery || (apply coin_lottery; lra).
Qed.

(* Two markets that look alike, and each has its own good action. *)
Example family_bound_met : let seen (p : bool) := surely (@None R) in
  let b (i : nat) (p : bool) := if Bool.eqb p (i =? 0) then 1 else 0 in
  hypotheses_of (family_bound bool (fun _ => coin (1 / 2) true false) 1 2 (fun _ => 1 / 2) seen
    (fun _ => seen) b (fun _ _ => 0) (fun i p => 1 - b i p) 1 (1 / 100) 1 INR (fun _ => 1)
    (fun _ => sqrt 2)).
Proof.
  intros seen b. routine; intros; try apply KL_refl; try apply surely_lottery.
  - apply coin_lottery. lra.
  - unfold b. destruct Bool.eqb; lra.
  - unfold dot. simpl. lra.
  - split; [|apply sqrt_lt_R0]; lra.
  - rewrite <- Rpower_sqrt, ln_Rpower by lra. unfold dot, b. destruct p; simpl;
      replace (1 + 1 - 1) with 1 by ring; replace (1 + 1 - 0) with 2 by ring; rewrite ln_1; lra.
  - rewrite S_INR. lra.
Qed.

(* Two members that look alike. Each loses 1 at the other's action, and the learner guesses. *)
Definition twins := {|
  members := 2; actions := 2; outcomes := 1; weight_of _ := 1 / 2;
  loss_of i a := if i =? a then 0 else 1; law_of _ _ _ := 1
|}.
Definition tossing : strategy := fun _ _ => 1 / 2.
Lemma twins_are_a_problem : is_problem twins.
Proof. repeat split; simpl; intros; lia || lra. Qed.
Lemma tossing_learns : is_learner twins tossing.
Proof. unfold tossing. split; simpl; intros; lra. Qed.
Lemma twins_show_nothing a : affinity twins a = 1.
Proof.
  unfold affinity. cbn [sum outcomes law_of twins]. rewrite GeometricMeans.geometric_one. ring.
Qed.
Lemma twins_geometric_loss a : (a < 2)%nat -> geometric_loss twins 1 a = sqrt 2.
Proof.
  assert (Excess : forall i, (i < 2)%nat -> excess_loss twins i a = loss_of twins i a).
  { intros [|[|]] ?; [| |lia]; unfold excess_loss; simpl; unfold Rmin;
      repeat destruct Rle_dec; lra. }
  intros Ha. unfold geometric_loss. cbn [geometric_mean members twins]. rewrite !Excess by lia.
  rewrite <- Rpower_sqrt by lra. unfold raised, Rpower, Rdiv.
  destruct a as [|[|]]; [| |lia]; simpl; destruct Req_EM_T; repeat destruct Rlt_dec; try lra;
    replace (1 + 1) with 2 by ring; rewrite Rplus_0_r, ln_1, Rmult_0_r, exp_0; unfold Rdiv;
    rewrite !Rmult_1_l; ring.
Qed.
#[local] Hint Resolve twins_are_a_problem tossing_learns : cases.

Example hellinger_bound_met : hypotheses_of (hellinger_bound twins tossing 100 (fun _ => 1)).
Proof. auto using Rle_0_1 with cases. Qed.
Example hellinger_stretches_met : hypotheses_of
  (hellinger_stretches twins tossing 3 1 (fun _ => 3%nat) (fun _ => 1) (fun _ => sqrt 2)).
Proof.
  do 2 (split; [auto with cases|]). repeat split; try apply sqrt_pos; try (simpl; lra).
  intros j a _ Ha. rewrite twins_show_nothing, twins_geometric_loss by easy. lra.
Qed.
Example fano_bound_met :
  hypotheses_of (fano_bound twins tossing 100 (fun _ _ => 1) 0 (fun _ => 1)).
Proof.
  do 2 (split; [auto with cases|]). repeat split; simpl; intros; try lra.
  replace (1 / 1) with 1 by field. rewrite ln_1. lra.
Qed.

(* A coin that leans either way, and a guess of the way. The checker also has to be able to fail. *)
Module Guessing.
  Import QArith List ListNotations Checker.
  Definition table := {|
    weight_row := [1; 1];
    loss_rows := [[0; 1]; [1; 0]];
    chance_rows := [[[0.51; 0.49]; [0.51; 0.49]]; [[0.49; 0.51]; [0.49; 0.51]]]
  |}%Q.
  Definition hellinger := by_hellinger [(100%Z, 1, 1.38)]%Q.
  Definition fano := by_fano [(100%Z, 0.25)]%Q.

  Example checker_is_sound_met : hypotheses_of (checker_is_sound table hellinger 100 38).
  Proof. now vm_compute. Qed.
  Example fano_is_accepted : hypotheses_of (checker_is_sound table fano 100 42).
  Proof. now vm_compute. Qed.
  Example more_is_rejected : accepts table hellinger 100 38.1 = false /\
    accepts table fano 100 43 = false.
  Proof. now vm_compute. Qed.
End Guessing.

Example regular_buyers_met : hypotheses_of (regular_buyers 1 (2 / 243) 1e-8 (fun _ => true)).
Proof. unfold segment. routine. Qed.
Example regular_lower_bound_met : hypotheses_of (regular_lower_bound 100 (1 / 2)).
Proof. routine. Qed.
Example regular_rate_is_the_papers_met : hypotheses_of (regular_rate_is_the_papers 1 1).
Proof. routine. unfold Rpower. simpl. rewrite ln_1, Rmult_0_r, exp_0. lra. Qed.

(* The buyer and the shill are both `fair`. So are the values, where they vary. *)
Lemma fair_finite : finite_law fair.
Proof. apply two_point_is_finite. lra. Qed.
Lemma fair_on_any_grid the : on_the_grid the (cdf fair) fair.
Proof. split; auto with cases. Qed.
#[local] Hint Resolve fair_finite fair_on_any_grid finite_cdf : cases.

Example any_cdf_on_the_grid_met :
  hypotheses_of (any_cdf_on_the_grid (plan_with 4 true (1 / 2) (cdf fair) 100) uniform).
Proof. routine. Qed.
Example banded_one_value_met :
  hypotheses_of (banded_one_value 4 true (1 / 2) (cdf fair) (cdf fair) fair fair 1 0 100).
Proof. routine. Qed.
Example banded_one_value_rate_met :
  hypotheses_of (banded_one_value_rate (cdf fair) (cdf fair) fair fair 1 0 100).
Proof. routine. Qed.
Example banded_varying_values_met : hypotheses_of (banded_varying_values 4 true (1 / 2)
  (cdf fair) (cdf fair) fair fair (fun _ => fair) (fun _ => 0) 100).
Proof. routine. split; [lra | now exists fair]. Qed.
Example banded_varying_values_rate_met :
  hypotheses_of (banded_varying_values_rate (cdf fair) (cdf fair) fair fair fair (fun _ => 0) 100).
Proof. routine. Qed.
Example rounding_a_value_met : hypotheses_of (rounding_a_value uniform 1 (3 / 4) (1 / 2) 0).
Proof. routine. Qed.
Example minimax_rate_met : hypotheses_of (minimax_rate 100 (1 / 2)).
Proof. routine. Qed.

(* A uniform buyer, and the values 1/2 and 1 with equal chances. The rival bids half the value. *)
Definition two_values := {|
  value_count := 2; value_of i := if i =? 0 then 1 / 2 else 1; chance_of _ := 1 / 2;
  rival_of i := if i =? 0 then 1 / 4 else 1 / 2; buyer_cdf := uniform
|}.

(* The classes in regular_minimax_rate and theorem_3_fails are not empty. *)
Example a_regular_market : is_regular_market two_values.
Proof. split; [intros [|] _; simpl; lra | routine]. Qed.
Example a_bidder : is_bidder (ladder_bidder (tuned_ladders 100)).
Proof. apply Refutation.ladders_are_a_bidder. Qed.
Example an_allowed_shill : lottery fair /\ finite_law fair /\ 1 / 2 <= cdf fair 0.
Proof. routine. Qed.

Example laddered_upper_bound_met : hypotheses_of (laddered_upper_bound 4 2 100 2
  (chance_of two_values) (value_of two_values) (rival_of two_values) uniform fair).
Proof. routine. apply a_regular_market. Qed.
Example laddered_rate_met : hypotheses_of (laddered_rate 100 two_values fair).
Proof. routine. apply a_regular_market. Qed.
Example regular_minimax_rate_met : hypotheses_of (regular_minimax_rate 100 (1 / 2)).
Proof. routine. Qed.
Example theorem_3_fails_below_met : hypotheses_of (theorem_3_fails_below (1 / 2) 1 2).
Proof. routine. Qed.

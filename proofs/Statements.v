(* Every result that the kernel checks, stated in full. Read it beside Chance.v and Definitions.v,
   and its last four parts beside Problems.v, Regular.v, Banded.v and Laddered.v.

   "Theorem name x y : A -> B -> C" says that for all x and y, if A and B then C. "/\" is and, "\/"
   is or, "~" is not, "/ x" is 1 / x, and "S n" is n + 1. The kernel reads from "Proof" to "Qed",
   so you need not. Examples.v shows that each theorem's hypotheses can be met. *)
From Coq Require Import Reals Lra.
From Coquelicot Require Import Coquelicot.
From Shillproof Require Import Definitions Problems Regular Banded Laddered.
From Shillproof Require Information LevelSets Optima Reports Covariance Designs Elimination
  EpochSums LostOptimum PathInverse RobustRadius RobustStopping Constants Continuous Discrete
  Planted Tuning Families Buyers Bound Guarantees Minimax Hellinger Fano Checker Phases Refutation
  RegularMinimax.
Open Scope R_scope.

(** * Shilling and the best bid *)

Theorem lemma_1 (FB FS : R -> R) p :
  ex_derive FB p -> ex_derive FS p -> 0 < FB p -> 0 < FS p ->
  reverse_hazard (shilled FB FS) p = reverse_hazard FB p + reverse_hazard FS p.
Proof. apply LevelSets.reverse_hazards_add. Qed.

Theorem lemma_2_fails : exists FB FS v pB p,
  is_cdf FB /\ is_cdf FS /\ 0 <= v <= 1 /\ rightmost_optimal FB v pB /\ p <= pB /\
  optimal (shilled FB FS) v p /\ ~ optimal FB v p.
Proof. apply Optima.shilled_optimum_not_honest. Qed.

Theorem lemma_2_part_1 FB FS v pB pO : is_cdf FS -> 0 <= v <= 1 ->
  rightmost_optimal FB v pB -> rightmost_optimal (shilled FB FS) v pO -> pB <= pO.
Proof. intros HS Hv. now apply Optima.shilled_bid_no_lower. Qed.

Theorem lemma_2_part_2_repaired FB FS v pB p : is_cdf FS ->
  rightmost_optimal FB v pB -> optimal (shilled FB FS) v p -> p <= pB ->
  0 < utility (shilled FB FS) v p -> optimal FB v p /\ FS p = FS pB.
Proof.
  intros HS B O. intros. apply (Optima.no_new_optimum_on_the_left FB FS v HS pB p p); auto. apply O.
Qed.

Theorem lemma_3_fails : exists FB FS v p,
  is_cdf FB /\ is_cdf FS /\ 0 <= v <= 1 /\ 0 < p < 1 /\ only_optimal FB v p /\
  ex_derive FS p /\ 0 < Derive FS p /\ rightmost_optimal (shilled FB FS) v p.
Proof. apply Optima.optimum_stays_at_a_kink. Qed.

Theorem lemma_3_repaired FB FS v p pO slope : is_cdf FS -> 0 <= v <= 1 -> 0 < p < 1 ->
  only_optimal FB v p -> ex_derive FS p -> right_derivative (utility FB v) p slope ->
  0 < FS p * slope + utility FB v p * Derive FS p ->
  rightmost_optimal (shilled FB FS) v pO -> p < pO.
Proof. intros HS Hv. now apply Optima.shift_is_strict. Qed.

Theorem lemma_3_without_a_kink FB FS v p pO : is_cdf FS -> 0 <= v <= 1 -> is_cdf FB -> 0 < p < 1 ->
  only_optimal FB v p -> ex_derive FB p -> ex_derive FS p -> 0 < Derive FS p ->
  rightmost_optimal (shilled FB FS) v pO -> p < pO.
Proof. intros HS Hv. now apply Optima.shift_is_strict_if_smooth. Qed.

Theorem lemma_4 FB FS v a b pa pb : is_cdf FS -> 0 <= v <= 1 -> 0 <= a <= b -> b <= 1 ->
  rightmost_optimal (blended FB FS a) v pa -> rightmost_optimal (blended FB FS b) v pb -> pb <= pa.
Proof. intros HS Hv. now apply Optima.more_shilling_higher_bid. Qed.

Theorem lemma_4_ends FB FS p : blended FB FS 0 p = shilled FB FS p /\ blended FB FS 1 p = FB p.
Proof. unfold blended. lra. Qed.

Theorem corollary_1 FB FS v a b pa pb : is_cdf FS -> 0 <= v <= 1 -> 0 <= a <= b -> b <= 1 ->
  only_optimal (blended FB FS a) v pa -> only_optimal (blended FB FS b) v pb -> pb <= pa.
Proof. intros. apply (lemma_4 FB FS v a b); auto using Optima.only_is_rightmost. Qed.

Theorem lemma_5 F v : assumption_1 F -> interval_level_sets F v.
Proof. apply LevelSets.level_sets. Qed.

(** * What one round shows *)

Theorem suffix_debiasing Buyer Shill p q :
  lottery Buyer -> lottery Shill -> p <= q -> 0 < cdf Shill q ->
  feedback Buyer Shill p (debiased Shill q) = cdf Buyer q.
Proof. apply Reports.debiased_mean. Qed.

Theorem suffix_differences Buyer Shill v p q q' :
  lottery Buyer -> lottery Shill -> p <= q <= q' -> 0 < cdf Shill q ->
  feedback Buyer Shill p (suffix_row Shill v q q')
  = utility (cdf Buyer) v q' - utility (cdf Buyer) v q.
Proof. apply Reports.suffix_row_mean. Qed.

(* The variance of x'Y is x' Cov(Y) x, for the rows Y on the k edges from the bid p upwards. *)
Theorem lemma_15 Buyer Shill v p h w gamma C_S k x : let q j := p + INR j * h in
  lottery Buyer -> lottery Shill -> 0 < h -> 0 <= p -> q k <= v <= 1 -> 0 < gamma -> 0 <= C_S ->
  (forall i j, (i <= k)%nat -> (j <= k)%nat ->
     utility (cdf Buyer) v (q i) - utility (cdf Buyer) v (q j) <= w) ->
  gamma <= cdf Shill (q O) ->
  (forall j, (j < k)%nat -> cdf Shill (q (S j)) - cdf Shill (q j) <= C_S * gamma * h) ->
  variance (feedback Buyer Shill p)
    (fun seen => sum k (fun j => x j * suffix_row Shill v (q j) (q (S j)) seen))
  <= suffix_constant C_S * ((w + h) / gamma) * dot k x x.
Proof. apply Covariance.suffix_covariance. Qed.

(* One edge, with C_S = 0 and w = h = gamma = t. *)
Theorem lemma_15_sharp C : C < 1 -> exists t, 0 < t < 1 / 2 /\
  let Buyer := coin (1 - 2 * t) 0 t in let Shill := two_point_shill t in
  utility (cdf Buyer) 1 t - utility (cdf Buyer) 1 0 = t /\ cdf Shill 0 = t /\ cdf Shill t = t /\
  C * ((t + t) / t) < variance (feedback Buyer Shill 0) (suffix_row Shill 1 0 t).
Proof. apply Covariance.covariance_sharp. Qed.

(** * Elimination *)

(* The scales are 2^-j for j <= top. A scale's weight is the scale over a fixed denominator. *)
Theorem lemma_6 gamma C_S C_val h denominator T top : 1 <= T <= 2 ^ top -> / T <= gamma <= 1 ->
  0 <= C_S -> 2 * C_S <= C_val -> 0 < h -> 0 < denominator ->
  exists j, let scale := / 2 ^ j in (j <= top)%nat /\ scale <= gamma <= 2 * scale /\
    (forall level rise, gamma <= level -> rise <= C_S * gamma * h ->
       scale <= level /\ rise <= C_val * scale * h) /\
    gamma / denominator / 2 <= scale / denominator <= gamma / denominator.
Proof. apply Elimination.admissible_scale. Qed.

Theorem lemma_12 F v (active : R -> Prop) estimate c_rad c_el m best :
  let survivor := survives active estimate (c_el / 2 ^ S m) in
  assumption_1 F -> (forall p, active p -> 0 <= p <= 1) ->
  accurate F v active estimate (c_rad / 2 ^ S m) -> c_rad <= c_el ->
  active best -> (forall p, active p -> utility F v p <= utility F v best) ->
  survivor best /\ forall first last p, survivor first -> survivor last -> first <= p <= last ->
    utility F v best - utility F v p <= (c_el + c_rad) / 2 ^ S m.
Proof. apply Elimination.safe_step. Qed.

(* A uniform buyer and the value 1/2. The bid 0 stays active, and 1/4 is a better grid bid. *)
Theorem lemma_7_fails low high epoch bid m radius delta : let F (p : R) := p in
  keeps_to_hulls (1 / 2) low high epoch bid ->
  (6 <= m)%nat -> radius <= / 2 ^ m -> delta < 1 / 64 ->
  grid_bid m 0 1 (1 / 4) /\ grid_bid m (low m) (high m) 0 /\
  / 2 ^ m + radius + 2 * delta < utility F (1 / 2) (1 / 4) - utility F (1 / 2) 0.
Proof. apply Elimination.gap_exceeds_the_bound. Qed.

Theorem lemma_7_repaired F v l peak (radius low high : nat -> R) m :
  is_cdf F -> assumption_1 F -> 1 <= l -> (forall p, 0 < p < 1 -> Derive F p <= l) -> v <= 1 ->
  optimal F v peak -> peak <= v -> low O = 0 -> high O = v ->
  (forall j, (j <= m)%nat ->
    padded_epoch F v j (radius j) (low j) (high j) (low (S j)) (high (S j))) ->
  low (S m) <= peak <= high (S m) /\ forall p, low (S m) <= p <= high (S m) ->
    utility F v peak - utility F v p <= 2 * Rmax (/ 2 ^ S m) (radius m) + 2 * l * / 2 ^ m.
Proof. intros ? ? ? ? ? ?. now apply Elimination.padded_run. Qed.

(* The same market, with any shill: regret is T / 16 on every run. *)
Theorem theorem_2_fails low high epoch bid T : let F (p : R) := p in
  keeps_to_hulls (1 / 2) low high epoch bid ->
  assumption_1 F /\
  sum T (fun t => utility F (1 / 2) (1 / 4) - utility F (1 / 2) (bid t)) = INR T / 16.
Proof.
  split; [apply LevelSets.uniform_is_regular |
    now apply (Elimination.linear_regret low high epoch)].
Qed.

(* The grids cover [0, 1], from any first mesh c. Active sets only shrink, so from epoch 3 on every
   round loses h / 2 or more against the bid h / (4 + h). *)
Theorem theorem_2_fails_at_any_mesh c (low high : nat -> R) :
  let h := c / 4 in let F := steep_cdf h in
  0 < c <= 1 -> low O = 0 ->
  (forall m, (m <= 2)%nat ->
    printed_epoch F 1 (multiple_of (c / 2 ^ m)) m (low m) (high m) (low (S m)) (high (S m))) ->
  is_cdf F /\ assumption_1 F /\
  forall p, low 3%nat <= p <= high 3%nat -> h / 2 <= utility F 1 (h / (4 + h)) - utility F 1 p.
Proof.
  intros h F Hc Low Run. assert (0 < h <= 1 / 4) by (unfold h; lra).
  split; [now apply LostOptimum.steep_is_cdf | split; [now apply LostOptimum.steep_is_regular|]].
  now apply LostOptimum.lost_at_any_mesh.
Qed.

(* The same, where the grid of epoch m cuts the active set into 2 ^ m or more equal steps. *)
Theorem theorem_2_fails_in_the_active_set (steps : nat -> nat) (low high : nat -> R) :
  let h := / INR (steps O * steps 1%nat * steps 2%nat) in let F := steep_cdf h in
  (forall m, 2 ^ m <= steps m)%nat -> low O = 0 -> high O = 1 ->
  (forall m, (m <= 2)%nat -> printed_epoch F 1 (laid_in (low m) (high m) (steps m)) m
    (low m) (high m) (low (S m)) (high (S m))) ->
  0 < h /\ is_cdf F /\ assumption_1 F /\
  forall p, low 3%nat <= p <= high 3%nat -> h / 2 <= utility F 1 (h / (4 + h)) - utility F 1 p.
Proof.
  intros h F Many Low High Run.
  destruct (LostOptimum.lost_in_the_active_set steps low high Many Low High Run) as [Small Lost].
  pose proof (LostOptimum.steep_is_cdf _ Small). pose proof (LostOptimum.steep_is_regular _ Small).
  tauto.
Qed.

(* The old grid has the mesh h. The new one lies in the hull, and p and q are any two of its bids. *)
Theorem lemma_7_in_the_active_set F v (active : R -> Prop) estimate radius threshold h
    first last p q :
  is_cdf F -> assumption_1 F -> v <= 1 -> (forall b, active b -> 0 <= b <= v) ->
  accurate F v active estimate radius ->
  survives active estimate threshold first -> survives active estimate threshold last ->
  (forall b, first <= b <= last -> exists above, active above /\ b <= above <= b + h) ->
  first <= p <= last -> first <= q <= last ->
  utility F v q - utility F v p <= threshold + radius + h.
Proof. apply LostOptimum.hull_is_level. Qed.

(** * The robust branch *)

(* Bid i wins with chance F i. The margins a and b stand for any value less the two bids. *)
Theorem lemma_11 bid (F : nat -> R) T delta :
  (forall i, 0 <= F i <= 1) -> (1 <= T)%nat -> 0 < delta <= 1 ->
  chance (history (fun h => coin (F (bid (length h))) true false) T) (sometime (fun h =>
    exists i j a b fewest, 0 <= a <= 1 /\ 0 <= b <= 1 /\ 0 < fewest /\
      fewest <= plays bid (length h) i /\ fewest <= plays bid (length h) j /\
      robust_radius (robust_log T delta) fewest
      < Rabs (a * win_rate bid h i - b * win_rate bid h j - (a * F i - b * F j)))) <= delta.
Proof. apply RobustRadius.robust_radius_covers. Qed.

(* The grid has `size` bids. Algorithm 4 adds the allowance before it stops. *)
Theorem lemma_13 V (Values : distribution V) size active pick start T delta m :
  let L := robust_log T delta in
  lottery Values -> picks_least size active pick ->
  (1 <= size)%nat -> (1 <= T)%nat -> 0 < delta <= 1 ->
  chance (history (fun _ => Values) T) (sometime (fun h =>
    let t := INR (length h) in 256 * INR size * 4 ^ m * L <= t /\
    / 2 ^ S m < average_radius L pick start h + allowance L t)) <= delta.
Proof. intros. now apply (RobustStopping.robust_epoch_length Values size active). Qed.

Theorem lemma_13_repaired V (Values : distribution V) size active pick start T delta :
  let L := robust_log T delta in
  lottery Values -> picks_least size active pick ->
  (1 <= size)%nat -> (1 <= T)%nat -> 0 < delta <= 1 ->
  chance (history (fun _ => Values) T) (sometime (fun h =>
    let n := robust_rounds start (length h) in 1 <= n /\
    2 * sqrt ((2 * L + 1) * INR size / n) + sqrt (L / n) < average_radius L pick start h)) <= delta.
Proof. intros. now apply (RobustStopping.capped_average Values size active). Qed.

(** * Least squares on a path *)

(* The matrix A is invertible. Where A x = d, the product d'x is d' A^-1 d. *)
Theorem lemma_17 n beta a b : let A := path_matrix n beta in let d := contrast a b in
  0 < beta -> (a <= n)%nat -> (b <= n)%nat ->
  (forall g, exists x, solves (S n) A x g) /\
  forall x, solves (S n) A x d -> dot (S n) d x <= 2 * least_of_three beta (Rabs (INR a - INR b)).
Proof.
  split; intros; [now apply PathInverse.path_invertible | now apply PathInverse.path_inverse].
Qed.

Theorem lemma_17_sharp C : C < 2 -> exists beta x, 0 < beta /\
  solves 2 (path_matrix 1 beta) x (contrast 0 1) /\
  C * least_of_three beta 1 < dot 2 (contrast 0 1) x.
Proof. apply PathInverse.path_inverse_sharp. Qed.

(* There are n + 1 active bids among `size`. W or M may be 0, and then its bounds say nothing. *)
Theorem lemma_16 size n m margin direct own weight other W M a b :
  let Q_at_most := inverse_form_at_most size
    (design n margin direct own m weight other) (gap_row margin a b) in
  (n < size)%nat -> (forall i, (i <= n)%nat -> 0 <= margin i <= 1) ->
  (forall i, (i <= n)%nat -> W <= direct i) -> (forall e, (e < n)%nat -> M <= own e) ->
  (forall s, 0 <= weight s) -> 0 <= W -> 0 <= M -> (a <= n)%nat -> (b <= n)%nat ->
  (0 < W -> Q_at_most (2 / W)) /\ (0 < M -> Q_at_most (2 * INR (S n) / M)) /\
  (0 < W -> 0 < M -> Q_at_most (2 / sqrt (W * M))).
Proof. intros. now apply Designs.path_bound. Qed.

(* Two bids, with W = 1 and M = t. *)
Theorem lemma_16_sharp C : C < 2 -> exists t, 0 < t < 1 /\ let margin i := 1 - INR i * t in
  ~ inverse_form_at_most 2 (design 1 margin (fun _ => 1) (fun _ => t) 0 (fun _ => 0) (fun _ _ => 0))
      (gap_row margin 1 0) C.
Proof. apply Designs.path_bound_sharp. Qed.

(* So the definition bounds g' G^+ g as a learner computes it, by solving G x = g. *)
Theorem inverse_form_bounds_solutions size G g bound x :
  inverse_form_at_most size G g bound -> solves size G x g -> dot size g x <= bound.
Proof. apply Designs.solution_within. Qed.

Theorem suffix_domination size n margin own m weight other M x :
  let rows mass := gram n mass (fun e => gap_row margin (S e) e) in
  (forall e, (e < n)%nat -> M <= own e) -> (forall s, 0 <= weight s) ->
  M * quadratic size (rows (fun _ => 1)) x
  <= quadratic size (fun i j => rows own i j + gram m weight other i j) x.
Proof. apply Designs.own_rows_dominate. Qed.

(* Each play of a bid gives a suffix row, of weight omega, to every edge above it. *)
Theorem average_variance_repaired n rounds omega margin a b :
  let k := INR (S n) in let direct i := rounds / (2 * k) + unit_vector 0 i * (rounds / 2) in
  0 < rounds -> 0 < omega -> (forall i, (i <= n)%nat -> 0 <= margin i <= 1) ->
  (a <= n)%nat -> (b <= n)%nat ->
  inverse_form_at_most (S n)
    (design n margin direct (fun e => omega * sum (S e) direct) 0 (fun _ => 0) (fun _ _ => 0))
    (gap_row margin a b) (4 * sqrt (k / omega) / rounds).
Proof. apply Designs.left_end_variance. Qed.

(* Row s has the weight alpha s, occurs count s times, and is a direct row or a suffix row.
   B is the largest of the left sides, where `range` bounds the row's noise. *)
Theorem increment_bound_repaired size m alpha count row g x Q s omega scale W N range :
  (forall s, 0 < alpha s /\ 0 <= count s) ->
  solves size (gram m (fun s => alpha s * count s) row) x g -> dot size g x <= Q ->
  (s < m)%nat -> 0 < scale ->
  alpha s = 1 /\ range = 1 /\ 0 < W <= count s \/
    alpha s = omega /\ range = 4 / scale /\ 0 < N <= count s ->
  alpha s * Rabs (dot size (row s) x) * range
  <= sqrt Q * Rmax (sqrt (1 / W)) (4 / scale * sqrt (omega / N)).
Proof. intros. now apply (Designs.increment_bound size m alpha count row g). Qed.

(** * The sums in the proof of Theorem 2 *)

Theorem grid_loss F v best above : is_cdf F -> 0 <= best <= v -> best <= above <= 1 ->
  utility F v best - utility F v above <= (above - best) * F above <= above - best.
Proof. apply EpochSums.rounding_up_loses. Qed.

Theorem any_maximiser F v p q bid : optimal F v p -> optimal F v q ->
  utility F v p - utility F v bid = utility F v q - utility F v bid.
Proof. intros [Hp P] [Hq Q]. specialize (P q Hq). specialize (Q p Hp). lra. Qed.

(* On the outcome x, the epoch lasts `rounds x`, which 2 ^ k x rounds up. *)
Theorem dyadic_sum A (P : distribution A) rounds (k : A -> nat) cap :
  lottery P -> (forall x, 2 ^ k x / 2 <= rounds x <= cap) -> P (fun x => 2 ^ k x) <= 2 * cap.
Proof. intros L H. apply (EpochSums.dyadic_mean P rounds k cap L H). Qed.

(* The gap, radius and grid terms of each of n epochs. *)
Theorem regret_coefficient A (P : distribution A) n rounds (k : nat -> A -> nat) cap :
  lottery P -> (forall m x, 2 ^ k m x / 2 <= rounds m x <= cap m) ->
  sum n (fun m => (P (rounds m) + P (fun x => 2 ^ k m x) + P (rounds m)) / 2 ^ m)
  <= 4 * sum n (fun m => cap m / 2 ^ m).
Proof. apply EpochSums.three_terms. Qed.

Theorem epoch_sum (rounds cap : nat -> R) n M T : (forall m, 0 <= rounds m <= cap m) ->
  (forall m, 4 * cap m <= cap (S m)) -> sum n rounds <= T ->
  sum n (fun m => rounds m / 2 ^ m) <= 2 * cap M / 2 ^ M + T / 2 ^ M.
Proof. apply EpochSums.weighted_lengths. Qed.

Theorem epoch_sum_as_printed (rounds cap : nat -> R) n M T : (2 <= M)%nat ->
  (forall m, 0 <= rounds m <= cap m) -> (forall m, 4 * cap m <= cap (S m)) -> sum n rounds <= T ->
  sum n (fun m => rounds m / 2 ^ m) <= INR M * cap M / 2 ^ M + T / 2 ^ M.
Proof. apply EpochSums.weighted_lengths_loosely. Qed.

(** * The paper's hard instances *)

Theorem bump_slope left h : cell_in_J left h ->
  Derive (bump left h) (left + h / 4) = PI / h /\ forall p, left < p < left + h ->
    ex_derive (bump left h) p /\ Rabs (Derive (bump left h) p) <= PI / h.
Proof. apply Planted.bump_slope. Qed.

(* The bounds on the density are stated for the mass of every interval. *)
Theorem valid_cdf left h eps : let F := planted left h eps in
  cell_in_J left h -> 0 < eps <= 1 / 8 -> eps <= height_ratio_limit * h ->
  is_cdf F /\ (forall p, p < 1 -> F p <= 3 / 4) /\ forall p q, 0 <= p <= q -> q <= 1 ->
    (baseline q - baseline p) / 2 <= F q - F p /\
    Rabs (F q - F p - (baseline q - baseline p)) <= 2 * (PI + 2) * eps / h * (q - p).
Proof. intros. now apply Planted.planted_is_valid. Qed.

Theorem planted_fails_assumption_1 left h eps : cell_in_J left h ->
  ~ assumption_1 (planted left h eps).
Proof. intros. now apply Planted.planted_not_regular. Qed.

Theorem planted_level_sets left h eps : cell_in_J left h -> 0 < eps ->
  interval_level_sets (planted left h eps) 1.
Proof. intros. now apply Planted.planted_level_sets. Qed.

Theorem kl_is_the_usual n p q k : (forall i, (i < n)%nat -> 0 < p i /\ 0 < q i) ->
  sum n p = 1 -> sum n q = 1 ->
  (KL_le (masses n p (fun i => i)) (masses n q (fun i => i)) k
   <-> sum n (fun i => p i * ln (p i / q i)) <= k).
Proof. apply Information.KL_is_the_usual. Qed.

Theorem bernoulli_bound x y : 3 / 8 <= x <= 1 / 2 -> 3 / 8 <= y <= 3 / 4 ->
  bernoulli_kl x y <= 16 / 3 * (y - x) ^ 2.
Proof. apply Information.bernoulli_bound. Qed.

Theorem local_kl n h eps p : cells_fill_J n h -> 0 < eps <= 1 / 8 ->
  mean n (fun a => bernoulli_kl (baseline p) (planted (left_end h a) h eps p)) <= 256 * h * eps ^ 2.
Proof. intros. now apply Continuous.local_KL. Qed.

Theorem buyer_kl k q left h eps :
  is_grid k q -> cell_in_J left h -> 0 < eps <= 1 / 8 -> eps <= height_ratio_limit * h ->
  KL_le (rounded_up baseline k q) (rounded_up (planted left h eps) k q)
    (128 * (PI + 2) ^ 2 / 9 * eps ^ 2 / h).
Proof. intros. now apply Continuous.buyers_KL. Qed.

Theorem round_kl n h eps k q gamma i :
  let seen F := feedback (rounded_up F k q) (two_point_shill gamma) (q i) in
  cells_fill_J n h -> 0 < eps <= 1 / 8 -> is_grid k q -> eps <= height_ratio_limit * h ->
  0 <= gamma <= 1 ->
  exists price, mean n price <= K * (h * eps ^ 2 + gamma * eps ^ 2 / h) /\
    forall a, (a < n)%nat -> KL_le (seen baseline) (seen (planted (left_end h a) h eps)) (price a).
Proof. intros. now apply Continuous.mean_round_KL. Qed.

(* A width of at most 1/24 makes at least four cells. *)
Theorem tuning T gamma : let h := tuned_width T gamma in let eps := tuned_height T gamma in
  (1 <= T)%nat -> 0 < gamma <= 1 ->
  0 < h <= 1 / 24 /\ 0 < eps <= 1 / 8 /\ eps <= height_ratio_limit * h /\
  K * INR T * (h * eps ^ 2 + gamma * eps ^ 2 / h) <= 1 / 8 /\ c_eps * rate T gamma <= eps * INR T.
Proof. apply Tuning.tuning_works. Qed.

Theorem constants_in_digits : 631.978311 < K < 631.978312 /\ 0.0002326205 < c_eps < 0.0002326206.
Proof. apply Constants.digits. Qed.

(** * Lower bounds for every learner *)

(* The markets do not depend on the learner, nor on its grid, which may be as fine as it likes. *)
Theorem theorem_3_repaired T gamma :
  let h := tuned_width T gamma in let F a := planted (left_end h a) h (tuned_height T gamma) in
  (1 <= T)%nat -> 0 < gamma <= 1 ->
  exists n, cells_fill_J n h /\
    (forall a, (a < n)%nat -> is_cdf (F a) /\ interval_level_sets (F a) 1) /\
    forall k q pi, is_grid k q -> (forall past, lottery (pi past)) ->
      c_eps / 8 * rate T gamma
      <= mean n (fun a =>
           grid_regret pi k q (F a) (two_point_shill gamma) (left_end h a + h / 2) T).
Proof. apply Continuous.continuous_lower_bound. Qed.

Theorem minimax_lower_bound T gamma : (1 <= T)%nat -> 0 < gamma <= 1 ->
  exists n Buyer rival, (0 < n)%nat /\
    (forall a, (a < n)%nat -> finite_law (Buyer a) /\ 0 <= rival a <= 1) /\
    forall pi, (forall past, lottery (pi past)) ->
      rate T gamma / 160
      <= mean n (fun a => regret pi (Buyer a) (two_point_shill gamma) (rival a) T).
Proof. apply Discrete.discrete_lower_bound. Qed.

(* Market i has the weight w i and the bump b i, and shows the feedback `seen i`. The baseline shows
   `base`. Stretch j of the horizon runs from `time j` to the next time. *)
Theorem family_bound Action (pi : learner Action) T n w base seen b price loss eps D stretches
    (time eta A : nat -> R) :
  (forall past, lottery (pi past)) -> (forall p, lottery (base p)) ->
  (forall i p, lottery (seen i p)) -> (forall i, 0 <= w i) -> sum n w = 1 -> 0 <= eps -> 0 < D ->
  (forall i p, b i p <= 1) -> (forall i p, eps * (1 - b i p) <= loss i p) ->
  (forall i p, KL_le (base p) (seen i p) (price i p)) ->
  (forall p, dot n w (fun i => price i p) <= D) -> (forall j, 0 < eta j /\ 0 < A j) ->
  (forall j p, ln (A j) <= dot n w (fun i => ln (eta j + 1 - b i p))) ->
  time O = 0 -> (forall j, time j <= time (S j)) -> time stretches <= INR T ->
  eps * sum stretches (fun j =>
    A j * (exp (- D * time j) - exp (- D * time (S j))) / D - eta j * (time (S j) - time j))
  <= dot n w (fun i => expected_loss pi (seen i) (loss i) T).
Proof. intros. now apply (Families.family_regret pi n w base seen b price). Qed.

(** * Lower bounds for any finite problem *)

Theorem hellinger_bound P pi T eta : is_problem P -> is_learner P pi -> (forall t, 0 <= eta t) ->
  hellinger_value P eta T - sum T eta <= weighted_regret P pi T.
Proof. intros. now apply Hellinger.hellinger_regret. Qed.

(* The stretch j has n j rounds, and each adds s j to the value. Stretch 0 is played last. *)
Theorem hellinger_stretches P pi T count (n : nat -> nat) eta s :
  let value j := sum j (fun k => INR (n k) * s k) in
  is_problem P -> is_learner P pi -> sum count (fun j => INR (n j)) <= INR T ->
  (forall j, (j < count)%nat -> 0 <= eta j /\ 0 <= s j) ->
  (forall j a, (j < count)%nat -> (a < actions P)%nat ->
    s j <= geometric_loss P (eta j) a - (1 - affinity P a) * (value (S j) - s j)) ->
  value count - sum count (fun j => INR (n j) * eta j) <= weighted_regret P pi T.
Proof. intros. now apply Hellinger.hellinger_by_stretches. Qed.

(* The round t follows t others. *)
Theorem fano_bound P pi T reference C lambda : is_problem P -> is_learner P pi ->
  (forall a, (a < actions P)%nat -> is_law (outcomes P) (reference a)) ->
  (forall i a, (i < members P)%nat -> (a < actions P)%nat -> 0 < weight_of P i ->
    divergence_at_most (outcomes P) (law_of P i a) (reference a) C) ->
  (forall t, 0 < lambda t) ->
  sum T (fun t => Rmax 0 ((fano_level P (lambda t) - INR t * C) / lambda t))
  <= weighted_regret P pi T.
Proof. intros. now apply (@Fano.fano_regret P pi) with reference. Qed.

(* `accepts` is a program, and the conclusion does not mention it, so you need not read it. *)
Theorem checker_is_sound table schedule T bound :
  Checker.accepts table schedule T bound = true ->
  is_problem (problem_of table) /\ forall pi, is_learner (problem_of table) pi ->
    Q2R bound <= weighted_regret (problem_of table) pi (Z.to_nat T).
Proof. apply Checker.accepted_is_true. Qed.

(** * A lower bound under Assumption 1 *)

Theorem regular_buyers N delta eta signs : let F := regular_cdf N delta eta signs in
  (1 <= N)%nat -> 0 < delta <= 8 * segment N ^ 2 / 3 -> 0 < eta <= segment N / 1000000 ->
  is_cdf F /\ assumption_1 F.
Proof.
  split; [apply Buyers.regular_is_cdf | apply Buyers.regular_meets_assumption_1]; now split.
Qed.

(* The markets do not depend on the learner, nor on its grid, which may be as fine as it likes. *)
Theorem regular_lower_bound T gamma : (1 <= T)%nat -> 0 < gamma <= 1 -> exists N delta,
  let F := regular_cdf N delta (/ (54000000 * INR N * INR T ^ 2)) in
  (forall i, (i < N)%nat -> 0 <= cell_chance N i /\ 0 <= cell_value N i <= 1) /\
  sum N (cell_chance N) = 1 /\ (forall signs, is_cdf (F signs) /\ assumption_1 (F signs)) /\
  forall k q policy, is_grid k q -> (forall past i, lottery (policy past i)) -> exists signs,
    regular_rate T gamma / 800 <= regret_with_values policy N (cell_chance N) (cell_value N)
      (cell_rival N signs) k q (F signs) (two_point_shill gamma) T.
Proof. apply Bound.regular_bound. Qed.

Theorem regular_rate_is_the_papers T gamma :
  (1 <= T)%nat -> Rpower (INR T) (- (2 / 5)) <= gamma -> regular_rate T gamma = rate T gamma.
Proof. apply Bound.the_papers_rate. Qed.

(** * Upper bounds for `banded`, which is this project's learner and not the paper's *)

(* The buyer's CDF F and the shill's CDF G may be any. Of a round, the learner reads only how the
   bids compare with its grid, so Buyer and Shill need match F and G only there. *)
Theorem any_cdf_on_the_grid the F :
  (1 <= grid_size the)%nat -> is_cdf F -> exists Law, on_the_grid the F Law.
Proof. apply Guarantees.any_law_has_one_on_the_grid. Qed.

Theorem banded_one_value size is_lit gamma F G Buyer Shill v rival T :
  let the := plan_with size is_lit gamma G T in
  let L := log_factor the in let H := log_horizon T in
  (1 <= size)%nat -> (1 <= T)%nat -> (is_lit = true -> 0 < gamma <= G 0) ->
  is_cdf F -> is_cdf G -> on_the_grid the F Buyer -> on_the_grid the G Shill ->
  0 <= v <= 1 -> 0 <= rival <= 1 ->
  banded_regret the (in_phases the v) F Buyer Shill (fun _ => rival) T
  <= 2 * INR T / INR size +
     if is_lit then 62 * sqrt (L * INR T) / sqrt (sqrt gamma) + 268 * L * H / gamma
     else 13.1 * sqrt (INR size) * sqrt (L * INR T).
Proof. apply Guarantees.one_value_bound. Qed.

Theorem banded_one_value_rate F G Buyer Shill v rival T : let the := best_plan Phases G T in
  let lost := banded_regret the (in_phases the v) F Buyer Shill (fun _ => rival) T in
  (1 <= T)%nat -> is_cdf F -> is_cdf G -> on_the_grid the F Buyer -> on_the_grid the G Shill ->
  0 <= v <= 1 -> 0 <= rival <= 1 ->
  lost <= 35 * sqrt (log_horizon T) * Rpower (INR T) (2 / 3) /\
  forall gamma, 0 < gamma <= G 0 -> lost <= 190 * log_horizon T * rate T gamma.
Proof.
  intros. apply (Guarantees.with_the_best_plan Phases G T
    (fun the => banded_regret the (in_phases the v) F Buyer Shill (fun _ => rival) T)
    (fun the => on_the_grid the F Buyer /\ on_the_grid the G Shill)); auto.
  intros. now apply Guarantees.one_value_bound.
Qed.

(* Blind, the law of the next value may depend on all the past. Lit, it must stay the same. *)
Theorem banded_varying_values size is_lit gamma F G Buyer Shill Values rival T :
  let the := plan_with size is_lit gamma G T in
  let L := log_factor the in let H := log_horizon T in
  (1 <= size)%nat -> (1 <= T)%nat ->
  (is_lit = true -> 0 < gamma <= G 0 /\ exists Law, Values = fun _ => Law) ->
  is_cdf F -> is_cdf G -> on_the_grid the F Buyer -> on_the_grid the G Shill ->
  (forall past, finite_law (Values past)) -> (forall v, 0 <= rival v <= 1) ->
  banded_regret the (in_batches the Values) F Buyer Shill rival T
  <= 2 * INR T / INR size +
     if is_lit then 232 * sqrt (L * INR T) / sqrt (sqrt gamma) + 268 * L * H ^ 2 / gamma
     else 17.1 * sqrt (INR size) * sqrt (L * INR T).
Proof. apply Guarantees.varying_values_bound. Qed.

Theorem banded_varying_values_rate F G Buyer Shill Values rival T :
  let the := best_plan Batches G T in
  let lost := banded_regret the (in_batches the (fun _ => Values)) F Buyer Shill rival T in
  (1 <= T)%nat -> is_cdf F -> is_cdf G -> on_the_grid the F Buyer -> on_the_grid the G Shill ->
  finite_law Values -> (forall v, 0 <= rival v <= 1) ->
  lost <= 41 * sqrt (log_horizon T) * Rpower (INR T) (2 / 3) /\
  forall gamma, 0 < gamma <= G 0 -> lost <= 439 * Rpower (log_horizon T) (9 / 8) * rate T gamma.
Proof.
  intros. apply (Guarantees.with_the_best_plan Batches G T
    (fun the => banded_regret the (in_batches the (fun _ => Values)) F Buyer Shill rival T)
    (fun the => on_the_grid the F Buyer /\ on_the_grid the G Shill)); auto.
  intros. apply Guarantees.varying_values_bound; easy || eauto.
Qed.

(* So a learner that rounds its value loses at most the distance, whatever it bids. *)
Theorem rounding_a_value F v rounded rival p : is_cdf F -> 0 <= rival <= 1 -> 0 <= p <= 1 ->
  utility F v rival - utility F v p
  <= utility F rounded rival - utility F rounded p + Rabs (v - rounded).
Proof. apply Guarantees.rounding_a_value. Qed.

(* One class of markets, one notion of a learner and of regret. The hard shill is fixed before the
   learner, which may therefore know it, as `banded` does. *)
Theorem minimax_rate T gamma :
  let market Buyer Shill := finite_law Buyer /\ finite_law Shill /\ gamma <= cdf Shill 0 in
  (1 <= T)%nat -> 0 < gamma <= 1 ->
  (exists Shill, forall pi : learner R, (forall past, lottery (pi past)) ->
     exists Buyer rival, market Buyer Shill /\ 0 <= rival <= 1 /\
       rate T gamma / 160 <= regret pi Buyer Shill rival T) /\
  (forall Shill, let pi := banded (cdf Shill) T in (forall past, lottery (pi past)) /\
     forall Buyer rival, market Buyer Shill -> 0 <= rival <= 1 ->
       regret pi Buyer Shill rival T <= 190 * log_horizon T * rate T gamma).
Proof.
  intros market HT Hg. split.
  - exists (two_point_shill gamma). intros pi Lpi.
    destruct (Minimax.some_buyer_is_hard T gamma pi HT Hg Lpi) as (Buyer & rival & ? & ?).
    destruct (Minimax.two_point_is_finite gamma); [lra|].
    exists Buyer, rival. unfold market. auto using Req_le.
  - split; [intros; apply Lotteries.image_lottery, Lotteries.surely_lottery|].
    intros Buyer rival (? & ? & ?) ?. apply Minimax.banded_at_the_rate; easy.
Qed.

(** * The learner `laddered`, and the minimax rate under Assumption 1 *)

(* The grid has 2^M bids, and there are N centres. The learner reads only wins and losses, so the
   shill may be any. *)
Theorem laddered_upper_bound M N T n (chances values rivals : nat -> R) F Shill :
  let L := ln (3 * (2 ^ M) ^ 2 * INR T) in
  let the := {| depth := M; centre_count := N; ladder_log := L |} in
  let omega := sqrt (6 * L * (18 * INR M + 1) * (INR N * (9 * INR M + 1) + 41)) in
  (1 <= N)%nat -> (1 <= T)%nat ->
  (forall i, (i < n)%nat -> 0 <= values i <= 1 /\ 0 <= chances i /\ 0 <= rivals i <= 1) ->
  sum n chances = 1 -> is_cdf F -> assumption_1 F -> lottery Shill ->
  regret_with_values (laddered the values) n chances values rivals
    (2 ^ M) (even_grid (2 ^ M)) F Shill T
  <= 2 * INR T / 2 ^ M + 2 * INR T / (3 * INR N ^ 2) + 34 * omega * sqrt (INR T).
Proof.
  intros. now apply (Phases.regret_of_laddered M N (Build_value_market n values chances rivals F)).
Qed.

Theorem laddered_rate T m Shill : let b := ladder_bidder (tuned_ladders T) in
  (1 <= T)%nat -> is_regular_market m -> lottery Shill ->
  market_regret b m Shill T <= 3100 * Rpower (log_horizon T) (3 / 2) * Rpower (INR T) (3 / 5).
Proof. intros. now apply Refutation.regret_when_tuned. Qed.

(* One class of markets, one notion of a learner and of regret. The shill is fixed before the
   learner, which may therefore know it. The good learner is `laddered` if gamma <= T^(-2/5), and
   otherwise `banded` in batches. *)
Theorem regular_minimax_rate T gamma :
  let allowed Shill := finite_law Shill /\ gamma <= cdf Shill 0 in
  (1 <= T)%nat -> 0 < gamma <= 1 ->
  (exists Shill, allowed Shill /\ forall b, is_bidder b -> exists m, is_regular_market m /\
     regular_rate T gamma / 800 <= market_regret b m Shill T) /\
  (forall Shill, allowed Shill -> exists b, is_bidder b /\ forall m, is_regular_market m ->
     market_regret b m Shill T <= 3100 * Rpower (log_horizon T) (3 / 2) * regular_rate T gamma).
Proof.
  intros allowed HT Hg. split.
  - exists (two_point_shill gamma). destruct (Minimax.two_point_is_finite gamma); [lra|].
    unfold allowed. auto using Req_le, RegularMinimax.some_market_is_hard.
  - intros Shill []. now apply RegularMinimax.some_bidder_is_good.
Qed.

(* Theorem 3 with a universal constant is false under Assumption 1, even if the shill may be any
   and is chosen after the learner. *)
Theorem theorem_3_fails : ~ exists c, 0 < c /\
  forall T gamma b, (1 <= T)%nat -> 0 < gamma <= 1 -> is_bidder b ->
    exists m Shill, is_regular_market m /\ lottery Shill /\
      c * rate T gamma <= market_regret b m Shill T.
Proof. apply Refutation.no_universal_constant. Qed.

(* It fails along gamma = T^(-alpha), even if c may shrink like a power of the logarithm. *)
Theorem theorem_3_fails_below alpha c d : 2 / 5 < alpha -> 0 < c ->
  exists T0, forall T m Shill, (T0 <= T)%nat -> is_regular_market m -> lottery Shill ->
    market_regret (ladder_bidder (tuned_ladders T)) m Shill T
    < c * rate T (Rpower (INR T) (- alpha)) / Rpower (log_horizon T) d.
Proof. apply Refutation.laddered_beats_the_rate. Qed.

(* The learner `laddered`, and the terms of the theorems about it. Nothing is proved here.

   It is this project's learner and not the paper's. It reads only wins and losses, and keeps a
   band for the buyer's CDF at each bid of a grid. A value chooses among few bids, which lie on
   geometric ladders around its best known bid and below itself. *)
From Coq Require Import Reals List Bool.
From Shillproof Require Import Definitions Regular Banded.
Import ListNotations.
Open Scope R_scope.

(* The parameters M, N and L, which are fixed before the first round. *)
Record ladder_plan := { depth : nat; centre_count : nat; ladder_log : R }.
Record limits := { lower : R; upper : R }.
(* The bands after the last review, and after the first review of the present phase. *)
Record ladder_state := { latest : nat -> limits; opening : nat -> limits }.
(* The number of a round's value, the number of its bid, and its feedback. *)
Notation played := (nat * nat * option R)%type.

(* The bid of a list with the highest score. Ties go to the lowest bid. *)
Definition better (score : nat -> R) p q :=
  if below (score p) (score q) then if below (score q) (score p) then min p q else q else p.
Definition best_of score bids := fold_right (better score) (hd O bids) bids.
(* A uniformly random bid of a list. A value in [0, 1] always has some active bid. *)
Definition evenly (bids : list nat) : distribution nat :=
  match bids with [] => surely O | _ => fun f => total f bids / INR (length bids) end.

(* The step of q / 2^M is 2^-k if that is an odd multiple of 2^-k. The step of 0 is 1. *)
Fixpoint step_of (M q : nat) : R :=
  match M with O => 1 | S m => if Nat.even q then step_of m (Nat.div2 q) else / 2 ^ M end.

(* Phase r holds the rounds 2^r <= t < 2^(r+1), counted from 1. After t rounds in all, the phase
   of the next round has had this many. *)
Definition into_phase (t : nat) := (S t - 2 ^ Nat.log2 (S t))%nat.
Definition power_of_two (n : nat) := n =? 2 ^ Nat.log2 n.

Section Learner.
  Variable the : ladder_plan.
  Local Notation M := (depth the).
  Local Notation N := (centre_count the).
  Local Notation L := (ladder_log the).

  (** * Ladders *)

  Definition all_bids := seq 0 (2 ^ M).
  Definition amount (q : nat) := INR q / 2 ^ M.
  Definition on_ladder x q := negb (below (9 * step_of M q) (Rabs (amount q - x))).

  (** * Bands *)

  Definition bids_at q (e : played) := one_if (snd (fst e) =? q).
  Definition times_bid h q := total (bids_at q) h.
  Definition times_won h q := total (fun e => bids_at q e * won (snd e)) h.

  (* A review. It leaves alone a bid that has not been played. *)
  Definition tightened h (bands : nat -> limits) q :=
    let b := bands q in let n := times_bid h q in
    if below n 0 then b else
    let x := Rmin (Rmax (times_won h q / n) (lower b)) (upper b) in
    let radius := sqrt (L / (2 * n)) in
    {| lower := Rmax (lower b) (x - radius); upper := Rmin (upper b) (x + radius) |}.

  (** * Centres, candidates and active bids *)

  (* At the value v, the bid q earns at least the first and at most the second. *)
  Definition assured (bands : nat -> limits) v q := (v - amount q) * lower (bands q).
  Definition hoped (bands : nat -> limits) v q := (v - amount q) * upper (bands q).

  (* The centres are numbered from 0. *)
  Definition centre bands (j : nat) := let z := (2 * INR j + 1) / INR N in
    best_of (fun q => assured bands z q - lower (bands q) ^ 2 / 2) all_bids.
  Definition centre_for bands v := best_of (assured bands v) (map (centre bands) (seq 0 N)).
  Definition candidates bands v := let c := amount (centre_for bands v) in
    filter (fun q => below (amount q) v && (on_ladder c q || on_ladder v q)) all_bids.
  Definition active_bids (state : ladder_state) v :=
    let among := candidates (opening state) v in let bands := latest state in
    filter (fun q => forallb (fun p => below (assured bands v p) (hoped bands v q)) among) among.

  (** * The schedule: a review opens each phase, and one follows 1, 2, 4, ... of its rounds *)

  Definition first_state := let bands (_ : nat) := {| lower := 0; upper := 1 |} in
    {| latest := bands; opening := bands |}.
  (* The history h includes the round that has just ended. *)
  Definition next_state (h : list played) (state : ladder_state) :=
    let n := into_phase (length h) in let bands := tightened h (latest state) in
    if n =? 0 then {| latest := bands; opening := bands |}
    else if power_of_two n then {| latest := bands; opening := opening state |}
    else state.
  Fixpoint state_after h :=
    match h with [] => first_state | _ :: past => next_state h (state_after past) end.

  (* A policy for regret_with_values. Of the list of values, it looks up only the present one. *)
  Definition laddered (values : nat -> R) (past : list played) (i : nat) : distribution nat :=
    evenly (active_bids (state_after past) (values i)).
End Learner.

(** * The bound, and the parameters that it chooses *)

Definition ladder_plan_with M N (T : nat) :=
  {| depth := M; centre_count := N; ladder_log := ln (3 * (2 ^ M) ^ 2 * INR T) |}.
Definition ladder_bound (the : ladder_plan) (T : nat) :=
  let M := INR (depth the) in let N := INR (centre_count the) in
  let omega := sqrt (6 * ladder_log the * (18 * M + 1) * (N * (9 * M + 1) + 41)) in
  2 * INR T / 2 ^ depth the + 2 * INR T / (3 * N ^ 2) + 34 * omega * sqrt (INR T).

(* `grid_of_size x` is the ceiling of x, and `Nat.log2_up n` the least M with n <= 2^M. *)
Definition tuned_depth (T : nat) := Nat.log2_up (grid_of_size (Rpower (INR T) (2 / 5) / 16)).
Definition tuned_centres (T : nat) := grid_of_size (Rpower (INR T) (1 / 5) / 32).
Definition tuned_ladders T := ladder_plan_with (tuned_depth T) (tuned_centres T) T.

(** * Markets under Assumption 1, and all learners for them *)

(* Each round draws the value number i < value_count with the chance `chance_of i`. The rival then
   bids `rival_of i`, which may be the best bid in [0, 1]. *)
Record value_market := {
  value_count : nat; value_of : nat -> R; chance_of : nat -> R; rival_of : nat -> R;
  buyer_cdf : R -> R
}.
Definition is_regular_market m :=
  (forall i, (i < value_count m)%nat ->
    0 <= value_of m i <= 1 /\ 0 <= chance_of m i /\ 0 <= rival_of m i <= 1) /\
  sum (value_count m) (chance_of m) = 1 /\ is_cdf (buyer_cdf m) /\ assumption_1 (buyer_cdf m).

(* A grid, and a rule that turns the number of values and their list into a policy. *)
Record bidder := {
  last_bid : nat; bid_grid : nat -> R;
  policy_for : nat -> (nat -> R) -> list played -> nat -> distribution nat
}.
Definition is_bidder b := is_grid (last_bid b) (bid_grid b) /\
  forall n values past i, lottery (policy_for b n values past i).

Definition market_regret b m Shill T :=
  regret_with_values (policy_for b (value_count m) (value_of m))
    (value_count m) (chance_of m) (value_of m) (rival_of m)
    (last_bid b) (bid_grid b) (buyer_cdf m) Shill T.

Definition even_grid (size i : nat) := Rmin 1 (INR i / INR size).
Definition ladder_bidder the := {|
  last_bid := 2 ^ depth the; bid_grid := even_grid (2 ^ depth the); policy_for _ := laddered the |}.

(* The hard markets that meet Assumption 1. Nothing is proved here.

   J = [1/3, 1/2] is cut into N cells of three segments, and each cell hides a sign. 1/F is 1/p
   outside J and a convex polygon on it, with its corners rounded. *)
From Coq Require Import Reals.
From Shillproof Require Import Definitions.
Open Scope R_scope.

Definition square_above_0 z := Rmax 0 z ^ 2.
(* max (0, z), rounded within eta of 0. *)
Definition corner eta z := (square_above_0 (z + eta) - square_above_0 (z - eta)) / (4 * eta).

(* What turns the tangent of 1/p at l into that at r, by way of the polygon through the points
   (l, 1/l), (x, (1 - tilt)/x), (y, (1 + tilt)/y) and (r, 1/r). Its slopes are -m1, -m2 and -m3. *)
Definition cell_bends l s tilt (bend : R -> R) p :=
  let x := l + s in let y := l + 2 * s in let r := l + 3 * s in
  let m1 := (/ l - (1 - tilt) / x) / s in
  let m2 := ((1 - tilt) / x - (1 + tilt) / y) / s in
  let m3 := ((1 + tilt) / y - / r) / s in
  (/ l ^ 2 - m1) * bend (p - l) + (m1 - m2) * bend (p - x)
  + (m2 - m3) * bend (p - y) + (m3 - / r ^ 2) * bend (p - r).

Definition segment (N : nat) := / (18 * INR N).
Definition cell_start N (i : nat) := 1 / 3 + 3 * INR i * segment N.
Definition signed delta (sign : bool) := if sign then delta else - delta.
Definition inverse_cdf N delta eta (signs : nat -> bool) p :=
  6 - 9 * p + (square_above_0 (1 - 3 * p) + square_above_0 (2 * p - 1)) / p +
  sum N (fun i => cell_bends (cell_start N i) (segment N) (signed delta (signs i)) (corner eta) p).
Definition regular_cdf N delta eta signs p :=
  if Rle_dec p (1 / 4) then p else / inverse_cdf N delta eta signs p.

(* Cell i has the value x + y, with the chance 1/l - 1/r. The rival bids x or y, by the sign. *)
Definition cell_value N i := 2 * cell_start N i + 3 * segment N.
Definition cell_chance N i := / cell_start N i - / cell_start N (S i).
Definition cell_rival N (signs : nat -> bool) i :=
  cell_start N i + (if signs i then 1 else 2) * segment N.

Definition regular_rate (T : nat) gamma :=
  Rmin (Rpower (INR T) (3 / 5)) (sqrt (INR T) / Rpower gamma (1 / 4)).

(* An action is the number of the round's value and the number of the bid. Given the past and the
   value, `policy` is the law of the bid. The grid is as in grid_regret. *)
Definition with_values n chance (policy : list (nat * nat * option R) -> nat -> distribution nat)
  : learner (nat * nat) :=
  fun past => followed_by (masses n chance (fun i => i)) (fun i => image (pair i) (policy past i)).
Definition regret_with_values policy n chance (value rival : nat -> R) k q F Shill T :=
  expected_loss (with_values n chance policy)
    (fun a => feedback (rounded_up F k q) Shill (q (snd a)))
    (fun a => let v := value (fst a) in utility F v (rival (fst a)) - utility F v (q (snd a))) T.

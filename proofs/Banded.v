(* The learner `banded`, and the bounds that Statements.v states of it. Nothing is proved here.

   It is this project's learner and not the paper's. It keeps a band [lo, hi] for the buyer's CDF
   at each bid of a grid, and halves the bands of the bids that could still be best. A round is a
   survey, of which only the report is used, or a probe, of which only the win is used. *)
From Coq Require Import Reals List Bool.
From Shillproof Require Import Definitions.
Import ListNotations.
Open Scope R_scope.

Definition below (x y : R) : bool := if Rle_dec x y then true else false.
Definition one_if (b : bool) : R := if b then 1 else 0.
Definition round_down (x : R) : nat := Z.to_nat (Int_part x).
Definition round_up (x : R) : R := - IZR (Int_part (- x)).

(* What is fixed before the first round. A learner that is not `lit` is blind to the reports. *)
Record plan := {
  grid_size : nat; log_factor : R; lit : bool; low_shill : R; shill_cdf : R -> R
}.
Record band := { level : nat; lo : R; hi : R }.
Inductive purpose := Survey | Probe (key : nat).
(* The round's value, the number of its bid, the level that it works towards, and its purpose. *)
Record move := { value : R; choice : nat; stage : nat; role : purpose }.
(* A move with its feedback, which is None after a win. *)
Notation entry := (move * option R)%type.

Section Learner.
  Variable the : plan.
  Local Notation L := (log_factor the).
  Local Notation gamma := (low_shill the).
  Local Notation G := (shill_cdf the).

  (** * Bands *)

  Definition grid := seq 0 (grid_size the).
  Definition price (q : nat) := INR q / INR (grid_size the).
  Definition lowest (such : nat -> bool) := hd O (filter such grid).
  Definition unknown := {| level := 0; lo := 0; hi := 1 |}.

  (* The bid q could be best at the value v. *)
  Definition active v (bands : nat -> band) q :=
    (q <? grid_size the) && below (price q) v &&
    forallb (fun p => below ((v - price p) * lo (bands p)) ((v - price q) * hi (bands q))) grid.

  (* Bids of one level and one key form a block, whose probes they share. *)
  Definition key q (b : band) :=
    if lit the then round_down (((lo b + hi b) / 2 + 1 - gamma / G (price q)) / (sqrt gamma / 2))
    else q.

  Definition narrowed (b : band) estimate :=
    let m := S (level b) in let x := Rmin (Rmax estimate (lo b)) (hi b) in
    {| level := m; lo := Rmax (lo b) (x - / 2 ^ S m); hi := Rmin (hi b) (x + / 2 ^ S m) |}.

  (** * Evidence *)

  Definition survey_quota m := round_up (L * (16 * 4 ^ m / sqrt gamma + 67 * 2 ^ m / gamma)).
  Definition probe_quota m := (if lit the then 8 else 2) * L * 4 ^ m.

  (* Each is 1 on the entries that it picks, and 0 on the rest. *)
  Definition surveys_up_to q (e : entry) :=
    match role (fst e) with Survey => one_if (choice (fst e) <=? q) | Probe _ => 0 end.
  Definition probes_of m k (e : entry) :=
    match role (fst e) with
    | Survey => 0
    | Probe k' => one_if ((stage (fst e) =? m) && (k' =? k))
    end.
  Definition average (picked f : entry -> R) h :=
    total (fun e => picked e * f e) h / total picked h.

  Definition won (seen : option R) := match seen with None => 1 | Some _ => 0 end.
  Definition reported q (seen : option R) :=
    match seen with None => 0 | Some o => at_most o (price q) / G (price q) end.
  (* The surveys' estimate of F(q) - F(p). It is 0 if p = q, as it always is in a blind run. *)
  Definition rise h p q :=
    average (surveys_up_to (min p q)) (fun e => reported q (snd e) - reported p (snd e)) h.

  Definition covered h m q := negb (lit the) || below (survey_quota m) (total (surveys_up_to q) h).
  Definition full h m k := below (probe_quota m) (total (probes_of m k) h).
  Definition ready h q b := covered h (S (level b)) q && full h (S (level b)) (key q b).
  Definition promoted h q b := narrowed b (average (probes_of (S (level b)) (key q b))
    (fun e => won (snd e) + rise h (choice (fst e)) q) h).

  (* The move that brings the bid q closer to its next level. *)
  Definition serve h v bands q := let m := S (level (bands q)) in
    if covered h m q then {| value := v; choice := q; stage := m; role := Probe (key q (bands q)) |}
    else {| value := v; choice := lowest (active v bands); stage := m; role := Survey |}.

  (** * One value: all active bids are promoted together, once all are ready *)

  Definition waiting v h bands q := active v bands q && negb (ready h q (bands q)).
  Definition phase_move v h bands := serve h v bands (lowest (waiting v h bands)).
  Definition phase_review v h bands :=
    if existsb (waiting v h bands) grid then bands
    else fun q => if active v bands q then promoted h q (bands q) else bands q.
  Fixpoint phase_bands v h :=
    match h with [] => fun _ => unknown | _ :: past => phase_review v h (phase_bands v past) end.
  Definition in_phases v : learner move := fun h => surely (phase_move v h (phase_bands v h)).

  (** * Varying values: the learner looks at its history only between batches *)

  (* A batch that starts in round t has 1 + floor (overrun t) rounds. *)
  Definition overrun t :=
    if lit the then sqrt (L * INR t) * sqrt (sqrt gamma)
    else sqrt (L * INR t / INR (grid_size the)).
  Definition least_advanced v bands q := active v bands q &&
    forallb (fun p => negb (active v bands p) || (level (bands q) <=? level (bands p))) grid.
  (* Promote q for as long as it is ready. No level exceeds the number of rounds. *)
  Fixpoint settled (at_most_times : nat) h q b :=
    match at_most_times with
    | O => b
    | S fewer => if ready h q b then settled fewer h q (promoted h q b) else b
    end.

  (* What it knows: the history when the batch began, and the bands at that time. *)
  Definition knowledge := (list entry * (nat -> band))%type.
  Definition batch_move (known : knowledge) v :=
    let (h, bands) := known in serve h v bands (lowest (least_advanced v bands)).
  Definition batch_review h (known : knowledge) : knowledge :=
    let (before, bands) := known in
    if below (INR (length h) - INR (length before)) (overrun (S (length before))) then known
    else (h, fun q => if q <? grid_size the then settled (length h) h q (bands q) else bands q).
  Fixpoint batch_knowledge h :=
    match h with
    | [] => ([], fun _ => unknown)
    | _ :: past => batch_review h (batch_knowledge past)
    end.
  (* `Values h` is the law of the value that follows the history h. *)
  Definition in_batches (Values : list entry -> distribution R) : learner move :=
    fun h => image (batch_move (batch_knowledge h)) (Values h).

  (** * Regret *)

  (* At the value v the rival bids `rival v`, which may be the best bid in [0, 1]. Regret is from
     the CDF F, and the feedback from a Buyer with the same chance of winning at each grid bid. *)
  Definition on_the_grid (F : R -> R) Law :=
    lottery Law /\ forall q, (q < grid_size the)%nat -> cdf Law (price q) = F (price q).
  Definition banded_regret (pi : learner move) F Buyer Shill (rival : R -> R) T :=
    expected_loss pi (fun a => feedback Buyer Shill (price (choice a)))
      (fun a => utility F (value a) (rival (value a)) - utility F (value a) (price (choice a))) T.
End Learner.

(** * The bounds, and the parameters that they choose *)

Definition log_horizon T := 1 + ln (INR T).
Definition plan_with K is_lit gamma (G : R -> R) T := {|
  grid_size := K; log_factor := round_up (ln (2 * INR K ^ 3 * log_horizon T));
  lit := is_lit; low_shill := gamma; shill_cdf := G |}.

Inductive schedule := Phases | Batches.
Definition regret_bound (how : schedule) (the : plan) T :=
  let K := INR (grid_size the) in let L := log_factor the in let gamma := low_shill the in
  let H := log_horizon T in let root := sqrt (L * INR T) in
  2 * INR T / K +
  match how, lit the with
  | Phases, false => 13.1 * sqrt K * root
  | Phases, true => 62 * root / sqrt (sqrt gamma) + 268 * L * H / gamma
  | Batches, false => 17.1 * sqrt K * root
  | Batches, true => 232 * root / sqrt (sqrt gamma) + 268 * L * H ^ 2 / gamma
  end.

Definition grid_of_size x := round_down (round_up x).
Definition blind_plan G T :=
  plan_with (grid_of_size (Rpower (INR T) (1 / 3) / 8)) false (G 0) G T.
Definition lit_plan G T :=
  plan_with (grid_of_size (sqrt (INR T) * sqrt (sqrt (G 0)) / 16)) true (G 0) G T.
Definition best_plan how (G : R -> R) T :=
  if negb (below (G 0) 0) &&
     below (regret_bound how (lit_plan G T) T) (regret_bound how (blind_plan G T) T)
  then lit_plan G T else blind_plan G T.

(* `banded` at the value 1 as a learner that bids real numbers, like those of the lower bound. *)
Fixpoint recalled the (h : list (R * option R)) : list entry :=
  match h with
  | [] => []
  | (_, seen) :: past => let before := recalled the past in
      (phase_move the 1 before (phase_bands the 1 before), seen) :: before
  end.
Definition banded G T : learner R := let the := best_plan Phases G T in
  fun h => image (fun a => price the (choice a)) (in_phases the 1 (recalled the h)).

(* Plays the extracted learner on the rounds of stdin. Prints each bid's number, then the bands. *)
open Banded

let read () = Scanf.scanf " %f" (fun x -> x)
let whole () = int_of_float (read ())

let () =
  let varying = whole () = 1 in
  let lit = whole () = 1 in
  let size = whole () in
  let log_factor = read () in
  let shill = Array.init size (fun _ -> read ()) in
  let shill_cdf p = shill.(int_of_float (Float.round (p *. float size))) in
  let the = { grid_size = size; log_factor; lit; low_shill = shill.(0); shill_cdf } in
  (* The definitions recompute the bands from the whole history. This keeps them instead. *)
  let kept bands = Array.get (Array.init size bands) in
  let history = ref [] and before = ref [] and bands = ref (fun _ -> unknown) in
  for _ = 1 to whole () do
    let v = read () in
    let buyer = read () in
    let shill_bid = read () in
    let move =
      if varying then batch_move the (!before, !bands) v else phase_move the v !history !bands
    in
    history := (move, report (price the move.choice) buyer shill_bid) :: !history;
    if varying then begin
      let frozen, later = batch_review the !history (!before, !bands) in
      before := frozen;
      bands := kept later
    end
    else bands := kept (phase_review the v !history !bands);
    Printf.printf "%d " move.choice
  done;
  for q = 0 to size - 1 do
    let band = !bands q in
    Printf.printf "\n%d %.17g %.17g" band.level band.lo band.hi
  done

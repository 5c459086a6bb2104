(* Plays the extracted learner on the rounds of stdin. Prints each bid's number, then the bands. *)
open Laddered

let read () = Scanf.scanf " %f" (fun x -> x)
let whole () = int_of_float (read ())

let () =
  let depth = whole () in
  let centre_count = whole () in
  let the = { depth; centre_count; ladder_log = read () } in
  let size = 1 lsl depth in
  (* The definitions recompute the bands and the active sets each time. This keeps them instead. *)
  let kept bands = Array.get (Array.init size bands) and active = Hashtbl.create 8 in
  let history = ref [] and state = ref first_state and last = ref first_state in
  for _ = 1 to whole () do
    let v = read () in
    let buyer = read () in
    let shill = read () in
    let coin = read () in
    if not (Hashtbl.mem active v) then Hashtbl.add active v (active_bids the !state v);
    let bids = Hashtbl.find active v in
    let bid = List.nth bids (int_of_float (coin *. float (List.length bids))) in
    history := ((0, bid), report (amount the bid) buyer shill) :: !history;
    last := !state;
    let next = next_state the !history !state in
    if next != !state then begin
      state := { latest = kept next.latest; opening = kept next.opening };
      Hashtbl.reset active
    end;
    Printf.printf "%d " bid
  done;
  for q = 0 to size - 1 do
    let band = !last.latest q in
    Printf.printf "\n%.17g %.17g" band.lower band.upper
  done

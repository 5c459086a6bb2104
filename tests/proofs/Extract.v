(* Banded.v and Laddered.v as OCaml programs, with floats for the reals. *)
From Coq Require Import Reals Extraction ExtrOcamlBasic ExtrOcamlNatInt ExtrOcamlZInt.
From Shillproof Require Import Definitions Banded Laddered.

Extract Constant ClassicalDedekindReals.sig_forall_dec => "fun _ -> assert false".
Extract Constant ClassicalDedekindReals.DRealRepr => "fun _ -> assert false".
Extract Constant R => "float".
Extract Constant Rabst => "fun _ -> assert false".
Extract Constant Rrepr => "fun _ -> assert false".
Extract Constant R0 => "0.".
Extract Constant R1 => "1.".
Extract Constant Rplus => "( +. )".
Extract Constant Rmult => "( *. )".
Extract Constant Ropp => "( ~-. )".
Extract Constant Rinv => "fun x -> if x = 0. then 0. else 1. /. x".
Extract Inlined Constant Rdiv => "(fun x y -> if y = 0. then 0. else x /. y)".
Extract Inlined Constant Rle_dec => "(fun (x : float) y -> x <= y)".
Extract Inlined Constant IZR => "float_of_int".
Extract Inlined Constant INR => "float_of_int".
Extract Inlined Constant Int_part => "(fun x -> int_of_float (floor x))".
Extract Inlined Constant Rabs => "Float.abs".
Extract Inlined Constant sqrt => "Stdlib.sqrt".

Extraction "banded.ml" unknown price report phase_move phase_review batch_move batch_review.
Extraction "laddered.ml" amount report first_state next_state active_bids.

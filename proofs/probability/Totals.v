(* Sums over the entries of a history, and counts, which are whole numbers. *)
From Coq Require Import Reals Lra Lia List.
From Shillproof Require Import Definitions Sums Lotteries.
Import ListNotations.
Open Scope R_scope.

Definition whole x := exists z, x = IZR z.
Lemma whole_gap x y : whole x -> whole y -> x < y -> x + 1 <= y.
Proof. intros [a ->] [b ->] H. apply lt_IZR in H. rewrite <- plus_IZR. apply IZR_le. lia. Qed.
Lemma whole_times x y : whole x -> whole y -> whole (x * y).
Proof. intros [a ->] [b ->]. exists (a * b)%Z. now rewrite mult_IZR. Qed.
Lemma whole_power z m : whole (IZR z ^ m).
Proof. eexists. apply pow_IZR. Qed.

Section Totals.
  Context {X : Type}.
  Implicit Types (f g : X -> R) (h : list X).

  Lemma total_le f g h : (forall x, In x h -> f x <= g x) -> total f h <= total g h.
  Proof. induction h; simpl; intros H; [lra|]. apply Rplus_le_compat; auto. Qed.
  Lemma total_ext f g h : (forall x, In x h -> f x = g x) -> total f h = total g h.
  Proof. induction h; simpl; intros H; [lra|]. f_equal; auto. Qed.
  Lemma total_plus f g h : total (fun x => f x + g x) h = total f h + total g h.
  Proof. induction h; simpl; lra. Qed.
  Lemma total_scale c f h : total (fun x => c * f x) h = c * total f h.
  Proof. induction h; simpl; [|rewrite IHh]; ring. Qed.
  Lemma total_const c h : total (fun _ : X => c) h = INR (length h) * c.
  Proof. induction h; cbn [total length]; [simpl | rewrite S_INR]; lra. Qed.
  Lemma total_zero f h : (forall x, In x h -> f x = 0) -> total f h = 0.
  Proof. intros H. rewrite (total_ext _ _ _ H), total_const. ring. Qed.
  Lemma total_nonneg f h : (forall x, 0 <= f x) -> 0 <= total f h.
  Proof. intros H. induction h as [|x h]; simpl; [|specialize (H x)]; lra. Qed.
  Lemma term_le_total f h x : (forall x, 0 <= f x) -> In x h -> f x <= total f h.
  Proof.
    intros H. induction h as [|y h IH]; [easy|]. simpl. pose proof (total_nonneg f h H).
    specialize (H y). intros [-> | ?%IH]; lra.
  Qed.
  Lemma total_sum n (f : nat -> X -> R) h :
    total (fun x => sum n (fun i => f i x)) h = sum n (fun i => total (f i) h).
  Proof. induction n; simpl; [now apply total_zero | now rewrite total_plus, IHn]. Qed.
  Lemma total_app f h h' : total f (h ++ h') = total f h + total f h'.
  Proof. induction h; simpl; lra. Qed.
  Lemma total_map {Y} (u : Y -> X) f (h : list Y) : total f (map u h) = total (fun y => f (u y)) h.
  Proof. induction h; simpl; lra. Qed.
  Lemma E_total {A} {P : distribution A} (f : A -> X -> R) h : lottery P ->
    P (fun a => total (f a) h) = total (fun x => P (fun a => f a x)) h.
  Proof. intros L. induction h; simpl; [apply (E_const L) | now rewrite (E_plus L), IHh]. Qed.

  Definition picks f := forall x, f x = 0 \/ f x = 1.
  Lemma count_whole f h : picks f -> whole (total f h).
  Proof.
    intros H. induction h as [|x h [z E]]; simpl; [now exists 0%Z|]. rewrite E.
    destruct (H x) as [-> | ->]; eexists; now rewrite <- plus_IZR.
  Qed.
  Lemma count_range f h : picks f -> 0 <= total f h <= INR (length h).
  Proof. intros H. apply total_range. intros x. destruct (H x); lra. Qed.

  (* Each term may depend on the entries before it. *)
  Fixpoint accrued (f : list X -> X -> R) h :=
    match h with [] => 0 | x :: past => accrued f past + f past x end.
  Lemma accrued_total f h : accrued (fun _ => f) h = total f h.
  Proof. induction h; simpl; lra. Qed.
End Totals.

Lemma total_seq f n : total f (seq 0 n) = sum n f.
Proof. induction n; [easy|]. rewrite seq_S, total_app, IHn. simpl. lra. Qed.

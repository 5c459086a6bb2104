(* With chance at least 1 - 1/K, no mean that the learner uses ever strays from its expectation. *)
From Coq Require Import Reals Lra Lia Psatz List Bool Classical.
From Shillproof Require Import Definitions Banded Sums Lotteries Totals Freedman Reports Bands Runs.
Import ListNotations.
Open Scope R_scope.

Definition lost_below y (seen : option R) := match seen with None => 0 | Some o => at_most o y end.

Lemma lost_below_mean Buyer Shill p y : lottery Buyer -> lottery Shill -> p <= y ->
  feedback Buyer Shill p (lost_below y) = (cdf Buyer y - cdf Buyer p) * cdf Shill y.
Proof.
  intros LB LS H. unfold feedback, followed_by, image, cdf at 3. rewrite <- (E_scale LS).
  apply (E_ext LS). intros s.
  rewrite (E_ext LB _ (fun b => at_most s y * at_most b y + - at_most s y * at_most b p)).
  - rewrite (E_plus LB), !(E_scale LB). unfold cdf. ring.
  - intros b. unfold report, at_most. destruct (Rle_dec b p); simpl; unfold at_most, Rmax;
      repeat destruct Rle_dec; lra.
Qed.
Lemma won_mean Buyer Shill p : lottery Buyer -> lottery Shill ->
  feedback Buyer Shill p won = cdf Buyer p.
Proof.
  intros LB LS. rewrite <- (E_const LS (cdf Buyer p)). apply (E_ext LS). intros s.
  apply (E_ext LB). intros b. unfold report, at_most. now destruct Rle_dec.
Qed.

(* A block has no fixed name, since its key is random. Each bid that is probed for it lends one. *)
Definition lends m k p (moves : list move) :=
  exists a, In a moves /\ stage a = m /\ role a = Probe k /\ choice a = p.
Definition named m p (h : list entry) (e : entry) := indicator (exists k,
  stage (fst e) = m /\ role (fst e) = Probe k /\ lends m k p (fst e :: map fst h)).

Lemma block_has_a_name m k h : consistent (map fst h) -> 0 < total (probes_of m k) h ->
  exists p, lends m k p (map fst h) /\ forall y,
    accrued (fun h e => named m p h e * y e) h = total (fun e => probes_of m k e * y e) h.
Proof.
  assert (Later : forall k p a l, lends m k p l -> lends m k p (a :: l)).
  { intros ? ? ? ? (a & ? & ?). exists a. simpl. auto. }
  assert (Only : forall l p k', consistent l -> lends m k p l -> lends m k' p l -> k' = k).
  { intros l p k' C (a & ? & ? & ? & ?) (b & ? & ? & ? & ?). apply (C b a); congruence. }
  assert (Step : forall p h e, (forall k', lends m k' p (fst e :: map fst h) -> k' = k) ->
    (probes_of m k e = 1 -> lends m k p (fst e :: map fst h)) -> named m p h e = probes_of m k e).
  { intros p l e Unique Lent. unfold named.
    match goal with |- indicator ?E = _ => destruct (indicator_cases E) as [[N ->] | [N ->]] end;
      destruct (probes_cases m k e) as [(E & ? & ?) | [E Not]]; rewrite E; auto; exfalso.
    - destruct N as (k' & ? & ? & ->%Unique). auto.
    - eauto 6. }
  assert (Unused : forall p l y, (forall k', lends m k' p (map fst l) -> k' = k) ->
    total (probes_of m k) l <= 0 ->
    accrued (fun h e => named m p h e * y e) l = total (fun e => probes_of m k e * y e) l).
  { intros p l y. induction l as [|e l IH]; [easy|]. simpl. intros Unique Zero.
    pose proof (count_range _ l (probes_pick m k)).
    rewrite IH, Step; auto; destruct (probes_pick m k e); lra. }
  induction h as [|e h IH]; simpl; intros C Some; [lra|].
  destruct (Rlt_dec 0 (total (probes_of m k) h)) as [Before | First].
  - destruct IH as (p & Lent & Sums); [intros a b ? ? ? ?; apply C; now right | easy|].
    exists p. split; [auto|]. intros y. rewrite Sums, Step; eauto.
  - destruct (probes_cases m k e) as [(_ & ? & ?) | [? _]]; [|lra].
    assert (Lent : lends m k (choice (fst e)) (fst e :: map fst h))
      by (exists (fst e); simpl; auto).
    exists (choice (fst e)). split; [easy|]. intros y. rewrite Unused, Step; eauto. lra.
Qed.

Section Estimates.
  Variables (the : plan) (Buyer Shill : distribution R).
  Hypothesis Sound : sound the.
  Hypothesis LB : lottery Buyer.
  Hypothesis Known : on_the_grid the (shill_cdf the) Shill.
  Local Notation K := (grid_size the).
  Local Notation L := (log_factor the).
  Local Notation gamma := (low_shill the).
  Let HK := has_bids the Sound.
  Let LS := proj1 Known.

  Definition win_chance q := cdf Buyer (price the q).
  Definition phi q := win_chance q - gamma / shill_cdf the (price the q).
  Definition seen_at p := feedback Buyer Shill (price the p).
  Definition survey_error a q seen :=
    reported the q seen - reported the a seen - (win_chance q - win_chance a).
  Lemma seen_lottery p : lottery (seen_at p).
  Proof. now apply feedback_lottery. Qed.

  Lemma one_report p a q : lit the = true -> (p <= a <= q)%nat -> (q < K)%nat ->
    (forall seen, - / gamma <= survey_error a q seen <= / gamma) /\
    seen_at p (survey_error a q) = 0 /\
    seen_at p (fun seen => survey_error a q seen ^ 2) <= (phi q - phi a) / gamma.
  Proof.
    intros Lit [Hp Ha] Hq. pose proof (seen_lottery p) as LP.
    destruct (shill_is_low the Sound Lit) as [Hg G]. pose proof (G a ltac:(lia)) as Ga.
    specialize (G q Hq).
    destruct (price_mono the HK p a Hp) as [_ Pa], (price_mono the HK a q Ha) as [_ Pq].
    pose proof (lost_below_mean Buyer Shill _ _ LB LS Pa) as Ea.
    pose proof (lost_below_mean Buyer Shill _ _ LB LS (Rle_trans _ _ _ Pa Pq)) as Eq.
    pose proof (cdf_mono Shill _ _ LS Pq) as Gmono.
    rewrite (proj2 Known a) in Ea, Gmono by lia. rewrite (proj2 Known q) in Eq, Gmono by lia.
    pose proof (cdf_mono Buyer _ _ LB Pq). pose proof (cdf_range Buyer (price the p) LB).
    pose proof (cdf_range Buyer (price the a) LB). pose proof (cdf_range Buyer (price the q) LB).
    fold (seen_at p) (win_chance p) (win_chance a) (win_chance q) in *. unfold phi.
    set (ga := shill_cdf the (price the a)) in *. set (gq := shill_cdf the (price the q)) in *.
    set (d := win_chance q - win_chance a).
    assert (Inverses : 1 <= / gq /\ / gq <= / ga /\ / ga <= / gamma)
      by (rewrite <- Rinv_1; repeat split; apply Rinv_le_contravar; lra).
    assert (Cases : forall seen, let x := lost_below (price the q) seen in
      let y := lost_below (price the a) seen in survey_error a q seen = / gq * x + - / ga * y + - d
        /\
      (x = 0 /\ y = 0 \/ x = 1 /\ y = 0 \/ x = 1 /\ y = 1)).
    { intros [o|]; unfold survey_error, d; simpl; fold ga gq; unfold at_most;
        repeat destruct Rle_dec;
        lra. }
    repeat split.
    1, 2: destruct (Cases seen) as [-> [[-> ->] | [[-> ->] | [-> ->]]]]; unfold d; lra.
    - rewrite (E_ext LP _ _ (fun seen => proj1 (Cases seen))).
      rewrite !(E_plus LP), !(E_scale LP), (E_const LP), Ea, Eq. unfold d. field. lra.
    - rewrite (E_ext LP _ (fun seen => (/ gq * / gq - 2 * d * / gq) * lost_below (price the q) seen
        + (/ ga * / ga - 2 * / ga * / gq + 2 * d * / ga) * lost_below (price the a) seen + d ^ 2))
        by (intros seen; destruct (Cases seen) as [-> [[-> ->] | [[-> ->] | [-> ->]]]]; ring).
      rewrite !(E_plus LP), !(E_scale LP), (E_const LP), Ea, Eq.
      apply Rle_trans with (d * / gq + (win_chance a - win_chance p) * (/ ga - / gq) - d ^ 2);
        [right; unfold d; field; lra|].
      apply Rle_trans with (d * / gamma + (/ ga - / gq)); [|right; unfold d; field; lra].
      assert (0 <= d) by (unfold d; lra). nra.
  Qed.

  Definition reach m := sqrt gamma / 2 + 2 * / 2 ^ m.
  Definition probe_radius m := / 2 ^ m / (if lit the then 4 else 2).
  Definition survey_strays m a q := strays (fun _ => surveys_up_to (min a q))
    (fun e => survey_error a q (snd e)) (survey_quota the m) (/ 2 ^ m / 4).
  Definition probe_strays m p sign := strays (named m p)
    (fun e => sign * (won (snd e) - win_chance (choice (fst e)))) (probe_quota the m)
      (probe_radius m).
  Definition unlucky M h := exists j, (j < M)%nat /\ exists a, (a < K)%nat /\
    ((exists q, (q < K)%nat /\ (lit the = true /\ - reach (S j) <= phi q - phi a <= reach (S j)) /\
        sometime (survey_strays (S j) a q) h) \/
     sometime (probe_strays (S j) a 1) h \/ sometime (probe_strays (S j) a (-1)) h).

  Variable pi : learner move.
  Hypothesis Lpi : forall h, lottery (pi h).
  Definition round := next_round pi (fun a => seen_at (choice a)).
  Lemma round_is_lottery h : lottery (round h).
  Proof. apply round_lottery; auto using seen_lottery. Qed.

  Lemma surveys_rarely_stray m a q T : lit the = true -> (a < K)%nat -> (q < K)%nat ->
    - reach m <= phi q - phi a <= reach m ->
    chance (history round T) (sometime (survey_strays m a q)) <= exp (- L).
  Proof.
    intros Lit Ha Hq Near. destruct (gamma_range the Sound Lit) as (Hg & Hs & Square).
    pose proof (proj1 (half_power m)) as Hr. pose proof (Rinv_0_lt_compat gamma ltac:(lra)) as Hb.
    set (V := reach m / gamma). set (e := / 2 ^ m / 4). set (D := V + / gamma * e / 3).
    assert (HV : 0 < V) by (unfold V, reach; nra). assert (He : 0 < e) by (unfold e; lra).
    assert (HD : 0 < D) by (unfold D; nra).
    apply (selected_mean round_is_lottery _ _ _ _ (e / D) (e ^ 2 / (2 * D))).
    - now apply Rdiv_lt_0_compat.
    - apply le_div; nra.
    - unfold Rdiv. rewrite <- Rmult_assoc. apply le_div; [lra|].
      eapply Rle_trans; [|apply Rmult_le_compat_r; [nra | apply round_up_range]].
      pose proof (factor_large the Sound). pose proof (power_positive m).
      apply Rle_trans with (L * (2 * D) + L * (/ 2 ^ m * / gamma) / 48); [|right].
      + assert (0 < / 2 ^ m * / gamma) by nra. nra.
      + unfold D, V, e, reach. rewrite four_power. revert Square Hs. generalize (sqrt gamma).
        intros s <- ?. field. lra.
    - intros h. apply (E_at_most (Lpi h)). intros move. unfold image, surveys_up_to. simpl.
      destruct role; [destruct (Nat.leb_spec (choice move) (min a q)) as [Low|]|]; simpl one_if;
        try (apply (E_at_most (seen_lottery _)); intros; rewrite Rmult_0_l, exp_0; lra).
      pose proof (seen_lottery (choice move)) as LP.
      assert (Flip : forall seen, survey_error a q seen = -1 * survey_error q a seen + 0)
        by (intros; unfold survey_error; ring).
      eapply Rle_trans; [|apply (bernstein_tame _ (survey_error a q) (/ gamma) V e LP); try lra].
      { apply (E_le LP). intros. rewrite Rmult_1_l. now right. }
      all: destruct (le_dec a q); [destruct (one_report (choice move) a q) as (B & M & Var) |
        destruct (one_report (choice move) q a) as (B & M & Var)]; try (assumption || lia).
      + apply B.
      + intros seen. rewrite Flip. specialize (B seen). lra.
      + rewrite (E_affine LP _ _ _ _ Flip), M. ring.
      + unfold V. nra.
      + rewrite (E_ext LP _ (fun seen => survey_error q a seen ^ 2))
          by (intros; rewrite Flip; ring).
        unfold V. nra.
  Qed.

  Lemma probes_rarely_stray m p sign T : sign = 1 \/ sign = -1 ->
    chance (history round T) (sometime (probe_strays m p sign)) <= exp (- L).
  Proof.
    intros Sign. pose proof (proj1 (half_power m)). set (e := probe_radius m).
    apply (selected_mean round_is_lottery _ _ _ _ (4 * e) (2 * e ^ 2)); [| nra | |].
    - unfold e, probe_radius. destruct lit; lra.
    - pose proof (power_positive m). unfold e, probe_radius, probe_quota. rewrite four_power.
      right. destruct lit; field; lra.
    - intros h. apply (E_at_most (Lpi h)). intros move. unfold image, named. cbn [fst snd].
      pose proof (seen_lottery (choice move)) as LP.
      match goal with |- context [indicator ?E] => destruct (indicator_cases E)
        as [[_ ->] | [_ ->]] end.
      + eapply Rle_trans; [|apply (hoeffding_tame _ won sign e LP); [intros [|]; simpl;
          lra | easy]].
        apply (E_le LP). intros. unfold seen_at. rewrite Rmult_1_l, won_mean by easy. now right.
      + apply (E_at_most LP). intros. rewrite Rmult_0_l, exp_0. lra.
  Qed.

  Theorem rarely_unlucky M T : INR M <= log_horizon T -> 0 < log_horizon T ->
    ln (2 * INR K ^ 3 * log_horizon T) <= L -> chance (history round T) (unlucky M) <= 1 / INR K.
  Proof.
    intros HM HH HL. pose proof (history_lottery round_is_lottery T) as LT.
    destruct (Nat.eq_dec K 1) as [-> | Several].
    { apply (E_at_most LT). intros h. simpl. destruct (indicator_cases (unlucky M h)); lra. }
    assert (Two : 2 <= INR K) by (apply (le_INR 2); lia). pose proof (exp_pos (- L)) as Small.
    apply Rle_trans with (INR M * (INR K * (INR K * exp (- L) + (exp (- L) + exp (- L))))).
    - apply chance_exists; [easy|]. intros j _. apply chance_exists; [easy|]. intros a Ha.
      eapply Rle_trans; [apply chance_or; [easy | intros h E; exact E] | apply Rplus_le_compat].
      + apply chance_exists; [easy|]. intros q Hq.
        destruct (classic (lit the = true /\ - reach (S j) <= phi q - phi a <= reach (S j)))
          as [[]|].
        * eapply Rle_trans; [|now apply (surveys_rarely_stray (S j) a q T)]. now apply chance_mono.
        * rewrite <- (E_const LT (exp _)). apply chance_below; [easy | intros; lra | tauto].
      + eapply Rle_trans; [apply chance_or; [easy | intros h E; exact E]|].
        apply Rplus_le_compat; apply probes_rarely_stray; auto.
    - apply exp_mono in HL. assert (0 < INR K ^ 3) by (apply pow_lt; lra).
      rewrite exp_ln in HL by nra.
      assert (exp L * exp (- L) = 1) by now rewrite <- exp_plus, Rplus_opp_r, exp_0.
      apply le_div; [lra|]. pose proof (pos_INR M).
      assert (INR K ^ 2 * (INR K + 2) <= 2 * INR K ^ 3) by nra.
      assert (INR M * (INR K ^ 2 * (INR K + 2)) <= exp L) by nra. nra.
  Qed.
End Estimates.

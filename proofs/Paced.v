(** * Paced-Greedy keeps its target

    The theorem of "Paced-Greedy" in docs/upper-bounds.md: an induction over the phases of any run. *)

From Coq Require Import Arith Lia List Lra Permutation QArith Reals.
From Clevergreedy Require Import Statements Basics Phases PacedCone PacedCertificate.
Import ListNotations.
Open Scope R_scope.

Section Run.
  Context {f : list nat -> R} (Hf : admissible f) (n : nat).
  Variable best : nat -> list nat.
  Hypothesis Hbest : forall k, optimum f n k (best k).
  Variables rho cap : R.
  Hypothesis (Hrho : 4 / 3 <= rho) (Hcap : 0 <= cap) (H2 : lemma_2 rho cap).
  Notation v := (OPT f n).
  Notation needed := (needed f best rho).

  (** The run's optima are worth [OPT]. *)
  Lemma best_value k : f (best k) = v k.
  Proof. apply optimum_value, Hbest. Qed.

  (** The slope that is needed for [k] meets the curve at [k]. *)
  Lemma needed_meets x t k : (x < k)%nat -> v k = rho * (t + needed x t k * (INR k - INR x)).
  Proof. intros H%lt_INR. unfold Statements.needed. rewrite best_value. field. lra. Qed.

  (** The line [l] of a pace lies on or above the curve past [x], and also past [n]. *)
  Lemma pace_line x t d :
    (x < n)%nat -> 0 <= d -> (forall k, (x < k <= n)%nat -> needed x t k <= d) ->
    forall k, (x < k)%nat -> v k <= rho * (t + d * (INR k - INR x)).
  Proof.
    intros Hx Hd pace.
    assert (early : forall k, (x < k <= n)%nat -> v k <= rho * (t + d * (INR k - INR x))).
    { intros k Hk. rewrite (needed_meets x t k) by lia. apply Rmult_le_compat_l; [lra|].
      specialize (pace k Hk). destruct Hk as [?%lt_INR _]. nra. }
    intros k Hk. destruct (le_lt_dec k n) as [|late]; [apply early; lia|].
    rewrite (OPT_level f n k), <- (OPT_level f n n) by (assumption || lia).
    apply (Rle_trans _ _ _ (early n ltac:(lia))), Rmult_le_compat_l; [lra|]. apply lt_INR in late. nra.
  Qed.

  (** Before the first phase, or in a state of [K]. The manual makes the last pace [unit] equal to 1. *)
  Definition invariant (x : nat) (t : R) : Prop :=
    (x = 0%nat /\ t = 0) \/
    exists a unit, 0 < a /\ 0 < unit /\ K rho cap (a, unit * INR x, t) /\
                   forall k, (x < k <= n)%nat -> v k <= a + unit * INR k.

  (** Every phase has [a >= t], and keeps the invariant. *)
  Lemma phase_is_safe x t k d s :
    invariant x t -> (x < k <= n)%nat -> d = needed x t k -> 0 < d -> (x < s <= n)%nat ->
    needed x t s <= d -> (forall s', (x < s' <= n)%nat -> v s' - d * INR s' <= v s - d * INR s) ->
    t <= v s - d * INR s /\ invariant (x + s) (v s).
  Proof.
    intros old Hk pace Hd Hs slower top. pose (a' := v s - d * INR s).
    enough (t <= a' /\ 0 < a' /\ K rho cap (a', d * (INR x + INR s), a' + d * INR s)) as (safe & Ha' & HK).
    { split; [assumption|]. right. exists a', d. rewrite plus_INR. do 2 (split; [assumption|]). split.
      - now replace (v s) with (a' + d * INR s) by (unfold a'; lra).
      - intros k' Hk'. specialize (top k' ltac:(lia)). unfold a'. lra. }
    pose proof (needed_meets x t k ltac:(lia)) as at_k. rewrite <- pace in at_k.
    pose proof (top k Hk) as beats_k. fold a' in beats_k.
    pose proof (lt_INR x k ltac:(lia)). pose proof (lt_INR x s ltac:(lia)). pose proof (pos_INR x).
    destruct old as [[-> ->]|(a & unit & Ha & Hunit & HK & below)].
    - simpl INR in *. assert (0 < d * INR k) by nra. assert (0 < a') by nra.
      do 2 (split; [lra|]). rewrite Rplus_0_l. apply first_phase; [assumption.. | lra | nra].
    - assert (longer : INR k <= INR s).
      { assert (v s <= rho * (t + d * (INR s - INR x))).
        { rewrite (needed_meets x t s) by lia. apply Rmult_le_compat_l; nra. }
        unfold a' in beats_k. apply (Rmult_le_reg_l ((rho - 1) * d)); [nra | lra]. }
      specialize (below k Hk). pose (d' := d / unit). assert (E : d = d' * unit) by (unfold d'; field; lra).
      replace (d * (INR x + INR s)) with (d' * (unit * INR x + unit * INR s)) by (rewrite E; ring).
      replace (d * INR s) with (d' * (unit * INR s)) by (rewrite E; ring).
      rewrite E in at_k, beats_k, Hd.
      apply (later_phase rho cap Hrho Hcap H2 a _ t d' (unit * INR k)); try assumption; try lra.
      all: clear - Hunit Hd longer H H1; nra.
  Qed.

  (** So after every phase the order is on target. *)
  Lemma run_on_target x t order :
    paced_phases f n best rho x t order -> invariant x t /\ on_target f n rho order x t.
  Proof.
    induction 1 as [|x t before k d s after _ [old on] Hk pace Hd steepest Hs top run].
    - split; [now left | apply on_target_start; [assumption | lra]].
    - rewrite best_value. destruct (phase_is_safe x t k d s) as [safe new]; auto.
      { intros s' Hs'. rewrite <- !best_value. auto. }
      split; [assumption|].
      assert (H1 : 1 <= rho) by lra.
      apply (on_target_whole_phase Hf n H1 (best s) before after x t s on (Hbest s) run); [lia|].
      intros i Hi. eapply Rle_trans; [apply (pace_line x t d); try assumption; (lia || lra)|].
      apply Rmult_le_compat_l; [lra|]. unfold guarantee. rewrite plus_INR.
      assert (0 < INR s) by (apply lt_0_INR; lia). pose proof (pos_INR i).
      assert ((v s - t) / INR s * INR s = v s - t) by (field; lra).
      assert (d <= (v s - t) / INR s) by nra. nra.
  Qed.

  (** Once the rule stops, the target holds from [x] on. *)
  Lemma stopped x t order :
    on_target f n rho order x t -> (forall k, (x < k <= n)%nat -> needed x t k <= 0) ->
    forall rest k, keeps f n (order ++ rest) rho k.
  Proof.
    intros on stop rest k. assert (H1 : 1 <= rho) by lra.
    destruct (le_lt_dec k x) as [|late]; [apply (on_target_keeps Hf n H1 _ _ x t); auto|].
    destruct (le_lt_dec n x) as [past|before].
    - pose proof (on_target_keeps Hf n H1 order rest x t x on ltac:(auto)) as at_x.
      rewrite keeps_iff, OPT_level in * by (assumption || lia).
      pose proof (monotone Hf _ _ (firstn_incl_le x k (order ++ rest) ltac:(lia))). nra.
    - apply (on_target_keeps Hf n H1 _ _ x t _ on). right.
      pose proof (pace_line x t 0 before (Rle_refl 0) stop k late). lra.
  Qed.
End Run.

(** The rule always comes to a stop, as [x] grows in every phase. *)
Lemma paced_stops f n best rho x t order :
  paced_phases f n best rho x t order ->
  exists x' t' order', paced_phases f n best rho x' t' order' /\
                       forall k, (x' < k <= n)%nat -> needed f best rho x' t' k <= 0.
Proof.
  revert t order.
  induction x as [x IH] using (well_founded_induction (well_founded_ltof _ (fun x => n - x)%nat)).
  intros t order run. destruct (le_lt_dec n x) as [|Hx]; [exists x, t, order; split; [assumption | lia]|].
  destruct (greatest_between (needed f best rho x t) x n Hx) as (k & Hk & steepest).
  set (d := needed f best rho x t k) in *. destruct (Rle_lt_dec d 0).
  - exists x, t, order. split; [assumption|]. intros k' ?%steepest. lra.
  - destruct (greatest_between (fun s => f (best s) - d * INR s) x n Hx) as (s & Hs & top).
    destruct (phase_exists f (best s) order) as (after & phase).
    apply (IH (x + s)%nat ltac:(unfold ltof; lia) (f (best s)) after).
    now apply (paced_next f n best rho x t order k d).
Qed.

(** With the target of a certificate, every run of Paced-Greedy keeps the target. *)
Theorem paced_greedy_sound rho cap tangents cuts :
  check_paced rho cap tangents cuts = true -> paced_greedy_within (Q2R rho).
Proof.
  intros (Hrho & Hcap & H2)%check_paced_sound f n order Hf
    (best & x & t & start & rest & Hbest & run & stop & ->).
  apply (stopped Hf n best Hbest _ Hrho x t); [|assumption].
  now apply (run_on_target Hf n best Hbest _ (Q2R cap)).
Qed.

(** Every function has a run, so the theorem above is not empty. *)
Lemma paced_greedy_runs rho f n : exists order, Permutation order (seq 0 n) /\ paced_greedy rho f n order.
Proof.
  destruct (paced_stops f n (best_set f n) rho _ _ _ (paced_start _ _ _ _)) as (x & t & start & run & stop).
  assert (NoDup start /\ incl start (seq 0 n)) as [distinct inside].
  { clear stop. induction run
      as [|x t before k d s after _ [] _ _ _ _ _ _ phase]; [split; [constructor | easy]|].
    destruct (phase_adds _ _ _ _ phase) as (added & -> & from_best & ? & _). split; [auto|].
    apply incl_app, (incl_tran from_best), best_set_optimum. assumption. }
  destruct (complete_order n start distinct inside) as (rest & whole).
  exists (start ++ rest). split; [assumption|].
  exists (best_set f n), x, t, start, rest. auto using best_set_optimum.
Qed.

(** What Paced-Greedy keeps is achievable. *)
Lemma paced_achievable rho : paced_greedy_within rho -> achievable (fun _ => True) rho.
Proof. intros H f n Hf. destruct (paced_greedy_runs rho f n) as (order & ? & ?). exists order. auto. Qed.

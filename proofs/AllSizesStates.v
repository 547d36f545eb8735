(** * States of a plan that never ends

    "States" in docs/all-sizes.md, and the facts on curves that its lemmas use. *)

From Coq Require Import Arith Lia List Lra Permutation Reals.
From Clevergreedy Require Import Statements Basics Phases.
Open Scope R_scope.

(** Units of measure: one element has the size [per_element], and [f] is multiplied by [per_value]. *)
Record units := {
  per_element : R; per_value : R; per_element_positive : 0 < per_element; per_value_positive : 0 < per_value
}.

Definition size (U : units) (k : nat) : R := per_element U * INR k.

(** A size is a positive multiple of the number of elements, so it adds and compares as that does. *)
Lemma size_add U j k : size U (j + k) = size U j + size U k.
Proof. unfold size. rewrite plus_INR. ring. Qed.

Lemma size_le U j k : (j <= k)%nat -> size U j <= size U k.
Proof. intros H%le_INR. pose proof (per_element_positive U). unfold size. nra. Qed.

Lemma size_lt U j k : (j < k)%nat <-> size U j < size U k.
Proof.
  pose proof (per_element_positive U). unfold size.
  split; [intros ?%lt_INR | intros; apply INR_lt]; nra.
Qed.

Lemma size_zero U : size U 0 = 0.
Proof. apply Rmult_0_r. Qed.

Lemma size_not_negative U k : 0 <= size U k.
Proof. rewrite <- (size_zero U). apply size_le. lia. Qed.

(** The first size from [y] on. *)
Lemma next_size U y : 0 <= y -> exists k, y <= size U k < y + size U 1.
Proof.
  intros Hy. assert (exists k, y <= size U k) as (k & H).
  { pose (z := y / per_element U). pose proof (per_element_positive U). destruct (archimed z) as [past _].
    exists (Z.to_nat (up z)). unfold size. rewrite INR_IZR_INZ.
    assert (IZR (up z) <= IZR (Z.of_nat (Z.to_nat (up z)))) by (apply IZR_le; lia).
    replace y with (per_element U * z) by (unfold z; field; lra). nra. }
  induction k as [|k IH].
  - exists O. pose proof (proj1 (size_lt U 0 1) (le_n _)). lra.
  - destruct (Rle_lt_dec y (size U k)); [auto|]. exists (k + 1)%nat.
    rewrite <- Nat.add_1_r in H. rewrite size_add in *. lra.
Qed.

Section Curve.
  Context {f : list nat -> R} (Hf : admissible f) (n : nat) {rho : R} (Hrho : 1 <= rho).

  (** A plan keeps the target until it is near enough to the value of all elements. *)
  Definition finished : Prop := exists x t, reaches f n rho x t /\ OPT f n n <= rho * t.

  (** A complete plan gives the order. *)
  Lemma finished_order :
    finished -> exists order, Permutation order (seq 0 n) /\ forall k, keeps f n order rho k.
  Proof.
    intros (x & t & plan & enough). destruct (reaches_order Hf n Hrho x t plan) as (order & whole & kept).
    exists order. split; [assumption|]. intros k. apply kept. right.
    pose proof (OPT_below_all f n k Hf). rewrite (OPT_level f n n) in enough by auto. lra.
  Qed.

  Section Measured.
    Variable U : units.
    Notation size := (size U).
    Definition F (k : nat) : R := per_value U * OPT f n k.

    (** In any units, the curve is not negative. *)
    Lemma F_not_negative k : 0 <= F k.
    Proof. apply Rmult_le_pos; [apply Rlt_le, U | now apply OPT_not_negative]. Qed.

    (** It does not fall. *)
    Lemma F_monotone j k : (j <= k)%nat -> F j <= F k.
    Proof. intros. apply Rmult_le_compat_l; [apply Rlt_le, U | now apply OPT_monotone]. Qed.

    (** It is level from [n] on. *)
    Lemma F_level k : (n <= k)%nat -> F k = F n.
    Proof. intros. unfold F. now rewrite !OPT_level. Qed.

    (** Its value for each element does not rise. *)
    Lemma F_density k s : (k <= s)%nat -> size k * F s <= size s * F k.
    Proof.
      intros H%(OPT_density f n k s Hf). apply (Rmult_le_compat_l (per_element U * per_value U)) in H.
      - unfold F, AllSizesStates.size. lra.
      - apply Rlt_le, Rmult_lt_0_compat; apply U.
    Qed.

    (** Past [x], some size maximises [F k - e k]. *)
    Lemma highest x e :
      0 <= e -> exists s, (x < s)%nat /\ forall k, (x < k)%nat -> F k <= F s + e * (size k - size s).
    Proof.
      intros He. destruct (greatest_between (fun k => F k - e * size k) x (S x + n))
        as (s & Hs & top); [lia|].
      exists s. split; [lia|]. intros k Hk. destruct (le_lt_dec k (S x + n)).
      - specialize (top k ltac:(lia)). lra.
      - specialize (top (S x + n)%nat ltac:(lia)). rewrite F_level in top |- * by lia.
        pose proof (size_le U (S x + n) k ltac:(lia)). nra.
    Qed.

    (** If [t] is not enough for ever, a least slope keeps the target from [(x, t)] on. *)
    Lemma least_pace x t :
      (x < n)%nat -> rho * t < F n ->
      exists d k, 0 < d /\ (x < k)%nat /\ F k = rho * (t + d * (size k - size x)) /\
                  forall k', (x < k')%nat -> F k' <= rho * (t + d * (size k' - size x)).
    Proof.
      intros Hx short. pose (slope k := (F k / rho - t) / (size k - size x)).
      assert (meets : forall k, (x < k)%nat -> F k = rho * (t + slope k * (size k - size x))).
      { intros k H%(size_lt U). unfold slope. field. lra. }
      destruct (greatest_between slope x n Hx) as (k & Hk & top).
      assert (early : forall k', (x < k' <= n)%nat -> F k' <= rho * (t + slope k * (size k' - size x))).
      { intros k' Hk'. rewrite meets by lia. apply Rmult_le_compat_l; [lra|].
        specialize (top k' Hk'). destruct Hk' as [?%(size_lt U) _]. nra. }
      pose proof (early n ltac:(lia)) as at_n. apply (size_lt U) in Hx.
      assert (0 < slope k * (size n - size x)) by nra. assert (0 < slope k) by nra.
      exists (slope k), k. repeat split; [assumption | lia | apply meets; lia |].
      intros k' Hk'. destruct (le_lt_dec k' n) as [|late]; [apply early; lia|]. rewrite F_level by lia.
      apply (Rle_trans _ _ _ at_n), Rmult_le_compat_l; [lra|]. apply (size_lt U) in late. nra.
    Qed.

    (** Some plan of [x] steps keeps the target, and guarantees at least [t]. *)
    Definition planned (x : nat) (t : R) : Prop := reaches f n rho x (t / per_value U).

    (** A plan guarantees every lower value too. *)
    Lemma planned_lower x t t' : planned x t -> t' <= t -> planned x t'.
    Proof.
      intros (order & []) ?. exists order. split; try assumption.
      pose proof (Rinv_0_lt_compat _ (per_value_positive U)). unfold Rdiv in *. nra.
    Qed.

    (** A plan that guarantees enough for the whole ground set is complete. *)
    Lemma planned_finished x t : planned x t -> F n <= rho * t -> finished.
    Proof.
      intros plan enough. eexists _, _. split; [exact plan|]. pose proof (per_value_positive U).
      apply (Rmult_le_reg_l (per_value U)); [assumption|]. unfold F in enough. field_simplify; lra.
    Qed.

    (** The conditions S0 to S3. The phase has the size [s]. *)
    Record state (x : nat) (t : R) (s : nat) (d : R) : Prop := {
      S0 : planned x t;
      S1 : (x < s)%nat /\ 0 < d /\ 0 <= t <= F s - d * size s;
      S2 : forall k, (x < k)%nat -> F k <= F s + d * (size k - size s);
      S3 : forall i, (1 <= i <= s)%nat -> F (x + i) <= rho * (t + (F s - t) * (size i / size s))
    }.

    (** The phase can be left after any step. *)
    Lemma leave_after x t s d i :
      state x t s d -> (i <= s)%nat -> planned (x + i) (t + (F s - t) * (size i / size s)).
    Proof.
      intros [past [Hs _] _ open] Hi. assert (0 < INR s) by (apply lt_0_INR; lia).
      pose proof (per_element_positive U). pose proof (per_value_positive U).
      assert (E : forall j, t + (F s - t) * (size j / size s) =
        per_value U * guarantee f n (t / per_value U) s j).
      { intros j. unfold guarantee, F, AllSizesStates.size. field. lra. }
      destruct (Nat.eq_dec i 0) as [->|].
      - rewrite Nat.add_0_r, size_zero. apply (planned_lower _ _ _ past). lra.
      - unfold planned. rewrite E. unfold Rdiv at 1. rewrite Rinv_r_simpl_m by lra.
        apply (reaches_phase Hf n Hrho); [assumption | lia |]. intros j Hj.
        specialize (open j ltac:(lia)). rewrite E in open. unfold F in open. nra.
    Qed.

    (** A phase is a state if it is at least as steep as a pace [p] that keeps the target. *)
    Lemma new_state x t s d p :
      planned x t -> (x < s)%nat -> 0 < d <= p -> 0 <= t <= F s - p * size s ->
      (forall k, (x < k)%nat -> F k <= F s + d * (size k - size s)) ->
      (forall k, (x < k)%nat -> F k <= rho * (t + p * (size k - size x))) ->
      state x t s d.
    Proof.
      intros past Hs Hd Ht line pace. pose proof (size_not_negative U x).
      pose proof (proj1 (size_lt U x s) Hs).
      split; [assumption | split; [assumption | nra] | assumption |]. intros i Hi.
      apply (Rle_trans _ _ _ (pace (x + i)%nat ltac:(lia))), Rmult_le_compat_l; [lra|]. rewrite size_add.
      assert (0 <= size i / size s)
        by (apply Rmult_le_pos; [apply size_not_negative | apply Rlt_le, Rinv_0_lt_compat; lra]).
      replace (p * _) with (p * size s * (size i / size s)) by (field; lra). nra.
    Qed.

    (** The first state, unless the function is 0. *)
    Lemma first_state : finished \/ state 0 0 1 (F 1 / size 1).
    Proof.
      assert (past : planned 0 0) by (unfold planned, Rdiv; rewrite Rmult_0_l; now apply reaches_start).
      pose proof (proj1 (size_lt U 0 1) (le_n _)) as one. rewrite size_zero in one.
      set (d := F 1 / size 1). assert (E : F 1 = d * size 1) by (unfold d; field; lra).
      assert (line : forall k, (0 < k)%nat -> F k <= d * size k).
      { intros k H%F_density. rewrite E in H. nra. }
      destruct (Rle_lt_dec d 0); [left | right].
      - apply (planned_finished _ _ past). rewrite <- (F_level (S n)) by lia.
        pose proof (line (S n) ltac:(lia)). pose proof (size_not_negative U (S n)). nra.
      - apply (new_state _ _ _ _ d past); [lia | lra | lra | |]; intros k H%line; [lra|].
        rewrite size_zero. pose proof (F_not_negative k). nra.
    Qed.
  End Measured.

  (** A state is one in all units. *)
  Lemma change_units U U' x t s d :
    let c := per_value U' / per_value U in
    state U x t s d -> state U' x (c * t) s (c * d * per_element U / per_element U').
  Proof.
    intros c [past (Hs & Hd & Ht) line open]. set (d' := _ / per_element U').
    pose proof (per_element_positive U). pose proof (per_element_positive U').
    pose proof (per_value_positive U). pose proof (per_value_positive U').
    assert (0 < c) by now apply Rdiv_lt_0_compat. assert (0 < INR s) by (apply lt_0_INR; lia).
    assert (EF : forall k, F U' k = c * F U k) by (intros; unfold F, c; field; lra).
    assert (Ed : forall k, d' * size U' k = c * (d * size U k)) by (intros; unfold size, d'; field; lra).
    split.
    - unfold planned. now replace (c * t / _) with (t / per_value U) by (unfold c; field; lra).
    - rewrite EF, Ed. split; [assumption|]. split; [|nra]. unfold d'.
      auto using Rdiv_lt_0_compat, Rmult_lt_0_compat.
    - intros k Hk%line. rewrite Rmult_minus_distr_l, !EF, !Ed. apply (Rmult_le_compat_l c) in Hk; lra.
    - intros i Hi%open.
      replace (size U' i / size U' s) with (size U i / size U s) by (unfold size; field; lra).
      rewrite !EF. apply (Rmult_le_compat_l c) in Hi; lra.
  Qed.
End Curve.

Arguments finished : clear implicits.
Arguments F : clear implicits.
Arguments planned : clear implicits.
Arguments state : clear implicits.

(** * Phases and plans

    Lemma 1 of docs/upper-bounds.md, and how phases are joined into an order that keeps a target. *)

From Coq Require Import Arith Classical Lia List Lra Permutation Reals.
From Clevergreedy Require Import Statements Basics.
Import ListNotations.
Open Scope R_scope.

(** A range of whole numbers that is not empty has a member at which [g] is greatest. *)
Lemma greatest_between (g : nat -> R) x n :
  (x < n)%nat -> exists k, (x < k <= n)%nat /\ forall k', (x < k' <= n)%nat -> g k' <= g k.
Proof.
  intros H. destruct (greatest g (seq (S x) (n - x))) as (k & Hk%in_seq & top).
  - destruct (n - x)%nat eqn:E; [lia | easy].
  - exists k. split; [lia|]. intros k' ?. apply top, in_seq. lia.
Qed.

(** ** One phase *)

(** A phase can always be run to its end. *)
Lemma phase_exists f A before : exists after, greedily f A before after.
Proof.
  induction before as [before IH]
    using (well_founded_induction (well_founded_ltof _ (fun B => length (missing A B)))).
  destruct (list_eq_dec Nat.eq_dec (missing A before) []) as [none|some].
  - exists before. apply none_missing. pose proof (missing_covers A before) as H. now rewrite none in H.
  - destruct (greatest (fun e => f (e :: before)) _ some) as (e & [HA HB]%in_missing & top).
    destruct (IH (before ++ [e])) as (after & run); [now apply missing_shrinks|].
    exists after. apply (take_best f A before e); try assumption. intros. now apply top, in_missing.
Qed.

(** A phase appends elements of its optimum, and repeats none. *)
Lemma phase_adds f A before after :
  greedily f A before after ->
  exists added, after = before ++ added /\ incl added A /\ (NoDup before -> NoDup after) /\
                (length added <= length (missing A before))%nat.
Proof.
  induction 1 as [order _|order e after HA HB _ _ (added & -> & inside & distinct & short)].
  - exists []. rewrite app_nil_r. repeat split; [easy | easy | simpl; lia].
  - exists (e :: added). pose proof (missing_shrinks A order e HA HB). repeat split.
    + now rewrite <- app_assoc.
    + now apply incl_cons.
    + auto using NoDup_snoc.
    + simpl. lia.
Qed.

(** Lemma 1. If at most [s] elements of [A] are missing, [i] steps gain the share [i / s] of what all gain. *)
Lemma lemma_1 f A before after :
  admissible f -> greedily f A before after ->
  forall s i, (length (missing A before) <= s)%nat -> (i <= s)%nat ->
  (INR s - INR i) * f before + INR i * f (A ++ before) <= INR s * f (firstn (length before + i) after).
Proof.
  intros Hf run. induction run as [order full|order e after HA HB top run IH]; intros s i few Hi.
  - rewrite firstn_all2 by lia. rewrite (same_elements Hf (A ++ order) order) by inclusion. lra.
  - destruct i as [|i].
    { destruct (phase_adds _ _ _ _ run) as (added & -> & _).
      rewrite <- app_assoc, firstn_app_2, app_nil_r. simpl. lra. }
    destruct s as [|s]; [lia|]. pose proof (missing_shrinks A order e HA HB) as fewer.
    assert (gain : f order <= f (e :: order)) by (apply (monotone Hf); inclusion).
    assert (share : f (A ++ order) - f order <= (INR s + 1) * (f (e :: order) - f order)).
    { pose proof (greedy_share Hf A order e top). apply le_INR in few. rewrite S_INR in few. nra. }
    specialize (IH s i ltac:(lia) ltac:(lia)).
    rewrite app_length, <- Nat.add_assoc, (value_snoc Hf) in IH.
    rewrite (same_elements Hf (A ++ order ++ [e]) (A ++ order)) in IH by inclusion.
    change (length [e] + i)%nat with (S i) in IH. rewrite !S_INR.
    destruct (Nat.eq_dec s 0) as [->|positive].
    + assert (i = 0)%nat as -> by lia. destruct (phase_adds _ _ _ _ run) as (added & -> & _).
      rewrite <- app_assoc, firstn_app_2. simpl in *. rewrite (value_snoc Hf). lra.
    + assert (0 < INR s) by (apply lt_0_INR; lia). assert (INR i <= INR s) by (apply le_INR; lia).
      apply (Rmult_le_reg_l (INR s)); [assumption|]. nra.
Qed.

(** ** Plans *)

Section Plans.
  Context {f : list nat -> R} (Hf : admissible f) (n : nat) {rho : R} (Hrho : 1 <= rho).
  Notation v := (OPT f n).

  (** The start of an order: at most [x] elements, worth at least [t], that keep the target up to [x]. *)
  Record on_target (order : list nat) (x : nat) (t : R) : Prop := {
    distinct : NoDup order;
    inside : incl order (seq 0 n);
    short : (length order <= x)%nat;
    worth : t <= f order;
    kept : forall k, (k <= x)%nat -> v k <= rho * f (firstn k order)
  }.

  (** The guarantee after [i] steps of a phase of the size [s] that starts from [t]. *)
  Definition guarantee (t : R) (s i : nat) : R := t + INR i * ((v s - t) / INR s).

  (** The empty order is on target. *)
  Lemma on_target_start : on_target [] 0 0.
  Proof.
    pose proof (not_negative Hf []). split; [constructor | easy | easy | easy |].
    intros k ->%Nat.le_0_r. rewrite OPT_zero. simpl. nra.
  Qed.

  (** Lemma 1 in the manual's form. *)
  Lemma phase_guarantee A before after t s i :
    optimum f n s A -> greedily f A before after -> t <= f before -> (0 < s)%nat -> (i <= s)%nat ->
    guarantee t s i <= f (firstn (length before + i) after).
  Proof.
    intros best run Ht Hs%lt_0_INR Hi.
    assert (few : (length (missing A before) <= s)%nat).
    { pose proof (missing_length A before). destruct best as (_ & ? & _). lia. }
    pose proof (lemma_1 f A before after Hf run s i few Hi).
    assert (v s <= f (A ++ before)).
    { rewrite <- (optimum_value _ _ _ _ best). apply (monotone Hf). inclusion. }
    pose proof (pos_INR i). apply le_INR in Hi. apply (Rmult_le_reg_l (INR s)); [assumption|].
    replace (INR s * guarantee t s i) with ((INR s - INR i) * t + INR i * v s)
      by (unfold guarantee; field; lra).
    nra.
  Qed.

  (** The phase [(s, j)] stays on target if its guarantee does. *)
  Lemma on_target_phase A before after x t s j :
    on_target before x t -> optimum f n s A -> greedily f A before after -> (1 <= j <= s)%nat ->
    (forall i, (1 <= i <= j)%nat -> v (x + i) <= rho * guarantee t s i) ->
    on_target (firstn (length before + j) after) (x + j) (guarantee t s j).
  Proof.
    intros [Hd Hin Hx Ht Hk] best run Hj open.
    pose proof (fun i => phase_guarantee A before after t s i best run Ht ltac:(lia)) as bound.
    destruct (phase_adds _ _ _ _ run) as (added & -> & from_A & Hd' & _). split.
    - specialize (Hd' Hd). rewrite <- (firstn_skipn (length before + j)) in Hd'.
      revert Hd'. generalize (skipn (length before + j) (before ++ added)).
      induction l as [|e l IH]; [now rewrite app_nil_r | eauto using NoDup_remove_1].
    - apply (incl_tran (firstn_incl _ _)), incl_app, (incl_tran from_A), best. assumption.
    - rewrite firstn_length. lia.
    - apply bound. lia.
    - intros k Hle. destruct (le_lt_dec k x) as [old|new].
      + apply (Rle_trans _ _ _ (Hk k old)), Rmult_le_compat_l; [lra|].
        rewrite firstn_app_2. apply (monotone Hf), firstn_incl_app.
      + replace k with (x + (k - x))%nat at 1 by lia.
        apply (Rle_trans _ _ _ (open (k - x)%nat ltac:(lia))), Rmult_le_compat_l; [lra|].
        apply (Rle_trans _ _ _ (bound (k - x)%nat ltac:(lia))).
        rewrite firstn_firstn. apply (monotone Hf), firstn_incl_le. lia.
  Qed.

  (** A whole phase ends at the value of its optimum. *)
  Lemma guarantee_whole t s : (0 < s)%nat -> guarantee t s s = v s.
  Proof. intros Hs%lt_0_INR. unfold guarantee. field. lra. Qed.

  (** A whole phase stays on target if its guarantee does, and reaches its optimum. *)
  Lemma on_target_whole_phase A before after x t s :
    on_target before x t -> optimum f n s A -> greedily f A before after -> (0 < s)%nat ->
    (forall i, (1 <= i <= s)%nat -> v (x + i) <= rho * guarantee t s i) ->
    on_target after (x + s) (v s).
  Proof.
    intros old best run Hs open. rewrite <- (guarantee_whole t s Hs).
    rewrite <- (firstn_all2 (n := length before + s) after).
    - apply (on_target_phase A); auto.
    - destruct (phase_adds _ _ _ _ run) as (added & -> & _ & _ & few). rewrite app_length.
      pose proof (missing_length A before). destruct best as (_ & ? & _). lia.
  Qed.

  (** Whatever follows, the target is kept up to [x], and later while [t] is enough. *)
  Lemma on_target_keeps start rest x t k :
    on_target start x t -> (k <= x)%nat \/ v k <= rho * t -> keeps f n (start ++ rest) rho k.
  Proof.
    intros [_ _ Hx Ht Hk] H. apply keeps_iff.
    pose proof (monotone Hf _ _ (firstn_incl_app k start rest)) as more.
    destruct (le_lt_dec k x) as [early|late].
    - specialize (Hk k early). nra.
    - destruct H; [lia|]. rewrite (firstn_all2 (n := k) start) in more by lia. nra.
  Qed.

  (** Some start of an order is on target, with at most [x] elements that are worth at least [t]. *)
  Definition reaches (x : nat) (t : R) : Prop := exists order, on_target order x t.

  (** The empty order reaches 0. *)
  Lemma reaches_start : reaches 0 0.
  Proof. exists []. apply on_target_start. Qed.

  (** A phase whose guarantee keeps the target reaches that guarantee. *)
  Lemma reaches_phase x t s j :
    reaches x t -> (1 <= j <= s)%nat ->
    (forall i, (1 <= i <= j)%nat -> v (x + i) <= rho * guarantee t s i) ->
    reaches (x + j) (guarantee t s j).
  Proof.
    intros (before & old) Hj open. destruct (phase_exists f (best_set f n s) before) as (after & run).
    eexists. exact (on_target_phase _ _ _ _ _ _ _ old (best_set_optimum f n s) run Hj open).
  Qed.

  (** No more than the optimum is reached. *)
  Lemma reaches_below_OPT x t : reaches x t -> t <= v x.
  Proof. intros (order & [_ Hin Hx Ht _]). now apply (Rle_trans _ _ _ Ht), OPT_above. Qed.

  (** Of the values that are reached at one size, one is the greatest. It meets the target. *)
  Lemma reaches_best x t :
    reaches x t -> exists top, reaches x top /\ v x <= rho * top /\ forall t', reaches x t' -> t' <= top.
  Proof.
    intros (order & old).
    assert (among : forall l, exists B, on_target B x (f B) /\
                      forall C t', In C l -> on_target C x t' -> t' <= f B).
    { induction l as [|C l (B & HB & top)].
      - exists order. split; [destruct old; split; auto; lra | easy].
      - destruct (classic (exists t', on_target C x t' /\ f B < t')) as [(t' & HC & higher)|no].
        + exists C. split; [destruct HC; split; auto; lra|].
          intros D u [<-|HD] Hu; [apply Hu|]. pose proof (top D u HD Hu). destruct HC. lra.
        + exists B. split; [assumption|]. intros D u [<-|HD] Hu; [|eauto].
          apply Rnot_lt_le. eauto. }
    destruct (among (candidates n x)) as (B & HB & top). exists (f B). repeat split.
    - now exists B.
    - rewrite <- (firstn_all2 (n := x) B) by apply HB. now apply HB.
    - intros t' (C & HC). apply (top C); [apply in_candidates; split; apply HC | assumption].
  Qed.

  (** The other elements follow. *)
  Lemma reaches_order x t :
    reaches x t ->
    exists order, Permutation order (seq 0 n) /\
                  forall k, (k <= x)%nat \/ v k <= rho * t -> keeps f n order rho k.
  Proof.
    intros (start & old). destruct (complete_order n start) as (rest & whole); try apply old.
    exists (start ++ rest). split; [assumption|]. intros k. now apply on_target_keeps.
  Qed.
End Plans.

Arguments on_target : clear implicits.
Arguments guarantee : clear implicits.
Arguments reaches : clear implicits.

(** ** The curve of optima *)

(** No optimum is negative. *)
Lemma OPT_not_negative f n k : admissible f -> 0 <= OPT f n k.
Proof. intros Hf. apply (not_negative Hf). Qed.

(** [OPT(k) / k] does not rise, by Lemma 1 for the phase [(s, k)]. *)
Lemma OPT_density f n k s : admissible f -> (k <= s)%nat -> INR k * OPT f n s <= INR s * OPT f n k.
Proof.
  intros Hf Hk. destruct (Nat.eq_dec s 0) as [->|Hs]; [apply Nat.le_0_r in Hk as ->; lra|].
  destruct (phase_exists f (best_set f n s) []) as (after & run).
  pose proof (best_set_optimum f n s) as best.
  pose proof (phase_guarantee Hf n _ _ _ 0 s k best run (not_negative Hf []) ltac:(lia) Hk) as bound.
  assert (0 < INR s) by (apply lt_0_INR; lia).
  replace (INR k * OPT f n s) with (INR s * guarantee f n 0 s k) by (unfold guarantee; field; lra).
  apply Rmult_le_compat_l, (Rle_trans _ _ _ bound), OPT_above; [lra | | apply firstn_le_length].
  destruct (phase_adds _ _ _ _ run) as (added & -> & from_best & _).
  apply (incl_tran (firstn_incl _ _)), (incl_tran from_best), best.
Qed.

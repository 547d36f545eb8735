(** * Clever-Greedy has runs

    Every function has a run, so a bound on all runs says something, and every run is an order of
    the whole ground set. More exactly, any phases that follow the rule can be continued to a run. *)

From Coq Require Import Arith Classical Lia List Lra Permutation Reals.
From Clevergreedy Require Import Statements Basics Phases.
Import ListNotations.
Open Scope R_scope.

(** On the curve of optima [v], the length [k] is a choice after the length [j]. *)
Definition densest (v : nat -> R) (j k : nat) : Prop :=
  (j < k)%nat /\ forall k', (j < k')%nat -> (v k' - v j) / INR k' <= (v k - v j) / INR k.

Section Runs.
  Context {f : list nat -> R} (Hf : admissible f) (n : nat).

  (** The densities do not depend on which optima are used. *)
  Lemma density_of_optima best j k :
    (forall k, optimum f n k (best k)) -> density f best j k = (OPT f n k - OPT f n j) / INR k.
  Proof. intros H. unfold density. now rewrite !(optimum_value _ _ _ _ (H _)). Qed.

  (** With some optima, some phases build [order], and the last of them has the length [k]. *)
  Definition so_far (k : nat) (order : list nat) : Prop :=
    exists best, (forall k, optimum f n k (best k)) /\ phases f n best k order.

  (** At first there is no phase. *)
  Lemma so_far_start : so_far 0 [].
  Proof. exists (best_set f n). split; [apply best_set_optimum | constructor]. Qed.

  (** The phases so far have not looked inside any larger optimum. *)
  Lemma other_optima best best' k order :
    (forall k, optimum f n k (best k)) -> (forall k, optimum f n k (best' k)) ->
    phases f n best k order -> (forall j, (j <= k)%nat -> best' j = best j) -> phases f n best' k order.
  Proof.
    intros H H'. induction 1 as [|j before k after _ IH left longer top run]; intros same; [constructor|].
    apply (next_phase f n best' j before); try assumption.
    - apply IH. intros. apply same. lia.
    - intros k' Hk'%top. now rewrite !density_of_optima in * by assumption.
    - now rewrite same.
  Qed.

  (** So the next phase may use any optimum of its length. *)
  Lemma so_far_phase j before k A after :
    so_far j before -> ~ incl (seq 0 n) before -> densest (OPT f n) j k ->
    optimum f n k A -> greedily f A before after -> so_far k after.
  Proof.
    intros (best & H & earlier) left [longer top] HA run.
    set (best' := fun i => if Nat.eq_dec i k then A else best i).
    assert (H' : forall i, optimum f n i (best' i)).
    { intros i. unfold best'. now destruct (Nat.eq_dec i k) as [->|]. }
    exists best'. split; [assumption|]. apply (next_phase f n best' j before); try assumption.
    - apply (other_optima best); try assumption.
      intros i ?. unfold best'. destruct (Nat.eq_dec i k); [lia | reflexivity].
    - intros k' Hk'%top. now rewrite !density_of_optima.
    - unfold best'. now destruct (Nat.eq_dec k k).
  Qed.

  (** Some length is densest, because [OPT] is level from [n] on. *)
  Lemma densest_exists j : exists k, densest (OPT f n) j k.
  Proof.
    set (m := S (j + n)).
    destruct (greatest_between (fun k => (OPT f n k - OPT f n j) / INR k) j m) as (k & Hk & top); [lia|].
    exists k. split; [lia|]. intros k' ?. destruct (le_lt_dec k' m) as [|beyond]; [apply top; lia|].
    eapply Rle_trans; [|apply (top m); lia]. rewrite (OPT_level f n k'), (OPT_level f n m) by (easy || lia).
    pose proof (OPT_below_all f n j Hf). apply Rmult_le_compat_l; [lra|].
    apply Rinv_le_contravar; [apply lt_0_INR | apply le_INR]; lia.
  Qed.

  (** A phase ends with all of its optimum. *)
  Lemma phase_ends A before after : greedily f A before after -> incl A after.
  Proof. now induction 1. Qed.

  (** The lengths grow, and the first that reaches [n] may take the ground set for its optimum. *)
  Lemma so_far_continues j start : so_far j start -> exists rest, clever_greedy f n (start ++ rest).
  Proof.
    assert (stop : forall k order, so_far k order -> incl (seq 0 n) order -> clever_greedy f n order).
    { intros k order (best & ? & ?) ?. now exists best, k. }
    revert start. induction j as [j IH] using (well_founded_induction (Nat.gt_wf n)). intros start Hj.
    destruct (classic (incl (seq 0 n) start)) as [full|left]; [exists []; rewrite app_nil_r; eauto|].
    destruct (densest_exists j) as (k & Hk). destruct (le_lt_dec n k) as [long|short].
    - destruct (phase_exists f (seq 0 n) start) as (after & run).
      destruct (phase_adds _ _ _ _ run) as (added & -> & _). exists added.
      apply (stop k); [|exact (phase_ends _ _ _ run)].
      apply (so_far_phase j start k (seq 0 n)); try assumption.
      repeat split; [apply incl_refl | now rewrite seq_length | intros; now apply monotone].
    - destruct (phase_exists f (best_set f n k) start) as (after & run).
      destruct (IH k ltac:(destruct Hk; lia) after) as (rest & whole).
      { apply (so_far_phase j start k (best_set f n k)); auto using best_set_optimum. }
      destruct (phase_adds _ _ _ _ run) as (added & -> & _). exists (added ++ rest). now rewrite app_assoc.
  Qed.
End Runs.

Arguments so_far : clear implicits.

(** Every admissible function has a run. *)
Theorem run_exists f n : admissible f -> exists order, clever_greedy f n order.
Proof. intros Hf. exact (so_far_continues Hf n 0 [] (so_far_start n)). Qed.

(** Every run lists each element of the ground set once. *)
Theorem run_is_order f n order : clever_greedy f n order -> Permutation order (seq 0 n).
Proof.
  intros (best & last & optima & run & full).
  assert (NoDup order /\ incl order (seq 0 n)) as [distinct inside].
  { clear full. induction run as [|j before k after _ [? ?] _ _ _ run]; [split; [constructor | easy]|].
    destruct (phase_adds _ _ _ _ run) as (added & -> & from_best & ? & _). split; [auto|].
    apply incl_app, (incl_tran from_best), optima. assumption. }
  apply NoDup_Permutation; [assumption | apply seq_NoDup | split; auto].
Qed.

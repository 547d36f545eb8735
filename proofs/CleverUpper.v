(** * The paper's analysis of Clever-Greedy: from a function [h] to the ratio

    A run stays above the lower lines of CleverCurve.v, and so within [rho]. *)

From Coq Require Import Arith Lia List Lra Reals.
From Clevergreedy Require Import Statements Basics Phases CleverRuns CleverCurve.
Import ListNotations.
Open Scope R_scope.

Section Run.
  Context {f : list nat -> R} (Hf : admissible f) (n : nat).
  Context (best : nat -> list nat) (optima : forall k, optimum f n k (best k)).

  (** The paper's Algorithm 2, which numbers the phases: phase [j] has the length [k j], and ends
      with the order [held j]. *)
  Definition numbered (k : nat -> nat) (held : nat -> list nat) (last : nat) : Prop :=
    k 0%nat = 0%nat /\ held 0%nat = [] /\
    forall j, (j < last)%nat ->
    densest (OPT f n) (k j) (k (S j)) /\ greedily f (best (k (S j))) (held j) (held (S j)).

  (** The phases of every run can be numbered. *)
  Lemma numbering size order :
    phases f n best size order ->
    exists k held last, numbered k held last /\ k last = size /\ held last = order.
  Proof.
    induction 1 as [|? ? size order _ (k & held & last & (k0 & held0 & steps) & <- & <-) _ longer top run].
    - now exists (fun _ => 0%nat), (fun _ => []), 0%nat.
    - exists (fun j => if j <=? last then k j else size),
             (fun j => if j <=? last then held j else order), (S last).
      rewrite (leb_correct_conv last (S last)) by lia. do 3 (split; try easy).
      intros j Hj. rewrite (leb_correct j last) by lia.
      destruct (Nat.leb_spec (S j) last); [now apply steps|].
      replace j with last by lia. repeat split; try assumption.
      intros k' Hk'%top. now rewrite !(density_of_optima n) in Hk'.
  Qed.

  Context {k held last} (run : numbered k held last).

  (** Their lengths are as CleverCurve.v needs them. *)
  Lemma run_schedule : schedule (OPT f n) k last.
  Proof. split; [intros; now apply OPT_not_negative | apply OPT_monotone | apply run | apply run]. Qed.

  (** Each phase adds its optimum greedily. *)
  Lemma run_phase j : (j < last)%nat -> greedily f (best (k (S j))) (held j) (held (S j)).
  Proof. apply run. Qed.

  (** A phase adds no more elements than its length. *)
  Lemma held_length j : (j <= last)%nat -> (length (held j) <= K k j)%nat.
  Proof.
    induction j as [|j IH]; intros Hj; [now destruct run as (_ & -> & _)|].
    destruct (phase_adds _ _ _ _ (run_phase j Hj)) as (added & -> & _ & _ & few).
    pose proof (missing_length (best (k (S j))) (held j)). destruct (optima (k (S j))) as (_ & ? & _).
    rewrite app_length. simpl. lia.
  Qed.

  (** Later phases only append. *)
  Lemma held_prefix i j m : (i <= j <= last)%nat -> incl (firstn m (held i)) (firstn m (held j)).
  Proof.
    intros [Hi Hj]. induction Hi as [|j _ IH]; [apply incl_refl|].
    destruct (phase_adds _ _ _ _ (run_phase j Hj)) as (added & -> & _).
    apply (incl_tran (IH ltac:(lia))), firstn_incl_app.
  Qed.

  (** A phase ends at least as high as its optimum. *)
  Lemma lem_1 j : (j <= last)%nat -> V (OPT f n) k j <= f (held j).
  Proof.
    intros Hj. unfold V. destruct j as [|j].
    - destruct run as (-> & -> & _). rewrite OPT_zero. lra.
    - rewrite <- (optimum_value _ _ _ _ (optima _)). apply (monotone Hf), (phase_ends _ _ _ (run_phase j Hj)).
  Qed.

  (** During a phase, the order stays above its lower line. This is the manual's Lemma 1. *)
  Lemma algocurve j m :
    (j < last)%nat -> (K k j <= m <= K k (S j))%nat ->
    lower_line (OPT f n) k j (INR m) <= f (firstn m (held last)).
  Proof.
    intros Hj Hm. simpl in Hm. pose proof (held_length j ltac:(lia)).
    assert (k j < k (S j))%nat by now apply run.
    unfold lower_line. rewrite <- minus_INR by lia. eapply Rle_trans.
    - apply (phase_guarantee Hf n _ _ _ _ _ _ (optima _) (run_phase j Hj)); [apply lem_1|..]; lia.
    - apply (monotone Hf), (incl_tran (m := firstn m (held (S j))));
        [apply firstn_incl_le | apply held_prefix]; lia.
  Qed.
End Run.

(** The paper's main theorem, for any [h] with its properties. *)
Theorem main_upper h rho : properties h rho -> clever_greedy_within rho.
Proof.
  intros Hh f n order Hf (best & size & optima & run & full) m. apply keeps_iff.
  apply (numbering n best optima) in run as (k & held & last & run & _ & <-).
  pose proof (rho_at_least_one Hh). destruct (le_lt_dec (K k last) m) as [late|early].
  - pose proof (held_length n best optima run last (le_n _)). rewrite firstn_all2 by lia.
    pose proof (OPT_below_all f n m Hf). pose proof (monotone Hf _ _ full).
    pose proof (not_negative Hf (held last)). nra.
  - destruct (phase_of_size m last early) as (j & Hj & Hm).
    pose proof (good_approx_from_start Hh (run_schedule Hf n best run) j m Hj ltac:(lia)).
    pose proof (algocurve Hf n best optima run j m Hj ltac:(lia)). nra.
Qed.

(** * The admissible functions are the usual ones

    The paper takes a function on the subsets of a finite ground set that is not negative, is monotone,
    and has [f(A) + f(B) >= f(A or B) + f(A and B)]. [admissible] speaks of diminishing gains, and of
    all finite sets of numbers. Neither makes a difference. *)

From Coq Require Import Arith Lia List Lra Reals.
From Clevergreedy Require Import Statements Basics.
Import ListNotations.
Open Scope R_scope.

(** [common] is the intersection. *)
Lemma in_common A B e : In e (common A B) <-> In e A /\ In e B.
Proof. unfold common. rewrite filter_In. destruct (in_dec Nat.eq_dec e B); intuition discriminate. Qed.

(** Decides an inclusion between lists that are also built with [common]. *)
Ltac with_common :=
  let x := fresh "x" in
  intro x; repeat match goal with H : incl _ _ |- _ => specialize (H x) end;
  repeat (progress (cbn [In app]; rewrite ?in_app_iff, ?in_common)); tauto.

(** If the gains of elements diminish, so do those of sets. *)
Lemma diminishing_sets f A B C : admissible f -> incl A B -> f (C ++ B) - f B <= f (C ++ A) - f A.
Proof.
  intros Hf H. induction C as [|e C IH]; simpl; [lra|].
  pose proof (diminishing Hf (C ++ A) (C ++ B) e ltac:(inclusion)). lra.
Qed.

(** Diminishing gains is equivalent to the inequality for unions and intersections. *)
Theorem admissible_iff_usual f : admissible f <-> usual (fun _ => True) f.
Proof.
  split.
  - intros Hf A B _ _. repeat split; [now apply not_negative | now apply monotone |].
    pose proof (diminishing_sets f (common A B) B A Hf ltac:(with_common)).
    pose proof (monotone Hf (A ++ common A B) A ltac:(with_common)). lra.
  - intros H. assert (grows : forall A B, incl A B -> f A <= f B) by (intros A B; now apply H).
    repeat split; [now apply (H [] []) | assumption |]. intros A B e inside.
    destruct (H (e :: A) B I I) as (_ & _ & ?).
    pose proof (grows (e :: B) ((e :: A) ++ B) ltac:(with_common)).
    pose proof (grows A (common (e :: A) B) ltac:(with_common)). lra.
Qed.

(** A function on the subsets of [n] elements extends to an admissible one: other numbers are worthless. *)
Theorem usual_extends n f :
  usual (fun A => incl A (seq 0 n)) f ->
  exists g, admissible g /\ forall A, incl A (seq 0 n) -> g A = f A.
Proof.
  intros H. set (U := seq 0 n) in *. exists (fun A => f (common A U)).
  assert (grows : forall A B, incl A B -> incl B U -> f A <= f B).
  { intros A B ? ?. apply H; eauto using incl_tran. }
  split.
  - apply admissible_iff_usual. intros A B _ _.
    destruct (H (common A U) (common B U)) as (? & _ & split); [with_common..|].
    repeat split; [assumption | intros; apply grows; with_common |].
    eapply Rle_trans; [|exact split]. apply Rplus_le_compat; apply grows; with_common.
  - intros A inside. apply Rle_antisym; apply grows; with_common.
Qed.

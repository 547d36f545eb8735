(** * Basic facts on lists, admissible functions and their optima *)

From Coq Require Import Arith Lia List Lra Permutation Reals.
From Clevergreedy Require Import Statements.
Import ListNotations.
Open Scope R_scope.

(** ** Lists as sets *)

(** Decides an inclusion between lists that are built with [::] and [++]. *)
Ltac inclusion :=
  let x := fresh "x" in
  intro x;
  repeat match goal with H : incl _ _ |- _ => specialize (H x) end;
  repeat (progress (simpl in *; rewrite ?in_app_iff in * ));
  solve [intuition (subst; auto)].

(** The elements of [A] that [B] lacks, each once. *)
Definition missing (A B : list nat) : list nat :=
  nodup Nat.eq_dec (filter (fun e => if in_dec Nat.eq_dec e B then false else true) A).

(** What it means to be missing. *)
Lemma in_missing A B e : In e (missing A B) <-> In e A /\ ~ In e B.
Proof.
  unfold missing. rewrite nodup_In, filter_In.
  destruct (in_dec Nat.eq_dec e B); intuition discriminate.
Qed.

(** No missing element is listed twice. *)
Lemma missing_NoDup A B : NoDup (missing A B).
Proof. apply NoDup_nodup. Qed.

(** No more can be missing than [A] has. *)
Lemma missing_length A B : (length (missing A B) <= length A)%nat.
Proof. apply NoDup_incl_length; [apply missing_NoDup|]. intros e He. now apply in_missing in He. Qed.

(** [B] and what it lacks of [A] hold all of [A]. *)
Lemma missing_covers A B : incl A (missing A B ++ B).
Proof.
  intros e He. rewrite in_app_iff, in_missing. destruct (in_dec Nat.eq_dec e B); auto.
Qed.

(** Taking a missing element leaves fewer. *)
Lemma missing_shrinks A B e :
  In e A -> ~ In e B -> (length (missing A (B ++ [e])) < length (missing A B))%nat.
Proof.
  intros HA HB. apply (NoDup_incl_length (l := e :: missing A (B ++ [e]))).
  - constructor; [|apply missing_NoDup]. rewrite in_missing, in_app_iff. simpl. tauto.
  - intros x [<-|Hx]; rewrite in_missing, ?in_app_iff in *; tauto.
Qed.

(** Two lists without repeats or common elements have no repeats together. *)
Lemma NoDup_append (A B : list nat) :
  NoDup A -> NoDup B -> (forall e, In e A -> ~ In e B) -> NoDup (A ++ B).
Proof.
  induction 1 as [|a A Ha _ IH]; intros HB apart; simpl in *; [assumption|].
  constructor; [rewrite in_app_iff; firstorder | auto].
Qed.

(** A new element at the end makes no repeat. *)
Lemma NoDup_snoc (A : list nat) e : NoDup A -> ~ In e A -> NoDup (A ++ [e]).
Proof. intros. apply (Permutation_NoDup (Permutation_cons_append A e)). now constructor. Qed.

(** A list of distinct elements is the start of an order of the whole ground set. *)
Lemma complete_order n A :
  NoDup A -> incl A (seq 0 n) -> exists rest, Permutation (A ++ rest) (seq 0 n).
Proof.
  intros distinct inside. exists (missing (seq 0 n) A). apply NoDup_Permutation.
  - apply NoDup_append; [assumption | apply missing_NoDup |]. intros e. rewrite in_missing. tauto.
  - apply seq_NoDup.
  - intros e. rewrite in_app_iff, in_missing. destruct (in_dec Nat.eq_dec e A); intuition.
Qed.

(** A prefix lies in the list, in a longer prefix, and in the same prefix of a longer list. *)
Lemma firstn_incl k (A : list nat) : incl (firstn k A) A.
Proof. rewrite <- (firstn_skipn k A) at 2. apply incl_appl, incl_refl. Qed.

Lemma firstn_incl_le j k (A : list nat) : (j <= k)%nat -> incl (firstn j A) (firstn k A).
Proof. intros H. rewrite <- (Nat.min_l j k H), <- firstn_firstn. apply firstn_incl. Qed.

Lemma firstn_incl_app k (A B : list nat) : incl (firstn k A) (firstn k (A ++ B)).
Proof. rewrite firstn_app. apply incl_appl, incl_refl. Qed.

(** ** Sums and maxima *)

(** The sum of [g] over a list. *)
Definition sum {X} (g : X -> R) (l : list X) : R := fold_right (fun x rest => g x + rest) 0 l.

(** A sum is at most its number of terms times a bound on each. *)
Lemma sum_bound {X} (g : X -> R) l m :
  (forall x, In x l -> g x <= m) -> sum g l <= INR (length l) * m.
Proof.
  induction l as [|x l IH]; intros H; [simpl; lra|].
  change (g x + sum g l <= INR (S (length l)) * m). rewrite S_INR.
  pose proof (H x (in_eq x l)). assert (sum g l <= INR (length l) * m) by auto with datatypes. lra.
Qed.

(** A list that is not empty has a member at which [g] is greatest. *)
Lemma greatest {X} (g : X -> R) l :
  l <> [] -> {x | In x l /\ forall y, In y l -> g y <= g x}.
Proof.
  induction l as [|a [|b l] IH]; [easy | |]; intros _.
  - exists a. split; [now left|]. intros y [<-|[]]. lra.
  - destruct IH as (x & Hx & top); [easy|]. destruct (Rle_lt_dec (g a) (g x)).
    + exists x. split; [now right|]. intros y [<-|Hy]; auto.
    + exists a. split; [now left|]. intros y [<-|Hy]; [|apply top in Hy]; lra.
Qed.

(** ** Admissible functions *)

Section Admissible.
  Context {f : list nat -> R} (Hf : admissible f).

  (** A larger set is worth no less. *)
  Lemma monotone A B : incl A B -> f A <= f B.
  Proof. apply Hf. Qed.

  (** An element gains no more in a larger set. *)
  Lemma diminishing A B e : incl A B -> f (e :: B) - f B <= f (e :: A) - f A.
  Proof. apply Hf. Qed.

  (** No set is worth less than 0. *)
  Lemma not_negative A : 0 <= f A.
  Proof. apply Rle_trans with (f []); [apply Hf | apply monotone, incl_nil_l]. Qed.

  (** [f] ignores order and repeats. *)
  Lemma same_elements A B : incl A B -> incl B A -> f A = f B.
  Proof. intros. apply Rle_antisym; now apply monotone. Qed.

  (** So an element may be added at either end. *)
  Lemma value_snoc A e : f (A ++ [e]) = f (e :: A).
  Proof. apply same_elements; inclusion. Qed.

  (** The gain of a set is at most the sum of its elements' gains. *)
  Lemma gain_of_set A B : f (A ++ B) - f B <= sum (fun e => f (e :: B) - f B) A.
  Proof.
    induction A as [|e A IH]; simpl; [lra|].
    assert (f (e :: A ++ B) - f (A ++ B) <= f (e :: B) - f B) by (apply diminishing; inclusion). lra.
  Qed.

  (** So a missing element of the greatest gain has at least its share of what all of [A] gains. *)
  Lemma greedy_share A B e :
    (forall e', In e' A -> ~ In e' B -> f (e' :: B) <= f (e :: B)) ->
    f (A ++ B) - f B <= INR (length (missing A B)) * (f (e :: B) - f B).
  Proof.
    intros top. pose proof (gain_of_set (missing A B) B).
    assert (f (A ++ B) <= f (missing A B ++ B)).
    { apply monotone, incl_app; [apply missing_covers | inclusion]. }
    enough (sum (fun x => f (x :: B) - f B) (missing A B)
            <= INR (length (missing A B)) * (f (e :: B) - f B)) by lra.
    apply sum_bound. intros x [HA HB]%in_missing. specialize (top x HA HB). lra.
  Qed.
End Admissible.

(** ** Optima *)

(** All lists of at most [k] elements of the ground set. *)
Fixpoint candidates (n k : nat) : list (list nat) :=
  match k with
  | O => [[]]
  | S k => [] :: flat_map (fun e => map (cons e) (candidates n k)) (seq 0 n)
  end.

(** That list is complete, and has nothing else. *)
Lemma in_candidates n k A : In A (candidates n k) <-> incl A (seq 0 n) /\ (length A <= k)%nat.
Proof.
  revert A. induction k as [|k IH]; intros A; simpl.
  - split; [intros [<-|[]]; now split | destruct A; simpl; [auto | lia]].
  - rewrite in_flat_map. split.
    + intros [<-|(e & He & (B & <- & [HB Hk]%IH)%in_map_iff)]; simpl.
      * split; [easy | lia].
      * split; [now apply incl_cons | lia].
    + destruct A as [|e A]; [auto|]. intros [[He HA]%incl_cons_inv Hk]. right. exists e.
      split; [assumption|]. apply in_map, IH. simpl in Hk. split; [assumption | lia].
Qed.

(** Every size has an optimum. *)
Lemma optimum_exists f n k : {A | optimum f n k A}.
Proof.
  destruct (greatest f (candidates n k)) as (A & HA & top); [now destruct k|].
  exists A. apply in_candidates in HA as [inside small]. repeat split; try assumption.
  intros B ? ?. now apply top, in_candidates.
Qed.

(** One of them, and its value. *)
Definition best_set f n k : list nat := proj1_sig (optimum_exists f n k).
Definition OPT f n k : R := f (best_set f n k).

(** [best_set] is an optimum. *)
Lemma best_set_optimum f n k : optimum f n k (best_set f n k).
Proof. exact (proj2_sig (optimum_exists f n k)). Qed.

(** No set of the size is worth more than [OPT]. *)
Lemma OPT_above f n k A : incl A (seq 0 n) -> (length A <= k)%nat -> f A <= OPT f n k.
Proof. apply best_set_optimum. Qed.

(** All optima of one size have the same value. *)
Lemma optimum_value f n k A : optimum f n k A -> f A = OPT f n k.
Proof.
  intros (inside & small & top). apply Rle_antisym; [now apply OPT_above|].
  apply top; apply best_set_optimum.
Qed.

(** [OPT] does not fall. *)
Lemma OPT_monotone f n j k : (j <= k)%nat -> OPT f n j <= OPT f n k.
Proof. intros. destruct (best_set_optimum f n j) as (? & ? & _). apply OPT_above; [easy | lia]. Qed.

(** The only set of size 0 is the empty one. *)
Lemma OPT_zero f n : OPT f n 0 = f [].
Proof.
  unfold OPT. destruct (best_set_optimum f n 0) as (_ & small & _).
  destruct (best_set f n 0); [reflexivity | inversion small].
Qed.

(** No optimum is worth more than the ground set, and from [n] on each is worth as much. *)
Lemma OPT_below_all f n k : admissible f -> OPT f n k <= f (seq 0 n).
Proof. intros Hf. apply (monotone Hf), best_set_optimum. Qed.

Lemma OPT_level f n k : admissible f -> (n <= k)%nat -> OPT f n k = f (seq 0 n).
Proof.
  intros Hf Hk. apply Rle_antisym; [now apply OPT_below_all|].
  apply OPT_above; [apply incl_refl | now rewrite seq_length].
Qed.

(** ** Keeping a ratio *)

(** [keeps], in the manual's words. *)
Lemma keeps_iff f n order rho k : keeps f n order rho k <-> OPT f n k <= rho * f (firstn k order).
Proof.
  split; intros H; [apply H; apply best_set_optimum|].
  intros A ? ?. eapply Rle_trans; [apply OPT_above|]; eassumption.
Qed.

(** What keeps a ratio keeps every larger one. *)
Lemma keeps_larger f n order rho rho' k :
  admissible f -> rho <= rho' -> keeps f n order rho k -> keeps f n order rho' k.
Proof. intros Hf ?. rewrite !keeps_iff. pose proof (not_negative Hf (firstn k order)). nra. Qed.

(** So a bound on the best order holds for every larger ratio. *)
Lemma achievable_larger sizes rho rho' : rho <= rho' -> achievable sizes rho -> achievable sizes rho'.
Proof.
  intros larger H f n Hf. destruct (H f n Hf) as (order & ? & ?).
  exists order. eauto using keeps_larger.
Qed.

(** And so does a bound on Clever-Greedy. *)
Lemma clever_greedy_within_larger rho rho' :
  rho <= rho' -> clever_greedy_within rho -> clever_greedy_within rho'.
Proof. intros larger H f n order Hf run k. eapply keeps_larger; eauto. Qed.

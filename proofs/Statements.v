(** * What the theorems say

    These definitions are all that a reader of Theorems.v has to check.

    An element is a natural number, and the ground set is [seq 0 n], the numbers below [n].
    A set is a list, and [incl A B] says that every element of [A] is in [B].
    An order is a list too, and [firstn k order] is its first [k] elements. *)

From Coq Require Import List Permutation Reals.
Import ListNotations.
Open Scope R_scope.

(** [f] is not negative, is monotone, and has diminishing gains. Being monotone, it ignores order
    and repeats. *)
Definition admissible (f : list nat -> R) : Prop :=
  0 <= f nil /\
  (forall A B, incl A B -> f A <= f B) /\
  (forall A B e, incl A B -> f (e :: B) - f B <= f (e :: A) - f A).

(** No set of at most [k] elements is worth more than [rho] times the first [k] of the order. *)
Definition keeps (f : list nat -> R) (n : nat) (order : list nat) (rho : R) (k : nat) : Prop :=
  forall O, incl O (seq 0 n) -> (length O <= k)%nat -> f O <= rho * f (firstn k order).

(** Every function has one order that is within [rho] at all the given sizes. *)
Definition achievable (sizes : nat -> Prop) (rho : R) : Prop :=
  forall f n, admissible f ->
  exists order, Permutation order (seq 0 n) /\ forall k, sizes k -> keeps f n order rho k.

(** The paper's conditions on [f], for the sets that are [allowed]. They serve only to say that the
    admissible functions are the usual ones. [A ++ B] is a union, and [common A B] an intersection. *)
Definition common (A B : list nat) : list nat :=
  filter (fun e => if in_dec Nat.eq_dec e B then true else false) A.

Definition usual (allowed : list nat -> Prop) (f : list nat -> R) : Prop :=
  forall A B, allowed A -> allowed B ->
  0 <= f A /\ (incl A B -> f A <= f B) /\ f (A ++ B) + f (common A B) <= f A + f B.

(** ** Clever-Greedy

    This is Algorithm 1 of arXiv 2606.28558. It is a relation, so that it allows every way of
    breaking ties: between optima, between the lengths of a phase, and between elements. *)

(** [A] is a best set of at most [k] elements. *)
Definition optimum (f : list nat -> R) (n k : nat) (A : list nat) : Prop :=
  incl A (seq 0 n) /\ (length A <= k)%nat /\
  forall B, incl B (seq 0 n) -> (length B <= k)%nat -> f B <= f A.

(** The inner loop. [greedily f A before after]: while the order lacks an element of [A],
    it takes one of those that gain the most. *)
Inductive greedily (f : list nat -> R) (A : list nat) : list nat -> list nat -> Prop :=
| none_missing order : incl A order -> greedily f A order order
| take_best order e after :
    In e A -> ~ In e order ->
    (forall e', In e' A -> ~ In e' order -> f (e' :: order) <= f (e :: order)) ->
    greedily f A (order ++ [e]) after ->
    greedily f A order after.

(** The density of a phase of length [k] after one of length [j], where [best k] is the optimum
    of size [k]. [INR k] is [k] as a real number. *)
Definition density (f : list nat -> R) (best : nat -> list nat) (j k : nat) : R :=
  (f (best k) - f (best j)) / INR k.

(** The outer loop. [phases f n best k order]: the phases so far have built [order], and the last
    had the length [k]. While an element is left, a longer phase of the greatest density follows. *)
Inductive phases (f : list nat -> R) (n : nat) (best : nat -> list nat) : nat -> list nat -> Prop :=
| no_phase : phases f n best 0 []
| next_phase j before k after :
    phases f n best j before -> ~ incl (seq 0 n) before ->
    (j < k)%nat -> (forall k', (j < k')%nat -> density f best j k' <= density f best j k) ->
    greedily f (best k) before after ->
    phases f n best k after.

(** Some run of Clever-Greedy ends with this order. *)
Definition clever_greedy (f : list nat -> R) (n : nat) (order : list nat) : Prop :=
  exists best last, (forall k, optimum f n k (best k)) /\
                    phases f n best last order /\ incl (seq 0 n) order.

(** Every run of Clever-Greedy, on every function, is within [rho] at all sizes. *)
Definition clever_greedy_within (rho : R) : Prop :=
  forall f n order, admissible f -> clever_greedy f n order -> forall k, keeps f n order rho k.

(** ** Paced-Greedy

    The rule of docs/upper-bounds.md with the target [rho], again with every way of breaking ties.
    So far the phases have had [x] steps in all, and the last optimum was worth [t]. *)

(** The slope that leads from [t] at the size [x] to the target at the size [k]. *)
Definition needed (f : list nat -> R) (best : nat -> list nat) (rho : R) (x : nat) (t : R) (k : nat) : R :=
  (f (best k) / rho - t) / (INR k - INR x).

(** While the pace [d], the greatest slope that is needed, is positive, a whole phase follows. *)
Inductive paced_phases (f : list nat -> R) (n : nat) (best : nat -> list nat) (rho : R)
  : nat -> R -> list nat -> Prop :=
| paced_start : paced_phases f n best rho 0 0 []
| paced_next x t before k d s after :
    paced_phases f n best rho x t before ->
    (x < k <= n)%nat -> d = needed f best rho x t k -> 0 < d ->
    (forall k', (x < k' <= n)%nat -> needed f best rho x t k' <= d) ->
    (x < s <= n)%nat ->
    (forall s', (x < s' <= n)%nat -> f (best s') - d * INR s' <= f (best s) - d * INR s) ->
    greedily f (best s) before after ->
    paced_phases f n best rho (x + s) (f (best s)) after.

(** Some run of Paced-Greedy starts this order: it has stopped, and any elements may follow. *)
Definition paced_greedy (rho : R) (f : list nat -> R) (n : nat) (order : list nat) : Prop :=
  exists best x t start rest,
    (forall k, optimum f n k (best k)) /\ paced_phases f n best rho x t start /\
    (forall k, (x < k <= n)%nat -> needed f best rho x t k <= 0) /\ order = start ++ rest.

(** Every run of Paced-Greedy with the target [rho], on every function, keeps it at all sizes. *)
Definition paced_greedy_within (rho : R) : Prop :=
  forall f n order, admissible f -> paced_greedy rho f n order -> forall k, keeps f n order rho k.

(** * The theorems

    Their words are defined in Statements.v. Each rests on a file of the catalogue, instances/records/,
    which the build turns into a module of Records/ and gives to the checker of its kind. *)

From Coq Require Import List Lra Permutation Reals.
From Clevergreedy Require Import Statements Basics Paced CleverRuns Usual.
From Clevergreedy.Records Require all_sizes paced_bound horizon_9 any_order bracket_30_lower bracket_30_upper.
Open Scope R_scope.

(** Every function has an order within 1.324 at all sizes. *)
Theorem all_sizes : achievable (fun _ => True) (1324 / 1000).
Proof. refine (achievable_larger _ _ _ _ all_sizes.proved). lra. Qed.

(** Every run of Paced-Greedy with the target 1.3491 keeps it. *)
Theorem paced_greedy_bound : paced_greedy_within (13491 / 10000).
Proof. exact paced_bound.proved. Qed.

(** So every function has an order within 1.3491 at all sizes. *)
Theorem all_sizes_paced : achievable (fun _ => True) (13491 / 10000).
Proof. exact (paced_achievable _ paced_greedy_bound). Qed.

(** Every function has an order within 1.28997 at the sizes up to 9. *)
Theorem horizon_nine : achievable (fun k => (k <= 9)%nat) (128997 / 100000).
Proof. exact horizon_9.proved. Qed.

(** That fails for 1.28996973, on a box of 14 elements. *)
Theorem none_below : ~ achievable (fun k => (k <= 9)%nat) (128996973 / 100000000).
Proof. apply any_order.proved. lra. Qed.

(** Clever-Greedy's worst ratio to 30 decimals: every run is within the first number, and some run
    exceeds the second. *)
Theorem clever_greedy_bracket :
  clever_greedy_within (1372610933366943251024940959423 / 10 ^ 30) /\
  ~ clever_greedy_within (1372610933366943251024940959422 / 10 ^ 30).
Proof.
  split; [refine (clever_greedy_within_larger _ _ _ bracket_30_upper.proved) | apply bracket_30_lower.proved]; lra.
Qed.

(** So every run, however ties are broken, is within 1.372611, and some run exceeds 1.37261. *)
Theorem clever_greedy_upper : clever_greedy_within (1372611 / 1000000).
Proof. refine (clever_greedy_within_larger _ _ _ bracket_30_upper.proved). lra. Qed.

Theorem clever_greedy_lower : ~ clever_greedy_within (137261 / 100000).
Proof. apply bracket_30_lower.proved. lra. Qed.

(** Clever-Greedy has a run on every function, and each run is an order of the ground set. *)
Theorem clever_greedy_runs : forall f n, admissible f -> exists order, clever_greedy f n order.
Proof. exact run_exists. Qed.

Theorem clever_greedy_orders : forall f n order, clever_greedy f n order -> Permutation order (seq 0 n).
Proof. exact run_is_order. Qed.

(** The admissible functions are the usual ones, with [f(A) + f(B) >= f(A or B) + f(A and B)]. *)
Theorem admissible_is_usual : forall f, admissible f <-> usual (fun _ => True) f.
Proof. exact admissible_iff_usual. Qed.

(** A usual function on the subsets of [n] elements extends to an admissible one. *)
Theorem finite_functions_extend :
  forall n f, usual (fun A => incl A (seq 0 n)) f ->
  exists g, admissible g /\ forall A, incl A (seq 0 n) -> g A = f A.
Proof. exact usual_extends. Qed.

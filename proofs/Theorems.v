(** * The theorems

    Their words are defined in Statements.v. Each rests on a file of the catalogue, instances/records/,
    which the build turns into a module of Records/ and gives to the checker of its kind. *)

From Coq Require Import Reals.
From Clevergreedy Require Import Statements Paced.
From Clevergreedy.Records Require paced_bound horizon_9.
Open Scope R_scope.

(** Every run of Paced-Greedy with the target 1.3491 keeps it. *)
Theorem paced_greedy_bound : paced_greedy_within (13491 / 10000).
Proof. exact paced_bound.proved. Qed.

(** So every function has an order within 1.3491 at all sizes. *)
Theorem all_sizes_paced : achievable (fun _ => True) (13491 / 10000).
Proof. exact (paced_achievable _ paced_greedy_bound). Qed.

(** Every function has an order within 1.28997 at the sizes up to 9. *)
Theorem horizon_nine : achievable (fun k => (k <= 9)%nat) (128997 / 100000).
Proof. exact horizon_9.proved. Qed.

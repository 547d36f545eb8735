(** * From rationals to reals

    A checker computes with rationals, and [Q2R] turns them into the reals that its theorem is about. *)

From Coq Require Import Lra QArith Qreals Reals.
Open Scope R_scope.

(** A whole number stays itself. *)
Lemma Q2R_whole z : Q2R (z # 1) = IZR z.
Proof. unfold Q2R. simpl. lra. Qed.

(** Reducing a fraction does not change its value. *)
Lemma Q2R_reduced q : Q2R (Qred q) = Q2R q.
Proof. apply Qeq_eqR, Qred_correct. Qed.

(** Both kinds of number have [1 / 0 = 0], so this needs no condition. *)
Lemma Q2R_quotient p q : Q2R (p / q) = Q2R p / Q2R q.
Proof.
  destruct (Qeq_dec q 0) as [zero|]; [|now apply Q2R_div].
  rewrite (Qeq_eqR (p / q) 0), (Qeq_eqR q 0), Q2R_whole by (rewrite zero; cbv [Qdiv Qinv Qnum]; ring).
  unfold Rdiv. rewrite Rinv_0. ring.
Qed.

(** [autorewrite with reals] moves [Q2R] inward, to the variables. *)
#[export] Hint Rewrite Q2R_reduced Q2R_plus Q2R_minus Q2R_mult Q2R_opp Q2R_quotient Q2R_whole : reals.

(** What the test [Qle_bool] says of the reals. *)
Lemma at_most p q : Qle_bool p q = true -> Q2R p <= Q2R q.
Proof. intros H. now apply Qle_Rle, Qle_bool_iff. Qed.

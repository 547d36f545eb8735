(** * The checker for a file of the kind horizon-bound

    It follows the steps of "What the horizon's certificate adds" in docs/upper-bounds.md. They show
    that the forms of that page's table cannot all be at least 0. *)

From Coq Require Import Arith Bool Lia List Lra QArith Reals.
Import ListNotations.

(** ** The checker *)

Open Scope Z_scope.

(** The names of the forms, each of which the manual and the file shorten to its first letter. *)
Inductive fact : Set :=
| Monotone (k : nat) | Density (k : nat) | Good (k : nat) | Under (k : nat) | Final
| Open (x s j : nat) | Blocked (x s j : nat) | Reach (x s j : nat).

(** A split names its two earlier steps by their distances back. *)
Inductive step : Set :=
| Leaf (terms : list (N * fact))
| Split (x s j : nat) (blocked opened : positive).

(** That the phase [(x, s, j)] is open ([true]) or blocked ([false]). *)
Definition condition : Set := nat * nat * nat * bool.

Definition same (c c' : condition) : bool :=
  let '(x, s, j, b) := c in let '(x', s', j', b') := c' in
  ((x =? x') && (s =? s') && (j =? j'))%nat && eqb b b'.
Definition without (c : condition) : list condition -> list condition := filter (fun c' => negb (same c c')).
Definition union (A B : list condition) : list condition :=
  fold_right (fun c rest => if existsb (same c) B then rest else c :: rest) B A.

(** Adds [c] to the entry [i] of a list of coefficients. *)
Fixpoint add_at (i : nat) (c : Z) (total : list Z) : list Z :=
  match i with
  | O => (hd 0 total + c)%Z :: tl total
  | S i => hd 0%Z total :: add_at i c (tl total)
  end.

Definition positive_part : list Z -> Z := fold_right (fun c rest => Z.max c 0 + rest)%Z 0%Z.

Section Checker.
  Variables (rho : Q) (m : nat).

  (** The unknown [v_k] has the number [k], and [t_k] the number [m + 1 + k]. *)
  Definition t_ (k : nat) : nat := S m + k.

  (** A form as pairs of an unknown and its coefficient, times [q] where it has [rho = p / q]. *)
  Definition form (name : fact) : list (nat * Z) :=
    let p := Qnum rho in let q := QDen rho in
    let L c x s j :=
      [(s, c * Z.of_nat j); (t_ x, if (x =? 0)%nat then 0 else c * (Z.of_nat s - Z.of_nat j))] in
    match name with
    | Monotone k => [(S k, q); (k, - q)]
    | Density k => [(k, q * Z.of_nat (S k)); (S k, - q * Z.of_nat k)]
    | Good k => [(t_ k, p); (k, - q)]
    | Under k => [(k, q); (t_ k, - q)]
    | Final => [(m, q); (t_ m, - p)]
    | Open x s j => ((x + j)%nat, - q * Z.of_nat s) :: L p x s j
    | Blocked x s j => ((x + j)%nat, q * Z.of_nat s) :: L (- p) x s j
    | Reach x s j => (t_ (x + j), q * Z.of_nat s) :: L (- q) x s j
    end%Z.

  Definition in_range (name : fact) : bool :=
    match name with
    | Monotone k | Density k => (1 <=? k) && (k <? m)
    | Good k | Under k => (1 <=? k) && (k <=? m)
    | Final => true
    | Open x s j | Blocked x s j | Reach x s j => (1 <=? j) && (j <=? s) && (s <=? m) && (x + j <=? m)
    end%nat.

  Definition needs (name : fact) : list condition :=
    match name with
    | Open x s j => [(x, s, j, true)]
    | Blocked x s j => [(x, s, j, false)]
    | Reach x s j => map (fun i => (x, s, i, true)) (seq 1 (j - 1))
    | _ => []
    end.

  Definition add_form (term : N * fact) (total : list Z) : list Z :=
    fold_right (fun '(i, c) => add_at i (Z.of_N (fst term) * c)) total (form (snd term)).

  (** The coefficient of [v_m] and the positive ones among the others add up to less than 0. *)
  Definition check_leaf (terms : list (N * fact)) : bool :=
    let total := fold_right add_form [] terms in
    let c := nth m total 0%Z in
    forallb (fun term => in_range (snd term)) terms && (c + positive_part (add_at m (- c) total) <? 0)%Z.

  (** What a step needs, given what the earlier ones need, latest first. [None] if it fails. *)
  Definition check_step (earlier : list (list condition)) (this : step) : option (list condition) :=
    let back distance := nth_error earlier (Pos.to_nat distance - 1) in
    match this with
    | Leaf terms =>
      if check_leaf terms then Some (fold_right (fun term => union (needs (snd term))) [] terms) else None
    | Split x s j blocked opened =>
        match back blocked, back opened with
        | Some A, Some B => Some (union (without (x, s, j, false) A) (without (x, s, j, true) B))
        | _, _ => None
        end
    end.

  (** Every step passes, and the last needs nothing. *)
  Fixpoint check_steps (earlier : list (list condition)) (steps : list step) : bool :=
    match steps with
    | [] => match earlier with [] :: _ => true | _ => false end
    | this :: later =>
        match check_step earlier this with Some A => check_steps (A :: earlier) later | None => false end
    end.
End Checker.

(** The refutations are those of [m = 2, ..., horizon]. *)
Definition check_horizon (rho : Q) (horizon : nat) (refutations : list (list step)) : bool :=
  Qle_bool 1 rho &&
  forallb (fun m => check_steps rho m [] (nth (m - 2) refutations [])) (seq 2 (horizon - 1)).

(** ** What it proves *)

Open Scope R_scope.

(** The test for equal conditions is right. *)
Lemma same_equal c c' : same c c' = true -> c = c'.
Proof.
  destruct c as [[[x s] j] b], c' as [[[x' s'] j'] b']. simpl.
  rewrite !andb_true_iff, !Nat.eqb_eq, eqb_true_iff. intuition congruence.
Qed.

(** A union has the members of both lists. *)
Lemma in_union c A B : In c A \/ In c B -> In c (union A B).
Proof.
  induction A as [|a A IH]; simpl; [tauto|]. destruct (existsb (same a) B) eqn:known; simpl; [|tauto].
  apply existsb_exists in known as (b & Hb & <-%same_equal). intuition (subst; auto).
Qed.

(** The value of a list of coefficients, and of a form, where the unknown [i] is [z i]. *)
Fixpoint value (z : nat -> R) (total : list Z) : R :=
  match total with [] => 0 | c :: rest => IZR c * z O + value (fun i => z (S i)) rest end.
Definition form_value (z : nat -> R) : list (nat * Z) -> R :=
  fold_right (fun '(i, c) rest => IZR c * z i + rest) 0.

(** Raising one coefficient adds that multiple of its unknown. *)
Lemma value_add_at i c : forall z total, value z (add_at i c total) = value z total + IZR c * z i.
Proof.
  induction i as [|i IH]; intros z [|c0 total]; cbn [add_at value hd tl]; rewrite ?IH, ?plus_IZR; simpl; lra.
Qed.

(** A sum is at most what its positive coefficients give. *)
Lemma value_at_most top total :
  forall z, (forall i, 0 <= z i <= top) -> value z total <= IZR (positive_part total) * top.
Proof.
  induction total as [|c total IH]; intros z range; simpl; [lra|]. rewrite plus_IZR.
  specialize (IH (fun i => z (S i)) (fun i => range (S i))). specialize (range O).
  pose proof (IZR_le _ _ (Z.le_max_l c 0)). pose proof (IZR_le _ _ (Z.le_max_r c 0)). nra.
Qed.

Section Soundness.
  Variables (rho : Q) (m : nat) (z : nat -> R) (is_open : nat -> nat -> nat -> bool).

  Definition holds (c : condition) : Prop := let '(x, s, j, b) := c in is_open x s j = b.
  Definition impossible (A : list condition) : Prop := ~ (forall c, In c A -> holds c).

  (** Horizon.v shows that a counterexample would give such unknowns. *)
  Hypothesis range : forall i, 0 <= z i <= z m.
  Hypothesis positive : 0 < z m.
  Hypothesis table : forall name, in_range m name = true -> (forall c, In c (needs name) -> holds c) ->
                                  0 <= form_value z (form rho m name).

  (** Adding a term adds that multiple of its form. *)
  Lemma value_add_form term total :
    value z (add_form rho m term total) =
      value z total + IZR (Z.of_N (fst term)) * form_value z (form rho m (snd term)).
  Proof.
    unfold add_form. induction (form rho m (snd term)) as [|[i c] rest IH]; simpl; [lra|].
    rewrite value_add_at, IH, mult_IZR. lra.
  Qed.

  (** A leaf: the sum of its forms would be at least 0, and below 0. *)
  Lemma leaf_sound terms :
    check_leaf rho m terms = true -> impossible (fold_right (fun term => union (needs (snd term))) [] terms).
  Proof.
    intros [named negative%Z.ltb_lt%IZR_lt]%andb_true_iff all.
    assert (0 <= value z (fold_right (add_form rho m) [] terms)).
    { clear negative. induction terms as [|term terms IH]; simpl in *; [lra|]. rewrite value_add_form.
      apply andb_true_iff in named as []. apply Rplus_le_le_0_compat; [auto using in_union|].
      apply Rmult_le_pos; [apply IZR_le; lia | auto using in_union]. }
    set (total := fold_right _ [] terms) in *.
    pose proof (value_at_most _ (add_at m (- nth m total 0%Z) total) z range) as bound.
    rewrite value_add_at, opp_IZR in bound. rewrite plus_IZR in negative. nra.
  Qed.

  (** A split: the phase is blocked or open. *)
  Lemma split_sound x s j A B :
    impossible A -> impossible B ->
    impossible (union (without (x, s, j, false) A) (without (x, s, j, true) B)).
  Proof.
    assert (case : forall c C, holds c -> (forall c', In c' (without c C) -> holds c') -> ~ impossible C).
    { intros c C Hc rest no. apply no. intros c' Hc'.
      destruct (same c c') eqn:E; [now apply same_equal in E as <-|]. apply rest, filter_In. now rewrite E. }
    intros HA HB all. destruct (is_open x s j) eqn:E.
    - apply (case (x, s, j, true) B); auto using in_union.
    - apply (case (x, s, j, false) A); auto using in_union.
  Qed.

  (** So no list of steps passes. *)
  Theorem check_steps_sound steps :
    forall earlier, (forall A, In A earlier -> impossible A) -> check_steps rho m earlier steps <> true.
  Proof.
    induction steps as [|this later IH]; intros earlier known; simpl.
    - destruct earlier as [|[|] ?]; try easy. intros _. now apply (known [] (in_eq _ _)).
    - destruct (check_step rho m earlier this) as [A|] eqn:E; [|easy]. apply IH. intros B [<-|]; [|auto].
      destruct this as [terms|x s j blocked opened]; simpl in E.
      + destruct (check_leaf rho m terms) eqn:leaf; [|easy]. injection E as <-. now apply leaf_sound.
      + destruct (nth_error _ _) eqn:E1 in E; [|easy]. destruct (nth_error _ _) eqn:E2 in E; [|easy].
        injection E as <-. apply split_sound; eauto using nth_error_In.
  Qed.
End Soundness.

(** * Lower bounds on every order: the checker for an [any-order] claim on a box

    A set's value depends only on how many elements it has of each group, its counts. The checker
    goes through the sizes, and keeps the counts that an order can have while it is still below the
    claimed ratio. It accepts if none is left at the horizon. *)

From Coq Require Import Arith Bool Lia List Lra Permutation QArith Reals.
From Clevergreedy Require Import Statements Basics Rationals Box.
Import ListNotations.
Open Scope R_scope.

(** ** The checker *)

(** The value of the counts [c], starting from [t]. *)
Fixpoint worth (t : Q) (box : list group) (c : list nat) : Q :=
  match box, c with
  | g :: later, a :: rest => worth (mixQ t g (Z.of_nat a)) later rest
  | _, _ => t
  end.

(** The counts that add up to [k]. *)
Fixpoint level (box : list group) (k : nat) : list (list nat) :=
  match box with
  | [] => if (k =? 0)%nat then [[]] else []
  | g :: later => flat_map (fun a => map (cons a) (level later (k - a))) (seq 0 (S (min (size g) k)))
  end.

(** The greatest of their values. *)
Definition best_worth (box : list group) (k : nat) : Q :=
  fold_right (fun c top => let w := worth 0 box c in if Qle_bool w top then top else w) 0%Q (level box k).

(** The counts after one more element. *)
Fixpoint steps (box : list group) (c : list nat) : list (list nat) :=
  match box, c with
  | g :: later, a :: rest =>
      (if (a <? size g)%nat then [S a :: rest] else []) ++ map (cons a) (steps later rest)
  | _, _ => []
  end.

(** The counts of the first [k] elements, in the orders that are below [ratio] up to there. *)
Fixpoint alive (ratio : Q) (box : list group) (k : nat) : list (list nat) :=
  match k with
  | O => [map (fun _ => O) box]
  | S j =>
      let top := best_worth box k in
      filter (fun c => negb (negb (Qle_bool top 0) && Qle_bool (ratio * worth 0 box c) top))
             (nodup (list_eq_dec Nat.eq_dec) (flat_map (steps box) (alive ratio box j)))
  end.

(** The groups are a box, and no order is alive at the horizon. *)
Definition check_any_order (horizon : nat) (ratio : Q) (box : list group) : bool :=
  rising 0 box && (horizon <=? elements box)%nat && (length (alive ratio box horizon) =? 0)%nat.

(** ** Its meaning *)

(** The counts of the set [A]. *)
Fixpoint counts (first : nat) (box : list group) (A : list nat) : list nat :=
  match box with
  | [] => []
  | g :: later => count first (size g) A :: counts (first + size g) later A
  end.

(** A set is worth what its counts are. *)
Lemma worth_sound box first t A : Q2R (worth t box (counts first box A)) = value_from first (Q2R t) box A.
Proof.
  revert first t. induction box as [|g later IH]; intros first t; [reflexivity|].
  cbn [counts worth value_from]. now rewrite IH, mixQ_sound.
Qed.

(** Some set has each of the counts on a level, so none is worth more than the optimum. *)
Lemma level_sound box k c t : In c (level box k) -> attains box k (Q2R t) (Q2R (worth t box c)).
Proof.
  revert k c t. induction box as [|g later IH]; intros k c t H; [apply attains_nothing|].
  apply in_flat_map in H as (a & Ha%in_seq & (rest & <- & H)%in_map_iff).
  apply (attains_part _ _ a); try lia. rewrite <- mixQ_sound. now apply IH.
Qed.

(** So [best_worth] is at most [OPT]. *)
Lemma best_worth_sound box k : Q2R (best_worth box k) <= OPT (value box) (elements box) k.
Proof.
  apply attains_OPT. rewrite <- (Q2R_whole 0). pose proof (fun c => level_sound box k c 0) as H.
  unfold best_worth. induction (level box k) as [|c rest IH]; [apply attains_nothing|].
  cbn [fold_right]. destruct (Qle_bool _ _); auto with datatypes.
Qed.

(** The counts from [first] on depend only on the elements from there on. *)
Lemma counts_same box first A B :
  (forall e, (first <= e)%nat -> In e A <-> In e B) -> counts first box A = counts first box B.
Proof.
  revert first. induction box as [|g later IH]; intros first H; [reflexivity|]. simpl.
  f_equal; [apply count_same | apply IH]; intros; apply H; lia.
Qed.

(** The counts of the empty set are 0. *)
Lemma counts_of_nothing box first : counts first box [] = map (fun _ => O) box.
Proof.
  revert first. induction box as [|g later IH]; intros first; [reflexivity|]. simpl.
  now rewrite IH, count_distinct by (constructor || easy).
Qed.

(** Every new element makes one of the steps. *)
Lemma steps_complete box first e A :
  (first <= e < first + elements box)%nat -> ~ In e A ->
  In (counts first box (e :: A)) (steps box (counts first box A)).
Proof.
  revert first. induction box as [|g later IH]; intros first He new; simpl in He; [lia|].
  cbn [counts steps]. apply in_app_iff. destruct (le_lt_dec (first + size g) e).
  - right. rewrite count_old by lia. apply in_map, IH; [lia | assumption].
  - left. pose proof (count_size first (size g) (e :: A)) as room. rewrite count_new in * by (easy || lia).
    apply Nat.ltb_lt in room as ->. left. f_equal. apply counts_same. simpl. intuition lia.
Qed.

(** The next element of an order is new. *)
Lemma next_element n order k :
  Permutation order (seq 0 n) -> (k < n)%nat ->
  exists e, firstn (S k) order = firstn k order ++ [e] /\ (e < n)%nat /\ ~ In e (firstn k order).
Proof.
  intros whole Hk. pose proof (Permutation_NoDup (Permutation_sym whole) (seq_NoDup n 0)) as distinct.
  destruct (nth_split order O (n := k)) as (A & B & E & <-); [now rewrite whole, seq_length|].
  revert E. generalize (nth (length A) order O) as e. intros e ->. exists e.
  rewrite <- Nat.add_1_r, firstn_app_2, <- (Nat.add_0_r (length A)), firstn_app_2, app_nil_r. repeat split.
  - apply (in_seq n 0), (Permutation_in _ whole), in_elt.
  - apply NoDup_remove_2 in distinct. auto with datatypes.
Qed.

(** An order that has not yet missed is alive. *)
Lemma alive_complete ratio box order k :
  Permutation order (seq 0 (elements box)) -> (k <= elements box)%nat ->
  (forall j, (j <= k)%nat -> ~ misses (value box) (elements box) order (Q2R ratio) j) ->
  In (counts 0 box (firstn k order)) (alive ratio box k).
Proof.
  intros whole. induction k as [|k IH]; intros Hk good; [left; symmetry; apply counts_of_nothing|].
  apply filter_In. split.
  - apply nodup_In, in_flat_map. exists (counts 0 box (firstn k order)). split; [apply IH; auto; lia|].
    destruct (next_element _ _ k whole Hk) as (e & -> & ? & ?).
    rewrite (counts_same _ _ _ (e :: firstn k order)) by (intros; rewrite in_app_iff; simpl; tauto).
    apply steps_complete; [lia | assumption].
  - apply negb_true_iff, not_true_iff_false. intros [?%above_zero low%at_most]%andb_prop.
    autorewrite with reals in low. rewrite worth_sound, Q2R_whole in low.
    apply (good (S k) (le_n _)). pose proof (best_worth_sound box (S k)). unfold misses, value in *. lra.
Qed.

(** On an accepted box, no order stays below the ratio up to the horizon. *)
Theorem any_order_sound horizon ratio box :
  check_any_order horizon ratio box = true ->
  forall rho, rho < Q2R ratio -> ~ achievable (fun k => (k <= horizon)%nat) rho.
Proof.
  intros [[Hf%box_admissible enough%Nat.leb_le]%andb_prop none%Nat.eqb_eq]%andb_prop rho below achieved.
  destruct (achieved _ (elements box) Hf) as (order & whole & kept). apply length_zero_iff_nil in none.
  apply (in_nil (a := counts 0 box (firstn horizon order))). rewrite <- none.
  apply alive_complete; try assumption. intros k Hk missed.
  exact (misses_not_keeps _ _ _ _ _ _ Hf missed below (kept k Hk)).
Qed.

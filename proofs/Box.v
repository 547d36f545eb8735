(** * Boxes

    A box is a list of groups [(s, v)]: [s] interchangeable elements that together cover the volume [v].
    The groups take the numbers from 0 on, one after the other. With [a] elements of a group, the
    value [t] of the earlier groups becomes [t + (a / s) (v - t)]. Every box is admissible. *)

From Coq Require Import Arith Bool Lia List Lra QArith Reals.
From Clevergreedy Require Import Statements Basics Rationals.
Import ListNotations.
Open Scope R_scope.

(** The numbers are those of a file. A size can be huge, so it is binary. *)
Definition group : Set := positive * Q.
Notation size g := (Pos.to_nat (fst g)).
Notation volume g := (Q2R (snd g)).

(** The size of the ground set. *)
Definition elements (box : list group) : nat := fold_right (fun g n => (size g + n)%nat) 0%nat box.

(** How many of the [s] numbers from [first] on are in [A]. *)
Definition count (first s : nat) (A : list nat) : nat :=
  length (filter (fun e => if in_dec Nat.eq_dec e A then true else false) (seq first s)).

(** The value after [a] elements of the group [g]. *)
Definition mix (t : R) (g : group) (a : nat) : R := t + INR a / INR (size g) * (volume g - t).

(** The value of [A], if the elements before [first] are worth [t] and the groups of [box] follow. *)
Fixpoint value_from (first : nat) (t : R) (box : list group) (A : list nat) : R :=
  match box with
  | [] => t
  | g :: later => value_from (first + size g) (mix t g (count first (size g) A)) later A
  end.

(** The function of a box. *)
Definition value : list group -> list nat -> R := value_from 0 0.

(** The volumes are positive, and do not fall below [least] or each other. *)
Fixpoint rising (least : Q) (box : list group) : bool :=
  match box with
  | [] => true
  | g :: later => negb (Qle_bool (snd g) 0) && Qle_bool least (snd g) && rising (snd g) later
  end.

(** ** Counting *)

(** A count is at most the length of any list that has the counted elements. *)
Lemma count_at_most first s A B :
  (forall e, In e A -> (first <= e < first + s)%nat -> In e B) -> (count first s A <= length B)%nat.
Proof.
  intros H. apply NoDup_incl_length; [apply NoDup_filter, seq_NoDup|].
  intros e [?%in_seq ?]%filter_In. destruct (in_dec Nat.eq_dec e A); auto. easy.
Qed.

(** It is at most the size of the range. *)
Lemma count_size first s A : (count first s A <= s)%nat.
Proof. rewrite <- (seq_length s first) at 2. apply count_at_most. intros. now apply in_seq. Qed.

(** Only the members within the range matter. *)
Lemma count_monotone first s A B :
  (forall e, (first <= e < first + s)%nat -> In e A -> In e B) -> (count first s A <= count first s B)%nat.
Proof.
  intros H. apply count_at_most. intros e ? ?. apply filter_In. rewrite in_seq.
  destruct (in_dec Nat.eq_dec e B); auto.
Qed.

(** So sets that agree within the range have the same count. *)
Lemma count_same first s A B :
  (forall e, (first <= e < first + s)%nat -> In e A <-> In e B) -> count first s A = count first s B.
Proof. intros H. apply Nat.le_antisymm; apply count_monotone; intros e He; now apply H. Qed.

(** Distinct members of the range all count. *)
Lemma count_distinct first s A : NoDup A -> incl A (seq first s) -> count first s A = length A.
Proof.
  intros distinct inside. apply Nat.le_antisymm; [now apply count_at_most|].
  apply NoDup_incl_length; [assumption|]. intros e He. apply filter_In.
  destruct (in_dec Nat.eq_dec e A); auto.
Qed.

(** The counts of adjacent ranges add up. *)
Lemma count_split first s s' A : count first (s + s') A = (count first s A + count (first + s) s' A)%nat.
Proof. unfold count. now rewrite seq_app, filter_app, app_length. Qed.

(** An element raises the count by one if it is in the range and new, and otherwise not at all. *)
Lemma count_old first s e A :
  ~ (first <= e < first + s)%nat \/ In e A -> count first s (e :: A) = count first s A.
Proof. intros H. apply count_same. simpl. intuition (subst; tauto). Qed.

Lemma count_new first s e A :
  (first <= e < first + s)%nat -> ~ In e A -> count first s (e :: A) = S (count first s A).
Proof.
  intros He new. replace s with (e - first + (1 + (first + s - S e)))%nat by lia.
  rewrite !count_split. replace (first + (e - first))%nat with e by lia.
  rewrite (count_old first), (count_old (e + 1)) by lia. unfold count at 2 5. cbn [seq filter].
  destruct (in_dec Nat.eq_dec e A); [easy|].
  destruct (in_dec Nat.eq_dec e (e :: A)) as [|no]; [simpl; lia | destruct no; now left].
Qed.

(** ** A box is monotone and submodular *)

(** A group is not empty. *)
Lemma size_positive (g : group) : 0 < INR (size g).
Proof. apply lt_0_INR, Pos2Nat.is_pos. Qed.

(** The share that a set has of a group is from 0 to 1. *)
Lemma share_range (g : group) a : (a <= size g)%nat -> 0 <= INR a / INR (size g) <= 1.
Proof.
  intros H%le_INR. pose proof (size_positive g). pose proof (pos_INR a).
  assert (INR a / INR (size g) * INR (size g) = INR a) by (field; lra). split; nra.
Qed.

(** What the groups before [first] make: an admissible function of their own elements, up to [top]. *)
Definition earlier (first : nat) (top : R) (f : list nat -> R) : Prop :=
  admissible f /\ (forall A, f A <= top) /\ forall e A, (first <= e)%nat -> f (e :: A) = f A.

(** An element of the new group gains [(v - f) / s], and an earlier one [1 - a / s] times its old
    gain. Both fall as the set grows. *)
Lemma one_more_group first top f (g : group) :
  earlier first top f -> top <= volume g ->
  earlier (first + size g) (volume g) (fun A => mix (f A) g (count first (size g) A)).
Proof.
  intros (Hf & below & ignores) higher. set (p A := INR (count first (size g) A) / INR (size g)).
  assert (range : forall A, 0 <= p A <= 1 /\ 0 <= f A <= volume g).
  { intros A. pose proof (below A). pose proof (not_negative Hf A).
    split; [apply share_range, count_size | lra]. }
  assert (step : 0 < / INR (size g)) by apply Rinv_0_lt_compat, size_positive.
  assert (grows : forall A B, incl A B -> p A <= p B /\ f A <= f B).
  { intros A B H. split; [|now apply monotone].
    apply Rmult_le_compat_r, le_INR, count_monotone; auto. lra. }
  assert (mono : forall A B, incl A B -> f A + p A * (volume g - f A) <= f B + p B * (volume g - f B)).
  { intros A B []%grows. destruct (range A), (range B). nra. }
  repeat split; unfold mix.
  - destruct (range []). fold (p []). nra.
  - exact mono.
  - intros A B e H. destruct (grows A B H), (range A), (range B).
    destruct (in_dec Nat.eq_dec e B) as [old|new].
    { pose proof (mono (e :: B) B ltac:(inclusion)). pose proof (mono A (e :: A) ltac:(inclusion)).
      unfold p in *. lra. }
    assert ((first <= e < first + size g)%nat \/ ~ (first <= e < first + size g)%nat) as [|] by lia.
    + rewrite !count_new, !ignores, !S_INR by (auto; lia). nra.
    + rewrite !count_old by auto. fold (p A) (p B). pose proof (diminishing Hf A B e H).
      destruct (grows B (e :: B) ltac:(inclusion)). nra.
  - intros A. destruct (range A). fold (p A). nra.
  - intros e A He. now rewrite count_old, ignores by lia.
Qed.

(** Group by group, a box is admissible. *)
Theorem box_admissible box : rising 0 box = true -> admissible (value box).
Proof.
  enough (H : forall first top f, earlier first (Q2R top) f -> rising top box = true ->
                                  admissible (fun A => value_from first (f A) box A)).
  { apply (H 0%nat 0%Q (fun _ => 0)). rewrite Q2R_whole. repeat split; intros; lra. }
  induction box as [|g later IH]; intros first top f Hf ok; [apply Hf|].
  apply andb_prop in ok as [[_ higher%at_most]%andb_prop ok].
  exact (IH _ _ _ (one_more_group _ _ _ g Hf higher) ok).
Qed.

(** ** The values of some sets *)

(** All elements of [A] are at least [first]. *)
Definition from (first : nat) (A : list nat) : Prop := forall e, In e A -> (first <= e)%nat.

(** None of a group changes nothing. *)
Lemma mix_none t g : mix t g 0 = t.
Proof. unfold mix. simpl. lra. Qed.

(** All of a group hides the earlier ones. *)
Lemma mix_whole t g : mix t g (size g) = volume g.
Proof. pose proof (size_positive g). unfold mix. field. lra. Qed.

(** The empty set adds nothing. *)
Lemma value_of_nothing box first t : value_from first t box [] = t.
Proof.
  revert first. induction box as [|g later IH]; intros first; [reflexivity|]. simpl.
  rewrite count_distinct, mix_none by (constructor || easy). apply IH.
Qed.

(** The value from [first] on depends only on the elements from there on. *)
Lemma value_same box first t A B :
  (forall e, (first <= e)%nat -> In e A <-> In e B) -> value_from first t box A = value_from first t box B.
Proof.
  revert first t. induction box as [|g later IH]; intros first t H; [reflexivity|]. simpl.
  rewrite (count_same _ _ A B) by (intros; apply H; lia). apply IH. intros. apply H. lia.
Qed.

(** A part of the first group, and then elements of later ones. *)
Lemma value_of_part first t (g : group) later A B :
  NoDup A -> incl A (seq first (size g)) -> from (first + size g) B ->
  value_from first t (g :: later) (A ++ B) = value_from (first + size g) (mix t g (length A)) later B.
Proof.
  intros distinct inside beyond. simpl. rewrite (count_same _ _ _ A), count_distinct; try assumption.
  - apply value_same. intros e He. rewrite in_app_iff. split; [intros [?%inside%in_seq|]|]; auto. lia.
  - intros e He. rewrite in_app_iff. split; [intros [|?%beyond]|]; auto. lia.
Qed.

(** A range lies in a wider one. *)
Lemma seq_incl first a first' b :
  (first' <= first /\ first + a <= first' + b)%nat -> incl (seq first a) (seq first' b).
Proof. intros ? e. rewrite !in_seq. lia. Qed.

(** Among the groups of [box], some set of at most [k] elements leads from [t] to [t']. *)
Definition attains (box : list group) (k : nat) (t t' : R) : Prop :=
  forall first, exists A,
  incl A (seq first (elements box)) /\ (length A <= k)%nat /\ value_from first t box A = t'.

(** The empty set leaves the value as it is. *)
Lemma attains_nothing box k t : attains box k t t.
Proof. intros first. exists []. repeat split; [easy | simpl; lia | apply value_of_nothing]. Qed.

(** A part of the first group, and then what the later ones attain. *)
Lemma attains_part (g : group) later a k t t' :
  (a <= size g)%nat -> (a <= k)%nat -> attains later (k - a) (mix t g a) t' -> attains (g :: later) k t t'.
Proof.
  intros Ha Hk H first. destruct (H (first + size g)%nat) as (B & inside & small & <-).
  exists (seq first a ++ B). repeat split.
  - apply incl_app; [|apply (incl_tran inside)]; apply seq_incl; simpl; lia.
  - rewrite app_length, seq_length. lia.
  - rewrite value_of_part, seq_length; [reflexivity | apply seq_NoDup | apply seq_incl; lia |].
    now intros e ?%inside%in_seq.
Qed.

(** What some set attains is at most the optimum. *)
Lemma attains_OPT box k t : attains box k 0 t -> t <= OPT (value box) (elements box) k.
Proof. intros H. destruct (H 0%nat) as (A & ? & ? & <-). now apply (OPT_above (value box)). Qed.

(** A whole group is worth its volume. *)
Lemma whole_group box (g : group) : In g box -> volume g <= OPT (value box) (elements box) (size g).
Proof.
  intros Hg. apply attains_OPT. induction box as [|g' later IH]; [easy|]. destruct Hg as [->|Hg].
  - apply (attains_part _ _ (size g)); try lia. rewrite mix_whole. apply attains_nothing.
  - apply (attains_part _ _ 0); try lia. rewrite mix_none, Nat.sub_0_r. auto.
Qed.

(** A rising line that lies above all groups lies above all sets. *)
Lemma below_line box t d A :
  0 <= t -> 0 <= d -> (forall g : group, In g box -> volume g <= t + d * INR (size g)) ->
  value box A <= t + d * INR (length A).
Proof.
  intros Ht Hd above.
  enough (H : forall first t' x, 0 <= x -> t' <= t + d * x ->
              value_from first t' box A <= t + d * (x + INR (count first (elements box) A))).
  { specialize (H 0%nat 0 0 ltac:(lra) ltac:(lra)).
    assert (INR (count 0 (elements box) A) <= INR (length A)) by now apply le_INR, count_at_most.
    unfold value. nra. }
  induction box as [|g later IH]; intros first t' x Hx Ht'; simpl; [lra|].
  rewrite count_split, plus_INR, <- Rplus_assoc. set (a := count first (size g) A).
  pose proof (pos_INR a). apply IH; [auto with datatypes | lra |].
  pose proof (share_range g a (count_size _ _ _)). pose proof (above g (in_eq _ _)).
  pose proof (size_positive g). unfold mix. set (p := INR a / INR (size g)) in *.
  replace (INR a) with (p * INR (size g)) by (unfold p; field; lra).
  assert (0 <= d * x) by nra. nra.
Qed.

(** ** Lower bounds *)

(** The order has at least this ratio at the size [k]. *)
Definition misses (f : list nat -> R) (n : nat) (order : list nat) (ratio : R) (k : nat) : Prop :=
  0 < OPT f n k /\ ratio * f (firstn k order) <= OPT f n k.

(** Such an order keeps no smaller ratio. *)
Lemma misses_not_keeps f n order ratio rho k :
  admissible f -> misses f n order ratio k -> rho < ratio -> ~ keeps f n order rho k.
Proof.
  intros Hf [? ?] ?. rewrite keeps_iff. destruct (not_negative Hf (firstn k order)) as [| <-]; nra.
Qed.

(** [mix] in rationals. *)
Definition mixQ (t : Q) (g : group) (a : Z) : Q :=
  (((Zpos (fst g) - a # 1) * t + (a # 1) * snd g) / (Zpos (fst g) # 1))%Q.

(** A binary size, as a real number. *)
Lemma INR_size (p : positive) : INR (Pos.to_nat p) = IZR (Zpos p).
Proof. now rewrite INR_IZR_INZ, positive_nat_Z. Qed.

(** [mixQ] computes [mix]. *)
Lemma mixQ_sound t g a : Q2R (mixQ t g (Z.of_nat a)) = mix (Q2R t) g a.
Proof.
  pose proof (size_positive g). unfold mixQ, mix. autorewrite with reals.
  rewrite minus_IZR, <- INR_IZR_INZ, <- INR_size. field. lra.
Qed.

(** What the test for a positive number says of the reals. *)
Lemma above_zero q : negb (Qle_bool q 0) = true -> 0 < Q2R q.
Proof.
  rewrite negb_true_iff, <- not_true_iff_false, Qle_bool_iff, <- (Q2R_whole 0).
  intros H. now apply Qreals.Qlt_Rlt, Qnot_le_lt.
Qed.

(** Each volume of a box is positive. *)
Lemma volume_positive least box (g : group) : rising least box = true -> In g box -> 0 < volume g.
Proof.
  revert least. induction box as [|g' later IH]; [easy|].
  intros least [[?%above_zero _]%andb_prop ?]%andb_prop [<-|]; eauto.
Qed.

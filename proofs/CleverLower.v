(** * Lower bounds on Clever-Greedy: the checker for a [clever-greedy] claim on a box

    The checker replays a run whose phases are groups, and looks for a group that is worth the
    claimed ratio times what the run has at its size. It never lists elements, so any sizes will do. *)

From Coq Require Import Arith Bool Lia List Lra QArith Reals.
From Clevergreedy Require Import Statements Basics Rationals Box CleverRuns.
Import ListNotations.
Local Open Scope lazy_bool_scope.

(** ** The checker *)

Section Checker.
  Context (ratio : Q) (box : list group).

  (** After a phase of the length [j] that ended at [t], the next may be [a] elements of [g]. No group
      is denser than [g], and only a phase that starts from 0 may take a part of it. *)
  Definition is_phase (j : Z) (t : Q) (g : group) (a : positive) : bool :=
    (j <? Zpos a)%Z &&& ((a =? fst g)%positive ||| (a <=? fst g)%positive &&& Qeq_bool t 0) &&&
    Qle_bool t (snd g) &&&
    forallb (fun g' => Qle_bool ((snd g' - t) * (Zpos (fst g) # 1)) ((snd g - t) * (Zpos (fst g') # 1))) box.

  (** That phase starts with [held] elements, and is behind by the ratio as it passes some group's size. *)
  Definition falls_behind (held : Z) (t : Q) (g : group) (a : positive) : bool :=
    existsb (fun g' => let i := (Zpos (fst g') - held)%Z in
                       (0 <=? i)%Z &&& (i <=? Zpos a)%Z &&& Qle_bool (ratio * mixQ t g i) (snd g')) box.

  (** Each group in turn is the next phase, or is passed over. Without [lengths], phases are whole groups. *)
  Fixpoint replay (later : list group) (lengths : list positive) (j held : Z) (t : Q) : bool :=
    match later with
    | [] => false
    | g :: later =>
        let a := hd (fst g) lengths in
        if is_phase j t g a
        then falls_behind held t g a |||
             replay later (tl lengths) (Zpos a) (held + Zpos a)
                    (if (a =? fst g)%positive then snd g else mixQ t g (Zpos a))
        else replay later lengths j held t
    end.
End Checker.

(** If the second phase completes the group of the first, the same order is a run without the first. *)
Definition check_clever_lower (ratio : Q) (box : list group) (lengths : list positive) : bool :=
  rising 0 box &&& (replay ratio box box lengths 0 0 0 ||| replay ratio box box (tl lengths) 0 0 0).

(** ** Its meaning *)

Open Scope R_scope.

Section Meaning.
  Context (ratio : Q) (box : list group) (is_box : rising 0 box = true).
  Let f := value box.
  Let n := elements box.
  Let Hf : admissible f := box_admissible box is_box.

  (** The set [A] is worth [t], and lies before [first], where the groups [later] begin. *)
  Record stands (A : list nat) (t : R) (first : nat) (later : list group) : Prop := {
    lies_before : incl A (seq 0 first);
    groups_left : (first + elements later = n)%nat;
    goes_on : forall B, from first B -> f (A ++ B) = value_from first t later B
  }.

  (** The empty set stands before all groups. *)
  Lemma stands_start : stands [] 0 0 box.
  Proof. now split. Qed.

  (** Such a set is indeed worth [t]. *)
  Lemma stands_value A t first later : stands A t first later -> f A = t.
  Proof. intros H. rewrite <- (app_nil_r A), (goes_on _ _ _ _ H); [apply value_of_nothing | easy]. Qed.

  (** Adding distinct elements of the next group. *)
  Lemma stands_part A t first (g : group) later P :
    stands A t first (g :: later) -> NoDup P -> incl P (seq first (size g)) ->
    stands (A ++ P) (mix t g (length P)) (first + size g) later.
  Proof.
    intros [inside total on] distinct part. split.
    - rewrite seq_app. now apply incl_app_app.
    - simpl in total. lia.
    - intros B beyond. rewrite <- app_assoc, on; [now apply value_of_part|].
      intros e [?%part%in_seq|?%beyond]%in_app_iff; lia.
  Qed.

  (** Adding the first [a] elements of the next group. *)
  Lemma stands_first A t first (g : group) later a :
    stands A t first (g :: later) -> (a <= size g)%nat ->
    stands (A ++ seq first a) (mix t g a) (first + size g) later.
  Proof.
    intros H Ha. rewrite <- (seq_length a first) at 2.
    apply stands_part; [assumption | apply seq_NoDup | apply seq_incl; lia].
  Qed.

  (** Passing over the next group. *)
  Lemma stands_skip A t first (g : group) later :
    stands A t first (g :: later) -> stands A t (first + size g) later.
  Proof. intros H. rewrite <- (app_nil_r A), <- (mix_none t g). apply (stands_first _ _ _ _ _ 0 H). lia. Qed.

  (** All missing elements of a group gain the same, so taking them in their order is greedy. *)
  Lemma in_order_is_greedy A t first (g : group) later a :
    stands A t first (g :: later) -> (a <= size g)%nat -> greedily f (seq first a) A (A ++ seq first a).
  Proof.
    intros H Ha. enough (run : forall left i, (i + left = a)%nat ->
                               greedily f (seq first a) (A ++ seq first i) (A ++ seq first a)).
    { rewrite <- (app_nil_r A) at 1. now apply (run a 0%nat). }
    induction left as [|left IH]; intros i Hi; [replace i with a by lia; apply none_missing; inclusion|].
    assert (gain : forall e, In e (seq first a) -> ~ In e (A ++ seq first i) ->
                             f (e :: A ++ seq first i) = mix t g (S i)).
    { intros e He%in_seq new. rewrite (same_elements Hf _ (A ++ e :: seq first i)) by inclusion.
      rewrite <- (seq_length i first) at 2. eapply stands_value, (stands_part _ _ _ _ _ (e :: _) H).
      - constructor; [auto with datatypes | apply seq_NoDup].
      - apply incl_cons; [apply in_seq | apply seq_incl]; lia. }
    assert (next : In (first + i)%nat (seq first a)) by (apply in_seq; lia).
    assert (new : ~ In (first + i)%nat (A ++ seq first i)).
    { intros [?%(lies_before _ _ _ _ H)%in_seq|?%in_seq]%in_app_iff; lia. }
    apply (take_best _ _ _ _ _ next new).
    - intros. rewrite !gain by assumption. apply Rle_refl.
    - rewrite <- app_assoc, <- seq_S. apply IH. lia.
  Qed.

  (** A phase that passes the test lies on a line above all sets. So it is an optimum, and densest. *)
  Lemma is_phase_sound j t first (g : group) later a :
    is_phase box (Z.of_nat j) t g a = true -> stands [] 0 first (g :: later) -> OPT f n j = Q2R t ->
    let k := Pos.to_nat a in
    (k <= size g)%nat /\ optimum f n k (seq first k) /\ OPT f n k = mix (Q2R t) g k /\ densest (OPT f n) j k.
  Proof.
    intros test H Ht k. revert test. unfold is_phase.
    rewrite <- !andb_lazy_alt, <- orb_lazy_alt, !andb_true_iff, orb_true_iff, andb_true_iff.
    rewrite Z.ltb_lt, Pos.eqb_eq, Pos.leb_le, Qeq_bool_iff, forallb_forall.
    intros [[[longer whole] higher%at_most] top]. assert (Hk : (k <= size g)%nat) by lia.
    pose proof (size_positive g). set (d := (volume g - Q2R t) / INR (size g)).
    assert (line : forall B, f B <= Q2R t + d * INR (length B)).
    { intros B. apply below_line; [rewrite <- Ht; apply (not_negative Hf) | apply Rle_mult_inv_pos; lra |].
      intros g' denser%top%at_most. autorewrite with reals in denser. rewrite <- !INR_size in denser.
      apply (Rmult_le_reg_r (INR (size g))); [assumption|]. unfold d. field_simplify; lra. }
    assert (below : forall B m, (length B <= m)%nat -> f B <= Q2R t + d * INR m).
    { intros B m ?%le_INR. specialize (line B). assert (0 <= d) by (apply Rle_mult_inv_pos; lra). nra. }
    assert (on_line : mix (Q2R t) g k = Q2R t + d * INR k) by (unfold mix, d; lra).
    assert (reached : f (seq first k) = mix (Q2R t) g k).
    { rewrite (stands_value (seq first k) _ _ _ (stands_first _ _ _ _ _ k H Hk)).
      destruct whole as [->|[_ ->%Qreals.Qeq_eqR]];
        [unfold k; now rewrite !mix_whole | now rewrite Q2R_whole]. }
    assert (best : optimum f n k (seq first k)).
    { pose proof (groups_left _ _ _ _ H) as total. simpl in total.
      repeat split; [apply seq_incl; lia | now rewrite seq_length |]. rewrite reached, on_line. auto. }
    rewrite (optimum_value _ _ _ _ best) in reached. do 3 (split; [assumption|]). split; [lia|].
    intros k' ?. assert (0 < INR k' /\ 0 < INR k) as [] by (split; apply lt_0_INR; lia).
    rewrite Ht, reached, on_line. apply Rle_trans with d; [|apply Req_le; field; lra].
    apply (Rmult_le_reg_r (INR k')); [assumption|].
    enough (OPT f n k' <= Q2R t + d * INR k') by (field_simplify; lra). apply below, best_set_optimum.
  Qed.

  (** Some run has at least the claimed ratio. *)
  Definition defeated : Prop := exists order k, clever_greedy f n order /\ misses f n order (Q2R ratio) k.

  (** A run that is behind in a phase stays so at that size, however it goes on. *)
  Lemma falls_behind_sound A t first (g : group) later a :
    falls_behind ratio box (Z.of_nat (length A)) t g a = true ->
    stands A (Q2R t) first (g :: later) -> (Pos.to_nat a <= size g)%nat ->
    so_far f n (Pos.to_nat a) (A ++ seq first (Pos.to_nat a)) -> defeated.
  Proof.
    intros (g' & member & test)%existsb_exists H Ha (rest & run)%(so_far_continues Hf). cbv zeta in test.
    rewrite <- !andb_lazy_alt, !andb_true_iff, !Z.leb_le in test. destruct test as [[from to] behind%at_most].
    set (i := (size g' - length A)%nat). replace (Zpos (fst g') - _)%Z with (Z.of_nat i) in behind by lia.
    rewrite Qreals.Q2R_mult, mixQ_sound in behind. eexists _, (size g'). split; [exact run|].
    pose proof (whole_group box g' member). pose proof (volume_positive _ _ g' is_box member).
    enough (prefix : firstn (size g') ((A ++ seq first (Pos.to_nat a)) ++ rest) = A ++ seq first i).
    { unfold misses. rewrite prefix, (stands_value _ _ _ _ (stands_first _ _ _ _ _ i H ltac:(lia))).
      unfold f, n. lra. }
    replace (Pos.to_nat a) with (i + (Pos.to_nat a - i))%nat by lia.
    replace (size g') with (length (A ++ seq first i) + 0)%nat by (rewrite app_length, seq_length; lia).
    rewrite seq_app, app_assoc, <- (app_assoc (A ++ _)), firstn_app_2. apply app_nil_r.
  Qed.

  (** The replay follows a real run. *)
  Lemma replay_sound later lengths j A t first :
    replay ratio box later lengths (Z.of_nat j) (Z.of_nat (length A)) t = true ->
    so_far f n j A -> OPT f n j = Q2R t -> stands A (Q2R t) first later -> stands [] 0 first later ->
    defeated.
  Proof.
    revert lengths j A t first. induction later as [|g later IH]; [easy|]. cbn [replay].
    intros lengths j A t first ok run Ht HA H0. set (a := hd (fst g) lengths) in *.
    destruct (is_phase _ _ _ _ _) eqn:phase; [|eauto using stands_skip].
    destruct (is_phase_sound _ _ _ _ _ _ phase H0 Ht) as (Ha & best & reached & choice).
    assert (run' : so_far f n (Pos.to_nat a) (A ++ seq first (Pos.to_nat a))).
    { apply (so_far_phase n j A _ (seq first (Pos.to_nat a))); eauto using in_order_is_greedy.
      destruct HA as [inside total _]. simpl in total. intros all.
      assert (In first (seq 0 first)) as ?%in_seq by (apply inside, all, in_seq; lia). lia. }
    destruct (falls_behind _ _ _ _ _ _) eqn:behind; [eauto using falls_behind_sound|].
    set (t' := if (a =? fst g)%positive then _ else _) in ok.
    assert (Et' : Q2R t' = mix (Q2R t) g (Pos.to_nat a)).
    { unfold t'. destruct (Pos.eqb_spec a (fst g)) as [->|]; [now rewrite mix_whole|].
      now rewrite <- mixQ_sound, positive_nat_Z. }
    apply (IH (tl lengths) _ _ t' (first + size g)%nat) in run';
      rewrite ?Et'; auto using stands_first, stands_skip.
    now rewrite app_length, seq_length, Nat2Z.inj_add, positive_nat_Z.
  Qed.
End Meaning.

(** On an accepted box, some run exceeds everything below the ratio. *)
Theorem clever_lower_sound ratio box lengths :
  check_clever_lower ratio box lengths = true -> forall rho, rho < Q2R ratio -> ~ clever_greedy_within rho.
Proof.
  unfold check_clever_lower. destruct (rising 0 box) eqn:is_box; [|easy]. intros ok rho below within.
  assert (exists lengths, replay ratio box box lengths 0 0 0 = true) as (used & replayed).
  { destruct (replay ratio box box lengths 0 0 0) eqn:E; eauto. }
  destruct (replay_sound ratio box is_box box used 0 [] 0 0 replayed) as (order & k & run & missed);
    rewrite ?Q2R_whole, ?OPT_zero; auto using so_far_start, stands_start; [apply value_of_nothing|].
  pose proof (box_admissible box is_box) as Hf.
  exact (misses_not_keeps _ _ _ _ _ _ Hf missed below (within _ _ _ Hf run k)).
Qed.

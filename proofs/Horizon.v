(** * Upper bounds up to a horizon

    The theorem of "The open question, up to a horizon" in docs/upper-bounds.md. *)

From Coq Require Import Arith Bool Classical Lia List Lra QArith Reals.
From Clevergreedy Require Import Statements Basics Rationals Phases HorizonCertificate.
Import ListNotations.
Open Scope R_scope.

Section Function.
  Context {f : list nat -> R} (Hf : admissible f) (n : nat) (rho : Q).
  Notation r := (Q2R rho).
  Notation v := (OPT f n).
  Notation reaches := (reaches f n r).
  Hypothesis Hrho : 1 <= r.

  (** [t] is the greatest value of a good sequence for the size [k]. *)
  Definition best_good (k : nat) (t : R) : Prop :=
    reaches k t /\ v k <= r * t /\ forall t', reaches k t' -> t' <= t.

  (** One such value for each size below [m], and chosen values at 0 and from [m] on. *)
  Lemma best_goods m last :
    (forall k, (k <= m)%nat -> exists t, reaches k t) ->
    exists t, t O = 0 /\ (forall k, (1 <= k <= m)%nat -> best_good k (t k)) /\
              forall k, (m < k)%nat -> t k = last.
  Proof.
    induction m as [|m IH]; intros good.
    - exists (fun k => match k with O => 0 | _ => last end). split; [easy|]. split; [lia | now intros [|]].
    - destruct IH as (t & zero & early & late); [auto|].
      destruct (good (S m) (le_n _)) as (? & (top & Htop)%reaches_best).
      exists (fun k => if (k =? S m)%nat then top else t k). split; [assumption|].
      split; intros k Hk; destruct (Nat.eqb_spec k (S m)) as [->|]; [easy | apply early | | apply late]; lia.
  Qed.

  (** Suppose that [m] is the least size with no good sequence. *)
  Section Counterexample.
    Variables (m : nat) (t : nat -> R).
    Hypothesis none : forall t', ~ reaches m t'.
    Hypothesis Hm : (1 <= m)%nat.
    Hypothesis t_zero : t O = 0.
    Hypothesis t_early : forall k, (1 <= k < m)%nat -> best_good k (t k).
    Hypothesis t_late : forall k, (m <= k)%nat -> t k = v m / r.

    Definition is_open (x s j : nat) : bool :=
      if Rle_dec (v (x + j)) (r * guarantee f n (t x) s j) then true else false.

    (** Below [m], a good sequence reaches [t x]. *)
    Lemma t_reached x : (x < m)%nat -> reaches x (t x).
    Proof. destruct x; intros; [rewrite t_zero; now apply reaches_start | apply t_early; lia]. Qed.

    (** The manual's form F. *)
    Lemma fact_F : v m = r * t m.
    Proof. rewrite t_late by lia. field. lra. Qed.

    (** The form G: the sequences are good. *)
    Lemma fact_G k : (1 <= k <= m)%nat -> v k <= r * t k.
    Proof. intros. destruct (Nat.eq_dec k m) as [->|]; [rewrite fact_F; lra | apply t_early; lia]. Qed.

    (** The form U: none is better than the optimum. *)
    Lemma fact_U k : (k <= m)%nat -> t k <= v k.
    Proof.
      intros. destruct (Nat.eq_dec k m) as [->|]; [|apply (reaches_below_OPT n (rho := r)), t_reached; lia].
      pose proof fact_F. pose proof (OPT_not_negative f n m Hf). nra.
    Qed.

    (** If the phase is open at [j] too, its sequence is good. Otherwise it is below the target. *)
    Lemma fact_R x s j :
      (1 <= j <= s)%nat -> (x + j <= m)%nat -> (forall i, (1 <= i < j)%nat -> is_open x s i = true) ->
      guarantee f n (t x) s j <= t (x + j)%nat.
    Proof.
      intros Hj Hx open. destruct (Rle_dec (v (x + j)) (r * guarantee f n (t x) s j)).
      - assert (good : reaches (x + j) (guarantee f n (t x) s j)).
        { apply (reaches_phase Hf n Hrho); [apply t_reached; lia | assumption |]. intros i Hi.
          destruct (Nat.eq_dec i j) as [->|]; [assumption|]. specialize (open i ltac:(lia)).
          unfold is_open in open. now destruct (Rle_dec _ _) in open. }
        destruct (Nat.eq_dec (x + j) m) as [E|]; [rewrite E in good; now apply none in good|].
        apply t_early; [lia | assumption].
      - pose proof (fact_G (x + j) ltac:(lia)). nra.
    Qed.

    (** The unknowns, numbered as the checker has them. The manual scales [v m] to 1. *)
    Definition z (i : nat) : R := if (i <=? m)%nat then v i else t (i - S m).

    (** The first unknowns are the optima. *)
    Lemma z_v k : (k <= m)%nat -> z k = v k.
    Proof. intros H%Nat.leb_le. unfold z. now rewrite H. Qed.

    (** The others are the [t k]. *)
    Lemma z_t k : z (t_ m k) = t k.
    Proof. unfold z, t_. destruct (Nat.leb_spec (S m + k) m); [lia | f_equal; lia]. Qed.

    (** All lie between 0 and the last optimum. *)
    Lemma z_range i : 0 <= z i <= z m.
    Proof.
      assert (v_range : forall k, (k <= m)%nat -> 0 <= v k <= v m)
        by auto using OPT_not_negative, OPT_monotone.
      assert (t_range : forall k, (k <= m)%nat -> 0 <= t k <= v m).
      { intros k Hk. pose proof (v_range k Hk). pose proof (fact_U k Hk). split; [|lra].
        destruct k; [lra|]. pose proof (fact_G (S k) ltac:(lia)). nra. }
      rewrite (z_v m) by lia. unfold z. destruct (Nat.leb_spec i m); [auto|].
      destruct (le_lt_dec (i - S m) m); [auto|]. rewrite t_late, <- (t_late m) by lia. auto.
    Qed.

    (** If [v m] were 0, the phase [(m, m)] would be open throughout. *)
    Lemma z_positive : 0 < z m.
    Proof.
      rewrite z_v by lia. destruct (OPT_not_negative f n m Hf) as [|zero]; [assumption|].
      destruct (none (guarantee f n 0 m m)).
      apply (reaches_phase Hf n Hrho 0); [now apply reaches_start | lia |].
      intros i Hi. pose proof (OPT_monotone f n (0 + i) m ltac:(lia)). unfold guarantee. rewrite <- zero. lra.
    Qed.

    (** The manual's table: no form is negative where its conditions hold. *)
    Lemma table name :
      in_range m name = true -> (forall c, In c (needs name) -> holds is_open c) ->
      0 <= form_value z (form rho m name).
    Proof.
      assert (Hq : 0 < IZR (QDen rho)) by now apply IZR_lt.
      assert (Hp : IZR (Qnum rho) = IZR (QDen rho) * r) by (unfold Q2R; field; lra).
      assert (start : forall x c, IZR (if (x =? 0)%nat then 0%Z else c) * t x = IZR c * t x).
      { intros [|x] c; simpl; [rewrite t_zero|]; lra. }
      assert (L : forall x s j, (0 < s)%nat ->
                  0 < IZR (QDen rho) * INR s /\
                  INR j * v s = INR s * guarantee f n (t x) s j - (INR s - INR j) * t x).
      { intros x s j Hs%lt_0_INR. split; [nra | unfold guarantee; field; lra]. }
      intros range needed.
      destruct name as [k|k|k|k| |x s j|x s j|x s j]; cbn [in_range] in range;
        rewrite ?andb_true_iff, ?Nat.leb_le, ?Nat.ltb_lt in range; cbn [form form_value fold_right];
        rewrite ?z_t, ?z_v, ?start by lia;
        repeat rewrite ?mult_IZR, ?opp_IZR, ?minus_IZR, <- ?INR_IZR_INZ; rewrite ?Hp.
      6-8: destruct (L x s j ltac:(lia)) as [Hs E]; rewrite (Rmult_assoc _ (INR j)), E.
      - pose proof (OPT_monotone f n k (S k) ltac:(lia)). clear - H Hq. nra.
      - pose proof (OPT_density f n k (S k) Hf ltac:(lia)). clear - H Hq. nra.
      - pose proof (fact_G k range). clear - H Hq. nra.
      - pose proof (fact_U k ltac:(lia)). clear - H Hq. nra.
      - rewrite fact_F. lra.
      - specialize (needed _ (in_eq _ _)). simpl in needed. unfold is_open in needed.
        destruct (Rle_dec _ _) as [H|] in needed; [|easy].
        apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ Hs)) in H. lra.
      - specialize (needed _ (in_eq _ _)). simpl in needed. unfold is_open in needed.
        destruct (Rle_dec _ _) as [|H%Rnot_le_lt] in needed; [easy|]. apply (Rmult_lt_compat_l _ _ _ Hs) in H.
        lra.
      - assert (H : guarantee f n (t x) s j <= t (x + j)%nat).
        { apply fact_R; [lia | lia |]. intros i Hi. apply (needed (x, s, i, true)).
          apply (in_map (fun i => (x, s, i, true))), in_seq. lia. }
        apply (Rmult_le_compat_l _ _ _ (Rlt_le _ _ Hs)) in H. lra.
    Qed.

    (** So these unknowns meet every form, and no steps can refute them. *)
    Lemma no_refutation steps : check_steps rho m [] steps <> true.
    Proof. now apply (check_steps_sound rho m z is_open z_range z_positive table). Qed.
  End Counterexample.

  (** The best single element is good. *)
  Lemma reaches_one : exists t, reaches 1 t.
  Proof.
    exists (guarantee f n 0 1 1). apply (reaches_phase Hf n Hrho 0); [now apply reaches_start | lia |].
    intros i Hi. replace i with 1%nat by lia. rewrite guarantee_whole by lia.
    pose proof (OPT_not_negative f n 1 Hf). simpl. nra.
  Qed.

  (** With a refutation for each size from 2 to [h], each size up to [h] has a good sequence. *)
  Lemma reaches_all h :
    (forall m, (2 <= m <= h)%nat -> exists steps, check_steps rho m [] steps = true) ->
    forall m, (m <= h)%nat -> exists t, reaches m t.
  Proof.
    intros refuted m. induction m as [[|[|m]] IH] using lt_wf_ind; intros Hm.
    - exists 0. now apply reaches_start.
    - apply reaches_one.
    - apply NNPP. intros none. destruct (refuted (S (S m))) as (steps & passes); [lia|].
      destruct (best_goods (S m) (v (S (S m)) / r)) as (t & zero & early & late); [intros; apply IH; lia|].
      revert passes. apply (no_refutation _ t); [eauto | lia | assumption | | assumption].
      intros k Hk. apply early. lia.
  Qed.
End Function.

(** With a certificate, every function has an order that is within [rho] up to the horizon. *)
Theorem horizon_sound rho horizon refutations :
  check_horizon rho horizon refutations = true -> achievable (fun k => (k <= horizon)%nat) (Q2R rho).
Proof.
  intros [Hrho%at_most passes]%andb_true_iff f n Hf. rewrite Q2R_whole in Hrho.
  rewrite forallb_forall in passes.
  destruct (reaches_all Hf n rho Hrho horizon) with (m := horizon) as (t & good); [|lia|].
  - intros m Hm. eexists. apply passes, in_seq. lia.
  - destruct (reaches_order Hf n Hrho _ _ good) as (order & ? & ?). exists order. auto.
Qed.

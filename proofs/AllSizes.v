(** * A bound for all sizes

    The theorem of docs/all-sizes.md: each state leads to one with a larger size, until the plan is
    complete. *)

From Coq Require Import Arith Bool Lia List Lra Reals.
From Clevergreedy Require Import Statements Big AllSizesStates AllSizesCertificate AllSizesShaves
    AllSizesCells.
Import ListNotations.
Open Scope R_scope.

(** ** The level of a size *)

(** P2: a piece of one level has a partner on the next that serves as well. *)
Lemma widens_sound these dx ds t v c : 0 <= ds -> 0 <= t -> 0 <= v -> fits c dx ds t v ->
  forall next, widens these next = true -> In c these -> exists c', In c' next /\ fits c' dx ds t v.
Proof.
  intros Hds Ht Hv H. induction these as [|[[c1 c2] c3] these IH]; intros [|[[c1' c2'] c3'] next]; try easy.
  cbn [widens]. intros [ok rest]%andb_true_iff [<-|Hc].
  - passed ok. exists (c1', c2', c3'). split; [now left|]. unfold fits in *. nra.
  - destruct (IH next rest Hc) as (c' & ? & ?). exists c'. split; [now right | assumption].
Qed.

Section Levels.
  Variables (over below : big) (region : list level).

  (** What lies in the region fits a piece of its own level, and that level has passed. *)
  Lemma own_level s dx ds t v levels : 0 <= ds -> 0 <= t -> 0 <= v ->
    check_levels over below region levels = true -> in_region levels s dx ds t v ->
    exists L single c, check_level over below region L single = true /\ real (least_size L) <= INR s /\
                       (single = true -> real (least_size L) = INR s) /\ In c (pieces L) /\ fits c dx ds t v.
  Proof.
    intros Hds Ht Hv.
    induction levels as [|L [|next later] IH]; intros ok (L' & c & HL & serves & Hc & fit); [easy| |].
    - destruct HL as [<-|[]]. now exists L, false, c.
    - apply andb_true_iff in ok as [[[_ wider]%andb_true_iff this]%andb_true_iff rest].
      destruct HL as [<-|HL]; [|apply (IH rest); now exists L', c].
      destruct (Rle_lt_dec (real (least_size next)) (INR s)) as [|last%whole_below].
      + destruct (widens_sound _ _ _ _ _ _ Hds Ht Hv fit _ wider Hc) as (c' & ? & ?).
        apply (IH rest). exists next, c'. auto using in_eq.
      + eexists L, _, c. repeat split; [exact this | assumption | | assumption..]. intros H. passed H. lra.
  Qed.
End Levels.

(** ** From state to state *)

Section Function.
  Context {f : list nat -> R} (Hf : admissible f) (n : nat) {rho : R} (Hrho : 1 <= rho).
  Variables (over below : big) (levels : list level).
  Hypothesis (Hbelow : 0 < real below) (Hover : real over = real below * rho).
  Hypothesis P3 : existsb (takes_exits over below) (rev levels) = true.
  Hypothesis passes : check_levels over below (rev levels) levels = true.

  (** The units in which a phase of the size [s] has the size 4096 and the value 4096 * 4096. *)
  Lemma own_units U x t s d :
    state f n rho U x t s d -> exists U', size U' s = 4096 /\ F f n U' s = 4096 * 4096.
  Proof.
    intros [_ (Hx & Hd & Ht) _ _]. assert (Hs : 0 < INR s) by (apply lt_0_INR; lia).
    assert (Hv : 0 < Basics.OPT f n s).
    { apply (size_lt U) in Hx. pose proof (size_not_negative U x). pose proof (per_value_positive U).
      unfold F in Ht. nra. }
    exists (Build_units _ _ (Rdiv_lt_0_compat 4096 _ ltac:(lra) Hs)
      (Rdiv_lt_0_compat (4096 * 4096) _ ltac:(lra) Hv)).
    unfold size, F. simpl. split; field; lra.
  Qed.

  (** A state in the region has a successor. *)
  Lemma state_has_successor U x t s d :
    state f n rho U x t s d -> in_region (rev levels) s (d * size U x) (d * size U s) t (F f n U s) ->
    exists U', successor (f := f) n (rho := rho) (rev levels) U' s.
  Proof.
    intros old (L0 & c0 & HL0%in_rev & ? & ? & fit0).
    destruct (own_units _ _ _ _ _ old) as (U' & own_size & own_value).
    pose proof (change_units n U U' _ _ _ _ old) as this. cbv zeta in this.
    set (scale := per_value U' / per_value U) in *. set (d' := _ / per_element U') in *.
    pose proof (S1 _ _ _ _ _ _ this) as (_ & Hd & Ht).
    destruct (own_level over below (rev levels) s (d' * size U' x) (d' * size U' s) (scale * t) (F f n U' s)
      levels)
      as (L & single & c & ok & serves & alone & Hc & fit);
        [rewrite own_size; lra | lra | lra | assumption | |].
    - exists L0, c0. do 3 (split; [assumption|]). destruct c0 as [[c1 c2] c3]. unfold fits in *.
      pose proof (per_element_positive U'). pose proof (per_value_positive U).
      pose proof (per_value_positive U').
      assert (E : forall k, d' * size U' k = scale * (d * size U k)) by (intros; unfold size, d'; field; lra).
      replace (F f n U' s) with (scale * F f n U s) by (unfold F, scale; field; lra). rewrite !E.
      apply (Rmult_le_compat_l scale) in fit0; [lra | now apply Rlt_le, Rdiv_lt_0_compat].
    - apply andb_true_iff in ok as [[positive P1]%andb_true_iff ok]. rewrite forallb_forall in P1.
      specialize (P1 c Hc). passed positive. passed P1. exists U'.
      refine (check_strips_sound Hf n Hrho _ _ _ Hbelow Hover P3 U' _ _ _ _ this own_size own_value
                L single c (conj positive serves) alone Hc fit P1 _ _ _ ok).
      now rewrite real_zero.
  Qed.

  (** Sizes cannot grow for ever: a phase of at least [n] elements completes the plan. *)
  Lemma successor_finishes s :
    forall U, successor (f := f) n (rho := rho) (rev levels) U s -> finished f n rho.
  Proof.
    induction s as [s IH] using (well_founded_induction (well_founded_ltof _ (fun s => n - s)%nat)).
    intros U [|(x & t & s' & d & larger & this & inside)]; [assumption|]. destruct (le_lt_dec n s').
    - apply (planned_finished n U _ _ (leave_after Hf n Hrho U _ _ _ _ s' this (le_n _))).
      apply (size_lt U) in larger. pose proof (size_not_negative U s). pose proof (F_not_negative Hf n U n).
      rewrite (F_level Hf n U s') by assumption. replace (size U s' / size U s') with 1 by (field; lra). nra.
    - destruct (state_has_successor _ _ _ _ _ this inside) as (U' & next).
      apply (IH s') in next; [assumption | unfold ltof; lia].
  Qed.

  (** The first state lies in its own cell. *)
  Lemma plan_exists start : check_cell over below (rev levels) first_cell start = true -> finished f n rho.
  Proof.
    intros ok. destruct (first_state Hf n Hrho (Build_units 1 1 Rlt_0_1 Rlt_0_1))
      as [|(U & own_size & own_value)%own_units];
      [assumption|].
    destruct (first_state Hf n Hrho U) as [|this]; [assumption|]. apply (successor_finishes 1 U).
    refine (check_cell_sound Hf n Hrho _ _ _ Hbelow Hover P3 U _ _ _ _ this own_size own_value _ _ _ ok).
    unfold in_cell. cbn [first_cell X T0 D0 D1 N exact INR]. rewrite size_zero, own_size, own_value.
    autorewrite with big. repeat split; lra.
  Qed.
End Function.

(** With a certificate, every function has an order that is within [p / q] at all sizes. *)
Theorem all_sizes_sound p q start levels :
  check_all_sizes (big_of p) (big_of q) start levels = true -> achievable (fun _ => True) (IZR p / IZR q).
Proof.
  intros [[[ok P3]%andb_true_iff first]%andb_true_iff passes]%andb_true_iff f n Hf. passed ok.
  assert (E : IZR p = IZR q * (IZR p / IZR q)) by (field; lra). assert (Hrho : 1 <= IZR p / IZR q) by nra.
  destruct (finished_order Hf n Hrho) as (order & ? & ?); [|exists order; auto].
  apply (plan_exists Hf n Hrho (big_of p) (big_of q) levels) with (start := start); now rewrite ?real_big_of.
Qed.

(** * Every state of a cell that passes has a successor

    Lemmas A, B and C of docs/all-sizes.md. The state's own size is 4096 here, and its value 4096 * 4096. *)

From Coq Require Import Arith Bool Lia List Lra Reals.
From Clevergreedy Require Import Statements Big Envelope AllSizesStates AllSizesCertificate.
Import ListNotations.
Open Scope R_scope.

(** ** The checker's numbers as reals *)

(** The constants, and the lesser and the greater of two numbers, are what their names say. *)
Lemma real_one : real one = 1.
Proof. apply real_big_of. Qed.

Lemma real_Q1 : real Q1 = 4096.
Proof. apply real_big_of. Qed.

Lemma real_Q2 : real Q2 = 4096 * 4096.
Proof. unfold Q2. now rewrite real_mul, real_Q1. Qed.

Lemma real_lesser a b : real (lesser a b) = Rmin (real a) (real b).
Proof.
  unfold lesser, Rmin.
  destruct (Rle_dec _ _) as [H|H]; rewrite <- real_no_more in H; now destruct (a <=? b)%big.
Qed.

Lemma real_greater a b : real (greater a b) = Rmax (real a) (real b).
Proof.
  unfold greater, Rmax.
  destruct (Rle_dec _ _) as [H|H]; rewrite <- real_no_more in H; now destruct (a <=? b)%big.
Qed.

#[export] Hint Rewrite real_one real_Q1 real_Q2 real_lesser real_greater : big.

(** The proofs below need only these facts, and are slow if Coq looks inside the operations. *)
Global Opaque Big.add Big.sub Big.mul Big.div div_up less no_more big_of of_word zero one Q1 Q2 cut.

(** Splits a test that has passed into its parts, and states each for reals. *)
Ltac passed H :=
  lazymatch type of H with
  | (_ && _ = true) => let H' := fresh H in apply andb_true_iff in H as [H' H]; passed H'; passed H
  | _ => autorewrite with big in H
  end.

(** A whole number that is less than another is less by at least 1. *)
Lemma whole_below k a : INR k < real a -> INR k + 1 <= real a.
Proof. unfold real. rewrite INR_IZR_INZ, <- plus_IZR. intros H%lt_IZR. apply IZR_le. lia. Qed.

(** The same, the other way round. *)
Lemma whole_above k a : real a < INR k -> real a + 1 <= INR k.
Proof. unfold real. rewrite INR_IZR_INZ, <- plus_IZR. intros H%lt_IZR. apply IZR_le. lia. Qed.

(** An entry is a member of its list. *)
Lemma entry_In {A} (entries : list A) : forall i c, entry entries i = Some c -> In c entries.
Proof. induction entries; simpl; intros i c; [easy|]. destruct (PrimInt63.eqb _ _); [intros [=]|]; eauto. Qed.

(** S4, for one piece, and for some piece of a level that serves the size [s]. *)
Definition fits (c : piece) (dx ds t v : R) : Prop :=
  let '(c1, c2, c3) := c in 4096 * dx <= real c1 * ds + real c2 * t + real c3 * v.
Definition in_region (levels : list level) (s : nat) (dx ds t v : R) : Prop :=
  exists L c, In L levels /\ real (least_size L) <= INR s /\ In c (pieces L) /\ fits c dx ds t v.

Section Cell.
  Context {f : list nat -> R} (Hf : admissible f) (n : nat) {rho : R} (Hrho : 1 <= rho).
  Variables (over below : big) (region : list level).
  Hypothesis (Hbelow : 0 < real below) (Hover : real over = real below * rho).
  Hypothesis P3 : existsb (takes_exits over below) region = true.

  Variables (U : units) (x : nat) (t : R) (s : nat) (d : R).
  Notation F := (F f n U).
  Notation size := (size U).
  Hypothesis (this : state f n rho U x t s d) (own_size : size s = 4096) (own_value : F s = 4096 * 4096).

  Definition in_cell (C : cell) : Prop :=
    size x <= real (X C) /\ 0 <= real (T0 C) /\ 4096 * real (T0 C) <= t /\ real (D0 C) <= d <= real (D1 C) /\
    0 < real (N C) <= INR s /\ (exact C = true -> real (N C) = INR s).

  Variable C : cell.
  Hypothesis HC : in_cell C.

  Definition holds (E : envelope) : Prop := forall k, (s < k)%nat -> under E (size k) (F k).

  (** The plan is complete, or there is a state in the region with a larger size. *)
  Definition successor : Prop :=
    finished f n rho \/
    exists x' t' s' d', (s < s')%nat /\ state f n rho U x' t' s' d' /\
                        in_region region s' (d' * size x') (d' * size s') t' (F s').

  (** L1 and L2 put the target line of the pace above the curve, from the size [z] on. *)
  Lemma pace_line E j e p :
    holds E -> pace over below C E j e = Some p ->
    real e <= real p /\
    forall k, (x < k)%nat -> (s <= k)%nat \/ real (resume C j) <= size k ->
              F k <= rho * (real (worth_at C j) + real p * (size k - real (left_at C j))).
  Proof.
    unfold pace. generalize (left_at C j) (worth_at C j). intros y u HE H.
    set (found := fold_right _ _ _) in H. clearbody found.
    destruct (_ && _) eqn:ok in H; [|easy]. injection H as ->.
    passed ok. split; [assumption|]. rewrite Hover in *.
    assert (line : forall c, In c (marks C E j) ->
                   real (snd c) <= rho * (real u - real p * real y) + rho * real p * real (fst c)).
    { rewrite forallb_forall in ok. intros c H%ok. passed H. rewrite Hover in H.
      apply (Rmult_le_reg_l _ _ _ Hbelow). lra. }
    intros k Hk late. destruct (le_lt_dec k s) as [early|past].
    - pose proof (line _ (or_introl eq_refl)) as at_z.
      pose proof (line _ (or_intror (or_introl eq_refl))) as at_s.
      cbn [fst snd] in at_z, at_s. passed at_z. passed at_s.
      destruct late as [|late]; [replace k with s by lia; rewrite own_size; lra|].
      pose proof (S2 _ _ _ _ _ _ this k Hk) as old. apply (size_le U) in early.
      rewrite own_size, own_value in *.
      assert (F k <= 4096 * 4096 - real (D0 C) * (4096 - size k))
        by (destruct HC as (_ & _ & _ & [? _] & _); clear - H old early; nra).
      clear - at_z at_s late early H. destruct (Rle_lt_dec (rho * real p) (real (D0 C))); nra.
    - enough (F k <= rho * (real u - real p * real y) + rho * real p * size k) by lra.
      apply (under_line E); [auto | intros c Hc; apply line; now do 2 right|].
      apply (Rmult_le_reg_l _ _ _ Hbelow). lra.
  Qed.

  (** The first size from [y] on is within the overshoot, and the one after it is at least [z]. *)
  Lemma rounding j k :
    real (left_at C j) <= size k < real (left_at C j) + size 1 ->
    Rmin (4096 - real j) (size k - real (left_at C j)) <= real (overshoot C j) /\
    real (resume C j) <= size (k + 1).
  Proof.
    destruct HC as (_ & _ & _ & _ & HN & single). unfold overshoot, resume, elements.
    generalize (left_at C j). intros y. pose proof (per_element_positive U) as HU.
    rewrite !real_lesser, real_sub, real_Q1, size_add. unfold AllSizesStates.size in *. simpl INR. intros Hk.
    match goal with |- Rmin _ ?a <= Rmin _ ?b /\ Rmin _ ?c <= ?e =>
      enough (a <= b /\ c <= e) as []
        by (split; [now apply Rle_min_compat_l | eapply Rle_trans; [apply Rmin_r | eassumption]]) end.
    destruct (exact C).
    - rewrite <- single in own_size by reflexivity. set (Y := div_up _ Q1).
      assert (E : real Y = INR k).
      { pose proof (div_up_spec (y * N C) Q1) as H. fold Y in H. passed H. specialize (H ltac:(lra)).
        assert (per_element U * (real Y - 1) < real y <= per_element U * real Y).
        { rewrite <- own_size in H. clear - H HN. nra. }
        destruct (Rtotal_order (real Y) (INR k)) as [?%whole_above|[|?%whole_below]]; [|assumption|];
          clear - H0 H1 Hk HU; nra. }
      pose proof (div_up_spec (Y * Q1) (N C) (proj1 HN)) as [_ H1].
      pose proof (div_spec ((Y + one) * Q1) (N C) (proj1 HN)) as [H2 _].
      passed H1. passed H2. rewrite real_sub. rewrite E, <- own_size in H1, H2.
      split; apply (Rmult_le_reg_l _ _ _ (proj1 HN)); lra.
    - pose proof (div_up_spec Q1 (N C) (proj1 HN)) as [_ H]. passed H.
      assert (per_element U <= real (div_up Q1 (N C))) by (clear - H HN HU own_size; nra). lra.
  Qed.

  (** Lemma A. *)
  Lemma lemma_A E j e p :
    holds E -> pace over below C E j e = Some p -> 0 <= real j <= 4096 -> 0 <= real p <= 4096 - real (T0 C) ->
    exists x' r, let t' := real (worth_at C j) + r * real p in
      0 <= r <= real (overshoot C j) /\ (x <= x')%nat /\ size x' <= real (left_at C j) + r /\
      0 <= t' /\ planned f n rho U x' t' /\
      forall k, (x' < k)%nat -> F k <= rho * (t' + real p * (size k - size x')).
  Proof.
    intros HE [_ line]%(pace_line _ _ _ _ HE) Hj Hp. destruct HC as (HX & HT & Ht & _).
    assert (Ey : real (left_at C j) = real (X C) + real j) by apply real_add.
    assert (Eu : real (worth_at C j) = 4096 * real (T0 C) + real j * (4096 - real (T0 C)))
      by (unfold worth_at; now autorewrite with big).
    pose proof (size_not_negative U x). destruct (next_size U (real (left_at C j))) as (y & Hy); [lra|].
    destruct (rounding j y Hy) as [short resumed]. set (r := Rmin _ _) in short.
    assert (x <= y)%nat by (apply Nat.nlt_ge; rewrite (size_lt U); lra).
    assert (exists i, (i <= s)%nat /\ (x + i = y \/ i = s)%nat /\ 0 <= r /\ real j + r <= size i /\
                      size x + size i <= real (left_at C j) + r) as (i & Hi & where_ & Hr & run & elements).
    { exists (Nat.min (y - x) s). do 2 (split; [lia|]).
      replace y with (x + (y - x))%nat in Hy by lia. unfold r.
      replace (size y) with (size (x + (y - x))) by (f_equal; lia).
      rewrite size_add in *. destruct (Nat.min_spec (y - x) s) as [[H1%(size_lt U) ->]|[H1%(size_le U) ->]];
        apply Rmin_case_strong; lra. }
    exists (x + i)%nat, r. cbv zeta. rewrite size_add. repeat split; try (lra || lia).
    - rewrite Eu. clear - HT Hj Hp Hr. nra.
    - apply (planned_lower n U _ _ _ (leave_after Hf n Hrho U _ _ _ _ i this Hi)).
      apply (size_le U) in Hi. rewrite own_size, own_value, Eu in *.
      assert (0 <= (t - 4096 * real (T0 C)) * (4096 - size i)) by (apply Rmult_le_pos; lra).
      assert (0 <= (size i - real j - r) * (4096 - real (T0 C))) by (apply Rmult_le_pos; lra).
      assert (0 <= r * (4096 - real (T0 C) - real p)) by (apply Rmult_le_pos; lra). lra.
    - intros k Hk. eapply Rle_trans; [apply line; [lia|]|].
      + destruct where_; [right | left; lia]. apply (Rle_trans _ _ _ resumed), size_le. lia.
      + apply Rmult_le_compat_l; [lra|]. clear - elements Hp. nra.
  Qed.

  (** The piece of a shave serves every size past [a]. *)
  Lemma piece_serves a index c k :
    piece_for region C a index = Some c -> real a < size k ->
    exists L, In L region /\ real (least_size L) <= INR k /\ In c (pieces L).
  Proof.
    unfold piece_for. destruct (find _ region) as [L|] eqn:found; [|easy]. intros Hc%entry_In Ha.
    apply find_some in found as [HL small]. passed small. exists L. repeat split; try assumption.
    apply Rnot_lt_le. intros large%whole_below. destruct HC as (_ & _ & _ & _ & HN & _).
    assert (size k * INR s = 4096 * INR k) by (rewrite <- own_size; unfold AllSizesStates.size; ring).
    pose proof (size_not_negative U k). clear - small large HN Ha H H0. nra.
  Qed.

  (** Lemma B. *)
  Lemma lemma_B E word E' : holds E -> shave over below region C E word = Some E' -> holds E' \/ successor.
  Proof.
    intros HE. unfold shave.
    set (base := (Q2 + _)%big). clearbody base. set (e := of_word _). set (j := of_word _). clearbody e j.
    destruct (cut E base e) as [S|] eqn:Hcut; [|easy]. destruct (pace _ _ _ _ _ _) as [p|] eqn:Hp; [|easy].
    destruct (piece_for _ _ _ _) as [[[c1 c2] c3]|] eqn:Hc; [|easy].
    destruct (allowed _ _ _ _ _ _ _ _) eqn:ok; [|easy]. intros [= <-]. unfold allowed in ok.
    apply andb_true_iff in ok as [[ok C4]%andb_true_iff C3]. passed ok.
    destruct (highest Hf n U (s - 1) (real e)) as (k & Hk & top); [lra|].
    destruct (Rle_lt_dec (F k) (real base + real e * size k)) as [low|high].
    { left. intros k' Hk'. apply (cut_below _ _ _ _ _ _ Hcut (HE k' Hk')). specialize (top k' ltac:(lia)).
      lra. }
    pose proof (S1 _ _ _ _ _ _ this) as (Hx & _).
    assert (larger : (s < k)%nat)
      by (destruct (Nat.eq_dec k s) as [->|]; [rewrite own_size in high; lra | lia]).
    destruct (cut_above _ _ _ _ _ _ Hcut (HE k larger) high) as (past_a & before_b & in_cap).
    destruct (pace_line _ _ _ _ HE Hp) as [faster _].
    destruct (lemma_A _ _ _ _ HE Hp) as (x' & r & Hr & later & few & Ht' & past & line); [lra | lra |].
    assert (0 <= (real (overshoot C j) - r) * real p) by (apply Rmult_le_pos; lra).
    right. right. exists x', (real (worth_at C j) + r * real p), k, (real e). split; [assumption|]. split.
    - apply (new_state n Hrho U _ _ _ _ (real p)); try assumption; [apply (size_lt U); lra | lra | |].
      + split; [assumption|]. destruct (upto S) as [b|]; passed C3.
        * specialize (before_b b eq_refl).
          assert (0 <= (real p - real e) * (real b - size k)) by (apply Rmult_le_pos; lra). lra.
        * replace (real p) with (real e) in * by lra. lra.
      + intros k' Hk'. destruct (le_lt_dec s k') as [|early%(size_lt U)]; [apply top; lia|].
        pose proof (S2 _ _ _ _ _ _ this k' ltac:(lia)). specialize (top s ltac:(lia)).
        destruct HC as (_ & _ & _ & Hd & _).
        assert (0 <= (d - real e) * (size s - size k')) by (apply Rmult_le_pos; lra). lra.
    - destruct (piece_serves _ _ _ _ Hc past_a) as (L & ? & ? & ?). exists L, (c1, c2, c3).
      do 3 (split; [assumption|]).
      rewrite forallb_forall in C4. set (need := (_ - _)%big) in C4.
      assert (bound : real need <= real c1 * real e * size k + real c3 * F k).
      { apply in_cap; [intros c Hin%C4; now passed Hin|]. intros endless. rewrite endless in C3.
        now passed C3. }
      unfold need in bound. passed bound. unfold fits.
      assert (0 <= (4096 - real c2) * (real e * (real (overshoot C j) - r)))
        by (repeat apply Rmult_le_pos; lra).
      assert (0 <= real c2 * (r * (real p - real e))) by (repeat apply Rmult_le_pos; lra).
      assert (0 <= real e * (real (left_at C j) + r - size x')) by (apply Rmult_le_pos; lra). lra.
  Qed.

  (** Lemma C. *)
  Lemma lemma_C E : holds E -> check_shaves over below region C E [] = true -> successor.
  Proof.
    intros HE. cbn [check_shaves]. destruct (pace _ _ _ _ _ _) as [p|] eqn:Hp; [|easy]. intros exit.
    destruct (pace_line _ _ _ _ HE Hp) as [Hp0 line]. passed Hp0. passed exit. rewrite Hover in exit.
    pose proof (S1 _ _ _ _ _ _ this) as (Hx & _).
    assert (whole : t + (F s - t) * (size s / size s) = F s) by (rewrite own_size; lra).
    pose proof (leave_after Hf n Hrho U _ _ _ _ s this (le_n s)) as past.
    pose proof (S3 _ _ _ _ _ _ this s ltac:(lia)) as kept. rewrite whole in past, kept.
    destruct (Rle_lt_dec (F n) (rho * F s)) as [|short]; [left; now apply (planned_finished n U _ _ past)|].
    destruct (least_pace Hf n Hrho U (x + s) (F s)) as (d' & k & Hd' & Hk & at_k & keeps); [|assumption|].
    { apply Nat.nle_gt. intros H%(F_monotone (f := f) n U). lra. }
    assert (light : d' * size (x + s) <= (rho - 1) * F s).
    { specialize (line k ltac:(lia) ltac:(lia)). apply (size_lt U) in Hk.
      assert (Hy : size (x + s) <= real (left_at C Q1)).
      { unfold left_at. rewrite size_add. autorewrite with big. destruct HC. lra. }
      replace (real (worth_at C Q1)) with (F s) in line by (unfold worth_at; autorewrite with big; lra).
      rewrite at_k in line. apply Rmult_le_reg_l in line; [|lra].
      assert (d' <= real p) by (clear - line Hk Hy Hp0; nra). pose proof (size_not_negative U (x + s)).
      apply Rle_trans with (real p * real (left_at C Q1)); [apply Rmult_le_compat; lra|].
      apply (Rmult_le_reg_l _ _ _ Hbelow). rewrite own_value. lra. }
    destruct (highest Hf n U (x + s) d') as (s' & Hs' & top); [lra|].
    right. exists (x + s)%nat, (F s), s', d'. split; [lia|]. split.
    - apply (new_state n Hrho U _ _ _ _ d'); try assumption; [lra|]. specialize (top k Hk).
      apply (size_lt U) in Hk.
      assert (0 <= (rho - 1) * (d' * (size k - size (x + s)))) by (repeat apply Rmult_le_pos; lra). lra.
    - apply existsb_exists in P3 as (L & HL & ok). unfold takes_exits in ok.
      destruct (pieces L) as [|[[c1 c2] c3]] eqn:first; [easy|]. passed ok. rewrite Hover in *.
      exists L, (c1, c2, c3). rewrite first. pose proof (le_INR 2 s' ltac:(lia)) as two. simpl in two.
      repeat split; [assumption | lra | now left |]. unfold fits.
      assert ((rho - 1) * 4096 <= real c2) by (apply (Rmult_le_reg_l _ _ _ Hbelow); lra).
      pose proof (size_not_negative U s'). pose proof (F_not_negative Hf n U s').
      assert (0 <= real c1 * (d' * size s'))
        by (repeat apply Rmult_le_pos; lra || apply pos_INR || apply Rlt_le, U).
      assert (0 <= real c3 * F s') by now apply Rmult_le_pos. rewrite own_value in *. lra.
  Qed.

  (** The first envelope holds by S2. Lemma B along the shaves, and then Lemma C, give a successor. *)
  Theorem check_cell_sound shaves : check_cell over below region C shaves = true -> successor.
  Proof.
    unfold check_cell. set (E := {| corners := _ |}). assert (HE : holds E).
    { intros k Hk. pose proof (S1 _ _ _ _ _ _ this) as (Hx & _).
      pose proof (S2 _ _ _ _ _ _ this k ltac:(lia)) as line.
      apply (size_lt U) in Hk. destruct HC as (_ & _ & _ & Hd & _). rewrite own_size, own_value in *.
      apply under_ray; autorewrite with big; [assumption | clear - line Hk Hd; nra]. }
    clearbody E. revert E HE. induction shaves as [|word later IH]; intros E HE; [now apply lemma_C|].
    cbn [check_shaves]. destruct (shave _ _ _ _ _ _) as [E'|] eqn:H; [|easy].
    destruct (lemma_B _ _ _ HE H); [now apply IH | easy].
  Qed.
End Cell.

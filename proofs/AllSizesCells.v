(** * Every state of a level lies in one of its cells

    "Cells" in docs/all-sizes.md: the four bounds on [x], and that strips and cells leave no state out. *)

From Coq Require Import Arith Bool Lia List Lra Reals.
From Clevergreedy Require Import Statements Big AllSizesStates AllSizesCertificate AllSizesShaves.
Import ListNotations.
Open Scope R_scope.

(** Rounding a quotient up gives a bound. *)
Lemma below_quotient y a b : 0 < real b -> real b * y <= real a -> y <= real (div_up a b).
Proof. intros Hb H. pose proof (div_up_spec a b Hb). apply (Rmult_le_reg_l _ _ _ Hb). lra. Qed.

Section Level.
  Context {f : list nat -> R} (Hf : admissible f) (n : nat) {rho : R} (Hrho : 1 <= rho).
  Variables (over below : big) (region : list level).
  Hypothesis (Hbelow : 0 < real below) (Hover : real over = real below * rho).
  Hypothesis P3 : existsb (takes_exits over below) region = true.

  Variables (U : units) (x : nat) (t : R) (s : nat) (d : R).
  Notation F := (F f n U).
  Notation size := (size U).
  Hypothesis (this : state f n rho U x t s d) (own_size : size s = 4096) (own_value : F s = 4096 * 4096).

  Variables (L : level) (single : bool) (c : piece).
  Notation least := (real (least_size L)).
  Hypothesis (serves : 0 < least <= INR s) (alone : single = true -> least = INR s).
  Hypothesis (Hc : In c (pieces L)) (S4 : fits c (d * size x) (d * size s) t (F s))
    (P1 : 0 <= real (snd (fst c))).

  (** S1, in these units. *)
  Lemma triangle : (x < s)%nat /\ 0 <= size x < 4096 /\ 0 < d /\ 0 <= t <= 4096 * (4096 - d).
  Proof.
    pose proof (S1 _ _ _ _ _ _ this) as (Hx & ?). split; [assumption|]. apply (size_lt U) in Hx.
    pose proof (size_not_negative U x). rewrite own_size in *. lra.
  Qed.

  (** S3 one element after [x]. *)
  Lemma bound_by_first_step t1 : t <= 4096 * real t1 -> size x <= real (by_first_step over below L t1).
  Proof.
    intros Ht. pose proof triangle as (Hx & ? & ? & ?).
    pose proof (S3 _ _ _ _ _ _ this 1%nat ltac:(lia)) as kept.
    pose proof (F_density Hf n U (x + 1) s ltac:(lia)) as dense.
    rewrite size_add, own_size, own_value in *. pose proof (size_not_negative U 1) as step.
    assert (small : size 1 * least <= 4096).
    { rewrite <- own_size. unfold AllSizesStates.size in *. simpl INR in *. clear - serves step. nra. }
    assert (bound : size x <= rho * real t1 + (rho - 1) * size 1).
    { assert (0 <= rho * (4096 * real t1 - t)) by (apply Rmult_le_pos; lra).
      assert (0 <= rho * (t * size 1)) by (apply Rmult_le_pos; [|apply Rmult_le_pos]; lra). lra. }
    apply below_quotient; autorewrite with big; [now apply Rmult_lt_0_compat|]. rewrite Hover.
    assert (H2 : least * size x <= rho * real t1 * least + (rho - 1) * 4096)
      by (clear - bound small serves Hrho; nra).
    apply (Rmult_le_compat_l (real below)) in H2; lra.
  Qed.

  (** S3 at the phase's own size. *)
  Lemma bound_by_own_size t1 : t <= 4096 * real t1 -> size x <= real (by_own_size over below t1).
  Proof.
    intros Ht. pose proof triangle as (Hx & ? & _). unfold by_own_size.
    destruct (t1 <? Q1)%big eqn:room; [passed room | rewrite real_Q1; lra].
    pose proof (S3 _ _ _ _ _ _ this (s - x)%nat ltac:(lia)) as kept.
    pose proof (size_add U x (s - x)) as rest.
    replace (x + (s - x))%nat with s in * by lia. replace (size (s - x)) with (4096 - size x) in kept by lra.
    rewrite own_size, own_value in kept.
    assert (0 <= rho * ((4096 * real t1 - t) * size x)) by (apply Rmult_le_pos; [|apply Rmult_le_pos]; lra).
    assert (bound : rho * (4096 - real t1) * size x <= (rho - 1) * (4096 * 4096)) by lra.
    apply below_quotient; autorewrite with big; rewrite Hover; [repeat apply Rmult_lt_0_compat; lra|].
    apply (Rmult_le_compat_l (real below)) in bound; lra.
  Qed.

  (** S4. *)
  Lemma bound_by_region d0 d1 t1 :
    real d0 <= d <= real d1 -> t <= 4096 * real t1 -> size x <= real (by_region L d0 d1 t1).
  Proof.
    intros Hd Ht. pose proof triangle as (_ & ? & ? & _). unfold by_region.
    destruct (zero <? d0)%big eqn:positive; [passed positive | rewrite real_Q1; lra].
    apply Rle_trans with (real (by_piece d0 d1 t1 c)).
    - destruct c as [[c1 c2] c3]. cbn [fits fst snd by_piece] in *. rewrite own_size, own_value in S4.
      set (rest := (c2 * t1 + c3 * Q1)%big). rewrite real_add.
      assert (bound : d * (size x - real c1) <= real rest).
      { unfold rest. autorewrite with big. clear - S4 P1 Ht. nra. }
      enough (size x - real c1 <= real (div_up rest (if (rest <? zero)%big then d1 else d0))) by lra.
      destruct (rest <? zero)%big eqn:sign; [|apply not_true_iff_false in sign]; autorewrite with big in sign;
        (apply below_quotient; [lra|]); clear - bound sign Hd positive;
        destruct (Rle_lt_dec 0 (size x - real c1)); nra.
    - clear - Hc. induction (pieces L) as [|c' rest IH]; [easy|]. cbn [fold_right]. rewrite real_greater.
      destruct Hc as [->|?%IH]; [apply Rmax_l | now apply Rmax_Rle; right].
  Qed.

  (** So [x <= X]. On an exact level [x] is whole in the level's own size. *)
  Lemma bound_by_most d0 d1 t1 :
    real d0 <= d <= real d1 -> t <= 4096 * real t1 -> size x <= real (most over below L single d0 d1 t1).
  Proof.
    intros Hd Ht. unfold most. set (bound := lesser _ _). assert (H : size x <= real bound).
    { pose proof triangle. unfold bound. rewrite !real_lesser, real_Q1.
      repeat apply Rmin_glb; auto using bound_by_first_step, bound_by_own_size, bound_by_region. lra. }
    destruct single; [|assumption]. apply below_quotient; [lra|]. rewrite real_mul, real_Q1.
    assert (E : least * size x = INR x * 4096)
      by (rewrite alone, <- own_size by easy; unfold AllSizesStates.size; ring).
    pose proof (div_spec (bound * least_size L) Q1) as down. passed down. specialize (down ltac:(lra)).
    destruct (Rle_lt_dec (INR x) (real (div (bound * least_size L) Q1))) as [|large%whole_above]; [lra|].
    clear - H E down large serves. nra.
  Qed.

  Notation successor := (successor (f := f) n (rho := rho) region U s).

  (** The cells of a strip reach the edge of the triangle. *)
  Lemma check_cells_sound d0 d1 cells : real d0 < d <= real d1 -> forall t0,
    4096 * real t0 <= t -> check_cells over below region L single d0 d1 t0 cells = true -> successor.
  Proof.
    intros Hd. induction cells as [|[t1 shaves] later IH]; intros t0 Ht; cbn [check_cells].
    - intros edge. passed edge. pose proof triangle. lra.
    - intros [[Ht0 ok]%andb_true_iff rest]%andb_true_iff. passed Ht0.
      destruct (Rle_lt_dec (4096 * real t1) t); [now apply (IH t1)|].
      refine (check_cell_sound Hf n Hrho _ _ _ Hbelow Hover P3 U x t s d this own_size own_value _ _ _ ok).
      unfold in_cell. cbn [X T0 D0 D1 N exact]. repeat split; try (assumption || lra).
      apply bound_by_most; lra.
  Qed.

  (** The strips reach the slope 1. *)
  Lemma check_strips_sound later : forall d0,
    real d0 < d -> check_strips over below region L single d0 later = true -> successor.
  Proof.
    induction later as [|[d1 cells] later IH]; intros d0 Hd; cbn [check_strips]; pose proof triangle.
    - intros edge. passed edge. lra.
    - intros [ok rest]%andb_true_iff. destruct (Rle_lt_dec d (real d1)); [|now apply (IH d1)].
      apply (check_cells_sound d0 d1 cells) in ok; [assumption | lra | rewrite real_zero; lra].
  Qed.
End Level.

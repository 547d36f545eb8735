(** * The paper's analysis of Clever-Greedy: the curve of optima

    Section 3 of arXiv 2606.28558, as far as it speaks only of the optima and the lengths of the
    phases. Each lemma has its label in the paper's source. docs/mathematics.md lists where the
    paper's statements had to be completed. *)

From Coq Require Import Arith Lia Lra Reals.
From Clevergreedy Require Import CleverRuns.
Open Scope R_scope.

(** What the paper asks of its function [h], in the claim [properties_of_h]. *)
Record properties (h : R -> R) (rho : R) : Prop := {
  rho_positive : 0 < rho;
  h_at_one : h 1 = 1;
  property_1 : forall q q', 0 < q <= q' -> q' <= 1 -> h q' <= h q;
  property_2 : forall x q, 0 < x -> 0 < q <= 1 -> 1 + h q / (1 + x) <= h (x * q / (1 + x * q));
  property_4 : forall x q, 0 <= x -> 0 < q <= 1 -> / rho <= 1 - h q * x * q / ((1 + x * q) * (1 + x))
}.

(** Clearing a positive denominator. *)
Lemma quotient_at_most a b c : 0 < b -> a / b <= c <-> a <= c * b.
Proof. intros. assert (a = a / b * b) by (field; lra). split; nra. Qed.

Section Curve.
  Context {h rho} (Hh : properties h rho).

  (** Property 3 need not be asked for: it is property 4 at [x = h(q) - 1]. *)
  Lemma property_3 q : 0 < q <= 1 -> 1 + (h q - 1) * q <= rho.
  Proof.
    intros Hq. assert (1 <= h q) by (rewrite <- (h_at_one _ _ Hh); apply Hh; lra).
    pose proof (property_4 _ _ Hh (h q - 1) q ltac:(lra) Hq) as bound.
    replace (1 - _) with (/ (1 + (h q - 1) * q)) in bound by (field; nra).
    apply Rinv_le_contravar in bound; [|apply Rinv_0_lt_compat, Hh]. now rewrite !Rinv_inv in bound.
  Qed.

  (** In particular the ratio is at least 1. *)
  Lemma rho_at_least_one : 1 <= rho.
  Proof. pose proof (property_3 1 ltac:(lra)) as H. rewrite (h_at_one _ _ Hh) in H. lra. Qed.

  (** The curve [v], and the lengths [k 1], ..., [k last] that a run has chosen on it. *)
  Record schedule (v : nat -> R) (k : nat -> nat) (last : nat) : Prop := {
    v_not_negative : forall m, 0 <= v m;
    v_monotone : forall m m', (m <= m')%nat -> v m <= v m';
    k_zero : k 0%nat = 0%nat;
    k_densest : forall j, (j < last)%nat -> densest v (k j) (k (S j))
  }.

  Context {v k last} (run : schedule v k last).

  (** The paper's notation for phase [j]: its optimum, its density, the total length up to it,
      its normalized density, and its overhead. *)
  Definition V j := v (k j).
  Definition delta j := (V j - V (pred j)) / INR (k j).
  Fixpoint K j := match j with O => O | S i => (K i + k j)%nat end.
  Definition q j := INR (k j) * delta j / V j.
  Definition c j := INR (K j) / INR (k j).

  (** ** Densities *)

  (** Each phase is longer than the one before. *)
  Lemma lengths_grow j : (j < last)%nat -> 0 <= INR (k j) < INR (k (S j)).
  Proof. intros Hj. split; [apply pos_INR | now apply lt_INR, run]. Qed.

  (** A phase raises the optimum by its length times its density. *)
  Lemma phase_gain j : (j < last)%nat -> V (S j) = V j + INR (k (S j)) * delta (S j).
  Proof. intros Hj%lengths_grow. unfold delta. simpl pred. field. lra. Qed.

  (** No density is negative. *)
  Lemma density_not_negative j : (j < last)%nat -> 0 <= delta (S j).
  Proof.
    intros Hj. pose proof (lengths_grow j Hj). pose proof (phase_gain j Hj).
    assert (V j <= V (S j)) by now apply run, Nat.lt_le_incl, run. nra.
  Qed.

  (** Each phase gives a line above the curve. *)
  Lemma line_above j m : (j < last)%nat -> v m <= V j + INR m * delta (S j).
  Proof.
    intros Hj. destruct (le_lt_dec m (k j)) as [short|long].
    - pose proof (density_not_negative j Hj). pose proof (pos_INR m).
      assert (v m <= V j) by now apply run. nra.
    - enough (v m - V j <= delta (S j) * INR m) by lra.
      apply quotient_at_most; [apply lt_0_INR; lia | now apply (k_densest _ _ _ run j Hj)].
  Qed.

  (** The same line, through the end of the phase. *)
  Lemma bound_opt_with_density j m :
    (j < last)%nat -> v m <= V (S j) + (INR m - INR (k (S j))) * delta (S j).
  Proof. intros Hj. pose proof (line_above j m Hj). rewrite (phase_gain j Hj). lra. Qed.

  (** The next phase ends below that line. *)
  Lemma next_gain j :
    (S j < last)%nat ->
    INR (k (S (S j))) * delta (S (S j)) <= (INR (k (S (S j))) - INR (k (S j))) * delta (S j).
  Proof.
    intros Hj. pose proof (bound_opt_with_density j (k (S (S j))) ltac:(lia)) as H.
    fold (V (S (S j))) in H. rewrite (phase_gain (S j) Hj) in H. lra.
  Qed.

  (** The densities do not rise, and a positive one is followed by a smaller one. *)
  Lemma densities_decrease j :
    (S j < last)%nat ->
    delta (S (S j)) <= delta (S j) /\ (0 < delta (S j) -> delta (S (S j)) < delta (S j)).
  Proof.
    intros Hj. pose proof (next_gain j Hj). pose proof (lengths_grow (S j) Hj).
    pose proof (lengths_grow j ltac:(lia)). pose proof (density_not_negative j ltac:(lia)).
    split; [|intros]; nra.
  Qed.

  (** ** The overhead

      The paper forgets that a density may be 0. Then [q] is 0 too, and outside the domain of [h]. *)

  (** If the density is positive, [q] is in the domain of [h]. *)
  Lemma normalized_density j :
    (j < last)%nat -> 0 < delta (S j) ->
    0 < V (S j) /\ 0 < q (S j) <= 1 /\ q (S j) * V (S j) = INR (k (S j)) * delta (S j).
  Proof.
    intros Hj Hd. pose proof (lengths_grow j Hj). pose proof (phase_gain j Hj).
    assert (0 <= V j) by apply run. assert (0 < INR (k (S j)) * delta (S j)) by nra.
    assert (q (S j) * V (S j) = INR (k (S j)) * delta (S j)) by (unfold q; field; lra).
    repeat split; nra.
  Qed.

  (** The overhead of a phase that gains anything is at most [h] of its normalized density. *)
  Lemma relation_of_slack_and_slope j : (j < last)%nat -> 0 < delta (S j) -> c (S j) <= h (q (S j)).
  Proof.
    induction j as [|j IH]; intros Hj Hd; destruct (normalized_density _ Hj Hd) as (HV' & Hq' & E');
      pose proof (lengths_grow _ Hj) as longer.
    - replace (c 1) with 1 by (unfold c; simpl; field; lra).
      rewrite <- (h_at_one _ _ Hh) at 1. apply Hh; lra.
    - assert (Hd0 : 0 < delta (S j)) by (pose proof (densities_decrease j Hj); lra).
      specialize (IH ltac:(lia) Hd0). destruct (normalized_density j ltac:(lia) Hd0) as (HV & Hq & E).
      pose proof (lengths_grow j ltac:(lia)).
      set (x := (INR (k (S (S j))) - INR (k (S j))) / INR (k (S j))).
      assert (Hx : 0 < x) by (apply Rdiv_lt_0_compat; lra). assert (0 < x * q (S j)) by nra.
      assert (bounding_slope : q (S (S j)) <= x * q (S j) / (1 + x * q (S j))).
      { pose proof (next_gain j Hj) as gain. pose proof (phase_gain (S j) Hj).
        replace (_ * delta (S j)) with (x * q (S j) * V (S j)) in gain
          by (rewrite Rmult_assoc, E; unfold x; field; lra).
        apply (Rmult_le_reg_r ((1 + x * q (S j)) * V (S (S j)))); [nra|].
        replace (_ / _ * _) with (x * q (S j) * V (S (S j))) by (field; lra). nra. }
      replace (c (S (S j))) with (1 + c (S j) / (1 + x))
        by (unfold c, x; change (K (S (S j))) with (K (S j) + k (S (S j)))%nat; rewrite plus_INR; field; lra).
      apply Rle_trans with (1 + h (q (S j)) / (1 + x)).
      { apply Rplus_le_compat_l, Rmult_le_compat_r, IH. apply Rlt_le, Rinv_0_lt_compat. lra. }
      apply (Rle_trans _ _ _ (property_2 _ _ Hh x _ Hx Hq)), Hh; [lra|]. apply quotient_at_most; lra.
  Qed.

  (** ** The ratio *)

  (** The heart of the paper's [good_approx_for_opt_bound_intersection], for any slope [s] after the
      phase: the ratio holds at the size [y] where the line of the phase meets [V + y s]. *)
  Lemma crossing j y s :
    (j < last)%nat -> 0 < delta (S j) -> INR (k (S j)) <= y -> (y - INR (k (S j))) * delta (S j) = y * s ->
    V (S j) + y * s <= rho * (V (S j) + (y - INR (K (S j))) * s).
  Proof.
    intros Hj Hd Hy meet. destruct (normalized_density j Hj Hd) as (HV & Hq & _).
    pose proof (lengths_grow j Hj). pose proof rho_at_least_one.
    set (x := (y - INR (k (S j))) / INR (k (S j))).
    assert (Hx : 0 <= x) by (apply Rle_mult_inv_pos; lra). assert (0 <= x * q (S j)) by nra.
    set (loss := x * q (S j) / ((1 + x * q (S j)) * (1 + x))).
    assert (0 <= loss) by (apply Rle_mult_inv_pos; nra).
    assert (bound : / rho <= 1 - c (S j) * loss).
    { pose proof (relation_of_slack_and_slope j Hj Hd). apply (Rle_trans _ _ _ (property_4 _ _ Hh x _ Hx Hq)).
      replace (_ / _) with (h (q (S j)) * loss) by (unfold loss; field; lra). nra. }
    assert (0 < V (S j) + y * s) by nra.
    replace (V (S j) + (y - INR (K (S j))) * s) with ((V (S j) + y * s) * (1 - c (S j) * loss)).
    - apply (Rmult_le_compat_l rho) in bound; [|lra]. rewrite Rinv_r in bound; nra.
    - replace s with ((y - INR (k (S j))) * delta (S j) / y) by (rewrite meet; field; lra).
      unfold loss, c, x, q. field. repeat split; nra.
  Qed.

  (** The line that the run stays above during phase [j + 1]. *)
  Definition lower_line j y := V j + (y - INR (K j)) * delta (S j).

  (** From its start on, that line keeps the ratio. This is all that the theorem needs of [good_approx]. *)
  Lemma good_approx_from_start j m : (j < last)%nat -> (K j <= m)%nat -> v m <= rho * lower_line j (INR m).
  Proof.
    intros Hj Hm. pose proof (line_above j m Hj) as above. pose proof (density_not_negative j Hj).
    pose proof rho_at_least_one. assert (0 <= V j) by apply run. apply le_INR in Hm.
    assert (V j <= lower_line j (INR m)) by (unfold lower_line; nra).
    destruct j as [|j]; [unfold lower_line in *; simpl INR in *; nra|].
    destruct (Rle_lt_dec (v m) (V (S j))) as [|higher]; [nra|].
    (* The line of the phase before reaches [v m] at some [y <= m]. *)
    pose proof (bound_opt_with_density j m ltac:(lia)). pose proof (lengths_grow j ltac:(lia)).
    assert (Hd : 0 < delta (S j)).
    { destruct (density_not_negative j ltac:(lia)) as [|zero]; [assumption|]. rewrite <- zero in *. lra. }
    set (y := INR (k (S j)) + (v m - V (S j)) / delta (S j)). set (s := (v m - V (S j)) / y).
    assert (Ey : (y - INR (k (S j))) * delta (S j) = v m - V (S j)) by (unfold y; field; lra).
    assert (Hy : INR (k (S j)) < y <= INR m) by (split; nra).
    assert (Es : y * s = v m - V (S j)) by (unfold s; field; lra).
    pose proof (crossing j y s ltac:(lia) Hd ltac:(lra) ltac:(lra)).
    enough ((y - INR (K (S j))) * s <= (INR m - INR (K (S j))) * delta (S (S j)))
      by (unfold lower_line; nra).
    pose proof (pos_INR (K (S j))). assert (0 < s) by nra.
    destruct (Rle_lt_dec s (delta (S (S j)))); nra.
  Qed.

  (** Every size below the total length falls into a phase. *)
  Lemma phase_of_size m j : (m < K j)%nat -> exists t, (t < j)%nat /\ (K t <= m < K (S t))%nat.
  Proof.
    induction j as [|j IH]; [easy|]. intros Hm. destruct (le_lt_dec (K j) m) as [|early]; [exists j; lia|].
    destruct (IH early) as (t & ? & ?). exists t. lia.
  Qed.

  (** ** The paper's other lemmas

      They are true, as mended here, but the theorem does without them. *)

  (** The size at which the lines of the phases [j] and [j + 1] cross. *)
  Definition kstar j := INR (k j) * delta j / (delta j - delta (S j)).

  (** It lies between their lengths. The paper uses the upper end without stating it. *)
  Lemma kstar_properties j :
    (S j < last)%nat -> 0 < delta (S j) ->
    INR (k (S j)) <= kstar (S j) <= INR (k (S (S j))) /\
    (kstar (S j) - INR (k (S j))) * delta (S j) = kstar (S j) * delta (S (S j)).
  Proof.
    intros Hj Hd. pose proof (proj2 (densities_decrease j Hj) Hd). pose proof (next_gain j Hj).
    pose proof (density_not_negative (S j) Hj). pose proof (pos_INR (k (S j))).
    assert (kstar (S j) * (delta (S j) - delta (S (S j))) = INR (k (S j)) * delta (S j))
      by (unfold kstar; field; lra).
    repeat split; nra.
  Qed.

  (** The ratio holds where the two lines cross. *)
  Lemma good_approx_for_opt_bound_intersection j :
    (S j < last)%nat -> 0 < delta (S j) ->
    V (S j) + kstar (S j) * delta (S (S j)) <= rho * lower_line (S j) (kstar (S j)).
  Proof. intros Hj Hd. destruct (kstar_properties j Hj Hd). apply crossing; easy || lia. Qed.

  (** During its own phase, a lower line is the lowest of them all. *)
  Lemma good_approx_helper t j y :
    (t < last)%nat -> (j < last)%nat -> INR (K t) <= y <= INR (K (S t)) -> lower_line t y <= lower_line j y.
  Proof.
    intros Ht Hj Hy.
    assert (step : forall r, (S r < last)%nat ->
              lower_line (S r) y - lower_line r y = (y - INR (K (S r))) * (delta (S (S r)) - delta (S r))).
    { intros r Hr. unfold lower_line. rewrite (phase_gain r) by lia. simpl K. rewrite plus_INR. ring. }
    assert (grow : forall a b, (a <= b)%nat -> INR (K a) <= INR (K b)).
    { intros a b H. apply le_INR. induction H; simpl; lia. }
    destruct (Nat.le_ge_cases t j) as [later|earlier].
    - induction later as [|j later IH]; [lra|]. specialize (IH ltac:(lia)). pose proof (step j Hj).
      destruct (densities_decrease j Hj) as [? _]. pose proof (grow (S t) (S j) ltac:(lia)). nra.
    - destruct Hy as [Hy _]. induction earlier as [|t earlier IH]; [lra|].
      pose proof (grow t (S t) ltac:(lia)). specialize (IH ltac:(lia) ltac:(lra)). pose proof (step t Ht).
      destruct (densities_decrease t Ht) as [? _]. nra.
  Qed.

  (** So every lower line keeps the ratio at every size. *)
  Lemma good_approx j m : (j < last)%nat -> (m <= K last)%nat -> v m <= rho * lower_line j (INR m).
  Proof.
    intros Hj Hm. pose proof rho_at_least_one.
    assert (exists t, (t < last)%nat /\ (K t <= m <= K (S t))%nat) as (t & Ht & from & to).
    { destruct (Nat.eq_dec m (K last)) as [->|].
      - destruct last as [|t]; [lia|]. exists t. simpl. lia.
      - destruct (phase_of_size m last) as (t & ? & ?); [lia|]. exists t. lia. }
    pose proof (good_approx_from_start t m Ht from).
    pose proof (good_approx_helper t j (INR m) Ht Hj (conj (le_INR _ _ from) (le_INR _ _ to))). nra.
  Qed.
End Curve.

Arguments V : clear implicits.
Arguments delta : clear implicits.
Arguments K : clear implicits.
Arguments lower_line : clear implicits.

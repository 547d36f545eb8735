(** * The invariant of Paced-Greedy

    The cone [K] of docs/upper-bounds.md, and why one phase keeps a state in it, given Lemma 2.
    This file is about real numbers alone. *)

From Coq Require Import Lra Reals.
Open Scope R_scope.

(** A state [(a, x, t)], and the combination of two states with the weights [u] and [w]. *)
Definition state : Type := R * R * R.
Definition combine (u : R) (P : state) (w : R) (Q : state) : state :=
  let '(a, x, t) := P in let '(a', x', t') := Q in (u * a + w * a', u * x + w * x', u * t + w * t').

Ltac same_state := simpl; apply f_equal2; [apply f_equal2|]; field; try lra.

(** What is not negative along a segment is not negative at its end. *)
Lemma limit y z : (forall e, 0 < e <= 1 -> 0 <= (1 - e) * y + e * z) -> 0 <= y.
Proof.
  intros H. apply Rnot_lt_le. intros negative. pose proof (H 1 ltac:(lra)).
  pose (e := - y / (2 * (z - y))). assert (e * (2 * (z - y)) = - y) by (unfold e; field; lra).
  specialize (H e ltac:(nra)). lra.
Qed.

Section Cone.
  Variables rho cap : R.
  Definition g : R := 1 - 1 / rho.

  Definition K (P : state) : Prop :=
    let '(a, x, t) := P in
    x <= t - (1 - cap) * a /\ forall p, 0 <= p <= 1 -> p * (1 - p) * x <= g * (t - p * a).

  (** [K] is a convex cone. *)
  Lemma K_convex u P w Q S : K P -> K Q -> 0 <= u -> 0 <= w -> S = combine u P w Q -> K S.
  Proof.
    destruct P as [[a x] t], Q as [[a' x'] t']. intros [P1 P2] [Q1 Q2] Hu Hw ->. split; [nra|].
    intros p Hp. pose proof (Rmult_le_compat_l u _ _ Hu (P2 p Hp)).
    pose proof (Rmult_le_compat_l w _ _ Hw (Q2 p Hp)). lra.
  Qed.

  (** [K] is closed: it has the end of a segment if it has all other points. *)
  Lemma K_closed P Q : (forall e, 0 < e <= 1 -> K (combine (1 - e) P e Q)) -> K P.
  Proof.
    destruct P as [[a x] t], Q as [[a' x'] t']. intros H. split; [|intros p Hp].
    - enough (0 <= t - (1 - cap) * a - x) by lra. apply (limit _ (t' - (1 - cap) * a' - x')).
      intros e [? _]%H. lra.
    - enough (0 <= g * (t - p * a) - p * (1 - p) * x) by lra.
      apply (limit _ (g * (t' - p * a') - p * (1 - p) * x')). intros e [_ H2]%H. specialize (H2 p Hp). lra.
  Qed.

  (** [M = (1 - rho d) N], as a function of [cut = rho d]. It has no division by [1 - cut]. *)
  Definition M (P : state) (cut : R) : state :=
    let '(a, x, t) := P in
    let d := cut / rho in let u := 1 - cut in let uw := rho * t - cut * x - a in
    (u * a + (1 - d) * uw, d * (u * x + uw), u * a + uw).

  (** Lemma 2, which PacedCertificate.v proves from a certificate. *)
  Definition lemma_2 : Prop :=
    forall a x t cut, K (a, x, t) -> 0 < a -> 0 <= x -> 0 <= cut <= 1 -> K (M (a, x, t) cut).

  Hypothesis (Hrho : 4 / 3 <= rho) (Hcap : 0 <= cap) (H2 : lemma_2).

  (** The definition of [g], without its denominator. *)
  Lemma rho_g : rho * g = rho - 1.
  Proof. unfold g. field. lra. Qed.

  (** The first phase ends in [a (1, 0, 1) + s (0, 1, 1)]. *)
  Lemma first_phase a s : 0 <= a -> 0 <= s -> K (a, s, a + s).
  Proof.
    intros Ha Hs. assert (1 / 4 <= g) by (pose proof rho_g; nra).
    apply (K_convex a (1, 0, 1) s (0, 1, 1)); [| |assumption..|same_state]; (split; [lra|]); intros p Hp.
    - nra.
    - pose proof (Rle_0_sqr (p - 1 / 2)). unfold Rsqr in *. lra.
  Qed.

  (** Condition (2) at [p = 1 / rho]: at [x], the target line is not below the line [a + y]. *)
  Lemma target_above a x t : K (a, x, t) -> a + x <= rho * t.
  Proof.
    intros [_ H]. pose proof rho_g. assert (0 < g < 1) by nra.
    specialize (H (1 - g) ltac:(lra)). assert (above : (1 - g) * (a + x) <= t) by nra.
    apply (Rmult_le_compat_l rho) in above; [|lra].
    replace (rho * ((1 - g) * (a + x))) with (a + x) in above by (unfold g; field; lra). assumption.
  Qed.

  Definition N (a x d w : R) : state := (a + (1 - d) * w, d * (x + w), a + w).

  (** Where the lines cross at [w], the phase is safe and [N] lies in [K]. *)
  Lemma crossing a x t d w :
    K (a, x, t) -> 0 < a -> 0 <= x -> 0 <= d -> rho * d < 1 -> rho * (t + d * (w - x)) = a + w ->
    t <= a + (1 - d) * w /\ K (N a x d w).
  Proof.
    intros HK Ha Hx Hd slow cross.
    assert (t = (a + w) / rho - d * (w - x)) as Ht by (rewrite <- cross; field; lra). split.
    - destruct HK as [_ H]. specialize (H d ltac:(nra)).
      assert ((1 - rho * d) * (a + (1 - d) * w - t) = rho * (g * (t - d * a) - d * (1 - d) * x))
        by (rewrite Ht; unfold g; field; lra).
      assert (0 <= rho * (g * (t - d * a) - d * (1 - d) * x)) by (apply Rmult_le_pos; lra).
      enough (0 <= a + (1 - d) * w - t) by lra. apply (Rmult_le_reg_l (1 - rho * d)); lra.
    - pose proof (H2 a x t (rho * d) HK Ha Hx ltac:(nra)) as HM.
      apply (K_convex (/ (1 - rho * d)) _ 0 _ _ HM HM); [apply Rlt_le, Rinv_0_lt_compat; lra | lra |].
      rewrite Ht. unfold N. same_state.
  Qed.

  (** The edge [rho d = 1], as the limit of smaller paces. There [w = x]. *)
  Lemma edge a x t d :
    K (a, x, t) -> 0 < a -> 0 <= x -> rho * d = 1 -> rho * t = a + x ->
    t <= a + (1 - d) * x /\ K (N a x d x).
  Proof.
    intros HK Ha Hx fast touch. assert (0 < d) by nra.
    assert (slower : forall e, 0 < e <= 1 -> t <= a + (1 - (1 - e) * d) * x /\ K (N a x ((1 - e) * d) x)).
    { intros e He. apply crossing; try assumption; nra. }
    split.
    - enough (0 <= a + (1 - d) * x - t) by lra. apply (limit _ (a + x - t)). intros e [? _]%slower. lra.
    - apply (K_closed _ (N a x 0 x)). intros e [_ ?]%slower.
      now replace (combine _ _ _ _) with (N a x ((1 - e) * d) x) by (unfold N; same_state).
  Qed.

  (** A later phase, in the unit of the one before. Its pace [d] is attained at [k], and it has the
      size [s] and the intercept [a']. Then it is safe, and the next state lies in [K]. *)
  Lemma later_phase a x t d k s a' :
    K (a, x, t) -> 0 < a -> 0 <= x -> 0 < d -> x < k <= s ->
    rho * (t + d * (k - x)) <= a + k -> rho * (t + d * (k - x)) - d * k <= a' ->
    t <= a' /\ 0 < a' /\ K (a', d * (x + s), a' + d * s).
  Proof.
    intros HK Ha Hx Hd Hk below best. pose proof (target_above _ _ _ HK) as above.
    assert (slow : rho * d <= 1) by nra.
    assert (exists w, x <= w <= k /\ rho * (t + d * (w - x)) = a + w /\
                      t <= a + (1 - d) * w /\ K (N a x d w)) as (w & Hw & cross & safe & HN).
    { destruct slow as [slow|fast].
      - pose (w := (rho * t - rho * d * x - a) / (1 - rho * d)).
        assert (cross : rho * (t + d * (w - x)) = a + w) by (unfold w; field; lra).
        exists w. split; [split; apply (Rmult_le_reg_l (1 - rho * d)); lra|].
        split; [assumption|]. apply crossing; try assumption. lra.
      - assert (rho * t = a + x) by nra. exists x. split; [lra|]. split; [lra|]. now apply edge. }
    assert (0 <= (rho - 1) * (d * (k - w))) by (repeat apply Rmult_le_pos; lra).
    assert (0 <= (1 - d) * w) by (apply Rmult_le_pos; nra).
    split; [lra|]. split; [lra|].
    pose proof (first_phase (a' - (a + (1 - d) * w)) (d * (s - w)) ltac:(lra) ltac:(nra)) as rest.
    apply (K_convex 1 _ 1 _ _ HN rest); [lra | lra | unfold N; same_state].
  Qed.
End Cone.

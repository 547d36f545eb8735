(** * The checker for a file of the kind paced-bound

    It makes the comparisons of "What the certificate adds" in docs/upper-bounds.md, and they prove
    Lemma 2. *)

From Coq Require Import Bool List Lra QArith Qminmax Qreals Reals.
From Clevergreedy Require Import Rationals PacedCone.
Import ListNotations.

(** ** The checker *)

Open Scope Q_scope.

Section Checker.
  Variables rho cap : Q.
  Variables tangents cuts : list Q.

  Definition point : Type := Q * Q * Q.
  Definition share : Q := Qred (1 - 1 / rho).

  (** Membership in [K]. *)
  Definition in_cone (P : point) : bool :=
    let '(a, x, t) := P in
    let e := x - share * (2 * t - a) in
    Qle_bool x (t - (1 - cap) * a) && Qle_bool 0 t && Qle_bool a t &&
    (if Qle_bool e 0 then true else Qle_bool (e * e) (4 * (share * t) * (share * (t - a)))).

  (** [M], in rationals. *)
  Definition step (P : point) (cut : Q) : point :=
    let '(a, x, t) := P in
    let d := cut / rho in let u := 1 - cut in let uw := Qred (rho * t - cut * x - a) in
    (Qred (u * a + (1 - d) * uw), Qred (d * (u * x + uw)), Qred (u * a + uw)).

  (** The third corner of the triangle around the arc with these ends and this middle. *)
  Definition control (first middle last : point) : point :=
    let '(a0, x0, t0) := first in let '(a1, x1, t1) := middle in let '(a2, x2, t2) := last in
    (Qred (2 * a1 - (a0 + a2) / 2), Qred (2 * x1 - (x0 + x2) / 2), Qred (2 * t1 - (t0 + t2) / 2)).

  (** The triangles from the cut [low] on, whose point is [first], lie in [K], and reach the cut 1. *)
  Fixpoint check_paces (P : point) (low : Q) (first : point) (later : list Q) : bool :=
    in_cone first &&
    match later with
    | [] => Qle_bool 1 low
    | high :: later =>
        let last := step P high in
        in_cone (control first (step P (Qred ((low + high) / 2))) last) && check_paces P high last later
    end.

  Definition check_corner (P : point) : bool := check_paces P 0 (step P 0) (tl cuts).

  (** The lines [t = c + m x], as pairs [(c, m)], above which [K] lies at [a = 1]. *)
  Definition lines : list (Q * Q) :=
    (1 - cap, 1) :: map (fun p => (p, Qred (p * (1 - p) / share))) (1 / rho :: tangents).
  Definition height (x : Q) (line : Q * Q) : Q := fst line + snd line * x.
  Definition T (x : Q) : Q := Qred (fold_right Qmax 0 (map (height x) lines)).

  (** Where two lines cross past 0, in order. Nothing is proved of this list: [check_states] tests it. *)
  Fixpoint insert (x : Q) (sorted : list Q) : list Q :=
    match sorted with
    | [] => [x]
    | y :: rest => match x ?= y with Lt => x :: sorted | Eq => sorted | Gt => y :: insert x rest end
    end.
  Definition crossings : list Q :=
    let cross '((c, m), (c', m')) := Qred ((c' - c) / (m - m')) in
    fold_right insert [] (filter (fun x => negb (Qle_bool x 0)) (map cross (list_prod lines lines))).

  (** The corners from [x] on pass, one line joins each to the next, and the last goes on with slope 1. *)
  Fixpoint check_states (x : Q) (later : list Q) : bool :=
    let touches y line := Qle_bool (T y) (height y line) in
    check_corner (1, x, T x) &&
    match later with
    | [] => existsb (fun line => touches x line && Qle_bool 1 (snd line)) lines
    | y :: later => existsb (fun line => touches x line && touches y line) lines && check_states y later
    end.

  Definition check_paced : bool :=
    Qle_bool (4 # 3) rho && Qle_bool 0 cap && forallb (fun p => Qle_bool 0 p && Qle_bool p 1) tangents &&
    check_corner (0, 1, 1) && check_corner (0, 0, 1) && check_states 0 crossings.
End Checker.

(** ** What it proves *)

Open Scope R_scope.

Definition real (P : point) : state := let '(a, x, t) := P in (Q2R a, Q2R x, Q2R t).

(** A quadratic with these three coefficients is nowhere negative on [0, 1]. *)
Lemma quadratic A e C p :
  0 <= A -> 0 <= C -> e <= 0 \/ e * e <= 4 * A * C -> 0 <= p <= 1 ->
  e * (p * (1 - p)) <= A * ((1 - p) * (1 - p)) + C * (p * p).
Proof.
  intros HA HC small Hp. assert (0 <= p * (1 - p)) by nra.
  assert (0 <= A * ((1 - p) * (1 - p))) by (apply Rmult_le_pos; nra).
  assert (0 <= C * (p * p)) by (apply Rmult_le_pos; nra).
  destruct small as [|small]; [nra|]. apply Rsqr_incr_0_var; [|lra].
  apply (Rmult_le_compat_r _ _ _ (Rle_0_sqr (p * (1 - p)))) in small.
  pose proof (Rle_0_sqr (A * ((1 - p) * (1 - p)) - C * (p * p))). unfold Rsqr in *. lra.
Qed.

(** A number between two others is a mean of them. *)
Lemma between low high x : low <= x < high -> exists e, 0 <= e <= 1 /\ x = (1 - e) * low + e * high.
Proof.
  intros H. exists ((x - low) / (high - low)). split; [|field; lra].
  assert ((x - low) / (high - low) * (high - low) = x - low) by (field; lra). nra.
Qed.

Section Soundness.
  Variables rho cap : Q.
  Variables tangents cuts : list Q.
  Notation r := (Q2R rho).
  Notation K := (K r (Q2R cap)).
  Hypothesis Hrho : 4 / 3 <= r.

  (** The checker computes the manual's [g]. *)
  Lemma share_real : Q2R (share rho) = g r.
  Proof. unfold share. now autorewrite with reals. Qed.

  (** It lies strictly between 0 and 1. *)
  Lemma share_range : 0 < g r < 1.
  Proof. pose proof (rho_g r Hrho). nra. Qed.

  (** Membership. *)
  Lemma in_cone_sound P : in_cone rho cap P = true -> K (real P).
  Proof.
    destruct P as [[a x] t]. unfold in_cone. rewrite !andb_true_iff.
    intros [[[H1%at_most H2%at_most] H3%at_most] H4]. autorewrite with reals in H1, H2.
    split; [assumption|]. intros p Hp. pose proof share_range.
    enough (small : let e := Q2R x - g r * (2 * Q2R t - Q2R a) in
                    e <= 0 \/ e * e <= 4 * (g r * Q2R t) * (g r * (Q2R t - Q2R a))).
    { apply (quadratic _ _ _ p) in small; [lra | nra | nra | assumption]. }
    destruct (Qle_bool _ 0) eqn:H5 in H4; [left; clear H4 | right; clear H5; rename H4 into H5];
      apply at_most in H5; autorewrite with reals in H5; now rewrite share_real in H5.
  Qed.

  (** The checker computes the manual's [M]. *)
  Lemma step_real P cut : real (step rho P cut) = M r (real P) (Q2R cut).
  Proof. destruct P as [[a x] t]. unfold step, real. now autorewrite with reals. Qed.

  (** Paces: between two cuts, the arc lies in its triangle. *)
  Lemma check_paces_sound P later : forall low,
    check_paces rho cap P low (step rho P low) later = true ->
    K (M r (real P) (Q2R low)) /\ forall cut, Q2R low <= cut <= 1 -> K (M r (real P) cut).
  Proof.
    induction later as [|high later IH]; intros low; cbn [check_paces]; rewrite !andb_true_iff;
      intros [first%in_cone_sound H]; rewrite step_real in first; (split; [assumption|]); intros cut Hcut.
    - apply at_most in H. rewrite Q2R_whole in H. now replace cut with (Q2R low) by lra.
    - destruct H as [middle%in_cone_sound [last rest]%IH].
      destruct (Rle_lt_dec (Q2R high) cut); [apply rest; lra|].
      destruct (between (Q2R low) (Q2R high) cut) as (e & He & ->); [lra|].
      eapply (K_convex _ _ 1 _ (2 * e * (1 - e))); [|exact middle | lra | nra |].
      + apply (K_convex _ _ ((1 - e) * (1 - e)) _ (e * e) _ _ first last); [nra | nra | reflexivity].
      + destruct P as [[a x] t]. unfold control, step, real. autorewrite with reals. same_state.
  Qed.

  (** At every pace, the state's [M] lies in [K]. Such states form a convex cone, as [M] is linear. *)
  Definition survives (P : state) : Prop := forall cut, 0 <= cut <= 1 -> K (M r P cut).

  (** A combination of states that survive, without negative weights, survives. *)
  Lemma survives_convex u P w Q S :
    survives P -> survives Q -> 0 <= u -> 0 <= w -> S = combine u P w Q -> survives S.
  Proof.
    intros HP HQ Hu Hw -> cut Hcut. apply (K_convex _ _ u _ w _ _ (HP cut Hcut) (HQ cut Hcut) Hu Hw).
    destruct P as [[a x] t], Q as [[a' x'] t']. same_state.
  Qed.

  (** A corner that passes the test survives. *)
  Lemma check_corner_sound P : check_corner rho cap cuts P = true -> survives (real P).
  Proof. intros [_ H]%check_paces_sound. now rewrite Q2R_whole in H. Qed.

  (** [K] lies above each of the lines. *)
  Lemma above_lines a x t line :
    (forall p, In p tangents -> 0 <= Q2R p <= 1) -> K (a, x, t) -> In line (lines rho cap tangents) ->
    Q2R (fst line) * a + Q2R (snd line) * x <= t.
  Proof.
    intros range [H1 H2] [<-|(p & <- & Hp)%in_map_iff]; cbn [fst snd]; autorewrite with reals; [lra|].
    pose proof share_range. rewrite share_real.
    assert (Hp' : 0 <= Q2R p <= 1).
    { destruct Hp as [<-|]; [|auto]. autorewrite with reals. unfold g in *. lra. }
    specialize (H2 _ Hp'). apply (Rmult_le_reg_l (g r)); [lra|].
    replace (g r * (_ + _)) with (g r * Q2R p * a + Q2R p * (1 - Q2R p) * x) by (field; lra). lra.
  Qed.

  (** States: one that lies above the lines is a combination of corners. *)
  Lemma check_states_sound y t later :
    survives (0, 1, 1) -> survives (0, 0, 1) ->
    (forall line, In line (lines rho cap tangents) -> Q2R (fst line) + Q2R (snd line) * y <= t) ->
    forall x, check_states rho cap tangents cuts x later = true -> Q2R x <= y -> survives (1, y, t).
  Proof.
    intros along up above.
    assert (raise : forall t0, survives (1, y, t0) -> t0 <= t -> survives (1, y, t)).
    { intros t0 H0 ?. apply (survives_convex 1 _ (t - t0) _ _ H0 up); [lra | lra | same_state]. }
    assert (corner : forall x later, check_states rho cap tangents cuts x later = true ->
                                     survives (1, Q2R x, Q2R (T rho cap tangents x))).
    { intros x [|] [H%check_corner_sound _]%andb_true_iff; unfold real in H; now rewrite Q2R_whole in H. }
    induction later as [|x' later IH]; intros x H Hx; pose proof (corner _ _ H) as left;
      apply andb_true_iff in H as [_ H].
    - apply existsb_exists in H as (line & Hline%above & [H0%at_most H1%at_most]%andb_true_iff).
      unfold height in H0. autorewrite with reals in H0, H1.
      apply (raise (Q2R (T rho cap tangents x) + (y - Q2R x))); [|nra].
      apply (survives_convex 1 _ (y - Q2R x) _ _ left along); [lra | lra | same_state].
    - apply andb_true_iff in H as [H rest]. destruct (Rle_lt_dec (Q2R x') y); [now apply (IH x')|].
      apply existsb_exists in H as (line & Hline%above & [H0%at_most H1%at_most]%andb_true_iff).
      unfold height in H0, H1. autorewrite with reals in H0, H1.
      destruct (between (Q2R x) (Q2R x') y) as (e & He & Hy); [lra|].
      apply (raise ((1 - e) * Q2R (T rho cap tangents x) + e * Q2R (T rho cap tangents x'))).
      + apply (survives_convex (1 - e) _ e _ _ left (corner _ _ rest)); [lra | lra |]. rewrite Hy. same_state.
      + apply (Rmult_le_compat_l (1 - e)) in H0; [|lra]. apply (Rmult_le_compat_l e) in H1; [|lra].
        rewrite Hy in Hline. lra.
  Qed.
End Soundness.

(** A certificate that passes gives all that PacedCone.v asks for. *)
Theorem check_paced_sound rho cap tangents cuts :
  check_paced rho cap tangents cuts = true ->
  4 / 3 <= Q2R rho /\ 0 <= Q2R cap /\ lemma_2 (Q2R rho) (Q2R cap).
Proof.
  unfold check_paced. rewrite !andb_true_iff, forallb_forall.
  intros [[[[[Hrho%at_most Hcap%at_most] range] along] up] corners].
  change (Q2R (4 # 3)) with (4 / 3) in Hrho. rewrite Q2R_whole in Hcap.
  apply (check_corner_sound _ _ _ Hrho) in along, up. unfold real in along, up.
  rewrite !Q2R_whole in along, up.
  split; [assumption|]. split; [assumption|]. intros a x t cut HK Ha Hx. revert cut.
  assert (scaled : survives rho cap (1, x / a, t / a)).
  { eapply (check_states_sound _ _ _ _ Hrho _ _ _ along up); [|exact corners|].
    - intros line Hline. apply (above_lines _ _ _ Hrho a x t) in Hline; [| |assumption].
      + apply (Rmult_le_reg_l a); [assumption|]. field_simplify; lra.
      + intros p [H0%at_most H1%at_most]%range%andb_true_iff. rewrite Q2R_whole in H0, H1. lra.
    - rewrite Q2R_whole. apply Rmult_le_pos, Rlt_le, Rinv_0_lt_compat; assumption. }
  apply (survives_convex _ _ Hrho a _ 0 _ _ scaled scaled); [lra | lra | same_state].
Qed.

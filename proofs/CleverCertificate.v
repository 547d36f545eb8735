(** * Upper bounds on Clever-Greedy: the checker for an [upper-bound] file

    A certificate lists the knots [(q, H(q))] of a piecewise-linear [H]. If the checker accepts it,
    [h(q) = H(q) / q] has the paper's properties. The knots come as whole numbers: all have been
    multiplied by one [unit], so the last is [(unit, unit)]. *)

From Coq Require Import Bool List Lra QArith Reals.
From Clevergreedy Require Import Statements Big CleverCurve CleverUpper.
Import ListNotations.
Local Open Scope lazy_bool_scope.

(** ** The checker *)

Notation knot := (big * big)%type.

Section Checker.
  Local Open Scope big_scope.
  Context (unit : big).

  (** [a x^2 + b x y + c y^2] is not negative for any [x, y >= 0]. *)
  Definition never_negative (a b c : big) : bool :=
    (zero <=? a) &&& (zero <=? c) &&& ((zero <=? b) ||| (b * b <=? (a + a) * (c + c))).

  (** The slope does not rise at [p']. *)
  Definition concave (p p' p'' : knot) : bool :=
    (snd p'' - snd p') * (fst p' - fst p) <=? (snd p' - snd p) * (fst p'' - fst p').

  (** The knots lead rightward to [(unit, unit)], [H] is concave, and [H(q) / q] does not increase. *)
  Fixpoint is_polygon (p : knot) (later : list knot) : bool :=
    (zero <=? fst p) &&& (zero <=? snd p) &&&
    match later with
    | [] => (fst p <=? unit) &&& (unit <=? fst p) &&& (snd p <=? unit) &&& (unit <=? snd p)
    | p' :: rest =>
        (fst p <? fst p') &&& (snd p' * fst p <=? snd p * fst p') &&&
        match rest with [] => true | p'' :: _ => concave p p' p'' end &&& is_polygon p' rest
    end.

  (** Property 2 reads [(H(a) - a) (q (1 - a) + a) >= a (1 - a) H(q)]. This is its second factor. *)
  Definition factor (p : knot) (a : big) : big := fst p * (unit - a) + a * unit.

  (** Property 2 holds at the knot [p], for every [a] on the piece from [l] to [r]. *)
  Definition fits (p l r : knot) : bool :=
    let a := fst l in let b := fst r in
    let da := snd l - a in let db := snd r - b in
    let ea := factor p a in let eb := factor p b in
    never_negative (da * ea - a * (unit - a) * snd p)
                   (da * eb + db * ea - (a * (unit - b) + b * (unit - a)) * snd p)
                   (db * eb - b * (unit - b) * snd p).

  (** At [a], the knot [p'] asks for more than [p]. *)
  Definition overtakes (p p' : knot) (a : big) : bool := snd p * factor p' a <? snd p' * factor p a.

  (** One pass over the pieces, from [l] on. The worst knot [p] moves right as [a] grows. *)
  Fixpoint sweep (p : knot) (later : list knot) : knot -> list knot -> bool :=
    fix along l pieces :=
      match pieces with
      | [] => true
      | r :: pieces' =>
          fits p l r &&&
          match later with
          | p' :: later' => if overtakes p p' (fst r) then sweep p' later' l pieces else along r pieces'
          | [] => along r pieces'
          end
      end.

  (** Property 4 holds at the knot [p], for [rho = top / bottom]. *)
  Definition within (top bottom : big) (p : knot) : bool :=
    let g := top - bottom in never_negative (g * unit) (g * (unit + fst p) - top * snd p) (g * fst p).
End Checker.

(** The knots of the least concave function above [H], which has the properties if [H] has them.
    Nothing needs to be proved of this step, since its result is checked. *)
Fixpoint hull_add (p : knot) (later : list knot) : list knot :=
  match later with
  | p' :: (p'' :: _) as rest => if concave p p' p'' then p :: later else hull_add p rest
  | _ => p :: later
  end.

(** The file's knots as long integers, without those below the hull. *)
Definition hull (knots : list (Z * Z)) : list knot :=
  fold_right (fun p => hull_add (big_of (fst p), big_of (snd p))) [] knots.

(** The hull starts at [q = 0], and has the properties 1, 2 and 4, from which 3 follows. *)
Definition check_clever_upper (rho : Q) (knots : list (Z * Z)) : bool :=
  let unit := big_of (fst (last knots (0, 0)%Z)) in
  match hull knots with
  | [] => false
  | p :: later =>
      (zero <? unit)%big &&& (fst p <=? zero)%big &&& is_polygon unit p later &&&
      sweep unit p later p later &&&
      forallb (within unit (big_of (Qnum rho)) (big_of (QDen rho))) (p :: later)
  end.

(** ** Its meaning *)

Open Scope R_scope.

(** If two tests pass in a row, each does. *)
Lemma both (a b : bool) : a &&& b = true -> a = true /\ b = true.
Proof. now destruct a. Qed.

(** Splits the tests that have passed, and reads them as statements on reals. *)
Ltac passed :=
  repeat match goal with H : (if _ then _ else false) = true |- _ => apply both in H as [? ?] end;
  repeat match goal with
         | H : (_ <=? _)%big = true |- _ => apply real_no_more in H; autorewrite with big in H
         | H : (_ <? _)%big = true |- _ => apply real_less in H; autorewrite with big in H
         end.

(** The test of a quadratic is right. *)
Lemma never_negative_sound a b c x y :
  never_negative a b c = true -> 0 <= x -> 0 <= y -> 0 <= real a * x * x + real b * x * y + real c * y * y.
Proof.
  unfold never_negative. intros H Hx Hy. passed.
  assert (0 <= real a * x * x /\ 0 <= real c * y * y /\ 0 <= x * y) as (? & ? & ?)
    by (repeat split; repeat apply Rmult_le_pos; assumption).
  destruct (zero <=? b)%big eqn:sign; passed; [nra|].
  enough (- (real b * x * y) <= real a * x * x + real c * y * y) by lra.
  apply Rsqr_incr_0_var; [|lra]. pose proof (Rle_0_sqr (real a * x * x - real c * y * y)).
  pose proof (Rle_0_sqr (x * y)). unfold Rsqr in *. nra.
Qed.

Section Meaning.
  Context (unit : big) (unit_positive : 0 < real unit).
  Notation u := (real unit).
  Notation Q p := (real (fst p)).
  Notation Y p := (real (snd p)).
  Notation polygon p later := (is_polygon unit p later = true).

  (** The function [H], on the scale of the knots. *)
  Fixpoint H (l : knot) (pieces : list knot) (a : R) : R :=
    match pieces with
    | [] => Y l
    | r :: rest => if Rle_dec a (Q r) then Y l + (a - Q l) / (Q r - Q l) * (Y r - Y l) else H r rest a
    end.

  (** *** The shape of [H] *)

  (** A knot lies in the range, and only the last is at its end. *)
  Lemma polygon_start p later : polygon p later -> 0 <= Q p <= u /\ 0 <= Y p /\ (u <= Q p -> Y p = u).
  Proof.
    revert p. induction later as [|p' rest IH]; intros p ok; cbn [is_polygon] in ok; passed; [lra|].
    specialize (IH p' ltac:(assumption)). lra.
  Qed.

  (** The last knot is at [q = 1]. *)
  Lemma polygon_end p : polygon p [] -> Q p = u.
  Proof. cbn [is_polygon]. intros. passed. lra. Qed.

  (** What holds of two neighbours. *)
  Lemma polygon_step p p' rest :
    polygon p (p' :: rest) -> 0 <= Q p < Q p' /\ Y p' * Q p <= Y p * Q p' /\ polygon p' rest.
  Proof. cbn [is_polygon]. intros. now passed. Qed.

  (** On a piece, [(a, H(a))] is a mixture of its ends. *)
  Lemma on_piece l r rest a :
    Q l < Q r -> Q l <= a <= Q r ->
    exists s, 0 <= s <= 1 /\ a = (1 - s) * Q l + s * Q r /\ H l (r :: rest) a = (1 - s) * Y l + s * Y r.
  Proof.
    intros. exists ((a - Q l) / (Q r - Q l)). cbn [H]. destruct (Rle_dec a (Q r)); [|lra].
    repeat split; [apply Rle_mult_inv_pos | apply quotient_at_most | field | field]; lra.
  Qed.

  (** To the right of a piece, it plays no part. *)
  Lemma past_piece l r rest a : Q r < a -> H l (r :: rest) a = H r rest a.
  Proof. intros. cbn [H]. destruct (Rle_dec a (Q r)); lra. Qed.

  (** [H(1) = 1]. *)
  Lemma H_at_end l pieces : polygon l pieces -> H l pieces u = u.
  Proof.
    revert l. induction pieces as [|r rest IH]; intros l ok.
    - apply (polygon_start _ _ ok), Req_le. symmetry. now apply polygon_end.
    - apply polygon_step in ok as (? & _ & ok). cbn [H]. destruct (Rle_dec u (Q r)); [|auto].
      destruct (polygon_start _ _ ok) as (? & _ & ->); [|assumption]. replace (Q r) with u by lra. field. lra.
  Qed.

  (** A linear inequality that holds at the knots holds on all of [H]. *)
  Lemma knots_decide x y z l pieces a :
    polygon l pieces -> (forall p, In p (l :: pieces) -> x * Y p <= y * Q p + z) ->
    Q l <= a <= u -> x * H l pieces a <= y * a + z.
  Proof.
    revert l. induction pieces as [|r rest IH]; intros l ok at_knots Ha.
    - apply polygon_end in ok. replace a with (Q l) by lra. apply at_knots. now left.
    - apply polygon_step in ok as (? & _ & ok). destruct (Rle_lt_dec a (Q r)).
      + destruct (on_piece l r rest a) as (s & ? & -> & ->); [lra..|].
        pose proof (at_knots l ltac:(now left)). pose proof (at_knots r ltac:(right; now left)). nra.
      + rewrite past_piece by assumption. apply IH; auto with datatypes. lra.
  Qed.

  (** Property 1: [H(a) / a] does not increase. First against the left end, and then anywhere. *)
  Lemma below_start l pieces a : polygon l pieces -> Q l <= a <= u -> H l pieces a * Q l <= Y l * a.
  Proof.
    revert l. induction pieces as [|r rest IH]; intros l ok Ha.
    - apply polygon_end in ok. replace a with (Q l) by lra. apply Rle_refl.
    - apply polygon_step in ok as (? & ? & ok). destruct (Rle_lt_dec a (Q r)).
      + destruct (on_piece l r rest a) as (s & ? & -> & ->); [lra..|]. nra.
      + rewrite past_piece by assumption. specialize (IH r ok ltac:(lra)).
        apply (Rmult_le_reg_r (Q r)); nra.
  Qed.

  Lemma slope_falls l pieces a b :
    polygon l pieces -> Q l <= a <= b -> b <= u -> H l pieces b * a <= H l pieces a * b.
  Proof.
    revert l. induction pieces as [|r rest IH]; intros l ok Ha Hb.
    - apply polygon_end in ok. replace b with a by lra. apply Rle_refl.
    - apply polygon_step in ok as (? & ? & ok).
      destruct (Rle_lt_dec a (Q r)); [|rewrite !past_piece by lra; apply IH; easy || lra].
      destruct (on_piece l r rest a) as (s & ? & Ea & ->); [lra..|]. destruct (Rle_lt_dec b (Q r)).
      + destruct (on_piece l r rest b) as (t & ? & Eb & ->); [lra..|].
        assert (s <= t) by nra. rewrite Ea, Eb. nra.
      + rewrite past_piece by assumption. pose proof (below_start r rest b ok ltac:(lra)).
        assert (Y r * a <= ((1 - s) * Y l + s * Y r) * Q r) by (rewrite Ea; nra).
        apply (Rmult_le_reg_r (Q r)); nra.
  Qed.

  (** *** Property 2 *)

  (** [factor] on reals, and the property itself for [H(a) = y] and the knot [p]. *)
  Definition E (p : knot) (a : R) : R := Q p * (u - a) + a * u.
  Definition serves (a y : R) (p : knot) : Prop := a * (u - a) * Y p <= (y - a) * E p a.

  (** The checker computes [E]. *)
  Lemma real_factor p a : real (factor unit p a) = E p (real a).
  Proof. unfold factor. now autorewrite with big. Qed.

  (** A knot that fits a piece is served all along it. *)
  Lemma fits_sound p l r rest a :
    fits unit p l r = true -> Q l < Q r -> Q l <= a <= Q r -> serves a (H l (r :: rest) a) p.
  Proof.
    intros ok ? ?. destruct (on_piece l r rest a) as (s & ? & -> & ->); [lra..|].
    apply (never_negative_sound _ _ _ (1 - s) s) in ok; [|lra..].
    rewrite !real_sub, real_add, !real_mul, !real_factor in ok. autorewrite with big in ok.
    unfold serves, E in *. lra.
  Qed.

  (** By how much [p'] asks for more than [p]. It is linear in [a]. *)
  Definition lead (p p' : knot) (a : R) : R := Y p' * E p a - Y p * E p' a.

  (** The checker computes the sign of the lead. *)
  Lemma overtakes_sound p p' a :
    if overtakes unit p p' a then 0 < lead p p' (real a) else lead p p' (real a) <= 0.
  Proof.
    unfold lead. rewrite <- !real_factor, <- !real_mul.
    pose proof (real_less (snd p * factor unit p' a) (snd p' * factor unit p a)) as test.
    unfold overtakes. destruct (_ <? _)%big; [now apply Rlt_Rminus, test|].
    apply Rnot_lt_le. intros ?. now assert (false = true) by (apply test; lra).
  Qed.

  (** Serving the knot that asks for more serves the other. *)
  Lemma serves_less p p' a y :
    0 <= Q p -> 0 <= Q p' -> 0 < a <= u -> 0 <= lead p p' a -> serves a y p' -> serves a y p.
  Proof.
    unfold lead, serves. intros ? ? ? more served.
    assert (0 < E p a /\ 0 < E p' a /\ 0 <= a * (u - a)) as (? & ? & ?) by (unfold E; repeat split; nra).
    apply (Rmult_le_reg_r (E p' a)); nra.
  Qed.

  (** As [H] is concave, a knot that the next does not overtake is the worst of all that follow. *)
  Lemma serves_later a y p p' rest :
    polygon p (p' :: rest) -> 0 < a <= u -> lead p p' a <= 0 -> serves a y p ->
    Forall (serves a y) (p' :: rest).
  Proof.
    revert p p'. induction rest as [|p'' rest IH]; intros p p' ok Ha behind served;
      destruct (polygon_step _ _ _ ok) as (? & _ & ok');
      assert (serves a y p') by (apply (serves_less p' p); unfold lead in *; easy || lra);
      constructor; auto.
    apply (IH p'); try assumption. destruct (polygon_step _ _ _ ok') as (? & _).
    assert (bend : concave p p' p'' = true).
    { cbn [is_polygon] in ok. apply both in ok as [_ [[_ ?]%both _]%both]. assumption. }
    unfold concave in bend. passed. assert (0 < E p' a) by (unfold E; nra).
    apply (Rmult_le_reg_l (Q p' - Q p)); [lra|].
    replace (_ * lead p' p'' a) with
      ((Q p'' - Q p') * lead p p' a
       + E p' a * ((Y p'' - Y p') * (Q p' - Q p) - (Y p' - Y p) * (Q p'' - Q p')))
      by (unfold lead, E; ring).
    nra.
  Qed.

  (** A knot overtakes the one before it once, and stays ahead. *)
  Lemma lead_rises p p' rest a b :
    polygon p (p' :: rest) -> 0 <= a <= b -> 0 < lead p p' a -> 0 < lead p p' b.
  Proof.
    intros (? & ? & _)%polygon_step Hab ahead.
    assert (lead p p' 0 <= 0) by (unfold lead, E; nra).
    assert (a * lead p p' b = b * lead p p' a - (b - a) * lead p p' 0) by (unfold lead, E; ring).
    destruct (Req_dec a 0) as [->|]; [lra|]. apply (Rmult_lt_reg_l a); nra.
  Qed.

  (** So after a sweep, every knot is served at every [a]. *)
  Lemma sweep_sound p later l pieces a :
    polygon p later -> polygon l pieces -> sweep unit p later l pieces = true ->
    Q l < a <= u -> Forall (serves a (H l pieces a)) (p :: later).
  Proof.
    revert p l pieces. induction later as [|p' later IHlater]; intros p l pieces ok_p; revert l;
      induction pieces as [|r pieces IH]; intros l ok_l swept Ha;
      try (apply polygon_end in ok_l; lra);
      destruct (polygon_step _ _ _ ok_l) as (? & _ & ok_r); apply both in swept as [fit swept];
      pose proof (fits_sound p l r pieces a fit ltac:(lra)) as here.
    - destruct (Rle_lt_dec a (Q r)); [|rewrite past_piece by assumption; apply IH; easy || lra].
      constructor; [apply here; lra | constructor].
    - destruct (polygon_step _ _ _ ok_p) as (? & _ & ok_p').
      pose proof (overtakes_sound p p' (fst r)) as test. destruct (overtakes unit p p' (fst r)).
      + specialize (IHlater p' l _ ok_p' ok_l swept Ha). constructor; [|assumption].
        destruct (Rle_lt_dec a (Q r)); [apply here; lra|].
        apply (serves_less p p'); [lra.. | | now inversion IHlater].
        apply Rlt_le, (lead_rises p p' later (Q r)); easy || lra.
      + destruct (Rle_lt_dec a (Q r)); [|rewrite past_piece by assumption; apply IH; easy || lra].
        specialize (here ltac:(lra)). constructor; [assumption|].
        apply (serves_later _ _ p); try assumption; [lra|]. apply Rnot_lt_le. intros ahead.
        apply (lead_rises p p' later a (Q r)) in ahead; easy || lra.
  Qed.

  (** *** The paper's properties *)

  Context (p : knot) (later : list knot) (start : Q p = 0) (ok : polygon p later).

  (** The paper's function. *)
  Definition h (q : R) : R := H p later (q * u) / (q * u).

  (** It does not increase. *)
  Lemma h_property_1 q q' : 0 < q <= q' -> q' <= 1 -> h q' <= h q.
  Proof.
    intros. pose proof (slope_falls p later (q * u) (q' * u) ok ltac:(split; nra) ltac:(nra)).
    apply (Rmult_le_reg_r (q * u * (q' * u))); [repeat apply Rmult_lt_0_compat; lra|].
    unfold h. field_simplify; lra.
  Qed.

  (** Property 2 in the paper's form, with [a = x q / (1 + x q)]. *)
  Lemma h_property_2 x q :
    sweep unit p later p later = true -> 0 < x -> 0 < q <= 1 -> 1 + h q / (1 + x) <= h (x * q / (1 + x * q)).
  Proof.
    intros swept Hx Hq. assert (0 < x * q) by nra. set (a := x * q / (1 + x * q) * u).
    assert (Ea : a * (1 + x * q) = x * q * u) by (unfold a; field; lra).
    assert (Ha : 0 < a < u) by (split; nra).
    pose proof (sweep_sound p later p later a ok ok swept ltac:(lra)) as served.
    rewrite Forall_forall in served. set (d := H p later a - a) in *.
    assert (bound : a * (u - a) * H p later (q * u) <= d * (u - a) * (q * u) + d * a * u).
    { apply knots_decide; [assumption | | split; nra]. intros r Hr%served. unfold serves, E, d in *. lra. }
    apply (Rmult_le_reg_r (a * (u - a) * (q * u) * (1 + x))); [do 2 (apply Rmult_lt_0_compat; [|nra]); nra|].
    apply Rminus_le. apply Rle_minus in bound. eapply Rle_trans; [apply Req_le | exact bound].
    unfold h, d, a. field. lra.
  Qed.

  (** Property 4 is linear in the knot for each [x], so the knots decide it. That completes the list. *)
  Lemma h_properties top bottom :
    0 < real bottom -> sweep unit p later p later = true ->
    forallb (within unit top bottom) (p :: later) = true -> properties h (real top / real bottom).
  Proof.
    intros Hb swept all. rewrite forallb_forall in all. set (g := real top - real bottom).
    assert (at_knots : forall x r, 0 <= x -> In r (p :: later) ->
                       real top * x * Y r <= g * x * (1 + x) * Q r + g * (1 + x) * u).
    { intros x r Hx Hr%all. apply (never_negative_sound _ _ _ 1 x) in Hr; [|lra..].
      autorewrite with big in Hr. unfold g. lra. }
    assert (Ht : 0 < real top) by (specialize (at_knots 0 p ltac:(lra) (in_eq _ _)); unfold g in *; nra).
    split.
    - now apply Rdiv_lt_0_compat.
    - unfold h. rewrite Rmult_1_l, H_at_end by assumption. field. lra.
    - apply h_property_1.
    - intros. now apply h_property_2.
    - intros x q Hx Hq. assert (0 <= x * q) by nra.
      pose proof (knots_decide _ _ _ p later (q * u) ok (fun r => at_knots x r Hx) ltac:(split; nra))
        as bound.
      apply (Rmult_le_reg_r (real top * u * (1 + x * q) * (1 + x))); [repeat apply Rmult_lt_0_compat; lra|].
      apply Rminus_le. apply Rle_minus in bound. eapply Rle_trans; [apply Req_le | exact bound].
      unfold h, g. field. lra.
  Qed.
End Meaning.

(** An accepted certificate bounds every run. *)
Theorem clever_upper_sound rho knots : check_clever_upper rho knots = true -> clever_greedy_within (Q2R rho).
Proof.
  unfold check_clever_upper. generalize (big_of (fst (last knots (0, 0)%Z))) as unit.
  destruct (hull knots) as [|p later]; [easy|]. intros unit ok. passed.
  pose proof (polygon_start unit p later ltac:(assumption)).
  apply (main_upper (h unit p later)). unfold Q2R.
  rewrite <- (real_big_of (Qnum rho)), <- (real_big_of (QDen rho)).
  apply h_properties; try assumption; [lra|]. rewrite real_big_of. now apply IZR_lt.
Qed.

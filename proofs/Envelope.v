(** * Envelopes, and how a line cuts them

    The geometry of "The envelope" and "A shave" in docs/all-sizes.md. A point is a size and a value.
    An envelope is a broken line through its corners that ends in a ray. It need not be concave, and
    an edge can be upright. So an edge covers the sizes past its left end, up to and with its right end. *)

From Coq Require Import Bool List Lra Reals Uint63.
From Clevergreedy Require Import Big.
Import ListNotations.
Local Open Scope lazy_bool_scope.

Local Notation point := (big * big)%type.

Record envelope := { corners : list point; slope : big }.

(** What a line cuts off lies between the sizes [from] and [upto], the manual's [a] and [b], and within
    the convex hull of [cap]. An endless shave has no [upto]. The envelope [lower] is what is left. *)
Record shaved := { from : big; upto : option big; cap : list point; lower : envelope }.

(** ** Cutting *)

Section Cut.
  Local Open Scope big_scope.

  (** The line is [base + e k]. *)
  Context (E : envelope) (base e : big).

  Definition on_line (k : big) : point := (k, base + e * k).
  Definition is_low (p : point) : bool := snd p <=? base + e * fst p.

  (** Moves corners onto [passed] until one is high. *)
  Fixpoint pass_low (rest passed : list point) : list point * list point :=
    match rest with
    | p :: later => if is_low p then pass_low later (p :: passed) else (passed, rest)
    | [] => (passed, [])
    end.

  (** The direction of the edge that begins at [p]. *)
  Definition direction (p : point) (later : list point) : point :=
    match later with p' :: _ => (fst p' - fst p, snd p' - snd p) | [] => (of_word 1, slope E) end.

  (** Where that edge rises through the line, rounded down, and where it falls through it, rounded up.
      Nothing needs to be proved of these, since [may_insert] tests them. *)
  Definition rises_at (p : point) (later : list point) : big :=
    let (run, lift) := direction p later in fst p + div ((base + e * fst p - snd p) * run) (lift - e * run).

  Definition falls_at (p : point) (later : list point) : big :=
    let (run, lift) := direction p later in
    fst p + div_up ((snd p - base - e * fst p) * run) (e * run - lift).

  (** The point [new] lies on or above the edge that begins at [p]. *)
  Definition may_insert (p new : point) (later : list point) : bool :=
    let run := fst new - fst p in let lift := snd new - snd p in
    (zero <=? run) &&&
    match later with
    | p' :: _ => (fst new <=? fst p') &&& ((snd p' - snd p) * run <=? lift * (fst p' - fst p))
    | [] => slope E * run <=? lift
    end.

  (** The low corners at the front stay. So do those at the back, unless the shave is endless. *)
  Definition cut : option shaved :=
    match pass_low (corners E) [] with
    | ([], _) => None
    | (p :: before, rest) =>
        let a := rises_at p rest in let A := on_line a in
        if negb (may_insert p A rest) then None
        else if e <=? slope E then
          if forallb (fun c => a <=? fst c) rest
          then Some {| from := a; upto := None; cap := A :: rest;
                       lower := {| corners := rev_append (p :: before) [A]; slope := e |} |}
          else None
        else
          match pass_low (rev_append rest []) [] with
          | (_, []) => None
          | (after, r :: high) =>
              let b := falls_at r after in let B := on_line b in
              let cap := A :: rev_append (r :: high) [B] in
              if may_insert r B after &&& forallb (fun c => (a <=? fst c) &&& (fst c <=? b)) cap
              then Some {| from := a; upto := Some b; cap := cap;
                           lower := {| corners := rev_append (p :: before) (A :: B :: after);
                                       slope := slope E |} |}
              else None
          end
    end.
End Cut.

(** ** Lying under an envelope *)

Open Scope R_scope.
Local Notation K p := (real (fst p)).
Local Notation V p := (real (snd p)).

Section Under.
  Context (k v : R).

  (** [(k, v)] lies on or under the edge from [p] to [p']. *)
  Definition under_edge (p p' : point) : Prop :=
    K p < k <= K p' /\ (v - V p) * (K p' - K p) <= (V p' - V p) * (k - K p).

  (** [(k, v)] lies on or under the broken line through [points], which ends in a ray if it has a slope. *)
  Fixpoint under_points (ray : option big) (points : list point) : Prop :=
    match points with
    | [] => False
    | p :: later =>
        match later, ray with
        | p' :: _, _ => under_edge p p' \/ under_points ray later
        | [], Some w => K p < k /\ v <= V p + real w * (k - K p)
        | [], None => False
        end
    end.

  (** The first edge, and the rest. *)
  Lemma under_step ray p p' rest :
    under_points ray (p :: p' :: rest) <-> under_edge p p' \/ under_points ray (p' :: rest).
  Proof. reflexivity. Qed.

  (** A broken line falls into two at any corner. *)
  Lemma under_parts ray front p back :
    under_points ray (front ++ p :: back) <->
    under_points None (front ++ [p]) \/ under_points ray (p :: back).
  Proof.
    induction front as [|c [|c' front] IH]; cbn [app] in *.
    - change (under_points None [p]) with False. tauto.
    - change (under_points None [c; p]) with (under_edge c p \/ False). rewrite (under_step ray c). tauto.
    - rewrite (under_step ray c), (under_step None c). tauto.
  Qed.

  (** What holds of the corners holds under them, if it only gets easier downward and along the ray. *)
  Lemma under_corners ray points c0 ck cv :
    under_points ray points -> cv <= 0 -> (forall c, In c points -> c0 <= ck * K c + cv * V c) ->
    (forall w, ray = Some w -> 0 <= ck + cv * real w) -> c0 <= ck * k + cv * v.
  Proof.
    intros H down at_corners along. induction points as [|p [|p' rest] IH]; [easy|..];
      pose proof (at_corners p (in_eq _ _)).
    - destruct ray as [w|]; [|easy]. specialize (along w eq_refl). destruct H. nra.
    - destruct H as [[? ?]|]; [|auto with datatypes]. pose proof (at_corners p' ltac:(right; now left)).
      apply (Rmult_le_reg_r (K p' - K p)); nra.
  Qed.

  (** The size lies past the leftmost corner, and without a ray not past the rightmost. *)
  Lemma under_past ray points a : under_points ray points -> (forall c, In c points -> a <= K c) -> a < k.
  Proof.
    intros H all. induction points as [|p [|p' rest] IH]; [easy|..]; pose proof (all p (in_eq _ _)).
    - destruct ray; [destruct H; lra | easy].
    - destruct H as [[? _]|]; [lra | auto with datatypes].
  Qed.

  Lemma under_before points b : under_points None points -> (forall c, In c points -> K c <= b) -> k <= b.
  Proof.
    intros H all. induction points as [|p [|p' rest] IH]; [easy..|].
    destruct H as [[? _]|]; [|auto with datatypes]. pose proof (all p' ltac:(right; now left)). lra.
  Qed.

  (** A new corner on or above an edge only raises the envelope. *)
  Lemma under_insert E front p new later :
    may_insert E p new later = true -> under_points (Some (slope E)) (front ++ p :: later) ->
    under_points (Some (slope E)) (front ++ p :: new :: later).
  Proof.
    unfold may_insert. cbv zeta.
    rewrite (under_parts _ front p later), (under_parts _ front p (new :: later)).
    rewrite <- andb_lazy_alt. intros [rightward%real_no_more above]%andb_prop [|H]; [now left | right].
    autorewrite with big in rightward. rewrite under_step. destruct later as [|p' rest].
    - apply real_no_more in above. autorewrite with big in above. destruct H as [? ?].
      destruct (Rle_lt_dec k (K new)); [left | right]; split; nra.
    - rewrite <- andb_lazy_alt in above. apply andb_prop in above as [?%real_no_more above%real_no_more].
      autorewrite with big in above. rewrite under_step in *. destruct H as [[? ?]|]; [|tauto].
      destruct (Rle_lt_dec k (K new)); [left | right; left]; (split; [lra|]);
        apply (Rmult_le_reg_r (K p' - K p)); nra.
  Qed.
End Under.

(** The point [(k, v)] lies on or under the envelope. *)
Definition under (E : envelope) (k v : R) : Prop := under_points k v (Some (slope E)) (corners E).

(** The first envelope is a ray. *)
Lemma under_ray k0 v0 w k v :
  real k0 < k -> v <= real v0 + real w * (k - real k0) -> under {| corners := [(k0, v0)]; slope := w |} k v.
Proof. now split. Qed.

(** A line above the corners, and as steep as the ray, lies above the whole envelope. *)
Lemma under_line E k v c0 c1 :
  under E k v -> (forall c, In c (corners E) -> V c <= c0 + c1 * K c) -> real (slope E) <= c1 ->
  v <= c0 + c1 * k.
Proof.
  intros H above steep. enough (- c0 <= c1 * k + -1 * v) by lra.
  apply (under_corners _ _ _ _ _ _ _ H); [lra | intros c ?%above; lra | intros w [= <-]; lra].
Qed.

(** ** What a cut does *)

Section Meaning.
  Context (E : envelope) (base e : big) (S : shaved) (k v : R).
  Context (was_cut : cut E base e = Some S) (was_under : under E k v).
  Notation line k := (real base + real e * k).
  Notation low p := (V p <= line (K p)).

  (** [on_line] gives a point of the line. *)
  Lemma on_line_value x : K (on_line base e x) = real x /\ V (on_line base e x) = line (real x).
  Proof. cbn [on_line fst snd]. now autorewrite with big. Qed.

  (** [pass_low] splits the list, and passes only low corners. *)
  Lemma pass_low_parts rest passed passed' rest' :
    pass_low base e rest passed = (passed', rest') -> Forall (fun p => low p) passed ->
    rev passed ++ rest = rev passed' ++ rest' /\ Forall (fun p => low p) passed'.
  Proof.
    revert passed. induction rest as [|p later IH]; intros passed; cbn [pass_low]; [now intros [= <- <-]|].
    destruct (is_low base e p) eqn:test; [|now intros [= <- <-]].
    apply real_no_more in test. autorewrite with big in test. intros H ?.
    destruct (IH _ H) as [<- ?]; [now constructor|]. cbn [rev]. now rewrite <- app_assoc.
  Qed.

  (** Under low corners, the point is not above the line. *)
  Lemma under_low ray points :
    under_points k v ray points -> Forall (fun p => low p) points ->
    (forall w, ray = Some w -> real w <= real e) -> v <= line k.
  Proof.
    rewrite Forall_forall. intros H all flat. enough (- real base <= real e * k + -1 * v) by lra.
    apply (under_corners _ _ _ _ _ _ _ H); [lra | intros c ?%all; lra | intros w ?%flat; lra].
  Qed.

  (** The point lies under the corners of the cap, and between its ends, which are on the line. *)
  Definition under_cap : Prop :=
    real (from S) < k /\ In (on_line base e (from S)) (cap S) /\
    match upto S with
    | None => under_points k v (Some (slope E)) (cap S)
    | Some b => under_points k v None (cap S) /\ k <= real b /\ In (on_line base e b) (cap S)
    end.

  (** With the cap's ends as new corners, the envelope has three parts. The outer two are low, and stay. *)
  Lemma cut_parts : (v <= line k -> under (lower S) k v) /\ (v <= line k \/ under_cap).
  Proof.
    revert was_cut was_under. unfold cut, under, under_cap.
    destruct (pass_low _ _ (corners E) []) as [[|p before] rest] eqn:parts; [easy|].
    apply pass_low_parts in parts as [parts low_before%Forall_rev]; [|constructor].
    cbn [app rev] in parts. rewrite parts, <- app_assoc. cbv zeta. generalize (rises_at E base e p rest) as a.
    intros a. destruct (on_line_value a) as [KA VA]. set (A := on_line base e a) in *.
    destruct (may_insert E p A rest) eqn:fits; [|easy]. cbn [negb app]. rewrite !rev_append_rev.
    intros H old%(under_insert _ _ _ _ _ _ _ fits). revert H.
    replace (rev before ++ p :: A :: rest) with (rev (p :: before) ++ A :: rest) in old
      by (cbn [rev]; now rewrite <- app_assoc).
    apply under_parts in old. set (front := rev (p :: before)) in *.
    assert (left_part : under_points k v None (front ++ [A]) -> v <= line k).
    { intros H. apply (under_low _ _ H); [|easy]. apply Forall_app. split; [assumption|]. 
      constructor; [rewrite KA, VA; apply Rle_refl | constructor]. }
    destruct (e <=? slope E)%big eqn:endless.
    - destruct (forallb _ rest) eqn:past; [|easy]. rewrite forallb_forall in past.
      intros [= <-]. cbn [from upto cap lower corners slope]. rewrite under_parts.
      destruct old as [|middle]; [tauto|].
      assert (real a < k) by (apply (under_past _ _ _ _ _ middle); intros c [<-|?%past%real_no_more]; lra).
      split; [right; split; rewrite KA, ?VA; lra | right; auto with datatypes].
    - apply not_true_iff_false in endless. rewrite real_no_more in endless.
      destruct (pass_low _ _ (rev rest ++ []) []) as [after [|r high]] eqn:parts'; [easy|].
      apply pass_low_parts in parts' as [parts'%(f_equal (@rev _)) low_after]; [|constructor].
      rewrite app_nil_r, !rev_app_distr, !rev_involutive, app_nil_r in parts'. subst rest.
      generalize (falls_at E base e r after) as b. intros b.
      destruct (on_line_value b) as [KB VB]. set (B := on_line base e b) in *. rewrite !rev_append_rev.
      destruct (may_insert E r B after) eqn:fits'; [|easy]. destruct (forallb _ _) eqn:between; [|easy].
      intros [= <-]. cbn [from upto cap lower corners slope]. fold front. rewrite under_parts, under_step.
      destruct old as [|old]; [tauto|]. cbn [rev] in *. rewrite <- app_assoc in old.
      apply (under_insert _ _ _ (A :: rev high) _ _ _ fits') in old.
      change (r :: B :: after) with ([r] ++ B :: after) in old. rewrite app_assoc, under_parts in old.
      destruct old as [middle|right_part].
      + rewrite forallb_forall in between.
        assert (range : forall c, In c (A :: (rev high ++ [r]) ++ [B]) -> real a <= K c <= real b).
        { intros c test%between. rewrite <- andb_lazy_alt in test.
          now apply andb_prop in test as [?%real_no_more ?%real_no_more]. }
        assert (past : real a < k) by (apply (under_past _ _ _ _ _ middle); apply range).
        assert (short : k <= real b) by (apply (under_before _ _ _ _ middle); apply range).
        split; [intros below; right; left; unfold under_edge; rewrite KA, VA, KB, VB | right].
        * split; [lra|]. clear - past short below. nra.
        * repeat split; auto with datatypes.
      + split; [tauto | left]. apply (under_low _ _ right_part);
          [constructor; [rewrite KB, VB; lra | assumption]|].
        intros w [= <-]. lra.
  Qed.

  (** What was under the envelope and is not above the line is under the new envelope. *)
  Lemma cut_below : v <= line k -> under (lower S) k v.
  Proof. apply cut_parts. Qed.

  (** What is above the line lies in the cap: it meets each linear inequality that the cap meets. *)
  Lemma cut_above :
    line k < v ->
    real (from S) < k /\ (forall b, upto S = Some b -> k <= real b) /\
    forall c0 ck cv : R, (forall c, In c (cap S) -> c0 <= ck * K c + cv * V c) ->
      (upto S = None -> 0 <= ck + cv * real e /\ 0 <= ck + cv * real (slope E)) -> c0 <= ck * k + cv * v.
  Proof.
    intros high. destruct cut_parts as [_ [|(past & has_A & H)]]; [lra|]. split; [assumption|].
    split; [intros b Eb; now rewrite Eb in H|]. intros c0 ck cv at_cap along.
    apply at_cap in has_A. destruct (on_line_value (from S)) as [KA VA]. rewrite KA, VA in has_A.
    (* Compare with the line below the point, or with the corners above it. *)
    destruct (Rle_lt_dec cv 0) as [down|up]; destruct (upto S) as [b|].
    - now apply (under_corners _ _ _ _ _ _ _ (proj1 H)).
    - apply (under_corners _ _ _ _ _ _ _ H); try assumption. intros w [= <-]. now apply along.
    - destruct H as (_ & ? & has_B%at_cap). destruct (on_line_value b) as [KB VB]. rewrite KB, VB in has_B.
      destruct (Rle_lt_dec 0 (ck + cv * real e)); nra.
    - destruct (along eq_refl). nra.
  Qed.
End Meaning.

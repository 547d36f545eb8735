(** * Long integers on machine words

    Coq's own integers are lists of bits, which is too slow for a certificate with thousands of long
    numbers, above all under coqchk. These are lists of 63-bit words. They are exact at any length.
    The checkers use them through Big.v. *)

From Coq Require Import Lia Uint63 ZArith.

(** The lowest word comes first, in the base [wB = 2^63]. The list ends in 0, or in -1 if it is negative. *)
Inductive words := Sign (negative : bool) | Word (low : int) (high : words).

Fixpoint integer (x : words) : Z :=
  match x with
  | Sign negative => - Z.b2z negative
  | Word d r => to_Z d + wB * integer r
  end%Z.

Definition zero := Sign false.

(** ** Arithmetic *)

(** [x + 1]. *)
Fixpoint next (x : words) : words :=
  match x with
  | Sign true => zero
  | Sign false => Word 1 zero
  | Word d r => match addc d 1 with C0 e => Word e r | C1 e => Word e (next r) end
  end.

(** [- x - 1]. *)
Fixpoint flip (x : words) : words :=
  match x with
  | Sign negative => Sign (negb negative)
  | Word d r => Word (max_int - d) (flip r)
  end.

(** The lowest word of any number, and the rest. *)
Definition split (x : words) : int * words :=
  match x with
  | Sign negative => (if negative then max_int else 0, x)
  | Word d r => (d, r)
  end%uint63.

(** [x + y], and 1 more if there is a carry. *)
Fixpoint add_carry (carry : bool) (x y : words) : words :=
  match x with
  | Sign false => if carry then next y else y
  | Sign true => if carry then y else flip (next (flip y))
  | Word d r =>
      let (e, s) := split y in
      match (if carry then addcarryc d e else addc d e) with
      | C0 w => Word w (add_carry false r s)
      | C1 w => Word w (add_carry true r s)
      end
  end.

Definition add x y := add_carry false x y.
Definition sub x y := add_carry true x (flip y).

(** [d * y] for one word [d]. *)
Fixpoint scale (d : int) (y : words) : words :=
  match y with
  | Sign false => zero
  | Sign true => sub zero (Word d zero)
  | Word e s => let (high, low) := mulc d e in Word low (add (Word high zero) (scale d s))
  end.

Fixpoint mul (x y : words) : words :=
  match x with
  | Sign false => zero
  | Sign true => sub zero y
  | Word d r => add (scale d y) (Word 0 (mul r y))
  end.

Fixpoint is_negative (x : words) : bool :=
  match x with Sign negative => negative | Word _ r => is_negative r end.

(** [x] is just the sign [negative], however many words spell it. *)
Fixpoint is_sign (negative : bool) (x : words) : bool :=
  match x with
  | Sign b => Bool.eqb b negative
  | Word d r => if (d =? if negative then max_int else 0)%uint63 then is_sign negative r else false
  end.

(** From Coq's own integers. *)
Fixpoint of_positive (p : positive) : words :=
  match p with
  | xH => next zero
  | xO p => let x := of_positive p in add_carry false x x
  | xI p => let x := of_positive p in add_carry true x x
  end.

Definition of_integer (z : Z) : words :=
  match z with Z0 => zero | Zpos p => of_positive p | Zneg p => sub zero (of_positive p) end.

(** ** Each operation is right *)

Section Integers.
  Local Open Scope Z_scope.

  Let max_int_spec : to_Z max_int = wB - 1 := eq_refl.
  Ltac unfold_integer := cbn [integer zero Z.b2z negb interp_carry fst snd] in *.

  Lemma next_spec x : integer (next x) = integer x + 1.
  Proof.
    induction x as [[]|d r IH]; [reflexivity..|]. cbn [next].
    pose proof (addc_spec d 1) as H. rewrite to_Z_1 in H. destruct (addc d 1); unfold_integer; lia.
  Qed.

  Lemma flip_spec x : integer (flip x) = - integer x - 1.
  Proof.
    induction x as [[]|d r IH]; [reflexivity..|]. cbn [flip integer].
    pose proof (to_Z_bounded d). rewrite sub_spec, Z.mod_small; lia.
  Qed.

  Lemma split_spec x : integer x = to_Z (fst (split x)) + wB * integer (snd (split x)).
  Proof. now destruct x as [[]|]. Qed.

  Lemma add_carry_spec c x y : integer (add_carry c x y) = integer x + integer y + Z.b2z c.
  Proof.
    revert c y. induction x as [b|d r IH]; intros c y; cbn [add_carry].
    - destruct b, c; rewrite ?flip_spec, ?next_spec, ?flip_spec; unfold_integer; lia.
    - rewrite (split_spec y). destruct (split y) as [e s].
      pose proof (addc_spec d e). pose proof (addcarryc_spec d e).
      destruct c; [destruct (addcarryc d e) | destruct (addc d e)]; unfold_integer; rewrite IH;
        unfold_integer; lia.
  Qed.

  Lemma add_spec x y : integer (add x y) = integer x + integer y.
  Proof. unfold add. rewrite add_carry_spec. apply Z.add_0_r. Qed.

  Lemma sub_spec x y : integer (sub x y) = integer x - integer y.
  Proof. unfold sub. rewrite add_carry_spec, flip_spec. unfold_integer. lia. Qed.

  Lemma scale_spec d y : integer (scale d y) = to_Z d * integer y.
  Proof.
    induction y as [[]|e s IH]; cbn [scale]; [rewrite ?sub_spec; unfold_integer; lia..|].
    pose proof (mulc_spec d e). destruct (mulc d e). unfold_integer. rewrite add_spec, IH.
    unfold_integer. lia.
  Qed.

  Lemma mul_spec x y : integer (mul x y) = integer x * integer y.
  Proof.
    induction x as [[]|d r IH]; cbn [mul]; rewrite ?sub_spec, ?add_spec, ?scale_spec; unfold_integer;
      rewrite ?IH, ?to_Z_0; lia.
  Qed.

  Lemma is_negative_spec x : is_negative x = true <-> integer x < 0.
  Proof.
    induction x as [[]|d r IH]; [now split..|]. cbn [is_negative integer].
    pose proof (to_Z_bounded d). rewrite IH. nia.
  Qed.

  Lemma is_sign_spec b x : is_sign b x = true -> integer x = - Z.b2z b.
  Proof.
    induction x as [b'|d r IH]; cbn [is_sign integer]; [now intros ->%Bool.eqb_prop|].
    destruct (d =? _)%uint63 eqn:E; [|easy]. apply Uint63.eqb_spec in E as ->. intros ->%IH. now destruct b.
  Qed.

  Lemma of_integer_spec z : integer (of_integer z) = z.
  Proof.
    assert (H : forall p, integer (of_positive p) = Zpos p).
    { induction p; [| |reflexivity]; cbn [of_positive]; rewrite add_carry_spec; unfold_integer; lia. }
    destruct z; cbn [of_integer]; now rewrite ?sub_spec, ?H.
  Qed.
End Integers.

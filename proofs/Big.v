(** * Exact integers that are quick when they are small

    A number is one signed machine word while it fits, and a list of words (Words.v) after that.
    An operation uses the machine's own only where a test has shown that it cannot overflow. *)

From Coq Require Import Bool Lia Lra Reals Uint63 ZArith.
From Coq Require Sint63.
From Clevergreedy Require Words.
Local Open Scope lazy_bool_scope.

Inductive big := Small (x : int) | Long (x : Words.words).

Definition integer (x : big) : Z := match x with Small a => Sint63.to_Z a | Long w => Words.integer w end.

(** ** Arithmetic *)

Definition of_word : int -> big := Small.
Definition zero := Small 0.

(** To a list of words, and back to a single word if that is enough. *)
Definition widen (x : big) : Words.words :=
  match x with Small a => Words.Word a (Words.Sign (ltsb a 0)) | Long w => w end.

Definition narrow (w : Words.words) : big :=
  let (a, rest) := Words.split w in if Words.is_sign (ltsb a 0) rest then Small a else Long w.

Definition big_of (z : Z) : big := narrow (Words.of_integer z).

(** [- bound <= a < bound] in one comparison, where [double] is twice [bound]. *)
Local Notation inside a bound double := (a + bound <? double)%uint63.
Local Notation bits_20 a := (inside a 0x100000 0x200000).
Local Notation bits_30 a := (inside a 0x40000000 0x80000000).
Local Notation bits_41 a := (inside a 0x20000000000 0x40000000000).
Local Notation bits_60 a := (inside a 0x1000000000000000 0x2000000000000000).

Definition long (operation : Words.words -> Words.words -> Words.words) (x y : big) : big :=
  narrow (operation (widen x) (widen y)).

Definition add (x y : big) : big :=
  match x, y with
  | Small a, Small b => if bits_60 a then if bits_60 b then Small (a + b) else long Words.add x y
                        else long Words.add x y
  | _, _ => long Words.add x y
  end.

Definition sub (x y : big) : big :=
  match x, y with
  | Small a, Small b => if bits_60 a then if bits_60 b then Small (a - b) else long Words.sub x y
                        else long Words.sub x y
  | _, _ => long Words.sub x y
  end.

Definition mul (x y : big) : big :=
  match x, y with
  | Small a, Small b =>
      if (if bits_20 a then bits_41 b else if bits_20 b then bits_41 a else bits_30 a &&& bits_30 b)
      then Small (a * b) else long Words.mul x y
  | _, _ => long Words.mul x y
  end.

Definition less (x y : big) : bool :=
  match x, y with
  | Small a, Small b => ltsb a b
  | _, _ => Words.is_negative (Words.sub (widen x) (widen y))
  end.

Definition no_more (x y : big) : bool :=
  match x, y with Small a, Small b => lesb a b | _, _ => negb (less y x) end.

(** [x / y] for [x >= 0] and [y > 0], rounded down. Long numbers take the slow way through [Z]. *)
Definition quotient (x y : big) : big :=
  match x, y with Small a, Small b => Small (divs a b) | _, _ => big_of (integer x / integer y) end.

(** [x / y] for [y > 0], rounded down and rounded up. *)
Definition div (x y : big) : big :=
  if less x zero then sub zero (quotient (sub (sub y (Small 1)) x) y) else quotient x y.

Definition div_up (x y : big) : big := div (add x (sub y (Small 1))) y.

Declare Scope big_scope.
Delimit Scope big_scope with big.
Bind Scope big_scope with big.
Infix "+" := add : big_scope.
Infix "-" := sub : big_scope.
Infix "*" := mul : big_scope.
Infix "<?" := less : big_scope.
Infix "<=?" := no_more : big_scope.

(** ** Each operation is right *)

Section Integers.
  Local Open Scope Z_scope.
  Notation signed := Sint63.to_Z.

  Let base : wB = 2 ^ 63 := eq_refl.
  Let least : signed Sint63.min_int = - 2 ^ 62 := eq_refl.
  Let most : signed Sint63.max_int = 2 ^ 62 - 1 := eq_refl.

  (** A negative word is [wB] less than its bits say. *)
  Lemma signed_spec a : signed a = to_Z a - wB * Z.b2z (ltsb a 0).
  Proof.
    pose proof (Sint63.to_Z_mod_Uint63to_Z a) as bits. pose proof (Sint63.to_Z_bounded a).
    rewrite base in *. destruct (Sint63.ltbP a 0) as [sign|sign]; rewrite Sint63.to_Z_0 in sign;
      cbn [Z.b2z]; Z.div_mod_to_equations; lia.
  Qed.

  Lemma widen_spec x : Words.integer (widen x) = integer x.
  Proof. destruct x; [|reflexivity]. cbn [widen integer Words.integer]. rewrite signed_spec. lia. Qed.

  Lemma narrow_spec w : integer (narrow w) = Words.integer w.
  Proof.
    unfold narrow. pose proof (Words.split_spec w) as parts. destruct (Words.split w) as [a rest].
    destruct (Words.is_sign _ rest) eqn:sign; [|reflexivity]. apply Words.is_sign_spec in sign.
    cbn [integer fst snd] in *. rewrite signed_spec, parts, sign. lia.
  Qed.

  Lemma big_of_spec z : integer (big_of z) = z.
  Proof. unfold big_of. now rewrite narrow_spec, Words.of_integer_spec. Qed.

  (** The test of a range is right. *)
  Lemma inside_spec n a bound double :
    to_Z bound = 2 ^ n /\ to_Z double = 2 * 2 ^ n /\ 2 ^ n <= 2 ^ 60 ->
    inside a bound double = true -> - 2 ^ n <= signed a < 2 ^ n.
  Proof.
    intros (Eb & Ed & ?). rewrite Uint63.ltb_spec, Uint63.add_spec, Eb, Ed.
    pose proof (Sint63.to_Z_bounded a). pose proof (signed_spec a). rewrite base in *.
    generalize dependent (2 ^ n). intros. Z.div_mod_to_equations. lia.
  Qed.

  (** Goes through the cases of the test of [a] for [n] bits. *)
  Ltac range test n :=
    let E := fresh in destruct test eqn:E; [apply (inside_spec n) in E; [|now vm_compute] | clear E].

  Lemma add_spec x y : integer (x + y) = integer x + integer y.
  Proof.
    assert (integer (long Words.add x y) = integer x + integer y).
    { unfold long. now rewrite narrow_spec, Words.add_spec, !widen_spec. }
    destruct x as [a|], y as [b|]; try assumption. unfold add.
    range (bits_60 a) 60; [range (bits_60 b) 60|]; try assumption. apply Sint63.to_Z_add. lia.
  Qed.

  Lemma sub_spec x y : integer (x - y) = integer x - integer y.
  Proof.
    assert (integer (long Words.sub x y) = integer x - integer y).
    { unfold long. now rewrite narrow_spec, Words.sub_spec, !widen_spec. }
    destruct x as [a|], y as [b|]; try assumption. unfold sub.
    range (bits_60 a) 60; [range (bits_60 b) 60|]; try assumption. apply Sint63.to_Z_sub. lia.
  Qed.

  Lemma mul_spec x y : integer (x * y) = integer x * integer y.
  Proof.
    assert (slow : integer (long Words.mul x y) = integer x * integer y).
    { unfold long. now rewrite narrow_spec, Words.mul_spec, !widen_spec. }
    destruct x as [a|], y as [b|]; try exact slow. unfold mul.
    range (bits_20 a) 20; [range (bits_41 b) 41|range (bits_20 b) 20];
      [| |range (bits_41 a) 41|range (bits_30 a) 30; [range (bits_30 b) 30|]];
      try exact slow; clear slow; apply Sint63.to_Z_mul; rewrite least, most; nia.
  Qed.

  Lemma less_spec x y : (x <? y)%big = true <-> integer x < integer y.
  Proof.
    assert (Words.is_negative (Words.sub (widen x) (widen y)) = true <-> integer x < integer y).
    { rewrite Words.is_negative_spec, Words.sub_spec, !widen_spec. lia. }
    destruct x, y; try assumption. apply Sint63.ltb_spec.
  Qed.

  Lemma no_more_spec x y : (x <=? y)%big = true <-> integer x <= integer y.
  Proof.
    assert (negb (y <? x)%big = true <-> integer x <= integer y).
    { rewrite negb_true_iff, <- not_true_iff_false, less_spec. lia. }
    destruct x, y; try assumption. apply Sint63.leb_spec.
  Qed.

  Lemma quotient_spec x y : 0 <= integer x -> 0 < integer y -> integer (quotient x y) = integer x / integer y.
  Proof.
    destruct x, y; intros; try apply big_of_spec. cbn [quotient integer] in *.
    rewrite Sint63.div_spec, Z.quot_div_nonneg; lia.
  Qed.

  Lemma div_floor x y :
    0 < integer y -> integer y * integer (div x y) <= integer x < integer y * (integer (div x y) + 1).
  Proof.
    intros Hy. unfold div. pose proof (less_spec x zero) as sign. change (integer zero) with 0 in sign.
    destruct (x <? zero)%big; rewrite ?sub_spec, quotient_spec; rewrite ?sub_spec;
      change (integer zero) with 0; change (integer (Small 1)) with 1; Z.div_mod_to_equations; lia.
  Qed.

  Lemma div_ceiling x y :
    0 < integer y -> integer y * (integer (div_up x y) - 1) < integer x <= integer y * integer (div_up x y).
  Proof.
    intros Hy. pose proof (div_floor (x + (y - Small 1)) y Hy) as H. fold (div_up x y) in H.
    rewrite add_spec, sub_spec in H. change (integer (Small 1)) with 1 in H. lia.
  Qed.
End Integers.

(** ** As real numbers *)

Open Scope R_scope.

Definition real (x : big) : R := IZR (integer x).

Lemma real_zero : real zero = 0.
Proof. reflexivity. Qed.

Lemma real_big_of z : real (big_of z) = IZR z.
Proof. unfold real. now rewrite big_of_spec. Qed.

Lemma real_add x y : real (x + y) = real x + real y.
Proof. unfold real. now rewrite add_spec, plus_IZR. Qed.

Lemma real_sub x y : real (x - y) = real x - real y.
Proof. unfold real. now rewrite sub_spec, minus_IZR. Qed.

Lemma real_mul x y : real (x * y) = real x * real y.
Proof. unfold real. now rewrite mul_spec, mult_IZR. Qed.

Lemma real_less x y : (x <? y)%big = true <-> real x < real y.
Proof. rewrite less_spec. split; [apply IZR_lt | apply lt_IZR]. Qed.

Lemma real_no_more x y : (x <=? y)%big = true <-> real x <= real y.
Proof. rewrite no_more_spec. split; [apply IZR_le | apply le_IZR]. Qed.

Lemma div_spec a b : 0 < real b -> real b * real (div a b) <= real a < real b * (real (div a b) + 1).
Proof.
  intros [H1%IZR_le H2%IZR_lt]%lt_IZR%(div_floor a).
  rewrite mult_IZR in H1, H2. rewrite plus_IZR in H2. now split.
Qed.

Lemma div_up_spec a b :
  0 < real b -> real b * (real (div_up a b) - 1) < real a <= real b * real (div_up a b).
Proof.
  intros [H1%IZR_lt H2%IZR_le]%lt_IZR%(div_ceiling a).
  rewrite mult_IZR in H1, H2. rewrite minus_IZR in H1. now split.
Qed.

(** [autorewrite with big] turns a test that has passed into a statement on reals. *)
#[export] Hint Rewrite real_zero real_big_of real_add real_sub real_mul real_less real_no_more : big.

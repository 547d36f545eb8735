(** * The checker for a file of the kind all-sizes-bound

    It makes the checks of docs/all-sizes.md, in whole numbers. Sizes and slopes count units of [1 / Q], and
    values count units of [1 / Q^2]. AllSizesShaves.v, AllSizesCells.v and AllSizes.v prove it sound. *)

From Coq Require Import Bool List Uint63 ZArith.
From Clevergreedy Require Import Big Envelope.
Import ListNotations.
Open Scope big_scope.

Definition one : big := big_of 1.
Definition Q1 : big := big_of 4096.
Definition Q2 : big := Q1 * Q1.

Definition lesser (a b : big) : big := if a <=? b then a else b.
Definition greater (a b : big) : big := if a <=? b then b else a.

(** The entry with the index [i], from 0. *)
Fixpoint entry {A} (entries : list A) (i : int) : option A :=
  match entries with
  | [] => None
  | first :: rest => if (i =? 0)%uint63 then Some first else entry rest (i - 1)%uint63
  end.

(** A shave is one machine word, with 12 bits for each of [e], [h], [j] and the index of its piece. *)
Definition bits (shave shift : int) : int := ((shave >> shift) land 4095)%uint63.

(** A piece is [(c1, c2, c3)]. A strip is its [d1] with its cells, and a cell its [t1] with its shaves. *)
Definition piece : Set := big * big * big.
Definition strip : Set := big * list (big * list int).
Record level := { least_size : big; pieces : list piece; strips : list strip }.

(** The states with [x <= X], [t >= T0] and [D0 <= d <= D1], whose size is [N], or at least [N] if
    not exact. *)
Record cell := { X : big; T0 : big; D0 : big; D1 : big; N : big; exact : bool }.

Section Checker.
  (** The target is [over / below], and [region] has all levels, the last one first. *)
  Variables (over below : big) (region : list level).

  (** ** One cell *)

  Section Cell.
    Variable C : cell.

    (** The manual's [y], [u], [s] and [z], for the share [j] of the phase. *)
    Definition left_at (j : big) : big := X C + j.
    Definition worth_at (j : big) : big := Q1 * T0 C + j * (Q1 - T0 C).
    Definition elements (j : big) : big := div_up (left_at j * N C) Q1.
    Definition overshoot (j : big) : big :=
      lesser (Q1 - j) (if exact C then div_up (elements j * Q1) (N C) - left_at j else div_up Q1 (N C)).
    Definition resume (j : big) : big :=
      lesser Q1 (if exact C then div ((elements j + one) * Q1) (N C) else left_at j).

    Definition marks (E : envelope) (j : big) : list (big * big) :=
      let z := resume j in (z, Q2 - D0 C * (Q1 - z)) :: (Q1, Q2) :: corners E.

    (** The pace from [e] on. One pass finds it, and a second tests L1 and L2. *)
    Definition pace (E : envelope) (j e : big) : option big :=
      let y := left_at j in let start := over * worth_at j in let all := marks E j in
      let raise '(k, v) p :=
        let run := over * (k - y) in let lack := below * v - start in
        if lack <=? p * run then p else if zero <? run then div_up lack run else p in
      let p := fold_right raise (greater e (div_up (below * slope E) over)) all in
      let rise := over * p in let base := start - rise * y in
      if (e <=? p) && (below * slope E <=? rise) &&
         forallb (fun c => below * snd c <=? base + rise * fst c) all
      then Some p else None.

    (** The piece with this index, on the last level whose size is at most [a N + 1]. *)
    Definition piece_for (a : big) (index : int) : option piece :=
      let most := a * N C + Q1 in
      match find (fun L => least_size L * Q1 <=? most) region with
      | Some L => entry (pieces L) index
      | None => None
      end.

    (** The conditions C1 to C5, for the line [base + e k]. *)
    Definition allowed (E : envelope) (S : shaved) (base e j p : big) (c : piece) : bool :=
      let '(c1, c2, c3) := c in
      let s := overshoot j in let y := left_at j + s in let u := worth_at j in
      let need := Q1 * e * y - c2 * (u + s * e) in let c1e := c1 * e in
      (zero <=? j) && (j <=? Q1) && (Q2 <=? base + e * Q1) &&
      (zero <? e) && (e <=? D0 C) && (p <=? Q1 - T0 C) && (y <=? from S) &&
      (zero <=? c2) && (c2 <=? Q1) && forallb (fun c => need <=? c1e * fst c + c3 * snd c) (cap S) &&
      match upto S with
      | Some b => u + s * p <=? base + (e - p) * b
      | None => (p <=? e) && (u + s * p <=? base) && (zero <=? c1e + c3 * e) && (zero <=? c1e + c3 * slope E)
      end.

    (** The envelope after a shave, if the shave is allowed. *)
    Definition shave (E : envelope) (word : int) : option envelope :=
      let e := of_word (bits word 36) in let h := of_word (bits word 24) in let j := of_word (bits word 12) in
      let base := Q2 + (h - e) * Q1 in
      match cut E base e, pace E j e with
      | Some S', Some p =>
          match piece_for (from S') (bits word 0) with
          | Some c => if allowed E S' base e j p c then Some (lower S') else None
          | None => None
          end
      | _, _ => None
      end.

    (** Every shave is allowed, and the last envelope meets the exit's condition E. *)
    Fixpoint check_shaves (E : envelope) (shaves : list int) : bool :=
      match shaves with
      | [] => match pace E Q1 zero with
              | Some p => below * (p * left_at Q1) <=? (over - below) * Q2
              | None => false
              end
      | word :: later => match shave E word with Some E' => check_shaves E' later | None => false end
      end.

    Definition check_cell : list int -> bool := check_shaves {| corners := [(Q1, Q2)]; slope := D1 C |}.
  End Cell.

  (** ** One level *)

  Section Level.
    Variables (L : level) (single : bool).
    Notation size := (least_size L).

    (** The last three rows of the table in "Cells". *)
    Definition by_first_step (t1 : big) : big :=
      div_up (over * t1 * size + (over - below) * Q1) (below * size).
    Definition by_own_size (t1 : big) : big :=
      if t1 <? Q1 then div_up ((over - below) * Q2) (over * (Q1 - t1)) else Q1.
    Definition by_piece (d0 d1 t1 : big) (c : piece) : big :=
      let '(c1, c2, c3) := c in
      let rest := c2 * t1 + c3 * Q1 in c1 + div_up rest (if rest <? zero then d1 else d0).
    Definition by_region (d0 d1 t1 : big) : big :=
      if zero <? d0 then fold_right (fun c => greater (by_piece d0 d1 t1 c)) zero (pieces L) else Q1.

    (** The manual's [X]. *)
    Definition most (d0 d1 t1 : big) : big :=
      let bound := lesser (lesser Q1 (by_first_step t1)) (lesser (by_own_size t1) (by_region d0 d1 t1)) in
      if single then div_up (div (bound * size) Q1 * Q1) size else bound.

    Fixpoint check_cells (d0 d1 t0 : big) (cells : list (big * list int)) : bool :=
      match cells with
      | [] => Q1 - d0 <=? t0
      | (t1, shaves) :: later =>
          (zero <=? t0) &&
          check_cell {| X := most d0 d1 t1; T0 := t0; D0 := d0; D1 := d1;
                        N := size; exact := single |} shaves &&
          check_cells d0 d1 t1 later
      end.

    Fixpoint check_strips (d0 : big) (later : list strip) : bool :=
      match later with
      | [] => Q1 <=? d0
      | (d1, cells) :: later => check_cells d0 d1 zero cells && check_strips d1 later
      end.

    Definition check_level : bool :=
      (zero <? size) && forallb (fun c => zero <=? snd (fst c)) (pieces L) && check_strips zero (strips L).
  End Level.

  (** ** The whole certificate *)

  (** P2: no piece of the first list asks less than its partner in the second. *)
  Fixpoint widens (these next : list piece) : bool :=
    match these, next with
    | [], _ => true
    | (c1, c2, c3) :: these, (c1', c2', c3') :: next =>
        (c1 <=? c1') && (c2 <=? c2') && (c3 <=? c3') && widens these next
    | _, [] => false
    end.

  Fixpoint check_levels (levels : list level) : bool :=
    match levels with
    | [] => true
    | L :: later =>
        match later with
        | [] => check_level L false
        | L' :: _ =>
            (least_size L <? least_size L') && widens (pieces L) (pieces L') &&
            check_level L (least_size L' <=? least_size L + one) && check_levels later
        end
    end.

  (** P3, for a level that serves all sizes from 2 on. *)
  Definition takes_exits (L : level) : bool :=
    match pieces L with
    | (c1, c2, c3) :: _ =>
        (least_size L <=? one + one) && (zero <=? c1) && ((over - below) * Q1 <=? below * c2) && (zero <=? c3)
    | [] => false
    end.
End Checker.

Definition first_cell : cell := {| X := zero; T0 := zero; D0 := Q1; D1 := Q1; N := one; exact := true |}.

Definition check_all_sizes (over below : big) (start : list int) (levels : list level) : bool :=
  let region := rev levels in
  (zero <? below) && (below <=? over) && existsb (takes_exits over below) region &&
  check_cell over below region first_cell start && check_levels over below region levels.

(** * Instances on the three points 0, 1/2 and 1, in whole numbers

    The points are numbered 0, 1 and 2. The cut [(a, b)] has ranks up to [a] at 0, those up to [b]
    at 1/2, and the rest at 1. Welfares are doubled. *)

From CFLP Require Export Sums Statements.
Open Scope nat_scope.

(** With [c_p] agents and [r_p] seats at point [p]: seats go to agents at the same point, and
    then to agents half a unit away. *)
Definition points_welfare (c0 c1 c2 r0 r1 r2 : nat) : nat :=
  let ends := min c0 r0 + min c2 r2 in
  2 * (ends + min c1 r1) + min (r1 - c1) (c0 + c2 - ends) + min (c1 - r1) (r0 + r2 - ends).

(** The seats at point [p] when facility [j] stands at point [place j]. *)
Definition room (k : list nat) (place : nat -> nat) (p : nat) : nat :=
  tally (length k) (fun j => if place j =? p then nth j k 0 else 0).

Definition placement (k : list nat) (place : nat -> nat) := forall j, j < length k -> place j <= 2.

Definition cut_welfare (n : nat) (k : list nat) (a b : nat) (place : nat -> nat) : nat :=
  points_welfare a (b - a) (n - b) (room k place 0) (room k place 1) (room k place 2).

Definition point_of (a b rank : nat) : nat := if rank <=? a then 0 else if rank <=? b then 1 else 2.

(** The percentile mechanism's own welfare on the cut. *)
Definition own_welfare (n : nat) (k ranks : list nat) (a b : nat) : nat :=
  cut_welfare n k a b (fun j => point_of a b (nth j ranks 0)).

(** On no cut does a placement beat the mechanism by more than [p / q]. *)
Definition cuts_bounded (n : nat) (k ranks : list nat) (p q : nat) :=
  forall a b place, a <= b <= n -> placement k place ->
    q * cut_welfare n k a b place <= p * own_welfare n k ranks a b.

(** On some cut, a placement beats the mechanism by [p / q] or more. *)
Definition cut_reaches (n : nat) (k ranks : list nat) (p q : nat) :=
  exists a b place, a <= b <= n /\ placement k place /\
    p * own_welfare n k ranks a b <= q * cut_welfare n k a b place.

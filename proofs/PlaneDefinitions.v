(** * The model in the cube *)

From CFLP Require Export Definitions.
Definition points := nat -> nat -> R. (* axis, then agent or facility *)
Definition metric := nat -> nat -> list nat -> points -> points -> game.
Definition euclid (d n : nat) (k : list nat) (x y : points) :=
  {| agents := n; capacities := k; reach := sqrt (INR d);
     distance := fun i j => sqrt (sum d (fun a => (x a i - y a j) ^ 2)) |}.
Definition in_cube d n (x : points) := forall a, (a < d)%nat -> in_unit n (x a).
Definition settings d n k (rows : nat -> list nat) := forall a, (a < d)%nat -> setting n k (rows a).
Definition tell (x : points) i (p : nat -> R) : points := fun a => update (x a) i (p a).

(** Welfare alone. With truthfulness inside, as in [equilibrium_stable], it would be always false. *)
Definition stable (G : metric) d n k (M : points -> points) := forall x s t, in_cube d n x ->
  let g := G d n k x (M x) in nash g s -> nash g t -> welfare g s = welfare g t.
Definition truthful (G : metric) d n k (M : points -> points) := forall x i p,
  in_cube d n x -> (i < n)%nat -> (forall a, (a < d)%nat -> 0 <= p a <= 1) ->
  no_gain (G d n k x (M x)) (G d n k x (M (tell x i p))) i.
Definition ratio_at_most (G : metric) d n k (M : points -> points) r := forall x y s t,
  in_cube d n x -> in_cube d (length k) y -> nash (G d n k x y) s -> nash (G d n k x (M x)) t ->
  welfare (G d n k x y) s <= r * welfare (G d n k x (M x)) t.
Definition ratio_at_least (G : metric) d n k (M : points -> points) r := exists x y s t,
  in_cube d n x /\ in_cube d (length k) y /\ nash (G d n k x y) s /\ nash (G d n k x (M x)) t /\
  0 < welfare (G d n k x (M x)) t /\ r * welfare (G d n k x (M x)) t <= welfare (G d n k x y) s.
Definition ratio_exactly G d n k M r := ratio_at_most G d n k M r /\ ratio_at_least G d n k M r.


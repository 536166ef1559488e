(** * The model in the cube

    The definitions of the paper's Section 4, in [d] dimensions. The game itself, [manhattan] and
    the percentile mechanisms [percentiles] are those of Definitions.v. *)

From CFLP Require Export Definitions.

(** [x a i] is coordinate [a] of agent or facility [i]. A mechanism maps points to points. *)
Definition points := nat -> nat -> R.

Definition in_cube d n (x : points) := forall a, (a < d)%nat -> in_unit n (x a).

(** The paper's standing assumptions, with the ranks [rows a] on axis [a]. *)
Definition settings d n k (rows : nat -> list nat) :=
  forall a, (a < d)%nat -> setting n k (rows a).

(** ** The game *)

(** A metric gives the game for a dimension, a number of agents, capacities, the agents' positions
    and the facilities'. There are two: [euclid] and [manhattan]. *)
Definition metric := nat -> nat -> list nat -> points -> points -> game.

(** The paper's game: a seat is worth the cube's diagonal, less the Euclidean distance. *)
Definition euclid (d n : nat) (k : list nat) (x y : points) :=
  {| agents := n; capacities := k; reach := sqrt (INR d);
     distance := fun i j => sqrt (sum d (fun a => (x a i - y a j) ^ 2)) |}.

(** ** The two halves of ES *)

(** The reports, if agent [i] claims to stand at [p]. *)
Definition tell (x : points) i (p : nat -> R) : points := fun a => update (x a) i (p a).

(** Definition 1: no lie pays, whatever the others pick. *)
Definition truthful (G : metric) d n k (M : points -> points) := forall x i p,
  in_cube d n x -> (i < n)%nat -> (forall a, (a < d)%nat -> 0 <= p a <= 1) ->
  no_gain (G d n k x (M x)) (G d n k x (M (tell x i p))) i.

(** On every instance, all equilibria have one welfare. Unlike [equilibrium_stable], this leaves
    out truthfulness, which no percentile mechanism has in the Euclidean plane. *)
Definition stable (G : metric) d n k (M : points -> points) := forall x s t, in_cube d n x ->
  let g := G d n k x (M x) in nash g s -> nash g t -> welfare g s = welfare g t.

(** ** The approximation ratio *)

(** No equilibrium at any locations [y] has more than [r] times the welfare of any at [M]'s. *)
Definition ratio_at_most (G : metric) d n k (M : points -> points) r := forall x y s t,
  in_cube d n x -> in_cube d (length k) y ->
  nash (G d n k x y) s -> nash (G d n k x (M x)) t ->
  welfare (G d n k x y) s <= r * welfare (G d n k x (M x)) t.

(** On some instance, one has at least [r] times a positive welfare at [M]'s. *)
Definition ratio_at_least (G : metric) d n k (M : points -> points) r := exists x y s t,
  in_cube d n x /\ in_cube d (length k) y /\
  nash (G d n k x y) s /\ nash (G d n k x (M x)) t /\
  0 < welfare (G d n k x (M x)) t /\ r * welfare (G d n k x (M x)) t <= welfare (G d n k x y) s.

(** Definition 3, with the supremum attained. *)
Definition ratio_exactly G d n k M r := ratio_at_most G d n k M r /\ ratio_at_least G d n k M r.

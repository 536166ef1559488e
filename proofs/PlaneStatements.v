(** * What is proved about the plane and the cube *)

From CFLP Require Export PlaneDefinitions.
Open Scope nat_scope.
Definition flat (r : list nat) := forall u v, In u r -> In v r -> u = v.
Definition run (r : list nat) := forall u v w, In u r -> In w r -> u <= v <= w -> In v r.
Definition in_a_row d (rows : nat -> list nat) :=
  exists a, a < d /\ run (rows a) /\ forall b, b < d -> b <> a -> flat (rows b).
Definition apart (r : list nat) g := exists u, r = [u; u + g] \/ r = [u + g; u].
Definition exceptional d n (k : list nat) (rows : nat -> list nat) := d = 2 /\ k = [1; 1] /\
  (apart (rows 0) (n - 1) /\ apart (rows 1) 1 \/ apart (rows 0) 1 /\ apart (rows 1) (n - 1) \/
   n = 3 /\ apart (rows 0) 2 /\ apart (rows 1) 2).
Definition medians n m := percentiles n (fun _ => repeat ((n + 1) / 2) m).
Definition scarce n k := k <> [] /\ Forall (le 1) k /\ list_sum k < n.

(** Any agent can be the liar; every honest pick earns 0. *)
Definition plane_lie : Prop := forall d n k rows i, 2 <= d -> settings d n k rows -> i < n ->
  exists x p s, in_cube d n x /\ in_cube d n (tell x i p) /\
    let honest := euclid d n k x (percentiles n rows x) in
    let lying := euclid d n k x (percentiles n rows (tell x i p)) in
    profile lying s /\ (0 < utility lying s i)%R /\
    forall j, j < length k -> utility honest (update s i j) i = 0%R.
Definition plane_stability : Prop := forall d n k rows, 2 <= d -> settings d n k rows ->
  stable euclid d n k (percentiles n rows) <-> in_a_row d rows \/ exceptional d n k rows.
Definition manhattan_row : Prop := forall d n k rows, settings d n k rows -> in_a_row d rows ->
  stable manhattan d n k (percentiles n rows).
Definition manhattan_median : Prop := forall d n k, 1 <= d -> scarce n k ->
  ratio_at_most manhattan d n k (medians n (length k)) 2%R.
Definition plane_median_ratio n k1 k2 : R :=
  let h := n / 2 in let K := INR (k1 + k2) in let W := ((sqrt 2 - 1) * K + 1)%R in
  if Nat.even n then ((2 + sqrt 2) * INR (min k1 h + k2) / K)%R
  else if k1 + k2 =? 2 then (1 + 1 / sqrt 2)%R
  else if k1 <=? h then (sqrt 2 * K / W)%R else ((sqrt 2 * INR (k2 + h) + sqrt 2 - 1) / W)%R.
Definition plane_median : Prop := forall n k1 k2, 1 <= k2 <= k1 -> k1 + k2 < n ->
  ratio_exactly euclid 2 n [k1; k2] (medians n 2) (plane_median_ratio n k1 k2).
Definition plane_median_any_m : Prop := forall n k, scarce n k ->
  ratio_at_most euclid 2 n k (medians n (length k)) (2 + sqrt 2)%R.
Definition plane_median_best : Prop := forall n k1 k2 rows,
  Nat.odd n = true -> 1 <= k2 <= k1 -> 3 <= k1 + k2 -> settings 2 n [k1; k2] rows ->
  stable euclid 2 n [k1; k2] (percentiles n rows) ->
  ratio_at_least euclid 2 n [k1; k2] (percentiles n rows) (plane_median_ratio n k1 k2).
Definition plane_side_by_side : Prop := forall h k, 1 <= k < h -> let n := 2 * h in
  let M := percentiles n (fun a => if a =? 0 then [h; h + 1] else [h; h]) in
  stable euclid 2 n [k; k] M /\ ratio_at_most euclid 2 n [k; k] M (sqrt 2 / (sqrt 2 - 1 + 1 / INR n))%R /\
  ratio_at_least euclid 2 n [k; k] M (sqrt 2 * INR (2 * k) / ((sqrt 2 - 1) * INR (2 * k) + 1))%R.
Definition plane_centre : Prop := forall n k, scarce n k -> let M := fun _ _ _ => (1 / 2)%R in
  truthful euclid 2 n k M /\ stable euclid 2 n k M /\ ratio_exactly euclid 2 n k M 2%R.
(** Guards against empty statements. *)
Definition plane_equilibria_exist : Prop := forall d n k x y,
  k <> [] -> in_cube d n x -> in_cube d (length k) y -> exists s, nash (euclid d n k x y) s.
Definition plane_sites_in_cube : Prop := forall d n k rows x,
  settings d n k rows -> in_cube d n x -> in_cube d (length k) (percentiles n rows x).
Definition euclid_is_line : Prop := forall n k x y i j,
  distance (euclid 1 n k x y) i j = distance (line n k (x 0) (y 0)) i j.

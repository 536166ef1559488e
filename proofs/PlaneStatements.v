(** * What is proved about the plane and the cube

    Each [Prop] below is proved under the same name in PlaneTheorems.v. As in Statements.v,
    arithmetic is on the naturals, unless it is marked [%R]. Axes count from 0. *)

From CFLP Require Export Statements PlaneDefinitions.
Open Scope nat_scope.

(** ** Vocabulary *)

(** Positive capacities, with fewer seats than agents. *)
Definition scarce n k := k <> [] /\ Forall (le 1) k /\ list_sum k < n.

(** All [m] facilities at the coordinate-wise median, the lower one for even [n]. *)
Definition medians n m := percentiles n (fun _ => repeat ((n + 1) / 2) m).

(** The ranks on the two axes of the plane. *)
Definition axes (first second : list nat) a := if a =? 0 then first else second.

(** ** Truthfulness *)

(** Under every percentile mechanism, any agent can be the liar: the lie earns a seat, and against
    the same picks of the others, every honest pick earns 0. *)
Definition plane_lie : Prop := forall d n k rows i, 2 <= d -> settings d n k rows -> i < n ->
  exists x p s, in_cube d n x /\ in_cube d n (tell x i p) /\
    let honest := euclid d n k x (percentiles n rows x) in
    let lying := euclid d n k x (percentiles n rows (tell x i p)) in
    profile lying s /\ (0 < utility lying s i)%R /\
    forall j, j < length k -> utility honest (update s i j) i = 0%R.

(** So off the line, no percentile mechanism is absolutely truthful. *)
Definition plane_never_truthful : Prop := forall d n k rows, 2 <= d -> settings d n k rows ->
  ~ truthful euclid d n k (percentiles n rows).

(** ** Stability *)

(** All the ranks are equal. *)
Definition flat (r : list nat) := forall u v, In u r -> In v r -> u = v.

(** No rank is left out between the lowest and the highest. *)
Definition run (r : list nat) := forall u v w, In u r -> In w r -> u <= v <= w -> In v r.

(** The ranks differ on at most one axis, and form a run there. *)
Definition in_a_row d (rows : nat -> list nat) :=
  exists a, a < d /\ run (rows a) /\ forall b, b < d -> b <> a -> flat (rows b).

(** Two ranks that differ by [g]. *)
Definition apart (r : list nat) g := exists u, r = [u; u + g] \/ r = [u + g; u].

(** Two single seats in the plane, at ranks 1 and n on one axis. On the other axis they are
    neighbours, or, for three agents, at ranks 1 and n too. *)
Definition exceptional d n (k : list nat) (rows : nat -> list nat) := d = 2 /\ k = [1; 1] /\
  (apart (rows 0) (n - 1) /\ apart (rows 1) 1 \/
   apart (rows 0) 1 /\ apart (rows 1) (n - 1) \/
   n = 3 /\ apart (rows 0) 2 /\ apart (rows 1) 2).

(** Theorem 13, corrected: the mechanisms with one welfare, for any number of facilities. *)
Definition plane_stability : Prop := forall d n k rows, 2 <= d -> settings d n k rows ->
  stable euclid d n k (percentiles n rows) <-> in_a_row d rows \/ exceptional d n k rows.

(** A mechanism with one welfare is ES on each of its axes. *)
Definition plane_each_axis : Prop := forall d n k rows a, settings d n k rows -> a < d ->
  stable euclid d n k (percentiles n rows) -> ES n k (rows a).

(** ** Ratios in the plane *)

(** Even n; odd n with two seats; and odd n otherwise, where the printed formulas are right. *)
Definition plane_median_ratio n k1 k2 : R :=
  let h := n / 2 in let K := INR (k1 + k2) in let W := ((sqrt 2 - 1) * K + 1)%R in
  if Nat.even n then ((2 + sqrt 2) * INR (min k1 h + k2) / K)%R
  else if k1 + k2 =? 2 then (1 + 1 / sqrt 2)%R
  else if k1 <=? h then (sqrt 2 * K / W)%R
  else ((sqrt 2 * INR (k2 + h) + sqrt 2 - 1) / W)%R.

(** Theorem 14, corrected: the ratio of two facilities at the median. *)
Definition plane_median : Prop := forall n k1 k2, 1 <= k2 <= k1 -> k1 + k2 < n ->
  ratio_exactly euclid 2 n [k1; k2] (medians n 2) (plane_median_ratio n k1 k2).

(** For any number of facilities, the median's ratio is at most 2 + √2. *)
Definition plane_median_any_m : Prop := forall n k, scarce n k ->
  ratio_at_most euclid 2 n k (medians n (length k)) (2 + sqrt 2)%R.

(** For odd n and at least three seats, no stable percentile mechanism beats the median. *)
Definition plane_median_best : Prop := forall n k1 k2 rows,
  Nat.odd n = true -> 1 <= k2 <= k1 -> 3 <= k1 + k2 -> settings 2 n [k1; k2] rows ->
  stable euclid 2 n [k1; k2] (percentiles n rows) ->
  ratio_at_least euclid 2 n [k1; k2] (percentiles n rows) (plane_median_ratio n k1 k2).

(** For even n and equal capacities: side by side at the middle ranks, bounded from both sides. *)
Definition plane_side_by_side : Prop := forall h k, 1 <= k < h -> let n := 2 * h in
  let M := percentiles n (fun a => if a =? 0 then [h; h + 1] else [h; h]) in
  stable euclid 2 n [k; k] M /\
  ratio_at_most euclid 2 n [k; k] M (sqrt 2 / (sqrt 2 - 1 + 1 / INR n))%R /\
  ratio_at_least euclid 2 n [k; k] M (sqrt 2 * INR (2 * k) / ((sqrt 2 - 1) * INR (2 * k) + 1))%R.

(** There the median's ratio is 2 + √2. Side by side is better, but by at most 5/k. *)
Definition plane_similar_guarantees : Prop := forall h k, 1 <= k < h -> let n := 2 * h in
  let M := percentiles n (axes [h; h + 1] [h; h]) in
  ratio_exactly euclid 2 n [k; k] (medians n 2) (2 + sqrt 2)%R /\
  (exists r, (r < 2 + sqrt 2)%R /\ ratio_at_most euclid 2 n [k; k] M r) /\
  ratio_at_least euclid 2 n [k; k] M (2 + sqrt 2 - 5 / INR k)%R.

(** All facilities at the centre of the square: ES in the full sense, with ratio 2. *)
Definition plane_centre : Prop := forall n k, scarce n k -> let M := fun _ _ _ => (1 / 2)%R in
  truthful euclid 2 n k M /\ stable euclid 2 n k M /\ ratio_exactly euclid 2 n k M 2%R.

(** That beats the median if no capacity exceeds n/2, and n is even or there are four seats. *)
Definition plane_centre_better : Prop := forall n k1 k2, 1 <= k2 <= k1 -> k1 <= n / 2 ->
  Nat.even n = true \/ 4 <= k1 + k2 -> (2 < plane_median_ratio n k1 k2)%R.

(** ** Manhattan distance

    Here every percentile mechanism is truthful, by [manhattan_truthful] of Statements.v. *)

(** Mechanisms in a row have one welfare. *)
Definition manhattan_row : Prop := forall d n k rows, settings d n k rows -> in_a_row d rows ->
  stable manhattan d n k (percentiles n rows).

(** The facilities form two groups, which on each axis take the ranks 1 and n, in either order. *)
Definition opposite_corners d n m (rows : nat -> list nat) := exists group flip : nat -> bool,
  forall a j, a < d -> j < m -> nth j (rows a) 0 = if xorb (flip a) (group j) then n else 1.

(** Such mechanisms are ES in the full sense, for any capacities. *)
Definition manhattan_corners : Prop := forall d n k rows,
  1 <= d -> settings d n k rows -> opposite_corners d n (length k) rows ->
  truthful manhattan d n k (percentiles n rows) /\ stable manhattan d n k (percentiles n rows).

(** The median's ratio is at most 2, in any dimension and for any number of facilities. *)
Definition manhattan_median : Prop := forall d n k, 1 <= d -> scarce n k ->
  ratio_at_most manhattan d n k (medians n (length k)) 2%R.

(** ** The statements as printed *)

(** All-in-one on every axis, except for at most one that is side by side. *)
Definition printed_13 d (rows : nat -> list nat) := exists a i, a < d /\
  Forall (fun r => r = i \/ r = i + 1) (rows a) /\ forall b, b < d -> b <> a -> flat (rows b).

(** The two formulas of Theorem 14, for k1 ≥ k2. *)
Definition printed_14 n k1 k2 : R :=
  let W := ((sqrt 2 - 1) * INR (k1 + k2) + 1)%R in
  if k1 <=? n / 2 then (sqrt 2 / (sqrt 2 - 1) - sqrt 2 / (sqrt 2 - 1) * (1 / W))%R
  else ((sqrt 2 * INR (k2 + n / 2) + sqrt 2 - 1) / W)%R.

(** The mechanisms that Theorem 13 names have one welfare, for any number of facilities. *)
Definition theorem_13_if : Prop := forall d n k rows, 2 <= d -> settings d n k rows ->
  printed_13 d rows -> stable euclid d n k (percentiles n rows).

(** For two facilities its list is complete, given three seats or three dimensions. *)
Definition theorem_13_printed : Prop := forall d n k1 k2 rows,
  2 <= d -> settings d n [k1; k2] rows -> 3 <= k1 + k2 \/ 3 <= d ->
  stable euclid d n [k1; k2] (percentiles n rows) <-> printed_13 d rows.

(** For odd n and at least three seats, Theorem 14 holds as printed. *)
Definition theorem_14_printed : Prop := forall n k1 k2,
  Nat.odd n = true -> 1 <= k2 <= k1 -> 3 <= k1 + k2 < n ->
  ratio_exactly euclid 2 n [k1; k2] (medians n 2) (printed_14 n k1 k2).

(** The ranks are valid and have one welfare, but are not among those of Theorem 13. *)
Definition unlisted n k rows :=
  settings 2 n k rows /\ stable euclid 2 n k (percentiles n rows) /\ ~ printed_13 2 rows.

(** Two single seats. *)
Definition theorem_13_fails : Prop := unlisted 4 [1; 1] (axes [1; 2] [1; 4]).

(** Section 4.3, read to the letter: three facilities at consecutive ranks have one welfare too.
    If such a run counts as one location, the remark holds. *)
Definition more_facilities_fails : Prop := unlisted 7 [2; 2; 2] (axes [3; 4; 5] [4; 4; 4]).

(** Before Theorem 14: the median is not the best. Here 2 + √2 is above 3.41. *)
Definition median_is_best_fails : Prop :=
  let M := percentiles 6 (axes [3; 4] [3; 3]) in
  stable euclid 2 6 [2; 2] M /\ ratio_at_most euclid 2 6 [2; 2] M 2.44%R /\
  ratio_exactly euclid 2 6 [2; 2] (medians 6 2) (2 + sqrt 2)%R.

(** ** Single instances *)

(** Points of the plane, in tenths: [(3, 7)] is the point (0.3, 0.7). *)
Definition tenths (l : list (nat * nat)) : points :=
  fun a i => let (u, v) := nth i l (0, 0) in (INR (if a =? 0 then u else v) / 10)%R.

(** The first points of [y] are these. *)
Definition located (y : points) sites :=
  forall a j, a < 2 -> j < length sites -> y a j = tenths sites a j.

(** With facilities at [y], the equilibria have exactly these welfares. *)
Definition welfares_are k people (y : points) (welfares : list R) :=
  let g := euclid 2 (length people) k (tenths people) y in
  forall w, (exists s, nash g s /\ w = welfare g s) <-> In w welfares.

(** The mechanism picks these sites, where the equilibria have exactly these welfares. *)
Definition plays_out k people (M : points -> points) sites welfares :=
  located (M (tenths people)) sites /\ welfares_are k people (M (tenths people)) welfares.

(** Under the median, agent 0 gains by reporting (0, 0.7). Agents 1 and 2 pick a facility each. *)
Definition truthfulness_fails : Prop :=
  let x := tenths [(3, 7); (0, 0); (9, 0)] in
  let honest := medians 3 2 x in
  let lying := medians 3 2 (tenths [(0, 7); (0, 0); (9, 0)]) in
  let earns y j := utility (euclid 2 3 [1; 1] x y) (fun i => nth i [j; 0; 1] 0) 0 in
  located honest [(3, 0); (3, 0)] /\ located lying [(0, 0); (0, 0)] /\
  (earns honest 0%nat = 0 /\ earns honest 1%nat = 0 /\ 0.65 < earns lying 1%nat)%R.

(** The median goes to [site] and has welfare [own]. Facilities at [rival] have welfare [best],
    which is more than the printed ratio allows. *)
Definition exceeds_printed_14 k1 k2 people site own rival best := let n := length people in
  plays_out [k1; k2] people (medians n 2) [site; site] [own] /\
  welfares_are [k1; k2] people (tenths rival) [best] /\
  (printed_14 n k1 k2 * own < best)%R.

(** Even n. *)
Definition theorem_14_fails : Prop :=
  exceeds_printed_14 2 1 [(0, 10); (0, 10); (10, 0); (10, 0)]
    (0, 0) (3 * sqrt 2 - 3)%R [(0, 10); (10, 0)] (3 * sqrt 2)%R.

(** Odd n, with two seats. *)
Definition theorem_14_two_seats_fails : Prop :=
  exceeds_printed_14 1 1 [(0, 0); (4, 10); (10, 4)]
    (4, 4) (1.6 * sqrt 2 - 0.6)%R [(4, 10); (10, 4)] (2 * sqrt 2)%R.

(** The mechanism for ten agents with these percentiles, in tenths, on the two axes. *)
Definition deciles first second :=
  percentiles 10 (axes (map (rank_of_fraction 10) first) (map (rank_of_fraction 10) second)).

(** The printed percentiles miss the sites described. With (0.5, 0.6) the conclusion stands. *)
Definition example_2_fails : Prop :=
  let people := repeat (0, 0) 3 ++ [(4, 4); (4, 5); (5, 5)] ++ repeat (8, 8) 4 in
  plays_out [2; 2] people (deciles [4; 5] [4; 5]) [(4, 4); (4, 5)] [3.6 * sqrt 2 - 0.1]%R /\
  plays_out [2; 2] people (deciles [5; 6] [4; 5]) [(4, 4); (5, 5)]
    [3.7 * sqrt 2 - 0.1; 3.6 * sqrt 2 - 0.1]%R.

(** Likewise, with 0.4 for 0.3. The welfares are not the printed 3.5√2 and 3.1√2. *)
Definition example_3_fails : Prop :=
  let people := [(0, 0); (2, 0); (2, 10); (4, 0)] ++ repeat (7, 0) 6 in
  plays_out [2; 2] people (deciles [0; 3] [0; 0]) [(0, 0); (2, 0)] [4 * sqrt 2 - 0.9]%R /\
  plays_out [2; 2] people (deciles [0; 4] [0; 0]) [(0, 0); (4, 0)]
    [4 * sqrt 2 - 0.5; 4 * sqrt 2 - 0.9]%R.

(** ** No statement is empty *)

(** Every game in the cube has a pure equilibrium. *)
Definition plane_equilibria_exist : Prop := forall d n k x y,
  k <> [] -> in_cube d n x -> in_cube d (length k) y -> exists s, nash (euclid d n k x y) s.

(** So it has with Manhattan distance. *)
Definition manhattan_equilibria_exist : Prop := forall d n k x y,
  k <> [] -> in_cube d n x -> in_cube d (length k) y -> exists s, nash (manhattan d n k x y) s.

(** That includes the games of percentile mechanisms, whose facilities are in the cube. *)
Definition plane_sites_in_cube : Prop := forall d n k rows x,
  settings d n k rows -> in_cube d n x -> in_cube d (length k) (percentiles n rows x).

(** In one dimension, Euclidean distance is that of the line. *)
Definition euclid_is_line : Prop := forall n k x y i j,
  distance (euclid 1 n k x y) i j = distance (line n k (x 0) (y 0)) i j.

(** Instances of the hypotheses above. Each line names the statements that it serves. *)
Definition plane_hypotheses_can_be_met : Prop :=
  (* The lie, and all statements about stable ranks, ranks in a row, or the printed list *)
  (let rows := axes [3; 4] [3; 3] in
   settings 3 5 [2; 2] rows /\ in_a_row 3 rows /\ printed_13 3 rows /\
   stable euclid 2 5 [2; 2] (percentiles 5 rows)) /\
  (* The exceptions to Theorem 13 *)
  (settings 2 4 [1; 1] (axes [1; 2] [1; 4]) /\ exceptional 2 4 [1; 1] (axes [1; 2] [1; 4])) /\
  (* Opposite corners, which with Euclidean distance need not be stable *)
  (let rows := axes [1; 5] [5; 1] in
   settings 2 5 [2; 2] rows /\ opposite_corners 2 5 2 rows /\
   ~ stable euclid 2 5 [2; 2] (percentiles 5 rows)) /\
  (* The median, side by side, and the centre *)
  (scarce 5 [2; 2] /\ Nat.odd 5 = true /\ 2 <= 5 / 2 /\ exists h k, 1 <= k < h).

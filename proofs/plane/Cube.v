(** * Distances in the cube

    Both distances lie between 0 and the reach, so both games have equilibria. Euclidean distances
    are compared by their squares. *)

From CFLP Require Export Ranks Turns PlaneStatements.
From CFLP Require Import Existence.
Open Scope R_scope.

(** ** Euclidean distance *)

(** The square of the distance from agent [i] to facility [j]. *)
Definition squared d (x y : points) i j := sum d (fun a => (x a i - y a j) ^ 2).

Lemma squared_nonneg d x y i j : 0 <= squared d x y i j.
Proof. apply sum_nonneg. intros. apply pow2_ge_0. Qed.

Lemma euclid_le d n k x y i j i' j' :
  distance (euclid d n k x y) i j <= distance (euclid d n k x y) i' j' <->
  squared d x y i j <= squared d x y i' j'.
Proof. split; [apply sqrt_le_0; apply squared_nonneg|apply sqrt_le_1_alt]. Qed.

Lemma euclid_lt d n k x y i j i' j' :
  distance (euclid d n k x y) i j < distance (euclid d n k x y) i' j' <->
  squared d x y i j < squared d x y i' j'.
Proof.
  split; [apply sqrt_lt_0_alt|]. intros. apply sqrt_lt_1_alt. split; [apply squared_nonneg|easy].
Qed.

Lemma sqrt_at_most a b : 0 <= b -> a <= b * b -> sqrt a <= b.
Proof. intros B H. rewrite <- (sqrt_square b B). now apply sqrt_le_1_alt. Qed.

Lemma sqrt_at_least a b : b * b <= a -> b <= sqrt a.
Proof.
  intros H. destruct (Rle_or_lt 0 b) as [B|]; [|pose proof (sqrt_pos a); lra].
  rewrite <- (sqrt_square b B). now apply sqrt_le_1_alt.
Qed.

Lemma sqrt2_facts : sqrt 2 * sqrt 2 = 2 /\ 1.414 <= sqrt 2 <= 1.415.
Proof. repeat split; [apply sqrt_sqrt|apply sqrt_at_least|apply sqrt_at_most]; lra. Qed.

(** The length of a vector in the plane. *)
Definition norm u v := sqrt (u ^ 2 + v ^ 2).

Lemma euclid_plane n k x y i j :
  distance (euclid 2 n k x y) i j = norm (x 0%nat i - y 0%nat j) (x 1%nat i - y 1%nat j).
Proof. unfold norm. simpl. f_equal. lra. Qed.

Lemma plane_reach n k x y : reach (euclid 2 n k x y) = sqrt 2.
Proof. reflexivity. Qed.

Lemma norm_square u v : 0 <= norm u v /\ norm u v * norm u v = u * u + v * v.
Proof. unfold norm. split; [apply sqrt_pos|rewrite sqrt_sqrt; nra]. Qed.

Lemma norm_triangle u v u' v' : norm (u + u') (v + v') <= norm u v + norm u' v'.
Proof.
  destruct (norm_square u v) as [A A2], (norm_square u' v') as [B B2].
  enough (u * u' + v * v' <= norm u v * norm u' v') by (apply sqrt_at_most; nra).
  unfold norm. rewrite <- sqrt_mult by nra. apply sqrt_at_least.
  pose proof (pow2_ge_0 (u * v' - v * u')). lra.
Qed.

Lemma norm_le_manhattan u v : norm u v <= Rabs u + Rabs v.
Proof. apply sqrt_at_most; [piecewise|]. unfold Rabs. do 2 destruct (Rcase_abs _); nra. Qed.

(** ** Bounding a ranked coordinate by counting *)

Lemma ranked_upper n x r t P : (1 <= r <= count n P)%nat ->
  (forall i, (i < n)%nat -> P i = true -> x i <= t) -> ranked n x r <= t.
Proof.
  intros Enough Low. pose proof (count_at_most n P). apply ranked_le; [lia|].
  etransitivity; [apply Enough|]. apply count_le. intros. apply at_most_iff. auto.
Qed.

Lemma ranked_lower n x r t P : (count n P < r <= n)%nat ->
  (forall i, (i < n)%nat -> P i = false -> t <= x i) -> t <= ranked n x r.
Proof.
  intros Few High. apply Rnot_lt_le. intros Less.
  assert (C := proj1 (ranked_le n x r _ ltac:(lia)) (Rle_refl _)).
  rewrite (count_le _ _ P) in C; [lia|]. intros i I L%at_most_iff.
  specialize (High i I). destruct (P i); [easy|]. specialize (High eq_refl). lra.
Qed.

(** ** Both games can be played *)

Lemma euclid_playable d n k x y :
  k <> [] -> in_cube d n x -> in_cube d (length k) y -> playable (euclid d n k x y).
Proof.
  intros K X Y. split; [destruct k; [easy|apply Nat.lt_0_succ]|]. intros i j I J.
  apply sqrt_le_1_alt. rewrite <- (Rmult_1_r (INR d)), <- sum_const. apply sum_le. intros a A.
  specialize (X a A i I). specialize (Y a A j J). nra.
Qed.

Lemma manhattan_playable d n k x y :
  k <> [] -> in_cube d n x -> in_cube d (length k) y -> playable (manhattan d n k x y).
Proof.
  intros K X Y. split; [destruct k; [easy|apply Nat.lt_0_succ]|]. intros i j I J. simpl.
  rewrite <- (Rmult_1_r (INR d)), <- sum_const. apply sum_le. intros a A.
  apply (line_within_reach n k); auto.
Qed.

Lemma playable_nash g : playable g -> exists s, nash g s.
Proof.
  intros [Some Reach]. apply theorem_1_any_distances_proof; [|easy].
  unfold facilities in Some. now destruct (capacities g).
Qed.

(** ** The guards against empty statements *)

Lemma plane_equilibria_exist_proof : plane_equilibria_exist.
Proof. intros d n k x y K X Y. now apply playable_nash, euclid_playable. Qed.

Lemma manhattan_equilibria_exist_proof : manhattan_equilibria_exist.
Proof. intros d n k x y K X Y. now apply playable_nash, manhattan_playable. Qed.

Lemma plane_sites_in_cube_proof : plane_sites_in_cube.
Proof. intros d n k rows x S X a A. apply percentile_in_unit; auto. Qed.

Lemma euclid_is_line_proof : euclid_is_line.
Proof. intros n k x y i j. simpl. rewrite <- sqrt_Rsqr_abs. f_equal. unfold Rsqr. lra. Qed.

(** * The median's ratio as a quotient of two welfares

    Both are welfares on the worst instance, and have the form [a √2 - b] with whole [a] and [b].
    The pairs [(a, b)] can be computed, so a test compares them with the package's formula. *)

From CFLP Require Export PlaneStatements Sums.
Open Scope nat_scope.

Definition root_form (ab : nat * nat) : R := sqrt 2 * INR (fst ab) - INR (snd ab).

(** At the best sites. The odd agent out has a seat if the larger facility has one to spare. *)
Definition best_welfare n k1 k2 :=
  let h := n / 2 in
  if Nat.even n || (k1 <=? h) then (min k1 h + k2, 0) else (h + k2 + 1, 1).

(** At the median, with [K] seats in all. *)
Definition median_welfare n K :=
  if Nat.even n then (K, K) else if K =? 2 then (4, 4) else (K, K - 1).

Lemma halves n : let h := n / 2 in
  Nat.even n = true /\ n = 2 * h \/ Nat.even n = false /\ n = 2 * h + 1.
Proof.
  pose proof (Nat.div2_odd n) as E. rewrite Nat.div2_div, <- Nat.negb_even in E.
  destruct (Nat.even n); cbn [negb Nat.b2n] in E; lia.
Qed.

Lemma upper_half n : (n + 1) / 2 = n - n / 2.
Proof. pose proof (halves n). pose proof (halves (n + 1)). cbv zeta in *. lia. Qed.

Lemma ratio_by_welfares n k1 k2 : 1 <= k2 <= k1 -> k1 + k2 < n ->
  plane_median_ratio n k1 k2 =
  (root_form (best_welfare n k1 k2) / root_form (median_welfare n (k1 + k2)))%R.
Proof.
  intros Sizes Scarce. assert (Two : (sqrt 2 * sqrt 2 = 2)%R) by (apply sqrt_sqrt; lra).
  assert (Root : (1 < sqrt 2)%R) by (pose proof (sqrt_pos 2); nra).
  assert (K : (2 <= INR (k1 + k2))%R) by (apply (le_INR 2); lia).
  unfold plane_median_ratio, best_welfare, median_welfare, root_form.
  destruct (halves n) as [[-> N]|[-> N]]; cbn [orb]; compare_nats; cbn [fst snd]; try lia.
  - replace (2 + sqrt 2)%R with (sqrt 2 / (sqrt 2 - 1))%R by (field_simplify_eq; lra).
    simpl (INR 0). field. nra.
  - replace (min k1 (n / 2) + k2) with 2 by lia. simpl. field_simplify_eq; lra.
  - rewrite Nat.min_l, minus_INR by lia. simpl. f_equal; lra.
  - rewrite minus_INR, !plus_INR by lia. simpl (INR 1). f_equal; lra.
Qed.

(** * Theorem 14, and that for odd [n] no stable percentile mechanism does better *)

From CFLP Require Export MedianUpper ThreeCrowds.
Open Scope nat_scope.

(** Half of the agents stand at each of two opposite corners, and the odd one at a third. This
    defeats all ranks that keep to one half of each axis, as the median's do. *)
Lemma halves_ratio n k1 k2 rows u v : 1 <= k2 <= k1 -> k1 + k2 < n ->
  Nat.even n = true \/ 3 <= k1 + k2 -> avoids n (n / 2) (rows 0) u -> avoids n (n / 2) (rows 1) v ->
  ratio_at_least euclid 2 n [k1; k2] (percentiles n rows) (plane_median_ratio n k1 k2).
Proof.
  intros Sizes Scarce Case. rewrite ratio_by_welfares by easy. unfold best_welfare, median_welfare.
  pose proof (halves n) as N. set (h := n / 2) in *. clearbody h.
  pose proof (fun z m spare => corners_ratio z h h k1 k2 m spare rows u v) as Corners.
  destruct N as [[-> N]|[Odd N]]; [|rewrite Odd in *; destruct Case; [easy|]]; cbn [orb].
  - specialize (Corners 0 (min k1 h) 0). rewrite !Nat.add_0_r, Nat.sub_0_r in Corners.
    replace n with (0 + h + h) by lia. apply Corners; lia.
  - replace n with (1 + h + h) by lia. compare_nats; try lia.
    + rewrite <- (Nat.add_0_r (min k1 h + k2)). apply Corners; lia.
    + apply Corners; lia.
Qed.

(** For odd [n] and two seats, the crowds move along two sides of the square, until the median is
    as far from them as from the corner. *)
Lemma two_seats_ratio h : 1 <= h -> let n := 1 + h + h in
  ratio_at_least euclid 2 n [1; 1] (percentiles n (fun _ => [h + 1; h + 1]))
    (root_form (2, 0) / root_form (4, 4)).
Proof.
  intros H n. destruct sqrt2_facts as [Two Root]. pose (t := (sqrt 2 - 1)%R).
  replace (root_form (4, 4))
    with (INR (1 + 1) * (sqrt 2 - (1 - t)) + INR 1 * ((1 - t) - (1 - t)))%R
    by (unfold root_form, t; simpl; lra).
  apply (crowds_ratio 1 h h 1 1 (0, 0)%R (t, 1)%R (1, t)%R)
    with (m := 1) (spare := 0) (Y := (t, t));
    unfold in_square, t; cbn [fst snd]; try lia; try lra.
  - apply sqrt_lt_R0. simpl. nra.
  - intros [|[|]] J; [| |lia]; unfold spot, percentiles, percentile, crowds, n;
      cbn [Nat.eqb fst snd nth]; f_equal; locate_rank.
  - apply gap_is; simpl; lra.
  - split; apply gap_is; simpl; lra.
Qed.

Lemma plane_median_proof : plane_median.
Proof.
  intros n k1 k2 Sizes Scarce. split; [now apply median_at_most|]. unfold medians.
  rewrite upper_half. cbn [repeat].
  assert (Low : avoids n (n / 2) [n - n / 2; n - n / 2] 0).
  { left. split; [easy|]. destruct (halves n) as [[_ N]|[_ N]]; intros [|[|]]; cbn [nth]; lia. }
  destruct (halves n) as [[Even N]|[Odd N]]; [|destruct (le_lt_dec 3 (k1 + k2))];
    [apply (halves_ratio _ _ _ _ 0 0); auto..|].
  rewrite ratio_by_welfares by easy. unfold best_welfare, median_welfare. rewrite Odd.
  assert (k1 = 1 /\ k2 = 1) as [-> ->] by lia. set (h := n / 2) in *. clearbody h.
  compare_nats; try lia. rewrite Nat.min_l by easy. replace (n - h) with (h + 1) by lia.
  replace n with (1 + h + h) by lia. now apply two_seats_ratio.
Qed.

(** For odd [n], two ranks with none between them keep to one half of the axis. *)
Lemma run_avoids n h k1 k2 ranks : n = 2 * h + 1 -> setting n [k1; k2] ranks -> run ranks ->
  exists side, avoids n h ranks side.
Proof.
  intros N Setting Run. pose proof (setting_nth _ _ _ 0 Setting) as First.
  pose proof (setting_nth _ _ _ 1 Setting) as Second. destruct Setting as (_ & _ & _ & Length & _).
  destruct ranks as [|a [|b [|]]]; try easy.
  pose proof (Run a (h + 1) b). pose proof (Run b (h + 1) a).
  simpl in *. destruct (le_lt_dec (max a b) (h + 1)); [exists 0%R; left|exists 1%R; right];
    (split; [easy|]); intros [|[|]]; simpl; lia.
Qed.

Lemma flat_run ranks : flat ranks -> run ranks.
Proof. intros Flat u v w U W Between. rewrite (Flat u w U W) in *. now replace v with w by lia. Qed.

Lemma median_best_by_stability : plane_stability -> plane_median_best.
Proof.
  intros Stability n k1 k2 rows Odd Sizes Three Settings Stable.
  apply Stability in Stable as [(axis & _ & Run & Flat)|(_ & [= -> ->] & _)]; [|lia|easy..].
  destruct (halves n) as [[Even _]|[_ N]]; [now rewrite <- Nat.negb_even, Even in Odd|].
  assert (Sides : forall a, a < 2 -> exists side, avoids n (n / 2) (rows a) side).
  { intros a A. apply (run_avoids _ _ k1 k2); auto.
    destruct (Nat.eq_dec a axis) as [->|]; auto using flat_run. }
  destruct (Sides 0) as [u U], (Sides 1) as [v V], (Settings 0) as (_ & _ & Scarce & _); auto.
  apply (halves_ratio _ _ _ _ u v); auto. simpl in Scarce. lia.
Qed.

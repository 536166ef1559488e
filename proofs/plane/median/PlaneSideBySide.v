(** * For even [n] and equal capacities, two neighbouring ranks beat the median

    The lower half of the agents on the first axis is nearest to the first facility, and the upper
    half to the second. Their distances add up to at most [n - 1], as one agent of each half is
    level with their facility. Each facility earns at least its share of its own half. *)

From CFLP Require Export ThreeCrowds.
Open Scope R_scope.

(** ** Distances along one axis *)

(** The lower half goes to [low] and the upper half to [high]. *)
Lemma halves_travel h (v : nat -> R) low high : (1 <= h)%nat ->
  (forall r, (r < 2 * h)%nat -> if r <? h then 0 <= v r <= low else high <= v r <= 1) ->
  sum (2 * h) (fun r => Rabs (v r - if r <? h then low else high)) <=
  INR h * (1 + low - high) - v (h - 1)%nat - (1 - v h).
Proof.
  intros H Halves.
  eapply Rle_trans; [apply sum_le with (g := fun r => (if r <? h then low else 1 - high) -
    (if h - 1 =? r then v r else 0) - (if h =? r then 1 - v r else 0))|].
  - intros r Rank%Halves. revert Rank. compare_nats; try lia; intros; piecewise.
  - rewrite !sum_minus, sum_step, !sum_single, mult_INR by lia. simpl (INR 2). lra.
Qed.

Section SideBySide.
Variables (h k : nat) (x : points).
Let n := (2 * h)%nat.
Hypotheses (Seats : (1 <= k < h)%nat) (X : in_cube 2 n x).
Let rows a := if a =? 0 then [h; h + 1]%nat else [h; h].
Let sites := percentiles n rows x.
Let g := euclid 2 n [k; k] x sites.

Lemma side_by_side_settings : settings 2 n [k; k] rows.
Proof.
  clear X. intros a _. unfold rows.
  destruct (a =? 0); repeat split; repeat apply Forall_cons; auto; try easy; simpl; lia.
Qed.

Lemma ranked_in_unit a r : (a < 2)%nat -> (1 <= r <= n)%nat -> 0 <= ranked n (x a) r <= 1.
Proof. intros A (i & I & ->)%(ranked_in n (x a)). now apply X. Qed.

(** The sorted positions on axis [a], if the upper half goes to rank [upper]. *)
Lemma ranks_travel a upper : (a < 2)%nat -> (h <= upper <= h + 1)%nat ->
  let v := ranked n (x a) in
  sum n (fun r => Rabs (v (S r) - if r <? h then v h else v upper)) <=
  INR h * (1 + v h - v upper) - v h - (1 - v (h + 1)%nat).
Proof.
  intros A Upper v. eapply Rle_trans; [apply (halves_travel h (fun r => v (S r))); [lia|]|].
  - intros r Rank. destruct (ranked_in_unit a (S r)); [easy|lia|].
    compare_nats; split; try easy; apply ranked_mono; lia.
  - replace (S (h - 1)) with h by lia. rewrite Nat.add_1_r. lra.
Qed.

(** Each agent's own facility. *)
Lemma own_facilities : exists own, (forall i, (i < n)%nat -> nearest g i (own i)) /\
  (forall f, sum n (fun i => f (own i)) = INR h * (f 0%nat + f 1%nat)) /\
  sum n (fun i => distance g i (own i)) <= INR n - 1.
Proof.
  destruct (places n (x 0%nat)) as (place & Place & _ & _ & Sum).
  pose (v := ranked n (x 0%nat)). pose (middle := ranked n (x 1%nat) h).
  assert (Order : v h <= v (h + 1)%nat) by (apply ranked_mono; lia).
  assert (Distance : forall i j, (j < 2)%nat -> distance g i j =
    norm (x 0%nat i - if j =? 0 then v h else v (h + 1)%nat) (x 1%nat i - middle)).
  { intros i [|[|]] J; [| |lia]; apply euclid_plane. }
  exists (fun i => if place i <? h then 0%nat else 1%nat). split; [|split].
  - intros i [? E]%Place j J. change (j < 2)%nat in J.
    assert (Half : if place i <? h then x 0%nat i <= v h else v (h + 1)%nat <= x 0%nat i)
      by (rewrite E; compare_nats; apply ranked_mono; lia).
    destruct Order as [Less|Same].
    + destruct (place i <? h), j as [|[|]]; auto; try lia; left; rewrite !Distance by lia;
        cbn [Nat.eqb]; apply sqrt_lt_1_alt; (split; [apply Rplus_le_le_0_compat; apply pow2_ge_0|]);
        clear - Half Less; nra.
    + right. intros a. rewrite !Distance, Same by (compare_nats; lia). now compare_nats.
  - intros f. rewrite (Sum (fun r => f (if r <? h then 0%nat else 1%nat))).
    rewrite (sum_ext _ _ (fun r => if r <? h then f 0%nat else f 1%nat)), sum_step
      by (lia || intros; now compare_nats).
    unfold n. rewrite mult_INR. simpl. lra.
  - pose proof (ranks_travel 0 (h + 1) ltac:(lia) ltac:(lia)) as Wide.
    pose proof (ranks_travel 1 h ltac:(lia) ltac:(lia)) as Tall. cbv zeta in Wide, Tall.
    rewrite <- Sum in Wide. fold v middle in Wide, Tall.
    rewrite (sum_ext _ _ (fun r => Rabs (ranked n (x 1%nat) (S r) - middle))),
      (sum_ranked n _ (fun c => Rabs (c - middle))) in Tall by (intros; now compare_nats).
    pose proof (Rplus_le_compat _ _ _ _ Wide Tall) as Both. rewrite <- sum_plus in Both.
    eapply Rle_trans; [eapply Rle_trans; [apply sum_le|exact Both]|].
    + intros i [_ E]%Place. unfold v at 1. rewrite <- E.
      destruct (place i <? h); rewrite Distance by lia; apply norm_le_manhattan.
    + destruct (ranked_in_unit 1 h), (ranked_in_unit 1 (h + 1)); try lia.
      assert (1 <= INR h) by (apply (le_INR 1); lia). unfold n at 2. rewrite mult_INR.
      unfold middle. simpl (INR 2). clear Wide Tall Both. nra.
Qed.

Lemma side_by_side_welfare t : nash g t -> INR (2 * k) * (sqrt 2 - 1 + 1 / INR n) <= welfare g t.
Proof.
  intros Nash. destruct own_facilities as (own & Nearest & Halves & Travel).
  assert (Playable : playable g).
  { apply euclid_playable; [easy..|]. apply plane_sites_in_cube_proof; [|easy].
    apply side_by_side_settings. }
  pose proof (sum_le n _ _ (fun i I => surplus_at_least g t Playable Nash i _ I (Nearest i I))) as Own.
  pose proof (sum_nonneg n _ (surplus_nonneg g t Playable Nash)) as Surplus.
  unfold worth in Own. rewrite !sum_minus, sum_const, (Halves (price g t)) in Own.
  rewrite (equilibrium_welfare g t Nash). change (reach g) with (sqrt 2) in Own.
  change (takings g _) with (0 + INR k * price g t 0 + INR k * price g t 1).
  change (agents g) with n. change (fun i => surplus g t ?p i) with (surplus g t p) in Own.
  set (gains := sum n (surplus _ _ _)) in *. set (travel := sum n _) in Travel, Own.
  assert (N : INR n = 2 * INR h) by apply mult_INR. rewrite N, mult_INR in *.
  assert (Sizes : 0 < INR k < INR h) by (split; [apply lt_0_INR|apply lt_INR]; lia).
  apply (Rmult_le_reg_l (INR h)); [lra|].
  replace (INR h * (_ * _)) with (INR k * (2 * INR h * (sqrt 2 - 1) + 1)) by (simpl; field; lra).
  clear - Sizes Own Travel Surplus. clearbody gains travel. nra.
Qed.

End SideBySide.

(** ** The theorem *)

Lemma side_by_side_by_stability : plane_stability -> plane_side_by_side.
Proof.
  intros Stability h k Seats n M. destruct sqrt2_facts as [_ Root]. split; [|split].
  - apply Stability; [lia|now apply side_by_side_settings|]. left. exists 0%nat.
    split; [lia|]. split; [intros u v w; simpl; lia|]. intros [|b] _ ? u v; simpl; lia.
  - intros x y s t X _ [Profile _] Own%(side_by_side_welfare h k x Seats X). fold n M in Own.
    assert (0 < 1 / INR n) by (apply Rdiv_lt_0_compat, lt_0_INR; lra || lia).
    eapply Rle_trans; [|apply Rmult_le_compat_l, Own; left; apply Rdiv_lt_0_compat; lra].
    eapply Rle_trans; [apply (welfare_at_most _ s (fun _ => sqrt 2) (fun _ => 0) Profile)|];
      try (intros; lra).
    + intros i j _ _. unfold worth. rewrite euclid_gap. change (reach _) with (sqrt 2).
      pose proof (gap_nonneg (spot x i) (spot y j)). lra.
    + rewrite sum_const, mult_INR. change (takings _ _) with (0 + INR k * sqrt 2 + INR k * sqrt 2).
      set (share := 1 / INR n) in *. right. simpl (INR 2). field. lra.
  - (* One agent at (0, 0), [h] at (0, 1) and [h - 1] at (1, 0). *)
    replace (_ / _) with (root_form (k + k + 0, 0)%nat / root_form (k + k, k + k - 1)%nat).
    + unfold M. replace n with (1 + h + (h - 1))%nat by lia.
      apply (corners_ratio 1 h (h - 1) k k k 0 _ 0 0); try lia;
        left; (split; [easy|]); intros [|[|]]; cbn [Nat.eqb nth]; lia.
    + unfold root_form. cbn [fst snd]. rewrite minus_INR, mult_INR, !plus_INR by lia. simpl.
      f_equal; lra.
Qed.

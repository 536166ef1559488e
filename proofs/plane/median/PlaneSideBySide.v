(** * For even [n] and equal capacities, two neighbouring ranks beat the median

    The lower half of the agents on the first axis is nearest to the first facility, and the upper
    half to the second. Their distances add up to at most [n - 1], as one agent of each half is
    level with their facility. Each facility earns at least its share of its own half. *)

From CFLP Require Export Central ThreeCrowds.
Open Scope R_scope.

(** On one axis, the lower half goes to rank [h] and the upper half to rank [h + 1]. *)
Lemma spread_about_middle h z : (1 <= h)%nat -> in_unit (2 * h) z -> let v := ranked (2 * h) z in
  sum (2 * h) (fun r => Rabs (v (S r) - if r <? h then v h else v (h + 1)%nat)) <= INR h - 1.
Proof.
  intros H Unit v.
  assert (Within : forall r, (1 <= r <= 2 * h)%nat -> 0 <= v r <= 1).
  { unfold v. intros r (i & I & ->)%(ranked_in _ z). auto. }
  assert (Order : forall r r', (1 <= r <= r')%nat -> (r' <= 2 * h)%nat -> v r <= v r')
    by apply ranked_mono.
  apply Rle_trans with (sum (2 * h) (fun r =>
    (if r <? h - 1 then v h else 0) + if r <? h + 1 then 0 else 1 - v (h + 1)%nat)).
  - apply sum_le. intros r Rank. specialize (Within (S r) ltac:(lia)). compare_nats; try lia.
    + specialize (Order (S r) h ltac:(lia) ltac:(lia)). piecewise.
    + replace (S r) with h by lia. piecewise.
    + replace (S r) with (h + 1)%nat by lia. piecewise.
    + specialize (Order (h + 1)%nat (S r) ltac:(lia) ltac:(lia)). piecewise.
  - rewrite sum_plus, !sum_step, minus_INR, mult_INR, plus_INR by lia.
    specialize (Order h (h + 1)%nat ltac:(lia) ltac:(lia)). apply le_INR in H. simpl in *. nra.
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

(** Each agent has a nearest facility of their [own], and each facility has [h] such agents. *)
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
  - pose proof (spread_about_middle h (x 0%nat) ltac:(lia) ltac:(auto)) as Wide.
    pose proof (spread_about_median n (x 1%nat) ltac:(lia) ltac:(auto)) as Tall.
    replace (median n) with h in Tall
      by (unfold median; rewrite upper_half; destruct (halves n) as [[]|[]]; lia).
    cbv zeta in Wide. fold n v in Wide. rewrite <- Sum in Wide.
    pose proof (Rplus_le_compat _ _ _ _ Wide Tall) as Both. rewrite <- sum_plus in Both.
    eapply Rle_trans; [eapply Rle_trans; [apply sum_le|exact Both]|].
    + intros i [_ E]%Place. unfold v at 1. rewrite <- E.
      destruct (place i <? h); rewrite Distance by lia; apply norm_le_manhattan.
    + unfold n. rewrite mult_INR. simpl. lra.
Qed.

(** The surpluses are at least 0, and at least those of the own halves. Weigh the two bounds as
    [h - k] to [k], and the prices cancel. *)
Lemma side_by_side_welfare t : nash g t -> INR (2 * k) * (sqrt 2 - 1 + 1 / INR n) <= welfare g t.
Proof.
  intros Nash. destruct own_facilities as (own & Nearest & Halves & Travel).
  assert (Playable : playable g).
  { apply euclid_playable; [easy..|]. apply plane_sites_in_cube_proof; [|easy].
    apply side_by_side_settings. }
  pose proof (fun i I => surplus_at_least g t Playable Nash i _ I (Nearest i I)) as Own.
  apply (sum_le n) in Own.
  pose proof (sum_nonneg n _ (surplus_nonneg g t Playable Nash)) as Surplus.
  unfold value in Own. rewrite !sum_minus, sum_const, (Halves (price g t)) in Own.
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
  - intros x y s t X _ Best%euclid_welfare_at_most Own%(side_by_side_welfare h k x Seats X).
    fold n in Own. assert (0 < 1 / INR n) by (apply Rdiv_lt_0_compat, lt_0_INR; lra || lia).
    eapply Rle_trans; [|apply Rmult_le_compat_l, Own; left; apply Rdiv_lt_0_compat; lra].
    eapply Rle_trans; [exact Best|right]. change (list_sum [k; k]) with (2 * k)%nat.
    set (share := 1 / INR n) in *. field. lra.
  - (* One agent at (0, 0), [h] at (0, 1) and [h - 1] at (1, 0). *)
    replace (_ / _) with (root_form (k + k + 0, 0)%nat / root_form (k + k, k + k - 1)%nat).
    + unfold M. replace n with (1 + h + (h - 1))%nat by lia.
      apply (corners_ratio 1 h (h - 1) k k k 0 _ 0 0); try lia;
        left; (split; [easy|]); intros [|[|]]; cbn [Nat.eqb nth]; lia.
    + unfold root_form. cbn [fst snd]. rewrite minus_INR, mult_INR, !plus_INR by lia. simpl.
      f_equal; lra.
Qed.

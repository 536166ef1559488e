(** * The median and the centre, by mean distance

    Both mechanisms use one site, so their seats are on average no further away than the agents
    are. On each axis the agents' mean distance to the median is at most 1/2, and nobody is more
    than half a diagonal from the centre. *)

From CFLP Require Export Cube OneSite.
From CFLP Require Import Truthful.
Open Scope R_scope.

(** ** The median *)

Lemma median_settings d n k : scarce n k -> settings d n k (fun _ => repeat (median n) (length k)).
Proof.
  intros (Some & Positive & Scarce) _ _. repeat split; auto using repeat_length.
  apply Forall_forall. intros r ->%repeat_spec. unfold median.
  split; [apply Nat.div_le_lower_bound|apply Nat.div_le_upper_bound]; lia.
Qed.

Lemma medians_in_cube d n k x :
  scarce n k -> in_cube d n x -> in_cube d (length k) (medians n (length k) x).
Proof. intros S. now apply plane_sites_in_cube_proof, median_settings. Qed.

Lemma medians_at n m x a j : (j < m)%nat -> medians n m x a j = ranked n (x a) (median n).
Proof.
  intros J. unfold medians, percentiles, percentile. f_equal.
  apply (repeat_spec m), nth_In. now rewrite repeat_length.
Qed.

(** At most half of the agents lie on each side of the median [y]: within [y], and [1 - y]. *)
Lemma spread_about_median n x : (0 < n)%nat -> in_unit n x ->
  sum n (fun i => Rabs (x i - ranked n x (median n))) <= INR n / 2.
Proof.
  intros N X. set (r := median n). set (y := ranked n x r).
  assert (Half : (n <= 2 * r <= n + 1)%nat).
  { pose proof (Nat.div_mod (n + 1) 2). pose proof (Nat.mod_upper_bound (n + 1) 2).
    unfold r, median. lia. }
  assert (Unit : forall q, (1 <= q <= n)%nat -> 0 <= ranked n x q <= 1).
  { intros q Q. destruct (ranked_in n x q Q) as (i & I & ->). auto. }
  rewrite <- (sum_ranked n x (fun v => Rabs (v - y))).
  apply Rle_trans with (sum n (fun i =>
    y * (if i <? r - 1 then 1 else 0) + (1 - y) * (1 - if i <? r then 1 else 0))).
  - apply sum_le. intros i I. specialize (Unit (S i) ltac:(lia)). compare_nats; [|lia| |].
    + assert (ranked n x (S i) <= y) by (apply ranked_mono; lia). piecewise.
    + replace (S i) with r by lia. fold y. piecewise.
    + assert (y <= ranked n x (S i)) by (apply ranked_mono; lia). piecewise.
  - rewrite sum_plus, !sum_scale, sum_minus, sum_const, <- !INR_count, !count_first.
    rewrite !Nat.min_r, minus_INR by lia. specialize (Unit r ltac:(lia)). fold y in Unit.
    destruct Half as [Low%le_INR High%le_INR]. rewrite ?plus_INR, mult_INR in *. simpl in *. nra.
Qed.

Lemma manhattan_spread d n k x : scarce n k -> in_cube d n x ->
  sum n (fun i => distance (manhattan d n k x (medians n (length k) x)) i 0) <= INR n * (INR d / 2).
Proof.
  intros (Some & _ & Scarce) X. simpl. rewrite sum_swap.
  apply Rle_trans with (sum d (fun _ => INR n / 2)); [|rewrite sum_const; lra].
  apply sum_le. intros a A. rewrite medians_at by (destruct k; [easy|simpl; lia]).
  apply spread_about_median; [lia|auto].
Qed.

Lemma manhattan_median_proof : manhattan_median.
Proof.
  intros d n k _ S x y s t X _ [P _] Nash. pose proof S as (Some & _ & Scarce).
  apply (welfare_at_most _ _ (INR d)) in P; [|apply pos_INR|].
  2: { intros i j. enough (0 <= distance (manhattan d n k x y) i j) by (simpl in *; lra).
       apply sum_nonneg. auto using Rabs_pos. }
  apply (one_site_mean _) with (mean := INR d / 2) in Nash.
  - unfold seats in *. simpl in *. lra.
  - auto using manhattan_playable, medians_in_cube.
  - intros i j J. apply sum_ext. intros. now rewrite !medians_at by (cbn in J; lia).
  - easy.
  - now apply manhattan_spread.
Qed.

Lemma euclid_welfare_at_most n k x y s :
  nash (euclid 2 n k x y) s -> welfare (euclid 2 n k x y) s <= sqrt 2 * INR (list_sum k).
Proof.
  intros [P _]. apply (welfare_at_most _ s _ P (sqrt_pos 2)). intros i j.
  enough (0 <= distance (euclid 2 n k x y) i j) by (rewrite plane_reach; lra). apply sqrt_pos.
Qed.

(** Euclidean distance is at most Manhattan distance, so its mean is at most 1. *)
Lemma plane_median_any_m_proof : plane_median_any_m.
Proof.
  intros n k S x y s t X _ Best%euclid_welfare_at_most Nash. pose proof S as (Some & _ & Scarce).
  apply (one_site_mean _) with (mean := INR 2 / 2) in Nash.
  - rewrite plane_reach in Nash. unfold seats in Nash. cbn [capacities euclid] in Nash.
    change (INR 2) with 2 in Nash. destruct sqrt2_facts. eapply Rle_trans; [exact Best|].
    replace (sqrt 2) with ((2 + sqrt 2) * (sqrt 2 - 2 / 2)) at 1 by lra. nra.
  - auto using euclid_playable, medians_in_cube.
  - intros i j J. now rewrite !euclid_plane, !medians_at by (cbn in J; lia).
  - easy.
  - eapply Rle_trans; [|now apply (manhattan_spread 2 n k x)]. apply sum_le. intros i _.
    rewrite euclid_plane. eapply Rle_trans; [apply norm_le_manhattan|]. simpl. lra.
Qed.

(** ** The centre *)

Definition everywhere (c : R) : points := fun _ _ => c.

Lemma everywhere_in_cube d n c : 0 <= c <= 1 -> in_cube d n (everywhere c).
Proof. now intros C a _ i _. Qed.

(** If all facilities stand at one point, and no agent is further than [far] from it. *)
Lemma welfare_within n k x c far s : scarce n k -> in_cube 2 n x -> 0 <= c <= 1 -> 0 <= far ->
  (forall a i, (a < 2)%nat -> (i < n)%nat -> 2 * (x a i - c) ^ 2 <= far * far) ->
  nash (euclid 2 n k x (everywhere c)) s ->
  (sqrt 2 - far) * INR (list_sum k) <= welfare (euclid 2 n k x (everywhere c)) s.
Proof.
  intros (Some & _ & Scarce) X C Far Near Nash.
  apply (one_site_mean (euclid 2 n k x (everywhere c))); try easy.
  - auto using euclid_playable, everywhere_in_cube.
  - rewrite <- sum_const. apply sum_le. intros i I. apply sqrt_at_most; [easy|].
    pose proof (Near 0 i ltac:(lia) I)%nat. pose proof (Near 1 i ltac:(lia) I)%nat.
    unfold everywhere. cbn [sum]. lra.
Qed.

Lemma centre_welfare n k x s : scarce n k -> in_cube 2 n x ->
  nash (euclid 2 n k x (everywhere (1 / 2))) s ->
  sqrt 2 * INR (list_sum k) <= 2 * welfare (euclid 2 n k x (everywhere (1 / 2))) s.
Proof.
  intros S X Nash. destruct sqrt2_facts.
  apply (welfare_within _ _ _ _ (sqrt 2 / 2)) in Nash; try (easy || lra).
  intros a i A I. specialize (X a A i I). nra.
Qed.

(** With everyone in one corner, facilities in that corner do twice as well. *)
Lemma centre_at_least n k : scarce n k ->
  ratio_at_least euclid 2 n k (fun _ => everywhere (1 / 2)) 2.
Proof.
  intros S. pose proof S as (Some & Positive & _). destruct sqrt2_facts.
  assert (Corner : forall m, in_cube 2 m (everywhere 0)) by (intros; apply everywhere_in_cube; lra).
  destruct (plane_equilibria_exist_proof 2 n k (everywhere 0) (everywhere 0))%nat as (s & Best);
    auto.
  destruct (plane_equilibria_exist_proof 2%nat n k (everywhere 0) (everywhere (1 / 2)))
    as (t & Own); [auto..|apply everywhere_in_cube; lra|].
  exists (everywhere 0), (everywhere 0), s, t. do 4 (split; [easy|]).
  assert (0 < INR (list_sum k)) by (apply lt_0_INR; destruct Positive; [easy|simpl; lia]).
  split; [apply centre_welfare in Own; auto; nra|].
  apply (welfare_within _ _ _ _ 0) in Best; auto; try (unfold everywhere; intros; lra).
  set (g := euclid 2 n k (everywhere 0) (everywhere (1 / 2))) in *.
  enough (welfare g t <= sqrt 2 / 2 * INR (list_sum k)) by lra.
  apply (welfare_at_most g t _ (proj1 Own)); [lra|]. intros i j.
  enough (sqrt 2 / 2 <= distance g i j) by (change (reach g) with (sqrt 2); lra).
  apply sqrt_at_least. unfold everywhere. simpl. lra.
Qed.

Lemma plane_centre_proof : plane_centre.
Proof.
  intros n k S. pose proof S as (Some & _).
  assert (Playable : forall x, in_cube 2 n x -> playable (euclid 2 n k x (everywhere (1 / 2)))).
  { intros x X. apply euclid_playable, everywhere_in_cube; auto; lra. }
  split; [|split; [|split; [|now apply centre_at_least]]].
  - intros x i p X I _. apply no_gain_if_pushed; [easy|]. intros j J.
    split; [now apply (proj2 (Playable x X) i j)|]. split; intros; lra.
  - intros x s t X. now apply one_site_stable; [apply Playable|].
  - intros x y s t X _ Best%euclid_welfare_at_most Own%centre_welfare; [|easy..].
    eapply Rle_trans; eassumption.
Qed.

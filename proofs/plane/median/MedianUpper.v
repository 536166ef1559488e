(** * Theorem 14: no instance is worse for the median

    The median's welfare is bounded from below by a price, group by group. At any other sites the
    seats are worth at most √2 each, less the distances to the larger facility. *)

From CFLP Require Export Central MedianFormula Prices LargeFacility.
Open Scope R_scope.

(** ** The two welfares *)

(** Both facilities stand at [y], and charge the worth of a seat at distance [radius]. *)
Lemma shared_site_welfare n k1 k2 x sites y t : in_cube 2 n x -> in_cube 2 2 sites ->
  spot sites 0 = y -> spot sites 1 = y -> nash (euclid 2 n [k1; k2] x sites) t ->
  exists radius, 0 <= radius /\
    INR (k1 + k2) * (sqrt 2 - radius) + sum n (fun i => Rmax 0 (radius - gap (spot x i) y)) <=
    welfare (euclid 2 n [k1; k2] x sites) t.
Proof.
  intros X Sites First Second Nash. set (g := euclid 2 n [k1; k2] x sites) in *.
  assert (Playable : playable g) by now apply euclid_playable.
  assert (Distance : forall i j, (j < 2)%nat -> distance g i j = gap (spot x i) y).
  { intros i [|[|]] J; [| |lia]; unfold g; rewrite euclid_gap; congruence. }
  assert (Worth : forall i, value g i 0 = sqrt 2 - gap (spot x i) y).
  { intros i. unfold value. now rewrite Distance by lia. }
  exists (sqrt 2 - price g t 0). split.
  - enough (price g t 0 <= sqrt 2) by lra. apply price_le. split; [apply sqrt_pos|].
    intros i _ _. rewrite Worth. pose proof (gap_nonneg (spot x i) y). lra.
  - rewrite (equilibrium_welfare g t Nash). apply Rplus_le_compat.
    + change (takings g _) with (0 + INR k1 * price g t 0 + INR k2 * price g t 1).
      rewrite plus_INR, (price_same_site g t 1 0); [lra|].
      intros. now rewrite !Distance by lia.
    + apply sum_le. intros i I. apply Rmax_lub; [now apply surplus_nonneg|].
      eapply Rle_trans; [|apply (surplus_at_least g t Playable Nash i 0 I)]; [rewrite Worth; lra|].
      intros j J. right. intros a. now rewrite !Distance by (easy || lia).
Qed.

(** No pair is further than 2 in total, so a radius above 1 may be lowered to 1. *)
Lemma welfare_by_groups n x y others pairs K radius :
  grouped n x y others pairs -> K <= INR n -> 0 <= radius -> let r := Rmin radius 1 in
  K * (sqrt 2 - r) + total others (fun i => r - gap (spot x i) y) + credit x y r pairs <=
  K * (sqrt 2 - radius) + sum n (fun i => Rmax 0 (radius - gap (spot x i) y)).
Proof.
  intros [Opposite Sum] Scarce Radius r. assert (Lower : 0 <= radius - r) by (unfold r; piecewise).
  set (gain := fun i => Rmax 0 (radius - gap (spot x i) y) - (radius - r)).
  assert (Groups : total others (fun i => r - gap (spot x i) y) + credit x y r pairs <= sum n gain).
  { rewrite Sum. apply Rplus_le_compat; apply total_le; unfold gain.
    - intros i _. piecewise.
    - intros p Near%Opposite%pair_near. unfold r. piecewise. }
  unfold gain in Groups. rewrite sum_minus, sum_const in Groups. nra.
Qed.

(** In any profile: the first facility serves [m] agents, and the second loses no distance. *)
Lemma rival_welfare n k1 k2 x sites s : profile (euclid 2 n [k1; k2] x sites) s ->
  exists serves m, (m <= k1)%nat /\ sum n (taken serves) = INR m /\
    welfare (euclid 2 n [k1; k2] x sites) s <=
    sqrt 2 * INR (m + k2) - sum n (cost x (spot sites 0) serves).
Proof.
  set (g := euclid 2 n [k1; k2] x sites). intros P.
  exists (fun i => served g s i && (s i =? 0)), (load g s 0).
  split; [apply (load_le g s 0)|]. split; [symmetry; apply INR_count|].
  rewrite (welfare_by_prices g s (fun _ => sqrt 2) P). apply Rplus_le_compat.
  - pose proof (le_INR _ k2 (load_le g s 1)). pose proof (sqrt_pos 2).
    cbn [sum facilities capacities g euclid length]. rewrite plus_INR. nra.
  - apply Rminus_le. unfold Rminus. rewrite Ropp_involutive, <- sum_plus.
    rewrite <- (Rmult_0_r (INR n)), <- sum_const. apply sum_le. intros i _.
    unfold surplus, cost, value. change (reach g) with (sqrt 2). unfold g at 2. rewrite euclid_gap.
    pose proof (gap_nonneg (spot x i) (spot sites (s i))).
    destruct (served g s i), (s i); simpl; lra.
Qed.

(** ** The four cases *)

(** The rival may pass [B] only by λ times as much as the median passes [W]. *)
Lemma ratio_bound best own B W : 0 < W <= own -> 0 <= B ->
  best <= B \/ best <= B + lambda * (own - W) /\ lambda * W <= B -> best <= B / W * own.
Proof.
  intros Own Positive. assert (E : B = B / W * W) by (field; lra).
  revert E. generalize (B / W). intros r -> [|[]].
  - assert (0 <= r) by nra. nra.
  - assert (lambda <= r) by nra. nra.
Qed.

(** [own] is the median's welfare and [best] the rival's, bounded as in the lemmas above. *)
Section Cases.
Variables (n h k1 k2 m : nat) (x : points) (z : point) (serves : nat -> bool) (best own radius : R).
Let y := median_of n h x.
Let K := INR (k1 + k2).
Hypotheses (Sizes : (1 <= k2 <= k1)%nat) (Scarce : (k1 + k2 < n)%nat) (X : in_cube 2 n x).
Hypotheses (Radius : 0 <= radius)
  (Own : K * (sqrt 2 - radius) + sum n (fun i => Rmax 0 (radius - gap (spot x i) y)) <= own).
Hypotheses (Load : (m <= k1)%nat) (Seated : sum n (taken serves) = INR m)
  (Best : best <= sqrt 2 * INR (m + k2) - sum n (cost x z serves)).

Lemma own_by_groups others pairs : grouped n x y others pairs -> exists r, 0 <= r <= 1 /\
  K * (sqrt 2 - r) + total others (fun i => r - gap (spot x i) y) + credit x y r pairs <= own.
Proof.
  intros Groups. exists (Rmin radius 1). split; [clear - Radius; piecewise|].
  eapply Rle_trans; [|exact Own]. apply welfare_by_groups; auto. apply le_INR. lia.
Qed.

Lemma best_by_seats c : (m + k2 <= c)%nat -> best <= sqrt 2 * INR c.
Proof.
  intros C%le_INR. pose proof (sqrt_pos 2).
  pose proof (sum_nonneg n _ (fun i _ => cost_nonneg x z serves i)). nra.
Qed.

(** For even [n] the agents pair off. *)
Lemma even_case : (n = 2 * h)%nat ->
  best <= root_form (min k1 h + k2, 0)%nat / root_form (k1 + k2, k1 + k2)%nat * own.
Proof.
  intros N. destruct sqrt2_facts as [Two Root], (even_groups n h x N X) as (pairs & Groups).
  destruct (own_by_groups _ _ Groups) as (r & Within & Welfare). cbn [total] in Welfare.
  pose proof (credit_nonneg x y r pairs). assert (2 <= K) by (apply (le_INR 2); lia).
  assert (0 <= K * (1 - r)) by nra. unfold root_form. cbn [fst snd INR]. fold K.
  apply ratio_bound; [split; [nra|lra]|pose proof (pos_INR (min k1 h + k2)); nra|].
  destruct (le_lt_dec m h); [left; rewrite Rminus_0_r; apply best_by_seats; lia|right].
  pose proof (grouped_size _ _ _ _ _ Groups) as Size. destruct Groups as [Opposite Sum].
  pose proof (pairs_cost x y z serves r Within pairs Opposite) as Cost.
  rewrite Sum in Seated, Best. rewrite N, mult_INR in Size. cbn [total length INR] in *.
  replace (over_pairs pairs (taken serves) - _) with (INR m - INR h) in Cost by lra.
  assert (Large : 2 * INR m <= K + 2 * INR h /\ K <= 2 * INR h).
  { unfold K. change 2 with (INR 2). rewrite <- !mult_INR, <- plus_INR. split; apply le_INR; lia. }
  rewrite Nat.min_r, plus_INR in * by lia. split.
  - assert (0 <= sqrt 2 * (1 - r) * (K + 2 * INR h - 2 * INR m))
      by (repeat apply Rmult_le_pos; lra).
    assert (lambda * (K * (1 - r) + credit x y r pairs) <= lambda * (own - (sqrt 2 * K - K)))
      by (apply Rmult_le_compat_l; lra).
    lra.
  - replace (lambda * _) with (K * (sqrt 2 * sqrt 2 / 2 - 1 + sqrt 2 / 2)) by field.
    rewrite Two. pose proof (pos_INR k2) as Second. clear - Large Root Second. nra.
Qed.

(** With two seats, the median can serve the two closest of the triple. *)
Lemma two_seats_case : (n = 2 * h + 1)%nat -> (k1 + k2 = 2)%nat ->
  best <= root_form (2, 0)%nat / root_form (4, 4)%nat * own.
Proof.
  intros N TwoSeats. pose proof (proj2 sqrt2_facts).
  destruct (odd_groups n h x N) as (a & b & g & pairs & Close%triple_close & _ & Sum); [lia|easy|].
  pose proof (best_by_seats 2 ltac:(lia)). unfold K in Own. rewrite TwoSeats, Sum in Own.
  set (rest := over_pairs _ _) in Own.
  assert (0 <= rest) by (apply total_nonneg; intros; apply Rplus_le_le_0_compat; apply Rmax_l).
  unfold root_form, close_two in *. fold y in Close. cbn [total fst snd INR] in *.
  apply ratio_bound; [split|..]; try lra. clearbody rest. piecewise.
Qed.

(** With more, it can serve the whole triple. *)
Lemma odd_groups_advantage : (n = 2 * h + 1)%nat -> (3 <= k1 + k2)%nat ->
  let W := root_form (k1 + k2, k1 + k2 - 1)%nat in 0 < W <= own /\
  exists a b g pairs r, triple y (spot x a) (spot x b) (spot x g) /\
    grouped n x y [a; b; g] pairs /\ 0 <= r <= 1 /\ advantage x y r K a b g pairs <= own - W.
Proof.
  intros N Three. pose proof (proj2 sqrt2_facts).
  destruct (odd_groups n h x N) as (a & b & g & pairs & Triple & Groups); [lia|easy|].
  destruct (own_by_groups _ _ Groups) as (r & Within & Welfare).
  unfold root_form. cbn [fst snd]. rewrite minus_INR by lia. fold K y in Triple |- *.
  apply le_INR in Three. fold K in Three. cbn [total INR] in *. split.
  - pose proof (triple_near _ _ _ _ Triple). pose proof (credit_nonneg x y r pairs).
    assert (0 <= (K - 3) * (1 - r)) by (apply Rmult_le_pos; lra). split; [nra|lra].
  - exists a, b, g, pairs, r. do 3 (split; [easy|]). unfold advantage. cbn [total]. lra.
Qed.

Lemma odd_small_case : (n = 2 * h + 1)%nat -> (3 <= k1 + k2)%nat ->
  best <= root_form (k1 + k2, 0)%nat / root_form (k1 + k2, k1 + k2 - 1)%nat * own.
Proof.
  intros N Three. apply ratio_bound; [now apply odd_groups_advantage| |left];
    unfold root_form; cbn [fst snd INR]; rewrite Rminus_0_r.
  - apply Rmult_le_pos; [apply sqrt_pos|apply pos_INR].
  - apply best_by_seats. lia.
Qed.

(** This bound is the better one if [k1 > h]. *)
Lemma odd_large_case : (n = 2 * h + 1)%nat -> (3 <= k1 + k2)%nat ->
  best <= root_form (h + k2 + 1, 1)%nat / root_form (k1 + k2, k1 + k2 - 1)%nat * own.
Proof.
  intros N Three. destruct sqrt2_facts as [Two Root].
  destruct (odd_groups_advantage N Three)
    as (? & a & b & g & pairs & r & Triple & Groups & Within & Gain).
  assert (B : root_form (h + k2 + 1, 1)%nat = sqrt 2 * INR (h + k2) + sqrt 2 - 1)
    by (unfold root_form; cbn [fst snd]; rewrite (plus_INR _ 1); simpl; lra).
  rewrite B. apply ratio_bound; [easy|pose proof (pos_INR (h + k2)); nra|].
  destruct (le_lt_dec m h); [pose proof (best_by_seats (h + k2) ltac:(lia)); lra|right].
  assert (Large : 2 * INR (m - h) + 2 <= K /\ K <= 2 * INR h).
  { unfold K. change 2 with (INR 2). rewrite <- !mult_INR, <- plus_INR. split; apply le_INR; lia. }
  pose proof (grouped_size _ _ _ _ _ Groups) as Size. destruct Groups as [Opposite Sum].
  rewrite N, plus_INR, mult_INR in Size. cbn [length INR] in Size. rewrite Sum in Seated, Best.
  pose proof (odd_cost x y z serves r Within K (m - h) ltac:(lia) (proj1 Large)
    a b g pairs Triple Opposite) as Cost. rewrite minus_INR in Cost, Large by lia.
  specialize (Cost ltac:(lra) ltac:(lra)). rewrite plus_INR in *. split.
  - apply (Rmult_le_compat_l lambda) in Gain; lra.
  - unfold root_form. cbn [fst snd]. rewrite minus_INR by lia. fold K. simpl (INR 1).
    replace (lambda * _) with (K * (sqrt 2 * sqrt 2 / 2 - 1 + sqrt 2 / 2) + lambda) by field.
    rewrite Two. assert (Second : 1 <= INR k2) by (apply (le_INR 1); lia).
    clear - Large Root Second. nra.
Qed.

End Cases.

Lemma median_at_most n k1 k2 : (1 <= k2 <= k1)%nat -> (k1 + k2 < n)%nat ->
  ratio_at_most euclid 2 n [k1; k2] (medians n 2) (plane_median_ratio n k1 k2).
Proof.
  intros Sizes Scarce x sites s t X _ [Profile _] Nash.
  destruct (rival_welfare _ _ _ _ _ _ Profile) as (serves & m & Load & Seated & Best).
  apply (shared_site_welfare _ _ _ _ _ (median_of n (n / 2) x)) in Nash as (radius & Radius & Own);
    [|easy|apply (medians_in_cube 2 n [k1; k2]); [|easy]
     |unfold median_of; now rewrite <- upper_half..].
  - rewrite ratio_by_welfares by easy. unfold best_welfare, median_welfare.
    destruct (halves n) as [[-> N]|[-> N]]; cbn [orb]; compare_nats; try lia.
    + eapply even_case; eassumption.
    + replace (min k1 (n / 2) + k2)%nat with 2%nat by lia. eapply two_seats_case; eassumption.
    + rewrite Nat.min_l by easy. eapply odd_small_case; eassumption || lia.
    + eapply odd_large_case with (m := m); eassumption || lia.
  - repeat split; [easy|repeat apply Forall_cons; auto; lia|simpl; lia].
Qed.

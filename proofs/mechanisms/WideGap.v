(** * The best wide-gap ranks: Theorem 5 *)

From CFLP Require Export TwoSites TwoFacilities.
Open Scope nat_scope.

(** ** A smaller capacity of 2 or more: minimise the formula of Theorem 4 *)

(** The best ranks have [i] agents up to the left site, and [j] from the right site on. *)
Lemma best_wide_gap_spec n k1 k2 : 2 <= k2 <= k1 -> k1 + k2 < n -> exists i i' j,
  best_wide_gap n k1 k2 = [i; i'] /\ i' + j = n + 1 /\ 1 <= i /\ 1 <= j /\
  i + j + k1 + k2 <= n + 2 /\ 2 * (i + k2) <= n + 2 /\
  (k1 < 2 * i \/ n < 2 * (i + k2) \/ i + k1 + k2 = n + 1) /\
  (k2 < 2 * j \/ i + j + k1 + k2 = n + 2).
Proof.
  intros. unfold best_wide_gap. destruct (Nat.eqb_spec k2 1); [lia|].
  set (i := min (k1 / 2 + 1) _).
  assert (1 <= i /\ i + k1 + k2 <= n + 1 /\ 2 * (i + k2) <= n + 2 /\
          (k1 < 2 * i \/ n < 2 * (i + k2) \/ i + k1 + k2 = n + 1)) by lia.
  clearbody i. set (j := min (k2 / 2 + 1) _). exists i, (n + 1 - j), j. split; [easy|]. lia.
Qed.

Lemma large_partner_ratio n k1 k2 : 2 <= k2 <= k1 -> k1 + k2 < n ->
  wide_gap (best_wide_gap n k1 k2) /\
  ratio_is n [k1; k2] (best_wide_gap n k1 k2) (best_wide_gap_ratio n k1 k2).
Proof.
  intros Sizes Scarce. unfold best_wide_gap_ratio. destruct (Nat.eqb_spec k2 1); [lia|].
  destruct (best_wide_gap_spec n k1 k2 Sizes Scarce) as (i & i' & j & -> & ?). split.
  - intros [|] ?; simpl in *; lia.
  - cbn [hd last]. apply theorem_4_proof; [apply setting_two|..]; lia.
Qed.

(** Other ranks have fewer agents outside one of the sites, and lose more there. *)
Lemma large_partner_best n k1 k2 i1 i2 r : 2 <= k2 <= k1 -> setting n [k1; k2] [i1; i2] ->
  i1 + (k1 + k2 - 1) <= i2 -> capped n [k1; k2] [i1; i2] r -> (best_wide_gap_ratio n k1 k2 <= r)%Q.
Proof.
  intros Sizes Setting Gap Capped.
  apply (ratio_at_most_cap _ _ _ _ _ (theorem_4_proof n k1 k2 i1 i2 Setting ltac:(lia) Gap))
    in Capped.
  apply setting_two in Setting.
  apply wide_gap_ratio_le in Capped as (Middle & Left & Right); [|lia].
  unfold best_wide_gap_ratio. destruct (Nat.eqb_spec k2 1); [lia|].
  destruct (best_wide_gap_spec n k1 k2) as (i & i' & j & -> & ? & ? & ? & ? & ? & I & J); [lia..|].
  apply wide_gap_ratio_le; [lia|]. cbn [hd last]. split; [easy|]. split.
  - clear J. destruct (le_lt_dec i1 i).
    + against Left. right. clear I Left. compare_nats; cbn [andb]; lia.
    + generalize (if (i =? n - (k1 + k2) + 1) && (i <? k2) then 1 else 0). intros e.
      apply (within_either _ _ Middle Right).
      destruct I as [|[|]]; [left; right|right; right|]; lia.
  - clear I. destruct J; [against Middle; right; lia|].
    destruct (le_lt_dec i' i2); [against Right; right; lia|].
    destruct (Nat.eqb_spec i1 (n - (k1 + k2) + 1)); [lia|].
    against Left. right. cbn [andb]. lia.
Qed.

(** ** A smaller capacity of 1: every gap is stable, and the larger facility takes the median *)

Lemma unit_ratio_le n k1 r : 1 <= k1 -> k1 + 1 < n -> (best_wide_gap_ratio n k1 1 <= r)%Q <->
  within r (2 + min (2 * k1) (2 * (n / 2) + 1)) (k1 + 3) /\
  within r (2 * (1 + min k1 (n / 2 + 1))) (2 * (1 + min k1 (n / 2))).
Proof.
  intros. unfold best_wide_gap_ratio. cbn [Nat.eqb]. rewrite Q.max_lub_iff, <- within_double.
  split.
  - intros (First & ?).
    assert (1 <= r)%Q by (eapply Qle_trans; [|exact First]; apply fraction_above_1; lia).
    split; apply fraction_within; auto; lia.
  - intros (? & ?). split; apply within_fraction; auto; lia.
Qed.

Lemma unit_partner_best n k1 i1 i2 r : setting n [k1; 1] [i1; i2] -> i1 < i2 ->
  capped n [k1; 1] [i1; i2] r -> (best_wide_gap_ratio n k1 1 <= r)%Q.
Proof.
  intros Setting ? Capped. pose proof (proj1 (setting_two _ _ _ _ _) Setting).
  apply unit_ratio_le; [lia..|]. split; [apply (unit_partner n k1 i1 i2); auto; lia|].
  destruct (le_lt_dec (2 * i1 + 1) n).
  - against (left_crowded Capped i1 _ ltac:(lia) (share_second _ _)).
    two_seats. unfold dominated. welfare_lia.
  - destruct i1 as [|a]; [lia|].
    against (right_crowded Capped a _ ltac:(lia) (share_second _ _)).
    two_seats. unfold dominated. welfare_lia.
Qed.

Lemma unit_partner_upper n k1 r : 1 <= k1 -> k1 + 1 < n ->
  (best_wide_gap_ratio n k1 1 <= r)%Q -> listed_within n [k1; 1] (best_wide_gap n k1 1) r.
Proof.
  intros ? ? (Middle & Right)%unit_ratio_le; [|easy..]. unfold best_wide_gap, median.
  cbn [Nat.eqb].
  assert (Half : 2 * (n / 2) <= n <= 2 * (n / 2) + 1) by lia. set (h := n / 2) in *.
  assert (exists a, min ((n + 1) / 2) (n - 2) = S a /\ (a + h + 1 = n \/ n = 3 /\ a = 0))
    as (a & -> & ?) by (exists (min ((n + 1) / 2) (n - 2) - 1); lia).
  clearbody h. destruct n as [|last]; [lia|]. apply listed_two; [lia| |].
  - intros A ?%share_two_sides; [|easy].
    split; [|split; [|split]]; against Right;
      [left|left|unfold dominated|left]; welfare_lia.
  - intros A B Splits. destruct (splits_shares _ _ _ Splits)
      as (?%share_two_sides & ?%share_two_sides);
      [|easy..]. apply splits_le in Splits. rewrite sum_two in Splits.
    split; [|split]; against Middle; [right|left|unfold dominated]; welfare_lia.
Qed.

Lemma unit_partner_ratio n k1 : 1 <= k1 -> k1 + 1 < n ->
  wide_gap (best_wide_gap n k1 1) /\
  ratio_is n [k1; 1] (best_wide_gap n k1 1) (best_wide_gap_ratio n k1 1).
Proof.
  intros Large Scarce. pose proof (unit_partner_upper n k1 _ Large Scarce (Qle_refl _)) as Upper.
  unfold best_wide_gap in *. cbn [Nat.eqb] in *. set (i := min _ _) in *.
  assert (1 <= i /\ i + 1 < n) by (unfold i, median; lia). clearbody i.
  assert (Setting : setting n [k1; 1] [i; n]) by (apply setting_two; lia).
  split; [intros [|] ?; simpl in *; lia|]. apply ratio_exactly; auto.
  - apply theorem_3_proof; auto; lia.
  - apply (unit_ratio_le n k1 _ Large Scarce), Qle_refl.
  - intros r. apply unit_partner_best; auto; lia.
Qed.

(** ** Both cases *)

Lemma best_wide_gap_exact n k1 k2 : 1 <= k2 <= k1 -> k1 + k2 < n ->
  wide_gap (best_wide_gap n k1 k2) /\
  ratio_is n [k1; k2] (best_wide_gap n k1 k2) (best_wide_gap_ratio n k1 k2).
Proof.
  intros. destruct (Nat.eq_dec k2 1) as [->|];
    [apply unit_partner_ratio|apply large_partner_ratio]; lia.
Qed.

Lemma theorem_5_ratio_proof : theorem_5_ratio.
Proof. intros n k1 k2 ? ?. now apply best_wide_gap_exact. Qed.

(** No ES ranks two or more apart do better, in either order. *)
Lemma best_wide_gap_lower n k1 k2 i1 i2 r : k2 <= k1 -> i1 + 1 < i2 \/ i2 + 1 < i1 ->
  ratio_is n [k1; k2] [i1; i2] r -> (best_wide_gap_ratio n k1 k2 <= r)%Q.
Proof.
  intros Sizes Apart Ratio. pose proof Ratio as (Setting & Stable & _).
  apply ratio_capped in Ratio. apply (ES_two _ _ _ _ _ Setting) in Stable.
  pose proof (proj1 (setting_two _ _ _ _ _) Setting).
  assert (Ordered : forall a b, setting n [k1; k2] [a; b] -> capped n [k1; k2] [a; b] r -> a < b ->
            (2 <= k2 -> a + (k1 + k2 - 1) <= b) -> (best_wide_gap_ratio n k1 k2 <= r)%Q).
  { intros a b ? ? ? ?. destruct (Nat.eq_dec k2 1) as [->|];
      [apply (unit_partner_best n k1 a b)|apply (large_partner_best n k1 k2 a b)]; auto; lia. }
  destruct Apart.
  - apply (Ordered i1 i2); auto; lia.
  - apply (Ordered (n + 1 - i1) (n + 1 - i2));
      [apply setting_two; lia|now apply (capped_mirror n _ [i1; i2])|lia..].
Qed.

Lemma theorem_5_proof : theorem_5.
Proof.
  intros n k1 k2 Sizes Scarce. destruct (best_wide_gap_exact n k1 k2 Sizes Scarce).
  split; [easy|]. eexists. split; [eassumption|]. intros other r Wide Ratio.
  destruct (two_ranks _ _ _ _ (proj1 Ratio)) as (i1 & i2 & ->).
  specialize (Wide 0 ltac:(auto)). simpl in Wide.
  apply (best_wide_gap_lower n k1 k2 i1 i2); auto; lia.
Qed.

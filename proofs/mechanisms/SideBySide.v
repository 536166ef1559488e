(** * Two facilities at consecutive ranks *)

From CFLP Require Export TwoFacilities.
Open Scope nat_scope.

Lemma side_by_side_ES n k1 k2 i : setting n [k1; k2] [i; i + 1] -> ES n [k1; k2] [i; i + 1].
Proof. intros. apply (theorem_7_proof _ _ _ i); auto. Qed.

(** ** The worst instance *)

Lemma side_by_side_six_proof : side_by_side_six.
Proof.
  intros n k1 k2 i Setting.
  destruct (short_list_proof _ _ _ Setting (side_by_side_ES _ _ _ _ Setting))
    as (q & a & b & Cut & ?).
  exists q, a, b. split; [|easy]. revert Cut. cbn [short_cuts flat_map filter]. two_seats.
  rewrite Nat.add_sub. simpl. tauto.
Qed.

(** If the facilities are apart, move one agent so that they meet. With a capacity of 2 or more the
    mechanism loses at least as much by that as any placement. *)
Lemma side_by_side_together_proof : side_by_side_together.
Proof.
  intros n k1 k2 i Setting ? ?. pose proof (proj1 (setting_two _ _ _ _ _) Setting).
  apply worst_among; auto using side_by_side_ES; [exists (i - 1), (i - 1); simpl; intuition lia|].
  destruct i as [|c]; [lia|]. replace (S c - 1) with c by lia.
  replace (S c + 1) with (S (S c)) by lia.
  intros ? ? ? ? [i A Site Share|a A Site Share|a b A B Site Site' ? Splits].
  - eexists (S (S c)), (S (S c)), _, _. split; [simpl; auto|].
    split; [apply (after_site _ _ _ _ A); simpl; auto|]. apply splits_le in Share. revert Share.
    destruct Site as [<-|[<-|[]]]; two_seats; right; welfare_lia.
  - eexists c, c, _, _. split; [simpl; auto|].
    split; [apply (before_site _ _ _ _ A); simpl; auto|]. apply splits_le in Share. revert Share.
    destruct Site as [[= <-]|[[= <-]|[]]]; two_seats; right; welfare_lia.
  - eexists c, (S (S c)), _, _. split; [simpl; auto|].
    split; [apply (around_sites _ _ _ _ _ A B); simpl; auto|].
    destruct (doubled_step n (k1 + k2) c (S c) A B); [lia|].
    destruct Site as [[= <-]|[[= <-]|[]]], Site' as [<-|[<-|[]]]; try (exfalso; lia);
      two_seats; right; lia.
Qed.

Lemma side_by_side_ratio_proof : side_by_side_ratio.
Proof.
  intros n k1 k2 i K ? ? ? ?. subst K.
  assert (Setting : setting n [k1; k2] [i; i + 1]) by (apply setting_two; lia).
  assert (Self := within_self (2 * (k1 + k2)) (k1 + k2 + 2) ltac:(lia)).
  apply ratio_exactly; auto using side_by_side_ES; [apply Self|..];
    (destruct i as [|a]; [lia|]); rewrite (Nat.add_1_r (S a)).
  - apply listed_two; [lia|intros A Splits%splits_le|intros A B Splits%splits_le];
      rewrite sum_two in Splits; split_all; against Self; right; welfare_lia.
  - intros r Capped. apply within_fraction; [|lia].
    against (middle_crowded Capped a (S (S a)) _ _ ltac:(lia) (share_first _ _)).
    two_seats. right. welfare_lia.
Qed.

(** ** The best ranks *)

Section Best.
Variables (n k1 k2 h a : nat).
Hypothesis Sizes : 1 <= k2 <= k1 /\ k1 + k2 < n.
(** The median has [a] ranks below it and [h] above. *)
Hypothesis Middle : a + 1 + h = n /\ a <= h <= a + 1.

(** Three cuts decide the ratio at the median: both sites' agents at 1/2, the larger facility's
    alone there, and a split just before the sites. *)
Definition three_terms r :=
  within r (2 * k2 + min (2 * k1) (min (k1 + a) (2 * a + 2))) (k1 + k2 + 2) /\
  within r (2 * k2 + min (2 * k1) (2 * h + 1)) (k1 + 2 * k2 + 1) /\
  within r (2 * (k2 + min k1 (h + 1))) (2 * (h + 1)).

Lemma three_terms_suffice r : three_terms r -> listed_within n [k1; k2] [S a; S (S a)] r.
Proof.
  intros (Both & Larger & Split). apply listed_two; [lia| |].
  - intros A ?%share_two_sides; [|lia].
    split_all; against Split; [left|right|right|left]; welfare_lia.
  - intros A B Splits.
    destruct (splits_shares _ _ _ Splits) as (?%share_two_sides & ?%share_two_sides); [|lia..].
    pose proof (splits_le _ _ _ Splits) as Le. rewrite sum_two in Le.
    split; [|split]; [against Larger; right; welfare_lia..|].
    replace (S (S a) - a) with 2 by lia. apply splits_two in Splits.
    destruct (le_lt_dec n 4); [against Larger|against Both];
      right; welfare_lia.
Qed.

(** Any two consecutive ranks in the left half have three cuts that are as bad. *)
Lemma three_terms_needed c i1 i2 r :
  c < h -> i1 = S c /\ i2 = S (S c) \/ i1 = S (S c) /\ i2 = S c ->
  capped n [k1; k2] [i1; i2] r -> three_terms r.
Proof.
  intros Left Ranks Capped.
  assert (Unit : k2 = 1 -> within r (2 + min (2 * k1) (2 * h + 1)) (k1 + 3)).
  { intros ->. replace h with (n / 2) by lia.
    apply (unit_partner n k1 i1 i2); [apply setting_two; lia|lia|easy]. }
  generalize (left_crowded Capped (S (S c)) _ ltac:(lia) (share_first _ _)),
    (left_crowded Capped (S (S c)) _ ltac:(lia) (share_second _ _)),
    (middle_crowded Capped c (S (S c)) _ _ ltac:(lia) (share_second _ _)).
  two_seats. clear Ranks Capped. rewrite Nat.sub_diag, !Nat.sub_0_r.
  replace (2 * _ + (S (S c) - c) - _) with (k1 + k2 + 2) by lia. intros Large Small Both.
  assert (First : within r (2 * k2 + min (2 * k1) (min (k1 + a) (2 * a + 2))) (k1 + k2 + 2)).
  { destruct (le_lt_dec k2 c); [against Both|against Small];
      right; welfare_lia. }
  split; [easy|]. split.
  - destruct (Nat.eq_dec k2 1) as [One|];
      [against (Unit One)|against First]; right; lia.
  - against Large. right. welfare_lia.
Qed.

End Best.

Lemma best_side_by_side_proof : best_side_by_side.
Proof.
  intros n k1 k2 Sizes Scarce. split; [exists (median n); now left|].
  assert (exists h a, median n = S a /\ a + 1 + h = n /\ a <= h <= a + 1) as (h & a & -> & Middle)
    by (exists (n / 2), (median n - 1); unfold median; lia).
  assert (Setting : setting n [k1; k2] [S a; S a + 1]) by (apply setting_two; lia).
  destruct (has_some_ratio _ _ _ Setting (side_by_side_ES _ _ _ _ Setting)) as (q & Ratio).
  exists q. split; [easy|]. intros other r (i & Ranks) Other.
  apply (ratio_at_most _ _ _ _ _ Ratio (ratio_above_1 _ _ _ _ Other)). rewrite Nat.add_1_r.
  apply (three_terms_suffice n k1 k2 h); auto.
  destruct (two_ranks _ _ _ _ (proj1 Other)) as (i1 & i2 & ->).
  assert (i1 = i /\ i2 = i + 1 \/ i1 = i + 1 /\ i2 = i) by (destruct Ranks as [[= ]|[= ]]; auto).
  pose proof (proj1 (setting_two _ _ _ _ _) (proj1 Other)). apply ratio_capped in Other.
  destruct (le_lt_dec i h).
  - apply (three_terms_needed n _ _ _ _ (conj Sizes Scarce) Middle (i - 1) i1 i2); auto; lia.
  - apply (three_terms_needed n _ _ _ _ (conj Sizes Scarce) Middle (n - i - 1) (n + 1 - i1)
        (n + 1 - i2));
      [lia..|now apply (capped_mirror n _ [i1; i2])].
Qed.

(** Reflection keeps the ratio. *)
Lemma best_side_by_side_mirrored_proof : best_side_by_side_mirrored.
Proof.
  intros n k1 k2 Sizes Scarce. split; [exists (n / 2); now right|].
  destruct (best_side_by_side_proof n k1 k2 Sizes Scarce) as (_ & q & Ratio & Best).
  assert (Setting : setting n [k1; k2] [n / 2 + 1; n / 2]) by (apply setting_two; lia).
  destruct (has_some_ratio _ _ _ Setting) as (r & Mirrored);
    [apply (theorem_7_proof _ _ _ (n / 2)); auto|].
  exists r. split; [easy|]. intros other q' Beside Other.
  apply Qle_trans with q; [|eauto]. apply (ratio_at_most_cap _ _ _ _ _ Mirrored).
  replace [n / 2 + 1; n / 2] with (mirror n [median n; median n + 1])
    by (unfold mirror, median; cbn [map]; f_equal; [|f_equal]; lia).
  now apply capped_mirror, ratio_capped.
Qed.

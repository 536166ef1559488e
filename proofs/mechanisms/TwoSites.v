(** * Two sites far apart: Theorems 4 and 11

    Only three cuts matter: the left site's agent alone at 1/2, a split just after it, and a split
    just before the right site. The optimum fills every seat on each of them, unless the sites are
    as far right or left as the gap allows. *)

From CFLP Require Export Bounds Capacities.
Open Scope nat_scope.

(** The three terms of [wide_gap_ratio], as pairs of doubled welfares. *)
Lemma wide_gap_ratio_le n k1 k2 i1 i2 s r : 1 <= k2 <= k1 ->
  let K := k1 + k2 in let e := if (i1 =? n - K + 1) && (i1 <? s) then 1 else 0 in
  (wide_gap_ratio n k1 k2 i1 i2 s <= r)%Q <->
  within r (2 * K) (2 * k2 + k1 + 1) /\ within r (2 * (K - e)) (2 * (k2 + i1)) /\
  within r (2 * K) (2 * (k1 + n - i2 + 1)).
Proof.
  intros Sizes K e. unfold wide_gap_ratio. fold K e. rewrite !Q.max_lub_iff, <- !within_double.
  split.
  - intros (First & ? & ?).
    assert (1 <= r)%Q by (eapply Qle_trans; [|exact First]; apply fraction_above_1; lia).
    split; [|split]; apply fraction_within; auto; lia.
  - intros (? & ? & ?). split; [|split]; apply within_fraction; auto; lia.
Qed.

Section TwoSites.
Variables (n : nat) (k ranks : list nat) (k1 k2 i1 i2 s : nat).
Hypothesis Setting : setting n k ranks.
Hypothesis Sites : Forall (fun i => i = i1 \/ i = i2) ranks.
Hypothesis Seats : forall t,
  seats k ranks t = (if i1 <=? t then k1 else 0) + (if i2 <=? t then k2 else 0).
Hypothesis Total : list_sum k = k1 + k2.
Hypothesis Sizes : 1 <= s <= k2 /\ k2 <= k1.
Hypothesis Gap : 1 <= i1 /\ i1 + (k1 + k2) <= i2 + 1 /\ i2 <= n.
Hypothesis Smallest : share k s /\ forall A, share k A -> A = 0 \/ s <= A.

Local Lemma scarce : k1 + k2 < n.
Proof. rewrite <- Total. apply (setting_scarce _ _ _ Setting). Qed.

Local Lemma seats_before t : t < i1 -> seats k ranks t = 0.
Proof. rewrite Seats. compare_nats; lia. Qed.

Local Lemma seats_between t : i1 <= t < i2 -> seats k ranks t = k1.
Proof. rewrite Seats. compare_nats; lia. Qed.

Local Lemma seats_after t : i2 <= t -> seats k ranks t = k1 + k2.
Proof. rewrite Seats. compare_nats; lia. Qed.

Ltac site_seats := repeat first
  [rewrite seats_before by lia|rewrite seats_between by lia|rewrite seats_after by lia].

Lemma two_sites_upper r : (wide_gap_ratio n k1 k2 i1 i2 s <= r)%Q -> listed_within n k ranks r.
Proof.
  pose proof scarce.
  intros (Middle & Left & Right)%wide_gap_ratio_le; [|lia]. rewrite Forall_forall in Sites.
  intros ? ? ? ? [i A Site%Sites Share|a A Site%Sites Share|
                  a b A B Site%Sites Site'%Sites ? Splits];
    rewrite Total.
  - against Left. clear Left Middle Right.
    pose proof (proj2 Smallest A Share). apply splits_le in Share.
    destruct Site as [->| ->]; site_seats; [right|left; welfare_lia].
    compare_nats; cbn [andb]; welfare_lia.
  - against Right. apply splits_le in Share.
    destruct Site; site_seats; [left|right]; welfare_lia.
  - against Middle. apply splits_le in Splits. rewrite Total in Splits.
    pose proof (doubled_le n _ a b A B Splits).
    right. destruct Site, Site'; [| |lia|]; site_seats; lia.
Qed.

Lemma two_sites_lower r : capped n k ranks r -> (wide_gap_ratio n k1 k2 i1 i2 s <= r)%Q.
Proof.
  intros Capped. pose proof scarce. apply wide_gap_ratio_le; [lia|].
  assert (All : share k (k1 + k2)) by (rewrite <- (seats_after i2) by lia; now apply seats_splits).
  (** A share that leaves no seat empty at the left site's split, if there is one. *)
  assert (Fit : exists A, share k A /\ 
    (A = 0 /\ (i1 + k1 + k2 <= n \/ i1 < s) \/ A = s /\ s <= i1 /\ n < i1 + k1 + k2)).
  { assert ((i1 + k1 + k2 <= n \/ i1 < s) \/ s <= i1 /\ n < i1 + k1 + k2) as [|] by lia;
      [exists 0; auto using share_none|exists s; tauto]. }
  destruct Fit as (A & Share & Fit).
  generalize (left_crowded Capped i1 A ltac:(lia) Share),
    (right_crowded Capped (i2 - 1) _ ltac:(lia) All),
    (middle_crowded Capped (i1 - 1) i1 A A ltac:(lia) Share).
  rewrite Total. site_seats. intros Left Right Middle.
  assert (Right' : within r (2 * (k1 + k2)) (2 * (k1 + n - i2 + 1))).
  { apply (within_either _ _ Left Right). 
    destruct (Nat.eq_dec i2 (k1 + k2)); [left|right]; right; welfare_lia. }
  split; [|split; [|easy]].
  - assert (i1 + k1 + k2 <= n \/ s < i1 \/ i1 <= s /\ i2 = n /\ n < i1 + k1 + k2)
      as [|[|]] by lia.
    1, 2: against Middle; right; welfare_lia.
    apply (within_either _ _ Left Right'). 
    destruct (le_lt_dec (2 * k2) k1); [left|right]; right; welfare_lia.
  - against Left. right. compare_nats; cbn [andb]; welfare_lia.
Qed.

Lemma two_sites_ratio : ratio_is n k ranks (wide_gap_ratio n k1 k2 i1 i2 s).
Proof.
  apply ratio_exactly; auto using two_sites_lower, two_sites_upper, Qle_refl.
  - apply (ES_two_groups n k ranks i1 i2); auto. lia.
  - apply Q.max_le_iff. left. apply fraction_above_1. lia.
Qed.

End TwoSites.

Lemma theorem_4_proof : theorem_4.
Proof.
  intros n k1 k2 i1 i2 Setting ? ?. pose proof (proj1 (setting_two _ _ _ _ _) Setting).
  apply two_sites_ratio; auto using sum_two; [lia..|].
  split; [apply share_second|]. intros A ?%share_two. lia.
Qed.

Lemma seats_repeat_app k c a rest ranks t : seats (repeat k c ++ rest) (repeat a c ++ ranks) t =
  (if a <=? t then c * k else 0) + seats rest ranks t.
Proof. induction c; cbn [repeat app]; rewrite ?seats_cons, ?IHc; compare_nats; lia. Qed.

Lemma theorem_11_proof : theorem_11.
Proof.
  intros n m k a b Many Setting Gap. unfold all_aside in *.
  assert (Halves : m = (m + 1) / 2 + m / 2 /\ 1 <= m / 2 <= (m + 1) / 2) by lia.
  set (c := (m + 1) / 2) in *. set (d := m / 2) in *. clearbody c d. destruct Halves as (-> & ?).
  assert (1 <= a <= n /\ 1 <= b <= n).
  { split; apply (setting_rank _ _ _ _ Setting), in_or_app; [left; destruct c|right; destruct d];
      simpl; auto; lia. }
  assert (1 <= k) by now apply setting_equal in Setting.
  apply two_sites_ratio; auto.
  - apply Forall_app. split; apply Forall_repeat; auto.
  - intros t. rewrite repeat_app, <- (app_nil_r (repeat k d)), <- (app_nil_r (repeat b d)).
    rewrite !seats_repeat_app. change (seats [] [] t) with 0. lia.
  - rewrite sum_repeat. lia.
  - nia.
  - lia.
  - split; [apply share_equal; exists 1; lia|]. intros A ([|e] & ? & ->)%share_equal; lia.
Qed.

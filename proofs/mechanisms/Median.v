(** * All facilities at one rank: Theorems 6 and 12

    At the median, the worst cut has the median agent alone at 1/2. The optimum then divides its
    seats between 0 and 1 as evenly as the capacities allow. *)

From CFLP Require Export Bounds Capacities.
Open Scope nat_scope.

(** [H] is the largest share that is at most half of the seats. *)
Definition smaller_half k H := share k H /\ 2 * H <= list_sum k /\
  forall A, share k A -> A <= H \/ list_sum k <= A + H.

Lemma smaller_half_exists k : exists H, smaller_half k H.
Proof.
  destruct (largest_share k (list_sum k / 2)) as (H & ? & ? & Largest).
  exists H. split; [easy|]. split; [lia|]. intros A Share.
  generalize (Largest A Share), (Largest _ (splits_mirror _ _ _ Share)). lia.
Qed.

Lemma seats_together k ranks i t : length ranks = length k -> Forall (eq i) ranks ->
  seats k ranks t = if i <=? t then list_sum k else 0.
Proof.
  intros L Same. rewrite Forall_nth in Same.
  compare_nats; [apply seats_all|apply seats_none]; intros j J; rewrite <- Same; lia.
Qed.

Section Median.
Variables (n : nat) (k : list nat) (H : nat).
Hypothesis Setting : setting n k (repeat (median n) (length k)).
Hypothesis Half : smaller_half k H.
Let K := list_sum k.
Let best := min (2 * K) (2 * H + 2 * (n / 2) + 1).

Local Lemma seats_scarce : 1 <= K < n.
Proof.
  destruct Setting as (? & Positive & ? & _). destruct Positive; [easy|]. simpl in *. lia.
Qed.

Lemma median_upper : listed_within n k (repeat (median n) (length k)) (best // (K + 1)).
Proof.
  pose proof seats_scarce. destruct Half as (_ & Small & Far). fold K in Small, Far.
  assert (Self : within (best // (K + 1)) best (K + 1)) by (apply within_self; lia).
  intros a b W O Listed. against Self. clear Self.
  destruct Listed as [i A ->%repeat_spec Share|a A Site%repeat_spec Share|
                      a b A B Site%repeat_spec ->%repeat_spec _ Splits];
    rewrite !(seats_together _ _ (median n)) by auto using repeat_length, Forall_repeat;
    fold K; unfold median in *; right.
  1, 2: pose proof (Far A Share); apply splits_le in Share; fold K in Share;
    compare_nats; try (exfalso; lia); welfare_lia.
  destruct (splits_shares _ _ _ Splits) as (ShareA%Far & ShareB%Far). apply splits_le in Splits.
  fold K in Splits. compare_nats; try (exfalso; lia). welfare_lia.
Qed.

(** Left of the median, the same cut is no better, or a split has a ratio of 2 or more. *)
Lemma left_of_median ranks i r : length ranks = length k -> Forall (eq i) ranks ->
  1 <= i <= median n -> capped n k ranks r -> (best // (K + 1) <= r)%Q.
Proof.
  intros L Same Rank Capped. pose proof seats_scarce.
  destruct Half as (Share & Small & _). fold K in Small.
  unfold median in Rank. apply within_fraction; [|lia]. destruct (le_lt_dec i H).
  - against (left_crowded Capped i H ltac:(lia) Share).
    rewrite (seats_together _ _ i), Nat.leb_refl by easy. fold K. right. welfare_lia.
  - against (middle_crowded Capped (i - 1) i H H ltac:(lia) Share).
    rewrite !(seats_together _ _ i) by easy. fold K. right.
    compare_nats; try (exfalso; lia). welfare_lia.
Qed.

Lemma median_ratio_any : ratio_is n k (repeat (median n) (length k)) (best // (K + 1)).
Proof.
  pose proof seats_scarce. apply ratio_exactly; auto using median_upper.
  - apply (theorem_7_proof _ _ _ (median n)); auto using Forall_repeat.
  - apply fraction_above_1. lia.
  - intros r. apply left_of_median with (median n); auto using repeat_length, Forall_repeat.
    unfold median. lia.
Qed.

Lemma median_best : best_among all_in_one n k (repeat (median n) (length k)).
Proof.
  split; [exists (median n); now apply Forall_repeat|].
  eexists. split; [apply median_ratio_any|]. intros other r (i & Same) Ratio.
  pose proof seats_scarce.
  pose proof (setting_length _ _ _ (proj1 Ratio)) as L.
  assert (1 <= i <= n).
  { apply (setting_rank _ _ _ _ (proj1 Ratio)). destruct Same; [|now left].
    destruct k; [simpl in *; lia|easy]. }
  apply ratio_capped in Ratio. destruct (le_lt_dec i (median n)).
  - now apply (left_of_median other i).
  - apply (left_of_median (mirror n other) (n + 1 - i)); auto using capped_mirror; unfold mirror.
    + now rewrite map_length.
    + apply Forall_map. revert Same. apply Forall_impl. now intros ? ->.
    + unfold median in *. lia.
Qed.

End Median.

Lemma setting_median n k : k <> [] -> Forall (fun c => 1 <= c) k -> list_sum k < n ->
  setting n k (repeat (median n) (length k)).
Proof.
  repeat split; auto using repeat_length. apply Forall_repeat. unfold median. lia.
Qed.

Lemma median_is_best_proof : median_is_best.
Proof.
  intros n k ? ? ?. destruct (smaller_half_exists k) as (half & ?).
  apply (median_best n k half); auto using setting_median.
Qed.

Lemma theorem_6_best_proof : theorem_6_best.
Proof.
  intros n k1 k2 ? ?. apply (median_is_best_proof n [k1; k2]); [easy| |now rewrite sum_two].
  repeat apply Forall_cons; auto; lia.
Qed.

Lemma theorem_6_ratio_proof : theorem_6_ratio.
Proof.
  intros n k1 k2 ? ?. unfold median_ratio.
  replace (2 * k2 + _) with (min (2 * (k1 + k2)) (2 * k2 + 2 * (n / 2) + 1)) by lia.
  rewrite <- (sum_two k1 k2). apply (median_ratio_any n [k1; k2]).
  - apply setting_two. unfold median. lia.
  - split; [apply share_second|]. rewrite sum_two. split; [lia|]. intros A ?%share_two. lia.
Qed.

Lemma theorem_12_proof : theorem_12.
Proof.
  intros n m k ? ? ?.
  assert (Half : smaller_half (repeat k m) (m / 2 * k)).
  { split; [apply splits_equal; lia|]. rewrite sum_repeat.
    assert (2 * (m / 2) <= m <= 2 * (m / 2) + 1) by lia. generalize dependent (m / 2). intros h ?.
    split; [nia|]. intros A (c & ? & ->)%share_equal. destruct (le_lt_dec c h); [left|right]; nia.
    }
  apply (median_ratio_any n) in Half;
    [|apply setting_median; [now destruct m|now apply Forall_repeat|now rewrite sum_repeat]].
  rewrite repeat_length, sum_repeat in Half. unfold many_median_ratio.
  rewrite <- Nat.div2_div in Half. pose proof (Nat.div2_odd m) as Parity.
  set (h := Nat.div2 m) in *. clearbody h.
  destruct (Nat.odd m); cbn [Nat.b2n andb] in *; [replace (m - 1) with (2 * h) by lia|];
    subst m; compare_nats; (eapply ratio_is_Qeq; [|exact Half]); apply fraction_same; lia.
Qed.

(** ** The remark after Theorem 12 *)

(** The ratio falls short of 2 by this many parts in mk + 1. *)
Definition shortfall n m k :=
  if Nat.odd m && (n <? (m + 1) * k) then (m + 1) * k + 1 - 2 * (n / 2) else 2.

Lemma many_median_shortfall n m k : 1 <= m ->
  (many_median_ratio n m k == 2 - shortfall n m k // (m * k + 1))%Q.
Proof.
  intros Some. assert (Parts : forall a c, a + c = (m * k + 1) + (m * k + 1) ->
                                (a // (m * k + 1) == 2 - c // (m * k + 1))%Q).
  { intros a c Sum%(f_equal as_Q). pose proof (as_Q_plus a c) as Left.
    rewrite Sum, as_Q_plus, <- (fraction_times a (m * k + 1)), <- (fraction_times c (m * k + 1))
      in Left by lia.
    assert (0 < as_Q (m * k + 1))%Q by (apply (as_Q_lt 0); lia). Lqa.nra. }
  unfold many_median_ratio, shortfall. assert ((m - 1) * k + k = m * k) by nia.
  destruct (Nat.odd m); compare_nats; cbn [andb]; apply Parts; lia.
Qed.

Lemma after_theorem_12_proof : after_theorem_12.
Proof.
  intros m k Some Seats. cbv zeta. unfold fewest_agents_ratio.
  set (c := if Nat.odd m then _ else _).
  assert (Fewest : shortfall (m * k + 1) m k = c).
  { unfold shortfall, c. generalize (Nat.div2_odd (m * k)). rewrite Nat.odd_mul.
    destruct (Nat.odd m), (Nat.odd k); compare_nats; cbn [andb Nat.b2n]; lia. }
  split.
  { eapply ratio_is_Qeq, theorem_12_proof; try lia. now rewrite many_median_shortfall, Fewest. }
  intros n q Ratio. pose proof (proj1 Ratio) as (_ & _ & Scarce & _)%setting_equal.
  rewrite (ratio_unique _ _ _ _ _ Ratio (theorem_12_proof n m k Some ltac:(lia) Scarce)),
    many_median_shortfall by easy.
  assert (0 < shortfall n m k <= c /\ c <= k + 1) as ([] & ?).
  { rewrite <- Fewest. unfold shortfall. destruct (Nat.odd m); compare_nats; cbn [andb]; lia. }
  assert (shortfall n m k // (m * k + 1) <= c // (m * k + 1) <= 2 // m)%Q
    by (split; apply fraction_compare; nia).
  assert (~ (shortfall n m k // (m * k + 1) <= 0 // 1)%Q) by (rewrite fraction_compare; lia).
  change (0 // 1) with 0%Q in *. Lqa.lra.
Qed.

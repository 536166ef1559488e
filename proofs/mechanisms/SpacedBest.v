(** * The best ranks for equal facilities: Theorem 10 and the bounds 4/3 and 1 + 1/(2m - 1) *)

From CFLP Require Export Spaced TwoSites.
Open Scope nat_scope.

(** ** Ranks with every gap exactly 2k - 1 *)

Lemma nth_progression first gap m j : j < m -> nth j (progression first gap m) 0 = first + gap * j.
Proof.
  intros. unfold progression. set (f := fun j => _).
  rewrite (nth_indep _ 0 (f 0)) by now rewrite map_length, seq_length.
  now rewrite map_nth, seq_nth.
Qed.

Lemma length_progression first gap m : length (progression first gap m) = m.
Proof. unfold progression. now rewrite map_length, seq_length. Qed.

Lemma progression_valid n m k first gap : 1 <= m -> 1 <= k -> m * k < n ->
  1 <= first -> first + gap * (m - 1) <= n ->
  setting n (repeat k m) (progression first gap m) /\ gaps_at_least gap (progression first gap m).
Proof.
  split.
  - apply setting_equal. repeat split; auto using length_progression.
    apply Forall_map, Forall_forall. intros j ?%in_seq. nia.
  - intros j. rewrite length_progression. intros. rewrite !nth_progression; lia.
Qed.

Lemma progression_ratio n m k first : let last := first + (2 * k - 1) * (m - 1) in
  3 <= m -> 1 <= k -> m * k < n -> 1 <= first -> last <= n ->
  ratio_is n (repeat k m) (progression first (2 * k - 1) m) (spaced_ratio n m k first last).
Proof.
  intros last Many ? ? ? ?.
  destruct (progression_valid n m k first (2 * k - 1)) as (S & G); [lia..|].
  generalize (theorem_9_proof n m k _ Many S G).
  now rewrite hd_nth, last_nth, length_progression, !nth_progression, Nat.mul_0_r, Nat.add_0_r
    by lia.
Qed.

Lemma room_for_theorem_8_proof : room_for_theorem_8.
Proof.
  intros n m k ? ? ?. split.
  - intros (ranks & Setting & Gaps).
    assert (length ranks = m) by now apply setting_equal in Setting.
    generalize (gaps_span _ _ 0 (m - 1) Gaps), (equal_rank Setting 0),
      (equal_rank Setting (m - 1)).
    cbn [Nat.add]. lia.
  - exists (progression 1 (2 * k - 1) m). apply progression_valid; lia.
Qed.

(** ** With k agents to spare, no ranks beat 2mk / (2mk - k + 1) *)

Lemma best_by_unavoidable_loss n m k ranks : m * k + k <= n ->
  ratio_is n (repeat k m) ranks ((2 * (m * k)) // (2 * (m * k) - k + 1)) ->
  best_among any_ranks n (repeat k m) ranks.
Proof.
  intros Spare Ratio. split; [easy|]. eexists. split; [eassumption|]. intros other r _ Other.
  apply within_fraction; [|lia]. apply (unavoidable_loss (proj1 Other)); auto using ratio_capped.
Qed.

(** Half a facility's worth of agents outside both ends is enough. *)
Lemma roomy_progression n m k first : 3 <= m -> 1 <= k -> m * k < n ->
  k < 2 * first -> 2 * (first + (2 * k - 1) * (m - 1)) + k <= 2 * n + 1 ->
  best_among any_ranks n (repeat k m) (progression first (2 * k - 1) m) /\
  ratio_is n (repeat k m) (progression first (2 * k - 1) m) (least_ratio m k).
Proof.
  intros Many Seats Scarce ? ?. pose proof (spare_agents m k Many Seats).
  pose proof (progression_ratio n m k first Many Seats Scarce ltac:(lia) ltac:(lia)) as Ratio.
  generalize dependent ((2 * k - 1) * (m - 1)). intros span ? ? Ratio.
  unfold spaced_ratio in Ratio. rewrite Nat.min_l in Ratio by lia.
  split; [apply best_by_unavoidable_loss; [lia|]|];
    (eapply ratio_is_Qeq, Ratio); apply fraction_same; nia.
Qed.

Lemma theorem_10_proof : theorem_10.
Proof.
  intros n m k ? ? ? Room. replace m with (m - 1 + 1) in Room by lia.
  rewrite Nat.mul_add_distr_l in Room.
  apply roomy_progression; auto; generalize dependent ((2 * k - 1) * (m - 1)); lia.
Qed.

Lemma least_ratio_bound m k : 1 <= m -> 1 <= k -> (least_ratio m k < 1 + 1 // (2 * m - 1))%Q.
Proof.
  intros. apply Qlt_le_trans with ((2 * m - 1 + 1) // (2 * m - 1)).
  - apply Qnot_le_lt. unfold least_ratio. rewrite fraction_compare; nia.
  - apply fraction_le; [lia|]. pose proof (fraction_times 1 (2 * m - 1) ltac:(lia)).
    rewrite as_Q_plus. Lqa.lra.
Qed.

Lemma headline_bound_proof : headline_bound.
Proof.
  intros n m k ? ? ? ?. exists (best_spaced n m k), (least_ratio m k).
  split; [now apply theorem_10_proof|apply least_ratio_bound; lia].
Qed.

Lemma rank_of_fraction_id n i : 1 <= i <= n -> rank_of_fraction n i = i.
Proof.
  intros. unfold rank_of_fraction. rewrite <- (Nat.div_unique _ n (i - 1) (n - i)); nia.
Qed.

Lemma theorem_10_printed_proof : theorem_10_printed.
Proof.
  intros n m k ? ? Room. unfold printed_10. set (alpha := _ / 2).
  assert (Span : 2 * k * (m - 1) + 2 * k = 2 * k * m /\
                 (2 * k - 1) * (m - 1) + (m - 1) = 2 * k * (m - 1)) by nia.
  assert (k <= alpha /\ 2 * alpha + (2 * k - 1) * (m - 1) <= n) as (? & ?) by lia.
  clearbody alpha. clear Span. rewrite (map_ext_in _ (fun i => i)), map_id.
  - destruct (roomy_progression n m k alpha); [nia..|].
    split; [easy|]. exists (least_ratio m k). split; [easy|apply least_ratio_bound; lia].
  - intros i (j & <- & ?%in_seq)%in_map_iff. apply rank_of_fraction_id. nia.
Qed.

Lemma four_thirds_proof : four_thirds.
Proof.
  intros n k ? ?. exists [k / 2 + 1; n - k / 2].
  assert (Ratio : ratio_is n [k; k] [k / 2 + 1; n - k / 2] ((4 * k) // (3 * k + 1))).
  { eapply ratio_is_Qeq, theorem_4_proof; [|apply setting_two|..]; try lia. apply Qle_antisym.
    - apply wide_gap_ratio_le; [lia|].
      split; [|split]; against (within_self (4 * k) (3 * k + 1) ltac:(lia));
        apply dominated_full; lia.
    - apply Q.max_le_iff. left. apply Qle_lteq. right. apply fraction_same; lia. }
  split; [|easy]. apply (best_by_unavoidable_loss n 2 k); [lia|].
  eapply ratio_is_Qeq, Ratio. apply fraction_same; lia.
Qed.

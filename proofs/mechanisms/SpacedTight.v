(** * The ranks of Theorem 10 are the best whenever they exist

    If they have at most k/2 agents from a site to the end, that margin sets their ratio.
    Other ranks with wide gaps have no more. And two facilities at equal or consecutive ranks lose
    2k - 2 or more, which is as much as a margin of 1 loses. *)

From CFLP Require Export SpacedBest.
Open Scope nat_scope.

(** Numbers that are pairwise [gap] apart need a span of [gap] for each but the first. *)
Lemma pairwise_apart (f : nat -> nat) m gap low high : 1 <= gap -> 1 <= m ->
  (forall j, j < m -> low <= f j <= high) ->
  (forall j j', j < m -> j' < m -> j <> j' -> f j <= f j' -> f j + gap <= f j') ->
  low + gap * (m - 1) <= high.
Proof.
  intros ? ? Range Apart.
  assert (Cover : tally m (fun j => tally (high + gap - low)
            (fun x => if (f j <=? low + x) && (low + x <? f j + gap) then 1 else 0))
            <= tally (high + gap - low) (fun _ => 1)).
  { rewrite tally_swap. apply tally_le. intros x _. set (g := fun j => _).
    destruct (Nat.eq_0_gt_0_cases (tally m g)) as [|(j & J & G)%tally_pos]; [lia|].
    rewrite <- (tally_single m j (fun _ => 1) J). apply tally_le. intros i I.
    generalize (Apart i j), (Apart j i), G. unfold g. compare_nats; cbn [andb]; lia. }
  rewrite (tally_ext m _ (fun _ => gap)), !tally_const in Cover; [specialize (Range 0); nia|].
  intros j ?%Range. replace (high + gap - low) with (f j - low + (gap + (high - f j))) by lia.
  rewrite !tally_split, (tally_ext gap _ (fun _ => 1)), tally_const, !tally_zero;
    intros; compare_nats; cbn [andb]; lia.
Qed.

(** Where the gaps fit, more than k agents are to spare, with two exceptions. *)
Lemma few_to_spare n m k : 3 <= m -> 2 <= k -> (2 * k - 1) * (m - 1) + 1 <= n ->
  m * k + k < n \/ k = 2 \/ m = 3 /\ 3 <= k /\ n <= 4 * k.
Proof.
  intros (c & -> & _)%Nat.le_exists_sub (d & -> & _)%Nat.le_exists_sub.
  replace (2 * (d + 2) - 1) with (2 * d + 3) by lia. replace (c + 3 - 1) with (c + 2) by lia.
  destruct c; lia.
Qed.

Section Tight.
Variables (n m k margin : nat) (ranks : list nat) (r : Q).
Hypothesis Setting : setting n (repeat k m) ranks.
Hypothesis Stable : ES n (repeat k m) ranks.
Hypothesis Capped : capped n (repeat k m) ranks r.
Hypothesis Sizes : 3 <= m /\ 2 <= k /\ k <= m * k /\ 1 <= margin <= k.
Hypothesis Spare : m * k + k <= n + 1.

Let rank j := nth j ranks 0.
Let F := seats (repeat k m) ranks.
Let claim := within r (2 * (m * k)) (2 * (m * k - k + margin)).

Local Lemma facility_at i : In i ranks -> exists j, j < m /\ rank j = i.
Proof. apply setting_equal in Setting as (_ & _ & _ & <- & _). apply In_nth. Qed.

Local Lemma free_rank_apart j j' i : j < m -> j' < m -> rank j < i < rank j' -> ~ In i ranks ->
  rank j + 2 * k <= rank j' + 1.
Proof.
  intros J J' ? ?. generalize (ES_apart n _ ranks j j' i Setting Stable).
  rewrite repeat_length, !nth_repeat_below by easy. fold (rank j) (rank j'). intuition lia.
Qed.

(** Put at 1/2 the [width] agents after rank [a], whose ranks hold the facilities [js]. *)
Local Lemma crowd js a width A B : a + width <= n -> splits (repeat k m) A B -> NoDup js ->
  Forall (fun j => j < m /\ a < rank j <= a + width) js ->
  2 * k + width <= length js * k + 2 ->
  2 * (m * k) + 2 * k + width <= doubled n (m * k) a (a + width)
      A B + length js * k + 2 * margin ->
  claim.
Proof.
  intros Cut Splits Distinct Inside ? ?.
  pose proof (seats_include k m ranks a (a + width) js ltac:(lia) Distinct Inside).
  pose proof (seats_to_le (repeat k m) (fun j => nth j ranks 0) (a + width) : seats _ _ _ <= _).
  against (middle_crowded Capped a (a + width) A B ltac:(lia) Splits).
  rewrite sum_repeat in *. right. lia.
Qed.

(** Three facilities, with n = 4k - 1 or 4k: the optimum cannot fill its seats around a pair in the
    very middle. But then the third facility is beside the pair, or at an end. *)
Local Lemma central_pair j j' a : m = 3 -> 3 <= k -> n <= 4 * k -> j < m -> j' < m ->
  rank j = a + 1 -> rank j' = a + 2 -> n <= a + 2 * k + 1 -> a < 2 * k -> claim.
Proof.
  intros Three ? ? J J' ? ? ? ?. assert (j <> j') by (intros ->; lia).
  assert (Triple : forall l c, l < m -> l <> j -> l <> j' -> c = a \/ c + 1 = a ->
                     c < rank l <= c + 3 -> claim).
  { intros l c ? ? ? ? ?.
    assert (exists A, share (repeat k m) A /\ (A = 1 * k /\ c + 1 = a \/ A = 2 * k /\ c = a))
      as (A & ? & ?) by (destruct (Nat.eq_dec c a); [exists (2 * k)|exists (1 * k)];
                         (split; [apply splits_equal|]); lia).
    apply (crowd [j; j'; l] c 3 A A); cbn [length]; auto; try lia.
    - repeat apply NoDup_cons; [simpl; lia..|constructor].
    - repeat apply Forall_cons; [lia..|constructor].
    - subst m. welfare_lia. }
  destruct (in_dec Nat.eq_dec (a + 3) ranks) as [(l & ? & ?)%facility_at|Free_above];
    [apply (Triple l a); auto; try intros ->; lia|].
  destruct (in_dec Nat.eq_dec a ranks) as [(l & ? & ?)%facility_at|Free_below];
    [apply (Triple l (a - 1)); auto; try intros ->; lia|].
  assert (exists l, l < m /\ l <> j /\ l <> j') as (l & L & ? & ?) by (exists (3 - j - j'); lia).
  assert (rank l < a \/ a + 3 < rank l \/ a <= rank l <= a + 2 \/ rank l = a + 3)
    as [|[|[|]]] by lia.
  - pose proof (free_rank_apart l j a L J ltac:(lia) Free_below).
    apply (near_an_end Setting Capped l); auto. fold (rank l). lia.
  - pose proof (free_rank_apart j' l (a + 3) J' L ltac:(lia) Free_above).
    apply (near_an_end Setting Capped l); auto. fold (rank l). lia.
  - apply (Triple l (a - 1)); auto; lia.
  - apply (Triple l a); auto; lia.
Qed.

Hypothesis Room : (2 * k - 1) * (m - 1) + 1 <= n.

Local Lemma close_pair j j' :
  j < m -> j' < m -> j <> j' -> rank j <= rank j' <= rank j + 1 -> claim.
Proof.
  intros J J' ? ?. pose proof (equal_rank Setting j J : _ <= rank j <= _).
  pose proof (equal_rank Setting j' J' : _ <= rank j' <= _).
  pose proof (few_to_spare n m k ltac:(lia) ltac:(lia) Room) as Few. clear Room.
  assert (exists a, rank j = a + 1) as (a & ?) by (exists (rank j - 1); lia).
  assert (Distinct : NoDup [j; j']) by (repeat apply NoDup_cons; [simpl; lia..|constructor]).
  assert (Pair : forall b, rank j' <= b -> Forall (fun j => j < m /\ a < rank j <= b) [j; j'])
    by (intros; repeat apply Forall_cons; [lia..|constructor]).
  destruct (nearest_share k m a) as (A & Share & ? & ? & Near & c & C); [lia|].
  destruct (Nat.eq_dec (rank j') (rank j)).
  { apply (crowd [j; j'] a 1 A A); cbn [length]; auto; [lia|apply Pair; lia|lia|].
    clear C Few. welfare_lia. }
  destruct (le_lt_dec (a + 2 + m * k) (A + n)) as [|Short].
  { apply (crowd [j; j'] a 2 A A); cbn [length]; auto; [lia|apply Pair; lia|].
    clear C Few. welfare_lia. }
  assert (c < m) by (apply (Nat.mul_lt_mono_pos_r k); lia).
  destruct Few as [|[|(? & ? & ?)]]; [lia| |].
  - (* The two agents at 1/2 fill a facility of their own. *)
    apply (crowd [j; j'] a 2 A (S c * k)); cbn [length]; auto;
      [lia|subst A; apply splits_equal; lia|apply Pair; lia|]. subst k. welfare_lia.
  - assert (F a + 2 * k <= F (a + 2))
      by (apply (seats_include _ _ _ _ _ [j; j']); auto with zarith).
    assert (F (a + 2) <= m * k) by (rewrite <- sum_repeat; apply seats_to_le).
    assert (c = 0 \/ c = 1 \/ c = 2) as [->|[->| ->]] by lia.
    + destruct (full_split Setting Capped (a + 2)) as (Split & _); [lia..|].
      against Split; apply dominated_full; fold F; lia.
    + apply (central_pair j j' a); auto; subst m; lia.
    + destruct (full_split Setting Capped a) as (_ & Split); [lia..|].
      against Split; apply dominated_full; fold F; subst m; lia.
Qed.

Lemma margin_needed : n <= (2 * k - 1) * (m - 1) + 2 * margin -> claim.
Proof.
  intros Tight. apply within_stable. intros Contrary.
  enough (margin + 1 + (2 * k - 1) * (m - 1) <= n - margin) by lia.
  apply (pairwise_apart rank); [lia|lia| |].
  - intros j J. enough (~ (rank j <= margin \/ n + 1 <= rank j + margin)) by lia.
    intros End. now apply Contrary, (near_an_end Setting Capped j).
  - intros j j' J J' ? ?. destruct (le_lt_dec (rank j') (rank j + 1)) as [Close|Far].
    { destruct Contrary. now apply (close_pair j j'). }
    destruct (in_dec Nat.eq_dec (rank j + 1) ranks) as [(l & ? & ?)%facility_at|Free].
    + destruct Contrary. apply (close_pair j l); auto; [intros ->|]; lia.
    + pose proof (free_rank_apart j j' (rank j + 1) J J' ltac:(lia) Free). lia.
Qed.

End Tight.

Lemma theorem_10_whenever_proof : theorem_10_whenever.
Proof.
  intros n m k Many Seats Scarce Room. pose proof (spare_agents m k Many Seats).
  unfold best_spaced. set (span := (2 * k - 1) * (m - 1)) in *. set (first := _ / 2).
  assert (span + 2 * first <= n + 1 <= span + 2 * first + 1) by (clearbody span; lia).
  clearbody first. destruct (le_lt_dec (2 * first) k); [|apply roomy_progression; fold span; lia].
  split; [easy|]. eexists. split; [apply progression_ratio; fold span; lia|]. fold span.
  intros other r _ Other. apply spaced_ratio_le; [lia..|]. assert (k <= m * k) by nia.
  eapply within_dominated; [apply (margin_needed n m k first other r)|apply dominated_full];
    try apply Other; auto using ratio_capped; fold span; lia.
Qed.

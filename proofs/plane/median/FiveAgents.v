(** * Four agents out of a triple and a pair

    If a triple and an opposite pair are all as far from the median [y] as they can be, then the
    triple and one of the pair are at least 1 + √2 from any rival site [z], in total. Each unit by
    which the five are closer to [y] lowers that by at most λ = 1 + 1/√2.

    Some member [b] of the triple is opposite to the chosen one, [p], of the pair. Mostly the five
    can then be regrouped, so that the bounds for a pair and a triple apply. The case that is left
    is a linear program. *)

From CFLP Require Export Opposites.
Open Scope R_scope.

(** The claim, for the triple [a, b, g] and the pair [p, q]. *)
Definition four_far (y z a b g p q : point) :=
  1 + sqrt 2 - lambda * (4 - (gap a y + gap b y + gap g y + gap p y + gap q y)) <=
  gap a z + gap b z + gap g z + gap p z.

(** ** Regrouping *)

Lemma pair_far_by_slack y z p q : opposite y p q ->
  sqrt 2 - lambda * (2 - (gap p y + gap q y)) <= gap p z + gap q z.
Proof. intros Pair. pose proof (pair_near y p q Pair). pose proof (pair_far y z p q Pair). lra. Qed.

Lemma regrouped y z a b g p q :
  triple y a g q /\ opposite y b p \/ triple y b p q /\ opposite y a g -> four_far y z a b g p q.
Proof.
  unfold four_far. intros [[?%(triple_far y z) ?%(pair_far_by_slack y z)]|
                           [?%(triple_far y z) ?%(pair_far_by_slack y z)]]; lra.
Qed.

(** ** The linear program *)

(** An inequality that is linear in 1/√2 may be checked with 1/2 and 1 in its place. *)
Lemma between_half_and_one A B : 0 <= A + B / 2 /\ 0 <= A + B -> 0 <= A + sqrt 2 / 2 * B.
Proof. pose proof (proj2 sqrt2_facts). destruct (Rle_or_lt 0 B); nra. Qed.

Lemma across_sides y a g p q : across y a g -> across y p q ->
  across y a p /\ across y g q \/ across y g p /\ across y a q.
Proof. unfold across. tauto. Qed.

(** Here [a] is level with [y] on the first axis, and [b] on the second. Of the pairs [a, g] and
    [b, p], one is measured along an axis and the other along the diagonal. *)
Lemma not_regrouped y z a b g p q : triple y a b g -> opposite y b p -> opposite y p q ->
  fst a = fst y -> snd b = snd y -> across (fst y) (fst g) (fst q) -> four_far y z a b g p q.
Proof.
  intros (_ & AG & BG) BP PQ A0%level_with B0%level_with [_ GQ]%across_span.
  fold (wide y g) (wide y q) in GQ.
  assert (Sides : tall y a + tall y p <= 1 /\ tall y g + tall y q <= 1 \/
                  tall y g + tall y p <= 1 /\ tall y a + tall y q <= 1).
  { destruct (across_sides _ _ _ _ _ (proj2 AG) (proj2 PQ)); [left|right];
      split; now apply across_span. }
  set (longer := fun r => Rmax (wide y r) (tall y r)).
  set (both := fun r => wide y r + tall y r).
  set (suffices := fun straight diagonal =>
    0 <= straight + 3 - (longer a + longer b + longer g + longer p + longer q) +
         sqrt 2 / 2 * (diagonal + 2 - (both a + both b + both g + both p + both q))).
  assert (Program : suffices (tall y a + tall y g) (both b + both p) \/
                    suffices (wide y b + wide y p) (both a + both g)).
  { apply opposite_fits in AG, BG, BP, PQ.
    assert (Signs : forall r, 0 <= wide y r /\ 0 <= tall y r) by (split; apply Rabs_pos).
    destruct (Signs a), (Signs b), (Signs g), (Signs p), (Signs q). unfold suffices, longer, both.
    rewrite A0, B0, (Rmax_right 0), (Rmax_left _ 0) by easy.
    destruct (Rle_or_lt (wide y p) (tall y p));
      [left; rewrite (Rmax_right (wide y p))|right; rewrite (Rmax_left (wide y p))]; try lra;
      apply between_half_and_one; repeat apply Rmax_case; lra. }
  apply (opposite_spread y z) in AG, BP.
  assert (Octagon : forall r, lambda * gap r y <= longer r + sqrt 2 / 2 * both r)
    by apply gap_by_axes.
  generalize (Octagon a) (Octagon b) (Octagon g) (Octagon p) (Octagon q).
  unfold four_far, suffices, both in *. lra.
Qed.

(** ** All cases *)

(** On one axis, [b] is on the side of [q] and not of [p]. *)
Definition facing (y p q b : R) :=
  0 <= p <= y /\ y <= q <= 1 /\ y <= b <= 1 \/ y <= p <= 1 /\ 0 <= q <= y /\ 0 <= b <= y.

Lemma one_facing y p q a b : across y p q -> across y a b -> facing y p q a \/ facing y p q b.
Proof. unfold across, facing. tauto. Qed.

(** Either [b] is the middle one of the triple on this axis, or [q] can take its place. *)
Lemma middle_or_replaced y a b g p q : across y a b -> across y b g -> facing y p q b ->
  b = y \/ across y a q /\ across y g q.
Proof.
  unfold across, facing. intros. destruct (Req_EM_T b y); [now left|right; split; lra].
Qed.

Definition flip (p : point) : point := (snd p, fst p).

Lemma four_far_flip y z a b g p q :
  four_far (flip y) (flip z) (flip a) (flip b) (flip g) (flip p) (flip q) -> four_far y z a b g p q.
Proof.
  assert (Same : forall r r', gap (flip r) (flip r') = gap r r') by (intros; apply norm_swap).
  unfold four_far. now rewrite !Same.
Qed.

Lemma five_agents_facing y z a b g p q : triple y a b g ->
  facing (fst y) (fst p) (fst q) (fst b) -> facing (snd y) (snd p) (snd q) (snd b) ->
  four_far y z a b g p q.
Proof.
  intros Triple Wide Tall.
  assert (Opposite : opposite y b p /\ opposite y p q)
    by (clear Triple; unfold facing, opposite, across in *; tauto).
  destruct Opposite as [BP PQ]. pose proof Triple as ([AB0 AB1] & [AG0 AG1] & [BG0 BG1]).
  assert (Level : forall y b p q, b = y -> across y p q -> across y b q)
    by (clear; unfold across; intros; lra).
  assert (Swap : four_far y z g b a p q -> four_far y z a b g p q) by (unfold four_far; lra).
  pose proof (triple_swap _ _ _ _ (triple_turn _ _ _ _ Triple)) as Swapped.
  assert (Flip : forall r r', opposite y r r' -> opposite (flip y) (flip r) (flip r'))
    by now intros r r' [].
  destruct (Req_EM_T (fst b) (fst y)) as [B0|B0], (Req_EM_T (snd b) (snd y)) as [B1|B1].
  - apply regrouped. right. destruct PQ, BP. repeat split; eauto.
  - destruct (middle_or_replaced _ _ _ _ _ _ AB1 BG1 Tall) as [|[]]; [easy|].
    destruct (across_middle _ _ _ _ AB1 AG1 BG1) as [|[|]]; [|easy|apply Swap];
      apply four_far_flip, not_regrouped; unfold triple in *; intuition.
  - destruct (middle_or_replaced _ _ _ _ _ _ AB0 BG0 Wide) as [|[]]; [easy|].
    destruct (across_middle _ _ _ _ AB0 AG0 BG0) as [|[|]]; [|easy|apply Swap];
      now apply not_regrouped.
  - destruct (middle_or_replaced _ _ _ _ _ _ AB0 BG0 Wide) as [|[]]; [easy|].
    destruct (middle_or_replaced _ _ _ _ _ _ AB1 BG1 Tall) as [|[]]; [easy|].
    apply regrouped. now left.
Qed.

(** On each axis two of the triple face [p], so one of them does on both. *)
Lemma five_agents y z a b g p q : triple y a b g -> opposite y p q -> four_far y z a b g p q.
Proof.
  intros Triple [Wide Tall].
  pose (faces := fun r : point =>
    facing (fst y) (fst p) (fst q) (fst r) /\ facing (snd y) (snd p) (snd q) (snd r)).
  assert (Some : faces b \/ faces g \/ faces a).
  { destruct Triple as ([AB0 AB1] & [AG0 AG1] & [BG0 BG1]).
    apply (one_facing _ _ _ _ _ Wide) in AB0, AG0, BG0.
    apply (one_facing _ _ _ _ _ Tall) in AB1, AG1, BG1. unfold faces. tauto. }
  destruct Some as [[]|[[]|[]]]; [|apply triple_turn in Triple|apply triple_swap in Triple];
    apply (five_agents_facing y z _ _ _ p q) in Triple; unfold four_far in *; easy || lra.
Qed.

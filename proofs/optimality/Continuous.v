(** * No continuous mechanism has a ratio below 2K / (2K - k + 1)

    Follow the largest facility, of capacity k, as the agents walk from 1 to 0. It starts at or
    below 1/2, or ends at or above it, or crosses it. At that moment it is 1/2 or more from all
    agents but one. *)

From CFLP Require Export Walk.
Open Scope nat_scope.

(** The intermediate value theorem, for a function that is continuous on [0, 1] only. *)
Lemma crossing (f : R -> R) c :
  (forall t e, 0 <= t <= 1 -> 0 < e -> exists d, 0 < d /\
     forall u, 0 <= u <= 1 -> Rabs (u - t) < d -> Rabs (f u - f t) < e)%R ->
  (f 0 < c < f 1)%R -> exists t, (0 <= t <= 1)%R /\ f t = c.
Proof.
  intros Continuous Ends. set (clamp := fun t => Rmax 0 (Rmin 1 t)).
  assert (Inside : forall t, (0 <= t <= 1)%R -> clamp t = t) by (intros; unfold clamp; piecewise).
  destruct (IVT (fun t => f (clamp t) - c)%R 0 1) as (t & T & Zero); rewrite ?Inside; try lra.
  - intros t e E. destruct (Continuous (clamp t) e) as (d & D & Close);
      [unfold clamp; piecewise|easy|].
    exists d. split; [easy|]. simpl. unfold R_dist. intros u [_ Near].
    replace (_ - c - _)%R with (f (clamp u) - f (clamp t))%R by lra.
    apply Close; unfold clamp; [piecewise|]. apply Rle_lt_trans with (2 := Near). clear.
    unfold Rmin. repeat destruct Rle_dec; piecewise.
  - exists t. rewrite Inside in Zero by easy. split; lra.
Qed.

Lemma largest_facility k : k <> [] -> exists j, j < length k /\ nth j k 0 = list_max k.
Proof.
  intros Some. apply In_nth. induction k as [|c [|c' k] IH]; [easy|simpl; lia|].
  change (list_max (c :: ?l)) with (max c (list_max l)).
  apply Nat.max_case; [now left|right; now apply IH].
Qed.

Lemma largest_capacity k : k <> [] -> Forall (fun c => 1 <= c) k -> 1 <= list_max k <= list_sum k.
Proof.
  intros (j & J & <-)%largest_facility Positive. split; [now apply Forall_nth|].
  rewrite <- tally_list. now apply (tally_term _ (fun j => nth j k 0)).
Qed.

Lemma continuous_bound_proof : continuous_bound.
Proof.
  intros n k M Some Positive Spare _ Continuous.
  pose proof (largest_capacity k Some Positive) as Sizes.
  destruct (largest_facility k Some) as (j & J & Largest).
  (* It is enough that this facility is 1/2 or more from all agents but the walker. *)
  assert (Loss : forall a t, a < n -> (0 <= t <= 1)%R ->
    (0 < a -> (1 / 2 <= M (walk a t) j)%R) -> (S a < n -> (M (walk a t) j <= 1 - 1 / 2)%R) ->
    loses_factor n k M (continuous_ratio k)).
  { intros a t A T From_0 From_1. apply (loss_on_the_walk n k M _ a t (only j (1 / 2)));
      [easy|lia|easy|easy|..].
    - unfold continuous_ratio.
      rewrite ceiling_only, Largest, Q2R_fraction, plus_INR, minus_INR, mult_INR by lia.
      destruct Sizes as [Low%le_INR High%le_INR]. simpl in *.
      split; [apply Rlt_le, Rdiv_lt_0_compat|right; field]; lra.
    - intros l _. apply away_only. split; [lra|now right]. }
  (* Until the loss occurs, the facility stays above 1/2. *)
  assert (Above : forall a, a <= n ->
    loses_factor n k M (continuous_ratio k) \/ (1 / 2 < M (walked a) j)%R).
  { induction a as [|a IH]; intros A.
    - destruct (Rlt_le_dec (1 / 2) (M (walked 0) j)); [now right|left].
      apply (Loss 0 1%R); rewrite ?walk_start; (lia || lra).
    - destruct IH as [|Before]; [lia|now left|].
      destruct (Rtotal_order (M (walked (S a)) j) (1 / 2)) as [Below|[Half|]];
        [left|left|now right].
      + destruct (crossing (fun t => M (walk a t) j) (1 / 2)) as (t & T & Half).
        * intros t e T E. destruct (Continuous (walk a t) a j e) as (d & D & Close);
            auto using walk_in_unit.
          exists d. split; [easy|]. intros u. specialize (Close u).
          now rewrite walk_report, walk_self in Close.
        * now rewrite walk_start, walk_end.
        * apply (Loss a t); (easy || lra).
      + apply (Loss a 0%R); rewrite ?walk_end; (easy || lra). }
  destruct (Above n) as [|Last]; try easy. destruct n as [|a]; [lia|].
  apply (Loss a 0%R); rewrite ?walk_end; (lia || lra).
Qed.

(** ** Percentile mechanisms are continuous *)

(** If no report rises by more than [d], no rank does. *)
Lemma ranked_shift n x x' r d : 1 <= r <= n -> (forall i, (x' i <= x i + d)%R) ->
  (ranked n x' r <= ranked n x r + d)%R.
Proof.
  intros Rank Shift. apply ranked_le; [easy|].
  rewrite (proj1 (ranked_le n x r _ Rank) (Rle_refl _)) at 1. apply count_le. intros i _.
  rewrite !at_most_iff. specialize (Shift i). lra.
Qed.

Lemma percentiles_are_continuous_proof : percentiles_are_continuous.
Proof.
  intros n k ranks Setting. split; [intros x; now apply percentile_in_unit|].
  intros x i j e _ _ [_ Rank]%(setting_nth _ _ _ _ Setting) E. exists e. split; [easy|].
  intros report _ Near. unfold percentile. set (x' := update x i report).
  set (d := Rabs (report - x i)) in *.
  assert (Moves : forall a, (x' a <= x a + d /\ x a <= x' a + d)%R)
    by (intros a; unfold x', update, d; compare_nats; subst; clear; piecewise).
  pose proof (ranked_shift n x x' _ d Rank (fun a => proj1 (Moves a))).
  pose proof (ranked_shift n x' x _ d Rank (fun a => proj2 (Moves a))). apply Rabs_def1; lra.
Qed.

(** * Theorem 2: percentile mechanisms are absolutely truthful

    A lie can only push a facility straight away from the liar. That adds the facility's whole
    displacement to the liar's distance, and no more to anybody else's. *)

From CFLP Require Export Ranks Equilibrium.
Open Scope R_scope.

(** A lie cannot add to the number of reports on the liar's own side of a threshold. *)
Lemma lie_pushes_away n x i report r : (1 <= r <= n)%nat ->
  let y := ranked n x r in let y' := ranked n (update x i report) r in
  Rabs (x i - y') = Rabs (x i - y) + Rabs (y - y').
Proof.
  intros H y y'.
  assert (Left : y' < y -> y <= x i).
  { intros L. enough (y <= Rmax (x i) y') by piecewise. apply ranked_le; [easy|].
    rewrite (proj1 (ranked_le n _ r y' H) (Rle_refl _)) at 1. apply count_le. intros a _.
    unfold update. rewrite !at_most_iff. compare_nats; subst; piecewise. }
  assert (Right : y < y' -> x i <= y).
  { intros L. apply Rnot_lt_le. intros G. enough (y' <= y) by lra. apply ranked_le; [easy|].
    rewrite (proj1 (ranked_le n x r y H) (Rle_refl _)) at 1. apply count_le. intros a _.
    unfold update. rewrite !at_most_iff. compare_nats; subst; lra. }
  piecewise.
Qed.

(** In any game: if the liar's distance grows most, the same pick does as well without the lie. *)
Lemma no_gain_if_pushed n k bound d d' i : (i < n)%nat ->
  (forall j, (j < length k)%nat ->
    d i j <= bound /\ d i j <= d' i j /\ forall a, d' a j - d a j <= d' i j - d i j) ->
  no_gain (Build_game n k d bound) (Build_game n k d' bound) i.
Proof.
  intros I H s P. exists (s i). specialize (P i I). split; [easy|].
  destruct (H _ P) as (Reach & Further & Most). rewrite utility_update. unfold utility.
  destruct (served _ s i) eqn:Served; [|compare_nats; simpl; lra].
  apply served_iff in Served. rewrite (proj2 (Nat.ltb_lt _ _)); [simpl; lra|].
  eapply Nat.le_lt_trans; [|exact Served]. apply count_le. intros a _.
  rewrite !andb_true_iff, !ahead_iff. simpl. specialize (Most a). intros [E Ahead]. split; [easy|].
  destruct (Rlt_dec (d' a (s i)) (d' i (s i))); [now left|right].
  destruct Ahead as [|[]]; [lra|]. split; [lra|easy].
Qed.

(** On one axis the liar's distance does grow most, by the triangle inequality. *)
Lemma pushed_on_axis n k ranks x i report j : setting n k ranks -> in_unit n x ->
  (i < n)%nat -> (j < length k)%nat ->
  let d := fun a => Rabs (x a - percentile n ranks x j) in
  let d' := fun a => Rabs (x a - percentile n ranks (update x i report) j) in
  d i <= 1 /\ d i <= d' i /\ forall a, d' a - d a <= d' i - d i.
Proof.
  intros S X I J. simpl. split; [apply (line_within_reach n k); eauto using percentile_in_unit|].
  unfold percentile. rewrite lie_pushes_away by now apply (setting_nth n k).
  split; intros; piecewise.
Qed.

Lemma theorem_2_proof : theorem_2.
Proof.
  intros n k ranks S x i report X I _. apply no_gain_if_pushed; [easy|].
  intros j. now apply pushed_on_axis.
Qed.

(** Manhattan distance adds up the axes. *)
Lemma manhattan_truthful_proof : manhattan_truthful.
Proof.
  intros d n k rows x i report H I. apply no_gain_if_pushed; [easy|]. intros j J.
  rewrite <- (Rmult_1_r (INR d)), <- sum_const.
  repeat split; intros; rewrite <- ?sum_minus; apply sum_le; intros axis (S & X & _)%H;
    now apply (pushed_on_axis n k (rows axis) (x axis) i (report axis) j).
Qed.

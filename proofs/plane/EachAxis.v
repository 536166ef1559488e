(** * A stable mechanism is ES on each axis

    Put all agents on one axis of the cube. The distances are then those of the line, so the turns
    are the same. Only the reach differs, which adds one constant to every welfare. *)

From CFLP Require Export Cube.
From CFLP Require Import Truthful.
Open Scope nat_scope.

(** Two games with the same distances have the same turns, and so the same number of them. *)
Lemma yields_other_reach n k dist dist' r r' free room w :
  let g := Build_game n k dist r in let g' := Build_game n k dist' r' in
  playable g -> playable g' -> (forall i j, i < n -> j < length k -> dist' i j = dist i j) ->
  yields g free room w ->
  yields g' free room (w + INR (turns_left g free room) * (r' - r)).
Proof.
  intros g g' Playable Playable' Same Yields. pattern free, room, w.
  apply (yields_by_turns g Playable); [| |easy]; clear free room w Yields.
  - intros free room End. apply yields_end; [easy..|]. rewrite (no_turns_left g free room End).
    simpl. lra.
  - intros free room z f w [Open First] _ Rest. rewrite (one_turn_less g free room z f Open).
    apply (yields_seat g' Playable') in Rest.
    + rewrite S_INR. simpl in *. rewrite Same in Rest by apply Open.
      eapply eq_ind; [exact Rest|]. lra.
    + apply turn_may_sit. split; [easy|]. intros a j Open'. simpl.
      rewrite !Same by (apply Open || apply Open'). now apply First.
Qed.

Definition on_axis a (x : nat -> R) : points := fun b i => if a =? b then x i else 0%R.

Lemma on_axis_distance d n k rows a x i j : settings d n k rows -> a < d -> j < length k ->
  distance (euclid d n k (on_axis a x) (percentiles n rows (on_axis a x))) i j =
  Rabs (x i - percentile n (rows a) x j).
Proof.
  intros Settings A J. rewrite <- sqrt_Rsqr_abs. cbn [distance euclid]. f_equal.
  rewrite <- (sum_single d a (fun b => (x i - percentile n (rows b) x j)²) A).
  apply sum_ext. intros b B. unfold percentiles, on_axis, Rsqr.
  destruct (a =? b); [simpl; now rewrite Rmult_1_r|].
  unfold percentile. rewrite ranked_sorted; [lra|intros; lra|now apply (setting_nth n k), J; auto].
Qed.

Lemma plane_each_axis_proof : plane_each_axis.
Proof.
  intros d n k rows a Settings A Stable. pose proof (Settings a A) as Setting.
  split; [now apply theorem_2_proof|]. intros x s t X.
  assert (Cube : in_cube d n (on_axis a x)).
  { intros b _ i I. unfold on_axis. destruct (a =? b); [auto|lra]. }
  set (g := line n k x _).
  set (g' := euclid d n k (on_axis a x) (percentiles n rows (on_axis a x))).
  set (bonus := (INR (turns_left g (fun _ => true) (capacity g)) * (reach g' - 1))%R).
  assert (Lift : forall s, nash g s ->
    exists s', nash g' s' /\ (welfare g s + bonus)%R = welfare g' s').
  { clear s. intros s Nash. apply yields_nash, yields_other_reach.
    - split; [destruct k; [now destruct Setting|apply Nat.lt_0_succ]|].
      intros i j. apply line_within_reach; auto using percentile_in_unit.
    - apply euclid_playable; [apply Setting|easy|now apply plane_sites_in_cube_proof].
    - intros i j _ J. now apply (on_axis_distance d n k).
    - apply (yields_nash g). eauto. }
  intros (s' & S & Es)%Lift (t' & T & Et)%Lift. specialize (Stable _ s' t' Cube S T).
  fold g' in Stable. lra.
Qed.

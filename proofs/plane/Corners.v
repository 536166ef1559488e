(** * Opposite corners, with Manhattan distance

    Facilities at ranks 1 and n on every axis stand on opposite corners of the agents' bounding
    box. Each agent's distances to the two corners add up to one constant. So if the agent whose
    turn it is has a choice, every free agent is at half that constant from both, and it no longer
    matters who sits where. *)

From CFLP Require Export Cube.
From CFLP Require Import Truthful.
Open Scope nat_scope.

(** ** Two groups of facilities, from which each agent's distances add up to [width] *)

Section TwoGroups.
Variables (g : game) (group : nat -> bool) (width : R).
Hypothesis Playable : playable g.
Hypothesis Opposite : forall i j j', i < agents g -> j < facilities g -> j' < facilities g ->
  distance g i j' = if eqb (group j) (group j') then distance g i j else (width - distance g i j)%R.

Let room_in (room : nat -> nat) b :=
  tally (facilities g) (fun j => if eqb (group j) b then room j else 0).

Lemma room_in_positive room b :
  0 < room_in room b <-> exists j, j < facilities g /\ group j = b /\ 0 < room j.
Proof.
  split.
  - intros (j & J & Room)%tally_pos. exists j. destruct (eqb_spec (group j) b); [easy|lia].
  - intros (j & J & <- & Room). eapply Nat.lt_le_trans; [|apply (tally_term _ _ j J)].
    cbv beta. now rewrite eqb_reflx.
Qed.

Lemma room_in_less room f b : f < facilities g -> 0 < room f ->
  room_in room b = room_in (one_less room f) b + if eqb (group f) b then 1 else 0.
Proof. apply (tally_one_less _ room f (fun j => eqb (group j) b)). Qed.

(** If all open pairs are at one distance, only the number of seats that are taken counts. *)
Lemma yields_level t free room w : yields g free room w ->
  (forall i j, open_pair g free room i j -> distance g i j = t) ->
  w = (INR (turns_left g free room) * (reach g - t))%R.
Proof.
  intros Yields. pattern free, room, w. apply (yields_by_turns g Playable); [clear..|easy].
  - intros free room End _. rewrite no_turns_left by easy. simpl. lra.
  - intros free room z f w [Open _] _ IH Level.
    rewrite (one_turn_less g free room z f Open), S_INR, IH, (Level z f Open); [lra|].
    eauto using open_pair_earlier.
Qed.

Lemma room_in_both room : tally (facilities g) room = room_in room true + room_in room false.
Proof.
  unfold room_in. rewrite <- tally_plus. apply tally_ext.
  intros j _. destruct (group j); simpl; lia.
Qed.

(** The welfare depends only on how many seats each group has left. *)
Lemma yields_unique free room w : yields g free room w -> forall room' w',
  yields g free room' w' -> (forall b, room_in room b = room_in room' b) -> w = w'.
Proof.
  (* An open pair stays open, at the same distance, with another facility of its group. *)
  assert (Twin : forall free room room' i j, (forall b, room_in room b = room_in room' b) ->
    open_pair g free room i j ->
    exists j', open_pair g free room' i j' /\ distance g i j' = distance g i j).
  { clear free room. intros free room room' i j Same (I & Free & J & Room).
    destruct (proj1 (room_in_positive room' (group j))) as (j' & J' & Group & Room').
    { rewrite <- Same. apply room_in_positive. eauto. }
    exists j'. split; [easy|]. now rewrite (Opposite i j j'), Group, eqb_reflx. }
  intros Yields. pattern free, room, w. apply (yields_by_turns g Playable); [| |easy];
    clear free room w Yields.
  { intros free room End room' w' Yields Same. symmetry. apply yields_end in Yields; [easy..|].
    intros i j (j' & Open & _)%(Twin _ _ room); [now apply End in Open|easy]. }
  intros free room z f w Turn Rest IH room' w' Yields' Same. pose proof Turn as (Open & First).
  destruct (Twin _ _ _ _ _ Same Open) as (f0 & Open0 & Near0).
  assert (Turn' : turn g free room' z f0).
  { split; [easy|]. intros a j (j' & Open' & <-)%(Twin _ _ room); [|easy]. rewrite Near0. auto. }
  destruct (yields_turn g Playable _ _ _ _ _ Turn' Yields')
    as (f' & (Open' & First') & Near & Rest').
  rewrite Near0 in Near. destruct Open as (Z & _ & F & Room), Open' as (_ & _ & F' & Room').
  destruct (eqb_spec (group f) (group f')) as [Group|Choice].
  - rewrite (IH _ _ Rest'); [lra|]. intros b. specialize (Same b).
    rewrite (room_in_less room f), (room_in_less room' f'), Group in Same by easy. lia.
  - (* A choice: nobody is closer than [z] to either group, so everybody is midway. *)
    assert (Level : forall i j, i < agents g -> free i = true -> j < facilities g ->
      distance g i j = distance g z f).
    { intros i j I Free J. pose proof (Opposite z f f' Z F F') as Midway.
      pose proof (Opposite i f f' I F F') as Across. pose proof (Opposite i f j I F J) as Either.
      rewrite (proj2 (eqb_false_iff _ _) Choice) in *.
      destruct (First i f) as [|[]], (First' i f') as [|[]], (eqb (group f) (group j));
        easy || lra. }
    apply (yields_seat g Playable) in Rest; [|now apply turn_may_sit].
    apply (yields_level (distance g z f)) in Rest, Yields'; try (intros i j (? & ? & ? & _); auto).
    rewrite Rest, Yields'. unfold turns_left. now rewrite !room_in_both, !Same.
Qed.

Lemma two_groups_stable s t : nash g s -> nash g t -> welfare g s = welfare g t.
Proof.
  intros S T. apply (yields_unique (fun _ => true) (capacity g)) with (room' := capacity g);
    [apply yields_nash; eauto..|easy].
Qed.

End TwoGroups.

(** ** The corners of the bounding box *)

Lemma between_extremes n x i : i < n -> (ranked n x 1 <= x i <= ranked n x n)%R.
Proof.
  intros I. pose proof (count_remove n (fun _ => true) i I) as Others.
  pose proof (count_at_most n (fun _ => true)). cbv beta iota in Others. split.
  - apply (ranked_upper _ _ _ _ (Nat.eqb i)); [|intros a _ <-%Nat.eqb_eq; lra].
    rewrite (count_remove _ _ i I), Nat.eqb_refl. lia.
  - apply (ranked_lower _ _ _ _ (fun a => negb (i =? a) && true)); [lia|].
    intros a _. compare_nats; [subst; lra|easy].
Qed.

Lemma manhattan_corners_proof : manhattan_corners.
Proof.
  intros d n k rows D Settings (group & flip & Corner). split.
  { intros x i p X I P. apply manhattan_truthful_proof; auto. }
  intros x s t X.
  apply (two_groups_stable _ group (sum d (fun a => ranked n (x a) n - ranked n (x a) 1)%R)).
  - apply manhattan_playable; [apply (Settings 0 D)|easy|now apply plane_sites_in_cube_proof].
  - intros i j j' I J J'. simpl. rewrite <- sum_minus.
    destruct (eqb _ _) eqn:Group; apply sum_ext; intros a A;
      unfold percentiles, percentile; rewrite !Corner by easy;
      pose proof (between_extremes n (x a) i I);
      destruct (flip a), (group j), (group j'); try easy; simpl; piecewise.
Qed.

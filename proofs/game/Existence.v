(** * Theorem 1: an equilibrium exists

    Seat the closest pair of a waiting agent and a facility with room, and repeat. An agent who
    is equally close to several facilities may choose among them by any rule [tie]. *)

From CFLP Require Export Equilibrium Statements.
Open Scope nat_scope.

Section Greedy.
Variables (g : game) (tie : nat -> R).
Hypothesis some_facility : capacities g <> [].

Definition prefers i j j' :=
  (distance g i j < distance g i j' \/ distance g i j = distance g i j' /\ tie j <= tie j')%R.

(** The first pair by distance, then agent, then [tie]. *)
Lemma closest_pair (l : list (nat * nat)) : l <> [] -> exists i j, In (i, j) l /\
  (forall j', In (i, j') l -> prefers i j j') /\
  (forall a, In (a, j) l -> i <> a -> ahead g j i a = true).
Proof.
  intros L. set (d := fun p => distance g (fst p) (snd p)).
  destruct (least_by (fun p q => (d p < d q)%R \/ d p = d q /\
    (fst p < fst q \/ fst p = fst q /\ (tie (snd p) <= tie (snd q))%R)) l)
    as ([i j] & I & Least); [| |easy|].
  - intros p q. destruct (Rtotal_order (d p) (d q)) as [|[|]]; auto.
    destruct (Nat.lt_total (fst p) (fst q)) as [|[|]]; auto.
    destruct (Rle_or_lt (tie (snd p)) (tie (snd q))) as [|?%Rlt_le]; auto 6.
  - intros p q r [|[? H]] [|[? H']]; try (left; lra). right. split; [lra|].
    destruct H as [|[]], H' as [|[]]; try (left; lia). right. split; [lia|lra].
  - exists i, j. unfold prefers, d in *. split; [easy|]. split.
    + intros j' [|[? [|[]]]]%Least; simpl in *; auto. lia.
    + intros a H%Least N. apply ahead_iff. simpl in H. tauto.
Qed.

Let queue_among (waiting : nat -> bool) (s : nat -> nat) j i :=
  count (agents g) (fun a => waiting a && ((s a =? j) && ahead g j a i)).

(** Whoever could get a seat at [j] has one that they like at least as well. *)
Lemma greedy waiting : forall room : nat -> nat, exists s, profile g s /\
  forall i j, i < agents g -> waiting i = true -> j < facilities g ->
    queue_among waiting s j i < room j ->
    queue_among waiting s (s i) i < room (s i) /\ prefers i (s i) j.
Proof.
  induction waiting as [waiting IH] using (induction_ltof1 _ (count (agents g))). intros room.
  set (pairs := list_prod (filter waiting (seq 0 (agents g)))
                          (filter (fun j => 0 <? room j) (seq 0 (facilities g)))).
  assert (Pair : forall i j, In (i, j) pairs <->
    i < agents g /\ waiting i = true /\ j < facilities g /\ 0 < room j).
  { intros. unfold pairs. rewrite in_prod_iff, !filter_In, !in_seq, Nat.ltb_lt. intuition lia. }
  clearbody pairs. destruct pairs as [|p pairs].
  { exists (fun _ => 0). split.
    - intros i _. unfold facilities. destruct (capacities g); [easy|simpl; lia].
    - intros i j **. destruct (proj2 (Pair i j)). intuition lia. }
  destruct (closest_pair (p :: pairs)) as (z & f & (Z & Wz & F & Room)%Pair & Best & First);
    [easy|].
  set (rest := fun a => negb (z =? a) && waiting a).
  destruct (IH rest) with (room := update room f (room f - 1)) as (s & P & Stable).
  { unfold ltof. rewrite (count_remove _ waiting z Z), Wz. fold rest. lia. }
  (* Seating [z] at [f] lengthens each other queue there by one, as it uses up one seat. *)
  assert (Shift : forall i j, i < agents g -> waiting i = true -> z <> i ->
    queue_among waiting (update s z f) j i < room j <->
    queue_among rest s j i < update room f (room f - 1) j).
  { intros i j I W N. unfold queue_among. rewrite (count_remove _ _ z Z).
    rewrite (count_ext _ _ (fun a => rest a && ((s a =? j) && ahead g j a i))).
    - unfold update. rewrite Wz, Nat.eqb_refl, (Nat.eqb_sym f).
      destruct (Nat.eqb_spec j f) as [->|]; [rewrite First by now try apply Pair|]; simpl; lia.
    - intros a _. unfold rest, update. rewrite (Nat.eqb_sym a). now destruct (z =? a). }
  exists (update s z f). split; [intros i I; unfold update; compare_nats; auto|].
  intros i j I W J Q. unfold update at 2 3 4. destruct (Nat.eqb_spec i z) as [->|N].
  - split; [|apply Best, Pair; intuition lia]. unfold queue_among. rewrite count_none; [easy|].
    intros a A. destruct (waiting a) eqn:Wa, (ahead g f a z) eqn:H; rewrite ?andb_false_r; auto.
    destruct (Nat.eq_dec z a) as [->|N]; [now rewrite ahead_irrefl in H|].
    apply First in N; [|now apply Pair]. pose proof (ahead_trans _ _ _ _ _ H N) as Loop.
    now rewrite ahead_irrefl in Loop.
  - rewrite Shift in * by auto. apply Stable; auto. unfold rest. compare_nats; [lia|easy].
Qed.

Definition settled s := profile g s /\ forall i j, i < agents g -> j < facilities g ->
  queue g s j i < capacity g j -> served g s i = true /\ prefers i (s i) j.

Lemma settled_exists : exists s, settled s.
Proof.
  destruct (greedy (fun _ => true) (capacity g)) as (s & P & H). exists s. split; [easy|].
  intros i j I J. rewrite served_iff. now apply H.
Qed.

Lemma settled_nash s :
  (forall i j, i < agents g -> j < facilities g -> (distance g i j <= reach g)%R) ->
  settled s -> nash g s.
Proof.
  intros Reach [P H]. split; [easy|]. intros i j I J. rewrite utility_update. unfold utility.
  destruct (Nat.ltb_spec (queue g s j i) (capacity g j)) as [Q|_].
  - destruct (H i j I J Q) as [-> [|[]]]; lra.
  - specialize (Reach i (s i) I (P i I)). destruct (served g s i); lra.
Qed.

End Greedy.

Lemma theorem_1_any_distances_proof : theorem_1_any_distances.
Proof.
  intros g K Reach. destruct (settled_exists g (fun _ => 0%R) K) as [s H].
  eauto using settled_nash.
Qed.

Lemma theorem_1_proof : theorem_1.
Proof.
  intros n k x y K X Y. apply theorem_1_any_distances_proof; [easy|].
  intros i j. now apply line_within_reach.
Qed.

(** * Equilibria by turns, for any distances

    Seat the closest pair of a free agent and a facility with room, ties going by priority, and
    repeat. An agent who is equally close to several facilities may take any of them. The welfares
    that arise in this way are exactly those of the equilibria.

    What is left after some turns is again a game, among the [free] agents and with [room j] seats
    at facility [j]. So the lemmas below add or remove one turn at a time. *)

From CFLP Require Export Equilibrium.
Open Scope nat_scope.

(** There is a facility, and no seat is worth less than nothing. *)
Definition playable g := 0 < facilities g /\
  forall i j, i < agents g -> j < facilities g -> (distance g i j <= reach g)%R.

(** What is left once agent [z] has a seat at facility [f]. *)
Definition without (free : nat -> bool) z a := negb (z =? a) && free a.
Definition one_less (room : nat -> nat) f := update room f (room f - 1).

Lemma without_iff free z a : without free z a = true <-> z <> a /\ free a = true.
Proof. unfold without. now rewrite andb_true_iff, negb_true_iff, Nat.eqb_neq. Qed.

Lemma tally_one_less m room f (P : nat -> bool) : f < m -> 0 < room f ->
  tally m (fun j => if P j then room j else 0) =
  tally m (fun j => if P j then one_less room f j else 0) + if P f then 1 else 0.
Proof.
  intros F Room. rewrite <- (tally_single m f (fun j => if P j then 1 else 0) F), <- tally_plus.
  apply tally_ext. intros j _. unfold one_less, update. destruct (P j); compare_nats; subst; lia.
Qed.

(** The pairs of a free agent and a facility with room. *)
Definition open_pairs n m free (room : nat -> nat) :=
  list_prod (filter free (seq 0 n)) (filter (fun j => 0 <? room j) (seq 0 m)).

Section Turns.
Variable g : game.
Hypothesis Playable : playable g.
Let n := agents g.
Let m := facilities g.

(** What agent [i] earns by picking [j], if the other free agents pick as in [s]. *)
Definition payoff (free : nat -> bool) room (s : nat -> nat) i j : R :=
  if count n (fun a => free a && ((s a =? j) && ahead g j a i)) <? room j
  then reach g - distance g i j else 0.

(** The game that is left has an equilibrium of welfare [w]. *)
Definition yields free room (w : R) := exists s, profile g s /\
  (forall i j, i < n -> free i = true -> j < m ->
     (payoff free room s i j <= payoff free room s i (s i))%R) /\
  w = sum n (fun i => if free i then payoff free room s i (s i) else 0%R).

(** Before the first turn, that is the whole game. *)
Lemma yields_nash w :
  yields (fun _ => true) (capacity g) w <-> exists s, nash g s /\ w = welfare g s.
Proof.
  split.
  - intros (s & P & Best & ->). exists s. repeat split; [easy|].
    intros i j I J. rewrite utility_update. now apply Best.
  - intros (s & (P & Best) & ->). exists s. repeat split; [easy|].
    intros i j I _ J. specialize (Best i j I J). now rewrite utility_update in Best.
Qed.

(** Agent [i] is free, and facility [j] has room. *)
Definition open_pair (free : nat -> bool) (room : nat -> nat) i j :=
  i < n /\ free i = true /\ j < m /\ 0 < room j.

Lemma open_pairs_iff free room i j :
  In (i, j) (open_pairs n m free room) <-> open_pair free room i j.
Proof.
  unfold open_pairs, open_pair. rewrite in_prod_iff, !filter_In, !in_seq, Nat.ltb_lt.
  intuition lia.
Qed.

Lemma open_pair_earlier free room z f i j :
  open_pair (without free z) (one_less room f) i j -> open_pair free room i j.
Proof.
  intros (I & []%without_iff & J & Left). repeat split; auto.
  revert Left. unfold one_less, update. compare_nats; subst; lia.
Qed.

(** It is the turn of [z], who may take [f]: the pair is first by distance, then by priority. *)
Definition turn free room z f := open_pair free room z f /\
  forall a j, open_pair free room a j ->
    (distance g z f < distance g a j)%R \/ distance g z f = distance g a j /\ z <= a.

(** Less suffices for taking a seat: [f] is nearest to [z], and nobody is ahead of [z] there. *)
Definition may_sit free room z f := open_pair free room z f /\
  (forall j, j < m -> 0 < room j -> (distance g z f <= distance g z j)%R) /\
  (forall a, a < n -> free a = true -> z <> a -> ahead g f z a = true).

Lemma turn_may_sit free room z f : turn free room z f -> may_sit free room z f.
Proof.
  intros [Open First]. split; [easy|]. unfold open_pair in *. split.
  - intros j J Room. destruct (First z j) as [|[]]; [tauto|lra|lra].
  - intros a A Free N. apply ahead_iff. destruct (First a f) as [|[]]; [tauto|auto|].
    right. split; [easy|lia].
Qed.

Lemma turn_or_end free room :
  (exists z f, turn free room z f) \/ forall i j, ~ open_pair free room i j.
Proof.
  pose proof (open_pairs_iff free room) as Pair.
  destruct (open_pairs n m free room) as [|p pairs]; [right; now intros i j ?%Pair|left].
  set (d := fun p => distance g (fst p) (snd p)).
  destruct (least_by (fun p q => (d p < d q)%R \/ d p = d q /\ fst p <= fst q) (p :: pairs))
    as ([z f] & Open%Pair & Least); [| |easy|].
  - intros a b. destruct (Rtotal_order (d a) (d b)) as [|[|]]; auto.
    destruct (Nat.le_ge_cases (fst a) (fst b)); auto.
  - intros a b c [|[]] [|[]]; try (left; lra). right. split; [lra|lia].
  - exists z, f. split; [easy|]. now intros a j ?%Pair%Least.
Qed.

(** ** The end: no seat that is left is worth anything *)

Lemma yields_nothing free room w :
  (forall i j, open_pair free room i j -> distance g i j = reach g) ->
  yields free room w <-> w = 0%R.
Proof.
  intros Worthless.
  assert (Zero : forall s i j, i < n -> free i = true -> j < m -> payoff free room s i j = 0%R).
  { intros s i j I Free J. unfold payoff. compare_nats; [|easy].
    rewrite Worthless; [lra|]. repeat split; auto. lia. }
  assert (Total : forall s, profile g s ->
    sum n (fun i => if free i then payoff free room s i (s i) else 0%R) = 0%R).
  { intros s P. apply sum_zero. intros i I. destruct (free i) eqn:Free; auto. }
  split; [intros (s & P & _ & ->); auto|intros ->].
  assert (P : profile g (fun _ => 0)) by (intros i _; apply Playable).
  exists (fun _ => 0). rewrite Total by easy. repeat split; [easy|].
  intros i j I Free J. rewrite !Zero by (easy || apply Playable). lra.
Qed.

Lemma yields_end free room w :
  (forall i j, ~ open_pair free room i j) -> yields free room w <-> w = 0%R.
Proof. intros End. apply yields_nothing. now intros i j ?%End. Qed.

(** ** One turn *)

Lemma payoff_first free room s z f : may_sit free room z f ->
  payoff free room s z f = (reach g - distance g z f)%R.
Proof.
  intros ((_ & _ & _ & Room) & _ & First). unfold payoff. rewrite count_none.
  - compare_nats; [easy|lia].
  - intros a A. destruct (free a) eqn:Free, (ahead g f a z) eqn:H; rewrite ?andb_false_r; auto.
    enough (Loop : ahead g f a a = true) by now rewrite ahead_irrefl in Loop.
    destruct (Nat.eq_dec z a) as [->|]; eauto using ahead_trans.
Qed.

(** Seating [z] at [f] lengthens each other queue there by one, as it uses up one seat. *)
Lemma payoff_rest free room s t z i j : may_sit free room z (s z) ->
  (forall a, z <> a -> s a = t a) -> i < n -> without free z i = true ->
  payoff free room s i j = payoff (without free z) (one_less room (s z)) t i j.
Proof.
  intros ((Z & Free & _ & Room) & _ & First) Same I []%without_iff.
  unfold payoff. rewrite (count_remove _ _ z Z), Free.
  rewrite (count_ext _ _ (fun a => without free z a && ((t a =? j) && ahead g j a i))).
  - unfold one_less, update. rewrite (Nat.eqb_sym j).
    destruct (Nat.eqb_spec (s z) j) as [<-|]; [rewrite First by easy|];
      simpl; compare_nats; easy || lia.
  - intros a _. unfold without. destruct (Nat.eqb_spec z a); [easy|]. now rewrite Same.
Qed.

Lemma welfare_rest free room s t z :
  may_sit free room z (s z) -> (forall a, z <> a -> s a = t a) ->
  sum n (fun i => if free i then payoff free room s i (s i) else 0%R) =
  (reach g - distance g z (s z) + sum n (fun i =>
     if without free z i then payoff (without free z) (one_less room (s z)) t i (t i) else 0))%R.
Proof.
  intros Sit Same. pose proof Sit as ((Z & Free & _) & _).
  rewrite <- (sum_single n z (fun i => reach g - distance g i (s i))%R Z), <- sum_plus.
  apply sum_ext. intros i I. destruct (without free z i) eqn:Rest.
  - rewrite (payoff_rest free room s t z) by easy. apply without_iff in Rest as [N ->].
    rewrite (Same i N). compare_nats; [easy|lra].
  - unfold without in Rest. destruct (Nat.eqb_spec z i) as [<-|]; simpl in Rest.
    + rewrite Free, payoff_first by easy. lra.
    + rewrite Rest. lra.
Qed.

(** A seat that may be taken extends any equilibrium of the rest. *)
Lemma yields_seat free room z f w : may_sit free room z f ->
  yields (without free z) (one_less room f) w -> yields free room (reach g - distance g z f + w).
Proof.
  intros Sit (t & P & Best & ->). set (s := update t z f).
  assert (Same : forall a, z <> a -> s a = t a) by (intros; unfold s, update; compare_nats; lia).
  assert (E : s z = f) by (unfold s, update; now rewrite Nat.eqb_refl).
  clearbody s. subst f. pose proof Sit as ((Z & _ & F & _) & Nearest & _).
  exists s. split; [|split; [|symmetry; now apply welfare_rest]].
  - intros i I. destruct (Nat.eq_dec z i) as [<-|]; [|rewrite Same]; auto.
  - intros i j I Free J. destruct (Nat.eq_dec z i) as [<-|N].
    + rewrite (payoff_first _ _ _ z (s z)) by easy. unfold payoff. compare_nats.
      * specialize (Nearest j J ltac:(lia)). lra.
      * pose proof (proj2 Playable z (s z) Z F). lra.
    + assert (without free z i = true) by now apply without_iff.
      rewrite !(payoff_rest free room s t z), (Same i) by easy. auto.
Qed.

(** In every equilibrium, the agent whose turn it is takes one of the nearest seats. *)
Lemma yields_turn free room z f w : turn free room z f -> yields free room w ->
  exists j, turn free room z j /\ distance g z j = distance g z f /\
    yields (without free z) (one_less room j) (w - (reach g - distance g z j)).
Proof.
  intros Turn Yields. pose proof Turn as ((Z & Free & F & Room) & First).
  destruct (proj2 Playable z f Z F) as [Worth|Worthless].
  - destruct Yields as (s & P & Best & ->). pose proof (Best z f Z Free F) as Own.
    rewrite payoff_first in Own by now apply turn_may_sit. unfold payoff in Own.
    destruct (_ <? _) eqn:Seated in Own; [apply Nat.ltb_lt in Seated|lra].
    assert (Open : open_pair free room z (s z)) by (repeat split; auto; lia).
    assert (E : distance g z (s z) = distance g z f) by (destruct (First _ _ Open) as [|[]]; lra).
    assert (Turn' : turn free room z (s z)) by (split; [|rewrite E]; easy).
    exists (s z). do 2 (split; [easy|]). apply turn_may_sit in Turn'.
    exists s. split; [easy|]. split; [|rewrite (welfare_rest free room s s z) by easy; lra].
    intros i j I Rest J. rewrite <- !(payoff_rest free room s s z) by easy.
    apply without_iff in Rest as []. auto.
  - assert (All : forall i j, open_pair free room i j -> distance g i j = reach g).
    { intros i j Open. pose proof (proj2 Playable i j ltac:(apply Open) ltac:(apply Open)).
      destruct (First i j Open) as [|[]]; lra. }
    apply yields_nothing in Yields; [|easy]. exists f. do 2 (split; [easy|]).
    apply yields_nothing; [|lra]. eauto using open_pair_earlier.
Qed.

(** ** All turns *)

Lemma fewer_free free z : z < n -> free z = true -> count n free = S (count n (without free z)).
Proof. intros Z Free. rewrite (count_remove n free z Z), Free. apply Nat.add_1_r. Qed.

(** The turns go on until the agents or the seats run out. *)
Definition turns_left free room := min (count n free) (tally m room).

Lemma no_turns_left free room : (forall i j, ~ open_pair free room i j) -> turns_left free room = 0.
Proof.
  intros End. unfold turns_left.
  destruct (some_or_none n free) as [(i & I & Free)|None]; [|now rewrite count_none].
  rewrite tally_zero; [lia|]. intros j J. specialize (End i j). unfold open_pair in End.
  destruct (room j); [easy|]. destruct End. auto with arith.
Qed.

Lemma one_turn_less free room z f : open_pair free room z f ->
  turns_left free room = S (turns_left (without free z) (one_less room f)).
Proof.
  intros (Z & Free & F & Room). unfold turns_left. rewrite (fewer_free free z Z Free).
  rewrite Nat.succ_min_distr, <- (Nat.add_1_r (tally _ _)). f_equal.
  now apply (tally_one_less m room f (fun _ => true)).
Qed.

(** Every equilibrium arises by turns. *)
Lemma yields_by_turns (P : (nat -> bool) -> (nat -> nat) -> R -> Prop) :
  (forall free room, (forall i j, ~ open_pair free room i j) -> P free room 0%R) ->
  (forall free room z f w, turn free room z f -> yields (without free z) (one_less room f) w ->
     P (without free z) (one_less room f) w -> P free room (reach g - distance g z f + w)%R) ->
  forall free room w, yields free room w -> P free room w.
Proof.
  intros Base Step free. induction free as [free IH] using (induction_ltof1 _ (count n)).
  intros room w Yields. destruct (turn_or_end free room) as [(z & f & Turn)|End].
  - destruct (yields_turn _ _ _ _ _ Turn Yields) as (j & Turn' & _ & Rest).
    replace w with (reach g - distance g z j + (w - (reach g - distance g z j)))%R by lra.
    apply Step; [easy..|]. apply IH; [|easy].
    unfold ltof. rewrite (fewer_free free z) by apply Turn. lia.
  - apply yields_end in Yields as ->; auto.
Qed.

End Turns.

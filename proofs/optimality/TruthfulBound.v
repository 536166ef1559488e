(** * No truthful mechanism for two equal facilities has a ratio below 10k / (9k + 1)

    On the walk from 1 to 0, a mechanism with a lower ratio keeps each facility low, below 1/5, or
    high, above 4/5. Both begin high. An agent who faces 2k others at 1 cannot change that, or a
    lie would pay for that agent at 3/5. So both are high after 2k steps. Seen from the other end
    of the walk, both are low. *)

From Coq Require Import FunctionalExtensionality.
From CFLP Require Export Walk.
Open Scope nat_scope.

(** ** What a pick earns *)

(** Against any picks of the others, some honest pick earns as much as the liar's pick [j]. *)
Lemma honest_pick honest lying i s j : no_gain honest lying i -> profile lying s ->
  j < facilities lying -> exists j', j' < facilities honest /\
    (utility lying (update s i j) i <= utility honest (update s i j') i)%R.
Proof.
  intros No_gain Picks J. destruct (No_gain (update s i j)) as (j' & J' & Enough).
  - intros a A. unfold update. destruct (a =? i); auto.
  - exists j'. replace (update s i j') with (update (update s i j) i j'); [easy|].
    extensionality a. unfold update. now destruct (a =? i).
Qed.

(** Agent [i] is closer to facility [j] than all who pick it. *)
Lemma first_in_line g s i j : 1 <= capacity g j ->
  (forall a, s a = j -> (distance g i j < distance g a j)%R) ->
  utility g (update s i j) i = (reach g - distance g i j)%R.
Proof.
  intros Seats Closest. rewrite utility_update. unfold queue. rewrite count_none.
  - compare_nats; [easy|lia].
  - intros a _. apply not_true_is_false.
    intros [?%Nat.eqb_eq%Closest ?%ahead_closer]%andb_prop. lra.
Qed.

(** The agents from [c] on fill facility [j] ahead of [i]. *)
Lemma shut_out g s i j c : c + capacity g j <= agents g ->
  (forall a, c <= a < c + capacity g j -> s a = j /\ (distance g a j < distance g i j)%R) ->
  utility g (update s i j) i = 0%R.
Proof.
  intros Enough Closer. rewrite utility_update. enough (capacity g j <= queue g s j i)
    by (compare_nats; [lia|easy]).
  unfold queue, count.
  replace (agents g) with (c + (capacity g j + (agents g - c - capacity g j))) by lia.
  rewrite !tally_split, (tally_ext (capacity g j) _ (fun _ => 1)), tally_const; [lia|].
  intros a A. destruct (Closer (c + a)) as [-> ?]; [lia|].
  now rewrite Nat.eqb_refl, (proj2 (ahead_iff _ _ _ _)) by auto.
Qed.

(** ** The lie *)

(** Each step is made on the line itself, and on its mirror image. *)
Definition view (mirrored : bool) (u : R) : R := if mirrored then (1 - u)%R else u.
Definition low mirrored u := (0 <= view mirrored u < 1 / 5)%R.
Definition high mirrored u := (4 / 5 < view mirrored u <= 1)%R.
Definition both (P : R -> Prop) (y : nat -> R) := forall j, j < 2 -> P (y j).

Lemma both_or_one (P Q : R -> Prop) y :
  both (fun u => P u \/ Q u) y -> both Q y \/ exists j, j < 2 /\ P (y j).
Proof.
  intros Either. destruct (Either 0 Nat.lt_0_2); [right; exists 0; auto|].
  destruct (Either 1 Nat.lt_1_2); [right; exists 1; auto|]. left. intros [|[|]] ?; (easy || lia).
Qed.

(** The liar [i] is at 3/5, and the 2k agents from [c] on, the crowd, are at 1. *)
Section Lie.
Variables (n k i c : nat) (mirrored : bool) (x : nat -> R).
Hypothesis Sizes : 1 <= k /\ c + 2 * k <= n.
Hypothesis Liar : view mirrored (x i) = (3 / 5)%R.
Hypothesis Crowd : forall a, c <= a < c + 2 * k -> view mirrored (x a) = 1%R.
Let at_sites y := line n [k; k] x y.

Local Lemma seats_of y j : j < 2 -> capacity (at_sites y) j = k.
Proof. destruct j as [|[|]]; (easy || lia). Qed.

Local Lemma crowd_closer y j a : high mirrored (y j) -> c <= a < c + 2 * k ->
  (distance (at_sites y) a j < distance (at_sites y) i j)%R.
Proof. intros High A%Crowd. unfold high, view in *. simpl. destruct mirrored; piecewise. Qed.

(** The crowd can fill two high facilities. At a low one, the liar would be ahead of it. *)
Lemma lie_downwards y y' j : both (high mirrored) y -> j < 2 -> low mirrored (y' j) ->
  ~ no_gain (at_sites y) (at_sites y') i.
Proof.
  intros High J Low No_gain. set (s := fun a => if (c <=? a) && (a <? c + k) then j else 1 - j).
  destruct (honest_pick _ _ i s j No_gain) as (j' & J' & Enough); [|easy|].
  { intros a _. unfold s. destruct (_ && _); cbn -[Nat.sub]; lia. }
  change (j' < 2) in J'.
  rewrite first_in_line, (shut_out _ s i j' (if j' =? j then c else c + k)) in Enough;
    rewrite ?seats_of by easy.
  - unfold low, view in *. simpl in Enough. destruct mirrored; piecewise.
  - simpl. compare_nats; lia.
  - intros a A. split; [unfold s|apply crowd_closer; auto]; revert A; compare_nats; cbn [andb]; lia.
  - easy.
  - intros a Pick. assert (A : c <= a < c + 2 * k)
      by (revert Pick; unfold s; compare_nats; cbn [andb]; lia).
    apply Crowd in A. unfold low, view in *. simpl. destruct mirrored; piecewise.
Qed.

(** If all others avoid a low facility, the liar would rather have it high. *)
Lemma lie_upwards y y' j : both (fun u => low mirrored u \/ high mirrored u) y ->
  j < 2 -> low mirrored (y j) -> high mirrored (y' j) -> ~ no_gain (at_sites y) (at_sites y') i.
Proof.
  intros Extreme J Low High No_gain.
  destruct (honest_pick _ _ i (fun _ => 1 - j) j No_gain) as (j' & J' & Enough);
    [intros a _; cbn -[Nat.sub]; lia|easy|].
  change (j' < 2) in J'. rewrite first_in_line in Enough; [|now rewrite seats_of|lia].
  destruct (Extreme j' J') as [Low'|High'].
  - rewrite utility_update in Enough. unfold low, high, view in *. simpl in Enough.
    destruct (_ <? _), mirrored; piecewise.
  - assert (j' <> j) by (intros ->; unfold low, high in *; lra).
    rewrite (shut_out _ _ i j' c) in Enough; rewrite ?seats_of by easy.
    + clear Low High'. unfold high, view in *. simpl in Enough. destruct mirrored; piecewise.
    + simpl. lia.
    + intros a A. split; [|apply crowd_closer]; (easy || lia).
Qed.

End Lie.

(** ** The walk *)

Section Bound.
Variables (n k : nat) (M : mechanism).
Hypothesis Sizes : 1 <= k /\ 4 * k <= n.
Hypothesis Inside : stays_in_unit n [k; k] M.
Hypothesis Truthful : absolutely_truthful n [k; k] M.
Let loses := loses_factor n [k; k] M ((10 * k) // (9 * k + 1)).

(** The mechanism loses if a facility is 1/5 or more from all agents but the walker. *)
Local Lemma loss a t j : a < n -> (0 <= t <= 1)%R -> j < 2 ->
  (0 < a -> (1 / 5 <= M (walk a t) j)%R) -> (S a < n -> (M (walk a t) j <= 1 - 1 / 5)%R) -> loses.
Proof.
  intros A T J. apply loss_on_the_walk; try (simpl; lia || lra).
  replace (nth j _ 0) with k by (destruct j as [|[|]]; (easy || lia)).
  rewrite Q2R_fraction, sum_two, !plus_INR, !mult_INR by lia. pose proof (pos_INR k). simpl.
  split; [apply Rle_mult_inv_pos|field]; lra.
Qed.

Local Lemma both_or_loses P y : both (fun u => loses \/ P u) y -> loses \/ both P y.
Proof. intros [|(? & _ & ?)]%(both_or_one (fun _ => loses)); auto. Qed.

(** Unless it loses, each facility is low or high. *)
Local Lemma low_or_high mirrored a t : a < n -> (0 <= t <= 1)%R ->
  loses \/ both (fun u => low mirrored u \/ high mirrored u) (M (walk a t)).
Proof.
  intros A T. apply both_or_loses. intros j J. pose proof (Inside _ (walk_in_unit n a t T) j J).
  destruct (Rlt_le_dec (M (walk a t) j) (1 / 5)), (Rlt_le_dec (4 / 5) (M (walk a t) j));
    [right..|left; apply (loss a t j); (easy || lra)];
    unfold low, high, view; destruct mirrored; lra.
Qed.

(** With all agents at 1, both facilities are high. *)
Local Lemma start (mirrored : bool) a : a = (if mirrored then n - 1 else 0) ->
  loses \/ both (high mirrored) (M (walk a (view mirrored 1))).
Proof.
  intros First. assert (T : (0 <= view mirrored 1 <= 1)%R) by (destruct mirrored; simpl; lra).
  apply both_or_loses. intros j J. pose proof (Inside _ (walk_in_unit n a _ T) j J).
  destruct (Rlt_le_dec (4 / 5) (view mirrored (M (walk a (view mirrored 1)) j)));
    [right; unfold high|left; apply (loss a _ j) with (2 := T)];
    destruct mirrored; unfold view in *; (lia || lra).
Qed.

(** They stay high when an agent who faces 2k others at 1 walks to 0. *)
Local Lemma step (mirrored : bool) a : (if mirrored then 2 * k <= a < n else a < 2 * k) ->
  both (high mirrored) (M (walk a (view mirrored 1))) ->
  loses \/ both (high mirrored) (M (walk a (view mirrored 0))).
Proof.
  intros Faces Before. assert (A : a < n) by (destruct mirrored; lia).
  assert (Unit : forall t, (0 <= t <= 1 -> 0 <= view mirrored t <= 1)%R)
    by (destruct mirrored; simpl; intros; lra).
  set (x := walk a (view mirrored (3 / 5))). set (c := if mirrored then 0 else S a).
  assert (Room : 1 <= k /\ c + 2 * k <= n) by (destruct mirrored; lia).
  assert (Liar : view mirrored (x a) = (3 / 5)%R)
    by (unfold x; rewrite walk_self; destruct mirrored; simpl; lra).
  assert (Crowd : forall b, c <= b < c + 2 * k -> view mirrored (x b) = 1%R).
  { intros b B. unfold x.
    destruct (walk_cases a (view mirrored (3 / 5)) b) as [[? ->]|[[? _]|[? ->]]], mirrored;
      simpl; (lia || lra). }
  assert (No_gain : forall t, (0 <= t <= 1)%R ->
    no_gain (line n [k; k] x (M x)) (line n [k; k] x (M (walk a (view mirrored t)))) a).
  { intros t T. rewrite <- (walk_report a (view mirrored (3 / 5))).
    apply Truthful; auto. apply walk_in_unit, Unit. lra. }
  destruct (low_or_high mirrored a (view mirrored 0)) as [|[|(j & J & Low)]%both_or_one];
    auto; [apply Unit; lra|].
  destruct (low_or_high mirrored a (view mirrored (3 / 5))) as [|Extreme];
    auto; [apply Unit; lra|]. exfalso.
  destruct (both_or_one _ _ _ Extreme) as [High|(j' & J' & Low')].
  - apply (lie_downwards n k a c mirrored x Room Liar Crowd _ _ j High J Low), No_gain. lra.
  - apply (lie_upwards n k a c mirrored x Room Liar Crowd _ _ j' Extreme J' Low' (Before j' J')),
      No_gain. lra.
Qed.

Lemma truthful_loses : loses.
Proof.
  assert (Forwards : forall a, a <= 2 * k -> loses \/ both (high false) (M (walked a))).
  { induction a as [|a IH]; intros A; [rewrite <- walk_start; now apply (start false)|].
    rewrite <- walk_end. destruct IH as [|Before]; [lia|now left|].
    apply (step false); [easy|]. simpl. now rewrite walk_start. }
  assert (Mirrored : view true 1 = 0%R /\ view true 0 = 1%R) by (simpl; lra).
  assert (Backwards : forall b, b <= n - 2 * k -> loses \/ both (high true) (M (walked (n - b)))).
  { induction b as [|b IH]; intros B.
    - replace (n - 0) with (S (n - 1)) by lia. rewrite <- walk_end, <- (proj1 Mirrored).
      now apply start.
    - rewrite <- walk_start, <- (proj2 Mirrored). destruct IH as [|Before]; [lia|now left|].
      apply step; [lia|]. rewrite (proj1 Mirrored), walk_end.
      now replace (S (n - S b)) with (n - b) by lia. }
  destruct (Forwards (2 * k)) as [|High], (Backwards (n - 2 * k)) as [|Low]; try easy.
  replace (n - (n - 2 * k)) with (2 * k) in Low by lia.
  generalize (High 0 Nat.lt_0_2), (Low 0 Nat.lt_0_2). unfold high, view. lra.
Qed.

End Bound.

Lemma truthful_bound_proof : truthful_bound.
Proof. intros n k M ? ?. now apply truthful_loses. Qed.

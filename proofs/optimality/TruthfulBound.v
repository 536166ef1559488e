(** * No truthful mechanism for two equal facilities has a ratio below 8k / (7k + 1)

    A mechanism with a lower ratio keeps its sites near the ends all along the walk from 1 to 0:
    their distances to the ends add up to less than some d < 1/4. So each site is low or high, and
    both begin high. If an agent who faces 2k others at 1 could make one low, truthfulness would
    give that agent ever lower high sites, without end. So both are high after 2k steps. Seen from
    the other end of the walk, both are low. *)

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

(** ** Sites near the ends *)

(** Each step is made on the line itself, and on its mirror image. *)
Definition view (mirrored : bool) (u : R) : R := if mirrored then (1 - u)%R else u.

Definition low d (u : R) := (0 <= u < d)%R.
Definition high d (u : R) := (1 - d < u <= 1)%R.
Definition both (P : R -> Prop) (y : nat -> R) := forall j, j < 2 -> P (y j).

Definition to_end (u : R) : R := Rmin u (1 - u).
Definition near_ends d y := in_unit 2 y /\ (to_end (y 0%nat) + to_end (y 1%nat) < d)%R.

Lemma low_or_high d y j : near_ends d y -> j < 2 -> low d (y j) \/ high d (y j).
Proof.
  intros [Unit Near] J. pose proof (Unit 0 Nat.lt_0_2). pose proof (Unit 1 Nat.lt_1_2).
  unfold low, high, to_end in *. destruct j as [|[|]]; [piecewise..|lia].
Qed.

Lemma low_and_high d y j : near_ends d y -> j < 2 -> (d < 1 / 4)%R ->
  high d (y j) -> low d (y (1 - j)) -> (y (1 - j)%nat + (1 - y j) < d)%R.
Proof.
  intros [_ Near] J. unfold low, high, to_end in *.
  destruct j as [|[|]]; [simpl; intros; piecewise..|lia].
Qed.

Lemma both_high_or_one_low d y : near_ends d y -> both (high d) y \/ exists j, j < 2 /\ low d (y j).
Proof.
  intros Near. destruct (low_or_high d y 0 Near Nat.lt_0_2); [right; exists 0; auto|].
  destruct (low_or_high d y 1 Near Nat.lt_1_2); [right; exists 1; auto|].
  left. intros [|[|]] ?; (easy || lia).
Qed.

(** ** The lies

    In the view, the liar [i] is at [u], and the 2k agents from [c] on, the crowd, are at 1. *)

Section Lies.
Variables (n k i c : nat) (mirrored : bool) (x : nat -> R) (u : R).
Hypothesis Sizes : 1 <= k /\ c + 2 * k <= n.
Hypothesis Liar : view mirrored (x i) = u /\ (1 / 2 < u < 3 / 4)%R.
Hypothesis Crowd : forall a, c <= a < c + 2 * k -> view mirrored (x a) = 1%R.
Let at_sites y := line n [k; k] x y.
Let seen (y : nat -> R) j := view mirrored (y j).

Local Lemma seats_of y j : j < 2 -> capacity (at_sites y) j = k.
Proof. destruct j as [|[|]]; (easy || lia). Qed.

Local Lemma seen_distance y a j :
  distance (at_sites y) a j = Rabs (view mirrored (x a) - seen y j).
Proof. unfold seen, view. simpl. clear. destruct mirrored; piecewise. Qed.

(** The crowd is closer than the liar to a site beyond their midpoint. *)
Let blocked (v : R) := ((1 + u) / 2 < v <= 1)%R.

Local Lemma crowd_closer y j a : blocked (seen y j) -> c <= a < c + 2 * k ->
  (distance (at_sites y) a j < distance (at_sites y) i j)%R.
Proof. unfold blocked. intros Beyond A%Crowd. rewrite !seen_distance. piecewise. Qed.

(** The crowd can fill two such facilities. At a low one, the liar would be ahead of it. *)
Local Lemma not_both_blocked y y' j : j < 2 -> low (1 / 4) (seen y' j) ->
  no_gain (at_sites y) (at_sites y') i -> ~ both blocked (seen y).
Proof.
  unfold low. intros J Low No_gain Blocked.
  set (s := fun a => if (c <=? a) && (a <? c + k) then j else 1 - j).
  destruct (honest_pick _ _ i s j No_gain) as (j' & J' & Enough); [|easy|].
  { intros a _. unfold s. destruct (_ && _); cbn -[Nat.sub]; lia. }
  change (j' < 2) in J'.
  rewrite first_in_line, (shut_out _ s i j' (if j' =? j then c else c + k)) in Enough;
    rewrite ?seats_of by easy.
  - rewrite seen_distance in Enough. simpl in Enough. piecewise.
  - simpl. compare_nats; lia.
  - intros a A. split; [unfold s|apply crowd_closer; auto]; revert A; compare_nats; cbn [andb]; lia.
  - easy.
  - intros a Pick. assert (A : c <= a < c + 2 * k)
      by (revert Pick; unfold s; compare_nats; cbn [andb]; lia).
    apply Crowd in A. rewrite !seen_distance. piecewise.
Qed.

(** Let all others avoid facility [j]. Then the truth must give a site as near as the lie gives
    [j], and if that is the other facility, the crowd must not block it. *)
Local Lemma as_near y y' j : j < 2 -> (0 <= seen y' j <= 1)%R ->
  no_gain (at_sites y) (at_sites y') i -> exists j', j' < 2 /\
    (Rabs (u - seen y j') <= Rabs (u - seen y' j))%R /\ (j' <> j -> ~ blocked (seen y j')).
Proof.
  intros J Unit No_gain.
  destruct (honest_pick _ _ i (fun _ => 1 - j) j No_gain) as (j' & J' & Enough);
    [intros a _; cbn -[Nat.sub]; lia|easy|].
  change (j' < 2) in J'. rewrite first_in_line in Enough; [|now rewrite seats_of|lia].
  exists j'. split; [easy|]. split.
  - rewrite utility_update, !seen_distance in Enough. destruct (_ <? _); simpl in Enough; piecewise.
  - intros Other Blocked. rewrite (shut_out _ _ i j' c) in Enough; rewrite ?seats_of by easy.
    + rewrite seen_distance in Enough. simpl in Enough. piecewise.
    + simpl. lia.
    + intros a A. split; [|apply crowd_closer]; (easy || lia).
Qed.

(** Let three lies make a site low, both sites high, and a site as high as [h]. If the liar is
    halfway between [d] and [h], the truth [y] has a high site that the crowd cannot block. *)
Lemma unblocked_site d h y down up lie j0 j : (d < 1 / 4)%R -> u = ((d + h) / 2)%R ->
  near_ends d (seen y) ->
  j0 < 2 -> low d (seen down j0) -> no_gain (at_sites y) (at_sites down) i ->
  both (high d) (seen up) -> no_gain (at_sites y) (at_sites up) i ->
  j < 2 -> seen lie j = h -> high d h -> no_gain (at_sites y) (at_sites lie) i ->
  exists j', j' < 2 /\ high d (seen y j') /\ (seen y j' <= (1 + u) / 2)%R.
Proof.
  intros Small Halfway Near J0 Low Down Highs Up J Site High Lie.
  (* No low site is as near as [h], so the truth has a high site at [h] or below. *)
  destruct (as_near y lie j J) as (j1 & J1 & As_near & _); [unfold high in *; lra|easy|].
  assert (high d (seen y j1) /\ (seen y j1 <= h)%R) as [High_1 Below].
  { destruct (low_or_high d _ j1 Near J1); unfold low, high in *; piecewise. }
  clear As_near. destruct (Rle_lt_dec (seen y j1) ((1 + u) / 2)); [now exists j1|].
  assert (Blocked : blocked (seen y j1)) by (unfold blocked, high in *; lra).
  assert (J2 : 1 - j1 < 2) by lia. destruct (low_or_high d _ _ Near J2) as [Low_2|High_2].
  - (* The other site is so low that the liar would rather have it high. *)
    exfalso. pose proof (low_and_high d _ j1 Near J1 Small High_1 Low_2). specialize (Highs _ J2).
    destruct (as_near y up _ J2) as (j' & J' & As_near & Free); [unfold high in *; lra|easy|].
    assert (j' = j1 \/ j' = 1 - j1) as [->| ->] by lia; [apply Free; [lia|easy]|].
    unfold low, high in *. piecewise.
  - exists (1 - j1). do 2 (split; [easy|]). apply Rnot_lt_le. intros Beyond.
    apply (not_both_blocked y down j0); [easy|unfold low in *; lra|easy|]. intros j' J'.
    assert (j' = j1 \/ j' = 1 - j1) as [->| ->] by lia; unfold blocked, high in *; lra.
Qed.

End Lies.

(** ** The walk *)

Section Bound.
Variables (n k : nat) (M : mechanism) (q : Q) (d : R).
Hypothesis Sizes : 1 <= k /\ 4 * k <= n.
Hypothesis Inside : stays_in_unit n [k; k] M.
Hypothesis Truthful : absolutely_truthful n [k; k] M.
Hypothesis Small : (0 < d < 1 / 4)%R.
Hypothesis Factor : (0 <= Q2R q /\ Q2R q * (2 * INR k - (INR k - 1) * d) <= 2 * INR k)%R.
Let loses := loses_factor n [k; k] M q.

(** In the view: the sites when the walker [a] reports [t]. *)
Let sites mirrored a t j := view mirrored (M (walk a (view mirrored t)) j).

Local Lemma view_unit mirrored t : (0 <= t <= 1 -> 0 <= view mirrored t <= 1)%R.
Proof. destruct mirrored; simpl; lra. Qed.

(** The mechanism loses if the sites' distances [e] from the other agents add up to [d]. *)
Local Lemma loss a t e : a < n -> (0 <= t <= 1)%R -> (d <= e 0%nat + e 1%nat)%R ->
  (forall j, j < 2 -> away n a (e j) (M (walk a t) j)) -> loses.
Proof.
  intros A T Sum. apply (loss_on_the_walk n [k; k]); [simpl; lia..|easy|]. split; [easy|].
  unfold ceiling. rewrite sum_two, plus_INR. pose proof (le_INR _ _ (proj1 Sizes)). simpl in *.
  assert (0 <= Q2R q * (INR k - 1))%R by nra. nra.
Qed.

Local Lemma sites_near_ends mirrored a t : a < n -> (0 <= t <= 1)%R ->
  loses \/ near_ends d (sites mirrored a t).
Proof.
  intros A T%(view_unit mirrored). pose proof (Inside _ (walk_in_unit n a _ T)) as Unit.
  unfold sites. set (y := M _) in *.
  destruct (Rle_lt_dec d (to_end (y 0) + to_end (y 1))) as [Far|Near]; [left|right].
  - apply (loss a _ (fun j => to_end (y j)) A T Far). intros j ?%Unit. fold y. unfold to_end.
    split; [|right; split; intros _]; piecewise.
  - split; [intros j J; now apply view_unit, Unit|].
    unfold to_end in *. destruct mirrored; simpl; piecewise.
Qed.

(** With all agents at 1, both sites are high. *)
Local Lemma start (mirrored : bool) a : a = (if mirrored then n - 1 else 0) ->
  loses \/ both (high d) (sites mirrored a 1).
Proof.
  intros First. assert (A : a < n) by (destruct mirrored; lia).
  destruct (sites_near_ends mirrored a 1) as [|[|(j & J & Low)]%both_high_or_one_low];
    auto; [lra|left].
  apply (loss a (view mirrored 1) (only j d) A); [apply view_unit; lra| |].
  - destruct j as [|[|]]; [unfold only; simpl; lra..|lia].
  - intros l _. apply away_only. split; [lra|right]. unfold low, sites in Low.
    destruct mirrored; simpl in *; split; (lia || lra).
Qed.

Section Step.
Variables (mirrored : bool) (a : nat).
Hypothesis Faces : if mirrored then 2 * k <= a < n else a < 2 * k.
Hypothesis Before : both (high d) (sites mirrored a 1).

Local Lemma walker : a < n.
Proof. destruct mirrored; lia. Qed.

(** Some report of the walker gives a high site at [h] or below. *)
Let offered (h : R) := exists t j, (0 <= t <= 1)%R /\ j < 2 /\
  high d (sites mirrored a t j) /\ (sites mirrored a t j <= h)%R.

(** If the walker can make a site low, each such offer leads to a lower one. *)
Local Lemma lower_offer j0 h : j0 < 2 -> low d (sites mirrored a 0 j0) -> offered h ->
  loses \/ offered (h - (1 / 4 - d)).
Proof.
  intros J0 Low (t & j & T & J & High & Below). pose proof walker as A.
  set (site := sites mirrored a t j) in *. set (u := ((d + site) / 2)%R).
  assert (U : (1 / 2 < u < 3 / 4)%R) by (unfold u, high in *; lra).
  destruct (sites_near_ends mirrored a u) as [|Near]; [easy|lra|now left|right].
  set (x := walk a (view mirrored u)).
  assert (No_gain : forall t, (0 <= t <= 1)%R ->
    no_gain (line n [k; k] x (M x)) (line n [k; k] x (M (walk a (view mirrored t)))) a).
  { intros t' T'. rewrite <- (walk_report a (view mirrored u)).
    apply Truthful; auto using view_unit. apply walk_in_unit, view_unit. lra. }
  destruct (unblocked_site n k a (if mirrored then 0 else S a) mirrored x u)
    with (d := d) (h := site) (y := M x) (j0 := j0) (j := j) (lie := M (walk a (view mirrored t)))
         (down := M (walk a (view mirrored 0))) (up := M (walk a (view mirrored 1)))
    as (j' & J' & High' & Lower); try easy; try (apply No_gain; lra).
  - destruct mirrored; lia.
  - split; [|easy]. unfold x. rewrite walk_self. destruct mirrored; simpl; lra.
  - intros b B. unfold x.
    destruct (walk_cases a (view mirrored u) b) as [[? ->]|[[? _]|[? ->]]], mirrored;
      simpl; (lia || lra).
  - exists u, j'. split; [lra|]. do 2 (split; [easy|]).
    apply (Rle_trans _ _ _ Lower). unfold u, high in *. lra.
Qed.

(** So both sites stay high when an agent who faces 2k others at 1 walks to 0. *)
Lemma step : loses \/ both (high d) (sites mirrored a 0).
Proof.
  destruct (sites_near_ends mirrored a 0 walker) as [|[|(j0 & J0 & Low)]%both_high_or_one_low];
    auto; [lra|left].
  assert (Offers : forall steps, loses \/ offered (1 - INR steps * (1 / 4 - d))).
  { induction steps as [|steps [|IH]]; [right|now left|].
    - exists 1%R, 0. pose proof (Before 0 Nat.lt_0_2) as High. unfold high in *. simpl.
      repeat split; (lia || lra).
    - rewrite S_INR. replace (1 - _)%R with (1 - INR steps * (1 / 4 - d) - (1 / 4 - d))%R by lra.
      now apply (lower_offer j0). }
  destruct (archimed_cor1 (1 / 4 - d)) as (steps & Many & Some%lt_0_INR); [lra|].
  apply (Rmult_lt_compat_l _ _ _ Some) in Many. rewrite Rinv_r in Many by lra.
  destruct (Offers steps) as [|(t & j & _ & _ & [High _] & Below)]; [easy|lra].
Qed.

End Step.

Lemma truthful_loses : loses.
Proof.
  assert (Mirrored : view true 1 = 0%R /\ view true 0 = 1%R) by (simpl; lra).
  set (high_after := fun mirrored a => both (high d) (fun j => view mirrored (M (walked a) j))).
  assert (Forwards : forall a, a <= 2 * k -> loses \/ high_after false a).
  { unfold high_after.
    induction a as [|a IH]; intros A; [rewrite <- walk_start; now apply (start false)|].
    rewrite <- walk_end. destruct IH as [|Before]; [lia|now left|].
    apply (step false); [easy|]. unfold sites. simpl. now rewrite walk_start. }
  assert (Backwards : forall b, b <= n - 2 * k -> loses \/ high_after true (n - b)).
  { unfold high_after. induction b as [|b IH]; intros B.
    - replace (n - 0) with (S (n - 1)) by lia. rewrite <- walk_end, <- (proj1 Mirrored).
      now apply (start true).
    - rewrite <- walk_start, <- (proj2 Mirrored). destruct IH as [|Before]; [lia|now left|].
      apply (step true); [lia|]. unfold sites. rewrite (proj1 Mirrored), walk_end.
      now replace (S (n - S b)) with (n - b) by lia. }
  destruct (Forwards (2 * k)) as [|High], (Backwards (n - 2 * k)) as [|Low]; try easy.
  replace (n - (n - 2 * k)) with (2 * k) in Low by lia.
  generalize (High 0 Nat.lt_0_2), (Low 0 Nat.lt_0_2). unfold high, view. lra.
Qed.

End Bound.

(** A ratio below the bound leaves room for a [d] below 1/4. *)
Lemma truthful_bound_proof : truthful_bound.
Proof.
  intros n k M q Seats Spare Inside Truthful [Positive%Qle_Rle Below%Qlt_Rlt].
  rewrite RMicromega.Q2R_0 in Positive. rewrite Q2R_fraction, plus_INR, !mult_INR in Below by lia.
  pose proof (le_INR _ _ Seats) as Size. simpl in Below, Size.
  assert (exists room, 0 < room /\ Q2R q * (7 * INR k + 1) + room = 8 * INR k)%R as (room & ? & ?).
  { exists (8 * INR k - Q2R q * (7 * INR k + 1))%R. split; [|lra].
    apply (Rmult_lt_compat_r (7 * INR k + 1)) in Below; [|lra].
    replace (_ / _ * _)%R with (8 * INR k)%R in Below by (field; lra). lra. }
  assert (exists e, room = 64 * INR k * e)%R as (e & ->)
    by (exists (room / (64 * INR k))%R; field; lra).
  assert (0 < e <= 1 / 8 /\ Q2R q <= 2)%R by (repeat split; nra).
  apply (truthful_loses n k M q (1 / 4 - e)); try (easy || lra). split; [easy|].
  assert (Q2R q * (INR k - 1) <= 2 * INR k)%R by nra. nra.
Qed.

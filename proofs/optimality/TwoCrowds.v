(** * No truthful mechanism that serves two crowds beats the best percentile one

    Walk the agents from 0 to 1, the last first. A mechanism with a lower ratio keeps each site
    below some d < 1/2 or above 1 - d. Both begin low, and one is high once 2k agents have walked,
    so some walker can make a site jump. That leads to an instance with no site below 1/8. Sending
    agents to 1 then lowers no site, and ends with two crowds, the one at 0 unserved. *)

From Coq Require Import FunctionalExtensionality.
From CFLP Require Export AtReports TwoSites.
Open Scope nat_scope.

Section Bound.
Variables (n k : nat) (M : mechanism) (q : Q) (d : R).
Hypothesis Seats : 1 <= k.
Hypothesis Spare : 7 * k <= n.
Hypothesis Inside : stays_in_unit n [k; k] M.
Hypothesis Truthful : absolutely_truthful n [k; k] M.
Hypothesis Serves : serves_two_crowds n k M.
Hypothesis Small : (1 / 4 <= d < 1 / 2)%R.
Hypothesis Costs : costs k d q.
Let loses := loses_factor n [k; k] M q.

Local Lemma not_in_the_middle a t j : a < n -> (0 <= t <= 1)%R -> j < 2 ->
  loses \/ (M (walk a t) j < d \/ 1 - d < M (walk a t) j)%R.
Proof.
  intros A T J.
  destruct (Rlt_le_dec (M (walk a t) j) d), (Rlt_le_dec (1 - d) (M (walk a t) j)); auto.
  left. apply (one_site_away n k M q d a t j); try (easy || lia). split; [lra|now right].
Qed.

Section Jump.
Variable a : nat.
Hypothesis Walker : 5 * k <= a < n.

(** Where an agent stands. Unlike [compare_nats], this drops each impossible case at once. *)
Local Ltac positions :=
  rewrite ?moved_at; unfold walk, update, walked;
  repeat (match goal with
          | |- context [?u =? ?v] => destruct (Nat.eqb_spec u v)
          | |- context [?u <? ?v] => destruct (Nat.ltb_spec u v)
          | |- context [?u <=? ?v] => destruct (Nat.leb_spec u v)
          end; cbn [andb orb]; try reflexivity; try (exfalso; lia)); reflexivity.

(** Wherever the walker and [l] ≤ 2k agents from 2k on stand, some site is below 1/8. Let the [k]
    agents before those go to 1, and let them follow: this lowers no site, and gives two crowds. *)
Local Lemma site_near_0 t l v : (0 <= t <= 1)%R -> (0 <= v <= 1)%R -> l <= 2 * k ->
  exists j, j < 2 /\ (M (moved (walk a t) (2 * k) l v) j < 1 / 8)%R.
Proof.
  intros T V Few. set (at_0 := fun b => (b <? k) || (4 * k <=? b) && (b <? a)).
  assert (Count : forall m, count m at_0 = min m k + (min m a - 4 * k)).
  { induction m as [|m IH]; [easy|]. rewrite count_S, IH. unfold at_0.
    compare_nats; cbn [andb orb]; lia. }
  destruct (Serves at_0) as [(j & J & Near) _]; [rewrite Count; lia|].
  exists j. split; [easy|]. eapply Rle_lt_trans, Near. set (x := moved _ _ l v).
  assert (X : in_unit n x) by now apply moved_unit, V; apply walk_in_unit.
  assert (One : (0 <= 1 <= 1)%R) by lra.
  replace (fun i => if at_0 i then 0%R else 1%R)
    with (moved (moved (moved x k k 1) (2 * k) (2 * k) 1) a 1 1)
    by (extensionality b; unfold x, at_0; positions).
  eapply Rle_trans, (joining_1 n k M) with (e := k); auto using moved_unit; try lia;
    [|intros; positions].
  eapply Rle_trans, (joining_1 n k M) with (e := k); auto using moved_unit; try lia;
    [|intros; positions].
  apply (leaving_0 n k M); auto; [lia|]. intros. unfold x. positions.
Qed.

(** The walker has both sites low at 0, and makes facility [up] high at 1. *)
Variable up : nat.
Hypothesis Before : both (fun v => v < d)%R (M (walk a 0)).
Hypothesis After : up < 2 /\ (1 - d < M (walk a 1) up)%R.

(** No site lies between 1/8 and the walker. Otherwise 2k agents move to it, and shut the walker out
    of it and of the site near 0. Reporting 1 would still win a seat at [up]. *)
Local Lemma no_site_behind t j : (0 <= t <= 1 - d)%R -> j < 2 -> ~ (1 / 8 <= M (walk a t) j < t)%R.
Proof.
  intros T J Behind. destruct After as [Up High].
  assert (X : in_unit n (walk a t)) by (apply walk_in_unit; lra).
  destruct (joining_a_site n k M Seats Inside Truthful _ (2 * k) (2 * k) j X J) as (j1 & J1 & Kept);
    [lia|].
  set (v := M (walk a t) j) in *. assert (V : (0 <= v <= 1)%R) by lra.
  destruct (site_near_0 t (2 * k) v) as (j2 & J2 & Near); [lra|easy..|].
  assert (Still : (M (walk a 1) up <= M (moved (walk a 1) (2 * k) (2 * k) v) up)%R).
  { apply (leaving_0 n k M); auto; try lia; [apply walk_in_unit; lra|intros; positions]. }
  set (x := moved (walk a t) (2 * k) (2 * k) v) in *.
  assert (Self : x a = t) by (unfold x; positions).
  replace (moved (walk a 1) _ _ v) with (update x a 1%R) in Still
    by (extensionality b; unfold x, update at 1; positions).
  enough (Rabs (v - M (update x a 1%R) up) <= Rabs (x a - M (update x a 1%R) up))%R by piecewise.
  apply (no_way_out n k M) with (c := 2 * k); try (easy || lia || lra).
  - now apply moved_unit.
  - intros. unfold x. positions.
  - assert (j1 <> j2) by (intros ->; lra). intros l L.
    assert (l = j1 \/ l = j2) as [->| ->] by lia; piecewise.
Qed.

(** Some report of the walker gives a low site at [h] or above. *)
Let offered (h : R) := exists t j, (0 <= t <= 1)%R /\ j < 2 /\ (h <= M (walk a t) j < d)%R.

(** At 1/4, the agents at 0 shut the walker out of the site near 0, so the other must be near. *)
Local Lemma first_offer : loses \/ offered (1 / 8).
Proof.
  destruct After as [Up High]. set (x := walk a (1 / 4)).
  assert (X : in_unit n x) by (apply walk_in_unit; lra).
  assert (Self : x a = (1 / 4)%R) by apply walk_self.
  assert (Crowd : forall b, b < 2 * k -> x b = 0%R) by (intros; unfold x; positions).
  destruct (site_near_0 (1 / 4) 0 0) as (j & J & Near); [lra..|lia|].
  change (M x j < 1 / 8)%R in Near. assert (Other : 1 - j < 2) by lia.
  destruct (not_in_the_middle a (1 / 4) (1 - j)) as [|[Low|Far]]; [easy|lra|easy|now left|..];
    right; [fold x in Low|fold x in Far; exfalso].
  - exists (1 / 4)%R, (1 - j). repeat split; try (easy || lra). fold x.
    apply Rnot_lt_le. intros Also.
    enough (Way : (Rabs (0 - M (update x a 1%R) up) <= Rabs (x a - M (update x a 1%R) up))%R)
      by (unfold x at 1 3 in Way; rewrite walk_report in Way; piecewise).
    apply (no_way_out n k M) with (c := 0); try (easy || lia || lra); [intros; now apply Crowd|].
    intros l L. assert (l = j \/ l = 1 - j) as [->| ->] by lia; piecewise.
  - destruct (no_nearer_site n k M Seats Inside Truthful x a 0 (1 - j)) as (l & L & As_near & Same);
      try (easy || lra).
    assert (l = j \/ l = 1 - j) as [->| ->] by lia.
    + enough (j = 1 - j) by lia. apply (Same 0). split; [lia|]. intros b B. left.
      rewrite (Crowd b) by lia. clear As_near. piecewise.
    + replace (update x a 0%R) with (walk a 0) in As_near by (symmetry; apply walk_report).
      pose proof (Before _ Other) as Low. cbv beta in Low.
      pose proof (Inside _ (walk_in_unit n a 0 ltac:(lra)) _ Other). piecewise.
Qed.

(** Halfway from an offer to 1 - d, the walker has a low site as near. It is not behind. *)
Local Lemma higher_offer h : (1 / 8 <= h)%R -> offered h -> loses \/ offered (h + (1 / 2 - d)).
Proof.
  intros H (t & j & T & J & Offer). set (u := ((M (walk a t) j + 1 - d) / 2)%R).
  assert (U : (0 <= u <= 1 - d)%R) by (unfold u; lra).
  destruct (no_nearer_site n k M Seats Inside Truthful (walk a u) a t j) as (l & L & As_near & _);
    try easy; [apply walk_in_unit; lra|].
  rewrite walk_report, walk_self in As_near. pose proof (no_site_behind u l U L).
  destruct (not_in_the_middle a u l) as [|Ends]; [easy|lra|easy|now left|right].
  exists u, l. split; [lra|]. split; [easy|].
  set (v := M (walk a u) l) in *. unfold u in *. piecewise.
Qed.

Lemma jump_loses : loses.
Proof.
  assert (Offers : forall steps, loses \/ offered (1 / 8 + INR steps * (1 / 2 - d))).
  { induction steps as [|steps [|IH]]; [|now left|].
    - rewrite Rmult_0_l, Rplus_0_r. apply first_offer.
    - rewrite S_INR, Rmult_plus_distr_r, Rmult_1_l, <- Rplus_assoc.
      apply higher_offer; [pose proof (pos_INR steps); nra|easy]. }
  destruct (archimed_cor1 (1 / 2 - d)) as (steps & Many & Some%lt_0_INR); [lra|].
  apply (Rmult_lt_compat_l _ _ _ Some) in Many. rewrite Rinv_r in Many by lra.
  destruct (Offers steps) as [|(t & j & _ & _ & Offer)]; [easy|lra].
Qed.

End Jump.

Local Lemma both_low_or_loses y : (forall j, j < 2 -> loses \/ (y j < d)%R) ->
  loses \/ both (fun v => v < d)%R y.
Proof.
  intros Each. destruct (Each 0), (Each 1); auto. right. intros [|[|]] ?; (easy || lia).
Qed.

Lemma two_crowds_loses : loses.
Proof.
  assert (Low : forall b, b <= 2 * k -> loses \/ both (fun v => v < d)%R (M (walked (n - b)))).
  { induction b as [|b IH]; intros B; apply both_low_or_loses; intros j J.
    - replace (n - 0) with (S (n - 1)) by lia. rewrite <- walk_end.
      destruct (Rlt_le_dec (M (walk (n - 1) 0) j) d); [now right|left].
      apply (one_site_away n k M q d (n - 1) 0 j); try (easy || lia || lra).
      split; [lra|right]. split; [easy|lia].
    - destruct IH as [|Before]; [lia|now left|]. rewrite <- walk_start.
      destruct (not_in_the_middle (n - S b) 1 j) as [|[|High]]; auto; [lia|lra|left].
      apply (jump_loses (n - S b)) with (up := j); [lia| |easy].
      rewrite walk_end. now replace (S (n - S b)) with (n - b) by lia. }
  destruct (Low (2 * k)) as [|Both]; try easy.
  destruct (Serves (fun i => i <? n - 2 * k)) as [_ (j & J & High)]; [rewrite count_first; lia|].
  specialize (Both j J). unfold walked in Both. cbv beta in Both. lra.
Qed.

End Bound.

Lemma two_crowds_bound_proof : two_crowds_bound.
Proof.
  intros n k M q Seats Spare Inside Truthful Serves (d & Small & Costs)%below_a_half; [|easy].
  now apply (two_crowds_loses n k M q d).
Qed.

(** Percentile mechanisms with one rank near each end serve two crowds. *)
Lemma percentiles_serve_two_crowds n k r1 r2 :
  1 <= r1 <= 2 * k -> n - 2 * k < r2 <= n -> serves_two_crowds n k (percentile n [r1; r2]).
Proof.
  intros First Second at_0 Crowds. set (x := fun i => if at_0 i then 0%R else 1%R).
  assert (Split : forall r v, 1 <= r <= n -> (0 <= v < 1)%R ->
    (ranked n x r <= v)%R <-> r <= count n at_0).
  { intros r v Rank V. rewrite ranked_le, (count_ext n _ at_0); [easy| |easy]. intros i _.
    apply eq_true_iff_eq. rewrite at_most_iff. unfold x. destruct (at_0 i); split; (easy || lra). }
  split; [exists 0|exists 1]; (split; [lia|]); unfold percentile; cbn [nth].
  - apply Rle_lt_trans with 0%R; [apply Split|]; (lia || lra).
  - apply Rnot_le_lt. rewrite Split; (lia || lra).
Qed.

Lemma both_bounds_attained_proof : both_bounds_attained.
Proof.
  intros n k Seats Spare. split; [|split].
  - intros x [|[|]] _ J; [apply ranked_in; cbn [nth]..|simpl in J]; lia.
  - apply percentiles_serve_two_crowds; lia.
  - eapply ratio_is_Qeq, theorem_4_proof; [|apply setting_two|..]; try lia.
    unfold wide_gap_ratio. rewrite Nat.ltb_irrefl, andb_false_r, Q.max_l.
    + apply fraction_same; lia.
    + apply Q.max_lub; apply fraction_compare; nia.
Qed.

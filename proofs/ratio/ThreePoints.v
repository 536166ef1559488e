(** * Instances on 0, 1/2 and 1 are the worst

    A threshold sends everything above it to 1 and the rest to 0, and any instance is a mixture of
    such images. A rival's travel is linear along the mixture. What the hypothesis leaves of it on
    each threshold is a budget, within which Pivot.v keeps each cluster. Clusters draw on different
    thresholds, so the budgets are not spent twice. *)

From CFLP Require Import Existence.
From CFLP Require Export Pivot.
Open Scope R_scope.

Definition three_valued (n : nat) (x : nat -> R) :=
  forall i, (i < n)%nat -> x i = 0 \/ x i = 1 / 2 \/ x i = 1.

(** A layer is a weight and a threshold. *)
Definition above (c : R * R) (u : R) : R := if Rlt_dec (snd c) u then 1 else 0.

Lemma above_mono c u v : u <= v -> above c u <= above c v.
Proof. unfold above. do 2 destruct (Rlt_dec _ _); lra. Qed.

(** Cut the interval at each of the points. *)
Lemma layers_exist points : forall lo hi, lo <= hi -> exists layers : list (R * R),
  (forall c, In c layers -> 0 <= fst c) /\ total layers fst = hi - lo /\
  forall u, In u points \/ u <= lo \/ hi <= u ->
    total layers (fun c => fst c * above c u) = Rmax lo (Rmin hi u) - lo.
Proof.
  induction points as [|a points IH]; intros lo hi Le.
  - exists [(hi - lo, lo)]. simpl. split; [intros c [<-|[]]; simpl; lra|]. split; [lra|].
    intros u [[]|U]; unfold above; simpl; destruct (Rlt_dec _ _); piecewise.
  - assert (exists mid, lo <= mid <= hi /\ (a = mid \/ a <= lo \/ hi <= a)) as (mid & ? & ?)
      by (exists (Rmax lo (Rmin hi a)); piecewise).
    destruct (IH lo mid) as (l1 & W1 & T1 & U1), (IH mid hi) as (l2 & W2 & T2 & U2); try lra.
    exists (l1 ++ l2). split; [intros c [|]%in_app_or; auto|]. split; [rewrite total_app; lra|].
    intros u U. rewrite total_app, U1, U2; [clear U; piecewise| |];
      (destruct U as [[<-|]|]; [right; lra|now left|right; lra]).
Qed.

Section Layers.
  Variables (n : nat) (k ranks : list nat).
  Hypotheses (Setting : setting n k ranks) (Rule : uncontested n k ranks).
  Let N := free_up_to k ranks n.
  Let D := cluster_spare n k ranks.
  Let low := left_rank n k ranks.
  Let site := site_rank n k ranks.
  Let high := right_rank n k ranks.

  Let travel_by o :=
    travel_at (D o) (low o) (site o) (high o) (fun e => low o e =? 0) (fun e => n <? high o e).

  Lemma ranks_nested o e e' : (e <= e' < D o ->
    low o e' <= low o e < site o e /\ site o e <= site o e' < high o e' /\
    high o e' <= high o e <= S n /\ site o e' <= n)%nat.
  Proof.
    intros E. pose proof (site_rank_between n k ranks o e ltac:(fold D; lia)).
    pose proof (site_rank_between n k ranks o e' ltac:(fold D; lia)).
    pose proof (free_rank_range n k ranks (o + D o - e)).
    pose proof (free_rank_mono n k ranks (o - e) o).
    pose proof (free_rank_mono n k ranks (S o) (o + D o - e')).
    unfold low, site, high, left_rank, right_rank. fold D.
    repeat split; try lia; (apply free_rank_mono || apply holder_mono); lia.
  Qed.

  (** A cluster's travel on an instance that is a mixture of cuts. *)
  Lemma travel_of_mixture {A} (cuts : list A) weight cut x o :
    total cuts weight = 1 -> (forall c, cut c <= n)%nat ->
    (forall r, (1 <= r <= n)%nat ->
       ranked n x r = total cuts (fun c => weight c * mark (cut c <? r))) ->
    cluster_travel n k ranks (padded n x) o = travel_by o (extent A cuts weight cut).
  Proof.
    intros One Cut Mix. set (level r := total cuts (fun c => weight c * mark (cut c <? r))).
    assert (Level : forall r, padded n x r = level r - 2 * mark (r =? 0) + 2 * mark (n <? r)).
    { intros r. unfold padded, level. compare_nats; try lia; cbn [mark].
      - subst r. rewrite (total_ext _ _ (fun _ => 0)), total_const; intros; simpl; lra.
      - rewrite (total_ext _ _ weight); [lra|]. intros c _. specialize (Cut c).
        compare_nats; simpl; (lia || lra).
      - rewrite Mix by lia. lra. }
    assert (Extent : forall u v, (u <= v)%nat ->
      extent A cuts weight cut u v = 1 * level v + -1 * level u).
    { intros. unfold level. rewrite <- total_linear. apply total_ext. intros c _. unfold crosses.
      compare_nats; simpl; (lia || lra). }
    apply sum_ext. intros e E. pose proof (ranks_nested o e e ltac:(fold D in E; lia)).
    fold low site high. rewrite !Level, !Extent by lia.
    f_equal; compare_nats; simpl; (lia || lra).
  Qed.

  (** Cluster [o] has seats, and cut [a] falls between its outermost candidates. *)
  Let spans o a := (0 <? D o) && ((low o (D o - 1) <=? a) && (a <? high o 0)).

  Lemma spans_disjoint a rows : sum rows (fun o => mark (spans o a)) <= 1.
  Proof.
    induction rows as [|o' IH]; simpl; [lra|]. destruct (spans o' a) eqn:Last; simpl; [|lra].
    rewrite sum_zero; [lra|]. intros o O. pose proof (Rule o o' O) as Apart. fold D in Apart.
    pose proof (free_rank_mono n k ranks (o + D o - 0) (o' - (D o' - 1))).
    revert Last. unfold spans, low, high, left_rank, right_rank. fold D.
    compare_nats; simpl; (easy || lia).
  Qed.

  Section Budget.
    Variables (x : nat -> R) (layers : list (R * R)) (budget : R * R -> R).
    Hypotheses (Weights : forall c, In c layers -> 0 <= fst c) (One : total layers fst = 1).
    Hypothesis Mixture :
      forall i, (i < n)%nat -> x i = total layers (fun c => fst c * above c (x i)).

    Definition flatten c c' u := (above c u + above c' u) / 2.
    Let all_travel x := sum (S N) (cluster_travel n k ranks (padded n x)).
    Hypothesis Pairs : forall c c',
      2 * all_travel (fun i => flatten c c' (x i)) <= budget c + budget c'.

    Let cut (c : R * R) :=
      count n (fun i => if Rlt_dec (snd c) (ranked n x (S i)) then false else true).

    Lemma cut_spec c : (cut c <= n)%nat /\
      forall r, (1 <= r <= n)%nat -> above c (ranked n x r) = mark (cut c <? r).
    Proof.
      edestruct (count_prefix n
        (fun i => if Rlt_dec (snd c) (ranked n x (S i)) then false else true))
        as (Le & Prefix).
      - intros i j ?. assert (ranked n x (S i) <= ranked n x (S j)) by (apply ranked_mono; lia).
        do 2 destruct (Rlt_dec _ _); (easy || lra).
      - split; [easy|]. intros [|i] I; [lia|]. specialize (Prefix i ltac:(lia)).
        fold (cut c) in Prefix.
        unfold above. destruct (Rlt_dec _ _); compare_nats; (easy || lia).
    Qed.

    Lemma flatten_three_valued c c' m y : three_valued m (fun i => flatten c c' (y i)).
    Proof. intros i _. unfold flatten, above. do 2 destruct (Rlt_dec _ _); lra. Qed.

    Lemma flatten_unit c c' m y : in_unit m (fun i => flatten c c' (y i)).
    Proof. intros i I. pose proof (flatten_three_valued c c' m y i I). simpl in *. lra. Qed.

    Lemma travel_nonneg y o : in_unit n y -> 0 <= cluster_travel n k ranks (padded n y) o.
    Proof.
      intros Y. apply sum_nonneg. intros e E.
      pose proof (ranks_nested o e e ltac:(fold D in E; lia)).
      fold low site high. pose proof (padded_mono n y (low o e) (site o e) Y ltac:(lia)).
      pose proof (padded_mono n y (site o e) (high o e) Y ltac:(lia)). piecewise.
    Qed.

    Lemma cluster_within_budget o : (o < S N)%nat -> cluster_travel n k ranks (padded n x) o
      <= total layers (fun c => fst c * budget c * mark (spans o (cut c))).
    Proof.
      intros O. unfold spans. destruct (Nat.ltb_spec 0 (D o)).
      2: { unfold cluster_travel. fold D. replace (D o) with 0%nat by lia.
           apply total_nonneg. intros. simpl. lra. }
      rewrite (travel_of_mixture layers fst cut); [|easy|apply cut_spec|].
      2: { intros r Hr. destruct (ranked_in n x r Hr) as (i & I & E).
           rewrite E, (Mixture i I), <- E.
           apply total_ext. intros c _. now rewrite (proj2 (cut_spec c)). }
      eapply Rle_trans; [apply (within_budget _ layers fst budget cut Weights One)|].
      - intros e e' E%ranks_nested. lia.
      - intros e e' E%ranks_nested. compare_nats; lia.
      - intros e E. pose proof (spare_scarce n k ranks Setting o).
        pose proof (free_rank_range n k ranks (o - e)).
        pose proof (free_rank_range n k ranks (o + D o - e)).
        unfold low, high, left_rank, right_rank, D in *. compare_nats; (easy || lia).
      - intros c c' _ _. eapply Rle_trans; [|apply Pairs]. apply Rmult_le_compat_l; [lra|].
        eapply Rle_trans; [|apply (sum_term _ _ o); auto using travel_nonneg, flatten_unit].
        rewrite (travel_of_mixture [c; c'] (fun _ => 1 / 2) cut); [|simpl; lra|apply cut_spec|].
        + apply Req_le, sum_ext. intros. unfold extent. simpl. f_equal; lra.
        + intros r Hr. rewrite ranked_map; [|try easy..].
          * unfold flatten. rewrite !(proj2 (cut_spec _)) by easy. simpl. lra.
          * intros u v Le. unfold flatten.
            pose proof (above_mono c u v Le). pose proof (above_mono c' u v Le). lra.
      - apply total_le. intros. unfold crosses. simpl. lra.
    Qed.

    Lemma travel_within_budget : all_travel x <= total layers (fun c => fst c * budget c).
    Proof.
      eapply Rle_trans; [apply sum_le, cluster_within_budget|]. rewrite <- total_sum.
      apply total_le. intros c C%Weights. rewrite sum_scale.
      pose proof (spans_disjoint (cut c) (S N)).
      assert (0 <= budget c).
      { specialize (Pairs c c). enough (0 <= all_travel (fun i => flatten c c (x i))) by lra.
        apply sum_nonneg. auto using travel_nonneg, flatten_unit. }
      assert (0 <= fst c * budget c) by nra. nra.
    Qed.
  End Budget.

  (** Fix an assignment: the agents [on] are served, each by facility [s i]. *)
  Variables (on : nat -> bool) (s : nat -> nat).
  Definition assigned (x y : nat -> R) :=
    sum n (fun i => if on i then 1 - Rabs (x i - y (s i)) else 0).

  Theorem three_points_suffice r : 0 < r -> (forall i, i < n -> s i < length k)%nat ->
    (forall x y t, three_valued n x -> three_valued (length k) y ->
       nash (line n k x (percentile n ranks x)) t ->
       assigned x y <= r * welfare (line n k x (percentile n ranks x)) t) ->
    forall x y t, in_unit n x -> in_unit (length k) y ->
      nash (line n k x (percentile n ranks x)) t ->
      assigned x y <= r * welfare (line n k x (percentile n ranks x)) t.
  Proof.
    intros Positive Picks Three x y t X Y Nash.
    destruct (layers_exist (map x (seq 0 n) ++ map y (seq 0 (length k))) 0 1)
      as (layers & Weights & One & Layers); [lra|]. rewrite Rminus_0_r in One.
    assert (Mix : forall m z, in_unit m z ->
      incl (map z (seq 0 m)) (map x (seq 0 n) ++ map y (seq 0 (length k))) ->
      forall i, (i < m)%nat -> z i = total layers (fun c => fst c * above c (z i))).
    { intros m z Z Sub i I. rewrite Layers; [specialize (Z i I); piecewise|].
      left. apply Sub, in_map, in_seq. lia. }
    pose proof (Mix n x X (incl_appl _ (incl_refl _))) as MixX.
    pose proof (Mix _ y Y (incl_appr _ (incl_refl _))) as MixY.
    set (rival c := assigned (fun i => above c (x i)) (fun j => above c (y j))).
    assert (Linear : assigned x y = total layers (fun c => fst c * rival c)).
    { unfold rival, assigned. erewrite total_ext by (intros; symmetry; apply sum_scale).
      rewrite total_sum. apply sum_ext. intros i I. specialize (MixX i I).
      specialize (MixY _ (Picks i I)). destruct (on i).
      2: { rewrite (total_ext _ _ (fun _ => 0)), total_const; intros; lra. }
      assert (exists sign, Rabs (x i - y (s i)) = sign * (x i - y (s i)) /\ forall c,
        Rabs (above c (x i) - above c (y (s i))) = sign * (above c (x i) - above c (y (s i))))
        as (sign & -> & Sign).
      { destruct (Rle_dec (x i) (y (s i))); [exists (-1)|exists 1]; (split; [piecewise|]);
          intros c; unfold above; do 2 destruct (Rlt_dec _ _); piecewise. }
      rewrite (total_ext _ _ (fun c => 1 * fst c + - sign *
        (1 * (fst c * above c (x i)) + -1 * (fst c * above c (y (s i))))))
        by (intros; rewrite Sign; lra).
      rewrite !total_linear, <- MixX, <- MixY, One. lra. }
    rewrite Linear, seat_formula by easy.
    assert (Budget := travel_within_budget x layers (fun c => INR (list_sum k) - / r * rival c)
      Weights One MixX). cbv beta in Budget.
    rewrite (total_ext _ (fun c => fst c * (_ - _))
      (fun c => INR (list_sum k) * fst c + - / r * (fst c * rival c))), total_linear, One in Budget
      by (intros; lra).
    assert (Scale : forall a b, / r * a <= b <-> a <= r * b).
    { intros a b. replace a with (r * (/ r * a)) at 2 by (field; lra). split; nra. }
    apply Scale. fold N. lapply Budget; [lra|]. intros c c'.
    set (x' i := flatten c c' (x i)). pose proof (flatten_unit c c' n x : in_unit n x') as X'.
    destruct (theorem_1_proof n k x' (percentile n ranks x')) as (t' & Nash');
      [apply Setting|easy|now apply percentile_in_unit|].
    specialize (Three x' _ t'
      (flatten_three_valued c c' n x) (flatten_three_valued c c' _ y) Nash').
    rewrite seat_formula in Three by easy. apply Scale in Three. fold N in Three.
    replace (assigned x' _) with (/ 2 * (rival c + rival c')) in Three; [lra|].
    unfold rival, assigned. rewrite <- sum_plus, <- sum_scale. apply sum_ext. intros i _.
    unfold x', flatten, above. destruct (on i); [|lra]. do 4 destruct (Rlt_dec _ _); piecewise.
  Qed.
End Layers.

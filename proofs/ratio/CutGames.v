(** * The whole numbers of Cuts.v are the welfares of real games *)

From CFLP Require Export PointWelfare Ranks Existence.
Open Scope nat_scope.

Lemma Q2R_fraction p q : 0 < q -> Q2R (p // q) = (INR p / INR q)%R.
Proof.
  intros Q. unfold fraction. rewrite Q2R_div by (unfold Qeq; simpl; lia).
  unfold Q2R. simpl. now rewrite <- !INR_IZR_INZ, Rinv_1, !Rmult_1_r.
Qed.

Lemma room_ext k place place' p : (forall j, j < length k -> place j = place' j) ->
  room k place p = room k place' p.
Proof. intros H. apply tally_ext. intros j J. now rewrite H. Qed.

Lemma points_of n x : (forall i, i < n -> (x i = 0 \/ x i = 1 / 2 \/ x i = 1)%R) ->
  exists px, on_points n x px.
Proof.
  intros H. exists (fun i => if Rle_dec (x i) 0 then 0 else if Rlt_dec (x i) 1 then 1 else 2).
  intros i I%H. destruct Rle_dec; [|destruct Rlt_dec]; simpl; split; (lia || lra).
Qed.

(** In any order, agents on the three points form a cut. *)
Definition forms_cut n (px : nat -> nat) a b :=
  a <= b <= n /\ count n (fun i => px i <=? 0) = a /\ count n (fun i => px i <=? 1) = b.

Lemma some_cut n px : exists a b, forms_cut n px a b.
Proof.
  do 2 eexists. repeat split; [apply count_le|apply count_at_most].
  intros i _. compare_nats; (easy || lia).
Qed.

Lemma cut_instance_points n a b : a <= b <= n ->
  exists px, on_points n (cut_instance a b) px /\ forms_cut n px a b.
Proof.
  intros H. exists (fun i => if i <? a then 0 else if i <? b then 1 else 2). split.
  - intros i _. unfold cut_instance. compare_nats; simpl; split; (lia || lra).
  - split; [easy|]. split;
      [rewrite (count_ext _ _ (fun i => i <? a))|rewrite (count_ext _ _ (fun i => i <? b))];
      rewrite ?count_first; try lia; intros i _;
      destruct (Nat.ltb_spec i a), (Nat.ltb_spec i b); (easy || lia).
Qed.

Section Cut.
Variables (n : nat) (k : list nat) (x : nat -> R) (px : nat -> nat) (a b : nat).
Hypotheses (X : on_points n x px) (Cut : forms_cut n px a b).

Lemma cut_crowds place : welfare_on_points n k px place = cut_welfare n k a b place.
Proof.
  enough (crowd n px 0 = a /\ crowd n px 0 + crowd n px 1 = b /\ b + crowd n px 2 = n)
    by (unfold welfare_on_points, cut_welfare; f_equal; lia).
  destruct Cut as (_ & <- & <-). rewrite <- (Nat.mul_1_r n) at 8. rewrite <- tally_const.
  unfold crowd, count. rewrite <- !tally_plus.
  repeat split; apply tally_ext; intros i [P _]%X; compare_nats; lia.
Qed.

Lemma ranked_on_cut r : 1 <= r <= n -> ranked n x r = (INR (point_of a b r) / 2)%R.
Proof.
  intros Rank. destruct (ranked_in n x r Rank) as (i & [P Ex]%X & E).
  assert (Below : forall p, px i <= p <-> r <= count n (fun i => px i <=? p)).
  { assert (Same : forall p j, x j = (INR (px j) / 2)%R -> (x j <= INR p / 2)%R <-> px j <= p).
    { intros p j ->. split; [intros; apply INR_le|intros ?%le_INR]; lra. }
    intros p. rewrite <- Same, <- E, ranked_le by easy. erewrite count_ext; [reflexivity|].
    intros j [_ Ej]%X. apply eq_true_iff_eq. now rewrite at_most_iff, Nat.leb_le, Same. }
  rewrite E, Ex. do 2 f_equal. generalize (Below 0) (Below 1). destruct Cut as (_ & -> & ->).
  unfold point_of. compare_nats; lia.
Qed.

Lemma mechanism_on_cut ranks s : setting n k ranks -> nash (line n k x (percentile n ranks x)) s ->
  welfare (line n k x (percentile n ranks x)) s = (INR (own_welfare n k ranks a b) / 2)%R.
Proof.
  intros Setting Nash. unfold own_welfare. rewrite <- cut_crowds.
  apply equilibrium_on_points; try easy. intros j J. split; [unfold point_of; compare_nats; lia|].
  now apply ranked_on_cut, (setting_nth n k).
Qed.

Lemma cut_obtains ranks : setting n k ranks ->
  obtains n k (percentile n ranks) x (INR (own_welfare n k ranks a b) / 2).
Proof.
  intros Setting. pose proof (on_points_in_unit _ _ _ X) as Unit.
  destruct (theorem_1_proof n k x (percentile n ranks x)) as [s Nash];
    [apply Setting|easy|now apply percentile_in_unit|].
  exists s. now rewrite mechanism_on_cut.
Qed.

Lemma cut_achievable place : k <> [] -> placement k place ->
  achievable n k x (INR (cut_welfare n k a b place) / 2).
Proof.
  intros K Place. set (y := fun j => (INR (place j) / 2)%R).
  assert (Y : on_points (length k) y place) by (intros j J; auto).
  destruct (theorem_1_proof n k x y) as [s Nash]; eauto using on_points_in_unit.
  exists y, s. rewrite <- cut_crowds, (equilibrium_on_points n k x y px place) by easy.
  eauto using on_points_in_unit.
Qed.

End Cut.

(** The first facility stands on an agent. *)
Lemma own_welfare_pos n k ranks a b :
  setting n k ranks -> a <= b <= n -> 0 < own_welfare n k ranks a b.
Proof.
  intros Setting H. assert (J : 0 < length k) by (destruct Setting, k; [easy|simpl; lia]).
  pose proof (setting_nth n k ranks 0 Setting J).
  assert (Room : nth 0 k 0 <=
    room k (fun j => point_of a b (nth j ranks 0)) (point_of a b (nth 0 ranks 0))).
  { unfold room. rewrite <- (tally_term _ _ 0 J). now rewrite Nat.eqb_refl. }
  unfold own_welfare, cut_welfare, points_welfare. revert Room.
  generalize (room k (fun j => point_of a b (nth j ranks 0))). intros seats. unfold point_of.
  generalize (min (seats 1 - (b - a))) (min (b - a - seats 1)). intros. revert Room.
  compare_nats; lia.
Qed.

Lemma cut_instance_attains n k ranks r a b place :
  setting n k ranks -> a <= b <= n -> placement k place ->
  INR (cut_welfare n k a b place) = (r * INR (own_welfare n k ranks a b))%R ->
  attains n k (percentile n ranks) r (cut_instance a b).
Proof.
  intros Setting H Place E. destruct (cut_instance_points n a b H) as (px & X & Cut).
  split; [eauto using on_points_in_unit|]. eexists. split; [now apply (cut_obtains n k _ px a b)|].
  pose proof (lt_0_INR _ (own_welfare_pos n k ranks a b Setting H)). split; [lra|].
  unfold Rdiv. rewrite <- Rmult_assoc, <- E. apply (cut_achievable n k _ px); try easy.
  apply Setting.
Qed.

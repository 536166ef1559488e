(** * The ratio of an ES percentile mechanism is that of its worst cut *)

From CFLP Require Import ThreePoints.
From CFLP Require Export Stability WorstCut.
Open Scope nat_scope.

Lemma cross_multiply p q a b : 0 < q ->
  (q * a <= p * b <-> (INR a <= Q2R (p // q) * INR b)%R) /\
  (p * b <= q * a <-> (Q2R (p // q) * INR b <= INR a)%R).
Proof.
  intros Q. assert (Same : forall u v, u <= v <-> (INR u <= INR v)%R)
    by (split; [apply le_INR|apply INR_le]).
  rewrite !Same, !mult_INR, Q2R_fraction by easy. apply lt_0_INR in Q.
  replace (INR p) with (INR p / INR q * INR q)%R at 1 3 by (field; lra).
  generalize (INR p / INR q)%R. intros r. repeat split; nra.
Qed.

(** Freeze the assignment of the rival equilibrium. On the three points it is worth at most
    some placement's [cut_welfare], and the three points suffice. *)
Lemma bounded_everywhere n k ranks p q x best w :
  setting n k ranks -> ES n k ranks -> 0 < q -> cuts_bounded n k ranks p q ->
  in_unit n x -> achievable n k x best -> obtains n k (percentile n ranks) x w ->
  (best <= Q2R (p // q) * w)%R.
Proof.
  intros Setting Rule%counting_rule_proof Q Bounded X (y & s & Y & [Picks _] & ->) (t & Nash & ->);
    [|easy].
  apply (three_points_suffice n k ranks Setting Rule (served (line n k x y) s) s); try easy.
  - assert (P : 0 < p).
    { pose proof (own_welfare_pos n k ranks 0 0 Setting ltac:(lia)).
      enough (q * own_welfare n k ranks 0 0 <= p * own_welfare n k ranks 0 0) by nia.
      apply Bounded; [lia|]. intros j _. unfold point_of. compare_nats; lia. }
    rewrite Q2R_fraction by easy. now apply Rdiv_lt_0_compat; apply lt_0_INR.
  - intros x' y' t' [px X']%points_of [py Y']%points_of Nash'.
    destruct (some_cut n px) as (a & b & Cut). rewrite (mechanism_on_cut n k x' px a b) by easy.
    eapply Rle_trans;
      [apply (assignment_at_most n k x' y' px py _ s X' Y' Picks), (load_le (line n k x y))|].
    rewrite (cut_crowds n k x' px a b) by easy.
    specialize (Bounded a b py (proj1 Cut) (fun j J => proj1 (Y' j J))).
    apply (proj1 (cross_multiply p q _ _ Q)) in Bounded. lra.
Qed.

Lemma worst_cut_attains n k ranks p q :
  setting n k ranks -> 0 < q -> cuts_bounded n k ranks p q -> cut_reaches n k ranks p q ->
  exists a b, attains n k (percentile n ranks) (Q2R (p // q)) (cut_instance a b).
Proof.
  intros Setting Q Bounded (a & b & place & H & Place & Reaches). exists a, b.
  apply (cut_instance_attains _ _ _ _ _ _ place); try easy.
  apply Rle_antisym; apply cross_multiply; auto.
Qed.

Lemma ratio_from_cuts n k ranks p q : setting n k ranks -> ES n k ranks -> 0 < q ->
  cuts_bounded n k ranks p q -> cut_reaches n k ranks p q -> ratio_is n k ranks (p // q).
Proof.
  intros Setting Stable Q Bounded Reaches. do 2 (split; [easy|]). split.
  - intros x best w. now apply bounded_everywhere.
  - destruct (worst_cut_attains n k ranks p q) as (a & b & H); eauto.
Qed.

Lemma ratio_exists n k ranks : setting n k ranks -> ES n k ranks ->
  exists p q, 0 < q /\ cuts_bounded n k ranks p q /\ cut_reaches n k ranks p q.
Proof.
  intros H%worst_cut_spec _. destruct (worst_cut n k ranks) as [p q]. now exists p, q.
Qed.

Lemma three_point_lemma_proof : three_point_lemma.
Proof.
  intros n k ranks Setting Stable. destruct (ratio_exists n k ranks) as (p & q & ? & ? & ?); auto.
  destruct (worst_cut_attains n k ranks p q) as (a & b & Attains); auto.
  exists (p // q), (cut_instance a b). split; [now apply ratio_from_cuts|]. split; [easy|].
  intros i _. unfold cut_instance. compare_nats; auto.
Qed.

(** ** Comparing ratios *)

Lemma ratio_bounds_attained n k ranks r r' x :
  ratio_is n k ranks r -> attains n k (percentile n ranks) r' x -> (r' <= Q2R r)%R.
Proof.
  intros (_ & _ & Bound & _) (X & w & Obtains & Positive & Achievable).
  specialize (Bound x _ w X Achievable Obtains). nra.
Qed.

Lemma ratio_unique n k ranks r r' : ratio_is n k ranks r -> ratio_is n k ranks r' -> (r == r')%Q.
Proof.
  intros H H'. pose proof H as (_ & _ & _ & x & A). pose proof H' as (_ & _ & _ & x' & A').
  apply eqR_Qeq, Rle_antisym; eapply ratio_bounds_attained; eauto.
Qed.

Lemma ratio_is_Qeq n k ranks r r' : (r == r')%Q -> ratio_is n k ranks r -> ratio_is n k ranks r'.
Proof. intros E%Qeq_eqR. unfold ratio_is. now rewrite E. Qed.

Lemma cut_attains n k ranks r a b place :
  ratio_is n k ranks r -> a <= b <= n -> placement k place ->
  (r == cut_welfare n k a b place // own_welfare n k ranks a b)%Q ->
  attains n k (percentile n ranks) (Q2R r) (cut_instance a b).
Proof.
  intros [Setting _] H Place E%Qeq_eqR. apply (cut_instance_attains _ _ _ _ _ _ place); try easy.
  pose proof (own_welfare_pos n k ranks a b Setting H) as Own.
  rewrite E, Q2R_fraction by easy. apply lt_0_INR in Own. field. lra.
Qed.

Lemma ratio_at_least n k ranks r p q :
  ratio_is n k ranks r -> 0 < q -> cut_reaches n k ranks p q -> (p // q <= r)%Q.
Proof.
  intros Ratio Q (a & b & place & H & Place & Reaches).
  apply (proj2 (cross_multiply p q _ _ Q)) in Reaches. apply Rle_Qle.
  pose proof (lt_0_INR _ (own_welfare_pos n k ranks a b (proj1 Ratio) H)) as Own.
  set (own := INR (own_welfare n k ranks a b)) in *.
  assert (exists r', INR (cut_welfare n k a b place) = r' * own)%R as [r' E]
    by (exists (INR (cut_welfare n k a b place) / own)%R; field; lra).
  enough (r' <= Q2R r)%R by nra.
  apply (ratio_bounds_attained n k ranks r r' (cut_instance a b) Ratio).
  apply (cut_instance_attains _ _ _ _ _ _ place); try easy. apply Ratio.
Qed.

(** * The median's ratio, against the printed one and against other mechanisms

    The comparisons with stable mechanisms join Theorems 13 and 14. The rest is arithmetic. *)

From CFLP Require Import PlaneStability PlaneMedian PlaneSideBySide Instances.
Open Scope R_scope.

Lemma plane_median_best_proof : plane_median_best.
Proof. exact (median_best_by_stability plane_stability_proof). Qed.

Lemma plane_side_by_side_proof : plane_side_by_side.
Proof. exact (side_by_side_by_stability plane_stability_proof). Qed.

(** ** The median's formula *)

Lemma quotient_le a b c : 0 < b -> a <= c * b -> a / b <= c.
Proof. intros B ?. apply (Rmult_le_reg_r b); [easy|]. field_simplify; lra. Qed.

Lemma le_quotient a b c : 0 < b -> c * b <= a -> c <= a / b.
Proof. intros B ?. apply (Rmult_le_reg_r b); [easy|]. field_simplify; lra. Qed.

Lemma theorem_14_printed_proof : theorem_14_printed.
Proof.
  intros n k1 k2 Odd Order [Seats Scarce].
  replace (printed_14 n k1 k2) with (plane_median_ratio n k1 k2); [now apply plane_median_proof|].
  unfold plane_median_ratio. rewrite <- Nat.negb_odd, Odd, (proj2 (Nat.eqb_neq _ _)) by lia.
  destruct (Nat.leb_spec k1 (n / 2)) as [|Large%Nat.leb_gt]; [now rewrite printed_14_small|].
  unfold printed_14. now rewrite Large.
Qed.

Lemma even_median_ratio n k1 k2 : Nat.even n = true -> (1 <= k1 <= n / 2)%nat ->
  plane_median_ratio n k1 k2 = 2 + sqrt 2.
Proof.
  intros Even Small. unfold plane_median_ratio. rewrite Even, Nat.min_l by easy.
  field. apply not_0_INR. lia.
Qed.

Lemma plane_centre_better_proof : plane_centre_better.
Proof.
  intros n k1 k2 Order Small Case. destruct sqrt2_facts. destruct (Nat.even n) eqn:Even.
  { rewrite even_median_ratio by (easy || lia). lra. }
  destruct Case as [|Four]; [easy|]. unfold plane_median_ratio.
  rewrite Even, (proj2 (Nat.eqb_neq _ _)), (proj2 (Nat.leb_le _ _)) by lia.
  apply le_INR in Four. simpl in Four.
  apply Rlt_le_trans with 2.1; [lra|]. apply le_quotient; nra.
Qed.

(** ** Weaker bounds are bounds too *)

Lemma at_least_weaken G d n k M r r' : r' <= r ->
  ratio_at_least G d n k M r -> ratio_at_least G d n k M r'.
Proof. intros Less (x & y & s & t & ? & ? & ? & ? & ? & ?). exists x, y, s, t. intuition nra. Qed.

Lemma at_most_weaken d n k rows r r' : r <= r' -> (0 < d)%nat -> settings d n k rows ->
  ratio_at_most euclid d n k (percentiles n rows) r ->
  ratio_at_most euclid d n k (percentiles n rows) r'.
Proof.
  intros Less D Settings Bound x y s t X Y S T. specialize (Bound x y s t X Y S T).
  set (g := euclid d n k x (percentiles n rows x)) in *. enough (0 <= welfare g t) by nra.
  assert (Playable : playable g).
  { apply euclid_playable; [apply (Settings O D)|easy|now apply plane_sites_in_cube_proof]. }
  apply sum_nonneg. intros i I. pose proof (proj2 Playable i (t i) I (proj1 T i I)).
  unfold utility. destruct (served g t i); lra.
Qed.

(** ** Side by side, for even n *)

Lemma plane_similar_guarantees_proof : plane_similar_guarantees.
Proof.
  intros h k Range n M. destruct (plane_side_by_side_proof h k Range) as (_ & Upper & Lower).
  destruct sqrt2_facts. split; [|split].
  - rewrite <- (even_median_ratio n k k); unfold n.
    + apply plane_median_proof; lia.
    + now rewrite Nat.even_mul.
    + rewrite Nat.mul_comm, Nat.div_mul; lia.
  - eexists. split; [|exact Upper]. fold n.
    assert (0 < 1 / INR n) by (apply Rdiv_lt_0_compat; [lra|apply lt_0_INR; lia]).
    rewrite <- (Rmult_1_r (sqrt 2 / _)). apply quotient_less; nra.
  - revert Lower. apply at_least_weaken. rewrite mult_INR. change (INR 2) with 2.
    assert (1 <= INR k) by now apply (le_INR 1).
    assert (Gap : 5 / INR k * INR k = 5) by (field; lra). set (gap := 5 / INR k) in *.
    assert (0 <= gap) by nra. apply le_quotient; [nra|].
    replace (_ * (_ + 1)) with (sqrt 2 * (2 * INR k) + 2 + sqrt 2 - gap
      + (sqrt 2 * sqrt 2 - 2) * 2 * INR k - 2 * (sqrt 2 - 1) * (gap * INR k)) by lra.
    rewrite Gap. nra.
Qed.

Lemma median_is_best_fails_proof : median_is_best_fails.
Proof.
  destruct (plane_side_by_side_proof 3 2)%nat as (Stable & Upper & _); [lia|].
  split; [easy|]. split; [|apply (plane_similar_guarantees_proof 3 2)%nat; lia].
  revert Upper. apply at_most_weaken; [|lia|].
  - destruct sqrt2_facts. replace (INR (2 * 3)) with 6 by (simpl; lra). apply quotient_le; lra.
  - intros [|a] _; repeat split; try easy; repeat constructor.
Qed.

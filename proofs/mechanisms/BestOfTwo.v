(** * The best of all ranks for two facilities

    Two ranks are equal, consecutive, or further apart, and each class has its best member. *)

From CFLP Require Export Median SideBySide WideGap.
Open Scope nat_scope.

Lemma best_of_three_proof : best_of_three.
Proof.
  intros n k1 k2 Sizes Scarce.
  pose proof (theorem_5_ratio_proof n k1 k2 Sizes Scarce) as Wide.
  destruct (best_side_by_side_proof n k1 k2 Sizes Scarce) as (_ & q2 & Beside & Best_beside).
  destruct (theorem_6_best_proof n k1 k2 Sizes Scarce) as (_ & q3 & Together & Best_together).
  set (q1 := best_wide_gap_ratio n k1 k2) in *.
  assert (Classes : forall other r, ratio_is n [k1;
      k2] other r -> (q1 <= r \/ q2 <= r \/ q3 <= r)%Q).
  { intros other r Ratio. destruct (two_ranks _ _ _ _ (proj1 Ratio)) as (i1 & i2 & ->).
    assert ((i1 + 1 < i2 \/ i2 + 1 < i1) \/ i2 = i1 + 1 \/ i1 = i2 + 1 \/ i2 = i1)
      as [|[->|[->| ->]]] by lia.
    - left. now apply (best_wide_gap_lower n k1 k2 i1 i2).
    - right. left. eapply Best_beside, Ratio. exists i1. auto.
    - right. left. eapply Best_beside, Ratio. exists i2. auto.
    - right. right. eapply Best_together, Ratio. exists i1. auto. }
  assert (q1 <= q2 /\ q1 <= q3 \/ q2 <= q1 /\ q2 <= q3 \/ q3 <= q1 /\ q3 <= q2)%Q
    as [|[|]] by Lqa.lra;
    [exists (best_wide_gap n k1 k2)|exists [median n; median n + 1]|exists [median n; median n]];
    (split; [simpl; auto|]); (split; [easy|]); eexists; (split; [eassumption|]);
    intros other r _ ?%Classes; Lqa.lra.
Qed.

(** * Closer capacities do no worse: the remark after Theorem 5

    When [d] seats pass from the larger facility to the smaller, move both sites [d] ranks to the
    left, or as far as rank 1 allows. No term of Theorem 4's formula then exceeds the old ratio. *)

From CFLP Require Export TwoSites.
Open Scope nat_scope.

Lemma closer_capacities_proof : closer_capacities.
Proof.
  intros n k1 k2 c1 c2 ranks q K Total Closer Spare Gaps Ratio. subst K.
  pose proof (proj1 Ratio) as Setting. destruct (two_ranks _ _ _ _ Setting) as (i1 & i2 & ->).
  specialize (Gaps 0 ltac:(auto)). cbn [nth] in Gaps.
  pose proof (theorem_4_proof _ _ _ _ _ Setting ltac:(lia) Gaps) as Formula.
  pose proof (ratio_unique _ _ _ _ _ Formula Ratio) as Same. apply setting_two in Setting.
  destruct (proj1 (wide_gap_ratio_le n k1 k2 i1 i2 k2 q ltac:(lia))) as (Middle & Left & Right);
    [rewrite Same; apply Qle_refl|].
  (* With so many agents to spare, the optimum fills every seat. *)
  replace (_ && _) with false in Left by (compare_nats; (easy || lia)).
  assert (exists d, d < i1 /\ d + k2 <= c2 /\ (d + k2 = c2 \/ d + 1 = i1)) as (d & ? & ? & Shift)
    by (exists (min (c2 - k2) (i1 - 1)); lia).
  exists [i1 - d; i2 - d]. eexists. split; [intros [|] ?; simpl in *; lia|].
  split; [apply theorem_4_proof; [apply setting_two|..]; lia|].
  apply wide_gap_ratio_le; [lia|].
  generalize (if (i1 - d =? n - (c1 + c2) + 1) && (i1 - d <? c2) then 1 else 0).
  intros e. split_all.
  - against Middle. apply dominated_full; lia.
  - against Left. apply dominated_full; lia.
  - destruct Shift; [against Right|against Left]; apply dominated_full; lia.
Qed.

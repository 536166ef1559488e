(** * The counting rule, and Theorems 3, 7 and 8 as its special cases *)

From CFLP Require Import SeatFormula Contested Truthful.
From CFLP Require Export FreeRanks.
Open Scope nat_scope.

Lemma counting_rule_proof : counting_rule.
Proof.
  intros n k ranks Setting. split; [now apply stable_is_uncontested|]. intros Rule.
  split; [now apply theorem_2_proof|]. now apply uncontested_one_welfare.
Qed.

Lemma theorem_7_proof : theorem_7.
Proof.
  intros n k ranks i Setting H.
  now apply counting_rule_proof, (consecutive_uncontested n k ranks i).
Qed.

(** Two facilities at any two ranks. *)
Lemma ES_two n k1 k2 i1 i2 : setting n [k1; k2] [i1; i2] ->
  ES n [k1; k2] [i1; i2] <-> k1 = 1 \/ k2 = 1 \/ i1 <= i2 + 1 /\ i2 <= i1 + 1 \/
                             i1 + (k1 + k2 - 1) <= i2 \/ i2 + (k1 + k2 - 1) <= i1.
Proof.
  intros Setting. assert (Sites : Forall (fun r => r = min i1 i2 \/ r = max i1 i2) [i1; i2])
    by (repeat apply Forall_cons; (lia || easy)).
  destruct (le_lt_dec (max i1 i2) (min i1 i2 + 1)) as [Near|Far].
  - split; [lia|]. intros _. apply (theorem_7_proof _ _ _ (min i1 i2) Setting).
    revert Sites. apply Forall_impl. lia.
  - rewrite (counting_rule_proof _ _ _ Setting),
      (two_sites_uncontested _ _ _ _ _ Setting Sites Far).
    destruct (setting_nth _ _ _ 0 Setting) as [K1 _], (setting_nth _ _ _ 1 Setting) as [K2 _];
      auto with arith.
    unfold seats_at. simpl in *. clear Sites. revert Far.
    destruct (Nat.le_ge_cases i1 i2); [rewrite min_l, max_r|rewrite min_r, max_l]; try easy;
      rewrite !Nat.eqb_refl; compare_nats; lia.
Qed.

Lemma theorem_3_proof : theorem_3.
Proof. intros n k1 k2 i1 i2 Setting Gap. rewrite ES_two by easy. lia. Qed.

(** Two groups of facilities, with an agent for each seat from one to the other. *)
Lemma ES_two_groups n k ranks a b : setting n k ranks -> Forall (fun r => r = a \/ r = b) ranks ->
  a + (list_sum k - 1) <= b -> ES n k ranks.
Proof.
  intros Setting Sites Gap. destruct (le_lt_dec b (a + 1)) as [Near|Far].
  - apply (theorem_7_proof _ _ _ a Setting). revert Sites. apply Forall_impl. lia.
  - apply counting_rule_proof, (two_sites_uncontested _ _ _ a b); try easy.
    enough (seats_at k ranks a + seats_at k ranks b <= list_sum k) by lia.
    unfold seats_at. rewrite <- tally_list, <- tally_plus. apply tally_le. intros.
    compare_nats; lia.
Qed.

(** In any ES mechanism, two facilities with spare seats and a free rank between are far apart. *)
Lemma ES_apart n k ranks j j' r : setting n k ranks -> ES n k ranks ->
  j < length k -> j' < length k -> 2 <= nth j k 0 -> 2 <= nth j' k 0 ->
  nth j ranks 0 < r < nth j' ranks 0 -> ~ In r ranks ->
  nth j ranks 0 + (nth j k 0 + nth j' k 0 - 1) <= nth j' ranks 0.
Proof.
  intros Setting Rule%counting_rule_proof J J' K K' Between Free; [|easy].
  assert (seats_at k ranks r = 0).
  { destruct (Nat.eq_0_gt_0_cases (seats_at k ranks r)); [easy|]. destruct Free.
    apply (site_satisfies n k ranks (fun r => In r ranks)); try easy. now apply Forall_forall. }
  pose proof (apart_of_uncontested n k ranks (nth j ranks 0) r (nth j' ranks 0) Rule).
  pose proof (seats_of_facility k ranks j J). pose proof (seats_of_facility k ranks j' J').
  pose proof (setting_nth _ _ _ j Setting J). pose proof (setting_nth _ _ _ j' Setting J'). lia.
Qed.

Lemma ES_spaced n m k ranks :
  setting n (repeat k m) ranks -> gaps_at_least (2 * k - 1) ranks -> ES n (repeat k m) ranks.
Proof.
  intros Setting Gaps. apply counting_rule_proof, (spaced_uncontested n m k (2 * k - 1)); try easy.
  destruct Setting as (Some & Positive & _), m; [easy|]. inversion Positive. lia.
Qed.

Lemma theorem_8_proof : theorem_8.
Proof.
  intros n m k ranks Setting Wide. split; [|now apply ES_spaced].
  intros Rule%counting_rule_proof; [|easy]. now apply (spaced_of_uncontested n m k 2).
Qed.

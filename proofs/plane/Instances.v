(** * The single instances that contradict the paper's Section 4

    Each is replayed by computation, which leaves only square roots to evaluate. *)

From CFLP Require Export Replay.
Open Scope R_scope.

Lemma root_is q r : 0 <= r -> IZR (Z.of_nat q) = 100 * (r * r) -> root q = r.
Proof.
  intros R E. unfold root. rewrite INR_IZR_INZ, (sqrt_lem_1 _ (10 * r)); [lra|nra|lra..].
Qed.

Lemma small_roots :
  root 0 = 0 /\ root 1 = 0.1 /\ root 4 = 0.2 /\ root 9 = 0.3 /\ root 36 = 0.6 /\ root 49 = 0.7 /\
  root 100 = 1 /\ root 18 = 0.3 * sqrt 2 /\ root 32 = 0.4 * sqrt 2.
Proof. destruct sqrt2_facts. repeat split; apply root_is; simpl; lra. Qed.

(** Prove [located], for two facilities. *)
Ltac locate people :=
  intros [|[|]] [|[|]] A J; try (simpl in J; lia); rewrite tenths_coordinate;
  apply (ranked_tenths people); vm_compute; lia.

(** Prove [welfares_are], once it is known that the facilities are at [sites]. *)
Ltac replay_at sites :=
  apply (replay _ _ sites); [easy..|repeat constructor|repeat constructor|];
  let all := fresh in set (all := seatings _ _ _ _ _ _); vm_compute in all; subst all;
  cbn [map seats_worth fold_right In]; pose proof small_roots; intros; lra.

Ltac play := match goal with |- plays_out _ ?people ?M ?sites _ =>
  assert (located (M (tenths people)) sites) by locate people; split; [easy|replay_at sites]
end.

Lemma example_2_fails_proof : example_2_fails.
Proof. split; play. Qed.

Lemma example_3_fails_proof : example_3_fails.
Proof. split; play. Qed.

(** The printed ratio, with its two quotients cleared. *)
Lemma printed_14_small n k1 k2 : (k1 <= n / 2)%nat ->
  printed_14 n k1 k2 = sqrt 2 * INR (k1 + k2) / ((sqrt 2 - 1) * INR (k1 + k2) + 1).
Proof.
  intros Small%Nat.leb_le. unfold printed_14. rewrite Small.
  destruct sqrt2_facts. pose proof (pos_INR (k1 + k2)). field. nra.
Qed.

Lemma quotient_less a b own best : 0 < b -> a * own < b * best -> a / b * own < best.
Proof. intros B Less. apply (Rmult_lt_reg_l b); [easy|]. now field_simplify; [|lra]. Qed.

Lemma theorem_14_fails_proof : theorem_14_fails.
Proof.
  split; [play|]. split; [replay_at [(0, 10); (10, 0)]%nat|]. destruct sqrt2_facts.
  rewrite printed_14_small by easy. apply quotient_less; simpl; nra.
Qed.

Lemma theorem_14_two_seats_fails_proof : theorem_14_two_seats_fails.
Proof.
  split; [play|]. split; [replay_at [(4, 10); (10, 4)]%nat|]. destruct sqrt2_facts.
  rewrite printed_14_small by easy. apply quotient_less; simpl; nra.
Qed.

(** ** The lie *)

Open Scope nat_scope.

(** Agent 0, against one rival at each facility: the seat goes to whoever is closer. *)
Lemma one_rival people sites y j : j < 2 -> length sites = 2 -> located y sites ->
  let distance i := hundredths people sites i j in
  utility (euclid 2 3 [1; 1] (tenths people) y) (fun i => nth i [j; 0; 1] 0) 0 =
  if distance (S j) <? distance 0 then 0%R else (sqrt 2 - root (distance 0%nat))%R.
Proof.
  intros J Length Located distance'. set (g := euclid _ _ _ _ _).
  assert (Distance : forall i, distance g i j = root (distance' i))
    by (intros; now apply (distance_replayed [1; 1] people sites y)).
  assert (Ahead : ahead g j (S j) 0 = (distance' (S j) <? distance' 0)).
  { apply eq_true_iff_eq. rewrite ahead_iff, !Distance, root_lt, Nat.ltb_lt. lia. }
  unfold utility, served, count. cbn [nth]. rewrite Distance. cbn [agents g euclid tally nth].
  rewrite ahead_irrefl. destruct j as [|[|]]; [..|lia];
    rewrite Ahead; now destruct (distance' _ <? _).
Qed.

Lemma truthfulness_fails_proof : truthfulness_fails.
Proof.
  cbv delta [truthfulness_fails]. intros x honest lying earns.
  assert (Honest : located honest [(3, 0); (3, 0)]) by locate [(3, 7); (0, 0); (9, 0)].
  assert (Lying : located lying [(0, 0); (0, 0)]) by locate [(0, 7); (0, 0); (9, 0)].
  do 2 (split; [easy|]). unfold earns, x.
  rewrite !(one_rival _ [(3, 0); (3, 0)] honest), (one_rival _ [(0, 0); (0, 0)] lying) by auto.
  repeat split. change (0.65 < sqrt 2 - sqrt (INR 58) / 10)%R. destruct sqrt2_facts.
  enough (sqrt (INR 58) <= 7.62)%R by lra. apply sqrt_at_most; rewrite ?INR_IZR_INZ; simpl; lra.
Qed.

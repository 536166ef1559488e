(** * Theorem 13 as printed

    What is right and what is wrong in the printed list, read off [plane_stability]. *)

From CFLP Require Export Cube.
From CFLP Require Import PlaneStability.
Open Scope nat_scope.

Lemma printed_in_a_row d rows : printed_13 d rows -> in_a_row d rows.
Proof.
  intros (a & i & A & Near & Flat). exists a. repeat split; auto.
  rewrite Forall_forall in Near. intros u v w U W Between.
  assert (v = u \/ v = w) as [-> | ->] by (apply Near in U, W; lia); easy.
Qed.

Lemma theorem_13_if_proof : theorem_13_if.
Proof. intros d n k rows D Settings ?%printed_in_a_row. apply plane_stability_proof; auto. Qed.

(** A run of two ranks has them equal or next to each other. *)
Lemma theorem_13_printed_proof : theorem_13_printed.
Proof.
  intros d n k1 k2 rows D Settings Large. split; [|now apply theorem_13_if_proof].
  intros [(a & A & Run & Flat)|(-> & [= -> ->] & _)]%plane_stability_proof; [|lia|easy..].
  destruct (Settings a A) as (_ & _ & _ & Length & _).
  destruct (rows a) as [|u [|v [|]]] eqn:Row; try easy.
  exists a, (min u v). rewrite Row. repeat split; auto.
  pose proof (Run u (S u) v) as Up. pose proof (Run v (S v) u) as Down. simpl in Up, Down.
  repeat apply Forall_cons; auto; lia.
Qed.

(** ** Small settings *)

Ltac small_settings := intros [|a] _; repeat split; try easy; repeat constructor.
Ltac small_ranks := intros ? **; simpl in *; lia.

Lemma first_axis_row d first second : 0 < d -> run first -> flat second ->
  in_a_row d (axes first second).
Proof. intros D Run Flat. exists 0. repeat split; auto. now intros [|b]. Qed.

Lemma single_seats : let rows := axes [1; 2] [1; 4] in
  settings 2 4 [1; 1] rows /\ exceptional 2 4 [1; 1] rows.
Proof.
  split; [small_settings|]. repeat split. right. left. split; exists 1; auto.
Qed.

Lemma theorem_13_fails_proof : theorem_13_fails.
Proof.
  destruct single_seats. split; [easy|]. split; [apply plane_stability_proof; auto|].
  intros ([|a] & i & A & _ & Flat).
  - specialize (Flat 1 ltac:(lia) ltac:(lia) 1 4). simpl in Flat. lia.
  - specialize (Flat 0 ltac:(lia) ltac:(lia) 1 2). simpl in Flat. lia.
Qed.

Lemma more_facilities_fails_proof : more_facilities_fails.
Proof.
  assert (Settings : settings 2 7 [2; 2; 2] (axes [3; 4; 5] [4; 4; 4])) by small_settings.
  split; [easy|]. split.
  - apply plane_stability_proof; auto. left. apply first_axis_row; [lia|small_ranks..].
  - intros ([|a] & i & A & Near & Flat).
    + rewrite Forall_forall in Near. generalize (Near 3) (Near 5). simpl. lia.
    + specialize (Flat 0 ltac:(lia) ltac:(lia) 3 4). simpl in Flat. lia.
Qed.

Lemma plane_hypotheses_can_be_met_proof : plane_hypotheses_can_be_met.
Proof.
  split; [|split; [apply single_seats|split]].
  - intros rows.
    assert (Settings : forall d, settings d 5 [2; 2] rows) by (intros d; small_settings).
    assert (Printed : forall d, printed_13 (S d) rows).
    { intros d. exists 0, 3. split; [lia|]. split; [cbv; auto|]. intros [|b]; [easy|].
      intros _ _. small_ranks. }
    auto 6 using printed_in_a_row, theorem_13_if_proof.
  - intros rows. assert (Settings : settings 2 5 [2; 2] rows) by small_settings.
    split; [easy|]. split.
    + exists (Nat.eqb 1), (Nat.eqb 1). intros [|[|]] [|[|]]; easy || lia.
    + intros ([|a] & i & A & _ & Flat)%theorem_13_printed_proof; auto with arith.
      * specialize (Flat 1 ltac:(lia) ltac:(lia) 1 5). simpl in Flat. lia.
      * specialize (Flat 0 ltac:(lia) ltac:(lia) 1 5). simpl in Flat. lia.
  - repeat split; try easy; repeat constructor. exists 2, 1. lia.
Qed.

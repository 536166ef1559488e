(** * One cluster's travel under a mixture of cuts

    An instance is a mixture of cuts: cut [c], with weight [weight c], has ranks up to [cut c] at 0
    and the rest at 1. Each cut has a budget. If the cluster's travel is within budget on every even
    mixture of two cuts, it is within budget on the whole mixture.

    Fix the side that each seat takes; the travel is then linear. Let [top] be the cut furthest
    over budget. It lies on the chosen side of a pivot: the last seat that goes left, or the first
    that goes right. Every cut on the pivot's other side is under budget by as much, and that side
    weighs at least as much. No other cut costs anything. *)

From CFLP Require Import Counts.
From CFLP Require Export SeatFormula.
Open Scope R_scope.

Definition mark (b : bool) : R := if b then 1 else 0.

Section Pivot.
  Variables (A : Type) (cuts : list A) (weight budget : A -> R) (cut : A -> nat).
  Hypothesis weights : forall c, In c cuts -> 0 <= weight c.
  Hypothesis unit_weight : total cuts weight = 1.

  (** The seats, with the ranks of the left candidate, the site and the right candidate. A
      candidate who does not exist is 2 further away. *)
  Variables (D : nat) (low site high : nat -> nat) (no_low no_high : nat -> bool).
  Hypothesis nested : forall e e', (e <= e' < D ->
    low e' <= low e <= site e /\ site e <= site e' <= high e' /\ high e' <= high e)%nat.
  Hypothesis missing : forall e e', (e <= e' < D)%nat ->
    (no_low e = true -> no_low e' = true) /\ (no_high e' = true -> no_high e = true).
  Hypothesis one_exists : forall e, (e < D)%nat -> no_low e && no_high e = false.

  Definition crosses (u v : nat) (c : A) := mark ((u <=? cut c) && (cut c <? v)).
  Definition extent u v := total cuts (fun c => weight c * crosses u v c).

  (** The travel when ranks [u] and [v] are [d u v] apart. *)
  Definition travel_at (d : nat -> nat -> R) := sum D (fun e =>
    Rmin (d (low e) (site e) + 2 * mark (no_low e)) (d (site e) (high e) + 2 * mark (no_high e))).

  Hypothesis pairs_within_budget : forall c c', In c cuts -> In c' cuts ->
    2 * travel_at (fun u v => (crosses u v c + crosses u v c') / 2) <= budget c + budget c'.

  Lemma crosses_cases u v c : (u <= cut c < v)%nat /\ crosses u v c = 1 \/
                              ~ (u <= cut c < v)%nat /\ crosses u v c = 0.
  Proof. unfold crosses. compare_nats; simpl; auto with zarith. Qed.

  Lemma extent_mono u v u' v' : (u' <= u /\ v <= v')%nat -> 0 <= extent u v <= extent u' v'.
  Proof.
    intros. split; [apply total_nonneg|apply total_le]; intros c C%weights;
      destruct (crosses_cases u v c) as [(? & ->)|(? & ->)]; try lra;
      destruct (crosses_cases u' v' c) as [(? & ->)|(? & ->)]; (lra || lia).
  Qed.

  Lemma extent_unit u v : 0 <= extent u v <= 1.
  Proof.
    split; [now apply (extent_mono u v u v)|]. rewrite <- unit_weight. apply total_le.
    intros c C%weights. destruct (crosses_cases u v c) as [(? & ->)|(? & ->)]; lra.
  Qed.

  Let goes_left e := if Rle_dec (extent (low e) (site e) + 2 * mark (no_low e))
                                (extent (site e) (high e) + 2 * mark (no_high e))
                                  then true else false.
  Let chosen e := if goes_left e then crosses (low e) (site e) else crosses (site e) (high e).
  Let other e := if goes_left e then crosses (site e) (high e) else crosses (low e) (site e).
  Let forced e := if goes_left e then no_high e else no_low e.
  Let mixed (f : A -> R) := total cuts (fun c => weight c * f c).

  (** A seat's chosen candidate exists, and is the nearer. *)
  Lemma choice e : (e < D)%nat ->
    (if goes_left e then no_low e else no_high e) = false /\
    mixed (chosen e) <= mixed (other e) + 2 * mark (forced e).
  Proof.
    intros E%one_exists. pose proof (extent_unit (low e) (site e)).
    pose proof (extent_unit (site e) (high e)). unfold chosen, other, forced, goes_left, mixed.
    destruct (Rle_dec _ _); unfold extent in *; destruct (no_low e), (no_high e); simpl in *;
      split; (easy || lra).
  Qed.

  (** The seats that go left come first. *)
  Lemma left_first : exists m, (m <= D)%nat /\ forall e, (e < D)%nat -> goes_left e = (e <? m).
  Proof.
    destruct (count_prefix D goes_left) as (Le & Prefix).
    - intros e e' E. pose proof (nested e e' E). destruct (missing e e' E) as (L & R).
      pose proof (extent_mono (low e) (site e) (low e') (site e') ltac:(lia)).
      pose proof (extent_mono (site e') (high e') (site e) (high e) ltac:(lia)).
      assert (mark (no_low e) <= mark (no_low e') /\ mark (no_high e') <= mark (no_high e)).
      { split; [destruct (no_low e), (no_low e')|destruct (no_high e), (no_high e')];
          simpl; (lra || intuition easy). }
      unfold goes_left. do 2 destruct (Rle_dec _ _); (easy || lra).
    - exists (count D goes_left). split; [easy|]. intros e E. apply eq_iff_eq_true.
      rewrite Nat.ltb_lt. auto.
  Qed.

  Let load c := sum D (fun e => chosen e c).
  Let span := crosses (low (D - 1)) (high 0).

  (** If each seat's choice is still right on two cuts together, they are within budget. *)
  Lemma pair_load c c' : In c cuts -> In c' cuts ->
    (forall e, (e < D)%nat ->
       chosen e c + chosen e c' <= other e c + other e c' + 4 * mark (forced e)) ->
    load c + load c' <= budget c + budget c'.
  Proof.
    intros C C' Right. eapply Rle_trans; [|apply (pairs_within_budget c c' C C')].
    unfold load, travel_at. rewrite <- sum_plus, <- sum_scale. apply sum_le. intros e E.
    specialize (Right e E). destruct (choice e E) as (Exists & _).
    unfold chosen, other, forced in *. destruct (goes_left e); rewrite Exists; simpl; piecewise.
  Qed.

  Lemma budget_nonneg c : In c cuts -> 0 <= budget c.
  Proof.
    intros C. pose proof (pairs_within_budget c c C C) as H.
    enough (0 <= travel_at (fun u v => (crosses u v c + crosses u v c) / 2)) by lra.
    apply sum_nonneg. intros e _.
    assert (M : forall b, 0 <= mark b) by (intros []; simpl; lra).
    apply Rmin_glb; unfold crosses; repeat (apply Rplus_le_le_0_compat || apply Rmult_le_pos);
      (apply M || lra).
  Qed.

  Ltac cases := repeat match goal with
    | |- context [crosses ?u ?v ?c] =>
        let E := fresh in destruct (crosses_cases u v c) as [(? & E)|(? & E)]; rewrite E; clear E;
        try lia
    end.

  (** The pivot for a cut on the chosen side of a seat that has a choice. *)
  Lemma pivot e top : (e < D)%nat -> forced e = false -> chosen e top = 1 ->
    exists q, (q < D)%nat /\ forced q = false /\ forall c,
      chosen q c = 1 /\ other q c = 0 \/
      (chosen q c = 0 /\ other q c = 0 /\ forall p, (p < D)%nat -> chosen p c = 0) \/
      (chosen q c = 0 /\ other q c = 1 /\ span c = 1 /\
       forall p, (p < D)%nat -> chosen p top + chosen p c <= other p top + other p c).
  Proof.
    destruct left_first as (m & M & Side). intros E.
    set (q := if e <? m then (m - 1)%nat else m).
    assert (Q : (q < D /\ (e < m /\ S q = m \/ m <= e /\ q = m))%nat)
      by (unfold q; compare_nats; lia). clearbody q.
    pose proof (nested e q). pose proof (nested q e).
    pose proof (nested 0 q ltac:(lia)). pose proof (nested q (D - 1) ltac:(lia)).
    unfold forced, chosen at 1. rewrite (Side e E). intros Choice Top.
    assert (Inside :
      (if q <? m then low q <= cut top < site q else site q <= cut top < high q)%nat).
    { revert Top. compare_nats; try lia; cases; intros; (lia || lra). }
    exists q. split; [easy|]. split.
    { rewrite Side by easy. revert Choice. rewrite <- !not_true_iff_false. compare_nats; try lia.
      - pose proof (missing e q ltac:(lia)). tauto.
      - pose proof (missing q e ltac:(lia)). tauto. }
    intros c. unfold chosen, other, span. rewrite (Side q) by easy.
    destruct (Nat.ltb_spec q m); cases; auto; right; [right|left|left|right|left|left];
      repeat split; intros p P; rewrite (Side p P);
      pose proof (nested p q); pose proof (nested q p); compare_nats; cases; lra.
  Qed.

  Theorem within_budget : travel_at extent <= total cuts (fun c => weight c * (budget c * span c)).
  Proof.
    set (over c := load c - budget c * span c).
    assert (Linear : travel_at extent = mixed load).
    { unfold mixed, load. rewrite (total_ext _ _ (fun c => sum D (fun e => weight c * chosen e c)))
        by (intros; now rewrite sum_scale).
      rewrite total_sum. apply sum_ext. intros e E. destruct (choice e E) as (Exists & Nearer).
      unfold chosen, other, forced, mixed, extent in *.
      destruct (goes_left e); rewrite Exists; simpl; piecewise. }
    enough (exists f, total cuts f <= 0 /\ forall c, In c cuts -> weight c * over c <= f c)
      as (f & ? & Le%total_le).
    { rewrite (total_ext _ _ (fun c => 1 * (weight c * load c)
        + -1 * (weight c * (budget c * span c)))),
        total_linear in Le by (intros; unfold over; lra). unfold mixed in Linear. lra. }
    destruct (least_member (fun c => - over c) cuts) as (top & Top & Most).
    { intros E. rewrite E in unit_weight. simpl in unit_weight. lra. }
    destruct (Rle_dec (over top) 0) as [|Over].
    { exists (fun _ => 0). rewrite total_const. split; [lra|]. intros c C.
      pose proof (Most c C). pose proof (weights c C). nra. }
    assert (Span : span top = 1).
    { unfold over, span in *. revert Over. cases; [easy|]. intros []. unfold load.
      rewrite sum_zero; [lra|]. intros e E. pose proof (nested 0 e). pose proof (nested e (D - 1)).
      unfold chosen. destruct (goes_left e); cases; easy. }
    (* A cut that is over budget alone lies on the chosen side of a seat that has a choice. *)
    destruct (some_or_none D
      (fun e => if Req_EM_T (chosen e top) 1 then negb (forced e) else false))
      as [(e & E & Choice)|None].
    2: { exfalso. apply Over. unfold over. rewrite Span.
         enough (load top + load top <= budget top + budget top) by lra.
         apply pair_load; auto. intros e E%None. revert E.
         destruct (Req_EM_T _ _) as [|No]; [|revert No]; unfold chosen, other;
           destruct (forced e), (goes_left e); simpl; cases; intros; (easy || lra). }
    destruct (Req_EM_T _ _) as [Chosen|]; [|easy]. apply negb_true_iff in Choice as Free.
    destruct (pivot e top E Free Chosen) as (q & Q & Unforced & Kinds).
    exists (fun c => over top * (weight c * chosen q c) + - over top * (weight c * other q c)).
    split.
    - rewrite total_linear. destruct (choice q Q) as (_ & Nearer). rewrite Unforced in Nearer.
      unfold mixed in Nearer. simpl in Nearer. nra.
    - intros c C. pose proof (weights c C).
      enough (over c <= over top * (chosen q c - other q c)) by nra.
      destruct (Kinds c) as [(-> & ->)|[(-> & -> & Idle)|(-> & -> & Inside & Right)]].
      + pose proof (Most c C). lra.
      + pose proof (budget_nonneg c C). unfold over at 1. unfold load, span.
        rewrite (sum_zero _ _ Idle). cases; lra.
      + enough (load top + load c <= budget top + budget c)
          by (unfold over; rewrite Span, Inside; lra).
        apply pair_load; auto. intros p P%Right. destruct (forced p); simpl; lra.
  Qed.
End Pivot.

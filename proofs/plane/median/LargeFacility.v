(** * A facility that serves more than half of the agents

    Such a facility serves both members of some opposite pairs. Either they are far apart, and so
    far from it, or they are close to the median, whose welfare then rises.

    The median seats the agents within some [radius] of it. A pair's [credit] is how much
    closer than that its members are in total, if they are. *)

From CFLP Require Export FiveAgents Grouping.
Open Scope R_scope.

Section LargeFacility.
(** The agents, the median, the rival facility, and whom that serves. *)
Variables (x : points) (y z : point) (serves : nat -> bool) (radius : R).
Hypothesis Radius : 0 <= radius <= 1.

Definition credit (pairs : list (nat * nat)) :=
  total pairs (fun p => Rmax 0 (2 * radius - (gap (spot x (fst p)) y + gap (spot x (snd p)) y))).

(** The seats that agent [i] takes at the rival facility, and the distance that this adds. *)
Definition taken i := if serves i then 1 else 0.
Definition cost i := if serves i then gap (spot x i) z else 0.

Lemma credit_nonneg pairs : 0 <= credit pairs.
Proof. apply total_nonneg. intros. apply Rmax_l. Qed.

Lemma cost_nonneg i : 0 <= cost i.
Proof. unfold cost. destruct (serves i); [apply gap_nonneg|lra]. Qed.

(** Each seat beyond one for every pair costs [√2 radius], less what the median gains. *)
Lemma pairs_cost pairs : all_opposite x y pairs ->
  sqrt 2 * radius * (over_pairs pairs taken - INR (length pairs)) <=
  over_pairs pairs cost + sqrt 2 / 2 * credit pairs.
Proof.
  unfold over_pairs, credit. induction pairs as [|[p q] pairs IH]; intros Opposite; [simpl; lra|].
  specialize (IH (fun r R => Opposite r (or_intror R))).
  pose proof (pair_far y z _ _ (Opposite _ (or_introl eq_refl))) as Far.
  cbn [total length fst snd] in *. rewrite S_INR. set (own := Rmax 0 _).
  enough (sqrt 2 * radius * (taken p + taken q - 1) <= cost p + cost q + sqrt 2 / 2 * own) by lra.
  clear IH. pose proof (sqrt_pos 2). pose proof (cost_nonneg p). pose proof (cost_nonneg q).
  assert (0 <= own /\ 2 * radius - (gap (spot x p) y + gap (spot x q) y) <= own)
    by (split; [apply Rmax_l|apply Rmax_r]).
  unfold taken, cost in *. destruct (serves p), (serves q); nra.
Qed.

(** ** Odd [n]

    There are [K] seats in all, and the facility serves [e] agents more than half. *)

Variables (K : R) (e : nat).
Hypotheses (Excess : (1 <= e)%nat) (Seats : 2 * INR e + 2 <= K).

(** How far the median's welfare is above [(√2 - 1) K + 1], at least. *)
Definition advantage a b g pairs := K * (1 - radius) - 1 +
  total [a; b; g] (fun i => radius - gap (spot x i) y) + credit pairs.

(** The claim, for the triple [a, b, g] and these pairs. *)
Let costly a b g pairs := 1 + sqrt 2 * (INR e - 1) - lambda * advantage a b g pairs <=
  total [a; b; g] cost + over_pairs pairs cost.

(** The inequalities between [K], [e] and [radius] that the cases below add up. *)
Lemma products : 1 <= INR e /\ 0 <= 1 - radius /\ 0 <= sqrt 2 * (1 - radius) /\
  0 <= (INR e - 1) * (1 - radius) /\ 0 <= lambda * (K - 2 * INR e - 2) * (1 - radius).
Proof.
  pose proof (le_INR 1 e Excess : 1 <= INR e). pose proof (sqrt_pos 2).
  repeat split; repeat apply Rmult_le_pos; lra.
Qed.

(** The same as [pairs_cost], for [whole] pairs that are served in full. *)
Lemma whole_pairs pairs whole : all_opposite x y pairs ->
  whole <= over_pairs pairs taken - INR (length pairs) \/ whole = 0 ->
  sqrt 2 * radius * whole <= over_pairs pairs cost + lambda * credit pairs.
Proof.
  intros Cost%pairs_cost Whole. pose proof (credit_nonneg pairs). pose proof (sqrt_pos 2).
  destruct Whole as [Whole| ->].
  - apply (Rmult_le_compat_l (sqrt 2 * radius)) in Whole; [lra|nra].
  - enough (0 <= over_pairs pairs cost) by nra.
    apply total_nonneg. intros. apply Rplus_le_le_0_compat; apply cost_nonneg.
Qed.

(** The triple is not needed if [e] pairs are served in full. *)
Lemma with_whole_pairs a b g pairs : triple y (spot x a) (spot x b) (spot x g) ->
  all_opposite x y pairs -> INR e <= over_pairs pairs taken - INR (length pairs) ->
  costly a b g pairs.
Proof.
  intros Near%triple_near Opposite Whole. pose proof (whole_pairs pairs (INR e) Opposite) as Cost.
  pose proof products. pose proof (proj2 sqrt2_facts).
  pose proof (cost_nonneg a). pose proof (cost_nonneg b). pose proof (cost_nonneg g).
  assert (0 <= lambda * (2 - (gap (spot x a) y + gap (spot x b) y + gap (spot x g) y)))
    by (apply Rmult_le_pos; lra).
  assert (sqrt 2 * (1 - radius) <= 2 * (1 - radius)) by (apply Rmult_le_compat_r; lra).
  unfold costly, advantage. cbn [total]. lra.
Qed.

(** Two of the triple are served, and [e - 1] pairs. *)
Lemma with_two_of_triple a b g pairs : triple y (spot x a) (spot x b) (spot x g) ->
  all_opposite x y pairs -> serves a = true -> serves b = true ->
  INR e - 1 <= over_pairs pairs taken - INR (length pairs) \/ INR e - 1 = 0 ->
  costly a b g pairs.
Proof.
  intros Far%(triple_far y z) Opposite A B Cost%(whole_pairs pairs _ Opposite).
  pose proof products. pose proof (cost_nonneg g).
  unfold costly, advantage. cbn [total]. unfold cost at 1 2. rewrite A, B. lra.
Qed.

(** The whole triple is served, and the pair [p, q] is not. *)
Lemma with_whole_triple a b g p q pairs : triple y (spot x a) (spot x b) (spot x g) ->
  opposite y (spot x p) (spot x q) -> all_opposite x y pairs ->
  serves a = true -> serves b = true -> serves g = true -> serves q = false -> 2 <= INR e ->
  INR e - 1 - taken p <= over_pairs pairs taken - INR (length pairs) ->
  costly a b g ((p, q) :: pairs).
Proof.
  intros Triple Pair Opposite A B G Q Two Whole.
  unfold costly, advantage, credit, over_pairs. cbn [total fst snd].
  fold (credit pairs) (over_pairs pairs cost). set (own := Rmax 0 _).
  assert (Own : 0 <= lambda * own /\
                lambda * (2 * radius - (gap (spot x p) y + gap (spot x q) y)) <= lambda * own).
  { pose proof (sqrt_pos 2).
    split; [apply Rmult_le_pos, Rmax_l|apply Rmult_le_compat_l, Rmax_r]; lra. }
  unfold taken at 1 in Whole. unfold cost at 4 5. rewrite Q. destruct (serves p).
  - pose proof (five_agents y z _ _ _ _ _ Triple Pair) as Far. unfold four_far in Far.
    pose proof (whole_pairs pairs _ Opposite (or_introl Whole)). pose proof products.
    unfold cost at 1 2 3. rewrite A, B, G.
    assert (0 <= (INR e - 2) * (1 - radius)) by (apply Rmult_le_pos; lra). lra.
  - assert (Rest : costly a b g pairs) by (apply with_two_of_triple; auto; lra).
    unfold costly, advantage in Rest. cbn [total] in Rest. lra.
Qed.

(** The facility's distances add up to at least [1 + √2 (e - 1) - λ advantage]. *)
Lemma odd_cost a b g pairs : triple y (spot x a) (spot x b) (spot x g) -> all_opposite x y pairs ->
  total [a; b; g] taken + over_pairs pairs taken = INR (length pairs) + 1 + INR e ->
  INR e <= INR (length pairs) -> costly a b g pairs.
Proof.
  intros Triple Opposite Count Few. cbn [total] in Count. unfold taken at 1 2 3 in Count.
  pose proof (triple_turn _ _ _ _ Triple) as BGA. pose proof (triple_turn _ _ _ _ BGA) as GAB.
  assert (Turn : forall a b g, costly b g a pairs -> costly a b g pairs)
    by (unfold costly, advantage; cbn [total]; intros; lra).
  destruct (serves a) eqn:A, (serves b) eqn:B, (serves g) eqn:G;
    try (apply with_whole_pairs; auto; lra);
    [|apply with_two_of_triple|apply Turn, Turn, with_two_of_triple|apply Turn, with_two_of_triple];
    auto; try lra.
  destruct (Nat.eq_dec e 1) as [E|]; [apply with_two_of_triple; auto; rewrite E; simpl; lra|].
  assert (Two : 2 <= INR e) by (apply (le_INR 2); lia).
  destruct (total_less pairs (fun p => taken (fst p) + taken (snd p)) (fun _ => 2))
    as ([p q] & Member & Partly); [rewrite total_const; unfold over_pairs in Count; lra|].
  destruct (take_out _ _ Member) as (rest & Sub & Length & Total & _).
  unfold over_pairs in Count. rewrite Total, Length, S_INR in Count.
  fold (over_pairs rest taken) in Count. apply Opposite in Member. cbn [fst snd] in *.
  assert (Rest : all_opposite x y rest) by (intros r ?; auto).
  enough (Either : costly a b g ((p, q) :: rest) \/ costly a b g ((q, p) :: rest)).
  { revert Either. unfold costly, advantage, credit, over_pairs. rewrite !Total.
    cbn [total fst snd]. rewrite (Rplus_comm (gap (spot x q) y)). lra. }
  assert (Out : serves q = false /\ taken q = 0 \/ serves p = false /\ taken p = 0)
    by (revert Partly; unfold taken; destruct (serves p), (serves q); auto; lra).
  destruct Out as [[]|[]]; [left|right]; apply with_whole_triple; auto using opposite_sym; lra.
Qed.

End LargeFacility.

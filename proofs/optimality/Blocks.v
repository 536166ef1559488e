(** * A percentile mechanism that attains the bound for continuous mechanisms

    Give a facility of capacity c a block of 2c - 1 ranks, and put it at the middle of its block.
    The blocks keep the sites far enough apart for stability, and no split between 0 and 1 leaves a
    seat empty. So the only loss is that of one site's agent alone at 1/2. *)

From CFLP Require Export Bounds Continuous.
Open Scope nat_scope.

(** The middles of consecutive blocks that begin after rank [o], and their total length. *)
Fixpoint middles o (k : list nat) :=
  match k with [] => [] | c :: rest => (o + c) :: middles (o + (2 * c - 1)) rest end.
Definition span (k : list nat) := list_sum (map (fun c => 2 * c - 1) k).

Lemma seats_at_cons c k i ranks r :
  seats_at (c :: k) (i :: ranks) r = (if i =? r then c else 0) + seats_at k ranks r.
Proof. unfold seats_at. change (length (c :: k)) with (1 + length k). now rewrite tally_split. Qed.

Local Notation all_positive := (Forall (fun c => 1 <= c)).

Lemma span_length k : all_positive k -> span k + length k = 2 * list_sum k /\ list_sum k <= span k.
Proof. unfold span. induction 1; simpl in *; lia. Qed.

Lemma middles_valid k : all_positive k -> forall o,
  length (middles o k) = length k /\ Forall (fun r => o < r <= o + span k) (middles o k).
Proof.
  unfold span. induction 1 as [|c rest C _ IH]; intros o; [split; constructor|].
  destruct (IH (o + (2 * c - 1))) as [Length Range]. simpl in *. split; [lia|].
  constructor; [lia|]. revert Range. apply Forall_impl. lia.
Qed.

(** Every two sites are as far apart as Theorem 3 asks. *)
Lemma middles_apart k : all_positive k -> forall o r, let seats := seats_at k (middles o k) in
  0 < seats r ->
  o + seats r <= r /\ forall r', r < r' -> 0 < seats r' -> r + seats r + seats r' <= r' + 1.
Proof.
  induction 1 as [|c rest C _ IH]; intros o r; [easy|].
  cbn [middles]. cbv zeta in *. specialize (IH (o + (2 * c - 1))). rewrite seats_at_cons.
  intros Site. pose proof (IH r) as Here.
  split; [|intros r'; rewrite seats_at_cons; pose proof (IH r')];
    revert Site; compare_nats; try lia.
  intros Site L Site'. apply Here; lia.
Qed.

(** No more seats than ranks lie on either side of a split. *)
Lemma middles_split k : all_positive k -> forall o t, let F := seats k (middles o k) t in
  F <= t - o /\ list_sum k - F <= o + span k - t.
Proof.
  induction 1 as [|c rest C Rest IH]; intros o t; [cbn; lia|].
  cbn [middles]. cbv zeta in *. rewrite seats_cons. specialize (IH (o + (2 * c - 1)) t).
  apply span_length in Rest. unfold span in *. simpl in *. compare_nats; lia.
Qed.

(** The seats at a run of ranks exceed the ranks by less than the largest capacity. *)
Lemma middles_run k : all_positive k -> forall o a b, a < b -> let F := seats k (middles o k) in
  F b <= F a + (b - a - 1) + list_max k.
Proof.
  induction 1 as [|c rest C Rest IH]; intros o a b Run; [cbn; lia|].
  cbn [middles]. cbv zeta in *. rewrite !seats_cons. specialize (IH (o + (2 * c - 1)) a b Run).
  pose proof (proj1 (middles_split rest Rest (o + (2 * c - 1)) b)).
  simpl in *. compare_nats; lia.
Qed.

(** A percentile mechanism that loses a factor has at least that ratio. *)
Lemma ratio_of_loss n k ranks q r :
  ratio_is n k ranks r -> loses_factor n k (percentile n ranks) q -> (q <= r)%Q.
Proof.
  intros Ratio (x & best & X & Best & Gain & Loss).
  pose proof (Qle_Rle _ _ (ratio_above_1 _ _ _ _ Ratio)) as Above_1.
  rewrite RMicromega.Q2R_1 in Above_1.
  destruct Ratio as (Setting & _ & Bound & _).
  destruct (theorem_1_proof n k x (percentile n ranks x)) as (s & Nash);
    [apply Setting|easy|now apply percentile_in_unit|].
  set (w := welfare (line n k x (percentile n ranks x)) s).
  assert (Obtains : obtains n k (percentile n ranks) x w) by now exists s.
  specialize (Loss w Obtains). specialize (Bound x best w X Best Obtains).
  assert (0 < w)%R by nra. apply Rle_Qle. nra.
Qed.

Lemma continuous_bound_attained_proof : continuous_bound_attained.
Proof.
  intros n k Some Positive Spare Room. exists (middles 0 k).
  pose proof (largest_capacity k Some Positive). pose proof (span_length k Positive).
  assert (Setting : setting n k (middles 0 k)).
  { destruct (middles_valid k Positive 0) as [Length Range]. repeat split; (easy || lia || idtac).
    revert Range. apply Forall_impl. lia. }
  destruct (has_some_ratio n k (middles 0 k)) as (r & Ratio); [easy| |].
  { apply counting_rule_proof, uncontested_of_gaps; [easy|]. intros r r' ? ?.
    now apply middles_apart. }
  apply (ratio_is_Qeq _ _ _ r), Ratio. apply Qle_antisym.
  - assert (Self := within_self (2 * list_sum k) (2 * list_sum k - list_max k + 1) ltac:(lia)).
    apply (ratio_at_most _ _ _ _ _ Ratio (proj1 Self)). intros a b W O Listed. against Self.
    destruct Listed as [i A _ Share|a A Site%(setting_rank _ _ _ _ Setting) Share|
                        a b A B _ _ Run Share];
      apply splits_le in Share; apply dominated_full.
    + pose proof (seated_le n (list_sum k) i A). lia.
    + pose proof (proj1 (middles_split k Positive 0 i)). lia.
    + pose proof (seated_le n (list_sum k) a A). lia.
    + pose proof (proj2 (middles_split k Positive 0 a)). lia.
    + now apply doubled_le.
    + pose proof (middles_run k Positive 0 a b Run). simpl in *. lia.
  - apply (ratio_of_loss _ _ _ _ _ Ratio).
    apply continuous_bound_proof; try easy; now apply percentiles_are_continuous_proof.
Qed.

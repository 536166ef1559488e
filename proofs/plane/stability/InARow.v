(** * Mechanisms in a row are stable, in either metric

    The sites differ on one axis only, and no rank between two of them is unused. So strictly
    between two sites there are at least as many seats as agents, and turns keep it so. An agent
    with a choice of two sites would stand between them, and a closer seat would be left there.
    Hence nobody has a choice, and the turns fix the welfare. *)

From CFLP Require Export Cube.
Open Scope nat_scope.

Definition strictly_between (a b c : R) : bool := negb (at_most a c) && negb (at_most c b).

Lemma strictly_between_iff a b c : strictly_between a b c = true <-> (a < c < b)%R.
Proof.
  unfold strictly_between, at_most.
  destruct (Rle_dec c a), (Rle_dec b c); simpl; split; easy || lra.
Qed.

Section Row.
(** Agent [i] has the coordinate [u i] along the row, and facility [j] has [v j]. *)
Variables (g : game) (u v : nat -> R).
Notation n := (agents g).
Notation m := (facilities g).
Hypothesis Playable : playable g.
Hypothesis Along : forall i j j', j < m -> j' < m ->
  (distance g i j <= distance g i j' <-> Rabs (u i - v j) <= Rabs (u i - v j'))%R.

(** How many seats are left in a region of the row. *)
Definition seats_in (region : R -> bool) room :=
  tally m (fun j => if region (v j) then room j else 0).

Lemma seats_in_pos region room :
  0 < seats_in region room <-> exists j, j < m /\ 0 < room j /\ region (v j) = true.
Proof.
  split.
  - intros (j & J & H)%tally_pos. exists j. now destruct (region (v j)).
  - intros (j & J & Room & E). eapply Nat.lt_le_trans; [|apply (tally_term m _ j J)].
    simpl. now rewrite E.
Qed.

Lemma seats_in_one_less region room f : f < m -> 0 < room f ->
  seats_in region room = seats_in region (one_less room f) + (if region (v f) then 1 else 0).
Proof. apply (tally_one_less m room f (fun j => region (v j))). Qed.

(** Between two facilities with room, there is a seat for every free agent. *)
Definition supplied (free : nat -> bool) room := forall j j',
  j < m -> j' < m -> 0 < room j -> 0 < room j' ->
  count n (fun i => free i && strictly_between (v j) (v j') (u i)) <=
  seats_in (strictly_between (v j) (v j')) room.

Lemma turn_nearest free room z f j : turn g free room z f -> j < m -> 0 < room j ->
  (Rabs (u z - v f) <= Rabs (u z - v j))%R.
Proof. intros ((_ & _ & F & _) & Nearest & _)%turn_may_sit J Room. apply Along; auto. Qed.

(** A seat between two facilities with room goes to an agent between them. *)
Lemma still_supplied free room z f :
  supplied free room -> turn g free room z f -> supplied (without free z) (one_less room f).
Proof.
  intros Supplied Turn j j' J J' Left Left'. pose proof Turn as ((Z & Free & F & Room) & _).
  assert (Open : forall j, 0 < one_less room f j -> 0 < room j)
    by (intros ?; unfold one_less, update; compare_nats; subst; lia).
  apply Open in Left, Left'. specialize (Supplied j j' J J' Left Left').
  rewrite (count_remove _ _ z Z), (seats_in_one_less _ _ f F Room), Free in Supplied.
  erewrite count_ext by (intros; symmetry; apply andb_assoc). cbv beta.
  destruct (strictly_between _ _ (v f)) eqn:Inside; [|lia].
  apply strictly_between_iff in Inside.
  rewrite (proj2 (strictly_between_iff _ _ (u z))) in Supplied; [simpl in Supplied; lia|].
  apply (turn_nearest _ _ _ _ _ Turn) in Left, Left'; [piecewise|easy..].
Qed.

Lemma no_choice free room z f f' :
  supplied free room -> turn g free room z f -> turn g free room z f' -> (v f' <= v f)%R.
Proof.
  intros Supplied Turn Turn'. apply Rnot_lt_le. intros Less.
  pose proof Turn as ((Z & Free & F & Room) & _). pose proof Turn' as ((_ & _ & F' & Room') & _).
  pose proof (turn_nearest _ _ _ _ _ Turn F' Room').
  pose proof (turn_nearest _ _ _ _ _ Turn' F Room).
  specialize (Supplied f f' F F' Room Room').
  rewrite (count_remove _ _ z Z), Free, (proj2 (strictly_between_iff _ _ (u z))) in Supplied
    by piecewise.
  destruct (proj1 (seats_in_pos (strictly_between (v f) (v f')) room))
    as (j & J & Left & Inside%strictly_between_iff); [simpl in Supplied; lia|].
  pose proof (turn_nearest _ _ _ _ _ Turn J Left). piecewise.
Qed.

(** The same seats are left, though perhaps in different facilities at one site. *)
Definition same_seats room room' := forall region, seats_in region room = seats_in region room'.

Lemma same_site room room' j : same_seats room room' -> j < m -> 0 < room j ->
  exists j', j' < m /\ 0 < room' j' /\ v j' = v j /\ forall i, distance g i j' = distance g i j.
Proof.
  intros Same J Room. set (here := fun c => if Req_EM_T c (v j) then true else false).
  destruct (proj1 (seats_in_pos here room')) as (j' & J' & Room' & E); unfold here in *.
  - rewrite <- Same. apply seats_in_pos. exists j. now destruct (Req_EM_T _ _).
  - destruct (Req_EM_T _ _) as [Site|]; [|easy]. exists j'. repeat split; auto.
    intros i. apply Rle_antisym; apply Along; rewrite ?Site; auto with real.
Qed.

Lemma same_turn free room room' z f : same_seats room room' -> turn g free room z f ->
  exists f', turn g free room' z f' /\ v f' = v f /\ distance g z f' = distance g z f.
Proof.
  intros Same ((Z & Free & F & Room) & First).
  destruct (same_site _ _ f Same F Room) as (f' & F' & Room' & Site & E).
  exists f'. split; [|easy]. split; [easy|]. intros a j (A & Free' & J & Left).
  destruct (same_site room' room j) as (j' & J' & Left' & _ & E'); [easy..|].
  rewrite E, <- E'. now apply First.
Qed.

Lemma row_one_welfare free room w : yields g free room w -> supplied free room ->
  forall room' w', same_seats room room' -> yields g free room' w' -> w = w'.
Proof.
  revert free room w. refine (yields_by_turns g Playable _ _ _).
  - intros free room End _ room' w' Same ->%yields_end; [easy..|].
    intros i j (I & Free & J & Room).
    destruct (same_site room' room j) as (j' & ? & ? & _); [easy..|]. now apply (End i j').
  - intros free room z f w Turn _ IH Supplied room' w' Same Yields.
    destruct (same_turn _ _ _ _ _ Same Turn) as (f' & Turn' & _ & E).
    destruct (yields_turn g Playable _ _ _ _ _ Turn' Yields) as (j' & Taken & E' & Rest).
    destruct (same_turn free room' room z j') as (j & Rival & Site & _); [easy..|].
    assert (Forced : v j = v f) by (apply Rle_antisym; eapply no_choice; eauto).
    apply IH in Rest; [lra|now apply still_supplied|]. intros region. specialize (Same region).
    rewrite (seats_in_one_less _ room f), (seats_in_one_less _ room' j') in Same
      by (apply Turn || apply Taken).
    rewrite <- Site, Forced in Same. lia.
Qed.

End Row.

(** A run of ranks supplies a seat for every agent between two sites. *)
Lemma run_supplied g ranks u : setting (agents g) (capacities g) ranks -> run ranks ->
  supplied g u (percentile (agents g) ranks u) (fun _ => true) (capacity g).
Proof.
  intros Setting Run j j' J J' _ _. pose proof (fun j => setting_nth _ _ _ j Setting) as Range.
  assert (Length : length ranks = facilities g) by apply Setting. fold (facilities g) in Range.
  set (region := strictly_between _ _). simpl. rewrite <- (count_ranked _ u region).
  unfold seats_in. rewrite <- (tally_by_label _ (agents g) (fun f => nth f ranks 0 - 1))
    by (intros f F%Range; lia).
  apply tally_le. intros r R. destruct (region _) eqn:Inside; [|lia].
  assert (Used : In (S r) ranks).
  { apply (Run (nth j ranks 0) _ (nth j' ranks 0)); [apply nth_In; lia..|].
    apply strictly_between_iff in Inside. apply Range in J, J'. unfold percentile in Inside.
    split; apply Nat.nlt_ge; intros Out%Nat.lt_le_incl.
    - pose proof (ranked_mono (agents g) u (S r) (nth j ranks 0) ltac:(lia) ltac:(lia)). lra.
    - pose proof (ranked_mono (agents g) u (nth j' ranks 0) (S r) ltac:(lia) ltac:(lia)). lra. }
  apply (In_nth _ _ 0) in Used as (f & F & E). rewrite Length in F.
  rewrite <- (tally_term _ _ f F). unfold percentile. rewrite E, Inside.
  compare_nats; [now apply Range|lia].
Qed.

(** A metric is stable for mechanisms in a row if it grows with a sum over the axes. *)
Lemma row_stable (G : metric) (cost : R -> R) d n k rows :
  (forall a b, cost a <= cost b <-> Rabs a <= Rabs b)%R ->
  (forall x y, let g := G d n k x y in agents g = n /\ capacities g = k /\
     (k <> [] -> in_cube d n x -> in_cube d (length k) y -> playable g) /\
     forall i j j', (distance g i j <= distance g i j' <->
       sum d (fun a => cost (x a i - y a j)) <= sum d (fun a => cost (x a i - y a j')))%R) ->
  settings d n k rows -> in_a_row d rows -> stable G d n k (percentiles n rows).
Proof.
  intros Grows Metric Settings (a & A & Run & Flat) x s t X g Ns Nt.
  set (y := percentiles n rows x) in *. specialize (Metric x y). fold g in Metric.
  destruct Metric as (N & K & Playable & Compare). pose proof (Settings a A) as Setting.
  apply (row_one_welfare g (x a) (y a)) with (fun _ => true) (capacity g) (capacity g).
  - apply Playable; [apply Setting|easy|now apply plane_sites_in_cube_proof].
  - unfold facilities. rewrite K. intros i j j' J J'. rewrite Compare, <- Grows.
    enough (sum d (fun b => cost (x b i - y b j)) - sum d (fun b => cost (x b i - y b j')) =
            cost (x a i - y a j) - cost (x a i - y a j'))%R by lra.
    rewrite <- (sum_single d a (fun b => cost (x b i - y b j) - cost (x b i - y b j'))%R A).
    rewrite <- sum_minus. apply sum_ext. intros b B. compare_nats; [easy|].
    assert (length (rows b) = length k) by now apply Settings. unfold y, percentiles, percentile.
    rewrite (Flat b B ltac:(lia) (nth j (rows b) 0) (nth j' (rows b) 0)); [lra|apply nth_In; lia..].
  - apply yields_nash. eauto.
  - unfold y, percentiles. rewrite <- N. apply run_supplied; [now rewrite N, K|easy].
  - easy.
  - apply yields_nash. eauto.
Qed.

Lemma euclid_row d n k rows :
  settings d n k rows -> in_a_row d rows -> stable euclid d n k (percentiles n rows).
Proof.
  apply (row_stable euclid (fun a => a ^ 2)%R).
  - intros a b. rewrite <- !Rsqr_pow2. split; [apply Rsqr_le_abs_0|apply Rsqr_le_abs_1].
  - intros x y. do 2 (split; [easy|]). split; [apply euclid_playable|intros; apply euclid_le].
Qed.

Lemma manhattan_row_proof : manhattan_row.
Proof.
  intros d n k rows. apply (row_stable manhattan Rabs); [easy|].
  intros x y. do 2 (split; [easy|]). split; [apply manhattan_playable|easy].
Qed.

(** * Three or more seats, with ranks that differ on both axes

    These mechanisms are all unstable. Cut each axis between two seats. If some seat shares its
    side of each cut with another seat and another rank, it leaves with a resident, and induction
    applies. If none does, one axis uses only two ranks at its end, as in [edge_unstable]. *)

From CFLP Require Export FewSeats.
Open Scope nat_scope.

(** A cut with two ranks above it, and two below unless the seats have only the ranks 1 and 2. *)
Definition good_cut n c axis seats := splits c axis seats /\ 1 <= c <= n - 2 /\
  (c = 1 -> Forall (fun s : spot => axis s <= 2) seats).

Lemma good_cut_low n c axis seats :
  4 <= n -> 1 <= c <= n - 2 -> splits c axis seats -> exists c, good_cut n c axis seats.
Proof.
  intros N Low Splits. destruct (Nat.eq_dec c 1) as [->|]; [|now exists c].
  destruct (Forall_Exists_dec (fun s => axis s <= 2) (fun _ => le_dec _ _) seats) as [|High];
    [now exists 1|exists 2].
  split; [|now split; [lia|]]. destruct Splits as [One _].
  split; [revert One|revert High]; apply Exists_impl; lia.
Qed.

Lemma good_cut_exists n c axis seats : 4 <= n -> (forall s, In s seats -> 1 <= axis s <= n) ->
  splits c axis seats -> exists flip c, good_cut n c (fun s => flipped n flip (axis s)) seats.
Proof.
  intros N Range Splits. pose proof Splits as (s & t & S & T & Sides)%splits_iff.
  pose proof (Range s S). pose proof (Range t T). destruct (le_lt_dec c (n - 2)).
  - exists false. apply (good_cut_low n c); easy || lia.
  - exists true. apply (good_cut_low n 1); [lia..|]. apply splits_iff. exists t, s. simpl flipped.
    do 2 (split; [easy|]). destruct (axis s), (axis t); lia.
Qed.

(** How many seats are [above] the cut after rank [c], or else below it; and in one quadrant. *)
Definition on_side (axis : spot -> nat) c (above : bool) s := eqb (c <? axis s) above.
Definition quadrant c c' above above' seats :=
  howmany (fun s => on_side fst c above s && on_side snd c' above' s) seats.

Lemma quadrants c c' above seats :
  howmany (on_side fst c above) seats =
    quadrant c c' above false seats + quadrant c c' above true seats /\
  howmany (on_side snd c' above) seats =
    quadrant c c' false above seats + quadrant c c' true above seats.
Proof.
  unfold quadrant. induction seats as [|s seats [X Y]]; [easy|]. rewrite !howmany_cons, X, Y.
  unfold on_side. destruct above, (c <? fst s), (c' <? snd s); simpl; lia.
Qed.

Lemma splits_count c axis seats :
  splits c axis seats <-> forall above, 0 < howmany (on_side axis c above) seats.
Proof.
  unfold splits, on_side. rewrite !Exists_exists. setoid_rewrite howmany_pos.
  setoid_rewrite eqb_true_iff. split.
  - intros [] []; [setoid_rewrite Nat.ltb_lt|setoid_rewrite Nat.ltb_ge]; easy.
  - intros H. split; [setoid_rewrite <- Nat.ltb_ge|setoid_rewrite <- Nat.ltb_lt]; apply H.
Qed.

(** A side of a cut can spare a resident if it has two seats and two ranks. *)
Definition roomy axis c above seats :=
  2 <= howmany (on_side axis c above) seats /\ (above = false -> 2 <= c).

Lemma resident_leaves n c axis above s rest seats :
  Permutation seats (s :: rest) -> good_cut (S n) c axis seats -> 1 <= axis s <= S n ->
  on_side axis c above s = true -> roomy axis c above seats -> exists a,
  1 <= a <= n /\ merged a (axis s) = a /\ exists c, splits c (fun t => merged a (axis t)) rest.
Proof.
  intros Split (Splits & Cut & _) Range Side%eqb_prop [Seats Ranks].
  assert (exists a, 1 <= a <= n /\ merged a (axis s) = a /\ a <> c) as (a & ? & ? & ?).
  { destruct (Nat.ltb_spec c (axis s)); [exists (min (axis s) n)|exists (min (axis s) (c - 1))];
      [|specialize (Ranks (eq_sym Side))]; unmerge; lia. }
  exists a. do 2 (split; [easy|]). exists (merged a c). apply splits_merged; [easy|].
  rewrite splits_count in *. intros side. specialize (Splits side).
  revert Splits Seats. rewrite !(howmany_permuted _ _ _ Split), !howmany_cons.
  unfold on_side. rewrite Side. destruct above, side; simpl; lia.
Qed.

(** Some seat is on a roomy side of both cuts, or else the mechanism is in the third family. *)
Lemma resident_or_edge n c c' seats :
  fits n seats -> 3 <= length seats -> good_cut n c fst seats -> good_cut n c' snd seats ->
  (exists above above', 0 < quadrant c c' above above' seats /\
     roomy fst c above seats /\ roomy snd c' above' seats) \/ unstable n seats.
Proof.
  intros Fits Three (X & Cut & Edge) (Y & Cut' & Edge').
  set (spare := fun above above' => 0 < quadrant c c' above above' seats /\
    roomy fst c above seats /\ roomy snd c' above' seats).
  assert (Above : forall axis c,
    howmany (fun s => c <? axis s) seats = howmany (on_side axis c true) seats).
  { intros. unfold howmany, on_side. f_equal. apply filter_ext. intros. now destruct (_ <? _). }
  assert (Cases : (spare false false \/ spare false true \/ spare true false \/ spare true true) \/
    c = 1 /\ howmany (on_side fst c true) seats = 1 \/
    c' = 1 /\ howmany (on_side snd c' true) seats = 1 \/
    c = 1 /\ c' = 1 /\ quadrant c c' true true seats = 0).
  { rewrite splits_count in X, Y. pose proof (X true). pose proof (X false).
    pose proof (Y true). pose proof (Y false).
    pose proof (quadrants c c' true seats). pose proof (quadrants c c' false seats).
    assert (length seats =
      howmany (on_side fst c false) seats + howmany (on_side fst c true) seats).
    { rewrite <- Above, Nat.add_comm. symmetry. apply (howmany_negb (fun s => c <? fst s)). }
    unfold spare, roomy. lia. }
  destruct Cases as [Spare|[[-> Lone]|[[-> Lone]|(-> & -> & Empty)]]];
    [left; decompose [or] Spare; eauto|right..].
  - apply (lone_seat_unstable n c'); auto. now rewrite Above.
  - apply unstable_swapped, (lone_seat_unstable n c);
      [now apply fits_swapped|now rewrite map_length|now apply splits_map|apply Forall_map; auto|].
    now rewrite howmany_map, (Above snd).
  - apply three_corners_unstable; try easy. intros s S. rewrite Forall_forall in Edge, Edge'.
    specialize (Edge eq_refl s S). specialize (Edge' eq_refl s S). apply Nat.nlt_ge. intros Both.
    enough (0 < quadrant 1 1 true true seats) by lia. apply howmany_pos. exists s.
    unfold on_side. compare_nats; easy || lia.
Qed.

Lemma scattered_unstable n : forall seats,
  3 <= length seats -> fits n seats -> scattered seats -> unstable n seats.
Proof.
  induction n as [|n IH]; intros original Three Fits Scattered; [now destruct Fits|].
  destruct (Nat.eq_dec (length original) 3) as [|Four]; [now apply triple_unstable|].
  assert (N : 4 <= S n) by (destruct Fits; lia).
  destruct Scattered as [[c0 X] [c0' Y]].
  apply (good_cut_exists (S n)) in X as (flip & c & X), Y as (flip' & c' & Y);
    try easy; try apply Fits.
  apply (unstable_mirrored flip flip'); [easy|]. apply (fits_mirrored flip flip') in Fits.
  rewrite <- (map_length (mirror (S n) flip flip')) in Three, Four.
  set (seats := map _ original) in *.
  assert (Cuts : good_cut (S n) c fst seats /\ good_cut (S n) c' snd seats)
    by (unfold good_cut, seats; now rewrite !splits_map, !Forall_map).
  clearbody seats. clear X Y. destruct Cuts as [X Y].
  destruct (resident_or_edge (S n) c c' seats)
    as [(above & above' & Some & Roomy & Roomy')|]; try easy.
  apply howmany_pos in Some as (s & Ins & [Side Side']%andb_prop).
  destruct (to_front s seats Ins) as (rest & Split). pose proof (proj2 Fits s Ins).
  destruct (resident_leaves n c fst above s rest seats) as (a & A & Home & cut & ?); try easy.
  destruct (resident_leaves n c' snd above' s rest seats) as (b & B & Home' & cut' & ?); try easy.
  apply (fits_permuted _ _ _ Split) in Fits.
  apply (unstable_permuted _ _ _ Split), (add_resident n a b); [easy..|unfold merge; congruence|].
  apply IH; [|now apply (fits_without_resident n a b s)|].
  - rewrite map_length. rewrite (Permutation_length Split) in Three, Four. simpl in *. lia.
  - split; [exists cut|exists cut']; now apply splits_map.
Qed.

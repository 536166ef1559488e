(** * Replaying an instance in tenths

    With coordinates in whole tenths, squared distances are whole hundredths. So the sites, and all
    the ways to take turns, can be computed. *)

From CFLP Require Export Cube.
Open Scope nat_scope.

Definition coordinate (l : list (nat * nat)) a i :=
  let (u, v) := nth i l (0, 0) in if a =? 0 then u else v.

Lemma tenths_coordinate l a i : tenths l a i = (INR (coordinate l a i) / 10)%R.
Proof. unfold tenths, coordinate. now destruct (nth i l _). Qed.

Definition at_most_ten (l : list (nat * nat)) := Forall (fun p => fst p <= 10 /\ snd p <= 10) l.

Lemma tenths_in_cube l : at_most_ten l -> in_cube 2 (length l) (tenths l).
Proof.
  intros Square a _ i I. rewrite tenths_coordinate.
  assert (Ten : coordinate l a i <= 10).
  { apply Forall_nth with (i := i) (d := (0, 0)) in Square; [|easy].
    unfold coordinate. now destruct (nth i l _), (a =? 0). }
  apply le_INR in Ten. pose proof (pos_INR (coordinate l a i)). simpl in Ten. lra.
Qed.

(** ** The sites *)

Lemma ranked_tenths l a r v : let n := length l in
  count n (fun i => coordinate l a i <? v) < r <= count n (fun i => coordinate l a i <=? v) ->
  ranked n (tenths l a) r = (INR v / 10)%R.
Proof.
  intros n Rank. pose proof (count_at_most n (fun i => coordinate l a i <=? v)).
  apply Rle_antisym.
  - apply ranked_upper with (P := fun i => coordinate l a i <=? v); [lia|].
    intros i _ ?%Nat.leb_le%le_INR. rewrite tenths_coordinate. lra.
  - apply ranked_lower with (P := fun i => coordinate l a i <? v); [lia|].
    intros i _ ?%Nat.ltb_ge%le_INR. rewrite tenths_coordinate. lra.
Qed.

(** ** The turns *)

Section Replay.
Variables (k : list nat) (people sites : list (nat * nat)) (y : points).
Hypotheses (Some : k <> []) (Length : length sites = length k) (Located : located y sites).
Hypotheses (People : at_most_ten people) (Sites : at_most_ten sites).
Let g := euclid 2 (length people) k (tenths people) y.

Let gap u v := (u - v) * (u - v) + (v - u) * (v - u).

(** The squared distance, in hundredths. *)
Definition hundredths i j :=
  gap (coordinate people 0 i) (coordinate sites 0 j) +
  gap (coordinate people 1 i) (coordinate sites 1 j).

Definition root q := (sqrt (INR q) / 10)%R.

Lemma distance_replayed i j : j < length k -> distance g i j = root (hundredths i j).
Proof.
  intros J. assert (Gap : forall u v, INR (gap u v) = ((INR u - INR v) ^ 2)%R).
  { intros u v. unfold gap. rewrite plus_INR, !mult_INR. destruct (Nat.le_ge_cases u v) as [L|L];
      rewrite (proj2 (Nat.sub_0_le _ _) L), minus_INR by easy; simpl; lra. }
  unfold g, root. rewrite euclid_plane, !Located, !tenths_coordinate by lia.
  pose proof (sqrt_sqrt _ (pos_INR (hundredths i j))) as Square.
  pose proof (sqrt_pos (INR (hundredths i j))). set (r := sqrt (INR _)) in *.
  unfold hundredths in Square. rewrite plus_INR, !Gap in Square.
  apply sqrt_lem_1; [apply Rplus_le_le_0_compat; apply pow2_ge_0|lra..].
Qed.

Lemma root_lt p q : (root p < root q)%R <-> p < q.
Proof.
  unfold root. split; intros L.
  - apply INR_lt, sqrt_lt_0_alt. lra.
  - apply lt_INR in L. pose proof (sqrt_lt_1_alt _ _ (conj (pos_INR p) L)). lra.
Qed.

Lemma root_eq p q : root p = root q <-> p = q.
Proof.
  split; [|congruence]. destruct (Nat.lt_total p q) as [?%root_lt|[|?%root_lt]]; easy || lra.
Qed.

Lemma replay_playable : playable g.
Proof.
  apply euclid_playable; [easy|now apply tenths_in_cube|]. rewrite <- Length.
  intros a A j J. rewrite Located by easy. now apply tenths_in_cube.
Qed.

(** The pairs that may come next. *)
Definition turns free room := let open := open_pairs (length people) (length k) free room in
  filter (fun '(z, f) => forallb (fun '(a, j) =>
    (hundredths z f <? hundredths a j) || (hundredths z f =? hundredths a j) && (z <=? a))
    open) open.

Lemma turns_iff free room z f : In (z, f) (turns free room) <-> turn g free room z f.
Proof.
  unfold turns. change (open_pairs _ _) with (open_pairs (agents g) (facilities g)).
  rewrite filter_In, forallb_forall, open_pairs_iff.
  assert (Order : forall a j, f < length k -> j < length k ->
    (hundredths z f <? hundredths a j) || (hundredths z f =? hundredths a j) && (z <=? a) = true <->
    (distance g z f < distance g a j)%R \/ distance g z f = distance g a j /\ z <= a).
  { intros a j F J. rewrite !distance_replayed by easy.
    now rewrite root_lt, root_eq, orb_true_iff, andb_true_iff, Nat.ltb_lt, Nat.eqb_eq, Nat.leb_le. }
  split; intros [Open First]; (split; [easy|]).
  - intros a j Other. apply Order; [apply Open|apply Other|].
    now apply (First (a, j)), (open_pairs_iff g).
  - intros [a j] Other%(open_pairs_iff g). apply Order; [apply Open|apply Other|auto].
Qed.

(** For each way to take at most [fuel] turns, the squared distances of the seats. *)
Fixpoint seatings fuel free room : list (list nat) :=
  match fuel, turns free room with
  | S fuel, (_ :: _) as choices => flat_map (fun '(z, f) =>
      map (cons (hundredths z f)) (seatings fuel (without free z) (one_less room f))) choices
  | _, _ => [[]]
  end.

(** Their welfare. *)
Definition seats_worth (seats : list nat) :=
  fold_right (fun q w => sqrt 2 - root q + w)%R 0%R seats.

(** The computed seatings have exactly the welfares of the equilibria. *)
Lemma seatings_yield fuel : forall free room w, turns_left g free room <= fuel ->
  yields g free room w <-> In w (map seats_worth (seatings fuel free room)).
Proof.
  pose proof replay_playable as Playable.
  assert (Ended : forall free room w, (forall z f, ~ turn g free room z f) ->
    yields g free room w <-> In w (map seats_worth [[]])).
  { intros free room w None. destruct (turn_or_end g free room) as [(z & f & []%None)|End].
    rewrite yields_end by easy. simpl. intuition. }
  induction fuel as [|fuel IH]; intros free room w Fuel.
  { apply Ended. intros z f [Open%one_turn_less _]. lia. }
  cbn [seatings]. pose proof (turns_iff free room) as Turns.
  destruct (turns free room) as [|[z f] others]; [apply Ended; now intros z f ?%Turns|].
  assert (Rest : forall a j w, turn g free room a j -> yields g (without free a) (one_less room j) w
    <-> In w (map seats_worth (seatings fuel (without free a) (one_less room j)))).
  { intros a j w' [Open%one_turn_less _]. apply IH. lia. }
  rewrite in_map_iff. split.
  - intros (j & Turn & _ & Yields)%(yields_turn g Playable _ _ z f); [|apply Turns; now left].
    apply Rest, in_map_iff in Yields as (seats & E & Seats); [|easy].
    exists (hundredths z j :: seats). rewrite distance_replayed in E by apply Turn. split.
    + cbn [seats_worth fold_right]. fold (seats_worth seats). rewrite E.
      change (reach g) with (sqrt 2). lra.
    + apply in_flat_map. exists (z, j). split; [now apply Turns|now apply in_map].
  - intros (? & <- & ([a j] & Turn%Turns & (seats & <- & Seats)%in_map_iff)%in_flat_map).
    cbn [seats_worth fold_right]. rewrite <- distance_replayed by apply Turn.
    apply (yields_seat g Playable); [now apply turn_may_sit|]. now apply Rest, in_map.
Qed.

Lemma replay welfares :
  (forall w, In w welfares <->
     In w (map seats_worth (seatings (length people) (fun _ => true) (fun j => nth j k 0)))) ->
  welfares_are k people y welfares.
Proof.
  intros Same w. rewrite Same, <- yields_nash. apply seatings_yield.
  pose proof (count_at_most (length people) (fun _ => true)). unfold turns_left. simpl. lia.
Qed.

End Replay.

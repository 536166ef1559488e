(** * Three families of unstable mechanisms

    In each, an agent has a choice between two sites [A] and [B]. Next comes a crowd that takes
    every seat closer to it than [A], and [B] is one of those. All other agents are then treated
    alike whatever the choice was, while the crowd is not: see [tie_before_crowd]. *)

From CFLP Require Export Moves.
Open Scope nat_scope.

(** A point with whole coordinates. *)
Notation "x @ y" := (@pair Z Z x%Z y%Z) (at level 40, only parsing).

Lemma site_is people s x y :
  howmany (fun p => fst p <=? x - 1)%Z people < fst s <= howmany (fun p => fst p <=? x)%Z people ->
  howmany (fun p => snd p <=? y - 1)%Z people < snd s <= howmany (fun p => snd p <=? y)%Z people ->
  site people s = (x, y).
Proof. intros. unfold site. f_equal; apply smallest_is; now rewrite !howmany_map. Qed.

(** Find a site by counting the people, who are given as crowds. *)
Ltac locate := apply site_is;
  repeat (rewrite howmany_app || rewrite howmany_cons || rewrite howmany_repeat); simpl; lia.

Ltac count_people := repeat (rewrite app_length || rewrite repeat_length || cbn [length]); lia.

(** ** Two seats at opposite corners of the bounding box *)

Lemma diagonal_unstable n : 4 <= n -> unstable n [(1, 1); (n, n)].
Proof.
  intros N. set (others := repeat (10 @ 0) 1 ++ repeat (0 @ 10) (n - 3)).
  exists (5 @ 5 :: repeat (3 @ 8) 1 ++ others). split; [unfold others; count_people|]. cbn [map].
  replace (site _ (1, 1)) with (0 @ 0) by (symmetry; unfold others; locate).
  replace (site _ (n, n)) with (10 @ 10) by (symmetry; unfold others; locate).
  apply tie_before_crowd; try easy; [apply Nat.lt_0_succ..|].
  now intros q s [->%repeat_spec| ->%repeat_spec]%in_app_or [<-|[<-|[]]].
Qed.

(** ** One rank on the second axis, and a gap on the first

    The seats below the gap are at [A = (0, 0)], and the others at [B = (2, 0)]. Residents take
    all of [B]'s seats but one. The choice is made at [(1, 0)], and the crowd is one agent. *)

Lemma two_sites {A B} (P : A -> bool) (yes no : B) l :
  Permutation (map (fun a => if P a then yes else no) l)
    (repeat yes (howmany P l) ++ repeat no (howmany (fun a => negb (P a)) l)).
Proof.
  induction l as [|a l IH]; [easy|]. rewrite !howmany_cons. simpl. rewrite IH.
  destruct (P a); [easy|apply Permutation_middle].
Qed.

Lemma choice_in_a_gap residents spare others : spare <= length others ->
  (forall q, In q others -> In q [0 @ -3; 0 @ 3; 2 @ -3; 2 @ 3]) ->
  two_costs gap (repeat (2 @ 0) residents ++ 1 @ 0 :: repeat (2 @ 1) 1 ++ others)
    (repeat (2 @ 0) (S residents) ++ repeat (0 @ 0) (S spare)).
Proof.
  intros Enough Others. induction residents as [|residents IH].
  - apply two_costs_permuted with (0 @ 0 :: 2 @ 0 :: repeat (0 @ 0) spare); [apply perm_swap|].
    apply tie_before_crowd; try easy.
    + now intros s ->%repeat_spec.
    + rewrite howmany_repeat. apply Nat.lt_0_succ.
    + count_people.
    + now intros q s [<-|[<-|[<-|[<-|[]]]]]%Others [<-|[<-| ->%repeat_spec]].
  - apply two_costs_first; [| |easy]; intros; apply gap_nonneg.
Qed.

Lemma gap_upright n g b seats : fits n seats -> splits g fst seats ->
  (forall s, In s seats -> fst s <> g /\ snd s = b) ->
  b < n -> howmany (fun s => g <? fst s) seats <= n - g -> unstable n seats.
Proof.
  intros [Few Range] (low & high & Low & High & Sides)%splits_iff Row Below Room.
  set (above := fun s : spot => g <? fst s) in *.
  pose proof (two_sites above (2 @ 0) (0 @ 0) seats) as Sites.
  pose proof (howmany_negb above seats) as Total.
  assert (Some : 0 < howmany above seats /\ 0 < howmany (fun s => negb (above s)) seats).
  { split; apply howmany_pos; [exists high|exists low]; unfold above; compare_nats; easy || lia. }
  destruct (howmany above seats) as [|residents], (howmany _ seats) as [|spare]; try lia.
  assert (1 <= b /\ 1 <= g) by (pose proof (Range _ Low); pose proof (Row _ Low); lia).
  (* The others are far above or below the sites, in numbers that make the ranks come out. *)
  assert (exists a1 a2 b1 b2, a1 + a2 = g - 1 /\ a1 + a2 + b1 + b2 + residents + 2 = n /\
    a1 + b1 < b <= a1 + b1 + S residents) as (a1 & a2 & b1 & b2 & Counts).
  { set (under := b - S residents). set (a1 := min under (g - 1)).
    exists a1, (g - 1 - a1), (under - a1), (n - g - S residents - (under - a1)). lia. }
  exists (repeat (2 @ 0) residents ++ 1 @ 0 :: repeat (2 @ 1) 1 ++
    repeat (0 @ -3) a1 ++ repeat (0 @ 3) a2 ++ repeat (2 @ -3) b1 ++ repeat (2 @ 3) b2).
  split; [count_people|]. rewrite (map_ext_in _ (fun s => if above s then 2 @ 0 else 0 @ 0)).
  - apply (two_costs_permuted _ _ _ _ Sites), choice_in_a_gap; [count_people|].
    intros q. rewrite !in_app_iff. intros [Q|[Q|[Q|Q]]]; apply repeat_spec in Q; simpl; auto.
  - intros s S. specialize (Range s S). specialize (Row s S). unfold above. compare_nats; locate.
Qed.

Lemma gap_unstable n g b seats : fits n seats -> splits g fst seats ->
  (forall s, In s seats -> fst s <> g /\ snd s = b) -> unstable n seats.
Proof.
  intros Fits (low & high & Low & High & Sides)%splits_iff Row. pose proof Fits as [Few Range].
  pose proof (Range _ Low). pose proof (Range _ High). pose proof (Row _ Low).
  (* One side of the gap has as many ranks as seats. Mirror it to the right. *)
  assert (exists flip, howmany (fun s => flipped n flip g <? flipped n flip (fst s)) seats <=
    n - flipped n flip g) as (flip & Room).
  { destruct (le_lt_dec (howmany (fun s => g <? fst s) seats) (n - g)); [now exists false|].
    exists true. rewrite (howmany_le _ (fun s => negb (g <? fst s))); cbn [flipped].
    - pose proof (howmany_negb (fun s => g <? fst s) seats) as Total. cbv beta in Total. lia.
    - intros s _. compare_nats; easy || lia. }
  apply (unstable_mirrored flip (n <=? b)); [easy|].
  apply (gap_upright n (flipped n flip g) (flipped n (n <=? b) b)).
  - now apply fits_mirrored.
  - apply splits_map, splits_iff. destruct flip; [exists high, low|exists low, high];
      cbn [mirror flipped fst]; intuition lia.
  - intros ? (s & <- & S)%in_map_iff. destruct (Row s S) as [? <-]. apply Range in S.
    destruct flip; cbn [mirror flipped fst snd]; lia.
  - compare_nats; cbn [flipped]; lia.
  - now rewrite howmany_map.
Qed.

(** ** Only the ranks 1 and 2 on the first axis

    The sites are [A = (0, 1)], [B = (1, 0)] and perhaps [(0, 0)]. The agent of rank 1 stands at
    [(0, 0)], and takes a seat that can be spared. The choice is made at [(1, 1)]. *)

Lemma choice_at_a_corner crowd size others sites : crowd = 2 @ 0 \/ crowd = 2 @ 1 ->
  In (0 @ 1) sites -> In (1 @ 0) sites -> (forall s, In s sites -> In s [0 @ 0; 0 @ 1; 1 @ 0]) ->
  3 <= length sites <= size + others + 1 ->
  howmany (fun s => gap crowd s <? gap crowd (0 @ 1))%Z sites <= size ->
  two_costs gap (0 @ 0 :: 1 @ 1 :: repeat crowd size ++ repeat (4 @ 0) others) sites.
Proof.
  intros Crowd (l & Split)%to_front B Corners Length Few. rewrite Split in B.
  destruct B as [|(l' & Split')%to_front]; [easy|]. rewrite Split' in Split. clear l Split'.
  destruct (least_to_front (gap (0 @ 0)) l') as (spare & rest & Split' & Nearest);
    [intros ->; rewrite (Permutation_length Split) in Length; simpl in Length; lia|].
  assert (Least : forall s, In s rest -> (gap (0 @ 0) spare <= gap (0 @ 0) s)%Z)
    by (intros s S; apply Nearest; rewrite Split'; now right).
  rewrite Split', (perm_swap spare), (perm_swap spare) in Split. clear l' Split' Nearest.
  apply (two_costs_permuted _ _ _ _ Split).
  pose proof (fun s S => Corners s (Permutation_in s (Permutation_sym Split) S)) as Corner.
  rewrite (howmany_permuted _ _ _ Split), !howmany_cons in Few.
  rewrite (Permutation_length Split) in Length.
  pose proof (Corner _ (in_eq _ _)) as Spare. apply two_costs_first.
  - intros t [<-|[<-|T]]; [| |auto]; now destruct Spare as [<-|[<-|[<-|[]]]].
  - intros q [<-|[->%repeat_spec| ->%repeat_spec]%in_app_or];
      now destruct Spare as [<-|[<-|[<-|[]]]], Crowd as [-> | ->].
  - apply tie_before_crowd; [easy| |now destruct Crowd as [-> | ->]..| | |].
    + intros s S. destruct (Corner s) as [<-|[<-|[<-|[]]]]; simpl; auto; easy.
    + replace (gap crowd (1 @ 0) <? _)%Z with true in Few by now destruct Crowd as [-> | ->].
      cbn [Nat.b2n] in Few. lia.
    + cbn [length] in Length. count_people.
    + intros q s ->%repeat_spec S.
      now destruct (Corner s (or_intror S)) as [<-|[<-|[<-|[]]]], Crowd as [-> | ->].
Qed.

(** The second axis is cut after rank [c]. The crowd is either the [n - c - 1] other agents above
    the cut, or else everyone. *)
Lemma edge_unstable n c seats : fits n seats -> 3 <= length seats ->
  (forall s, In s seats -> fst s = 1 \/ fst s = 2 /\ snd s <= c) ->
  Exists (fun s => c < snd s) seats -> Exists (fun s => 1 < fst s) seats ->
  howmany (fun s => 1 <? fst s) seats < n - c \/ c = n - 1 -> unstable n seats.
Proof.
  intros [Few Range] Three Edge (A & InA & High)%Exists_exists (B & InB & Right)%Exists_exists Room.
  set (corner := fun s : spot => if 1 <? fst s then 1 @ 0 else if c <? snd s then 0 @ 1 else 0 @ 0).
  pose proof (Range A InA). pose proof (Range B InB).
  pose proof (Edge A InA). pose proof (Edge B InB).
  assert (exists crowd size others, size + others + 2 = n /\
    (crowd = 2 @ 0 /\ c = n - 1 /\ others = 0 \/ crowd = 2 @ 1 /\ others = c - 1) /\
    howmany (fun s => gap crowd (corner s) <? gap crowd (0 @ 1))%Z seats <= size)
    as (crowd & size & others & N & Crowd & Enough).
  { destruct Room.
    - exists (2 @ 1), (n - c - 1), (c - 1). split; [lia|]. split; [auto|].
      rewrite (howmany_le _ (fun s => 1 <? fst s)); [lia|]. intros s _. unfold corner.
      now compare_nats.
    - exists (2 @ 0), (n - 2), 0. split; [lia|]. split; [auto|].
      apply Nat.lt_succ_r, Nat.lt_le_trans with (length seats); [|lia].
      apply (howmany_not_all _ A); [easy|]. unfold corner. compare_nats; easy || lia. }
  exists (0 @ 0 :: 1 @ 1 :: repeat crowd size ++ repeat (4 @ 0) others). split; [count_people|].
  rewrite (map_ext_in _ corner).
  - apply choice_at_a_corner; [tauto| | | |rewrite map_length; lia|now rewrite howmany_map].
    + apply in_map_iff. exists A. unfold corner. compare_nats; easy || lia.
    + apply in_map_iff. exists B. unfold corner. compare_nats; easy || lia.
    + intros ? (s & <- & _)%in_map_iff. unfold corner. compare_nats; simpl; auto.
  - intros s S. specialize (Range s S). specialize (Edge s S). unfold corner.
    destruct Crowd as [[-> ?]|[-> ?]]; compare_nats; locate.
Qed.

(** This covers a lone seat of rank 2, whatever the second ranks are. *)
Lemma lone_seat_unstable n c seats : fits n seats -> 3 <= length seats -> splits c snd seats ->
  Forall (fun s => fst s <= 2) seats -> howmany (fun s => 1 <? fst s) seats = 1 -> unstable n seats.
Proof.
  intros Fits Three (low & high & Low & High & Sides)%splits_iff Edge One.
  pose proof Fits as [_ Range]. rewrite Forall_forall in Edge.
  destruct (proj1 (howmany_pos (fun s => 1 <? fst s) seats)) as (B & InB & Right); [lia|].
  assert (Lone : forall s, In s seats -> s = B \/ fst s <= 1).
  { destruct (to_front B seats InB) as (rest & Split). intros s. rewrite Split.
    intros [|S]; [auto|].
    rewrite (howmany_permuted _ _ _ Split), howmany_cons, Right in One. right. apply Nat.ltb_ge.
    apply not_true_is_false. intros H.
    enough (0 < howmany (fun s => 1 <? fst s) rest) by (simpl in One; lia).
    apply howmany_pos. eauto. }
  (* Mirror the second axis so that some seat is above the lone one. *)
  assert (exists flip A, In A seats /\ flipped n flip (snd B) < flipped n flip (snd A) <= n)
    as (flip & A & InA & Above).
  { pose proof (Range _ Low). pose proof (Range _ High). pose proof (Range _ InB).
    destruct (le_lt_dec (snd B) c); [exists false, high|exists true, low]; cbn [flipped];
      intuition lia. }
  apply (unstable_mirrored false flip), (edge_unstable n (flipped n flip (snd B))); [easy|..].
  - now apply fits_mirrored.
  - now rewrite map_length.
  - intros ? (s & <- & S)%in_map_iff. specialize (Range s S). specialize (Edge s S). simpl.
    destruct (Lone s S) as [->|]; lia.
  - apply Exists_map, Exists_exists. now exists A.
  - apply Exists_map, Exists_exists. exists B. now apply Nat.ltb_lt in Right.
  - rewrite howmany_map. cbn [mirror flipped fst]. rewrite One. lia.
Qed.

(** It also covers the ranks 1 and 2 on both axes, if no seat has rank 2 on both. *)
Lemma three_corners_unstable n seats : fits n seats -> 3 <= length seats ->
  splits 1 fst seats -> splits 1 snd seats -> (forall s, In s seats -> fst s + snd s <= 3) ->
  unstable n seats.
Proof.
  intros Fits Three [(A & InA & Left)%Exists_exists Right] [_ High] Corners.
  pose proof Fits as [Few Range]. apply (edge_unstable n 1); try easy.
  - intros s S. specialize (Range s S). specialize (Corners s S). lia.
  - left. apply Nat.lt_le_trans with (length seats); [|lia].
    apply (howmany_not_all _ A); [easy|now apply Nat.ltb_ge].
Qed.

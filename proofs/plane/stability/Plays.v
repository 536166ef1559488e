(** * Seating a list of people

    The unstable instances all have whole coordinates, and are easier to handle as lists: of
    people in order of priority, and of single seats. A [play] seats them one by one, and its cost
    is the total distance. Two plays of different cost make an instance unstable. *)

From CFLP Require Export WholeRanks.
Open Scope Z_scope.

Definition root (c : Z) : R := sqrt (IZR c).

Lemma root_le a b : a <= b -> (root a <= root b)%R.
Proof. intros. now apply sqrt_le_1_alt, IZR_le. Qed.

Lemma root_lt a b : 0 <= a < b -> (root a < root b)%R.
Proof. intros. apply sqrt_lt_1_alt. split; [apply IZR_le|apply IZR_lt]; easy. Qed.

Section Plays.
(** [gap p s] is the square of the distance from [p] to [s]. *)
Context {point : Type} (gap : point -> point -> Z).

(** Someone takes a seat that is nearest to them, and at which nobody is ahead of them. *)
Inductive play : list point -> list point -> R -> Prop :=
| play_end people : play people [] 0
| play_seat before p after seats s rest cost :
    Permutation seats (s :: rest) ->
    (forall t, In t seats -> gap p s <= gap p t) ->
    (forall q, In q before -> gap p s < gap q s) ->
    (forall q, In q after -> gap p s <= gap q s) ->
    play (before ++ after) rest cost ->
    play (before ++ p :: after) seats (root (gap p s) + cost).

Definition two_costs people seats :=
  exists cost cost', play people seats cost /\ play people seats cost' /\ cost <> cost'.

Lemma play_permuted people seats seats' cost :
  Permutation seats' seats -> play people seats cost -> play people seats' cost.
Proof.
  intros Same Play. destruct Play as [|before p after seats s rest cost Split Nearest].
  - symmetry in Same. apply Permutation_nil in Same as ->. constructor.
  - apply play_seat with rest; [now rewrite Same|intros t; rewrite Same|..]; auto.
Qed.

Lemma two_costs_permuted people seats seats' :
  Permutation seats' seats -> two_costs people seats -> two_costs people seats'.
Proof. intros Same (c & c' & ? & ? & ?). exists c, c'. eauto using play_permuted. Qed.

Lemma play_first p people seats s rest cost : Permutation seats (s :: rest) ->
  (forall t, In t seats -> gap p s <= gap p t) -> (forall q, In q people -> gap p s <= gap q s) ->
  play people rest cost -> play (p :: people) seats (root (gap p s) + cost).
Proof. intros. now apply (play_seat []) with rest. Qed.

(** If the first person takes a seat, an unstable rest makes the whole unstable. *)
Lemma two_costs_first p people s seats :
  (forall t, In t seats -> gap p s <= gap p t) -> (forall q, In q people -> gap p s <= gap q s) ->
  two_costs people seats -> two_costs (p :: people) (s :: seats).
Proof.
  intros Nearest First (c & c' & ? & ? & ?). exists (root (gap p s) + c)%R, (root (gap p s) + c')%R.
  repeat split; [| |lra]; apply play_first with seats; auto; now intros t [<-|?%Nearest].
Qed.

(** Someone who is further from every seat than all the others is never seated. *)
Lemma play_outsider far people seats cost : play people seats cost ->
  (forall p s, In p people -> In s seats -> gap p s < gap far s) -> play (far :: people) seats cost.
Proof.
  induction 1 as [|before p after seats s rest cost Split ? ? ? _ IH]; intros Far; [constructor|].
  setoid_rewrite Split in Far. apply (play_seat (far :: before)) with rest; auto.
  - intros q [<-|]; auto using in_elt, in_eq.
  - apply IH. intros q t Q T. apply Far; [|now right]. rewrite in_app_iff in *. simpl. tauto.
Qed.

(** The closest pair of all, the first by priority among equals. *)
Lemma first_pair people seats : people <> [] -> seats <> [] -> exists before p after s rest,
  people = before ++ p :: after /\ Permutation seats (s :: rest) /\
  (forall q t, In q before -> In t seats -> gap p s < gap q t) /\
  (forall q t, In q (p :: after) -> In t seats -> gap p s <= gap q t).
Proof.
  intros People Seats. induction people as [|a people IH]; [easy|].
  destruct (least_to_front (gap a) seats Seats) as (own & others & Split & Nearest).
  destruct people as [|b people].
  { exists [], a, [], own, others. repeat split; try easy. intros q t [<-|[]]. auto. }
  destruct IH as (before & p & after & s & rest & -> & ? & Before & After); [easy|].
  destruct (Z_le_gt_dec (gap a own) (gap p s)).
  - exists [], a, (before ++ p :: after), own, others. repeat split; try easy.
    intros q t [<-|[Q|Q]%in_app_or] T; [auto|apply (Before q t) in Q|apply (After q t) in Q];
      easy || lia.
  - exists (a :: before), p, after, s, rest. repeat split; auto.
    intros q t [<-|] T; [apply Nearest in T; lia|auto].
Qed.

Lemma play_exists people seats :
  (length seats <= length people)%nat -> exists cost, play people seats cost.
Proof.
  remember (length seats) as K eqn:E. revert people seats E.
  induction K as [|K IH]; intros people seats E Enough.
  { destruct seats; [|easy]. eauto using play_end. }
  destruct (first_pair people seats) as (before & p & after & s & rest & -> & Split & ? & ?);
    [now intros ->..|].
  assert (In s seats) by (rewrite Split; apply in_eq).
  rewrite (Permutation_length Split) in E. rewrite app_length in Enough. simpl in E, Enough.
  destruct (IH (before ++ after) rest) as (cost & ?); [rewrite ?app_length; lia..|].
  eexists. apply play_seat with (s := s) (rest := rest); eauto with datatypes.
Qed.

(** ** A tie that matters

    A crowd of [size] people stands at [p], ahead of all [others]. It takes every seat that is
    closer than [A]. So it makes no difference to the rest whether the seats include [A] or a
    closer one, [B]. *)
Lemma crowd_absorbs p others A size : forall B seats,
  gap p B < gap p A -> (howmany (fun s => (gap p s <? gap p A)%Z) seats < size)%nat ->
  (length seats < size + length others)%nat ->
  (forall q s, In q others -> In s (A :: B :: seats) -> gap p A <= gap q s) ->
  exists cost, play (repeat p size ++ others) (A :: seats) (root (gap p A) + cost) /\
               play (repeat p size ++ others) (B :: seats) (root (gap p B) + cost).
Proof.
  induction size as [|size IH]; intros B seats Closer Few Enough Far; [easy|]. cbn [repeat app].
  assert (Ahead : forall s, In s (A :: B :: seats) -> gap p s <= gap p A ->
    forall q, In q (repeat p size ++ others) -> gap p s <= gap q s).
  { intros s S ? q [->%repeat_spec|Q]%in_app_or; [|specialize (Far q s Q S)]; lia. }
  assert (Cases : (forall t, In t seats -> gap p A <= gap p t) \/ exists s rest,
    Permutation seats (s :: rest) /\ gap p s < gap p A /\
    forall t, In t seats -> gap p s <= gap p t).
  { destruct seats as [|a l]; [now left|].
    destruct (least_to_front (gap p) (a :: l)) as (s & rest & ? & Least); [easy|].
    destruct (Z_lt_le_dec (gap p s) (gap p A)); [eauto 6|left]. intros t ?%Least. lia. }
  destruct Cases as [Nearest|(s & rest & Split & Near & Nearest)].
  - destruct (play_exists (repeat p size ++ others) seats) as (cost & Rest).
    { rewrite app_length, repeat_length. lia. }
    exists cost. split; apply play_first with seats; try easy;
      try (apply Ahead; [simpl; auto|lia]); intros t [<-|?%Nearest]; lia.
  - (* The first of the crowd takes the closer of [s] and [B]. The other plays the part of [B]. *)
    assert (exists first next, Permutation [B; s] [first; next] /\
      gap p first <= gap p next < gap p A /\ gap p first <= gap p s /\
      (root (gap p B) + root (gap p s) = root (gap p first) + root (gap p next))%R)
      as (first & next & Two & ? & ? & Sum).
    { destruct (Z_le_gt_dec (gap p B) (gap p s)); [exists B, s|exists s, B];
        repeat split; auto using perm_swap; lia || lra. }
    assert (Split' : Permutation (B :: seats) (first :: next :: rest))
      by (rewrite Split; apply (Permutation_app_tail rest Two)).
    rewrite (howmany_permuted _ _ _ Split), howmany_cons, (proj2 (Z.ltb_lt _ _) Near) in Few.
    rewrite (Permutation_length Split) in Enough. simpl in Few, Enough.
    destruct (IH next rest) as (cost & WithA & WithNext); [lia..| |].
    { intros q t Q T. apply Far; [easy|]. rewrite Split'. simpl in *. tauto. }
    exists (root (gap p s) + cost)%R. split.
    + rewrite <- Rplus_assoc, (Rplus_comm (root _)), Rplus_assoc.
      apply play_first with (A :: rest); [rewrite Split; apply perm_swap| | |easy].
      * intros t [<-|?%Nearest]; lia.
      * apply Ahead; [rewrite Split; simpl; auto|lia].
    + rewrite <- Rplus_assoc, Sum, Rplus_assoc. apply play_first with (next :: rest); try easy.
      * intros t. rewrite Split'. intros [<-|[<-|T]]; [lia..|].
        specialize (Nearest t). rewrite Split in Nearest. specialize (Nearest (or_intror T)). lia.
      * apply Ahead; [rewrite Split'; simpl; auto|lia].
Qed.

(** So if [z] chooses between [A] and [B] just before that crowd, the choice matters. *)
Lemma tie_before_crowd z p size others A B seats :
  gap z A = gap z B -> (forall s, In s seats -> gap z A <= gap z s) ->
  0 <= gap z A <= gap p B -> gap p B < gap p A ->
  (howmany (fun s => (gap p s <? gap p A)%Z) seats < size)%nat ->
  (length seats < size + length others)%nat ->
  (forall q s, In q others -> In s (A :: B :: seats) -> gap p A <= gap q s) ->
  two_costs (z :: repeat p size ++ others) (A :: B :: seats).
Proof.
  intros Tie Nearest First Closer Few Enough Far.
  destruct (crowd_absorbs p others A size B seats) as (cost & WithA & WithB); [easy..|].
  exists (root (gap z B) + (root (gap p A) + cost))%R, (root (gap z A) + (root (gap p B) + cost))%R.
  split; [|split].
  - apply play_first with (A :: seats); [apply perm_swap| | |easy].
    + intros t [<-|[<-|?%Nearest]]; lia.
    + intros q [->%repeat_spec|Q]%in_app_or; [|apply (Far q B) in Q]; simpl; auto; lia.
  - apply play_first with (B :: seats); [easy| | |easy].
    + intros t [<-|[<-|?%Nearest]]; lia.
    + intros q [->%repeat_spec|Q]%in_app_or; [|apply (Far q A) in Q]; simpl; auto; lia.
  - rewrite Tie. pose proof (root_lt (gap p B) (gap p A) ltac:(lia)). lra.
Qed.

End Plays.

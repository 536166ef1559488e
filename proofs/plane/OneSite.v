(** * All facilities at one point

    Each agent then has one [worth], whichever facility serves them, and every equilibrium seats
    the agents of highest worth. *)

From CFLP Require Export Turns.
Open Scope R_scope.

Definition seats g := INR (list_sum (capacities g)).
Definition seated g s i := if served g s i then 1 else 0.

(** ** In any game *)

Lemma seated_loads g s : profile g s ->
  sum (agents g) (seated g s) = INR (tally (facilities g) (load g s)).
Proof.
  intros P. unfold seated. rewrite <- INR_count. f_equal.
  etransitivity; [|apply (served_at g s (fun _ => true) P)].
  apply count_ext. intros. now rewrite andb_true_r.
Qed.

Lemma seated_at_most g s : profile g s -> sum (agents g) (seated g s) <= seats g.
Proof.
  intros P. rewrite seated_loads by easy. apply le_INR. rewrite <- tally_list.
  apply tally_le. intros. apply load_le.
Qed.

Lemma welfare_at_most g s most : profile g s -> 0 <= most ->
  (forall i j, reach g - distance g i j <= most) -> welfare g s <= most * seats g.
Proof.
  intros P Positive Most. apply Rle_trans with (most * sum (agents g) (seated g s));
    [|now apply Rmult_le_compat_l, seated_at_most].
  rewrite <- sum_scale. apply sum_le. intros i _. unfold utility, seated.
  specialize (Most i (s i)). destruct (served g s i); lra.
Qed.

(** ** At one site *)

Definition one_site g :=
  forall i j, (i < agents g)%nat -> (j < facilities g)%nat -> distance g i j = distance g i 0.
Definition worth g i := reach g - distance g i 0.

Section OneSite.
Variable g : game.
Hypotheses (Playable : playable g) (Site : one_site g).

Lemma utility_worth s i : profile g s -> (i < agents g)%nat ->
  utility g s i = seated g s i * worth g i.
Proof.
  intros P I. unfold utility, seated, worth. rewrite Site by auto. destruct (served g s i); lra.
Qed.

(** Some price separates the seated from the rest, and it is 0 if a seat is empty. *)
Lemma clearing_price s : nash g s -> exists price, 0 <= price /\
  price * seats g <= price * sum (agents g) (seated g s) /\
  forall i, (i < agents g)%nat -> if served g s i then price <= worth g i else worth g i <= price.
Proof.
  intros Nash. pose proof (proj1 Nash) as P.
  set (left_out := filter (fun i => negb (served g s i)) (seq 0 (agents g))).
  assert (Out : forall i, In i left_out <-> (i < agents g)%nat /\ served g s i = false).
  { intros i. unfold left_out. rewrite filter_In, in_seq, negb_true_iff. intuition lia. }
  assert (Free : (forall i, In i left_out -> worth g i <= 0) -> forall i, (i < agents g)%nat ->
    if served g s i then 0 <= worth g i else worth g i <= 0).
  { intros None i I. destruct (served g s i) eqn:E; [|now apply None, Out].
    pose proof (proj2 Playable i O I (proj1 Playable)). unfold worth. lra. }
  clearbody left_out. destruct left_out as [|z0 rest].
  { exists 0. repeat split; [lra..|]. now apply Free. }
  destruct (least_member (fun i => - worth g i) (z0 :: rest)) as (z & (Z & Left)%Out & Best);
    [easy|].
  destruct (Rle_or_lt (worth g z) 0).
  { exists 0. repeat split; [lra..|]. apply Free. intros i ?%Best. lra. }
  (* The best agent left out would like any seat, so all are held by agents at least as close. *)
  assert (Envy : forall j, (j < facilities g)%nat -> utility g s z < reach g - distance g z j).
  { intros j J. unfold utility. now rewrite Left, Site. }
  pose proof (fun j J => nash_stable g s z j Nash Z J (Envy j J)) as Full.
  exists (worth g z). split; [lra|]. split.
  - rewrite seated_loads, (tally_ext _ _ (capacity g)) by (easy || now apply Full).
    unfold facilities, capacity, seats. rewrite tally_list. lra.
  - intros i I. destruct (served g s i) eqn:E.
    + pose proof (proj2 (Full _ (P i I)) i I E eq_refl) as Closer.
      rewrite !(Site _ (s i)) in Closer by auto. unfold worth. lra.
    + specialize (Best i (proj2 (Out i) (conj I E))). lra.
Qed.

(** An equilibrium does as well as any way of sharing out the seats, even in fractions. *)
Lemma one_site_best s share : nash g s ->
  (forall i, (i < agents g)%nat -> 0 <= share i <= 1) -> sum (agents g) share <= seats g ->
  sum (agents g) (fun i => share i * worth g i) <= welfare g s.
Proof.
  intros Nash Share Total. destruct (clearing_price s Nash) as (price & ? & Sold & Separates).
  apply Rle_trans with (sum (agents g) (fun i => utility g s i + price * (share i - seated g s i))).
  - apply sum_le. intros i I. rewrite utility_worth by (easy || apply Nash). unfold seated.
    specialize (Separates i I). specialize (Share i I). destruct (served g s i); nra.
  - rewrite sum_plus, sum_scale, sum_minus. unfold welfare. nra.
Qed.

Lemma one_site_stable s t : nash g s -> nash g t -> welfare g s = welfare g t.
Proof.
  enough (forall s t, nash g s -> nash g t -> welfare g s <= welfare g t)
    by auto using Rle_antisym.
  clear s t. intros s t [P _] Nash. unfold welfare at 1.
  rewrite (sum_ext _ _ _ (fun i => utility_worth s i P)).
  apply one_site_best; [easy| |now apply seated_at_most].
  intros i _. unfold seated. destruct (served g s i); lra.
Qed.

(** The agents who are seated are, on average, no further away than all agents. *)
Lemma one_site_mean s mean : nash g s -> (list_sum (capacities g) < agents g)%nat ->
  sum (agents g) (fun i => distance g i 0) <= INR (agents g) * mean ->
  (reach g - mean) * seats g <= welfare g s.
Proof.
  intros Nash Scarce%lt_INR Mean. fold (seats g) in Scarce.
  assert (0 <= seats g) by apply pos_INR. set (share := seats g / INR (agents g)).
  assert (E : seats g = INR (agents g) * share) by (unfold share; field; lra).
  assert (0 <= share <= 1) by nra.
  eapply Rle_trans; [|apply (one_site_best s (fun _ => share)); auto; rewrite sum_const; lra].
  unfold worth. rewrite sum_scale, sum_minus, sum_const, E. nra.
Qed.

End OneSite.

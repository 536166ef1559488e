(** * All facilities at one point

    A seat then has one value to an agent, whichever facility serves them, and one price. So every
    equilibrium seats the agents who value a seat most. *)

From CFLP Require Export Prices.
Open Scope R_scope.

Definition seats g := INR (list_sum (capacities g)).
Definition seated g s i := if served g s i then 1 else 0.

(** ** In any game *)

Lemma seated_at_most g s : profile g s -> sum (agents g) (seated g s) <= seats g.
Proof.
  intros P. unfold seated. rewrite <- INR_count. apply le_INR.
  rewrite (count_ext _ _ (fun i => served g s i && true)) by (intros; now rewrite andb_true_r).
  rewrite (served_at g s (fun _ => true) P), <- tally_list. apply tally_le. intros. apply load_le.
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

Definition one_site g := forall i j, (j < facilities g)%nat -> distance g i j = distance g i 0.

Section OneSite.
Variable g : game.
Hypotheses (Playable : playable g) (Site : one_site g).

(** An equilibrium does as well as any way of sharing out the seats, even in fractions. *)
Lemma one_site_best s share : nash g s ->
  (forall i, (i < agents g)%nat -> 0 <= share i <= 1) -> sum (agents g) share <= seats g ->
  sum (agents g) (fun i => share i * value g i 0) <= welfare g s.
Proof.
  intros Nash Share Total. pose proof (price_nonneg g s 0). set (cost := price g s 0) in *.
  assert (Takings : takings g (price g s) = cost * seats g).
  { unfold seats. rewrite <- tally_list, INR_tally, <- sum_scale. apply sum_ext. intros j J.
    rewrite (price_same_site g s j 0) by auto. apply Rmult_comm. }
  rewrite (equilibrium_welfare g s Nash), Takings.
  apply Rle_trans with (sum (agents g) (fun i => cost * share i + surplus g s (price g s) i)).
  - apply sum_le. intros i I. specialize (Share i I).
    pose proof (surplus_nonneg g s Playable Nash i I).
    enough (value g i 0 - cost <= surplus g s (price g s) i) by nra.
    apply surplus_at_least; auto. intros j J. auto.
  - rewrite sum_plus, sum_scale. change (fun i => surplus g s ?p i) with (surplus g s p). nra.
Qed.

Lemma one_site_stable s t : nash g s -> nash g t -> welfare g s = welfare g t.
Proof.
  enough (forall s t, nash g s -> nash g t -> welfare g s <= welfare g t)
    by auto using Rle_antisym.
  clear s t. intros s t [P _] Nash. unfold welfare at 1.
  rewrite (sum_ext _ _ (fun i => seated g s i * value g i 0)).
  - apply one_site_best; [easy| |now apply seated_at_most].
    intros i _. unfold seated. destruct (served g s i); lra.
  - intros i I. unfold utility, seated, value. rewrite Site by auto. destruct (served g s i); lra.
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
  unfold value. rewrite sum_scale, sum_minus, sum_const, E. nra.
Qed.

End OneSite.

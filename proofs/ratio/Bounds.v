(** * How to bound a ratio

    From below by any one cut and placement; from above by the short list alone. *)

From CFLP Require Export Ratios ShortList.
Open Scope nat_scope.

Ltac split_all := repeat match goal with |- _ /\ _ => split end.

(** No placement on any cut gains more than the factor [r]. *)
Definition capped n k ranks r := forall a b A B, a <= b <= n -> splits k A B ->
  within r (doubled n (list_sum k) a b A B)
           (doubled n (list_sum k) a b (seats k ranks a) (seats k ranks b)).

Lemma capped_above_1 n k ranks r : capped n k ranks r -> (1 <= r)%Q.
Proof. intros H. apply (H 0 0 0 0); [lia|apply share_none]. Qed.

Lemma ratio_above_1 n k ranks r : ratio_is n k ranks r -> (1 <= r)%Q.
Proof.
  intros Ratio. apply (ratio_at_least n k ranks r 1 1 Ratio); [lia|].
  exists 0, 0, (fun j => point_of 0 0 (nth j ranks 0)).
  split; [lia|]. split; [apply point_of_placement|reflexivity].
Qed.

Lemma ratio_capped n k ranks r : ratio_is n k ranks r -> capped n k ranks r.
Proof.
  intros Ratio a b A B Cut Splits. pose proof (proj1 Ratio) as Setting.
  pose proof (setting_scarce _ _ _ Setting) as Scarce.
  destruct (splits_placement n k a b A B) as (place & Place & <-); auto.
  rewrite <- own_welfare_doubled by easy.
  apply fraction_within; eauto using ratio_above_1, own_welfare_pos.
  apply (ratio_at_least n k ranks); auto using own_welfare_pos.
  exists a, b, place. split; [easy|]. split; [easy|lia].
Qed.

Lemma has_some_ratio n k ranks :
  setting n k ranks -> ES n k ranks -> exists r, ratio_is n k ranks r.
Proof.
  intros Setting Stable. destruct (ratio_exists n k ranks) as (p & q & ? & ? & ?); auto.
  exists (p // q). now apply ratio_from_cuts.
Qed.

(** ** From below *)

Section Below.
Context {n : nat} {k ranks : list nat} {r : Q}.
Hypothesis Capped : capped n k ranks r.
Let K := list_sum k.

Lemma capped_split a A : a <= n -> share k A ->
  within r (2 * seated n K a A) (2 * seated n K a (seats k ranks a)).
Proof.
  intros Cut Share. rewrite <- !doubled_split; [now apply Capped|apply seats_to_le|].
  apply (splits_le _ _ _ Share).
Qed.

(** The mechanism has more seats than agents on the left of a split, on its right, or at 1/2. *)
Lemma left_crowded a A : a <= n -> share k A ->
  within r (2 * seated n K a A) (2 * (a + (K - seats k ranks a))).
Proof.
  intros Cut Share. against (capped_split a A Cut Share).
  right. unfold seated. lia.
Qed.

Lemma right_crowded a A : a <= n -> share k A ->
  within r (2 * seated n K a A) (2 * (seats k ranks a + (n - a))).
Proof.
  intros Cut Share. against (capped_split a A Cut Share).
  right. unfold seated. lia.
Qed.

Lemma middle_crowded a b A B : a <= b <= n -> splits k A B ->
  within r (doubled n K a b A B) (2 * K + (b - a) - (seats k ranks b - seats k ranks a)).
Proof.
  intros Cut Splits. against (Capped a b A B Cut Splits).
  right. split; [|apply Nat.add_le_mono_l]; apply Nat.le_min_r.
Qed.

End Below.

(** ** From above *)

Lemma ratio_beats n k ranks r : ratio_is n k ranks r ->
  (r <= 1)%Q \/ exists a b W O, candidate n k ranks a b W O /\ beats r W O.
Proof.
  intros Ratio. pose proof Ratio as (Setting & Stable & _).
  destruct (Qlt_le_dec 1 r) as [Gain|]; [right|now left].
  destruct (ratio_exists n k ranks) as (p & q & Positive & Upper & Reach); auto.
  assert (Equal : (r == p // q)%Q) by eauto using ratio_unique, ratio_from_cuts.
  destruct Reach as (a & b & place & Cut & Place & Reach).
  pose proof (setting_scarce _ _ _ Setting).
  pose proof (own_welfare_pos n k ranks a b Setting Cut).
  apply (listed_cut_beats n k ranks r Setting (Qlt_le_weak _ _ Gain) a b
           (seats_to k place 0) (seats_to k place 1) Cut); [exists place, 0, 1; auto|].
  rewrite <- own_welfare_doubled, <- cut_welfare_doubled by easy.
  apply fraction_beats; auto. rewrite Equal. apply fraction_compare; lia.
Qed.

Definition listed_within n k ranks q :=
  forall a b W O, candidate n k ranks a b W O -> within q W O.

Lemma ratio_at_most n k ranks r q :
  ratio_is n k ranks r -> (1 <= q)%Q -> listed_within n k ranks q -> (r <= q)%Q.
Proof.
  intros [|(a & b & W & O & ? & ?)]%ratio_beats ? ?; eauto using Qle_trans, beats_within.
Qed.

Lemma ratio_at_most_cap n k ranks r q : ratio_is n k ranks r -> capped n k ranks q -> (r <= q)%Q.
Proof.
  intros Ratio Capped. apply (ratio_at_most _ _ _ _ _ Ratio (capped_above_1 _ _ _ _ Capped)).
  intros ? ? ? ? [? ? I|? ? I|? ? ? ? _ I]; apply (setting_rank _ _ _ _ (proj1 Ratio)) in I;
    [apply left_crowded|apply right_crowded|apply middle_crowded]; auto; lia.
Qed.

Lemma ratio_exactly n k ranks q : setting n k ranks -> ES n k ranks -> (1 <= q)%Q ->
  listed_within n k ranks q -> (forall r, capped n k ranks r -> (q <= r)%Q) ->
    ratio_is n k ranks q.
Proof.
  intros Setting Stable ? ? ?. destruct (has_some_ratio n k ranks) as (r & Ratio); auto.
  apply (ratio_is_Qeq n k ranks r); eauto using Qle_antisym, ratio_at_most, ratio_capped.
Qed.

(** ** The mirror image *)

Definition mirror n (ranks : list nat) := map (fun i => n + 1 - i) ranks.

Lemma seats_mirror n k ranks t : length ranks = length k -> t <= n ->
  seats k (mirror n ranks) t = list_sum k - seats k ranks (n - t).
Proof.
  intros L T. apply seats_to_complement. intros j J. unfold mirror.
  rewrite (nth_indep _ 0 (n + 1 - 0)), (map_nth (fun i => n + 1 - i)) by (rewrite map_length; lia).
  lia.
Qed.

Lemma doubled_mirror n K a b A B : a <= b <= n -> A <= B <= K ->
  doubled n K (n - b) (n - a) (K - B) (K - A) = doubled n K a b A B.
Proof.
  assert (Seated : forall t C, t <= n -> C <= K -> seated n K (n - t) (K - C) = seated n K t C).
  { intros. unfold seated. rewrite Nat.add_comm. do 2 f_equal; lia. }
  intros. unfold doubled. rewrite !Seated by lia. f_equal; [|f_equal; [f_equal|]]; lia.
Qed.

Lemma capped_mirror n k ranks r :
  length ranks = length k -> capped n k ranks r -> capped n k (mirror n ranks) r.
Proof.
  intros L Capped a b A B Cut Splits.
  rewrite <- (doubled_mirror _ _ a b A B), <- (doubled_mirror _ _ a b)
    by first [easy|apply splits_le; auto; now apply seats_splits].
  assert (Back : forall t, t <= n -> list_sum k - seats k (mirror n ranks)
      t = seats k ranks (n - t)).
  { intros t T. rewrite seats_mirror by easy.
    assert (seats k ranks (n - t) <= list_sum k) by apply seats_to_le. lia. }
  rewrite !Back by lia. apply Capped; [lia|now apply splits_mirror].
Qed.

(** ** The instance that attains the ratio *)

Lemma candidate_cut n k ranks a b W O : setting n k ranks -> candidate n k ranks a b W O ->
  a <= b <= n /\ own_welfare n k ranks a b <= O /\
  exists place, placement k place /\ cut_welfare n k a b place = W.
Proof.
  intros Setting Listed. pose proof (setting_scarce _ _ _ Setting).
  assert (Cut : a <= b <= n).
  { destruct Listed as [? ? I|? ? I|? ? ? ? _ I]; apply (setting_rank _ _ _ _ Setting) in I; lia. }
  split; [easy|]. rewrite own_welfare_doubled by easy.
  destruct Listed as [? A _ Share|? A _ Share|].
  1, 2: rewrite doubled_split, <- (doubled_split _ _ _ A)
    by first [apply seats_to_le|apply (splits_le _ _ _ Share)].
  all: split; [apply Nat.le_min_r || (unfold seated; lia)|now apply splits_placement].
Qed.

(** A list contains a worst cut if some member is as bad as each candidate. *)
Lemma worst_among cuts n k ranks : setting n k ranks -> ES n k ranks ->
  (exists a b, In (a, b) cuts /\ a <= b <= n) ->
  (forall a b W O, candidate n k ranks a b W O ->
     exists a' b' W' O', In (a', b') cuts /\ candidate n k ranks a' b' W' O' /\
       dominated W O W' O') ->
  worst_is_one_of cuts n k ranks.
Proof.
  intros Setting Stable Some Covers. destruct (has_some_ratio n k ranks) as (r & Ratio); auto.
  pose proof (ratio_above_1 _ _ _ _ Ratio) as Above_1.
  enough (exists a b place, In (a, b) cuts /\ a <= b <= n /\ placement k place /\
            (r <= cut_welfare n k a b place // own_welfare n k ranks a b)%Q)
    as (a & b & place & ? & Cut & ? & ?).
  { exists r, a, b. do 2 (split; [easy|]). apply cut_attains with place; auto.
    apply Qle_antisym; [easy|]. apply (ratio_at_least n k ranks); auto using own_welfare_pos.
    exists a, b, place. split; [easy|]. split; [easy|lia]. }
  destruct (ratio_beats _ _ _ _ Ratio) as [No_gain|(? & ? & W & O & Listed & Beats)].
  - destruct Some as (a & b & ? & ?). exists a, b, (fun j => point_of a b (nth j ranks 0)).
    do 2 (split; [easy|]). split; [apply point_of_placement|].
    apply (Qle_trans _ _ _ No_gain), fraction_above_1. split; [now apply own_welfare_pos|easy].
  - destruct (Covers _ _ _ _ Listed) as (a & b & W' & O' & ? & Listed' & Dominated).
    destruct (candidate_cut _ _ _ _ _ _ _ Setting Listed') as (? & ? & place & ? & <-).
    exists a, b, place. do 3 (split; [easy|]). apply le_fraction; [now apply own_welfare_pos|].
    apply (beats_dominated _ _ Above_1 Beats). unfold dominated in *. lia.
Qed.

Lemma short_list_proof : short_list.
Proof.
  intros n k ranks Setting Stable. apply worst_among; auto.
  - destruct ranks as [|i ranks]; [destruct k; now destruct Setting as (? & _ & _ & ? & _)|].
    pose proof (setting_rank _ _ _ i Setting (in_eq _ _)). exists i, i.
    split; [right; now left|lia].
  - intros a b W O Listed. exists a, b, W, O. split; [|auto using dominated_full].
    apply in_flat_map. destruct Listed as [i|a|a b].
    + exists i. simpl. auto.
    + exists (S a). replace (S a - 1) with a by lia. simpl. auto.
    + exists (S a). replace (S a - 1) with a by lia. split; [easy|]. do 2 right.
      apply in_map, filter_In. now rewrite Nat.leb_le.
Qed.

(** * Splitting the agents into opposite pairs and a triple

    On each axis, give the lower half of the ranks the sign -1 and the upper half +1. The signs
    add up to 0, so any agent has a partner with both signs reversed. Remove the two and repeat.
    For odd [n], the agents of middle rank and one more make a triple first. *)

From Coq Require Import Permutation FinFun.
From CFLP Require Export Opposites Bags.
Open Scope R_scope.

(** ** Ranks and signs *)

(** Each agent has a place of their own in the sorted order, counted from 0. *)
Lemma places n z : exists place,
  (forall i, (i < n)%nat -> (place i < n)%nat /\ z i = ranked n z (S (place i))) /\
  bInjective n place /\ bSurjective n place /\
  forall f, sum n (fun i => f (place i)) = sum n f.
Proof.
  pose proof (Permutation_sym (sort_permutes (map z (seq 0 n)))) as Sorted.
  apply (Permutation_nth _ _ 0) in Sorted as (_ & place & Bound & Distinct & Value).
  rewrite sort_length in *. exists place.
  assert (Onto : bSurjective n place) by now apply bInjective_bSurjective.
  repeat split; auto.
  - unfold ranked. simpl. rewrite Nat.sub_0_r, <- Value by easy.
    now rewrite (nth_indep _ _ (z O)), map_nth, seq_nth by now rewrite ?map_length, ?seq_length.
  - intros f. rewrite (sum_ext _ _ (fun i => sum n (fun r => if place i =? r then f r else 0)))
      by (intros; symmetry; now apply sum_single, Bound).
    rewrite sum_swap. apply sum_ext. intros r (i & I & <-)%Onto.
    rewrite <- (sum_single n i (fun _ => f (place i)) I) at 1. apply sum_ext. intros a A.
    specialize (Distinct a i A I). compare_nats; subst; easy || lia.
Qed.

(** A sum whose terms take one value below [r], and another from there on. *)
Lemma sum_step n r u v : (r <= n)%nat ->
  sum n (fun i => if i <? r then u else v) = INR r * u + (INR n - INR r) * v.
Proof.
  intros Within. rewrite (sum_ext _ _ (fun i => v + (u - v) * if i <? r then 1 else 0)).
  - rewrite sum_plus, sum_scale, <- INR_count, count_first, sum_const, Nat.min_r by easy. lra.
  - intros. compare_nats; lra.
Qed.

Definition signed (y u sign : R) := sign = -1 /\ 0 <= u <= y \/ sign = 1 /\ y <= u <= 1.

(** [middle] is the agent of middle rank. For even [n] there is none, and it is [n]. *)
Lemma signs n h z : (n = 2 * h \/ n = 2 * h + 1)%nat -> in_unit n z ->
  let y := ranked n z (n - h) in
  exists sign middle, sum n sign = 0 /\
    (forall i, (i < n)%nat -> i <> middle -> signed y (z i) (sign i)) /\
    (n = 2 * h /\ middle = n \/
     n = 2 * h + 1 /\ middle < n /\ z middle = y /\ sign middle = 0%R)%nat.
Proof.
  intros N Unit y. destruct (places n z) as (place & Place & Distinct & Onto & Sum).
  pose (sign := fun r => (if r <? h then -1 else 0) + (if r <? n - h then 0 else 1)).
  assert (Zero : sum n (fun i => sign (place i)) = 0).
  { rewrite Sum. unfold sign. rewrite sum_plus, !sum_step, minus_INR by lia. lra. }
  assert (Signed : forall i, (i < n)%nat -> (place i < h \/ n - h <= place i)%nat ->
    signed y (z i) (sign (place i))).
  { intros i I Half. destruct (Unit i I), (Place i I) as [? E].
    unfold signed, sign. compare_nats; try lia; [left|right]; repeat split; try lra;
      rewrite E; apply ranked_mono; lia. }
  exists (fun i => sign (place i)). destruct N as [N|N].
  - exists n. repeat split; auto. intros. apply Signed; lia.
  - destruct (Onto h) as (middle & M & E); [lia|]. exists middle. repeat split; auto.
    + intros i I ?. specialize (Distinct i middle I M). apply Signed; lia.
    + right. rewrite (proj2 (Place middle M)), E. unfold y, sign.
      repeat split; [easy..|f_equal; lia|compare_nats; lia || lra].
Qed.

(** ** Pairing *)

(** The sum of [f] over all members of some pairs. *)
Definition over_pairs (pairs : list (nat * nat)) (f : nat -> R) :=
  total pairs (fun p => f (fst p) + f (snd p)).

Lemma total_less {A} (l : list A) f g : total l f < total l g -> exists a, In a l /\ f a < g a.
Proof.
  induction l as [|a l IH]; simpl; intros Less; [lra|].
  destruct (Rlt_dec (f a) (g a)); [eauto|]. destruct IH as (b & ? & ?); [lra|eauto].
Qed.

Definition all_opposite (x : points) y (pairs : list (nat * nat)) :=
  forall p, In p pairs -> opposite y (spot x (fst p)) (spot x (snd p)).

Lemma signed_across y u v sign sign' :
  signed y u sign -> signed y v sign' -> sign' = - sign -> across y u v.
Proof. unfold signed, across. lra. Qed.

Section Pairing.
Variables (x : points) (y : point) (sign0 sign1 : nat -> R).

Definition all_signed l :=
  forall i, In i l -> signed (fst y) (x 0%nat i) (sign0 i) /\ signed (snd y) (x 1%nat i) (sign1 i).

(** If the signs of [l] cancel those of a point [p], then some member has its signs reversed. *)
Lemma partner l p u v : all_signed l -> signed (fst y) (fst p) u -> signed (snd y) (snd p) v ->
  total l sign0 = - u -> total l sign1 = - v ->
  exists g rest, opposite y p (spot x g) /\ (forall f, total l f = f g + total rest f) /\
    (length rest < length l)%nat /\ all_signed rest /\ total rest sign0 = 0 /\ total rest sign1 = 0.
Proof.
  intros Signed U V Sum0 Sum1.
  destruct (total_less l (fun i => u * sign0 i + v * sign1 i) (fun _ => 0)) as (g & G & Against).
  { rewrite total_linear, total_const, Sum0, Sum1. destruct U as [[-> _]|[-> _]]; nra. }
  destruct (Signed g G) as [G0 G1], (take_out l g G) as (rest & Sub & Length & Total & _).
  assert (Reversed : sign0 g = - u /\ sign1 g = - v).
  { destruct U as [[-> _]|[-> _]], V as [[-> _]|[-> _]], G0 as [[? _]|[? _]], G1 as [[? _]|[? _]];
      lra. }
  exists g, rest. rewrite Total in Sum0, Sum1.
  split; [split; eapply signed_across; eauto; easy|]. split; [easy|]. split; [lia|].
  split; [intros i I; auto|lra].
Qed.

Lemma pair_off l : all_signed l -> total l sign0 = 0 -> total l sign1 = 0 ->
  exists pairs, all_opposite x y pairs /\ forall f, total l f = over_pairs pairs f.
Proof.
  induction l as [[|i l] IH] using (induction_ltof1 _ (@length nat)); [now exists []|].
  simpl. intros Signed Sum0 Sum1. destruct (Signed i) as [U V]; [now left|].
  destruct (partner l (spot x i) (sign0 i) (sign1 i)) as (g & rest & ? & Total & ? & ? & ? & ?);
    [intros j J; apply Signed; now right|easy|easy|lra|lra|].
  destruct (IH rest) as (pairs & Opposite & Rest); [unfold ltof; simpl; lia|easy..|].
  exists ((i, g) :: pairs). split; [intros p [<-|]; auto|].
  intros f. rewrite Total, Rest. unfold over_pairs. simpl. lra.
Qed.

End Pairing.

(** ** The groups round the median *)

Definition median_of n h (x : points) : point :=
  (ranked n (x 0%nat) (n - h), ranked n (x 1%nat) (n - h)).

(** The agents are [others] and the members of the opposite [pairs], each once. *)
Definition grouped n x y others pairs :=
  all_opposite x y pairs /\ forall f, sum n f = total others f + over_pairs pairs f.

Lemma grouped_size n x y others pairs :
  grouped n x y others pairs -> INR n = INR (length others) + 2 * INR (length pairs).
Proof.
  intros [_ Sum]. specialize (Sum (fun _ => 1)). unfold over_pairs in Sum.
  rewrite sum_const, !total_const in Sum. lra.
Qed.

Lemma even_groups n h x : (n = 2 * h)%nat -> in_cube 2 n x ->
  exists pairs, grouped n x (median_of n h x) [] pairs.
Proof.
  intros N X.
  destruct (signs n h (x 0%nat)) as (sign0 & a & Sum0 & Signed0 & [[_ ->]|[]]); [auto..| |lia].
  destruct (signs n h (x 1%nat)) as (sign1 & b & Sum1 & Signed1 & [[_ ->]|[]]); [auto..| |lia].
  destruct (pair_off x (median_of n h x) sign0 sign1 (seq 0 n)) as (pairs & Opposite & Total);
    [|now rewrite total_seq..|].
  - intros i I%in_seq. split; [apply Signed0|apply Signed1]; lia.
  - exists pairs. split; [easy|]. intros f. rewrite <- Total, total_seq. simpl. lra.
Qed.

Lemma across_level y u v : across y u v -> across y y u /\ across y y v.
Proof. unfold across. lra. Qed.

(** Agent [a] has the middle rank on the first axis, and [b] on the second. *)
Lemma odd_groups n h x : (n = 2 * h + 1)%nat -> (1 <= h)%nat -> in_cube 2 n x ->
  exists a b g pairs, triple (median_of n h x) (spot x a) (spot x b) (spot x g) /\
    grouped n x (median_of n h x) [a; b; g] pairs.
Proof.
  intros N H X. set (y := median_of n h x).
  destruct (signs n h (x 0%nat)) as (sign0 & a & Sum0 & Signed0 & [[]|(_ & A & A0 & Za)]);
    [auto..|lia|].
  destruct (signs n h (x 1%nat)) as (sign1 & b & Sum1 & Signed1 & [[]|(_ & B & B1 & Zb)]);
    [auto..|lia|].
  change (x 0%nat a = fst y) in A0. change (x 1%nat b = snd y) in B1.
  destruct (take_out (seq 0 n) a) as (l & _ & Length & Total & Members); [apply in_seq; lia|].
  destruct (Members (seq_NoDup n 0)) as [Distinct Member]. setoid_rewrite in_seq in Member.
  setoid_rewrite total_seq in Total. rewrite Total in Sum0, Sum1.
  destruct (Nat.eq_dec b a) as [->|Different].
  - (* One agent stands on the median, and joins any pair. *)
    destruct (pair_off x y sign0 sign1 l) as ([|[p q] pairs] & Opposite & Rest); [|lra|lra| |].
    + intros i I%Member. split; [apply Signed0|apply Signed1]; lia.
    + specialize (Rest (fun _ => 1)). rewrite total_const, Rmult_1_r in Rest.
      apply (INR_eq _ 0) in Rest. rewrite seq_length in Length. lia.
    + exists a, p, q, pairs. destruct (Opposite (p, q)) as [Wide Tall]; [now left|]. split.
      * unfold triple, opposite. cbn [spot fst snd] in *. rewrite A0, B1.
        now destruct (across_level _ _ _ Wide), (across_level _ _ _ Tall).
      * split; [intros r ?; apply Opposite; now right|].
        intros f. rewrite Total, Rest. unfold over_pairs. simpl. lra.
  - (* The third agent is opposite to the point that has the other coordinates of [a] and [b]. *)
    destruct (take_out l b) as (l' & _ & _ & Total' & Members'); [apply Member; lia|].
    destruct (Members' Distinct) as [_ Member']. rewrite Total' in Sum0, Sum1.
    destruct (partner x y sign0 sign1 l' (x 0%nat b, x 1%nat a) (sign0 b) (sign1 a))
      as (g & rest & [Wide Tall] & Total'' & _ & Signed & Zero0 & Zero1);
      [|now apply Signed0|apply Signed1; lia|lra|lra|].
    + intros i [I%Member ?]%Member'. split; [apply Signed0|apply Signed1]; lia.
    + destruct (pair_off x y sign0 sign1 rest) as (pairs & Opposite & Rest); [easy..|].
      exists a, b, g, pairs. split.
      * unfold triple, opposite. cbn [spot fst snd] in *. rewrite A0, B1.
        destruct (across_level _ _ _ Wide), (across_level _ _ _ Tall). auto 8 using across_sym.
      * split; [easy|]. intros f. rewrite Total, Total', Total'', Rest. simpl. lra.
Qed.

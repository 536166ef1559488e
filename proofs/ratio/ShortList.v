(** * A short list of cuts contains a worst one

    The mechanism's welfare on a cut is the mean of its welfares on two splits between 0 and 1, or
    it is set by the seats that the middle cannot fill. In the first case one of the two splits is
    as bad. In both, a step can slide towards a site: the mechanism then loses at the full rate,
    and no placement loses faster. *)

From CFLP Require Export Shares Within.
Open Scope nat_scope.

Section ShortList.
Variables (n : nat) (k ranks : list nat).
Let K := list_sum k.
Let F := seats k ranks.

(** A listed cut [(a, b)], the welfare of some placement, and a ceiling on the mechanism's. *)
Inductive candidate : nat -> nat -> nat -> nat -> Prop :=
| after_site i A : In i ranks -> share k A ->
    candidate i i (2 * seated n K i A) (2 * (i + (K - F i)))
| before_site a A : In (S a) ranks -> share k A ->
    candidate a a (2 * seated n K a A) (2 * (F a + (n - a)))
| around_sites a b A B : In (S a) ranks -> In b ranks -> a < b -> splits k A B ->
    candidate a b (doubled n K a b A B) (2 * K + (b - a) - (F b - F a)).

Variable r : Q.
Hypothesis Setting : setting n k ranks.
Hypothesis Above_1 : (1 <= r)%Q.

Let found := exists a b W O, candidate a b W O /\ beats r W O.
Let skip t := seats_skip k ranks t (setting_length _ _ _ Setting).

Lemma slide_left A a : share k A -> beats r (2 * seated n K a A) (2 * (a + (K - F a))) -> found.
Proof.
  intros Share. pose proof (splits_le _ _ _ Share). induction a as [|a IH]; intros Beats.
  - assert (F 0 = 0) by (apply seats_none; intros; now apply (setting_nth n k)).
    destruct Beats. unfold seated in *. lia.
  - destruct (in_dec Nat.eq_dec (S a) ranks) as [|Free]; [red; eauto 7 using after_site|].
    apply IH, (beats_dominated _ _ Above_1 Beats). unfold F. rewrite (skip _ Free).
    unfold dominated, seated. lia.
Qed.

Lemma slide_right A a :
  share k A -> a <= n -> beats r (2 * seated n K a A) (2 * (F a + (n - a))) -> found.
Proof.
  intros Share. pose proof (splits_le _ _ _ Share).
  remember (n - a) as d eqn:D. revert a D. induction d as [|d IH]; intros a D Cut Beats.
  - assert (F a = K) by (apply seats_all; intros j J%(setting_nth n k ranks); [lia|easy]).
    destruct Beats. unfold seated in *. lia.
  - destruct (in_dec Nat.eq_dec (S a) ranks) as [|Free].
    + rewrite D in Beats. red; eauto 7 using before_site.
    + apply (IH (S a)); [lia..|]. apply (beats_dominated _ _ Above_1 Beats).
      unfold F. rewrite (skip _ Free). unfold dominated, seated. lia.
Qed.

Lemma slide_split A a :
  share k A -> a <= n -> beats r (2 * seated n K a A) (2 * seated n K a (F a)) -> found.
Proof.
  intros Share Cut Beats. pose proof (splits_le _ _ _ Share).
  pose proof (setting_scarce _ _ _ Setting). assert (F a <= K) by apply seats_to_le.
  destruct (le_lt_dec a (F a)); [apply (slide_left A a)|apply (slide_right A a)]; auto;
    apply (beats_dominated _ _ Above_1 Beats); unfold dominated, seated; lia.
Qed.

Lemma slide_inward A B a b : splits k A B -> a <= b ->
  beats r (doubled n K a b A B) (2 * K + (b - a) - (F b - F a)) -> found.
Proof.
  intros Splits. remember (b - a) as d eqn:D. revert a b D.
  induction d as [|d IH]; intros a b D Cut Beats.
  - pose proof (doubled_le n K a b A B (splits_le _ _ _ Splits)).
    replace b with a in * by lia. destruct Beats. lia.
  - destruct b as [|b]; [lia|]. destruct (doubled_step n K a b A B); [lia|].
    assert (F (S b) <= K) by apply seats_to_le.
    destruct (in_dec Nat.eq_dec (S a) ranks) as [|Free];
      [destruct (in_dec Nat.eq_dec (S b) ranks) as [|Free]|].
    + rewrite D in Beats. assert (a < S b) by lia. red; eauto 7 using around_sites.
    + apply (IH a b); [lia..|]. apply (beats_dominated _ _ Above_1 Beats).
      pose proof (skip _ Free : F _ = F _). unfold dominated. lia.
    + apply (IH (S a) (S b)); [lia..|]. apply (beats_dominated _ _ Above_1 Beats).
      pose proof (skip _ Free : F _ = F _). unfold dominated. lia.
Qed.

(** Whatever any cut gains over the mechanism, a listed one gains too. *)
Lemma listed_cut_beats a b A B : a <= b <= n -> splits k A B ->
  beats r (doubled n K a b A B) (doubled n K a b (F a) (F b)) ->
  exists a b W O, candidate a b W O /\ beats r W O.
Proof.
  intros Cut Splits. unfold doubled at 2. apply Nat.min_case; intros Beats.
  - destruct (splits_shares _ _ _ Splits).
    destruct (beats_mediant r (seated n K a A) (seated n K a (F a))
                              (seated n K b B) (seated n K b (F b)) Above_1).
    + apply (beats_dominated _ _ Above_1 Beats). right. unfold doubled. lia.
    + apply (slide_split A a); [easy|lia|easy].
    + now apply (slide_split B b).
  - now apply (slide_inward A B a b).
Qed.

End ShortList.

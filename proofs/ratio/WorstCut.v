(** * The worst of all cuts and placements, by trying each *)

From CFLP Require Export CutGames.
Open Scope nat_scope.

(** All lists of [m] numbers below [base]. *)
Fixpoint words (base m : nat) : list (list nat) :=
  match m with
  | 0 => [[]]
  | S m => flat_map (fun w => map (fun p => p :: w) (seq 0 base)) (words base m)
  end.

Definition entry (w : list nat) j := nth j w 0.

Lemma words_sound base m w j : In w (words base m) -> j < m -> entry w j < base.
Proof.
  revert w j. induction m; [lia|].
  intros ? j (w & W & (p & <- & P%in_seq)%in_map_iff)%in_flat_map J.
  destruct j; [apply P|apply (IHm w); [easy|lia]].
Qed.

Lemma words_complete base m : forall f, (forall j, j < m -> f j < base) ->
  exists w, In w (words base m) /\ forall j, j < m -> entry w j = f j.
Proof.
  induction m; intros f H; [exists []; split; [now left|lia]|].
  destruct (IHm (fun j => f (S j))) as (w & W & E); [intros; apply H; lia|].
  exists (f 0 :: w). split.
  - apply in_flat_map. exists w. split; [easy|]. apply (in_map (fun p => p :: w)), in_seq.
    specialize (H 0). lia.
  - intros [|j] J; [easy|apply E; lia].
Qed.

(** The largest of some fractions, each given as a numerator and a denominator. *)
Definition largest : list (nat * nat) -> nat * nat :=
  fold_right (fun '(p', q') '(p, q) => if q * p' <=? p * q' then (p, q) else (p', q')) (0, 1).

Lemma largest_spec l : (forall p q, In (p, q) l -> 0 < q) -> let (p, q) := largest l in
  0 < q /\ (p = 0 \/ In (p, q) l) /\ forall p' q', In (p', q') l -> q * p' <= p * q'.
Proof.
  induction l as [|[a b] l IH]; intros Positive; simpl in *; [intuition|].
  destruct (largest l) as [p q]. destruct IH as (Q & Member & Most); [eauto|].
  assert (B : 0 < b) by eauto. compare_nats; (split; [easy|split; [tauto|]]);
    intros p' q' [[= <- <-]|L%Most]; try lia.
  apply (Nat.mul_le_mono_pos_l _ _ q Q). nia.
Qed.

Definition all_cuts n k ranks : list (nat * nat) :=
  flat_map (fun b => flat_map (fun a =>
    let own := own_welfare n k ranks a b in
    map (fun w => (cut_welfare n k a b (entry w), own)) (words 3 (length k)))
  (seq 0 (S b))) (seq 0 (S n)).

Lemma in_all_cuts n k ranks p q : In (p, q) (all_cuts n k ranks) <-> exists a b place,
  a <= b <= n /\ placement k place /\
  p = cut_welfare n k a b place /\ q = own_welfare n k ranks a b.
Proof.
  split.
  - intros (b & B%in_seq & (a & A%in_seq & (w & E & W)%in_map_iff)%in_flat_map)%in_flat_map.
    exists a, b, (entry w). split; [lia|]. split; [|split; congruence].
    intros j J. now apply Nat.lt_succ_r, (words_sound 3 (length k)).
  - intros (a & b & place & H & Place & -> & ->).
    destruct (words_complete 3 (length k) place) as (w & W & E); [intros j J%Place; lia|].
    apply in_flat_map. exists b. split; [apply in_seq; lia|].
    apply in_flat_map. exists a. split; [apply in_seq; lia|].
    apply in_map_iff. exists w. unfold cut_welfare. now rewrite !(room_ext k _ _ _ E).
Qed.

Definition worst_cut n k ranks : nat * nat := largest (all_cuts n k ranks).

Lemma worst_cut_spec n k ranks : setting n k ranks -> let (p, q) := worst_cut n k ranks in
  0 < q /\ cuts_bounded n k ranks p q /\ cut_reaches n k ranks p q.
Proof.
  intros Setting. generalize (largest_spec (all_cuts n k ranks)). unfold worst_cut.
  destruct (largest _) as [p q]. intros (Q & Member & Most).
  { intros ? ? (a & b & _ & H & _ & _ & ->)%in_all_cuts. now apply own_welfare_pos. }
  split; [easy|split].
  - intros a b place H Place. apply Most, in_all_cuts. now exists a, b, place.
  - destruct Member as [->|(a & b & place & H & Place & -> & ->)%in_all_cuts].
    + exists 0, 0, (fun _ => 0). unfold placement. repeat split; lia.
    + exists a, b, place. repeat split; (easy || lia).
Qed.

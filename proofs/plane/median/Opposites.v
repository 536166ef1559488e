(** * Pairs and triples round a point

    Two points of the square are opposite if the median [y] lies in the box that they span, and
    three are a triple if any two are opposite. Such a group can be far from [y] only if it is
    spread out, and then it is far from any rival site [z] as well.

    Each length is bounded by the longer side and the sum of the sides of its box. That leaves
    linear inequalities between distances along the axes. *)

From CFLP Require Export Cube.
Open Scope R_scope.

Definition point := (R * R)%type.
Definition gap (p q : point) := norm (fst p - fst q) (snd p - snd q).

(** Position [i] of [x], as a point. *)
Definition spot (x : points) i : point := (x 0%nat i, x 1%nat i).

Lemma euclid_gap n k x y i j : distance (euclid 2 n k x y) i j = gap (spot x i) (spot y j).
Proof. apply euclid_plane. Qed.

Lemma gap_nonneg p q : 0 <= gap p q.
Proof. apply sqrt_pos. Qed.

(** ** Lengths *)

Notation lambda := (1 + sqrt 2 / 2).

Lemma norm_abs u v : norm (Rabs u) (Rabs v) = norm u v.
Proof. unfold norm. now rewrite !pow2_abs. Qed.

Lemma norm_swap u v : norm u v = norm v u.
Proof. unfold norm. now rewrite Rplus_comm. Qed.

(** The unit circle contains the regular octagon with corners on the axes and the diagonals. *)
Lemma norm_octagon u v : 0 <= u -> 0 <= v -> lambda * norm u v <= Rmax u v + sqrt 2 / 2 * (u + v).
Proof.
  destruct sqrt2_facts as [Two Root].
  assert (Ordered : forall a b, 0 <= b <= a -> lambda * norm a b <= a + sqrt 2 / 2 * (a + b)).
  { intros a b B. assert (0 <= b * (a - b)) by nra.
    assert (norm a b <= a + (sqrt 2 - 1) * b) by (apply sqrt_at_most; nra). nra. }
  intros U V. unfold Rmax. destruct (Rle_dec u v).
  - rewrite norm_swap, (Rplus_comm u). now apply Ordered.
  - apply Ordered. lra.
Qed.

Lemma norm_at_least u v : Rabs u <= norm u v /\ Rabs v <= norm u v /\
  sqrt 2 / 2 * (Rabs u + Rabs v) <= norm u v.
Proof.
  rewrite <- norm_abs. generalize (Rabs u) (Rabs v). intros a b. destruct sqrt2_facts as [Two _].
  repeat split; apply sqrt_at_least; [nra|nra|]. pose proof (pow2_ge_0 (a - b)).
  replace (_ * _) with (sqrt 2 * sqrt 2 / 4 * (a + b) ^ 2) by field. rewrite Two. lra.
Qed.

Lemma gap_triangle p q z : gap p q <= gap p z + gap q z.
Proof.
  unfold gap. rewrite <- (norm_abs (fst q - _)), Rabs_minus_sym, (Rabs_minus_sym (snd q)), norm_abs.
  eapply Rle_trans; [right|apply norm_triangle]. f_equal; lra.
Qed.

(** ** One axis *)

(** [u] and [v] lie in the unit interval, on either side of [y]. *)
Definition across (y u v : R) := 0 <= u <= y /\ y <= v <= 1 \/ 0 <= v <= y /\ y <= u <= 1.

Lemma across_sym y u v : across y u v -> across y v u.
Proof. unfold across. tauto. Qed.

Lemma across_span y u v : across y u v ->
  Rabs (u - v) = Rabs (u - y) + Rabs (v - y) /\ Rabs (u - y) + Rabs (v - y) <= 1.
Proof. unfold across. piecewise. Qed.

Lemma across_middle y u v w : across y u v -> across y u w -> across y v w ->
  u = y \/ v = y \/ w = y.
Proof. unfold across. lra. Qed.

Lemma across_three y u v w : across y u v -> across y u w -> across y v w ->
  Rabs (u - y) + Rabs (v - y) + Rabs (w - y) <= 1.
Proof.
  intros UV UW VW. destruct (across_middle y u v w UV UW VW) as [->|[->| ->]];
    apply across_span in UV, UW, VW; replace (Rabs (y - y)) with 0 by piecewise; lra.
Qed.

(** ** Pairs and triples *)

Definition opposite (y p q : point) :=
  across (fst y) (fst p) (fst q) /\ across (snd y) (snd p) (snd q).
Definition triple (y a b g : point) := opposite y a b /\ opposite y a g /\ opposite y b g.

Lemma opposite_sym y p q : opposite y p q -> opposite y q p.
Proof. intros []. split; now apply across_sym. Qed.

Lemma triple_swap y a b g : triple y a b g -> triple y b a g.
Proof. intros (? & ? & ?). split; [now apply opposite_sym|easy]. Qed.

Lemma triple_turn y a b g : triple y a b g -> triple y b g a.
Proof. intros (? & ? & ?). split; [easy|split; now apply opposite_sym]. Qed.

Section Round.
Variables y z : point.

(** The distances from [y] along the two axes. *)
Definition wide (p : point) := Rabs (fst p - fst y).
Definition tall (p : point) := Rabs (snd p - snd y).

Lemma gap_by_axes p : 0 <= wide p /\ 0 <= tall p /\ gap p y <= wide p + tall p /\
  lambda * gap p y <= Rmax (wide p) (tall p) + sqrt 2 / 2 * (wide p + tall p).
Proof.
  repeat split; [apply Rabs_pos|apply Rabs_pos|apply norm_le_manhattan|].
  unfold gap. rewrite <- norm_abs. apply norm_octagon; apply Rabs_pos.
Qed.

Lemma opposite_fits p q : opposite y p q -> wide p + wide q <= 1 /\ tall p + tall q <= 1.
Proof. now intros [[]%across_span []%across_span]. Qed.

Lemma opposite_spread p q : opposite y p q ->
  wide p + wide q <= gap p z + gap q z /\ tall p + tall q <= gap p z + gap q z /\
  sqrt 2 / 2 * (wide p + wide q + (tall p + tall q)) <= gap p z + gap q z.
Proof.
  intros [[Wide _]%across_span [Tall _]%across_span]. unfold wide, tall. rewrite <- Wide, <- Tall.
  pose proof (gap_triangle p q z) as Triangle. unfold gap at 1 in Triangle.
  pose proof (norm_at_least (fst p - fst q) (snd p - snd q)). lra.
Qed.

Lemma triple_fits a b g : triple y a b g ->
  wide a + wide b + wide g <= 1 /\ tall a + tall b + tall g <= 1.
Proof. intros ([] & [] & []). split; now apply across_three. Qed.

(** The distances to [y] add up to at most 2, in a pair and in a triple. *)
Lemma pair_near p q : opposite y p q -> gap p y + gap q y <= 2.
Proof. intros Fits%opposite_fits. pose proof (gap_by_axes p). pose proof (gap_by_axes q). lra. Qed.

Lemma triple_near a b g : triple y a b g -> gap a y + gap b y + gap g y <= 2.
Proof.
  intros Fits%triple_fits.
  pose proof (gap_by_axes a). pose proof (gap_by_axes b). pose proof (gap_by_axes g). lra.
Qed.

(** If they come close to 2, a pair is almost √2 from [z], and two of a triple almost 1. *)
Lemma pair_far p q : opposite y p q -> sqrt 2 / 2 * (gap p y + gap q y) <= gap p z + gap q z.
Proof.
  intros (_ & _ & Spread)%opposite_spread. eapply Rle_trans; [|exact Spread].
  pose proof (gap_by_axes p). pose proof (gap_by_axes q). pose proof (sqrt_pos 2).
  apply Rmult_le_compat_l; lra.
Qed.

Lemma triple_far a b g : triple y a b g ->
  1 - lambda * (2 - (gap a y + gap b y + gap g y)) <= gap a z + gap b z.
Proof.
  intros Triple. destruct (triple_fits a b g Triple), (opposite_spread a b) as (? & ? & _);
    [apply Triple|].
  destruct (gap_by_axes a) as (? & ? & _ & A), (gap_by_axes b) as (? & ? & _ & B),
    (gap_by_axes g) as (? & ? & _ & G).
  assert (0 <= sqrt 2 * (2 - (wide a + wide b + wide g) - (tall a + tall b + tall g)))
    by (apply Rmult_le_pos; [apply sqrt_pos|lra]).
  revert A B G. repeat apply Rmax_case; lra.
Qed.

(** ** The two closest of a triple *)

Definition close_two p q := gap p y + gap q y <= 4 - 2 * sqrt 2.

Lemma level_with p : (fst p = fst y -> wide p = 0) /\ (snd p = snd y -> tall p = 0).
Proof. unfold wide, tall. split; intros ->; piecewise. Qed.

(** One agent stands on [y]. *)
Lemma close_centre a b g : triple y a b g -> wide a = 0 -> tall a = 0 ->
  close_two a b \/ close_two a g.
Proof.
  intros Near%triple_near ? ?. pose proof (gap_by_axes a). pose proof (gap_nonneg a y).
  pose proof sqrt2_facts. unfold close_two. lra.
Qed.

(** Two agents are level with [y], on different axes. If they are far, they leave the third
    little room. *)
Lemma close_corner a b g : triple y a b g -> wide a = 0 -> tall b = 0 ->
  close_two a b \/ close_two a g \/ close_two b g.
Proof.
  intros [Wide Tall]%triple_fits A0 B0. destruct sqrt2_facts as [Two Root]. unfold close_two.
  destruct (gap_by_axes a) as (_ & ? & A & _), (gap_by_axes b) as (? & _ & B & _),
    (gap_by_axes g) as (_ & _ & _ & G).
  assert (Third : forall near far, near <= far -> 2 - sqrt 2 <= far ->
    Rmax (wide g) (tall g) <= 1 - near -> wide g + tall g <= 2 - near - far ->
    near + gap g y <= 4 - 2 * sqrt 2).
  { intros near far ? ? ? ?. apply (Rmult_le_reg_l lambda); [lra|].
    assert (sqrt 2 * (near + wide g + tall g) <= sqrt 2 * sqrt 2)
      by (apply Rmult_le_compat_l; lra).
    lra. }
  pose proof (Third (gap a y) (gap b y)) as First. pose proof (Third (gap b y) (gap a y)) as Second.
  clear Third G. revert First Second. apply Rmax_case; lra.
Qed.

(** Some two of a triple are within [4 - 2√2] of [y], in total. *)
Lemma triple_close a b g : triple y a b g -> close_two a b \/ close_two a g \/ close_two b g.
Proof.
  assert (Level : forall a b g, triple y a b g -> fst a = fst y ->
    close_two a b \/ close_two a g \/ close_two b g).
  { clear. intros a b g Triple A%level_with. pose proof Triple as ([_ AB] & [_ AG] & [_ BG]).
    destruct (across_middle _ _ _ _ AB AG BG) as [E%level_with|[E%level_with|E%level_with]].
    - destruct (close_centre a b g); auto.
    - now apply close_corner.
    - apply triple_swap, triple_turn, close_corner in Triple; [|easy..].
      unfold close_two in *. lra. }
  intros Triple. pose proof Triple as ([AB _] & [AG _] & [BG _]).
  destruct (across_middle _ _ _ _ AB AG BG) as [E|[E|E]];
    [|apply triple_turn in Triple|do 2 apply triple_turn in Triple];
    apply Level in Triple; unfold close_two in *; lra.
Qed.

End Round.

(** * Instances on which a mechanism does badly

    All of them have two crowds, at [P] and [Q], and at most one agent more, at [Z]. The mechanism
    puts both facilities far from the crowds, and the rival puts one on each. *)

From CFLP Require Export MedianFormula Prices Grouping.
Open Scope R_scope.

(** ** The agents: [z] at [Z], then [p] at [P], then the rest at [Q] *)

Definition by_crowd {A} z p (u v w : A) i := if i <? z then u else if i <? z + p then v else w.
Definition crowds z p (Z P Q : point) : points := fun a =>
  if a =? 0 then by_crowd z p (fst Z) (fst P) (fst Q) else by_crowd z p (snd Z) (snd P) (snd Q).
Definition in_square (P : point) := 0 <= fst P <= 1 /\ 0 <= snd P <= 1.

Lemma spot_crowds z p Z P Q i : spot (crowds z p Z P Q) i = by_crowd z p Z P Q i.
Proof.
  unfold spot, crowds, by_crowd. cbn [Nat.eqb]. compare_nats; symmetry; apply surjective_pairing.
Qed.

Lemma crowds_in_cube n z p Z P Q :
  in_square Z -> in_square P -> in_square Q -> in_cube 2 n (crowds z p Z P Q).
Proof. intros [] [] [] a _ i _. unfold crowds, by_crowd. now compare_nats. Qed.

Lemma sum_by_crowd z p q u v w :
  sum (z + p + q) (by_crowd z p u v w) = INR z * u + INR p * v + INR q * w.
Proof.
  rewrite (sum_ext _ _ (fun i => (if i <? z then u - v else 0) + if i <? z + p then v else w)).
  - rewrite sum_plus, !sum_step, !plus_INR by lia. lra.
  - intros i _. unfold by_crowd. compare_nats; lia || lra.
Qed.

(** Rank [r] is at [t] if fewer than [r] agents are below [t], and at least [r] are not above. *)
Lemma ranked_by_crowd z p q u v w r t :
  let how_many (T : R -> bool) :=
    ((if T u then z else 0) + (if T v then p else 0) + (if T w then q else 0))%nat in
  (how_many (fun c => negb (at_most c t)) < r <= how_many (at_most t))%nat ->
  ranked (z + p + q) (by_crowd z p u v w) r = t.
Proof.
  intros how_many Between.
  assert (Count : forall T, count (z + p + q) (fun i => T (by_crowd z p u v w i)) = how_many T).
  { intros T. apply INR_eq. pose (one := fun c => if T c then 1 else 0).
    rewrite INR_count, (sum_ext _ _ (by_crowd z p (one u) (one v) (one w))), sum_by_crowd.
    - unfold how_many, one. rewrite !plus_INR. destruct (T u), (T v), (T w); simpl; lra.
    - intros i _. unfold by_crowd. now compare_nats. }
  assert (Rank : (1 <= r <= z + p + q)%nat).
  { pose proof (count_at_most (z + p + q) (fun i => at_most t (by_crowd z p u v w i))) as All.
    rewrite Count in All. lia. }
  apply Rle_antisym; [apply ranked_le; now rewrite ?Count|].
  apply at_most_iff, negb_false_iff, not_true_is_false.
  rewrite (ranked_count _ _ _ (fun c => negb (at_most c t))), (Count (fun c => negb (at_most c t)));
    [lia| |easy].
  intros a b ?. unfold at_most. destruct (Rle_dec t a), (Rle_dec t b); easy || lra.
Qed.

(** Prove where a rank is, by comparing the crowds' coordinates with it. *)
Ltac locate_rank := apply ranked_by_crowd; unfold at_most;
  repeat (destruct (Rle_dec _ _); try (exfalso; lra)); cbn [negb]; lia.

Lemma gap_self P : gap P P = 0.
Proof. unfold gap, norm. rewrite <- sqrt_0. f_equal. lra. Qed.

Lemma gap_sym P Q : gap P Q = gap Q P.
Proof. unfold gap, norm. f_equal. lra. Qed.

Lemma gap_is P Q d : 0 <= d -> (fst P - fst Q) ^ 2 + (snd P - snd Q) ^ 2 = d * d -> gap P Q = d.
Proof. intros D E. unfold gap, norm. rewrite E. now apply sqrt_square. Qed.

(** ** The two welfares *)

Section Crowds.
Variables (z p q k1 k2 : nat) (Z P Q : point).
Let n := (z + p + q)%nat.
Let x := crowds z p Z P Q.
Hypotheses (Single : (z <= 1)%nat) (Seats : (1 <= k1 /\ 1 <= k2 <= q)%nat) (Crowd : (1 <= p)%nat).
Hypotheses (Inside : in_square Z /\ in_square P /\ in_square Q) (Apart : 0 < gap P Q).

(** The rival fills [m] seats at [P] and all at [Q] from the crowds. If [spare] is 1, the agent
    at [Z] has a seat too, at distance 1. *)
Variables m spare : nat.
Hypotheses (Filled : (m <= p /\ m + spare <= k1 /\ k2 + spare <= q /\ spare <= z)%nat)
  (Between : spare = 1%nat -> gap Z P = 1 /\ gap Z Q = 1).

Let rival := crowds 0 1 Z P Q.

Lemma rival_playable : playable (euclid 2 n [k1; k2] x rival).
Proof. apply euclid_playable; [easy|now apply crowds_in_cube..]. Qed.

(** Each crowd bids for the facility that stands on it. *)
Lemma welfare_on_crowds s : nash (euclid 2 n [k1; k2] x rival) s ->
  root_form (m + k2 + spare, spare)%nat <= welfare (euclid 2 n [k1; k2] x rival) s.
Proof.
  pose proof rival_playable as Playable. set (g := euclid 2 n [k1; k2] x rival) in *. intros Nash.
  assert (Distance : forall i j, distance g i j = gap (by_crowd z p Z P Q i) (by_crowd 0 1 Z P Q j))
    by (intros; unfold g, x, rival; now rewrite euclid_gap, !spot_crowds).
  pose proof (price_nonneg g s 0) as First. pose proof (price_nonneg g s 1) as Second.
  pose proof (surplus_nonneg g s Playable Nash 0 ltac:(simpl; lia)) as Odd.
  set (at_P := Rmax 0 (sqrt 2 - price g s 0)). set (at_Q := Rmax 0 (sqrt 2 - price g s 1)).
  set (at_Z := surplus g s (price g s) 0) in *.
  assert (Home : forall i j, (i < n)%nat -> (j < 2)%nat ->
    by_crowd z p Z P Q i = by_crowd 0 1 Z P Q j ->
    Rmax 0 (sqrt 2 - price g s j) <= surplus g s (price g s) i).
  { intros i j I J E. apply Rmax_lub; [now apply surplus_nonneg|].
    eapply Rle_trans; [|apply (surplus_at_least g s Playable Nash i j I)].
    - unfold value. rewrite Distance, E, gap_self. change (reach g) with (sqrt 2). lra.
    - intros j' J'. rewrite !Distance, E, gap_self. change (j' < 2)%nat in J'.
      destruct j as [|[|]], j' as [|[|]]; try lia; auto. left. now rewrite gap_sym. }
  assert (Surplus : sum n (by_crowd z p at_Z at_P at_Q) <= sum n (surplus g s (price g s))).
  { apply sum_le. intros i I. generalize (Home i 0%nat I) (Home i 1%nat I).
    unfold by_crowd at 1 3 5. compare_nats; auto.
    replace i with 0%nat by lia. intros. apply Rle_refl. }
  assert (Spare : INR spare * (sqrt 2 - 1) <= INR spare * (price g s 0 + at_Q + at_Z)).
  { destruct spare as [|[|]]; [simpl; lra| |lia]. destruct Between as [ZP ZQ]; [easy|].
    pose proof (priced_out_or_seated g s Nash 0 0 ltac:(simpl; lia)) as Seated.
    unfold value in Seated. fold at_Z in Seated. rewrite !Distance in Seated.
    replace z with 1%nat in Seated by lia. change (reach g) with (sqrt 2) in Seated.
    unfold at_Q. simpl (INR 1). clear - Seated ZP ZQ First Odd. clearbody at_Z.
    pose proof (proj2 sqrt2_facts).
    destruct (s 0%nat) as [|[|]]; cbn [by_crowd Nat.ltb Nat.leb Nat.add] in Seated;
      destruct Seated as [|(J & _ & ?)]; try piecewise. cbn in J. lia. }
  rewrite (equilibrium_welfare g s Nash). unfold n in Surplus at 1. rewrite sum_by_crowd in Surplus.
  change (takings g _) with (0 + INR k1 * price g s 0 + INR k2 * price g s 1).
  change (agents g) with n. unfold root_form. cbn [fst snd].
  destruct Filled as (M%le_INR & K1%le_INR & K2%le_INR & S%le_INR). rewrite !plus_INR in *.
  assert (INR m * (sqrt 2 - price g s 0) <= INR p * at_P).
  { apply Rle_trans with (INR m * at_P); [apply Rmult_le_compat_l, Rmax_r; apply pos_INR|].
    apply Rmult_le_compat_r; [apply Rmax_l|easy]. }
  assert (INR k2 * (sqrt 2 - price g s 1) <= INR k2 * at_Q)
    by (apply Rmult_le_compat_l, Rmax_r; apply pos_INR).
  apply (Rmult_le_compat_r _ _ _ First) in K1. apply (Rmult_le_compat_r _ _ _ Odd) in S.
  apply (Rmult_le_compat_r at_Q) in K2; [lra|apply Rmax_l].
Qed.

(** The mechanism puts both facilities at [Y], which is [far] from the crowds and [near] to [Z]. *)
Variables (M : points -> points) (Y : point) (near far : R).
Hypotheses (Sites : forall j, (j < 2)%nat -> spot (M x) j = Y) (Site : in_square Y).
Hypotheses (Near : gap Z Y = near) (Far : gap P Y = far /\ gap Q Y = far)
  (Order : near <= far < sqrt 2).

Lemma crowds_ratio : ratio_at_least euclid 2 n [k1; k2] M
  (root_form (m + k2 + spare, spare)%nat / (INR (k1 + k2) * (sqrt 2 - far) + INR z * (far - near))).
Proof.
  set (g := euclid 2 n [k1; k2] x (M x)). set (W := _ + _ * (far - near)).
  assert (Playable : playable g).
  { apply euclid_playable; [easy|now apply crowds_in_cube|].
    intros [|[|]] A j J; [| |lia]; rewrite <- (Sites j J) in Site; apply Site. }
  destruct (playable_nash _ rival_playable) as [s Rival], (playable_nash g Playable) as [t Nash].
  assert (Value : forall i j, (j < 2)%nat -> value g i j = sqrt 2 - by_crowd z p near far far i).
  { intros i j J. unfold value, g. rewrite euclid_gap, Sites by easy. unfold x.
    rewrite spot_crowds. change (reach _) with (sqrt 2). unfold by_crowd. compare_nats; lra. }
  assert (Positive : 0 < welfare g t).
  { eapply Rlt_le_trans; [|apply (value_le_welfare g t Playable Nash 0 0); [|cbn; lia..]].
    - rewrite Value by lia. unfold by_crowd. compare_nats; lra.
    - intros [|[|]]; cbn; lia. }
  assert (Own : welfare g t <= W).
  { eapply Rle_trans;
      [apply (welfare_under_prices g t (fun _ => sqrt 2 - far) (by_crowd z p (far - near) 0 0))|].
    - apply Nash.
    - intros. lra.
    - intros. unfold by_crowd. compare_nats; lra.
    - intros i j _ J. rewrite Value by easy. unfold by_crowd. compare_nats; lra.
    - change (agents g) with (z + p + q)%nat. rewrite sum_by_crowd. unfold W. rewrite plus_INR.
      cbn. lra. }
  exists x, rival, s, t. do 2 (split; [now apply crowds_in_cube|]). do 3 (split; [easy|]).
  eapply Rle_trans; [|now apply welfare_on_crowds]. fold g. set (B := root_form _).
  assert (0 <= B).
  { unfold B, root_form. cbn [fst snd]. rewrite plus_INR. pose proof (proj2 sqrt2_facts).
    pose proof (pos_INR (m + k2)). pose proof (pos_INR spare). nra. }
  assert (E : B = B / W * W) by (field; lra). rewrite E at 2.
  apply Rmult_le_compat_l; [|easy]. apply Rmult_le_pos; [easy|]. left. apply Rinv_0_lt_compat. lra.
Qed.

End Crowds.

(** ** Crowds at two opposite corners, and [Z] at a third *)

(** With [crowd] of the [n] agents at one end of an axis, both ranks are at the other, [side]. *)
Definition avoids n crowd (ranks : list nat) (side : R) :=
  side = 0 /\ (forall j, j < 2 -> 1 <= nth j ranks 0 <= n - crowd)%nat \/
  side = 1 /\ (forall j, j < 2 -> crowd < nth j ranks 0 <= n)%nat.

(** Both facilities then go to [Z = (u, v)], at distance 1 from the crowds. *)
Lemma corners_ratio z p q k1 k2 m spare rows u v : let n := (z + p + q)%nat in
  (z <= 1 /\ 1 <= p /\ 1 <= k1 /\ 1 <= k2)%nat ->
  (m <= p /\ m + spare <= k1 /\ k2 + spare <= q /\ spare <= z)%nat ->
  avoids n q (rows 0%nat) u -> avoids n p (rows 1%nat) v ->
  ratio_at_least euclid 2 n [k1; k2] (percentiles n rows)
    (root_form (m + k2 + spare, spare)%nat / root_form (k1 + k2, k1 + k2 - z)%nat).
Proof.
  intros n Sizes Filled U V. destruct sqrt2_facts as [Two Root].
  assert (Ends : (u = 0 \/ u = 1) /\ (v = 0 \/ v = 1)) by (unfold avoids in *; tauto).
  replace (root_form (k1 + k2, _)%nat) with (INR (k1 + k2) * (sqrt 2 - 1) + INR z * (1 - 0))
    by (unfold root_form; cbn [fst snd]; rewrite minus_INR by lia; lra).
  assert (Sides : gap (u, v) (u, 1 - v) = 1 /\ gap (u, v) (1 - u, v) = 1)
    by (destruct Ends as [[-> | ->] [-> | ->]]; split; apply gap_is; simpl; lra).
  apply (crowds_ratio z p q k1 k2 (u, v) (u, 1 - v) (1 - u, v)) with (Y := (u, v));
    unfold in_square; cbn [fst snd]; try lia; try lra; auto using gap_self.
  - rewrite (gap_is _ _ (sqrt 2)); [lra..|]. destruct Ends as [[-> | ->] [-> | ->]]; simpl; lra.
  - intros j J. unfold spot, percentiles, percentile, crowds, n in *. cbn [Nat.eqb fst snd].
    clear - U V J.
    f_equal; [destruct U as [[-> Rank]|[-> Rank]]|destruct V as [[-> Rank]|[-> Rank]]];
      specialize (Rank j J); locate_rank.
  - now rewrite !(gap_sym _ (u, v)).
Qed.

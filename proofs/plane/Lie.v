(** * In the plane, a lie pays under every percentile mechanism

    Rows.v places the liar and the rivals on two axes. On any further axis everyone stands at 0.
    Holders pick their facility, and the liar and all other rivals pick the target. *)

From CFLP Require Export Rows.
Open Scope nat_scope.

(** ** Queues, if the rivals' picks are [picks] *)

Section Queues.
Variables (N i : nat) (g : game) (own : nat) (picks : nat -> nat).
Hypotheses (I : i <= N) (Agents : agents g = S N).

Lemma queue_at_least j P :
  (forall a, i <> a -> P (rival i a) = true ->
     picks (rival i a) = j /\ (distance g a j < distance g i j)%R) ->
  count N P <= queue g (among i own picks) j i.
Proof.
  intros Ahead. rewrite <- (Nat.add_0_r (count N P)), <- (count_among N i false P I), <- Agents.
  apply count_le. intros a _. unfold among, update. destruct (Nat.eqb_spec a i); [easy|].
  intros (-> & ?)%Ahead; [|auto]. rewrite Nat.eqb_refl. apply ahead_iff. auto.
Qed.

Lemma queue_at_most j P :
  (forall a, i <> a -> picks (rival i a) = j -> P (rival i a) = false ->
     (distance g i j < distance g a j)%R) ->
  queue g (among i own picks) j i <= count N P.
Proof.
  intros Behind. rewrite <- (Nat.add_0_r (count N P)), <- (count_among N i false P I), <- Agents.
  apply count_le. intros a _. unfold among, update. destruct (Nat.eqb_spec a i) as [->|Other].
  - now rewrite ahead_irrefl, andb_false_r.
  - intros (Pick%Nat.eqb_eq & ?%ahead_closer)%andb_prop. specialize (Behind a ltac:(auto) Pick).
    destruct (P _); [easy|]. specialize (Behind eq_refl). lra.
Qed.

End Queues.

(** ** The instance *)

Definition on_two_axes (u v : nat -> R) : points :=
  fun a => match a with 0 => u | 1 => v | _ => fun _ => 0%R end.

Lemma on_two_axes_in_cube d n u v : in_unit n u -> in_unit n v -> in_cube d n (on_two_axes u v).
Proof. intros U V [|[|a]] _; auto. intros i _. simpl. lra. Qed.

(** If the reports [x'] are 0 beyond the second axis, so are the facilities. *)
Lemma squared_on_two_axes d n k rows u v u' (x' : points) i j :
  2 <= d -> settings d n k rows -> j < length k -> (forall a b, x' a b = on_two_axes u' v a b) ->
  squared d (on_two_axes u v) (percentiles n rows x') i j =
  ((u i - percentile n (rows 0%nat) u' j) ^ 2 + (v i - percentile n (rows 1%nat) v j) ^ 2)%R.
Proof.
  intros D Settings J Reports. unfold squared, percentiles, percentile.
  erewrite sum_ext
    by (intros a _; rewrite (ranked_ext _ _ _ _ (fun b _ => Reports a b)); reflexivity).
  induction D as [|d D IH]; [cbn [sum on_two_axes]; lra|]. cbn [sum].
  rewrite IH by (intros a A; apply Settings; lia). destruct d as [|[|d]]; [lia..|].
  cbn [on_two_axes]. rewrite (ranked_sorted n (fun _ => 0%R)); [lra|intros; lra|].
  apply (setting_nth n k); auto.
Qed.

Lemma among_rival {A} i (own : A) f a : i <> a -> among i own f a = f (rival i a).
Proof. intros. unfold among, update. compare_nats; congruence. Qed.

Lemma plane_lie_proof : plane_lie.
Proof.
  intros d [|N] k rows i D Settings I; [lia|]. apply le_S_n in I.
  assert (Scarce : list_sum k <= N) by (apply le_S_n, (Settings 0); lia).
  destruct (across_rows N k (rows 1) i) as (row & Row & InRow); auto.
  destruct (along_rows N k (rows 0) i)
    as (t0 & own & f & T0 & Target & Own & Unit & Near & Moved & Behind & Ahead); auto with arith.
  set (target := holds k t0) in *. set (across := among i 0.4%R _) in InRow.
  set (x := on_two_axes (among i own f) across).
  set (p := fun a => on_two_axes (among i 0.5%R f) across a i).
  set (picks := fun t => if holds k t <? length k then holds k t else target).
  assert (Told : forall a b, tell x i p a b = on_two_axes (among i 0.5%R f) across a b).
  { intros a b. unfold tell, update. destruct (Nat.eqb_spec b i) as [->|]; [easy|].
    destruct a as [|[|]]; [|easy..]. simpl. now rewrite !among_rival by auto. }
  assert (Cube : forall own, (0 <= own <= 1)%R ->
    in_cube d (S N) (on_two_axes (among i own f) across)).
  { intros. apply on_two_axes_in_cube; apply among_in_unit; auto; [lra|].
    intros t. destruct (Row (holds k t)); lra. }
  exists x, p, (among i target picks). split; [now apply Cube|]. split.
  { intros a A b B. rewrite Told. apply Cube; auto; lra. }
  intros honest lying.
  assert (Lied : forall a, squared d x (percentiles (S N) rows (tell x i p)) a target =
    ((among i own f a - 0.5) ^ 2 + (across a - row target) ^ 2)%R).
  { intros a. unfold x at 1.
    now rewrite (squared_on_two_axes d _ k rows _ _ _ _ a _ D Settings Target Told), Moved, InRow. }
  assert (Liar : (squared d x (percentiles (S N) rows (tell x i p)) i target < 0.25)%R).
  { rewrite Lied. unfold across. rewrite !among_own. destruct (Row target) as [-> | ->]; lra. }
  split; [|split].
  - intros a _. unfold among, update, picks. compare_nats; easy.
  - (* The lie earns a seat: only the target's other holders can be ahead. *)
    unfold utility. rewrite (proj2 (served_iff _ _ _)); rewrite among_own.
    + apply Rlt_Rminus, sqrt_lt_1_alt. split; [apply squared_nonneg|].
      apply le_INR in D. eapply Rlt_le_trans; [exact Liar|]. simpl in D. lra.
    + unfold capacity. simpl capacities.
      rewrite <- (count_holders k N), (count_remove N _ t0 T0), Nat.eqb_refl, Nat.add_1_r by easy.
      apply le_n_S, queue_at_most; [easy..|]. intros a Other Pick NoHolder. apply euclid_lt.
      rewrite (Lied a), among_rival by easy. pose proof (pow2_ge_0 (across a - row target)).
      destruct (Behind (rival i a)) as [-> | ->]; [|lra..].
      revert Pick NoHolder. unfold picks. compare_nats; simpl; lia.
  - (* The truth earns nothing: all holders are ahead. *)
    intros j J. rewrite utility_update, (proj2 (Nat.ltb_ge _ _)); [easy|].
    unfold capacity. simpl capacities. rewrite <- (count_holders k N) by easy.
    apply queue_at_least; [easy..|]. intros a Other <-%Nat.eqb_eq.
    split; [unfold picks; compare_nats; [easy|lia]|]. apply euclid_lt. unfold x.
    rewrite !(squared_on_two_axes d _ k rows _ _ (among i own f)), InRow by easy.
    unfold across. rewrite !among_own, !(among_rival i _ _ a) by easy.
    specialize (Ahead _ _ J J). cbv zeta in Ahead.
    destruct (Row (holds k (rival i a))) as [-> | ->]; lra.
Qed.

Lemma plane_never_truthful_proof : plane_never_truthful.
Proof.
  intros d n k rows D Settings Truthful.
  assert (I : 0 < n) by (destruct (Settings 0) as (_ & _ & ? & _); lia).
  destruct (plane_lie_proof d n k rows 0 D Settings I)
    as (x & p & s & X & Told & P & Gain & Nothing).
  destruct (Truthful x 0 p X I (fun a A => Told a A 0 I) s P) as (j & J & NoGain).
  rewrite Nothing in NoGain by easy. lra.
Qed.

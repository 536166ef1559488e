(** * Every play is an equilibrium

    Shifted and scaled into the cube, a list of people becomes an instance, and each of its plays
    an equilibrium. So two plays of different cost refute stability. *)

From Coq Require Import Sorted.
From CFLP Require Export Plays Cube.
Open Scope nat_scope.

Lemma increasing_without l z l' : StronglySorted lt (l ++ z :: l') ->
  StronglySorted lt (l ++ l') /\ (forall a, In a l -> a < z) /\ forall a, In a l' -> z < a.
Proof.
  induction l as [|b l IH]; simpl; intros [Sorted Above]%StronglySorted_inv;
    rewrite Forall_forall in Above; [easy|].
  destruct (IH Sorted) as (? & ? & ?). repeat split; [|intros a [<-|]; auto using in_elt|easy].
  constructor; [easy|]. apply Forall_forall. intros a A. apply Above.
  rewrite in_app_iff in *. simpl. tauto.
Qed.

Lemma seq_increasing n : forall start, StronglySorted lt (seq start n).
Proof. induction n; constructor; [easy|]. apply Forall_forall. now intros a ?%in_seq. Qed.

Section InAGame.
Context {point : Type} (gap : point -> point -> Z).
Variables (g : game) (person site : nat -> point) (scale : R).
Hypotheses (Playable : playable g) (Scale : (0 < scale)%R).
Hypothesis Nonnegative : forall p s, (0 <= gap p s)%Z.
Hypothesis Distance : forall i j, i < agents g -> j < facilities g ->
  distance g i j = (scale * root (gap (person i) (site j)))%R.

(** [waiting] lists the free agents in order, and [open] has a facility for each seat left. *)
Lemma play_yields people seats cost : play gap people seats cost ->
  forall waiting open free room, people = map person waiting -> seats = map site open ->
  StronglySorted lt waiting -> (forall i, In i waiting <-> i < agents g /\ free i = true) ->
  (forall j, In j open -> j < facilities g) ->
  (forall j, j < facilities g -> room j = howmany (Nat.eqb j) open) ->
  yields g free room (INR (length open) * reach g - scale * cost).
Proof.
  induction 1 as [|before p after seats s rest cost Split Nearest Before After _ IH];
    intros waiting open free room People Seats Sorted Free Open Room.
  { destruct open; [|easy]. apply yields_end; [easy| |simpl; lra].
    intros i j (_ & _ & J & Left). now rewrite Room in Left. }
  symmetry in People.
  apply map_eq_app in People as (early & ? & -> & <- & (z & late & -> & <- & <-)%map_eq_cons).
  subst seats. symmetry in Split.
  apply Permutation_map_inv in Split as ([|f open'] & [= -> ->] & Split).
  apply increasing_without in Sorted as (Sorted & Early & Late).
  assert (Z : z < agents g /\ free z = true) by apply Free, in_elt.
  assert (F : f < facilities g) by (apply Open; rewrite Split; apply in_eq).
  assert (Room' : forall j, j < facilities g ->
    room j = Nat.b2n (j =? f) + howmany (Nat.eqb j) open')
    by (intros; now rewrite Room, (howmany_permuted _ _ _ Split), howmany_cons).
  replace (_ - _)%R
    with (reach g - distance g z f + (INR (length open') * reach g - scale * cost))%R
    by (rewrite Split, Distance by easy; cbn [length]; rewrite S_INR; lra).
  apply yields_seat; [easy|split; [|split]|apply (IH (early ++ late)); auto using eq_sym, map_app].
  - repeat split; try easy. rewrite Room', Nat.eqb_refl by easy. simpl. lia.
  - intros j J. rewrite Room, !Distance by easy. intros (? & ? & <-%Nat.eqb_eq)%howmany_pos.
    apply Rmult_le_compat_l, root_le, Nearest, in_map; [lra|easy].
  - intros a A Waits Other. apply ahead_iff. rewrite !Distance by easy.
    destruct (in_app_or _ _ _ (proj2 (Free a) (conj A Waits))) as [Place|[|Place]]; [|easy|].
    + left. apply Rmult_lt_compat_l, root_lt; auto using in_map.
    + destruct (root_le _ _ (After _ (in_map person _ _ Place))) as [| ->];
        auto using Rmult_lt_compat_l.
  - intros i. specialize (Free i). specialize (Early i). specialize (Late i).
    rewrite without_iff, in_app_iff in *. simpl in Free. intuition lia.
  - intros j J. apply Open. rewrite Split. now right.
  - intros j J. unfold one_less, update. rewrite !Room', Nat.eqb_refl by easy.
    destruct (Nat.eqb_spec j f) as [->|]; simpl; lia.
Qed.

End InAGame.

(** Each facility, once for each of its seats. *)
Definition seat_list (k : list nat) := flat_map (fun j => repeat j (nth j k 0)) (seq 0 (length k)).

Lemma seat_list_howmany k P :
  howmany P (seat_list k) = tally (length k) (fun j => if P j then nth j k 0 else 0).
Proof.
  unfold seat_list. induction (length k) as [|m IH]; [easy|].
  rewrite seq_S, flat_map_app, howmany_app, IH. simpl. now rewrite app_nil_r, howmany_repeat.
Qed.

Lemma seat_list_length k : length (seat_list k) = list_sum k.
Proof.
  rewrite <- (howmany_negb (fun _ => true)), !seat_list_howmany. simpl.
  rewrite tally_list, tally_const. lia.
Qed.

Lemma seat_list_in k j : In j (seat_list k) <-> j < length k /\ 1 <= nth j k 0.
Proof.
  unfold seat_list. rewrite in_flat_map. split.
  - intros (i & ?%in_seq & H). rewrite (repeat_spec _ _ _ H). destruct (nth i k 0); [easy|lia].
  - intros []. exists j. rewrite in_seq. destruct (nth j k 0); simpl; intuition lia.
Qed.

(** Finitely many whole coordinates fit into the cube. *)
Lemma fit_in_cube d n (c : nat -> nat -> Z) :
  exists scale, (0 < scale)%R /\ in_cube d n (fun a i => 1 / 2 + scale * IZR (c a i))%R.
Proof.
  destruct (has_bound (fun p => Z.abs (c (fst p) (snd p))) (list_prod (seq 0 d) (seq 0 n)))
    as (b & Positive%IZR_lt & Bound).
  assert (Scale : (0 < / (2 * IZR b))%R) by (apply Rinv_0_lt_compat; lra).
  exists (/ (2 * IZR b))%R. split; [easy|]. intros a A i I.
  specialize (Bound (a, i) ltac:(apply in_prod; apply in_seq; lia)). apply IZR_lt in Bound.
  rewrite abs_IZR in Bound. apply Rabs_def2 in Bound. simpl in Bound.
  pose proof (Rinv_l (2 * IZR b) ltac:(lra)). nra.
Qed.

(** [coordinate a] embeds the points in the cube's space, and [site j] is where the mechanism
    puts facility [j]. *)
Lemma two_costs_unstable {point} (gap : point -> point -> Z) (coordinate : nat -> point -> Z)
    d k rows people site : let n := length people in
  0 < d -> settings d n k rows ->
  (forall p q, IZR (gap p q) = sum d (fun a => IZR (coordinate a p - coordinate a q) ^ 2)%R) ->
  (forall a j, a < d -> j < length k ->
     coordinate a (site j) = smallest (map (coordinate a) people) (nth j (rows a) 0)) ->
  two_costs gap people (map site (seat_list k)) -> ~ stable euclid d n k (percentiles n rows).
Proof.
  intros n D Settings Gap Site (cost & cost' & Play & Play' & Differ) Stable.
  set (person := fun i => nth i people (site 0)).
  destruct (fit_in_cube d n (fun a i => coordinate a (person i))) as (scale & Scale & X).
  set (x := fun a i => _) in X. set (g := euclid d n k x (percentiles n rows x)).
  assert (Y : forall a j, a < d -> j < length k ->
    percentiles n rows x a j = (1 / 2 + scale * IZR (coordinate a (site j)))%R).
  { intros a j A J. rewrite Site, smallest_ranked, map_length by easy.
    rewrite <- (ranked_map _ _ _ (fun c => 1 / 2 + scale * c)%R);
      [|intros; nra|now apply (setting_nth n k), J; apply Settings].
    apply ranked_ext. intros i I. unfold x, person.
    now rewrite (nth_indep _ 0%Z (coordinate a (site 0))), map_nth by now rewrite map_length. }
  assert (Equilibrium : forall c, play gap people (map site (seat_list k)) c ->
    exists s, nash g s /\ (INR (length (seat_list k)) * reach g - scale * c)%R = welfare g s).
  { intros c H. apply yields_nash.
    apply (play_yields gap g person site scale) with (5 := H) (waiting := seq 0 n); try easy.
    - apply euclid_playable; [apply (Settings 0 D)|easy|now apply plane_sites_in_cube_proof].
    - intros p s. apply le_IZR. rewrite Gap. apply sum_nonneg. intros. apply pow2_ge_0.
    - intros i j I J. unfold root. rewrite <- (sqrt_pow2 scale), <- sqrt_mult_alt by nra.
      rewrite Gap, <- sum_scale. apply (f_equal sqrt), sum_ext. intros a A.
      rewrite Y, minus_IZR by easy. unfold x. lra.
    - symmetry. apply map_nth_seq.
    - apply seq_increasing.
    - intros i. rewrite in_seq. simpl. lia.
    - now intros j ?%seat_list_in.
    - intros j J. now rewrite seat_list_howmany, tally_single. }
  apply Equilibrium in Play as (s & Ns & Ws), Play' as (t & Nt & Wt).
  specialize (Stable x s t X Ns Nt). fold g in Stable. apply Differ. nra.
Qed.

(** * From one unstable mechanism to another

    In the plane, a mechanism is a list of single seats, each given by its two ranks. It stays
    unstable if an axis is mirrored or the axes are swapped. It also stays unstable with one more
    agent, who either stands on a new seat or is too far away to matter. *)

From CFLP Require Export Plays.
Open Scope nat_scope.

Notation spot := (nat * nat)%type.

Definition gap (p q : Z * Z) : Z :=
  ((fst p - fst q) * (fst p - fst q) + (snd p - snd q) * (snd p - snd q))%Z.

Lemma gap_nonneg p q : (0 <= gap p q)%Z.
Proof. apply Z.add_nonneg_nonneg; apply Z.square_nonneg. Qed.

(** Where the mechanism puts the seat whose ranks are [s]. *)
Definition site (people : list (Z * Z)) (s : spot) :=
  (smallest (map fst people) (fst s), smallest (map snd people) (snd s)).

Definition unstable n (seats : list spot) :=
  exists people, length people = n /\ two_costs gap people (map (site people) seats).

(** The standing assumptions: fewer seats than agents, and ranks from 1 to [n]. *)
Definition fits n (seats : list spot) :=
  length seats < n /\ forall s, In s seats -> 1 <= fst s <= n /\ 1 <= snd s <= n.

(** Along [axis], there are seats on both sides of a cut after rank [c]. *)
Definition splits c (axis : spot -> nat) seats :=
  Exists (fun s => axis s <= c) seats /\ Exists (fun s => c < axis s) seats.

Lemma splits_map c axis f seats :
  splits c axis (map f seats) <-> splits c (fun s => axis (f s)) seats.
Proof. unfold splits. now rewrite !Exists_map. Qed.

Lemma splits_iff c axis seats :
  splits c axis seats <-> exists s t, In s seats /\ In t seats /\ axis s <= c < axis t.
Proof.
  unfold splits. rewrite !Exists_exists.
  split; [intros [(s & ? & ?) (t & ? & ?)]|intros (s & t & ? & ? & ? & ?)]; eauto 6.
Qed.

Lemma unstable_permuted n seats seats' :
  Permutation seats' seats -> unstable n seats -> unstable n seats'.
Proof.
  intros Same (people & N & Two). exists people. split; [easy|].
  revert Two. now apply two_costs_permuted, Permutation_map.
Qed.

Lemma fits_permuted n seats seats' : Permutation seats seats' -> fits n seats -> fits n seats'.
Proof. intros Same [Few Range]. split; [|intros s]; rewrite <- Same; auto. Qed.

(** ** Symmetries *)

Lemma two_costs_moved f people seats : (forall p q, gap (f p) (f q) = gap p q) ->
  two_costs gap people seats -> two_costs gap (map f people) (map f seats).
Proof.
  intros Rigid.
  enough (forall c, play gap people seats c -> play gap (map f people) (map f seats) c)
    by (intros (c & c' & ? & ? & ?); exists c, c'; auto).
  induction 1 as [|before p after seats s rest cost Split]; [constructor|].
  rewrite map_app, <- Rigid.
  apply play_seat with (map f rest); [now rewrite Split|..|now rewrite <- map_app];
    intros ? (? & <- & ?)%in_map_iff; rewrite !Rigid; auto.
Qed.

Definition swap {A} (s : A * A) := (snd s, fst s).

Lemma unstable_swapped n seats : unstable n (map swap seats) -> unstable n seats.
Proof.
  intros (people & N & Two%(two_costs_moved swap)); [|unfold gap; simpl; lia].
  exists (map swap people). split; [now rewrite map_length|]. rewrite !map_map in Two.
  erewrite map_ext with (l := seats); [exact Two|]. intros s. unfold site. now rewrite !map_map.
Qed.

Lemma fits_swapped n seats : fits n seats -> fits n (map swap seats).
Proof.
  intros [Few Range]. split; [now rewrite map_length|].
  now intros ? (s & <- & ?%Range)%in_map_iff.
Qed.

(** Each flag says whether its axis is mirrored. *)
Definition flipped n (flip : bool) r := if flip then S n - r else r.
Definition mirror n flip flip' (s : spot) := (flipped n flip (fst s), flipped n flip' (snd s)).
Definition mirror_point (flip flip' : bool) (p : Z * Z) :=
  (if flip then - fst p else fst p, if flip' then - snd p else snd p)%Z.

Lemma unstable_mirrored flip flip' n seats :
  fits n seats -> unstable n (map (mirror n flip flip') seats) -> unstable n seats.
Proof.
  intros [_ Range] (people & <- & Two%(two_costs_moved (mirror_point flip flip')));
    [|unfold gap; destruct flip, flip'; simpl; lia].
  exists (map (mirror_point flip flip') people). split; [now rewrite map_length|].
  rewrite !map_map in Two. erewrite map_ext_in with (l := seats); [exact Two|].
  intros s ?%Range. unfold site. rewrite !map_map. unfold mirror_point, mirror. cbn [fst snd].
  f_equal; [destruct flip|destruct flip']; try reflexivity;
    rewrite <- (map_map _ Z.opp), smallest_mirrored; now rewrite map_length.
Qed.

Lemma fits_mirrored flip flip' n seats : fits n seats -> fits n (map (mirror n flip flip') seats).
Proof.
  intros [Few Range]. split; [now rewrite map_length|].
  intros ? (s & <- & ?%Range)%in_map_iff. destruct flip, flip'; cbn [mirror flipped fst snd]; lia.
Qed.

(** ** One more agent

    The new agent repeats the coordinate of rank [a] on the first axis, and [b] on the second. *)

Definition merge a b (s : spot) := (merged a (fst s), merged b (snd s)).

Lemma merged_spec a r : r <= a /\ merged a r = r \/ a < r /\ merged a r = r - 1.
Proof. unfold merged. compare_nats; lia. Qed.

Lemma fits_merged n a b seats : 1 <= a <= n -> 1 <= b <= n -> length seats < n ->
  (forall s, In s seats -> 1 <= fst s <= S n /\ 1 <= snd s <= S n) ->
  fits n (map (merge a b) seats).
Proof.
  intros A B Few Range. split; [now rewrite map_length|].
  intros ? (s & <- & ?%Range)%in_map_iff. simpl. unfold merged. compare_nats; lia.
Qed.

(** A new seat goes to a new agent who stands on it and is first in priority. *)
Lemma add_resident n a b s seats : fits (S n) (s :: seats) ->
  1 <= a <= n -> 1 <= b <= n -> merge a b s = (a, b) ->
  unstable n (map (merge a b) seats) -> unstable (S n) (s :: seats).
Proof.
  intros [_ Range] A B Home (people & <- & Two). set (home := site people (a, b)).
  exists (home :: people). split; [easy|].
  rewrite (map_ext_in _ (fun t => site people (merge a b t))).
  - rewrite map_map in Two. cbn [map]. rewrite Home. fold home.
    apply two_costs_first; [| |easy]; intros; replace (gap home home) with 0%Z by (unfold gap; lia);
      apply gap_nonneg.
  - intros t ?%Range. unfold site. simpl. now rewrite !smallest_doubled by now rewrite map_length.
Qed.

(** If no seat has the top rank on the second axis, it can go to an agent who is never seated. *)
Lemma add_outsider n a seats : fits (S n) seats -> (forall s, In s seats -> snd s <= n) ->
  1 <= a <= n -> unstable n (map (merge a n) seats) -> unstable (S n) seats.
Proof.
  intros [_ Range] Low A (people & N & cost & cost' & Play & Play' & Differ).
  set (sites := map (site people) _) in *.
  destruct (has_bound (fun '(p, s) => gap p s + snd s)%Z (list_prod people sites))
    as (top & _ & Top).
  set (far := (smallest (map fst people) a, Z.max top (smallest (map snd people) n))).
  assert (Far : forall p s, In p people -> In s sites -> (gap p s < gap far s)%Z).
  { intros p s P S. specialize (Top _ (in_prod _ _ _ _ P S)). pose proof (gap_nonneg p s).
    assert (gap p s < snd far - snd s)%Z by (simpl in *; lia).
    unfold gap at 2. pose proof (Z.square_nonneg (fst far - fst s)). clearbody far. nia. }
  exists (far :: people). split; [simpl; lia|]. replace (map _ seats) with sites.
  - exists cost, cost'. auto using play_outsider.
  - unfold sites. rewrite map_map. apply map_ext_in. intros s S.
    specialize (Range s S). specialize (Low s S). unfold site. simpl.
    rewrite smallest_doubled, smallest_below_top by (rewrite map_length, N; lia).
    do 2 f_equal. pose proof (merged_spec n (snd s)). lia.
Qed.

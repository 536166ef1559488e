(** * Where everyone stands, so that a lie pays

    The liar stands between two rows of rivals, 0.4 from each. Every facility lies in a row, and
    enough rivals of that row, its holders, pick it to fill it. The lie slides one facility along
    its row, away from the liar, and faster away from one of its holders.

    There are [N + 1] agents. The rivals are numbered from 0 to [N - 1], skipping the liar. *)

From CFLP Require Export Cube.
Open Scope nat_scope.

(** ** One agent among rivals *)

(** The liar [i] has the value [own], and rival [t] the value [rivals t]. *)
Definition rival i a := if a <? i then a else a - 1.
Definition among {A} i (own : A) (rivals : nat -> A) := update (fun a => rivals (rival i a)) i own.

Lemma count_among N i own P : i <= N ->
  count (S N) (among i own P) = count N P + if own then 1 else 0.
Proof.
  induction 1 as [|N L IH]; rewrite count_S.
  - f_equal; [apply count_ext; intros|]; unfold among, update, rival; compare_nats; easy || lia.
  - rewrite IH, count_S. unfold among, update, rival. compare_nats; try lia.
    replace (S N - 1) with N by lia. lia.
Qed.

Lemma among_cases {A B} (Q : A -> B -> Prop) N i u v f g : i <= N ->
  Q u v -> (forall t, t < N -> Q (f t) (g t)) ->
  forall a, a < S N -> Q (among i u f a) (among i v g a).
Proof.
  intros I Own Rivals a L. unfold among, update, rival. compare_nats; auto; apply Rivals; lia.
Qed.

Lemma among_own {A} i (own : A) f : among i own f i = own.
Proof. unfold among, update. now rewrite Nat.eqb_refl. Qed.

Lemma among_in_unit N i own f : i <= N -> (0 <= own <= 1)%R -> (forall t, 0 <= f t <= 1)%R ->
  in_unit (S N) (among i own f).
Proof. intros I Own Rivals a _. unfold among, update. now destruct (a =? i). Qed.

(** Rank [r] has a coordinate of at most [c] if [r] agents do, and of at least [c] if fewer than
    [r] agents are excepted. [P] marks those rivals, and [b] the liar. *)
Lemma among_upper N i own f r c P (b : bool) : i <= N ->
  1 <= r <= count N P + (if b then 1 else 0) ->
  (b = true -> own <= c)%R -> (forall t, P t = true -> f t <= c)%R ->
  (ranked (S N) (among i own f) r <= c)%R.
Proof.
  intros I R Own Rivals. apply (ranked_upper _ _ _ _ (among i b P)); [now rewrite count_among|].
  apply (among_cases (fun b v => b = true -> v <= c)%R); auto.
Qed.

Lemma among_lower N i own f r c P (b : bool) : i <= N ->
  count N P + (if b then 1 else 0) < r <= S N ->
  (b = false -> c <= own)%R -> (forall t, P t = false -> c <= f t)%R ->
  (c <= ranked (S N) (among i own f) r)%R.
Proof.
  intros I R Own Rivals. apply (ranked_lower _ _ _ _ (among i b P)); [now rewrite count_among|].
  apply (among_cases (fun b v => b = false -> c <= v)%R); auto.
Qed.

Lemma count_all N : count N (fun _ => true) = N.
Proof. unfold count. rewrite tally_const. lia. Qed.

(** ** The holders *)

(** The facility that rival [t] holds. Past the last seat, this is [length k], for none. *)
Fixpoint holds (k : list nat) t :=
  match k with [] => 0 | c :: rest => if t <? c then 0 else S (holds rest (t - c)) end.

Lemma count_holders k : forall N j, list_sum k <= N -> j < length k ->
  count N (fun t => holds k t =? j) = nth j k 0.
Proof.
  induction k as [|c k IH]; simpl; intros N j Enough J; [lia|].
  replace N with (c + (N - c)) by lia. unfold count. rewrite tally_split. destruct j as [|j].
  - rewrite (tally_zero (N - c)), (tally_ext c _ (fun _ => 1)), tally_const; [lia|..];
      intros t T; destruct (Nat.ltb_spec t c), (Nat.ltb_spec (c + t) c); easy || lia.
  - rewrite <- (IH (N - c) j), (tally_zero c) by (lia || now intros t ->%Nat.ltb_lt).
    apply tally_ext. intros t _. replace (c + t - c) with t by lia.
    destruct (Nat.ltb_spec (c + t) c); [lia|easy].
Qed.

Lemma some_holder N k ranks j : setting (S N) k ranks -> j < length k ->
  exists t, t < N /\ holds k t = j.
Proof.
  intros Setting J. destruct (setting_nth _ _ _ j Setting J) as [Seats _].
  rewrite <- (count_holders k N) in Seats by (easy || apply le_S_n, Setting).
  apply tally_pos in Seats as (t & T & E). exists t. revert E. compare_nats; easy.
Qed.

(** ** Across the rows *)

Lemma last_crossing (f : nat -> nat) n : f n < n -> exists u, u < n /\ u <= f u /\ f (S u) <= u.
Proof.
  induction n as [|n IH]; intros Less; [lia|].
  destruct (le_lt_dec n (f n)) as [|(u & ?)%IH]; [exists n|exists u]; lia.
Qed.

(** The liar stands at 0.4, and each facility at 0 or 0.8, with its holders. The low row takes [u]
    rivals, where [u] is the last rank up to which there are at least as many seats as ranks. *)
Lemma across_rows N k ranks i : setting (S N) k ranks -> i <= N ->
  exists row : nat -> R, (forall j, row j = 0 \/ row j = 0.8)%R /\ forall j, j < length k ->
    percentile (S N) ranks (among i 0.4%R (fun t => row (holds k t))) j = row j.
Proof.
  intros Setting I. set (low := fun u t => nth (holds k t) ranks 0 <=? u).
  destruct (last_crossing (fun u => count N (low u)) (S N)) as (u & U & Enough & Exact).
  { apply le_n_S, count_at_most. }
  assert (Grows : forall t, t < N -> low u t = true -> low (S u) t = true).
  { intros t _. unfold low. compare_nats; lia. }
  pose proof (count_le _ _ _ Grows) as Monotone.
  exists (fun j => if nth j ranks 0 <=? u then 0%R else 0.8%R).
  split; [intros j; compare_nats; auto|]. intros j J.
  destruct (setting_nth _ _ _ j Setting J) as [_ Rank].
  assert (nth j ranks 0 <> S u).
  { intros E. destruct (some_holder _ _ _ j Setting J) as (t & T & <-).
    enough (count N (low u) < count N (low (S u))) by lia.
    apply (count_lt _ _ _ t); auto; unfold low; compare_nats; lia. }
  unfold percentile. destruct (Nat.leb_spec (nth j ranks 0) u); apply Rle_antisym;
    [ apply among_upper with (P := low u) (b := false)
    | apply among_lower with (P := fun _ => false) (b := false); rewrite ?count_none by easy
    | apply among_upper with (P := fun _ => true) (b := true); rewrite ?count_all
    | apply among_lower with (P := low u) (b := true) ];
    try lia; unfold low; intros *; compare_nats; easy || lra.
Qed.

(** ** Along the rows *)

(** Holders are ahead of the liar at the honest sites. Once the liar reports 0.5, the [target] is
    at 0.5: near the liar, and far from its holder [t0] and from all who hold nothing. *)
Definition slides N k ranks i target t0 (own : R) (f : nat -> R) :=
  (0 <= own <= 1)%R /\ (forall t, 0 <= f t <= 1)%R /\ ((own - 0.5) ^ 2 <= 0.15 ^ 2)%R /\
  percentile (S N) ranks (among i 0.5%R f) target = 0.5%R /\
  (forall t, t = t0 \/ length k <= holds k t -> f t = 0%R \/ f t = 1%R) /\
  forall t j, holds k t < length k -> j < length k ->
    let y := percentile (S N) ranks (among i own f) j in
    ((f t - y) ^ 2 < (own - y) ^ 2 + 0.4 ^ 2)%R.

Lemma count_outside N a b : a <= b <= N -> count N (fun t => (t <? a) || (b <=? t)) = N - (b - a).
Proof.
  intros [L U]. enough (count N (fun t => (t <? a) || (b <=? t)) = min N a + (N - b)) by lia.
  clear U. induction N; [easy|]. rewrite count_S, IHN. compare_nats; cbn [orb]; lia.
Qed.

(** If the lowest rank is not the last, the liar takes it, at 0.65. The rivals of higher rank,
    [t0] among them, stand at 1. Of the rest, holders stand at 0.5 and the others at 0. *)
Lemma slide_left N k ranks i target t0 : setting (S N) k ranks -> i <= N -> t0 < N ->
  target < length k -> nth target ranks 0 <= N ->
  (forall j, j < length k -> nth target ranks 0 <= nth j ranks 0) ->
  exists own f, slides N k ranks i target t0 own f.
Proof.
  intros Setting I T0 Target Inner Lowest.
  destruct (setting_nth _ _ _ _ Setting Target) as [_ Rank]. set (r := nth target ranks 0) in *.
  set (first := min t0 (r - 1)). set (left := fun t => (t <? first) || (first + (S N - r) <=? t)).
  assert (Left : count N left = r - 1) by (unfold left; rewrite count_outside; lia).
  set (f := fun t => if left t then if holds k t <? length k then 0.5%R else 0%R else 1%R).
  assert (Unit : forall t, (0 <= f t <= 1)%R).
  { intros t. unfold f. destruct (left t); compare_nats; lra. }
  exists 0.65%R, f. split; [lra|]. split; [easy|]. split; [lra|]. split; [|split].
  - unfold percentile. fold r. apply Rle_antisym;
      [apply among_upper with (P := left) (b := true)
      |apply among_lower with (P := left) (b := false)];
      try (lia || lra); unfold f; intros t ->; compare_nats; lra.
  - intros t [->|None]; unfold f.
    + replace (left t0) with false; [auto|]. unfold left. compare_nats; easy || lia.
    + destruct (left t); compare_nats; auto; lia.
  - intros t j Holder%Nat.ltb_lt J y. specialize (Lowest j J).
    destruct (setting_nth _ _ _ _ Setting J) as [_ ?].
    assert (0.65 <= y)%R.
    { apply among_lower with (P := left) (b := false); try (lia || lra).
      unfold f. intros ? ->. lra. }
    assert (y <= 1)%R by (apply (percentile_in_unit _ k); auto; apply among_in_unit; auto; lra).
    unfold f. rewrite Holder. destruct (left t); nra.
Qed.

(** If every facility has the last rank, the liar takes it, at 0.35, with all rivals at 0. *)
Lemma slide_right N k ranks i target t0 : i <= N -> target < length k ->
  (forall j, j < length k -> nth j ranks 0 = S N) ->
  exists own f, slides N k ranks i target t0 own f.
Proof.
  intros I Target Last.
  assert (Site : forall own j, (0 <= own)%R -> j < length k ->
    percentile (S N) ranks (among i own (fun _ => 0%R)) j = own).
  { intros own j Own J. unfold percentile. rewrite Last by easy. apply Rle_antisym;
      [apply among_upper with (P := fun _ => true) (b := true)
      |apply among_lower with (P := fun _ => true) (b := false)];
      rewrite ?count_all; easy || lia || lra. }
  exists 0.35%R, (fun _ => 0%R). repeat split; cbv zeta; intros; rewrite ?Site; auto; lra.
Qed.

Lemma along_rows N k ranks i : setting (S N) k ranks -> i <= N ->
  exists t0 own f, t0 < N /\ holds k t0 < length k /\ slides N k ranks i (holds k t0) t0 own f.
Proof.
  intros Setting I.
  destruct (least_by (fun j j' => nth j ranks 0 <= nth j' ranks 0) (seq 0 (length k)))
    as (target & [_ Target]%in_seq & Least); try (intros; lia).
  { destruct k; [now destruct Setting|easy]. }
  assert (Lowest : forall j, j < length k -> nth target ranks 0 <= nth j ranks 0).
  { intros j J. apply Least, in_seq. lia. }
  destruct (some_holder _ _ _ _ Setting Target) as (t0 & T0 & <-).
  enough (exists own f, slides N k ranks i (holds k t0) t0 own f) as (own & f & ?) by eauto 6.
  destruct (le_lt_dec (nth (holds k t0) ranks 0) N); [now apply slide_left|].
  apply slide_right; [easy..|]. intros j J. specialize (Lowest j J).
  pose proof (setting_nth _ _ _ _ Setting J). lia.
Qed.

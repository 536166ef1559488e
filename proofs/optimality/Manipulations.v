(** * What truthfulness asks of any mechanism for two equal facilities

    Two rules come from choosing the others' picks well: [no_nearer_site] and [no_way_out]. The
    rest of the file applies the first to agents who move one after another. *)

From Coq Require Import FunctionalExtensionality.
From CFLP Require Export TruthfulBound.
Open Scope nat_scope.

(** The [l] agents from [c] on have moved to [v]. *)
Fixpoint moved (x : nat -> R) c l v :=
  match l with O => x | S l => update (moved x c l v) (c + l) v end.

Lemma moved_at x c l v b : moved x c l v b = if (c <=? b) && (b <? c + l) then v else x b.
Proof.
  induction l as [|l IH]; cbn [moved]; unfold update; rewrite ?IH; compare_nats; (easy || lia).
Qed.

Lemma update_unit n x b v : in_unit n x -> (0 <= v <= 1)%R -> in_unit n (update x b v).
Proof. intros X V i I. unfold update. destruct (i =? b); auto. Qed.

Lemma moved_unit n x c l v : in_unit n x -> (0 <= v <= 1)%R -> in_unit n (moved x c l v).
Proof. intros X V. induction l; [easy|now apply update_unit]. Qed.

Lemma update_back (x : nat -> R) b v : update (update x b v) b (x b) = x.
Proof. extensionality i. unfold update. compare_nats; now subst. Qed.

Lemma update_self (x : nat -> R) b v : update x b v b = v.
Proof. unfold update. now rewrite Nat.eqb_refl. Qed.

Section Rules.
Variables (n k : nat) (M : mechanism).
Hypothesis Seats : 1 <= k.
Hypothesis Inside : stays_in_unit n [k; k] M.
Hypothesis Truthful : absolutely_truthful n [k; k] M.

Local Lemma k_seats x y j : j < 2 -> capacity (line n [k; k] x y) j = k.
Proof. destruct j as [|[|]]; (easy || lia). Qed.

(** The [k] agents from [c] on are ahead of [i] at the site [v]. *)
Definition fills (x : nat -> R) c v i := c + k <= n /\ forall b, c <= b < c + k ->
  (Rabs (x b - v) < Rabs (x i - v))%R \/ x b = x i /\ b < i.

Local Lemma no_seat x y s i j c : j < 2 -> fills x c (y j) i ->
  (forall b, c <= b < c + k -> s b = j) -> utility (line n [k; k] x y) (update s i j) i = 0%R.
Proof.
  intros J [Enough Ahead] Picks. rewrite utility_update, k_seats by easy.
  enough (k <= queue (line n [k; k] x y) s j i) by (compare_nats; [lia|easy]).
  unfold queue, count. cbn [agents line].
  assert (Before : forall b, c <= b < c + k -> ahead (line n [k; k] x y) j b i = true).
  { intros b [|[Same]]%Ahead; apply ahead_iff; simpl; [|rewrite Same]; auto. }
  set (g := line n [k; k] x y) in *. replace n with (c + (k + (n - c - k))) by lia.
  rewrite !tally_split, (tally_ext k _ (fun _ => 1)), tally_const; [lia|].
  intros b B. now rewrite Picks, Nat.eqb_refl, Before by lia.
Qed.

(** Let all others avoid facility [j]. The truth gives a site as near as a lie gives [j], and if
    that is the other facility, the others cannot fill it. *)
Lemma no_nearer_site x i report j : in_unit n x -> i < n -> (0 <= report <= 1)%R -> j < 2 ->
  exists j', j' < 2 /\ (Rabs (x i - M x j') <= Rabs (x i - M (update x i report) j))%R /\
    forall c, fills x c (M x j') i -> j' = j.
Proof.
  intros X I Report J. pose proof (X i I) as Place. pose proof (Inside x X j J) as Site.
  destruct (Rle_lt_dec 1 (Rabs (x i - M (update x i report) j))) as [Far|Near].
  { exists j. repeat split; [easy|]. apply Rle_trans with (2 := Far). clear Far. piecewise. }
  destruct (honest_pick _ _ i (fun _ => 1 - j) j (Truthful x i report X I Report))
    as (j' & J' & Enough); [intros a _; cbn -[Nat.sub]; lia|easy|].
  change (j' < 2) in J'. rewrite first_in_line in Enough; [|now rewrite k_seats|lia].
  exists j'. repeat split; [easy| |].
  - rewrite utility_update in Enough. destruct (_ <? _); simpl in Enough; lra.
  - intros c Filled. destruct (Nat.eq_dec j' j); [easy|].
    rewrite (no_seat _ _ _ i j' c) in Enough; [simpl in Enough; lra|easy..|lia].
Qed.

(** If 2k agents at [p] are nearer than [i] to both sites, no lie gives a site nearer to [i]. *)
Lemma no_way_out x i report j c p : in_unit n x -> i < n -> (0 <= report <= 1)%R -> j < 2 ->
  c + 2 * k <= n -> (forall b, c <= b < c + 2 * k -> x b = p) ->
  both (fun v => Rabs (p - v) < Rabs (x i - v))%R (M x) ->
  (Rabs (p - M (update x i report) j) <= Rabs (x i - M (update x i report) j))%R.
Proof.
  intros X I Report J Room Crowd Blocked. apply Rnot_lt_le. intros Nearer.
  assert (Rabs (p - M (update x i report) j) <= 1)%R.
  { pose proof (Inside _ (update_unit n x i report X Report) j J). pose proof (X c ltac:(lia)).
    rewrite <- (Crowd c) by lia. clear Nearer. piecewise. }
  set (s := fun a => if (c <=? a) && (a <? c + k) then j else 1 - j).
  destruct (honest_pick _ _ i s j (Truthful x i report X I Report)) as (j' & J' & Enough);
    [intros a _; unfold s; destruct (_ && _); cbn -[Nat.sub]; lia|easy|].
  change (j' < 2) in J'.
  rewrite first_in_line, (no_seat _ _ s i j' (if j' =? j then c else c + k)) in Enough;
    rewrite ?k_seats; try easy.
  - simpl in Enough. lra.
  - split; [compare_nats; lia|]. intros b B. left.
    rewrite (Crowd b); [now apply Blocked|revert B; compare_nats; lia].
  - intros b. unfold s. compare_nats; cbn [andb]; lia.
  - intros b Pick. simpl. rewrite (Crowd b); [easy|].
    revert Pick. unfold s. compare_nats; cbn [andb]; lia.
Qed.

(** An agent who stands with [k] earlier ones cannot bring either facility nearer. *)
Lemma late_in_a_crowd x i report j c : in_unit n x -> (0 <= report <= 1)%R -> j < 2 ->
  c + k <= i < n -> (forall b, c <= b < c + k -> x b = x i) ->
  (Rabs (x i - M x j) <= Rabs (x i - M (update x i report) j))%R.
Proof.
  intros X Report J Late Crowd.
  destruct (no_nearer_site x i report j) as (j' & _ & Near & Same); try easy.
  rewrite (Same c) in Near; [easy|]. split; [lia|]. right. split; [auto|lia].
Qed.

(** So agents who leave the first [k] at 0 lower no site, *)
Lemma leaving_0 x c l v j : in_unit n x -> (0 <= v <= 1)%R -> j < 2 -> k <= c -> c + l <= n ->
  (forall b, b < c + l -> x b = 0%R) -> (M x j <= M (moved x c l v) j)%R.
Proof.
  intros X V J Late. induction l as [|l IH]; intros Room Crowd; [apply Rle_refl|].
  eapply Rle_trans; [apply IH; [lia|intros; apply Crowd; lia]|].
  pose proof (moved_unit n x c l v X V) as Z. cbn [moved].
  assert (Stays : forall b, b < c \/ b = c + l -> moved x c l v b = 0%R).
  { intros b B. rewrite moved_at, Crowd by lia. compare_nats; (easy || lia). }
  generalize (Inside _ Z j J), (Inside _ (update_unit n _ (c + l) v Z V) j J),
    (late_in_a_crowd _ (c + l) v j 0 Z V J ltac:(lia) ltac:(intros; now rewrite !Stays by lia)).
  rewrite Stays by lia. intros. piecewise.
Qed.

(** nor do agents who join [k] earlier ones at 1. *)
Lemma joining_1 x c l j e : in_unit n x -> j < 2 -> e + k <= c -> c + l <= n ->
  (forall b, e <= b < e + k -> x b = 1%R) -> (M x j <= M (moved x c l 1) j)%R.
Proof.
  intros X J Late Room Crowd. induction l as [|l IH]; [apply Rle_refl|].
  eapply Rle_trans; [apply IH; lia|]. clear IH.
  pose proof (moved_unit n x c l 1 X ltac:(lra)) as Z.
  pose proof (moved_unit n x c (S l) 1 X ltac:(lra)) as Z'.
  assert (There : forall b, e <= b < e + k \/ b = c + l -> moved x c (S l) 1 b = 1%R).
  { intros b B. rewrite moved_at. compare_nats; (easy || apply Crowd; lia). }
  generalize (Inside _ Z j J), (Inside _ Z' j J),
    (late_in_a_crowd _ (c + l) _ j e Z' (Z (c + l) ltac:(lia)) J ltac:(lia)
       ltac:(intros; now rewrite !There by lia)).
  rewrite There by lia. cbn [moved]. rewrite update_back. intros. piecewise.
Qed.

(** Agents who move to a site keep a facility there. *)
Lemma joining_a_site x c l j : in_unit n x -> j < 2 -> c + l <= n ->
  exists j', j' < 2 /\ M (moved x c l (M x j)) j' = M x j.
Proof.
  intros X J. pose proof (Inside x X j J) as V.
  induction l as [|l IH]; intros Room; [now exists j|].
  destruct IH as (j1 & J1 & Site); [lia|].
  pose proof (moved_unit n x c l _ X V (c + l) ltac:(lia)) as Back.
  destruct (no_nearer_site _ (c + l) _ j1 (moved_unit n x c (S l) _ X V) ltac:(lia) Back J1)
    as (j' & J' & Near & _).
  exists j'. split; [easy|]. cbn [moved] in *. rewrite update_back, update_self, Site in Near.
  piecewise.
Qed.

End Rules.

(** ** Losing on the walk *)

(** A loss of [d] on all seats but one of a facility costs a factor of [q]. *)
Definition costs k d (q : Q) :=
  (0 <= Q2R q /\ Q2R q * (2 * INR k - (INR k - 1) * d) <= 2 * INR k)%R.

Lemma one_site_away n k M q d a t j : 1 <= k -> 3 * k <= n -> costs k d q -> a < n ->
  (0 <= t <= 1)%R -> j < 2 -> away n a d (M (walk a t) j) -> loses_factor n [k; k] M q.
Proof.
  intros Seats Spare Costs A T J Away.
  apply (loss_on_the_walk n [k; k] M q a t (only j d)); try (easy || simpl; lia).
  - rewrite ceiling_only by easy.
    replace (nth j [k; k] 0) with k by (destruct j as [|[|]]; (easy || lia)).
    simpl list_sum. rewrite !plus_INR. unfold costs in Costs. simpl. lra.
  - intros l _. now apply away_only.
Qed.

(** For a factor below 4k / (3k + 1), some [d] below 1/2 will do. *)
Lemma below_a_half k q : 1 <= k -> (0 <= q < (4 * k) // (3 * k + 1))%Q ->
  exists d, (1 / 4 <= d < 1 / 2)%R /\ costs k d q.
Proof.
  intros Seats [Positive%Qle_Rle Below%Qlt_Rlt].
  rewrite RMicromega.Q2R_0 in Positive. rewrite Q2R_fraction, plus_INR, !mult_INR in Below by lia.
  pose proof (le_INR _ _ Seats) as Size. simpl in Below, Size.
  apply (Rmult_lt_compat_r (3 * INR k + 1)) in Below; [|lra].
  replace (_ / _ * _)%R with (4 * INR k)%R in Below by (field; lra).
  assert (exists e, 4 * INR k - Q2R q * (3 * INR k + 1) = 16 * INR k * e)%R as (e & Room)
    by (exists ((4 * INR k - Q2R q * (3 * INR k + 1)) / (16 * INR k))%R; field; lra).
  assert (0 < e <= 1 / 4 /\ Q2R q <= 2)%R by (repeat split; nra).
  exists (1 / 2 - e)%R. split; [lra|]. split; [easy|].
  assert (Q2R q * (INR k - 1) <= 2 * INR k)%R by nra. nra.
Qed.

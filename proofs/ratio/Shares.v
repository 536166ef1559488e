(** * A cut's welfare, from the seats on the left of its two steps

    A placement matters only through [A], its seats at 0, and [B], its seats at 0 and 1/2. *)

From Coq Require Export ZifyNat.
From CFLP Require Export Cuts.
Open Scope nat_scope.

(** The seats of the facilities [j] with [f j <= t]. *)
Definition seats_to (k : list nat) (f : nat -> nat) (t : nat) : nat :=
  tally (length k) (fun j => if f j <=? t then nth j k 0 else 0).

(** The mechanism's seats at ranks up to [t]. *)
Definition seats (k ranks : list nat) : nat -> nat := seats_to k (fun j => nth j ranks 0).

(** Some facilities have [A] seats together, and with some more they have [B]. *)
Definition splits (k : list nat) (A B : nat) :=
  exists f a b, a <= b /\ A = seats_to k f a /\ B = seats_to k f b.

Definition share (k : list nat) (A : nat) := splits k A A.

(** The seats fillable without crossing a step, with [a] agents and [A] seats before it. *)
Definition seated (n K a A : nat) : nat := min a A + min (n - a) (K - A).

(** Twice the welfare: each step costs what must cross it, or the middle lacks agents. *)
Definition doubled (n K a b A B : nat) : nat :=
  min (seated n K a A + seated n K b B) (2 * K + (b - a) - (B - A)).

(** Both are minima of linear functions. In this form [lia] has few cases to try. *)
Lemma seated_spec n K a A : K <= n /\ a <= n /\ A <= K -> let s := seated n K a A in
  s <= K /\ s + A <= a + K /\ s + a <= A + n /\ (s = K \/ s + A = a + K \/ s + a = A + n).
Proof. unfold seated. lia. Qed.

Lemma doubled_spec n K a b A B : a <= b /\ A <= B <= K ->
  let d := doubled n K a b A B in let s := seated n K a A + seated n K b B in
  d <= s /\ d + B + a <= 2 * K + A + b /\ (d = s \/ d + B + a = 2 * K + A + b).
Proof. unfold doubled. lia. Qed.

Ltac welfare_lia := repeat match goal with
  | |- context [doubled ?n ?K ?a ?b ?A ?B] =>
      generalize (doubled_spec n K a b A B ltac:(lia)); generalize (doubled n K a b A B); intro
  | |- context [seated ?n ?K ?a ?A] =>
      generalize (seated_spec n K a A ltac:(lia)); generalize (seated n K a A); intro
  end; cbv zeta; lia.

Lemma points_welfare_doubled n K a b A B : K < n -> a <= b <= n -> A <= B <= K ->
  points_welfare a (b - a) (n - b) A (B - A) (K - B) = doubled n K a b A B.
Proof.
  intros. unfold points_welfare.
  remember (b - a) as c1. remember (n - b) as c2. remember (B - A) as r1. remember (K - B) as r2.
  assert (b = a + c1 /\ n = b + c2 /\ B = A + r1 /\ K = B + r2) by lia.
  clear Heqc1 Heqc2 Heqr1 Heqr2.
  destruct (Nat.min_spec a A) as [(? & ->)|(? & ->)], (Nat.min_spec c2 r2) as [(? & ->)|(? & ->)],
    (Nat.min_spec c1 r1) as [(? & ->)|(? & ->)]; try (exfalso; lia);
    rewrite ?(proj2 (Nat.sub_0_le r1 c1)), ?(proj2 (Nat.sub_0_le c1 r1)), ?Nat.min_0_l by lia;
    welfare_lia.
Qed.

Lemma seated_le n K a A : A <= K -> seated n K a A <= K.
Proof. unfold seated. lia. Qed.

Lemma doubled_le n K a b A B : A <= B <= K -> doubled n K a b A B <= 2 * K.
Proof.
  intros. pose proof (seated_le n K a A). pose proof (seated_le n K b B). unfold doubled. lia.
Qed.

Lemma doubled_split n K a A : A <= K -> doubled n K a a A A = 2 * seated n K a A.
Proof. pose proof (seated_le n K a A). unfold doubled. lia. Qed.

(** Moving one agent between neighbouring points changes the doubled welfare by at most 1. *)
Lemma seated_step n K a A :
  seated n K a A <= seated n K (S a) A + 1 /\ seated n K (S a) A <= seated n K a A + 1.
Proof. unfold seated. lia. Qed.

Lemma doubled_step n K a b A B : a <= b -> let wide := doubled n K a (S b) A B in
  (wide <= doubled n K (S a) (S b) A B + 1 /\ doubled n K (S a) (S b) A B <= wide + 1) /\
  (wide <= doubled n K a b A B + 1 /\ doubled n K a b A B <= wide + 1).
Proof.
  intros. pose proof (seated_step n K a A). pose proof (seated_step n K b B).
  unfold wide, doubled. change (S b - S a) with (b - a). rewrite Nat.sub_succ_l by easy.
  generalize (b - a), (B - A). lia.
Qed.

(** ** Shares *)

Lemma seats_to_monotone k f a b : a <= b -> seats_to k f a <= seats_to k f b.
Proof. intros. apply tally_le. intros. compare_nats; lia. Qed.

Lemma seats_to_le k f t : seats_to k f t <= list_sum k.
Proof. rewrite <- tally_list. apply tally_le. intros. compare_nats; lia. Qed.

Lemma splits_le k A B : splits k A B -> A <= B <= list_sum k.
Proof. intros (f & a & b & ? & -> & ->). auto using seats_to_monotone, seats_to_le. Qed.

Lemma splits_shares k A B : splits k A B -> share k A /\ share k B.
Proof. intros (f & a & b & ? & -> & ->). split; [now exists f, a, a|now exists f, b, b]. Qed.

Lemma seats_splits k ranks a b : a <= b -> splits k (seats k ranks a) (seats k ranks b).
Proof. now exists (fun j => nth j ranks 0), a, b. Qed.

Lemma share_none k : share k 0.
Proof. exists (fun _ => 1), 0, 0. unfold seats_to. now rewrite tally_zero. Qed.

(** The seats of the facilities that [seats_to k f t] leaves out. *)
Lemma seats_to_complement k f g t u :
  (forall j, j < length k -> g j <= u <-> t < f j) -> seats_to k g u = list_sum k - seats_to k f t.
Proof.
  intros H. enough (seats_to k g u + seats_to k f t = list_sum k) by lia.
  unfold seats_to. rewrite <- tally_plus, <- tally_list. apply tally_ext.
  intros j J%H. compare_nats; lia.
Qed.

Lemma splits_mirror k A B : splits k A B -> splits k (list_sum k - B) (list_sum k - A).
Proof.
  intros (f & a & b & ? & -> & ->). exists (fun j => S b - f j), 0, (b - a).
  repeat split; [lia| |]; symmetry; apply seats_to_complement; lia.
Qed.

(** ** Placements *)

Lemma cut_welfare_doubled n k a b place : list_sum k < n -> a <= b <= n -> placement k place ->
  cut_welfare n k a b place = doubled n (list_sum k) a b (seats_to k place 0) (seats_to k place 1).
Proof.
  intros Scarce Cut Place.
  rewrite <- points_welfare_doubled by auto using seats_to_monotone, seats_to_le.
  assert (room k place 0 = seats_to k place 0) by (apply tally_ext; intros; compare_nats; lia).
  assert (seats_to k place 0 + room k place 1 = seats_to k place 1).
  { unfold seats_to, room. rewrite <- tally_plus. apply tally_ext. intros. compare_nats; lia. }
  assert (seats_to k place 1 + room k place 2 = list_sum k).
  { unfold seats_to, room. rewrite <- tally_plus, <- tally_list. apply tally_ext.
    intros j J%Place. compare_nats; lia. }
  unfold cut_welfare. f_equal; lia.
Qed.

Lemma point_of_placement k a b f : placement k (fun j => point_of a b (f j)).
Proof. intros j _. unfold point_of. compare_nats; lia. Qed.

Lemma point_of_welfare n k a b f s t : list_sum k < n -> a <= b <= n -> s <= t ->
  cut_welfare n k a b (fun j => point_of s t (f j)) =
  doubled n (list_sum k) a b (seats_to k f s) (seats_to k f t).
Proof.
  intros. rewrite cut_welfare_doubled by auto using point_of_placement.
  f_equal; apply tally_ext; intros j _; unfold point_of;
    destruct (Nat.leb_spec (f j) s), (Nat.leb_spec (f j) t); simpl; lia.
Qed.

Lemma splits_placement n k a b A B : list_sum k < n -> a <= b <= n -> splits k A B ->
  exists place, placement k place /\ cut_welfare n k a b place = doubled n (list_sum k) a b A B.
Proof.
  intros ? ? (f & s & t & ? & -> & ->). exists (fun j => point_of s t (f j)).
  auto using point_of_placement, point_of_welfare.
Qed.

Lemma own_welfare_doubled n k ranks a b : list_sum k < n -> a <= b <= n ->
  own_welfare n k ranks a b = doubled n (list_sum k) a b (seats k ranks a) (seats k ranks b).
Proof. intros. now apply point_of_welfare. Qed.

(** ** The mechanism's seats *)

Lemma setting_scarce n k ranks : setting n k ranks -> list_sum k < n.
Proof. now intros (_ & _ & ? & _). Qed.

Lemma setting_length n k ranks : setting n k ranks -> length ranks = length k.
Proof. now intros (_ & _ & _ & ? & _). Qed.

Lemma setting_rank n k ranks i : setting n k ranks -> In i ranks -> 1 <= i <= n.
Proof. intros (_ & _ & _ & _ & I). rewrite Forall_forall in I. apply I. Qed.

Lemma seats_skip k ranks t :
  length ranks = length k -> ~ In (S t) ranks -> seats k ranks (S t) = seats k ranks t.
Proof.
  intros L Free. apply tally_ext. intros j J.
  assert (nth j ranks 0 <> S t) by (intros E; apply Free; rewrite <- E; apply nth_In; lia).
  compare_nats; lia.
Qed.

Lemma seats_none k ranks t : (forall j, j < length k -> t < nth j ranks 0) -> seats k ranks t = 0.
Proof. intros H. apply tally_zero. intros j J%H. compare_nats; lia. Qed.

Lemma seats_all k ranks t :
  (forall j, j < length k -> nth j ranks 0 <= t) -> seats k ranks t = list_sum k.
Proof. intros H. rewrite <- tally_list. apply tally_ext. intros j J%H. compare_nats; lia. Qed.

(** * The shares of two facilities, and of equal ones *)

From CFLP Require Export Shares.
Open Scope nat_scope.

Lemma seats_to_cons c k f t :
  seats_to (c :: k) f t = (if f 0 <=? t then c else 0) + seats_to k (fun j => f (S j)) t.
Proof. unfold seats_to. change (length (c :: k)) with (1 + length k). now rewrite tally_split. Qed.

Lemma seats_cons c k i ranks t :
  seats (c :: k) (i :: ranks) t = (if i <=? t then c else 0) + seats k ranks t.
Proof. apply seats_to_cons. Qed.

Lemma share_cons c k A : share (c :: k) A <-> exists B, share k B /\ (A = B \/ A = c + B).
Proof.
  split.
  - intros (f & a & _ & _ & -> & _). rewrite seats_to_cons.
    exists (seats_to k (fun j => f (S j)) a).
    split; [now exists (fun j => f (S j)), a, a|compare_nats; lia].
  - intros (B & (f & a & _ & _ & -> & _) & Either).
    exists (fun j => match j with 0 => if A =? seats_to k f a then S a else a | S j => f j end), a,
      a.
    rewrite seats_to_cons. change (fun j => f j) with f. compare_nats; lia.
Qed.

(** Of the shares up to any limit, one is the largest. *)
Lemma largest_share k limit :
  exists A, share k A /\ A <= limit /\ forall B, share k B -> B <= limit -> B <= A.
Proof.
  revert limit. induction k as [|c k IH]; intros limit.
  - exists 0. split; [apply share_none|]. split; [lia|]. now intros B []%splits_le.
  - destruct (IH limit) as (A & ? & ? & Without), (IH (limit - c)) as (A' & ? & ? & With).
    assert (A < c + A' <= limit \/ c + A' <= A \/ limit < c) as [|] by lia;
      [exists (c + A')|exists A]; (split; [apply share_cons; eauto|split; [lia|]]);
      intros ? (B & Share & ?)%share_cons; specialize (With B Share); specialize (Without B Share);
        lia.
Qed.

(** ** Two facilities *)

Lemma sum_two k1 k2 : list_sum [k1; k2] = k1 + k2.
Proof. simpl. lia. Qed.

Lemma seats_two k1 k2 i1 i2 t :
  seats [k1; k2] [i1; i2] t = (if i1 <=? t then k1 else 0) + (if i2 <=? t then k2 else 0).
Proof. reflexivity. Qed.

(** Evaluate [seats] for two facilities, where the context decides the comparisons. *)
Ltac two_seats := rewrite ?sum_two, ?seats_two; repeat match goal with
  | |- context [?a <=? ?b] =>
      first [rewrite (proj2 (Nat.leb_le a b)) by lia|rewrite (proj2 (Nat.leb_gt a b)) by lia]
  end.

Lemma setting_two n k1 k2 i1 i2 : setting n [k1; k2] [i1; i2] <->
  1 <= k1 /\ 1 <= k2 /\ k1 + k2 < n /\ 1 <= i1 <= n /\ 1 <= i2 <= n.
Proof.
  unfold setting. rewrite !Forall_cons_iff, !Forall_nil_iff, sum_two. intuition easy.
Qed.

Lemma two_ranks n k1 k2 ranks : setting n [k1; k2] ranks -> exists i1 i2, ranks = [i1; i2].
Proof. intros L%setting_length. destruct ranks as [|i1 [|i2 [|]]]; try easy. eauto. Qed.

Lemma share_two k1 k2 A : share [k1; k2] A <-> A = 0 \/ A = k1 \/ A = k2 \/ A = k1 + k2.
Proof.
  split.
  - intros (f & a & _ & _ & -> & _). unfold seats_to. simpl. compare_nats; lia.
  - intros [->|[->|[->| ->]]]; [apply share_none|exists (fun j => j)|exists (fun j => 1 - j)|
      exists (fun _ => 0)]; exists 0, 0; unfold seats_to; simpl; lia.
Qed.

Lemma share_first k1 k2 : share [k1; k2] k1.
Proof. apply share_two. auto. Qed.

Lemma share_second k1 k2 : share [k1; k2] k2.
Proof. apply share_two. auto. Qed.

Lemma share_two_sides k1 k2 A : k2 <= k1 -> share [k1; k2] A -> A <= k2 \/ k1 <= A <= k1 + k2.
Proof. intros ? ?%share_two. lia. Qed.

(** Unless the middle is empty, it holds one facility or both. *)
Lemma splits_two k1 k2 A B : splits [k1; k2] A B -> B = A \/ A = 0 \/ B = k1 + k2.
Proof. intros (f & a & b & ? & -> & ->). unfold seats_to. simpl. compare_nats; lia. Qed.

(** ** Equal facilities *)

Lemma sum_repeat k m : list_sum (repeat k m) = m * k.
Proof. induction m; simpl; lia. Qed.

Lemma nth_repeat_below (k m j : nat) : j < m -> nth j (repeat k m) 0 = k.
Proof. intros. apply (repeat_spec m), nth_In. now rewrite repeat_length. Qed.

Lemma Forall_repeat (P : nat -> Prop) k m : P k -> Forall P (repeat k m).
Proof. intros. apply Forall_forall. now intros ? ->%repeat_spec. Qed.

Lemma setting_equal n m k ranks : setting n (repeat k m) ranks <->
  1 <= m /\ 1 <= k /\ m * k < n /\ length ranks = m /\ Forall (fun r => 1 <= r <= n) ranks.
Proof.
  unfold setting. rewrite sum_repeat, repeat_length. destruct m; [intuition easy|].
  cbn [repeat]. rewrite Forall_cons_iff. intuition (auto using Forall_repeat with arith; easy).
Qed.

Lemma seats_to_equal k m f t :
  seats_to (repeat k m) f t = tally m (fun j => if f j <=? t then k else 0).
Proof.
  unfold seats_to. rewrite repeat_length. apply tally_ext. intros. now rewrite nth_repeat_below.
Qed.

Lemma tally_first c m k : c <= m -> tally m (fun j => if S j <=? c then k else 0) = c * k.
Proof.
  intros. replace m with (c + (m - c)) by lia.
  rewrite tally_split, (tally_zero (m - c)), (tally_ext _ _ (fun _ => k)), tally_const;
    intros; compare_nats; lia.
Qed.

Lemma splits_equal k m c d : c <= d <= m -> splits (repeat k m) (c * k) (d * k).
Proof. intros. exists S, c, d. now rewrite !seats_to_equal, !tally_first by lia. Qed.

Lemma share_equal k m A : share (repeat k m) A <-> exists c, c <= m /\ A = c * k.
Proof.
  split; [|intros (c & ? & ->); now apply splits_equal].
  revert A. induction m as [|m IH]; intros A.
  - intros []%splits_le. exists 0. simpl in *. lia.
  - intros (B & (c & ? & ->)%IH & [->| ->])%share_cons; [exists c|exists (S c)]; lia.
Qed.

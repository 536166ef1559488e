(** * Comparing quotients of whole numbers by linear arithmetic

    A quotient above 1 grows if its denominator shrinks and the difference does not. That one rule
    makes every comparison of ratios in these proofs linear. *)

From Coq Require Lqa.
From CFLP Require Export Sums Statements.
Open Scope nat_scope.

Definition as_Q (a : nat) : Q := inject_Z (Z.of_nat a).

Lemma as_Q_plus a b : (as_Q (a + b) == as_Q a + as_Q b)%Q.
Proof. unfold as_Q. now rewrite Nat2Z.inj_add, inject_Z_plus. Qed.

Lemma as_Q_times a b : (as_Q (a * b) == as_Q a * as_Q b)%Q.
Proof. unfold as_Q. now rewrite Nat2Z.inj_mul, inject_Z_mult. Qed.

Lemma as_Q_le a b : a <= b <-> (as_Q a <= as_Q b)%Q.
Proof. unfold as_Q. rewrite <- Zle_Qle. lia. Qed.

Lemma as_Q_lt a b : a < b <-> (as_Q a < as_Q b)%Q.
Proof. unfold as_Q. rewrite <- Zlt_Qlt. lia. Qed.

Lemma as_Q_nonneg a : (0 <= as_Q a)%Q.
Proof. apply (as_Q_le 0). lia. Qed.

Lemma fraction_times a b : 0 < b -> (a // b * as_Q b == as_Q a)%Q.
Proof.
  intros B%as_Q_lt. change (as_Q 0) with 0%Q in B.
  change (a // b) with (as_Q a / as_Q b)%Q. field. Lqa.lra.
Qed.

Lemma fraction_le a b r : 0 < b -> (a // b <= r <-> as_Q a <= r * as_Q b)%Q.
Proof.
  intros B. rewrite <- (fraction_times a b B). symmetry. now apply Qmult_le_r, (as_Q_lt 0).
Qed.

Lemma le_fraction a b r : 0 < b -> (r <= a // b <-> r * as_Q b <= as_Q a)%Q.
Proof.
  intros B. rewrite <- (fraction_times a b B). symmetry. now apply Qmult_le_r, (as_Q_lt 0).
Qed.

Lemma fraction_compare a b c d : 0 < b -> 0 < d -> (a // b <= c // d)%Q <-> a * d <= c * b.
Proof.
  intros B D. rewrite fraction_le, as_Q_le, !as_Q_times, <- (fraction_times c d) by easy.
  apply (as_Q_lt 0) in D. change (as_Q 0) with 0%Q in D. split; Lqa.nra.
Qed.

Lemma fraction_same a b c d : a = c -> b = d -> (a // b == c // d)%Q.
Proof. now intros -> ->. Qed.

Lemma fraction_above_1 a b : 0 < b <= a -> (1 <= a // b)%Q.
Proof. intros. apply (fraction_compare 1 1); lia. Qed.

(** [r] is at least 1 and at least [best / own]. *)
Definition within (r : Q) (best own : nat) := (1 <= r /\ as_Q best <= r * as_Q own)%Q.

Lemma within_fraction r best own : within r best own -> 0 < own -> (best // own <= r)%Q.
Proof. intros [] ?. now apply fraction_le. Qed.

Lemma fraction_within r best own :
  (best // own <= r)%Q -> (1 <= r)%Q -> 0 < own -> within r best own.
Proof. split; [|apply fraction_le]; easy. Qed.

Lemma within_self best own : 0 < own <= best -> within (best // own) best own.
Proof. intros. apply fraction_within; [apply Qle_refl|now apply fraction_above_1|easy]. Qed.

Lemma within_weaken q r best own : within q best own -> (q <= r)%Q -> within r best own.
Proof. intros [] ?. pose proof (as_Q_nonneg own). split; Lqa.nra. Qed.

(** It may be proved by contradiction. *)
Lemma within_stable r best own : ~ ~ within r best own -> within r best own.
Proof. unfold within. Lqa.lra. Qed.

Lemma within_double r best own : within r best own <-> within r (2 * best) (2 * own).
Proof. unfold within. rewrite !as_Q_times. change (as_Q 2) with 2%Q. intuition Lqa.lra. Qed.

(** The pair [(W, O)] is no gain, or has no less welfare and no more gain than [(W', O')]. *)
Definition dominated (W O W' O' : nat) := W <= O \/ O' <= O /\ W + O' <= W' + O.

Lemma dominated_full W O W' O' : W <= W' -> O' <= O -> dominated W O W' O'.
Proof. right. lia. Qed.

Lemma within_dominated {r W' O'} W O : within r W' O' -> dominated W O W' O' -> within r W O.
Proof.
  unfold dominated. rewrite !as_Q_le, !as_Q_plus. pose proof (as_Q_nonneg O).
  intros [] [|[]]; split; Lqa.nra.
Qed.

(** Reduce a goal [within r W O] to a comparison with a pair already known to be within [r]. *)
Tactic Notation "against" constr(known) := apply (within_dominated _ _ known).

Lemma within_either {r W1 O1 W2 O2} W O : within r W1 O1 -> within r W2 O2 ->
  dominated W O W1 O1 \/ dominated W O W2 O2 -> within r W O.
Proof. intros H1 H2 [|]; [now against H1|now against H2]. Qed.

(** [best] is more than [own], and at least [r] times as much. *)
Definition beats (r : Q) (best own : nat) := own < best /\ (r * as_Q own <= as_Q best)%Q.

Lemma beats_dominated {r W O} W' O' :
  (1 <= r)%Q -> beats r W O -> dominated W O W' O' -> beats r W' O'.
Proof.
  intros R [] [|D]; [lia|]. split; [lia|]. rewrite !as_Q_le, !as_Q_plus in D. Lqa.nra.
Qed.

(** A mediant lies between its two quotients. *)
Lemma beats_mediant r W1 O1 W2 O2 :
  (1 <= r)%Q -> beats r (W1 + W2) (O1 + O2) ->
    beats r (2 * W1) (2 * O1) \/ beats r (2 * W2) (2 * O2).
Proof.
  unfold beats. rewrite !as_Q_lt, !as_Q_plus, !as_Q_times. change (as_Q 2) with 2%Q.
  pose proof (as_Q_nonneg O1). pose proof (as_Q_nonneg O2). intros R [].
  destruct (Qlt_le_dec (as_Q O1) (as_Q W1)); [|right; split; Lqa.nra].
  destruct (Qlt_le_dec (as_Q W1) (r * as_Q O1)); [right|left]; split; Lqa.nra.
Qed.

Lemma beats_within r q best own : beats r best own -> within q best own -> (r <= q)%Q.
Proof.
  intros [Gain%as_Q_lt ?] []. destruct (Qlt_le_dec 0 (as_Q own)); Lqa.nra.
Qed.

Lemma fraction_beats r best own : (1 < r)%Q -> 0 < own -> (r <= best // own)%Q -> beats r best own.
Proof.
  intros Gain Own Reach%le_fraction; [|easy]. split; [|easy].
  apply as_Q_lt. apply (as_Q_lt 0) in Own. change (as_Q 0) with 0%Q in Own. Lqa.nra.
Qed.

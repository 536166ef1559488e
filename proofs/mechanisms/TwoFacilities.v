(** * The short list for two facilities at different ranks *)

From CFLP Require Export Bounds Capacities.
Open Scope nat_scope.

(** Four splits; each site's agent alone at 1/2; and all from one site to the other at 1/2. *)
Lemma listed_two n k1 k2 a1 a2 r : a1 < a2 < n -> let K := k1 + k2 in
  (forall A, share [k1; k2] A ->
     within r (2 * seated n K (S a1) A) (2 * (S a1 + k2)) /\
     within r (2 * seated n K (S a2) A) (2 * S a2) /\
     within r (2 * seated n K a1 A) (2 * (n - a1)) /\
     within r (2 * seated n K a2 A) (2 * (k1 + (n - a2)))) ->
  (forall A B, splits [k1; k2] A B ->
     within r (doubled n K a1 (S a1) A B) (K + k2 + 1) /\
     within r (doubled n K a2 (S a2) A B) (K + k1 + 1) /\
     within r (doubled n K a1 (S a2) A B) (K + (S a2 - a1))) ->
  listed_within n [k1; k2] [S a1; S a2] r.
Proof.
  intros Ranks K Splits Middles ? ? ? ?
    [i A [<-|[<-|[]]] Share%Splits|a A [[= <-]|[[= <-]|[]]] Share%Splits|
     a b A B [[= <-]|[[= <-]|[]]] [<-|[<-|[]]] ? Share%Middles]; try lia; two_seats; fold K;
    decompose [and] Share;
    match goal with H : within r ?W _ |- within r ?W _ => against H end;
    right; lia.
Qed.

(** Beside a facility of capacity 1, the larger one loses most with its own agent alone at 1/2. *)
Lemma unit_partner n k1 i1 i2 r : setting n [k1; 1] [i1; i2] -> i1 <> i2 ->
  capped n [k1; 1] [i1; i2] r -> within r (2 + min (2 * k1) (2 * (n / 2) + 1)) (k1 + 3).
Proof.
  assert (Left : forall a i, 2 * a < n -> k1 + 1 < n -> i <> S a -> capped n [k1; 1] [S a; i] r ->
                   within r (2 + min (2 * k1) (2 * (n / 2) + 1)) (k1 + 3)).
  { intros a i ? ? ? Capped.
    assert (Splits : splits [k1; 1] (min a 1) 1).
    { destruct a; [exists (fun j => 2 - j), 0, 1; auto|].
      replace (min _ 1) with 1 by lia. apply share_second. }
    against (middle_crowded Capped a (S a) _ _ ltac:(lia) Splits).
    replace (seats _ _ (S a) - seats _ _ a) with k1 by (two_seats; compare_nats; lia).
    replace (2 * _ + (S a - a) - k1) with (k1 + 3) by (rewrite sum_two; lia).
    rewrite sum_two. right. welfare_lia. }
  intros ?%setting_two ? Capped. destruct (le_lt_dec (2 * i1) (n + 1)).
  - apply (Left (i1 - 1) i2); [lia..|]. now replace (S (i1 - 1)) with i1 by lia.
  - apply (Left (n - i1) (n + 1 - i2)); [lia..|]. replace (S (n - i1)) with (n + 1 - i1) by lia.
    now apply (capped_mirror n _ [i1; i2]).
Qed.

(** * Sums over lists, and lists as multisets *)

From CFLP Require Export Sums.
Open Scope R_scope.

Fixpoint total {A} (l : list A) (f : A -> R) : R :=
  match l with [] => 0 | a :: rest => f a + total rest f end.

Lemma total_app {A} (l l' : list A) f : total (l ++ l') f = total l f + total l' f.
Proof. induction l; simpl; lra. Qed.

Lemma total_map {A B} (g : A -> B) l f : total (map g l) f = total l (fun a => f (g a)).
Proof. induction l; simpl; lra. Qed.

Lemma total_flat_map {A B} (g : A -> list B) l f :
  total (flat_map g l) f = total l (fun a => total (g a) f).
Proof. induction l; simpl; [|rewrite total_app]; lra. Qed.

Lemma total_filter {A} (P : A -> bool) l f :
  total (filter P l) f = total l (fun a => if P a then f a else 0).
Proof. induction l; simpl; [|destruct (P a); simpl]; lra. Qed.

Lemma total_repeat {A} (a : A) c f : total (repeat a c) f = INR c * f a.
Proof. induction c; [|rewrite S_INR]; simpl; lra. Qed.

Lemma total_seq n f : total (seq 0 n) f = sum n f.
Proof. induction n; [easy|]. rewrite seq_S, total_app, IHn. simpl. lra. Qed.

Lemma total_const {A} (l : list A) c : total l (fun _ => c) = INR (length l) * c.
Proof. induction l; cbn [total length]; [simpl|rewrite S_INR]; lra. Qed.

Lemma total_le {A} (l : list A) f g : (forall a, In a l -> f a <= g a) -> total l f <= total l g.
Proof. induction l; simpl; intros H; [lra|]. apply Rplus_le_compat; auto. Qed.

Lemma total_ext {A} (l : list A) f g : (forall a, In a l -> f a = g a) -> total l f = total l g.
Proof. induction l; simpl; intros H; [lra|]. rewrite IHl, H; auto. Qed.

Lemma total_nonneg {A} (l : list A) f : (forall a, In a l -> 0 <= f a) -> 0 <= total l f.
Proof. intros H. apply total_le in H. rewrite total_const in H. lra. Qed.

Lemma total_linear {A} (l : list A) a b f g :
  total l (fun c => a * f c + b * g c) = a * total l f + b * total l g.
Proof. induction l; simpl; [|rewrite IHl]; lra. Qed.

Lemma total_sum {A} (l : list A) n (f : nat -> A -> R) :
  total l (fun a => sum n (fun i => f i a)) = sum n (fun i => total l (f i)).
Proof. induction l; simpl; [symmetry; now apply sum_zero|]. now rewrite sum_plus, IHl. Qed.

(** A list without one occurrence of [a]. *)
Lemma take_out {A} (l : list A) a : In a l -> exists rest,
  incl rest l /\ length l = S (length rest) /\ (forall f, total l f = f a + total rest f) /\
  (NoDup l -> NoDup rest /\ forall b, In b rest <-> In b l /\ b <> a).
Proof.
  intros (l1 & l2 & ->)%in_split. exists (l1 ++ l2). split; [|split; [|split]].
  - intros b. rewrite !in_app_iff. simpl. tauto.
  - rewrite !app_length. simpl. lia.
  - intros f. rewrite !total_app. simpl. lra.
  - intros (Distinct & Gone)%NoDup_remove. split; [easy|]. intros b.
    rewrite !in_app_iff in *. simpl. intuition congruence.
Qed.

(** Two lists hold the same multiset if every function has the same total on them. In this form,
    rearranging is linear algebra. *)
Definition same (l l' : list R) := forall f, total l f = total l' f.

Lemma same_in l l' a : same l l' -> In a l <-> In a l'.
Proof.
  set (mark := fun b => if Req_EM_T b a then 1 else 0).
  assert (Marked : forall l, 0 <= total l mark /\ (In a l <-> 0 < total l mark)).
  { induction l0 as [|b l0 IH]; simpl; [lra|].
    assert (b = a /\ mark b = 1 \/ b <> a /\ mark b = 0)
      by (unfold mark; destruct (Req_EM_T b a); auto).
    destruct IH as (? & ->). lra. }
  intros Same. now rewrite (proj2 (Marked l)), (proj2 (Marked l')), Same.
Qed.

(** * Each statement of PlaneStatements.v, with its proof

    The command [python run_all.py --proofs] audits the assumptions of every theorem here. *)

From CFLP Require PlaneStatements Central Comparisons Corners Cube EachAxis InARow Instances Lie
  PlaneMedian PlaneStability PrintedList.

Theorem plane_lie : PlaneStatements.plane_lie.
Proof. exact Lie.plane_lie_proof. Qed.

Theorem plane_never_truthful : PlaneStatements.plane_never_truthful.
Proof. exact Lie.plane_never_truthful_proof. Qed.

Theorem plane_stability : PlaneStatements.plane_stability.
Proof. exact PlaneStability.plane_stability_proof. Qed.

Theorem plane_each_axis : PlaneStatements.plane_each_axis.
Proof. exact EachAxis.plane_each_axis_proof. Qed.

Theorem plane_median : PlaneStatements.plane_median.
Proof. exact PlaneMedian.plane_median_proof. Qed.

Theorem plane_median_any_m : PlaneStatements.plane_median_any_m.
Proof. exact Central.plane_median_any_m_proof. Qed.

Theorem plane_median_best : PlaneStatements.plane_median_best.
Proof. exact Comparisons.plane_median_best_proof. Qed.

Theorem plane_side_by_side : PlaneStatements.plane_side_by_side.
Proof. exact Comparisons.plane_side_by_side_proof. Qed.

Theorem plane_similar_guarantees : PlaneStatements.plane_similar_guarantees.
Proof. exact Comparisons.plane_similar_guarantees_proof. Qed.

Theorem plane_centre : PlaneStatements.plane_centre.
Proof. exact Central.plane_centre_proof. Qed.

Theorem plane_centre_better : PlaneStatements.plane_centre_better.
Proof. exact Comparisons.plane_centre_better_proof. Qed.

Theorem manhattan_row : PlaneStatements.manhattan_row.
Proof. exact InARow.manhattan_row_proof. Qed.

Theorem manhattan_corners : PlaneStatements.manhattan_corners.
Proof. exact Corners.manhattan_corners_proof. Qed.

Theorem manhattan_median : PlaneStatements.manhattan_median.
Proof. exact Central.manhattan_median_proof. Qed.

Theorem theorem_13_if : PlaneStatements.theorem_13_if.
Proof. exact PrintedList.theorem_13_if_proof. Qed.

Theorem theorem_13_printed : PlaneStatements.theorem_13_printed.
Proof. exact PrintedList.theorem_13_printed_proof. Qed.

Theorem theorem_14_printed : PlaneStatements.theorem_14_printed.
Proof. exact Comparisons.theorem_14_printed_proof. Qed.

Theorem theorem_13_fails : PlaneStatements.theorem_13_fails.
Proof. exact PrintedList.theorem_13_fails_proof. Qed.

Theorem more_facilities_fails : PlaneStatements.more_facilities_fails.
Proof. exact PrintedList.more_facilities_fails_proof. Qed.

Theorem median_is_best_fails : PlaneStatements.median_is_best_fails.
Proof. exact Comparisons.median_is_best_fails_proof. Qed.

Theorem truthfulness_fails : PlaneStatements.truthfulness_fails.
Proof. exact Instances.truthfulness_fails_proof. Qed.

Theorem theorem_14_fails : PlaneStatements.theorem_14_fails.
Proof. exact Instances.theorem_14_fails_proof. Qed.

Theorem theorem_14_two_seats_fails : PlaneStatements.theorem_14_two_seats_fails.
Proof. exact Instances.theorem_14_two_seats_fails_proof. Qed.

Theorem example_2_fails : PlaneStatements.example_2_fails.
Proof. exact Instances.example_2_fails_proof. Qed.

Theorem example_3_fails : PlaneStatements.example_3_fails.
Proof. exact Instances.example_3_fails_proof. Qed.

Theorem plane_equilibria_exist : PlaneStatements.plane_equilibria_exist.
Proof. exact Cube.plane_equilibria_exist_proof. Qed.

Theorem manhattan_equilibria_exist : PlaneStatements.manhattan_equilibria_exist.
Proof. exact Cube.manhattan_equilibria_exist_proof. Qed.

Theorem plane_sites_in_cube : PlaneStatements.plane_sites_in_cube.
Proof. exact Cube.plane_sites_in_cube_proof. Qed.

Theorem euclid_is_line : PlaneStatements.euclid_is_line.
Proof. exact Cube.euclid_is_line_proof. Qed.

Theorem plane_hypotheses_can_be_met : PlaneStatements.plane_hypotheses_can_be_met.
Proof. exact PrintedList.plane_hypotheses_can_be_met_proof. Qed.

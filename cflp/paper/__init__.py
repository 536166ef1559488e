"""The paper's claims: as printed, as corrected, and the sweeps that compare them with the solvers.

A claim is checked by `sweeps.sweep`, which takes a family of cases from `settings`, a check from
`checks`, and a statement from `printed` or `corrected`. The `plane_` modules do the same for
Section 4. `experiments`, `conclusions` and `published` serve Section 5. `verdicts/` records the
results. The model and its solvers know no theorem's number or formula.
"""

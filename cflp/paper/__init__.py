"""The paper's claims: as printed, as corrected, and the sweeps that compare them with the solvers.

Nothing below this layer knows a theorem's number or formula.
"""

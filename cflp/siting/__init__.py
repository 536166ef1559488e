"""The game on a table's rows, where a row can stand for many agents and is never expanded.

`crowd` holds the rows exactly, `seats` finds the equilibrium and `bound` SW_UB. `maps` projects
degrees, and `advice` says what is known about the result.
"""

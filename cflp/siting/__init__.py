"""`cflp.place`: the game on a user's own data, where one row can stand for many agents.

`locate` holds `place`, which goes through the other modules in this order:

- `tables` reads the data, and `projection` turns degrees into kilometres.
- `crowd` holds the weighted rows exactly, as `decimals`, and sorts them.
- `seats` finds the equilibrium, and `weighted_bound` SW_UB. Neither expands a row into its agents.
- `advice` chooses the default mechanism, and says what is known about the outcome.
- `result` is the `Placement`, with its text, JSON and CSV.
"""

"""Users' data, read so that every row is an agent, is named in a note, or is refused by number.

`sources` and `grids` give rows of text. `layout` finds the table among them, from the file alone,
and `body` walks its rows. Only then does `columns` choose, and `table` read the numbers. `given`
is the way in for every kind of argument.
"""

"""A lie that pays against any percentile mechanism off the line, under Euclidean distance.

The liar stands between two rows of rivals, who hold every seat. The lie moves one facility away
from the liar, and faster away from one of those rivals. docs/plane.md has the proof.
"""

from collections.abc import Sequence
from itertools import accumulate

from cflp.inputs import Points

#: Coordinates in twentieths: x along the rows, and y across them.
_FAR, _REPORT, _LIAR, _RIGHT = 0, 10, 13, 20
_LOW, _MIDDLE, _HIGH = 0, 8, 16


def paying_lie(
    rows: Sequence[Sequence[int]], n: int, capacities: Sequence[int]
) -> tuple[Points, Points, tuple[int, ...]]:
    """True positions, the reports in which agent 0 lies, and picks under which that pays.

    `rows` holds the facilities' 1-based ranks, with one row for each of two or more axes.
    """
    # The target, which the lie moves, is the leftmost facility. It must not have the highest rank.
    mirrored = min(rows[0]) == n
    x_ranks = [1] * len(capacities) if mirrored else rows[0]
    target = x_ranks.index(min(x_ranks))

    # The low row has exactly as many rivals as seats, and no facility takes the liar's rank.
    seats_at = [0] * (n + 1)
    for rank, capacity in zip(rows[1], capacities, strict=True):
        seats_at[rank] += capacity
    in_low_row = max(rank for rank, seats in enumerate(accumulate(seats_at)) if seats >= rank)

    # After the liar come the holders of the seats, the target's first, and then the unserved.
    facilities = [target, *(j for j in range(len(capacities)) if j != target)]
    picks = [j for j in facilities for _ in range(capacities[j])]
    unserved, on_right = n - 1 - len(picks), n - x_ranks[target]
    xs = [_REPORT] * len(picks) + [_FAR] * unserved
    xs[:on_right] = [_RIGHT] * on_right
    ys = [_LOW if rows[1][j] <= in_low_row else _HIGH for j in picks] + [_HIGH] * unserved

    def with_liar_at(x: int) -> Points:
        first_axis = [_RIGHT - value if mirrored else value for value in (x, *xs)]
        other_axes = [[0] * n] * (len(rows) - 2)
        return Points((first_axis, [_MIDDLE, *ys], *other_axes), scale=20)

    return with_liar_at(_LIAR), with_liar_at(_REPORT), (target, *picks, *[target] * unserved)

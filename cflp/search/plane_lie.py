"""A lie that pays against any percentile mechanism off the line, under Euclidean distance.

The liar stands between two rows of rivals, who hold every seat. The lie moves one facility away
from the liar, and faster away from one of those rivals. docs/plane.md has the proof.
"""

from collections import Counter
from collections.abc import Sequence
from itertools import accumulate

from cflp.inputs import Points

#: Coordinates in twentieths: along the rows, and across them.
_FAR, _REPORT, _LIAR, _RIGHT = 0, 10, 13, 20
_LOW, _MIDDLE, _HIGH = 0, 8, 16


def paying_lie(
    rows: Sequence[Sequence[int]], n: int, capacities: Sequence[int]
) -> tuple[Points, Points, tuple[int, ...]]:
    """True positions, the reports in which agent 0 lies, and picks under which that pays.

    `rows` holds the facilities' 1-based ranks, with one row for each of two or more axes.
    """
    mirrored = min(rows[0]) == n
    along = [1] * len(capacities) if mirrored else rows[0]
    target = along.index(min(along))

    seats: Counter[int] = Counter()
    for rank, capacity in zip(rows[1], capacities, strict=True):
        seats[rank] += capacity
    # The low row has exactly as many rivals as seats, and no facility takes the liar's rank.
    totals = accumulate(seats[rank] for rank in range(1, n + 1))
    low = max((rank for rank, total in enumerate(totals, 1) if total >= rank), default=0)

    order = sorted(range(len(capacities)), key=lambda j: j != target)
    holders = [j for j in order for _ in range(capacities[j])]
    spare, right = n - 1 - len(holders), n - along[target]
    xs = [_RIGHT if i < right else _REPORT if i < len(holders) else _FAR for i in range(n - 1)]
    ys = [_LOW if rows[1][j] <= low else _HIGH for j in holders] + [_HIGH] * spare

    def points(own: int) -> Points:
        first = [_RIGHT - x if mirrored else x for x in (own, *xs)]
        return Points((first, [_MIDDLE, *ys], *[[0] * n] * (len(rows) - 2)), _RIGHT)

    return points(_LIAR), points(_REPORT), (target, *holders, *[target] * spare)

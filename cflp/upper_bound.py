"""SW_UB: the best welfare if agents could be forced to use a given facility.

On the line each facility then serves a window of consecutive sorted agents from its median. A
dynamic programme lays the windows left to right. Its state is the set of capacities already used
and the number of agents skipped so far.
"""

import math
from collections import Counter
from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any

import numpy as np

from cflp.inputs import as_capacities, on_line

#: The programme is exponential in the number of different capacities, and stops here.
MAX_STATES = 4096
MAX_CELLS = 40_000_000


def window_moves(capacities: Sequence[int], n: int) -> list[tuple[int, int, int, int]]:
    """The programme's moves in order: (state before, state after, seats used before, capacity)."""
    counts = Counter(capacities)
    states = math.prod(count + 1 for count in counts.values())
    if states > MAX_STATES or states * (n - sum(capacities) + 1) > MAX_CELLS:
        raise ValueError(
            f"capacities has {states:,} different subsets, with n={n:,}: the bound is limited to "
            f"{MAX_STATES:,} subsets, and to {MAX_CELLS:,} subsets times unserved agents"
        )
    strides = [1]
    for count in counts.values():
        strides.append(strides[-1] * (count + 1))
    moves = []
    for state in range(1, states):
        used = {k: state // strides[i] % (count + 1) for i, (k, count) in enumerate(counts.items())}
        seats = sum(k * count for k, count in used.items())
        moves += [(state - strides[i], state, seats - k, k) for i, k in enumerate(used) if used[k]]
    return moves


def best_windows(ordered: list[int], capacities: Sequence[int]) -> tuple[int, list[int]]:
    """The least total distance for sorted positions, and where each facility's window starts."""
    moves = window_moves(capacities, len(ordered))
    sums = np.array([0, *accumulate(ordered)], dtype=np.int64 if sum(ordered) < 2**61 else object)
    width = len(ordered) - sum(capacities) + 1

    def spread(start: int, k: int) -> np.ndarray:
        """Distance to the median, for each window: its upper half less its lower half."""
        low, inner, outer, high = (
            sums[start + offset :][:width] for offset in (0, k // 2, k - k // 2, k)
        )
        return (high - outer) - (inner - low)

    least = {0: np.zeros(width, dtype=sums.dtype)}
    for before, after, start, k in moves:
        cost = np.minimum.accumulate(least[before] + spread(start, k))
        least[after] = np.minimum(least[after], cost) if after in least else cost

    state, skipped, starts = moves[-1][1], width - 1, [-1] * len(capacities)
    total = int(least[state][skipped])
    for before, after, start, k in reversed(moves):
        if after == state:
            cost = (least[before] + spread(start, k))[: skipped + 1]
            if cost.min() == least[state][skipped]:
                state, skipped = before, int(cost.argmin())
                facility = next(j for j, c in enumerate(capacities) if c == k and starts[j] < 0)
                starts[facility] = start + skipped
    return total, starts


def welfare_bound(agents: Any, capacities: Any) -> Fraction:
    """SW_UB for agents on the line: no equilibrium of any placement does better."""
    points = on_line(agents, "welfare_bound")
    sizes = as_capacities(capacities, len(points))
    distance, _ = best_windows(sorted(points.axes[0]), sizes)
    return sum(sizes) - Fraction(distance, points.scale)

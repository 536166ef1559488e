"""SW_UB for weighted rows, without expanding them. `cflp.welfare_bound` is the plain version.

Both run `cflp.upper_bound.cheapest_windows`. A window's distance is piecewise linear in the number
of agents skipped before it, and bends only where one of its ends or its middle passes from one row
to the next. So some best choice of windows skips only such numbers, and only those are tried.
"""

import math
from collections.abc import Sequence

import numpy as np

from cflp.siting.crowd import Crowd, widened
from cflp.upper_bound import cheapest_windows, window_marks, window_moves

#: Past this many agents, one to a row, the windows are chosen with long decimals rounded.
EXACT_ROWS = 200_000


def _skips_to_try(agents_before: np.ndarray, capacities: Sequence[int]) -> np.ndarray:
    """The numbers of skipped agents at which a window's distance can bend."""
    seats = sum(capacities)
    unserved = int(agents_before[-1]) - seats
    moves = window_moves(capacities, seats)
    marks = {mark for *_, start, k in moves for mark in window_marks(start, k)}
    # For each mark, the rows whose beginning it passes as more and more agents are skipped.
    passed = {mark: np.searchsorted(agents_before, (mark, mark + unserved)) for mark in marks}
    bend_count = sum(stop - start for start, stop in passed.values())
    window_moves(capacities, seats + min(unserved, bend_count))  # Refuses too much work.
    if unserved <= bend_count:
        return np.arange(unserved + 1)
    bends = [agents_before[start:stop] - mark for mark, (start, stop) in passed.items()]
    return np.unique(np.concatenate([[0, unserved], *bends]))


def crowd_bound(crowd: Crowd, capacities: Sequence[int]) -> float:
    """SW_UB of a crowd on the line; ValueError past the programme's limits."""
    [order], [axis], n = crowd.orders, crowd.axes, crowd.agents
    weights, unweighted = crowd.weights[order], n == len(order)
    agents_before = np.append(0, np.cumsum(weights))  # For each sorted row, and last for none.
    skips = _skips_to_try(agents_before, capacities)
    largest_sum = 2 * n * math.ceil(crowd.unit)
    rounded = unweighted and n > EXACT_ROWS and largest_sum >= 2**63
    if rounded:  # To as many digits as int64 can add up.
        x = crowd.floats[0][order]
        x = np.rint((x - x[0]) / float(crowd.length) * (2**61 // n)).astype(np.int64)
    else:
        x = axis.numerators(order)
        x = widened(x - x[0], largest_sum)
    sums_before = np.append(np.zeros(1, x.dtype), np.cumsum(x if unweighted else x * weights))

    def prefix_sums(mark: int) -> np.ndarray:
        """For each number s in `skips`, the sum of the lowest mark + s agents' positions."""
        if unweighted and len(skips) == skips[-1] + 1:  # Every number is tried: a slice will do.
            return sums_before[mark : mark + len(skips)]
        rows = np.searchsorted(agents_before[:-1], mark + skips, "right") - 1
        return sums_before[rows] + (mark + skips - agents_before[rows]) * x[rows]

    distance, windows = cheapest_windows(capacities, prefix_sums)
    if rounded:  # The same windows' exact distance: their upper halves less their lower halves.
        signs = np.zeros(n, np.int64)
        for seats_before, k, skip in windows:
            start, lower_end, upper_start, end = window_marks(seats_before + skips[skip], k)
            signs[start:lower_end], signs[upper_start:end] = -1, 1
        distance = axis.dot(order[signs != 0], signs[signs != 0])
    return float(sum(capacities) - distance / crowd.unit)

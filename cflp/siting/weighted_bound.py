"""SW_UB for weighted rows: the programme of `cflp.upper_bound`, on few of its states.

A window's cost is piecewise linear in the number of agents skipped before it, and bends only where
one of its ends or its middle passes from one row to the next. So some best choice of windows skips
only such numbers, and the programme need not visit the others.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from cflp.siting.crowd import Crowd, widened
from cflp.upper_bound import window_moves

#: Past this many agents, one to a row, the windows are chosen with long decimals rounded.
EXACT_ROWS = 200_000


def _marks(start: int, k: int) -> tuple[int, ...]:
    return start, start + k // 2, start + k - k // 2, start + k


def _skips(ends: np.ndarray, capacities: Sequence[int]) -> np.ndarray:
    """The numbers of skipped agents at which a cost can bend; `ends` count agents up to a row."""
    seats = sum(capacities)
    spare = int(ends[-1]) - seats
    marks = {mark for *_, start, k in window_moves(capacities, seats) for mark in _marks(start, k)}
    spans = {mark: np.searchsorted(ends, (mark, mark + spare)) for mark in marks}
    bends = sum(high - low for low, high in spans.values())
    window_moves(capacities, seats + min(spare, bends))  # Refuses what would be too much work.
    if spare <= bends:
        return np.arange(spare + 1)
    found = [ends[low:high] - mark for mark, (low, high) in spans.items()]
    return np.unique(np.concatenate([[0, spare], *found]))


def _cheapest(
    capacities: Sequence[int], below: Callable[[int], np.ndarray]
) -> tuple[int, list[tuple[int, int, int]]]:
    """The least cost, and each window's seats before it, its size, and which skip it takes.

    `below(mark)` is, for each skip s, the sum of the lowest mark + s positions.
    """
    moves, least = window_moves(capacities, sum(capacities)), dict[int, np.ndarray]()

    def costs(before: int, start: int, k: int) -> np.ndarray:
        low, inner, outer, high = map(below, _marks(start, k))
        return (high - outer) - (inner - low) + least.get(before, 0)

    for before, after, start, k in moves:
        cost = np.minimum.accumulate(costs(before, start, k))
        least[after] = np.minimum(least[after], cost) if after in least else cost
    state, skip, windows = after, len(cost) - 1, []
    for before, after, start, k in reversed(moves):
        if (
            after == state
            and (cost := costs(before, start, k)[: skip + 1]).min() == least[state][skip]
        ):
            state, skip = before, int(cost.argmin())
            windows.append((start, k, skip))
    return int(least[moves[-1][1]][-1]), windows


def crowd_bound(crowd: Crowd, capacities: Sequence[int]) -> float:
    """SW_UB of a crowd on the line; ValueError past the programme's limits."""
    order, seats = crowd.orders[0], sum(capacities)
    weights = crowd.weights[order]
    ends = np.append(0, np.cumsum(weights))
    skips, single = _skips(ends, capacities), ends[-1] == len(order)
    largest = 2 * int(ends[-1]) * math.ceil(crowd.unit)
    if rounded := single and largest >= 2**63 and len(order) > EXACT_ROWS:
        x = crowd.floats[0][order]
        x = np.rint((x - x[0]) / float(crowd.length) * (2**61 // len(x))).astype(np.int64)
    else:
        x = crowd.axes[0].numerators(order)
        x = widened(x - x[0], largest)
    sums = np.append(x[:1] * 0, np.cumsum(x if single else x * weights))

    def below(mark: int) -> np.ndarray:
        if single and len(skips) == skips[-1] + 1:
            return sums[mark : mark + len(skips)]
        rows = np.searchsorted(ends[:-1], mark + skips, "right") - 1
        return sums[rows] + (mark + skips - ends[rows]) * x[rows]

    cost, windows = _cheapest(capacities, below)
    if rounded:  # The same windows, at their exact cost.
        signs = np.zeros(len(order), np.int64)
        for start, k, skip in windows:
            low, inner, outer, high = _marks(start + skips[skip], k)
            signs[low:inner], signs[outer:high] = -1, 1
        cost = crowd.axes[0].dot(order[signs != 0], signs[signs != 0])
    return float(seats - cost / crowd.unit)

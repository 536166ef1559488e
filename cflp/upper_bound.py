"""SW_UB: the best welfare on the line if agents could be forced to use a given facility.

Each facility then serves a *window* of consecutive sorted agents, and stands at their median. The
agents in a window travel the sum of its upper half less the sum of its lower half.

A dynamic programme lays the windows from left to right. Let least[S][s] be the least distance when
the facilities in the set S have their windows, and at most s agents have been skipped. Then

    least[S][s] = min over j in S and t ≤ s of least[S − j][t] + the distance in j's window,

where j's window starts after the seats of S − j and t skipped agents. SW_UB is the total capacity
less the least distance with every facility placed.
"""

import math
from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import accumulate, product
from typing import Any

import numpy as np

from cflp.inputs import Capacities, Positions, as_capacities, on_line

#: The programme is exponential in the number of different capacities, and stops here.
MAX_STATES = 4096
MAX_CELLS = 40_000_000


def welfare_bound(agents: Positions, capacities: Capacities) -> Fraction:
    """Compute SW_UB, the best welfare on the line if agents could be assigned to facilities.

    No equilibrium of any placement does better. `cflp.optimum` gives the best equilibrium.

    Parameters
    ----------
    agents : sequence of numbers
        Positions in [0, 1], in any order. A float means the decimal that it prints as.
    capacities : sequence of int
        One for each facility. They must add up to less than the number of agents.

    Returns
    -------
    Fraction
        The total capacity, less the least total distance of any assignment that fills every seat.

    Examples
    --------
    >>> import cflp
    >>> cflp.welfare_bound([0, 0.3, 0.4, 0.5, 0.9], capacities=[2, 2])
    Fraction(18, 5)
    """
    points = on_line(agents, "welfare_bound")
    capacities = as_capacities(capacities, len(points))
    distance, _ = best_windows(sorted(points.axes[0]), capacities)
    return sum(capacities) - Fraction(distance, points.scale)


def best_windows(ordered: list[int], capacities: Sequence[int]) -> tuple[int, list[int]]:
    """The least total distance for sorted positions, and where each facility's window starts."""
    sums = np.array([0, *accumulate(ordered)], dtype=np.int64 if sum(ordered) < 2**61 else object)
    unserved = len(ordered) - sum(capacities)
    distance, windows = cheapest_windows(capacities, lambda mark: sums[mark : mark + unserved + 1])
    starts: dict[int, list[int]] = {k: [] for k in capacities}
    for seats_before, k, skipped in windows:
        starts[k].append(seats_before + skipped)
    return distance, [starts[k].pop(0) for k in capacities]


def cheapest_windows(
    capacities: Sequence[int], prefix_sums: Callable[[int], np.ndarray]
) -> tuple[Any, list[tuple[int, int, int]]]:
    """Run the programme, on any increasing list of the numbers of agents that may be skipped.

    `prefix_sums(mark)` has an entry for each such number s: the sum of the lowest mark + s
    positions. Return the least distance, of the type of those sums, and the windows from right to
    left. Each is (the seats before it, its capacity, the index of its s).
    """
    nothing_placed = np.zeros_like(prefix_sums(0))
    skip = len(nothing_placed) - 1
    moves = window_moves(capacities, sum(capacities) + skip)
    least = {0: nothing_placed}

    def with_window(before: int, seats_before: int, k: int) -> np.ndarray:
        start, lower_end, upper_start, end = map(prefix_sums, window_marks(seats_before, k))
        return least[before] + (end - upper_start) - (lower_end - start)

    for before, after, seats_before, k in moves:
        distances = np.minimum.accumulate(with_window(before, seats_before, k))
        least[after] = np.minimum(least[after], distances) if after in least else distances

    # Walk back from the last state, along the moves that gave each least distance.
    state, windows = max(least), []
    total = least[state].item(skip)
    for before, after, seats_before, k in reversed(moves):
        if after == state:
            distances = with_window(before, seats_before, k)[: skip + 1]
            if distances.min() == least[state][skip]:
                state, skip = before, int(distances.argmin())
                windows.append((seats_before, k, skip))
    return total, windows


def window_marks(start: int, k: int) -> tuple[int, int, int, int]:
    """Where a window's lower half starts and ends, and where its upper half does."""
    return start, start + k // 2, start + k - k // 2, start + k


def window_moves(capacities: Sequence[int], n: int) -> list[tuple[int, int, int, int]]:
    """The programme's moves in order: (state before, state after, seats before, capacity placed).

    Facilities of equal capacity are interchangeable, so a state says only how many of each
    capacity are placed. States are numbered from 0, with none placed, to the last, with all.
    """
    counts = Counter(capacities)
    state_count = math.prod(count + 1 for count in counts.values())
    if state_count > MAX_STATES or state_count * (n - sum(capacities) + 1) > MAX_CELLS:
        raise ValueError(
            f"capacities has {state_count:,} different subsets, with n={n:,}: the bound is limited "
            f"to {MAX_STATES:,} subsets, and to {MAX_CELLS:,} subsets times unserved agents"
        )
    kinds = list(reversed(counts))
    states = product(*(range(counts[k] + 1) for k in kinds))
    number = {placed: index for index, placed in enumerate(states)}
    moves = []
    for placed, after in number.items():
        seats = sum(k * count for k, count in zip(kinds, placed, strict=True))
        for i, k in reversed(list(enumerate(kinds))):
            if placed[i]:
                one_fewer = (*placed[:i], placed[i] - 1, *placed[i + 1 :])
                moves.append((number[one_fewer], after, seats - k, k))
    return moves

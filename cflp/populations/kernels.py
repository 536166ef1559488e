"""Numba's versions of the exact routines, for many sorted rows of floats at once.

Each names the plain routine that it repeats, and is tested against it. Importing this module loads
Numba.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

#: `bound_and_seats` works on this many rows side by side.
LANES = 64
#: Distances closer than this may be equal as decimals.
_NEAR = 1e-12


def _compiled(function: Callable[..., Any]) -> Any:
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # Nowhere to keep the cache, as in a read-only install.
        return numba.njit(nogil=True)(function)


@_compiled
def bound_and_seats(
    rows: np.ndarray, moves: np.ndarray, seats: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """For each row, the total distance under the bound, and to the seats of a stable mechanism.

    The first is `cflp.upper_bound.cheapest_windows`, with its `moves`. The second takes the nearer
    of each seat's `cflp.clusters.seat_candidates`.

    A block of rows is turned on its side, with a *lane* for each row. Every innermost loop then
    runs across the lanes with no branch, which the processor does several at a time.
    """
    count, n = rows.shape
    _, last_state, seats_before_last, last_capacity = moves[-1]
    unserved = n - seats_before_last - last_capacity
    lanes = min(LANES, count)  # A few long rows must not pay for a full block.
    x, sums = np.zeros((n, lanes)), np.zeros((n + 1, lanes))
    least, total = np.zeros((last_state + 1, lanes)), np.zeros(lanes)
    forced, travelled = np.empty(count), np.empty(count)
    for block in range(0, count, lanes):
        lanes_in_use = min(lanes, count - block)
        for lane in range(lanes_in_use):
            for i in range(n):
                x[i, lane] = rows[block + lane, i]
        for i in range(n):
            previous, following, position = sums[i], sums[i + 1], x[i]
            for lane in range(lanes):
                following[lane] = previous[lane] + position[lane]

        least[1:] = np.inf
        for skipped in range(unserved + 1):
            for move in range(len(moves)):
                before, after = least[moves[move, 0]], least[moves[move, 1]]
                first, k = moves[move, 2] + skipped, moves[move, 3]
                start, lower_end = sums[first], sums[first + k // 2]
                upper_start, end = sums[first + k - k // 2], sums[first + k]
                for lane in range(lanes):
                    upper, lower = end[lane] - upper_start[lane], lower_end[lane] - start[lane]
                    after[lane] = min(after[lane], before[lane] + upper - lower)

        total[:] = 0.0
        for seat in range(len(seats)):
            site, left, right = x[seats[seat, 0]], x[seats[seat, 1]], x[seats[seat, 2]]
            for lane in range(lanes):
                total[lane] += min(abs(site[lane] - left[lane]), abs(right[lane] - site[lane]))
        for lane in range(lanes_in_use):
            forced[block + lane], travelled[block + lane] = least[last_state, lane], total[lane]
    return forced, travelled


@_compiled
def nearest_first(rows: np.ndarray, sites: np.ndarray, capacities: np.ndarray) -> np.ndarray:
    """For each row, the total distance in `cflp.equilibria.nearest_first`; NaN if a tie may matter.

    Facility j stands on the agent at index `sites[j]`. It has two *fronts*, 2j and 2j + 1, which
    move left and right from there to the next free agent. The nearest front is served.
    """
    count, n = rows.shape
    fronts = 2 * len(sites)
    served, room = np.zeros(n, np.bool_), np.zeros(len(sites), np.int64)
    agent_at, distance = np.zeros(fronts, np.int64), np.zeros(fronts)
    travelled = np.zeros(count)
    for row in range(count):
        x = rows[row]
        served[:] = False
        for j in range(len(sites)):
            room[j], agent_at[2 * j], agent_at[2 * j + 1] = capacities[j], sites[j], sites[j]
        for _ in range(capacities.sum()):
            nearest = 0
            for front in range(fronts):
                while 0 <= agent_at[front] < n and served[agent_at[front]]:
                    agent_at[front] += 1 if front % 2 else -1
                distance[front] = np.inf
                if room[front // 2] and 0 <= agent_at[front] < n:
                    distance[front] = abs(x[agent_at[front]] - x[sites[front // 2]])
                if distance[front] < distance[nearest]:
                    nearest = front
            for front in range(fronts):
                if distance[nearest] > 0 and distance[front] - distance[nearest] < _NEAR:
                    same_site = x[sites[front // 2]] == x[sites[nearest // 2]]
                    if not (same_site and x[agent_at[front]] == x[agent_at[nearest]]):
                        travelled[row] = np.nan
            travelled[row] += distance[nearest]
            served[agent_at[nearest]] = True
            room[nearest // 2] -= 1
    return travelled

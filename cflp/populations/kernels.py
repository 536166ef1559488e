"""Numba loops over sorted rows. Importing this module loads Numba.

The bound and the stable welfare work on blocks of rows turned on their side, so that each step
runs across a block in SIMD lanes with no branch.
"""

from collections.abc import Callable
from typing import Any

import numba
import numpy as np

_LANES = 64
#: Distances closer than this may be equal as decimals, so the row is recomputed exactly.
_NEAR = 1e-12


def _compiled(function: Callable[..., None]) -> Any:
    try:
        return numba.njit(cache=True, nogil=True)(function)
    except RuntimeError:  # Nowhere to keep the cache, as in a read-only install.
        return numba.njit(nogil=True)(function)


@_compiled
def distances(
    rows: np.ndarray, moves: np.ndarray, seats: np.ndarray, forced: np.ndarray, own: np.ndarray
) -> None:
    """Fill in total distances: `forced` by `bound.window_moves`, `own` by `clusters.seats`."""
    count, n = rows.shape
    last = moves[-1, 1]
    width = n - moves[-1, 2] - moves[-1, 3] + 1
    most = min(_LANES, count)  # A few long rows must not pay for a full block.
    x = np.zeros((n, most))
    sums = np.zeros((n + 1, most))
    least = np.zeros((last + 1, most))
    total = np.zeros(most)
    for block in range(0, count, most):
        lanes = min(most, count - block)
        for lane in range(lanes):
            for i in range(n):
                x[i, lane] = rows[block + lane, i]
        for i in range(n):
            done, new, step = sums[i], sums[i + 1], x[i]
            for lane in range(most):
                new[lane] = done[lane] + step[lane]

        least[1:] = np.inf
        for skipped in range(width):
            for move in range(len(moves)):
                start, k = moves[move, 2] + skipped, moves[move, 3]
                before, after = least[moves[move, 0]], least[moves[move, 1]]
                low, inner = sums[start], sums[start + k // 2]
                outer, high = sums[start + k - k // 2], sums[start + k]
                for lane in range(most):
                    cost = before[lane] + (high[lane] - outer[lane]) - (inner[lane] - low[lane])
                    after[lane] = min(after[lane], cost)

        total[:] = 0.0
        for seat in range(len(seats)):
            site, left, right = x[seats[seat, 0]], x[seats[seat, 1]], x[seats[seat, 2]]
            for lane in range(most):
                total[lane] += min(abs(site[lane] - left[lane]), abs(right[lane] - site[lane]))
        for lane in range(lanes):
            forced[block + lane] = least[last, lane]
            own[block + lane] = total[lane]


@_compiled
def nearest_first(
    rows: np.ndarray, sites: np.ndarray, capacities: np.ndarray, own: np.ndarray
) -> None:
    """Fill in the total distance when the closest free pair goes first; NaN if a tie may matter."""
    count, n = rows.shape
    m = len(sites)
    taken = np.zeros(n, np.bool_)
    room = np.zeros(m, np.int64)
    heads = np.zeros(2 * m, np.int64)  # The next agent on the left, then right, of each site.
    gaps = np.zeros(2 * m)
    for row in range(count):
        x = rows[row]
        taken[:] = False
        for j in range(m):
            room[j], heads[2 * j], heads[2 * j + 1] = capacities[j], sites[j], sites[j]
        own[row] = 0.0
        for _ in range(capacities.sum()):
            best = 0
            for head in range(2 * m):
                while 0 <= heads[head] < n and taken[heads[head]]:
                    heads[head] += 2 * (head % 2) - 1
                gaps[head] = np.inf
                if room[head // 2] and 0 <= heads[head] < n:
                    gaps[head] = abs(x[heads[head]] - x[sites[head // 2]])
                if gaps[head] < gaps[best]:
                    best = head
            for head in range(2 * m):
                if gaps[best] > 0 and gaps[head] - gaps[best] < _NEAR:
                    same_site = x[sites[head // 2]] == x[sites[best // 2]]
                    if not (same_site and x[heads[head]] == x[heads[best]]):
                        own[row] = np.nan
            own[row] += gaps[best]
            taken[heads[best]] = True
            room[best // 2] -= 1

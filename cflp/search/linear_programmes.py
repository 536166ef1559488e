"""The supremum of SW_UB / SW_M by linear programming, with no appeal to three-point instances.

For sorted positions, SW_UB is the largest of one linear function for each choice of windows, and a
stable mechanism's total distance is a sum of minima. Scaling the positions by t = 1/SW_M turns each
choice of windows into one linear programme.

This lists the windows for itself, so that it is an independent check on `cflp.ratio`.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, pairwise, permutations

import numpy as np

from cflp.clusters import contested, seat_candidates
from cflp.game import Game
from cflp.mechanisms import Percentile
from cflp.upper_bound import welfare_bound

#: There is one programme for each choice of windows, up to this many.
MAX_PROGRAMMES = 20_000


def _windows(n: int, capacities: Sequence[int]) -> Iterator[np.ndarray]:
    """For each choice of windows, the total distance as coefficients of the positions."""
    for order in sorted(set(permutations(capacities))):
        for skips in combinations_with_replacement(range(n - sum(order) + 1), len(order)):
            distance = np.zeros(n)
            for j, k in enumerate(order):
                start = skips[j] + sum(order[:j])
                distance[start : start + k // 2] = -1
                distance[start + k - k // 2 : start + k] = 1
            yield distance


def ratio_by_lp(ranks: Sequence[int], n: int, capacities: Sequence[int]) -> Fraction:
    """The ratio of a stable mechanism: HiGHS finds the instance, and `Game` replays it exactly."""
    m, total = len(capacities), sum(capacities)
    if contested(ranks, capacities):
        raise ValueError(f"ranks {tuple(ranks)} are not equilibrium stable, so there is no ratio")
    if (count := math.factorial(m) * math.comb(n - total + m, m)) > MAX_PROGRAMMES:
        raise ValueError(f"n={n} needs {count:,} programmes: the limit is {MAX_PROGRAMMES:,}")

    from scipy.optimize import linprog  # Slow to import, and most notebooks never come here.

    seats = seat_candidates(ranks, capacities, n)
    # The variables: the n positions times t, then t, then each spare seat's distance times t.
    # A linear function of them is its vector of coefficients.
    variables = np.eye(n + 1 + len(seats))
    x, t, seat_distances = variables[:n], variables[n], variables[n + 1 :]
    at_most_zero = [left - right for left, right in pairwise([*x, t])]
    for distance, (site, *candidates) in zip(seat_distances, seats, strict=True):
        at_most_zero += [distance - np.sign(i - site) * (x[i] - x[site]) for i in candidates]
    welfare = total * t - seat_distances.sum(axis=0)
    # Maximise the bound, with the welfare at most 1. linprog minimises.
    constraints = [*at_most_zero, welfare], [0] * len(at_most_zero) + [1]
    results = (linprog(forced @ x - total * t, *constraints) for forced in _windows(n, capacities))
    best = min(results, key=lambda result: result.fun)

    agents = [Fraction(scaled / best.x[n]).limit_denominator(1000) for scaled in best.x[:n]]
    game = Game(agents, Percentile.from_ranks(ranks, n)(agents), capacities)
    ratio = welfare_bound(agents, capacities) / Fraction(game.welfares()[0])
    if not math.isclose(ratio, -best.fun, rel_tol=1e-7):
        raise ArithmeticError(f"the programme's value {-best.fun} replays as {ratio}")
    return ratio

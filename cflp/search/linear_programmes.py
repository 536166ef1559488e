"""The supremum of SW_UB / SW_M by linear programming, with no appeal to three-point instances.

For sorted positions, SW_UB is the largest of one linear function for each choice of windows, and a
stable mechanism's total distance is a sum of minima. Scaling the positions by t = 1/SW_M turns each
choice of windows into one linear programme.
"""

import math
from collections.abc import Iterator, Sequence
from fractions import Fraction
from itertools import combinations_with_replacement, permutations

import numpy as np

from cflp.clusters import contested, seats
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

    table = seats(ranks, capacities, n)
    # Variables: the n scaled positions, t, and each spare seat's distance.
    unit = np.eye(n + 1 + len(table))
    rows = [unit[i] - unit[i + 1] for i in range(n)]
    for seat, (site, *rivals) in enumerate(table, n + 1):
        rows += [unit[seat] - np.sign(i - site) * (unit[i] - unit[site]) for i in rivals]
    welfare = total * unit[n] - unit[n + 1 :].sum(axis=0)
    results = (
        linprog(w @ unit[:n] - total * unit[n], [*rows, welfare], [0] * len(rows) + [1])
        for w in _windows(n, capacities)
    )
    best = min(results, key=lambda result: result.fun)
    agents = [Fraction(x / best.x[n]).limit_denominator(1000) for x in best.x[:n]]
    game = Game(agents, Percentile.from_ranks(ranks, n)(agents), capacities)
    ratio = welfare_bound(agents, capacities) / game.welfares()[0]
    if not math.isclose(ratio, -best.fun, rel_tol=1e-7):
        raise ArithmeticError(f"the programme's value {-best.fun} replays as {ratio}")
    return ratio

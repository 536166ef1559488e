"""The stable percentile mechanism with the lowest approximation ratio, of any class."""

from collections.abc import Sequence
from fractions import Fraction
from itertools import accumulate
from typing import Any

from cflp.chains import best_chain
from cflp.clusters import contested
from cflp.mechanisms import Percentile
from cflp.positions import as_capacities, whole
from cflp.worst import check_size, worst_ratio


def best_mechanism(n: int, capacities: Any) -> Percentile:
    """The equilibrium stable `Percentile` with the lowest true ratio for `n` agents on the line.

    Its percentiles follow the order of `capacities`. Many mechanisms can share the lowest ratio.
    If the one that spreads the facilities through the population is among them, it is returned.
    """
    n = whole(n, "n")
    sizes = as_capacities(capacities, n)

    def ratio(ranks: Sequence[int]) -> Fraction:
        return worst_ratio(ranks, n, sizes)

    total, largest, spread = sum(sizes), max(sizes), spread_ranks(n, sizes)
    finalists: list[Sequence[int]] = [] if contested(spread, sizes) else [spread]
    if len(sizes) == 2:  # One of three shapes is best: `best_of_three` in proofs/Statements.v.
        order, middle = (1 if sizes[0] == largest else -1), (n + 1) // 2
        shapes = (best_wide_gap(n, largest, min(sizes)), (middle, middle + 1), (middle, middle))
        finalists += [ranks[::order] for ranks in shapes]
    else:
        # With this many agents to spare, every mechanism can lose half of the largest facility's
        # spare seats while the optimum loses nothing.
        roomy = n - total >= largest + len(sizes)
        unavoidable = Fraction(2 * total, 2 * total - largest + 1)
        if not (roomy and finalists and ratio(spread) == unavoidable):
            check_size(n)
            finalists.append(best_chain(n, sizes))
    return Percentile.from_ranks(min(finalists, key=ratio), n)


def spread_ranks(n: int, sizes: Sequence[int]) -> list[int]:
    """Share the agents out in proportion to the capacities, and take the middle of each share."""
    ends = zip(accumulate(sizes), sizes, strict=True)
    return [n * (2 * end - k) // (2 * sum(sizes)) + 1 for end, k in ends]


def best_wide_gap(n: int, large: int, small: int) -> tuple[int, int]:
    """The best ranks that are not adjacent, the larger facility first.

    Each facility wants half of its seats' worth of agents on its outer side. If stability leaves
    too few agents for that, the ranks balance the two facilities' losses. A facility of capacity 1
    puts no demand on the gap, so the larger one then takes the median.
    """
    if small == 1:
        return min((n + 1) // 2, n - 2), n
    slack = n - large - small
    left = min(large // 2 + 1, n // 2 + 1 - small, slack + 1)
    return left, n + 1 - min(small // 2 + 1, slack + 2 - left)

"""The corrected statements. Each theorem's notebook gives the check and points to the proof.

Each function has the name and the meaning of its counterpart in printed.py, if it has one.
"""

from fractions import Fraction

from cflp.best_ranks import best_wide_gap
from cflp.game import Game
from cflp.paper import plane_median, printed
from cflp.paper.printed import HALF
from cflp.paper.settings import Setting, locations
from cflp.upper_bound import welfare_bound


def theorem_3(s: Setting) -> bool:
    return s.gap >= s.total - 1 or min(s.capacities) == 1


def _wide_gap_ratio(s: Setting, smallest: int) -> Fraction:
    """The ratio of two sites with k1 and k2 seats, at least k1 + k2 − 1 ranks apart.

    A site may hold several facilities, and `smallest` is the smallest capacity among them all.
    """
    (k1, k2), (i1, i2) = s.capacities, s.ranks
    # The optimum too leaves a seat empty if the i1 agents at 0 cannot fill any facility.
    empty_seats = 1 if i1 == s.slack + 1 < smallest else 0
    return max(
        s.total / (k2 + HALF * (k1 + 1)),
        Fraction(s.total - empty_seats, k2 + i1),
        Fraction(s.total, k1 + s.n - i2 + 1),
    )


def theorem_4(s: Setting) -> Fraction:
    return _wide_gap_ratio(s, s.capacities[1])


def theorem_5(s: Setting) -> tuple[int, ...]:
    return best_wide_gap(s.n, *s.capacities)


def theorem_5_ratio(s: Setting) -> Fraction:
    k1, k2 = s.capacities
    if k2 == 1:
        half = s.n // 2
        return max(
            Fraction(2 + min(2 * k1, 2 * half + 1), k1 + 3),
            Fraction(1 + min(k1, half + 1), 1 + min(k1, half)),
        )
    return theorem_4(s.at(theorem_5(s)))


def theorem_6(s: Setting) -> Fraction:
    k1, k2 = s.capacities
    return Fraction(2 * k2 + min(2 * k1, 2 * (s.n // 2) + 1), k1 + k2 + 1)


def instance_ratio(s: Setting, at_zero: int, at_half: int) -> Fraction:
    """SW_UB / SW_M with these many agents at 0 and at 1/2, and the rest at 1."""
    agents = [0] * at_zero + [HALF] * at_half + [1] * (s.n - at_zero - at_half)
    game = Game(agents, s.mechanism(agents), s.capacities)
    return welfare_bound(agents, s.capacities) / Fraction(game.welfares()[0])


def side_by_side_instances(s: Setting) -> list[tuple[int, int]]:
    """Six instances, as agents at 0 and at 1/2. In the first three the facilities coincide."""
    i = min(s.ranks)
    return [(i - 1, 0), (i + 1, 0), (i - 1, 2), (i, 0), (i - 1, 1), (i, 1)]


def side_by_side_ratio(s: Setting) -> Fraction:
    return max(instance_ratio(s, *instance) for instance in side_by_side_instances(s))


def best_side_by_side(s: Setting) -> tuple[int, ...]:
    return (s.n + 1) // 2, (s.n + 1) // 2 + 1


def room_for_theorem_8(s: Setting) -> bool:
    return s.n >= (2 * s.capacities[0] - 1) * (s.m - 1) + 1


def theorem_9(s: Setting) -> Fraction:
    k = s.capacities[0]
    worst_facility = min(HALF * (k + 1), s.ranks[0], s.n + 1 - s.ranks[-1])
    return Fraction(s.total) / (s.total - k + worst_facility)


def theorem_10(s: Setting) -> tuple[int, ...]:
    gap = 2 * s.capacities[0] - 1
    first = (s.n - gap * (s.m - 1) + 1) // 2
    return tuple(first + gap * j for j in range(s.m))


def theorem_10_ratio(s: Setting) -> Fraction:
    """Also the ratio of the best mechanism for two equal facilities when n ≥ 3k."""
    return s.total / (s.total - HALF * (s.capacities[0] - 1))


def all_aside_allows(s: Setting) -> bool:
    return s.ranks[0] + s.total - 1 <= s.ranks[-1]


def room_for_three_locations(s: Setting) -> bool:
    """For k > 1: whether some ES mechanism uses three or more locations."""
    return s.slack >= s.capacities[0] - 1


def theorem_11(s: Setting) -> Fraction:
    return _wide_gap_ratio(printed.merged(s), s.capacities[0])


def theorem_12(s: Setting) -> Fraction:
    k, m = s.capacities[0], s.m
    if m % 2 and s.n < (m + 1) * k:
        return Fraction((m - 1) * k + 2 * (s.n // 2) + 1, m * k + 1)
    return Fraction(2 * m * k, m * k + 1)


def theorem_13(s: Setting) -> bool:
    """For two facilities in the plane."""
    short, long = sorted(abs(a - b) for a, b in s.ranks)
    exception = s.capacities == (1, 1) and long == s.n - 1 and (short == 1 or short == long == 2)
    return printed.theorem_13(s) or exception


def stable_with_more_facilities(s: Setting) -> bool:
    """In the plane: one axis all-in-one, and a run of consecutive ranks on the other."""
    fewer_ranks, more_ranks = sorted(map(set, s.ranks), key=len)
    return len(fewer_ranks) == 1 and locations(more_ranks) == 1


# Only the notebooks of version 0.1 call this.
def theorem_14(s: Setting) -> tuple[float, float]:
    """The median's ratio, as a lower and an upper limit that meet."""
    ratio = plane_median.median_ratio(s)
    return ratio, ratio

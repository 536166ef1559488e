"""Every corrected statement, on a larger sweep than its notebook's."""

from fractions import Fraction as F
from itertools import combinations

import pytest

from cflp.paper import checks, corrected, plane, printed
from cflp.paper import settings as S
from cflp.paper.settings import Setting
from cflp.paper.sweeps import sweep


def at(family, choice):
    return S.placed(family, lambda s: [choice(s)], "chosen")


def wide(n_max):
    return S.placed(S.capacities(n_max), S.wide_gap, "wide")


def equal(n_max, m_max, keep=lambda s: s.capacities[0] > 1):
    return S.equal_capacities(n_max, m_max).where(keep, "kept")


def aside(s):
    pairs = combinations(range(1, s.n + 1), 2)
    return [(a,) * ((s.m + 1) // 2) + (b,) * (s.m // 2) for a, b in pairs if b - a >= s.total - 1]


def thrice(s):
    return s.capacities[0] == s.capacities[1] and s.n >= 3 * s.capacities[0]


SWEEPS = {
    "2": lambda: (S.placed(S.capacities(6), S.any_ranks, "all"), checks.truthful),
    "3": lambda: (wide(17), checks.stability, corrected.theorem_3),
    "4": lambda: (wide(20).where(printed.theorem_3, "ES"), checks.ratio, corrected.theorem_4),
    "5 ranks": lambda: (S.capacities(20), checks.is_best, corrected.theorem_5, S.wide_gap),
    "5 ratio": lambda: (
        at(S.capacities(40), corrected.theorem_5),
        checks.ratio,
        corrected.theorem_5_ratio,
    ),
    "4/3": lambda: (
        at(S.capacities(60).where(thrice, "3k"), checks.best_ranks),
        checks.ratio,
        corrected.theorem_10_ratio,
    ),
    "6": lambda: (at(S.capacities(40), S.median), checks.ratio, corrected.theorem_6),
    "7 ratio": lambda: (
        S.placed(S.capacities(17), S.side_by_side, ""),
        checks.ratio,
        corrected.side_by_side_ratio,
    ),
    "7 ranks": lambda: (
        S.capacities(26),
        checks.is_best,
        corrected.best_side_by_side,
        S.side_by_side,
    ),
    "9": lambda: (
        S.placed(equal(22, 5), lambda s: S.spaced(s, 2 * s.capacities[0] - 1), ""),
        checks.ratio,
        corrected.theorem_9,
    ),
    "10 ranks": lambda: (
        equal(45, 7, corrected.room_for_theorem_8),
        checks.is_best,
        corrected.theorem_10,
    ),
    "10 ratio": lambda: (
        at(equal(60, 8, printed.room_for_theorem_8), corrected.theorem_10),
        checks.ratio,
        corrected.theorem_10_ratio,
    ),
    "11": lambda: (S.placed(equal(26, 6), aside, ""), checks.ratio, corrected.theorem_11),
    "12": lambda: (at(equal(70, 9), S.median), checks.ratio, corrected.theorem_12),
    "13": lambda: (
        S.placed(S.capacities(6).where(lambda s: s.n == 6, "6"), S.matrices, ""),
        checks.stability,
        corrected.theorem_13,
    ),
    "13, m > 2": lambda: (
        S.placed(S.capacities(5, 3).where(lambda s: s.total == 4, ""), S.matrices, ""),
        checks.stability,
        corrected.stable_with_more_facilities,
    ),
    "14": lambda: (S.capacities(9), plane.within, corrected.theorem_14),
    "plane lies": lambda: (
        S.placed(S.capacities(9, 1).where(lambda s: s.total == 1, ""), S.any_ranks, ""),
        checks.never_closer,
    ),
}


@pytest.mark.parametrize("name", SWEEPS)
def test_no_exceptions(name):
    result = sweep(*SWEEPS[name]())
    assert result.passed, result


@pytest.mark.parametrize(
    "s", S.equal_capacities(40, 5).where(lambda s: s.n % 3 == 1, "").cases, ids=str
)
def test_the_room_that_theorem_8_needs(s):
    assert corrected.room_for_theorem_8(s) == any(S.spaced(s, 2 * s.capacities[0] - 1))


def test_side_by_side_away_from_the_ends():
    inner = S.placed(S.capacities(18), S.side_by_side, "")
    inner = inner.where(lambda s: s.total <= s.ranks[0] <= s.n - s.total, "")
    assert sweep(inner, checks.ratio, lambda s: F(2 * s.total, s.total + 2)).passed


def test_more_agents_never_hurt_once_no_seat_is_wasted():
    family = S.capacities(40).where(lambda s: 1 <= s.capacities[1] - 1 <= s.slack, "")
    ratio = corrected.theorem_5_ratio
    assert all(ratio(Setting(s.n + 1, s.capacities)) <= ratio(s) for s in family)


@pytest.mark.parametrize(
    ("formula", "s", "claimed", "true"),
    [
        (printed.theorem_4, Setting(6, (2, 2), (1, 5)), F(8, 7), F(4, 3)),
        (printed.theorem_4, Setting(9, (5, 3), (2, 9)), F(8, 5), F(7, 5)),
        (printed.theorem_5_ratio, Setting(7, (4, 1), (3, 7)), F(5, 4), F(10, 7)),
        (printed.theorem_6, Setting(4, (2, 1), (2, 2)), F(7, 4), F(3, 2)),
        (printed.theorem_9, Setting(10, (2, 2, 2), (1, 4, 7)), F(12, 11), F(6, 5)),
        (printed.theorem_9, Setting(10, (2, 2, 2), (1, 4, 10)), F(3, 2), F(6, 5)),
        (printed.theorem_12, Setting(7, (2, 2, 2), (4, 4, 4)), F(12, 7), F(11, 7)),
    ],
)
def test_known_differences(formula, s, claimed, true):
    assert (formula(s), checks.worst(s).ratio) == (claimed, true)


def test_the_known_count_for_theorem_4():
    result = sweep(wide(11).where(printed.theorem_3, "ES"), checks.ratio, printed.theorem_4)
    assert (len(result.failures), len(result.results)) == (130, 1127)

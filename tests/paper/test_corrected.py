"""Every corrected statement, on a larger sweep than its notebook's."""

from fractions import Fraction as F

import pytest

from cflp import Game, Percentile
from cflp.paper import checks, corrected, plane_median, printed
from cflp.paper import settings as S
from cflp.paper.settings import Setting
from cflp.paper.sweeps import sweep
from cflp.search.linear_programmes import ratio_by_lp


def at(family, choice):
    return S.placed(family, lambda s: [choice(s)], "chosen")


def wide(n_max):
    return S.placed(S.capacities(n_max), S.wide_gap, "wide")


def equal(n_max, m_max, keep=lambda s: s.capacities[0] > 1):
    return S.equal_capacities(n_max, m_max).where(keep, "kept")


def aside(s):
    return [ranks for ranks in S.all_aside(s) if corrected.all_aside_allows(s.at(ranks))]


def thrice(s):
    return s.capacities[0] == s.capacities[1] and s.n >= 3 * s.capacities[0]


SWEEPS = {
    "2": lambda: (S.placed(S.capacities(6), S.any_ranks, "all"), checks.truthful),
    "3": lambda: (wide(17), checks.compare_stability, corrected.theorem_3),
    "4": lambda: (
        wide(20).where(printed.theorem_3, "ES"),
        checks.compare_ratio,
        corrected.theorem_4,
    ),
    "5 ranks": lambda: (S.capacities(20), checks.is_best, corrected.theorem_5, S.wide_gap),
    "5 ratio": lambda: (
        at(S.capacities(40), corrected.theorem_5),
        checks.compare_ratio,
        corrected.theorem_5_ratio,
    ),
    "4/3": lambda: (
        at(S.capacities(60).where(thrice, "3k"), checks.best_ranks),
        checks.compare_ratio,
        corrected.theorem_10_ratio,
    ),
    "6": lambda: (at(S.capacities(40), S.median), checks.compare_ratio, corrected.theorem_6),
    "7 ratio": lambda: (
        S.placed(S.capacities(17), S.side_by_side, ""),
        checks.compare_ratio,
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
        checks.compare_ratio,
        corrected.theorem_9,
    ),
    "10 ranks": lambda: (
        equal(45, 7, corrected.room_for_theorem_8),
        checks.is_best,
        corrected.theorem_10,
    ),
    "10 ratio": lambda: (
        at(equal(60, 8, printed.room_for_theorem_8), corrected.theorem_10),
        checks.compare_ratio,
        corrected.theorem_10_ratio,
    ),
    "11": lambda: (S.placed(equal(26, 6), aside, ""), checks.compare_ratio, corrected.theorem_11),
    "12": lambda: (at(equal(70, 9), S.median), checks.compare_ratio, corrected.theorem_12),
    "13": lambda: (
        S.placed(S.capacities(6).where(lambda s: s.n == 6, "6"), S.matrices, ""),
        checks.compare_stability,
        corrected.theorem_13,
    ),
    "13, m > 2": lambda: (
        S.placed(S.capacities(5, 3).where(lambda s: s.total == 4, ""), S.matrices, ""),
        checks.compare_stability,
        corrected.stable_with_more_facilities,
    ),
    "14": lambda: (S.capacities(9), plane_median.within, corrected.theorem_14),
    "plane lies": lambda: (
        S.placed(S.capacities(9, 1).where(lambda s: s.total == 1, ""), S.any_ranks, ""),
        checks.never_closer,
    ),
}


#: These do without the counting rule (Z3) or the three-point lemma (both).
SWEEPS |= {
    "3 by Z3": lambda: (wide(7), checks.compare_stability_by_z3, corrected.theorem_3),
    "4 by LP": lambda: (
        wide(8).where(printed.theorem_3, ""),
        checks.compare_ratio_by_lp,
        corrected.theorem_4,
    ),
    "4 by Z3": lambda: (
        wide(6).where(printed.theorem_3, ""),
        checks.compare_ratio_by_z3,
        corrected.theorem_4,
    ),
    "7 by Z3": lambda: (
        S.placed(S.capacities(6), S.side_by_side, ""),
        checks.compare_stability_by_z3,
        checks.always,
    ),
    "7 by LP": lambda: (
        S.placed(S.capacities(6), S.side_by_side, ""),
        checks.compare_ratio_by_lp,
        corrected.side_by_side_ratio,
    ),
    "8 by Z3": lambda: (
        S.placed(S.equal_capacities(8, 4), S.wide_gap, ""),
        checks.compare_stability_by_z3,
        printed.theorem_8,
    ),
    "9 by LP": lambda: (
        S.placed(S.equal_capacities(9, 3), S.wide_gap, "").where(printed.theorem_8, ""),
        checks.compare_ratio_by_lp,
        corrected.theorem_9,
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
    assert sweep(inner, checks.compare_ratio, lambda s: F(2 * s.total, s.total + 2)).passed


@pytest.mark.parametrize("s", S.capacities(6).cases, ids=str)
def test_the_best_ranks_of_each_class_without_the_three_point_lemma(s):
    for choice, among in [
        (corrected.theorem_5, S.wide_gap),
        (S.median, S.all_in_one),
        (corrected.best_side_by_side, S.side_by_side),
    ]:
        ratios = {r: ratio_by_lp(r, s.n, s.capacities) for r in among(s) if s.at(r).stable}
        assert ratios[choice(s)] == min(ratios.values())


def best_far_apart(n, k1, k2):
    return checks.lowest_ratio(Setting(n, (k1, k2)), S.far_apart)


def test_in_the_papers_class_more_agents_never_hurt():
    for s in S.capacities(20):
        assert best_far_apart(s.n + 1, *s.capacities) <= best_far_apart(s.n, *s.capacities), s


def test_closer_capacities_hurt_only_where_a_seat_is_wasted():
    pairs = [(s, *s.capacities) for s in S.capacities(20) if s.capacities[0] > s.capacities[1] + 1]
    hurt = [s for s, a, b in pairs if best_far_apart(s.n, a - 1, b + 1) > best_far_apart(s.n, a, b)]
    assert hurt[0] == Setting(9, (5, 3))
    assert all(s.slack < s.capacities[1] - 1 for s in hurt)


def test_theorem_5_has_two_answers_where_its_cases_overlap():
    assert printed.theorem_5_cases(Setting(10, (3, 3))) == [((2, 9), F(6, 5)), ((2, 8), F(6, 5))]
    assert printed.theorem_5_cases(Setting(8, (2, 2))) == [((1, 7), F(8, 7))]


def test_the_vector_of_theorem_5_picks_its_own_indices():
    for s in S.capacities(25):
        ranks = printed.theorem_5(s)
        assert Percentile([F(i, s.n) for i in ranks]).ranks(s.n) == ranks


@pytest.mark.parametrize(
    ("formula", "family", "smallest"),
    [
        (
            printed.theorem_4,
            lambda: wide(6).where(printed.theorem_3, ""),
            Setting(5, (2, 2), (1, 4)),
        ),
        (
            printed.theorem_9,
            lambda: S.placed(equal(11, 4, printed.theorem_9_applies), S.wide_gap, "").where(
                printed.theorem_8, ""
            ),
            Setting(10, (2, 2, 2), (1, 4, 7)),
        ),
        (
            printed.theorem_11,
            lambda: S.placed(equal(15, 4), S.all_aside, "").where(printed.all_aside_allows, ""),
            Setting(14, (2, 2, 2), (2, 2, 14)),
        ),
        (printed.theorem_12, lambda: at(equal(14, 6), S.median), Setting(13, (3,) * 4, (7,) * 4)),
    ],
)
def test_the_counterexamples_shown_are_the_smallest_that_beat_the_formula(
    formula, family, smallest
):
    real = (s for s in family() if min(s.capacities) > 1)
    assert next(s for s in real if checks.true_ratio(s) > formula(s)) == smallest
    worst = checks.worst(smallest)
    own, best = (
        Game(worst.agents, y, worst.capacities)
        for y in (worst.facilities, worst.optimal_facilities)
    )
    assert best.welfares()[-1] / own.welfares()[-1] > formula(smallest)
    assert f"at least {worst.ratio}." in checks.refutation(smallest, formula(smallest))


def test_an_instance_cannot_refute_a_ratio_that_is_too_high():
    s = Setting(4, (2, 1), (2, 2))
    with pytest.raises(ValueError, match="no instance goes above 7/4"):
        checks.refutation(s, printed.theorem_6(s))


def test_ranks_that_are_not_stable_have_no_ratio():
    with pytest.raises(ValueError, match="not equilibrium stable"):
        checks.true_ratio(Setting(12, (2,) * 4, (1, 3, 6, 9)))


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
    result = sweep(wide(11).where(printed.theorem_3, "ES"), checks.compare_ratio, printed.theorem_4)
    assert (len(result.failures), len(result.results)) == (130, 1127)

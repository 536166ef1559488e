from fractions import Fraction
from itertools import pairwise

import pytest
from hypothesis import given
from hypothesis import strategies as st

from cflp import Game, Percentile, is_stable, worst_case
from cflp.search.preferences import game_with, median_ratio, power, wide_gap_ratio

POSITION = st.integers(0, 8).map(lambda i: Fraction(i, 8))
EXPONENT = st.sampled_from([0.25, 0.5, 2, 4])
RADII = [Fraction(i, 16) for i in range(9)]


@given(st.tuples(*[POSITION] * 6), st.tuples(POSITION, POSITION), EXPONENT)
def test_the_equilibria_are_the_same_and_the_utilities_are_not(agents, sites, p):
    line, game = Game(agents, sites, (2, 3)), game_with(power(p), agents, sites, (2, 3))
    assert list(game.equilibria()) == list(line.equilibria())
    profile = line.equilibrium()
    assert game.utilities(profile) == pytest.approx([u**p for u in line.utilities(profile)])


@given(st.lists(st.integers(1, 3), min_size=2, max_size=4), st.integers(1, 4), st.data())
def test_the_lists_of_distances_agree_if_stable_and_else_differ_in_one(capacities, extra, data):
    n = sum(capacities) + extra
    mechanism = Percentile.from_ranks([data.draw(st.integers(1, n)) for _ in capacities], n)
    witness = is_stable(mechanism, n, capacities).witness
    agents = witness.agents if witness else data.draw(st.tuples(*[POSITION] * n))
    # Written in base 16, this welfare counts the seats at each distance.
    game = game_with(lambda d: Fraction(1, 16) ** (40 * d), agents, mechanism(agents), capacities)
    changes = [high - low for low, high in pairwise(game.welfares())]
    one_seat = [[Fraction(1, 16**near) - Fraction(1, 16 ** (near + 8))] for near in (8, 24)]
    assert changes in (one_seat if witness else [[]])


@pytest.mark.parametrize(("k1", "k2"), [(1, 1), (2, 2), (5, 2), (3, 4)])
def test_the_papers_utility_gives_the_exact_worst_cases(k1, k2):
    n = 2 * (k1 + k2) + 2
    wide, median = Percentile.from_ranks([k1 + 1, n - k2], n), Percentile([0.5, 0.5])
    highest = max(wide_gap_ratio(power(1), (k1, k2), radius) for radius in RADII)
    assert highest == pytest.approx(worst_case(wide, n, (k1, k2)).ratio)
    assert median_ratio(power(1), k1 + k2) == pytest.approx(worst_case(median, n, (k1, k2)).ratio)


@given(st.tuples(*[POSITION] * 11), EXPONENT)
def test_no_instance_is_worse_than_the_stated_ones(agents, p):
    f, capacities = power(p), (3, 2)
    wide = max(wide_gap_ratio(f, capacities, radius) for radius in RADII)
    for ranks, ratio in ((4, 8), wide), ((6, 6), median_ratio(f, 5)):
        game = game_with(f, agents, Percentile.from_ranks(ranks, 11)(agents), capacities)
        (welfare,) = game.welfares()
        assert 5 / welfare <= ratio + 1e-12


def test_a_convex_utility_is_worst_on_five_points():
    assert wide_gap_ratio(power(2), (5, 5), 0.25) == pytest.approx(10 / (2 + 8 * 9 / 16))
    assert wide_gap_ratio(power(2), (5, 5), 0.5) == pytest.approx(10 / 7)

"""The walk from 1 to 0, against the exact optimum and a mechanism that jumps."""

from fractions import Fraction

from hypothesis import given
from hypothesis import strategies as st

from cflp import Percentile, optimum
from cflp.search.walk import game_at, welfare_ceiling, welfare_on_walk


def test_one_agent_walks_at_a_time():
    game = game_at(Fraction(5, 4), Percentile([0.5]), 4, [2])
    assert game.agents == (0, Fraction(3, 4), 1, 1)


@given(st.integers(1, 3), st.integers(1, 3), st.integers(0, 2), st.data())
def test_every_percentile_mechanism_loses_while_the_optimum_does_not(k1, k2, extra, data):
    n = k1 + k2 + max(k1, k2) + extra
    mechanism = Percentile.from_ranks([data.draw(st.integers(1, n)) for _ in range(2)], n)
    welfares = welfare_on_walk(mechanism, n, [k1, k2])
    worst_time = min(welfares, key=welfares.get)
    assert welfares[worst_time] <= welfare_ceiling([k1, k2])
    assert optimum(game_at(worst_time, mechanism, n, [k1, k2]).agents, [k1, k2]).welfare == k1 + k2


def test_a_mechanism_that_jumps_loses_nothing_on_the_walk():
    def majority(x):
        return [round(sum(x) / len(x))]

    assert min(welfare_on_walk(majority, 7, [3]).values()) == 3 > welfare_ceiling([3]) == 2

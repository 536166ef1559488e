from fractions import Fraction as F
from itertools import product

import literal
import pytest
from hypothesis import given, settings

from cflp import Percentile, best_mechanism, worst_case
from cflp.best_ranks import best_chain
from cflp.clusters import contested
from cflp.ratio import worst_ratio


def ratio(ranks, n, capacities):
    return worst_case(Percentile.from_ranks(ranks, n), n, capacities).ratio


@settings(max_examples=60)
@given(literal.sizes(20, 2) | literal.sizes(11, 3, 3) | literal.sizes(7, 4, 4))
def test_no_stable_ranks_do_better(case):
    n, capacities = case
    everything = product(range(1, n + 1), repeat=len(capacities))
    lowest = min(ratio(ranks, *case) for ranks in everything if not contested(ranks, capacities))
    assert worst_case(best_mechanism(*case), *case).ratio == lowest
    assert ratio(best_chain(*case), *case) == lowest


@settings(max_examples=400)
@given(literal.sizes(600, 2, 2) | literal.sizes(60, 4, 3))
def test_the_closed_forms_agree_with_the_dynamic_programme(case):
    assert worst_case(best_mechanism(*case), *case).ratio == ratio(best_chain(*case), *case)


def test_a_million_agents():
    n, k = 10**6, 300_000
    assert worst_case(best_mechanism(n, [k, k]), n, [k, k]).ratio == F(4 * k, 3 * k + 1)


@pytest.mark.parametrize("m", [2, 3])
def test_more_agents_than_a_witness_could_list(m):
    n, k = 10**12, 10**11
    ranks = best_mechanism(n, [k] * m).ranks(n)
    assert worst_ratio(ranks, n, (k,) * m) == F(2 * m * k, (2 * m - 1) * k + 1)


def test_the_search_keeps_its_limit_on_agents():
    with pytest.raises(ValueError, match="limited to 10,000,000 agents"):
        best_mechanism(3 * 10**9 + 1, [10**9] * 3)


def test_ties_go_to_the_spread_out_mechanism():
    assert best_mechanism(100, [10, 10]).ranks(100) == (26, 76)


def test_a_search_past_the_limit_is_refused():
    with pytest.raises(ValueError, match="limit"):
        best_mechanism(10**6, [100_000 + i for i in range(9)])

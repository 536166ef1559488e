import random
from fractions import Fraction as F
from itertools import combinations_with_replacement, product

import literal
import numpy as np
import pytest
from hypothesis import given

from cflp import Game, optimum, welfare_bound

TINY = F(1, 10**6)


def brute_force(x, capacities):
    """(supremum, attained), from every vertex of the full arrangement and the points around it."""
    lines = {F(0), F(1), *((a + b) / 2 for a, b in combinations_with_replacement(x, 2))}
    vertices = set(product(lines, repeat=2))
    vertices |= {pair for y in lines for a in x for pair in ((y, 2 * a - y), (2 * a - y, y))}
    nudges = [(a * TINY, b * TINY) for a, b in product(range(-2, 3), repeat=2)]
    values = set()
    floor = Game(x, optimum(x, capacities).approach, capacities).welfares()[-1] - F(1, 1000)
    for vertex in vertices:
        alone = sum(
            sum(sorted((1 - abs(a - y) for a in x), reverse=True)[:k])
            for y, k in zip(vertex, capacities, strict=True)
        )
        for a, b in nudges if alone >= floor else ():
            if 0 <= vertex[0] + a <= 1 and 0 <= vertex[1] + b <= 1:
                values.add(Game(x, (vertex[0] + a, vertex[1] + b), capacities).welfares()[-1])
    supremum = F(round(max(values) * 1000), 1000)
    return supremum, supremum in values


def hard_instances(count):
    """Grid instances that the bound's own placement does not settle, and some unattained ones."""
    rng, found = random.Random(0), []
    while len(found) < count:
        n = rng.randint(7, 9)
        x, k1 = [F(rng.randint(0, 20), 20) for _ in range(n)], rng.randint(2, n - 3)
        best = optimum(x, (k1, n - 1 - k1))
        if not best.attained or (best.welfare < best.bound and len(found) % 2):
            found.append((x, (k1, n - 1 - k1)))
    return found


@pytest.mark.parametrize("row", literal.reference("optima.jsonl"))
def test_reference_optima(row):
    best = optimum(row["agents"], row["capacities"])
    assert (best.welfare, best.bound, best.exact) == (row["optimum"], row["bound"], True)


@pytest.mark.parametrize(("x", "capacities"), hard_instances(12))
def test_hard_instances_match_the_full_arrangement(x, capacities):
    best = optimum(x, capacities)
    assert (best.welfare, best.attained) == brute_force(x, capacities)


@given(literal.games(n_max=14, m_max=4, steps=(10, 20, 10**18)))
def test_the_result_replays_and_no_placement_beats_it(case):
    x, y, k = case
    best = optimum(x, k)
    assert Game(x, y, k).welfares()[-1] <= best.upper <= best.bound == welfare_bound(x, k)
    assert best.exact or len(k) > 2
    if best.attained:
        assert Game(x, best.facilities, k).welfares()[-1] == best.welfare


def test_priority_can_leave_the_supremum_unattained():
    x = [0.6, 0.25, 0.95, 0.4, 0.15, 0, 0.15]
    best = optimum(x, [3, 3])
    assert (best.welfare, best.attained, optimum(sorted(x), [3, 3]).attained) == (
        F(219, 40),
        False,
        True,
    )
    near = [y + (a - y) * TINY for y, a in zip(best.facilities, best.approach, strict=True)]
    assert 0 < best.welfare - Game(x, near, [3, 3]).welfares()[-1] < TINY


def test_detail_far_below_float_precision_is_kept():
    x = [F(1, 2) + F(a, 20 * 10**30) for a in (0, 5, 5, 8, 12, 12, 20)]
    assert optimum(x, [3, 3]).welfare == 6 - F(1, 2 * 10**30)


def test_three_facilities_may_get_an_interval():
    best = optimum([0, 0.1, 0.1, 0.16, 0.24, 0.24, 0.4, 1], [3, 3, 1])
    assert not best.exact and best.welfare < best.upper and "not certified" in str(best)


def test_limits():
    with pytest.raises(ValueError, match="limited to 10,000"):
        optimum(np.zeros(10_001), [1, 1])
    with pytest.raises(ValueError, match="limited to 200"):
        optimum([0, 0.25, 0.25, 0.4, 0.6, 0.6, 1] * 31, [93, 93])

from itertools import product

import literal
import numpy as np
import pytest
from hypothesis import given
from scipy.optimize import linear_sum_assignment

from cflp import welfare_bound


@given(literal.games(n_max=9, steps=(4, 20, 10**30)))
def test_the_bound_is_the_best_assignment_over_all_placements(case):
    x, _, k = case
    positions, best = np.array(x, dtype=float), 0
    for sites in product(set(positions), repeat=len(k)):
        gains = 1 - abs(positions[:, None] - np.repeat(sites, k))
        best = max(best, gains[linear_sum_assignment(gains, maximize=True)].sum())
    assert welfare_bound(x, k) == pytest.approx(best)


def test_too_many_different_capacities_are_refused():
    with pytest.raises(ValueError, match="limited"):
        welfare_bound(np.linspace(0, 1, 500), range(1, 25))


def test_the_plane_is_refused():
    with pytest.raises(ValueError, match="on the line"):
        welfare_bound([(0, 0), (1, 1)], [1])

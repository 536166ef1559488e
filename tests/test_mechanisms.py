from fractions import Fraction as F

import literal
import numpy as np
import pytest
from hypothesis import given

from cflp import Percentile


def test_ranks_floor_exactly():
    assert int(0.7 * 90) == 62
    assert Percentile([0.7]).ranks(91) == (64,)


@given(literal.ranked(60, 4))
def test_from_ranks_round_trips(case):
    n, _, ranks = case
    assert Percentile.from_ranks(ranks, n).ranks(n) == ranks


def test_agents_need_not_be_sorted_nor_percentiles_ascending():
    assert Percentile([0.75, 0.25])([0.9, 0, 0.5, 0.3, 0.4]) == (F(1, 2), F(3, 10))


def test_each_axis_has_its_own_row():
    mechanism = Percentile(np.array([[0, 1], [0.5, 0.5]]))
    assert mechanism.ranks(3) == ((1, 3), (2, 2))
    assert mechanism([(0, 1), (1, 0), (0.5, 0.25)]) == ((0, F(1, 4)), (1, F(1, 4)))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: Percentile([0.2, 1.1]), r"1.1, outside"),
        (lambda: Percentile([float("nan")]), "NaN"),
        (lambda: Percentile([]), "empty"),
        (lambda: Percentile([[0, 1], [0]]), "ragged"),
        (lambda: Percentile.from_ranks([0, 2], 5), "ranks has 0"),
        (lambda: Percentile.from_ranks([1, 6], 5), "ranks has 6"),
        (lambda: Percentile([0.5]).ranks(0), "n has 0"),
        (lambda: Percentile([0.5])([(0, 0), (1, 1)]), "dimension"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ValueError, match=cause):
        call()

import literal
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cflp import Game, Percentile, batch_welfare, welfare_bound


@settings(max_examples=300)
@given(literal.ranked(16, 4), st.sampled_from([1, 2, 17]), st.integers(0, 99))
def test_every_row_matches_the_exact_game(case, decimals, seed):
    n, capacities, ranks = case
    mechanism = Percentile.from_ranks(ranks, n)
    rows = np.random.default_rng(seed).random((6, n)).round(decimals)
    bounds, welfares = batch_welfare(rows, mechanism, capacities)
    games = [Game(row, mechanism(row), capacities) for row in rows]
    assert welfares == pytest.approx([float(g.welfare(g.equilibrium())) for g in games], abs=1e-12)
    assert bounds == pytest.approx(
        [float(welfare_bound(row, capacities)) for row in rows], abs=1e-12
    )


@pytest.mark.parametrize("kind", [list, np.float32, np.float64])
def test_a_decimal_tie_follows_theorem_1(kind):
    rows = [[0, 0.3, 0.4, 0.5, 0.9]]
    rows = rows if kind is list else np.array(rows, dtype=kind)
    assert batch_welfare(rows, Percentile([0.25, 0.75]), [2, 2])[1] == pytest.approx([3.5])


def test_pieces_layout_and_input_are_independent():
    rows = np.asfortranarray(np.random.default_rng(0).random((3001, 50)))
    before, mechanism = rows.copy(), Percentile([0.1, 0.9])
    whole = np.array(batch_welfare(rows, mechanism, [10, 7]))
    assert np.array_equal(whole[:, ::-7], batch_welfare(rows[::-7], mechanism, [10, 7]))
    assert np.array_equal(rows, before)


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([[0, 1, 1], [0, np.nan, 1]], r"rows\[1, 1\] is nan"),
        ([[0, 1.2, 1]], "outside"),
        ([[0, -0.2, 1]], "outside"),
        ([[0, 1, 1], [0, 1]], "ragged"),
        ([["0", "1", "1"]], "numbers"),
        ([], "empty"),
        ([0, 1, 1], "two-dimensional"),
        ([[0, 1]], "total capacity"),
    ],
)
def test_bad_rows_name_their_cause(rows, cause):
    with pytest.raises(ValueError, match=cause):
        batch_welfare(rows, Percentile([0, 1]), [1, 1])

import pickle
from decimal import Decimal
from fractions import Fraction as F
from itertools import product
from math import inf, nan

import literal
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.csgraph import shortest_path

from cflp import Game, draw
from cflp.game import extreme_scenes

ROADS = [[0, 0.3], [0.1, 0.1], [0.7, inf], [0.2, 0.4]]


def assert_literal(game, matrix, k, diameter):
    """Compare with the definition, over all profiles."""
    n, m = len(matrix), len(k)

    def served(p):
        ahead = [
            sum(p[h] == p[i] and (matrix[h][p[i]], h) < (matrix[i][p[i]], i) for h in range(n))
            for i in range(n)
        ]
        return tuple(j if ahead[i] < k[j] and matrix[i][j] < inf else None for i, j in enumerate(p))

    gains = {
        p: tuple(0 if j is None else diameter - matrix[i][j] for i, j in enumerate(served(p)))
        for p in product(range(m), repeat=n)
    }
    stable = [
        p
        for p, own in gains.items()
        if all(gains[*p[:i], j, *p[i + 1 :]][i] <= own[i] for i in range(n) for j in range(m))
    ]
    assert {p: game.utilities(p) for p in gains} == gains
    assert [p for p in gains if game.is_equilibrium(p)] == stable
    found, welfares = list(game.equilibria()), sorted({sum(gains[p]) for p in stable})
    assert {*found, game.equilibrium(), *game.extreme_equilibria()} <= set(stable)
    assert len(found) == len(set(map(game.served, found)))
    assert set(map(game.served, found)) == set(map(served, stable))
    assert game.welfares() == welfares
    assert list(map(game.welfare, game.extreme_equilibria())) == [welfares[0], welfares[-1]]


@given(literal.games(n_max=5, dimension=2, steps=(1, 2, 3)) | literal.games(n_max=4, dimension=3))
def test_manhattan_games_follow_the_definition(case):
    x, y, k = case
    matrix = [[sum(abs(s - t) for s, t in zip(a, b, strict=True)) for b in y] for a in x]
    assert_literal(Game(x, y, k, metric="manhattan"), matrix, k, len(x[0]))


@settings(max_examples=300)
@given(literal.sizes(5), st.sampled_from([None, 2, F(7, 3)]), st.data())
def test_games_on_any_matrix_follow_the_definition(sizes, diameter, data):
    n, k = sizes
    entry = st.sampled_from([0, F(1, 2), 2, inf])
    matrix = [[data.draw(entry) for _ in k] for _ in range(n)]
    largest = max((x for row in matrix for x in row if x < inf), default=0)
    assert_literal(Game.from_distances(matrix, k, diameter), matrix, k, diameter or largest)


@pytest.mark.parametrize(
    "box",
    [
        np.array,
        np.float32,
        np.ma.array,
        pd.DataFrame,
        lambda rows: pd.DataFrame(rows, dtype="Float64"),
        lambda rows: [[Decimal(str(x)) for x in row] for row in rows],
    ],
)
def test_every_container_gives_the_same_exact_game(box):
    game = Game.from_distances(box(ROADS), [1, 1])
    assert game == Game.from_distances(ROADS, [1, 1], diameter=0.7)
    assert game.welfares() == [F(13, 10)]


def test_shortest_paths_of_a_graph_in_two_parts():
    edges = sparse.coo_array(([1, 1, 1], ([0, 1, 3], [1, 2, 4])), shape=(5, 5))
    game = Game.from_distances(shortest_path(edges, directed=False)[:, [0, 3]], [1, 3])
    assert game.served(game.equilibrium()) == (0, None, None, 1, 1)
    assert game.welfares() == [5]


def test_games_are_values():
    square = [(0, 0), (1, 1), (0.5, 1)], [(0, 1)], [1]
    games = [Game(*square), Game(*square, metric="manhattan")]
    games += [Game.from_distances(ROADS, [1, 1], diameter) for diameter in (None, 1)]
    for game in games:
        game.welfares()
        copy = pickle.loads(pickle.dumps(game))
        assert [other for other in games if other == copy] == [game]
        assert (hash(copy), copy.welfares()) == (hash(game), game.welfares())
    assert repr(games[1]).endswith("metric='manhattan')")
    assert repr(games[3]) == (
        "Game.from_distances(((0, 3/10), (1/10, 1/10), (7/10, inf), (1/5, 2/5)), "
        "capacities=(1, 1), diameter=1)"
    )
    assert "distances ((0, 3/10)" in str(extreme_scenes(games[3])[0])


@pytest.mark.parametrize("use", [draw, lambda g: g.agents, lambda g: g.facilities])
def test_what_needs_positions_says_so(use):
    with pytest.raises(ValueError, match="built from distances"):
        use(Game.from_distances(ROADS, [1, 1]))


@pytest.mark.parametrize(
    ("matrix", "diameter", "cause"),
    [
        ([[0], [-1]], None, r"matrix\[1\]\[0\] is -1.*negative"),
        ([[0], [-inf]], None, r"matrix\[1\]\[0\].*negative"),
        (np.array([[0], [nan]]), None, r"matrix\[1\]\[0\] is missing"),
        ([[0], [None]], None, r"matrix\[1\]\[0\] is missing"),
        (np.ma.array([[0], [1]], mask=[[0], [1]]), None, r"matrix\[1, 0\] is masked"),
        (pd.DataFrame([[0], [None]], dtype="Int64"), None, r"matrix\[1\]\[0\] is missing"),
        ([[0], ["3 km"]], None, r"matrix\[1\]\[0\].*not a number"),
        (np.zeros((2, 1, 2)), None, r"matrix\[0\]\[0\].*not a number"),
        ([[0], [1, 2]], None, r"ragged: matrix\[1\]"),
        ([[0], 1], None, r"matrix\[1\] must be a sequence"),
        ([0, 1], None, "one row for each agent"),
        ([], None, "empty"),
        (sparse.eye(3), None, "sparse"),
        (sparse.eye_array(3, format="csr"), None, "shortest_path"),
        ({0: {0: 0}, 1: {0: 1}}, None, "mapping"),
        ([[0, 1], [1, 0], [1, 1]], None, "2 facilities"),
        ([[0], [2.5], [inf]], 2, r"below matrix\[1\]\[0\]"),
        ([[10**400], [1]], 5, r"below matrix\[0\]\[0\]"),
        ([[inf], [inf]], -1, "diameter.*negative"),
        ([[0], [1]], inf, "diameter.*finite"),
    ],
)
def test_a_bad_matrix_names_the_entry(matrix, diameter, cause):
    with pytest.raises(ValueError, match=cause):
        Game.from_distances(matrix, [1], diameter)


@pytest.mark.parametrize("metric", ["taxi", None, 1, ["manhattan"]])
def test_an_unknown_metric_is_refused(metric):
    with pytest.raises(ValueError, match="'euclidean' or 'manhattan'"):
        Game([0, 1], [0], [1], metric=metric)

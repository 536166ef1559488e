"""The constructions of docs/plane.md, replayed by `Game` and by the literal definitions."""

from itertools import combinations_with_replacement, product

import literal
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cflp import Game, Percentile, is_stable
from cflp.search.auditing import Auditor
from cflp.search.lies import constructed_lie, profitable_lie


def every_setting(n, m, dimension):
    rows = list(product(range(1, n + 1), repeat=m))
    for k in combinations_with_replacement(range(1, n), m):
        if sum(k) < n:
            for ranks in combinations_with_replacement(rows, dimension):
                yield Percentile.from_ranks(ranks, n), k


@st.composite
def mechanisms(draw, n_max, m_max, m_min=1):
    """Runs of ranks and extreme ranks are the hard cases, so they are drawn often."""
    n, k = draw(literal.sizes(n_max, m_max, m_min))
    rows = []
    for _ in range(draw(st.sampled_from([2, 2, 2, 3]))):
        first = draw(st.integers(1, n))
        run = list(range(first, min(n, first + draw(st.integers(0, len(k) - 1))) + 1))
        free = st.lists(st.sampled_from([1, n]) | st.integers(1, n), min_size=len(k))
        rows.append(draw(st.permutations((run * len(k))[: len(k)]) | free)[: len(k)])
    return Percentile.from_ranks(rows, n), n, k


def assert_witness(mechanism, n, k):
    if witness := is_stable(mechanism, n, k).witness:
        game, (worst, best) = witness.game, witness.profiles
        assert len(game.agents) == n and game.facilities == mechanism(game.agents)
        assert game.is_equilibrium(worst) and game.is_equilibrium(best)
        assert game.welfare(best) - game.welfare(worst) > 1e-9
    return witness


@pytest.mark.parametrize(
    ("n", "m", "dimension", "stable"),
    # The stable ones, counted: (a constant row with a run), and for k = (1, 1) the two exceptions.
    [(3, 2, 2, 18 + 11), (4, 2, 2, 2 * 34 + 12), (3, 2, 3, 34), (4, 3, 2, 130)],
)
def test_every_small_setting_is_decided(n, m, dimension, stable):
    witnesses = [assert_witness(f, n, k) for f, k in every_setting(n, m, dimension)]
    assert witnesses.count(None) == stable


@settings(max_examples=600)
@given(mechanisms(9, 7, 2) | mechanisms(40, 6, 2))
def test_every_witness_replays(case):
    assert_witness(*case)


@settings(max_examples=60)
@given(mechanisms(5, 3, 2))
def test_witnesses_replay_literally(case):
    mechanism, _, k = case
    if witness := assert_witness(*case):
        game = witness.agents, mechanism(witness.agents), k
        assert len({round(literal.welfare(*game, p), 9) for p in literal.equilibria(*game)}) > 1


@pytest.mark.parametrize(
    ("n", "k", "rows"),
    [
        (100, (20, 20), [(10, 90), (10, 90)]),
        (5000, (2000, 1), [(1, 5000), (7, 8)]),
        (5000, (900, 2500, 700, 800), [(2500, 2501, 2500, 2501), (2500, 2500, 2501, 2501)]),
        (6, (1, 1, 1), [(1, 1, 6), (2, 3, 4)]),
        (6, (1, 1, 1), [(1, 6, 1), (2, 3, 4)]),
        (20, (7, 1, 3, 4, 4), [(2, 1, 5, 3, 4), (1, 1, 3, 2, 3)]),
    ],
)
def test_hard_witnesses(n, k, rows):
    assert assert_witness(Percentile.from_ranks(rows, n), n, k)


def test_the_answer_needs_no_instance():
    result = is_stable(Percentile([[0.1, 0.9]] * 2), 10**15, [10**14] * 2)
    assert result.stable is False and str(result).startswith("Not equilibrium stable. No instance")
    with pytest.raises(ValueError, match="limited"):
        _ = result.witness


@pytest.mark.parametrize(
    ("k", "rows", "n", "metric"),
    [
        ((1, 1), [(3, 4), (5, 1)], 5, "euclidean"),
        *[((2, 2), [(3, 4), (2, 2)], 5, metric) for metric in ("euclidean", "manhattan")],
        *[((2, 1, 1), [(2, 3, 4), (3, 3, 3)], 5, metric) for metric in ("euclidean", "manhattan")],
    ],
)
def test_stable_mechanisms_survive_a_search(k, rows, n, metric):
    mechanism = Percentile.from_ranks(rows, n)
    assert is_stable(mechanism, n, k) and Auditor(mechanism, n, k, 2, 0, metric).stable(300)


@pytest.mark.parametrize("rows", [[(1, 3), (1, 3)], [(1, 3), (1, 2)]])
def test_the_exceptions_hold_on_a_whole_grid(rows):
    mechanism, points = Percentile.from_ranks(rows, 3), product((0, 0.25, 0.5, 0.75, 1), repeat=2)
    games = (Game(x, mechanism(x), (1, 1)) for x in product(list(points), repeat=3))
    assert is_stable(mechanism, 3, (1, 1)) and {len(game.welfares()) for game in games} == {1}


def assert_pays(mechanism, n, k):
    """From nothing to something, by the literal definition, even with the lowest priority."""
    lie = constructed_lie(mechanism, n, k)
    x, picks = lie.agents[::-1], lie.profile[::-1]
    honest, lying = mechanism(x), mechanism([*x[:-1], lie.report])
    assert len(x) == n and (honest, lying) == (lie.honest.facilities, lie.lying.facilities)
    assert literal.best_payoff(x, honest, k, picks, n - 1) == 0
    assert literal.best_payoff(x, lying, k, picks, n - 1) > 0


@pytest.mark.parametrize(("n", "m"), [(2, 1), (3, 1), (6, 1), (3, 2), (4, 2)])
def test_every_small_setting_has_a_lie(n, m):
    for mechanism, k in every_setting(n, m, 2):
        assert_pays(mechanism, n, k)


@settings(max_examples=300)
@given(mechanisms(30, 6))
def test_the_constructed_lie_pays(case):
    assert_pays(*case)


@settings(max_examples=200)
@given(mechanisms(7, 3), st.data())
def test_no_lie_pays_under_manhattan_distance(case, data):
    mechanism, n, k = case
    report, *x = (data.draw(literal.grid(6, mechanism.dimension)) for _ in range(n + 1))
    i = data.draw(st.integers(0, n - 1))
    lying = mechanism([*x[:i], report, *x[i + 1 :]])
    assert not profitable_lie(x, k, i, report, mechanism(x), lying, "manhattan")

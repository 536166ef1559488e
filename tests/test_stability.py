import pickle

import literal
import pytest
from hypothesis import given, settings

from cflp import Percentile, is_stable
from cflp.search import smt


@settings(max_examples=120)
@given(literal.ranked(7, 2) | literal.ranked(6, 3) | literal.ranked(5, 4))
def test_the_counting_rule_agrees_with_z3(case):
    n, capacities, ranks = case
    result = is_stable(Percentile.from_ranks(ranks, n), n, capacities)
    assert result.stable == (smt.find_instability(ranks, n, capacities) is None)


@pytest.mark.parametrize(
    ("n", "capacities", "ranks", "stable"),
    [
        (7, (4, 1), (2, 5), True),
        (7, (2, 2, 2), (1, 2, 5), False),  # The adjacent pair acts as one larger facility.
        (7, (2, 2, 2), (1, 2, 6), True),
        (6, (2, 1, 2), (2, 3, 4), True),  # A single seat between two sites does not part them.
        (6, (2, 1, 2), (1, 3, 4), False),
        (7, (2, 1, 1, 2), (1, 4, 4, 7), True),
    ],
)
def test_mixed_classes(n, capacities, ranks, stable):
    assert is_stable(Percentile.from_ranks(ranks, n), n, capacities).stable is stable
    assert (smt.find_instability(ranks, n, capacities) is None) is stable


@settings(max_examples=1000)
@given(literal.ranked(30, 5))
def test_every_witness_replays(case):
    n, capacities, ranks = case
    mechanism = Percentile.from_ranks(ranks, n)
    result = is_stable(mechanism, n, capacities)
    assert bool(result) == (result.witness is None)
    if not result:
        game, (worst, best) = result.witness.game, result.witness.profiles
        assert game.facilities == mechanism(game.agents)
        assert game.is_equilibrium(worst) and game.is_equilibrium(best)
        assert game.welfare(worst) < game.welfare(best)


def test_a_large_witness():
    result = is_stable(Percentile([0.4, 0.6]), 20_000, [6000, 5000])
    assert len(result.witness.welfares) == 2


def test_the_answer_needs_no_instance():
    assert is_stable(Percentile([0.4, 0.6]), 10**15, [10**14, 10**14 + 5]).stable is False


@pytest.mark.parametrize("case", ["witness already built", "in the plane"])
def test_an_answer_pickled_by_the_first_release_gives_its_equilibria(case):
    stored = pickle.loads((literal.ROOT / "tests/stability_1bdd917.pickle").read_bytes())[case]
    game, (worst, best) = stored.witness.game, stored.witness.profiles
    assert game.is_equilibrium(worst) and game.is_equilibrium(best)
    assert game.welfare(worst) < game.welfare(best)

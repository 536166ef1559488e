import random
from decimal import Decimal
from fractions import Fraction as F
from itertools import islice, product

import literal
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from matching.games import HospitalResident

from cflp import Game, equilibria, welfare_bound
from cflp.inputs import sorted_indices

EXAMPLE = [0, 0.3, 0.4, 0.5, 0.9]


@pytest.mark.parametrize(
    "kind", [float, np.float32, np.float64, lambda x: Decimal(str(x)), lambda x: F(str(x))]
)
@pytest.mark.parametrize("box", [list, np.array])
def test_example_1_is_exact_in_every_number_type(kind, box):
    game = Game(box([kind(x) for x in EXAMPLE]), box([kind(0.3), kind(0.5)]), [2, 2])
    assert game.welfares() == [F(7, 2), F(18, 5)]


@given(st.lists(st.floats(0, 1), min_size=2, max_size=6))
def test_a_float_means_the_decimal_it_prints_as(xs):
    assert Game(np.array(xs), [0], [1]).agents == tuple(F(repr(x)) for x in xs)


@pytest.mark.parametrize("row", literal.reference("games.jsonl"))
def test_reference_games(row):
    assert Game(row["agents"], row["facilities"], row["capacities"]).welfares() == row["welfares"]
    assert welfare_bound(row["agents"], row["capacities"]) == row["bound"]


@settings(max_examples=250)
@given(literal.games() | literal.games(n_max=5, dimension=2, steps=(1, 2)))
def test_equilibria_are_those_of_the_literal_definition(case):
    game, expected = Game(*case), literal.equilibria(*case)
    profiles = product(range(len(case[1])), repeat=len(case[0]))
    assert [p for p in profiles if game.is_equilibrium(p)] == expected

    found = list(game.equilibria())
    assert {*found, game.equilibrium(), *game.extreme_equilibria()} <= set(expected)
    assert len({game.served(p) for p in found}) == len(found)
    assert {game.served(p) for p in found} == {literal.served(*case, p) for p in expected}

    welfares = sorted({round(literal.welfare(*case, p), 9) for p in expected})
    assert game.welfares() == pytest.approx(welfares, abs=1e-8)
    extremes = [sum(game.utilities(p)) for p in game.extreme_equilibria()]
    assert extremes == pytest.approx([welfares[0], welfares[-1]], abs=1e-8)


@given(literal.games(n_max=12, m_max=4, steps=(4, 8)))
def test_merged_branches_give_the_welfares_of_all_outcomes(case):
    game = Game(*case)
    assert game.welfares() == sorted({game.welfare(p) for p in game.equilibria()})


@given(literal.games(n_max=25, m_max=4) | literal.games(n_max=15, dimension=3))
def test_the_first_equilibrium_is_the_resident_optimal_matching(case):
    x, y, k = case
    agents, sites = range(len(x)), range(len(y))
    wishes = {i: sorted(sites, key=lambda j: literal.square(x[i], y[j])) for i in agents}
    queues = {j: sorted(agents, key=lambda i: literal.square(x[i], y[j])) for j in sites}
    solved = HospitalResident.create_from_dictionaries(wishes, queues, dict(enumerate(k)))
    seat = {r.name: h.name for h, rs in solved.solve(optimal="resident").items() for r in rs}
    game = Game(*case)
    assert game.served(game.equilibrium()) == tuple(map(seat.get, agents))


def test_a_seat_worth_nothing_may_stay_empty():
    game = Game([0, 0, 0], [0, 1], [1, 1])
    assert {game.served(p) for p in game.equilibria()} == {
        (0, 1, None),
        (0, None, 1),
        (0, None, None),
    }


def test_hundreds_of_agents_on_a_few_positions():
    agents = [0.4] * 200 + [0] * 300
    random.Random(0).shuffle(agents)
    game = Game(agents, [0.3, 0.5], [150, 150])
    # The 100 seats that the middle crowd leaves go to agents 0.3 or 0.5 away.
    assert game.welfares() == [
        180 + F(7, 10) * near + F(1, 2) * (100 - near) for near in range(101)
    ]
    assert all(map(game.is_equilibrium, islice(game.equilibria(), 5)))


def test_equal_sums_of_square_roots_are_one_welfare():
    # The last seat is √8 away, or the first two are √2 each, in tenths.
    game = Game([(0.1, 0.1), (0.1, 0.1), (0.2, 0), (0, 0.2)], [(0, 0), (0.2, 0.2)], [1, 2])
    assert len(list(game.equilibria())) > 1
    assert game.welfares() == [pytest.approx(3 * 2**0.5 - 0.2 * 2**0.5 - 0.2)]


def test_too_many_branches_are_refused(monkeypatch):
    monkeypatch.setattr(equilibria, "MAX_STATES", 10)
    with pytest.raises(ValueError, match="limit"):
        Game([0.5] * 50, [0, 1], [20, 20]).welfares()


@pytest.mark.parametrize(
    ("agents", "facilities", "capacities", "cause"),
    [
        ([0, float("nan"), 1], [0], [1], "agents.*NaN"),
        (np.array([0, np.inf, 1]), [0], [1], "agents.*finite"),
        ([0, 1.5, 1], [0], [1], r"agents\[1\] has 1.5, outside"),
        ([0, 1, 1], [-0.1], [1], r"facilities\[0\].*outside"),
        ([], [0], [1], "agents is empty"),
        (np.empty((3, 0)), [0], [1], "empty"),
        ([0, 1], [], [], "facilities is empty"),
        ([(0, 0), (1,), (1, 1)], [(0, 0)], [1], "ragged"),
        ([0, (1, 1), 1], [0], [1], "ragged"),
        ([(0, 0), (1, 1)], [0], [1], "dimension"),
        ([0, "a", 1], [0], [1], "not a number"),
        ([0, None, 1], [0], [1], "not a number"),
        ({0, 0.5, 1}, [0], [1], "sequence"),
        ([0, 1, 1], [0], [0], "capacities has 0"),
        ([0, 1, 1], [0], [1.5], "whole number"),
        ([0, 1, 1], [0], 1, "sequence"),
        ([0, 1, 1], [0, 1], [2, 1], "total capacity"),
        ([0, 1, 1], [0, 1], [1], "length 1"),
    ],
)
def test_bad_input_names_its_cause(agents, facilities, capacities, cause):
    with pytest.raises(ValueError, match=cause):
        Game(agents, facilities, capacities)


@pytest.mark.parametrize("profile", [[0, 1], [0, 1, 2, 0, 0], [0, -1, 0, 0, 0], [0, 0.5, 0, 0, 0]])
def test_bad_profiles_are_refused(profile):
    with pytest.raises(ValueError, match="profile"):
        Game(EXAMPLE, [0.3, 0.5], [2, 2]).utilities(profile)


@pytest.mark.parametrize("base", [0, 2**60, 10**400])
def test_long_lists_are_sorted_exactly_and_stably(base):
    rng = random.Random(0)
    values = [base + rng.randrange(500) for _ in range(3000)]
    assert sorted_indices(values) == sorted(range(3000), key=lambda i: (values[i], i))

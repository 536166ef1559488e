"""The package against the executable definitions of proofs/Computable.v."""

import random
import re
from fractions import Fraction
from itertools import product

import pytest

from cflp import Game, NotStableError, Percentile, best_mechanism, is_stable, worst_case
from cflp.runner.proof_audit import AXIOMS

#: The lemmas that join each function evaluated here to the definition that the theorems use.
BRIDGES = (
    "served_computed",
    "utility_computed",
    "welfare_computed",
    "equilibria_computed",
    "percentile_computed",
    "rank_computed",
    "ES_decided",
    "ratio_computed",
)


def some(draw, count):
    rng = random.Random(0)
    return [draw(rng) for _ in range(count)]


def scarce(rng, m, largest, slack):
    """n and m capacities that leave at most `slack` agents out."""
    capacities = [rng.randint(1, largest) for _ in range(m)]
    return sum(capacities) + rng.randint(1, slack), capacities


def coarse_game(rng):
    """A scale, capacities, agents, facilities and a profile. So few points force ties."""
    scale, m = rng.choice((1, 2, 4, 4, 6)), rng.choice((1, 2, 2, 2, 3))
    n, capacities = scarce(rng, m, *((1, 2) if m == 3 else (2, 3)))
    agents, facilities = ([rng.randint(0, scale) for _ in range(count)] for count in (n, m))
    return scale, capacities, agents, facilities, [rng.randrange(m) for _ in range(n)]


def midway_game(rng):
    """As `coarse_game`, with one agent midway between two facilities that may both have room."""
    n, capacities = scarce(rng, 2, 2, 1)
    left = rng.randint(1, 3)
    agents = [left + 1, *(rng.choice((0, 0, left, left + 2, 8)) for _ in range(n - 1))]
    rng.shuffle(agents)
    return 8, capacities, agents, [left, left + 2], [rng.randrange(2) for _ in range(n)]


def ranked(rng, m, largest, slack):
    """n, capacities and ranks, in any order and often at or beside an earlier rank."""
    n, capacities = scarce(rng, m, largest, slack)
    ranks = [rng.randint(1, n)]
    while len(ranks) < m:
        near = min(n, max(1, rng.choice(ranks) + rng.randint(-2, 2)))
        ranks.append(near if rng.random() < 0.4 else rng.randint(1, n))
    return n, capacities, ranks


def reports(rng):
    n, _, ranks = ranked(rng, rng.randint(1, 4), 3, 4)
    scale = rng.choice((2, 5, 12))
    return scale, ranks, [rng.randint(0, scale) for _ in range(n)]


def positions(wholes, scale):
    return [Fraction(whole, scale) for whole in wholes]


def as_game(scale, capacities, agents, facilities, _):
    return Game(positions(agents, scale), positions(facilities, scale), capacities)


EXAMPLE_1 = 10, [2, 2], [0, 3, 4, 5, 9], [3, 5], [0, 0, 1, 1, 1]
GAMES = [EXAMPLE_1, *some(coarse_game, 120), *some(midway_game, 60)]
REPORTS = some(reports, 100)
PERCENTILES = [(scale, n, v) for scale in (1, 4, 6) for n in range(1, 14) for v in range(scale + 1)]
SETTINGS = some(lambda rng: ranked(rng, rng.randint(1, 5), 3, 8), 400)
SMALL_SETTINGS = some(lambda rng: ranked(rng, rng.choice((1, 2, 2, 3, 3, 4)), 3, 4), 150)
CAPACITIES = [
    *((k1 + k2 + slack, [k1, k2]) for k1, k2, slack in product((1, 2, 4), (1, 2, 3), (1, 3))),
    (5, [1, 1, 1]),
    (6, [1, 3, 1]),
    (7, [2, 2, 2]),
]


@pytest.fixture(scope="module")
def coq_says(evaluate):
    return evaluate(
        play=(
            """fun scale k x y s => let n := length x in
               (map (servedb n k (entry x) (entry y) (entry s)) (seq 0 n),
                map (scaled_utility scale n k (entry x) (entry y) (entry s)) (seq 0 n),
                scaled_welfare scale n k (entry x) (entry y) (entry s))""",
            GAMES,
        ),
        equilibria=(
            """fun scale k x y => let n := length x in
               map (fun s => (s, scaled_welfare scale n k (entry x) (entry y) (entry s)))
                   (equilibria scale n k (entry x) (entry y))""",
            [game[:4] for game in GAMES],
        ),
        sites=(
            "fun ranks x => map (scaled_percentile (length x) ranks (entry x)) "
            "(seq 0 (length ranks))",
            [case[1:] for case in REPORTS],
        ),
        rank=("scaled_rank", PERCENTILES),
        stable=("uncontestedb", SETTINGS),
        ratio=(
            "fun n k ranks => if uncontestedb n k ranks then [exactly (worst_ratio n k ranks)] "
            "else []",
            SMALL_SETTINGS,
        ),
        every_ratio=(
            """fun n k => map (fun ranks => (ranks, exactly (worst_ratio n k ranks)))
               (filter (uncontestedb n k) (map (map S) (words n (length k))))""",
            CAPACITIES,
        ),
    )


def test_any_profile_is_played_alike(coq_says):
    for case, (served, utilities, welfare) in zip(GAMES, coq_says["play"], strict=True):
        game, scale, profile = as_game(*case), case[0], case[-1]
        assert [seat is not None for seat in game.served(profile)] == served, case
        assert list(game.utilities(profile)) == positions(utilities, scale), case
        assert game.welfare(profile) == Fraction(welfare, scale), case


def test_the_equilibria_are_the_same(coq_says):
    undecided = 0
    for case, found in zip(GAMES, coq_says["equilibria"], strict=True):
        game = as_game(*case)
        equilibria = {tuple(profile) for profile, _ in found}
        profiles = product(range(len(game.capacities)), repeat=len(game.agents))
        assert set(filter(game.is_equilibrium, profiles)) == equilibria, case
        assert game.equilibrium() in equilibria, case
        assert set(map(game.served, game.equilibria())) == set(map(game.served, equilibria)), case
        assert game.welfares() == positions(sorted({w for _, w in found}), case[0]), case
        undecided += len(game.welfares()) > 1
    assert undecided >= 20


def test_percentile_mechanisms_pick_the_same_sites(coq_says):
    for (scale, ranks, agents), sites in zip(REPORTS, coq_says["sites"], strict=True):
        mechanism = Percentile.from_ranks(ranks, len(agents))
        assert list(mechanism(positions(agents, scale))) == positions(sites, scale), (ranks, agents)


def test_percentiles_pick_the_same_ranks(coq_says):
    ranks = [Percentile([Fraction(v, scale)]).ranks(n)[0] for scale, n, v in PERCENTILES]
    assert ranks == coq_says["rank"]


def test_is_stable_decides_es(coq_says):
    for (n, k, ranks), stable in zip(SETTINGS, coq_says["stable"], strict=True):
        assert is_stable(Percentile.from_ranks(ranks, n), n, k).stable is stable, (n, k, ranks)
    assert min(map(coq_says["stable"].count, (True, False))) >= 50


def test_worst_case_is_the_ratio(coq_says):
    for (n, k, ranks), ratio in zip(SMALL_SETTINGS, coq_says["ratio"], strict=True):
        mechanism = Percentile.from_ranks(ranks, n)
        if ratio:
            assert [worst_case(mechanism, n, k).ratio] == ratio, (n, k, ranks)
        else:
            with pytest.raises(NotStableError):
                worst_case(mechanism, n, k)
    assert sum(map(len, coq_says["ratio"])) >= 100


def test_best_mechanism_has_the_least_ratio_of_all_ranks(coq_says):
    for (n, k), table in zip(CAPACITIES, coq_says["every_ratio"], strict=True):
        ratios = {tuple(ranks): ratio for ranks, ratio in table}
        assert ratios[best_mechanism(n, k).ranks(n)] == min(ratios.values()), (n, k)


def test_the_bridges_assume_only_the_real_numbers(ask):
    said = ask([f"Definition bridges := ({', '.join(BRIDGES)}).", "Print Assumptions bridges."])
    heading, *assumed = re.findall(r"^\S+", said, re.M)
    assert heading == "Axioms:"
    assert assumed
    assert set(assumed) <= {".".join(axiom.split(".")[-2:]) for axiom in AXIOMS}

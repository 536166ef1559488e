"""Each step of the argument on the median in docs/plane.md, and the checks of the notebooks."""

from itertools import combinations, permutations, product
from math import dist, sqrt

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cflp import Game
from cflp.game import equilibrium_scene
from cflp.paper import checks, plane_checks, plane_median, printed
from cflp.paper import settings as families
from cflp.paper.settings import Setting
from cflp.paper.sweeps import sweep
from cflp.paper.verdicts.findings import verdict

ROOT, WEIGHT, TINY = sqrt(2), 1 + 1 / sqrt(2), 1e-9
#: The inequalities are tight on corners, so those are drawn often.
COORDINATE = st.sampled_from([0, 1, 0, 1, 0.05, 0.95]) | st.integers(0, 100).map(lambda i: i / 100)
POINT = st.tuples(COORDINATE, COORDINATE)


def median(agents):
    return tuple(sorted(axis)[(len(agents) - 1) // 2] for axis in zip(*agents, strict=True))


def slack(group, y):
    return len(group) // 2 * 2 - sum(dist(p, y) for p in group)


def opposite(p, q, y):
    return all(min(a, b) <= c <= max(a, b) for a, b, c in zip(p, q, y, strict=True))


def splits(agents, y):
    if len(agents) in (0, 3):
        return not agents or median(agents) == y
    return any(
        opposite(agents[i], agents[j], y)
        and splits([p for index, p in enumerate(agents) if index not in (i, j)], y)
        for i, j in combinations(range(len(agents)), 2)
    )


def least_travel(points):
    """At least the least sum of distances to one site, and close to it (Weiszfeld's iteration)."""
    points = np.array(points, dtype=float)
    site = points.mean(axis=0)
    for _ in range(40):
        weights = 1 / (np.hypot(*(points - site).T) + 1e-12)
        site = weights @ points / weights.sum()
    return min(np.hypot(*(points - z).T).sum() for z in (site, *points))


@given(st.lists(POINT, min_size=2, max_size=9))
def test_agents_split_into_opposite_pairs_and_a_triple(agents):
    assert splits(agents, median(agents))


@settings(max_examples=300)
@given(POINT, POINT, POINT)
def test_the_lemmas_on_pairs_and_triples(a, b, c):
    y = median([a, b, c])
    assert slack([a, b, c], y) >= -TINY
    for p, q in combinations([a, b, c], 2):
        assert opposite(p, q, y)
        assert dist(p, q) >= ROOT - slack([p, q], y) / ROOT - TINY
        assert dist(p, q) >= 1 - WEIGHT * slack([a, b, c], y) - TINY
    assert sum(sorted(dist(p, y) for p in (a, b, c))[:2]) <= 4 - 2 * ROOT + TINY


@given(st.integers(2, 3), st.data())
def test_a_large_facility_travels_far_when_the_median_does(h, data):
    start = st.sampled_from(plane_median.corners(3)) | POINT
    agents = [data.draw(st.just(p) | st.just(p) | start) for p in plane_median.corners(2 * h + 1)]
    e = data.draw(st.integers(1, h - 1))
    total, y = data.draw(st.integers(h + e + 1, 2 * h)), median(agents)
    saved = total - 1 - sum(sorted(dist(p, y) for p in agents)[:total])
    cost = min(map(least_travel, set(combinations(agents, h + e))))
    assert saved >= -TINY and cost >= 1 + ROOT * (e - 1) - WEIGHT * saved - TINY


def test_the_worst_instances_attain_the_formula_which_is_the_printed_one_for_odd_n():
    for s in families.capacities(15):
        assert plane_median.worst_instance(s).ratio == pytest.approx(plane_median.median_ratio(s))
        as_printed = plane_median.median_ratio(s) == pytest.approx(printed.theorem_14(s))
        assert as_printed == (s.n % 2 == 1 and s.total > 2)
        if s.capacities[0] <= s.n // 2:
            assert (plane_median.median_ratio(s) > 2) == (s.n % 2 == 0 or s.total >= 4)
        elif s.n % 2:
            assert plane_median.median_ratio(s) > WEIGHT


@pytest.mark.parametrize("s", [Setting(6, (4, 1)), Setting(7, (5, 1)), Setting(9, (6, 2))], ids=str)
def test_the_search_finds_the_ratio_of_a_large_facility_unaided(s):
    best = max(plane_median.searched(s, seed).ratio for seed in range(3))
    assert best == pytest.approx(plane_median.median_ratio(s), abs=1e-4)


def test_the_search_scores_the_ratio_itself():
    candidates, k = np.random.default_rng(0).random((20, 9, 2)), (4, 2)
    for (*sites, agents), ratio in zip(
        ((*c[:2], c[2:]) for c in candidates), plane_median._ratios(candidates, k), strict=True
    ):
        rival, own = (
            equilibrium_scene("", agents, y, k).welfare
            for y in (sites, plane_median.MEDIAN(agents))
        )
        assert ratio == pytest.approx(rival / own)


@given(st.integers(2, 4), st.data())
def test_side_by_side_seats_are_as_close_as_the_closest_of_their_own_half(h, data):
    agents, k = sorted(data.draw(POINT) for _ in range(2 * h)), data.draw(st.integers(1, h - 1))
    sites = Setting(2 * h, (k, k), ((h, h + 1), (h, h))).mechanism(agents)
    halves = zip(sites, (agents[:h], agents[h:]), strict=True)
    own = sum(sum(sorted(dist(p, y) for p in half)[:k]) for y, half in halves)
    (welfare,) = Game(agents, sites, (k, k)).welfares()
    assert 2 * k * ROOT - welfare - TINY <= own <= 2 * k * (1 - 1 / (2 * h)) + TINY


def test_the_far_crowds_round_a_square_gain_different_amounts():
    reach = range(2, 18, 2)
    parallel = {r: [dist((r + 1, 1), (0, 0)) - dist((r, 1), (0, 0))] for r in reach}
    across = {r: [dist((s, 1), (0, 0)) - s for s in (r, r + 1)] for r in reach}
    assert all(0.9 < parallel[r][0] < 1 and max(across[r]) < 0.25 for r in reach)
    for r, s in permutations(reach, 2):
        pairs = product(parallel[r] + across[r], parallel[s] + across[s])
        assert min(abs(a - b) for a, b in pairs) > 1e-4


PLANE = families.placed(families.capacities(3), families.matrices, "")


@pytest.mark.parametrize(
    "arguments",
    [
        (PLANE, plane_checks.one_welfare, checks.always),
        (PLANE, plane_checks.one_welfare, lambda s: False),
        (PLANE, plane_checks.lie_pays, False),
        (PLANE, plane_checks.survives_lies, "euclidean", 40),
        (
            families.capacities(3),
            plane_median.compare_ratio,
            lambda s: plane_median.median_ratio(s) + 0.001,
        ),
        (
            families.capacities(3),
            plane_median.compare_ratio,
            lambda s: plane_median.median_ratio(s) - 0.001,
        ),
    ],
)
def test_a_wrong_claim_is_refuted(arguments):
    assert verdict(sweep(*arguments)) == "refuted"


@pytest.mark.parametrize(
    ("m", "check"), [(2, checks.truthful), (3, checks.truthful), (2, checks.never_closer)]
)
def test_z3_finds_no_lie_on_the_line_for_five_agents(m, check):
    five = families.capacities(5, m).where(lambda s: s.n == 5, "")
    assert sweep(families.placed(five, families.any_ranks, ""), check).passed

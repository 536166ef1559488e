import math
import random
from fractions import Fraction as F
from itertools import product

import literal
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cflp import Game, Percentile, audit, draw, worst_case
from cflp.search.lies import profitable_lie


@settings(max_examples=400)
@given(st.sampled_from([1, 2]), st.data())
def test_the_matching_agrees_with_trying_every_profile(dimension, data):
    x, honest, k = data.draw(literal.games(n_max=5, dimension=dimension, steps=(2, 4)))
    lying = [data.draw(literal.grid(4, dimension) | st.just(y)) for y in honest]
    i = data.draw(st.integers(0, len(x) - 1))

    def pays(profile):
        return literal.best_payoff(x, lying, k, profile, i) > literal.best_payoff(
            x, honest, k, profile, i
        )

    found = profitable_lie(x, k, i, x[i], honest, lying)
    assert bool(found) == any(map(pays, product(range(len(k)), repeat=len(x))))
    assert not found or pays(found.profile)


def mean(x):
    return [x.mean(axis=0)] * 2


def median(x):
    return [np.median(x, axis=0)] * 2


@pytest.mark.parametrize(("f", "dimension"), [(mean, 1), (median, 2)])
@pytest.mark.parametrize(("n", "seed"), [(5, 0), (5, 1), (6, 2), (15, 0)])
def test_manipulable_mechanisms_are_caught_and_the_lie_replays(f, dimension, n, seed):
    report = audit(f, n, (2, 2), dimension, seed=seed)
    lie = report.truthful.witness
    assert not report.truthful
    reports = np.array(lie.agents, dtype=float)
    assert np.allclose(f(reports), np.array(lie.honest.facilities, dtype=float))
    reports[lie.agent] = lie.report
    assert np.allclose(f(reports), np.array(lie.lying.facilities, dtype=float))
    assert lie.utilities[0] < lie.utilities[1]
    assert draw(lie).encode().startswith(b"\x89PNG")


@pytest.mark.parametrize("sites", [(0.3, 0.5), (0.123, 0.4567), (F(1, 3), F(1, 2)), (1 / 3, 0.5)])
def test_a_constant_is_truthful_but_not_stable(sites):
    report = audit(lambda _: sites, 5, (2, 2))
    assert report.truthful and not report.stable
    assert len(Game(report.stable.witness.agents, sites, (2, 2)).welfares()) > 1


@pytest.mark.parametrize(
    ("ranks", "capacities"), [((1, 5), (2, 2)), ((3, 3), (3, 2)), ((3, 4), (3, 1)), ((2,), (3,))]
)
def test_a_stable_percentile_mechanism_is_cleared_and_its_ratio_found(ranks, capacities):
    mechanism = Percentile.from_ranks(ranks, 6)
    report = audit(mechanism, 6, capacities, instances=150)
    assert report.truthful and report.stable
    assert "not a proof" in str(report.truthful) and "150 instances" in str(report.stable)
    assert report.ratio == worst_case(mechanism, 6, capacities).ratio


def test_rounding_noise_is_not_a_lie():
    assert audit(lambda x: [1 - (1 - np.sort(x)[2]) * 3 / 3] * 2, 5, (2, 2)).truthful


def test_a_function_may_change_its_argument_or_return_one_number():
    def lowest(x):
        x.sort()
        return x[0]

    assert audit(lowest, 4, [2], instances=50).ratio == 2


def test_no_welfare_is_an_unbounded_ratio():
    assert audit(lambda _: [0], 3, [1], instances=20).ratio == math.inf


@pytest.mark.parametrize(
    ("f", "cause"),
    [
        (lambda x: 1 / 0, r"raised ZeroDivisionError.*on the reports \[.*\]"),
        (lambda x: [0.5], r"on the reports \[.*\]: its shape is \(1,\)"),
        (lambda x: None, "returned None on the reports"),
        (lambda x: [0.5, [0.1, 0.2]], "on the reports"),
        (lambda x: [0.5, math.nan], "on the reports.*NaN"),
        (lambda x: [0.5, 2], "on the reports.*outside"),
        (lambda x: [random.random(), 0], "deterministic"),
        ("median", "function"),
    ],
)
def test_a_faulty_function_is_named_with_its_input(f, cause):
    with pytest.raises(ValueError, match=cause):
        audit(f, 5, (2, 2))


def test_a_forgotten_dimension_is_named():
    with pytest.raises(ValueError, match="pass dimension=2"):
        audit(Percentile([[0.5, 0.5]] * 2), 5, (2, 2))


def test_limits():
    with pytest.raises(ValueError, match="limit"):
        audit(mean, 10_000, (2, 2))


def test_the_seed_decides():
    assert audit(mean, 4, (2, 1), instances=30) == audit(mean, 4, (2, 1), instances=30)


def test_a_generator_is_a_seed():
    a, b = (audit(mean, 4, (2, 1), instances=30, seed=np.random.default_rng(3)) for _ in range(2))
    assert a == b and not a.truthful


def test_the_median_is_manipulable_under_one_metric_only():
    report = audit(median, 5, (2, 2), 2, instances=200, metric="manhattan")
    assert report.truthful and report.stable
    assert {scene.game.metric for scene in report.worst.scenes} == {"manhattan"}
    assert report.ratio == F(8, 5)  # Two at (0, 1), two at (1, 0) and one at (0, 0): 8 against 5.
    lie = audit(mean, 5, (2, 2), 2, instances=30, metric="manhattan").truthful.witness
    assert lie.lying.metric == "manhattan" and lie.utilities[0] < lie.utilities[1]
    with pytest.raises(ValueError, match="metric"):
        audit(median, 5, (2, 2), 2, metric="taxi")


def test_a_percentile_mechanism_in_the_plane_needs_no_luck():
    report = audit(Percentile([[0.1, 0.9]] * 2), 30, (6, 6), 2, instances=1)
    assert report.truthful.witness.utilities[0] < report.truthful.witness.utilities[1]
    assert len(report.stable.witness.welfares) > 1


@settings(max_examples=300)
@given(literal.games(n_max=5, dimension=2, steps=(2, 4)), st.data())
def test_the_matching_agrees_with_every_profile_under_manhattan_distance(case, data):
    x, honest, k = case
    lying = [data.draw(literal.grid(4, 2) | st.just(y)) for y in honest]
    games = [Game(x, sites, k, metric="manhattan") for sites in (honest, lying)]

    def pays(others):
        before, after = (max(g.utilities((j, *others))[0] for j in range(len(k))) for g in games)
        return after > before

    found = profitable_lie(x, k, 0, x[0], honest, lying, "manhattan")
    assert bool(found) == any(map(pays, product(range(len(k)), repeat=len(x) - 1)))

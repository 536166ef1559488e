from fractions import Fraction
from itertools import product
from math import floor

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

from cflp import Mixture, Percentile, is_stable
from cflp.populations.best_percentiles import best_for
from cflp.populations.limits import limit_ratio

POPULATIONS = {
    "uniform": stats.uniform(),
    "U-shaped": stats.beta(0.5, 0.5),
    "lopsided U": stats.beta(0.6, 0.3),
    "skewed": stats.beta(1, 9),
    "bell": stats.beta(5, 5),
    "bimodal": Mixture([stats.beta(30, 90), stats.beta(90, 20)], [0.3, 0.7]),
    "gap": Mixture([stats.uniform(0, 0.2), stats.uniform(0.7, 0.3)], [0.55, 0.45]),
    "atoms": stats.rv_discrete(values=([0, 0.2, 0.5, 0.6, 1], [0.2, 0.1, 0.15, 0.3, 0.25])),
    "atom in a bell": Mixture(
        [stats.beta(2, 2), stats.rv_discrete(values=([0.9], [1]))], [0.8, 0.2]
    ),
}


def brute_force(population, shares, steps):
    """The best welfare for each agent over a grid of ranks, on a population of quantiles."""
    n = 8000
    mixture = population if isinstance(population, Mixture) else Mixture([population], [1])
    counts = zip(mixture.distributions, mixture.counts(n), strict=True)
    x = np.sort(np.concatenate([part.ppf((np.arange(k) + 0.5) / k) for part, k in counts]))
    # Off the round levels, where a gap would put a site on a side that no percentile can count on.
    ranks = [1, *range(7, n, n // steps), n]
    gained = {rank: np.cumsum(1 - np.sort(abs(x - x[rank - 1]))) for rank in ranks}
    capacities, best = [round(share * n) for share in shares], 0
    for chosen in product(ranks, repeat=len(shares)):
        seats = {
            r: sum(k for c, k in zip(chosen, capacities, strict=True) if c == r) for r in chosen
        }
        welfare = sum(gained[rank][k - 1] for rank, k in seats.items())
        if welfare > best and is_stable(Percentile.from_ranks(chosen, n), n, capacities):
            best = welfare
    return best / n


@pytest.mark.parametrize("name", POPULATIONS)
@pytest.mark.parametrize(
    ("shares", "steps"),
    [((0.6, 0.2), 80), ((0.1, 0.3), 80), ((0.45, 0.45), 80), ((0.1, 0.3, 0.15), 20)],
)
def test_no_mechanism_on_a_grid_is_better(name, shares, steps):
    found = best_for(POPULATIONS[name], shares)
    welfare = limit_ratio(found, POPULATIONS[name], shares).welfare
    assert welfare > brute_force(POPULATIONS[name], shares, steps) - 1e-4
    for n in range(10, 200):
        assert is_stable(found, n, [floor(Fraction(str(share)) * n) for share in shares]), n


@pytest.mark.parametrize("name", POPULATIONS)
@pytest.mark.parametrize("share", [0.01, 0.5, 0.97])
def test_one_facility_reaches_the_bound(name, share):
    found = best_for(POPULATIONS[name], [share])
    assert limit_ratio(found, POPULATIONS[name], [share]).ratio == pytest.approx(1, abs=2e-5)


@pytest.mark.parametrize(
    ("name", "shares", "percentiles"),
    [
        ("uniform", (0.2, 0.2), (0.25, 0.75)),
        ("uniform", (0.4, 0.4), (0.1, 0.9)),
        ("bell", (0.6, 0.2), (0.5, 0.5)),
        ("U-shaped", (0.6, 0.2), (0.2, 1)),
        ("atoms", (0.28,), (0.6,)),
    ],
)
def test_known_answers(name, shares, percentiles):
    assert best_for(POPULATIONS[name], shares) == Percentile(percentiles)


def test_a_percentile_exactly_at_a_gap_can_be_the_only_best():
    """The second site reaches the atom at 0.1 only from v₂ = 0.4, and then half of the time."""
    population = stats.rv_discrete(
        values=([0, 0.1, 0.5, 0.6, 0.7, 0.8, 0.9, 1], [0.2, 0.2, *[0.1] * 6])
    )
    found = best_for(population, [0.2, 0.2])
    assert sorted(found.matrix[0]) == [0, Fraction(2, 5)]
    assert limit_ratio(found, population, [0.2, 0.2]).welfare == pytest.approx(0.4 - 0.01 / 2)


def test_the_order_of_the_shares_is_kept():
    first, second = (
        best_for(POPULATIONS["bimodal"], s).matrix[0] for s in ((0.1, 0.5), (0.5, 0.1))
    )
    assert first == second[::-1] and first[0] < first[1]


def test_rounding_a_capacity_up_can_need_a_wider_gap():
    uniform, shares = POPULATIONS["uniform"], (0.4, 0.4)
    assert not is_stable(best_for(uniform, shares), 14, [6, 6])
    assert is_stable(best_for(uniform, shares, rounded_from=14), 14, [6, 6])
    assert is_stable(best_for(uniform, [6 / 14] * 2), 14, [6, 6])


@settings(max_examples=20)
@given(
    st.sampled_from(["U-shaped", "uniform", "skewed", "atoms"]),
    st.lists(st.integers(10, 32), min_size=2, max_size=3),
    st.integers(10, 60),
)
def test_rounded_capacities_are_stable_from_the_stated_n(name, percents, start):
    found = best_for(POPULATIONS[name], [p / 100 for p in percents], rounded_from=start)
    for n in range(start, start + 200):
        capacities = [(p * n + 50) // 100 for p in percents]
        assert sum(capacities) >= n or is_stable(found, n, capacities), n


@pytest.mark.parametrize(
    ("shares", "options", "cause"),
    [
        ([0.5, 0.5], {}, "less than 1"),
        ([0.5, 0], {}, "positive"),
        ([], {}, "empty"),
        ([0.1] * 6, {}, "5 facilities"),
        ([0.1], {"rounded_from": 1}, "rounded_from"),
    ],
)
def test_bad_input_names_its_cause(shares, options, cause):
    with pytest.raises(ValueError, match=cause):
        best_for(POPULATIONS["uniform"], shares, **options)

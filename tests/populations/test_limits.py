import csv
from fractions import Fraction

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from literal import ROOT
from scipy import integrate, special, stats

from cflp import Game, Mixture, Percentile, batch_welfare, best_for, simulate, welfare_bound
from cflp.populations.limits import limit_ratio

REFERENCE = list(csv.DictReader((ROOT / "tests/reference/limits.csv").read_text().splitlines()))
U = stats.uniform()


def atoms(positions, masses=(1,)):
    return stats.rv_discrete(values=(positions, masses))


@pytest.mark.parametrize("row", REFERENCE, ids=lambda row: ",".join(row.values()))
def test_reference_limits(row):
    percentiles, shares = ([float(x) for x in row[k].split()] for k in ("percentiles", "shares"))
    population = stats.beta(float(row["beta_a"]), float(row["beta_b"]))
    found = limit_ratio(Percentile(percentiles), population, shares)
    assert found.ratio == pytest.approx(float(row["ratio"]), abs=3e-5)


@pytest.mark.parametrize(
    ("percentiles", "population", "shares", "travelled", "forced"),
    [
        # On U, a facility's agents travel s²/2 from one side, and s²/4 from both.
        ([0, 1], U, [0.4, 0.4], 0.16, 0.08),
        ([0.5, 0.5], U, [0.6, 0.2], 0.16, 0.1),
        ([0.1], U, [0.5], (0.1**2 + 0.4**2) / 2, 0.0625),
        # Rivals meet at 0.5, and each reaches 0.3 outward.
        ([0.4, 0.6], U, [0.4, 0.4], 0.1**2 + 0.3**2, 0.08),
        # Nested: [0.55, 0.65] goes to the small one; the large one takes the rest of [0.2, 0.8].
        ([0.5, 0.6], U, [0.5, 0.1], 0.3**2 - 0.01 + 0.05**2, 0.065),
        # The site is at 1, far beyond where a float's cdf reaches 1. 1 − Q(u) is (1 − u)^(1/9).
        ([1], stats.beta(1, 9), [0.5], 0.9 * 0.5 ** (10 / 9), None),
        # An unbounded density: Q(u) = u².
        ([0], stats.beta(0.5, 1), [0.6], 0.6**3 / 3, (0.6**3 - 2 * 0.3**3) / 3),
        # Empty bins are no part of the population.
        (
            [0],
            stats.rv_histogram(([0, 1, 0], [0, 1 / 3, 2 / 3, 1]), density=False),
            [0.6],
            0.06,
            0.03,
        ),
        ([0.2], atoms([0.1, 0.7], [0.3, 0.7]), [0.5], 0.2 * 0.6, 0),
        ([0.5], atoms([0.3]), [0.5], 0, 0),
        # The median is at a gap, and falls on either side of it by a fair coin.
        ([0.5], atoms([0, 0.2, 1], [0.3, 0.2, 0.5]), [0.4], (0.2 * 0.2 + 0) / 2, 0),
        # With fixed shares there is no coin: rank n/2 is the last agent on the left.
        ([0.5], Mixture([atoms([0]), atoms([0.2]), atoms([1])], [0.3, 0.2, 0.5]), [0.4], 0.04, 0),
    ],
)
def test_values_derived_by_hand(percentiles, population, shares, travelled, forced):
    found = limit_ratio(Percentile(percentiles), population, shares)
    assert sum(shares) - found.welfare == pytest.approx(travelled, abs=1e-7)
    assert forced is None or sum(shares) - found.bound == pytest.approx(forced, abs=1e-7)


def test_a_site_at_a_gap_reaches_the_end_of_a_thin_tail():
    towns = Mixture([stats.beta(1, 9, scale=0.4), stats.uniform(0.9, 0.1)], [0.5, 0.5])
    found = limit_ratio(Percentile([0.5]), towns, [0.5])
    assert found.welfare == pytest.approx(0.5 * (1 - 0.4 * 0.9), abs=1e-7)


class LogitNormalByDensity(stats.rv_continuous):
    """johnsonsb(0, 5), whose density underflows near both ends."""

    def _pdf(self, x):
        return 5 / (x * (1 - x)) * stats.norm.pdf(5 * special.logit(x))

    def _cdf(self, x):
        return special.ndtr(5 * special.logit(x))


class LogitNormalByCdf(stats.rv_continuous):
    """The same, with a density that SciPy must find by differences."""

    _cdf = LogitNormalByDensity._cdf


def logit_normal_welfare(b, share):
    """For sites at 0 and 1, by symmetry and from the quantile function in closed form."""
    travelled, _ = integrate.quad(lambda u: special.expit(special.ndtri(u) / b), 0, share)
    return 2 * (share - travelled)


@pytest.mark.parametrize(
    ("population", "b"),
    [
        *((stats.johnsonsb(0, b), b) for b in (1, 2, 5, 50, 5000)),
        (LogitNormalByDensity(a=0, b=1)(), 5),
        (LogitNormalByCdf(a=0, b=1)(), 5),
        (Mixture([stats.johnsonsb(0, 5)] * 2, [0.3, 0.7]), 5),
    ],
)
def test_a_tail_whose_density_underflows_still_reaches_its_end(population, b):
    found = limit_ratio(Percentile([0, 1]), population, [0.2, 0.2])
    assert found.welfare == pytest.approx(logit_normal_welfare(b, 0.2), abs=1e-5)


def test_a_site_at_a_gap_reaches_the_end_of_a_tail_that_underflows():
    towns = Mixture([stats.johnsonsb(0, 5, scale=0.4), stats.uniform(0.9, 0.1)], [0.5, 0.5])
    found = limit_ratio(Percentile([0.5]), towns, [0.5])
    assert found.welfare == pytest.approx(0.5 * (1 - 0.2), abs=1e-7)


@pytest.mark.parametrize("power", [1, 2, 3, 4])
def test_a_density_that_stops_inside_its_declared_support_has_no_tail(power):
    class Late(stats.rv_continuous):
        def _cdf(self, x):
            return np.maximum(2 * x - 1, 0) ** power

        def _pdf(self, x):
            return np.where(x > 0.5, 2 * power * (2 * x - 1) ** (power - 1), 0)

    found = limit_ratio(Percentile([0]), Late(a=0, b=1)(), [0.5])
    travelled = 0.5 * 0.5 ** (1 + 1 / power) / (1 + 1 / power)  # Q(u) − Q(0) is u^(1/power) / 2.
    assert found.welfare == pytest.approx(0.5 - travelled, abs=2e-4)


def test_best_for_does_not_mistake_the_end_of_such_a_tail_for_a_near_place():
    # Two narrow towns, at 0.4 and 0.65. The only stable gap is from 0 to 1, far from both.
    towns = [stats.johnsonsb(0, 500, scale=0.8), stats.johnsonsb(0, 500, loc=0.3, scale=0.7)]
    best = best_for(Mixture(towns, [0.5, 0.5]), [0.35, 0.35], rounded_from=2)
    assert best.matrix[0][0] == best.matrix[0][1]


@pytest.mark.parametrize("b", [100, 10**4, 10**6])
def test_a_welfare_near_0_keeps_its_leading_digits(b):
    found = limit_ratio(Percentile([1]), stats.beta(1, b), [0.5])
    assert found.welfare == pytest.approx(0.5 - 0.5 ** (1 + 1 / b) / (1 + 1 / b), rel=1e-4)


@pytest.mark.parametrize("share", [1e-8, 1e-4, 0.4999999])
def test_extreme_shares(share):
    found = limit_ratio(Percentile([0, 1]), U, [share, share])
    assert found.ratio == pytest.approx((4 - share) / (4 - 2 * share), abs=3e-5)


@st.composite
def settings_of(draw, most):
    m = draw(st.integers(1, most))
    seats = draw(st.lists(st.integers(1, 39 // m), min_size=m, max_size=m))
    # Odd eightieths avoid the levels of the gaps below.
    return [(2 * draw(st.integers(0, 39)) + 1) / 80 for _ in seats], seats


SHAPES = st.sampled_from([(0.2, 0.3), (0.5, 0.5), (1, 1), (1, 9), (5, 5), (30, 20)])


@settings(max_examples=15)
@given(settings_of(4), SHAPES, SHAPES, st.sampled_from([0.3, 0.5, 1]))
def test_agrees_with_a_large_population_of_quantiles(setting, left, right, width):
    (percentiles, seats), n = setting, 80_000
    parts = [stats.beta(*left, scale=width), stats.beta(*right, loc=1 - width, scale=width)]
    mixture, mechanism = Mixture(parts, [0.3, 0.7]), Percentile(percentiles)
    counts = zip(parts, mixture.counts(n), strict=True)
    row = np.concatenate([part.ppf((np.arange(k) + 0.37) / k) for part, k in counts])
    bound, welfare = batch_welfare([row], mechanism, [k * n // 40 for k in seats])
    found = limit_ratio(mechanism, mixture, [k / 40 for k in seats])
    assert (found.bound, found.welfare) == pytest.approx((bound[0] / n, welfare[0] / n), abs=4e-5)


@settings(max_examples=40)
@given(
    settings_of(4), st.lists(st.integers(0, 6), min_size=5, max_size=5), st.sampled_from([6, 10])
)
def test_agrees_exactly_with_the_game_on_atoms_in_order_of_priority(setting, points, scale):
    (percentiles, seats), places = setting, [point / scale for point in points]
    agents, mechanism = np.repeat(places, 16), Percentile(percentiles)
    game = Game(agents, mechanism(agents), [2 * k for k in seats])
    mixture = Mixture([atoms([x]) for x in places], [0.2] * 5)
    found = limit_ratio(mechanism, mixture, [k / 40 for k in seats])
    assert 80 * found.welfare == pytest.approx(game.welfare(game.equilibrium()), abs=1e-6)
    assert 80 * found.bound == pytest.approx(welfare_bound(agents, game.capacities), abs=1e-6)


TIED = atoms([0, 0.3, 0.5, 0.7, 0.95], [0.35, 0.1, 0.3, 0.1, 0.15])


@pytest.mark.parametrize(
    ("percentiles", "population", "shares"),
    [
        pytest.param([0.3, 0.5], stats.beta(2, 5), [0.4, 0.3], id="rivals"),
        pytest.param([0.4, 0.8], TIED, [0.39, 0.25], id="midway atom, to the left"),
        pytest.param([0.8, 0.4], TIED, [0.25, 0.39], id="midway atom, to the right"),
        pytest.param(
            [0.3, 0.6],
            atoms([0, 0.25, 0.5, 0.75, 1], [0.25, 0.1, 0.2, 0.1, 0.35]),
            [0.35, 0.4],
            id="two atoms at one distance",
        ),
        pytest.param(
            [0.08, 0.6],
            Mixture([U, atoms([0.3])], [0.8, 0.2]),
            [0.39, 0.47],
            id="midway by a coin",
        ),
        pytest.param(
            [0.4, 0.6], atoms([0, 0.1, 0.4, 1], [0.3, 0.1, 0.2, 0.4]), [0.35, 0.3], id="two gaps"
        ),
        pytest.param(
            [0.5, 0.75],
            Mixture([atoms([0.2, 1], [0.5, 0.5]), stats.uniform(0, 0.1)], [0.5, 0.5]),
            [0.3, 0.3],
            id="a fixed gap and a random one",
        ),
    ],
)
def test_simulate_converges_to_it(percentiles, population, shares):
    mechanism, n = Percentile(percentiles), 2000
    sampled = simulate(mechanism, population, n, [round(s * n) for s in shares], 100).bayesian
    margin = sampled.high - sampled.low + 0.1 / n**0.5  # Sampling error, and the bias at this n.
    found = limit_ratio(mechanism, population, shares)
    assert found.ratio == pytest.approx(sampled.value, abs=margin)


def test_a_midway_atom_goes_to_the_earlier_facility():
    # It holds 0.3, at distance 0.2. A facility left short makes up 0.14 at distance 0.25 or 0.3.
    left_first = limit_ratio(Percentile([0.4, 0.8]), TIED, [0.39, 0.25])
    right_first = limit_ratio(Percentile([0.8, 0.4]), TIED, [0.25, 0.39])
    assert left_first.welfare == pytest.approx(0.64 - 0.3 * 0.2 - 0.14 * 0.25)
    assert right_first.welfare == pytest.approx(0.64 - 0.3 * 0.2 - 0.14 * 0.3)


def test_a_midway_atom_goes_by_a_coin_if_the_sites_are_not_on_atoms():
    population = Mixture([U, atoms([0.3])], [0.8, 0.2])
    low, tied, high = (
        limit_ratio(Percentile([0.08 + nudge, 0.6]), population, [0.39, 0.47]).welfare
        for nudge in (-1e-6, 0, 1e-6)
    )
    assert high - low > 0.03 and tied == pytest.approx((low + high) / 2, abs=1e-5)


def test_two_gaps_are_settled_with_the_gaussian_orthant_chances():
    population, shares = atoms([0, 0.1, 0.4, 1], [0.3, 0.1, 0.2, 0.4]), [0.35, 0.3]
    together = 1 / 4 + np.arcsin(0.4 * 0.4 / (0.4 * 0.6)) / (2 * np.pi)
    expected = sum(
        (together if a == b else 1 / 2 - together)
        * limit_ratio(Percentile([0.4 + a, 0.6 + b]), population, shares).welfare
        for a in (-0.01, 0.01)
        for b in (-0.01, 0.01)
    )
    found = limit_ratio(Percentile([0.4, 0.6]), population, shares)
    assert found.welfare == pytest.approx(expected, abs=2e-5)


@pytest.mark.skipif(not hasattr(stats, "Binomial"), reason="needs SciPy 1.16")
def test_new_style_distributions():
    mechanism, shares = Percentile([0.1, 0.5]), [0.4, 0.4]
    for new, old in (
        (stats.Uniform(a=0, b=1), U),
        (stats.Binomial(n=1, p=0.3), stats.bernoulli(0.3)),
    ):
        assert limit_ratio(mechanism, new, shares).ratio == pytest.approx(
            limit_ratio(mechanism, old, shares).ratio
        )


@pytest.mark.parametrize(
    ("mechanism", "population", "shares", "cause"),
    [
        (Percentile([0, 1]), U, [0.4, 0], "must be positive"),
        (Percentile([0, 1]), U, [0.4, -0.1], "must be positive"),
        (Percentile([0, 1]), U, [0.7, 0.3], "add up to 1:"),
        (Percentile([0, 0, 1]), U, [1 / 3] * 3, "less than 1"),
        (Percentile([0, 1]), U, [20, 20], "divided by the number of agents"),
        (Percentile([0, 1]), U, [10**400, 0.4], "below 1"),
        (Percentile([0, 1]), U, [0.4, float("nan")], "finite"),
        (Percentile([0, 1]), U, [0.4], "one share for each"),
        (Percentile([0]), U, 0.4, "shares must be a sequence"),
        (Percentile([0]), stats.norm(), [0.4], "support"),
        (Percentile([[0], [1]]), U, [0.4], "on the line"),
        ([0, 1], U, [0.4, 0.4], "cflp.Percentile"),
        (Percentile([0] * 11), U, [Fraction(k, 99) for k in range(1, 12)], "subsets"),
    ],
)
def test_bad_input_names_its_cause(mechanism, population, shares, cause):
    with pytest.raises(ValueError, match=cause):
        limit_ratio(mechanism, population, shares)

"""The equilibrium stable percentile mechanism that is best for a known, large population.

A mechanism is stable for all large n when its facilities form *clusters*, each at one percentile,
and the percentiles of neighbouring clusters differ by at least their two shares. Each cluster then
serves its nearest agents as if it were alone.

An *arrangement* is a list of clusters from left to right. Packed as far left as stability allows,
each cluster has its lowest percentile. Any stable choice adds a *shift* to each, and no shift is
less than the one before it. So one pass from left to right finds an arrangement's best shifts.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate, combinations, pairwise

import numpy as np

from cflp.inputs import Numbers, whole
from cflp.mechanisms import Percentile
from cflp.populations.distributions import Distribution
from cflp.populations.quantiles import ABOVE, BELOW, Population, as_shares

#: Every arrangement is tried: 541 of them for five facilities.
MAX_FACILITIES = 5
#: A shift is a whole number of 1/_STEPS. Each thousandth is tried, and each landmark.
_STEPS = 10**6
#: Among equally good percentiles, this slight pull prefers the middle of an atom, or else the
#: middle of a cluster's part of the population, and avoids gaps. Small samples do best there.
_PULL = 1e-5

#: The indices of the facilities in each cluster.
_Arrangement = tuple[tuple[int, ...], ...]


def best_for(
    distribution: Distribution, shares: Numbers, *, rounded_from: int | None = None
) -> Percentile:
    """Find the equilibrium stable percentile mechanism with the lowest `limit_ratio`.

    Every order and grouping of the facilities is tried. The result is stable at every n with the
    capacities ⌊share · n⌋. Rounding a capacity up can need a wider gap than it has.

    Parameters
    ----------
    distribution : SciPy distribution or Mixture
        Where the agents are, on [0, 1]. It may have atoms and gaps.
    shares : sequence of numbers
        The capacity of each of up to 5 facilities, divided by n. They add up to less than 1.
    rounded_from : int, optional
        Leave gaps wide enough for the capacities round(share · n) too, at every n from this one up.

    Returns
    -------
    Percentile
        Its percentiles follow the order of `shares`.

    Examples
    --------
    >>> import cflp
    >>> from scipy import stats
    >>> cflp.best_for(stats.beta(0.5, 0.5), shares=[0.6, 0.2])
    Percentile((1/5, 1))
    """
    shares = as_shares(shares)
    if len(shares) > MAX_FACILITIES:
        raise ValueError(
            f"shares has {len(shares):,} entries: best_for is limited to "
            f"{MAX_FACILITIES} facilities"
        )
    n = None if rounded_from is None else whole(rounded_from, "rounded_from", least=2)
    search = _Search(Population(distribution), shares, n)
    # Arrangements that differ only by swapping equal clusters are equally good.
    distinct: dict[object, _Arrangement] = {}
    for arrangement in _arrangements(tuple(range(len(shares)))):
        shape = tuple((search.share(cluster), len(cluster)) for cluster in arrangement)
        distinct.setdefault(shape, arrangement)
    _, percentiles = min(map(search.best_percentiles, distinct.values()))
    return Percentile(percentiles)


def _arrangements(facilities: tuple[int, ...]) -> Iterator[_Arrangement]:
    """Every way to group the facilities into clusters, in every order."""
    if not facilities:
        yield ()
    for count in range(1, len(facilities) + 1):
        for first in combinations(facilities, count):
            for rest in _arrangements(tuple(j for j in facilities if j not in first)):
                yield first, *rest


class _Search:
    def __init__(
        self, population: Population, shares: Sequence[Fraction], rounded_from: int | None
    ) -> None:
        self.shares, self.rounded_from = shares, rounded_from
        self.lone_facility = cache(partial(_lone_facility, population))
        # The levels worth trying besides the even steps: where Q is steep, on atoms, beside gaps.
        gaps = population.levels[1:-1][population.low[1:] > population.high[:-1]]
        atoms, steep = population.middle_level[population.is_atom], population.landmarks(501)
        self.landmarks = np.concatenate([steep, atoms, gaps - 1 / _STEPS, gaps + 1 / _STEPS])

    def share(self, facilities: Sequence[int]) -> Fraction:
        return sum((self.shares[j] for j in facilities), Fraction(0))

    def least_gap(self, facilities: Sequence[int]) -> Fraction:
        """How far apart two neighbouring clusters must be, given the facilities of both."""
        if (n := self.rounded_from) is None:
            return self.share(facilities)
        # Their ranks must differ by their seats less 1, and rounding adds up to half a seat each.
        seats = self.share(facilities) * n + Fraction(len(facilities), 2)
        return min((seats - 1) / (n - 1), Fraction(1))

    def best_percentiles(self, clusters: _Arrangement) -> tuple[float, list[Fraction]]:
        """The least mean distance for this arrangement, and each facility's percentile."""
        gaps = (self.least_gap(left + right) for left, right in pairwise(clusters))
        lowest = list(accumulate(gaps, initial=Fraction(0)))
        if lowest[-1] > 1:
            return np.inf, []
        to_landmarks = (self.landmarks[:, None] - np.array(lowest, dtype=float)) * _STEPS
        shifts = np.append(np.arange(0, _STEPS + 1, 1000), to_landmarks.round().astype(int))
        shifts = np.unique(shifts.clip(0, int((1 - lowest[-1]) * _STEPS)))

        # least[i][s] is the least distance of the first i clusters, if the last has shifts[s].
        least, on_left, total = [np.zeros(len(shifts))], Fraction(0), sum(self.shares)
        for cluster, percentile in zip(clusters, lowest, strict=True):
            share = self.share(cluster)
            distance = self.lone_facility(float(share))
            evenly_spread = float((on_left + share / 2) / total)
            distances = distance(float(percentile) + shifts / _STEPS, evenly_spread)
            least.append(np.minimum.accumulate(least[-1]) + distances)
            on_left += share

        percentiles, chosen = [Fraction(0)] * len(self.shares), len(shifts)
        for i in reversed(range(len(clusters))):
            chosen = int(least[i + 1][: chosen + 1].argmin())
            for j in clusters[i]:
                percentiles[j] = lowest[i] + Fraction(int(shifts[chosen]), _STEPS)
        return round(least[-1].min() / float(total), 8), percentiles


def _lone_facility(
    population: Population, share: float
) -> Callable[[np.ndarray, float], np.ndarray]:
    """The total distance to a facility with no rival, as a function of its level, with `_PULL`.

    It serves a window of levels whose two ends are equally far from it, or as nearly as can be.
    """
    # The window's ends stay in the same two cells from one of these starts to the next.
    starts = np.union1d(population.levels, population.levels - share).clip(0, 1 - share)
    between = (starts[:-1] + starts[1:]) / 2
    left_end = population.middle[population.cell(between, ABOVE)]
    right_end = population.middle[population.cell(between + share, BELOW)]
    midpoints = (left_end + right_end) / 2

    def on_side(levels: np.ndarray, side: int) -> np.ndarray:
        site = population.quantile(levels, side)
        start = starts[np.searchsorted(midpoints, site)]
        split = levels.clip(start, start + share)  # The agents up to here are left of the site.
        low, middle, high = map(population.integral, (start, split, start + share))
        return (high - middle) - (middle - low) + site * (2 * (split - start) - share)

    def distance(levels: np.ndarray, preferred_level: float) -> np.ndarray:
        lower, upper = on_side(levels, BELOW), on_side(levels, ABOVE)
        cell = population.cell(levels, ABOVE)
        aim = np.where(population.is_atom[cell], population.middle_level[cell], preferred_level)
        penalty = (levels - aim) ** 2 + np.where(abs(upper - lower) > 1e-9, 1, 0)
        # At a gap, the site falls on either side by a fair coin, unless its level is certain.
        expected = np.where(population.is_certain(levels), lower, (lower + upper) / 2)
        return expected + _PULL * share * penalty

    return distance

"""The equilibrium stable percentile mechanism that is best for a known, large population.

A mechanism is stable for all large n when its facilities form *clusters*, each at one percentile,
and neighbouring clusters are at least their two shares apart. Each cluster then serves its nearest
agents as if it were alone, so the best percentiles of a row of clusters follow from one pass.
"""

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import cache, partial
from itertools import accumulate, combinations, pairwise
from typing import Any

import numpy as np

from cflp.inputs import whole
from cflp.mechanisms import Percentile
from cflp.populations.quantiles import Population, as_shares

#: Every order and grouping is tried: 541 of them for five facilities.
MAX_FACILITIES = 5
#: A cluster moves by whole numbers of 1/_STEPS: to every thousandth, and to each landmark.
_STEPS = 10**6
#: Among equally good percentiles, this slight pull prefers the middle of an atom, or else the
#: middle of a cluster's part of the population, and avoids gaps. Small samples do best there.
_PULL = 1e-5

_Row = tuple[tuple[int, ...], ...]


def best_for(distribution: Any, shares: Any, *, rounded_from: int | None = None) -> Percentile:
    """The equilibrium stable `Percentile` with the lowest `limit_ratio`, of any class and order.

    Its percentiles follow the order of `shares`. It is stable at every n with the capacities
    ⌊share · n⌋. Rounding a capacity up can need a wider gap than the best mechanism has.

    Parameters
    ----------
    rounded_from
        Leave gaps wide enough for the capacities round(share · n) too, at every n from this one up.
    """
    sizes = as_shares(shares)
    if len(sizes) > MAX_FACILITIES:
        raise ValueError(
            f"shares has {len(sizes):,} entries: best_for is limited to {MAX_FACILITIES} facilities"
        )
    n = None if rounded_from is None else whole(rounded_from, "rounded_from", least=2)
    crowd = Population(distribution)
    alone = cache(partial(_alone, crowd))
    gaps = crowd.levels[1:-1][crowd.low[1:] > crowd.high[:-1]]
    beside_gaps = gaps - 1 / _STEPS, gaps + 1 / _STEPS
    landmarks = np.concatenate([crowd.landmarks(501), crowd.centres[crowd.atom], *beside_gaps])

    def share(cluster: Sequence[int]) -> Fraction:
        return sum((sizes[j] for j in cluster), Fraction(0))

    def gap(pair: Sequence[int]) -> Fraction:
        """Ranks this far apart differ by at least the two clusters' capacities, less 1."""
        if n is None:
            return share(pair)
        return min((share(pair) * n + Fraction(len(pair), 2) - 1) / (n - 1), Fraction(1))

    def settle(row: _Row) -> tuple[float, list[Fraction]]:
        """The least distance for this row of clusters, and each facility's percentile."""
        offsets = list(accumulate((gap(a + b) for a, b in pairwise(row)), initial=Fraction(0)))
        if offsets[-1] > 1:
            return np.inf, []
        marks = (landmarks[:, None] - np.array(offsets, dtype=float)).ravel() * _STEPS
        steps = np.append(np.arange(0, _STEPS + 1, 1000), marks.round().astype(int))
        steps = np.unique(steps.clip(0, int((1 - offsets[-1]) * _STEPS)))
        costs, seated = [np.zeros(len(steps))], Fraction(0)
        for cluster, offset in zip(row, offsets, strict=True):
            spread = float((seated + share(cluster) / 2) / sum(sizes))
            own = alone(float(share(cluster)))(steps / _STEPS + float(offset), spread)
            costs.append(np.minimum.accumulate(costs[-1]) + own)
            seated += share(cluster)
        percentiles, last = [Fraction(0)] * len(sizes), len(steps)
        for cluster, offset, cost in reversed(list(zip(row, offsets, costs[1:], strict=True))):
            last = int(cost[: last + 1].argmin())
            for j in cluster:
                percentiles[j] = Fraction(int(steps[last]), _STEPS) + offset
        return round(costs[-1].min() / float(sum(sizes)), 8), percentiles

    rows: dict[Any, _Row] = {}
    for row in _rows(tuple(range(len(sizes)))):
        rows.setdefault(tuple((share(cluster), len(cluster)) for cluster in row), row)
    return Percentile(min(map(settle, rows.values()))[1])


def _rows(facilities: tuple[int, ...]) -> Iterator[_Row]:
    """Every way to group the facilities into clusters, in every order."""
    if not facilities:
        yield ()
    for count in range(1, len(facilities) + 1):
        for first in combinations(facilities, count):
            for rest in _rows(tuple(j for j in facilities if j not in first)):
                yield first, *rest


def _alone(crowd: Population, share: float) -> Callable[[np.ndarray, float], np.ndarray]:
    """The distance that a lone facility's agents travel, by its level, as in `limit_ratio`.

    It serves a window of levels whose two ends are equally far from it, or as nearly as can be.
    """
    starts = np.union1d(crowd.levels, crowd.levels - share).clip(0, 1 - share)
    inner = (starts[:-1] + starts[1:]) / 2
    balance = (crowd.middle[crowd.cell(inner, 1)] + crowd.middle[crowd.cell(inner + share, -1)]) / 2

    def on_side(levels: np.ndarray, side: int) -> np.ndarray:
        site = crowd.quantile(levels, side)
        start = starts[np.searchsorted(balance, site)]
        split = levels.clip(start, start + share)
        low, middle, high = map(crowd.integral, (start, split, start + share))
        return (high - middle) - (middle - low) + site * (2 * (split - start) - share)

    def distance(levels: np.ndarray, spread: float) -> np.ndarray:
        cell = crowd.cell(levels, 1)
        aim = np.where(crowd.atom[cell], crowd.centres[cell], spread)
        lower, upper = on_side(levels, -1), on_side(levels, 1)
        pull = _PULL * share * ((levels - aim) ** 2 + (abs(upper - lower) > 1e-9))
        return np.where(crowd.fixed(levels), lower, (lower + upper) / 2) + pull

    return distance

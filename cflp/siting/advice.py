"""The default mechanism, what is known about a mechanism, and warnings about the data."""

import math
from collections.abc import Iterator

import numpy as np

from cflp.best_ranks import best_mechanism, spread_ranks
from cflp.clusters import contested
from cflp.mechanisms import Percentile, rank_rows
from cflp.plane import in_a_row
from cflp.ratio import worst_ratio
from cflp.siting.projection import look_like_degrees
from cflp.siting.tables.body import listing
from cflp.siting.tables.table import Table
from cflp.stability import is_stable

_CLOSEST_FIRST = "and this is the one that seats the closest pairs first."
_MEDIAN_RATIO = {"euclidean": 2 + math.sqrt(2), "manhattan": 2.0}
_TRUTHFULNESS = {
    "euclidean": "With Euclidean distance no percentile mechanism is absolutely truthful in the "
    "plane: on some data, an agent gains by misreporting. With --metric manhattan every one is.",
    "manhattan": "With Manhattan distance every percentile mechanism is absolutely truthful.",
}
_SENTINELS = [sign * (10**digits - 1) for digits in range(2, 10) for sign in (1, -1)]
_SENTINELS += [-99.9, -99.99, -999.9, -999.99, -9999.9, 99.99, 999.9, 9999.9, -32768, -8888]


def default_mechanism(
    n: int, sizes: tuple[int, ...], dimension: int
) -> tuple[Percentile, list[str]]:
    """The best mechanism on the line and the median in the plane, with notes."""
    median = Percentile([[0.5] * len(sizes)] * dimension)
    if dimension > 1:
        return median, []
    try:
        return best_mechanism(n, sizes), []
    except ValueError:
        spread = spread_ranks(n, sizes)
        stable = not contested(spread, sizes)
        used = "ranks spread through the population are" if stable else "the median is"
        note = f"The search for the best mechanism is out of reach at this size, so {used} used."
        return Percentile.from_ranks(spread, n) if stable else median, [note]


def guarantee(
    mechanism: Percentile, n: int, sizes: tuple[int, ...], metric: str
) -> tuple[float | None, list[str]]:
    """An upper limit on the optimum over the welfare, for any positions, and notes."""
    rows = rank_rows(mechanism, n)
    depends = f"not equilibrium stable: welfare can depend on the equilibrium, {_CLOSEST_FIRST}"
    if len(rows) == 1:
        if contested(rows[0], sizes):
            return None, [f"These percentiles are {depends}"]
        try:
            return float(worst_ratio(rows[0], n, sizes)), []
        except ValueError as limit:
            return None, [f"The guarantee is out of reach: {limit}."]
    notes = [_TRUTHFULNESS[metric]]
    if metric == "euclidean" and not is_stable(mechanism, n, sizes):
        notes.append(f"These percentiles are {depends}")
    elif metric == "manhattan" and not in_a_row(rows):
        notes.append(f"Welfare may depend on the equilibrium, {_CLOSEST_FIRST}")
    median = {rank for row in rows for rank in row} == {(n + 1) // 2}
    return _MEDIAN_RATIO[metric] if median else None, notes


def on_shared_sites(sites: np.ndarray, mechanism: Percentile, chosen: bool) -> Iterator[str]:
    """Why all facilities are at one point, unless the user's own percentiles put them there."""
    (m, dimension), distinct = sites.shape, len(np.unique(sites, axis=0))
    if m == 1 or distinct > 1 or chosen:
        return
    why = "the default in the plane is the median on each axis, which has a worst-case guarantee"
    if dimension == 1:
        same = len(set(mechanism.matrix[0])) == 1
        why = "the default takes one rank for all" if same else "the agents at their ranks coincide"
    example = f"--percentiles {' '.join(f'{(2 * j + 1) / (2 * m):.2g}' for j in range(m))}"
    advice = " ".join([example] * dimension) if m < 5 else "--percentiles"
    yield f"All facilities are at one point, because {why}. To spread them, try {advice}."


def on_data(table: Table, values: np.ndarray, lonlat: bool) -> Iterator[str]:
    """Warnings about numbers that were read rightly, but may not mean what they are taken for."""

    def rows(marked: np.ndarray) -> str:
        return listing(table.row_numbers[marked].tolist())

    for name, axis in zip(table.names, values.T, strict=True):
        for code in (end for end in {axis.min(), axis.max()} if end in _SENTINELS):
            rest = axis[axis != code]
            if len(rest) > 1 and abs(rest - code).min() > np.ptp(rest) > 0:
                yield (
                    f"{code:.12g} in {name!r} lies far from the rest, and may be a code for a "
                    f"missing value: {rows(axis == code)}. It was read as a position."
                )
    if lonlat and (null := np.count_nonzero(values, axis=1) == 0).any():
        yield f"(0, 0) is at sea, and often stands for an unknown place: {rows(null)}."
    if not lonlat and len(table.names) == 2 and look_like_degrees(table.names, values):
        yield (
            "These look like longitude and latitude, but were treated as flat coordinates, with a "
            "degree equally long on both axes. --lonlat gives true distances."
        )
    if len(values) > 4:
        summing = np.zeros(len(values), bool)
        for axis in values.T:
            summing[[0, -1]] |= _sums_up(axis[[0, -1]], axis)
        if table.weights is not None:
            summing |= _sums_up(table.weights, table.weights)
        if summing.any():
            yield f"Read as data, though the sum of all other rows, like a total: {rows(summing)}."


def _sums_up(some: np.ndarray, every: np.ndarray) -> np.ndarray:
    return abs(every.sum() - 2 * some) < 1e-9 * abs(some)

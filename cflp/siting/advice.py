"""The default mechanism, what is known about a mechanism, and warnings about the data."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from cflp.best_ranks import best_mechanism, spread_ranks
from cflp.clusters import contested
from cflp.mechanisms import Percentile
from cflp.plane import in_a_row
from cflp.ratio import worst_ratio
from cflp.siting.projection import look_like_degrees
from cflp.siting.seats import Siting
from cflp.siting.tables.table import Table
from cflp.siting.tables.wording import doubt, quoted
from cflp.stability import is_stable

_CLOSEST_FIRST = "and this is the one that seats the closest pairs first."
_MEDIAN_RATIO = {"euclidean": 2 + math.sqrt(2), "manhattan": 2.0}
_TRUTHFULNESS = {
    "euclidean": "With Euclidean distance no percentile mechanism is absolutely truthful in the "
    "plane: on some data, an agent gains by misreporting. With --metric manhattan every one is.",
    "manhattan": "With Manhattan distance every percentile mechanism is absolutely truthful.",
}
#: Numbers that often stand for a missing value.
_MISSING_CODES = [sign * (10**digits - 1) for digits in range(2, 10) for sign in (1, -1)]
_MISSING_CODES += [-99.9, -99.99, -999.9, -999.99, -9999.9, 99.99, 999.9, 9999.9, -32768, -8888]
#: For more facilities than this, a note could not list their percentiles.
_MAX_ADVISED = 10
#: A map that stretches some distance by more than this gets a warning.
_MAX_DISTORTION = 0.01


def default_mechanism(
    n: int, capacities: tuple[int, ...], dimension: int
) -> tuple[Percentile, list[str]]:
    """The best mechanism on the line and the median in the plane, with notes."""
    median = Percentile([[0.5] * len(capacities)] * dimension)
    if dimension > 1:
        return median, []
    try:
        return best_mechanism(n, capacities), []
    except ValueError:
        note = "The search for the best mechanism is out of reach at this size, so {} used."
        ranks = spread_ranks(n, capacities)
        if contested(ranks, capacities):
            return median, [note.format("the median is")]
        spread = Percentile.from_ranks(ranks, n)
        return spread, [note.format("ranks spread through the population are")]


class Promises(NamedTuple):
    """What a mechanism promises on any data."""

    #: An upper limit on the optimum over the welfare, if one is known.
    guarantee: float | None
    #: Whether it is known to be equilibrium stable.
    stable: bool
    notes: list[str]


def promises(siting: Siting) -> Promises:
    ranks, capacities, metric = siting.ranks, siting.capacities, siting.metric
    n = siting.crowd.agents
    unstable = (
        "These percentiles are not equilibrium stable: welfare can depend on the equilibrium, "
        + _CLOSEST_FIRST
    )
    if len(ranks) == 1:
        if contested(ranks[0], capacities):
            return Promises(None, False, [unstable])
        try:
            return Promises(float(worst_ratio(ranks[0], n, capacities)), True, [])
        except ValueError as limit:
            return Promises(None, True, [f"The guarantee is out of reach: {limit}."])
    if metric == "euclidean":
        stable, warning = bool(is_stable(siting.mechanism, n, capacities)), unstable
    else:
        stable = in_a_row(ranks)
        warning = f"Welfare may depend on the equilibrium, {_CLOSEST_FIRST}"
    is_median = {rank for axis in ranks for rank in axis} == {(n + 1) // 2}
    notes = [_TRUTHFULNESS[metric]] if stable else [_TRUTHFULNESS[metric], warning]
    return Promises(_MEDIAN_RATIO[metric] if is_median else None, stable, notes)


def _try_to_spread(default: Siting, guarantee: float | None) -> str:
    """Try evenly spread percentiles on the same data, and advise them only if they do better."""
    m = len(default.capacities)
    even = [round((j + 0.5) / m, 2) for j in range(m)]
    candidates = [[even]] if len(default.ranks) == 1 else [[even, even], [even, even[::-1]]]
    trials = ((replace(default, mechanism=Percentile(each)), each) for each in candidates)
    best, percentiles = max(trials, key=lambda trial: trial[0].welfare)
    if best.welfare <= default.welfare:
        return "Evenly spread percentiles were tried, and do no better on this data."
    flags = " ".join(f"--percentiles {' '.join(map(str, axis))}" for axis in percentiles)
    theirs = promises(best)
    old, new = ("unknown" if g is None else f"{g:.6g}" for g in (guarantee, theirs.guarantee))
    price = f"The worst-case guarantee is then {new}, where the default's is {old}"
    if theirs.guarantee is None and guarantee is not None:
        price = f"That gives up the worst-case guarantee of {old}"
    unstable = "" if theirs.stable else ", and welfare may then depend on the equilibrium"
    return f"On this data, {flags} raises the welfare to {best.welfare:.9g}. {price}{unstable}."


def on_default_at_one_point(siting: Siting, guarantee: float | None) -> Iterator[str]:
    """If the default mechanism put all facilities at one point: why, and what does better."""
    m = len(siting.capacities)
    if m == 1 or len(np.unique(siting.locations, axis=0)) > 1:
        return
    if len(siting.ranks) > 1:
        why = "the default in the plane is the median on each axis"
    elif len(set(siting.ranks[0])) == 1:
        why = "the default takes one rank for all"
    else:
        why = "the agents at their ranks coincide"
    advice = f" {_try_to_spread(siting, guarantee)}" if m <= _MAX_ADVISED else ""
    yield f"All facilities are at one point, because {why}.{advice}"


def on_map(distortion: float) -> Iterator[str]:
    if distortion > _MAX_DISTORTION:
        yield (
            "The area is too large for a flat map: at its edge, distances are up to "
            f"{distortion:.1%} too long, so seats can go to the wrong agents."
        )


def on_data(table: Table, values: np.ndarray, lonlat: bool) -> Iterator[str]:
    """Warnings about numbers that were read rightly, but may not mean what they are taken for."""
    rows = table.row_numbers
    for name, axis in zip(table.names, values.T, strict=True):
        for code in (end for end in {axis.min(), axis.max()} if end in _MISSING_CODES):
            rest = axis[axis != code]
            if len(rest) > 1 and abs(rest - code).min() > np.ptp(rest) > 0:
                reason = (
                    f"{code:.12g} in {quoted(name)} was read as a position, but lies far from the "
                    "rest, and may be a code for a missing value"
                )
                yield doubt(reason, rows[axis == code])
    if lonlat and (at_zero := ~values.any(axis=1)).any():
        yield doubt("(0, 0) is at sea, and often stands for an unknown place", rows[at_zero])
    if not lonlat and len(table.names) == 2 and look_like_degrees(table.names, values):
        yield (
            "These look like longitude and latitude, but were treated as flat coordinates, with a "
            "degree equally long on both axes. --lonlat gives true distances."
        )
    if len(values) > 4:  # A first or last position, or any weight, may be a total.
        is_sum = np.zeros(len(values), bool)
        for axis in values.T:
            is_sum[[0, -1]] |= _is_sum_of_the_rest(axis[[0, -1]], axis)
        if table.weights is not None:
            is_sum |= _is_sum_of_the_rest(table.weights, table.weights)
        if is_sum.any():
            yield doubt("Read as data, though the sum of the others, like a total", rows[is_sum])


def _is_sum_of_the_rest(entries: np.ndarray, column: np.ndarray) -> np.ndarray:
    return abs(column.sum() - 2 * entries) < 1e-9 * abs(entries)

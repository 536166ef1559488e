"""Place facilities for positions in the user's own units."""

import math
import os
import re
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import Any

import numpy as np

from cflp.best import best_mechanism
from cflp.bound import welfare_bound
from cflp.game import Game, first_outcome
from cflp.mechanisms import Percentile, checked
from cflp.placed import Placement
from cflp.positions import Points, as_capacities, as_integers, exact, flatten, is_sequence
from cflp.reading.table import MAX_ROWS, read_table
from cflp.stability import is_stable
from cflp.worst import worst_case

#: The limit on agents times facilities.
MAX_PAIRS = 20_000_000

_DEGREES = re.compile(r"(?<![a-z])(lat|lon|lng)", re.IGNORECASE)


def _scaled(
    flat: Any, dimension: int, limits: Any, rows: Sequence[int] | None
) -> tuple[Points, list[Fraction], Fraction]:
    """Shift each axis and divide all by one length, exactly. Returns points, origin and length."""
    pairs: list[Fraction] = []
    if limits is not None:
        pairs = [exact(value, "range") for value in flatten(limits, "range")[0]]
        pairs = pairs * dimension if len(pairs) == 2 else pairs
        if len(pairs) != 2 * dimension or any(map(Fraction.__ge__, pairs[::2], pairs[1::2])):
            raise ValueError(f"range is {limits}: give LO below HI, once or once for each column")
    numerators, scale = as_integers(flat, "positions")
    factor = math.lcm(scale, *(limit.denominator for limit in pairs)) // scale
    axes = [[x * factor for x in numerators[axis::dimension]] for axis in range(dimension)]
    del numerators
    scale *= factor
    lows = [int(limit * scale) for limit in pairs[::2]] or [min(axis) for axis in axes]
    highs = [int(limit * scale) for limit in pairs[1::2]] or [max(axis) for axis in axes]
    for axis, low, high in zip(axes, lows, highs, strict=True):
        if min(axis) < low or max(axis) > high:
            index = next(i for i, x in enumerate(axis) if not low <= x <= high)
            raise ValueError(
                f"row {rows[index] if rows else index + 1} has {axis[index] / scale:.12g}, "
                f"outside the range {low / scale:.12g} to {high / scale:.12g}"
            )
        axis[:] = [x - low for x in axis]
    length = max(high - low for low, high in zip(lows, highs, strict=True)) or scale
    if length > scale * 10**150:
        raise ValueError("the positions span more than 1e150, which is the limit")
    return Points(tuple(axes), length), [Fraction(x, scale) for x in lows], Fraction(length, scale)


def _guarantee(
    mechanism: Percentile, n: int, capacities: tuple[int, ...], names: Sequence[str]
) -> tuple[float | None, list[str]]:
    if mechanism.dimension == 1:
        if is_stable(mechanism, n, capacities):
            return float(worst_case(mechanism, n, capacities).ratio), []
        return None, [
            "These percentiles are not equilibrium stable: welfare can depend on the equilibrium, "
            "and this is the one that seats the closest pairs first."
        ]
    notes = ["Truthfulness is not guaranteed in the plane: an agent may gain by misreporting."]
    if any(map(_DEGREES.search, names)):
        notes.append(
            "Longitude and latitude are treated as flat coordinates, with a degree equally long "
            "on both axes. Project them first for true distances."
        )
    ranks = {rank for row in mechanism.ranks(n) for rank in row}
    return (2 + math.sqrt(2) if ranks == {(n + 1) // 2} else None), notes


def place(
    data: Any,
    capacities: Any,
    *,
    column: str | Sequence[str] | None = None,
    percentiles: Any = None,
    range: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Placement:
    """Place facilities among positions on a line or in the plane, in any units.

    Parameters
    ----------
    data
        A file's path, its bytes, or the positions as numbers or (x, y) rows.
    column
        A column's name or 1-based number; two of them for the plane.
    percentiles
        As for `Percentile`. The default is `best_mechanism` on the line and the coordinate-wise
        median in the plane.
    range
        The (low, high) that is scaled to [0, 1], or one such pair for each axis. The default is
        the data's own. Both axes are divided by the longer extent.
    sheet, encoding, decimal
        For files that can be read in more than one way.
    """
    path = Path(data).absolute() if isinstance(data, str | os.PathLike) else None
    wanted: Any = [] if column is None else column if is_sequence(column) else [column]
    table = None
    if path or isinstance(data, bytes):
        table = read_table(path or data, [str(name) for name in wanted], sheet, encoding, decimal)
    elif wanted:
        raise ValueError("column is for files: pass the positions themselves, or a file's path")
    flat, dimension = flatten(table.values if table else data, "data")
    n = len(flat) // dimension
    sizes = as_capacities(capacities, n)
    if dimension > 2:
        raise ValueError(f"there are {dimension} columns: give one for a line or two for the plane")
    if n > MAX_ROWS or n * len(sizes) > MAX_PAIRS:
        raise ValueError(
            f"there are {n:,} agents and {len(sizes):,} facilities: the limits are {MAX_ROWS:,} "
            f"agents, and {MAX_PAIRS:,} agents times facilities"
        )
    if percentiles is not None:
        mechanism = percentiles if isinstance(percentiles, Percentile) else Percentile(percentiles)
        checked(mechanism, n, sizes)
    else:
        median = Percentile([[0.5] * len(sizes)] * 2)
        mechanism = best_mechanism(n, sizes) if dimension == 1 else median

    points, origin, length = _scaled(flat, dimension, range, table.row_numbers if table else None)
    bound = float(welfare_bound(points, sizes)) if dimension == 1 else None
    game = Game(points, mechanism(points), sizes)
    served, welfare = first_outcome(game)
    positions = np.asarray(flat, dtype=float).reshape(n, dimension)
    sites = (np.reshape(game.facilities, (-1, dimension)) * length + origin).astype(float)
    names = table.names if table else ("position",) if dimension == 1 else ("x", "y")
    guarantee, notes = _guarantee(mechanism, n, sizes, names)
    return Placement(
        agents=n,
        capacities=sizes,
        facilities=tuple(y[0] if dimension == 1 else tuple(y) for y in sites.tolist()),
        ranks=mechanism.ranks(n),
        welfare=float(welfare),
        bound=bound,
        guarantee=guarantee,
        columns=names,
        origin=tuple(map(float, origin)),
        length=float(length),
        notes=(*(table.notes if table else ()), *notes),
        positions=positions,
        served=served,
        _table=table,
        _path=path,
    )

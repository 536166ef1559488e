"""Place facilities for positions in the user's own units."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from cflp.distances import as_metric
from cflp.inputs import as_capacities
from cflp.mechanisms import Percentile, checked, rank_rows
from cflp.siting import advice, projection
from cflp.siting.crowd import Crowd, gather
from cflp.siting.result import Placement
from cflp.siting.seats import Siting
from cflp.siting.tables.given import path_of, read
from cflp.siting.tables.reader import MAX_ROWS
from cflp.siting.tables.table import Table
from cflp.siting.weighted_bound import crowd_bound

#: The limit on rows times facilities.
MAX_PAIRS = 20_000_000


def _on_the_globe(table: Table, limits: Any, skip_bad: bool) -> tuple[Table, slice]:
    """The rows that are degrees, and the slice that puts longitude first."""
    if table.values.shape[1] != 2:
        raise ValueError("--lonlat needs two columns: longitude, then latitude")
    if limits is not None:
        raise ValueError("--range cannot go with --lonlat: the map is scaled by the data's extent")
    east_first = slice(None, None, -1 if projection.latitude_first(table.names) else 1)
    degrees = table.values.astype(float)[:, east_first]

    def fault(index: int) -> str:
        return (
            f"row {table.row_numbers[index]} has longitude {degrees[index, 0]:.12g} and latitude "
            f"{degrees[index, 1]:.12g}: --lonlat needs degrees, longitude first"
        )

    off = projection.off_the_globe(degrees)
    if not projection.off_the_globe(degrees[:, ::-1]).any():
        table.refuse(off, fault, "Every row fits with the two columns the other way round")
    return table.without(off, fault, "not being degrees", skip_bad), east_first


def _check_size(table: Table, m: int) -> None:
    rows, dimension = table.values.shape
    if dimension > 2:
        raise ValueError(f"there are {dimension} columns: give one for a line or two for the plane")
    if rows > MAX_ROWS or rows * m > MAX_PAIRS:
        raise ValueError(
            f"there are {rows:,} rows and {m:,} facilities: the limits are {MAX_ROWS:,} "
            f"rows, and {MAX_PAIRS:,} rows times facilities"
        )


def _bound(crowd: Crowd, sizes: tuple[int, ...]) -> tuple[float | None, list[str]]:
    try:
        return crowd_bound(crowd, sizes) if len(crowd.axes) == 1 else None, []
    except ValueError:
        return None, ["The bound is out of reach: there are too many different capacities."]


def _map_notes(distortion: float) -> list[str]:
    warning = (
        f"The area is too large for a flat map: at its edge, distances are up to {distortion:.1%} "
        "too long, so seats can go to the wrong agents."
    )
    return [warning] * (distortion > projection.TOLERANCE)


def place(
    data: Any,
    capacities: Any,
    *,
    column: str | int | Sequence[str | int] | None = None,
    percentiles: Any = None,
    range: Any = None,
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    header: int | None = None,
    weights: Any = None,
    lonlat: bool = False,
    skip_bad: bool = False,
    metric: str = "euclidean",
) -> Placement:
    """Place facilities among positions on a line or in the plane, in any units.

    Parameters
    ----------
    data
        A file's path, its bytes, an open file, a pandas frame, or the positions as numbers or
        (x, y) rows.
    column
        A column's name or 1-based number; two of them for the plane.
    percentiles
        As for `Percentile`. The default is `best_mechanism` on the line and the coordinate-wise
        median in the plane.
    range
        The (low, high) that is scaled to [0, 1], or one such pair for each axis. The default is
        the data's own. Both axes are divided by the longer extent.
    sheet, encoding, decimal, header
        For files that can be read in more than one way. `header` is a row's number, or 0 for none.
    weights
        How many agents each row stands for: a column, or numbers if `data` is not a file.
    lonlat
        Whether the two columns are degrees. Distances are then kilometres on a flat map.
    skip_bad
        Leave out totals and rows with a missing value, with a note, instead of refusing them.
    metric
        "euclidean" or "manhattan". On the line they are the same.
    """
    metric = as_metric(metric)
    table = read(
        data, column, weights, skip_bad, header, sheet=sheet, encoding=encoding, decimal=decimal
    )
    if lonlat:
        table, east_first = _on_the_globe(table, range, skip_bad)
    counts = np.ones(len(table.values), np.int64) if table.weights is None else table.weights
    n, dimension, present = int(counts.sum()), table.values.shape[1], np.flatnonzero(counts)
    sizes = as_capacities(capacities, n)
    _check_size(table, len(sizes))
    if percentiles is None:
        mechanism, notes = advice.default_mechanism(n, sizes, dimension)
    else:
        mechanism = percentiles if isinstance(percentiles, Percentile) else Percentile(percentiles)
        checked(mechanism, n, sizes)
        notes = []
    if mechanism.dimension != dimension:
        raise ValueError(
            f"the data has dimension {dimension} but the percentiles have dimension "
            f"{mechanism.dimension}: give them once for each column"
        )

    flat, chart, distortion = table.values, None, None
    if lonlat:
        degrees = table.values.astype(float)[:, east_first]
        chart = projection.Map.around(degrees, counts)
        flat = chart.kilometres(degrees)[:, east_first]
        distortion = chart.distortion(flat[present][:, east_first])
        notes += _map_notes(distortion)
    crowd = gather(flat[present], counts[present], range, table.row_numbers[present])
    levels = crowd.rows_at(rank_rows(mechanism, n))
    siting = Siting(crowd, levels, squared=dimension > 1 and metric == "euclidean")
    seats = siting.seats(sizes)
    sites = np.column_stack([x[rows] for x, rows in zip(crowd.rough, levels, strict=True)]) + 0.0
    located = chart.degrees(sites[:, east_first])[:, east_first] if chart else sites

    positions = table.values.astype(float)
    welfare, (bound, unreachable) = siting.welfare(seats), _bound(crowd, sizes)
    seats = seats._replace(rows=present[seats.rows])
    guarantee, known = advice.guarantee(mechanism, n, sizes, metric)
    notes += [*unreachable, *known, *advice.on_data(table, positions, lonlat)]
    notes += advice.on_shared_sites(sites, mechanism, chosen=percentiles is not None)
    return Placement(
        agents=n,
        capacities=sizes,
        facilities=tuple(y[0] if dimension == 1 else tuple(y) for y in located.tolist()),
        ranks=mechanism.ranks(n),
        welfare=welfare,
        bound=None if bound is None else max(bound, welfare),  # See EXACT_ROWS.
        guarantee=guarantee,
        columns=table.names,
        origin=tuple(map(float, crowd.origin)),
        length=float(crowd.length),
        notes=(*table.notes, *notes),
        rows=len(positions),
        skipped=table.skipped,
        weights=table.weight_name,
        metric=metric,
        projection=str(chart) if chart else None,
        distortion=distortion,
        positions=positions,
        served=seats.first(len(positions), len(sizes)),
        _shares=seats,
        _flat=(flat, sites) if chart else None,
        _table=table,
        _path=path_of(data),
    )

"""Exact distances as integers: measured between points, or read from a matrix."""

import math
import reprlib
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from cflp.inputs import exact, is_sequence, items

METRICS = ("euclidean", "manhattan")
#: Stands among the integers for a pair with no route.
UNREACHABLE: Any = math.inf


def as_metric(metric: Any) -> str:
    """Validate the name of a metric."""
    if not isinstance(metric, str) or metric not in METRICS:
        raise ValueError(f"metric is {reprlib.repr(metric)}: it must be 'euclidean' or 'manhattan'")
    return metric


def measure(axes: Sequence[Sequence[int]], site: Sequence[int], squared: bool) -> list[int]:
    """From `site` to every point: the squared Euclidean distance, or else the Manhattan one."""
    if len(axes) == 1 and not squared:
        return [abs(x - site[0]) for x in axes[0]]
    totals = [0] * len(axes[0])
    for axis, y in zip(axes, site, strict=True):
        pairs = zip(totals, axis, strict=True)
        totals = (
            [total + (x - y) ** 2 for total, x in pairs]
            if squared
            else [total + abs(x - y) for total, x in pairs]
        )
    return totals


def _entry(value: Any, name: str) -> Any:
    """One distance, as a Fraction or UNREACHABLE."""
    if value is None or value is np.ma.masked or str(value).lower() in ("nan", "<na>"):
        raise ValueError(f"{name} is missing: give a distance, or inf if there is no route")
    if is_sequence(value) or value not in (math.inf, -math.inf):
        distance: Any = exact(value, name)
    else:
        distance = float(value)
    if distance < 0:
        raise ValueError(f"{name} is {value}: a distance cannot be negative")
    return distance


def _rows(matrix: Any) -> list[list[Any]]:
    if hasattr(matrix, "toarray") or isinstance(matrix, Mapping):
        raise ValueError(
            "matrix is sparse or a mapping: give every distance in rows, as "
            "scipy.sparse.csgraph.shortest_path and networkx.floyd_warshall_numpy do"
        )
    rows = items(matrix, "matrix")
    if not is_sequence(rows[0]):
        raise ValueError("matrix needs one row for each agent, with one distance for each facility")
    rows = [items(row, f"matrix[{i}]") for i, row in enumerate(rows)]
    for i, row in enumerate(rows):
        if len(row) != len(rows[0]):
            raise ValueError(
                f"matrix is ragged: matrix[{i}] has length {len(row)}, matrix[0] has {len(rows[0])}"
            )
    return [[_entry(x, f"matrix[{i}][{j}]") for j, x in enumerate(r)] for i, r in enumerate(rows)]


def as_columns(matrix: Any, diameter: Any) -> tuple[list[list[int]], int, int]:
    """Validate an agents × facilities matrix: its columns and diameter, and their denominator."""
    rows = _rows(matrix)
    finite = [x for row in rows for x in row if x != UNREACHABLE]
    largest = max(finite, default=Fraction(0))
    reach = largest if diameter is None else exact(diameter, "diameter")
    if reach < 0:
        raise ValueError(f"diameter is {diameter}: it cannot be negative")
    if reach < largest:
        i = next(i for i, row in enumerate(rows) if largest in row)
        raise ValueError(
            f"diameter is {diameter}, below matrix[{i}][{rows[i].index(largest)}]: "
            "a seat cannot be worth less than nothing"
        )
    scale = math.lcm(reach.denominator, *{x.denominator for x in finite})
    columns = [
        [x if x == UNREACHABLE else x.numerator * (scale // x.denominator) for x in column]
        for column in zip(*rows, strict=True)
    ]
    return columns, int(reach * scale), scale

"""Exact distances as integers: measured between points, or read from a matrix.

Manhattan distance is the sum of |x − y| over the axes. Euclidean distance is a square root, so its
square, the sum of (x − y)², stands for it: that is an integer, and orders pairs in the same way.
"""

import math
import reprlib
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from cflp.inputs import Matrix, Number, as_list, as_rows, exact, is_sequence

METRICS = ("euclidean", "manhattan")
#: Stands among the integers for a pair with no route.
UNREACHABLE: Any = math.inf


def as_metric(metric: object) -> str:
    """Validate the name of a metric."""
    if not isinstance(metric, str) or metric not in METRICS:
        raise ValueError(f"metric is {reprlib.repr(metric)}: it must be 'euclidean' or 'manhattan'")
    return metric


def measure(axes: Sequence[Sequence[int]], site: Sequence[int], squared: bool) -> list[int]:
    """From `site` to every point: the squared Euclidean distance, or else the Manhattan one."""
    totals = [0] * len(axes[0])
    for axis, y in zip(axes, site, strict=True):
        if squared:
            totals = [total + (x - y) ** 2 for total, x in zip(totals, axis, strict=True)]
        else:
            totals = [total + abs(x - y) for total, x in zip(totals, axis, strict=True)]
    return totals


def _as_distance(value: Any, name: str) -> Any:
    """One entry of a matrix, as a Fraction or UNREACHABLE."""
    if value is None or value is np.ma.masked or str(value).lower() in ("nan", "<na>"):
        raise ValueError(f"{name} is missing: give a distance, or inf if there is no route")
    infinite = not is_sequence(value) and value in (math.inf, -math.inf)
    distance = float(value) if infinite else exact(value, name)
    if distance < 0:
        raise ValueError(f"{name} is {value}: a distance cannot be negative")
    return distance


def as_columns(matrix: Matrix, diameter: Number | None) -> tuple[list[list[int]], int, int]:
    """Validate an agents × facilities matrix: its columns and diameter, and their denominator."""
    if hasattr(matrix, "toarray") or isinstance(matrix, Mapping):
        raise ValueError(
            "matrix is sparse or a mapping: give every distance in rows, as "
            "scipy.sparse.csgraph.shortest_path and networkx.floyd_warshall_numpy do"
        )
    given = as_list(matrix, "matrix")
    if not is_sequence(given[0]):
        raise ValueError("matrix needs one row for each agent, with one distance for each facility")
    rows = [
        [_as_distance(value, f"matrix[{i}][{j}]") for j, value in enumerate(row)]
        for i, row in enumerate(as_rows(given, "matrix"))
    ]
    finite = [x for row in rows for x in row if x != UNREACHABLE]
    largest = max(finite, default=Fraction(0))
    exact_diameter = largest if diameter is None else exact(diameter, "diameter")
    if exact_diameter < 0:
        raise ValueError(f"diameter is {diameter}: it cannot be negative")
    if exact_diameter < largest:
        i = next(i for i, row in enumerate(rows) if largest in row)
        raise ValueError(
            f"diameter is {diameter}, below matrix[{i}][{rows[i].index(largest)}]: "
            "a seat cannot be worth less than nothing"
        )
    scale = math.lcm(exact_diameter.denominator, *{x.denominator for x in finite})
    columns = [
        [x if x == UNREACHABLE else x.numerator * (scale // x.denominator) for x in column]
        for column in zip(*rows, strict=True)
    ]
    return columns, int(exact_diameter * scale), scale

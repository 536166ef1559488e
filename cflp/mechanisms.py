"""Percentile mechanisms: facility j goes to the report of rank ⌊v_j (n − 1)⌋ + 1, on each axis."""

import math
import warnings
from dataclasses import dataclass, field
from fractions import Fraction
from itertools import chain
from typing import Any

import numpy as np

from cflp._support.text import text
from cflp.inputs import (
    Points,
    Position,
    as_capacities,
    as_points,
    exact,
    flatten,
    is_sequence,
    items,
    sorted_indices,
    whole,
)


def _matrix(values: Any, name: str) -> list[list[Any]]:
    """A vector as a matrix of one row, or a matrix as it is."""
    rows = items(values, name)
    flat, width = flatten(rows, name)
    if not is_sequence(rows[0]):
        width = len(flat)
    return [list(flat[start : start + width]) for start in range(0, len(flat), width)]


def _rounding(typed: Any, value: Fraction) -> float:
    """How far a float may lie from the number meant: 0 for a short decimal, which is as typed."""
    if not isinstance(typed, float | np.floating):
        return 0
    slack = 4 * float(np.finfo(type(typed)).eps)
    return slack if value.denominator > 1e-3 / slack else 0


@dataclass(frozen=True, init=False, repr=False)
class Percentile:
    """A percentile mechanism, from m percentiles in [0, 1] or a d × m matrix of them."""

    #: One row for each axis and one column for each facility.
    matrix: tuple[tuple[Fraction, ...], ...]
    #: The percentiles that came as rounded floats, such as 1/3, each with its possible error.
    _rounded: tuple[tuple[Fraction, float], ...] = field(default=(), compare=False)

    def __init__(self, percentiles: Any) -> None:
        rows = _matrix(percentiles, "percentiles")
        matrix = tuple(tuple(exact(value, "percentiles") for value in row) for row in rows)
        rounded = []
        for typed, value in zip(chain(*rows), chain(*matrix), strict=True):
            if not 0 <= value <= 1:
                raise ValueError(f"percentiles has {typed}, outside [0, 1]")
            if slack := _rounding(typed, value):
                rounded.append((value, slack))
        object.__setattr__(self, "matrix", matrix)
        object.__setattr__(self, "_rounded", tuple(rounded))

    @classmethod
    def from_ranks(cls, ranks: Any, n: int) -> "Percentile":
        """The mechanism that picks these 1-based ranks among `n` reports."""
        n = whole(n, "n")
        rows = [[whole(rank, "ranks") for rank in row] for row in _matrix(ranks, "ranks")]
        if (highest := max(map(max, rows))) > n:
            raise ValueError(f"ranks has {highest}: ranks run from 1 to n={n}")
        return cls([[Fraction(rank - 1, max(n - 1, 1)) for rank in row] for row in rows])

    @property
    def dimension(self) -> int:
        return len(self.matrix)

    def ranks(self, n: int) -> tuple[Any, ...]:
        """The 1-based ranks picked among `n` reports: m of them, or d rows of m."""
        rows = rank_rows(self, whole(n, "n"))
        return rows[0] if self.dimension == 1 else rows

    def __call__(self, agents: Any) -> tuple[Position, ...]:
        """The facilities' locations for these reports."""
        points = as_points(agents, "agents")
        if points.dimension != self.dimension:
            raise ValueError(
                f"agents has dimension {points.dimension} but the mechanism has dimension "
                f"{self.dimension}: give one row of percentiles for each axis"
            )
        orders, rows = map(sorted_indices, points.axes), rank_rows(self, len(points))
        picks = zip(points.axes, orders, rows, strict=True)
        axes = tuple([axis[order[rank - 1]] for rank in ranks] for axis, order, ranks in picks)
        return Points(axes, points.scale).positions()

    def __repr__(self) -> str:
        return f"Percentile({text(self.matrix[0] if self.dimension == 1 else self.matrix)})"


def rank_rows(mechanism: Percentile, n: int) -> tuple[tuple[int, ...], ...]:
    """The ranks with one row for each axis, also on the line."""
    for value, slack in mechanism._rounded:
        rank = math.floor(value * (n - 1)) + 1
        meant = Fraction(rank, max(n - 1, 1))
        # Any float lies close to some fraction with a large denominator.
        if meant - value <= slack and meant.denominator < 1e-3 / slack:
            warnings.warn(
                f"rounding decides a rank: the percentile {float(value)} picks rank {rank} of "
                f"{n}, but exactly {meant} picks rank {rank + 1}. For that, pass "
                f"Fraction({meant.numerator}, {meant.denominator}) or use Percentile.from_ranks",
                stacklevel=3,
            )
    return tuple(tuple(math.floor(v * (n - 1)) + 1 for v in row) for row in mechanism.matrix)


def checked(
    mechanism: Any, n: Any, capacities: Any, line_only: str = ""
) -> tuple[int, tuple[int, ...]]:
    """Validate the arguments that most solvers share; `line_only` names a solver for the line."""
    if not isinstance(mechanism, Percentile):
        raise ValueError(
            f"mechanism must be a cflp.Percentile, not {mechanism!r}; cflp.audit takes any function"
        )
    if line_only and mechanism.dimension != 1:
        raise ValueError(
            f"mechanism has dimension {mechanism.dimension}: {line_only} works on the line"
        )
    count = whole(n, "n")
    return count, as_capacities(capacities, count, len(mechanism.matrix[0]))

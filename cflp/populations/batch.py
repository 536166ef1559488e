"""The bound and a mechanism's welfare for many instances at once, in floats."""

from typing import Any

import numpy as np

from cflp.clusters import contested, seats
from cflp.game import Game, first_outcome
from cflp.inputs import without_subclass
from cflp.mechanisms import Percentile, checked
from cflp.upper_bound import window_moves

#: Rows are sorted in pieces of this many numbers, which stay in the processor's cache.
_PIECE = 1 << 16


def _as_rows(rows: Any) -> np.ndarray:
    if isinstance(rows, list | tuple):
        rows = [without_subclass(row, f"rows[{index}]") for index, row in enumerate(rows)]
    rows = without_subclass(rows, "rows")
    try:
        table = np.asarray(rows)
        if table.dtype.kind not in "fiuO":
            raise TypeError(f"it holds {table.dtype.name}")
        # A narrow float means the decimal it prints as, like any other.
        narrow = table.dtype.kind == "f" and table.itemsize < 8
        table = (table.astype(str) if narrow else table).astype(np.float64, copy=False)
    except (TypeError, ValueError) as error:
        raise ValueError(f"rows must be a table of numbers, and not ragged: {error}") from None
    if table.ndim != 2 or not table.size:
        raise ValueError(
            f"rows has shape {table.shape}: it must be two-dimensional and not empty, "
            "with one instance in each row"
        )
    return table


def batch_welfare(
    rows: Any, mechanism: Percentile, capacities: Any
) -> tuple[np.ndarray, np.ndarray]:
    """Return (SW_UB, the mechanism's welfare), with one float for each row of positions.

    Where the mechanism is not equilibrium stable, the welfare is that of `Game.equilibrium`, and
    rows with a tie are recomputed exactly.
    """
    table = _as_rows(rows)
    n, sizes = checked(mechanism, table.shape[1], capacities, line_only="batch_welfare")
    ranks, moves = mechanism.ranks(n), np.array(window_moves(sizes, n))
    stable = contested(ranks, sizes) is None
    seating = np.array(seats(ranks, sizes, n) if stable else [], dtype=np.int64).reshape(-1, 3)

    from cflp.populations import kernels

    forced, own = np.empty(len(table)), np.empty(len(table))
    step = max(64, _PIECE // n)
    for start in range(0, len(table), step):
        piece = slice(start, start + step)
        ordered = np.array(table[piece], order="C")
        ordered.sort(axis=1)
        if not (ordered[:, 0].min() >= 0 and ordered[:, -1].max() <= 1):  # NaN sorts last.
            row, column = np.argwhere(~((table >= 0) & (table <= 1)))[0]
            raise ValueError(
                f"rows[{row}, {column}] is {table[row, column]}: positions must be in [0, 1], "
                "not outside it or NaN"
            )
        kernels.distances(ordered, moves, seating, forced[piece], own[piece])
        if not stable:
            kernels.nearest_first(ordered, np.array(ranks) - 1, np.array(sizes), own[piece])

    welfares = sum(sizes) - own
    for row in np.flatnonzero(np.isnan(own)):
        agents = rows[row] if isinstance(rows, list | tuple) else np.asarray(rows)[row]
        _, welfares[row] = first_outcome(Game(agents, mechanism(agents), sizes))
    return sum(sizes) - forced, welfares

"""The result of `place`, and the text, JSON and CSV that are written from it."""

import csv
import io
import os
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field, fields
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np

from cflp._support.files import write_all
from cflp._support.text import Described, text
from cflp.siting.seats import Seats
from cflp.siting.tables.numbers import marks
from cflp.siting.tables.table import Table

FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class Placement(Described):
    """Locations in the user's units. Welfare and bound are on the unit interval or square."""

    agents: int
    capacities: tuple[int, ...]
    facilities: tuple[Any, ...]
    ranks: tuple[Any, ...]
    welfare: float
    #: SW_UB; None in the plane.
    bound: float | None
    #: An upper limit on SW_opt / welfare for any positions; None where none is known.
    guarantee: float | None
    columns: tuple[str, ...]
    #: The point that is scaled to 0, and the length that is scaled to 1.
    origin: tuple[float, ...]
    length: float
    notes: tuple[str, ...]
    #: A (rows, d) array, and the 0-based facility of each row's first agent, or None.
    positions: np.ndarray = field(repr=False)
    served: tuple[int | None, ...] = field(repr=False)
    _table: Table | None = field(repr=False)
    _path: Path | None = field(repr=False)
    #: The rows that were used, and those that `skip_bad` left out.
    rows: int | None = None
    skipped: int = 0
    #: The column that counts each row's agents, if any.
    weights: str | None = None
    metric: str = "euclidean"
    #: With `lonlat`: the map as a PROJ string, and the most that it stretches a distance by.
    projection: str | None = None
    distortion: float | None = None
    #: Where `served` and `positions` do not tell: the seats, and rows and facilities in km.
    _shares: Seats | None = field(default=None, repr=False)
    _flat: tuple[np.ndarray, np.ndarray] | None = field(default=None, repr=False)

    @cached_property
    def _seats(self) -> Seats:
        if self._shares:
            return self._shares
        served = np.array(self.served, float)
        rows = np.flatnonzero(served >= 0)
        return Seats(rows, served[rows].astype(int), np.ones_like(rows))

    @cached_property
    def _source(self) -> Table:
        numbers = np.arange(1, len(self.positions) + 1)
        return self._table or Table(self.positions, self.columns, numbers, (), None)

    @cached_property
    def counts(self) -> np.ndarray:
        """For each row, how many of its agents each facility serves; last, how many none does."""
        counts = np.zeros((len(self.positions), len(self.capacities) + 1), np.int64)
        counts[self._seats.rows, self._seats.facilities] = self._seats.counts
        weights = self._source.weights
        counts[:, -1] = (1 if weights is None else weights) - counts.sum(axis=1)
        return counts

    def crowds(self) -> Iterator[np.ndarray]:
        """For each facility, the positions of the rows that it serves."""
        return (self.positions[column > 0] for column in self.counts.T[:-1])

    def _distances(self) -> np.ndarray:
        """The length of each seat's journey."""
        points, sites = self._flat or (self.positions, np.array(self.facilities))
        sites = sites.reshape(len(self.capacities), -1)
        steps = abs(points[self._seats.rows] - sites[self._seats.facilities])
        return np.hypot.reduce(steps, axis=1) if self.metric == "euclidean" else steps.sum(axis=1)

    def to_dict(self) -> dict[str, Any]:
        """The summary in plain numbers, as `cflp place --json` prints it."""
        summary = {item.name: getattr(self, item.name) for item in fields(self) if item.repr}
        return {"format_version": FORMAT_VERSION, **summary}

    def _lines(self) -> Iterator[list[Any]]:
        """The assignments: a header, then a line for each row and facility that serves it."""
        table, weighted = self._source, self.weights is not None
        header, indices = list(self.columns), table.indices or range(len(self.columns))
        if table.layout:
            bare = not table.layout.header.names
            header = [
                name or f"column {i}" * bare for i, name in enumerate(table.layout.names(), 1)
            ]
        elif self.weights:
            header.append(self.weights)
        own = ["row", "facility", "distance", *["served"] * weighted]
        own = [f"cflp_{name}" if name in header else name for name in own]
        yield [own[0], *map(_inert, header), *own[1:]]

        seats = defaultdict(list)
        found = zip(*(part.tolist() for part in (*self._seats, self._distances())), strict=True)
        for row, facility, count, distance in found:
            seats[row].append([facility + 1, f"{distance:.12g}", count])
        numbers = self.positions.tolist()
        for index, (row, point) in enumerate(zip(table.cells(), numbers, strict=True)):
            cells: list[Any] = [*map(_inert, row), *[""] * len(header)][: len(header)]
            for column, value in zip(indices, point, strict=False):
                cells[column] = value
            if table.weights is not None:
                cells[table.indices[-1] if table.layout else -1] = table.weights[index]
            for seat in seats.get(index, [["", "", 0]]):
                yield [table.row_numbers[index], *cells, *seat[: len(own) - 1]]

    def write_assignments(self, path: str | os.PathLike[str]) -> None:
        """Write a CSV of who is served where; docs/your-data.md has its columns."""
        check_output(Path(path), self._path)
        write_all({Path(path): assignments(self)})

    def __str__(self) -> str:
        rows = f" (the sum of {self.weights} over {self.rows:,} rows)" if self.weights else ""
        seats, unit = self._seats, " km" * bool(self.projection)
        lines = [
            f"{self.agents:,} agents{rows} by {', '.join(self.columns)}: "
            f"{sum(self.capacities):,} are served."
        ]
        for j, (site, capacity) in enumerate(zip(self.facilities, self.capacities, strict=True)):
            if self.projection:
                reach = f"up to {self._distances()[seats.facilities == j].max():,.5g} km away"
            else:
                axes = self.positions[seats.rows[seats.facilities == j]].T
                reach = " and ".join(f"{x.min():.12g} to {x.max():.12g}" for x in axes)
            where = ", ".join(f"{y:.12g}" for y in np.ravel(site))
            lines.append(f"Facility {j + 1} at {where} serves {capacity:,}, from {reach}.")
        bound = "" if self.bound is None else f"; no placement can exceed {self.bound:.9g}"
        metric = " with Manhattan distance" * (self.metric == "manhattan")
        scale = f"a length of {self.length:.12g}{unit} counts as 1"
        lines.append(f"Welfare {self.welfare:.9g}{metric}{bound} ({scale}).")
        promise = "none is known"
        if self.guarantee is not None:
            promise = f"the optimum is at most {self.guarantee:.6g} times the welfare, on any data"
        lines.append(f"Worst-case guarantee for ranks {text(self.ranks)}: {promise}.")
        return "\n".join([*lines, *(f"Note: {note}" for note in self.notes)])


def assignments(placement: Placement) -> bytes:
    """The content of the assignments file."""
    out = io.TextIOWrapper(buffer := io.BytesIO(), "utf-8-sig", "replace", newline="")
    csv.writer(out).writerows(placement._lines())
    out.flush()
    return buffer.getvalue()


def _inert(cell: str) -> str:
    """Mark text that a spreadsheet would run as a formula."""
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if risky and not marks(cell) else cell


def check_output(path: Path, source: Path | None) -> None:
    """Refuse a path that cannot be written, or that is the input under any name."""
    if source is not None and path.exists() and source.exists() and path.samefile(source):
        raise ValueError(f"{path} is the input file, which is never overwritten")
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"{path} cannot be written: name a file in a folder that exists")

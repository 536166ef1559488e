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
from cflp.siting.tables.grids import Sheet
from cflp.siting.tables.numbers import fitting_marks
from cflp.siting.tables.table import Table
from cflp.siting.tables.wording import printable, quoted, shortened

FORMAT_VERSION = 1
#: A row that is shown loses its middle if it has more characters than this.
MAX_ROW_TEXT = 160


@dataclass(frozen=True, eq=False)
class Placement(Described):
    """Where `place` put the facilities, whom they serve, and what was read.

    Locations are in the data's units. Welfare and bound are on the unit interval or square.

    Attributes
    ----------
    agents : int
        The number of agents: the rows, or the sum of their weights.
    capacities : tuple of int
        The seats of each facility.
    facilities : tuple
        Each facility's location: a float, or a pair in the order of `columns`.
    ranks : tuple
        The 1-based ranks of the agents that gave the locations. In the plane, a row for each axis.
    welfare : float
        The welfare of the equilibrium that seats the closest pairs first.
    bound : float or None
        SW_UB, which no placement can exceed on this data. None in the plane, or past its limit.
    guarantee : float or None
        An upper limit on the optimum over the welfare, on any data. None if none is known.
    columns : tuple of str
        The names of the positions' columns.
    origin : tuple of float
        The point that is scaled to 0.
    length : float
        The length that is scaled to 1.
    notes : tuple of str
        Warnings, guesses, and the rows that were skipped.
    positions : ndarray
        A row of coordinates for each row of the data.
    served : tuple of int or None
        For each row, the 0-based facility of its first agent, or None.
    counts : ndarray
        For each row, how many of its agents each facility serves; last, how many none does.
    rows, skipped, dropped : int
        How many rows were used, left out by `skip_bad`, and left unread by `drop_rows`.
    weights : str or None
        The name of the column that counts each row's agents.
    metric : str
        "euclidean" or "manhattan".
    projection : str or None
        With `lonlat`, the map as a PROJ string.
    distortion : float or None
        With `lonlat`, the largest fraction by which the map stretches a distance.
    longitude : str or None
        With `lonlat`, the name of the column that was taken as the longitude.
    sheet : str or None
        The workbook's sheet that was read.
    row_range : (int, int) or None
        The numbers of the first and last rows that were used. None if the data was plain numbers.
    first_row, last_row : str or None
        Those two rows as they stand in the file. A workbook's cells have " | " between them.

    Examples
    --------
    >>> import cflp
    >>> print(cflp.place(b"stop,km\\nA,2\\nB,3\\nC,5\\nD,11\\nE,12\\nF,22\\n", [2, 2], column="km"))
    6 agents by km: 4 are served.
    Read rows 2 to 7.
    The first is 'A,2', and the last is 'F,22'.
    Facility 1 at 3 serves 2, from 2 to 3.
    Facility 2 at 12 serves 2, from 11 to 12.
    Welfare 3.9; no placement can exceed 3.9 (a length of 20 counts as 1).
    Worst-case guarantee for ranks (2, 5): the optimum is at most 1.14286 times the welfare, ...
    """

    agents: int
    capacities: tuple[int, ...]
    facilities: tuple[float | tuple[float, ...], ...]
    ranks: tuple[int | tuple[int, ...], ...]
    welfare: float
    bound: float | None
    guarantee: float | None
    columns: tuple[str, ...]
    origin: tuple[float, ...]
    length: float
    notes: tuple[str, ...]
    positions: np.ndarray = field(repr=False)
    served: tuple[int | None, ...] = field(repr=False)
    _table: Table = field(repr=False)
    #: The input file, which is never overwritten.
    _path: Path | None = field(repr=False)
    # Old pickles lack the fields from here on, and so get these defaults.
    rows: int | None = None
    skipped: int = 0
    weights: str | None = None
    metric: str = "euclidean"
    projection: str | None = None
    distortion: float | None = None
    _seats: Seats = field(default=None, repr=False)  # type: ignore[assignment]
    #: With `lonlat`, the rows and the facilities in kilometres.
    _flat: tuple[np.ndarray, np.ndarray] | None = field(default=None, repr=False)
    dropped: int = 0
    longitude: str | None = None
    sheet: str | None = None
    row_range: tuple[int, int] | None = None
    first_row: str | None = None
    last_row: str | None = None

    def __post_init__(self) -> None:
        """Make the seats and the table from `served` and `positions`, where they are missing."""
        if self._seats is None:
            served = np.array(self.served, float)
            rows = np.flatnonzero(served >= 0)
            vars(self)["_seats"] = Seats(rows, served[rows].astype(int), np.ones_like(rows))
        if self._table is None:
            numbers = np.arange(1, len(self.positions) + 1)
            vars(self)["_table"] = Table(self.positions, self.columns, numbers, (), None)

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Load a pickle. Version 0.1 stored the seats under another name, or not at all."""
        vars(self).update({"_seats": state.pop("_shares", None)} | state)
        self.__post_init__()

    @cached_property
    def counts(self) -> np.ndarray:
        """For each row, how many of its agents each facility serves; last, how many none does."""
        counts = np.zeros((len(self.positions), len(self.capacities) + 1), np.int64)
        counts[self._seats.rows, self._seats.facilities] = self._seats.counts
        weights = self._table.weights
        counts[:, -1] = (1 if weights is None else weights) - counts.sum(axis=1)
        return counts

    def to_dict(self) -> dict[str, Any]:
        """The summary, as `cflp place --json` prints it.

        Returns
        -------
        dict
            `format_version`, and every attribute but `positions`, `served` and `counts`.

        Examples
        --------
        >>> import cflp
        >>> cflp.place([2, 3, 11], [2]).to_dict()["facilities"]
        (3.0,)
        """
        summary = {item.name: getattr(self, item.name) for item in fields(self) if item.repr}
        return {"format_version": FORMAT_VERSION, **summary}

    def write_assignments(self, path: str | os.PathLike[str]) -> None:
        """Write a CSV with each row's number and cells, its 1-based facility, and the distance.

        Parameters
        ----------
        path : str or path
            The file to write, in a folder that exists. The input file is refused.

        Examples
        --------
        >>> import cflp, pathlib, tempfile
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     path = pathlib.Path(folder, "seats.csv")
        ...     cflp.place([2, 3, 9], [2]).write_assignments(path)
        ...     path.read_text(encoding="utf-8-sig").split()
        ['row,position,facility,distance', '1,2.0,1,1', '2,3.0,1,0', '3,9.0,,']
        """
        check_output(Path(path), self._path)
        write_all({Path(path): assignments(self)})

    def _distances(self) -> np.ndarray:
        """The distance that each of `_seats` travels."""
        points, sites = self._flat or (self.positions, np.array(self.facilities))
        sites = sites.reshape(len(self.capacities), -1)
        steps = abs(points[self._seats.rows] - sites[self._seats.facilities])
        return np.hypot.reduce(steps, axis=1) if self.metric == "euclidean" else steps.sum(axis=1)

    def _input_lines(self) -> Iterator[str]:
        weights = printable(self.weights or "")
        rows = f" (the sum of {weights} over {self.rows:,} rows)" if weights else ""
        columns = ", ".join(map(printable, self.columns))
        yield f"{self.agents:,} agents{rows} by {columns}: {sum(self.capacities):,} are served."
        longitude = f"The longitude is {quoted(self.longitude)}." if self.longitude else ""
        if self.row_range:
            first, last = self.row_range
            sheet = f" of sheet {quoted(self.sheet)}" if self.sheet else ""
            yield f"Read rows {first} to {last}{sheet}. {longitude}".strip()
            yield f"The first is {self.first_row!r}, and the last is {self.last_row!r}."
        elif longitude:
            yield longitude

    def _outcome_lines(self) -> Iterator[str]:
        seats = self._seats
        for j, (site, capacity) in enumerate(zip(self.facilities, self.capacities, strict=True)):
            if self.projection:
                reach = f"up to {self._distances()[seats.facilities == j].max():,.5g} km away"
            else:
                axes = self.positions[seats.rows[seats.facilities == j]].T
                reach = " and ".join(f"{x.min():.12g} to {x.max():.12g}" for x in axes)
            where = ", ".join(f"{y:.12g}" for y in np.ravel(site))
            yield f"Facility {j + 1} at {where} serves {capacity:,}, from {reach}."
        metric = " with Manhattan distance" if self.metric == "manhattan" else ""
        bound = "" if self.bound is None else f"; no placement can exceed {self.bound:.9g}"
        length = f"{self.length:.12g}{' km' if self.projection else ''}"
        yield f"Welfare {self.welfare:.9g}{metric}{bound} (a length of {length} counts as 1)."
        promise = "none is known"
        if self.guarantee is not None:
            promise = f"the optimum is at most {self.guarantee:.6g} times the welfare, on any data"
        yield f"Worst-case guarantee for ranks {text(self.ranks)}: {promise}."

    def __str__(self) -> str:
        notes = (f"Note: {note}" for note in self.notes)
        return "\n".join([*self._input_lines(), *self._outcome_lines(), *notes])


def what_was_read(table: Table) -> dict[str, Any]:
    """The fields of a `Placement` that say which part of a file or a frame became agents."""
    if table.layout is None:
        return {}
    file, (first, last) = table.layout.file, table.row_numbers[[0, -1]].tolist()
    return {
        "sheet": file.name if isinstance(file, Sheet) else None,
        "row_range": (first, last),
        "first_row": shortened(file.row_text(first), MAX_ROW_TEXT),
        "last_row": shortened(file.row_text(last), MAX_ROW_TEXT),
    }


def _as_plain_text(cell: str) -> str:
    """The cell, behind an apostrophe if a spreadsheet would run it as a formula."""
    risky = cell.lstrip().startswith(("=", "+", "-", "@")) or cell.startswith(("\t", "\r"))
    return f"'{cell}" if risky and not fitting_marks(cell) else cell


def _column_names(table: Table) -> list[str]:
    """The names of all of the data's columns."""
    if table.layout is None:
        return [*table.names, table.weight_name] if table.weight_name else [*table.names]
    if table.layout.header.names:
        return table.layout.names()
    return [f"column {number}" for number in range(1, table.layout.width + 1)]


def _assignment_lines(placement: Placement) -> Iterator[list[Any]]:
    """A header, then a line for each row and facility that serves it."""
    table, names = placement._table, _column_names(placement._table)
    added = ["row", "facility", "distance", *(["served"] if placement.weights else [])]
    row_name, *seat_names = (f"cflp_{name}" if name in names else name for name in added)
    yield [row_name, *map(_as_plain_text, names), *seat_names]

    seats_of_row = defaultdict(list)
    seats = (part.tolist() for part in (*placement._seats, placement._distances()))
    for index, facility, count, distance in zip(*seats, strict=True):
        seats_of_row[index].append([facility + 1, f"{distance:.12g}", count])
    chosen, points = table.indices or range(len(names)), placement.positions.tolist()
    for index, (row, point) in enumerate(zip(table.cells(), points, strict=True)):
        cells: list[Any] = [*map(_as_plain_text, row), *[""] * len(names)][: len(names)]
        numbers = point if table.weights is None else [*point, table.weights[index]]
        for column, number in zip(chosen, numbers, strict=True):  # As they were understood.
            cells[column] = number
        for seat in seats_of_row.get(index, [["", "", 0]]):
            yield [table.row_numbers[index], *cells, *seat[: len(seat_names)]]


def assignments(placement: Placement) -> bytes:
    """The content of the assignments file."""
    out = io.TextIOWrapper(buffer := io.BytesIO(), "utf-8-sig", "replace", newline="")
    csv.writer(out).writerows(_assignment_lines(placement))
    out.flush()
    return buffer.getvalue()


def check_output(path: Path, source: Path | None) -> None:
    """Refuse a path that cannot be written, or that is the input under any name."""
    if source is not None and path.exists() and source.exists() and path.samefile(source):
        raise ValueError(f"{path} is the input file, which is never overwritten")
    if path.is_dir() or not path.parent.is_dir():
        raise ValueError(f"{path} cannot be written: name a file in a folder that exists")

"""Read the wanted columns of a file or a frame as numbers, without losing a row."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

import numpy as np

from cflp.siting.tables import grids, numbers, totals
from cflp.siting.tables.body import Body, listing
from cflp.siting.tables.cells import key
from cflp.siting.tables.columns import NoColumn, choose
from cflp.siting.tables.layout import Layout, tables
from cflp.siting.tables.sources import UNDIVIDED, Source, column, load, readings
from cflp.siting.tables.table import Table

MAX_ROWS = 2_000_000

#: A layout, the chosen columns in it, and notes on the choice.
_Choice = tuple[Layout, list[int], list[str]]


def _pick(
    groups: Iterable[list[Layout]], columns: Sequence[str | None], header: int | None
) -> _Choice:
    """The one table that has the columns, in the first group of rivals that has one."""
    refusals: list[tuple[Layout, NoColumn]] = []
    for group in groups:
        fitting = []
        for layout in group:
            try:
                fitting.append((layout, *choose(layout, columns)))
            except NoColumn as refusal:
                refusals.append((layout, refusal))
        numeric = [found for found in fitting if found[0].shape.values]
        if len(numeric) > 1:
            names = [getattr(layout.source, "name", "") for layout, *_ in numeric]
            raise ValueError(f"the sheets {names} all fit: choose one with --sheet")
        if numeric or (fitting and not any(layout.shape.values for layout, _ in refusals)):
            return (numeric or fitting)[0]
    if not refusals and header:
        raise ValueError(f"row {header}, which should be the header, is empty")
    if not refusals:
        raise ValueError("the file is empty, or has no rows that can be read")
    layout, reason = max(refusals, key=lambda pair: bool(pair[0].shape.values))
    inside = f"in sheet {layout.source.name!r}, " if isinstance(layout.source, grids.Sheet) else ""
    missing = NoColumn(f"{inside}{reason}")
    missing.first = 0 if layout.header.row else layout.header.start
    raise missing


def _under_names(
    groups: Iterable[list[Source]], columns: Sequence[str], decimal: str | None, first: int
) -> _Choice | None:
    """The table under a row that holds the names asked for, though it did not look like a header.

    Any row of data might hold a number. So that names a column only in the `first` row of a table
    with no header, and never if it is a single digit.
    """
    names = frozenset(key(name) for name in columns if not (name.isdecimal() and len(name) < 2))
    try:
        layout, indices, notes = _pick((tables(g, names, decimal) for g in groups), columns, None)
    except ValueError:
        return None
    if (row := layout.header.row) != first and any(map(numbers.marks, names)):
        return None
    note = f"Only the names asked for mark row {row} as the header: a number needs --header {row}."
    return (layout, indices, [note, *notes]) if set(indices) <= set(layout.shape.values) else None


class _Reading:
    """The chosen cells of every row, column by column; the weights, if any, are last."""

    def __init__(self, layout: Layout, indices: list[int]) -> None:
        self.layout, self.indices, self.body = layout, indices, Body(layout, indices)
        self.cells: list[list[str]] = [[] for _ in indices]
        self.labels: dict[int, totals.Label] = {}
        shape, blocks = layout.shape, []
        named = {*list(shape.texts)[:3], *shape.values[:1]} - set(self.indices)
        labelled = sorted(index for index in named if index < self.body.width)
        for block, rows in self.body:
            count = len(self.cells[0])
            if count + len(rows) > MAX_ROWS:
                raise ValueError(f"the file has more than {MAX_ROWS:,} rows, which is the limit")
            self.labels.update((count + i, text) for i, text in totals.suspects(rows, labelled))
            for cells, index in zip(self.cells, self.indices, strict=True):
                cells += column(rows, index)
            blocks.append(block)
        if not self.cells[0]:
            raise ValueError("the file has a header but no rows of data")
        self.rows = np.concatenate(blocks)
        names = self.layout.names()
        self.names = [names[index] or f"column {index + 1}" for index in self.indices]

    def where(self, index: int, axis: int) -> str:
        column = self.indices[axis]
        place = f"column {self.layout.names()[column] or column + 1!r}"
        if isinstance(self.layout.source, grids.Sideways):
            place = f"number {index + 1}"
        return f"row {self.rows[index]}, {place}"

    def decimal_marks(self, dimension: int) -> tuple[list[str], list[str]]:
        """The mark of each column, and notes. Where no cell settles it, the delimiter speaks."""
        found = [numbers.evidence(cells) for cells in self.cells]
        settled = next((mark for mark, _ in found[:dimension] if mark), None)
        delimiter = self.layout.source.delimiter
        mark = settled or numbers.usual_mark(delimiter)
        for axis, (_, index) in enumerate(found[:dimension]):
            if not settled and index is not None:
                numbers.usual_mark(delimiter, self.cells[axis][index], self.where(index, axis))
        marks, notes = [mark] * dimension, []
        for own, index in found[dimension:]:
            marks.append(own or mark)
            if index is not None and (not settled or mark in self.cells[-1][index]):
                cell = self.cells[-1][index]
                value = numbers.floats([cell], mark)[0]
                notes.append(
                    f"The weight {cell!r} was read as {value:.12g}; --decimal sets the mark."
                )
        return marks, notes

    def fault(self, index: int, axis: int, mark: str) -> str:
        row, cell = int(self.rows[index]), self.cells[axis][index]
        own = f"{self.where(index, axis)}: {numbers.fault(cell, mark)}"
        if row == self.layout.header.start and not self.layout.header.names and cell.strip():
            own += f". If the row names the columns, give --header {row}"
        return self.body.faults.get(row, own)


def _structure_notes(layout: Layout, named: bool, sure: bool) -> Iterator[str]:
    header = layout.header
    doubtful = header.doubtful and not sure
    if header.row and (header.row > 1 or not named or doubtful):
        advice = " If it is data, give --header 0." * doubtful
        yield f"Row {header.row} was read as the header, and the data starts below.{advice}"
    elif doubtful:
        row = header.start
        yield f"Row {row} was read as data. If it names the columns, give --header {row}."
    if layout.ambiguous and not header.row and layout.source.delimiter != UNDIVIDED:
        yield "The commas were read as dividing columns; --decimal , reads them as decimal marks."
    elif layout.ambiguous and layout.source.delimiter == UNDIVIDED and not header.familiar:
        yield "The commas were read as decimal marks in one column, not as dividing two."


def _read(
    choice: _Choice, weighted: bool, decimal: str | None, skip_bad: bool, remarks: list[str]
) -> Table:
    layout, indices, notes = choice
    reading, dimension = _Reading(layout, indices), len(indices) - weighted
    marks, guessed = ([decimal] * len(indices), []) if decimal else reading.decimal_marks(dimension)
    values = np.column_stack(list(map(numbers.floats, reading.cells, marks)))
    for index, axis in np.argwhere(np.isnan(values)).tolist():
        if numbers.marks(reading.cells[axis][index]):  # The other mark: never left out as missing.
            raise ValueError(reading.fault(index, axis, marks[axis]))
    rows, labels = reading.rows, reading.labels
    summing, lookalikes = totals.judge(labels, values) if labels else ([], [])
    summed = np.isin(np.arange(len(rows)), summing)
    notes = [*layout.source.notes, *notes, *remarks, *reading.body.notes(), *guessed]
    if not layout.header.row and values[0, 0] == len(values) - 1 and (values[:, 0] % 1 > 0).any():
        notes.append(f"Row {rows[0]} was read as data, but may be a count of the rows below it.")
    if lookalikes:
        notes.append(
            f"Read as data, though labelled like a total ({labels[lookalikes[0]].text!r}): "
            f"{listing(rows[lookalikes].tolist())}."
        )
    table = Table(
        values[:, :dimension],
        tuple(reading.names[:dimension]),
        rows,
        tuple(notes),
        layout,
        tuple(indices),
        values[:, -1] if weighted else None,
        reading.names[-1] if weighted else None,
    )

    def total(i: int) -> str:
        return (
            f"row {rows[i]} is labelled {labels[i].text!r}: remove it, or rename it if it is data"
        )

    def spoilt(i: int) -> str:
        axis = int(np.isfinite(values[left[i]]).argmin())
        return reading.fault(left[i], axis, marks[axis])

    bad = ~np.isfinite(values).all(axis=1) | np.isin(rows, list(reading.body.faults))
    left = np.flatnonzero(~summed)
    table = table.without(summed, total, "being totals", skip_bad)
    table = table.without(bad[left], spoilt, "a missing or bad value", skip_bad)
    return table.counted(skip_bad, ", or name the decimal mark with --decimal")


def read_table(
    file: Path | bytes | grids.Frame,
    columns: Sequence[str],
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    *,
    weights: str | None = None,
    header: int | None = None,
    skip_bad: bool = False,
) -> Table:
    """Read the named or numbered columns; with none, the file's only column."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal is {decimal!r}: it must be '.' or ','")
    content = file if isinstance(file, grids.Frame) else load(file)
    header = 1 if isinstance(file, grids.Frame) else header

    def groups() -> Iterable[list[Source]]:
        return readings(content, encoding, sheet) if isinstance(content, bytes) else [[content]]

    wanted: list[str | None] = [*columns] or [None]
    extra = [] if weights is None else [weights]
    try:
        rivals = (tables(group, header, decimal) for group in groups())
        choice = _pick(rivals, [*wanted, *extra], header)
    except NoColumn as missing:
        if header is not None or not columns:
            raise
        if not (named := _under_names(groups(), [*columns, *extra], decimal, missing.first)):
            raise
        choice, header = named, named[0].header.row
    remarks = list(_structure_notes(choice[0], bool(columns), sure=header is not None))
    return _read(choice, weights is not None, decimal, skip_bad, remarks)

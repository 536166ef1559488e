"""Read the wanted columns of a file or a frame as numbers, without losing a row."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import compress
from pathlib import Path
from typing import NamedTuple

import numpy as np

from cflp.siting.tables import numbers, totals
from cflp.siting.tables.body import Body
from cflp.siting.tables.cells import cell_at, key
from cflp.siting.tables.columns import NoColumn, choose
from cflp.siting.tables.delimited import UNDIVIDED, Text, column
from cflp.siting.tables.grids import Frame, Sheet, Sideways
from cflp.siting.tables.layout import HeaderHint, Layout, find_layouts
from cflp.siting.tables.rows import DropRows, as_row_ranges
from cflp.siting.tables.sources import blocks, load, readings
from cflp.siting.tables.table import Table
from cflp.siting.tables.wording import doubt, how_to_drop, quoted

MAX_ROWS = 2_000_000


class _Choice(NamedTuple):
    """A layout, the 0-based columns that were asked for, and notes on finding them."""

    layout: Layout
    indices: list[int]
    notes: list[str]


#: A layout that lacks a column, and the error that says so.
_Miss = tuple[Layout, NoColumn]


def _in_context(error: ValueError, layout: Layout) -> ValueError:
    """The error, with the sheet in which it arose, or the guessed encoding that may be to blame."""
    if isinstance(layout.file, Sheet):
        return ValueError(f"in sheet {layout.file.name!r}, {error}")
    if isinstance(layout.file, Text) and (note := layout.file.encoding_note):
        return ValueError(f"{error}. {note}")
    return error


def _search(
    groups: Iterable[list[Layout]], columns: Sequence[str | None]
) -> tuple[_Choice | None, list[_Miss]]:
    """The one table that has the columns, in the first group that has one; and the others."""
    misses: list[_Miss] = []
    for group in groups:
        fitting = []
        for layout in group:
            try:
                fitting.append(_Choice(layout, *choose(layout, columns)))
            except NoColumn as error:
                misses.append((layout, error))
        with_values = [choice for choice in fitting if choice.layout.shape.values]
        if len(with_values) > 1:
            names = [getattr(choice.layout.file, "name", "") for choice in with_values]
            raise ValueError(f"the sheets {names} all fit: choose one with --sheet")
        if with_values or (fitting and not any(layout.shape.values for layout, _ in misses)):
            return (with_values or fitting)[0], misses
    return None, misses


def _find_by_names(
    layouts: Callable[[HeaderHint], Iterator[list[Layout]]], columns: Sequence[str], missed: Layout
) -> _Choice | None:
    """The table under a row that holds the names asked for, though it did not look like a header.

    Any row of data might hold a number. So a number names a column only in the first row of a table
    that seemed to have no header, and never if it is a single digit.
    """
    names = frozenset(key(name) for name in columns if not (name.isdecimal() and len(name) == 1))
    choice = None
    with suppress(ValueError):
        choice, _ = _search(layouts(names), columns)
    if choice is None or not set(choice.indices) <= set(choice.layout.shape.values):
        return None
    row = choice.layout.header.row
    is_first_row = not missed.header.row and row == missed.header.start
    if not is_first_row and any(map(numbers.fitting_marks, names)):
        return None
    note = f"Only the names asked for mark row {row} as the header: a number needs --header {row}."
    return choice._replace(notes=[note, *choice.notes])


def _layout_notes(layout: Layout, by_name: bool, header_is_sure: bool) -> Iterator[str]:
    header = layout.header
    doubtful = header.doubtful and not header_is_sure
    if header.row and (header.row > 1 or not by_name or doubtful):
        advice = "If it is data, give --header 0" if doubtful else "--header sets another"
        yield f"Row {header.row} was read as the header, and the data starts below. {advice}."
    elif doubtful:
        row = header.start
        yield f"Row {row} was read as data. If it names the columns, give --header {row}."
    if layout.ambiguous and not header.row and layout.source.delimiter != UNDIVIDED:
        yield "The commas were read as dividing columns; --decimal , reads them as decimal marks."
    elif layout.ambiguous and layout.source.delimiter == UNDIVIDED and not header.familiar:
        yield "The commas were read as decimal marks; --delimiter , reads them as dividing columns."


class _Columns:
    """The chosen cells of every row, by column. An `axis` counts among the chosen columns."""

    def __init__(self, layout: Layout, indices: list[int]) -> None:
        self.layout, self.indices, self.body = layout, indices, Body(layout, indices)
        self.cells: list[list[str]] = [[] for _ in indices]
        #: The rows with a word for a total, by their index.
        self.labels: dict[int, totals.Label] = {}
        leading = {*list(layout.shape.texts)[:3], *layout.shape.values[:1]} - set(indices)
        label_columns = sorted(index for index in leading if index < layout.width)
        row_numbers = []
        for numbers_here, rows in self.body:
            done = len(self.cells[0])
            if done + len(rows) > MAX_ROWS:
                raise ValueError(f"the file has more than {MAX_ROWS:,} rows, which is the limit")
            self.labels |= {done + i: label for i, label in totals.suspects(rows, label_columns)}
            for cells, index in zip(self.cells, indices, strict=True):
                cells += column(rows, index)
            row_numbers.append(numbers_here)
        self.rows = np.concatenate(row_numbers)
        self.dropped = layout.dropped.among(self.body.row_count)
        if not len(self.rows):
            flags = "--drop-rows" if len(self.dropped) else "--header and --delimiter"
            raise ValueError(f"the file has a header but no rows of data: check {flags}")

    def where(self, index: int, axis: int) -> str:
        """A cell's place in words."""
        if isinstance(self.layout.source, Sideways):
            return f"row {self.rows[index]}, number {index + 1}"
        name = self.layout.names()[self.indices[axis]]
        return f"row {self.rows[index]}, column {quoted(name) if name else self.indices[axis] + 1}"

    def fault(self, index: int, axis: int, mark: str) -> str:
        """Why a cell gives no number."""
        row, cell = int(self.rows[index]), self.cells[axis][index]
        fault = f"{self.where(index, axis)}: {numbers.fault(cell, mark)}"
        if row == self.layout.header.start and not self.layout.header.names and cell.strip():
            fault += f". If the row names the columns, give --header {row}"
        return self.body.faults.get(row, fault)

    def _mark_in_dropped_rows(self, axis: int) -> str | None:
        """A dropped row may be the only one that shows a column's decimal mark."""
        dropped, cells = self.layout.dropped, list[str]()
        for row_numbers, rows in blocks(self.layout.file, dropped) if dropped.highest else ():
            dropped_here = compress(rows, dropped.holds(row_numbers))
            cells += (cell_at(row, self.indices[axis]) for row in dropped_here)
        return numbers.find_mark(cells)[0]

    def find_marks(self, dimension: int) -> tuple[list[str], list[str]]:
        """The decimal mark of each column, and notes. All positions share one mark."""
        found = [numbers.find_mark(cells) for cells in self.cells]
        settled = next((mark for mark, _ in found[:dimension] if mark), None)
        mark = settled or ("," if self.layout.source.delimiter == ";" else ".")
        other_mark, notes = "," if mark == "." else ".", []
        for axis, (_, ambiguous) in enumerate(found):
            if ambiguous is None:
                continue
            cell, is_weight = self.cells[axis][ambiguous], axis == dimension
            unusual = not settled and not is_weight and mark not in cell
            if unusual and self._mark_in_dropped_rows(axis) != mark:
                raise ValueError(
                    f"{self.where(ambiguous, axis)}: {quoted(cell)} is ambiguous, as its mark may "
                    "be for decimals or for thousands. Give --decimal . or --decimal , to settle it"
                )
            if not settled or (is_weight and mark in cell):
                notes.append(
                    f"In {self.where(ambiguous, axis)}, {quoted(cell)} was read as "
                    f"{numbers.as_float(cell, mark):.12g}. Give --decimal {other_mark} if that "
                    "is the decimal mark."
                )
        return [mark] * dimension + [own or mark for own, _ in found[dimension:]], notes

    def doubts(self, values: np.ndarray, lookalikes: list[int]) -> Iterator[str]:
        """Notes on rows that were read, but may not be agents."""
        rows, source = self.rows, self.layout.source
        if isinstance(source, Sheet) and len(hidden := np.intersect1d(rows, source.hidden)):
            yield doubt("Read as data, though hidden in the sheet, as by a filter", hidden)
        has_decimals = (values[:, 0] > np.floor(values[:, 0])).any()
        if not self.layout.header.row and has_decimals and values[0, 0] == len(values) - 1:
            yield doubt("Read as data, but may be a count of the rows below it", rows[:1])
        if lookalikes:
            label = quoted(self.labels[lookalikes[0]].text)
            yield doubt(f"Read as data, though labelled like a total ({label})", rows[lookalikes])


def _read(choice: _Choice, weighted: bool, decimal: str | None, skip_bad: bool) -> Table:
    layout, indices, notes = choice
    columns, dimension = _Columns(layout, indices), len(indices) - (1 if weighted else 0)
    marks, mark_notes = ([decimal] * len(indices), []) if decimal else columns.find_marks(dimension)
    rows, values = columns.rows, np.column_stack(list(map(numbers.floats, columns.cells, marks)))
    for index, axis in np.argwhere(np.isnan(values)).tolist():
        if numbers.fitting_marks(columns.cells[axis][index]):  # The other mark is never skipped.
            fault = columns.fault(index, axis, marks[axis])
            raise ValueError(f"{fault}. If the row is no agent, {how_to_drop(rows[index])}")
    sums, lookalikes = totals.judge(columns.labels, values) if columns.labels else ([], [])
    notes = [*layout.file.notes, *notes, *columns.body.notes(rows), *mark_notes]
    names = [layout.names()[index] or f"column {index + 1}" for index in indices]
    table = Table(
        values[:, :dimension],
        tuple(names[:dimension]),
        rows,
        (*notes, *columns.doubts(values, lookalikes)),
        layout,
        tuple(indices),
        weights=values[:, -1] if weighted else None,
        weight_name=names[-1] if weighted else None,
    ).with_dropped(columns.dropped)

    def total_fault(index: int) -> str:
        label = quoted(columns.labels[index].text)
        return f"row {rows[index]} is labelled {label}, like a total: rename it if it is an agent"

    def value_fault(index_without_totals: int) -> str:
        index = np.flatnonzero(~is_total)[index_without_totals]
        axis = int(np.isfinite(values[index]).argmin())
        return columns.fault(index, axis, marks[axis])

    is_total = np.isin(np.arange(len(rows)), sums)
    is_bad = ~np.isfinite(values).all(axis=1) | np.isin(rows, list(columns.body.faults))
    table = table.without(is_total, total_fault, "being totals", skip_bad)
    table = table.without(is_bad[~is_total], value_fault, "a missing or bad value", skip_bad)
    return table.with_whole_weights(skip_bad)


def read_table(
    file: Path | bytes | Frame,
    columns: Sequence[str],
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
    *,
    weights: str | None = None,
    header: int | None = None,
    skip_bad: bool = False,
    drop_rows: DropRows = None,
    delimiter: str | None = None,
) -> Table:
    """Read the named or numbered columns; with none, the file's only column. See `cflp.place`."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal is {decimal!r}: it must be '.' or ','")
    dropped = as_row_ranges(drop_rows)
    content, header = (file, 1) if isinstance(file, Frame) else (load(file), header)

    def layouts(hint: HeaderHint) -> Iterator[list[Layout]]:
        if isinstance(content, Frame):
            yield find_layouts([content], hint, decimal, dropped)
            return
        for rivals in readings(content, encoding, sheet, delimiter, dropped):
            yield find_layouts(rivals, hint, decimal, dropped)

    weight_column = [] if weights is None else [weights]
    wanted: list[str | None] = [*columns] or [None]
    choice, misses = _search(layouts(header), [*wanted, *weight_column])
    header_is_sure = header is not None or choice is None
    if choice is None and not misses:
        what = f"row {header}, which should be the header (--header)," if header else "the file"
        also = ", or left out by --drop-rows" if dropped.highest else ""
        raise ValueError(f"{what} is empty{also}")
    if choice is None:
        missed, reason = max(misses, key=lambda miss: bool(miss[0].shape.values))
        if header is None and columns:
            choice = _find_by_names(layouts, [*columns, *weight_column], missed)
        if choice is None:
            raise _in_context(reason, missed)
    choice.notes.extend(_layout_notes(choice.layout, bool(columns), header_is_sure))
    try:
        return _read(choice, weights is not None, decimal, skip_bad)
    except ValueError as error:
        raise _in_context(error, choice.layout) from None

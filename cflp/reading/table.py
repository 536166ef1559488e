"""Find the wanted columns in a file, and read them without losing a row."""

import contextlib
import difflib
import re
import unicodedata
from array import array
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from pathlib import Path

import numpy as np

from cflp.reading import numbers
from cflp.reading.sources import Sheet, Source, Text, load, readings

MAX_ROWS = 2_000_000
#: The header must be among this many rows that are not empty.
_HEAD = 100
_TOTAL = re.compile(r"((grand|sub) ?)?(total[es]?|sum(me)?|gesamt|average|mean):?", re.IGNORECASE)
#: A first cell like this is a spoilt number, not the name of a column.
_MISSING = re.compile(r"[\d+\-.,#?].*|.*[\s$€£~<>][\d.,]+|nan|na|n/a|null|none|inf", re.IGNORECASE)

Row = tuple[int, list[str]]


def _key(name: str) -> str:
    """A column's name without case, quotes, spaces or underscores."""
    return re.sub(r"[\s_'\"\ufeff\u200b]", "", unicodedata.normalize("NFKC", name)).casefold()


def _width(cells: list[str]) -> int:
    return next((i + 1 for i in reversed(range(len(cells))) if cells[i].strip()), 0)


def _filled(source: Source) -> Iterator[Row]:
    """The rows that are not empty, numbered as a spreadsheet would."""
    return ((number, row) for number, row in enumerate(source.rows(), 1) if "".join(row).strip())


@dataclass(frozen=True)
class _Layout:
    source: Source
    header: list[str]
    #: The header's row, or 0 if there is none.
    header_row: int
    indices: list[int]
    #: Whether the file is a single line of numbers.
    sideways: bool = False

    def rows(self) -> Iterator[Row]:
        if self.sideways:
            number, cells = next(_filled(self.source))
            return ((number, [cell]) for cell in cells[: _width(cells)])
        return (row for row in _filled(self.source) if row[0] > self.header_row)


@dataclass(frozen=True)
class Table:
    """The chosen columns as an (n, d) array, and the way back to the rows they came from."""

    values: np.ndarray
    names: tuple[str, ...]
    row_numbers: Sequence[int]
    notes: tuple[str, ...]
    layout: _Layout


def _head(source: Source) -> list[Row]:
    rows: list[Row] = []
    # The rows before a fault are kept. If this reading wins, the fault is met again.
    with contextlib.suppress(ValueError):
        rows.extend(islice(_filled(source), _HEAD))
    return rows


def _by_name(source: Source, head: list[Row], columns: Sequence[str]) -> _Layout | None:
    wanted = {_key(column) for column in columns}
    fits = [wanted <= set(map(_key, cells)) for _, cells in head]
    if True not in fits:
        return None
    at = fits.index(True)
    if fits[at + 1 : at + 2] == [True] and _width(head[at][1]) < _width(head[at + 1][1]):
        at += 1  # The first was a title that repeats the column's name.
    number, header = head[at]
    indices = []
    for column in columns:
        same = [i for i, name in enumerate(header) if name == column]
        same = same or [i for i, name in enumerate(header) if _key(name) == _key(column)]
        if len(same) > 1:
            raise ValueError(
                f"column {column!r} is ambiguous: it fits columns {[i + 1 for i in same]} of the "
                "header. Give the column's number instead"
            )
        indices += same
    return _Layout(source, header, number, indices)


def _by_position(source: Source, head: list[Row], columns: Sequence[str]) -> _Layout | None:
    """Columns given by number, or the only column, under at most one row of names."""
    if not head or not all(column.isdecimal() and int(column) for column in columns):
        return None
    indices, (number, first) = [int(column) - 1 for column in columns] or [0], head[0]
    if not columns and len(head) == 1 and _width(first) > 2:
        numeric = any(map(numbers.marks, first))
        return _Layout(source, ["position"], 0, indices, sideways=True) if numeric else None
    if len(first) <= max(indices) or (not columns and _width(first) > 1):
        return None
    cells = [first[index].strip() for index in indices]
    if any(numbers.marks(cell) or _MISSING.fullmatch(cell) for cell in cells):
        return _Layout(source, [f"column {i + 1}" for i in range(len(first))], 0, indices)
    return _Layout(source, first, number, indices)


def _choose(group: list[Source], columns: Sequence[str], decimal: str | None) -> _Layout | None:
    heads = [(source, _head(source)) for source in group]
    if not columns:
        # Only a reading that finds one column may win over one that finds several.
        for source, head in heads:
            tidy = len(head) > 1 and len({_width(cells) for _, cells in head}) == 1
            if isinstance(source, Text) and tidy and _width(head[0][1]) > 1:
                if source.delimiter == decimal:
                    continue
                if all(map(numbers.marks, head[0][1])):
                    raise ValueError(
                        f"row {head[0][0]} is ambiguous: it reads as {_width(head[0][1])} columns. "
                        "Choose one by number with --column, or use --decimal , for decimal commas"
                    )
                return None
    for find in (_by_name, _by_position) if columns else (_by_position,):
        found = [
            (layout, head) for source, head in heads if (layout := find(source, head, columns))
        ]
        if len(found) > 1 and isinstance(group[0], Sheet):
            names = [layout.source.name for layout, _ in found if isinstance(layout.source, Sheet)]
            raise ValueError(f"the sheets {names} all fit: choose one with --sheet")
        if found:
            return max(found, key=lambda pair: _merit(*pair))[0]
    return None


def _merit(layout: _Layout, head: list[Row]) -> tuple[bool, int, int]:
    """Prefer a line of numbers, then the reading in which most rows fit, then most columns."""
    fitting = sum(
        max(layout.indices) < len(cells)
        and _width(cells) <= len(layout.header)
        and all(numbers.marks(cells[index]) for index in layout.indices)
        for number, cells in (islice(layout.rows(), _HEAD) if layout.sideways else head)
        if number > layout.header_row
    )
    return layout.sideways, fitting, len(layout.header)


def _not_found(group: list[Source], columns: Sequence[str]) -> ValueError:
    rows = [cells for source in group for _, cells in _head(source)[:10]]
    if not rows:
        return ValueError("the file is empty, or has no rows that can be read")
    marked = [
        cells for s in group if getattr(s, "delimiter", "") != " " for _, cells in _head(s)[:10]
    ]
    names = [name.strip().strip("'") for name in max(marked or rows, key=len)]
    listing = ", ".join(repr(name[:40]) for name in names[:30])
    if not columns:
        return ValueError(f"choose a column with --column: the columns are {listing}")
    keys = {_key(name): name for name in names}
    missing = next((column for column in columns if _key(column) not in keys), columns[0])
    near = difflib.get_close_matches(_key(missing), keys, 1)
    hint = f" Did you mean {keys[near[0]]!r}?" if near else ""
    return ValueError(f"there is no column {missing!r}.{hint} The columns are {listing}")


def _notes(layout: _Layout, columns: Sequence[str], rows: Sequence[int], short: int) -> list[str]:
    notes = []
    if isinstance(layout.source, Text) and layout.source.guessed:
        notes.append(f"The text was read as {layout.source.encoding}, a guess; --encoding sets it.")
    if layout.header_row > 1 or (layout.header_row and not columns):
        notes.append(f"Row {layout.header_row} was read as the header, and the data starts below.")
    steps = np.diff(rows, prepend=layout.header_row)
    if len(gaps := np.flatnonzero(steps > 1)):
        first = rows[gaps[0]] - steps[gaps[0]] + 1
        notes.append(f"Empty rows were skipped: {(steps[gaps] - 1).sum():,}, from row {first} on.")
    if short:
        notes.append(f"Row {short} has fewer cells than the header: check that none slipped left.")
    return notes


def read_table(
    file: Path | bytes,
    columns: Sequence[str],
    sheet: str | None = None,
    encoding: str | None = None,
    decimal: str | None = None,
) -> Table:
    """Read the named or numbered columns; with none, the file's only column."""
    if decimal not in (None, ".", ","):
        raise ValueError(f"decimal is {decimal!r}: it must be '.' or ','")
    first: list[Source] = []
    for group in readings(load(file), encoding, sheet):
        first = first or group
        if layout := _choose(group, columns, decimal):
            break
    else:
        raise _not_found(first, columns)
    if len(set(layout.indices)) < len(layout.indices):
        raise ValueError(f"columns {list(columns)} name the same column twice")

    cells: list[str] = []
    rows, short, width = array("q"), 0, len(layout.header)
    for number, row in layout.rows():
        if len(row) > width and _width(row) > width:
            raise ValueError(
                f"row {number} has {_width(row)} cells where {width} are expected: look for a "
                "stray delimiter or a decimal comma without quotes"
            )
        if len(row) < width:
            short = short or (number if len(row) < _width(layout.header) else 0)
            row = row + [""] * (width - len(row))
        cells += [row[index] for index in layout.indices]
        rows.append(number)
        if len(rows) > MAX_ROWS:
            raise ValueError(f"the file has more than {MAX_ROWS:,} rows, which is the limit")
    if not rows:
        raise ValueError("the file has a header but no rows of data")
    label = next(cell.strip() for cell in row if cell.strip())
    if _TOTAL.fullmatch(label):
        raise ValueError(
            f"row {rows[-1]} is labelled {label!r}: remove it, or rename it if it is data"
        )

    names = tuple(layout.header[index].strip().strip("'") for index in layout.indices)

    def where(index: int) -> str:
        row, axis = divmod(index, len(names))
        place = f"number {row + 1}" if layout.sideways else f"column {names[axis]!r}"
        return f"row {rows[row]}, {place}"

    delimiter = layout.source.delimiter if isinstance(layout.source, Text) and width > 1 else None
    values = numbers.parse(cells, decimal, delimiter, where).reshape(len(rows), -1)
    return Table(values, names, rows, tuple(_notes(layout, columns, rows, short)), layout)

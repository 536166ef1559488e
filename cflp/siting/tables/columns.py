"""Choosing a table's columns by name or by number, once its structure is settled."""

import difflib
import re
from collections.abc import Iterator, Sequence
from itertools import accumulate

from cflp.siting.tables.cells import key
from cflp.siting.tables.layout import Layout
from cflp.siting.tables.numbers import fault, is_pair
from cflp.siting.tables.shape import cell_at


class NoColumn(ValueError):
    """The table lacks a column; another sheet or encoding may have it."""

    #: The first row, if the table has no header.
    first = 0


def _spanning(left: str, name: str) -> str:
    """A merged cell names the empty ones to its right too."""
    return name or left


def _spellings(layout: Layout) -> Iterator[list[str]]:
    """Lines of names, the surest first: the header, its neighbours, and the two together."""
    header, columns = layout.header, range(layout.width)
    own = [cell_at(header.names, index) for index in columns]
    yield own
    if header.row and not (layout.shape.spaced or header.row_names):
        yield dict(layout.head)[header.row]  # With the comment sign that the header began with.
    if layout.width == 1:  # Every row may have left off an empty second cell.
        yield re.split("[\t;|,]", own[0])[:1]
    others = [(n, [cell_at(cells, index) for index in columns]) for n, cells in header.others]
    yield from (cells for _, cells in reversed(others))
    for number, cells in others:
        upper, lower = (cells, own) if number < header.row else (own, cells)
        merged = accumulate(upper, _spanning)
        yield [f"{a} {b}" for a, b in zip(merged, lower, strict=True)]


def _named(layout: Layout, column: str) -> int | None:
    for names in _spellings(layout) if layout.header.names else ():
        same = [i for i, name in enumerate(names) if name == column]
        same = same or [i for i, name in enumerate(names) if key(name) == key(column)]
        if len(same) > 1:
            raise ValueError(
                f"column {column!r} is ambiguous: it fits columns {[i + 1 for i in same]} of the "
                "header. Give the column's number instead"
            )
        if same:
            return same[0]
    return None


def _in_use(layout: Layout) -> list[int]:
    lines = [layout.header.names, *layout.shape.usual]
    return [i for i in range(layout.width) if any(cell_at(cells, i).strip() for cells in lines)]


def _on_offer(layout: Layout) -> str:
    names, used = layout.names(), _in_use(layout)
    if not layout.header.names:
        numbered = f"columns have no names, and run from 1 to {layout.width}"
        return numbered if layout.width > 1 else "only column has no name"
    shown = (repr(names[i][:40]) if names[i] else f"{i + 1} (unnamed)" for i in used[:30])
    return f"columns are {', '.join(shown)}{', …' * (len(used) > 30)}"


def _missing(layout: Layout, column: str) -> NoColumn:
    keys = {key(name): name for name in layout.names()}
    near = [] if column.isdecimal() else difflib.get_close_matches(key(column), keys, 1)
    hint = f" Did you mean {keys[near[0]]!r}?" if near else ""
    found = (n for n, cells in layout.head[:100] if key(column) in map(key, cells[:100]))
    if (number := next(found, 0)) and column != str(layout.width + 1):
        hint += f" It appears in row {number}: if that is the header, give --header {number}."
    if layout.ambiguous and not layout.header.familiar:
        hint += " --decimal , reads the commas as decimal marks."
    pairs = (cell for cells in layout.shape.usual[:1] for cell in cells if is_pair(cell))
    packed = next((f". A cell such as {fault(cell, '.')}" for cell in pairs), "")
    return NoColumn(f"there is no column {column!r}.{hint} The {_on_offer(layout)}{packed}")


def _only(layout: Layout) -> int:
    if len(used := _in_use(layout)) == 1:
        return used[0]
    if layout.ambiguous and not layout.header.row:
        raise NoColumn(
            f"row {layout.header.start} is ambiguous: it reads as {layout.width} columns. "
            "Choose one by number with --column, or use --decimal , for decimal commas"
        )
    raise NoColumn(f"choose a column with --column: the {_on_offer(layout)}")


def choose(layout: Layout, columns: Sequence[str | None]) -> tuple[list[int], list[str]]:
    """The 0-based columns, and notes. None stands for the table's only column."""
    indices, notes = [], []
    for column in columns:
        index = _only(layout) if column is None else _named(layout, column)
        if column and column.isdecimal() and 0 < int(column) <= layout.width:
            if index is None:
                index = int(column) - 1
            elif index != int(column) - 1:
                notes.append(f"{column!r} is the name of column {index + 1}, and was read as that.")
        if index is None:
            raise _missing(layout, column or "")
        indices.append(index)
    if len(set(indices)) < len(indices):
        raise ValueError(f"columns {list(columns)} name the same column twice")
    return indices, notes

"""A table's structure, found from the file alone: its delimiter, header and first row."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from cflp.siting.tables.cells import Cells, Kind, filled_width, key, kind
from cflp.siting.tables.grids import Frame, Sideways
from cflp.siting.tables.header import Header, find_header
from cflp.siting.tables.shape import SAMPLE_COLUMNS, Row, Shape, cell_at, find_shape, sample
from cflp.siting.tables.sources import GAPS, SPACES, UNDIVIDED, Source

#: The header: its row, 0 for none, keys of names that it holds, or None if it must be found.
Given = int | frozenset[str] | None


@dataclass(frozen=True)
class Layout:
    source: Source
    shape: Shape
    header: Header
    #: The first rows that are not empty.
    head: list[Row] = field(repr=False)
    #: Whether the commas that divide the columns could be decimal marks, or the reverse.
    ambiguous: bool = False

    @property
    def width(self) -> int:
        """The number of columns."""
        named = len(self.header.names)
        if self.source.delimiter is None:
            return max(named, *(len(cells) for _, cells in self.head))
        return named or max(map(len, self.shape.usual or [self.head[0][1]]))

    def names(self) -> list[str]:
        """Each column's name, from the header or else from a line beside it."""
        lines = [self.header.names, *(cells for _, cells in self.header.others)]
        found = ([cell_at(line, i).strip().strip("'") for line in lines] for i in range(self.width))
        return [next(filter(None, names), "") for names in found]

    def rows_in_head(self) -> list[Cells]:
        """The sample's rows of data."""
        rows = (cells for number, cells in self.head if number >= self.header.start)
        return [cells for cells in rows if self.shape.has_values(cells)]


def _upright(layout: Layout) -> Layout:
    """The layout, unless the file is one line of numbers: that is stood on end as a column."""
    (number, cells), *more = layout.head
    if more or layout.header.row or filled_width(cells) < 3:
        return layout
    source = Sideways(cells[: filled_width(cells)], number, layout.source.notes)
    rows = [(1, ["0"])]
    return Layout(source, find_shape(rows, None), Header(0, 1, ["position"]), rows)


def _lay_out(source: Source, given: Given) -> Layout | None:
    """The table in a source whose cells are settled; None if it is empty, or lacks the header."""
    if isinstance(given, frozenset):
        holding = (n for n, cells in sample(source, 1) if given <= set(map(key, cells)))
        if not (given := next(holding, 0) if given else 0):
            return None
    head = sample(source, given or 1)
    if not head or (given and head[0][0] != given):
        return None
    shape = find_shape(head[1:] if given else head, source.delimiter)
    if isinstance(source, Frame):
        return Layout(source, replace(shape, remarks=False), Header(1, 2, head[0][1]), head)
    return Layout(source, shape, find_header(head, shape, source.delimiter, given), head)


def _badly_cut(cell: str, layout: Layout) -> bool:
    """Whether a cell holds a number that another delimiter would set free."""
    cell, others = cell.strip()[:200], "\t;|,".replace(layout.source.delimiter or "", "")
    if layout.shape.spaced and cell.endswith(tuple(others)):
        return True
    if kind(cell) is Kind.NUMBER:
        return False
    pieces, words = re.split(f"[{others}]", cell), cell.split()
    if len(pieces) > 1:
        return Kind.NUMBER in map(kind, pieces)
    return layout.source.delimiter == "," and set(map(kind, words)) == {Kind.NUMBER}


def _merit(layout: Layout, decimal: str | None) -> tuple[bool, ...]:
    """How well a delimiter explains a text, the weightiest evidence first."""
    shape, header, rows = layout.shape, layout.header, layout.rows_in_head()
    delimiter = layout.source.delimiter
    cut = [any(_badly_cut(cell, layout) for cell in row[:SAMPLE_COLUMNS]) for row in rows[:20]]
    clean = 2 * sum(cut) <= len(cut)
    named = shape.fits_under(header.names) and (delimiter == "\t" or not header.row_names)
    if delimiter == UNDIVIDED:
        named = named and not re.search("[\t;|,]", header.names[0])
    lines = [*rows, header.names] if header.row else rows
    even = any(len(set(map(size, lines))) == 1 for size in (len, filled_width))
    return (
        delimiter == UNDIVIDED and decimal == ",",
        clean or not shape.spaced,
        named and header.familiar,
        clean,
        named or (clean and delimiter in ("\t", ";", "|")),  # These are never part of a number.
        even and (named or delimiter not in (SPACES, GAPS, UNDIVIDED)),
        delimiter == "\t",  # As spaces, two tabs would hide an empty cell.
        even,
    )


def _divided(layouts: list[Layout], decimal: str | None) -> Layout:
    """Of a text's tables, the one whose delimiter explains it best."""
    sizes = [each.shape.support for each in layouts]
    if not any(sizes):  # With no numbers to go by, the error can still list the names.
        return max(layouts, key=lambda each: not each.shape.spaced and each.width)
    # Spaces also group thousands, but only if they can be read so in every row.
    spaced = max(each.shape.support * each.shape.spaced for each in layouts)
    rivals = [
        each
        for each, size in zip(layouts, sizes, strict=True)
        if 2 * size > max(sizes) and (each.source.delimiter != UNDIVIDED or size >= spaced)
    ]
    best = max(rivals, key=lambda layout: _merit(layout, decimal))
    pair = {",", UNDIVIDED}
    if best.source.delimiter in pair and pair <= {each.source.delimiter for each in rivals}:
        return replace(best, ambiguous=decimal is None)
    return best


def tables(rivals: Sequence[Source], given: Given, decimal: str | None) -> list[Layout]:
    """The table of each sheet, or the one table of a text under its rival delimiters."""
    layouts = [layout for source in rivals if (layout := _lay_out(source, given))]
    if layouts and layouts[0].source.delimiter:
        layouts = [_divided(layouts, decimal)]
    return list(map(_upright, layouts))

"""What a table's rows look like, judged from the first of them under one delimiter."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

from cflp.siting.tables.cells import (
    ABOUT,
    VALUES,
    Cells,
    Kind,
    filled_width,
    is_comment,
    is_prose,
    is_rule,
    kind,
    opening,
    shape,
)
from cflp.siting.tables.sources import GAPS, SPACES, UNDIVIDED, Source, in_batches

#: The structure is judged from this many rows, not counting comments, and this many columns.
SAMPLE_ROWS, SAMPLE_COLUMNS = 400, 100
_MAX_COMMENTS = 5000

#: A row's number, as a spreadsheet shows it, and its cells.
Row = tuple[int, Cells]


def sample(source: Source, start: int) -> list[Row]:
    """The first rows from `start` on that are not empty."""
    rows: list[Row] = []
    counted = 0
    try:
        for number, [cells] in enumerate(in_batches(source.rows(), 1), 1):
            if number >= start and any(cells) and (width := filled_width(cells)):
                rows.append((number, cells if source.delimiter else cells[:width]))
                counted += not is_comment(cells)
            if counted >= SAMPLE_ROWS or len(rows) >= _MAX_COMMENTS or number > start + 2**20:
                break
    except ValueError:
        # A fault in the quotes may come from a wrong delimiter. If not, it is met again later.
        if not source.delimiter:
            raise
    return rows


def cell_at(cells: Cells, index: int) -> str:
    return cells[index] if index < len(cells) else ""


@dataclass(frozen=True)
class Shape:
    #: Whether spaces divide the cells, so that an empty cell leaves no trace.
    spaced: bool
    #: The number of cells in a usual row, and those rows of the sample.
    width: int
    usual: list[Cells]
    #: How many rows of the sample speak for this delimiter.
    support: int
    #: The 0-based columns that hold values, and the patterns found in each that holds text.
    values: tuple[int, ...]
    texts: dict[int, Counter[str]]
    #: Whether any line can be something other than a row. In a frame none can.
    remarks: bool = True

    def tally(self, cells: Cells) -> Counter[Kind]:
        """The kinds of cell that a row has in the columns of values."""
        return Counter(kind(cell_at(cells, index)) for index in self.values)

    def has_values(self, cells: Cells) -> bool:
        found = self.tally(cells)
        return found[Kind.NUMBER] + found[Kind.FIGURE] >= max(found[Kind.TEXT], 1)

    def resembles(self, cells: Cells) -> bool:
        """Whether the row's text is written like that of the other rows."""
        own = int(any(cells is row for row in self.usual))
        return bool(self.texts) and all(
            patterns[shape(cell_at(cells, index))] > own for index, patterns in self.texts.items()
        )

    def is_aside(self, cells: Cells) -> bool:
        """Whether the line is a rule, a comment or a remark on the table."""
        if not self.remarks:
            return False
        start = opening(cells)
        if is_comment(cells):  # "#3 Dock, 4.5" is a row, and "# made in May, 2014" is not.
            fits = self.is_full(cells) and not (self.spaced and len(cells) > self.width)
            return (
                not fits or (start == "#" and self.spaced) or bool(re.match(r"# +[^\W\d]", start))
            )
        if ABOUT.match(start):
            return not any(patterns[shape(start)] > 2 for patterns in self.texts.values())
        return is_rule(cells)

    def fits_under(self, names: Cells) -> bool:
        """Whether most rows have no cell beyond these names."""
        return 2 * sum(filled_width(row) <= len(names) for row in self.usual) > len(self.usual)

    def is_full(self, cells: Cells) -> bool:
        return len(cells) >= self.width and self.has_values(cells)


def _count_values(cells: Cells, kinds: Iterable[Kind] = VALUES) -> int:
    return sum(kind(cell) in kinds for cell in cells[:SAMPLE_COLUMNS])


def find_shape(rows: list[Row], delimiter: str | None) -> Shape:
    """The shape of the rows that hold most of the values."""
    spaced, kinds = delimiter in (SPACES, GAPS), VALUES[: 1 if delimiter == UNDIVIDED else 2]
    least = 1 if delimiter in (None, UNDIVIDED) else 2
    counted = [(cells, _count_values(cells, kinds)) for _, cells in rows if len(cells) >= least]
    counted = [(cells, count) for cells, count in counted if count]
    counted = [pair for pair in counted if not is_comment(pair[0])] or counted
    votes: Counter[int] = Counter()
    for cells, count in counted:
        # A name may have several words, so spaced rows are alike if they have as many values.
        votes[count if spaced else len(cells)] += count
    best = max(votes, key=lambda size: (votes[size], size), default=0)
    support = len(counted)
    if spaced:
        counted = [(row, n) for row, n in counted if n >= best or not is_prose(row, split=True)]
        widths = Counter(len(cells) for cells, count in counted if count == best)
        support = widths.total()
        common = [size for size in widths if 5 * widths[size] >= max(widths.values())]
        best = min(common, default=0)
    usual = [row for row, _ in counted if len(row) == best or (len(row) > best and not spaced)]

    values, texts = [], {}
    for index in range(min(max(map(len, usual), default=0), SAMPLE_COLUMNS)):
        column = [cell_at(cells, index) for cells in usual]
        found = Counter(map(kind, column))
        if found[Kind.NUMBER] + found[Kind.FIGURE] >= max(found[Kind.TEXT], 1 + (index >= best)):
            values.append(index)
        elif found[Kind.TEXT] > len(usual) // 2:
            texts[index] = Counter(map(shape, column))
    return Shape(spaced, best, usual, support, tuple(values), texts)

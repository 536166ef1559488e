"""What a table's usual row looks like, judged from the first rows under one delimiter."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

from cflp.siting.tables.cells import (
    ABOUT,
    VALUES,
    Cells,
    Kind,
    cell_at,
    filled_width,
    is_comment,
    is_prose,
    is_rule,
    kind,
    opening,
    pattern,
)
from cflp.siting.tables.delimited import GAPS, SPACES, UNDIVIDED
from cflp.siting.tables.rows import ALL_ROWS, RowRanges
from cflp.siting.tables.sources import Source, blocks, remaining

#: The structure is judged from this many rows, not counting comments, and this many columns.
SAMPLE_ROWS, SAMPLE_COLUMNS = 400, 100
#: The search for those rows is given up after this many comments, or lines of any kind.
_MAX_COMMENTS, _MAX_LINES_SEARCHED = 5000, 2**20

#: A row's number, and its cells.
Row = tuple[int, Cells]


def _rows_from(source: Source, start: int, dropped: RowRanges) -> Iterator[Row]:
    # Broken quotes may come from a wrong delimiter. If they do not, `Body` refuses them later.
    for block in blocks(source, forgiven=ALL_ROWS):
        numbers, rows = remaining(block, start, dropped)
        yield from zip(numbers.tolist(), rows, strict=True)
        if not rows and dropped.holds_all_from(block[0][0]):
            return


def sample(source: Source, start: int, dropped: RowRanges) -> list[Row]:
    """The first rows from `start` on that are neither empty nor dropped."""
    rows: list[Row] = []
    comments = 0
    for number, cells in islice(_rows_from(source, start, dropped), _MAX_LINES_SEARCHED):
        if any(cells) and (width := filled_width(cells)):
            rows.append((number, cells if source.delimiter else cells[:width]))
            comments += is_comment(cells)
        if len(rows) - comments >= SAMPLE_ROWS or len(rows) >= _MAX_COMMENTS:
            break
    return rows


@dataclass(frozen=True)
class Shape:
    """A table's usual row, and the tests that hold any other line against it."""

    #: Whether spaces divide the cells, so that an empty cell leaves no trace.
    spaced: bool
    #: The number of cells in a usual row, and those rows of the sample.
    width: int
    usual: list[Cells]
    #: How many rows of the sample speak for this delimiter.
    support: int
    #: The 0-based columns that hold values.
    values: tuple[int, ...]
    #: The columns that hold text, and how often each `pattern` occurs in each.
    texts: dict[int, Counter[str]]
    #: Whether a line can be a remark instead of a row. In a frame none can.
    remarks: bool = True

    def tally(self, cells: Cells) -> Counter[Kind]:
        """The kinds of cell that a row has in the columns of values."""
        return Counter(kind(cell_at(cells, index)) for index in self.values)

    def has_values(self, cells: Cells) -> bool:
        """Whether the row has values in their columns, and no more text than values there."""
        return _mostly_values(self.tally(cells))

    def is_full(self, cells: Cells) -> bool:
        """Whether the row has values, and as many cells as a usual one."""
        return len(cells) >= self.width and self.has_values(cells)

    def resembles(self, cells: Cells) -> bool:
        """Whether the row's text is written like that of some other row, in every column."""
        itself = 1 if any(cells is row for row in self.usual) else 0
        return bool(self.texts) and all(
            counts[pattern(cell_at(cells, index))] > itself for index, counts in self.texts.items()
        )

    def is_remark(self, cells: Cells) -> bool:
        """Whether the line is a comment, a rule, or a line about the table such as its source."""
        if not self.remarks:
            return False
        start = opening(cells)
        if is_comment(cells):  # "#3 Dock, 4.5" is a row, and "# made in May, 2014" is not.
            fits = self.is_full(cells) and not (self.spaced and len(cells) > self.width)
            begins_sentence = (start == "#" and self.spaced) or re.match(r"# +[^\W\d]", start)
            return not fits or bool(begins_sentence)
        if ABOUT.match(start):  # Unless several rows begin so, as with "Stand: 1", "Stand: 2", …
            return not any(counts[pattern(start)] > 2 for counts in self.texts.values())
        return is_rule(cells)

    def fits_under(self, names: Cells) -> bool:
        """Whether most rows have no cell beyond these names."""
        return 2 * sum(filled_width(row) <= len(names) for row in self.usual) > len(self.usual)


def _mostly_values(kinds: Counter[Kind], at_least: int = 1) -> bool:
    return kinds[Kind.NUMBER] + kinds[Kind.NUMBER_LIKE] >= max(kinds[Kind.TEXT], at_least)


def _rows_with_values(rows: list[Row], delimiter: str | None) -> list[tuple[Cells, int]]:
    """The rows that hold values, and how many. Comments count only if nothing else does."""
    kinds = (Kind.NUMBER,) if delimiter == UNDIVIDED else VALUES
    least_width = 1 if delimiter in (None, UNDIVIDED) else 2
    found = [
        (cells, count)
        for _, cells in rows
        if len(cells) >= least_width
        if (count := sum(kind(cell) in kinds for cell in cells[:SAMPLE_COLUMNS]))
    ]
    return [(cells, count) for cells, count in found if not is_comment(cells)] or found


def _usual_rows(rows: list[tuple[Cells, int]], spaced: bool) -> tuple[int, list[Cells], int]:
    """The usual width, the rows that have it, and their support. Each value is a vote."""
    votes: Counter[int] = Counter()
    for cells, count in rows:
        # A name may have several words, so spaced rows are alike if they have as many values.
        votes[count if spaced else len(cells)] += count
    winner = max(votes, key=lambda size: (votes[size], size), default=0)
    if not spaced:
        return winner, [cells for cells, _ in rows if len(cells) >= winner], len(rows)
    widths = Counter(len(cells) for cells, count in rows if count == winner)
    width = min((size for size in widths if 5 * widths[size] >= max(widths.values())), default=0)
    data = (cells for cells, count in rows if count >= winner or not is_prose(cells, spaced=True))
    return width, [cells for cells in data if len(cells) == width], widths.total()


def find_shape(rows: list[Row], delimiter: str | None) -> Shape:
    """The shape of the rows that hold most of the values."""
    spaced = delimiter in (SPACES, GAPS)
    width, usual, support = _usual_rows(_rows_with_values(rows, delimiter), spaced)
    values, texts = [], {}
    for index in range(min(max(map(len, usual), default=0), SAMPLE_COLUMNS)):
        column = [cell_at(cells, index) for cells in usual]
        kinds = Counter(map(kind, column))
        if _mostly_values(kinds, at_least=1 if index < width else 2):
            values.append(index)
        elif kinds[Kind.TEXT] > len(usual) // 2:
            texts[index] = Counter(map(pattern, column))
    return Shape(spaced, width, usual, support, tuple(values), texts)

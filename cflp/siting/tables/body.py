"""A table's rows, down to its last, with an account of every line that is not one of them."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from cflp.siting.tables.cells import (
    ABOUT,
    COMMENT,
    VALUES,
    Cells,
    Kind,
    cell_at,
    filled_width,
    is_comment,
    kind,
    opening,
)
from cflp.siting.tables.delimited import column, widths
from cflp.siting.tables.grids import Sideways
from cflp.siting.tables.layout import Layout
from cflp.siting.tables.sources import Block, blocks, remaining
from cflp.siting.tables.wording import doubt, listing

#: A line that ends a table: "EOF", "DEMAND_SECTION", "(3 rows)", or a footnote such as "* a guess".
_CLOSING_LINE = re.compile(r"EOF|END|\w+_SECTION|\(?\d+ rows?\b.*|[*†(\[].* .*[^\W\d]{3}.*")


def _joined(cells: Cells, at: int, extra: int) -> Cells:
    """The row with the cell `at` and the `extra` ones after it made one."""
    return [*cells[:at], " ".join(cells[at : at + extra + 1]), *cells[at + extra + 1 :]]


class Body:
    """One walk over a table's rows, in blocks. Each row has at least a cell for each column.

    After the walk, `row_count`, `faults` and `notes` tell what it met.
    """

    def __init__(self, layout: Layout, chosen: Sequence[int]) -> None:
        self.layout, self.shape, self.width = layout, layout.shape, layout.width
        #: The rows of the whole source, of any kind.
        self.row_count = 0
        #: Rows whose cells cannot be matched with the columns, and why.
        self.faults: dict[int, str] = {}
        self._chosen = chosen
        # The numbers of the lines that were skipped, and of the rows that were read in doubt.
        self._empty, self._outside, self._repeated = list[int](), list[int](), list[int]()
        self._like_comments, self._short = list[int](), list[int]()
        self._header_line = dict(layout.head).get(layout.header.row, [])
        self._first_column = min([*self.shape.values, *self.shape.texts], default=0)
        self._names_are_split = self.shape.spaced and any(
            len(row) != self.width for row in layout.rows_in_head()
        )
        # Among first cells, one to a line: a remark, a rule, the header again, or nothing at all.
        header = re.escape(cell_at(self._header_line, self._first_column).strip())
        starts = f"{COMMENT.pattern}|{ABOUT.pattern}|[-=_+:`]{{3}}|{header}[^\\S\n]*\n|\n"
        self._odd_start = re.compile(f"\n[^\\S\n]*(?:{starts})", re.IGNORECASE)

    def __iter__(self) -> Iterator[Block]:
        layout = self.layout
        # Rows after the last full one are held back, since a footer may begin among them.
        held_numbers, held = list[int](), list[Cells]()
        for block in blocks(layout.file, forgiven=layout.dropped):
            self.row_count += len(block[1])
            if isinstance(layout.source, Sideways):  # The walk only counts the rows.
                continue
            numbers, rows = remaining(block, layout.header.start, layout.dropped)
            end = next((i + 1 for i in reversed(range(len(rows))) if self._is_data(rows[i])), 0)
            if end:
                yield self._sifted(np.array(held_numbers, int), held)
                yield self._sifted(numbers[:end], rows[:end])
                held_numbers, held = [], []
            held_numbers += numbers[end:].tolist()
            held += rows[end:]
        if isinstance(line := layout.source, Sideways):
            yield np.full(len(line.cells), line.number), list(line.rows())
        filled = [i for i, cells in enumerate(held) if any(cells) and opening(cells)]
        footer = next((i for i in filled if self._begins_footer(held, i)), len(held))
        self._outside += [held_numbers[i] for i in filled if i >= footer]
        end = max((i + 1 for i in filled if i < footer), default=0)
        yield self._sifted(np.array(held_numbers[:end], int), held[:end])

    def _is_data(self, cells: Cells) -> bool:
        return any(cells) and self.shape.is_full(cells) and not self.shape.is_remark(cells)

    def _begins_footer(self, rows: list[Cells], at: int) -> bool:
        """Whether a line after the last full row is the start of a footer, and not a bad row."""
        shape, cells = self.shape, rows[at]
        if shape.is_remark(cells):
            return not is_comment(cells)
        if shape.has_values(cells) or not shape.values:
            return False
        filled = [cell.strip() for cell in cells if cell.strip()]
        ragged = bool(self.layout.source.delimiter) and len(cells) != shape.width
        line, free_text = " ".join(filled), len(filled) == 1 or ragged or shape.spaced
        if free_text and _CLOSING_LINE.fullmatch(line):
            return True
        kinds = shape.tally(cells)
        if kinds[Kind.MISSING] or (kinds[Kind.NUMBER] and not free_text):
            return False
        after_gap = at > 0 and not opening(rows[at - 1])
        return after_gap or (free_text and len(line.split()) > 3)

    def _sifted(self, numbers: np.ndarray, rows: Sequence[Cells]) -> Block:
        """The rows that belong to the table, at its width."""
        if self._all_ordinary(rows):
            return numbers, rows
        kept = [row for row in zip(numbers.tolist(), rows, strict=True) if self._belongs(*row)]
        return np.array([number for number, _ in kept], int), [self._fitted(*row) for row in kept]

    def _all_ordinary(self, rows: Sequence[Cells]) -> bool:
        """A quick test of a whole block, which spares its rows `_belongs` and `_fitted`."""
        even = widths(rows) == {self.width} and self._first_column < self.width
        if not even or self._names_are_split:
            return False
        first_cells = "\n".join(["", *column(rows, self._first_column), ""])
        if first_cells.encode(errors="replace").translate(None, delete=b"0123456789.-\n"):
            return not self._odd_start.search(first_cells)
        has_gap_or_rule = "\n\n" in first_cells or "---" in first_cells
        return not has_gap_or_rule

    def _belongs(self, number: int, cells: Cells) -> bool:
        """Whether a line is a row of the table. If it is not, it is counted for a note."""
        header = self._header_line
        if not (start := opening(cells)):
            self._empty.append(number)
        elif header and cells[: filled_width(cells)] == header[: filled_width(header)]:
            self._repeated.append(number)
        elif self._odd_start.match(f"\n{start}\n") and self._is_remark_among_rows(cells):
            self._outside.append(number)
        elif self._heads_second_table(number, cells):
            raise ValueError(
                f"row {number} looks like the header of a second table: read that table with "
                f"--header {number}, or the first with --drop-rows {number}-"
            )
        else:
            if self.shape.remarks and (is_comment(cells) or ABOUT.match(start)):
                self._like_comments.append(number)
            return True
        return False

    def _is_remark_among_rows(self, cells: Cells) -> bool:
        """Among the rows, a line that has all their values is one of them, however it begins."""
        if not is_comment(cells):
            return self.shape.is_remark(cells) and not self.shape.is_full(cells)
        chosen = {kind(cell_at(cells, index)) for index in self._chosen}
        commented_out = self.shape.remarks and bool(chosen & {Kind.TEXT, Kind.NUMBER_LIKE})
        return commented_out or self.shape.is_remark(cells)

    def _heads_second_table(self, number: int, cells: Cells) -> bool:
        """Whether a line has only names, and follows soon after an empty row below some data."""
        shape, empty = self.shape, self._empty
        if not empty or number > empty[-1] + 3 or len(shape.values) + len(shape.texts) < 2:
            return False
        data_above = empty[-1] - len(empty) >= self.layout.header.start
        return data_above and set(shape.tally(cells)) == {Kind.TEXT} and not shape.resembles(cells)

    def _fitted(self, number: int, cells: Cells) -> Cells:
        """The row at the table's width. One that does not fit goes into `faults`."""
        shape, width, size = self.shape, self.width, len(cells)
        if shape.spaced:
            cells = self._rejoined(cells)
            lacks_values = size < width and size <= max(shape.values, default=0)
            if lacks_values or (self._names_are_split and shape.tally(cells)[Kind.TEXT]):
                self.faults[number] = (
                    f"row {number} has {size} cells that do not fit the {width} columns, and "
                    "spaces do not show which is empty or split; --delimiter sets another delimiter"
                )
        if len(cells) > width and self.layout.source.delimiter and filled_width(cells) > width:
            self.faults[number] = (
                f"row {number} has {filled_width(cells)} cells where {width} are expected: look "
                "for a stray delimiter or a decimal comma without quotes, or give --delimiter"
            )
        elif self.layout.source.delimiter and size < filled_width(self.layout.header.names):
            self._short.append(number)
        return cells + [""] * (width - len(cells))

    def _rejoined(self, cells: Cells) -> Cells:
        """Join the words of a name that spaces split, where only one place can hold them."""
        extra, texts = len(cells) - self.width, list(self.shape.texts)
        if extra <= 0:
            return cells
        first_text = min(texts, default=self.width)
        if max(self.shape.values, default=0) < first_text:  # All words follow the last value.
            if kind(cells[first_text]) not in VALUES:
                return _joined(cells, self.width - 1, extra) if texts else cells[: self.width]
        elif texts and texts[-1] - first_text < len(texts):  # The columns of text stand together.
            last_word = cell_at(cells, texts[-1] + extra)
            return cells if kind(last_word) in VALUES else _joined(cells, texts[-1], extra)
        return cells

    def _set_apart(self, rows: np.ndarray) -> np.ndarray:
        """A few rows before the table's only gap, or past it: a preamble or a footer, perhaps."""
        if not self._empty:
            return rows[:0]
        few, many = sorted((rows[rows < self._empty[0]], rows[rows > self._empty[-1]]), key=len)
        one_gap = len(few) + len(many) == len(rows)
        return few if one_gap and len(few) <= 10 and 2 * len(few) < len(many) else rows[:0]

    def notes(self, rows: np.ndarray) -> Iterator[str]:
        """What was skipped, and what is in doubt among the `rows` that the walk gave."""
        header = self.layout.header
        units = [number for number, _ in header.others if number > header.row]
        above = [number for number, _ in self.layout.head if number < header.start]
        titles = [number for number in above if number != header.row and number not in units]
        if units:
            yield (
                f"Read as units or further names, not as data: {listing(units)}. If the names are "
                f"there, give --header {units[-1]}."
            )
        if header.row_names:
            yield (
                "The header is one name short, so column 1 was read as the rows' names. If the "
                "cells were divided wrongly, give --delimiter."
            )
        if self._empty:
            yield f"Empty rows were skipped: {len(self._empty):,}, from row {self._empty[0]} on."
        if outside := titles + self._outside:
            advice = " If the table begins elsewhere, give its --header." if titles else ""
            yield f"Lines that are not part of the table were skipped: {listing(outside)}.{advice}"
        if self._repeated:
            yield f"Repeats of the header were skipped: {listing(self._repeated)}."
        if self._like_comments:
            yield doubt("Read as data, though marked like a comment", self._like_comments)
        if len(apart := self._set_apart(rows)):
            yield doubt("Read as data, though an empty row sets them apart from the table", apart)
        if self._short:
            yield doubt("Fewer cells than the header has, so some may have slipped", self._short)

"""A table's rows, down to its last, with an account of every line that is not one of them."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from functools import cached_property
from itertools import groupby

import numpy as np

from cflp.siting.tables.cells import (
    ABOUT,
    COMMENT,
    VALUES,
    Cells,
    Kind,
    filled_width,
    is_comment,
    kind,
    opening,
)
from cflp.siting.tables.grids import Sideways
from cflp.siting.tables.layout import Layout
from cflp.siting.tables.shape import cell_at
from cflp.siting.tables.sources import batches, column, widths

#: Rows of any kind, empty ones included, after which a file is given up.
MAX_LINES = 5_000_000

#: Row numbers, and the rows' cells, at least as many as the table has columns.
Block = tuple[np.ndarray, Sequence[Cells]]


def listing(numbers: Iterable[int]) -> str:
    """Ascending row numbers in words, such as "rows 1 to 5, 9"."""
    runs = [[n for _, n in run] for _, run in groupby(enumerate(numbers), lambda p: p[1] - p[0])]
    parts = [f"{run[0]} to {run[-1]}" if len(run) > 1 else str(run[0]) for run in runs[:20]]
    more = f" and {sum(map(len, runs[20:])):,} more" if runs[20:] else ""
    return f"row{'s' * (len(runs) > 1 or len(runs[0]) > 1)} {', '.join(parts)}{more}"


_CLOSING = re.compile(r"EOF|END|\w+_SECTION|\(?\d+ rows?\b.*|[*†(\[].* .*[^\W\d]{3}.*")
_NOTES = {
    "outside": "Lines that are not part of the table were skipped: {rows}.",
    "repeated": "Repeats of the header were skipped: {rows}.",
    "marked": "Read as data, though marked like a comment: {rows}. Delete what is not an agent.",
    "apart": "Read as data, though an empty row sets them apart from the table: {rows}.",
    "short": "Fewer cells than the header has: {rows}. Check that none slipped left.",
}


class Body:
    """One walk over the rows. What it met is in `faults` and `notes()` afterwards."""

    def __init__(self, layout: Layout, chosen: Sequence[int]) -> None:
        self._chosen = chosen
        self.layout, self.shape, self.width = layout, layout.shape, layout.width
        #: Rows whose cells cannot be matched with the columns, and why.
        self.faults: dict[int, str] = {}
        self._met: dict[str, list[int]] = defaultdict(list)
        self._names = dict(layout.head).get(layout.header.row, [])
        self._lead = min([*self.shape.values, *self.shape.texts], default=0)
        self._uneven = any(len(row) != self.width for row in layout.rows_in_head())

    def __iter__(self) -> Iterator[Block]:
        """Rows after the last full one are held back, since a footer may begin among them."""
        if isinstance(source := self.layout.source, Sideways):
            yield np.full(len(source.cells), source.number), list(source.rows())
            return
        start, seen = self.layout.header.start, 0
        held: list[Cells] = []
        for batch in batches(source):
            rows, seen = batch[max(start - 1 - seen, 0) :], seen + len(batch)
            if seen > MAX_LINES:
                raise ValueError(f"the file has more than {MAX_LINES:,} lines, which is the limit")
            end = next((i + 1 for i in reversed(range(len(rows))) if self._is_full(rows[i])), 0)
            if end:
                yield self._sifted(start, [*held, *rows[:end]] if held else rows[:end])
                start, held = start + len(held) + end, []
            held += rows[end:]
        filled = [i for i, cells in enumerate(held) if any(cells) and opening(cells)]
        footer = next((i for i in filled if self._ends_table(held, i)), len(held))
        self._met["outside"] += [start + i for i in filled if i >= footer]
        last = max((i + 1 for i in filled if i < footer), default=0)
        yield self._sifted(start, held[:last])
        self._note_strays(start + last)

    def _note_strays(self, end: int) -> None:
        """Rows past the table's only gap, or before it, may be a footer or a preamble."""
        start, empty = self.layout.header.start, self._met["empty"]
        if empty and empty[-1] - empty[0] < len(empty):
            few, many = sorted((range(start, empty[0]), range(empty[-1] + 1, end)), key=len)
            if len(few) <= 10 and 2 * len(few) < len(many):
                self._met["apart"] = [n for n in few if n not in self._met["outside"]]

    def _is_full(self, cells: Cells) -> bool:
        return any(cells) and self.shape.is_full(cells) and not self.shape.is_aside(cells)

    def _ends_table(self, rows: list[Cells], at: int) -> bool:
        """Whether a line after the last full row is the start of a footer, and not a bad row."""
        shape, cells = self.shape, rows[at]
        if shape.is_aside(cells):
            return not is_comment(cells)
        if shape.has_values(cells) or not shape.values:
            return False
        filled = [cell.strip() for cell in cells if cell.strip()]
        ragged = bool(self.layout.source.delimiter) and len(cells) != shape.width
        line, loose = " ".join(filled), len(filled) == 1 or ragged or shape.spaced
        if loose and _CLOSING.fullmatch(line):
            return True
        found = shape.tally(cells)
        if found[Kind.MISSING] or (found[Kind.NUMBER] and not loose):
            return False
        return (at > 0 and not opening(rows[at - 1])) or (loose and len(line.split()) > 3)

    @cached_property
    def _suspect(self) -> re.Pattern[str]:
        """Matches among the rows' leading cells wherever one needs a closer look."""
        repeat = re.escape(cell_at(self._names, self._lead).strip())
        signs = f"{COMMENT.pattern}|{ABOUT.pattern}|[-=_+:`]{{3}}|{repeat}[^\\S\n]*\n|\n"
        return re.compile(f"\n[^\\S\n]*(?:{signs})", re.IGNORECASE)

    def _sifted(self, start: int, rows: Sequence[Cells]) -> Block:
        numbers = np.arange(start, start + len(rows))
        even = widths(rows) == {self.width} and not (self.shape.spaced and self._uneven)
        if even and self._lead < self.width:
            leads = "\n".join(["", *column(rows, self._lead), ""])
            numeric = not leads.encode(errors="replace").translate(None, b"0123456789.-\n")
            plain = numeric and "\n\n" not in leads and "---" not in leads
            if plain or not self._suspect.search(leads):
                return numbers, rows
        kept = [pair for pair in enumerate(rows, start) if self._belongs(*pair)]
        return np.array([number for number, _ in kept], int), [self._fitted(*pair) for pair in kept]

    def _belongs(self, number: int, cells: Cells) -> bool:
        if not (start := opening(cells)):
            self._met["empty"].append(number)
        elif (
            self._names and cells[: filled_width(cells)] == self._names[: filled_width(self._names)]
        ):
            self._met["repeated"].append(number)
        elif self._suspect.match(f"\n{start}\n") and self._is_remark(cells):
            self._met["outside"].append(number)
        elif self._heads_another(number, cells):
            raise ValueError(
                f"row {number} looks like the header of a second table: give each table a file or "
                f"a sheet of its own, or read this one with --header {number}"
            )
        else:
            if self.shape.remarks and (is_comment(cells) or ABOUT.match(start)):
                self._met["marked"].append(number)
            return True
        return False

    def _is_remark(self, cells: Cells) -> bool:
        """Among the rows, a line that has all their values is one of them, however it begins."""
        if is_comment(cells):
            out = any(kind(cell_at(cells, i)) in (Kind.TEXT, Kind.FIGURE) for i in self._chosen)
            out = out and self.shape.remarks
            return out or self.shape.is_aside(cells)
        return self.shape.is_aside(cells) and not self.shape.is_full(cells)

    def _heads_another(self, number: int, cells: Cells) -> bool:
        shape, empty = self.shape, self._met["empty"]
        if not empty or number > empty[-1] + 3 or len(shape.values) + len(shape.texts) < 2:
            return False
        after_data = empty[-1] - len(empty) >= self.layout.header.start
        return after_data and set(shape.tally(cells)) == {Kind.TEXT} and not shape.resembles(cells)

    def _fitted(self, number: int, cells: Cells) -> Cells:
        """The row at the table's width. A row that does not fit is logged."""
        shape, width, size = self.shape, self.width, len(cells)
        if shape.spaced:
            cells = self._rejoined(cells)
            slipped = size < width and size <= max(shape.values, default=0)
            if slipped or (self._uneven and shape.tally(cells)[Kind.TEXT]):
                self.faults[number] = (
                    f"row {number} has {size} cells that do not fit the {width} columns, and "
                    "spaces do not show which is empty or split"
                )
        if len(cells) > width and self.layout.source.delimiter and filled_width(cells) > width:
            self.faults[number] = (
                f"row {number} has {filled_width(cells)} cells where {width} are expected: look "
                "for a stray delimiter or a decimal comma without quotes"
            )
        elif self.layout.source.delimiter and size < filled_width(self.layout.header.names):
            self._met["short"].append(number)
        return cells + [""] * (width - len(cells))

    def _rejoined(self, cells: Cells) -> Cells:
        """Join the words of a name that spaces split, where only one place can hold them."""
        extra, texts = len(cells) - self.width, list(self.shape.texts)
        if extra <= 0:
            return cells
        if max(self.shape.values, default=0) < (first := min(texts, default=self.width)):
            if kind(cells[first]) not in VALUES:  # All words follow the last value.
                return cells[: self.width] if not texts else _joined(cells, self.width - 1, extra)
        elif texts and texts[-1] - first < len(texts):  # The columns of text stand together.
            last = texts[-1]
            return (
                cells
                if kind(cell_at(cells, last + extra)) in VALUES
                else _joined(cells, last, extra)
            )
        return cells

    def notes(self) -> list[str]:
        layout, met, header = self.layout, self._met, self.layout.header
        naming = [header.row, *(number for number, _ in header.others if number > header.row)]
        above = [n for n, _ in layout.head if n < header.start and n not in naming]
        met["outside"] = sorted({*above, *met["outside"]})
        notes = []
        if naming[1:]:
            notes.append(f"Read as units or further names, not as data: {listing(naming[1:])}.")
        if header.row_names:
            notes.append("The header is one name short, so column 1 was read as the rows' names.")
        if empty := met["empty"]:
            notes.append(f"Empty rows were skipped: {len(empty):,}, from row {empty[0]} on.")
        return notes + [note.format(rows=listing(met[k])) for k, note in _NOTES.items() if met[k]]


def _joined(cells: Cells, at: int, extra: int) -> Cells:
    return [*cells[:at], " ".join(cells[at : at + extra + 1]), *cells[at + extra + 1 :]]

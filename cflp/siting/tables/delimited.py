"""Text as rows of cells, under one encoding and one delimiter.

`Text._records` is the plain way: the csv module, row by row. `Text.batches` gives the same rows
faster, by splitting many lines at once for as long as they are even.
"""

import csv
import re
from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import count, islice
from operator import itemgetter
from typing import Any

import numpy as np

from cflp.siting.tables.cells import Cells, is_comment
from cflp.siting.tables.decoding import open_text
from cflp.siting.tables.rows import RowRanges
from cflp.siting.tables.wording import how_to_drop, listing

#: Any run of spaces or tabs; a run of at least two spaces, or a tab; and no delimiter at all.
SPACES, GAPS, UNDIVIDED = " ", "  ", "\x1f"
#: The delimiters that are tried. Of two that fit a file equally well, the earlier wins.
DELIMITERS = ("\t", ";", "|", ",", SPACES, GAPS, UNDIVIDED)


@dataclass(frozen=True)
class EvenRows(Sequence[Cells]):
    """Rows of one width in a single list, which spares a large file a list for each row."""

    cells: Cells
    width: int

    def __len__(self) -> int:
        return len(self.cells) // self.width

    def __getitem__(self, index: Any) -> Any:
        rows = range(len(self))[index]
        if isinstance(rows, int):
            return self.cells[rows * self.width : (rows + 1) * self.width]
        return EvenRows(self.cells[rows.start * self.width : rows.stop * self.width], self.width)


def column(rows: Sequence[Cells], index: int) -> Cells:
    if isinstance(rows, EvenRows):
        return rows.cells[index :: rows.width]
    return list(map(itemgetter(index), rows))


def widths(rows: Sequence[Cells]) -> set[int]:
    return {rows.width} if isinstance(rows, EvenRows) else set(map(len, rows))


def in_batches(rows: Iterator[Cells]) -> Iterator[list[Cells]]:
    """The rows, some hundreds at a time. While they are read, csv allows cells of any length."""
    while True:
        usual_limit = csv.field_size_limit(2**31 - 1)
        try:
            batch = list(islice(rows, 512))
        finally:
            csv.field_size_limit(usual_limit)
        if not batch:
            return
        yield batch


@dataclass(frozen=True)
class Text:
    data: bytes
    encoding: str
    delimiter: str
    #: Whether the encoding is a guess, and whether some bytes are not of it.
    guessed: bool = False
    stray: bool = False

    @cached_property
    def _line_counts(self) -> dict[int, int]:
        """The rows that span several lines, and how many. Reading the rows fills this in."""
        return {}

    @property
    def encoding_note(self) -> str:
        """What is in doubt about the encoding, if anything."""
        if self.guessed:
            return f"The text was read as {self.encoding}, a guess; --encoding sets it."
        if not self.stray:
            return ""
        before, *rest = re.split("[\udc80-\udcff]", self.data.decode("utf-8", "surrogateescape"))
        line = before.count("\n") + 1
        return (
            f"Bytes that are not UTF-8 were read as cp1252: {len(rest):,}, from line {line} on; "
            "--encoding sets the encoding."
        )

    @property
    def notes(self) -> Iterator[str]:
        """These are complete once all rows have been read."""
        if note := self.encoding_note:
            yield note
        if joined := sorted(self._line_counts):
            first, lines = joined[0], self._line_counts[joined[0]]
            yield (
                f"Quotes join several lines into one row: {listing(joined)}. Row {first} is lines "
                f"{first} to {first + lines - 1} of the file. If those are rows of their own, "
                f"delete the stray quotes; {how_to_drop(joined)}."
            )

    def _pieces(self) -> Iterator[str]:
        """The text in pieces of whole lines. Every kind of line end becomes a line feed."""
        stream = open_text(self.data, self.encoding, newline=None)
        while piece := stream.read(1 << 16) + stream.readline():
            yield piece

    def has_delimiter(self) -> bool:
        return any(self.delimiter in piece for piece in self._pieces())

    def row_text(self, number: int) -> str:
        """The line on which a row begins, as it stands in the file. Read the rows first."""
        line = number + sum(lines - 1 for row, lines in self._line_counts.items() if row < number)
        for piece in self._pieces():
            if line <= (lines_here := piece.count("\n", 0, -1) + 1):
                break
            line -= lines_here
        return piece.split("\n")[line - 1] + ("…" if number in self._line_counts else "")

    def batches(self, forgiven: RowRanges) -> Iterator[Sequence[Cells]]:
        """Every row, many at a time. Only the `forgiven` rows may have broken quotes."""
        done = 0
        for piece in self._pieces():
            if (rows := self._even_rows(piece)) is None:
                yield from in_batches(islice(self._records(forgiven), done, None))
                return
            done += len(rows)
            yield rows

    def _even_rows(self, piece: str) -> EvenRows | None:
        """The lines, if all have as many cells, and quotes only wrap cells that need none."""
        text = piece.removesuffix("\n") + "\n"
        if self.delimiter == GAPS or not self.delimiter.isascii():
            return None
        if self.delimiter == SPACES and ("\t" in text or " \n" in text):
            return None
        codes = np.frombuffer(text.encode(), np.uint8)
        cell_ends = np.flatnonzero((codes == ord(self.delimiter)) | (codes == ord("\n")))
        cell_starts = np.append(0, cell_ends[:-1] + 1)
        last_cells = np.flatnonzero(codes[cell_ends] == ord("\n"))
        width = int(last_cells[0]) + 1
        if (np.diff(last_cells) != width).any() or (codes[cell_starts] == ord(" ")).any():
            return None
        if '"' in text:
            wrapped = (codes[cell_starts] == ord('"')) & (codes[cell_ends - 1] == ord('"'))
            if 2 * (wrapped & (cell_ends - cell_starts > 1)).sum() != text.count('"'):
                return None
            text = text.replace('"', "")
        return EvenRows(text[:-1].replace("\n", self.delimiter).split(self.delimiter), width)

    def _records(self, forgiven: RowRanges) -> Iterator[Cells]:
        """Every row. One with broken quotes is refused, or else ends with its first line."""
        unread, put_back = self._tidied_lines(), deque[str]()
        taken: list[str] = []

        def lines() -> Iterator[str]:
            while (line := put_back.popleft() if put_back else next(unread, None)) is not None:
                taken.append(line)
                yield line

        reader = self._csv_reader(lines())
        for number in count(1):
            taken.clear()
            try:
                cells = next(reader)
            except StopIteration:
                return
            except csv.Error:
                if not (self._is_harmless(taken) or forgiven.holds(number)):
                    raise ValueError(
                        f"row {number} is not valid CSV: mend its quotes, or give --delimiter. "
                        f"If it is no agent, {how_to_drop([number])}"
                    ) from None
                put_back.extendleft(reversed(taken[1:]))
                reader = self._csv_reader(lines())
                yield next(self._csv_reader(taken[:1], strict=False))
            else:
                if len(taken) > 1:
                    self._line_counts[number] = len(taken)
                yield cells

    def _is_harmless(self, lines: list[str]) -> bool:
        """Whether a broken quote is in prose, or merely closes early, as in `"Big" Lake`."""
        closes_early = len(lines) == 1 and lines[0].count('"') % 2 == 0
        return closes_early or self.delimiter in (SPACES, GAPS) or is_comment(lines)

    def _tidied_lines(self) -> Iterator[str]:
        """The lines with a single character, which is all that csv takes, between their cells."""
        lines = open_text(self.data, self.encoding)
        if self.delimiter == GAPS:
            return (re.sub(r"[ \t]{2,}", "\t", line.strip()) for line in lines)
        if self.delimiter == SPACES:
            return (line.strip().replace("\t", " ") for line in lines)
        return lines

    def _csv_reader(self, lines: Iterable[str], strict: bool = True) -> Iterator[Cells]:
        delimiter = "\t" if self.delimiter == GAPS else self.delimiter
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)

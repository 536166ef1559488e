"""Which rows name a table's columns, and where its data begins."""

import re
from dataclasses import dataclass, field
from itertools import pairwise

from cflp.siting.tables.cells import (
    COMMENT,
    SURE_LABELS,
    Kind,
    filled_width,
    is_comment,
    is_label,
    is_measure,
    is_prose,
    is_unit,
    is_year,
    key,
    kind,
)
from cflp.siting.tables.numbers import marks
from cflp.siting.tables.shape import SAMPLE_COLUMNS, Row, Shape, cell_at


@dataclass(frozen=True)
class Header:
    #: The row of names, or 0 if there is none, and the first row that can be data.
    row: int
    start: int
    names: list[str] = field(default_factory=list)
    #: Neighbouring lines that also name the columns, such as groups above and units below.
    others: list[Row] = field(default_factory=list)
    #: Whether a name is a usual one; whether the first row could be taken either way; and whether
    #: the header has no name for a first column of row names.
    familiar: bool = False
    doubtful: bool = False
    row_names: bool = False


def _counts(cells: list[str]) -> bool:
    """Whether the cells count up from 0 or 1, as the names do that pandas and R make up."""
    return any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))


@dataclass(frozen=True)
class _Judge:
    rows: list[Row]
    shape: Shape
    delimiter: str | None

    def over_values(self, cells: list[str], *kinds: Kind) -> list[str]:
        """The row's cells of these kinds in the columns of values."""
        found = (cell_at(cells, index).strip() for index in self.shape.values)
        return [cell for cell in found if kind(cell) in kinds]

    def labelled(self, cells: list[str]) -> bool:
        return any(is_label(cell_at(cells, index)) for index in self.shape.texts)

    def familiar(self, cells: list[str]) -> bool:
        return self.labelled(cells) or any(map(is_measure, self.over_values(cells, Kind.TEXT)))

    def lone(self, cells: list[str]) -> bool:
        """Whether the row is one cell, as a title is, and leaves the last values without a name."""
        last = max(self.shape.values, default=0)
        return sum(map(bool, cells)) == 1 and not cell_at(cells, last)

    def like_data(self, cells: list[str]) -> bool:
        few = len(set(self.over_values(cells, Kind.TEXT))) < 2
        return few and self.shape.resembles(cells) and not self.familiar(cells)

    def has_row_names(self, names: list[str]) -> bool:
        """Whether the rows have one more cell than `names` because R put their own name first."""
        usual = self.shape.usual
        if not self.delimiter or self.shape.width != len(names) + 1 or self.shape.fits_under(names):
            return False
        first = [row[0] for row in usual]
        if is_prose(names) or any(marks(name) and not is_year(name) for name in names):
            return False
        if len(set(first)) < len(first) or (is_label(names[0]) and 1 in self.shape.values):
            return False
        if 0 in self.shape.values and not all(map(str.isdecimal, first)):
            return False
        split = (any(re.fullmatch(r"-?\d+,\d+", f"{a},{b}") for a, b in pairwise(r)) for r in usual)
        return self.delimiter != "," or not all(split)  # Or decimal commas made the extra cell.

    def aligned(self, cells: list[str]) -> list[str]:
        """A line of names with each above its column."""
        if is_comment(cells) and (self.shape.spaced or len(cells[0].strip()) > 1):
            bare = COMMENT.sub("", cells[0], count=1).strip()
            if bare or len(cells) > self.shape.width:
                return [bare, *cells[1:]] if bare else cells[1:]
        return ["", *cells] if self.has_row_names(cells) else cells

    def years(self, cells: list[str]) -> bool:
        """Whether the row's values are all years, unlike those of the others."""

        def dated(row: list[str]) -> bool:
            found = self.over_values(row, Kind.NUMBER, Kind.FIGURE)
            return bool(found) and all(map(is_year, found))

        if not dated(cells):
            return False
        others = [row for row in self.shape.usual if row is not cells]
        return 2 * sum(map(dated, others)) < len(others)

    def numbered_names(self, cells: list[str]) -> bool:
        """Whether a row with no text above the values is a header all the same."""
        found = self.over_values(cells, Kind.NUMBER, Kind.FIGURE)
        if any(key(cell_at(cells, index)[:60]) in SURE_LABELS for index in self.shape.texts):
            return cells is not self.shape.usual[-1] and any(map(str.strip, cells[1:]))
        others = (row for row in self.shape.usual if row is not cells)
        corner = not cells[0].strip() and all(row[0].strip() for row in others)
        labelled = corner or self.familiar(cells)
        if self.years(cells):
            steps = {int(b[:4]) - int(a[:4]) for a, b in pairwise(found)}
            return labelled or (bool(steps) and all(0 < abs(step) <= 10 for step in steps))
        if not found or not _counts(found):
            return labelled and bool(found) and not any(map(marks, found)) and self._plain(cells)
        if len(found) == 1:
            return corner and found == ["0"]
        rest = (cell for row in self.shape.usual if row is not cells for cell in row)
        pointed = {"." in cell for cell in rest} == {True}
        return labelled or (cells == found and found[0] == "0" and pointed)

    def _plain(self, cells: list[str]) -> bool:
        """Whether the other rows have plain numbers where this one has figures, such as dates."""
        last = self.shape.usual[-1]
        return last is not cells and not self.over_values(last, Kind.FIGURE)

    def could_name(self, cells: list[str]) -> bool:
        texts = self.over_values(cells, Kind.TEXT)
        if not texts:
            return self.numbered_names(cells)
        found = self.over_values(cells, Kind.NUMBER)
        if not found or self.years(cells) or self.labelled(cells) or (found[1:] and _counts(found)):
            return True
        if self.shape.resembles(cells) or kind(cells[0]) is Kind.NUMBER:
            return len(texts) > len(found)
        return len(texts) > 1 or self.familiar(cells) or bool(self.shape.texts)

    def continues(self, cells: list[str]) -> bool:
        """Whether a line under the header gives units or further names, and is not a bad row."""
        unlabelled = bool(self.shape.texts) and all(
            kind(cell_at(cells, index)) in (Kind.EMPTY, Kind.MISSING) for index in self.shape.texts
        )
        texts, found = self.over_values(cells, Kind.TEXT), self.over_values(cells, Kind.NUMBER)
        if self.shape.resembles(cells) and not (self.labelled(cells) or is_unit(cells[0])):
            return False
        if set(found) - {"1", "1000"} or (found and not any(map(is_unit, texts))):
            spanned = len(found) > 1 and bool(self.over_values(cells, Kind.EMPTY))
            return self.years(cells) and (unlabelled or spanned)
        if not texts:
            units = [cell for cell in cells if cell.strip(" -")]
            return len(cells) > 1 and (unlabelled or bool(units)) and all(map(is_unit, units))
        if unlabelled or self.familiar(cells) or any(map(is_unit, texts)):
            return True
        return len(set(texts)) > 1 and not self.shape.resembles(cells)

    def begins_data(self, at: int) -> bool:
        """Whether a table with no header can begin at this row."""
        shape, (number, cells) = self.shape, self.rows[at]
        remark = is_comment(cells) and 0 not in shape.texts and not cells[0][1:].isdecimal()
        if remark or shape.is_aside(cells):
            return False
        if shape.spaced and is_prose(cells, split=True):
            setting = [
                any(c.endswith((":", "=")) for c in r[:2]) for r in (cells, *shape.usual[-1:])
            ]
            if shape.tally(cells)[Kind.TEXT] or setting == [True, False]:  # As in "DIMENSION : 52".
                return False
        if len(cells) < shape.width:
            if shape.spaced or not shape.has_values(cells):
                return False
            later = self.rows[at + 1 :]
            recurs = any(len(a) >= shape.width > len(b) for (_, a), (_, b) in pairwise(later[:-1]))
            whole = len(cells) > max(shape.values) and not self._apart(at, at + 1)
            return shape.resembles(cells) or whole or (recurs and not shape.texts)
        if self.over_values(cells, Kind.NUMBER, Kind.FIGURE, Kind.MISSING):
            return not shape.spaced or shape.has_values(cells) or self._adjoins(at, number)
        return shape.resembles(cells) and self._adjoins(at, number) and self.delimiter is not None

    def _adjoins(self, at: int, number: int) -> bool:
        """Whether a full row follows at once, and this one is as wide."""
        after = self.rows[at + 1 : at + 2]
        return any(
            n == number + 1 and len(row) == len(self.rows[at][1]) and self.shape.is_full(row)
            for n, row in after
        )

    def _fits(self, at: int, first: int, cells: list[str], named: int) -> bool:
        """Whether a row of text has a header's width and place, and is not a title."""
        shape, raw = self.shape, self.rows[at][1]
        between = [row for _, row in self.rows[at + 1 : first]]
        if is_comment(raw) and (any(map(is_comment, between)) or is_prose(cells)):
            return False
        if shape.is_aside(raw) and not is_comment(raw):
            return False
        loose = [row for row in between if not shape.is_aside(row) and len(row) != len(cells)]
        if shape.spaced:
            widths = {len(row) for _, row in self.rows[first:] if shape.is_full(row)}
            stray = [row for row in loose if len(row) == 1 or not self.continues(row)]
            stray = [row for row in stray if not shape.has_values(row)]
            return len(cells) in widths and not stray and not is_prose(cells, split=True)
        filled, apart = sum(map(bool, cells)), self._apart(at, first)
        if self.delimiter and not shape.fits_under(cells):
            # If this is the header, every row has too many cells, and is refused for it.
            return filled > 1 and not apart and not is_prose(cells) and not is_comment(raw)
        if self.familiar(cells):
            return True
        if self.lone(cells) and is_prose(cells):
            return False
        if self.delimiter and any(len(row) < shape.width for row in loose):
            return False
        return 2 * named >= len(shape.values) or (filled > 1 and not apart)

    def _apart(self, at: int, first: int) -> bool:
        """Whether an empty row lies between this row and the data below it."""
        return at < first < len(self.rows) and self.rows[first][0] - self.rows[at][0] > first - at

    def merit(self, at: int, first: int) -> tuple[int, ...] | None:
        """How well a row serves as the header, if it can; `first` is the first row like data."""
        raw = self.rows[at][1]
        cells = self.aligned(raw)
        if not cells or not self.could_name(cells):
            return None
        named = len(self.over_values(cells, Kind.TEXT, Kind.NUMBER, Kind.FIGURE))
        named += 0 in self.shape.values and not cells[0].strip()  # An index has no name.
        if at > first and not self._overrules(at, cells, named):
            return None
        if not self._fits(at, first, cells, named):
            return None
        familiar, data = self.familiar(cells), self.like_data(cells)
        units = all(map(is_unit, self.over_values(cells, Kind.TEXT))) and not familiar
        close = not units and not self._apart(at, first)
        texts = sum(kind(cell) is Kind.TEXT for cell in cells)
        order = -at if familiar or data else at
        return not data, named, close, texts, not is_comment(raw), familiar, not units, order

    def _overrules(self, at: int, cells: list[str], named: int) -> bool:
        """Whether a line of names is so clear that the numbers above it are a preamble."""
        before, after = (
            sum(self.shape.is_full(row) for _, row in part)
            for part in (self.rows[:at], self.rows[at + 1 :])
        )
        if 2 * named <= len(self.shape.values) or not after or before > max(after, 5):
            return False
        if self.over_values(cells, Kind.NUMBER) and not self.years(cells):
            return False
        apart = self.rows[at][0] > self.rows[at - 1][0] + 1
        several = len(set(self.over_values(cells, Kind.TEXT))) > 1
        return self.familiar(cells) or ((apart or several) and not self.shape.resembles(cells))

    def choose(self) -> int | None:
        """The index of the header among the rows."""
        rows = self.rows
        first = next(
            (
                at
                for at, (_, cells) in enumerate(rows)
                if self.begins_data(at) and not self.could_name(self.aligned(cells))
            ),
            len(rows),
        )
        merits = {at: merit for at in range(len(rows)) if (merit := self.merit(at, first))}
        above = max((at for at in merits if at < first), key=merits.__getitem__, default=None)
        floor = () if above is None else merits[above][:-1]
        below = [at for at in merits if at > first and merits[at][:-1] > floor]
        if above is not None and self.familiar(rows[above][1]):
            below = [at for at in below if merits[at][1] > merits[above][1]]
        return max(below, key=merits.__getitem__, default=above)

    def header(self, at: int) -> Header:
        number, raw = self.rows[at]
        names, start = self.aligned(raw), number + 1
        others: list[Row] = []
        for above, cells in reversed(self.rows[max(at - 2, 0) : at]):
            grouping = filled_width(cells) > 1 or self.shape.width == 1
            plain = self.years(cells) or not self.over_values(cells, Kind.NUMBER)
            if above != number - len(others) - 1 or not (grouping and plain) or is_comment(cells):
                break
            others.insert(0, (above, cells))
        for below, cells in self.rows[at + 1 :]:
            if not self.shape.is_aside(cells):
                if not self.continues(cells):
                    break
                others.append((below, cells))
                start = below + 1
        numbered = bool(self.over_values(names, Kind.NUMBER)) and not self.years(names)
        unnamed = self.lone(names) or not self.over_values(names, Kind.TEXT)
        doubtful = numbered or unnamed or self.like_data(names)
        return Header(
            number, start, names, others, self.familiar(names), doubtful, len(names) > len(raw)
        )

    def headless(self) -> Header:
        at = next((at for at in range(len(self.rows)) if self.begins_data(at)), 0)
        number, cells = self.rows[at]
        found = self.over_values(cells, Kind.NUMBER)
        doubtful = self.years(cells) or self.familiar(cells) or (len(found) > 2 and _counts(found))
        if self.shape.texts and all(map(str.isdecimal, found)):
            doubtful = True  # A header such as `Q,10` looks exactly like a row.
        return Header(0, number, doubtful=doubtful or bool(self.over_values(cells, Kind.TEXT)))


def find_header(rows: list[Row], shape: Shape, delimiter: str | None, given: int | None) -> Header:
    """The header at row `given`, none if that is 0, or else the one that the rows suggest."""
    judge = _Judge(rows, shape, delimiter)
    if given is not None:
        at = 0 if given else None
    elif shape.values:
        at = judge.choose()
    else:
        at = max(range(len(rows)), key=lambda at: filled_width(rows[at][1]))
        at = None if any(map(marks, rows[at][1][SAMPLE_COLUMNS:])) else at
    return judge.headless() if at is None else judge.header(at)

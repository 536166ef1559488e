"""Which rows name a table's columns, and where its data begins.

Every row of the sample that could be the header gets a `_Score`, and the best one wins. Rows are
given by `at`, their index in the sample, and `data_at` is the index of the first that is like data.
"""

import re
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cflp.siting.tables.cells import (
    COMMENT,
    SURE_LABELS,
    VALUES,
    Cells,
    Kind,
    cell_at,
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
from cflp.siting.tables.numbers import fitting_marks
from cflp.siting.tables.rows import RowRanges
from cflp.siting.tables.shape import SAMPLE_COLUMNS, Row, Shape


@dataclass(frozen=True)
class Header:
    #: The row of names, or 0 if there is none, and the first row that can be data.
    row: int
    start: int
    names: Cells = field(default_factory=list)
    #: Neighbouring lines that also name the columns, such as groups above and units below.
    others: list[Row] = field(default_factory=list)
    #: Whether one of the names is a usual one, such as "town" or "km".
    familiar: bool = False
    #: Whether the first row could be taken either way, as names or as data.
    doubtful: bool = False
    #: Whether the first column holds the rows' names and has no name itself, as R writes it.
    row_names: bool = False


class _Score(NamedTuple):
    """How well a row serves as the header. Each part only breaks the ties of those before it."""

    unlike_data: bool
    value_columns_named: int
    names_next_to_data: bool
    text_cells: int
    not_a_comment: bool
    familiar: bool
    not_units: bool


def _count_up(cells: Cells) -> bool:
    """Whether the cells count up from 0 or 1, as the names do that pandas and R make up."""
    return any(cells == [str(start + i) for i in range(len(cells))] for start in (0, 1))


def _is_setting(cells: Cells) -> bool:
    """Whether a spaced line is like "DIMENSION : 52"."""
    return any(cell.endswith((":", "=")) for cell in cells[:2])


@dataclass(frozen=True)
class _Judge:
    rows: list[Row]
    shape: Shape
    delimiter: str | None
    #: For each row of the sample, whether an empty row lies just above it.
    gap_above: list[bool]

    # What one line looks like, beside the usual rows.

    def over_values(self, cells: Cells, *kinds: Kind) -> Cells:
        """The line's cells of these kinds in the columns of values."""
        found = (cell_at(cells, index).strip() for index in self.shape.values)
        return [cell for cell in found if kind(cell) in kinds]

    def other_rows(self, cells: Cells) -> list[Cells]:
        return [row for row in self.shape.usual if row is not cells]

    def has_label(self, cells: Cells) -> bool:
        """Whether the line has a usual name, such as "town", above a column of text."""
        return any(is_label(cell_at(cells, index)) for index in self.shape.texts)

    def is_familiar(self, cells: Cells) -> bool:
        """Whether the line has a usual name above any column."""
        return self.has_label(cells) or any(map(is_measure, self.over_values(cells, Kind.TEXT)))

    def is_like_title(self, cells: Cells) -> bool:
        """Whether the line is one cell, and leaves the last column of values without a name."""
        last = max(self.shape.values, default=0)
        return sum(map(bool, cells)) == 1 and not cell_at(cells, last)

    def is_like_data(self, cells: Cells) -> bool:
        few_words = len(set(self.over_values(cells, Kind.TEXT))) < 2
        return few_words and self.shape.resembles(cells) and not self.is_familiar(cells)

    def has_years(self, cells: Cells) -> bool:
        """Whether the line's values are all years, unlike those of most other rows."""

        def all_years(row: Cells) -> bool:
            values = self.over_values(row, *VALUES)
            return bool(values) and all(map(is_year, values))

        others = self.other_rows(cells)
        return all_years(cells) and 2 * sum(map(all_years, others)) < len(others)

    def omits_row_names(self, names: Cells) -> bool:
        """Whether the rows have one more cell than `names` because R put their own name first."""
        shape = self.shape
        if not self.delimiter or shape.width != len(names) + 1 or shape.fits_under(names):
            return False
        if is_prose(names) or any(fitting_marks(name) and not is_year(name) for name in names):
            return False
        row_names = [row[0] for row in shape.usual]
        if len(set(row_names)) < len(row_names) or (is_label(names[0]) and 1 in shape.values):
            return False
        if 0 in shape.values and not all(map(str.isdecimal, row_names)):
            return False
        could_be_decimal_commas = self.delimiter == "," and all(
            any(re.fullmatch(r"-?\d+,\d+", f"{a},{b}") for a, b in pairwise(row))
            for row in shape.usual
        )
        return not could_be_decimal_commas

    def aligned(self, cells: Cells) -> Cells:
        """A line of names with each above its column, and without a comment's sign."""
        if is_comment(cells) and (self.shape.spaced or len(cells[0].strip()) > 1):
            if first_name := COMMENT.sub("", cells[0], count=1).strip():
                return [first_name, *cells[1:]]
            if len(cells) > self.shape.width:
                return cells[1:]
        return ["", *cells] if self.omits_row_names(cells) else cells

    def could_be_names(self, cells: Cells) -> bool:
        words, numbers = self.over_values(cells, Kind.TEXT), self.over_values(cells, Kind.NUMBER)
        if not words:
            return self.has_values_as_names(cells)
        counting = len(numbers) > 1 and _count_up(numbers)
        if not numbers or counting or self.has_years(cells) or self.has_label(cells):
            return True
        if self.shape.resembles(cells) or kind(cells[0]) is Kind.NUMBER:
            return len(words) > len(numbers)
        return len(words) > 1 or self.is_familiar(cells) or bool(self.shape.texts)

    def has_values_as_names(self, cells: Cells) -> bool:
        """Whether a line with no words above the values is a header all the same."""
        values, others = self.over_values(cells, *VALUES), self.other_rows(cells)
        last_row = self.shape.usual[-1]
        if any(key(cell_at(cells, index)[:60]) in SURE_LABELS for index in self.shape.texts):
            return cells is not last_row and any(map(str.strip, cells[1:]))
        empty_corner = not cells[0].strip() and all(row[0].strip() for row in others)
        begins_like_header = empty_corner or self.is_familiar(cells)
        if self.has_years(cells):
            steps = {abs(int(b[:4]) - int(a[:4])) for a, b in pairwise(values)}
            return begins_like_header or (bool(steps) and all(0 < step <= 10 for step in steps))
        if not values:
            return False
        if not _count_up(values):  # Names such as dates, above plain numbers.
            plain_below = cells is not last_row and not self.over_values(last_row, Kind.NUMBER_LIKE)
            return begins_like_header and plain_below and not any(map(fitting_marks, values))
        if len(values) == 1:  # Pandas heads a series ",0".
            return empty_corner and values == ["0"]
        decimals_below = bool(others) and all("." in cell for row in others for cell in row)
        return begins_like_header or (cells == values and values[0] == "0" and decimals_below)

    def continues_header(self, cells: Cells) -> bool:
        """Whether a line under the header gives units or further names, and is not a bad row."""
        shape = self.shape
        words, numbers = self.over_values(cells, Kind.TEXT), self.over_values(cells, Kind.NUMBER)
        nameless = bool(shape.texts) and all(
            kind(cell_at(cells, index)) in (Kind.EMPTY, Kind.MISSING) for index in shape.texts
        )
        if shape.resembles(cells) and not (self.has_label(cells) or is_unit(cells[0])):
            return False
        numbers_are_units = set(numbers) <= {"1", "1000"} and any(map(is_unit, words))
        if numbers and not numbers_are_units:
            spans_columns = len(numbers) > 1 and bool(self.over_values(cells, Kind.EMPTY))
            return self.has_years(cells) and (nameless or spans_columns)
        if not words:
            filled = [cell for cell in cells if cell.strip(" -")]
            return len(cells) > 1 and (nameless or bool(filled)) and all(map(is_unit, filled))
        if nameless or self.is_familiar(cells) or any(map(is_unit, words)):
            return True
        return len(set(words)) > 1 and not shape.resembles(cells)

    # Where a line stands among the others.

    def gap_between(self, upper: int, lower: int) -> bool:
        """Whether an empty row lies between two rows of the sample."""
        return lower < len(self.rows) and any(self.gap_above[upper + 1 : lower + 1])

    def adjoins_data(self, at: int) -> bool:
        """Whether a full row follows at once, and this one is as wide."""
        if at + 1 == len(self.rows) or self.gap_above[at + 1]:
            return False
        (_, cells), (_, below) = self.rows[at : at + 2]
        return len(below) == len(cells) and self.shape.is_full(below)

    def could_begin_data(self, at: int) -> bool:
        """Whether a table with no header can begin at this row."""
        shape, (_, cells) = self.shape, self.rows[at]
        commented_out = is_comment(cells) and 0 not in shape.texts and not cells[0][1:].isdecimal()
        if commented_out or shape.is_remark(cells):
            return False
        if shape.spaced and is_prose(cells, spaced=True):
            rows_are_settings = all(map(_is_setting, shape.usual[-1:]))
            if shape.tally(cells)[Kind.TEXT] or (_is_setting(cells) and not rows_are_settings):
                return False
        if len(cells) < shape.width:
            if shape.spaced or not shape.has_values(cells):
                return False
            later = [len(row) for _, row in self.rows[at + 1 : -1]]
            short_rows_recur = any(a >= shape.width > b for a, b in pairwise(later))
            has_all_values = len(cells) > max(shape.values) and not self.gap_between(at, at + 1)
            return (
                shape.resembles(cells) or has_all_values or (short_rows_recur and not shape.texts)
            )
        if self.over_values(cells, *VALUES, Kind.MISSING):
            return not shape.spaced or shape.has_values(cells) or self.adjoins_data(at)
        return shape.resembles(cells) and self.adjoins_data(at) and self.delimiter is not None

    def stands_like_header(self, at: int, data_at: int, names: Cells, named: int) -> bool:
        """Whether a line that names `named` columns of values has a header's width and place."""
        shape, (_, line) = self.shape, self.rows[at]
        between = [row for _, row in self.rows[at + 1 : data_at]]
        if is_comment(line):  # Only the last comment above the data can be the header.
            if any(map(is_comment, between)) or is_prose(names):
                return False
        elif shape.is_remark(line):
            return False
        misfits = [row for row in between if not shape.is_remark(row) and len(row) != len(names)]
        if shape.spaced:
            data_widths = {len(row) for _, row in self.rows[data_at:] if shape.is_full(row)}
            interrupted = any(
                not shape.has_values(row) and (len(row) == 1 or not self.continues_header(row))
                for row in misfits
            )
            return len(names) in data_widths and not (interrupted or is_prose(names, spaced=True))
        several_next_to_data = sum(map(bool, names)) > 1 and not self.gap_between(at, data_at)
        if self.delimiter and not shape.fits_under(names):
            # If this is the header, every row has too many cells, and is refused for it.
            return several_next_to_data and not is_prose(names) and not is_comment(line)
        if self.is_familiar(names):
            return True
        if self.is_like_title(names) and is_prose(names):
            return False
        if self.delimiter and any(len(row) < shape.width for row in misfits):
            return False
        return 2 * named >= len(shape.values) or several_next_to_data

    def ends_preamble(self, at: int, names: Cells, named: int) -> bool:
        """Whether a line of names is so clear that the numbers above it are not the table's."""
        above = sum(self.shape.is_full(row) for _, row in self.rows[:at])
        below = sum(self.shape.is_full(row) for _, row in self.rows[at + 1 :])
        if 2 * named <= len(self.shape.values) or not below or above > max(below, 5):
            return False
        if self.over_values(names, Kind.NUMBER) and not self.has_years(names):
            return False
        stands_out = self.gap_above[at] or len(set(self.over_values(names, Kind.TEXT))) > 1
        return self.is_familiar(names) or (stands_out and not self.shape.resembles(names))

    # The choice.

    def score(self, at: int, data_at: int) -> _Score | None:
        """How well a row serves as the header; None if it cannot."""
        _, line = self.rows[at]
        names = self.aligned(line)
        if not names or not self.could_be_names(names):
            return None
        named = len(self.over_values(names, Kind.TEXT, *VALUES))
        if 0 in self.shape.values and not names[0].strip():  # An index needs no name.
            named += 1
        if at > data_at and not self.ends_preamble(at, names, named):
            return None
        if not self.stands_like_header(at, data_at, names, named):
            return None
        familiar = self.is_familiar(names)
        units = all(map(is_unit, self.over_values(names, Kind.TEXT))) and not familiar
        return _Score(
            unlike_data=not self.is_like_data(names),
            value_columns_named=named,
            names_next_to_data=not units and not self.gap_between(at, data_at),
            text_cells=sum(kind(cell) is Kind.TEXT for cell in names),
            not_a_comment=not is_comment(line),
            familiar=familiar,
            not_units=not units,
        )

    def choose(self) -> int | None:
        """The header's index in the sample, if there is one."""
        like_data = (
            at
            for at, (_, cells) in enumerate(self.rows)
            if self.could_begin_data(at) and not self.could_be_names(self.aligned(cells))
        )
        data_at = next(like_data, len(self.rows))
        scores = {at: score for at in range(len(self.rows)) if (score := self.score(at, data_at))}

        def preference(at: int) -> tuple[_Score, int]:
            """Of equal lines the earliest wins, unless they could be titles: then the latest."""
            score = scores[at]
            return score, at if score.unlike_data and not score.familiar else -at

        above = max((at for at in scores if at < data_at), key=preference, default=None)
        below = [at for at in scores if at > data_at]
        if above is not None:  # A line among the data must be better than any above it.
            below = [at for at in below if scores[at] > scores[above]]
            if self.is_familiar(self.rows[above][1]):
                most_named = scores[above].value_columns_named
                below = [at for at in below if scores[at].value_columns_named > most_named]
        return max(below, key=preference, default=above)

    def header_at(self, at: int) -> Header:
        """The header in this row, with up to two lines of groups above it and any units below."""
        number, line = self.rows[at]
        names, start = self.aligned(line), number + 1
        others: list[Row] = []
        for above in reversed(range(max(at - 2, 0), at)):
            _, cells = self.rows[above]
            names_groups = filled_width(cells) > 1 or self.shape.width == 1
            has_data = self.over_values(cells, Kind.NUMBER) and not self.has_years(cells)
            if self.gap_above[above + 1] or not names_groups or has_data or is_comment(cells):
                break
            others.insert(0, self.rows[above])
        for below, cells in self.rows[at + 1 :]:
            if not self.shape.is_remark(cells):
                if not self.continues_header(cells):
                    break
                others.append((below, cells))
                start = below + 1
        has_numbers = bool(self.over_values(names, Kind.NUMBER)) and not self.has_years(names)
        names_nothing = self.is_like_title(names) or not self.over_values(names, Kind.TEXT)
        doubtful = has_numbers or names_nothing or self.is_like_data(names)
        row_names = len(names) > len(line)
        return Header(number, start, names, others, self.is_familiar(names), doubtful, row_names)

    def no_header(self) -> Header:
        at = next(filter(self.could_begin_data, range(len(self.rows))), 0)
        number, cells = self.rows[at]
        numbers = self.over_values(cells, Kind.NUMBER)
        doubtful = (
            bool(self.over_values(cells, Kind.TEXT))
            or self.has_years(cells)
            or self.is_familiar(cells)
            or (len(numbers) > 2 and _count_up(numbers))
            or (bool(self.shape.texts) and all(map(str.isdecimal, numbers)))  # As in "Q,10".
        )
        return Header(0, number, doubtful=doubtful)


def find_header(
    rows: list[Row], shape: Shape, delimiter: str | None, given: int | None, dropped: RowRanges
) -> Header:
    """The header that the sample suggests. A `given` row opens the sample, and 0 means none."""
    gap_above = [False] + [
        lower > upper + 1 and not dropped.holds(np.arange(upper + 1, lower)).all()
        for (upper, _), (lower, _) in pairwise(rows)
    ]
    judge = _Judge(rows, shape, delimiter, gap_above)
    if given is not None:
        at = 0 if given else None
    elif shape.values:
        at = judge.choose()
    else:  # The widest line, unless it has numbers beyond the columns that were sampled.
        at = max(range(len(rows)), key=lambda at: filled_width(rows[at][1]))
        at = None if any(map(fitting_marks, rows[at][1][SAMPLE_COLUMNS:])) else at
    return judge.no_header() if at is None else judge.header_at(at)

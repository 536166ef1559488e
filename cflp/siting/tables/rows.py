"""The rows that `--drop-rows` names."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from cflp.inputs import whole
from cflp.siting.tables.wording import quoted

#: The limit on a file's rows of any kind, empty ones included.
MAX_LINES = 5_000_000

#: Rows as a caller names them: "2,8-", one number, or a list of numbers.
DropRows = str | int | Iterable[int] | None


@dataclass(frozen=True, eq=False)
class RowRanges:
    """A set of row numbers, which may run to the end of any file."""

    #: For each row number, whether it is in the set. The last entry stands for all later rows.
    marked: np.ndarray
    #: The highest row number that was written out, which the data must have.
    highest: int

    def holds(self, numbers: np.ndarray | int) -> np.ndarray:
        return self.marked.take(numbers, mode="clip")

    def holds_all_from(self, number: int) -> bool:
        return number >= self.highest and bool(self.marked[-1])

    def among(self, row_count: int) -> np.ndarray:
        """The numbers of these rows in data with `row_count` rows, which must have them all."""
        if self.highest > row_count:
            raise ValueError(
                f"--drop-rows names row {self.highest}, but the last row is {row_count}. "
                "A range such as 8- runs to the end"
            )
        numbers = np.arange(1, row_count + 1 if self.highest else 1)
        return numbers[self.holds(numbers)]


def _written_range(part: str) -> tuple[int, int | None]:
    """The first and last row of "2" or "3-5". "8-" has no last row."""
    if match := re.fullmatch(r"(\d{1,99})(?:\s*([-–])\s*(\d{0,99}))?", part.strip()):
        first, dash, last = match.groups()
        if 1 <= int(first) <= int(last or first):
            return int(first), None if dash and not last else int(last or first)
    raise ValueError(
        f"--drop-rows has {quoted(part)}: give row numbers from 1 and ascending ranges, "
        "with commas between them, such as 2,5-7,9-"
    )


def as_row_ranges(given: DropRows) -> RowRanges:
    """Validate `drop_rows`."""
    if isinstance(given, range) and given and max(given[0], given[-1]) > MAX_LINES:
        given = [given[0], given[-1]]  # Its ends are enough to refuse it.
    ranges: list[tuple[int, int | None]] = []
    if isinstance(given, str):
        ranges = [_written_range(part) for part in given.split(",")] if given.strip() else []
    elif given is not None:
        listed = given if isinstance(given, Iterable) else [given]
        ranges = [(row, row) for row in (whole(number, "drop_rows") for number in listed)]
    highest = max((last or first for first, last in ranges), default=0)
    marked = np.zeros(min(highest, MAX_LINES) + 2, bool)
    for first, last in ranges:
        marked[first : last + 1 if last else None] = True
    return RowRanges(marked, highest)


NO_ROWS, ALL_ROWS = as_row_ranges(None), as_row_ranges("1-")

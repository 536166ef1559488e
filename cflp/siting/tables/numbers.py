"""Numbers as people type them. A *mark* is the decimal mark, a point or a comma."""

import contextlib
import math
import re
from collections.abc import Sequence

import numpy as np

from cflp.siting.tables.wording import quoted

#: Signs that group thousands, whatever the mark.
_GROUPING = " \u00a0\u2009\u202f'’"
#: The true minus sign, and the full-width forms of East Asian keyboards.
_TO_ASCII = {ord("−"): ord("-")} | {code + 0xFEE0: code for code in b"0123456789+-.,"}
_PAIR = re.compile(r"(?i)(point)?[ (\[]*-?\d[\d.]*(,\d+)?[,; ]+-?\d[\d.,]*[ )\]]*")
#: Lines that are all whole numbers, or like "1,234", and so fit both marks.
_LINES_FITTING_BOTH = re.compile(r"(?:\n-?(?:[1-9]\d?\d?[.,]\d\d\d|\d*))*+")
#: Cells are checked this many at once, and one by one only where that finds something.
_CELLS_AT_ONCE = 2048


class Native(str):
    """A number that a workbook or a frame holds as a number. No decimal mark applies to it."""

    __slots__ = ()


def _number_pattern(mark: str) -> re.Pattern[str]:
    group, point = re.escape(_GROUPING + ("," if mark == "." else ".")), re.escape(mark)
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if mark == "." else ""  # India's 12,34,567.
    integer = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+{lakhs})"
    return re.compile(rf"[+-]?(?:{integer}(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d+)?")


_NUMBER = {mark: _number_pattern(mark) for mark in ".,"}
_TO_PYTHON = {
    ".": str.maketrans("", "", _GROUPING + ","),
    ",": str.maketrans(",", ".", _GROUPING + "."),
}


def _cleaned(cell: str) -> str:
    return cell.strip().strip("'").translate(_TO_ASCII)


def fitting_marks(cell: str) -> str:
    """The marks under which the cell is a number: ".", ",", both, or none if it is no number."""
    cell = _cleaned(cell)
    return "".join(mark for mark, pattern in _NUMBER.items() if pattern.fullmatch(cell))


def is_pair(cell: str) -> bool:
    """Whether the cell holds two numbers, such as "45.1, 3.2"."""
    return not fitting_marks(cell) and bool(_PAIR.fullmatch(cell[:200]))


def find_mark(cells: Sequence[str]) -> tuple[str | None, int | None]:
    """The mark that some cell settles. Failing that, the index of the first cell like "1,234"."""
    ambiguous = None
    for start in range(0, len(cells), _CELLS_AT_ONCE):
        some = cells[start : start + _CELLS_AT_ONCE]
        lines = "\n".join(["", *some, ""])
        if "." not in lines and "," not in lines:
            continue
        if ambiguous is not None and _LINES_FITTING_BOTH.fullmatch(lines):
            continue
        for index, cell in enumerate(some, start):
            if ("." in cell or "," in cell) and type(cell) is not Native:
                if len(marks := fitting_marks(cell)) == 1:
                    return marks, None
                if marks and ambiguous is None:
                    ambiguous = index
    return None, ambiguous


def as_float(cell: str, mark: str) -> float:
    """The cell's number, or NaN."""
    if type(cell) is Native:
        return float(cell)
    cell = _cleaned(cell)
    return float(cell.translate(_TO_PYTHON[mark])) if _NUMBER[mark].fullmatch(cell) else math.nan


def _some_floats(cells: Sequence[str], mark: str) -> np.ndarray:
    """`as_float` of each cell. Python's own `float` is faster, if no cell has an unusual sign."""
    usual_signs = f"0123456789eE+- {mark}".encode()
    if not "".join(cells).encode(errors="replace").translate(None, delete=usual_signs):
        with_points = cells if mark == "." else [cell.replace(",", ".") for cell in cells]
        with contextlib.suppress(ValueError):  # An empty cell, or spaces between thousands.
            return np.fromiter(map(float, with_points), float, len(cells))
    return np.array([as_float(cell, mark) for cell in cells])


def floats(cells: Sequence[str], mark: str) -> np.ndarray:
    """Each cell as a float, which is not finite where the cell is not a number."""
    starts = range(0, len(cells), _CELLS_AT_ONCE)
    return np.concatenate([_some_floats(cells[at : at + _CELLS_AT_ONCE], mark) for at in starts])


def fault(cell: str, mark: str) -> str:
    """Why a cell is not a number, and what to do about it."""
    if not cell.strip():
        return "the cell is empty"
    marks, shown = fitting_marks(cell), quoted(cell)
    if marks and mark not in marks:
        return f"{shown} does not fit the file's decimal mark {mark!r}, which --decimal sets"
    if marks or cell.startswith("#") or not re.search(r"\d", cell):
        return f"{shown} is not a finite number"
    if re.search(r"\d\s*[°º]|\d\s*[NSEW]$", cell):
        return f"{shown} is not a plain number: write decimal degrees, negative for south and west"
    if is_pair(cell):
        return f"{shown} holds two numbers: split them into two columns, and give --column twice"
    if re.search(r"\d ?\+ ?\d", cell):
        return f"{shown} looks like a chainage: convert it to one unit, as 1+250 to 1250 metres"
    return f"{shown} is not a finite number: write it as a plain number, with no unit or words"

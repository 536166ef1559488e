"""Numbers as people type them. One decimal mark holds for a whole file, and is never guessed."""

import contextlib
import math
import re
from collections.abc import Callable, Sequence

import numpy as np

_SPACES = " \u00a0\u202f'’"
#: The true minus sign, and the full-width forms of East Asian keyboards.
_TO_ASCII = {ord("−"): ord("-")} | {code + 0xFEE0: code for code in b"0123456789+-.,"}
_PLAIN = re.compile(r"[0-9eE+\-. ]*")


def _pattern(decimal: str) -> re.Pattern[str]:
    group, point = re.escape(_SPACES + ("," if decimal == "." else ".")), re.escape(decimal)
    integer = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{integer}(?:{point}\d*)?|{point}\d+)(?:[eE][+-]?\d+)?")


_NUMBER = {decimal: _pattern(decimal) for decimal in ".,"}
_TO_PYTHON = {
    ".": str.maketrans("", "", _SPACES + ","),
    ",": str.maketrans(",", ".", _SPACES + "."),
}


def _cleaned(cell: str) -> str:
    return cell.strip().strip("'").translate(_TO_ASCII)


def marks(cell: str) -> str:
    """The decimal marks under which the cell is a number; empty if it is not one."""
    cell = _cleaned(cell)
    return "".join(decimal for decimal, pattern in _NUMBER.items() if pattern.fullmatch(cell))


def _decimal_mark(cells: Sequence[str], delimiter: str | None, where: Callable[[int], str]) -> str:
    doubtful = None
    for index, cell in enumerate(cells):
        if "." in cell or "," in cell:
            if len(fits := marks(cell)) == 1:
                return fits
            if fits and doubtful is None:
                doubtful = index
    if doubtful is None:
        return "."
    # Every mark is followed by three digits. The delimiter says which mark is usual.
    usual = "," if delimiter == ";" else "."
    if usual in cells[doubtful]:
        return usual
    raise ValueError(
        f"{where(doubtful)}: {cells[doubtful]!r} is ambiguous, as its mark may be for decimals or "
        "for thousands. Name the decimal mark with --decimal . or --decimal ,"
    )


def parse(
    cells: Sequence[str], decimal: str | None, delimiter: str | None, where: Callable[[int], str]
) -> np.ndarray:
    """Read every cell as a float; `where(index)` names a cell in an error."""
    decimal = decimal or _decimal_mark(cells, delimiter, where)
    if decimal == "." and _PLAIN.fullmatch("".join(cells)):
        with contextlib.suppress(ValueError):  # The loop below then names the cell.
            values = np.fromiter(map(float, cells), float, len(cells))
            if np.isfinite(values).all():
                return values
    values, bad = np.empty(len(cells)), []
    for index, cell in enumerate(map(_cleaned, cells)):
        fits = _NUMBER[decimal].fullmatch(cell)
        values[index] = value = float(cell.translate(_TO_PYTHON[decimal])) if fits else math.nan
        if not math.isfinite(value):
            bad.append(index)
    if bad:
        cell = cells[bad[0]]
        fault = f"{cell[:60]!r} is not a finite number" if cell.strip() else "the cell is empty"
        if marks(cell) and decimal not in marks(cell):
            fault += f" with the decimal mark {decimal!r} that the file is read with"
        others = "; ".join(where(index) for index in bad[1:4])
        more = f" ({len(bad) - 1:,} more like it, such as {others})" if others else ""
        raise ValueError(f"{where(bad[0])}: {fault}{more}")
    return values

"""Numbers as people type them. One decimal mark holds for all positions in a file."""

import contextlib
import math
import re
from collections.abc import Callable, Sequence

import numpy as np

_SPACES = " \u00a0\u2009\u202f'’"
#: The true minus sign, and the full-width forms of East Asian keyboards.
_TO_ASCII = {ord("−"): ord("-")} | {code + 0xFEE0: code for code in b"0123456789+-.,"}
_PAIR = re.compile(r"(?i)(point)?[ (\[]*-?\d[\d.]*(,\d+)?[,; ]+-?\d[\d.,]*[ )\]]*")
_PIECE = 2048


class Native(str):
    """A number that a workbook or a frame holds as a number. No decimal mark applies to it."""

    __slots__ = ()


def _pattern(decimal: str) -> re.Pattern[str]:
    group, point = re.escape(_SPACES + ("," if decimal == "." else ".")), re.escape(decimal)
    lakhs = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if decimal == "." else ""
    integer = rf"(?:\d+|[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+{lakhs})"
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


def is_pair(cell: str) -> bool:
    return not marks(cell) and bool(_PAIR.fullmatch(cell[:200]))


def evidence(cells: Sequence[str]) -> tuple[str | None, int | None]:
    """The decimal mark that some cell settles; failing that, the first cell that fits both."""
    doubtful = None
    for start in range(0, len(cells), _PIECE):
        piece = cells[start : start + _PIECE]
        if not _may_settle("\n".join(["", *piece, ""]), doubtful is not None):
            continue
        for index, cell in enumerate(piece, start):
            if ("." in cell or "," in cell) and type(cell) is not Native:
                if len(fits := marks(cell)) == 1:
                    return fits, None
                if fits and doubtful is None:
                    doubtful = index
    return None, doubtful


def usual_mark(delimiter: str | None, doubtful: str = "", where: str = "") -> str:
    """The mark that goes with a delimiter, for cells that fit both. `doubtful` is one, if any."""
    mark = "," if delimiter == ";" else "."
    if doubtful and mark not in doubtful:
        raise ValueError(
            f"{where}: {doubtful!r} is ambiguous, as its mark may be for decimals or for "
            "thousands. Name the decimal mark with --decimal . or --decimal ,"
        )
    return mark


def _may_settle(lines: str, doubted: bool) -> bool:
    if "." not in lines and "," not in lines:
        return False
    return not (doubted and re.fullmatch(r"(?:\n-?(?:[1-9]\d?\d?[.,]\d\d\d|\d*))*+", lines))


def _one(cell: str, decimal: str) -> float:
    if type(cell) is Native:
        return float(cell)
    cell = _cleaned(cell)
    fits = _NUMBER[decimal].fullmatch(cell)
    return float(cell.translate(_TO_PYTHON[decimal])) if fits else math.nan


def _piece(cells: Sequence[str], decimal: str) -> np.ndarray:
    plain = f"0123456789eE+- {decimal}".encode()
    if not "".join(cells).encode(errors="replace").translate(None, plain):
        pointed = cells if decimal == "." else [cell.replace(",", ".") for cell in cells]
        with contextlib.suppress(ValueError):  # An empty cell, or spaces between thousands.
            return np.fromiter(map(float, pointed), float, len(cells))
    return np.array([_one(cell, decimal) for cell in cells])


def floats(cells: Sequence[str], decimal: str) -> np.ndarray:
    """Each cell as a float, which is not finite where the cell is not a number."""
    starts = range(0, len(cells) or 1, _PIECE)
    return np.concatenate([_piece(cells[start : start + _PIECE], decimal) for start in starts])


def fault(cell: str, decimal: str) -> str:
    """Why a cell is not a number, and what to do about it."""
    if not cell.strip():
        return "the cell is empty"
    shown = repr(cell[:60])
    if fits := marks(cell):
        other = f" with the decimal mark {decimal!r} that the file is read with"
        return f"{shown} is not a finite number{other * (decimal not in fits)}"
    if re.search(r"\d\s*[°º]|\d\s*[NSEW]$", cell):
        return f"{shown} is not a plain number: write decimal degrees, negative for south and west"
    if is_pair(cell):
        return f"{shown} holds two numbers: split them into two columns, and give --column twice"
    return f"{shown} is not a finite number"


def parse(
    cells: Sequence[str], decimal: str | None, delimiter: str | None, where: Callable[[int], str]
) -> np.ndarray:
    """Read every cell as a float, or refuse one; `where(index)` names it."""
    mark, doubtful = (decimal, None) if decimal else evidence(cells)
    if doubtful is not None:
        mark = usual_mark(delimiter, cells[doubtful], where(doubtful))
    values = floats(cells, mark := mark or ".")
    for index in np.flatnonzero(~np.isfinite(values)).tolist():
        raise ValueError(f"{where(index)}: {fault(cells[index], mark)}")
    return values

"""--check: the differences between recomputed results and the committed ones."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path

from cflp.paper.verdicts.record import Finding

#: Decimals agree within these. Whole numbers, fractions, words and verdicts must be equal.
RELATIVE, ABSOLUTE = 1e-6, 1e-9

_DECIMAL = re.compile(r"-?\d+\.\d+(?:e[+-]?\d+)?|-?\d+e[+-]\d+")


def _same(old: str, new: str) -> bool:
    """Whether two numbers agree, or two texts have the same words and agreeing decimals."""
    if old.isdecimal() and new.isdecimal():
        return old == new
    try:
        return math.isclose(float(old), float(new), rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    except ValueError:
        same_words = _DECIMAL.sub("\0", old) == _DECIMAL.sub("\0", new)
        return same_words and all(map(_same, _DECIMAL.findall(old), _DECIMAL.findall(new)))


def differences(where: str, old: object, new: object) -> Iterator[str]:
    """A line for each difference between two JSON values."""
    if isinstance(old, list) and isinstance(new, list):
        old = {f"item {number}": item for number, item in enumerate(old, 1)}
        new = {f"item {number}": item for number, item in enumerate(new, 1)}
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            if key in old and key in new:
                yield from differences(f"{where}, {key}", old[key], new[key])
            else:
                yield f"{where}, {key}: {'no longer computed' if key in old else 'not committed'}"
    elif old != new and not _same(str(old), str(new)):
        yield f"{where}: committed {old!r}, computed {new!r}"


def _text(content: bytes) -> str:
    """A file's text, with the same line endings whichever system checked it out."""
    return content.decode("utf-8", "replace").replace("\r\n", "\n")


def has_text(path: Path, content: bytes) -> bool:
    return path.exists() and _text(path.read_bytes()) == _text(content)


def _rows(content: bytes) -> dict[str, dict[str, str]]:
    reader = csv.DictReader(io.StringIO(_text(content), newline=""))
    return {f"row {number}": row for number, row in enumerate(reader, 2)}


def figure_differences(committed: Path, files: Mapping[str, bytes], complete: bool) -> list[str]:
    """Tables are compared by their numbers. Images, whose bytes vary by machine, must exist.

    If the `files` are `complete`, a committed figure that is not among them is a difference too.
    """
    found = []
    for name, content in files.items():
        if not (committed / name).exists():
            found.append(f"{name}: not committed")
        elif name.endswith(".csv"):
            found += differences(name, _rows((committed / name).read_bytes()), _rows(content))
    for path in sorted(committed.glob("*")):
        if complete and path.suffix in (".csv", ".pdf", ".png") and path.name not in files:
            found.append(f"{path.name}: no longer computed")
    return found


def finding_differences(recorded: list[Finding], computed: list[Finding]) -> list[str]:
    old = {finding["claim"]: finding for finding in recorded}
    new = {finding["claim"]: finding for finding in computed}
    return list(differences("findings.json", old, new))

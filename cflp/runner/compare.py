"""--check: the differences between recomputed results and the committed ones."""

import csv
import io
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from cflp.paper.verdicts.record import Finding

#: Decimals agree within these. Whole numbers, fractions, words and verdicts must be equal.
RELATIVE, ABSOLUTE = 1e-6, 1e-9

_DECIMAL = re.compile(r"(-?\d+\.\d+(?:e[+-]?\d+)?|-?\d+e[+-]\d+)")


def _same(old: Any, new: Any) -> bool:
    if str(old).isdecimal() and str(new).isdecimal():
        return str(old) == str(new)
    try:
        return math.isclose(float(old), float(new), rel_tol=RELATIVE, abs_tol=ABSOLUTE)
    except (TypeError, ValueError):
        parts = [_DECIMAL.split(str(value)) for value in (old, new)]
        words = parts[0][::2] == parts[1][::2]
        return words and all(map(_same, parts[0][1::2], parts[1][1::2]))


def _differences(where: str, old: Any, new: Any) -> Iterator[str]:
    if isinstance(old, list) and isinstance(new, list):
        old, new = ({f"item {i}": item for i, item in enumerate(v, 1)} for v in (old, new))
    if isinstance(old, dict) and isinstance(new, dict):
        for key in {**old, **new}:
            if key in old and key in new:
                yield from _differences(f"{where}, {key}", old[key], new[key])
            else:
                yield f"{where}, {key}: {'no longer computed' if key in old else 'not committed'}"
    elif old != new and not _same(old, new):
        yield f"{where}: committed {old!r}, computed {new!r}"


def _rows(content: bytes) -> dict[str, Any]:
    reader = csv.DictReader(io.StringIO(content.decode("utf-8", "replace"), newline=""))
    return {f"row {number}": row for number, row in enumerate(reader, 2)}


def figure_differences(committed: Path, files: Mapping[str, bytes], everything: bool) -> list[str]:
    """Tables are compared by their numbers. Images, whose bytes vary by machine, must exist."""
    found = []
    for name, content in files.items():
        if not (committed / name).exists():
            found.append(f"{name}: not committed")
        elif name.endswith(".csv"):
            found += _differences(name, _rows((committed / name).read_bytes()), _rows(content))
    if everything:
        saved = (
            p.name for p in sorted(committed.glob("*")) if p.suffix in (".csv", ".pdf", ".png")
        )
        stale = (name for name in saved if name not in files)
        found += [f"{name}: no longer computed" for name in stale]
    return found


def finding_differences(recorded: list[Finding], computed: list[Finding]) -> list[str]:
    old, new = ({f["claim"]: f for f in findings} for findings in (recorded, computed))
    return list(_differences("findings.json", old, new))

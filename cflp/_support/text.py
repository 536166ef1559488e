"""How results are written out for a reader."""

import html
from fractions import Fraction
from itertools import groupby
from typing import Any


def text(value: Any) -> str:
    """Write numbers and tuples of them compactly; a long run becomes `value ×count`."""
    if isinstance(value, tuple | list):
        parts: list[str] = []
        for item, run in groupby(value):
            count = sum(1 for _ in run)
            parts += [f"{text(item)} ×{count}"] if count > 5 else [text(item)] * count
        return f"({', '.join(parts if len(parts) <= 24 else [*parts[:24], '…'])})"
    if isinstance(value, float) or (isinstance(value, Fraction) and value.denominator > 1000):
        return f"{float(value):.6g}"
    return str(value)


class Described:
    """A result that a notebook shows as its `str`, escaped and wrapped."""

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{html.escape(str(self))}</pre>'

"""How results are written out for a reader."""

import html
from fractions import Fraction
from itertools import groupby

#: More equal neighbours than this are written once, with their count.
_MOST_REPEATS = 5
#: A longer sequence is cut short.
_MOST_ENTRIES = 24


def text(value: object) -> str:
    """Write numbers and tuples of them compactly: (0, 1/2, 1 ×40)."""
    if isinstance(value, tuple | list):
        entries: list[str] = []
        for item, equal_items in groupby(value):
            count = len(list(equal_items))
            entries += [f"{text(item)} ×{count}"] if count > _MOST_REPEATS else [text(item)] * count
        if len(entries) > _MOST_ENTRIES:
            entries = [*entries[:_MOST_ENTRIES], "…"]
        return f"({', '.join(entries)})"
    if isinstance(value, float) or (isinstance(value, Fraction) and value.denominator > 1000):
        return f"{float(value):.6g}"
    return str(value)


class Described:
    """A result that a notebook shows as its `str`, escaped and wrapped."""

    def _repr_html_(self) -> str:
        return f'<pre style="white-space: pre-wrap">{html.escape(str(self))}</pre>'

"""Rows that sum up other rows. A label raises the suspicion, and its place or a sum confirms it.

A label alone cannot: Total is also a chain of petrol stations, and the Somme a part of France.
"""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from cflp.siting.tables.cells import Cells, opening
from cflp.siting.tables.sources import column

#: Words that can mean nothing else, words that usually mean a total, and words that can.
_SURE = (
    "(?:grand|sub|sous)[ -]?tota(?:l|ls|le|al)|(?:zwischen|gesamt|teil)summe|gesamtergebnis"
    "|insgesamt|zusammen|razem|ogółem|celkem|toplam|yhteensä|összesen|итого|всего|σύνολο"
    "|合計|合计|小計|小计|総計|总计|總計|総数|합계|소계"
)
_USUAL = "total(?:s|e|es|en|t)?|totaal|totaux|sum|summe|gesamt|average|mean|mittelwert|durchschnitt"
_POSSIBLE = "suma|summa|soma|somma|somme|moyenne|promedio|ensemble"
#: Each of those words has one of these in it, and they are much faster to look for.
_STEMS = [
    "tota", "sum", "som", "samt", "samm", "razem", "ogół", "celkem", "toplam", "yhteens", "összes",
    "итого", "всего", "σύνολο", "計", "计", "総数", "계", "average", "mean", "mittelw", "schnitt",
    "moyenne", "promedio", "ensemble",
]  # fmt: skip

#: Labels of a closing summary that are also names, and so count only in the last rows.
_SUMMARY = re.compile(
    r"(?:all(?:e| \w+)?|overall|i alt|[σ∑]|avg|median|(?:min|max)(?:imum)?|count|std.*)\W*"
)
_WORD = re.compile(rf"\b(?:{_SURE}|{_USUAL}|{_POSSIBLE})\b")
_CERTAIN = re.compile(rf"\b(?:{_SURE})\b")
_LABEL = re.compile(
    rf"\W*(?:{_USUAL})(?:\W*|\s*[(\[:,–].*| (?:-|of|for|all|g[eé]n[eé]ral|geral|des?|\d+)\b.*)"
    r"|.+\Wtotals?\W*"
)


class Label(NamedTuple):
    text: str
    #: Whether it is its row's first cell. Elsewhere it can be a brand or a category.
    leads: bool


def _has_stem(text: str) -> bool:
    return any(stem in text for stem in _STEMS)


def suspects(rows: Sequence[Cells], columns: Sequence[int]) -> Iterator[tuple[int, Label]]:
    """The rows with a word for a total in one of these columns, and that cell."""
    for cells in (column(rows, index) for index in reversed(columns)):
        text = "\n".join(cells)
        worded = text.encode(errors="replace").strip(b"0123456789.-\n") and _has_stem(text.lower())
        for index in range(0 if worded else max(len(cells) - 8, 0), len(cells)):
            low = (cell := cells[index].strip()).lower()
            if len(cell) < 80 and (
                _SUMMARY.fullmatch(low) or (_has_stem(low) and _WORD.search(low))
            ):
                yield index, Label(cell, cell == opening(rows[index]))


def judge(labels: dict[int, Label], values: np.ndarray) -> tuple[list[int], list[int]]:
    """Of the suspected rows, those that are totals, and those that only look like one."""
    uses = Counter(label.text for label in labels.values())  # A census says "Total" for both sexes.
    order = sorted(index for index, label in labels.items() if 2 * uses[label.text] <= len(values))
    others = np.nan_to_num(values, posinf=0, neginf=0)
    others[order] = 0
    everything = others.sum(axis=0), len(values) - len(order)
    runs = [
        (others[a + 1 : b].sum(axis=0), b - a - 1) for a, b in pairwise([-1, *order, len(values)])
    ]
    totals, lookalikes = [], []
    for place, index in enumerate(order):
        label = labels[index].text.lower()
        worded = bool(_LABEL.fullmatch(label))
        closing = len(values) - index == len(order) - place
        adds_up = any(
            count > 1 and np.any(abs(values[index] - total) < 1e-4 * abs(total))
            for total, count in (runs[place], runs[place + 1], everything)
        )
        sure = adds_up or _CERTAIN.search(label) or (worded and closing and labels[index].leads)
        if sure and (closing or _WORD.search(label)):
            totals.append(index)
        elif worded or closing:
            lookalikes.append(index)
    return totals, lookalikes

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
from cflp.siting.tables.delimited import column

#: Words that always mean a total, words that usually do, and words that sometimes do.
_ALWAYS = (
    "(?:grand|sub|sous)[ -]?tota(?:l|ls|le|al)|(?:zwischen|gesamt|teil)summe|gesamtergebnis"
    "|insgesamt|zusammen|razem|ogółem|celkem|toplam|yhteensä|összesen|итого|всего|σύνολο"
    "|合計|合计|小計|小计|総計|总计|總計|総数|합계|소계"
)
_USUALLY = (
    "total(?:s|e|es|en|t)?|totaal|totaux|sum|summe|gesamt|average|mean|mittelwert|durchschnitt"
)
_SOMETIMES = "suma|summa|soma|somma|somme|moyenne|promedio|ensemble"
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
_TOTAL_WORD = re.compile(rf"\b(?:{_ALWAYS}|{_USUALLY}|{_SOMETIMES})\b")
_SURE_WORD = re.compile(rf"\b(?:{_ALWAYS})\b")
#: A whole label that is worded like a total, such as "Total (all sites)" or "North total".
_TOTAL_LABEL = re.compile(
    rf"\W*(?:{_USUALLY})(?:\W*|\s*[(\[:,–].*| (?:-|of|for|all|g[eé]n[eé]ral|geral|des?|\d+)\b.*)"
    r"|.+\Wtotals?\W*"
)


class Label(NamedTuple):
    text: str
    #: Whether it is its row's first cell. Elsewhere it can be a brand or a category.
    opens_row: bool


def _has_stem(text: str) -> bool:
    return any(stem in text for stem in _STEMS)


def suspects(rows: Sequence[Cells], columns: Sequence[int]) -> Iterator[tuple[int, Label]]:
    """The index of each row with a word for a total in one of these columns, and that cell."""
    for cells in (column(rows, index) for index in reversed(columns)):
        # Without its digits, a column is quicker to search.
        words = "\n".join(cells).encode(errors="replace").translate(None, delete=b"0123456789.- ")
        # With no stem in the whole column, only a closing summary is left to look for.
        start = 0 if _has_stem(words.decode().lower()) else max(len(cells) - 8, 0)
        for index in range(start, len(cells)):
            cell = cells[index].strip()
            lower = cell.lower() if len(cell) < 80 else ""
            if _SUMMARY.fullmatch(lower) or (_has_stem(lower) and _TOTAL_WORD.search(lower)):
                yield index, Label(cell, opens_row=cell == opening(rows[index]))


def judge(labels: dict[int, Label], values: np.ndarray) -> tuple[list[int], list[int]]:
    """Of the suspected rows, those that are totals, and those that only look like one."""
    # A label on most rows is a category: a census says "Total" for both sexes.
    uses = Counter(label.text for label in labels.values())
    suspected = sorted(i for i, label in labels.items() if 2 * uses[label.text] <= len(values))
    finite = np.nan_to_num(values, posinf=0, neginf=0)
    between = [finite[a + 1 : b] for a, b in pairwise([-1, *suspected, len(values)])]
    sums = [(rows.sum(axis=0), len(rows)) for rows in [*between, np.concatenate(between)]]
    totals, lookalikes = [], []
    for place, index in enumerate(suspected):
        label = labels[index].text.lower()
        worded_like_total = bool(_TOTAL_LABEL.fullmatch(label))
        closes_table = len(values) - index == len(suspected) - place  # Only suspects follow it.
        adds_up = any(
            count > 1 and np.any(abs(values[index] - total) < 1e-4 * abs(total))
            for total, count in (sums[place], sums[place + 1], sums[-1])  # Above, below, or all.
        )
        opens_last_row = worded_like_total and closes_table and labels[index].opens_row
        confirmed = adds_up or opens_last_row or _SURE_WORD.search(label)
        if confirmed and (closes_table or _TOTAL_WORD.search(label)):
            totals.append(index)
        elif worded_like_total or closes_table:
            lookalikes.append(index)
    return totals, lookalikes

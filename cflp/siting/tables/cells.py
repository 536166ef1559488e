"""What a cell or a line looks like: the vocabulary from which a table's structure is judged."""

import re
import unicodedata
from enum import Enum
from functools import lru_cache

from cflp.siting.tables.numbers import fitting_marks

#: A row's cells, as text.
Cells = list[str]
#: NUMBER_LIKE is a date, a pair, or a number with something attached, such as "5km".
#: MISSING is a sign for a missing value, such as "n/a". Any other cell with words is TEXT.
Kind = Enum("Kind", "EMPTY NUMBER NUMBER_LIKE MISSING TEXT")
#: The kinds of cell that count as a *value*, as opposed to text.
VALUES = (Kind.NUMBER, Kind.NUMBER_LIKE)

_MISSING = re.compile(
    r"[-–—.…?:*/]+|[+-]?(nan|inf(inity)?)|<?n[./]?[ad]\.?>?|nat|null|none|nil|unknown|missing|tbd"
    r"|k\. ?a\.|s[./]d\.?|\\n|#(n/a|div/0!|value!|ref!|name\?|num!|null!|nv|wert!|spill!|calc!)",
    re.IGNORECASE,
)
#: Digits with up to three letters after them; a word and a decimal, as in "km 1.5"; or a point.
_NUMBER_LIKE = re.compile(
    r"[\W_]*\d[\W\d]*(?:[^\W\d][\W\d]*){0,3}|[^\W\d]+\.? \d+\.\d+|POINT ?\(.*"
)
#: Text all the same: "#2", "1st" or "2020Q1".
_NAME_WITH_DIGITS = re.compile(r"#.*|\d+(?:st|nd|rd|th)|\d{4}[ -]?[QH]\d")

#: Usual names for a column of text. Those of the first kind are never themselves a row's name.
SURE_LABELS = {"name", "names", "id", "code", "label", "country", "nombre", "naam", "nazwa"}
_LABELS = SURE_LABELS | set(
    """no nr site station place city town village county state region district area location
    municipality province entity geo ort stadt gemeinde kreis land bezeichnung nom ville commune
    pays nome ciudad cidade municipio comune название город""".split()  # noqa: SIM905
)
#: Usual words in the name of a column of numbers.
_MEASURES = set(
    """x y z km mile miles milepost mp position pos distance dist value lat lon long lng latitude
    longitude east north easting northing pop population weight count demand elevation height year
    date time age score index entfernung einwohner breite länge latitud longitud""".split()  # noqa: SIM905
)
_UNIT = re.compile(
    r"[(\[].*[)\]]|in .*|°.?|%|[kcm]?m|mi|ft|(kilo)?met(er|re)s?|miles|feet|(decimal.)?deg.*|dd"
    r"|units?|einheit|grad|utc|persons?|people|anzahl|number|numeric|float\d*|double|int(eger)?\d*|\d+[sdn]",
    re.IGNORECASE,
)

_PROSE = re.compile(r"[:=] | (?:of|the|for|and|with|der|und|von|des|les) ")

COMMENT = re.compile(r"#|//|%")
#: How a line that speaks about a table begins.
ABOUT = re.compile(
    r"(?:(?:data )?sources?|notes?|footnotes?|quellen?|anmerkung(?:en)?|stand|fuentes?|fontes?"
    r"|notas?|bron|источник|generated|created|updated|last updated?|retrieved) ?:|©|copyright ",
    re.IGNORECASE,
)
#: A line that is drawn with dashes, or a Markdown fence.
_RULE = re.compile(r"[-=_+:| ]*[-=_]{3}[-=_+:| ]*|```\w*")


@lru_cache(maxsize=4096)
def _cached_kind(cell: str) -> Kind:
    if not cell:
        return Kind.EMPTY
    if fitting_marks(cell):
        return Kind.NUMBER
    if _MISSING.fullmatch(cell):
        return Kind.MISSING
    if _NUMBER_LIKE.fullmatch(cell) and not _NAME_WITH_DIGITS.fullmatch(cell):
        return Kind.NUMBER_LIKE
    return Kind.TEXT


def kind(cell: str) -> Kind:
    return _cached_kind(cell.strip()[:60])


def key(name: str) -> str:
    """A column's name without case, quotes, spaces or underscores."""
    return re.sub(r"[\s_'\"\ufeff\u200b]", "", unicodedata.normalize("NFKC", name)).casefold()


def _words(cell: str) -> set[str]:
    """The words of a short name. A longer text has none."""
    words = re.findall(r"[^\W\d_]+", cell[:60].casefold())
    return set(words) if len(words) <= 3 else set()


def is_label(cell: str) -> bool:
    """Whether the cell is a usual name for a column of text."""
    return key(cell[:60]) in _LABELS or _words(cell) in ({"country", "name"}, {"country", "code"})


def is_measure(cell: str) -> bool:
    """Whether the cell is a usual name for a column of numbers."""
    return is_label(cell) or bool(_words(cell) & _MEASURES)


def is_prose(cells: Cells, spaced: bool = False) -> bool:
    """Whether the line reads like a sentence or a setting. If `spaced`, each cell is one word."""
    if _PROSE.search(" ".join(cells[:100])):
        return True
    return any(cell.endswith((",", ";")) if spaced else len(cell.split()) > 3 for cell in cells)


def is_unit(cell: str) -> bool:
    return bool(_UNIT.fullmatch(cell.strip()))


def is_year(cell: str) -> bool:
    return bool(re.fullmatch(r"(18|19|20|21)\d\d([^\d.,].*)?", cell.strip()))


def pattern(cell: str) -> str:
    """The cell's pattern of capitals, small letters and digits: "Site 12" gives "Aa 9"."""
    signs = ("A" if c.isupper() else "a" if c.isalpha() else c for c in cell.strip()[:60])
    return re.sub(r"(.)\1+", r"\1", re.sub(r"\d", "9", "".join(signs)))


def cell_at(cells: Cells, index: int) -> str:
    """A row's cell, which is empty if the row is too short."""
    return cells[index] if index < len(cells) else ""


def filled_width(cells: Cells) -> int:
    """The number of cells up to the last that is not empty."""
    return next((i + 1 for i in reversed(range(len(cells))) if cells[i].strip()), 0)


def opening(cells: Cells) -> str:
    """The first cell that is not empty."""
    return next((cell.strip() for cell in cells if cell.strip()), "")


def is_comment(cells: Cells) -> bool:
    return bool(COMMENT.match(start := opening(cells))) and not _MISSING.fullmatch(start)


def is_rule(cells: Cells) -> bool:
    return bool(_RULE.fullmatch(" ".join(cells)[:200]))

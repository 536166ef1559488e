"""The ways to read a file as rows of text: by sheet, or by encoding and delimiter."""

import codecs
import re
from collections.abc import Iterator, Sequence
from itertools import compress
from pathlib import Path

import numpy as np

from cflp.siting.tables.cells import Cells
from cflp.siting.tables.decoding import encodings
from cflp.siting.tables.delimited import DELIMITERS, SPACES, UNDIVIDED, Text, in_batches
from cflp.siting.tables.grids import Frame, Sheet, is_workbook, sheets
from cflp.siting.tables.rows import MAX_LINES, RowRanges

#: The limit on a file, and on a workbook once unzipped.
MAX_BYTES = 500_000_000

#: Rows of text cells, as a file or a frame has them. Each kind has `notes`, `row_text`, and a
#: `delimiter`, which is None except for text.
Source = Text | Sheet | Frame
#: Some rows' numbers, and their cells.
Block = tuple[np.ndarray, Sequence[Cells]]

_EXPORT = "export its points as CSV, with a column for each coordinate"
#: How other kinds of file begin, and what to do with them.
_NOT_TABLES = {
    rb'(?s)\{\s*".*?"(Feature|FeatureCollection|coordinates)"': f"GeoJSON: {_EXPORT}",
    rb'\{\s*"[^"\n]*"\s*:|\[\s*[\[{]|\[[-+.,\deE\s]+\]?\s*$': f"JSON: {_EXPORT}",
    rb"(?i)<(!doctype html|html)": "a web page: download the raw file, or save its table as CSV",
    rb"(?i)<(\?xml|kml|gpx)": f"XML, such as KML or GPX: {_EXPORT}",
    rb"\x00\x00\x27\x0a|SQLite format 3|PAR1\x15": f"a shapefile, a database or Parquet: {_EXPORT}",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf": "compressed: unpack it first",
    rb"%PDF-": "a PDF: copy its table into a spreadsheet",
    rb"version \S+git-lfs": "a Git LFS pointer: fetch the data with git lfs pull",
}
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": SPACES}


def blocks(source: Source, forgiven: RowRanges) -> Iterator[Block]:
    """Every row, empty ones included. Only the `forgiven` rows may have broken quotes."""
    last = 0
    for rows in source.batches(forgiven) if isinstance(source, Text) else in_batches(source.rows()):
        first, last = last + 1, last + len(rows)
        if last > MAX_LINES:
            raise ValueError(f"the file has more than {MAX_LINES:,} lines, which is the limit")
        yield np.arange(first, last + 1), rows


def remaining(block: Block, start: int, dropped: RowRanges) -> Block:
    """The block's rows from row `start` on, without the dropped ones."""
    numbers, rows = block
    stay = (numbers >= start) & ~dropped.holds(numbers)
    if stay.all():
        return block
    return numbers[stay], list(compress(rows, stay)) if stay.any() else []


def _check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise ValueError(f"the file holds {size:,} bytes: the limit is {MAX_BYTES:,}")


def load(file: Path | bytes) -> bytes:
    if isinstance(file, Path):
        _check_size(file.stat().st_size)
        with file.open("rb") as stream:  # A pipe has no size, so the read is bounded too.
            file = stream.read(MAX_BYTES + 1)
    _check_size(len(file))
    return file


def _as_delimiter(given: str) -> str:
    delimiter = _DELIMITER_NAMES.get(given, given)
    if not (isinstance(delimiter, str) and re.fullmatch(r'[^"\r\n\0\d]', delimiter)):
        raise ValueError(
            f"--delimiter is {given!r}: give tab, space, or one character that is not a quote, "
            "a digit or a line end"
        )
    return delimiter


def readings(
    data: bytes, encoding: str | None, sheet: str | None, delimiter: str | None, dropped: RowRanges
) -> Iterator[Sequence[Source]]:
    """Groups of rival sources: a workbook's sheets, or for each encoding the delimiters."""
    if is_workbook(data):
        if delimiter is not None:
            raise ValueError(f"--delimiter is {delimiter!r}, but the file is a workbook")
        yield sheets(data, sheet, _check_size)
        return
    if sheet is not None:
        raise ValueError(f"--sheet is {sheet!r}, but the file is not a workbook")
    start = data[:4096].removeprefix(codecs.BOM_UTF8).lstrip()
    for pattern, what in _NOT_TABLES.items():
        if re.match(pattern, start) and not dropped.holds(1):
            raise ValueError(f"the file is not a table, but {what}")
    if b"\0" not in start:
        data = data.removesuffix(b"\x1a")  # The DOS end-of-file mark.
    for name, guessed, stray in encodings(data, encoding, dropped):
        if delimiter is None:
            signs = [sign for sign in DELIMITERS if sign not in ",;|\t" or sign.encode() in data]
        else:
            sign = _as_delimiter(delimiter)
            signs = [sign if Text(data, name, sign).has_delimiter() else UNDIVIDED]
        yield [Text(data, name, sign, guessed, stray) for sign in signs]

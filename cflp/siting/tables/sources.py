"""A file's bytes as rows of text, by encoding and delimiter, or by sheet."""

import codecs
import csv
import io
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import islice
from operator import itemgetter
from pathlib import Path
from typing import Any

import numpy as np

from cflp.siting.tables.cells import Cells, is_comment
from cflp.siting.tables.grids import Frame, Sheet, Sideways, is_workbook, sheets

#: The limit on a file, and on a workbook once unzipped.
MAX_BYTES = 500_000_000

BATCH = 512

#: Any run of spaces or tabs; a run of at least two spaces, or a tab; and no delimiter at all.
SPACES, GAPS, UNDIVIDED = " ", "  ", "\x1f"
#: Of two delimiters that fit a file equally well, the earlier wins.
DELIMITERS = ("\t", ";", "|", ",", SPACES, GAPS, UNDIVIDED)

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "mac_roman"]
_EXPORT = "export its points as CSV, with a column for each coordinate"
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


def _as_cp1252(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("cflp.stray", _as_cp1252)


@dataclass(frozen=True)
class Even(Sequence[Cells]):
    """Rows of one width in a single list, which spares a large file a list for each row."""

    cells: Cells
    width: int

    def __len__(self) -> int:
        return len(self.cells) // self.width

    def __getitem__(self, index: Any) -> Any:
        rows = range(len(self))[index]
        if isinstance(rows, int):
            return self.cells[rows * self.width : (rows + 1) * self.width]
        if len(rows) == len(self):
            return self
        return Even(self.cells[rows.start * self.width : rows.stop * self.width], self.width)

    def __iter__(self) -> Iterator[Cells]:
        return map(list, zip(*[iter(self.cells)] * self.width, strict=True))


def column(rows: Sequence[Cells], index: int) -> Cells:
    if isinstance(rows, Even):
        return rows.cells[index :: rows.width]
    return list(map(itemgetter(index), rows))


def widths(rows: Sequence[Cells]) -> set[int]:
    return {rows.width} if isinstance(rows, Even) else set(map(len, rows))


def in_batches(rows: Iterator[Cells], size: int) -> Iterator[list[Cells]]:
    """The rows, `size` at a time. A cell may be as long as a file."""
    while True:
        usual = csv.field_size_limit(MAX_BYTES)
        try:
            batch = list(islice(rows, size))
        finally:
            csv.field_size_limit(usual)
        if not batch:
            return
        yield batch


@dataclass(frozen=True)
class Text:
    data: bytes
    encoding: str
    delimiter: str
    guessed: bool = False
    #: Whether some bytes are not of this encoding.
    stray: bool = False

    @property
    def notes(self) -> tuple[str, ...]:
        if self.guessed:
            return (f"The text was read as {self.encoding}, a guess; --encoding sets it.",)
        if not self.stray:
            return ()
        before, *rest = re.split("[\udc80-\udcff]", self.data.decode("utf-8", "surrogateescape"))
        line = before.count("\n") + 1
        return (
            f"Bytes that are not UTF-8 were read as cp1252: {len(rest):,}, from line {line} on.",
        )

    def _open(self) -> io.TextIOWrapper:
        return io.TextIOWrapper(io.BytesIO(self.data), self.encoding, "cflp.stray", newline="")

    def batches(self) -> Iterator[Sequence[Cells]]:
        """The same rows as `rows`, many at a time."""
        stream, done = self._open(), 0
        while text := stream.read(1 << 16) + stream.readline():
            try:
                found = self._piece(text)
            except csv.Error:  # A quote runs past this piece, or is at fault.
                yield from in_batches(islice(self.rows(), done, None), BATCH)
                return
            done += sum(map(len, found))
            yield from found

    def _piece(self, text: str) -> Sequence[Sequence[Cells]]:
        unix = text.replace("\r\n", "\n") if "\r" in text else text
        if even := self._even(unix.removesuffix("\n") + "\n"):
            return [even]
        return list(in_batches(self._reader(self._tidied(io.StringIO(text, newline=""))), BATCH))

    def _even(self, text: str) -> Even | None:
        """Whole lines, if all have as many cells, and quotes only wrap cells that need none."""
        awkward = ["\r", *(["\t", " \n"] if self.delimiter == SPACES else [])]
        if self.delimiter == GAPS or any(sign in text for sign in awkward):
            return None
        signs = np.frombuffer(text.encode(), np.uint8)
        ends = np.flatnonzero((signs == ord(self.delimiter)) | (signs == 10))
        breaks = np.flatnonzero(signs[ends] == 10)
        width, starts = int(breaks[0]) + 1, np.append(0, ends[:-1] + 1)
        if (np.diff(breaks) != width).any() or (signs[starts] == 32).any():
            return None
        if '"' in text:
            wrapped = (signs[starts] == 34) & (signs[ends - 1] == 34) & (ends - starts > 1)
            if 2 * wrapped.sum() != text.count('"'):
                return None
            text = text.replace('"', "")
        return Even(text[:-1].replace("\n", self.delimiter).split(self.delimiter), width)

    def _tidied(self, lines: Iterator[str]) -> Iterator[str]:
        if self.delimiter == GAPS:
            return (re.sub(r"[ \t]{2,}", "\t", line.strip()) for line in lines)
        if self.delimiter == SPACES:
            return (line.strip().replace("\t", " ") for line in lines)
        return lines

    def rows(self) -> Iterator[Cells]:
        """A quote that closes early is forgiven. One that swallows other rows is not."""
        taken: list[str] = []

        def watched() -> Iterator[str]:
            for line in self._tidied(self._open()):
                taken.append(line)
                yield line

        reader, number = self._reader(watched()), 0
        while True:
            taken.clear()
            try:
                rows = [next(reader)]
            except StopIteration:
                return
            except csv.Error as error:
                prose = self.delimiter in (SPACES, GAPS) or is_comment(taken)
                if not prose and (len(taken) > 1 or taken[0].count('"') % 2):
                    fault = f"row {number + 1} is not valid CSV; check its quotes ({error})"
                    raise ValueError(fault) from None
                rows = [next(self._reader(iter([line]), strict=False)) for line in taken]
            number += len(rows)
            yield from rows

    def _reader(self, lines: Iterator[str], strict: bool = True) -> Iterator[Cells]:
        delimiter = "\t" if self.delimiter == GAPS else self.delimiter
        return csv.reader(lines, delimiter=delimiter, skipinitialspace=True, strict=strict)


#: Each has `rows()`, empty ones included, `notes`, and a `delimiter` unless it comes divided.
Source = Text | Sheet | Frame | Sideways


def batches(source: Source) -> Iterator[Sequence[Cells]]:
    return source.batches() if isinstance(source, Text) else in_batches(source.rows(), BATCH)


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


def _decodes(data: bytes, encoding: str) -> bool:
    decoder = codecs.getincrementaldecoder(encoding)()
    try:
        pieces = (data[start : start + (1 << 20)] for start in range(0, len(data), 1 << 20))
        return all("\0" not in decoder.decode(p) for p in pieces) and not decoder.decode(b"", True)
    except UnicodeError:
        return False


def _mostly_utf8(data: bytes) -> bool:
    """Whether the bytes that are not UTF-8 are no more than the accented letters that are."""
    valid = data.decode("utf-8", "ignore")
    return len(data) - len(valid.encode()) <= len(valid) - len(valid.encode("ascii", "ignore"))


def _guesses(data: bytes) -> Iterator[str]:
    from charset_normalizer import from_bytes

    # Short files fit many code pages; then the commonest goes first.
    matches = from_bytes(data[: 1 << 20], cp_isolation=_CODE_PAGES)
    likely = [name for match in matches for name in match.could_be_from_charset]
    likely.sort(key=lambda name: name != "cp1252")
    return (name for name in dict.fromkeys([*likely, *_CODE_PAGES]) if _decodes(data, name))


def _encodings(data: bytes, chosen: str | None) -> Iterator[tuple[str, bool, bool]]:
    """Encodings that fit, likeliest first; whether each is a guess, and leaves stray bytes."""
    if chosen:
        try:
            "".encode(chosen)
        except LookupError:
            raise ValueError(f"encoding {chosen!r} is unknown: try one like cp1252") from None
    marked = data.startswith(codecs.BOM_UTF8)
    wide = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if not marked and (encoding := wide or chosen):
        if not _decodes(data, encoding):
            raise ValueError(f"the file is not valid {encoding} text")
        yield encoding, False, False
    elif b"\0" in data:
        even, odd = (data[start:4096:2].count(0) for start in (0, 1))
        wide = "utf-16-be" if even > odd else "utf-16-le"
        if max(even, odd) < len(data[:4096]) // 8 or not _decodes(data, wide):
            line = data.count(b"\n", 0, data.index(0)) + 1
            raise ValueError(f"the file is neither text nor a workbook: line {line} has a NUL byte")
        yield wide, False, False
    elif _decodes(data, "utf-8"):
        yield "utf-8-sig", False, False
    else:
        if marked or _mostly_utf8(data):
            yield "utf-8-sig", False, True
        yield from ((name, True, False) for name in _guesses(data))


def readings(data: bytes, encoding: str | None, sheet: str | None) -> Iterator[list[Source]]:
    """Groups of rival readings: a workbook's sheets, or the delimiters of one encoding."""
    if is_workbook(data):
        yield [*sheets(data, sheet, _check_size)]
        return
    if sheet is not None:
        raise ValueError(f"sheet is {sheet!r}, but the file is not a workbook")
    start = data[:4096].removeprefix(codecs.BOM_UTF8).lstrip()
    for pattern, what in _NOT_TABLES.items():
        if re.match(pattern, start):
            raise ValueError(f"the file is not a table, but {what}")
    if b"\0" not in start:
        data = data.removesuffix(b"\x1a")  # The DOS end-of-file mark.
    used = [d for d in DELIMITERS if d not in ",;|\t" or d.encode() in data]
    for name, guessed, stray in _encodings(data, encoding):
        yield [Text(data, name, delimiter, guessed, stray) for delimiter in used]

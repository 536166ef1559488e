"""The ways to read a file's bytes as rows of text: by encoding and delimiter, or by sheet."""

import codecs
import csv
import io
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

#: The limit on a file, and on a workbook once unzipped.
MAX_BYTES = 500_000_000

_DELIMITERS = ",;\t| "
_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "mac_roman"]


@dataclass(frozen=True)
class Text:
    data: bytes
    encoding: str
    delimiter: str
    guessed: bool

    def rows(self) -> Iterator[list[str]]:
        stream = io.TextIOWrapper(io.BytesIO(self.data), self.encoding, newline="")
        lines: Iterator[str] = iter(stream)
        if self.delimiter == " ":
            lines = (line.strip() for line in lines)
        done = 0
        try:
            for row in csv.reader(
                lines, delimiter=self.delimiter, skipinitialspace=True, strict=True
            ):
                done += 1
                yield row
        except csv.Error as error:
            raise ValueError(
                f"row {done + 1} is not valid CSV; check its quotes ({error})"
            ) from None


@dataclass(frozen=True)
class Sheet:
    book: Any
    name: str

    @cached_property
    def _cells(self) -> Any:
        return self.book.get_sheet_by_name(self.name)

    def rows(self) -> Iterator[list[str]]:
        if self._cells.height:
            for row in self._cells.iter_rows():
                yield [str(c).removesuffix(".0") if type(c) is float else str(c) for c in row]


Source = Text | Sheet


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


def _encodings(data: bytes, chosen: str | None) -> Iterator[tuple[str, bool]]:
    """Encodings that fit the bytes, likeliest first, and whether each is a guess."""
    marked = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    if chosen:
        try:
            "".encode(chosen)
        except LookupError:
            raise ValueError(f"encoding {chosen!r} is unknown: try one like cp1252") from None
    if encoding := marked or chosen:
        if not _decodes(data, encoding):
            raise ValueError(f"the file is not valid {encoding} text")
        yield encoding, False
    elif b"\0" in data:
        even, odd = (data[start:4096:2].count(0) for start in (0, 1))
        wide = "utf-16-be" if even > odd else "utf-16-le"
        if max(even, odd) < len(data[:4096]) // 8 or not _decodes(data, wide):
            line = data.count(b"\n", 0, data.index(0)) + 1
            raise ValueError(f"the file is neither text nor a workbook: line {line} has a NUL byte")
        yield wide, False
    elif _decodes(data, "utf-8"):
        yield "utf-8", False
    else:
        from charset_normalizer import from_bytes

        # Short files fit many code pages; then the commonest goes first.
        matches = from_bytes(data[: 1 << 20], cp_isolation=_CODE_PAGES)
        likely = [name for match in matches for name in match.could_be_from_charset]
        likely.sort(key=lambda name: name != "cp1252")
        names = dict.fromkeys([*likely, *_CODE_PAGES])
        yield from ((name, True) for name in names if _decodes(data, name))


def _sheets(data: bytes, chosen: str | None) -> list[Source]:
    from python_calamine import CalamineError, CalamineWorkbook

    try:
        if data.startswith(b"PK"):
            _check_size(
                sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(data)).infolist())
            )
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        if chosen is not None and chosen not in book.sheet_names:
            raise ValueError(f"there is no sheet {chosen!r}: the sheets are {book.sheet_names}")
        sheets = [Sheet(book, name) for name in book.sheet_names if chosen in (None, name)]
        return [sheet for sheet in sheets if next(sheet.rows(), None) is not None]
    except (CalamineError, zipfile.BadZipFile) as error:
        raise ValueError(f"the file is not a readable workbook: {error}") from None


def readings(data: bytes, encoding: str | None, sheet: str | None) -> Iterator[list[Source]]:
    """Groups of rival readings: a workbook's sheets, or the delimiters of one encoding."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        yield _sheets(data, sheet)
        return
    if sheet is not None:
        raise ValueError(f"sheet is {sheet!r}, but the file is not a workbook")
    data = data.removesuffix(b"\x1a") if b"\0" not in data[:4096] else data  # DOS end-of-file mark
    for name, guessed in _encodings(data, encoding):
        yield [Text(data, name, delimiter, guessed) for delimiter in _DELIMITERS]

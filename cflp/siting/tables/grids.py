"""Sources whose cells come already divided: workbooks, data frames, and one line of numbers."""

import io
import math
import re
import warnings
import zipfile
import zlib
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from typing import Any

import numpy as np

from cflp.siting.tables.cells import Cells
from cflp.siting.tables.numbers import Native

#: The limit on the cells of a sheet, counting the empty ones left of each row's last.
MAX_CELLS = 50_000_000
#: Calamine holds a sheet's whole rectangle. It may be this much larger than the cells in use.
_SPARE_CELLS = 2_000_000
#: Calamine panics on a date this far below zero.
_ANCIENT = re.compile(rb"v>-(?:\d{11}|[\d.]+[eE]\+?\d\d)")
_UNCOMPUTED = re.compile(
    rb'<c r="(\w+)"(?![^>]*"str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def _cell(value: Any) -> str:
    if isinstance(value, float | np.floating) and math.isfinite(value):
        return Native(str(value).removesuffix(".0"))
    return "" if value is None else str(value)


def is_workbook(data: bytes) -> bool:
    return data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0"))


def _needs_care(sheet: bytes) -> bool:
    """Whether an xlsx sheet has error cells, which calamine drops, or a cell far out."""
    if b' t="e"' in sheet or _ANCIENT.search(sheet):
        return True
    last = re.search(rb' r="(\d+)"', sheet[max(sheet.rfind(b"<row "), sheet.rfind(b":row "), 0) :])
    letters = max(set(re.findall(rb' r="([A-Z]{2,3})\d', sheet)), key=_column, default=b"Z")
    return bool(last and int(last[1]) * _column(letters) > _SPARE_CELLS + len(sheet))


def _column(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _from_column_a(sheet: Any) -> Iterator[list[Any]]:
    """A calamine sheet's rows, with the empty columns that it leaves off their left."""
    for row in sheet.iter_rows() if sheet.height else ():
        yield [None] * (sheet.end[1] + 1 - len(row)) + row


@dataclass(frozen=True)
class _Book:
    """Calamine is fast and reads every format. Openpyxl streams an xlsx, and hides nothing."""

    data: bytes
    careful: bool

    def __reduce__(self) -> tuple[Any, ...]:
        return _Book, (self.data, self.careful)

    @cached_property
    def fast(self) -> Any:
        from python_calamine import CalamineWorkbook

        return CalamineWorkbook.from_filelike(io.BytesIO(self.data))

    @cached_property
    def _streamed(self) -> Any:
        from openpyxl import load_workbook

        with warnings.catch_warnings(action="ignore"):
            return load_workbook(io.BytesIO(self.data), read_only=True, data_only=True)

    @cached_property
    def _loaded(self) -> dict[str, Any]:
        return {}

    def values(self, name: str) -> Iterator[Any]:
        done = 0
        if not self.careful:
            if name not in self._loaded:
                self._loaded.clear()
                self._loaded[name] = self.fast.get_sheet_by_name(name)
            try:
                for row in _from_column_a(self._loaded[name]):
                    yield row
                    done += 1
                return
            except OverflowError:  # A date or a duration that Python cannot hold.
                pass
        sheet = self._streamed[name]
        if hasattr(sheet, "reset_dimensions"):  # A chart has no cells.
            sheet.reset_dimensions()
            rows = islice(sheet.values, done, None)
            while True:
                with warnings.catch_warnings(action="ignore"):
                    batch = list(islice(rows, 256))
                if not batch:
                    return
                yield from batch


def _unreadable(error: Exception) -> ValueError:
    return ValueError(f"the file is not a readable workbook: {error}")


@dataclass(frozen=True)
class Sheet:
    #: From `sheets`, or a calamine workbook.
    book: Any
    name: str
    notes: tuple[str, ...] = ()
    delimiter = None

    def rows(self) -> Iterator[Cells]:
        book, name, cells = self.book, self.name, 0
        try:
            own = isinstance(book, _Book)
            for row in book.values(name) if own else _from_column_a(book.get_sheet_by_name(name)):
                if (cells := cells + len(row)) > MAX_CELLS:
                    break
                yield list(map(_cell, row))
        except Exception as error:  # The libraries raise many kinds for a damaged file.
            raise _unreadable(error) from None
        if cells > MAX_CELLS:
            raise ValueError(f"sheet {self.name!r} spans more than {MAX_CELLS:,} cells, the limit")


def sheets(data: bytes, chosen: str | None, check_size: Callable[[int], None]) -> list[Sheet]:
    """A workbook's sheets, or the chosen one. Its unzipped size is checked before it is read."""
    from python_calamine import CalamineError

    careful, blank = False, list[bytes]()
    try:
        if data.startswith(b"PK"):
            archive = zipfile.ZipFile(io.BytesIO(data))
            check_size(sum(part.file_size for part in archive.infolist()))
            parts = archive.namelist()
            if not {"[Content_Types].xml", "content.xml"} & set(parts):
                raise ValueError(f"the file is a zip archive of {parts[:5]}: unpack it first")
            for part in filter(re.compile(r"xl/worksheets/[^/]+\.xml").fullmatch, parts):
                sheet = archive.read(part)
                careful = careful or _needs_care(sheet)
                blank += _UNCOMPUTED.findall(sheet) if b"<f" in sheet else []
        book = _Book(data, careful)
        names = book.fast.sheet_names
    except (CalamineError, zipfile.BadZipFile, zlib.error) as error:
        raise _unreadable(error) from None
    if chosen is not None and chosen not in names:
        raise ValueError(f"there is no sheet {chosen!r}: the sheets are {names}")
    note = (
        f"Formulas with no saved value count as empty: {len(blank):,}, such as "
        f"{b', '.join(blank[:5]).decode()}. Saving the workbook in a spreadsheet computes them."
    )
    notes = (note,) * bool(blank)
    if chosen is not None or len(names) == 1:
        return [Sheet(book, chosen or names[0], notes)]
    which = "The sheet {!r} was read; --sheet chooses another."
    return [Sheet(book, name, (which.format(name), *notes)) for name in names]


@dataclass(frozen=True)
class Frame:
    """A pandas frame, numbered like the file it would write: the names are row 1."""

    frame: Any
    delimiter, notes = None, ()

    def rows(self) -> Iterator[Cells]:
        names = (name if isinstance(name, tuple) else (name,) for name in self.frame.columns)
        yield [" ".join(map(str, name)).strip() for name in names]
        # An array's own scalars keep a float32 short.
        columns = (c.to_numpy() if c.dtype == "float32" else c for _, c in self.frame.items())
        for row in zip(*columns, strict=True):
            yield ["None" if value is None else _cell(value) for value in row]


@dataclass(frozen=True)
class Sideways:
    """A file's only line, stood on end."""

    cells: Cells
    number: int
    notes: tuple[str, ...]
    delimiter = None

    def rows(self) -> Iterator[Cells]:
        return ([cell] for cell in self.cells)

"""What calamine does not tell about a workbook, found by a quick look at its XML."""

import html
import re
from collections.abc import Iterator
from xml.etree import ElementTree
from zipfile import ZipFile

from cflp.siting.tables.rows import MAX_LINES

#: Calamine holds a sheet's whole rectangle. It may be this much larger than the cells in use.
_SPARE_CELLS = 2_000_000
#: Calamine panics on a date this far below zero.
_HUGE_NEGATIVE_NUMBER = re.compile(rb"v>-(?:\d{11}|[\d.]+[eE]\+?\d\d)")
_HIDDEN_ROW = re.compile(rb'row(?=[^<>]* hidden="(?:1|true)")(?: [^<>]*)? r="(\d+)"')
_FORMULA_WITHOUT_VALUE = re.compile(
    rb'<c r="(\w+)"(?![^>]*"str")[^>]*><f[^<]*(?:</f>)?(?:<v ?/>|<v></v>)?</c>'
)


def xlsx_sheets(archive: ZipFile) -> Iterator[tuple[str, bytes]]:
    """Each sheet's name and XML. Other kinds of workbook have none."""
    if "xl/workbook.xml" not in archive.namelist():
        return
    links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
    targets = {link.get("Id"): link.get("Target", "") for link in links}
    for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(".//{*}sheet"):
        link = next((value for name, value in sheet.items() if name.endswith("}id")), None)
        part = "xl/" + targets.get(link, "").lstrip("/").removeprefix("xl/")
        if part in archive.namelist():
            yield sheet.get("name", ""), archive.read(part)


def _column_number(letters: bytes) -> int:
    """1 for A, 27 for AA."""
    return sum((code - ord("A") + 1) * 26**place for place, code in enumerate(reversed(letters)))


def defeats_calamine(sheet: bytes) -> bool:
    """Whether an xlsx sheet has error cells, which calamine drops, or a cell too far out."""
    if b' t="e"' in sheet or _HUGE_NEGATIVE_NUMBER.search(sheet):
        return True
    last_row = sheet[max(sheet.rfind(b"<row "), sheet.rfind(b":row "), 0) :]
    height = re.search(rb' r="(\d+)"', last_row)
    width = max(map(_column_number, set(re.findall(rb' r="([A-Z]{2,3})\d', sheet))), default=26)
    return bool(height and int(height[1]) * width > _SPARE_CELLS + len(sheet))


def formulas_without_value(sheet: bytes) -> list[str]:
    """The cells of an xlsx sheet, such as "B5", whose formula was never computed."""
    cells = _FORMULA_WITHOUT_VALUE.findall(sheet) if b"<f" in sheet else []
    return [cell.decode() for cell in cells]


def hidden_xlsx_rows(sheet: bytes) -> list[int]:
    """The rows of an xlsx sheet that a filter or a user has hidden."""
    return list(map(int, _HIDDEN_ROW.findall(sheet))) if b" hidden=" in sheet else []


def hidden_ods_rows(content: bytes) -> Iterator[tuple[str, list[int]]]:
    """Each sheet of an ods workbook, and its hidden rows. There, one tag can stand for many."""
    for sheet in content.split(b"<table:table ")[1:] if b"table:visibility" in content else []:
        name = b"".join(re.findall(rb'^[^>]*table:name="([^"]*)"', sheet))
        hidden, row = list[int](), 1
        for tag in re.findall(rb"<table:table-row[ />][^<]*", sheet):
            repeats = re.search(rb'number-rows-repeated="(\d+)"', tag)
            next_row = min(row + (int(repeats[1]) if repeats else 1), MAX_LINES)
            if re.search(rb'visibility="(?:filter|collapse)"', tag):
                hidden += range(row, next_row)
            row = next_row
        yield html.unescape(name.decode(errors="replace")), hidden

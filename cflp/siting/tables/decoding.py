"""The encodings in which a file's bytes can be text, the likeliest first."""

import codecs
import io
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from cflp.siting.tables.rows import RowRanges

_BYTE_ORDER_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "mac_roman"]
_MEBIBYTE = 1 << 20


class Encoding(NamedTuple):
    name: str
    guessed: bool = False
    #: Whether some bytes are not of this encoding.
    stray: bool = False


def _as_cp1252(error: Any) -> tuple[str, int]:
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("cflp.stray", _as_cp1252)


def open_text(data: bytes, encoding: str, newline: str | None = "") -> io.TextIOWrapper:
    """The bytes as a stream of text. A byte that is not of the encoding is read as cp1252."""
    return io.TextIOWrapper(io.BytesIO(data), encoding, "cflp.stray", newline)


def _is_text(data: bytes, encoding: str) -> bool:
    """Whether all the bytes decode, and none of them to NUL."""
    decoder = codecs.getincrementaldecoder(encoding)()
    pieces = (data[start : start + _MEBIBYTE] for start in range(0, len(data), _MEBIBYTE))
    try:
        has_nul = any("\0" in decoder.decode(piece) for piece in pieces)
        return not has_nul and not decoder.decode(b"", final=True)
    except UnicodeError:
        return False


def _mostly_utf8(data: bytes) -> bool:
    """Whether the bytes that are not UTF-8 are no more than the accented letters that are."""
    valid = data.decode("utf-8", "ignore")
    accented_letters = len(valid) - len(valid.encode("ascii", "ignore"))
    return len(data) - len(valid.encode()) <= accented_letters


def _sample(data: bytes) -> bytes:
    """At most a mebibyte that shows the code page, and does not end inside a character."""
    if len(data) <= _MEBIBYTE:
        return data
    if data[:_MEBIBYTE].isascii():
        data = data.lstrip(bytes(range(128)))
    # In none of the code pages is a byte below "0", such as a line end, part of a longer character.
    return data[:_MEBIBYTE].rstrip(bytes(range(ord("0"), 256)))


def _guesses(data: bytes) -> Iterator[Encoding]:
    from charset_normalizer import from_bytes

    matches = from_bytes(_sample(data), cp_isolation=_CODE_PAGES)
    likely = [name for match in matches for name in match.could_be_from_charset]
    likely.sort(key=lambda name: name != "cp1252")  # Short files fit many; this is the commonest.
    names = dict.fromkeys([*likely, *_CODE_PAGES])
    return (Encoding(name, guessed=True) for name in names if _is_text(data, name))


def _unmarked_utf16(data: bytes) -> str | None:
    """UTF-16 with no byte-order mark shows by a NUL in every other byte of its ASCII."""
    even, odd = (data[start:4096:2].count(0) for start in (0, 1))
    name = "utf-16-be" if even > odd else "utf-16-le"
    return name if max(even, odd) >= len(data[:4096]) // 8 and _is_text(data, name) else None


def _emptied(data: bytes, dropped: RowRanges) -> bytes:
    """The bytes with nothing on the dropped lines, which need not be text."""
    if not dropped.highest:
        return data
    lines = data.splitlines()
    is_dropped = dropped.holds(np.arange(1, len(lines) + 1))
    return b"\n".join(b"" if drop else line for line, drop in zip(lines, is_dropped, strict=True))


def encodings(data: bytes, chosen: str | None, dropped: RowRanges) -> Iterator[Encoding]:
    """The encodings that fit. A byte-order mark overrules the `chosen` one."""
    try:
        "".encode(chosen or "utf-8")
    except LookupError:
        raise ValueError(f"--encoding {chosen!r} is unknown: try one like cp1252") from None
    marked_utf8 = data.startswith(codecs.BOM_UTF8)
    stated = next((name for mark, name in _BYTE_ORDER_MARKS if data.startswith(mark)), chosen)
    if stated and not marked_utf8:
        if not (_is_text(data, stated) or _is_text(_emptied(data, dropped), stated)):
            raise ValueError(f"the file is not valid {stated} text; --encoding sets the encoding")
        yield Encoding(stated)
        return
    if b"\0" in data:
        if utf16 := _unmarked_utf16(data):
            yield Encoding(utf16)
            return
        data = _emptied(data, dropped)
    if b"\0" in data:
        line = data.count(b"\n", 0, data.index(0)) + 1
        raise ValueError(
            f"the file is neither text nor a workbook: line {line} has a NUL byte. If it is text, "
            f"give its --encoding, or leave the line out with --drop-rows {line}"
        )
    if _is_text(data, "utf-8"):
        yield Encoding("utf-8-sig")
        return
    if marked_utf8 or _mostly_utf8(data):
        yield Encoding("utf-8-sig", stray=True)
    yield from _guesses(data)

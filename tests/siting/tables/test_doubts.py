"""What the reader cannot know: it says so, and the flag that it names settles the matter."""

import io
import re
import struct
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import cflp
from cflp.runner.command import main

INPUTS = Path(__file__).parents[1] / "inputs"


def place(data, column="km", **options):
    if isinstance(data, str):
        data = (
            INPUTS / data if re.search(r"\.[a-z]+$", data) else data.replace(" / ", "\n").encode()
        )
    return cflp.place(data, [1], column=column, **options)


def positions(data, column="km", **options):
    return place(data, column, **options).positions.ravel().tolist()


def words(data, column="km", **options):
    """The notes, or the refusal."""
    try:
        return " ".join(place(data, column, **options).notes)
    except ValueError as refusal:
        return str(refusal)


def test_dropped_rows_are_counted():
    placement = place("all_ages.csv", "Count", drop_rows="2,8")
    assert placement.positions.ravel().tolist() == [3000, 4200, 3900, 2800, 1100]
    assert "Rows left out by --drop-rows: 2 (rows 2, 8)." in placement.notes
    assert place("column_numbers.csv", "Density", weights="Residents", drop_rows=2).agents == 62_000


TEN = "km / " + " / ".join(map(str, range(2, 11)))


@pytest.mark.parametrize(
    ("rows", "left"),
    [
        ("2,8-", [3, 4, 5, 6, 7]),
        (" 9- , 3 - 7,4-5,3", [2, 8]),
        ("3–9", [2, 10]),
        ([10, 2, 3, 2], [4, 5, 6, 7, 8, 9]),
        (np.arange(4, 11), [2, 3]),
        (range(2, 11, 2), [3, 5, 7, 9]),
        ("", list(range(2, 11))),
        ([], list(range(2, 11))),
    ],
)
@pytest.mark.parametrize("form", ["text", "frame", "numbers"])
def test_ways_to_name_rows(rows, left, form):
    if form == "numbers":
        placement = cflp.place(range(1, 11), [1], drop_rows=rows)
        assert placement.positions.ravel().tolist() == [1, *left]
    else:
        data = TEN if form == "text" else pd.DataFrame({"km": range(2, 11)})
        assert positions(data, drop_rows=rows) == left


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        *[(text, "such as 2,5-7,9-") for text in ("0", "-3", "5-3", "2,,3", "2;3", "x", "1-2-3")],
        ("11", "names row 11, but the last row is 10"),
        ("11-", "names row 11"),
        ("2-" + "9" * 30, "the last row is 10"),
        (range(2, 10**30), "the last row is 10"),
        ("2-", "no rows of data: check --drop-rows"),
        ("1-", "left out by --drop-rows"),
        ("1", "If row 1 is the header, leave it out of --drop-rows"),
        ([0], "at least 1"),
        ([2.5], "whole number"),
        ([True, False], "not a number"),
    ],
)
def test_bad_ranges(rows, cause):
    with pytest.raises(ValueError, match=cause):
        place(TEN, drop_rows=rows)


@pytest.mark.parametrize(
    "junk",
    [b'"open,1', b'1,"a "b" "c', b"a,b,c,d", b'X,"1,5"', b"\0\0", b"\xff\x81", b'{"a": 1}', b"x,y"],
)
@pytest.mark.parametrize("row", [1, 2, 3, 5])
@pytest.mark.parametrize("encoding", [None, "utf-8"])
def test_a_dropped_row_may_be_unreadable(junk, row, encoding):
    lines = [b"name,km", b"A,1.5", b'"B",2', b"C,30"]
    lines.insert(row - 1, junk)
    assert positions(b"\n".join(lines), drop_rows=row, encoding=encoding) == [1.5, 2, 30]


def test_dropped_numbers_may_be_missing_or_no_numbers():
    placement = cflp.place([1, None, "x", 4], [1], weights=[2, 1, "y", 3], drop_rows="2-3")
    assert (placement.agents, placement.dropped) == (5, 2)
    with pytest.raises(ValueError, match=r"data\[2\] is missing.*--drop-rows 3"):
        cflp.place([1, 2, None, 4], [1], drop_rows=[1])


@pytest.mark.parametrize(
    ("column", "left", "numbering"),
    [(None, [1, 4, 9], "Row 1 is the first position"), ("km", [2, 4, 9], "names are row 1")],
)
def test_the_note_says_how_the_rows_of_a_frame_are_numbered(column, left, numbering):
    placement = cflp.place(pd.DataFrame({"km": [1, 2, 4, 9]}), [1], column=column, drop_rows=[2])
    assert placement.positions.ravel().tolist() == left and numbering in placement.notes[0]


ROWS = "name,km / A,1.5 / B,2 / C,30"


@pytest.mark.parametrize(
    ("data", "column", "options", "left"),
    [
        ("national_row.csv", "Beds", {}, [300, 420, 390, 280, 110]),
        ("footnote_quotes.csv", "km", {}, [1.5, 4, 9.5, 12]),
        ("filtered.xlsx", "km", {}, [1.5, 3.5, 7]),
        ("lone_quotes.tsv", "km", {}, [1.5, 9.5, 12]),
        (f'"A title / {ROWS}', "km", {}, None),
        (f"{ROWS} / #D,4", "km", {}, None),
        (f"{ROWS} /  / n,3", "km", {}, None),
        (f"{ROWS} / Max,30", "km", {}, None),
        (f"{ROWS} / Total,33.5", "km", {}, None),
        (f"{ROWS} / D,-999", "km", {}, None),
        (f"{ROWS} / D,NA / E,?", "km", {}, None),
        (f'{ROWS} / D,"4,5"', "km", {}, None),
        (f"{ROWS} / D,4,5", "km", {}, None),
        (f"{ROWS} / D\0,4", "km", {}, None),
        (f"{ROWS} / D,99", "km", {"range": (0, 50)}, None),
        (f"{ROWS} /  / name,cost / P,7 / Q,8", "km", {}, None),
        ("3 / 1.5 / 2 / 30", 1, {}, None),
        ("km,a,b / 1.5,x,1 / 2,y,1 / 7,1 / 30,z,1", "km", {}, None),
        ("km,n / 1.5,1 / 2,1 / 7,0.5 / 30,1", "km", {"weights": "n"}, None),
        ("km,n / 1.5,1 / 2,1 / 7,-5 / 30,1", "km", {"weights": "n"}, None),
        ("x,y / 1,2 / 0,0 / 3,4", ["x", "y"], {"lonlat": True}, [1, 2, 3, 4]),
        ("x,y / 1,2 / 500,500 / 3,4", ["x", "y"], {"lonlat": True}, [1, 2, 3, 4]),
    ],
)
def test_a_doubted_row_goes_with_the_flag_that_is_named(data, column, options, left):
    rows = re.search(r"--drop-rows ([\d,-]+)", words(data, column, **options))[1]
    assert positions(data, column, drop_rows=rows, **options) == (left or [1.5, 2, 30])


@pytest.mark.parametrize(
    ("data", "column", "options", "flag"),
    [
        ("not_sign.csv", "Longitude", {}, "--delimiter"),
        ("1~2 / 3~4", 1, {}, "--delimiter"),
        ("a,km / A,1,5 / B,2,5", 2, {}, "--delimiter"),
        ("x y z / 1 2 3 / 4 6 / 7 8 9", 2, {}, "--delimiter"),
        ('"x" "y" / "a" 1.5 7 / "b" 2 8', "x", {}, "--delimiter"),
        ("Weite / 1,5 / 2,0", 1, {}, "--delimiter ,"),
        ("1,5 / 2,6", 1, {}, "--decimal ,"),
        ("x / 1,234 / 2,500", 1, {}, "--decimal"),
        ("a;km / A;1,5 / B;2.5", 2, {}, "--decimal"),
        ("a,km\nÅ,1\nÖ,2\n".encode() + b"\xe9,3", 2, {}, "--encoding"),
        (b"a,km\n\xe9,1\nb,2", 2, {"encoding": "utf-8"}, "--encoding"),
        (b"a,km\n\xe9,1\nb,x\nc,3", 2, {}, "a guess; --encoding"),
        ("a,km / -,(km) / A,1 / B,2", 2, {}, "--header 2"),
        (f"A title / {ROWS}", 2, {}, "--header"),
    ],
)
def test_other_doubts_name_their_flag(data, column, options, flag):
    assert flag in words(data, column, **options)


def test_lone_quotes_are_traced_to_their_lines():
    assert "Row 3 is lines 3 to 6 of the file" in words("lone_quotes.tsv")
    assert not place('a,km / "A, B",1 / C,2').notes


@pytest.mark.parametrize(
    ("text", "other"),
    [
        ("thousands_dot.tsv", ","),
        *[(f"Ort{sign}Hoehe / A{sign}850 / B{sign}1.200", ",") for sign in ",| "],
        ("Ort;Hoehe / A;850 / B;1,200", "."),
        ("Hoehe / 850 / 1.200", ","),
    ],
)
def test_a_mark_that_could_group_thousands_is_noted(text, other):
    assert f"was read as 1.2. Give --decimal {other} " in words(text, "Hoehe")
    assert positions(text, "Hoehe", decimal=other)[:2] == [850, 1200]
    assert "--decimal" not in words(text, "Hoehe", decimal=other)


@pytest.mark.parametrize(
    ("given", "sign"),
    [*zip("¬þ~:^]", "¬þ~:^]", strict=True), ("tab", "\t"), ("\\t", "\t"), ("space", "  ")],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "cp1252"])
def test_any_delimiter(given, sign, encoding):
    text = f'name{sign}km\n"A{sign}B"{sign}1.5\nC{sign}2\nD,E{sign}30\n'
    assert positions(text.encode(encoding), delimiter=given) == [1.5, 2, 30]


def test_the_delimiter_settles_commas(capsys):
    assert positions("1,5 / 2,6", 1, delimiter=";") == [1.5, 2.6]
    assert place("1,5 / 2,6", 1, delimiter=",").notes == ()
    flags = ["--column=Longitude", "--column=Latitude", "--lonlat", "--delimiter=¬"]
    assert main(["place", str(INPUTS / "not_sign.csv"), "--capacities=2", *flags]) == 0
    assert capsys.readouterr().out.startswith("4 agents")


@pytest.mark.parametrize(
    ("data", "delimiter", "cause"),
    [
        *[(ROWS, sign, "one character") for sign in ("", "||", '"', "\n", "7", 5)],
        ("filtered.xlsx", ",", "workbook"),
        (pd.DataFrame({"km": [1, 2]}), ",", "for text files"),
    ],
)
def test_bad_delimiters(data, delimiter, cause):
    with pytest.raises(ValueError, match=cause):
        place(data, delimiter=delimiter)


def test_an_error_after_a_guess_names_the_guess():
    assert re.search(r"no column.* read as \w+, a guess; --encoding", words("cp949.csv", "경도"))
    assert positions("cp949.csv", "경도", encoding="cp949") == [127.01, 126.95, 127.1]


@pytest.mark.parametrize(
    ("encoding", "name"), [("cp932", "東京都の新宿駅まえ"), ("gb18030", "北京市海淀区中关村大街")]
)
@pytest.mark.parametrize("padding", [0, 1, 2**20])
def test_the_guess_for_a_large_file_is_that_for_a_small_one(encoding, name, padding):
    def file(rows, padding):
        return (
            f"name,km\n{'x' * padding}x,1\n".encode() + f"{name * 20},2\n".encode(encoding) * rows
        )

    small, large = place(file(40, 0)), place(file(3500, padding))
    assert large.notes == small.notes and encoding in small.notes[0]


@pytest.mark.parametrize(
    ("cell", "advice"),
    [("001+250", "1250 metres"), ("PK 12+040", "chainage"), ("5 km", "no unit"), ("7%", "plain")],
)
def test_a_cell_that_is_almost_a_number_gets_advice(cell, advice):
    assert advice in words(f"{ROWS} / D,{cell} / E,5")
    assert "chainage" in words("chainage.csv", "pk")


def test_hidden_rows_are_those_of_the_sheet_that_was_read():
    book = openpyxl.Workbook()
    for name, hidden in (("R&D", 2), ("Other", 3)):
        sheet = book.create_sheet(name, 0)
        for row in (["km"], [1], [2], [3]):
            sheet.append(row)
        sheet.row_dimensions[hidden].hidden = sheet.row_dimensions[9].hidden = True
    book.save(buffer := io.BytesIO())
    assert "by a filter: row 2. " in words(buffer.getvalue(), sheet="R&D")
    assert "by a filter: row 3. " in words(buffer.getvalue(), sheet="Other")
    assert "rows 3, 5, 7 to 8" in words("filtered.xlsx") and place("filtered.xlsx").agents == 7


def test_hidden_rows_in_ods():
    cell = '<table:table-cell office:value-type="float" office:value="{}"/>'.format
    hide = ' table:visibility="filter" table:number-rows-repeated="2"'
    rows = (("", 1), (hide, 2), ("", 3), (' table:visibility="collapse"', 4))
    body = "".join(f"<table:table-row{how}>{cell(x)}</table:table-row>" for how, x in rows)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr("content.xml", f'<table:table table:name="Blatt">{body}</table:table>')
    assert positions(buffer.getvalue(), 1) == [1, 2, 2, 3, 4]
    assert "by a filter: rows 2 to 3, 5. " in words(buffer.getvalue(), 1)


def encrypted_xlsx():
    """The smallest OLE container with the stream in which Excel keeps an encrypted workbook."""
    end, free = 0xFFFFFFFE, 0xFFFFFFFF

    def entry(name, kind, child):
        title = f"{name}\0".encode("utf-16-le")
        return struct.pack("<64sHBB3I36xIQ", title, len(title), kind, 1, free, free, child, end, 0)

    header = b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16)
    header += struct.pack("<5H6x10I", 62, 3, 0xFFFE, 9, 6, 0, 1, 1, 0, 4096, end, 0, end, 0, 0)
    sectors = struct.pack("<2I", 0xFFFFFFFD, end)
    directory = entry("Root Entry", 5, 1) + entry("EncryptedPackage", 2, free)
    return header.ljust(512, b"\xff") + sectors.ljust(512, b"\xff") + directory.ljust(512, b"\0")


def test_a_workbook_with_a_password_says_so():
    assert "password" in words(encrypted_xlsx())

import io

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from cflp.siting.tables import delimited, reader, sources
from cflp.siting.tables.reader import read_table
from cflp.siting.tables.rows import NO_ROWS

CLEAN = "name,Mile post\nÅs,1.5\nb,-20.25\nc,1300\n"
VALUES = [1.5, -20.25, 1300]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def read(data, *columns, **options):
    return read_table(data if isinstance(data, bytes) else data.encode(), columns, **options)


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


ROWS = [["name", "Mile post"], ["a", 1.5], ["b", "-20.25"], ["c", 1300]]
SAVED = {
    **{
        e: CLEAN.encode(e)
        for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252", "mac_roman")
    },
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "decimal commas": EUROPEAN,
    "grouped": EUROPEAN.replace("1300", "1.300"),
    "quoted groups": CLEAN.replace("1300", '"1,300"'),
    "one column of decimal commas": "Mile post\n1,5\n-20,25\n1300\n",
    "quoted header": CLEAN.replace("name,Mile post", '"name","Mile post"'),
    "single quotes": CLEAN.replace("name,Mile post", "'name','Mile post'"),
    "case and spaces": CLEAN.replace("Mile post", " MILE_POST\u00a0"),
    "empty rows": "\n" + CLEAN.replace("\nb", "\n\n,\nb") + "\n\n",
    "title": "Survey, 2014; draft\n\n" + EUROPEAN,
    "title like the column": "Mile post\n" + CLEAN,
    "sep line": "sep=;\n" + EUROPEAN,
    "full width": CLEAN.replace("1.5", "１．５"),
    "true minus": CLEAN.replace("-", "−"),
    "line break in a cell": CLEAN.replace("b,", '"b\nb",'),
    "trailing delimiter": CLEAN.replace("5\n", "5,\n"),
    "xlsx": workbook(data=ROWS),
    "xlsx with a title and notes": workbook(
        notes=[["hello"]], data=[[], ["Survey"], *ROWS], empty=[]
    ),
}


@pytest.mark.parametrize("name", SAVED)
def test_files_as_people_save_them(name):
    assert read(SAVED[name], "Mile post").values.ravel().tolist() == VALUES


@pytest.mark.parametrize(
    "text",
    [
        "1.5\n-20.25\n1300",
        "1.5, -20.25, 1300\n",
        "1.5 -20.25  1.3e3",
        "1,5;-20,25;1300",
        "1,5\n-20,25\n1300",
        "x\n1.5\n-20.25\n1300",
    ],
)
def test_a_single_column_needs_no_name(text):
    assert read(text).values.ravel().tolist() == VALUES


def test_a_name_in_a_legacy_code_page():
    found = read("Имя;Расстояние\nа;1,5\nб;2\n".encode("cp1251"), "расстояние")
    assert found.values.ravel().tolist() == [1.5, 2] and "cp1251" in found.notes[0]


@given(
    st.lists(st.floats(allow_nan=False, allow_infinity=False), min_size=1, max_size=8),
    st.booleans(),
)
def test_any_float_round_trips(values, european):
    text = "id,x\n" + "".join(f"a,{value!r}\n" for value in values)
    text = text.replace(",", ";").replace(".", ",") if european else text
    assert read(text, "x").values.ravel().tolist() == values


@pytest.mark.parametrize(
    ("data", "columns", "cause"),
    [
        (
            CLEAN.replace("-20.25", ""),
            ["Mile post"],
            "row 3, column 'Mile post': the cell is empty",
        ),
        (CLEAN.replace(",-20.25", ""), ["Mile post"], "row 3.*empty"),
        ("T\n\n" + CLEAN.replace("1300", "n/a"), ["Mile post"], "row 6.*'n/a'"),
        (CLEAN.replace("1300", "nan"), ["Mile post"], "row 4"),
        (CLEAN.replace("1300", "1e999"), ["Mile post"], "row 4"),
        (CLEAN.replace("1300", "1_300"), ["Mile post"], "row 4"),
        (CLEAN.replace("1.5", "1,5"), ["Mile post"], "row 2 has 3 cells"),
        (CLEAN.replace("b,", '"b,'), ["Mile post"], "row 3.*quotes"),
        (EUROPEAN.replace("-20,25", "20.25"), ["Mile post"], "row 3.*decimal mark"),
        (CLEAN, ["Mile pots"], "Did you mean 'Mile post'"),
        (CLEAN, [], "--column.*'name', 'Mile post'"),
        (CLEAN, ["Mile post", "2"], "the same column twice"),
        ("x,X\n1,2\n", ["x "], "ambiguous"),
        ("x\n1,234\n2,500\n", ["x"], "row 2.*ambiguous"),
        ("x;y\n1.234;a\n2.500;b\n", ["x"], "row 2.*ambiguous"),
        ("1,5\n2,5\n3,5\n", [], "ambiguous"),
        (CLEAN + "Total,1281.25\n", ["Mile post"], "row 5 is labelled 'Total'"),
        (CLEAN.replace("b,", "b\0,"), ["Mile post"], "line 3 has a NUL"),
        ("about 1.5\n1\n2\n", [], "row 1"),
        ("NaN\n1\n2\n", [], "row 1"),
        ("1\noops\n2\n", [], "row 2"),
        ("1, 2, , 4", [], "number 3.*empty"),
        ("x\n", ["x"], "no rows"),
        ("", [], "empty"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\0", ["x"], "neither text"),
        (b"PK\x03\x04 broken", ["x"], "workbook"),
        (workbook(a=ROWS, b=ROWS), ["Mile post"], "--sheet"),
        (workbook(a=[[], [], *ROWS, ["d", None]]), ["Mile post"], "row 7.*empty"),
        (workbook(a=[*ROWS, ["d", "=1+1"]]), ["Mile post"], "row 5"),
        (workbook(a=[*ROWS, ["d", True]]), ["Mile post"], "row 5"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_faults_are_named(data, columns, cause):
    with pytest.raises(ValueError, match=cause):
        read(data, *columns)


CELLS = st.sampled_from(
    ["", "1", "é", " a", "a ", '"a"', '""', '" a"', '"a,b"', '"a""b"', 'a"', "a\tb"]
)


@given(
    st.lists(st.tuples(CELLS, CELLS), min_size=1, max_size=3),
    st.sampled_from([*delimited.DELIMITERS, "¬"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
)
def test_the_fast_split_agrees_with_the_csv_module(rows, delimiter, end):
    text = delimited.Text(end.join(map(delimiter.join, rows)).encode(), "utf-8", delimiter)
    fast = [row or [""] for batch in text.batches(NO_ROWS) for row in batch]
    assert fast == [row or [""] for row in text._records(NO_ROWS)]


def test_options_settle_what_is_ambiguous():
    assert read("x\n1,234\n", "x", decimal=",").values == 1.234
    assert read("1,5\n2,5\n", decimal=",").values.ravel().tolist() == [1.5, 2.5]
    assert np.array_equal(read("1,5\n2,6\n", "2", "1").values, [[5, 1], [6, 2]])
    assert read(workbook(a=ROWS, b=ROWS[:2]), "Mile post", sheet="b").values == 1.5


def test_skipped_rows_are_reported():
    assert read("x\n1\n\n\n2\n", "x").notes == ("Empty rows were skipped: 2, from row 3 on.",)


def test_limits(monkeypatch):
    monkeypatch.setattr(reader, "MAX_ROWS", 2)
    with pytest.raises(ValueError, match="more than 2 rows"):
        read(CLEAN, "Mile post")
    monkeypatch.setattr(sources, "MAX_BYTES", len(SAVED["xlsx"]))
    with pytest.raises(ValueError, match="limit"):  # It is larger once unzipped.
        read(SAVED["xlsx"], "Mile post")

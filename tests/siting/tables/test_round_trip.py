"""Write a random table in an ordinary form, and read back exactly what was written."""

import codecs
import csv
import io
import re
from dataclasses import dataclass

import openpyxl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

from cflp.siting.tables.reader import read_table

NAMES = ["km", "Mile post", "x", "north_km", "höhe", "B7", "alpha", "case", "POP10", "2020", "v"]
LABELS = ["Ås", "Port Hope", "B", "Mill Lane 4", "o'Neil", "St. Ives", "Oslo, NO", "N7", "x-1", "E"]
PREAMBLES = [
    ["Survey of the valley"],
    ["Survey, 2014; draft", ""],
    ["# exported 2020-03-01", "# units: km, m"],
    ["NAME : demo", "DIMENSION : 12", "NODE_COORD_SECTION"],
    ["Table 3. Households by distance from the coast", "Date: 1 May 2021", ""],
]
FOOTERS = [["", "Source: made up"], ["EOF"], ["Note: 3 rows are estimates"], ["", "* provisional"]]
FORMS = [",", ";", "\t", "|", " ", "xlsx"]


@dataclass
class Written:
    data: bytes
    #: For each numeric column: its name or None, its number, and its values.
    columns: list
    rows: list
    #: The lines that are neither data, nor the header, nor empty.
    others: list


def often(strategy):
    return st.one_of(st.just([]), strategy)


@st.composite
def tables(draw, spoil=False):
    form, n, width = draw(st.sampled_from(FORMS)), draw(st.integers(4, 9)), draw(st.integers(1, 4))
    whole = st.integers(-999, 1700)
    kinds = st.sampled_from([whole, st.integers(-99999, 99999).map(lambda v: v / 100)])
    values = [draw(st.lists(draw(kinds), min_size=n, max_size=n)) for _ in range(width)]
    names = draw(st.permutations(NAMES))[:width]
    named, label = draw(st.booleans()), draw(st.sampled_from([None, "name", "id", "R"]))
    if "2020" in names and label != "name":  # A year alone cannot be told from a value.
        names[names.index("2020")] = "y"
    header, rows = list(names), [list(row) for row in zip(*values, strict=True)]
    if label:
        tags = draw(st.permutations(LABELS)) if label == "name" else range(1, n + 1)
        rows = [[tag, *row] for tag, row in zip(tags, rows, strict=False)]
        short = label == "R" and form in " \t"
        header = header if short else ["" if label == "R" else label, *header]
    units = named and label == "name" and draw(st.booleans())
    spoilt = draw(st.integers(0, n - 1)) if spoil else None
    if spoil:
        # An empty cell leaves no trace in these, or makes a first row look like a title.
        lone = len(rows[0]) == 1 or form == " " or not (named or spoilt)
        rows[spoilt][-1] = draw(st.sampled_from(["NA", "#DIV/0!", "-", "NaN", *[""] * (not lone)]))
    above, below = draw(often(st.sampled_from(PREAMBLES))), draw(often(st.sampled_from(FOOTERS)))
    if not named and len(rows[0]) <= 1 + (form == ",") and above:
        above = PREAMBLES[2]  # A title over one column, or over "1,5", is its name.
    lines = [*above, *[header] * named, *[["-", *["(km)"] * width]] * units, *rows, *below]
    down, right = (draw(st.integers(0, 3)), draw(st.integers(0, 2))) if form == "xlsx" else (0, 0)

    if form == "xlsx":
        book = openpyxl.Workbook()
        for r, line in enumerate(lines, down + 1):
            for c, cell in enumerate([line] if isinstance(line, str) else line, right + 1):
                book.active.cell(r, c, cell if cell != "" else None)
        book.save(buffer := io.BytesIO())
        data = buffer.getvalue()
    else:
        comma, end = form in ";\t" and draw(st.booleans()), draw(st.sampled_from(["\n", "\r\n"]))
        comma = comma and (named or len(rows[0]) > 1)  # Or else "1,5" could be two columns.
        trailing = [""] * (form in ",;" and draw(st.booleans()))
        writer = csv.writer(out := io.StringIO(), delimiter=form, lineterminator=end)
        for line in lines:
            if isinstance(line, str):
                out.write(line + end)
            else:
                marked = (
                    str(c).replace(".", ",") if comma and type(c) is float else c for c in line
                )
                writer.writerow([*marked, *trailing])
        data = out.getvalue().encode(draw(st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])))

    first = down + len(above) + named + units + 1
    numbers = range(right + bool(label) + 1, right + bool(label) + width + 1)
    columns = list(zip(names if named else [None] * width, numbers, values, strict=True))
    others = [r for r, line in enumerate(lines, down + 1) if line and isinstance(line, str)]
    written = Written(data, columns, list(range(first, first + n)), others + [first - 1] * units)
    return (written, spoilt) if spoil else written


def rows_named(notes):
    spans = re.findall(r"(\d+)(?: to (\d+))?", " ".join(notes))
    return {row for low, high in spans for row in range(int(low), int(high or low) + 1)}


@settings(max_examples=200)
@given(tables())
def test_a_name_and_its_number_give_what_was_written(written):
    for name, number, values in written.columns:
        table = read_table(written.data, [str(number)])
        assert table.values.ravel().tolist() == values
        assert table.row_numbers.tolist() == written.rows
        assert set(written.others) <= rows_named(table.notes)
        if name:
            same = read_table(written.data, [name])
            assert (same.values.ravel().tolist(), same.notes) == (values, table.notes)
            assert same.names == table.names == (name,)


@settings(max_examples=100)
@given(tables(spoil=True))
def test_a_missing_value_is_refused_by_number_or_left_out_and_counted(case):
    written, spoilt = case
    _, number, values = written.columns[-1]
    with pytest.raises(ValueError, match=rf"row {written.rows[spoilt]}\b.*--skip-bad"):
        read_table(written.data, [str(number)])
    table = read_table(written.data, [str(number)], skip_bad=True)
    assert table.values.ravel().tolist() == values[:spoilt] + values[spoilt + 1 :]
    assert f"1 (row {written.rows[spoilt]})" in table.notes[-1]


JUNK = ['"open', "1,2;3\t4|5 6", "Total,9", "name,km", "", "# 1", "7"]


@settings(max_examples=100)
@given(tables(), st.dictionaries(st.integers(1, 5), st.sampled_from(JUNK), min_size=1))
def test_dropping_rows_is_like_deleting_them(written, junk):
    assume(not written.data.startswith(b"PK"))
    utf16 = written.data.startswith(codecs.BOM_UTF16)
    lines = written.data.decode("utf-16" if utf16 else "utf-8-sig").splitlines()
    for row in sorted(junk):
        lines.insert(row - 1, junk[row])
    _, number, values = written.columns[-1]
    table = read_table("\n".join([*lines, ""]).encode(), [str(number)], drop_rows=list(junk))
    assert (table.values.ravel().tolist(), table.dropped) == (values, len(junk))
    assert not set(table.row_numbers.tolist()) & set(junk)

"""Forms that real files take. In each, a slash ends a line."""

import io
import os
import re
import resource
import subprocess
import sys
from datetime import datetime

import literal
import openpyxl
import pandas as pd
import pytest

from cflp.siting.tables.grids import Frame
from cflp.siting.tables.reader import read_table


def read(text, column, **options):
    data = text.replace(" / ", "\n").replace("⏎", "").encode() if isinstance(text, str) else text
    return read_table(data, [str(column)] if column else [], **options)


#: The text; the name, if any, and the number of a column that holds 1.5, 2 and 30; and a note.
FORMS = {
    "ids": ("id,km / 1,1.5 / 2,2 / 3,30", "km", 2, ""),
    "units": ("site,km / -,(km) / A,1.5 / B,2 / C,30", "km", 2, "units.*row 2"),
    "bare units": ("t,lat,h / UTC,degrees_north,m / a,1.5,1 / b,2,1 / c,30,1", "lat", 2, "row 2"),
    "formats": ("a\tb / 5s\t16n / U\t1.5 / U\t2 / U\t30", "b", 2, "row 2"),
    "groups": ("Site,Position, / ,east,north / A,1,1.5 / B,1,2 / C,1,30", "north", 3, "row 1"),
    "both lines": (",a,,b, / id,x,y,x,y / A,0,0,0,1.5 / B,0,0,0,2 / C,0,0,0,30", "b y", 5, "row 1"),
    "under": ("name,People, / ,2010,2020 / A,1,1.5 / B,1,2 / C,1,30", "2020", 3, "[Rr]ow [12]"),
    "two languages": ("Ort;Weg / name;distance / A;1,5 / B;2 / C;30", "distance", 2, "ow [12]"),
    "years": ("Land,2010,2020 / A,7,1.5 / B,8,2 / C,9,30", "2020", 3, "header"),
    "only years": ("2010,2020 / 7,1.5 / 8,2 / 9,30", "2020", 2, "header"),
    "one year": ("name,2020 / A,1.5 / B,2 / C,30", "2020", 2, "header"),
    "names and years": ("foo,bar,2020 / A,1,1.5 / B,1,2 / C,1,30", "2020", 3, ""),
    "ages": ("name,10,20 / A,1,1.5 / B,1,2 / C,1,30", "20", 3, "header"),
    "ranks": ("No.,km / #1,1.5 / #2,2 / #3,30", "km", 2, "like a comment"),
    "left off": ("km,note / 1.5 / 2 / 30", "km", 1, ""),
    "odd last ids": ("a,b,km / 1,2,1.5 / 2,3,2 / ⏎ / x,y,30", "km", 3, "Empty"),
    "dates": ("Country,Lat,1/22/20 / A,1,1.5 / B,1,2 / C,1,30", "1/22/20", 3, ""),
    "pandas": (",0 / 0,1.5 / 1,2.0 / 2,30.0", "0", 2, "header"),
    "pandas, no index": ("0,1 / 1.5,1.0 / 2.0,1.0 / 30.0,1.0", "0", None, "header"),
    "a year as data": ("A,2010,1.5 / B,1500,2 / C,300,30", None, 3, ""),
    "R": ('"x" "y" / "a" 1.5 7 / "b" 2 8 / "c" 30 9', "x", 2, "rows' names"),
    "R with commas": ('"x","y" / "1",1.5,7.5 / "2",2,8.5 / "3",30,9.5', "x", 2, "rows' names"),
    "trailing": ("a,km / A,1.5, / B,2, / C,30,", "km", 2, ""),
    "savetxt": ("# x y / 1.5 7 / 2 8 / 30 9", "x", 1, ""),
    "commented names": ("# made by me / #x,y / 1.5,7 / 2,8 / 30,9", "x", 1, "row 1"),
    "number sign": ("#,km / 1,1.5 / 2,2 / 3,30", "km", 2, ""),
    "commented out": ("x,y / 1.5,7 / #400,1 / 2,8 / 30,9", "x", 1, "skipped: row 3"),
    "marked": ("n,km / A,1.5 / #B,2 / C,30", "km", 2, "like a comment: row 3"),
    "spaces in names": ("city km n / New York 1.5 7 / Rome 2 8 / Oslo 30 9", "km", 2, ""),
    "words last": ("km city / 1.5 New York / 2 Rome / 30 Rio de Janeiro", "km", 1, ""),
    "aligned": ("Site no   Mile post / 1   1.5 / 2   2 / 3   30", "Mile post", 2, ""),
    "aligned by tabs": ("a\t\tkm / 1\t\t1.5 / 20000000\t2 / 3\t\t30", "km", 2, ""),
    "spaced commas": ("name km / A 1,5 / B 2,0 / C 30,0", "km", 2, ""),
    "Solomon": (
        "C1 / VEHICLE / NUMBER  CAPACITY / 25  200 / ⏎ / CUST NO.  XCOORD.  DUE DATE / ⏎ / "
        "0  1.5  9 / 1  2  9 / 2  30  9", "XCOORD.", 2, "rows 1 to 4",
    ),
    "OR-Library": (" 1 400 /  3 4 90 /  1 1.5 7 3 /  2 2 8 6 /  3 30 6 9", None, 2, "rows 1 to 2"),
    "settings, spaced": ("SIZE : 3 / ROWS: 3 7 / A 1.5 7 / B 2 8 / C 30 9", None, 2, "rows 1 to 2"),
    "a count": ("3 / 1.5 7 / 2 8 / 30 9", None, 1, "row 1"),
    "CVRP": (
        "DIMENSION : 3 / NODE_COORD_SECTION / 1 1.5 7 / 2 2 8 / 3 30 9 / DEMAND_SECTION / 1 0 / "
        "2 19 / 3 21 / EOF", None, 2, "rows 1 to 2, 6 to 10",
    ),
    "Markdown": ("|a|km| / |---|---:| / | A | 1.5 | / | B | 2 | / | C | 30 |", "km", 3, "row 2"),
    "settings": ("Year,2020 / Zone,33 / name,km / A,1.5 / B,2 / C,30", "km", 2, "rows 1 to 2"),
    "padded": ("T,, / Year,2020, / ,, / a,b,c / A,1.5,1 / B,2,1 / C,30,1", "b", 2, "rows 1 to 2"),
    "title with a comma": ("Stations, by road / foo,bar / A,1.5 / B,2 / C,30", "bar", 2, "row 1"),
    "title over one": ("My survey / MP / 1.5 / 2 / 30", "MP", 1, "row 1"),
    "long": ("Distance from the coast / 1,5 / 2,0 / 30,0", "distancefromthecoast", 1, "commas"),
    "fenced": ("```csv / a,km / A,1.5 / B,2 / C,30 / ```", "km", 2, "rows 1, 6"),
    "phones": ("foo\tph\tbar / A\t5 12\t1.5 / B\t6 13\t2 / C\t7 14\t30", "bar", 3, ""),
    "tags": ("foo,t,bar / A,1;2,1.5 / B,3;4,2 / C,5;6,30", "bar", 3, ""),
    "an empty column": ("A\t\t1.5\t7\t / B\t\t2\t8 / C\t\t30\t9", None, 3, ""),
    "no units": ("a,km / ,- / A,1.5 / B,2 / C,30", "km", 2, "units.*row 2"),
    "repeated header": ("a,km / A,1.5 / a,km / B,2 / C,30", "km", 2, "header were skipped: row 3"),
    "source": ("a,km / A,1.5 / B,2 / C,30 / Source: Census,2020", "km", 2, "skipped: row 5"),
    "footnotes": ("a;km / A;1,5 / B;2 / C;30 / ; / 1) estimated; / 2) x;", "km", 2, "rows 6 to 7"),
    "a sentence": ("a,km / A,1.5 / B,2 / C,30 / Compiled by A, B and C, 2020", "km", 2, "row 5"),
    "early quote": ('a,km / "Big" Lake,1.5 / B,2 / C,30', "km", 2, ""),
    "bars in names": ("id,km / a|1,1.5 / b|2,2 / c|3,30", "km", 2, ""),
    "lists": ("t\tkm / 1,2,3\t1.5 / 4,5,6\t2 / 7,8,9\t30", "km", 2, ""),
    "addresses": ("12 Main St,1.5 / 7 High St,2 / 9 Low Rd,30", None, 2, ""),
    "optional last": ("A,1.5 / B,2,x / C,30,y", None, 2, ""),
    "text elsewhere": ("A,1.5,<5 / B,2,7 / C,30,8", None, 2, ""),
    "a long cell": ('a,km / "' + "1 2, " * 30_000 + '",1.5 / B,2 / C,30', "km", 2, ""),
    "petrol": ("brand,km / Esso,1.5 / Total,2 / Shell,30", "km", 2, "like a total.*row 3"),
    "a brand": ("at,brand,km / A,Esso,1.5 / B,BP,2 / C,Total,30", "km", 3, "like a total.*row 4"),
    "both sexes": ("sex,km / Total,1.5 / Total,2 / Total,30", "km", 2, ""),
    "the Somme": ("nom,km / Ain,1.5 / Oise,2 / Somme,30", "km", 2, "like a total"),
    "an ordinal": ("Q,1st / A,1.5 / B,2 / C,30", "1st", 2, "header"),
    "a quarter": ("firm,2020Q1 / A,1.5 / B,2 / C,30", "2020Q1", 2, ""),
    "a marked id": ("id,km / 1,1.5 / #2,2 / 3,30", "km", 2, "like a comment: row 3"),
    "marked ends": ("id,km / #1,1.5 / 2,2 / #3,30", "km", 2, "like a comment: rows 2, 4"),
    "marked, spaced": ("id km / #a 1.5 / #b 2 / #c 30", "km", 2, "like a comment"),
    "a dated comment": ("a,km / A,1.5 / # in May, 2014 / B,2 / C,30", "km", 2, "skipped: row 3"),
    "a spring": ("a,km / A,1.5 / Source: Loire,2 / C,30", "km", 2, "like a comment: row 3"),
    "stands": ("a,km / Stand: 1,1.5 / Stand: 2,2 / Stand: 3,30", "km", 2, "like a comment"),
    "a count of rows": ("a,km / A,1.5 / B,2 / C,30 / 3 rows selected.", "km", 2, "skipped: row 5"),
    "text in a first row": ("1,1.5,x / 2,2,3 / 3,30,3", None, 2, "Row 1 was read as data"),
    "far right": (" / ".join("a," * 120 + x for x in ("1.5", "2", "30")), None, 121, ""),
    "a summary": ("a,km / A,1.5 / B,2 / Max,30", "km", 2, "like a total.*row 4"),
    "a quotation": ('See "Maps of / Wales". / ⏎ / a km / A 1.5 / B 2 / C 30', "km", 2, "1 to 2"),
    "a quoted remark": ('# from, "Maps / a,km / A,1.5 / B,2 / C,30', "km", 2, "row 1"),
    "a checksum": ("id km / 1 1.5 / 2 2 / 3 30 / #h 49db24", "km", 2, "skipped: row 5"),
    "a padded title": ("Survey of the valley, / 1,1.5 / 2,2 / 3,30", None, 2, "skipped: row 1"),
    "a short title": ("Survey, / 1,1.5 / 2,2 / 3,30", None, 2, "Row 1 was read as the header"),
    "R with tabs": ("km\tMile post / 1\t1.5\t7 / 2\t2\t8 / 3\t30\t9", "km", 2, "rows' names"),
    "a shop": ("shop,km / A,1.5 / Summit,2 / Total Wine,30", "km", 2, "like a total"),
}  # fmt: skip


@pytest.mark.parametrize("form", FORMS)
def test_a_column_by_name_and_by_number(form):
    text, name, number, note = FORMS[form]
    for column in filter(None, (name, number)):
        table = read(text, column)
        assert table.values.ravel().tolist() == [1.5, 2, 30]
        assert re.search(note, " ".join(table.notes)) if note else not table.notes


@pytest.mark.parametrize(
    "row",
    [
        "Total (all sites),33.5", "TOTAL:,9", "Grand total,9", "Total général,9", "Insgesamt,9",
        "Итого,9", "合計,9", "Razem,9", "Totaal,9", "North total,9", "Somme,33.5", "Mean,11.2",
        "All sites,33.5", "Σ,33.5",
    ],
)  # fmt: skip
def test_a_last_row_that_sums_up(row):
    text = f"a,km / A,1.5 / B,2 / C,30 / {row} / ⏎ / Source: me"
    with pytest.raises(ValueError, match="row 5 is labelled"):
        read(text, "km")
    assert read(text, "km", skip_bad=True).values.ravel().tolist() == [1.5, 2, 30]


@pytest.mark.parametrize(
    ("text", "column", "cause"),
    [
        ("a,km / A,1 / B,2 / Total north,3 / C,5 / D,6", 2, "row 4 is labelled"),
        ("a,km / A,1 / B,2 / Zwischensumme,9 / C,5", 2, "row 4 is labelled"),
        ("a,km / Total,8 / A,1 / B,2 / C,5", 2, "row 2 is labelled"),
        ("id,km / 1,1 / 2,2 / 3,5 / Total,8", 2, "row 5 is labelled"),
        ("r,a,km / N,A,1 / N,B,2 / ,Total,3", 3, "row 4 is labelled"),
        ("name,km / A,oops / B,2 / C,3", 2, "row 2.*'oops'"),
        ("name,km / New York,abc / B,2 / C,3", 2, "row 2.*'abc'"),
        ("foo,bar / A,oops / B,2 / C,3", 2, "row 2.*'oops'"),
        ("km / oops / 2 / 3", 1, "row 2.*'oops'"),
        ("A,1 / B,oops / C,3 / D,4", 2, "row 2.*'oops'"),
        ("#DIV/0! / 2 / 3", 1, "row 1.*DIV"),
        ("A,NA / B,2 / C,3", 2, "row 1.*'NA'"),
        ("a,km / A,1 / B,2 / Rio de Janeiro,", 2, "row 4.*empty"),
        ("a,km / A,1 / B,2 / C", 2, "row 4.*empty"),
        ("a,km / North / A,1 / B,2", 2, "row 2.*empty"),
        ("a,km / A,1 / B,2 / ⏎ / b,c / C,3 / D,4", 2, "row 5.*second table.*--header 5"),
        ("a,km / A,1,5 / B,2,5 / C,3,5", 2, "row 2 has 3 cells"),
        ("id,km / 1,1,5 / 2,2,5 / 3,3,5", 2, "row 2 has 3 cells"),
        ("name\tkm / A\t1.5\t7 / B\t2.5\t8", 2, "row 2 has 3 cells"),
        ("x,y / 1,5 / 2 / 3,4", 2, "row 3.*empty"),
        ("x y z / 1 2 3 / 4 6 / 7 8 9", 2, "row 3 has 2 cells"),
        ("a x y / A 1 2 / B 1 234 5 / C 3 4", 2, "row 3 has 4 cells"),
        ("a;gps / A;45.10,3.20 / B;45.20,3.10", 2, "row 2.*holds two numbers"),
        ("a,at / A,POINT (3.2 45.1) / B,POINT (3.1 45.2)", 2, "row 2.*holds two numbers"),
        ("a,lat / A,45°10'N / B,45°20'N", 2, "row 2.*decimal degrees"),
        ("x,x / 1,2 / 3,4", "x", r"columns \[1, 2\].*number"),
        ("1,2 / 3,4", 3, "run from 1 to 2"),
        ("a,year / A,2010 / B,2020 / C,2030", "2020", "no column '2020'"),
        ("A,7 / B,5 / C,8", "7", "no column '7'"),
        ("a,km / A,1 / B,2 / C,3", "B", "no column 'B'"),
        ("A,5km / B,7 / C,8", 2, "row 1, column 2: '5km'.*--header 1"),
        ("a,km / A,x / B,2 / C,3", 2, "row 2.*'x'"),
        ("a,km / A,in progress / B,2 / C,3", 2, "row 2.*'in progress'"),
        ("a;gps / A;45.10,3.20 / B;45.20,3.10", "km", "no column 'km'.*holds two numbers"),
        ('{ / "type": "FeatureCollection", / "features": []}', 1, "GeoJSON: export"),
        ('[{"km": 1}, {"km": 2}]', "km", "JSON"),
        ("<?xml version='1.0'?><kml/>", 1, "KML"),
        (b"\x1f\x8b\x08\0", 1, "unpack"),
    ],
)
def test_refusals_name_the_cause(text, column, cause):
    with pytest.raises(ValueError, match=cause):
        read(text, column)


def test_a_doubtful_first_row_is_noted_and_can_be_settled():
    assert "--header 1" in read("A,2010 / B,7 / C,8", 2).notes[0]
    assert read("A,2010 / B,7 / C,8", "2010", header=1).values.ravel().tolist() == [7, 8]
    assert read("2010,2020 / 7,1 / 8,2", 2, header=0).values.ravel().tolist() == [2020, 1, 2]
    assert "may be a count" in read("3 / 1.5 / 2.5 / 30", 1).notes[-1]


@pytest.mark.parametrize("name", ["2020", "10", "0.5", "5km", "2020-01-01", "0-14", "Na", "inf"])
def test_a_name_that_could_be_a_value_marks_the_header(name):
    text = f"Q,{name} / A,1.5 / B,2 / C,30"
    named, numbered = read(text, name), read(text, 2, header=1)
    assert named.values.ravel().tolist() == numbered.values.ravel().tolist() == [1.5, 2, 30]
    assert "--header 1" in named.notes[0]


def test_a_name_finds_its_table_below_a_long_list_of_settings():
    text = "".join(f"p{i},{i},1 / " for i in range(30)) + "a,km / A,1.5 / B,2 / C,30"
    assert read(text, "km").values.ravel().tolist() == [1.5, 2, 30]


@pytest.mark.parametrize("first", ["A,1,x", "A,2000,", "Big Hill,1,low", "Big Hill,2000,"])
def test_a_first_row_with_a_gap_elsewhere_is_not_a_line_of_units(first):
    assert read(f"a,km,z / {first} / B,2,1 / C,30,1", "km").row_numbers.tolist() == [2, 3, 4]


def test_two_tables_are_never_joined():
    with pytest.raises(ValueError, match="row 6 looks like the header of a second table"):
        read("name,km / A,1 / B,2 / C,3 / ⏎ / name,cost / P,7 / Q,8", "km", skip_bad=True)


def test_a_footer_that_looks_like_a_row_is_noted():
    assert "apart from the table: row 6" in read("a,km / A,1 / B,2 / C,3 / ⏎ / n,3", 2).notes[-1]


def test_the_other_decimal_mark_is_never_left_out():
    with pytest.raises(ValueError, match=r"row 3.*decimal mark"):
        read("a;km / A;1,5 / B;2.5 / C;3,5", 2, skip_bad=True)


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_rows_keep_their_numbers_through_a_long_file(end):
    lines = [f"{i},{i}.5" for i in range(1, 30_001)]
    lines[0], lines[9_999], lines[19_999], lines[24_999] = "id,km", "", "# pause", "25000,NA"
    table = read(end.join([*lines, "", *["Some words"] * 600]).encode(), 2, skip_bad=True)
    assert len(table.values) == 29_996 and (table.values[:, 0] == table.row_numbers + 0.5).all()
    assert "rows 20000, 30002 to 30601" in table.notes[1]


def test_line_breaks_in_quotes_through_a_long_file():
    text = "a,km\n" + "".join(f'"row\nnumber\n{i}",{i}\n' for i in range(2, 9000))
    table = read(text.encode(), "km")
    assert table.values.ravel().tolist() == table.row_numbers.tolist() == list(range(2, 9000))


def test_one_stray_byte_leaves_the_other_names_whole():
    table = read("a,km\nBrücke,2\nHöhe,3\n".encode() + b"Caf\xe9,12\n", "km")
    assert [row[0] for row in table.cells()] == ["Brücke", "Höhe", "Café"]
    assert "line 4" in table.notes[0]


def workbook(cells, formats=None, **others):
    book = openpyxl.Workbook()
    for name, content in {"Sheet": cells, **others}.items():
        sheet = book[name] if name in book else book.create_sheet(name)
        for place, value in content.items():
            sheet[place] = value
    for place, style in (formats or {}).items():
        book.active[place].number_format = style
    book.save(buffer := io.BytesIO())
    return buffer.getvalue()


KM = {"B1": "km", "B2": 1.5, "B3": 2, "B4": 30}


@pytest.mark.parametrize(
    "data",
    [
        workbook(KM),
        workbook(KM | {"C2": 1e12, "C3": 1e15}, {"C2": "yyyy-mm-dd", "C3": "[h]:mm:ss"}),
        workbook(KM | {"C3": -1e15}, {"C3": "yyyy-mm-dd"}),
        workbook(KM | {"A1": "id", "A2": "a", "A3": "#N/A", "A4": "c"}),
        workbook(KM | {"ZZ100000": "x"}),
        workbook(KM, notes={"A1": "About", "B1": "these data"}),
        workbook(KM | {"B2": "1,5"}),
    ],
    ids=[
        "offset",
        "odd dates",
        "ancient date",
        "an error elsewhere",
        "far cell",
        "a sheet of notes",
        "text",
    ],
)
@pytest.mark.parametrize("column", ["km", 2])
def test_workbooks(data, column):
    assert read(data, column).values.ravel().tolist() == [1.5, 2, 30]


@pytest.mark.parametrize("cell", ["#DIV/0!", datetime(2020, 5, 1)])
def test_a_last_cell_with_no_number_does_not_vanish(cell):
    with pytest.raises(ValueError, match="row 5"):
        read(workbook(KM | {"B5": cell}), "km")


def test_a_first_value_like_a_year_is_data():
    assert read(workbook(KM | {"B2": 2000}), "km").values.ravel().tolist() == [2000, 2, 30]


def test_a_formula_with_no_saved_value_is_named():
    assert "such as B5" in read(workbook(KM | {"B5": "=1+1"}), "km").notes[0]


def test_a_decimal_comma_does_not_touch_a_workbooks_own_numbers():
    assert read(workbook(KM | {"B2": "1,5", "B3": 2.125}), "km").values[1] == 2.125


def test_a_far_cell_on_another_sheet_costs_no_memory(tmp_path):
    (path := tmp_path / "far.xlsx").write_bytes(workbook(KM, far={"A1": "n", "XFD1000000": "x"}))
    command = [sys.executable, "-m", "cflp", "place", path, "--column", "km", "--capacities", "2"]
    done = subprocess.run(
        command,
        cwd=literal.ROOT,
        capture_output=True,
        env=os.environ | {"OPENBLAS_NUM_THREADS": "1"},
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_AS, (2**31, 2**31)),
    )
    assert done.stdout.startswith(b"3 agents")


def test_every_row_of_a_frame_is_an_agent():
    frame = pd.DataFrame({"name": ["", "# 2 b", "# c d", "Source: e"], "km": [2000, 2, 3, 4]})
    table = read_table(Frame(frame), ["km"])
    assert (table.values.ravel().tolist(), table.notes) == ([2000, 2, 3, 4], ())


def test_a_first_row_that_could_be_names_is_never_data_without_a_note():
    table = read("Q,10 / A,1.5 / B,2 / C,30", 2)
    assert table.values.ravel().tolist() == [10, 1.5, 2, 30]
    assert "give --header 1" in " ".join(table.notes)

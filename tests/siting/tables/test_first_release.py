"""Programs written against version 0.1.0 keep working, with the same results."""

import dataclasses
import io
from array import array
from fractions import Fraction

import numpy as np
import openpyxl
import pytest
from python_calamine import CalamineWorkbook

import cflp
from cflp.siting.result import Placement
from cflp.siting.tables import numbers, sources
from cflp.siting.tables.reader import Table, read_table

SIX = [2, 3, 5, 11, 12, 22]


def test_parse_reads_cells_or_names_the_one_at_fault():
    where = "cell {}".format
    assert numbers.parse(["1.234,5", "2"], None, None, where).tolist() == [1234.5, 2]
    assert numbers.parse(["1,234"], decimal=None, delimiter=";", where=where).tolist() == [1.234]
    with pytest.raises(ValueError, match=r"cell 0.*ambiguous"):
        numbers.parse(["1,234"], None, None, where)
    with pytest.raises(ValueError, match="cell 1: 'x'"):
        numbers.parse(["1", "x"], ".", None, where)


def test_readings_of_a_text_and_of_a_workbook():
    text = sources.Text(b"a;b\n1;2\n", "utf-8", ";", guessed=False)
    assert list(text.rows()) == [["a", "b"], ["1", "2"]] and isinstance(text, sources.Source)
    assert ";" in [each.delimiter for each in next(sources.readings(text.data, None, None))]
    (book := openpyxl.Workbook()).active.append(["a", 1.0])
    book.save(buffer := io.BytesIO())
    [[found]] = sources.readings(buffer.getvalue(), None, None)
    built = sources.Sheet(CalamineWorkbook.from_filelike(io.BytesIO(buffer.getvalue())), "Sheet")
    assert list(found.rows()) == list(built.rows()) == [["a", "1"]]


def test_a_table_is_built_from_its_first_five_fields():
    table = read_table(b"a,km\nA,1\nB,2\n", ["km"])
    again = Table(table.values, table.names, table.row_numbers, table.notes, table.layout)
    assert (again.names, list(again.cells())) == (("km",), [["A", "1"], ["B", "2"]])


@pytest.mark.parametrize("data", [SIX, [(x, x % 4) for x in SIX]])
def test_a_placement_is_built_from_its_fields(data, tmp_path):
    placed = cflp.place(data, [2, 2])
    names = "agents capacities facilities ranks welfare bound guarantee columns origin length notes"
    fields = [getattr(placed, name) for name in [*names.split(), "positions", "served"]]
    built = Placement(*fields, None, None)
    assert dataclasses.asdict(placed)["served"] == placed.served and str(built) == str(placed)
    for name, each in (("a", placed), ("b", built)):
        each.write_assignments(tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


@pytest.mark.parametrize("values", [np.array(SIX, np.uint8), array("b", SIX)])
def test_a_view_of_small_integers_is_not_a_file(values):
    assert cflp.place(memoryview(values), [2, 2]).facilities == (3, 12)


@pytest.mark.parametrize("capacities", [(600, 401), (5, 3), (1, 1), (10, 10, 300)])
def test_the_bound_of_many_long_decimals_is_not_rounded(capacities, monkeypatch):
    monkeypatch.setattr("cflp.siting.weighted_bound.EXACT_ROWS", 100)
    x = np.random.default_rng(0).random(2000)
    exact = cflp.welfare_bound([Fraction(repr(value)) for value in x.tolist()], capacities)
    median = [0.5] * len(capacities)
    assert cflp.place(x, capacities, range=(0, 1), percentiles=median).bound == float(exact)

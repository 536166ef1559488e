"""A `Placement`: what it says was read, how it shows users' text, and its older forms."""

import dataclasses
import json
import pickle
from pathlib import Path

import pandas as pd
import pytest

import cflp
from cflp.runner.command import main
from cflp.siting.result import Placement

INPUTS = Path(__file__).with_name("inputs")
SIX = [2, 3, 5, 11, 12, 22]


def test_the_text_and_the_json_say_what_was_read(capsys):
    command = ["place", str(INPUTS / "all_ages.csv"), "--column=Count", "--capacities=2"]
    assert main(command) == 0
    assert capsys.readouterr().out.splitlines()[1:3] == [
        "Read rows 2 to 8.",
        """The first is 'All ages,"15,000"', and the last is 'Median age,41.5'.""",
    ]
    assert main([*command, "--json", "--drop-rows", "2", "--drop-rows", "8"]) == 0
    expected = {"agents": 5, "dropped": 2, "row_range": [3, 7], "sheet": None, "longitude": None}
    expected |= {"first_row": '0 to 19,"3,000"', "last_row": '80 and up,"1,100"'}
    assert json.loads(capsys.readouterr().out).items() >= expected.items()


def test_a_workbook_names_its_sheet():
    placement = cflp.place(INPUTS / "filtered.xlsx", [2], column="km")
    assert "Read rows 2 to 8 of sheet 'Sheet'." in str(placement)
    assert (placement.first_row, placement.last_row) == ("A | north | 1.5", "G | south | 260")


@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize("name", ["Ås", '"two\nlines"'])
def test_the_last_row_shown_is_the_last_agent_of_a_long_file(name, encoding, end):
    rows = [f"{name if row == 7 else 'x'}, {row}" for row in range(3, 12_001)]
    text = end.join(["name,km", "x,NA", *rows, "x,NA", "", "Source: none"])
    placement = cflp.place(text.encode(encoding), [2], column="km", skip_bad=True)
    assert placement.row_range == (3, 12_000)
    assert (placement.first_row, placement.last_row) == ("x, 3", "x, 12000")


@pytest.mark.parametrize(
    ("data", "options", "first", "last"),
    [
        (b"1, 2, 30", {}, "1, 2, 30", "1, 2, 30"),
        (b'a,km\n"A\nB",1\nC,2', {"column": 2}, '"A…', "C,2"),
        (pd.DataFrame({"a": ["A", "B"], "km": [1, 2.5]}), {"column": "km"}, "A | 1", "B | 2.5"),
        (SIX, {}, None, None),
    ],
)
def test_first_and_last_rows_of_other_sources(data, options, first, last):
    placement = cflp.place(data, [1], **options)
    assert (placement.first_row, placement.last_row) == (first, last)


def test_a_terminal_gets_no_control_characters_and_no_long_lines():
    noise = "\x1b[2J\x07\u202e\x9b" + "w" * 100_000
    text = f"name,km{noise},n{noise}\nA{noise},1,1\nTotal{noise[:7]},2,1\nB,3,1\n{noise},-999,1\n"
    placement = cflp.place(text.encode(), [1], column=2, weights=3, header=1)
    with pytest.raises(ValueError) as refusal:
        cflp.place(text.encode(), [1], column=1, header=1)
    for line in [*str(placement).split("\n"), str(refusal.value)]:
        assert line.isprintable() and len(line) < 450
    assert "\\x1b[2J" in str(placement)


@pytest.mark.parametrize("data", [SIX, [(x, x % 4) for x in SIX]])
def test_a_placement_is_built_from_its_first_fields(data, tmp_path):
    placed = cflp.place(data, [2, 2])
    names = "agents capacities facilities ranks welfare bound guarantee columns origin length notes"
    fields = [getattr(placed, name) for name in [*names.split(), "positions", "served"]]
    built = Placement(*fields, None, None)
    assert dataclasses.asdict(placed)["served"] == placed.served and str(built) == str(placed)
    for name, each in (("a", placed), ("b", built)):
        each.write_assignments(tmp_path / name)
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()


#: placements.pickle holds `cflp.place(data, [2, 1], **options)` for these, from version 0.1.
PICKLED = {
    "weights": (b"T\n\nkm;n\n1,5;6\nNA;1\n9;5\n", {"column": 1, "weights": 2, "skip_bad": True}),
    "degrees": (b"lat,lon\n70,10\n70,11\n70.6,10\n69,8\n", {"column": [1, 2], "lonlat": True}),
    "one line": (b"1 2 3 5 8 13 21 34", {}),
    "workbook": ((INPUTS / "filtered.xlsx").read_bytes(), {"column": "km"}),
}


@pytest.mark.parametrize("name", PICKLED)
def test_a_pickled_placement_from_a_file_still_writes_its_assignments(name, tmp_path):
    stored = pickle.loads((INPUTS / "placements.pickle").read_bytes())[name]
    data, options = PICKLED[name]
    fresh = cflp.place(data, stored.capacities, **options)
    again = pickle.loads(pickle.dumps(fresh))
    for each in (stored, again):
        assert each.counts.tolist() == fresh.counts.tolist() and cflp.draw(each).axes
        each.write_assignments(tmp_path / "stored.csv")
        fresh.write_assignments(tmp_path / "fresh.csv")
        assert (tmp_path / "stored.csv").read_bytes() == (tmp_path / "fresh.csv").read_bytes()
    assert str(stored).split("\n")[0] == str(fresh).split("\n")[0] and str(again) == str(fresh)

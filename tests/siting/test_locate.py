import csv
import io
import json
import math
import pickle
import re
from array import array
from fractions import Fraction as F

import literal
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import cflp
from cflp.runner.command import main

REAL = literal.ROOT.parent / "shared" / "data"


@given(literal.games(n_max=12, m_max=3, steps=(6,)), st.integers(-50, 50))
def test_units_change_nothing(case, shift):
    x, _, k = case
    placement = cflp.place([float(3 * v + shift) for v in x], k, range=(shift, shift + 3))
    mechanism = cflp.best_mechanism(len(x), k)
    game = cflp.Game(x, mechanism(x), k)
    assert placement.facilities == tuple(3 * y + shift for y in game.facilities)
    assert placement.served == game.served(game.equilibrium())
    assert placement.welfare == float(game.welfares()[0])
    assert placement.bound == float(cflp.welfare_bound(x, k))
    assert placement.bound <= placement.guarantee * placement.welfare + 1e-12


def test_the_plane_shares_one_scale_and_warns():
    placement = cflp.place(b"lon,lat\n0,0\n10,1\n4,0\n", [2], column=["lon", "lat"])
    assert (placement.facilities, placement.length, placement.bound) == (((4, 0),), 10, None)
    assert placement.welfare == pytest.approx(2 * math.sqrt(2) - 0.4)
    assert "gains by misreporting" in str(placement) and "--lonlat" in str(placement)


def test_unstable_percentiles_get_no_guarantee():
    placement = cflp.place([0, 3, 4, 5, 9], [2, 2], percentiles=[0.25, 0.75], range=(0, 10))
    assert (placement.welfare, placement.guarantee) == (3.5, None)
    assert "not equilibrium stable" in str(placement)


SIX = b"km\n2\n3\n5\n11\n12\n22\n"


@pytest.mark.parametrize(
    "wrap",
    [
        bytearray,
        memoryview,
        io.BytesIO,
        lambda data: io.StringIO(data.decode()),
        lambda data: pd.read_csv(io.BytesIO(data)),
        lambda data: pd.read_csv(io.BytesIO(data), index_col="km").assign(a="b"),
    ],
    ids=["bytearray", "memoryview", "binary file", "text file", "frame", "index"],
)
def test_every_way_in_gives_what_bytes_give(wrap):
    expected = cflp.place(SIX, [2, 2], column="km").to_dict()
    found = cflp.place(wrap(SIX), [2, 2], column="km").to_dict()
    assert found | {name: found[name].split()[0] for name in ("first_row", "last_row")} == expected
    assert (expected["agents"], expected["facilities"]) == (6, (3, 12))


@pytest.mark.parametrize("values", [np.array([2, 3, 9], np.uint8), array("b", [2, 3, 9])])
def test_a_view_of_small_integers_is_not_a_file(values):
    assert cflp.place(memoryview(values), [2]).facilities == (3,)


def test_a_frame_keeps_its_names_and_its_other_columns(tmp_path):
    frame = pd.DataFrame({"town": list("abcd"), "km": [1, None, 2.125, 9], "n": [1, 1, 5, 1]})
    with pytest.raises(ValueError, match=r"row 3, column 'km'.*--skip-bad"):
        cflp.place(frame, [1], column="km")
    for weights in ("n", frame["n"]):
        placement = cflp.place(frame, [1], column="km", weights=weights, skip_bad=True)
        assert (placement.agents, placement.facilities, placement.skipped) == (7, (2.125,), 1)
        placement.write_assignments(tmp_path / "out.csv")
        assert pd.read_csv(tmp_path / "out.csv")["town"].tolist() == ["a", "c", "d"]
    assert cflp.place(frame.dropna()[["km", "n"]], [1]).columns == ("km", "n")
    assert cflp.place(frame["n"], [1]).columns == ("n",)


def test_masked_entries_are_named_or_left_out():
    data = np.ma.masked_equal([2, -999, 5, 11], -999)
    with pytest.raises(ValueError, match=r"data\[1\] is masked"):
        cflp.place(data, [1])
    assert cflp.place(data, [1], skip_bad=True).facilities == (5,)


def test_an_open_file_is_not_overwritten(tmp_path):
    (path := tmp_path / "six.csv").write_bytes(SIX)
    with path.open() as stream, pytest.raises(ValueError, match="never overwritten"):
        cflp.place(stream, [2]).write_assignments(path)


def test_a_placement_from_a_workbook_survives_pickling(tmp_path):
    pd.DataFrame({"town": list("abc"), "km": [1, 2, 9]}).to_excel(tmp_path / "in.xlsx", index=False)
    copy = pickle.loads(pickle.dumps(cflp.place(tmp_path / "in.xlsx", [2], column="km")))
    copy.write_assignments(tmp_path / "out.csv")
    assert pd.read_csv(tmp_path / "out.csv")["town"].tolist() == ["a", "b", "c"]


TOWNS = [(0, 0), (0, 1), (1, 0), (100, 100), (100, 101), (101, 100)]


def test_facilities_at_one_point_are_explained_and_the_advice_works():
    assert "--percentiles 0.25 0.75 --percentiles 0.25 0.75" in str(cflp.place(TOWNS, [2, 2]))
    spread = cflp.place(TOWNS, [2, 2], percentiles=[[0.25, 0.75]] * 2)
    assert spread.facilities == ((0, 0), (100, 100)) and "at one point" not in str(spread)
    assert spread.guarantee is None and "not equilibrium stable" in str(spread)


def test_the_advice_follows_a_road_from_north_west_to_south_east():
    file = literal.ROOT / "tests" / "siting" / "inputs" / "north_west_to_south_east.csv"
    note = cflp.place(file, [3, 3], column=["x", "y"]).notes[-1]
    assert "--percentiles 0.25 0.75 --percentiles 0.75 0.25 raises the welfare to 7.65" in note
    assert "gives up the worst-case guarantee of 3.41421" in note


@pytest.mark.parametrize("metric", ["euclidean", "manhattan"])
@pytest.mark.parametrize("dimension", [1, 2])
def test_percentiles_are_advised_only_if_they_do_better(dimension, metric):
    rng, advised = np.random.default_rng(0), []
    for _ in range(60):
        x = rng.choice([0, 4, 5, 6, 20], (12, dimension), p=[0.05, 0.1, 0.7, 0.1, 0.05])
        k = [(1, 1), (9, 2), (5, 3), (7, 1, 1), (3, 3, 3)][rng.integers(5)]
        default = cflp.place(x, k, metric=metric)
        if len(set(default.facilities)) > 1:
            continue
        rows = re.findall(r"--percentiles ([\d. ]+)", default.notes[-1])
        advised.append(bool(rows))
        if rows:
            percentiles = [list(map(float, row.split())) for row in rows]
            tried = cflp.place(x, k, metric=metric, percentiles=percentiles)
            assert tried.welfare > default.welfare and f"{tried.welfare:.9g}" in default.notes[-1]
            assert tried.guarantee is not None or "gives up" in default.notes[-1]
    assert any(advised) and not all(advised)


def test_manhattan_distance_has_its_own_guarantee():
    placement = cflp.place([(0, 0), (3, 4), (4, 10)], [2], metric="manhattan")
    assert (placement.welfare, placement.guarantee) == (3.3, 2)
    assert "every percentile mechanism is absolutely truthful" in str(placement)
    assert "Euclidean" not in str(placement)


def test_a_code_for_a_missing_value_is_pointed_out():
    assert "missing value: row 2" in str(cflp.place([2, -999, 5, 11], [1]))
    assert not cflp.place([2, 999, 500, 1100], [1]).notes


def test_everyone_at_one_spot():
    assert cflp.place([7, 7, 7], [2]).welfare == 2


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"range": (0, 5)}, "row 3 has 9, outside"),
        ({"range": (5, 5)}, "LO below HI"),
        ({"percentiles": [0.5]}, "length"),
        ({"percentiles": [[0, 1], [0, 1]]}, "dimension"),
        ({"column": "x"}, "for files"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ValueError, match=cause):
        cflp.place([1, 2, 9], [1, 1], **options)


@pytest.fixture
def file(tmp_path):
    path = tmp_path / "in put.csv"
    path.write_text('=name,$x^$,facility\n=1+1,-1,@a\n" +cmd",2,-3\n<b>,9,-x\n', encoding="utf-8")
    return path


def place(file, *more):
    return main(["place", str(file), "--column", "$x^$", "--capacities", "2", *map(str, more)])


def test_the_command_writes_json_a_plot_and_inert_assignments(file, capsys):
    out, plot = file.with_name("out.csv"), file.with_name("out.png")
    assert place(file, "--json", "--assignments", out, "--plot", plot, "--range", -1, 9) == 0
    result = json.loads(capsys.readouterr().out)
    expected = {"format_version": 1, "agents": 3, "facilities": [2], "welfare": 1.7, "bound": 1.7}
    assert result.items() >= expected.items()
    assert plot.read_bytes().startswith(b"\x89PNG")
    assert list(csv.reader(out.read_text(encoding="utf-8-sig").splitlines())) == [
        ["row", "'=name", "$x^$", "facility", "cflp_facility", "distance"],
        ["2", "'=1+1", "-1.0", "'@a", "1", "3"],
        ["3", "' +cmd", "2.0", "-3", "1", "0"],
        ["4", "<b>", "9.0", "'-x", "", ""],
    ]


def test_a_notebook_shows_a_columns_name_as_text():
    assert "<b>" not in cflp.place(b"<b>\n1\n2\n", [1], column="<b>")._repr_html_()


@pytest.mark.parametrize("link", [None, "symlink_to", "hardlink_to"])
@pytest.mark.parametrize("flag", ["--assignments", "--plot"])
def test_the_input_is_never_overwritten(file, flag, link, capsys):
    before, target = file.read_bytes(), file.with_name("alias.png") if link else file
    if link:
        getattr(target, link)(file)
    assert place(file, flag, target) == 2
    assert "never overwritten" in capsys.readouterr().err and file.read_bytes() == before


def test_a_missing_file_is_one_line(tmp_path, capsys):
    assert place(tmp_path / "absent.csv") == 2
    assert "absent.csv" in capsys.readouterr().err


@pytest.mark.skipif(not REAL.exists(), reason="the publishers' files are not beside the checkout")
@pytest.mark.parametrize(
    ("name", "columns", "options"),
    [
        ("oregon_coast_mileposts.csv", ["MP"], {}),
        ("anes96.csv", ["selfLR"], {"sep": "\t", "quotechar": "'"}),
        ("sf_tracts.csv", ["long", "lat"], {}),
    ],
)
def test_real_files_match_pandas_and_the_game(name, columns, options):
    raw = pd.read_csv(REAL / name, dtype=str, **options)[columns].map(F)
    scaled = (raw - raw.min()) / (raw.max() - raw.min()).max()
    placement = cflp.place(REAL / name, [60, 40], column=columns)
    mechanism = cflp.Percentile.from_ranks(placement.ranks, len(raw))
    game = cflp.Game(scaled, mechanism(scaled), [60, 40])
    assert (placement.agents, placement.welfare) == (len(raw), float(game.welfares()[0]))


@pytest.mark.parametrize("row", [0, 5])
def test_a_sum_under_any_label_is_noted(row):
    lines = ["A,1.5", "B,2", "C,30", "D,4", "E,55"]
    lines.insert(row, "Jumlah,92.5")
    placement = cflp.place("\n".join(["name,km", *lines]).encode(), [2], column="km")
    assert f"like a total: row {row + 2}. --drop-rows {row + 2} " in placement.notes[-1]


def test_a_position_too_large_for_a_double_is_refused():
    with pytest.raises(ValueError, match="1e308"):
        cflp.place([10**400 + step for step in range(3)], [1])

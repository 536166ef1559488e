import io
import warnings
from pathlib import Path

import numpy as np
import pytest
from matplotlib import font_manager, image
from matplotlib.colors import to_rgb

import cflp
from cflp.plots.style import COLOURS
from cflp.runner.command import main

INPUTS = Path(__file__).parents[1] / "siting" / "inputs"


@pytest.mark.parametrize("capacities", [(800, 1200), (1200, 800), (450, 450)])
def test_no_facility_hides_anothers_agents(capacities):
    file = INPUTS / "hidden_facility.csv"
    figure = cflp.draw(cflp.place(file, capacities, column=["x", "y"], weights="pop"))
    figure.legends.clear()
    pixels = image.imread(io.BytesIO(figure.encode()))[..., :3]
    for colour in COLOURS[:2]:
        assert (abs(pixels - to_rgb(colour)).max(axis=2) < 0.2).sum() > 60


@pytest.mark.parametrize("column", ["y", ["x", "y"]])
def test_metres_get_plain_ticks(column):
    figure = cflp.draw(cflp.place(INPUTS / "grid_metres.csv", [2], column=column))
    figure.encode()
    [ax] = figure.axes
    assert ax.xaxis.get_offset_text().get_text() == ax.yaxis.get_offset_text().get_text() == ""
    assert "6600000" in [tick.get_text() for tick in ax.get_xticklabels() + ax.get_yticklabels()]


def test_the_longitude_runs_across():
    placement = cflp.place(INPUTS / "y_before_x.csv", [2], column=["Y", "X"], lonlat=True)
    [ax] = cflp.draw(placement).axes
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("X", "Y") and np.ptp(ax.get_xlim()) > 2.9


def plot_cjk(path):
    flags = ["--column=営業キロ", "--capacities=2", "--plot", str(path)]
    return main(["place", str(INPUTS / "cjk_label.csv"), *flags])


@pytest.mark.parametrize("kind", ["png", "pdf", "svg"])
def test_a_name_gets_an_installed_font_that_has_its_letters(kind, tmp_path, capsys):
    if not any("CJK" in font.name for font in font_manager.fontManager.ttflist):
        pytest.skip("no CJK font is installed")
    assert plot_cjk(tmp_path / f"out.{kind}") == 0 and capsys.readouterr().err == ""
    with warnings.catch_warnings(action="error", category=UserWarning):
        figure = cflp.draw(cflp.place(INPUTS / "cjk_label.csv", [2], column=2))
        figure.encode(kind)
    assert figure.axes[0].get_xlabel() == "営業キロ"


def test_with_no_such_font_there_is_one_note(tmp_path, capsys, monkeypatch):
    bundled = [font for font in font_manager.fontManager.ttflist if "mpl-data" in font.fname]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", bundled)
    assert plot_cjk(tmp_path / "out.png") == 0
    [note] = capsys.readouterr().err.splitlines()
    assert note.startswith("Note: No installed font can show '営業キロ'")

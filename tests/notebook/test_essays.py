"""The notebooks stay essays: short cells, and a caption for each figure."""

import json
import re

from literal import ROOT

NOTEBOOKS = {
    path.stem: json.loads(path.read_text(encoding="utf-8"))
    for path in (ROOT / "notebooks").glob("*.ipynb")
}


def code_cells(notebook):
    return ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "code"]


def test_at_most_five_code_cells_have_more_than_15_lines():
    long = [
        f"{name}: {code.splitlines()[0]}"
        for name, notebook in NOTEBOOKS.items()
        for code in code_cells(notebook)
        if len(code.splitlines()) > 15
    ]
    assert len(NOTEBOOKS) > 20 and len(long) <= 5, long


def test_each_published_figure_has_a_caption_in_the_notebook_that_saves_it():
    captioned = set()
    for notebook in NOTEBOOKS.values():
        named = set(re.findall(r'"(\w+)"', "\n".join(code_cells(notebook))))
        figures = notebook["metadata"]["cflp"].get("figures", {})
        assert set(figures) <= named
        captioned |= {name for name, figure in figures.items() if figure["caption"]}
    published = {path.stem for path in (ROOT / "figures").glob("*.png")}
    assert {name for name in published if not name.startswith("finding_")} <= captioned

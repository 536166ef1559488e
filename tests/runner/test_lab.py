"""What a reader can do in JupyterLab while a cell is running."""

import ipykernel
import nbformat
import pytest
from browser import chromium, lab
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook
from playwright.sync_api import expect

SLIDER = """
import cflp
from cflp.notebook.sliders.explorer import Control, Explorer
def view(v):
    return cflp.draw(cflp.Game([0, v.x / 10, 1], [0], [2])), f"x is {v.x}"
Explorer([Control("x", "x", 1, 0, 10)], view).show(live=True)
"""
ENDLESS = """
from cflp.search import smt
print("sol" + "ving")
smt.construction_fails(14, [4, 4, 4], timeout=600)
"""


@pytest.mark.skipif(ipykernel.version_info < (7,), reason="subshells need ipykernel 7")
def test_a_slider_answers_during_a_long_cell_and_stop_ends_z3(tmp_path):
    with chromium() as page, lab(tmp_path) as address:
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        cells = [new_code_cell(SLIDER), new_code_cell(ENDLESS)]
        cells.append(new_markdown_cell("[the manual](../docs/manual.md)"))
        (tmp_path / "docs").mkdir(exist_ok=True)
        (tmp_path / "docs" / "manual.md").write_text("A page of the manual")
        notebook = new_notebook(cells=cells, metadata={"kernelspec": kernel})
        nbformat.write(notebook, tmp_path / "notebooks" / "busy.ipynb")
        page.goto(address.replace("00_start", "busy"))
        session = "window.jupyterapp?.shell.currentWidget?.sessionContext?.session"
        page.wait_for_function(f"{session}?.kernel?.status === 'idle'")
        page.evaluate("void jupyterapp.commands.execute('notebook:run-all-cells')")
        outputs = page.locator(".jp-OutputArea").last
        expect(outputs).to_contain_text("solving", timeout=120_000)

        explorer = page.locator(".cflp-explorer")
        explorer.locator(".noUi-handle").press("ArrowRight")
        expect(explorer).to_contain_text("x is 2", timeout=60_000)
        expect(page.locator(".jp-InputPrompt").nth(1)).to_have_text("[*]:")

        page.evaluate("void jupyterapp.commands.execute('notebook:interrupt-kernel')")
        expect(page.locator(".jp-Notebook")).to_contain_text("KeyboardInterrupt", timeout=120_000)

        page.get_by_role("link", name="the manual").click()
        expect(page.get_by_text("A page of the manual")).to_be_visible(timeout=60_000)

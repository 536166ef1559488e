"""A copy of the checkout with tiny notebooks, in a path with a space, braces and an accent."""

import shutil
import subprocess
import sys

import nbformat
import psutil
from literal import ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

CHECKOUT = "zoë's check{out}"
GOOD = """
import cflp
from cflp.notebook import Notebook
from cflp.paper.sweeps import Comparison, single
book = Notebook(output_dir, sliders)
book.games("figure_good", cflp.Game([0, size / 10, 1], [0], [2]))
book.verdict("Small <b>", "It is small.", single("one case", Comparison(True, size < 5, "replay")))
"""


class Sandbox:
    def __init__(self, parent):
        self.root = parent / CHECKOUT
        shutil.copytree(ROOT / "cflp", self.root / "cflp")
        for name in ("run_all.py", "bootstrap.py", "pyproject.toml"):
            shutil.copy(ROOT / name, self.root)
        (self.root / "notebooks").mkdir()
        self.add("good", GOOD)

    def add(self, name, *code, size=1, captions=None):
        """Save a notebook with a title, its parameters, and a cell for each piece of `code`."""
        parameters = new_code_cell(f"size = {size}\nword = ''\noutput_dir = None\nsliders = True")
        parameters.metadata["tags"] = ["parameters"]
        cells = [new_markdown_cell(f"# {name}\n$x^2$"), parameters]
        cells += [new_code_cell(source.strip()) for source in code]
        metadata = {"kernelspec": {"name": "python3", "display_name": "", "language": "python"}}
        metadata["cflp"] = {"quick": {"size": 2}, "figures": captions or {}}
        notebook = new_notebook(cells=cells, metadata=metadata)
        nbformat.write(notebook, self.root / "notebooks" / f"{name}.ipynb")

    def start(self, *arguments, **options):
        command = [sys.executable, self.root / "run_all.py", *arguments]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
        return psutil.Popen(command, cwd=self.root.parent, **pipes, **options)

    def run(self, *arguments, **options):
        process = self.start(*arguments, **options)
        output, _ = process.communicate(timeout=300)
        return process.returncode, output

    def committed(self):
        folders = (self.root / name for name in ("figures", "docs", "notebooks"))
        paths = (path for folder in folders for path in folder.glob("*"))
        return {path.name: path.read_bytes() for path in paths}

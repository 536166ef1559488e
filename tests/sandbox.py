"""A copy of the checkout with tiny notebooks, in a path with spaces."""

import shutil
import subprocess
import sys

import nbformat
import psutil
from literal import ROOT
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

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
        self.root = parent / "a checkout"
        shutil.copytree(ROOT / "cflp", self.root / "cflp")
        for name in ("run_all.py", "bootstrap.py", "pyproject.toml"):
            shutil.copy(ROOT / name, self.root)
        (self.root / "notebooks").mkdir()
        self.add("good", GOOD)

    def add(self, name, code, size=1):
        parameters = new_code_cell(f"size = {size}\noutput_dir = None\nsliders = True")
        parameters.metadata["tags"] = ["parameters"]
        cells = [new_markdown_cell(f"# {name}\n$x^2$"), parameters, new_code_cell(code.strip())]
        metadata = {"kernelspec": {"name": "python3", "display_name": "", "language": "python"}}
        notebook = new_notebook(cells=cells, metadata=metadata | {"cflp": {"quick": {"size": 2}}})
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
        paths = (
            p for name in ("figures", "docs", "notebooks") for p in (self.root / name).glob("*")
        )
        return {path.name: path.read_bytes() for path in paths}

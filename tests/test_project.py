"""The project's own files agree with each other."""

import ast
import json
import re
import subprocess
import sys
import tomllib

import pytest
from literal import ROOT
from packaging.requirements import Requirement

import cflp
from cflp.runner import notebooks

PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
SOURCES = notebooks.find(ROOT / "notebooks")

#: A module may import those before it, and its own kind.
LAYERS = [
    "_support", "inputs", "distances", "equilibria", "game", "mechanisms", "clusters", "plane",
    "stability", "upper_bound", "optimal", "ratio", "best_ranks",
    "search", "populations", "siting", "paper", "plots", "notebook", "runner", "__main__",
]  # fmt: skip


def test_every_requirement_is_pinned_within_its_range_and_without_a_url():
    text = (ROOT / "constraints.txt").read_text(encoding="utf-8")
    pins = re.findall(r"^([\w.-]+)==(\S+)", text, re.MULTILINE)
    for line in PROJECT["dependencies"] + PROJECT["optional-dependencies"]["test"]:
        wanted = Requirement(line)
        versions = [version for name, version in pins if name == wanted.name]
        assert versions and all(version in wanted.specifier for version in versions), line
    assert "://" not in text


@pytest.mark.parametrize("source", SOURCES, ids=lambda source: source.name)
def test_notebooks_have_parameters_and_sliders_and_no_outputs(source):
    cells = json.loads(source.path.read_text(encoding="utf-8"))["cells"]
    text = "".join(line for cell in cells for line in cell["source"])
    assert source.defaults["output_dir"] is None and set(source.quick) <= set(source.defaults)
    assert "book.explore(" in text
    assert not any(cell.get("outputs") for cell in cells), "clear the outputs before committing"
    for link in re.findall(r"\]\((\w+\.ipynb)\)", text):
        assert (source.path.parent / link).exists()


@pytest.mark.parametrize(
    "page", sorted([*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")]), ids=lambda p: p.name
)
def test_links_lead_somewhere(page):
    links = re.findall(r"\]\(([^):#]+)[#)]", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_api_page_covers_every_public_name():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert [
        name for name in cflp.__all__ if f"cflp.{getattr(cflp, name).__name__}" not in page
    ] == []


def test_imports_run_one_way():
    package, backward = ROOT / "cflp", []
    for path in set(package.rglob("*.py")) - {package / "__init__.py"}:
        own = LAYERS.index(path.relative_to(package).parts[0].removesuffix(".py"))
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.split(".")[0] == "cflp":
                used = node.module.split(".")[1:2] or [alias.name for alias in node.names]
                backward += [(path.name, name) for name in used if LAYERS.index(name) > own]
    assert backward == []


def test_the_exact_routines_load_nothing_heavy():
    code = "import cflp, sys; cflp.best_mechanism(9, [2, 2]); cflp.optimum([0, 1], [1]); "
    code += "print(*sys.modules)"
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=ROOT, capture_output=True, text=True, check=True
    )
    assert not {"scipy", "numba", "z3", "matplotlib", "pandas", "IPython"} & set(
        done.stdout.split()
    )

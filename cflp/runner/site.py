"""The static report. It has no scripts and fetches nothing: mathematics is MathML."""

import json
import platform
import re
import subprocess
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader

import cflp
from cflp.paper import record
from cflp.runner.notebooks import HOME, reading_order

FORMAT_VERSION = 1
_LIBRARIES = ("numpy", "scipy", "numba", "z3-solver", "matplotlib", "seaborn", "papermill")


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    parameters: dict[str, Any]
    figures: dict[str, bytes]
    body: str


def notebook_html(path: Path) -> str:
    """The cells of an executed notebook as HTML."""
    import nbformat
    from latex2mathml.converter import convert
    from nbconvert import HTMLExporter
    from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

    class Renderer(IPythonRenderer):
        def inline_math(self, body: str) -> str:
            return str(convert(body))

        def block_math(self, body: str) -> str:
            return str(convert(body, display="block"))

    markdown = MarkdownWithMath(Renderer(escape=False, exclude_anchor_links=True))
    exporter = HTMLExporter(
        template_name="basic",
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        filters={"markdown2html": markdown.render},
    )
    notebook = nbformat.read(path, as_version=4)
    # The page states the run's parameters above the notebook.
    notebook.cells = [c for c in notebook.cells if "injected-parameters" not in c.metadata.tags]
    body, _ = exporter.from_notebook_node(notebook)
    return re.sub(r'href="(\w+)\.ipynb"', r'href="\1.html"', body)


def _commit() -> str:
    def git(*command: str) -> str:
        done = subprocess.run(["git", "-C", HOME, *command], capture_output=True, check=True)
        return done.stdout.decode().strip()

    try:
        if (HOME / ".git").exists():
            edited = git("status", "--porcelain", "--", "cflp", "notebooks")
            return git("rev-parse", "HEAD") + (" with local changes" if edited else "")
    except (OSError, subprocess.CalledProcessError):
        pass
    return "unknown (not run from a git checkout)"


def build(
    folder: Path, pages: list[Page], findings: list[record.Finding], keep_earlier: bool
) -> dict[Path, bytes]:
    """The report's files. run.json remembers the pages of earlier runs, for the index."""
    from pygments.formatters import HtmlFormatter

    templates = Environment(loader=PackageLoader("cflp.runner"), autoescape=True)
    manifest = folder / "run.json"
    runs: dict[str, Any] = {}
    if keep_earlier and manifest.exists():
        runs = json.loads(manifest.read_text(encoding="utf-8"))["notebooks"]
    versions = {"cflp": cflp.__version__, "Python": platform.python_version()}
    made = {
        "commit": _commit(),
        "versions": versions | {name: version(name) for name in _LIBRARIES},
    }
    files = {}
    for page in pages:
        images = [name.removesuffix(".png") for name in page.figures if name.endswith(".png")]
        runs[page.name] = {
            "title": page.title,
            "parameters": page.parameters,
            "figures": images,
            **made,
        }
        html = templates.get_template("notebook.html").render(run=runs[page.name], body=page.body)
        files[folder / f"{page.name}.html"] = html.encode()
        files |= {folder / "figures" / name: content for name, content in page.figures.items()}
    runs = {name: runs[name] for name in sorted(runs, key=reading_order)}
    index = templates.get_template("index.html").render(
        runs=runs,
        made=made,
        introduction=record.INTRODUCTION,
        findings=findings,
        summary=record.summary(findings),
        sections={title: record.rows(findings, v) for v, title in record.SECTIONS.items()},
        gallery=sorted((figure, name) for name, run in runs.items() for figure in run["figures"]),
    )
    style = templates.get_template("style.css").render() + HtmlFormatter().get_style_defs(
        ".highlight"
    )
    saved = json.dumps({"format_version": FORMAT_VERSION, "notebooks": runs}, indent=1)
    texts = {folder / "index.html": index, folder / "style.css": style, manifest: saved}
    return files | {path: content.encode() for path, content in texts.items()}

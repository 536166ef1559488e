"""The static report: the note, the notebooks and the docs. It has no scripts and works offline."""

import json
import platform
import posixpath
import re
import subprocess
from collections.abc import Mapping
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from jinja2 import Environment, PackageLoader

import cflp
from cflp._support.machine import HOME
from cflp.paper.verdicts import coq_record
from cflp.runner.notebooks import reading_order
from cflp.runner.report.markup import to_html

FORMAT_VERSION = 1
_LIBRARIES = ("numpy", "scipy", "numba", "z3-solver", "matplotlib", "seaborn", "papermill")
#: The pages of docs/ that hold the mathematics. They come before the manual's.
_ARGUMENTS = ("methods", "proofs", "plane", "open-directions")
_COQ_FILES = ("Definitions.v", "Statements.v")

_BODY = re.compile(r"<article>(.*)</article>", re.DOTALL)
_PROOF = re.compile(r'<section class="proof" data-sources="(\w*)">.*?</section>', re.DOTALL)
_LINK = re.compile(r'(<(?:a|img)\b[^>]*? )(?:data-)?(href|src)="([^":#]+)(#[^"]*)?"')


@dataclass(frozen=True)
class Page:
    name: str
    title: str
    parameters: dict[str, Any]
    figures: dict[str, bytes]
    body: str


@dataclass(frozen=True)
class _Leaf:
    """A page of the report, and the project's file that it shows."""

    source: str
    address: str
    title: str
    #: None for a page of an earlier run that cannot be rewritten.
    body: str | None
    run: dict[str, Any] | None = None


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


def address_of(source: str) -> str:
    """The report's page for a file of docs/ or proofs/."""
    return posixpath.splitext(source)[0].replace("/", "_") + ".html"


def _docs() -> list[_Leaf]:
    from pygments import highlight
    from pygments.formatters import HtmlFormatter
    from pygments.lexers import get_lexer_by_name

    others = sorted({p.stem for p in HOME.glob("docs/*.md")} - {*_ARGUMENTS, "findings"})
    coq = [f"proofs/{name}" for name in _COQ_FILES]
    leaves = []
    for source in [*(f"docs/{name}.md" for name in (*_ARGUMENTS, *others)), *coq]:
        if not (HOME / source).exists():
            continue
        content = (HOME / source).read_text(encoding="utf-8")
        if source in coq:
            code = highlight(content, get_lexer_by_name("coq"), HtmlFormatter())
            title, body = source, f"<h1>{source}</h1>{code}"
        else:
            title, body = content.partition("\n")[0].lstrip("# "), to_html(content)
        leaves.append(_Leaf(source, address_of(source), title, body))
    return leaves


def _earlier_body(path: Path) -> str | None:
    found = _BODY.search(path.read_text(encoding="utf-8"))
    return found and found[1]


def _linked(body: str, base: str, addresses: Mapping[str, str]) -> str:
    """Point links between the project's files at the report's pages.

    A link to a file that the report lacks becomes plain text, until a later run adds that file.
    """
    present = set(addresses.values())

    def link(found: re.Match[str]) -> str:
        opening, attribute, target, fragment = found.groups("")
        target = addresses.get(posixpath.normpath(f"{base}/{target}"), target)
        return f'{opening}{"" if target in present else "data-"}{attribute}="{target}{fragment}"'

    return _LINK.sub(link, body)


def _runs(folder: Path, pages: list[Page], made: dict[str, Any], keep: bool) -> dict[str, Any]:
    runs: dict[str, Any] = {}
    if keep and (folder / "run.json").exists():
        earlier = json.loads((folder / "run.json").read_text(encoding="utf-8"))["notebooks"]
        runs = {name: run for name, run in earlier.items() if (folder / f"{name}.html").exists()}
    for page in pages:
        images = [name.removesuffix(".png") for name in page.figures if name.endswith(".png")]
        runs[page.name] = {"title": page.title, "parameters": page.parameters, "figures": images}
        runs[page.name] |= made
    return {name: runs[name] for name in sorted(runs, key=reading_order)}


def build(
    folder: Path,
    pages: list[Page],
    note: str,
    pictures: Mapping[str, bytes],
    keep_earlier: bool,
    rechecked: bool,
) -> dict[Path, bytes]:
    """The report's files. run.json remembers the pages of earlier runs.

    `note` is the front page in Markdown, and `pictures` are the files that it shows.
    """
    from pygments.formatters import HtmlFormatter

    versions = {"cflp": cflp.__version__, "Python": platform.python_version()}
    made = {"commit": _commit(), "versions": versions | {n: version(n) for n in _LIBRARIES}}
    runs, checked = _runs(folder, pages, made, keep_earlier), coq_record.load()
    bodies = {page.name: page.body for page in pages}
    leaves = [_Leaf("docs/findings.md", "index.html", "The note", None)]
    for name, run in runs.items():
        body = bodies[name] if name in bodies else _earlier_body(folder / f"{name}.html")
        leaves.append(_Leaf(f"notebooks/{name}.ipynb", f"{name}.html", run["title"], body, run))
    leaves += (docs := _docs())

    figures = {**pictures, **{name: data for page in pages for name, data in page.figures.items()}}
    saved = (
        f"{n}.{kind}" for r in runs.values() for n in r["figures"] for kind in ("png", "pdf", "csv")
    )
    addresses = {f"figures/{name}": f"figures/{name}" for name in (*figures, *saved)}
    addresses |= {leaf.source: leaf.address for leaf in leaves}
    status = {"record": checked.state, "sources": checked.sources, "rechecked": rechecked}

    templates = Environment(loader=PackageLoader("cflp.runner.report"), autoescape=True)
    texts = {
        "run.json": json.dumps(
            {"format_version": FORMAT_VERSION, "notebooks": runs, "proofs": status}, indent=1
        ),
        "style.css": templates.get_template("style.css").render()
        + HtmlFormatter().get_style_defs(".highlight"),
        "index.html": templates.get_template("index.html").render(
            note=_linked(to_html(note), "notebooks", addresses),
            runs=runs,
            docs=docs,
            made=made,
            proofs=status,
            after=leaves[1],
        ),
    }
    for before, leaf, after in zip(leaves, leaves[1:], [*leaves[2:], None], strict=False):
        if leaf.body is not None:
            # A page kept from an earlier run loses the labels of proofs that have changed since.
            body = _PROOF.sub(lambda label: label[0] * (label[1] == checked.sources), leaf.body)
            body = _linked(body, posixpath.dirname(leaf.source), addresses)
            texts[leaf.address] = templates.get_template("page.html").render(
                title=leaf.title, body=body, run=leaf.run, before=before, after=after
            )
    files = {folder / name: content.encode() for name, content in texts.items()}
    return files | {folder / "figures" / name: content for name, content in figures.items()}

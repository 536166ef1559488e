"""Markdown with TeX, as the report and as GitHub show it. The report's mathematics is MathML."""

import html
import re
from collections.abc import Callable
from pathlib import Path

import nbformat
from jinja2 import Environment, PackageLoader
from latex2mathml.converter import convert
from nbconvert import HTMLExporter
from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

#: Matches GitHub's ```math and $`…`$, then code (whose dollars are plain), then $$…$$ and $…$.
_SPANS = re.compile(
    r"```math\n(?P<fenced>.+?)\n *```|\$`(?P<guarded>[^`]+)`\$|```.+?```|`[^`]+`"
    r"|(?<!\\)\$\$(?P<block>.+?)\$\$|(?<!\\)\$(?P<inline>(?:[^$\n]|\n(?!\n))+)\$",
    re.DOTALL,
)
#: Patterns and replacements that make a browser space, stretch and slant the MathML as TeX would.
_AS_TEX_SETS_IT = (
    ("<mo>(min|max)</mo>", r'<mo lspace="0.1em" rspace="0.1em">\1</mo>'),
    (
        '<mo(?: stretchy="false")?>(&#x0002F;|&#x02016;|&#x0007C;)</mo>',
        r'<mo stretchy="false" lspace="0" rspace="0">\1</mo>',
    ),
    ("<mi>(&#x00394;)</mi>", r'<mi mathvariant="normal">\1</mi>'),
    (
        '<mover>(<mi>\\w</mi>)<mo stretchy="true">&#x02192;</mo>',
        r'<mover accent="true">\1<mo stretchy="false" mathsize="60%">&#x02192;</mo>',
    ),
)


def _rewrite_math(markdown: str, inline: Callable[[str], str], block: Callable[[str], str]) -> str:
    """Replace each formula by what `inline` or `block` makes of its TeX. Code is left alone."""

    def rewrite(span: re.Match[str]) -> str:
        if tex := span["guarded"] or span["inline"]:
            return inline(" ".join(tex.split()))
        tex = span["fenced"] or span["block"]
        return block(tex.strip()) if tex else span[0]

    return _SPANS.sub(rewrite, markdown)


def for_github(markdown: str) -> str:
    """Guard the mathematics, in which GitHub would otherwise read `\\{` and `_` as Markdown."""
    # A null marks each end of a block, and then becomes the one blank line that GitHub needs.
    guarded = _rewrite_math(markdown, "$`{}`$".format, "\0```math\n{}\n```\0".format)
    return re.sub(r"\s*\0[\s\0]*", "\n\n", guarded)


def escaped(words: str) -> str:
    """Markdown that shows these words as they are."""
    return re.sub(r"([\\`*_\[\]$|])", r"\\\1", html.escape(words, quote=False))


def from_template(name: str, **values: object) -> str:
    """The Markdown that one of the files in templates/ gives for these values."""
    templates = Environment(loader=PackageLoader("cflp.runner.report"), trim_blocks=True)
    return templates.get_template(name).render(values)


def relink(markdown: str, target: Callable[[str], str]) -> str:
    """Replace the address of each link and image."""
    return re.sub(r"(?<=\]\()[^()\s]+(?=\))", lambda address: target(address[0]), markdown)


def anchor(heading: str) -> str:
    """The name that GitHub gives a heading."""
    words = re.sub(r"<[^>]*>|&\w+;|&#\w+;", "", heading).strip().lower()
    return re.sub(r"[^\w\- ]", "", words).replace(" ", "-")


def _mathml(tex: str, display: str) -> str:
    mathml = convert(tex.replace("{aligned}", "{align*}"), display=display)
    for pattern, replacement in _AS_TEX_SETS_IT:
        mathml = re.sub(pattern, replacement, mathml)
    return mathml


class _Renderer(IPythonRenderer):
    """Jupyter's Markdown, with mathematics that needs no script and GitHub's names for headings."""

    def inline_math(self, body: str) -> str:
        return _mathml(body, "inline")

    def block_math(self, body: str) -> str:
        return f'<span class="formula">{_mathml(body, "block")}</span>'

    def heading(self, text: str, level: int, **_: object) -> str:
        return f'<h{level} id="{anchor(text)}">{text}</h{level}>\n'


_MARKDOWN = MarkdownWithMath(_Renderer(escape=False))


def to_html(markdown: str) -> str:
    unguarded = _rewrite_math(markdown, "${}$".format, lambda tex: f"$${' '.join(tex.split())}$$")
    page = _MARKDOWN.render(unguarded)
    page = re.sub(r"(?s)<table>.*?</table>", r'<div class="scroll">\g<0></div>', page)
    # A line never opens with the punctuation that follows a formula.
    return re.sub(r"<math(?:(?!</math>).)*</math>[,.;:]", r'<span class="tied">\g<0></span>', page)


_EXPORTER = HTMLExporter(
    template_name="basic",
    exclude_input_prompt=True,
    exclude_output_prompt=True,
    filters={"markdown2html": to_html},
)


def is_injected(cell: nbformat.NotebookNode) -> bool:
    """Whether papermill added this cell, to set the run's parameters."""
    return "injected-parameters" in cell.metadata.get("tags", ())


def notebook_html(path: Path) -> str:
    """The cells of an executed notebook as HTML. The page's footer gives the run's parameters."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells = [cell for cell in notebook.cells if not is_injected(cell)]
    return _EXPORTER.from_notebook_node(notebook)[0]

"""Markdown with TeX, as the report and as GitHub show it. The report's mathematics is MathML."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

#: Code, GitHub's two guarded forms of mathematics, and TeX's own two.
_SPANS = re.compile(
    r"```math\n(?P<fenced>.+?)\n *```|\$`(?P<guarded>[^`]+)`\$|```.+?```|`[^`]+`"
    r"|(?<!\\)\$\$(?P<block>.+?)\$\$|(?<!\\)\$(?P<inline>(?:[^$\n]|\n(?!\n))+)\$",
    re.DOTALL,
)
#: Where a browser would space, stretch or slant the converter's output otherwise than TeX.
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
    def rewrite(span: re.Match[str]) -> str:
        if tex := span["guarded"] or span["inline"]:
            return inline(" ".join(tex.split()))
        tex = span["fenced"] or span["block"]
        return block(tex.strip()) if tex else span[0]

    return _SPANS.sub(rewrite, markdown)


def for_github(markdown: str) -> str:
    """Guard the mathematics, in which GitHub would otherwise read `\\{` and `_` as Markdown."""
    guarded = _rewrite_math(markdown, "$`{}`$".format, "\0```math\n{}\n```\0".format)
    return re.sub(r"\s*\0[\s\0]*", "\n\n", guarded)  # A block is a paragraph of its own.


def relink(markdown: str, target: Callable[[str], str]) -> str:
    """Replace the address of each link and image."""
    return re.sub(r"(?<=\]\()[^()\s]+(?=\))", lambda address: target(address[0]), markdown)


def anchor(heading: str) -> str:
    """The name that GitHub gives a heading."""
    words = re.sub(r"<[^>]*>|&\w+;|&#\w+;", "", heading).strip().lower()
    return re.sub(r"[^\w\- ]", "", words).replace(" ", "-")


def _mathml(tex: str, display: str) -> str:
    from latex2mathml.converter import convert

    mathml = str(convert(tex.replace("{aligned}", "{align*}"), display=display))
    for pattern, replacement in _AS_TEX_SETS_IT:
        mathml = re.sub(pattern, replacement, mathml)
    return mathml


@cache
def _parser() -> Any:
    from nbconvert.filters.markdown_mistune import IPythonRenderer, MarkdownWithMath

    class Renderer(IPythonRenderer):
        def inline_math(self, body: str) -> str:
            return _mathml(body, "inline")

        def block_math(self, body: str) -> str:
            return f'<span class="formula">{_mathml(body, "block")}</span>'

        def heading(self, text: str, level: int, **_: Any) -> str:
            return f'<h{level} id="{anchor(text)}">{text}</h{level}>\n'

    return MarkdownWithMath(Renderer(escape=False))


def to_html(markdown: str) -> str:
    plain = _rewrite_math(markdown, "${}$".format, lambda tex: f"$${' '.join(tex.split())}$$")
    html = str(_parser().render(plain))
    html = re.sub(r"(?s)<table>.*?</table>", r'<div class="scroll">\g<0></div>', html)
    # A line never opens with the punctuation that follows a formula.
    return re.sub(r"<math(?:(?!</math>).)*</math>[,.;:]", r'<span class="tied">\g<0></span>', html)


@cache
def _exporter() -> Any:
    from nbconvert import HTMLExporter

    return HTMLExporter(
        template_name="basic",
        exclude_input_prompt=True,
        exclude_output_prompt=True,
        filters={"markdown2html": to_html},
    )


def notebook_html(path: Path) -> str:
    """The cells of an executed notebook as HTML."""
    import nbformat

    notebook = nbformat.read(path, as_version=4)
    # The page states the run's parameters below the notebook.
    notebook.cells = [
        c for c in notebook.cells if "injected-parameters" not in c.metadata.get("tags", ())
    ]
    return str(_exporter().from_notebook_node(notebook)[0])

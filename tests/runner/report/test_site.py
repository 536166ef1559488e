"""The real report, built from the committed findings, the docs and the notebooks' own cells."""

import html
import re

import pytest
from browser import chromium
from literal import ROOT

from cflp.paper.verdicts import record
from cflp.runner import notebooks
from cflp.runner.report import markup, note, site


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder, saved = tmp_path_factory.mktemp("site"), ROOT / "figures" / "findings.json"
    pages = [
        site.Page(source.name, source.title, {}, {}, markup.notebook_html(source.path))
        for source in notebooks.find(ROOT / "notebooks")
    ]
    pictures = {path.name: path.read_bytes() for path in ROOT.glob("figures/*.png")}
    text = note.markdown(record.load(saved), record.load_prose(saved))
    for path, content in site.build(folder, pages, text, pictures, False, False).items():
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(content)
    return {path: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.html"))}


def test_every_link_leads_to_a_page_and_a_place_on_it(report):
    broken = []
    for path, content in report.items():
        for target, place in re.findall(r' (?:href|src)="([^":#]*)(?:#([^"]*))?"', content):
            found = path.parent / target if target else path
            if not found.exists() or (place and f'id="{place}"' not in report[found]):
                broken.append(f"{path.name}: {target}#{place}")
        left_out = re.findall(r'data-(?:href|src)="([^"#]*)', content)
        broken += [f"{path.name}: {t}" for t in left_out if not (ROOT / "docs" / t).exists()]
    assert broken == []


def test_all_mathematics_is_typeset(report):
    raw = []
    for path, content in report.items():
        words = re.sub(r"<(pre|code)\b.*?</\1>|<[^>]*>", " ", content, flags=re.DOTALL)
        raw += [(path.name, tex) for tex in re.findall(r"\$\S*|\\[a-zA-Z]+", html.unescape(words))]
        raw += [(path.name, "an alignment")] * ("<mi>&</mi>" in content)
    assert raw == []


def test_the_start_notebook_links_to_every_other(report):
    start = next(text for path, text in report.items() if path.name == "00_start.html")
    body = re.search("<article>.*</article>", start, re.DOTALL)[0]
    others = (source.name for source in notebooks.find(ROOT / "notebooks")[1:])
    assert [name for name in others if f'href="{name}.html"' not in body] == []


def test_next_visits_every_page_and_none_is_wider_than_a_phone(report):
    visited, wide = [], []
    with chromium() as page:
        page.context.set_offline(True)
        page.set_viewport_size({"width": 390, "height": 800})
        page.goto((next(iter(report)).parent / "index.html").as_uri())
        while page.url not in visited:
            visited.append(page.url)
            if page.evaluate("document.documentElement.scrollWidth") > 390:
                wide.append(page.url)
            page.goto(page.evaluate("document.querySelector('[rel=next]')?.href ?? location.href"))
    assert sorted(visited) == sorted(path.as_uri() for path in report)
    assert wide == []

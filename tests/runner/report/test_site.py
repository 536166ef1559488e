"""The real report, built from the committed findings, the docs and the notebooks' own cells."""

import html
import pkgutil
import re
from collections import Counter

import pytest
from browser import chromium
from literal import ROOT
from playwright.sync_api import expect

import cflp
from cflp._support.files import write_all
from cflp.paper.verdicts import record
from cflp.runner import notebooks
from cflp.runner.report import gallery, markup, note, site


@pytest.fixture(scope="module")
def report(tmp_path_factory):
    folder, saved = tmp_path_factory.mktemp("site"), ROOT / "figures" / "findings.json"
    pages = [
        site.Page(source.name, source.title, {}, {}, markup.notebook_html(source.path))
        for source in notebooks.find(ROOT / "notebooks")
    ]
    pictures = {path.name: path.read_bytes() for path in ROOT.glob("figures/*")}
    text = note.markdown(record.load(saved), record.load_prose(saved))
    guide = gallery.markdown(gallery.load(ROOT / "figures" / "captions.json"))
    write_all(site.build(folder, pages, text, pictures, False, False, guide))
    return {path: path.read_text(encoding="utf-8") for path in sorted(folder.glob("*.html"))}


def test_every_link_leads_to_a_page_and_a_place_on_it(report):
    broken = []
    for path, content in report.items():
        for target, place in re.findall(r' (?:href|src)="([^":#]*)(?:#([^"]*))?"', content):
            found = path.parent / target if target else path
            if not found.exists() or (place and f'id="{place}"' not in report[found]):
                broken.append(f"{path.name}: {target}#{place}")
    assert broken == []


def test_only_links_to_source_files_become_plain_text(report):
    left_out = re.findall(r'data-(?:href|src)="([^"#]*)', "".join(report.values()))
    files = {(ROOT / link.removeprefix("../")) for link in left_out}
    assert [file for file in files if not file.exists()] == []
    shown = [*ROOT.glob("*.md"), *ROOT.glob("docs/*"), *ROOT.glob("figures/*")]
    assert files.isdisjoint(shown)


def test_no_two_sections_of_a_page_share_a_name(report):
    names = Counter(
        (path.name, name)
        for path, content in report.items()
        for name in re.findall(r'<h[23] id="([^"]*)"', content)
    )
    assert [name for name, count in names.items() if count > 1] == []


def letters(text):
    return re.sub(r"[\W_]", "", text)


RESULTS = ["ratio.WorstCase", "optimal.Optimum", "populations.simulation.Simulation"]


@pytest.mark.parametrize("name", [*cflp.__all__, *RESULTS])
def test_the_api_page_has_every_line_of_the_docstrings(report, name):
    page = next(text for path, text in report.items() if path.name == "docs_api.html")
    section = page.partition(f'<h3 id="cflp.{name}">')[2].partition("<h3")[0]
    shown = letters(html.unescape(re.sub("<[^>]*>", "", section)))
    item = pkgutil.resolve_name(f"cflp.{name}")
    members = [getattr(item, member) for member in vars(item) if not member.startswith("_")]
    methods = filter(callable, members)
    lines = [line for each in (item, *methods) for line in (each.__doc__ or "").splitlines()]
    # Headings and the lines that name parameters are set otherwise.
    prose = [line for line in lines if len(line.split()) > 2 and " : " not in line]
    prose = [line for line in prose if not re.fullmatch(r"(\w+, )+\w+", line.strip())]
    assert prose and [line for line in prose if letters(line) not in shown] == []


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


@pytest.mark.parametrize("width", [390, 1366])
def test_the_first_screen_leads_on_and_the_contents_stay_in_reach(report, width):
    folder = next(iter(report)).parent
    with chromium() as page:
        page.set_viewport_size({"width": width, "height": 700})
        page.goto((folder / "index.html").as_uri())
        for target in ("#note", "gallery.html", "00_start.html"):
            expect(page.locator(f'main a[href="{target}"]').first).to_be_in_viewport()

        if width < 1000:
            page.locator("summary", has_text="On this page").click()
        sections = page.get_by_role("navigation", name="On this page")
        sections.get_by_role("link").last.click()
        assert page.evaluate("scrollY") > 5000

        if width < 1000:
            expect(page.locator(".menu > summary")).to_be_in_viewport()
            page.locator(".menu > summary").click()
        contents = page.get_by_role("navigation", name="Contents")
        expect(contents.get_by_role("link", name="Figures")).to_be_in_viewport()
        contents.get_by_text("The manual").click()
        contents.get_by_role("link", name="API").click()
        expect(page).to_have_url((folder / "docs_api.html").as_uri())

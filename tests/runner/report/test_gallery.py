"""The guide to the figures, and their captions."""

import html
import json
import re
from pathlib import Path

import pytest
from literal import ROOT

from cflp.paper.verdicts import record
from cflp.runner import notebooks
from cflp.runner.report import gallery, markup

SOURCE = notebooks.Source(Path("own.ipynb"), "My notebook", {}, {})


def test_every_committed_figure_has_a_real_caption():
    captions = {}
    for finding in record.load(ROOT / "figures" / "findings.json"):
        pictures = (p for p in finding["pictures"] if p["name"].startswith("finding_"))
        captions |= {picture["name"]: picture["alt"] for picture in pictures}
    for source in notebooks.find(ROOT / "notebooks"):
        captions |= {name: entry["caption"] for name, entry in source.captions.items()}
    committed = [path.stem for path in ROOT.glob("figures/*.png")]
    assert committed
    assert [name for name in committed if len(captions.get(name, "").split()) < 5] == []


def test_the_committed_guide_opens_with_the_papers_ten_figures_and_lists_every_other():
    figures = gallery.load(ROOT / "figures" / "captions.json")
    assert sorted(f.name for f in figures) == sorted(p.stem for p in ROOT.glob("figures/*.png"))
    assert all(figure.where.startswith("Section") for figure in figures if figure.number)
    guide = (ROOT / "figures" / "README.md").read_text(encoding="utf-8")
    assert re.findall("^### (.*)", guide, re.MULTILINE)[:10] == [
        f"Figure {n + 1}" for n in range(10)
    ]
    links = re.findall(r"\]\(([^):#]+)[#)]", guide)
    assert [link for link in links if not (ROOT / "figures" / link).exists()] == []


def test_the_papers_figures_come_first_by_number_and_counterexamples_last():
    names = ["finding_a_1", "extra", "figure_10_b", "figure_9_c"]
    guide = gallery.markdown([gallery.captioned(name, SOURCE, []) for name in names])
    assert re.findall(r"(\w+)\.pdf", guide) == names[::-1]


def test_a_counterexample_is_captioned_by_its_finding_as_plain_text():
    alt = "a <b> *c* _d_ $e$ [f](g) &amp; `h`"
    picture = {"name": "finding_a_1", "alt": alt}
    finding = {"claim": "Theorem 1", "where": "Section 2", "pictures": [picture]}
    figure = gallery.captioned("finding_a_1", SOURCE, [finding])
    shown = html.unescape(re.sub("<[^>]*>", "", markup.to_html(figure.caption)))
    assert (shown.strip(), figure.where) == (f"Theorem 1. {alt}.", "Section 2")


@pytest.mark.parametrize("content", ["{", "[]", json.dumps({"figures": [{"name": "a"}]})])
def test_an_unreadable_record_is_refused(tmp_path, content):
    (path := tmp_path / "captions.json").write_text(content)
    with pytest.raises(ValueError, match=r"captions\.json"):
        gallery.load(path)


def test_a_figures_alternative_text_is_its_caption():
    figure = gallery.Figure("extra", "own", "My notebook", "**Theorem 1.** Two\nsites \\[a\\].")
    page = markup.to_html(gallery.markdown([figure]))
    assert re.findall('alt="(.*?)"', page) == ["Theorem 1. Two sites [a]."]

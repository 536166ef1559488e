"""The correction note in Markdown, from the verdicts and the notebooks' tagged cells.

Its links are written as from the notebooks' folder, like those of the cells that it quotes.
"""

import html
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import chain, repeat
from typing import Any

from jinja2 import Environment, PackageLoader

from cflp.paper.verdicts import coq_record, record
from cflp.paper.verdicts.prose import theorem_verdict
from cflp.paper.verdicts.record import Finding, Prose

_SLIPS = "Slips and boundary cases"


@dataclass(frozen=True)
class _Told:
    """The claims that share a note, and its words."""

    slug: str
    words: dict[str, str]
    claims: list[Finding]

    @property
    def importance(self) -> str:
        return str(min((claim["importance"] for claim in self.claims), key=record.IMPORTANCE.index))

    @property
    def is_section(self) -> bool:
        return self.importance in ("major", "minor") and "title" in self.words

    @property
    def where(self) -> str:
        """Each place once: a section that several claims share is named only for the first."""
        places = (claim["where"].split(", ") for claim in self.claims if claim["where"])
        parts = _unique(part for place in places for part in place)
        return ", ".join(parts).replace(", Section", "; Section")

    def link(self, words: str) -> str:
        return f"[{words}](#{self.slug})"


def _unique(items: Iterable[str]) -> list[str]:
    return list(dict.fromkeys(items))


def _one_line(markdown: str) -> str:
    return " ".join(markdown.replace("$$", "$").split())


def _literal(words: str) -> str:
    return re.sub(r"([\\`*_\[\]$|])", r"\\\1", html.escape(words, quote=False))


def _sentence(words: str) -> str:
    return words[:1].upper() + words[1:].removesuffix(".") + "."


def _place(where: str | None) -> tuple[int, ...]:
    """The paper's order: by section, with the abstract first."""
    section = re.search(r"Sections? (\d+(?:\.\d+)*)", where or "")
    return tuple(map(int, section[1].split("."))) if section else ()


def _name(claim: Finding) -> str:
    return f"[{_literal(claim['claim'])}]({claim['notebook']}.ipynb)"


def _standing(claim: Finding) -> str:
    """What supports a correction beyond its sweep, apart from Coq."""
    standing = claim["correction"] and claim["correction"]["standing"]
    if standing in (None, coq_record.PROVED, "measured"):
        return ""
    verb = {record.FAILS_ITS_CHECK: "", "conjecture": "is a "}.get(standing, "is ")
    subject = "the rest of the correction" if claim.get("proof") else "the correction"
    return f"{subject} {verb}{standing}"


def _backing(claims: list[Finding]) -> str:
    """The Coq theorems behind these claims, their other support, and their written arguments."""
    cited: dict[str, list[str]] = defaultdict(list)
    for label, theorems in chain.from_iterable(map(coq_record.labels, claims)):
        cited[label] += [f"`{theorem}`" for theorem in theorems]
    support = [f"{label} ({', '.join(_unique(theorems))})" for label, theorems in cited.items()]
    support += _unique(filter(None, map(_standing, claims)))
    links = _unique(claim["argument"] for claim in claims if claim.get("argument"))
    names = chain(["the argument"], repeat("another"))
    seen = " and ".join(f"[{name}]({link})" for name, link in zip(names, links, strict=False))
    return " ".join(
        _sentence(words) for words in ("; ".join(support), seen and f"see {seen}") if words
    )


def _evidence(claims: list[Finding]) -> str:
    kinds = _unique(kind for c in claims for kind in c["evidence"].split("; ") if kind != "none")
    checks = "; ".join(kinds).replace("all real positions", "all real positions, for small n")
    return f"**Evidence.** {_sentence(checks)} {_backing(claims)}".strip()


def _examples(claims: list[Finding]) -> list[str]:
    parts: list[str] = []
    for claim in claims:
        if claim["example"]:
            measured = not record.fails(claim) or claim["counterexample"]["kind"] == "measurement"
            label = "What we computed" if measured else "Counterexample"
            if any(part.startswith(f"**{label}") for part in parts):
                label = "Also" if measured else "Another counterexample"
            parts.append(f"**{label}.** {claim['example']}")
        images = (f"![{_literal(p['alt'])}](../figures/{p['name']}.png)" for p in claim["pictures"])
        parts.append(" ".join(images))
    if not any(claim["example"] for claim in claims):
        first = next(filter(record.fails, claims))
        parts.insert(0, f"**Counterexample.** {_literal(record.values_text(first))}.")
    return _unique(parts)


def _section(told: _Told) -> str:
    words = told.words
    verdicts = "; ".join(f"{_name(claim)}: {claim['verdict']}" for claim in told.claims)
    parts = [
        f'<a id="{told.slug}"></a>',
        f"### {words['title']}",
        f"*{told.where}.* " * bool(told.where) + f"{verdicts}.",
        *(words.get(part, "") for part in ("says", "step")),
        *_examples(told.claims),
        *(words.get(part, "") for part in ("correction", "affects")),
        _evidence(told.claims),
    ]
    return "\n\n".join(filter(None, parts))


def _slip(told: _Told) -> str:
    examples = _unique(claim["example"] for claim in told.claims if claim["example"])
    place = (
        f"[{told.where or _literal(told.claims[0]['claim'])}]({told.claims[0]['notebook']}.ipynb)"
    )
    labels = _unique(label for claim in told.claims for label, _ in coq_record.labels(claim))
    labels += _unique(_standing(claim) for claim in told.claims if claim.get("argument"))
    support = "; ".join(filter(None, labels))
    parts = [f'<a id="{told.slug}"></a>**{place}.**', told.words.get("lead", ""), *examples]
    return _one_line(" ".join(parts + [f"*{_sentence(support)}*"] * bool(support)))


def _untold(claim: Finding) -> str:
    """A claim that has no cells of its own."""
    where = f" ({claim['where']})" if claim.get("where") else ""
    parts = [f"{_name(claim)}{where}:", claim["statement"], claim.get("example") or ""]
    if record.fails(claim):
        parts.append(f"*{_sentence(claim['verdict'])}* {_literal(record.values_text(claim))}.")
        parts.append(f"Instead: {claim['correction']['statement']}" if claim["correction"] else "")
    elif claim["verdict"] == record.UNDECIDED and not claim.get("example"):
        parts.append(_sentence(claim["range"].removesuffix(": no case to compare")))
    return _one_line(" ".join([*parts, _backing([claim])]))


def _headlines(sections: list[_Told], slips: bool) -> list[str]:
    ranked = defaultdict(list)
    for told in (told for told in sections if told.importance == "major"):
        priority = min(claim["priority"] or len(sections) for claim in told.claims)
        title = told.link(told.words["title"])
        where = f" ({told.where.partition(',')[0]})" * bool(told.where)
        ranked[priority].append(_one_line(f"**{title}**{where}. {told.words.get('lead', '')}"))
    lines = [" ".join(ranked[priority]) for priority in sorted(ranked)]
    theorems: dict[str, str] = {}
    for told in (told for told in sections if told.importance == "minor"):
        for claim in filter(record.fails, told.claims):
            if number := re.match(r"Theorem (\d+)", claim["claim"]):
                theorems.setdefault(number[1], told.link(number[1]))
    if theorems:
        *first, last = theorems.values()
        listed = (
            f"Theorems {', '.join(first)} and {last} need" if first else f"Theorem {last} needs"
        )
        rest = f" [{_SLIPS}](#{_SLIPS.lower().replace(' ', '-')}) share one list." * slips
        lines.append(f"**{listed} smaller corrections,** each given below.{rest}")
    return lines


def _proved(claims: list[Finding]) -> bool:
    return bool(claims) and all(c.get("proof") and not c["coq"]["proved_if"] for c in claims)


def _theorem(name: str, prose: Prose, own: list[Finding], told: list[_Told]) -> tuple[str, str]:
    """A row of the first table. The typed answer is left out unless the sweeps bear it out."""
    claims = [claim for claim in own if claim["claim"].startswith("Theorem")]
    verdict, answer = theorem_verdict(own), prose.get("answer")
    parts = [f"**{_sentence(str(verdict))}**"]
    if _proved(claims) or all(claim.get("argument") for claim in claims):
        how = "as corrected, " * (verdict != record.HOLDS)
        how += coq_record.PROVED if _proved(claims) else "argued for all n"
        parts.append(f"*{_sentence(how)}*")
    if answer and answer["verdict"] == verdict:
        parts.append(re.sub(r"(?<!\\)\|", r"\\vert ", answer["text"]))
    details = [t for t in told if any(claim in claims for claim in t.claims)]
    if details := details or [t for t in told if t.claims[0] in own]:
        parts.append(max(details, key=lambda t: t.is_section).link("Details"))
    title = prose.get("title", claims[0]["claim"].partition(" (")[0]).removeprefix("Theorem ")
    title = re.sub(r": (.)", lambda found: f". {found[1].upper()}", title, count=1)
    return f"[{title}]({name}.ipynb)", " ".join(parts)


def _grouped(findings: list[Finding], prose: dict[str, Prose]) -> list[_Told]:
    """The notes in the paper's order, without the sections whose claims did not fail."""
    groups: dict[tuple[str, str], _Told] = {}
    for claim in findings:
        name, slug = claim["notebook"], claim.get("note", "")
        if words := prose.get(name, {}).get("notes", {}).get(slug):
            groups.setdefault((name, slug), _Told(slug, words, [])).claims.append(claim)
    told = (t for t in groups.values() if not t.is_section or any(map(record.fails, t.claims)))
    return sorted(told, key=lambda t: _place(t.where))


def markdown(findings: list[Finding], prose: dict[str, Prose], trial: bool = False) -> str:
    """The note. `trial` says that the notebooks did not run with their default parameters."""
    told = _grouped(findings, prose)
    sections = [t for t in told if t.is_section]
    slips = [(t.where, _slip(t)) for t in told if not t.is_section]
    by_notebook = defaultdict(list)
    for claim in findings:
        by_notebook[claim["notebook"]].append(claim)
    for name, own in by_notebook.items():
        where = own[0].get("where") or ""
        label = f"**[{where.partition(',')[0] or 'Notebook'}]({name}.ipynb).**"
        slips += [(where, _one_line(f"{label} {s}")) for s in prose.get(name, {}).get("slips", ())]
    rest = [claim for claim in findings if not any(claim in t.claims for t in told)]
    rest.sort(key=lambda claim: _place(claim.get("where")))
    holding = (c for c in rest if c["verdict"] == record.HOLDS)
    verdicts = {claim["claim"]: claim["verdict"] for claim in findings}
    context: dict[str, Any] = {
        "trial": trial,
        "stands": lambda *names: all(
            verdicts.get(name) in (record.HOLDS, record.CORRECTED) for name in names
        ),
        "proved": any(claim.get("proof") for claim in findings),
        "line_proved": all(
            _proved([c for c in findings if c["claim"].split()[:2] == ["Theorem", str(number)]])
            for number in range(1, 13)
        ),
        "headlines": _headlines(sections, bool(slips)),
        "theorems": [
            _theorem(name, prose.get(name, {}), own, told)
            for name, own in by_notebook.items()
            if theorem_verdict(own)
        ],
        "sections": [_section(t) for t in sections],
        "lists": {
            _SLIPS: [line for _, line in sorted(slips, key=lambda slip: _place(slip[0]))],
            "Other differences": [_untold(c) for c in rest if record.fails(c)],
            "What we could not decide": [
                _untold(c) for c in rest if c["verdict"] == record.UNDECIDED
            ],
            "Other claims that hold": [
                _untold(c) for c in holding if not c["claim"].startswith("Theorem")
            ],
        },
    }
    templates = Environment(
        loader=PackageLoader("cflp.runner.report"), trim_blocks=True, keep_trailing_newline=True
    )
    return templates.get_template("note.md").render(context)

"""A notebook's tagged Markdown cells: its answer, and the words of each finding.

docs/notebooks.md gives the tags and labels.
"""

import json
import re
from pathlib import Path

from cflp.paper.verdicts import record
from cflp.paper.verdicts.record import Finding, Prose

#: The parts of a finding, by the bold words that open them.
LABELS = {
    "says": "The paper says",
    "step": "The step that fails",
    "correction": "Correction",
    "observation": "Observation",
    "affects": "What else it affects",
}

_LABEL = re.compile(rf"^\*\*({'|'.join(LABELS.values())})[.:,]?\*\*", re.MULTILINE)
_HEADING = re.compile(r"^#+ +(.*)\n?", re.MULTILINE)
_ANSWER = re.compile(r"\*\*Answer(?:: ([^*]*))?\.\*\*\s+(.+?)(?:\n\n|\Z)", re.DOTALL)


def _joined(*paragraphs: str) -> str:
    return "\n\n".join(text.strip() for text in paragraphs if text.strip())


def _add_cell(note: dict[str, str], source: str) -> None:
    """Cut a cell at its labels, and add each part to the note. The lead is what comes before them.

    A part keeps its label, since its first sentence may run on from it.
    """
    if heading := _HEADING.search(source):
        note.setdefault("title", heading[1].strip())
    source = _HEADING.sub("", source)
    names = {label: name for name, label in LABELS.items()}
    starts = [("lead", 0), *((names[m[1]], m.start()) for m in _LABEL.finditer(source))]
    ends = [start for _, start in starts[1:]] + [len(source)]
    for (name, start), end in zip(starts, ends, strict=True):
        if text := _joined(note.get(name, ""), source[start:end]):
            note[name] = text


def read(path: Path, title: str) -> Prose:
    """The tagged Markdown cells of the notebook at `path`."""
    prose: Prose = {"title": title, "answer": None, "notes": {}, "slips": []}
    for cell in json.loads(path.read_text(encoding="utf-8"))["cells"]:
        if cell["cell_type"] != "markdown":
            continue
        source = "".join(cell["source"])
        for tag in cell["metadata"].get("tags", ()):
            if tag == "answer":
                if not (answer := _ANSWER.search(source)):
                    raise ValueError(f"{path}: the answer must open with **Answer: VERDICT.**")
                prose["answer"] = {"verdict": answer[1], "text": " ".join(answer[2].split())}
            elif tag == "slip":
                prose["slips"].append(source.strip())
            elif tag.startswith("note:"):
                _add_cell(prose["notes"].setdefault(tag.removeprefix("note:"), {}), source)
    return prose


def worded(finding: Finding, prose: Prose) -> Finding:
    """The finding with the words of its correction, where a cell gives them."""
    correction, note = finding["correction"], prose["notes"].get(finding.get("note"), {})
    if not correction or correction["statement"]:
        return finding
    words = _LABEL.sub("", note.get("correction") or note.get("lead", "")).strip()
    return finding | {"correction": correction | {"statement": words}}


def is_theorem(finding: Finding) -> bool:
    return bool(re.match(r"Theorem \d", finding["claim"]))


def theorem_verdict(findings: list[Finding]) -> str | None:
    """The verdict on a notebook's theorem, apart from the remarks around it."""
    return record.weakest(list(filter(is_theorem, findings)))


def _note_faults(note: dict[str, str], claims: list[Finding]) -> list[str]:
    if not claims:
        return ["belongs to no verdict"]
    importances = {claim["importance"] for claim in claims}
    is_section = bool(importances & {"major", "minor"})
    required = {"title": "a heading", "says": f"**{LABELS['says']}**"} if is_section else {}
    if "major" in importances or not is_section:
        required["lead"] = "a sentence before any label"
    if is_section and any(c["correction"] and not c["correction"]["statement"] for c in claims):
        required["correction"] = f"**{LABELS['correction']}.**"
    faults = [f"needs {what}" for part, what in required.items() if part not in note]
    if "observation" in note:
        if any(claim["verdict"] != record.UNDECIDED for claim in claims):
            faults.append("is an observation, but one of its claims is decided")
    elif is_section and not any(map(record.fails, claims)):
        faults.append("reports an error, but none of its claims fails")
    return faults


def disagreements(prose: Prose, findings: list[Finding]) -> list[str]:
    """Each way in which a notebook's typed words have drifted from its computed verdicts."""
    found = []
    if answer := prose["answer"]:
        if answer["verdict"] != (computed := theorem_verdict(findings)):
            found.append(f"the answer says {answer['verdict']!r}, the sweeps {computed!r}")
        untold = (f["claim"] for f in findings if record.fails(f) and not f["note"])
        found += [f"{claim} fails, and has no note" for claim in untold]
    missing = {f["note"] for f in findings if f["note"]} - set(prose["notes"])
    found += [f"no cell is tagged note:{name}" for name in sorted(missing)]
    for name, note in prose["notes"].items():
        claims = [finding for finding in findings if finding["note"] == name]
        found += [f"note:{name} {fault}" for fault in _note_faults(note, claims)]
    return found

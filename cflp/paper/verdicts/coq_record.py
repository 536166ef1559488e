"""The record that `--proofs` writes, and the labels that a claim may carry because of it.

This module needs neither Coq nor anything beyond the standard library.
"""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypedDict

from cflp._support.machine import HOME
from cflp.paper.verdicts.record import FAILS_ITS_CHECK, HOLDS, Finding

FORMAT_VERSION = 1
RECORD = "checked.json"
PROVED = "proved for all n"

FOLDER = HOME / "proofs"


def sources(folder: Path) -> dict[str, bytes]:
    """Every Coq file and the project file, by its path, with line endings as in the repository.

    Hidden files and folders are left out: editors and macOS put them beside the sources.
    """
    files = {}
    for path in [*folder.rglob("*.v"), *folder.glob("_CoqProject")]:
        relative = path.relative_to(folder)
        if not any(part.startswith(".") for part in relative.parts):
            files[relative.as_posix()] = path.read_bytes().replace(b"\r\n", b"\n")
    return files


def digest(files: dict[str, bytes]) -> str:
    """The hash of what `sha256sum` prints for these files."""
    lines = (f"{hashlib.sha256(files[name]).hexdigest()}  {name}\n" for name in sorted(files))
    return hashlib.sha256("".join(lines).encode()).hexdigest()


class Statement(TypedDict):
    """A statement's text, the definitions that it uses, and the axioms of its proof."""

    text: str
    uses: list[str]
    axioms: list[str]


@dataclass(frozen=True)
class Checked:
    """What Coq is known to have accepted. Only a fresh record has any statements."""

    state: Literal["fresh", "stale", "missing"]
    sources: str = ""
    statements: dict[str, Statement] = field(default_factory=dict)
    #: The text of the formulas and the vocabulary that the statements use.
    definitions: dict[str, str] = field(default_factory=dict)

    def all_of(self, names: list[str]) -> bool:
        """Whether there are some names, and all of them are proved."""
        return bool(names) and all(name in self.statements for name in names)


def load(folder: Path = FOLDER) -> Checked:
    """The folder's record. One that is unreadable or of other sources counts as stale."""
    try:
        record = json.loads((folder / RECORD).read_text(encoding="utf-8"))
        present = digest(sources(folder))
        if (record["format_version"], record["sources"]) == (FORMAT_VERSION, present):
            return Checked("fresh", present, dict(record["statements"]), record["definitions"])
    except FileNotFoundError:
        return Checked("missing")
    except (OSError, ValueError, KeyError, TypeError):
        pass
    return Checked("stale")


def citation(
    finding: Finding,
    corrected: bool,
    proved: str | Sequence[str],
    proved_if: str | None,
    refuted_by: str | Sequence[str],
) -> dict[str, Any] | None:
    """The Coq statements that a claim cites. Citing one earns no label by itself."""
    if not (proved or refuted_by):
        return None
    names = [proved] if isinstance(proved, str) else list(proved)
    if negations := [name for name in names if name.endswith("_fails")]:
        raise ValueError(f"{negations[0]} is a counterexample: cite it in refuted_by, not proved")
    return {
        "proves": "correction" if corrected else "claim",
        "proved": names,
        "proved_if": proved_if,
        "refuted_by": [refuted_by] if isinstance(refuted_by, str) else list(refuted_by),
        "otherwise": finding["correction"] and finding["correction"]["standing"],
    }


def labelled(finding: Finding, checked: Checked) -> Finding:
    """The finding with the labels that `checked` supports, and without any others."""
    if not (cited := finding.get("coq")):
        return finding | {"proof": None, "counterexample_proof": None}
    # A range too small to show the failure must not lend the correction's proof to the claim.
    correction = finding["correction"]
    if cited["proves"] == "correction":
        applies = correction is not None and cited["otherwise"] != FAILS_ITS_CHECK
    else:
        applies = finding["verdict"] == HOLDS and not cited["refuted_by"]
    proved = applies and checked.all_of(cited["proved"])
    refuted = finding["counterexample"] is not None and checked.all_of(cited["refuted_by"])
    if correction:
        whole = proved and not cited["proved_if"]
        correction = correction | {"standing": PROVED if whole else cited["otherwise"]}
    return finding | {
        "correction": correction,
        "proof": cited["proved"][0] if proved else None,
        "counterexample_proof": cited["refuted_by"][0] if refuted else None,
    }


def labels(finding: Finding) -> list[tuple[str, list[str]]]:
    """Each label of a labelled finding as a phrase, with the Coq statements behind it."""
    found, cited = [], finding.get("coq") or {}
    if finding.get("proof"):
        subject = "the correction is " if cited["proves"] == "correction" else ""
        limit = f", for {cited['proved_if']}" if cited["proved_if"] else ""
        found.append((f"{subject}{PROVED} in Coq{limit}", cited["proved"]))
    if finding.get("counterexample_proof"):
        found.append(("a counterexample is checked in Coq", cited["refuted_by"]))
    return found

"""--proofs: compile the Coq sources from scratch, audit every statement, and write the record.

This needs Coq and the standard library, and nothing else.
"""

import contextlib
import json
import re
import sys
import time
from pathlib import Path
from typing import Any

from cflp._support.files import write_all
from cflp._support.machine import IN_CHECKOUT, cores
from cflp.paper.verdicts import coq_record
from cflp.runner import coq
from cflp.runner.coq import LIBRARY, CoqError

#: What the standard library's real numbers rest on.
AXIOMS = (
    "Coq.Logic.FunctionalExtensionality.functional_extensionality_dep",
    "Coq.Reals.ClassicalDedekindReals.sig_forall_dec",
    "Coq.Reals.ClassicalDedekindReals.sig_not_dec",
)

#: These are refused anywhere, even in a lemma that no statement uses.
_FORBIDDEN = re.compile(
    r"\b(Admitted|Admit\s+Obligations|Axioms?|Parameters?|Conjectures?|bypass_check"
    r"|Unset\s+(?:Guard|Positivity|Universe)\s+Checking)\b"
)
_DEFINITION = re.compile(r"^(?:Definition|Fixpoint)\s+([\w']+)(.*?)\.(?=\s|\Z)", re.M | re.S)
_REQUIRE = f"Require {LIBRARY}.Statements {LIBRARY}.Theorems.\nSet Printing Width 100000.\n"


def _without_comments(source: str) -> str:
    """The source with blanks for its comments, which nest. Lines and columns stay as they were."""
    depth, parts = 0, []
    for token in re.split(r'(\(\*|\*\)|"[^"]*")', source):
        depth += token == "(*"
        parts.append(re.sub(r"\S", " ", token) if depth else token)
        depth -= token == "*)" and depth > 0
    return "".join(parts)


def _forbidden_words(files: dict[str, bytes]) -> list[str]:
    faults = []
    for name in sorted(files):
        code = _without_comments(files[name].decode())
        for word in _FORBIDDEN.finditer(code):
            line = code.count("\n", 0, word.start()) + 1
            faults.append(f"{name}, line {line}: {word[0]} is not allowed")
    return faults


def read_statements(source: str) -> tuple[dict[str, dict[str, Any]], dict[str, str]]:
    """The statements of Statements.v, and the other definitions there. Each keeps its comment."""
    code = _without_comments(source)
    statements = {}
    definitions: dict[str, str] = {}
    uses: dict[str, set[str]] = {}
    for found in _DEFINITION.finditer(code):
        name, start = found[1], found.start()
        above = source[len(code[:start].rstrip()) : start].rpartition("\n\n")[2]
        text = (above + source[start : found.end()]).strip()
        mentioned = set(re.findall(r"[\w']+", found[2])) & set(definitions)
        uses[name] = mentioned.union(*(uses[other] for other in mentioned))
        if re.match(r"\s*:\s*Prop\s*:=", found[2]):
            statements[name] = {"text": text, "uses": [d for d in definitions if d in uses[name]]}
        else:
            definitions[name] = text
    return statements, definitions


def _ask(folder: Path, questions: dict[str, str]) -> dict[str, str]:
    """Coq's answer to each question: some commands, of which the last prints the answer."""
    keys, count = list(questions), min(cores(), len(questions))
    for part in range(count):
        lines = []
        for number in range(part, len(keys), count):
            first, _, last = questions[keys[number]].rpartition("\n")
            lines.append(f'{first}\nRedirect "answer{number}" {last}\n')
        (folder / f"Audit_{part}.v").write_text(_REQUIRE + "".join(lines), encoding="utf-8")
    coq.run(folder, {f"Audit_{part}": () for part in range(count)})
    answers = (folder / f"answer{number}.out" for number in range(len(keys)))
    return {key: path.read_text(encoding="utf-8") for key, path in zip(keys, answers, strict=True)}


def _assumptions(folder: Path, names: list[str]) -> dict[str, list[str]]:
    """What each theorem assumes, once Coq has accepted it as a proof of its statement.

    An axiom is given by its full name. A line that names none, such as the report of a disabled
    check, is given whole, so that anything unforeseen fails the audit.
    """
    question = (
        "Definition audited_{0} : {1}.Statements.{0} := @{1}.Theorems.{0}.\n"
        "Print Assumptions audited_{0}."
    )
    answers = _ask(folder, {name: question.format(name, LIBRARY) for name in names})
    assumed = {}
    for name, answer in answers.items():
        entries = set(re.sub(r"\n[ \t]+", " ", answer).strip().splitlines())
        entries -= {"Axioms:", "Closed under the global context"}
        assumed[name] = {re.sub(r"^([\w.']+) +: .*", r"\1", entry) for entry in entries}
    short = sorted({entry for found in assumed.values() for entry in found if " " not in entry})
    full = {
        axiom: " ".join(about.rpartition("Expands to:")[2].split()).removeprefix("Constant ")
        for axiom, about in _ask(folder, {axiom: f"About {axiom}." for axiom in short}).items()
    }
    return {name: sorted(full.get(e, e) for e in found) for name, found in assumed.items()}


def _unlisted(folder: Path, names: list[str]) -> list[str]:
    """The propositions that Coq finds in Statements.v, and that our reading of it missed."""
    found = _ask(folder, {"all": f"Search Prop inside {LIBRARY}.Statements."})["all"]
    return sorted(set(re.findall(r"^(?:\S+\.)?([\w']+): Prop$", found, re.M)) - set(names))


def check(files: dict[str, bytes], cache: Path | None = None) -> bytes:
    """The record of these sources, or a CoqError that lists what is wrong with them."""
    if missing := [name for name in ("Statements.v", "Theorems.v") if name not in files]:
        raise CoqError(f"there is no {' and no '.join(missing)}")
    statements, definitions = read_statements(files["Statements.v"].decode())
    if not statements:
        raise CoqError("Statements.v has no `Definition NAME : Prop`")
    theorems = re.findall(r"\bTheorem\s+([\w']+)", _without_comments(files["Theorems.v"].decode()))
    faults = _forbidden_words(files)
    faults += [
        f"{name} has no theorem in Theorems.v" for name in statements if name not in theorems
    ]
    with coq.scratch(files) as folder:
        seconds = coq.compile_all(folder)
        slowest = max(seconds, key=seconds.__getitem__)
        print(f"Compiled {len(seconds)} files; {slowest}.v took longest, {seconds[slowest]:.0f} s.")
        if cache:
            with contextlib.suppress(OSError):  # The tests can compile for themselves.
                coq.keep(folder, files, cache)
        unlisted = _unlisted(folder, list(statements))
        faults += [f"{name} must be written `Definition {name} : Prop`" for name in unlisted]
        for name, assumed in _assumptions(folder, [n for n in statements if n in theorems]).items():
            statements[name]["axioms"] = assumed
            faults += [f"{name} assumes: {entry}" for entry in assumed if entry not in AXIOMS]
    if faults:
        raise CoqError("\n".join(faults))
    record = {
        "format_version": coq_record.FORMAT_VERSION,
        "sources": coq_record.digest(files),
        "statements": statements,
        "definitions": definitions,
    }
    return (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode()


def main(folder: Path = coq_record.FOLDER) -> int:
    """Return 0 if every statement is proved, 1 if not, and 2 if there is no Coq to ask."""
    if not coq.available():
        print(coq.INSTALL, file=sys.stderr)
        return 2
    started, path = time.monotonic(), folder / coq_record.RECORD
    print(f"Compiling and auditing {folder}", flush=True)
    try:
        cache = coq.CACHE if IN_CHECKOUT and folder == coq_record.FOLDER else None
        record = check(coq_record.sources(folder), cache)
    except (CoqError, UnicodeDecodeError) as error:
        print(
            f"{error}\nThe proofs are NOT checked, and their record is withdrawn.", file=sys.stderr
        )
        path.unlink(missing_ok=True)
        return 1
    if not path.exists() or path.read_bytes().replace(b"\r\n", b"\n") != record:
        write_all({path: record})
    statements = json.loads(record)["statements"]
    axioms = sorted({axiom for statement in statements.values() for axiom in statement["axioms"]})
    print(f"All {len(statements)} statements are proved ({time.monotonic() - started:.0f} s).")
    print("Axioms used:", *axioms or ["none"], sep="\n  ")
    print(f"Record: {path}")
    return 0

"""--proofs: compile the Coq sources from scratch, audit every statement, and write the record.

The proofs have parts, such as the line and the plane. A part is three files at the top of proofs/
whose names share a prefix: PlaneDefinitions.v and PlaneStatements.v, which a reader must trust, and
PlaneTheorems.v, which gives each statement its proof. The line's prefix is empty.

This needs Coq and the standard library, and nothing else.
"""

import contextlib
import json
import re
import sys
import time
from pathlib import Path

from cflp._support.files import write_all
from cflp._support.machine import IN_CHECKOUT, cores
from cflp.paper.verdicts import coq_record
from cflp.paper.verdicts.coq_record import Statement
from cflp.runner import coq, coq_text
from cflp.runner.compare import has_text
from cflp.runner.coq import LIBRARY, CoqError

#: What the standard library's real numbers rest on.
AXIOMS = (
    "Coq.Logic.FunctionalExtensionality.functional_extensionality_dep",
    "Coq.Reals.ClassicalDedekindReals.sig_forall_dec",
    "Coq.Reals.ClassicalDedekindReals.sig_not_dec",
)
_TRUSTED = re.compile(r"\w*(Definitions|Statements)\.v")


def _ask(folder: Path, part: str, questions: dict[str, str]) -> dict[str, str]:
    """Coq's answer to each question about a part: some commands, of which the last prints it."""
    opening = (
        f"Require {LIBRARY}.{part}Statements {LIBRARY}.{part}Theorems.\n"
        "Set Printing Width 100000.\n"
    )
    scripts: dict[str, str] = {}
    for number, question in enumerate(questions.values()):
        script = f"Audit_{number % cores()}"
        first_commands, _, last_command = question.rpartition("\n")
        scripts.setdefault(script, opening)
        scripts[script] += f'{first_commands}\nRedirect "answer{number}" {last_command}\n'
    for script, commands in scripts.items():
        (folder / f"{script}.v").write_text(commands, encoding="utf-8")
    coq.run(folder, dict.fromkeys(scripts, ()))
    return {
        key: (folder / f"answer{number}.out").read_text(encoding="utf-8")
        for number, key in enumerate(questions)
    }


def _assumptions(folder: Path, part: str, names: list[str]) -> dict[str, list[str]]:
    """What each theorem assumes, once Coq has accepted it as a proof of its statement.

    An axiom is given by its full name. A line that names none, such as the report of a disabled
    check, is given whole, so that anything unforeseen fails the audit.
    """
    questions = {
        name: f"Definition audited_{name} : {LIBRARY}.{part}Statements.{name} := "
        f"@{LIBRARY}.{part}Theorems.{name}.\nPrint Assumptions audited_{name}."
        for name in names
    }
    assumed = {}
    for name, answer in _ask(folder, part, questions).items():
        lines = set(re.sub(r"\n[ \t]+", " ", answer).strip().splitlines())
        lines -= {"Axioms:", "Closed under the global context"}
        assumed[name] = {re.sub(r"^([\w.']+) +: .*", r"\1", line) for line in lines}

    axioms = sorted(
        {entry for entries in assumed.values() for entry in entries if " " not in entry}
    )
    full_names = {}
    for axiom, about in _ask(folder, part, {axiom: f"About {axiom}." for axiom in axioms}).items():
        expansion = " ".join(about.rpartition("Expands to:")[2].split())
        full_names[axiom] = expansion.removeprefix("Constant ")
    return {
        name: sorted(full_names.get(entry, entry) for entry in entries)
        for name, entries in assumed.items()
    }


def _propositions(folder: Path, part: str) -> set[str]:
    """The propositions that Coq itself finds among a part's statements."""
    question = f"Search Prop inside {LIBRARY}.{part}Statements."
    answer = _ask(folder, part, {"all": question})["all"]
    return set(re.findall(r"^(?:\S+\.)?([\w']+): Prop$", answer, re.MULTILINE))


def _audit(folder: Path, part: str, statements: dict[str, Statement], theorems: str) -> list[str]:
    """The faults of one compiled part. This also fills in the axioms of its statements."""
    missed = sorted(_propositions(folder, part) - set(statements))
    faults = [f"{name} must be written `Definition {name} : Prop`" for name in missed]
    listed = coq_text.theorem_names(theorems)
    proved = [name for name in statements if name in listed]
    unproved = [name for name in statements if name not in proved]
    faults += [f"{name} has no theorem in {part}Theorems.v" for name in unproved]
    for name, assumed in _assumptions(folder, part, proved).items():
        statements[name]["axioms"] = assumed
        faults += [f"{name} assumes: {entry}" for entry in assumed if entry not in AXIOMS]
    return faults


def _parts(sources: dict[str, str]) -> list[str]:
    """The prefix of each part, the line's first."""
    found = (re.fullmatch(r"(\w*)(Statements|Theorems)\.v", file) for file in sources)
    parts = sorted({"", *(match[1] for match in found if match)})
    expected = [f"{part}{kind}.v" for part in parts for kind in ("Statements", "Theorems")]
    if missing := [file for file in expected if file not in sources]:
        raise CoqError(f"there is no {' and no '.join(missing)}")
    return parts


def _check_trusted(sources: dict[str, str], needs: dict[str, list[str]]) -> None:
    """Refuse trusted files that a reader could not take at their word."""
    trusted = {file: source for file, source in sources.items() if _TRUSTED.fullmatch(file)}
    faults = coq_text.misleading_text(trusted)
    for file in trusted:
        outside = [name for name in needs[file.removesuffix(".v")] if f"{name}.v" not in trusted]
        faults += [f"{file} may not require {name}.v, which no reader checks" for name in outside]
    if faults:
        raise CoqError("\n".join(faults))


def check(files: dict[str, bytes], cache: Path | None = None) -> bytes:
    """The record of these sources, or a CoqError that lists what is wrong with them."""
    sources = {file: content.decode() for file, content in files.items()}
    parts = _parts(sources)
    faults = coq_text.forbidden_words(sources)
    all_statements: dict[str, Statement] = {}
    with coq.scratch(files) as folder:
        needs = coq.requirements(folder)
        _check_trusted(sources, needs)
        seconds = coq.run(folder, needs)
        slowest = max(seconds, key=lambda name: seconds[name])
        print(f"Compiled {len(seconds)} files; {slowest}.v took longest, {seconds[slowest]:.0f} s.")
        if cache:
            with contextlib.suppress(OSError):  # The tests can compile for themselves.
                coq.keep(folder, files, cache)
        text = ""  # A part's statements may use the definitions of the parts before it.
        for part in parts:
            text += sources[f"{part}Statements.v"] + "\n\n"
            so_far, definitions = coq_text.read_statements(text)
            statements = {name: so_far[name] for name in so_far if name not in all_statements}
            if not statements:
                faults.append(f"{part}Statements.v has no `Definition NAME : Prop`")
            faults += _audit(folder, part, statements, sources[f"{part}Theorems.v"])
            all_statements |= statements
    if faults:
        raise CoqError("\n".join(faults))
    record = {
        "format_version": coq_record.FORMAT_VERSION,
        "sources": coq_record.digest(files),
        "statements": all_statements,
        "definitions": definitions,
    }
    return (json.dumps(record, indent=1, ensure_ascii=False) + "\n").encode()


def _no_verdict(reason: str) -> int:
    print(reason, coq.INSTALL, "The record of the proofs is untouched.", sep="\n", file=sys.stderr)
    return 2


def main(folder: Path = coq_record.FOLDER) -> int:
    """Return 0 if every statement is proved, 1 if not, and 2 if there is no Coq that could tell."""
    try:
        version = coq.probe()
    except CoqError as error:
        return _no_verdict(str(error))
    started, path = time.monotonic(), folder / coq_record.RECORD
    print(f"Compiling and auditing {folder}", flush=True)
    try:
        cache = coq.CACHE if IN_CHECKOUT and folder == coq_record.FOLDER else None
        record = check(coq_record.sources(folder), cache)
    except (CoqError, UnicodeDecodeError) as error:
        if version != coq.VERSION:
            return _no_verdict(f"{error}\nThis is Coq {version}, which may be the cause.")
        withdrawn = "The proofs are NOT checked, and their record is withdrawn."
        print(error, withdrawn, sep="\n", file=sys.stderr)
        path.unlink(missing_ok=True)
        return 1
    if not has_text(path, record):
        write_all({path: record})
    statements = json.loads(record)["statements"]
    axioms = sorted({axiom for statement in statements.values() for axiom in statement["axioms"]})
    print(f"All {len(statements)} statements are proved ({time.monotonic() - started:.0f} s).")
    print("Axioms used:", *axioms or ["none"], sep="\n  ")
    print(f"Record: {path}")
    return 0

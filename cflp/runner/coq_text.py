"""Reading Coq sources as text: the statements that the record shows, and what the audit forbids.

A reader trusts the text of a statement, and Coq checks the definition of that name. The rules here
make sure that these are the same thing.
"""

import re
from collections import Counter
from collections.abc import Mapping

from cflp.paper.verdicts.coq_record import Statement

#: These are refused anywhere, even in a lemma that no statement uses.
_FORBIDDEN = re.compile(
    r"\b(Admitted|Admit\s+Obligations|Axioms?|Parameters?|Conjectures?|bypass_check"
    r"|Unset\s+(?:Guard|Positivity|Universe)\s+Checking)\b"
)
#: A Coq command ends at a full stop that is followed by white space.
_COMMAND = re.compile(r"\S.*?\.(?=\s|\Z)", re.DOTALL)
_DEFINITION = re.compile(
    r"(?:Definition|Fixpoint|Record)\s+(?P<name>[\w']+)(?P<rest>.*)", re.DOTALL
)
_IMPORT = re.compile(r"(From|Require|Import|Export|Open\s+Scope|Close\s+Scope)\b")
#: The one sign that the statements may introduce: a // b, for a fraction of naturals.
_FRACTION_SIGN = 'Infix "//" := fraction (at level 40, left associativity).'


def without_comments(source: str) -> str:
    """The source with blanks for its comments, which nest. Lines and columns stay as they were."""
    depth, parts = 0, []
    for token in re.split(r'(\(\*|\*\)|"[^"]*")', source):
        if token == "(*":
            depth += 1
        parts.append(re.sub(r"\S", " ", token) if depth else token)
        if token == "*)" and depth:
            depth -= 1
    return "".join(parts)


def _place(file: str, code: str, found: re.Match[str]) -> str:
    line = code.count("\n", 0, found.start()) + 1
    return f"{file}, line {line}"


def forbidden_words(sources: Mapping[str, str]) -> list[str]:
    """A message for each admitted proof, axiom and disabled check in the sources."""
    faults = []
    for file in sorted(sources):
        code = without_comments(sources[file])
        for word in _FORBIDDEN.finditer(code):
            faults.append(f"{_place(file, code, word)}: {word[0]} is not allowed")
    return faults


def misleading_text(trusted: Mapping[str, str]) -> list[str]:
    """A message for each thing in the trusted files that could make a name mean something else.

    They may hold only imports and plain definitions, and may define each name once. That rules out
    modules, sections, other notations, strings, and commands that undo others.
    """
    faults, names = [], Counter[str]()
    for file, source in trusted.items():
        code = without_comments(source)
        for command in _COMMAND.finditer(code):
            definition = _DEFINITION.match(command[0])
            if definition:
                names[definition["name"]] += 1
            plain = (definition or _IMPORT.match(command[0])) and '"' not in command[0]
            if not plain and command[0] != _FRACTION_SIGN:
                what = "a string" if definition else command[0].split()[0]
                faults.append(f"{_place(file, code, command)}: {what} is not allowed in this file")
    return faults + [f"{name} is defined twice" for name, times in names.items() if times > 1]


def read_statements(source: str) -> tuple[dict[str, Statement], dict[str, str]]:
    """The statements of a file, and the text of its other definitions. Each keeps its comment."""
    code = without_comments(source)
    statements: dict[str, Statement] = {}
    definitions: dict[str, str] = {}
    uses: dict[str, set[str]] = {}  # The definitions that each needs, directly or through others.
    for command in _COMMAND.finditer(code):
        definition = _DEFINITION.match(command[0])
        if not definition:
            continue
        name, start = definition["name"], command.start()
        end_of_previous = len(code[:start].rstrip())
        comment = source[end_of_previous:start].rpartition("\n\n")[2]
        text = (comment + source[start : command.end()]).strip()
        mentioned = set(re.findall(r"[\w']+", definition["rest"])) & set(definitions)
        uses[name] = mentioned.union(*(uses[other] for other in mentioned))
        if re.match(r"\s*:\s*Prop\s*:=", definition["rest"]):
            in_order = [other for other in definitions if other in uses[name]]
            statements[name] = {"text": text, "uses": in_order, "axioms": []}
        else:
            definitions[name] = text
    return statements, definitions


def theorem_names(source: str) -> list[str]:
    """The names of the theorems in a file."""
    return re.findall(r"\bTheorem\s+([\w']+)", without_comments(source))

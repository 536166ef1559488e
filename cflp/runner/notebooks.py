"""Finding the notebooks, and checking names and parameters before anything runs."""

import ast
import difflib
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

#: Parameters that the runner sets itself.
RESERVED = ("output_dir", "sliders")
#: The parameter that names an input file. It is made absolute, as notebooks run elsewhere.
FILE = "file"
_READING_ORDER = ("start", "theorem", "experiment")


@dataclass(frozen=True)
class Source:
    path: Path
    title: str
    defaults: dict[str, Any]
    #: Smaller parameters for --quick, from the notebook's metadata.
    quick: dict[str, Any]

    @property
    def name(self) -> str:
        return self.path.stem


def reading_order(name: str) -> tuple[int, str]:
    kinds = (index for index, kind in enumerate(_READING_ORDER) if kind in name)
    return next(kinds, len(_READING_ORDER)), name


def _read(path: Path) -> Source:
    try:
        notebook = json.loads(path.read_text(encoding="utf-8"))
        defaults, title = {}, ""
        for cell in notebook["cells"]:
            source = "".join(cell["source"])
            if cell["cell_type"] == "markdown" and not title:
                title = source.partition("\n")[0].lstrip("# ")
            if "parameters" in cell["metadata"].get("tags", ()):
                for line in ast.parse(source).body:
                    if isinstance(line, ast.Assign):
                        defaults[ast.unparse(line.targets[0])] = ast.literal_eval(line.value)
        return Source(path, title, defaults, notebook["metadata"].get("cflp", {}).get("quick", {}))
    except (ValueError, KeyError, SyntaxError, TypeError) as error:
        raise ValueError(f"{path} is not a notebook with literal parameters: {error}") from None


def find(folder: Path) -> list[Source]:
    paths = sorted(folder.glob("*.ipynb"), key=lambda path: reading_order(path.stem))
    if not paths:
        raise ValueError(f"there are no notebooks in {folder}")
    return [_read(path) for path in paths]


def _unknown(kind: str, name: str, known: Iterable[str]) -> ValueError:
    names = sorted(set(known))
    by_start = [n for n in names if difflib.get_close_matches(name, [n[: len(name) + 1]], 1, 0.8)]
    by_start.sort(key=lambda n: -difflib.SequenceMatcher(None, name, n[: len(name) + 1]).ratio())
    near = list(dict.fromkeys(by_start + difflib.get_close_matches(name, names)))[:3]
    hint = f"Did you mean {' or '.join(near)}?" if near else f"Known: {', '.join(names) or 'none'}."
    return ValueError(f"there is no {kind} {name!r}. {hint}")


def select(sources: list[Source], names: Sequence[str]) -> list[Source]:
    """The notebooks with these names or prefixes; all of them if none is given."""
    prefixes = tuple(Path(name).name.removesuffix(".ipynb") for name in names)
    for prefix in prefixes:
        if not any(source.name.startswith(prefix) for source in sources):
            raise _unknown("notebook", prefix, (source.name for source in sources))
    return [source for source in sources if source.name.startswith(prefixes or "")]


def _text(typed: str) -> str:
    """A string as typed, less its quotes if it is written as in JSON or Python."""
    if len(typed) < 2 or typed[0] != typed[-1] or typed[0] not in "'\"":
        return typed
    try:
        return str(json.loads(typed))
    except ValueError:  # Single quotes, or a Windows path with its backslashes.
        return typed[1:-1]


def _file(typed: str) -> str:
    path = Path(os.path.expanduser(typed)).absolute()
    if not path.is_file():
        raise ValueError(f"parameter {FILE} is {typed!r}: there is no file {path}")
    return str(path)


def _value(name: str, typed: str, default: Any) -> Any:
    if name == FILE and _text(typed):
        return _file(_text(typed))
    if isinstance(default, str):
        return _text(typed)
    try:
        value = json.loads(typed)
    except ValueError:
        try:
            value = json.loads(json.dumps(ast.literal_eval(typed)))
        except (ValueError, SyntaxError, TypeError):
            value = typed
    kinds = (int, float) if type(default) is float else (type(default),)
    if default is not None and type(value) not in kinds:
        raise ValueError(f"parameter {name} is {typed!r}: it must be like its default, {default!r}")
    return value


def parameters(
    sources: list[Source], pairs: Sequence[Sequence[str]], quick: bool
) -> dict[str, dict[str, Any]]:
    """Each notebook's parameters. A `-p` pair goes to every notebook that has that name."""
    known = {name for source in sources for name in source.defaults} - set(RESERVED)
    for name, _ in pairs:
        if name in RESERVED:
            raise ValueError(f"parameter {name} is set by the runner; see --output and --lab")
        if name not in known:
            raise _unknown("parameter", name, known)
    return {
        source.name: {n: v for n, v in source.defaults.items() if n not in RESERVED}
        | (source.quick if quick else {})
        | {n: _value(n, typed, source.defaults[n]) for n, typed in pairs if n in source.defaults}
        for source in sources
    }

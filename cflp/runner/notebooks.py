"""Finding the notebooks, and checking names and parameters before anything runs."""

import ast
import difflib
import json
import os
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

#: Parameters that the runner sets itself.
RESERVED = ("output_dir", "sliders")
#: The parameter that names an input file. It is made absolute, as notebooks run elsewhere.
FILE = "file"
_READING_ORDER = ("start", "theorem", "experiment")

#: A notebook's parameters by name. Each value can be written as JSON.
Parameters = dict[str, object]


@dataclass(frozen=True)
class Source:
    """A notebook as it is saved, before it runs."""

    path: Path
    title: str
    defaults: Parameters
    #: Smaller parameters for --quick, from the notebook's metadata.
    quick: Parameters
    #: Each figure's `caption`, and perhaps `where` it is in the paper, from the metadata.
    captions: dict[str, dict[str, str]] = field(default_factory=dict)

    @property
    def name(self) -> str:
        return self.path.stem


def reading_order(name: str) -> tuple[int, str]:
    """A key that sorts the start first, then the theorems, the experiments and all others."""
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
        metadata = notebook["metadata"].get("cflp", {})
    except (ValueError, KeyError, SyntaxError, TypeError) as error:
        raise ValueError(f"{path} is not a notebook with literal parameters: {error}") from None
    captions = metadata.get("figures", {})
    if not (isinstance(captions, dict) and all(map(_is_caption, captions.values()))):
        raise ValueError(f'{path}: cflp.figures must map each name to {{"caption": "…"}}')
    return Source(path, title, defaults, metadata.get("quick", {}), captions)


def _is_caption(entry: object) -> bool:
    return isinstance(entry, dict) and isinstance(entry.get("caption"), str)


def find(folder: Path) -> list[Source]:
    """The folder's notebooks in reading order, without hidden files such as macOS's `._NAME`."""
    paths = sorted(folder.glob("[!.]*.ipynb"), key=lambda path: reading_order(path.stem))
    if not paths:
        raise ValueError(f"there are no notebooks in {folder}")
    return [_read(path) for path in paths]


def _unknown(kind: str, typed: str, known: Iterable[str]) -> ValueError:
    """The error for a misspelt name, with up to three guesses. A prefix may have been meant."""
    names = sorted(set(known))
    likeness = {n: difflib.SequenceMatcher(None, typed, n[: len(typed) + 1]).ratio() for n in names}
    alike_at_start = sorted((n for n in names if likeness[n] >= 0.8), key=lambda n: -likeness[n])
    guesses = list(dict.fromkeys(alike_at_start + difflib.get_close_matches(typed, names)))
    if guesses:
        hint = f"Did you mean {' or '.join(guesses[:3])}?"
    else:
        hint = f"Known: {', '.join(names) or 'none'}."
    return ValueError(f"there is no {kind} {typed!r}. {hint}")


def select(sources: list[Source], names: Sequence[str]) -> list[Source]:
    """The notebooks with these names or prefixes; all of them if none is given."""
    prefixes = tuple(Path(name).name.removesuffix(".ipynb") for name in names)
    for prefix in prefixes:
        if not any(source.name.startswith(prefix) for source in sources):
            raise _unknown("notebook", prefix, (source.name for source in sources))
    return [source for source in sources if not prefixes or source.name.startswith(prefixes)]


def _unquoted(typed: str) -> str:
    """A string as typed, less its quotes if it is written as in JSON or Python."""
    if len(typed) < 2 or typed[0] != typed[-1] or typed[0] not in "'\"":
        return typed
    try:
        return str(json.loads(typed))
    except ValueError:  # Single quotes, or a Windows path with its backslashes.
        return typed[1:-1]


def _existing_file(typed: str) -> str:
    path = Path(os.path.expanduser(typed)).absolute()
    if not path.is_file():
        raise ValueError(f"parameter {FILE} is {typed!r}: there is no file {path}")
    return str(path)


def _value(name: str, typed: str, default: object) -> object:
    """The value that `-p name typed` means. It must be of the default's type."""
    if name == FILE and _unquoted(typed):
        return _existing_file(_unquoted(typed))
    if isinstance(default, str):
        return _unquoted(typed)
    try:
        value = json.loads(typed)
    except ValueError:
        try:  # Python's spelling, such as True or (3, 1).
            value = json.loads(json.dumps(ast.literal_eval(typed)))
        except (ValueError, SyntaxError, TypeError):
            value = typed
    kinds = (int, float) if type(default) is float else (type(default),)
    if default is not None and type(value) not in kinds:
        raise ValueError(f"parameter {name} is {typed!r}: it must be like its default, {default!r}")
    return value


def parameters(
    sources: list[Source], pairs: Sequence[Sequence[str]], quick: bool
) -> dict[str, Parameters]:
    """Each notebook's parameters. A `-p` pair goes to every notebook that has that name."""
    known = {name for source in sources for name in source.defaults} - set(RESERVED)
    for name, _ in pairs:
        if name in RESERVED:
            raise ValueError(f"parameter {name} is set by the runner; see --output and --lab")
        if name not in known:
            raise _unknown("parameter", name, known)
    by_notebook = {}
    for source in sources:
        defaults = {name: value for name, value in source.defaults.items() if name not in RESERVED}
        given = {n: _value(n, typed, defaults[n]) for n, typed in pairs if n in defaults}
        by_notebook[source.name] = defaults | (source.quick if quick else {}) | given
    return by_notebook

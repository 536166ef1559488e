"""Finds or builds an environment for run_all.py, with the standard library alone.

`python bootstrap.py [test]` lists what the running interpreter lacks, and fails if it lacks any.
"""

import os
import re
import subprocess
import sys
import tomllib
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
#: Present from the start of an install until it has been seen to work.
UNFINISHED = VENV / "cflp-unfinished"


def _numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)[:3]]


def _intact(distribution: metadata.Distribution) -> bool:
    """Whether the top-level packages that the install recorded are still there."""
    record = distribution.read_text("RECORD") or ""
    tops = re.findall(r"^(\w+/__init__\.py),", record, re.MULTILINE)
    return all(Path(str(distribution.locate_file(top))).exists() for top in tops)


def missing(extras: list[str]) -> list[str]:
    """The requirements that this interpreter does not meet."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    optional = [line for extra in extras for line in project["optional-dependencies"][extra]]
    lacking = []
    for requirement in project["dependencies"] + optional:
        name, _, least = requirement.partition(">=")
        found = next(iter(metadata.distributions(name=name)), None)
        if not found or _numbers(found.version or "0") < _numbers(least) or not _intact(found):
            lacking.append(name)
    return lacking


def _succeeds(*command: str | Path, quiet: bool = False) -> bool:
    try:
        return subprocess.run(command, capture_output=quiet, check=False).returncode == 0
    except OSError:
        return False


def _ready(extras: list[str]) -> bool:
    return _succeeds(PYTHON, __file__, *extras, quiet=True)


def _install(extras: list[str]) -> None:
    UNFINISHED.touch()
    project = f"{ROOT}[{','.join(extras)}]" if extras else str(ROOT)
    pins = ROOT / "constraints.txt"
    install = ("install", "--quiet", "--disable-pip-version-check", "-c", pins, "-e", project)
    # --require-virtualenv: whatever state .venv is in, nothing lands outside it.
    if not _succeeds(PYTHON, "-I", "-m", "pip", "--require-virtualenv", *install):
        if _ready([]):  # Only the extras failed, perhaps for want of a network: keep the rest.
            UNFINISHED.unlink()
        raise OSError(f"pip could not install into {VENV}: see above, then run this again")
    if _ready(extras):
        UNFINISHED.unlink()


def interpreter(extras: list[str]) -> Path | None:
    """None if this interpreter will do. Otherwise that of .venv, built or mended as needed."""
    inside = Path(sys.prefix).resolve() == VENV.resolve()
    lacking = missing(extras)
    if not lacking and not (inside and UNFINISHED.exists()):
        return None
    names = ", ".join(lacking[:4]) + (", …" if len(lacking) > 4 else "")
    print(f"This Python is missing {names or 'a finished install'}; using {VENV}", file=sys.stderr)
    if not UNFINISHED.exists() and _ready(extras):
        return PYTHON
    print("Installing the pinned versions there. This takes a minute or two.", file=sys.stderr)
    if not UNFINISHED.exists() and _succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
        _install(extras)
        if not UNFINISHED.exists():
            return PYTHON
    base = getattr(sys, "_base_executable", sys.executable)
    if not _succeeds(base, "-m", "venv", "--clear", VENV):
        raise OSError(f"could not create {VENV}: on Debian and Ubuntu, install python3-venv")
    _install(extras)
    if UNFINISHED.exists():
        raise OSError(f"{VENV} is still incomplete: `{PYTHON} {__file__}` lists what it lacks")
    return PYTHON


if __name__ == "__main__":
    print(*(absent := missing(sys.argv[1:])))
    sys.exit(bool(absent))

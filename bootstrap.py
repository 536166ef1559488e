"""Finds or builds an environment for run_all.py, with the standard library alone.

`python bootstrap.py [test]` lists what the running interpreter lacks, and fails if it lacks any.
"""

import errno
import os
import re
import subprocess
import sys
import time
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import metadata
from pathlib import Path

ROOT = Path(__file__).resolve().parent
PINS = ROOT / "constraints.txt"
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
#: Present from the start of an install until it has been seen to work.
UNFINISHED = VENV / "cflp-unfinished"
#: Locked while .venv changes. It lies outside, since a rebuild empties that folder.
LOCK = ROOT / ".venv.lock"


def _version_numbers(version: str) -> list[int]:
    return [int(part) for part in re.findall(r"\d+", version)[:3]]


def _is_installed(name: str, least_version: str) -> bool:
    """Whether a recent enough version is installed, and its top-level packages are still there."""
    found = next(iter(metadata.distributions(name=name)), None)
    if not found or _version_numbers(found.version or "0") < _version_numbers(least_version):
        return False
    packages = re.findall(r"^(\w+/__init__\.py),", found.read_text("RECORD") or "", re.MULTILINE)
    return all(Path(str(found.locate_file(package))).exists() for package in packages)


def missing(extras: list[str]) -> list[str]:
    """The requirements that this interpreter does not meet."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    optional = [line for extra in extras for line in project["optional-dependencies"][extra]]
    requirements = (line.partition(">=") for line in project["dependencies"] + optional)
    return [name for name, _, least in requirements if not _is_installed(name, least)]


def _succeeds(*command: str | Path, quiet: bool = False) -> bool:
    try:
        return subprocess.run(command, capture_output=quiet, check=False).returncode == 0
    except OSError:
        return False


def _venv_has_requirements(extras: list[str]) -> bool:
    return _succeeds(PYTHON, __file__, *extras, quiet=True)


def _venv_is_usable(extras: list[str]) -> bool:
    return _venv_has_requirements(extras) and not UNFINISHED.exists()


def _pip_target(extras: list[str]) -> str:
    return f"{ROOT}[{','.join(extras)}]" if extras else str(ROOT)


def _escape_checkout_path() -> None:
    """Rewrite in ASCII the .pth file that tells .venv where the checkout is.

    pip writes it in UTF-8, but Python before 3.13 reads it in the locale's encoding. With a path
    such as /home/zoë, that Python would not start under LC_ALL=C, nor find cflp on Windows.
    """
    for site_packages in ("lib/*/site-packages", "Lib/site-packages"):
        for file in VENV.glob(f"{site_packages}/*cflp.pth"):
            path = file.read_bytes().strip()
            if not path.isascii():
                line = f"import os, sys; sys.path.append(os.fsdecode({path!r}))\n"
                file.write_text(line, encoding="ascii")


def _install(extras: list[str]) -> None:
    """Install the checkout into .venv. UNFINISHED stays unless the result is seen to work."""
    UNFINISHED.touch()
    # --require-virtualenv: whatever state .venv is in, nothing lands outside it.
    pip = (PYTHON, "-I", "-m", "pip", "--require-virtualenv", "--disable-pip-version-check")
    installed = _succeeds(*pip, "install", "--quiet", "-c", PINS, "-e", _pip_target(extras))
    _escape_checkout_path()
    # If only the extras failed, perhaps for want of a network, the rest is worth keeping.
    if _venv_has_requirements(extras if installed else []):
        UNFINISHED.unlink()
    if not installed:
        raise OSError(f"pip could not install into {VENV}: see above, then run this again")


def _build(extras: list[str]) -> None:
    """Add what .venv lacks. If it is absent or that does not mend it, make it anew."""
    print("Installing the pinned versions there. This takes a minute or two.", file=sys.stderr)
    if not UNFINISHED.exists() and _succeeds(PYTHON, "-m", "pip", "--version", quiet=True):
        _install(extras)
        if not UNFINISHED.exists():
            return
    # This interpreter may be that of .venv, which is about to be emptied.
    base_python = getattr(sys, "_base_executable", sys.executable)
    if not _succeeds(base_python, "-m", "venv", "--clear", VENV):
        has_venv = _succeeds(base_python, "-c", "import ensurepip, venv", quiet=True)
        advice = "see above" if has_venv else "on Debian and Ubuntu, install python3-venv"
        raise OSError(f"could not create {VENV}: {advice}")
    _install(extras)
    if UNFINISHED.exists():
        raise OSError(f"{VENV} is still incomplete: `{PYTHON} {__file__}` lists what it lacks")


def _try_to_lock(descriptor: int) -> bool:
    """Lock an open file, or return False if another process holds it."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(descriptor, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:  # Any other error is a file system with no locks: go on without.
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


@contextmanager
def _install_lock() -> Iterator[None]:
    """Wait for any other run's install. The system frees the lock however that run ends."""
    with LOCK.open("ab") as lock:
        if not _try_to_lock(lock.fileno()):
            print("Another run is installing there; waiting for it.", file=sys.stderr)
            while not _try_to_lock(lock.fileno()):
                time.sleep(0.5)
        yield


def interpreter(extras: list[str]) -> Path | None:
    """None if this interpreter will do. Otherwise that of .venv, built or mended as needed."""
    in_venv = Path(sys.prefix).resolve() == VENV.resolve()
    lacking = missing(extras)
    if not lacking and not (in_venv and UNFINISHED.exists()):
        return None
    names = ", ".join(lacking[:4]) + (", …" if len(lacking) > 4 else "")
    print(f"This Python is missing {names or 'a finished install'}; using {VENV}", file=sys.stderr)
    if _venv_is_usable(extras):
        return PYTHON
    for folder in (ROOT, VENV):
        if folder.exists() and not os.access(folder, os.W_OK):
            raise OSError(
                f"{folder} is read-only, so nothing can be installed there. Copy the checkout to a "
                "folder of your own, or run this from an environment of your own, after\n"
                f'    pip install -c "{PINS}" "{_pip_target(extras)}"'
            )
    with _install_lock():
        if not _venv_is_usable(extras):  # The run that held the lock may have installed it.
            _build(extras)
    return PYTHON


if __name__ == "__main__":
    absent = missing(sys.argv[1:])
    print(*absent)
    sys.exit(1 if absent else 0)

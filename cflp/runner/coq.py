"""Compiling a flat folder of Coq files, in parallel and without Make. Standard library only."""

import contextlib
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Iterator, Mapping
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

from cflp._support.machine import HOME, cores
from cflp.paper.verdicts import coq_record

LIBRARY = "CFLP"
#: Compiled files are kept here by the hash of their sources, for the tests.
CACHE = HOME / "build" / "proofs"
#: Seconds for one file.
TIME_LIMIT = 1800
INSTALL = """\
Coq is not installed: coqc and coqdep must be on the PATH. The proofs are written for Coq 8.16.
  Debian 12:  sudo apt-get install --no-install-recommends coq
  With opam:  opam install coq.8.16.1
  Elsewhere:  the Coq Platform's installers, https://github.com/coq/platform/releases
Nothing else in this project needs it."""


class CoqError(Exception):
    """Coq refused a file."""


def available() -> bool:
    return all(map(shutil.which, ("coqc", "coqdep")))


def _needs(folder: Path) -> dict[str, list[str]]:
    """For each file, by its name without `.v`, the folder's files that it requires."""
    names = sorted(path.name for path in folder.glob("*.v"))
    done = subprocess.run(
        ["coqdep", "-Q", ".", LIBRARY, *names], cwd=folder, capture_output=True, encoding="utf-8"
    )
    if done.returncode:
        raise CoqError(done.stderr.strip())
    rules = re.findall(r"^(?:\./)?(\w+)\.vo [^:]*:(.*)$", done.stdout, re.MULTILINE)
    return {name: re.findall(r" (?:\./)?(\w+)\.vo\b", needed) for name, needed in rules}


def run(folder: Path, needs: Mapping[str, Iterable[str]]) -> dict[str, float]:
    """Compile each named file after those it needs, and return the seconds that each took."""
    order = TopologicalSorter(needs)
    try:
        order.prepare()
    except CycleError as error:
        raise CoqError(f"these files require each other: {', '.join(error.args[1])}") from None
    ready: list[str] = []
    active: dict[str, tuple[subprocess.Popen[bytes], float]] = {}
    seconds = {}
    try:
        while order.is_active():
            ready += order.get_ready()
            while ready and len(active) < cores():
                name = ready.pop(0)
                command = ["coqc", "-q", "-noglob", "-Q", ".", LIBRARY, f"{name}.v"]
                with (folder / f"{name}.log").open("wb") as log:
                    process = subprocess.Popen(command, cwd=folder, stdout=log, stderr=log)
                active[name] = process, time.monotonic()
            time.sleep(0.02)
            for name, (process, started) in list(active.items()):
                seconds[name] = time.monotonic() - started
                if process.poll() == 0:
                    del active[name]
                    order.done(name)
                elif process.returncode:
                    said = (folder / f"{name}.log").read_text(encoding="utf-8", errors="replace")
                    raise CoqError(f"{name}.v does not compile:\n{said.strip()[-3000:]}")
                elif seconds[name] > TIME_LIMIT:
                    raise CoqError(f"{name}.v was stopped after {TIME_LIMIT} s")
    finally:
        for process, _ in active.values():
            process.kill()
            process.wait()
    return seconds


@contextlib.contextmanager
def scratch(files: Mapping[str, bytes]) -> Iterator[Path]:
    """A temporary folder with these sources and nothing compiled."""
    with tempfile.TemporaryDirectory(prefix="cflp-proofs-") as name:
        for file, content in files.items():
            (Path(name) / file).write_bytes(content)
        yield Path(name)


def compile_all(folder: Path) -> dict[str, float]:
    return run(folder, _needs(folder))


def keep(folder: Path, files: dict[str, bytes], cache: Path = CACHE) -> Path:
    """Copy what was compiled from `files` into the cache, whole or not at all."""
    kept = cache / coq_record.digest(files)
    if not kept.exists():
        partial = cache / f".{os.getpid()}.partial"
        shutil.copytree(folder, partial, dirs_exist_ok=True)
        partial.rename(kept)
    return kept


@contextlib.contextmanager
def _one_at_a_time(cache: Path) -> Iterator[None]:
    cache.mkdir(parents=True, exist_ok=True)
    with (cache / "lock").open("w") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def compiled(*names: str, sources: Path = coq_record.FOLDER, cache: Path = CACHE) -> Path:
    """A folder for `coqc -Q FOLDER CFLP`, with the named files compiled; all, if none is named.

    This is for tests that evaluate definitions. It audits nothing, and reuses earlier work.
    """
    files = coq_record.sources(sources)
    with _one_at_a_time(cache), scratch(files) as folder:
        if (whole := cache / coq_record.digest(files)).exists():
            return whole
        needs = _needs(folder)
        if names:
            wanted = list(names)
            for name in wanted:
                wanted += [other for other in needs[name] if other not in wanted]
            needs = {name: needs[name] for name in wanted}
            files = {f"{name}.v": files[f"{name}.v"] for name in wanted}
        if not (cache / coq_record.digest(files)).exists():
            run(folder, needs)
        return keep(folder, files, cache)

"""Compiled proofs for the tests that evaluate definitions. Nothing here is audited."""

import contextlib
import sys
from pathlib import PurePosixPath

from cflp.paper.verdicts import coq_record
from cflp.runner import coq


@contextlib.contextmanager
def _one_at_a_time(cache):
    cache.mkdir(parents=True, exist_ok=True)
    with (cache / "lock").open("w") as lock:
        if sys.platform != "win32":
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def compiled(short_name, sources=coq_record.FOLDER, cache=coq.CACHE):
    """A folder for `coqc -Q FOLDER CFLP` in which one file is compiled, reusing earlier work."""
    files = coq_record.sources(sources)
    with _one_at_a_time(cache), coq.scratch(files) as folder:
        if (whole := cache / coq_record.digest(files)).exists():
            return whole
        needs = coq.requirements(folder)
        wanted = [name for name in needs if PurePosixPath(name).name == short_name]
        assert len(wanted) == 1, f"{len(wanted)} files are named {short_name}.v"
        for name in wanted:
            wanted += [other for other in needs[name] if other not in wanted]
        files = {f"{name}.v": files[f"{name}.v"] for name in wanted}
        if not (cache / coq_record.digest(files)).exists():
            coq.run(folder, {name: needs[name] for name in wanted})
        return coq.keep(folder, files, cache)

"""Writing files so that a failure leaves the earlier ones whole."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


@contextmanager
def _beside(path: Path, role: str) -> Iterator[Path]:
    """Yield a scratch path beside `path`, and remove it after. An error names `path` itself."""
    scratch = path.with_name(f".{path.name}.{role}{os.getpid()}.partial")
    try:
        yield scratch
    except OSError as error:
        if error.strerror and error.filename in (None, str(scratch)):
            raise OSError(error.errno, error.strerror, str(path)) from None
        raise
    finally:
        with suppress(OSError):
            scratch.unlink()


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a scratch path beside `path`, which takes its place only if all goes well."""
    with _beside(path, "new") as scratch:
        yield scratch
        scratch.replace(path)


def _restore(old: Mapping[Path, Path | None]) -> list[str]:
    """Put back each earlier file, or remove one that had none. Return those that stay new."""
    stuck = []
    for path, copy in old.items():
        try:
            copy.replace(path) if copy else path.unlink()
        except OSError:
            stuck.append(str(path))
    return stuck


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write all the files or none: if one cannot be replaced, the others are put back."""
    with ExitStack() as stack:
        new, old = {}, {}
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            new[path] = stack.enter_context(_beside(path, "new"))
            new[path].write_bytes(content)
            if len(contents) > 1 and os.path.lexists(path):
                old[path] = stack.enter_context(_beside(path, "old"))
                shutil.copy2(path, old[path], follow_symlinks=False)
        try:
            for path, scratch in new.items():
                scratch.replace(path)
        except BaseException as error:
            replaced = [path for path in new if len(new) > 1 and not new[path].exists()]
            if stuck := _restore({path: old.get(path) for path in replaced}):
                state = f"These files are new, and all others as they were: {', '.join(stuck)}"
            elif isinstance(error, OSError):
                state = "No file was changed"
            else:
                raise
            reason = getattr(error, "strerror", "interrupted")
            kind = type(error) if isinstance(error, OSError) else OSError
            failure = kind(f"could not replace {path} ({reason}). Is it open elsewhere? {state}")
            failure.errno = getattr(error, "errno", None)
            raise failure from error

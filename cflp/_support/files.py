"""Writing files so that a failure leaves the earlier ones whole."""

import os
import shutil
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path


@contextmanager
def _scratch_beside(path: Path, role: str) -> Iterator[Path]:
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


def _undo(replaced: list[Path], backups: Mapping[Path, Path]) -> list[str]:
    """Put back each earlier file, or remove one that had none. Return those that stay new."""
    still_new = []
    for path in replaced:
        try:
            if path in backups:
                backups[path].replace(path)
            else:
                path.unlink()
        except OSError:
            still_new.append(str(path))
    return still_new


def write_all(contents: Mapping[Path, bytes]) -> None:
    """Write all the files or none: if one cannot be replaced, the others are put back."""
    several = len(contents) > 1  # A single file is replaced in one step, and needs no backup.
    with ExitStack() as stack:
        drafts, backups = {}, {}
        for path, content in contents.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            drafts[path] = stack.enter_context(_scratch_beside(path, "new"))
            drafts[path].write_bytes(content)
            if several and os.path.lexists(path):
                backups[path] = stack.enter_context(_scratch_beside(path, "old"))
                shutil.copy2(path, backups[path], follow_symlinks=False)
        try:
            for path, draft in drafts.items():
                draft.replace(path)
        except BaseException as error:  # Ctrl-C too.
            replaced = [target for target in drafts if several and not drafts[target].exists()]
            if still_new := _undo(replaced, backups):
                state = f"These files are new, and all others as they were: {', '.join(still_new)}"
            elif isinstance(error, OSError):
                state = "No file was changed"
            else:
                raise
            reason = getattr(error, "strerror", "interrupted")
            kind = type(error) if isinstance(error, OSError) else OSError
            failure = kind(f"could not replace {path} ({reason}). Is it open elsewhere? {state}")
            failure.errno = getattr(error, "errno", None)
            raise failure from error

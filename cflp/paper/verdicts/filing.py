"""How a claim is filed: its place in the paper and in the note, and the proofs that it cites.

filing.toml, beside this module, files every claim of the project's notebooks by its name.
"""

import difflib
import re
import tomllib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from cflp.paper.verdicts.record import IMPORTANCE

FILE = Path(__file__).with_name("filing.toml")


@dataclass(frozen=True)
class Filing:
    """One claim's entry. docs/notebooks.md describes the fields."""

    where: str | None = None
    note: str | None = None
    importance: str | None = None
    priority: int | None = None
    figure: str | None = None
    quoted: bool = True
    proved: str | Sequence[str] = ()
    proved_if: str | None = None
    refuted_by: str | Sequence[str] = ()
    argument: str | None = None

    def __post_init__(self) -> None:
        if self.importance and self.importance not in IMPORTANCE:
            raise ValueError(f"importance is {self.importance!r}: it must be one of {IMPORTANCE}")
        if self.note and not re.fullmatch(r"[a-z0-9-]+", self.note):
            raise ValueError(f"note is {self.note!r}: use lower-case letters, digits and hyphens")


def look_up(claim: str, path: Path = FILE) -> Filing:
    """The claim's entry. The file is read each time, so an edit needs no new kernel."""
    entries = tomllib.loads(path.read_text(encoding="utf-8"))
    if claim not in entries:
        nearest = difflib.get_close_matches(claim, entries, n=1)
        hint = f" Did you mean {nearest[0]!r}?" if nearest else ""
        raise ValueError(
            f"{path} has no entry for the claim {claim!r}.{hint} "
            "A new claim needs an entry there, or where=... in its call."
        )
    try:
        return Filing(**entries[claim])
    except (TypeError, ValueError) as error:
        raise ValueError(f"{path}, entry {claim!r}: {error}") from None

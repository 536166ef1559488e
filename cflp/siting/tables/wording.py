"""How notes and refusals name rows, and how they show a user's own text."""

import numpy as np
from numpy.typing import ArrayLike

#: A message lists this many runs of consecutive rows, and counts the rest.
MAX_RUNS = 20


def _runs(numbers: ArrayLike) -> list[np.ndarray]:
    """Row numbers in runs of consecutive ones. A piece after MAX_RUNS of them holds the rest."""
    ascending = np.unique(np.asarray(numbers))
    return np.split(ascending, np.flatnonzero(np.diff(ascending) > 1)[:MAX_RUNS] + 1)


def _span(run: np.ndarray, dash: str) -> str:
    return f"{run[0]}{dash}{run[-1]}" if len(run) > 1 else str(run[0])


def listing(numbers: ArrayLike) -> str:
    """Row numbers in words, such as "rows 1 to 5, 9"."""
    runs = _runs(numbers)
    noun = "rows" if len(runs) > 1 or len(runs[0]) > 1 else "row"
    rest = f" and {len(runs[-1]):,} more" if len(runs) > MAX_RUNS else ""
    return f"{noun} {', '.join(_span(run, ' to ') for run in runs[:MAX_RUNS])}{rest}"


def how_to_drop(numbers: ArrayLike) -> str:
    """The flag that leaves these rows out, such as "--drop-rows 1-5,9 leaves them out"."""
    runs = _runs(numbers)
    if len(runs) > MAX_RUNS:
        return "--drop-rows leaves out the rows that you list"
    pronoun = "them" if len(runs) > 1 or len(runs[0]) > 1 else "it"
    return f"--drop-rows {','.join(_span(run, '-') for run in runs)} leaves {pronoun} out"


def doubt(reason: str, numbers: ArrayLike) -> str:
    """A note on rows that were read as agents, but may not be agents."""
    return f"{reason}: {listing(numbers)}. {how_to_drop(numbers)}."


def shortened(text: str, limit: int = 60) -> str:
    """The text, without its middle if it is longer than `limit`."""
    return text if len(text) <= limit else f"{text[: limit // 2]}…{text[-limit // 2 :]}"


def quoted(text: str) -> str:
    """A cell or a name for a message: short, in quotes, and with control characters escaped."""
    return repr(shortened(text))


def printable(text: str, limit: int = 60) -> str:
    """A name without quotes: short, and with every character escaped that a terminal would obey."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in shortened(text, limit))

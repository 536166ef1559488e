"""Where the project's files are on this machine, and how many cores it may use."""

import os
from pathlib import Path

_PACKAGE = Path(__file__).resolve().parents[1]
#: An installed wheel carries its notebooks, docs and proofs in the folder `_shipped`.
IN_CHECKOUT = not (_PACKAGE / "_shipped").is_dir()
#: The folder that holds notebooks/, docs/, proofs/ and figures/.
HOME = _PACKAGE.parent if IN_CHECKOUT else _PACKAGE / "_shipped"


def cores() -> int:
    """The number of processes to run at once: one for each usable core, up to 8."""
    count = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(count or 1, 8)
